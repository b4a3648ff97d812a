//! Lessons: data files whose steps set a scenario and a view, and say a few words with live numbers in them.

mod file;
mod formula;
mod glossary;
mod step;
mod template;
#[cfg(test)]
mod tests;
mod worked;

pub(crate) use self::file::Lesson;
pub(crate) use self::formula::typeset;
pub(crate) use self::glossary::{GLOSSARY, Symbol};
pub(crate) use self::step::{Challenge, Exercise, Grade, KEEPS_CONTRACTS, Prediction, Step, Task, Tool};
pub(crate) use self::template::{Facts, Paragraph};
pub(crate) use self::worked::Worked;
