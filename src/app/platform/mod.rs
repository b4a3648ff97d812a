//! All that the window asks of the desktop or the browser that it runs in. Both give these same items:
//!
//! | Item | For |
//! |---|---|
//! | `UserFile`, `write`, `place_of`, `Watch` | the user's files |
//! | `Home`, `OwnCopy`, `LeftCopy`, `Writing` | settings and autosaves |
//! | `System` | the clipboard, the dialogs for files, the whole screen, and the page itself |
//! | `Worker`, `PAUSE` | long work |

#[cfg(target_family = "wasm")]
pub(super) mod browser;
#[cfg(not(target_family = "wasm"))]
mod desktop;
#[cfg(any(test, target_family = "wasm"))]
pub(super) mod message;
mod task;

use std::path::{Path, PathBuf};

use lastbit_engine::Error;
use lastbit_import::{Kind, SizeLimit};

#[cfg(target_family = "wasm")]
use self::browser as present;
#[cfg(not(target_family = "wasm"))]
use self::desktop as present;
pub(crate) use self::present::Home;
pub(super) use self::present::{LeftCopy, OwnCopy, PAUSE, System, UserFile, Watch, Worker, Writing, place_of, write};
#[cfg(test)]
pub(super) use self::task::CaughtPanics;
pub(super) use self::task::{Listed, Task, guarded};
use crate::files;

/// For words and controls that differ. A page knows no folders, and is not quit.
pub(super) const IN_BROWSER: bool = cfg!(target_family = "wasm");

/// The system has no dialog for that, so the window asks.
pub(super) struct NoDialog;

/// `None` if the user chose nothing.
pub(super) type ChosenFile = Result<Option<PathBuf>, NoDialog>;

pub(super) fn kind_of(path: &Path) -> Result<Kind, Error> {
    Ok(Kind::of_file(&UserFile(path))?)
}

/// Of a scenario or a lesson.
pub(super) fn read_text(path: &Path) -> Result<String, Error> {
    files::text_of(&UserFile(path), SizeLimit::Packets)
}

/// A scenario file that a lesson names. A page has it only if it came with the lesson, and then by its name alone.
pub(super) fn read_named(path: &Path) -> Result<String, Error> {
    if !IN_BROWSER {
        return files::text_of(&UserFile(path), SizeLimit::Usual);
    }
    let name = Path::new(path.file_name().unwrap_or_default());
    let missing = |_| Error::new(format!("choose or drop {} together with the lesson", name.display()));
    files::text_of(&UserFile(name), SizeLimit::Usual).map_err(missing)
}
