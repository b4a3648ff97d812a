//! The answers that students have given on this computer: a hand-in for each lesson and name.

use std::collections::HashMap;

use lastbit_engine::Error;
use lastbit_figures::lesson::{HandIn, same_student};

use crate::app::digest::Digest;
use crate::app::platform::Home;

pub(in crate::app) struct Answers {
    home: Option<Home>,
    /// Those that could not be stored, by the names of their files. They last as long as the window.
    unstored: HashMap<String, HandIn>,
}

fn file_name(lesson: &str, student: &str) -> String {
    format!("answers-{:x}.ron", Digest::of(&format!("{lesson}\n{}", same_student(student))).0)
}

impl Answers {
    pub fn new(home: Option<Home>) -> Self {
        Self { home, unstored: HashMap::new() }
    }

    /// A lesson that is no homework has its answers under an empty name.
    pub fn of(&self, lesson: &str, student: &str) -> HandIn {
        let name = file_name(lesson, student);
        let stored = || HandIn::from_ron(&self.home.as_ref()?.read(&name)?).ok();
        let mut hand_in =
            self.unstored.get(&name).cloned().or_else(stored).unwrap_or_else(|| HandIn::new(lesson, student));
        student.clone_into(&mut hand_in.student);
        hand_in
    }

    /// Changes them as they are stored now, so that another window's answers to other steps stay.
    pub fn change(&mut self, lesson: &str, student: &str, change: impl Fn(&mut HandIn)) -> Result<(), Error> {
        let name = file_name(lesson, student);
        let changed = || {
            let mut hand_in = self.of(lesson, student);
            change(&mut hand_in);
            hand_in
        };
        let written = self.home.as_ref().map(|home| home.replace(&name, || changed().to_ron()));
        if let Some(Ok(())) = written {
            self.unstored.remove(&name);
        } else {
            self.unstored.insert(name, changed());
        }
        written.unwrap_or(Ok(()))
    }
}
