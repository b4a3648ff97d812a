//! What is wrong with a line, and where.

use serde::{Deserialize, Serialize};

use super::units::Units;
use crate::calculus::algebra::Refusal;

/// Bytes of a line.
pub type Span = std::ops::Range<usize>;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Mistake {
    pub span: Span,
    pub message: String,
    pub fix: Fix,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Fix {
    Rewrite,
    /// Give this name a value: a number of these units, or else a curve.
    Define(String, Option<Units>),
    /// Correct a line that this one uses.
    Elsewhere,
}

impl Mistake {
    pub(super) fn new(span: &Span, message: impl Into<String>) -> Self {
        Self { span: span.clone(), message: message.into(), fix: Fix::Rewrite }
    }

    /// For `map_err`.
    pub(super) fn refused(span: &Span) -> impl Fn(Refusal) -> Self {
        move |refusal| Self::new(span, refusal.to_string())
    }
}
