//! Lessons: data files whose steps set a scenario and a view, and say a few words with live numbers in them.

mod answer;
mod challenge;
mod exercise;
mod file;
pub mod format;
mod formula;
mod giveaway;
mod glossary;
mod hand_in;
mod live_numbers;
mod marks;
mod migration;
mod prediction;
mod resolve;
mod results;
mod step;
mod symbols;
mod task;
mod template;
#[cfg(test)]
mod tests;
mod variation;

pub use self::answer::{Answer, Grade};
pub use self::challenge::Challenge;
pub(crate) use self::challenge::KEEPS_CONTRACTS;
pub use self::exercise::Exercise;
pub use self::file::{Lesson, ScenarioFiles, no_files};
pub use self::formula::{Typeset, typeset};
pub use self::giveaway::{Giveaway, Series};
pub use self::glossary::{GLOSSARY, Symbol};
pub use self::hand_in::{HandIn, MOST_HAND_IN_BYTES, Outcome};
pub use self::live_numbers::{Facts, LiveNumber};
pub use self::marks::Marks;
pub use self::prediction::{Point, Prediction, Sketch, Sketched, Surface};
pub use self::resolve::Mistake;
pub use self::results::StepResults;
pub use self::step::{Step, Tool};
pub use self::task::Task;
pub use self::template::{Paragraph, spans};
pub use self::variation::{TRIAL_STUDENTS, same_student};
