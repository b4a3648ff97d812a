//! The desktop's clipboard and its dialogs for files.

use std::path::Path;
use std::time::{Duration, Instant};

use lastbit_engine::Error;
use lastbit_figures::export::Pixels;

use crate::app::platform::{ChosenFile, NoDialog};

/// A system dialog that closes sooner than this was never there.
const TOO_SOON: Duration = Duration::from_millis(400);

pub(in crate::app) struct System {
    pub has_file_dialogs: bool,
    /// egui's own clipboard does not tell of a failure.
    pub copy_image: Box<dyn FnMut(Pixels) -> Result<(), Error>>,
}

impl System {
    /// One that offers nothing, for tests and benchmarks.
    pub fn bare() -> Self {
        Self { has_file_dialogs: false, copy_image: Box::new(|_| Err(Error::new("there is no clipboard"))) }
    }

    pub fn real() -> Self {
        // On X11 the image is on offer only while this lives.
        let mut kept = None;
        let copy_image = move |Pixels { size: [width, height], rgba }| {
            let image = arboard::ImageData { width, height, bytes: rgba.into() };
            let copied = arboard::Clipboard::new().and_then(|clipboard| kept.insert(clipboard).set_image(image));
            copied.map_err(|cause| Error::new(format!("the clipboard did not take it: {cause}")))
        };
        Self { has_file_dialogs: true, copy_image: Box::new(copy_image) }
    }

    pub fn ask_for_file(&self, suggested: &Path, saves: bool) -> ChosenFile {
        if !self.has_file_dialogs {
            return Err(NoDialog);
        }
        let dialog = rfd::FileDialog::new().set_directory(suggested.parent().unwrap_or(suggested));
        let start = Instant::now();
        let chosen = if saves {
            dialog.set_file_name(suggested.file_name().unwrap_or_default().to_string_lossy()).save_file()
        } else {
            dialog.pick_file()
        };
        if chosen.is_none() && start.elapsed() < TOO_SOON { Err(NoDialog) } else { Ok(chosen) }
    }

    /// Where the page is that the window runs in, if others can reach it there.
    pub fn own_address(&self) -> Option<String> {
        None
    }

    /// A copy of that page which opens on a link's fragment.
    pub fn page_with(&self, _title: &str, _fragment: &str) -> Option<Vec<u8>> {
        None
    }
}
