//! Binary search over anything with an index.

/// How many of the indices `0..length` meet a condition that holds for the first ones only.
pub(crate) fn count_while(length: usize, holds: impl Fn(usize) -> bool) -> usize {
    let mut low = 0;
    let mut high = length;
    while low < high {
        let middle = low.midpoint(high);
        if holds(middle) { low = middle + 1 } else { high = middle }
    }
    low
}
