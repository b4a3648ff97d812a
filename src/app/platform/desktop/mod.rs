//! The platform on Linux, Windows and macOS.

mod home;
mod system;
mod watch;
mod worker;

use std::path::Path;

pub(crate) use self::home::Home;
pub(in crate::app) use self::home::{LeftCopy, OwnCopy, Writing};
pub(in crate::app) use self::system::System;
pub(in crate::app) use self::watch::Watch;
pub(in crate::app) use self::worker::{PAUSE, Worker};
pub(in crate::app) use crate::files::{OnDisk as UserFile, write_atomically as write};

/// Where a written file has gone, in words.
pub(in crate::app) fn place_of(path: &Path) -> String {
    path.display().to_string()
}
