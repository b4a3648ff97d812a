//! All that changes the state of the window: actions, commands, and the steps of opening and saving.

mod actions;
mod authoring;
mod commands;
mod lessons;
mod links;
mod marking;
mod open_save;
mod presenting;

pub(super) use self::lessons::OwnWork;
pub(super) use self::presenting::Presentation;
