//! Sentences on what happened in a run.

use crate::model::id::{FlowPacket, PortId};
use crate::model::network::Network;
use crate::numbers::exact::Rounding;
use crate::numbers::quantity::{Digits, Time};
use crate::sim::{Breach, Hold, PacketId, Slope, Trace};

/// So many of the packets that cut another are named.
const MOST_CUTTERS: usize = 4;

/// "audio #2".
pub fn packet_name(network: &Network, packet: FlowPacket) -> String {
    format!("{} #{}", network.flows[packet.flow].name, packet.number + 1)
}

pub fn breach(network: &Network, Breach { packet, time, allowed }: &Breach, digits: &Digits) -> String {
    let flow = &network.flows[packet.flow];
    let cause = match allowed.as_ref().map(|allowed| digits.moment(allowed, Rounding::Up)) {
        Some(allowed) => {
            format!("arrives at {} but is not allowed before {allowed}", digits.moment(time, Rounding::Down))
        }
        None => format!("is {}, outside {} to {}", flow.source.packets()[packet.number].1, flow.smallest, flow.largest),
    };
    format!("{} breaks its contract: packet {} {cause}", flow.name, packet.number + 1)
}

pub fn breaches(trace: &Trace, digits: &Digits) -> impl Iterator<Item = String> {
    trace.breaches().map(|first| breach(&trace.network, first, digits))
}

pub fn hold(hold: Hold) -> &'static str {
    match hold {
        Hold::Regulator => "the regulator",
        Hold::OwnQueue => "its own queue",
        Hold::HigherQueue => "a higher queue",
        Hold::Turn => "the turns of other queues",
        Hold::LowerPacket => "a lower packet",
        Hold::Release => "a hold to end",
        Hold::Interruption => "express packets",
        Hold::CutCost => "the 24 B that each cut adds",
        Hold::Credit => "its credit",
        Hold::FrozenCredit => "its frozen credit",
        Hold::Gate => "its gate to open",
        Hold::NoRoom => "a window with room",
        Hold::NotItemised => "the rest of a long backlog",
    }
}

/// What a credit does, unless it rests at 0.
pub fn motion(slope: Slope) -> Option<&'static str> {
    match slope {
        Slope::Sending => Some("falling"),
        Slope::Rising => Some("rising"),
        Slope::Frozen => Some("frozen"),
        Slope::Closed => Some("held"),
        Slope::Clamped => Some("at its limit"),
        Slope::Resting => None,
    }
}

/// A packet's delay and its causes.
pub fn packet(trace: &Trace, id: PacketId, digits: &Digits) -> String {
    let sent = trace.packet(id);
    let waits: Vec<String> =
        trace.waits(id).iter().map(|(why, wait)| format!("{} for {}", digits.near(wait), hold(*why))).collect();
    let waited = if waits.is_empty() { "did not wait".to_owned() } else { format!("waited {}", waits.join(", ")) };
    let name = packet_name(&trace.network, sent.identity);
    let sending: Time = trace.own_spans(id).iter().map(|[from, until]| until - from).sum();
    let took = digits.near(&(sent.departure - sent.reached));
    let sending = digits.near(&sending);
    let cuts = cuts(&trace.network, &sent.cutters);
    format!("{name} ({}) took {took}: it {waited}, and was sent in {sending}.{cuts}", sent.size)
}

/// " It was cut by brake #1.", or nothing.
fn cuts(network: &Network, cutters: &[Option<FlowPacket>]) -> String {
    let name = |cutter: &Option<FlowPacket>| cutter.map_or("a hold".to_owned(), |packet| packet_name(network, packet));
    let mut names: Vec<String> = cutters.iter().take(MOST_CUTTERS).map(name).collect();
    if cutters.len() > MOST_CUTTERS {
        names.push(format!("{} more", cutters.len() - MOST_CUTTERS));
    }
    match &names[..] {
        [] => String::new(),
        [only] => format!(" It was cut by {only}."),
        [others @ .., last] => format!(" It was cut {} times: by {} and {last}.", cutters.len(), others.join(", ")),
    }
}

/// What a port does just after `time`, and why.
pub fn port_at(trace: &Trace, port: PortId, time: &Time, digits: &Digits) -> String {
    let network = &trace.network;
    let mut sentences = vec![match trace.link_at(port, time) {
        (Some(id), Some(until)) => {
            format!(
                "Sending {} until {}.",
                packet_name(network, trace.packet(id).identity),
                digits.moment(&until, Rounding::Nearest)
            )
        }
        _ => "The link is idle.".to_owned(),
    }];
    if let Some(id) = trace.interrupted_at(port, time) {
        sentences.push(format!("{} is interrupted.", packet_name(network, trace.packet(id).identity)));
    }
    for id in network.queue_ids().filter(|id| id.port == port) {
        let waiting = trace.waiting_at(id, time);
        let waits = (waiting > 0).then(|| format!("{waiting} waiting for {}", hold(trace.hold_at(id, time).0)));
        let credit = trace.credit_at(id, time);
        let credit =
            credit.and_then(|(level, slope, _)| Some(format!("credit {}, {}", digits.near(&level), motion(slope)?)));
        let deficit =
            trace.deficit_at(id, time).filter(|_| waiting > 0).map(|level| format!("deficit {}", digits.near(&level)));
        let parts: Vec<String> = waits.into_iter().chain(credit).chain(deficit).collect();
        if !parts.is_empty() {
            sentences.push(format!("{}: {}.", network.queue(id).name, parts.join("; ")));
        }
    }
    sentences.join(" ")
}
