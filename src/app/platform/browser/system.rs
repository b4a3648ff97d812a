//! The browser's clipboard, its picker of files, and the page itself.

use std::path::{Path, PathBuf};

use eframe::egui::Context;
use lastbit_engine::Error;
use lastbit_figures::export::Pixels;

use super::scripts;
use crate::app::platform::{ChosenFile, NoDialog};

pub(in crate::app) struct System {
    /// None gives a path to write to.
    pub has_file_dialogs: bool,
    /// The page itself tells of a failure, which comes later.
    pub copy_image: fn(Pixels) -> Result<(), Error>,
}

impl System {
    pub fn bare() -> Self {
        Self { has_file_dialogs: false, copy_image: |_| Err(Error::new("there is no clipboard")) }
    }

    pub fn real() -> Self {
        let copy_image = |Pixels { size: [width, height], rgba }| {
            scripts::copy_image(width, height, &rgba);
            Ok(())
        };
        Self { copy_image, ..Self::bare() }
    }

    pub fn ask_where_to_save(&self, _suggested: &Path) -> ChosenFile {
        Err(NoDialog)
    }

    /// What the user chooses comes later, as a drop does.
    pub fn ask_what_to_open(&self, _suggested: &Path, _title: &str) -> Result<Vec<PathBuf>, NoDialog> {
        scripts::pick_files();
        Ok(Vec::new())
    }

    pub fn fill_the_screen(&self, _: &Context, fills: bool) {
        scripts::fill_the_screen(fills);
    }

    pub fn fills_the_screen(&self, _: &Context) -> bool {
        scripts::fills_the_screen()
    }

    /// Where the page is, if others can reach it there.
    pub fn own_address(&self) -> Option<String> {
        scripts::own_address()
    }

    /// A copy of the page which opens on a link's fragment.
    pub fn page_with(&self, title: &str, fragment: &str, _file: Option<&Path>) -> Option<Result<Vec<u8>, Error>> {
        Some(Ok(scripts::page_with(title, fragment)))
    }
}
