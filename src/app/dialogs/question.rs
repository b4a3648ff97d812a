//! The questions that keep work from being lost.

use std::path::{Path, PathBuf};

use eframe::egui::Ui;
use lastbit_engine::Error;

use super::Answer;
use super::buttons::{CANCEL, CLOSE, ask};
use crate::app::host::Command;
use crate::app::session::{Document, SavedFile};
use crate::app::storage::{AfterClose, RecoveredWork, Work};
use crate::files;

pub(in crate::app) enum Question {
    /// With the draft, if the file at least parsed.
    Unreadable(Error, Option<Box<Document>>),
    Unsaved(Option<AfterClose>),
    /// A text box holds what does not read, for this cause, and the command would go without it.
    InvalidText(String, Command),
    /// Saving here would lose something.
    Overwrite(PathBuf, Loss, Option<AfterClose>),
    /// The file now holds this, and there are edits.
    Changed(SavedFile),
    Recover(Box<RecoveredWork>),
}

/// What a file has that the open scenario has not.
#[derive(Clone, Copy)]
pub(in crate::app) enum Loss {
    Comments,
    /// It has changed since the window read it.
    Changes,
}

impl Question {
    /// `name` is that of the open document.
    pub(super) fn show(&mut self, ui: &mut Ui, name: &str) -> Option<Answer> {
        match self {
            Self::Unreadable(error, draft) => {
                let entries = [CLOSE, ["Open it to mend it", "Show it in the editor, with the mistakes marked."]];
                match ask(ui, "Cannot open this", &error.to_string(), &entries[..=usize::from(draft.is_some())])? {
                    0 => Some(Answer::Close),
                    _ => draft.take().map(AfterClose::Open).map(Answer::CloseDocument),
                }
            }
            Self::Unsaved(after_close) => {
                let entries = [["Save", "Save it, and go on."], ["Discard", "Give up the changes, and go on."], CANCEL];
                match ask(ui, "Save your work?", &format!("{name} has changes that are not saved."), &entries)? {
                    0 => Some(Answer::Save(after_close.take())),
                    1 => after_close.take().map(Answer::CloseDocumentNow),
                    _ => Some(Answer::Close),
                }
            }
            Self::InvalidText(cause, command) => {
                let entries = [["Go back", "Correct the value."], ["Go on without it", "Keep the value from before."]];
                match ask(ui, "A typed value was not taken", cause, &entries)? {
                    0 => Some(Answer::Close),
                    _ => Some(Answer::Run(command.clone())),
                }
            }
            Self::Changed(stored) => {
                let words = format!("{name} has changed on disk, and you have changes here too.");
                let entries = [
                    ["Keep mine", "Go on with what is here. Saving will replace the file."],
                    ["Reload", "Take the file. Undo brings your changes back."],
                ];
                let reloads = ask(ui, "The file has changed", &words, &entries)? == 1;
                Some(Answer::Changed { stored: stored.clone(), reloads })
            }
            Self::Overwrite(path, loss, then) => ask_before_overwriting(ui, path, *loss, then),
            Self::Recover(recovered) => offer_recovery(ui, recovered),
        }
    }
}

fn ask_before_overwriting(ui: &mut Ui, path: &Path, loss: Loss, then: &mut Option<AfterClose>) -> Option<Answer> {
    let copy = files::backup_path(path);
    let (title, trouble) = match loss {
        Loss::Comments => ("This file has comments", "has comments, which saving does not keep"),
        Loss::Changes => ("This file is newer", "has changed on disk, and saving would replace those changes"),
    };
    let words = format!("{} {trouble}. The old file can be kept as {}.", path.display(), copy.display());
    let entries =
        [["Save and keep a copy", "Copy the old file, and then save."], ["Save as…", "Save to another file."], CANCEL];
    Some(match ask(ui, title, &words, &entries)? {
        0 => Answer::SaveWithCopy { path: path.to_owned(), copy, then: then.take() },
        1 => Answer::SaveAs(then.take()),
        _ => Answer::Close,
    })
}

fn offer_recovery(ui: &mut Ui, recovered: &RecoveredWork) -> Option<Answer> {
    let Work { scenario, path, .. } = &recovered.work;
    let name = path.as_ref().map_or_else(|| format!("\"{}\"", scenario.title), |path| path.display().to_string());
    let words = format!("Lastbit ended before your changes to {name} were saved.");
    let entries = [
        ["Restore", "Open the work as it was."],
        ["Discard", "Give it up for good."],
        ["Later", "Keep it, for Restore unsaved work in the File menu."],
    ];
    Some(match ask(ui, "Restore your work?", &words, &entries)? {
        0 => Answer::Restore(Box::new(recovered.clone())),
        1 => Answer::Discard(Box::new(recovered.clone())),
        _ => Answer::Close,
    })
}
