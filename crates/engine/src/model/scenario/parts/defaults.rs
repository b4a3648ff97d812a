//! What a file may leave out.

use crate::support::transfer::Transfer;

/// A transfer knows its fields by their order alone, so it needs them all.
pub(crate) fn is_left_out<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default() && !Transfer::is_under_way()
}

pub(crate) fn one() -> u64 {
    1
}
