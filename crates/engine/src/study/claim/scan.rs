//! One exact pass over the packets that a claim is about.
//!
//! Every model rests on one recurrence: when a fluid server of rate R would begin each packet,
//! F(n) = max(a(n), F(n − 1) + l(n − 1)/R). A* ≥ A ⊗ R(t − T)⁺ holds if and only if d(n) ≤ F(n) + T for every n.

use dashu_int::ops::Abs;
use dashu_int::{IBig, UBig};

use super::{Claim, Counted, Model};
use crate::model::id::QueueId;
use crate::numbers::exact::{Exact, whole_multiple};
use crate::numbers::quantity::{Quantity, Time};
use crate::sim::{PortTrace, Tick, Ticks, Trace};

/// The packets that a claim is about: one queue's, or a whole port's.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub port: &'a PortTrace,
    /// `None` for all the port's packets, if they leave in the order of their starts.
    places: Option<&'a [u32]>,
    /// The arrivals at the port where they are counted in, and their places there. `None` if that is as they depart.
    entries: Option<(&'a Ticks, &'a [u32])>,
}

impl<'a> Subject<'a> {
    pub fn of(claim: &Claim, trace: &'a Trace) -> Self {
        let port = &trace.ports[claim.port];
        let places = claim.queue.map(|queue| &port.queues[queue].places).or(port.by_departure.as_ref());
        let first = match claim.counted {
            Counted::Arriving => claim.queue.map(|rank| QueueId { port: claim.port, rank }),
            Counted::Departing => None,
            Counted::Upstream(first) => Some(first),
        };
        let entries = first.and_then(|first| Self::of_queue(trace, first).entries);
        Self { port, places: places.map(Vec::as_slice), entries }
    }

    pub(super) fn of_queue(trace: &'a Trace, id: QueueId) -> Self {
        let port = &trace.ports[id.port];
        let places = &port.queues[id.rank].places;
        Self { port, places: Some(places), entries: Some((&port.arrivals, places)) }
    }

    pub fn len(self) -> usize {
        self.places.map_or(self.port.labels.len(), <[u32]>::len)
    }

    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    pub fn place(self, index: usize) -> usize {
        self.places.map_or(index, |places| places[index] as usize)
    }

    /// When a packet enters what the claim is about: a queue, or for an output the next hop.
    #[inline(always)]
    pub(super) fn entry<T: Tick>(self, index: usize) -> T {
        match self.entries {
            Some((arrivals, places)) => T::read(arrivals, places[index] as usize),
            None => self.port.departure(self.place(index)),
        }
    }
}

/// What a claim allows each of its packets.
pub struct Promises {
    /// The clock that `due` counts in.
    pub per_second: UBig,
    /// For a server, the latest departure. For a spacing, the earliest entry. For a bucket, F(n).
    pub due: Ticks,
    pub is_broken: Vec<bool>,
}

/// A packet that has an excess.
pub(super) struct Finding {
    pub index: usize,
    pub excess: Time,
    /// Where the window that leads up to it begins.
    pub window_start: usize,
}

/// One packet, against F(n) + T + l(n)·x.
struct Step<T> {
    entry: T,
    promise: T,
    /// For a server, d(n) less the promise. For traffic, the promise less the entry.
    excess: T,
    window_start: usize,
}

/// A claim's constants, on a clock that is fine enough for them and for the trace.
pub(super) struct Scan<'a, T> {
    subject: Subject<'a>,
    per_second: UBig,
    per_tick: T,
    /// 1/R, T and x. With a `per_bit` of 0, F(n) is a(n).
    per_bit: T,
    latency: T,
    own_per_bit: T,
    model: &'a Model,
}

impl Model {
    pub(super) fn is_about_a_server(&self) -> bool {
        !matches!(self, Self::Bucket { .. } | Self::Spacing { .. })
    }

    /// 1/R, T and x.
    fn constants(&self) -> [Time; 3] {
        match self {
            Self::Contract | Self::Backlog(_) => Default::default(),
            Self::Service { rate, latency } => [rate.per_bit(), latency.clone(), Time::ZERO],
            Self::Promise { rate, latency, own_per_bit } => [rate.per_bit(), latency.clone(), own_per_bit.clone()],
            Self::Delay(bound) => [Time::ZERO, bound.clone(), Time::ZERO],
            Self::Bucket { burst, rate } => [rate.per_bit(), -(burst / rate), rate.per_bit()],
            Self::Spacing { rate } => [rate.per_bit(), Time::ZERO, Time::ZERO],
        }
    }
}

