//! Brings a lesson file of an older version up to the present one.

use super::format::{LessonFile, StepFile, VERSION};
use crate::plot::Part;

impl LessonFile {
    pub(super) fn migrate(&mut self) {
        for step in &mut self.steps {
            if self.version < 2 {
                step.drop_unknown_series();
            }
            if self.version < 3 {
                step.paragraphs_mut().into_iter().for_each(escape_dollars);
            }
        }
        self.version = VERSION;
    }
}

/// Before version 3, only the dollar signs around a whole paragraph marked mathematics.
fn escape_dollars(paragraph: &mut String) {
    *paragraph = match paragraph.trim().strip_prefix('$').and_then(|rest| rest.strip_suffix('$')) {
        Some(formula) => format!("${}$", formula.replace(r"\$", "$").replace('$', r"\$")),
        None => paragraph.replace('$', r"\$"),
    };
}

impl StepFile {
    /// Version 1 lets a step or a prediction name a series that does not exist, to no effect.
    fn drop_unknown_series(&mut self) {
        let exists = |id: &String| Part::from_id(id).is_some();
        self.hide.retain(exists);
        self.extras.retain(exists);
        if let Some(prediction) = &mut self.predict {
            prediction.conceal.retain(exists);
        }
    }

    /// Those that version 2 has.
    fn paragraphs_mut(&mut self) -> Vec<&mut String> {
        let mut all: Vec<&mut String> = self.text.iter_mut().collect();
        if let Some(task) = &mut self.predict {
            all.extend(task.reveal.iter_mut().chain([&mut task.question]));
        }
        if let Some(task) = &mut self.exercise {
            all.extend(task.solution.iter_mut().chain([&mut task.question, &mut task.hint]));
        }
        if let Some(task) = &mut self.challenge {
            all.extend(task.solution.iter_mut().chain([&mut task.task, &mut task.hint]));
            all.extend(task.goals.iter_mut().map(|(words, _)| words));
        }
        all
    }
}
