//! A student's answers to the open lesson, and how each task stands.

use lastbit_figures::lesson::{Answer, HandIn, Lesson, Outcome};

pub(in crate::app) struct Work {
    pub hand_in: HandIn,
    /// For each step.
    outcomes: Vec<Outcome>,
    /// The steps whose answers have yet to be stored.
    unstored: Vec<usize>,
}

impl Work {
    /// `lesson` has this student's numbers.
    pub(super) fn of(hand_in: HandIn, lesson: &Lesson) -> Self {
        let outcomes = (0..lesson.steps.len()).map(|index| hand_in.outcome(lesson, index)).collect();
        Self { hand_in, outcomes, unstored: Vec::new() }
    }

    pub fn outcome(&self, index: usize) -> Outcome {
        self.outcomes[index]
    }

    pub(super) fn answer(&self, lesson: &Lesson, index: usize) -> Option<&Answer> {
        self.hand_in.answers.get(&lesson.step_key(index))
    }

    fn change(&mut self, lesson: &Lesson, index: usize, change: impl FnOnce(&mut HandIn, &str)) {
        change(&mut self.hand_in, &lesson.step_key(index));
        self.outcomes[index] = self.hand_in.outcome(lesson, index);
        self.unstored.push(index);
    }

    /// An answer whose verdict the student is told. Once the task is solved or given up, no more count.
    pub(super) fn attempt(&mut self, lesson: &Lesson, index: usize, answer: Answer) {
        if !self.outcomes[index].is_final() {
            self.change(lesson, index, |hand_in, key| hand_in.try_again(key, answer));
        }
    }

    /// An answer that takes the place of the one before, and is no further try.
    pub(super) fn revise(&mut self, lesson: &Lesson, index: usize, answer: Answer) {
        if self.answer(lesson, index) != Some(&answer) {
            self.change(lesson, index, |hand_in, key| _ = hand_in.answers.insert(key.to_owned(), answer));
        }
    }

    pub(super) fn give_up(&mut self, lesson: &Lesson, index: usize) {
        if !self.outcomes[index].is_final() {
            self.change(lesson, index, HandIn::see_solution);
        }
    }

    pub fn take_unstored(&mut self) -> Vec<usize> {
        std::mem::take(&mut self.unstored)
    }
}
