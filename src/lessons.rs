//! The lessons that are compiled into the program, and those that an argument names.

use std::path::Path;

use lastbit_engine::Error;
use lastbit_engine::error::suggestion;
use lastbit_figures::lesson::Lesson;

use crate::files;
use crate::presets::PRESETS;

macro_rules! lessons {
    ($($name:literal),* $(,)?) => {
        /// Name and RON text of the lessons that are compiled in, in order.
        pub(crate) const LESSONS: &[(&str, &str)] = &[$(($name, include_str!(concat!("../assets/lessons/", $name, ".ron")))),*];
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

pub(crate) fn parse(text: &str) -> Result<Lesson, Error> {
    Lesson::from_ron(text, PRESETS)
}

/// The file at this path, or else the built-in lesson with this name or number.
pub(crate) fn text_of(argument: &Path) -> Result<String, Error> {
    let Some(name) = files::built_in_name(argument) else { return files::read_text(argument) };
    let is_named = |known: &str| {
        known == name || known.split_once('-').is_some_and(|(number, rest)| name == number || name == rest)
    };
    match LESSONS.iter().find(|(known, _)| is_named(known)) {
        Some((_, text)) => Ok((*text).to_owned()),
        None => {
            let advice = suggestion(name, LESSONS.iter().map(|lesson| lesson.0));
            Err(Error::new(format!("there is no lesson \"{name}\"; {advice}")))
        }
    }
}

pub(crate) fn open(argument: &Path) -> Result<Lesson, Error> {
    parse(&text_of(argument)?).map_err(|error| error.within(argument.display()))
}
