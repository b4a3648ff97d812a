//! TODO

mod commands;
mod open_save;
