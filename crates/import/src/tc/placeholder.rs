//! Traffic that stands in for what `tc` does not tell, and what looks wrong in a port once it has some.

use lastbit_engine::model::id::Rank;
use lastbit_engine::model::network::Network;
use lastbit_engine::model::scenario::{Contract, Flow, Port, Queue};
use lastbit_engine::numbers::exact::{round_float, to_count, to_float};
use lastbit_engine::numbers::quantity::{Data, Digits, Quantity, Rate};
use lastbit_engine::study::reserve::GatedSlope;

use crate::Report;

pub(super) const FULL_SIZE: u64 = 1500;
const SMALLEST_FRAME: u64 = 64;

/// locredit is what one largest packet costs, so it tells that packet's size. It is whole bytes, rounded either way, so
/// within a byte of a full-size packet's cost it means that size.
fn size_from_locredit(port: &Port, queue: &Queue, full: &Data) -> Option<Data> {
    let ((low, _), slope) = queue.credit_limits.as_ref().zip(queue.idle_slope().filter(|slope| **slope < port.rate))?;
    let byte = Data::bytes(1);
    let cost_per_bit = (&port.rate - slope).over(&port.rate);
    let spare = -low.clone() - (full + &port.overhead).times(cost_per_bit.clone());
    if -byte.clone() < spare && spare < byte {
        return Some(full.clone());
    }
    let suited = byte.times((-low.over(&byte) / cost_per_bit).ceil()) - &port.overhead;
    (Data::bytes(60)..=Data::bytes(10_000)).contains(&suited).then_some(suited)
}

/// The size of a queue's placeholder packets. `None` if its gate lets none through. `label` names the queue.
pub(super) fn size(port: &Port, rank: Rank, full: &Data, label: &str, report: &mut Report) -> Option<Data> {
    let queue = &port.queues[rank];
    let limited = |size: Data| queue.max_packet.iter().cloned().fold(size, Ord::min);
    let size = limited(size_from_locredit(port, queue, full).unwrap_or(full.clone()));
    let full = limited(full.clone());
    if size < full {
        report.warnings.push(format!(
            "the locredit of {label} is tighter than the floor for full-size packets: it suits up to {size}, \
             which its placeholder uses"
        ));
    }
    let Some(window) = port.most_room(rank) else { return Some(size) };
    if window.is_zero() {
        report.warnings.push(format!("the gate of {label} never opens, so it can send nothing"));
        return None;
    }
    let room = to_count(&(&port.rate * &window - &port.overhead).over(&Data::bytes(1)));
    if Data::bytes(room) >= size.clone().max(full.clone()) {
        return Some(size);
    }
    // A packet that fills its window would hardly ever find room in it.
    let size = size.min(Data::bytes((room / 2).max(room.min(SMALLEST_FRAME))));
    let outcome = if size.is_zero() { "it can send nothing".into() } else { format!("its placeholder has {size}") };
    report.warnings.push(format!(
        "the longest window of {label}, {window}, is too short for a full frame: it has room for {room} B, and {outcome}"
    ));
    (!size.is_zero()).then_some(size)
}

/// A flow that gives a queue something to show: one packet of burst, at a share of what the queue can carry.
pub(super) fn placeholder(port: &Port, rank: Rank, full: &Data, label: &str, report: &mut Report) -> Option<Flow> {
    let queue = &port.queues[rank];
    let size = size(port, rank, full, label, report)?;
    let share =
        queue.idle_slope().map_or(port.rate.to_f64() / (10 * port.queues.len()) as f64, |slope| slope.to_f64() / 2.0);
    let open = port.gate(rank).map_or(1.0, |gate| to_float(&gate.open_share()));
    let contract =
        Contract::TokenBucket { burst: size.clone(), rate: Rate::new(round_float((share * open).max(1.0), 2)) };
    Some(Flow { placeholder: true, ..Flow::new(format!("{label} placeholder"), &queue.name, size, contract) })
}

/// The shapers that get less than their slope.
pub(super) fn shaper_warnings(network: &Network) -> Vec<String> {
    let digits = Digits::usual();
    let gated = network.queue_ids().filter_map(|id| {
        let GatedSlope { real, scaled } = GatedSlope::of(network.queue(id))?;
        Some(format!(
            "{} gains credit only while its gate is open, so it carries {}; Linux keeps the idleslope as written, \
             where 802.1Q would scale it to {}",
            network.queue_label(id),
            digits.down(&real),
            digits.up(&scaled)
        ))
    });
    gated.collect()
}
