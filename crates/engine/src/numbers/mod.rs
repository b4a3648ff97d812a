//! Exact fractions, and the times, amounts of data and rates that are made of them.

pub mod exact;
pub mod quantity;
