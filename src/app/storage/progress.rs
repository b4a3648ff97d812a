//! Which steps of which lessons have been done.

use std::collections::{BTreeMap, BTreeSet};

use lastbit_figures::lesson::Lesson;
use serde::{Deserialize, Serialize};

/// Lessons and steps go by their titles, so that a teacher may add or move steps.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub(in crate::app) struct LessonProgress(BTreeMap<String, BTreeSet<String>>);

/// Steps with the same title are told apart by their order.
fn key(lesson: &Lesson, index: usize) -> String {
    let title = &lesson.steps[index].title;
    match lesson.steps[..index].iter().filter(|step| step.title == *title).count() {
        0 => title.clone(),
        earlier => format!("{title} ({})", earlier + 1),
    }
}

impl LessonProgress {
    pub fn has(&self, lesson: &Lesson, index: usize) -> bool {
        self.0.get(&lesson.title).is_some_and(|steps| steps.contains(&key(lesson, index)))
    }

    pub fn extend(&mut self, other: Self) {
        for (lesson, steps) in other.0 {
            self.0.entry(lesson).or_default().extend(steps);
        }
    }

    pub fn add(&mut self, lesson: &Lesson, index: usize) {
        self.0.entry(lesson.title.clone()).or_default().insert(key(lesson, index));
    }
}
