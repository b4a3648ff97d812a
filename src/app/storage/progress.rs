//! Which steps of which lessons have been done.

use std::collections::{BTreeMap, BTreeSet};

use lastbit_figures::lesson::Lesson;
use serde::{Deserialize, Serialize};

/// The built-in lessons whose titles have changed: what each was called, and what it is called now.
const RENAMED: [(&str, &str); 1] = [("Curves and the horizontal distance", "Time-sensitive networks, and two curves")];

/// The keys of steps, by their lesson's title.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct LessonProgress(BTreeMap<String, BTreeSet<String>>);

impl LessonProgress {
    pub fn has(&self, lesson: &Lesson, index: usize) -> bool {
        self.0.get(&lesson.title).is_some_and(|steps| steps.contains(&lesson.step_key(index)))
    }

    pub(super) fn migrate(&mut self) {
        for (before, now) in RENAMED {
            if let Some(steps) = self.0.remove(before) {
                self.0.entry(now.to_owned()).or_default().extend(steps);
            }
        }
    }

    pub fn extend(&mut self, other: Self) {
        for (lesson, steps) in other.0 {
            self.0.entry(lesson).or_default().extend(steps);
        }
    }

    pub fn add(&mut self, lesson: &Lesson, index: usize) {
        self.0.entry(lesson.title.clone()).or_default().insert(lesson.step_key(index));
    }
}
