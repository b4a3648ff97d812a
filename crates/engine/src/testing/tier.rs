//! The two tiers of tests. `cargo test` takes a small sample of each seeded test, and `.ci/thorough` all of it.

use std::ops::Div;

fn is_thorough() -> bool {
    std::env::var_os("LASTBIT_THOROUGH").is_some()
}

/// A count of seeds, or of what they must show: all of it in the thorough tier, and else an eighth.
pub fn sampled<N: From<u8> + Div<Output = N>>(count: N) -> N {
    if is_thorough() { count } else { count / N::from(8) }
}

/// For `step_by` over a list of cases: all of them in the thorough tier, and else one in so many.
pub fn stride(quick: usize) -> usize {
    if is_thorough() { 1 } else { quick }
}
