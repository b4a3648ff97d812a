//! What passes between a reader and its user.

pub(crate) mod error;
pub(crate) mod options;
pub(crate) mod question;
pub(crate) mod report;
