//! A short stand-in for the text of a file.

use serde::{Deserialize, Serialize};

/// Tells one text of a file from another, also from one start of the window to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(in crate::app) struct Digest(pub u64);

impl Digest {
    pub fn of(text: &str) -> Self {
        let mut check = flate2::Crc::new();
        check.update(text.as_bytes());
        Self(u64::from(check.amount()) << 32 | u64::from(check.sum()))
    }
}
