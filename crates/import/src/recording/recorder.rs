//! Sorts packets into flows as they are read.

use std::borrow::Borrow;
use std::collections::HashMap;
use std::hash::Hash;

use lastbit_engine::model::scenario::MOST_FLOWS;
use lastbit_engine::words::counted;

use super::{MOST_PACKETS, Packet, RecordedFlow, Recording};
use crate::Error;

/// `K` tells one flow from another.
pub(super) struct Recorder<K> {
    flows: Vec<RecordedFlow>,
    places: HashMap<K, usize>,
    count: usize,
}

impl<K: Eq + Hash> Recorder<K> {
    pub fn new() -> Self {
        Self { flows: Vec::new(), places: HashMap::new(), count: 0 }
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    pub fn keys(&self) -> impl Iterator<Item = &K> {
        self.places.keys()
    }

    /// `describe` gives a new flow's name, priority and queue.
    pub fn add<Q: ToOwned<Owned = K> + Eq + Hash + ?Sized>(
        &mut self,
        key: &Q,
        ticks: i128,
        bits: u32,
        describe: impl FnOnce() -> (String, Option<u8>, Option<String>),
    ) -> Result<(), Error>
    where
        K: Borrow<Q>,
    {
        let place = match self.places.get(key) {
            Some(&place) => place,
            None => {
                let (name, priority, queue) = describe();
                let rank = priority.map_or(-1, i16::from);
                self.places.insert(key.to_owned(), self.flows.len());
                self.flows.push(RecordedFlow { name, priority, queue, rank, packets: Vec::new() });
                self.flows.len() - 1
            }
        };
        self.flows[place].packets.push(Packet { ticks, bits });
        self.count += 1;
        if self.flows.len() > MOST_FLOWS || self.count > MOST_PACKETS {
            return Err(Error::new(format!(
                "the limit is {MOST_FLOWS} flows and {MOST_PACKETS} packets; filter the file first"
            )));
        }
        Ok(())
    }

    /// Returns how many packets that leaves out.
    pub fn retain(&mut self, keeps: impl Fn(&K) -> bool) -> usize {
        let mut left_out = 0;
        for (_, place) in self.places.extract_if(|key, _| !keeps(key)) {
            left_out += self.flows[place].packets.len();
            self.flows[place].packets = Vec::new();
        }
        self.count -= left_out;
        left_out
    }

    /// Puts the packets in order, and starts time at the first.
    pub fn finish(self, source: &str) -> Recording {
        let mut flows = self.flows;
        flows.retain(|flow| !flow.packets.is_empty());
        let first = flows.iter().flat_map(|flow| &flow.packets).map(|packet| packet.ticks).min().unwrap_or(0);
        for flow in &mut flows {
            flow.packets.sort_by_key(|packet| packet.ticks);
            for packet in &mut flow.packets {
                packet.ticks -= first;
            }
        }
        let mut recording = Recording { flows, ..Recording::default() };
        let packets = counted(self.count, "packet");
        let flows = counted(recording.flows.len(), "flow");
        let span = recording.span();
        recording
            .report
            .notes
            .push(format!("Read {packets} in {flows} from {source}, over {span}. Time starts at the first packet."));
        if span.is_zero() && self.count > 1 {
            recording.report.warnings.push("all the packets have the same time".into());
        }
        recording
    }
}
