//! A taprio schedule as a gate list.

use lastbit_engine::model::scenario::{GateEntry, Port, Queue};
use lastbit_engine::numbers::exact::{Exact, power_of_ten};
use lastbit_engine::numbers::quantity::{Quantity, Time};

use super::classes::Class;
use super::qdisc::{Entry, Qdisc};
use crate::{Error, Report};

const FULL_OFFLOAD: u32 = 2;

pub(super) fn nanoseconds(count: i64) -> Time {
    Time::new(Exact::from(count) * power_of_ten(-9))
}

/// The entries as they run under the `cycle-time`.
fn entries(root: &Qdisc, report: &mut Report) -> Result<Vec<Entry>, Error> {
    let mut entries = root.schedule.entries.clone();
    let total = entries.iter().fold(0_i64, |total, entry| total.saturating_add(entry.nanoseconds));
    let Some(last) = entries.last_mut() else { return Err(root.refusal("taprio has no sched-entry")) };
    let Some(cycle) = root.schedule.cycle.filter(|cycle| *cycle > 0 && *cycle != total) else { return Ok(entries) };
    let outcome = if cycle < total {
        "the list is cut there"
    } else if root.flags.clone().transpose()?.is_some_and(|flags| flags & FULL_OFFLOAD != 0) {
        last.nanoseconds += cycle - total;
        "with full offload, the last entry is stretched"
    } else {
        "without full offload, the list starts again right after its last entry"
    };
    let cause = format!("the cycle-time of {cycle} ns is not the sum of the entries, {total} ns; {outcome}");
    report.warnings.push(root.refusal(cause).to_string());
    let mut left = cycle;
    for entry in &mut entries {
        entry.nanoseconds = entry.nanoseconds.min(left);
        left -= entry.nanoseconds;
    }
    entries.retain(|entry| entry.nanoseconds > 0);
    Ok(entries)
}

pub(super) fn gate_list(root: &Qdisc, classes: &[Class], report: &mut Report) -> Result<Vec<GateEntry>, Error> {
    let entries = entries(root, report)?;
    if let Some(entry) = entries.iter().find(|entry| entry.mask >> classes.len() != 0) {
        let mask = entry.mask;
        let last = classes.len() - 1;
        let cause =
            format!("the gate mask {mask:#x} has bits beyond class {last}, which open nothing; a mask is hexadecimal");
        report.warnings.push(root.refusal(cause).to_string());
    }
    // A hold lasts until it is released, also across the end of the cycle.
    let mut is_held = entries.iter().rev().find_map(|entry| entry.hold).unwrap_or(false);
    let gate_entry = |entry: &Entry| {
        is_held = entry.hold.unwrap_or(is_held);
        let open = classes.iter().enumerate().filter(|(number, _)| entry.mask >> number & 1 == 1);
        let names = open.flat_map(|(_, class)| &class.queues).map(|queue| queue.name.clone());
        GateEntry { open: names.collect(), duration: nanoseconds(entry.nanoseconds), hold: is_held }
    };
    Ok(entries.iter().map(gate_entry).collect())
}

/// Where in its cycle the list is at time 0 follows from the base-time. `hinted` is kept if it says the same.
pub(super) fn offset(root: &Qdisc, cycle: &Time, hinted: Time, report: &mut Report) -> Time {
    let within_cycle = |time: &Time| time - cycle.times(time.over(cycle).floor());
    let Some(offset) = root.schedule.base_time.map(|base| within_cycle(&nanoseconds(base))) else {
        report.notes.push("The text does not give the base-time, so the gate list starts at time 0.".into());
        return Time::ZERO;
    };
    if within_cycle(&hinted) == offset { hinted } else { offset }
}

/// txtime-assist serves the classes of an entry in the order of arrival, so those with the same windows are one queue.
pub(super) fn merge_classes(port: &mut Port, report: &mut Report) {
    let is_plain = |queue: &Queue| queue.shaper.is_none() && queue.quantum.is_none() && !queue.preemptable;
    let mut groups: Vec<(Vec<bool>, Vec<Queue>)> = Vec::new();
    for (rank, queue) in port.queues.iter_enumerated() {
        let openings: Vec<bool> = port.openings(rank).collect();
        let is_alike =
            |(own, queues): &&mut (_, Vec<Queue>)| *own == openings && is_plain(&queues[0]) && is_plain(queue);
        match groups.iter_mut().find(is_alike).filter(|_| openings.contains(&true)) {
            Some((_, queues)) => queues.push(queue.clone()),
            None => groups.push((openings, vec![queue.clone()])),
        }
    }
    port.queues.clear();
    for entry in &mut port.gates {
        entry.open.clear();
    }
    for (openings, mut queues) in groups {
        queues.sort_by(|left, right| left.name.cmp(&right.name));
        let name = format!("{:.150}", queues.iter().map(|queue| &queue.name[..]).collect::<Vec<_>>().join(" + "));
        let mut merged = Queue {
            priorities: queues.iter().flat_map(|queue| queue.priorities.clone()).collect(),
            max_packet: queues.iter().filter_map(|queue| queue.max_packet.clone()).min(),
            ..queues[0].clone()
        };
        merged.priorities.sort_unstable();
        if queues.len() > 1 {
            report.notes.push(format!("txtime-assist serves {name} in the order of arrival, so they are one queue."));
            merged.name = name;
        }
        let open = port.gates.iter_mut().zip(openings).filter(|(_, is_open)| *is_open);
        for (entry, _) in open {
            entry.open.push(merged.name.clone());
        }
        port.queues.push(merged);
    }
}
