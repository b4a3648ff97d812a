//! The platform in a page. The scripts of `web/page` do its plumbing.

mod files;
mod home;
pub(in crate::app) mod scripts;
mod system;
mod worker;

pub(in crate::app) use self::files::{UserFile, Watch, place_of, write};
pub(crate) use self::home::Home;
pub(in crate::app) use self::home::{LeftCopy, OwnCopy, Writing, storable};
pub(in crate::app) use self::system::System;
pub(in crate::app) use self::worker::{PAUSE, Worker};
