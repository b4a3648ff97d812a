//! The desktop's clipboard, its dialogs for files, and its whole screen.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use eframe::egui::{Context, ViewportCommand};
use lastbit_engine::Error;
use lastbit_figures::export::{Pixels, escaped};
use rfd::FileDialog;

use crate::app::platform::{ChosenFile, NoDialog};
use crate::files;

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

    /// `ask` shows one of the system's dialogs.
    fn through_dialog<T>(
        &self,
        suggested: &Path,
        ask: impl FnOnce(FileDialog) -> Option<T>,
    ) -> Result<Option<T>, NoDialog> {
        if !self.has_file_dialogs {
            return Err(NoDialog);
        }
        let start = Instant::now();
        let chosen = ask(FileDialog::new().set_directory(suggested.parent().unwrap_or(suggested)));
        if chosen.is_none() && start.elapsed() < TOO_SOON { Err(NoDialog) } else { Ok(chosen) }
    }

    pub fn ask_where_to_save(&self, suggested: &Path) -> ChosenFile {
        let name = suggested.file_name().unwrap_or_default().to_string_lossy();
        self.through_dialog(suggested, |dialog| dialog.set_file_name(name).save_file())
    }

    pub fn ask_what_to_open(&self, suggested: &Path, title: &str) -> Result<Vec<PathBuf>, NoDialog> {
        Ok(self.through_dialog(suggested, |dialog| dialog.set_title(title).pick_files())?.unwrap_or_default())
    }

    pub fn fill_the_screen(&self, context: &Context, fills: bool) {
        context.send_viewport_cmd(ViewportCommand::Fullscreen(fills));
    }

    pub fn fills_the_screen(&self, context: &Context) -> bool {
        context.input(|input| input.viewport().fullscreen == Some(true))
    }

    /// Where the page is that the window runs in, if others can reach it there.
    pub fn own_address(&self) -> Option<String> {
        None
    }

    /// A copy of the page which opens on a link's fragment. It is made from `file`, or from one beside the program.
    /// `None` if neither is there.
    pub fn page_with(&self, title: &str, fragment: &str, file: Option<&Path>) -> Option<Result<Vec<u8>, Error>> {
        let beside = std::env::current_exe().ok().map(|program| program.with_file_name("lastbit.html"));
        let file = file.into_iter().chain(beside.as_deref()).find(|file| file.is_file())?;
        Some(files::read_text(file).and_then(|page| {
            let titled = with_contents(&page, "<title", &format!("{} – Lastbit", escaped(title)));
            let linked = titled.and_then(|page| with_contents(&page, r#"<script id="saved-link""#, fragment));
            linked
                .map(String::into_bytes)
                .ok_or_else(|| Error::new(format!("{} is no copy of lastbit.html", file.display())))
        }))
    }
}

/// The page with other contents in the first element that begins so.
fn with_contents(page: &str, opening: &str, contents: &str) -> Option<String> {
    let start = page.find(opening)?;
    let from = start + page[start..].find('>')? + 1;
    let to = from + page[from..].find("</")?;
    Some([&page[..from], contents, &page[to..]].concat())
}
