//! Lessons: data files whose steps set a scenario and a view, and say a few words with live numbers in them.

mod file;
mod format;
mod formula;
mod glossary;
mod resolve;
mod results;
mod step;
mod template;
#[cfg(test)]
mod tests;

pub use self::file::Lesson;
pub use self::formula::typeset;
pub use self::glossary::{GLOSSARY, Symbol};
pub(crate) use self::results::StepResults;
pub(crate) use self::step::KEEPS_CONTRACTS;
pub use self::step::{Challenge, Exercise, Grade, Prediction, Step, Task, Tool};
pub use self::template::{Facts, Paragraph};
