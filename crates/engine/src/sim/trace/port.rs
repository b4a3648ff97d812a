//! One port's transmissions in a run, in ticks.

use std::collections::BTreeMap;

use dashu_int::IBig;
use serde::{Deserialize, Serialize};

use crate::model::id::ByRank;
use crate::numbers::quantity::{Data, Time};
use crate::sim::port::credit_graph::CreditTrace;
use crate::sim::port::preemption::{CLOSING, PREAMBLE};
use crate::sim::port::queue::{Label, Pieces};
use crate::sim::port::round::Deficits;
use crate::sim::tick::{Tick, Ticks};
use crate::support::bisect::count_while;

/// A stretch of time for which a packet has the link without a break, with the bytes that cuts add.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fragment<T> {
    pub start: T,
    pub end: T,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct QueueTrace {
    pub count: u64,
    pub worst_delay: Option<Time>,
    /// The place of the packet that had it.
    pub worst_place: Option<usize>,
    /// The lowest and the highest credit.
    pub credit_range: Option<(Data, Data)>,
    pub(in crate::sim) credit: Option<CreditTrace>,
    pub deficits: Option<Deficits<Ticks>>,
    /// The places of its packets at the port.
    pub places: Vec<u32>,
}

/// A port's packets in order of their start, as columns.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PortTrace {
    pub queues: ByRank<QueueTrace>,
    pub labels: Vec<Label>,
    pub arrivals: Ticks,
    pub starts: Ticks,
    /// Empty unless the port has a regulator.
    pub reached: Ticks,
    /// By place, the fragments of each packet that has several. A single fragment follows from the packet's start and
    /// size, and storing it would add a quarter to the trace.
    pub(in crate::sim) pieces: BTreeMap<usize, Pieces<Ticks>>,
    /// The places in order of departure, if a cut makes that another order.
    pub by_departure: Option<Vec<u32>>,
    /// One entry: 1/c.
    pub(in crate::sim) per_bit: Ticks,
    pub overhead: u64,
}

impl PortTrace {
    pub fn wire_bits(&self, place: usize) -> u64 {
        u64::from(self.labels[place].bits) + self.overhead
    }

    /// 1/c in ticks. Here and below, `T` is no narrower than the run's ticks.
    #[inline(always)]
    pub fn per_bit<T: Tick>(&self) -> T {
        T::read(&self.per_bit, 0)
    }

    /// The one fragment of a packet that was not interrupted.
    #[inline(always)]
    fn in_one_piece<T: Tick>(&self, place: usize) -> Fragment<T> {
        let start = T::read(&self.starts, place);
        Fragment { end: start.plus(&self.per_bit::<T>().times(self.wire_bits(place))), start }
    }

    /// When a packet was on the wire.
    #[inline]
    pub fn fragments<T: Tick>(&self, place: usize) -> impl Iterator<Item = Fragment<T>> {
        self.fragments_from(place, 0)
    }

    #[inline]
    fn fragments_from<T: Tick>(&self, place: usize, first: usize) -> impl Iterator<Item = Fragment<T>> {
        let edges = self.pieces.get(&place).map(|pieces| &pieces.edges);
        (first..edges.map_or(1, |edges| edges.len() / 2)).map(move |index| match edges {
            Some(edges) => Fragment { start: T::read(edges, 2 * index), end: T::read(edges, 2 * index + 1) },
            None => self.in_one_piece(place),
        })
    }

    /// Of a packet's fragments, the last to begin by a tick and the next after it.
    pub(in crate::sim) fn fragments_near(&self, place: usize, now: &IBig) -> impl Iterator<Item = Fragment<IBig>> {
        let begun =
            |Pieces { edges, .. }: &Pieces<Ticks>| count_while(edges.len() / 2, |index| edges.get(2 * index) <= *now);
        self.fragments_from(place, self.pieces.get(&place).map_or(0, begun).saturating_sub(1)).take(2)
    }

    /// For each cut of a packet, when the bytes that it added were on the wire: before the interruption, and after it.
    pub fn cut_costs<T: Tick>(&self, place: usize) -> impl Iterator<Item = [Fragment<T>; 2]> {
        let edges = self.pieces.get(&place).map(|pieces| &pieces.edges);
        let cuts = edges.into_iter().flat_map(|edges| (1..edges.len() / 2).map(move |next| (edges, next)));
        cuts.map(|(edges, next)| {
            let [end, start] = [2 * next - 1, 2 * next].map(|edge| T::read(edges, edge));
            let per_bit = self.per_bit::<T>();
            [
                Fragment { start: end.minus(&per_bit.times(CLOSING)), end },
                Fragment { end: start.plus(&per_bit.times(PREAMBLE)), start },
            ]
        })
    }

    /// When the link was last done with the packets before this one.
    pub fn free_before(&self, place: usize) -> IBig {
        let last_cut = self.pieces.range(..place).next_back().map(|(place, _)| *place);
        place.checked_sub(1).into_iter().chain(last_cut).map(|before| self.departure(before)).max().unwrap_or_default()
    }

    /// The end of a packet's last fragment.
    #[inline(always)]
    pub fn departure<T: Tick>(&self, place: usize) -> T {
        match self.pieces.get(&place) {
            Some(Pieces { edges, .. }) => T::read(edges, edges.len() - 1),
            None => self.in_one_piece(place).end,
        }
    }
}
