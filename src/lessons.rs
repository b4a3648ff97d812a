//! The lessons that are compiled into the program, and those that an argument names.

use std::path::{Path, PathBuf};

use lastbit_engine::Error;
use lastbit_engine::error::suggestion;
use lastbit_figures::lesson::{Lesson, MOST_HAND_IN_BYTES, no_files};
use lastbit_import::{SizeLimit, Source};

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
    "15-fluid-results",
];

/// A lesson that needs no other file.
pub(crate) fn parse(text: &str) -> Result<Lesson, Error> {
    Lesson::from_ron(text, PRESETS, &mut no_files)
}

/// A lesson's file, with the scenario files that it names, which `read` gets as paths. Returns those too.
pub(crate) fn parse_at(
    text: &str,
    path: &Path,
    read: impl Fn(&Path) -> Result<String, Error>,
) -> Result<(Lesson, Vec<PathBuf>), Error> {
    let mut named = Vec::new();
    let mut beside = |name: &str| {
        if Path::new(name).has_root() {
            return Err(Error::new(format!(
                "name {name} from the lesson's own folder, so that the two can be moved together"
            )));
        }
        let path = path.with_file_name(name);
        let text = read(&path);
        named.push(path);
        text
    };
    let lesson = Lesson::from_ron(text, PRESETS, &mut beside).map_err(|error| error.within(path.display()))?;
    Ok((lesson, named))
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

/// With the scenario files that it names.
pub(crate) fn open_with_files(argument: &Path) -> Result<(Lesson, Vec<PathBuf>), Error> {
    parse_at(&text_of(argument)?, argument, files::read_text)
}

pub(crate) fn open(argument: &Path) -> Result<Lesson, Error> {
    Ok(open_with_files(argument)?.0)
}

/// The index of a step, by its number from 1 or by its title.
pub(crate) fn find_step(lesson: &Lesson, name: &str) -> Result<usize, Error> {
    let count = lesson.steps.len();
    match name.parse::<usize>() {
        Ok(number) if (1..=count).contains(&number) => Ok(number - 1),
        Ok(number) => Err(Error::new(format!("there is no step {number}; this lesson has {count}"))),
        Err(_) => lesson.step_named(name).ok_or_else(|| {
            let advice = suggestion(name, lesson.steps.iter().map(|step| &step.title));
            Error::new(format!("there is no step \"{name}\"; {advice}"))
        }),
    }
}

/// The text of what may be a hand-in.
pub(crate) fn hand_in_text(file: &dyn Source) -> Result<String, Error> {
    if file.open().is_ok_and(|(_, length)| length > MOST_HAND_IN_BYTES) {
        return Err(Error::new("it is larger than the 1 MiB that a hand-in may have"));
    }
    files::text_of(file, SizeLimit::Usual)
}
