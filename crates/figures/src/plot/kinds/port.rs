//! The port itself at the cursor: what waits, what crosses the link, and what is delivered.

use std::cmp::Ordering;

use lastbit_engine::model::id::QueueId;
use lastbit_engine::numbers::exact::{Rounding, ratio};
use lastbit_engine::numbers::quantity::{Data, Dimension, Time, Worded};
use lastbit_engine::sim::{Crossing, PacketId, PortSnapshot, QueueSnapshot, Slope};
use lastbit_engine::words;

use crate::plot::{
    Axis, Cell, Figure, Gauge, Highlight, Ink, Panel, Part, PicturedPacket, PicturedQueue, PortPicture, Range, Run,
    Scene, Table, Vertical, View, math,
};

/// Of one queue, and of those delivered.
const MOST_PACKETS: usize = 120;
/// A queue has room for so many of the largest packets, at the least and at the most.
const ROOM: [f64; 2] = [2.0, 12.0];

struct Port<'a> {
    run: &'a Run,
    view: &'a View,
    focus: QueueId,
    selected: Option<PacketId>,
    snapshot: PortSnapshot,
}

impl Run {
    /// What the picture of a port shows without a cursor: a packet, or else the queue's slowest, has just arrived, and
    /// the link is halfway to its next change.
    pub fn telling_instant(&self, queue: QueueId, packet: Option<PacketId>) -> Time {
        let Some(packet) = packet.or(self.slowest_packet(queue)) else { return Time::ZERO };
        let arrival = self.trace.packet(packet).arrival;
        let change = self.trace.link_at(queue.port, &arrival).1.unwrap_or(arrival.clone());
        (arrival + change).times(ratio(1, 2))
    }
}

fn brief(data: &Data) -> String {
    // While it plays, a fraction of a byte would only flicker.
    let bytes = Data::bytes(1).times(data.over(&Data::bytes(1)).round());
    Worded::of(|digits| digits.near(&bytes)).text
}

