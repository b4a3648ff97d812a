//! The packets that each flow sends.

use dashu_int::IBig;

use crate::model::id::{FlowId, QueueId};
use crate::model::meter::{Convert, Meter, first_from};
use crate::model::network::Network;
use crate::model::scenario::{Contract, Source};
use crate::numbers::exact::ratio;
use crate::sim::port::queue::{Label, Packet};
use crate::sim::tick::Tick;
use crate::support::rng::Rng;

/// A random gap is up to this many pauses, each this share of twice the time that a largest packet is paid for.
const PAUSES: u64 = 16;

#[derive(Clone)]
enum Kind<T> {
    Greedy,
    /// Greedy under a periodic contract, which needs no meter: batch k comes at start + (k·period − jitter)⁺.
    /// With a phase it comes as its period begins, or at the start if that is still within its jitter.
    Batches {
        period: T,
        packets: u64,
        /// When batch k is due, and its packets that are still to come.
        due: T,
        left: u64,
    },
    Random {
        rng: Box<Rng>,
        pause: T,
    },
    /// Time, size and place in the flow's list, in order of time.
    Listed(std::vec::IntoIter<(T, u32, u32)>),
    /// The same, and known to keep the contract.
    Allowed(std::vec::IntoIter<(T, u32, u32)>),
}

#[derive(Clone)]
pub(in crate::sim) struct Sender<T> {
    flow: FlowId,
    /// Its first.
    pub queue: QueueId,
    kind: Kind<T>,
    meter: Meter<T>,
    /// The time of a bit at the first port and that port's overhead, for a flow that only the link holds back.
    pace: Option<(T, u64)>,
    sizes: (u64, u64),
    not_before: T,
    stop: T,
    sent: u32,
    /// A generated source also stops once it has sent so many packets.
    pub most_sent: u32,
    /// Place in the list, and the allowed time.
    pub breach: Option<(u32, Option<T>)>,
}

impl<T: Tick> Sender<T> {
    pub fn new(network: &Network, id: FlowId, stop: T, convert: Convert<'_, T>) -> Self {
        let flow = &network.flows[id];
        let sizes = (flow.smallest.whole_bits(), flow.largest.whole_bits());
        let port = &network.ports[flow.first_queue().port];
        let overhead = port.overhead.whole_bits();
        let mut not_before = T::default();
        let kind = match &flow.source {
            Source::Greedy { start } => {
                not_before = convert(start, 1);
                match &flow.contract {
                    Contract::Periodic { period, packets, jitter, phase } => {
                        let period = convert(period, 1);
                        let early = not_before.minus(&convert(jitter, 1));
                        let due = match phase {
                            Some(phase) => first_from(convert(phase, 1), &period, &early),
                            None => early,
                        };
                        Kind::Batches { period, packets: *packets, due, left: *packets }
                    }
                    _ => Kind::Greedy,
                }
            }
            Source::Random { seed } => {
                let paid_in = &flow.largest / flow.rate().unwrap_or_else(|| port.rate.clone());
                Kind::Random {
                    rng: Box::new(Rng::new(*seed)),
                    pause: convert(&paid_in.times(ratio(2, PAUSES)), PAUSES),
                }
            }
            Source::Packets(packets) => {
                let mut listed: Vec<_> = packets
                    .iter()
                    .zip(0..)
                    .map(|((time, size), place)| (convert(time, 1), size.whole_bits() as u32, place))
                    .collect();
                listed.sort_by(|left, right| left.0.cmp(&right.0));
                Kind::Listed(listed.into_iter())
            }
        };
        let pace = (flow.contract == Contract::BestEffort)
            .then(|| (convert(&port.rate.per_bit(), sizes.1 + overhead), overhead));
        let meter = Meter::of_contract(flow, sizes.1, convert);
        Self {
            flow: id,
            queue: flow.first_queue(),
            kind,
            meter,
            pace,
            sizes,
            not_before,
            stop,
            sent: 0,
            most_sent: u32::MAX,
            breach: None,
        }
    }

