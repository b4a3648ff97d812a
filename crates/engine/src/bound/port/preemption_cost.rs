//! What a packet's bits cost the link, with the cuts that are charged to it. `docs/proofs/load.md` has the rules.

use crate::bound::traffic::Sizes;
use crate::model::network::{Port, Queue};
use crate::numbers::exact::Exact;
use crate::numbers::quantity::Data;

/// What a cut adds on the wire.
pub(crate) const CUT_BYTES: u64 = 24;

/// Which packet the cuts are charged to.
#[derive(Clone, Copy)]
pub enum ChargedTo {
    /// No cut takes any of the queue's time.
    Nobody,
    /// Each express packet pays for one cut.
    ExpressPacket,
    /// Each preemptable packet pays for as many as it has room for.
    CutPacket,
}

impl ChargedTo {
    /// κ: the most bits of the link for each bit of a queue's packets of these sizes.
    pub fn cost_per_bit(self, port: &Port, queue: &Queue, sizes: &Sizes) -> Exact {
        let (cuts, size) = match self {
            Self::ExpressPacket if !queue.is_preemptable => (Exact::ONE, sizes.smallest.clone()),
            Self::CutPacket if queue.can_be_cut => densest_cuts(port, sizes),
            _ => return Exact::ONE,
        };
        Exact::ONE + Data::bytes(CUT_BYTES).times(cuts).over(&size)
    }
}

/// The most cuts that a packet can have, and the least size that has room for them. No size has more for each bit.
fn densest_cuts(port: &Port, sizes: &Sizes) -> (Exact, Data) {
    let cuts = Exact::from((&sizes.largest - &port.longest_uncut).over(&port.min_fragment).ceil()).max(Exact::ZERO);
    let size = &port.longest_uncut + port.min_fragment.times(&cuts - Exact::ONE);
    (cuts, size.max(sizes.smallest.clone()))
}
