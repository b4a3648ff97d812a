//! A scenario as RON text, and the places of its fields in that.

pub(super) mod file;
pub(super) mod outline;
