//! Results as JSON, CSV and tables for a terminal.

pub mod csv;
pub mod json;
pub mod text;
