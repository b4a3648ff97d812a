//! Lessons: data files whose steps set a scenario and a view, and say a few words with live numbers in them.

mod file;
mod formula;
mod glossary;
mod step;
mod template;
#[cfg(test)]
mod tests;
mod worked;

use std::path::Path;

pub(crate) use self::file::Lesson;
pub(crate) use self::formula::typeset;
pub(crate) use self::glossary::{GLOSSARY, Symbol};
pub(crate) use self::step::{Challenge, Exercise, Grade, KEEPS_CONTRACTS, Prediction, Step, Task, Tool};
pub(crate) use self::template::{Facts, Paragraph};
pub(crate) use self::worked::Worked;
use crate::error::suggestion;
use crate::scenario::{Outline, Scenario};
use crate::{Error, files};

macro_rules! lessons {
    ($($name:literal),* $(,)?) => {
        /// Name and RON text of the lessons that are compiled in, in order.
        pub(crate) const LESSONS: &[(&str, &str)] = &[$(($name, include_str!(concat!("../../assets/lessons/", $name, ".ron")))),*];
    };
}

lessons![
    "1-curves",
    "2-last-bit",
    "3-strict-priority",
    "4-credit",
    "5-max-plus",
    "6-four-bounds",
    "7-blocking",
    "8-frozen-credit",
    "9-shaping-for-free",
    "10-rfc-9320",
    "11-line-shaping",
    "12-preemption",
    "13-fair-share",
    "14-convolution",
];

impl Lesson {
    /// Whether a RON text is meant as a lesson and not as a scenario.
    pub fn is_lesson(text: &str) -> bool {
        ["steps", "scenarios"].into_iter().any(|key| Outline(text).line_of(key, "").is_some())
    }

    /// The file at this path, or else the built-in lesson with this name or number.
    pub fn text_of(argument: &Path) -> Result<String, Error> {
        let Some(name) = Scenario::means_preset(argument) else { return files::read_text(argument) };
        let found = LESSONS.iter().find(|(known, _)| {
            *known == name || known.split_once('-').is_some_and(|(number, rest)| name == number || name == rest)
        });
        let unknown = || {
            Error::new(format!(
                "there is no lesson \"{name}\"; {}",
                suggestion(name, LESSONS.iter().map(|lesson| lesson.0))
            ))
        };
        found.map(|(_, text)| (*text).to_owned()).ok_or_else(unknown)
    }

    pub fn open(argument: &Path) -> Result<Self, Error> {
        Self::from_ron(&Self::text_of(argument)?).map_err(|error| error.within(argument.display()))
    }
}
