//! A port at one instant, as data. Sizes are wire bits.

use lastbit_engine::sim::PacketId;

use super::{Ink, Range};

#[derive(Clone, Debug)]
pub struct PortPicture {
    /// Which instant it is.
    pub instant: String,
    pub queues: Vec<PicturedQueue>,
    pub link: String,
    /// Whom the link serves, or why it is idle.
    pub activity: String,
    pub is_link_highlighted: bool,
    /// What is still to be sent of the packet on the wire.
    pub on_the_wire: Option<PicturedPacket>,
    /// What has reached the far end, the latest first.
    pub received: Vec<PicturedPacket>,
    pub delivered: String,
    /// The most that a queue is to have room for, and the largest packet. They last for the run, so the scale does too.
    pub capacity: f64,
    pub largest: f64,
}

#[derive(Clone, Debug)]
pub struct PicturedQueue {
    pub name: String,
    pub flows: String,
    pub ink: Ink,
    /// From its head on.
    pub packets: Vec<PicturedPacket>,
    /// How many wait behind those.
    pub further: usize,
    /// Why it waits, if it does.
    pub status: String,
    pub is_served: bool,
    pub gauge: Option<Gauge>,
    /// Whether its gate is open, if it has one.
    pub is_open: Option<bool>,
}

/// A credit or a deficit.
#[derive(Clone, Debug)]
pub struct Gauge {
    pub name: String,
    pub reading: String,
    pub level: f64,
    pub range: Range,
    pub is_highlighted: bool,
}

/// A packet, or a part of one.
#[derive(Clone, Debug)]
pub struct PicturedPacket {
    pub id: PacketId,
    pub bits: f64,
    pub ink: Ink,
    pub flow: String,
    /// In its flow, from 1.
    pub number: usize,
    /// If not, it is in a regulator, or its last bit is still to come.
    pub counts: bool,
    pub is_selected: bool,
    pub is_highlighted: bool,
}

impl PortPicture {
    pub fn packets(&self) -> impl Iterator<Item = &PicturedPacket> {
        self.queues.iter().flat_map(|queue| &queue.packets).chain(&self.on_the_wire).chain(&self.received)
    }

    /// All that it says, from left to right.
    pub fn words(&self) -> Vec<&str> {
        let mut words = vec![&self.instant[..]];
        for queue in &self.queues {
            words.extend([&queue.name[..], &queue.status]);
            words.extend(queue.gauge.iter().flat_map(|gauge| [&gauge.name[..], &gauge.reading]));
        }
        words.extend([&self.link[..], &self.activity, &self.delivered]);
        words.retain(|words| !words.is_empty());
        words
    }

    #[cfg(test)]
    pub fn has_highlight(&self) -> bool {
        let mut gauges = self.queues.iter().filter_map(|queue| queue.gauge.as_ref());
        self.is_link_highlighted
            || gauges.any(|gauge| gauge.is_highlighted)
            || self.packets().any(|packet| packet.is_highlighted)
    }
}
