//! A queue's state over a whole run, read back exactly from the trace.

use dashu_int::IBig;

use super::Trace;
use super::port::PortTrace;
use crate::model::id::{FlowId, QueueId, Rank};
use crate::model::meter::Meter;
use crate::numbers::quantity::Time;
use crate::sim::port::credit_graph::{Cause, CreditTrace, LANDMARK_EVERY, Slope};
use crate::sim::port::gate::Gate;
use crate::sim::tick::{Tick, Ticks};
use crate::support::bisect::count_while;

/// A level is credit/I, in ticks. Several corners may share a time.
#[derive(Clone, Debug)]
pub struct Corner<T> {
    pub time: T,
    pub level: T,
    /// What the credit does next.
    pub slope: Slope,
}

impl PortTrace {
    /// The corners of a queue's credit, from one at or before `from` to the last. `T` is no narrower than the run's.
    pub fn credit_corners<T: Tick>(&self, queue: Rank, from: Option<&T>) -> Option<impl Iterator<Item = Corner<T>>> {
        let places = &self.queues[queue].places;
        let CreditTrace { graph, per_bit } = self.queues[queue].credit.as_ref()?;
        let per_bit = T::from_constant(per_bit.clone())?;
        let is_early = |landmark: usize| from.is_some_and(|from| T::read(&graph.landmarks, 2 * landmark) <= *from);
        let landmark = count_while(graph.counts.len(), is_early).saturating_sub(1);
        let [mut sent, mut listed] = graph.counts[landmark];
        let mut slopes = graph.slopes[landmark * LANDMARK_EVERY..].iter().copied();
        let [time, level] = [0, 1].map(|part| T::read(&graph.landmarks, 2 * landmark + part));
        let first = Corner { time, level, slope: slopes.next()? };
        Some(std::iter::successors(Some(first), move |last| {
            let slope = slopes.next()?;
            let place = places.get(sent).map_or(0, |place| *place as usize);
            let time = match Cause::of([last.slope, slope]) {
                _ if graph.lists_all => {
                    let [time, level] = [0, 1].map(|part| T::read(&graph.listed, listed + part));
                    listed += 2;
                    return Some(Corner { time, level, slope });
                }
                Cause::Departure => {
                    sent += 1;
                    let time: T = self.departure(place);
                    let level = last.level.plus(&time).minus(&last.time).minus(&per_bit.times(self.wire_bits(place)));
                    return Some(Corner { time, level, slope });
                }
                Cause::Zero => {
                    let time = last.time.minus(&last.level).max(last.time.clone());
                    return Some(Corner { time, level: T::default(), slope });
                }
                Cause::Start => T::read(&self.starts, place),
                Cause::Arrival => T::read(&self.arrivals, place),
                Cause::Listed => {
                    listed += 1;
                    T::read(&graph.listed, listed - 1)
                }
            };
            let rise = if last.slope == Slope::Rising { time.minus(&last.time) } else { T::default() };
            Some(Corner { level: last.level.plus(&rise), time, slope })
        }))
    }

    /// The last corner of a queue's credit at or before a tick, and the time of the next.
    pub(in crate::sim) fn corners_around(
        &self,
        queue: Rank,
        now: &IBig,
    ) -> Option<(Option<Corner<IBig>>, Option<IBig>)> {
        let mut corners = self.credit_corners(queue, Some(now))?.peekable();
        let last = std::iter::from_fn(|| corners.next_if(|corner| corner.time <= *now)).last();
        Some((last, corners.next().map(|corner| corner.time)))
    }
}

/// The graph of a flow's bucket in its regulator.
pub struct Tokens<T> {
    /// Times and levels. A level is the tokens over the bucket's rate, and so also in ticks.
    pub corners: Vec<[T; 2]>,
    pub per_bit: T,
}

/// `T` is no narrower than the run's ticks.
impl Trace {
    /// A constant of the network, or an instant of the run.
    fn whole_ticks<T: Tick>(&self, time: &Time) -> T {
        T::read(&Ticks::Big(vec![self.ticks(time)]), 0)
    }

    fn regained<T: Tick>(&self, id: QueueId, from: T) -> T {
        let corners = self.ports[id.port].credit_corners(id.rank, Some(&from));
        let mut corners = corners.into_iter().flatten().peekable();
        while let Some(Corner { time, level, slope }) = corners.next() {
            let zero = match slope {
                _ if level >= T::default() => time,
                Slope::Rising => time.minus(&level),
                _ => continue,
            };
            if corners.peek().is_none_or(|next| next.time > from && next.time >= zero) {
                return zero.max(from.clone());
            }
        }
        from.clone()
    }

    /// The paper's e*: when a queue's credit is next 0 or more, from an instant of the run at which it is not sending.
    pub fn credit_regained(&self, id: QueueId, from: &Time) -> Time {
        self.time(self.regained(id, self.ticks(from)))
    }

    /// The spans in which a queue's head packet has its credit and an open gate, but would not end before the closing.
    pub fn waits_for_room<T: Tick>(&self, id: QueueId) -> Vec<[T; 2]> {
        let Some(gate) = &self.network.queue(id).gate else { return Vec::new() };
        let port = &self.ports[id.port];
        let mut gate = Gate::<T>::new(gate, &mut |time, _| self.whole_ticks(time));
        let mut spans = Vec::new();
        let mut previous_end = T::default();
        for place in self.queue(id).places.iter().map(|&place| place as usize) {
            let start = T::read(&port.starts, place);
            let length = port.per_bit::<T>().times(port.wire_bits(place));
            let mut now = T::read(&port.arrivals, place).max(previous_end);
            gate.advance(&now);
            if gate.until < start {
                now = self.regained(id, now);
                gate.advance(&now);
            }
            while gate.until < start {
                if gate.open {
                    spans.push([now.max(gate.until.minus(&length)), gate.until.clone()]);
                }
                now = gate.until.clone();
                gate.advance(&now);
            }
            previous_end = port.departure(place);
        }
        spans
    }

    /// `None` if the queue has no regulator, or the flow no contract.
    pub fn tokens<T: Tick>(&self, id: QueueId, flow: FlowId) -> Option<Tokens<T>> {
        let port = &self.ports[id.port];
        let entry = &self.network.flows[flow];
        let mut meter = Meter::<T>::of_regulator(entry, 0, &mut |time, _| self.whole_ticks(time));
        let [_, depth, per_bit] = meter.as_bucket().filter(|_| self.network.queue(id).is_regulated)?;
        let mut corners = vec![[T::default(), depth.clone()]];
        let mut go_to = |meter: &Meter<T>, now: &T| {
            let [full_at, ..] = meter.as_bucket()?;
            if full_at < *now {
                corners.push([full_at.clone(), depth.clone()]);
            }
            corners.push([now.clone(), depth.minus(&full_at.minus(now).max(T::default()))]);
            Some(())
        };
        let places = self.queue(id).places.iter().map(|&place| place as usize);
        for place in places.filter(|&place| port.labels[place].identity().flow == flow) {
            let release = T::read(&port.arrivals, place);
            go_to(&meter, &release)?;
            meter.record(port.labels[place].bits.into(), &release);
            go_to(&meter, &release)?;
        }
        go_to(&meter, &self.whole_ticks(&self.end))?;
        Some(Tokens { corners, per_bit })
    }
}
