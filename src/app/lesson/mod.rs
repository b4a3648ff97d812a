//! A lesson as a student takes it: where they are in it, and what they have answered.

mod controls;
mod formulas;
mod guess;
mod panel;
mod symbols;
mod task;
mod work;

use std::collections::HashMap;
use std::sync::LazyLock;

use lastbit_engine::Error;
use lastbit_engine::model::scenario::Edit;
use lastbit_figures::lesson::{HandIn, Lesson, Step, Symbol, Tool};

pub(super) use self::controls::show as step_controls;
pub(super) use self::formulas::{paragraphs, tidy};
pub(super) use self::guess::draw_guess;
pub(super) use self::symbols::symbol_row;
use self::task::Attempt;
pub(super) use self::work::Work;
use super::link::LinkedLesson;
use super::session::{Document, Focus};
use super::storage::Origin;
use crate::lessons;
use crate::lessons::LESSONS;

pub(super) struct BuiltIn {
    pub name: &'static str,
    /// Its number and title.
    pub heading: String,
    pub lesson: Lesson,
}

pub(super) static BUILT_IN: LazyLock<Vec<BuiltIn>> = LazyLock::new(|| {
    let entry = |(&(name, text), number): (&(&'static str, &str), usize)| {
        let lesson = lessons::parse(text).ok()?;
        Some(BuiltIn { name, heading: format!("{number}. {}", lesson.title), lesson })
    };
    LESSONS.iter().zip(1..).filter_map(entry).collect()
});

pub(super) struct LessonPanel {
    /// As it was written.
    written: Lesson,
    /// With the student's own numbers.
    lesson: Lesson,
    pub origin: Origin,
    linked: Result<LinkedLesson, Error>,
    index: usize,
    /// `None` until a homework knows its student.
    pub work: Option<Work>,
    typed_name: String,
    attempt: Attempt,
    /// The steps that were left, as they were left.
    left: HashMap<usize, (Document, Focus, Attempt)>,
    /// For the steps before this one, the symbols that each has explained.
    taught: Vec<Vec<&'static Symbol>>,
}

/// What a step begins with.
pub(super) fn focus_of(step: &Step) -> Focus {
    Focus {
        sources: step.sources,
        searches: step.task.is_none(),
        packet: step.packet,
        selects_worst: step.tools.contains(&Tool::SelectWorst),
        method: step.method,
        claim: step.claim,
        own_claim: step.own_claim.clone(),
        concealed: step.concealed(),
        ..Focus::on(step.queue)
    }
}

impl LessonPanel {
    /// `last_name` is offered to a homework's student.
    pub fn new(lesson: Lesson, index: usize, origin: Origin, last_name: &str) -> Self {
        Self {
            linked: LinkedLesson::of(&lesson, 0),
            index: index.min(lesson.steps.len() - 1),
            written: lesson.clone(),
            lesson,
            origin,
            work: None,
            typed_name: last_name.to_owned(),
            attempt: Attempt::default(),
            left: HashMap::new(),
            taught: Vec::new(),
        }
    }

    /// Goes on from what a student has answered so far.
    pub fn begin(&mut self, hand_in: HandIn) {
        self.lesson = self.written.for_student(&hand_in.student);
        self.work = Some(Work::of(hand_in, &self.lesson));
        self.left.clear();
    }

    pub fn lesson(&self) -> &Lesson {
        &self.lesson
    }

    pub fn written(&self) -> &Lesson {
        &self.written
    }

    pub fn index(&self) -> usize {
        self.index
    }

    pub fn linked(&self) -> Result<LinkedLesson, Error> {
        Ok(self.linked.as_ref().map_err(Error::clone)?.at(self.lesson.step_key(self.index)))
    }

    pub fn step(&self) -> &Step {
        &self.lesson.steps[self.index]
    }

    pub fn is_built_in(&self) -> bool {
        LESSONS.iter().any(|(_, text)| **text == *self.written.text)
    }

    /// A student's copy of a lesson that withholds its solutions shows them nowhere.
    pub fn keeps_secrets(&self) -> bool {
        self.origin == Origin::Given && self.lesson.withholds_solutions()
    }

    /// Back, and forward.
    pub fn can_turn(&self) -> [bool; 2] {
        [self.index > 0, self.index + 1 < self.lesson.steps.len()].map(|can| can && self.work.is_some())
    }

    /// Keeps the work on this step, and goes from its index to another.
    pub fn turn(&mut self, (document, focus): (Document, Focus), to: impl FnOnce(usize) -> usize) {
        self.left.insert(self.index, (document, focus, std::mem::take(&mut self.attempt)));
        self.index = to(self.index).min(self.lesson.steps.len() - 1);
    }

    /// The step as it was left, or else as the answers have it. Begun `afresh`, it can be tried again, though what has
    /// been answered stays on record.
    pub fn resume(&mut self, afresh: bool) -> (Document, Focus) {
        let earlier = self.lesson.steps.iter().take(self.index).skip(self.taught.len());
        self.taught.extend(earlier.map(Step::taught_symbols));
        if let Some((document, focus, attempt)) = self.left.remove(&self.index) {
            self.attempt = attempt;
            return (document, focus);
        }
        let step = &self.lesson.steps[self.index];
        let mut document = Document::new(step.scenario.clone());
        let mut focus = Focus { guess: guess::blank(step), ..focus_of(step) };
        let is_blank = afresh && (step.challenge().is_some() || !self.lesson.withholds_solutions());
        self.attempt = Attempt::default();
        if let Some(work) = self.work.as_ref().filter(|_| !is_blank) {
            let built = self.attempt.restore(work, &self.lesson, self.index, &mut focus);
            built.into_iter().for_each(|built| document.apply(Edit::Replace(Box::new(built)), false));
        }
        (document, focus)
    }
}
