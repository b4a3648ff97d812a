//! The way to the disk, for the window, the commands and the library.

mod read;
mod write;

pub(crate) use self::read::{import, kind_of, read_long_text, read_text};
pub(crate) use self::write::{backup_path, copy_atomically, is_same, spare, write_atomically};
