//! What a queue's slowest packet waited for.

use std::collections::BTreeMap;

use lastbit_engine::model::id::{QueueId, Rank};
use lastbit_engine::numbers::quantity::Time;
use lastbit_engine::sim::{Hold, PacketId, Stretch, Trace};

use super::reduce::Spans;

/// The stretches of one cause. Sending has no cause.
#[derive(Debug)]
pub(crate) struct Wait {
    pub hold: Option<Hold>,
    pub queue: Rank,
    pub spans: Spans,
}

#[derive(Debug)]
pub(crate) struct SlowestPacket {
    pub name: String,
    pub arrival: f64,
    pub waits: Vec<Wait>,
    pub totals: BTreeMap<Option<Hold>, Time>,
}

impl SlowestPacket {
    pub fn of(trace: &Trace, queue: QueueId) -> Option<Self> {
        let id = PacketId { port: queue.port, place: trace.queue(queue).worst_place? };
        let packet = trace.packet(id);
        let name = trace.network.flows[packet.identity.flow].name.clone();
        let mut slowest = Self { name, arrival: packet.arrival.to_f64(), waits: Vec::new(), totals: BTreeMap::new() };
        for Stretch { hold, sender, from, until } in trace.stretches(id) {
            slowest.add(Some(hold), sender.unwrap_or(queue.rank), [from, until]);
        }
        for span in trace.own_spans(id) {
            slowest.add(None, queue.rank, span);
        }
        Some(slowest)
    }

    fn add(&mut self, hold: Option<Hold>, queue: Rank, [from, until]: [Time; 2]) {
        let known = self.waits.iter().position(|wait| (wait.hold, wait.queue) == (hold, queue));
        let place = known.unwrap_or_else(|| {
            self.waits.push(Wait { hold, queue, spans: Spans::default() });
            self.waits.len() - 1
        });
        self.waits[place].spans.push(from.to_f64(), until.to_f64());
        let total = self.totals.entry(hold).or_default();
        *total = &*total + until - from;
    }
}
