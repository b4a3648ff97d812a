//! Small random changes to a plan. Worst cases hang on ties, so many of them aim at an instant of the trace.

use dashu_int::IBig;

use super::{INSTANT_DIGITS, Plan, Search, Trial};
use crate::sim::Fragment;
use crate::support::rng::Rng;

/// A plan goes on for at most so many times its delay after the slowest packet has arrived.
const DELAYS_KEPT: u64 = 5;

impl Search<'_> {
    pub(super) fn mutate(&self, trial: &Trial, rng: &mut Rng) -> Plan {
        let mut plan = rng.one_in(10).then(|| self.with_blocker(trial)).flatten().unwrap_or_else(|| trial.plan.clone());
        self.drop_late_packets(&mut plan, trial);
        for _ in 0..=rng.below(5) / 3 {
            self.change(&mut plan, trial, rng);
        }
        plan
    }

    /// Packets that make no difference would pile up, slow every run, and draw most of the changes.
    fn drop_late_packets(&self, plan: &mut Plan, trial: &Trial) {
        let Some(slowest) = self.slowest_transmission(trial) else { return };
        let arrival = trial.trace.ports[slowest.port].arrivals.get(slowest.place);
        let end = arrival + self.prepared.clock.ticks(&trial.delay) * DELAYS_KEPT;
        plan.iter_mut().for_each(|packets| packets.retain(|packet| packet.0 < end));
    }

    /// A step forward or back, from the length of the episode down to a ten-thousandth of it.
    fn stride(&self, rng: &mut Rng) -> IBig {
        let share = rng.between(10, 99) as f64 / (100_u64 << rng.below(12)) as f64;
        let instants = ((self.episode.to_f64() * share * 10_f64.powi(INSTANT_DIGITS)) as u64).max(1);
        // Two digits keep the times easy to read.
        let last_digit = 10_u64.pow(instants.ilog10().saturating_sub(1));
        let size = &self.instant * (instants - instants % last_digit);
        if rng.one_in(2) { size } else { -size }
    }

    /// Just before, at, or just after an arrival, start or departure, or a gate change.
    fn moment(&self, trial: &Trial, rng: &mut Rng) -> IBig {
        let id = if rng.one_in(2) { self.aim.queue.port } else { rng.index(self.network.ports.len()).into() };
        let port = &trial.trace.ports[id];
        if port.labels.is_empty() {
            return IBig::ZERO;
        }
        let place = rng.index(port.labels.len());
        let start = port.starts.get(place);
        let departure = port.departure::<IBig>(place);
        let queues = &self.network.ports[id].queues;
        let gate = &queues.raw[rng.index(queues.len())].gate;
        let time = match (rng.below(4), gate) {
            (0, Some(gate)) => self.next_change(gate, start.clone()) - (departure - start) * rng.below(2),
            (1, _) => port.arrivals.get(place),
            (2, _) => departure,
            // A fragment is cut at the earliest if an express packet comes as it starts.
            _ => {
                let chosen = rng.index(port.fragments::<IBig>(place).count());
                port.fragments(place).nth(chosen).map_or(start, |Fragment { start, .. }| start)
            }
        };
        time + &self.instant * (rng.below(3) as i64 - 1)
    }

    fn change(&self, plan: &mut Plan, trial: &Trial, rng: &mut Rng) {
        let flow = self.relevant_flows[rng.index(self.relevant_flows.len())];
        let smallest = self.network.flows[flow].smallest.whole_bits();
        let largest = self.network.flows[flow].largest.whole_bits();
        let bits = match rng.below(4) {
            0 => smallest,
            1 => smallest + 8 * rng.between(0, (largest - smallest) / 8),
            _ => largest,
        };
        let moment = self.moment(trial, rng);
        let moment = if rng.one_in(4) { moment } else { self.sent_for(flow, bits, &moment) };
        let stride = self.stride(rng);
        if rng.one_in(16) {
            return plan.iter_mut().flatten().for_each(|packet| packet.0 += &stride);
        }
        let packets = &mut plan[flow];
        if packets.is_empty() || rng.one_in(6) {
            return packets.push((moment, bits));
        }
        let index = if rng.one_in(3) { 0 } else { rng.index(packets.len()) };
        let shift = if rng.one_in(2) { stride } else { moment - &packets[index].0 };
        match rng.below(8) {
            0 => drop(packets.remove(index)),
            1 => packets[index].1 = bits,
            2 => packets[index].0 += shift,
            // From here on, as early as the contract allows.
            3 => {
                let time = packets[index].0.clone();
                packets[index..].iter_mut().for_each(|packet| packet.0.clone_from(&time));
            }
            4 => packets.iter_mut().for_each(|packet| packet.0 += &shift),
            _ => packets[index..].iter_mut().for_each(|packet| packet.0 += &shift),
        }
    }
}
