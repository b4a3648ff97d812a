//! A question whose answer is a number.

use lastbit_engine::Error;

use super::asked::Asked;
use super::grade::{Grade, Tolerance};
use super::live_numbers::{Facts, Value};

#[derive(Clone, Debug)]
pub struct Exercise {
    pub(super) asked: Asked,
    pub(super) answer: Value,
    pub(super) tolerance: Tolerance,
}

impl Exercise {
    /// Any rounding to four digits is within it.
    pub const USUAL_TOLERANCE: &str = "0.1%";

    pub(super) fn exact_answer(&self, facts: &Facts<'_>) -> Option<String> {
        facts.number(&self.answer).map(|(value, dimension, _)| dimension.in_full(&value))
    }

    /// Any unit of the right kind will do.
    pub(super) fn grade(&self, typed: &str, facts: &Facts<'_>) -> Result<Grade, Error> {
        let right = facts.number(&self.answer).ok_or_else(|| Error::new("the exercise has no answer"))?;
        Ok(self.tolerance.grade(&right.1.parse(typed)?, &right))
    }
}
