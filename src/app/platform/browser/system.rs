//! The browser's clipboard, its picker of files, and the page itself.

use std::path::Path;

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

    pub fn ask_for_file(&self, _suggested: &Path, saves: bool) -> ChosenFile {
        if saves {
            return Err(NoDialog);
        }
        scripts::pick_files();
        Ok(None)
    }

    /// Where the page is, if others can reach it there.
    pub fn own_address(&self) -> Option<String> {
        scripts::own_address()
    }

    /// A copy of the page which opens on a link's fragment.
    pub fn page_with(&self, title: &str, fragment: &str) -> Option<Vec<u8>> {
        Some(scripts::page_with(title, fragment))
    }
}
