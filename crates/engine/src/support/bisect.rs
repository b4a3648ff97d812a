//! Binary search over anything with an index.

use std::ops::Range;

/// How many of the indices `0..length` meet a condition that holds for the first ones only.
pub(crate) fn count_while(length: usize, holds: impl Fn(usize) -> bool) -> usize {
    first_failing(0..length as u64, |index| holds(index as usize)) as usize
}

/// The first number of a range that fails a condition which holds for the first ones only, or else the range's end.
pub(crate) fn first_failing(range: Range<u64>, holds: impl Fn(u64) -> bool) -> u64 {
    let mut low = range.start;
    let mut high = range.end;
    while low < high {
        let middle = low.midpoint(high);
        if holds(middle) { low = middle + 1 } else { high = middle }
    }
    low
}
