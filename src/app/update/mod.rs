//! All that changes the state of the window: actions, commands, and the steps of opening and saving.

mod actions;
mod commands;
mod links;
mod open_save;
