//! What an expression comes to: a number or a curve, with its units.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::mistake::{Mistake, Span};
use super::units::Units;
use crate::calculus::algebra::{Extended, Function, Sliding};
use crate::numbers::exact::{Exact, Rounding};
use crate::numbers::quantity::{Digits, Dimension};
use crate::support::transfer::{shared, shared_option};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Number {
    pub value: Extended,
    pub units: Units,
    /// Up for a distance and for what is worked from one, as that is a bound.
    pub rounding: Rounding,
}

impl Number {
    pub fn new(value: Extended, units: Units) -> Self {
        Self { value, units, rounding: Rounding::Nearest }
    }

    fn written(&self, write: impl FnOnce(&Exact, Dimension) -> String) -> String {
        match (&self.value, self.units.dimension()) {
            (Extended::Infinity, _) => "∞".to_owned(),
            (Extended::MinusInfinity, _) => "−∞".to_owned(),
            (Extended::Finite(value), Some(dimension)) => write(value, dimension),
            (Extended::Finite(value), None) => format!("{} {}", write(value, Dimension::Plain), self.units.symbol()),
        }
    }

    pub fn rounded(&self, digits: &Digits) -> String {
        self.written(|value, dimension| digits.number(value, dimension, self.rounding))
    }

    /// The sign that goes before it if it has been rounded.
    pub fn sign_of_rounding(&self) -> &'static str {
        if self.rounding == Rounding::Up { "≤" } else { "≈" }
    }

    pub fn in_full(&self) -> String {
        self.written(|value, dimension| dimension.in_full(value))
    }

    /// Whether its decimals do not end, or are too many to write.
    pub fn is_fraction(&self) -> bool {
        self.in_full().split(' ').next().is_some_and(|number| number.contains('/'))
    }

    /// A plain 0 or ∞ will do for any units.
    pub(super) fn suits(&self, units: Units) -> bool {
        let has_size = self.value.finite().is_some_and(|value| !value.is_zero());
        self.units == units || (self.units == Units::PLAIN && !has_size)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Curve {
    #[serde(with = "shared")]
    pub function: Arc<Function>,
    /// Across and up.
    pub axes: [Units; 2],
    /// Its name, or else the text that made it.
    pub label: String,
    /// How it was made, if by a convolution or a deconvolution.
    #[serde(with = "shared_option")]
    pub slide: Option<Arc<(Sliding, [Curve; 2])>>,
}

impl Curve {
    /// It gets its label once its expression has been worked out.
    pub(super) fn new(function: Function, axes: [Units; 2]) -> Self {
        Self { function: Arc::new(function), axes, label: String::new(), slide: None }
    }

    pub fn is_same(&self, other: &Self) -> bool {
        self.label == other.label && self.function == other.function
    }

    /// Such as "data against time".
    pub fn measures(&self) -> String {
        format!("{} against {}", self.axes[1].measure(), self.axes[0].measure())
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Value {
    Number(Number),
    Curve(Curve),
}

/// A value, and the part of the line that gave it.
pub(super) struct Operand {
    pub value: Value,
    pub span: Span,
}

impl Operand {
    pub fn mistake(&self, message: impl Into<String>) -> Mistake {
        Mistake::new(&self.span, message)
    }

    pub fn curve(&self) -> Result<&Curve, Mistake> {
        match &self.value {
            Value::Curve(curve) => Ok(curve),
            Value::Number(_) => Err(self.mistake("this is a number, but a curve is needed here")),
        }
    }

    /// A curve with the axes of another.
    pub fn curve_like(&self, other: &Curve) -> Result<&Curve, Mistake> {
        let curve = self.curve()?;
        if curve.axes != other.axes {
            return Err(self.mistake(format!("this is {}, but the other is {}", curve.measures(), other.measures())));
        }
        Ok(curve)
    }

    /// `role` is such as "the burst".
    pub fn number(&self, role: &str, units: Units) -> Result<&Extended, Mistake> {
        let example = units.dimension().map(|dimension| format!(" such as {}", dimension.example()));
        let found = match &self.value {
            Value::Number(number) if number.suits(units) => return Ok(&number.value),
            Value::Number(Number { units: Units::PLAIN, .. }) => {
                "has no unit, though other numbers or the queue's names do".to_owned()
            }
            Value::Number(number) => format!("is {}", number.units.noun()),
            Value::Curve(_) => "is a curve".to_owned(),
        };
        Err(self.mistake(format!("{role} must be {}{}, but this {found}", units.noun(), example.unwrap_or_default())))
    }

    /// A finite number that is not negative.
    pub fn size(&self, role: &str, units: Units) -> Result<&Exact, Mistake> {
        match self.number(role, units)? {
            Extended::Finite(value) if *value >= Exact::ZERO => Ok(value),
            Extended::Infinity => Err(self.mistake(format!("{role} must be finite"))),
            _ => Err(self.mistake(format!("{role} must not be negative"))),
        }
    }

    pub fn period(&self, units: Units) -> Result<&Exact, Mistake> {
        let period = self.size("the period", units)?;
        if period.is_zero() { Err(self.mistake("the period must be more than zero")) } else { Ok(period) }
    }
}
