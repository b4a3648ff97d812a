//! A preemptable packet from its first bit until it can no longer be cut (802.1Qbu, 802.3br).

use super::queue::{Label, Packet, Pieces};
use crate::sim::tick::Tick;

const BYTE: u64 = 8;
/// A cut leaves at least so many bytes of a fragment after it.
const BYTES_AFTER_A_CUT: u64 = 76;
/// The bits that a cut adds: a checksum and a gap behind the fragment, and a preamble before the next.
pub(in crate::sim) const CLOSING: u64 = 16 * BYTE;
pub(in crate::sim) const PREAMBLE: u64 = 8 * BYTE;

/// What the link does for it.
#[derive(Clone, PartialEq)]
pub(in crate::sim) enum Stage<T> {
    /// Sends its own bytes.
    Body,
    /// Closes a fragment, until this time.
    Closing(T),
    /// Nothing.
    Interrupted,
    /// Opens a fragment, until this time.
    Preamble(T),
}

/// What becomes of a body at an instant.
pub(in crate::sim) enum CutDecision<T> {
    Cut,
    /// It goes on, and is to be looked at again at this time.
    Open(T),
    /// It is past its last point for a cut.
    Uncut,
}

#[derive(Clone)]
pub(in crate::sim) struct Unfinished<T> {
    pub packet: Packet<T>,
    /// Its place in the port's log.
    pub place: usize,
    pub stage: Stage<T>,
    /// Its own bits that no earlier fragment has carried.
    pub left: u64,
    /// A cut leaves at least so many bytes of a fragment before it, with the preamble.
    before_a_cut: u64,
    /// The start of its latest fragment.
    start: T,
    pub pieces: Pieces<Vec<T>>,
}

/// `per_bit` is 1/c.
impl<T: Tick> Unfinished<T> {
    /// `min_fragment` is the port's, in bits.
    pub fn new(packet: Packet<T>, place: usize, wire_bits: u64, min_fragment: u64, now: &T) -> Self {
        let before_a_cut = (PREAMBLE + min_fragment) / BYTE;
        Self {
            packet,
            place,
            stage: Stage::Body,
            left: wire_bits,
            before_a_cut,
            start: now.clone(),
            pieces: Pieces::default(),
        }
    }

    /// The bits of the latest fragment that come before its own.
    fn preamble(&self) -> u64 {
        if self.pieces.cutters.is_empty() { 0 } else { PREAMBLE }
    }

    /// When the latest fragment ends if it is not cut.
    pub fn end(&self, per_bit: &T) -> T {
        self.start.plus(&per_bit.times(self.preamble() + self.left))
    }

    /// `is_wanted` says that an express queue is ready, or that a hold is on. A byte that is begun counts as whole.
    pub fn cut_decision(&self, now: &T, per_bit: &T, is_wanted: bool) -> CutDecision<T> {
        let last = (self.preamble() + self.left).div_ceil(BYTE).saturating_sub(BYTES_AFTER_A_CUT);
        if last < self.before_a_cut {
            return CutDecision::Uncut;
        }
        let after = |bytes: u64| self.start.plus(&per_bit.times(bytes * BYTE));
        if !is_wanted {
            return if *now < after(last) { CutDecision::Open(after(last)) } else { CutDecision::Uncut };
        }
        let sent = now.minus(&self.start).count_of(&per_bit.times(BYTE));
        match after(sent) == *now {
            true if sent >= self.before_a_cut => CutDecision::Cut,
            _ => CutDecision::Open(after(self.before_a_cut.max(sent + 1))),
        }
    }

    /// Ends the body now, and returns how many of its own bits that carried.
    pub fn cut(&mut self, now: &T, per_bit: &T, cutter: Option<Label>) -> u64 {
        let carried = now.minus(&self.start).count_of(per_bit) - self.preamble();
        let free = now.plus(&per_bit.times(CLOSING));
        self.pieces.edges.extend([self.start.clone(), free.clone()]);
        self.pieces.cutters.push(cutter);
        self.stage = Stage::Closing(free);
        self.left -= carried;
        carried
    }

    pub fn resume(&mut self, now: &T, per_bit: &T) {
        self.stage = Stage::Preamble(now.plus(&per_bit.times(PREAMBLE)));
        self.start = now.clone();
    }

    /// The packet, and its fragments if it was cut. The last of them ends at this time.
    pub fn into_parts(mut self, end: &T) -> (Packet<T>, Option<Pieces<Vec<T>>>) {
        let was_cut = !self.pieces.cutters.is_empty();
        if was_cut {
            self.pieces.edges.extend([self.start, end.clone()]);
        }
        (self.packet, was_cut.then_some(self.pieces))
    }
}
