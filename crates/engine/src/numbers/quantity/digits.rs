//! How many digits a number gets when it is written for people.

use std::cell::RefCell;

use super::{Dimension, Quantity, Time, decimal_text};
use crate::numbers::exact::{Exact, Rounding, to_float};

/// The significant digits of a number on the screen or in a figure.
const BRIEF_DIGITS: i32 = 4;

/// Writes the numbers of one text.
pub struct Digits {
    /// For brief numbers: a line on each that was rounded.
    rounded: Option<RefCell<Vec<String>>>,
}

/// A text with brief numbers.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Worded {
    pub text: String,
    /// The exact value of each number that was rounded, one a line, for the pointer to bring up.
    pub exact: String,
}

impl Digits {
    /// For the terminal and the library, where nothing can be hovered: up to eight digits.
    pub fn usual() -> Self {
        Self { rounded: None }
    }

    pub fn near<Q: Quantity>(&self, value: &Q) -> String {
        self.number(value.exact(), Q::DIMENSION, Rounding::Nearest)
    }

    pub fn up<Q: Quantity>(&self, value: &Q) -> String {
        self.number(value.exact(), Q::DIMENSION, Rounding::Up)
    }

    pub fn down<Q: Quantity>(&self, value: &Q) -> String {
        self.number(value.exact(), Q::DIMENSION, Rounding::Down)
    }

    pub fn number(&self, value: &Exact, dimension: Dimension, rounding: Rounding) -> String {
        if self.rounded.is_none() {
            return dimension.rounded(value, rounding);
        }
        let unit = dimension.unit_for(to_float(value));
        let count = rounding.to_digits(&unit.count(value), BRIEF_DIGITS);
        let text = unit.after(&decimal_text(&count).unwrap_or_default().replace('-', "−"));
        if count != unit.count(value) {
            self.note(&text, value, dimension);
        }
        text
    }

    /// A place in a trace. However late it is, it keeps its microseconds, or in the terminal its nanoseconds.
    pub fn moment(&self, time: &Time, rounding: Rounding) -> String {
        let (short_until, places) = if self.rounded.is_some() { (10_000, 6) } else { (100, 10) };
        if *time < Time::microseconds(short_until) {
            return self.number(time.exact(), Dimension::Time, rounding);
        }
        let shown = rounding.to_places(time.exact(), places);
        let text = Dimension::Time.in_full(&shown);
        if shown != *time.exact() {
            self.note(&text, time.exact(), Dimension::Time);
        }
        text
    }

    fn note(&self, text: &str, value: &Exact, dimension: Dimension) {
        let Some(rounded) = &self.rounded else { return };
        let full = dimension.in_full(value);
        let longer = dimension.rounded(value, Rounding::Nearest);
        let is_fraction = full.split(' ').next().is_some_and(|number| number.contains('/'));
        let decimals = if is_fraction { format!(" ≈ {longer}") } else { String::new() };
        let line = format!("{text} is rounded from {}{decimals}.", full.replace('-', "−"));
        if !rounded.borrow().contains(&line) {
            rounded.borrow_mut().push(line);
        }
    }
}

impl Worded {
    pub fn of(write: impl FnOnce(&Digits) -> String) -> Self {
        let digits = Digits { rounded: Some(RefCell::default()) };
        let text = write(&digits);
        Self { text, exact: digits.rounded.unwrap_or_default().into_inner().join("\n") }
    }

    /// An explanation, followed by the exact values.
    pub fn hint(&self, explanation: &str) -> String {
        format!("{explanation}\n{}", self.exact).trim().to_owned()
    }
}

impl<T: Into<String>> From<T> for Worded {
    fn from(text: T) -> Self {
        Self { text: text.into(), exact: String::new() }
    }
}
