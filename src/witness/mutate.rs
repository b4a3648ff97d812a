//! Small random changes to a plan. Worst cases hang on ties, so many of them aim at an instant of the trace.

use super::{Plan, Search, Trial, instant};
use crate::exact::{Exact, round_float};
use crate::quantity::Quantity;
use crate::random::Dice;
use crate::sim::PacketId;

impl Search<'_> {
    pub(super) fn mutate(&self, trial: &Trial, dice: &mut Dice) -> Plan {
        let mut plan =
            dice.one_in(10).then(|| self.with_blocker(trial)).flatten().unwrap_or_else(|| trial.plan.clone());
        for _ in 0..=dice.below(5) / 3 {
            self.change(&mut plan, trial, dice);
        }
        plan
    }

    /// A step forward or back, from the length of the episode down to a ten-thousandth of it.
    fn stride(&self, dice: &mut Dice) -> Exact {
        let size =
            round_float(self.timing().1.to_f64() * dice.between(10, 99) as f64 / (100_u64 << dice.below(12)) as f64, 2);
        if dice.one_in(2) { size } else { -size }
    }

    /// Just before, at, or just after an arrival, start or departure, or a gate change.
    fn moment(&self, trial: &Trial, dice: &mut Dice) -> Exact {
        let port = if dice.one_in(2) { self.aim.queue.port } else { dice.index(self.network.ports.len()).into() };
        let count = trial.trace.ports[port].labels.len();
        if count == 0 {
            return Exact::ZERO;
        }
        let packet = trial.trace.packet(PacketId { port, place: dice.index(count) });
        let queues = &self.network.ports[port].queues;
        let gate = &queues.raw[dice.index(queues.len())].gate;
        let time = match (dice.below(4), gate) {
            (0, Some(gate)) => gate.state_at(&packet.start).1 - (packet.departure - &packet.start).times(dice.below(2)),
            (1, _) => packet.arrival,
            (2, _) => packet.departure,
            // A fragment is cut at the earliest if an express packet comes as it starts.
            _ if packet.fragments.len() > 1 => packet.fragments[dice.index(packet.fragments.len())].start.clone(),
            _ => packet.start,
        };
        time.exact() + instant() * Exact::from(dice.below(3) as i64 - 1)
    }

    fn change(&self, plan: &mut Plan, trial: &Trial, dice: &mut Dice) {
        let flow = self.players[dice.index(self.players.len())];
        let (smallest, largest) =
            (self.network.flows[flow].smallest.whole_bits(), self.network.flows[flow].largest.whole_bits());
        let bits = match dice.below(4) {
            0 => smallest,
            1 => smallest + 8 * dice.between(0, (largest - smallest) / 8),
            _ => largest,
        };
        let moment = self.moment(trial, dice);
        let moment = if dice.one_in(4) { moment } else { self.sent_for(flow, bits, &moment) };
        let stride = self.stride(dice);
        if dice.one_in(16) {
            return plan.iter_mut().flatten().for_each(|packet| packet.0 += &stride);
        }
        let packets = &mut plan[flow];
        if packets.is_empty() || dice.one_in(6) {
            return packets.push((moment, bits));
        }
        let index = if dice.one_in(3) { 0 } else { dice.index(packets.len()) };
        let shift = if dice.one_in(2) { stride } else { moment - &packets[index].0 };
        match dice.below(8) {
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