    /// Sends these packets in place of its own, in order of time, and holds each back until the contract allows it.
    /// The list gets those times. `None` if they do not fit in `T`, and the list is then only sorted.
    pub fn send_when_allowed(&mut self, packets: &mut [(IBig, u64)]) -> Option<()> {
        packets.sort_by(|left, right| left.0.cmp(&right.0));
        let mut allowed = Vec::with_capacity(packets.len());
        let mut now = T::default();
        for ((wanted, bits), place) in packets.iter().zip(0..) {
            now = self.meter.earliest(*bits, now.max(T::from_constant(wanted.clone())?));
            if !now.has_room() {
                return None;
            }
            self.meter.record(*bits, &now);
            allowed.push((now.clone(), *bits as u32, place));
        }
        for (packet, (time, ..)) in packets.iter_mut().zip(&allowed) {
            packet.0 = time.clone().into();
        }
        self.kind = Kind::Allowed(allowed.into_iter());
        Some(())
    }

    /// The next packet, as it reaches its first port.
    #[inline(always)]
    pub fn next(&mut self) -> Option<Packet<T>> {
        let (arrival, bits, number) = self.advance()?;
        let label = Label { flow: self.flow, bits, number };
        Some(Packet { arrival, label, hop: 0, queue: usize::from(self.queue.rank) as u16 })
    }

    /// The next packet's time, size in bits and number.
    #[inline(always)]
    fn advance(&mut self) -> Option<(T, u32, u32)> {
        let Kind::Batches { period, packets, due, left } = &mut self.kind else { return self.next_metered() };
        if *left == 0 {
            *due += period;
            *left = *packets;
        }
        *left -= 1;
        self.sent += 1;
        let time = (&*due).max(&self.not_before);
        (*time < self.stop && self.sent <= self.most_sent).then(|| (time.clone(), self.sizes.1 as u32, self.sent - 1))
    }

    fn next_metered(&mut self) -> Option<(T, u32, u32)> {
        let (smallest, largest) = self.sizes;
        let (bits, pause) = match &mut self.kind {
            Kind::Greedy | Kind::Batches { .. } => (largest, None),
            Kind::Random { rng, pause } => {
                // The extremes, and bursts, are what test a bound, so they get half the weight.
                let bits = match rng.below(4) {
                    0 => smallest,
                    1 => largest,
                    _ => smallest + 8 * rng.between(0, (largest - smallest) / 8),
                };
                (bits, rng.one_in(2).then(|| pause.times(rng.between(1, PAUSES))))
            }
            Kind::Allowed(packets) => return packets.next(),
            Kind::Listed(packets) => {
                let packet = packets.next()?;
                self.check(&packet);
                return Some(packet);
            }
        };
        let mut time = self.meter.earliest(bits, self.not_before.clone());
        if let Some(pause) = pause {
            time = self.meter.earliest(bits, time.plus(&pause));
        }
        if time >= self.stop || self.sent == self.most_sent {
            return None;
        }
        self.meter.record(bits, &time);
        self.not_before = match &self.pace {
            Some((per_bit, overhead)) => time.plus(&per_bit.times(bits + overhead)),
            None => time.clone(),
        };
        self.sent += 1;
        Some((time, bits as u32, self.sent - 1))
    }

    fn check(&mut self, (time, bits, place): &(T, u32, u32)) {
        let bits = u64::from(*bits);
        if self.breach.is_some() {
            return;
        }
        if !(self.sizes.0..=self.sizes.1).contains(&bits) {
            self.breach = Some((*place, None));
            return;
        }
        let allowed = self.meter.earliest(bits, time.clone());
        if allowed > *time {
            self.breach = Some((*place, Some(allowed)));
        } else {
            self.meter.record(bits, time);
        }
    }
}