impl Port<'_> {
    fn name_of(&self, id: PacketId) -> String {
        words::packet_name(&self.run.trace.network, self.run.trace.ports[id.port].labels[id.place].identity())
    }

    fn packet(&self, id: PacketId) -> PicturedPacket {
        let trace = &self.run.trace;
        let queue = trace.queue_of(id);
        let identity = trace.ports[id.port].labels[id.place].identity();
        let highlights: &[Highlight] = match trace.network.order(queue, self.focus) {
            _ if queue == self.focus => &[Highlight::Own, Highlight::Burst],
            Ordering::Less | Ordering::Equal => &[Highlight::Higher],
            Ordering::Greater => &[Highlight::Lower],
        };
        PicturedPacket {
            id,
            bits: trace.ports[id.port].wire_bits(id.place) as f64,
            ink: Ink::of(queue.rank),
            flow: trace.network.flows[identity.flow].name.clone(),
            number: identity.number + 1,
            counts: true,
            is_selected: self.selected == Some(id),
            is_highlighted: highlights.iter().any(|highlight| self.view.is_highlighting(*highlight)),
        }
    }

    fn unsent(&self, crossing: &Crossing) -> PicturedPacket {
        PicturedPacket { bits: crossing.unsent.to_f64(), ..self.packet(crossing.packet) }
    }

    fn sent(&self, crossing: &Crossing) -> PicturedPacket {
        PicturedPacket { bits: crossing.sent.to_f64(), counts: false, ..self.packet(crossing.packet) }
    }

    fn gauge(&self, id: QueueId, state: &QueueSnapshot, largest: f64) -> Option<Gauge> {
        let (name, level, range) = match (&state.credit, &state.deficit) {
            (Some((level, slope)), _) => {
                let (lowest, highest) = self.run.trace.queue(id).credit_range.as_ref()?;
                let name = match slope {
                    Slope::Sending => "credit ↓",
                    Slope::Rising => "credit ↑",
                    Slope::Frozen => "frozen",
                    Slope::Closed | Slope::Clamped | Slope::Resting => "credit",
                };
                // 0 is in the middle, whatever the run.
                let reach = (-lowest.to_f64()).max(highest.to_f64()).max(8.0);
                (name, level, Range::new(-reach, reach))
            }
            (None, Some(level)) => {
                let quantum = self.run.trace.network.queue(id).quantum.as_ref()?.to_f64();
                ("deficit", level, Range::new(0.0, (quantum + largest).max(level.to_f64())))
            }
            (None, None) => return None,
        };
        let is_highlighted = self.view.is_highlighting(Highlight::Series(Part::Level));
        Some(Gauge { name: name.into(), reading: brief(level), level: level.to_f64(), range, is_highlighted })
    }

    fn queue(&self, id: QueueId, largest: f64) -> PicturedQueue {
        let trace = &self.run.trace;
        let state = &self.snapshot.queues[id.rank];
        let is_own = |crossing: &&Crossing| trace.queue_of(crossing.packet) == id;
        let nth = |index: usize| self.packet(trace.nth_of(id, index));
        let cut = self.snapshot.interrupted.iter().filter(is_own).map(|crossing| self.unsent(crossing));
        let waiting = state.waiting.clone().take(MOST_PACKETS).map(nth);
        let held = state.in_the_regulator.iter().map(|&index| PicturedPacket { counts: false, ..nth(index) });
        let flows: Vec<&str> =
            trace.network.flows_in(id).map(|flow| &trace.network.flows[flow].name[..]).take(8).collect();
        PicturedQueue {
            name: trace.network.queue(id).name.clone(),
            flows: flows.join(", "),
            ink: Ink::of(id.rank),
            packets: cut.chain(waiting).chain(held).collect(),
            further: state.waiting.len().saturating_sub(MOST_PACKETS),
            status: state.hold.map(|hold| format!("waits for {}", words::hold(hold))).unwrap_or_default(),
            is_served: self.snapshot.on_the_wire.iter().any(|crossing| is_own(&crossing)),
            gauge: self.gauge(id, state, largest),
            is_open: state.is_open,
        }
    }

    fn activity(&self) -> String {
        let network = &self.run.trace.network;
        if let Some(Crossing { packet, sent, unsent }) = &self.snapshot.on_the_wire {
            let queue = &network.queue(self.run.trace.queue_of(*packet)).name;
            let across = format!("{} of its {}", brief(sent), brief(&(sent + unsent)));
            let rule = self.view.words(" It counts only with its last bit.", "");
            return format!("Sending {} from {queue}: {across} are across.{rule}", self.name_of(*packet));
        }
        let cause = |(rank, state): (_, &QueueSnapshot)| {
            let name = &network.queue(QueueId { rank, ..self.focus }).name;
            Some(format!("{name} waits for {}", words::hold(state.hold?)))
        };
        let causes: Vec<String> = self.snapshot.queues.iter_enumerated().filter_map(cause).collect();
        if causes.is_empty() { "Idle: no packet waits.".to_owned() } else { format!("Idle: {}.", causes.join("; ")) }
    }

    fn picture(&self, time: &Time) -> PortPicture {
        let trace = &self.run.trace;
        let port = &trace.network.ports[self.focus.port];
        let is_in_use = |id: &QueueId| *id == self.focus || !trace.network.queue(*id).visits.is_empty();
        let queues: Vec<QueueId> = trace.network.queues_at(self.focus.port).filter(is_in_use).collect();
        let sizes =
            queues.iter().flat_map(|&id| trace.network.flows_in(id)).map(|flow| &trace.network.flows[flow].largest);
        let largest = (sizes.max().cloned().unwrap_or(Data::bytes(1500)) + &port.overhead).to_f64();
        let peak = queues.iter().map(|&id| self.run.peak_backlog(id).to_f64()).fold(0.0, f64::max);
        let PortSnapshot { on_the_wire, interrupted, departed, .. } = &self.snapshot;
        let parts = on_the_wire.iter().chain(interrupted).map(|crossing| self.sent(crossing));
        let whole = (0..*departed).rev().take(MOST_PACKETS).map(|order| trace.nth_to_depart(self.focus.port, order));
        PortPicture {
            instant: Worded::of(|digits| format!("{} = {}", math("t"), digits.moment(time, Rounding::Nearest))).text,
            queues: queues.iter().map(|&id| self.queue(id, largest)).collect(),
            link: Worded::of(|digits| format!("link, {}", digits.near(&port.rate))).text,
            activity: self.activity(),
            is_link_highlighted: self.view.is_highlighting(Highlight::Link),
            on_the_wire: on_the_wire.as_ref().map(|crossing| self.unsent(crossing)),
            received: parts.chain(whole.map(|id| self.packet(id))).collect(),
            delivered: format!("{departed} delivered"),
            capacity: peak.clamp(ROOM[0] * largest, ROOM[1] * largest),
            largest,
        }
    }
}

fn table(picture: &PortPicture) -> Table {
    let row = |place: &str, packet: &PicturedPacket| {
        let name = format!("{} #{}", packet.flow, packet.number);
        vec![Cell::Text(place.to_owned()), Cell::Text(name), Cell::Number(packet.bits / 8.0)]
    };
    let mut rows = Vec::new();
    for queue in &picture.queues {
        let regulator = format!("regulator of {}", queue.name);
        rows.extend(
            queue.packets.iter().map(|packet| row(if packet.counts { &queue.name } else { &regulator }, packet)),
        );
    }
    rows.extend(picture.on_the_wire.iter().map(|packet| row("link", packet)));
    rows.extend(picture.received.iter().map(|packet| row(if packet.counts { "delivered" } else { "across" }, packet)));
    Table { header: ["place", "packet", "data (bytes)"].map(String::from).into(), rows }
}

/// `focus` is a queue of the run.
pub(super) fn figure(scene: &Scene<'_>, run: &Run, focus: QueueId, view: &View) -> Figure {
    let selected = scene.selected.filter(|id| id.port == focus.port);
    let time = view.cursor.clone().unwrap_or_else(|| run.telling_instant(focus, selected));
    let picture = Port { run, view, focus, selected, snapshot: run.trace.snapshot(focus.port, &time) }.picture(&time);
    let x = Axis::new("time", Dimension::Time, Range::padded(0.0, run.trace.end.to_f64(), 0.0, 0.0), view.x);
    let title = format!("Port {}", run.trace.network.ports[focus.port].name);
    let table = Some(table(&picture));
    let panel = Panel { id: Part::Port, y: Vertical::Port(Box::new(picture)), weight: 1.0, marks: Vec::new() };
    Figure { table, ..Figure::new(title, x, vec![panel]) }
}