impl<'a, T: Tick> Scan<'a, T> {
    /// `None` if the times might not fit in `T`.
    pub fn of(claim: &'a Claim, trace: &'a Trace) -> Option<Self> {
        let subject = Subject::of(claim, trace);
        let constants = claim.model.constants();
        let finer = |clock: UBig, time: &Time| whole_multiple(&clock, &time.exact().denominator());
        let per_second = constants.iter().fold(trace.ticks_per_second.clone(), finer);
        let count = |time: &Time| time.exact().numerator() * (&per_second / time.exact().denominator());
        let [per_bit, latency, own_per_bit] = constants.each_ref().map(count);
        let per_tick = IBig::from(&per_second / &trace.ticks_per_second);
        let end = count(&trace.end);
        // The port sends no more bits than it has time for.
        let most_bits = &end / (subject.port.per_bit::<IBig>() * &per_tick) + 1_u8;
        T::from_constant(end + (&latency).abs() + ((&per_bit).abs() + (&own_per_bit).abs()) * most_bits)?;
        Some(Self {
            subject,
            per_tick: T::from_constant(per_tick)?,
            per_bit: T::from_constant(per_bit)?,
            latency: T::from_constant(latency)?,
            own_per_bit: T::from_constant(own_per_bit)?,
            model: &claim.model,
            per_second,
        })
    }

    /// Gives each packet's step in turn.
    #[inline(always)]
    fn each_step(&self, mut visit: impl FnMut(usize, Step<T>)) {
        let subject = self.subject;
        let mut free_at = T::default();
        let mut window_start = 0;
        let is_server = self.model.is_about_a_server();
        for index in 0..subject.len() {
            let entry = subject.entry::<T>(index) * &self.per_tick;
            let place = subject.place(index);
            if entry >= free_at {
                free_at = entry.clone();
                window_start = index;
            }
            let bits = subject.port.wire_bits(place);
            let promise = free_at.plus(&self.latency).plus(&self.own_per_bit.times(bits));
            free_at += &self.per_bit.times(bits);
            let excess = if is_server {
                (subject.port.departure::<T>(place) * &self.per_tick).minus(&promise)
            } else {
                promise.minus(&entry)
            };
            visit(index, Step { entry, promise, excess, window_start });
        }
    }

    /// The first packet with a positive excess, and the first with the largest.
    pub fn findings(&self) -> [Option<Finding>; 2] {
        let mut first = None;
        let mut most = None::<(usize, T, usize)>;
        self.each_step(|index, Step { excess, window_start, .. }| {
            if first.is_none() && excess > T::default() {
                first = Some((index, excess.clone(), window_start));
            }
            if most.as_ref().is_none_or(|(_, most, _)| excess > *most) {
                most = Some((index, excess, window_start));
            }
        });
        [first, most].map(|found| {
            let (index, excess, window_start) = found?;
            Some(Finding {
                index,
                excess: Time::new(Exact::from_parts(excess.into(), self.per_second.clone())),
                window_start,
            })
        })
    }

    pub fn promises(&self) -> Promises {
        let mut due = Vec::new();
        let mut is_broken = Vec::new();
        let mut allowed = T::default();
        self.each_step(|index, Step { entry, promise, excess, .. }| {
            let gap = || self.per_bit.times(self.subject.port.wire_bits(self.subject.place(index)));
            let (time, fails) = match self.model {
                Model::Spacing { .. } => {
                    let earliest = std::mem::replace(&mut allowed, entry.plus(&gap()));
                    (earliest.clone(), entry < earliest)
                }
                Model::Bucket { .. } => (promise.minus(&self.latency).minus(&gap()), excess > T::default()),
                _ => (promise, excess > T::default()),
            };
            due.push(time);
            is_broken.push(fails);
        });
        Promises { per_second: self.per_second.clone(), due: T::store(due), is_broken }
    }
}
