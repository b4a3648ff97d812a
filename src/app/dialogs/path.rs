//! Asks for a file where the system has no dialog for that: with a typed path, and a list of the folder if there is one.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use eframe::egui::{self, Key, TextEdit, Ui};
use lastbit_engine::Error;

use super::Answer;
use super::buttons::{CANCEL, buttons};
use crate::app::platform::{IN_BROWSER, System};
use crate::app::storage::AfterClose;
use crate::app::widgets::{Explained, error_label};

pub(in crate::app) enum Purpose {
    Open,
    Save(Option<AfterClose>),
    /// With a name to suggest.
    SaveLesson(String),
    /// The copy of `lastbit.html` to make pages from.
    FindPage,
    Write(ReadyFile),
}

pub(in crate::app) struct ReadyFile {
    pub heading: &'static str,
    /// To suggest.
    pub name: String,
    pub contents: Vec<u8>,
    /// What it cannot hold.
    pub losses: Vec<String>,
}

impl ReadyFile {
    pub fn export(name: &str, contents: Vec<u8>) -> Self {
        Self { heading: "Export to a file", name: name.to_owned(), contents, losses: Vec::new() }
    }
}

/// A file's name from a user's words, which are no path.
pub(in crate::app) fn file_name(words: &str, extension: &str) -> String {
    let words: Vec<&str> =
        words.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let stem: String = words.join("-").chars().take(60).collect();
    format!("{}.{extension}", if stem.is_empty() { "untitled" } else { &stem })
}

impl Purpose {
    pub fn usual_name(&self) -> &str {
        match self {
            Self::Write(ReadyFile { name, .. }) | Self::SaveLesson(name) => name,
            Self::Open | Self::Save(_) | Self::FindPage => "scenario.ron",
        }
    }

    pub fn saves(&self) -> bool {
        !matches!(self, Self::Open | Self::FindPage)
    }

    pub fn heading(&self) -> &'static str {
        match self {
            Self::Open => "Open or import a file",
            Self::Save(_) => "Save the scenario",
            Self::SaveLesson(_) => "Save the lesson",
            Self::FindPage => "Where is lastbit.html, to make the page from?",
            Self::Write(file) => file.heading,
        }
    }
}

pub(in crate::app) struct PathPrompt {
    purpose: Purpose,
    text: String,
    /// A folder and the names in it. Folders end in a separator.
    listing: (PathBuf, Vec<String>),
    is_new: bool,
}

/// A typed path, with `~` for the home folder.
pub(super) fn typed_path(text: &str) -> PathBuf {
    let in_home = text.trim().strip_prefix("~/").zip(std::env::home_dir()).map(|(rest, home)| home.join(rest));
    in_home.unwrap_or_else(|| text.trim().into())
}

/// A button that fills in a path to write with the system's dialog. Returns an error if there turns out to be none.
pub(super) fn browse(ui: &mut Ui, system: &System, path: &mut String) -> Option<Error> {
    if IN_BROWSER {
        return None;
    }
    let button = ui.add_enabled(system.has_file_dialogs, egui::Button::new("Browse…"));
    if !button.explained("Choose with the system's dialog.").clicked() {
        return None;
    }
    let Ok(chosen) = system.ask_where_to_save(&typed_path(path)) else {
        return Some(Error::new("this system has no file dialog; type the path"));
    };
    *path = chosen?.to_string_lossy().into_owned();
    None
}

fn names_in(folder: &Path) -> Vec<String> {
    let entries = std::fs::read_dir(folder.join(".")).into_iter().flatten().flatten().take(5000);
    let named = entries
        .filter_map(|entry| Some((!entry.path().is_dir(), entry.file_name().into_string().ok()?)))
        .filter(|entry| !entry.1.starts_with('.'));
    let sorted: std::collections::BTreeSet<(bool, String)> = named.collect();
    sorted.into_iter().map(|(is_file, name)| if is_file { name } else { format!("{name}{MAIN_SEPARATOR}") }).collect()
}

impl PathPrompt {
    /// To open a file, it begins with the folder of the suggested one.
    pub fn new(purpose: Purpose, suggested: &Path) -> Self {
        let mut text = suggested.to_string_lossy().into_owned();
        if !purpose.saves() {
            text = suggested.with_file_name("").join("").to_string_lossy().into_owned();
        }
        Self { purpose, text, listing: Default::default(), is_new: true }
    }

    /// Returns whether the file at this path was double-clicked.
    fn list_folder(&mut self, ui: &mut Ui, path: &Path) -> bool {
        let folder =
            if path.is_dir() { path.to_owned() } else { path.parent().map(Path::to_owned).unwrap_or_default() };
        if self.listing.0 != folder {
            self.listing = (folder.clone(), names_in(&folder));
        }
        let mut is_opened = false;
        let list = egui::ScrollArea::vertical()
            .id_salt("listing")
            .max_height(200.0)
            .min_scrolled_height(200.0)
            .auto_shrink(false);
        list.show_rows(ui, 19.0, self.listing.1.len() + 1, |ui, rows| {
            for row in rows {
                let (name, target) = match row.checked_sub(1).map(|row| &self.listing.1[row]) {
                    Some(name) => (&name[..], folder.join(name)),
                    None => ("↑ the folder above", folder.parent().unwrap_or(&folder).join("")),
                };
                let entry = ui.selectable_label(target == path && row > 0, name).explained("Choose it.");
                is_opened |= entry.double_clicked() && target == path;
                if entry.clicked() {
                    self.text = target.to_string_lossy().into_owned();
                }
            }
        });
        is_opened
    }

    /// `own` is the document's file, which may be replaced without a warning.
    pub(super) fn show(&mut self, ui: &mut Ui, own: Option<&Path>) -> Option<Answer> {
        let saves = self.purpose.saves();
        let own = own.filter(|_| matches!(self.purpose, Purpose::Save(_)));
        ui.heading(self.purpose.heading());
        let advice = if IN_BROWSER { "The name of the download." } else { "Type a path, or pick from the list." };
        let text_box = TextEdit::singleline(&mut self.text).desired_width(f32::INFINITY);
        let text_box = ui.add(text_box).named("File path", advice);
        if std::mem::take(&mut self.is_new) {
            text_box.request_focus();
        }
        let mut path = typed_path(&self.text);
        let is_entered = text_box.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        let is_opened = !IN_BROWSER && self.list_folder(ui, &path);
        let is_confirmed = is_entered || (is_opened && !saves);
        if saves && path.extension().is_none() && !path.is_dir() {
            path.set_extension(Path::new(self.purpose.usual_name()).extension().unwrap_or_default());
        }
        let replaces = saves && path.is_file() && own != Some(&path);
        if replaces {
            error_label(ui, "There is a file of this name already.");
        }
        let go = if replaces {
            ["Replace", "Write over that file."]
        } else if saves {
            ["Save", "Write the file."]
        } else {
            ["Open", "Read the file."]
        };
        match buttons(ui, &[go, CANCEL]).or((is_confirmed && !replaces).then_some(0))? {
            0 if path.is_dir() => None,
            0 => Some(Answer::Chosen(path, std::mem::replace(&mut self.purpose, Purpose::Open))),
            _ => Some(Answer::Close),
        }
    }
}
