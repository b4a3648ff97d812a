//! What a port's hardware adds to the rules of preemption: a least fragment, and holds that come early.

use crate::model::scenario::{Gate, Port};
use crate::numbers::quantity::{Data, Time};

/// The least fragments that 802.3br knows, in bytes. The first is the default.
pub const MIN_FRAGMENTS: [u64; 4] = [60, 124, 188, 252];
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

    /// The most by which a hold comes early. Hardware that does not say may allow for any piece that it cannot cut.
    pub fn most_advance(&self) -> Time {
        self.hold_advance.clone().unwrap_or_else(|| self.longest_uncut() / &self.rate)
    }

    /// The windows in which preemptable fragments may start, with the advance that is stated, or else none.
    /// `None` if no entry holds them back.
    pub fn release(&self) -> Option<Gate> {
        self.release_before(self.hold_advance.as_ref().unwrap_or(&Time::ZERO))
    }

    /// The same with the most advance.
    pub fn sure_release(&self) -> Option<Gate> {
        self.release_before(&self.most_advance())
    }
}
