//! Piecewise-linear functions, and the operators of network calculus on them.

pub mod algebra;
pub mod curve;
mod piecewise;
