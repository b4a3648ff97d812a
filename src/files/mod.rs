//! The way to the disk, for the window, the commands and the library.

#[cfg(all(feature = "export", not(target_family = "wasm")))]
pub(crate) mod fonts;
mod read;
mod scenario;
mod write;

#[cfg(feature = "export")]
pub(crate) use self::read::{OnDisk, text_of};
pub(crate) use self::read::{import, kind_of, read_long_text, read_text};
#[cfg(feature = "export")]
pub(crate) use self::scenario::built_in_name;
pub(crate) use self::scenario::{open_scenario, save_scenario, scenario_or_preset};
pub(crate) use self::write::{backup_path, copy_atomically, is_same, spare, write_atomically};
