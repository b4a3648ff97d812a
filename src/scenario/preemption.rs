//! What a port's hardware adds to the rules of preemption: a least fragment, and holds that come early.

use super::Port;
use crate::quantity::Data;

/// The least fragments that 802.3br knows, in bytes. The first is the default.
pub(crate) const MIN_FRAGMENTS: [u64; 4] = [60, 124, 188, 252];
/// Beyond the least fragment, a packet on the wire needs a preamble, a last fragment of 64 B and a gap to be cut.
const BYTES_BEYOND_A_FRAGMENT: u64 = 8 + 64 + 12;

impl Port {
    /// The least of a packet's bytes that a fragment carries before it is cut.
    pub fn least_fragment(&self) -> Data {
        self.min_fragment.clone().unwrap_or_else(|| Data::bytes(MIN_FRAGMENTS[0]))
    }

    /// The longest fragment on the wire that cannot be cut.
    pub fn longest_uncut(&self) -> Data {
        self.least_fragment() + Data::bytes(BYTES_BEYOND_A_FRAGMENT - 1)
    }
}
