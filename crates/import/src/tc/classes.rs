//! A device's traffic classes: their queues, their priorities and their order.

use lastbit_engine::model::scenario::{Queue, Shaper};
use lastbit_engine::numbers::exact::Exact;
use lastbit_engine::numbers::quantity::{Data, Quantity, Rate};

use super::bands::{PRIORITIES, bands, has_bands, priority_map};
use super::devices::Device;
use super::qdisc::{Parent, Qdisc};
use crate::{Error, Report};

/// The bytes of Ethernet's header, which `max-sdu` does not count.
pub(super) const HEADER: i64 = 14;

pub(super) struct Class {
    /// Highest first, and without names. There are several if a `prio` or an `ets` is below it.
    pub queues: Vec<Queue>,
    /// Its first hardware queue, and their count.
    pub range: (i64, i64),
}

pub(super) fn kilobits(count: i64) -> Rate {
    Rate::new(Exact::from(count) * Exact::from(1000))
}

pub(super) fn bytes(count: i64) -> Data {
    Data::bytes(1).times(count)
}

/// A queue for each class or band. They share out the priorities of `whole`.
fn queues_of(qdisc: &Qdisc, whole: &Queue, report: &mut Report) -> Result<Vec<Queue>, Error> {
    let bands = bands(qdisc)?;
    let map = priority_map(qdisc, bands.len());
    let clamped = bands.iter().flatten().zip(&qdisc.quanta).filter(|(taken, stated)| taken != stated);
    report.notes.extend(clamped.map(|(taken, stated)| format!("ets takes a quantum of {stated} B as {taken} B.")));
    let queue = |(band, quantum): (usize, &Option<i64>)| {
        let mut queue = Queue { quantum: quantum.map(bytes), ..whole.clone() };
        queue.priorities.retain(|priority| map.as_ref().is_some_and(|map| map[usize::from(*priority)] == band));
        queue.preemptable |= qdisc.preemptable.get(band) == Some(&true);
        let limit = qdisc.max_sdu.get(band).filter(|payload| **payload > 0);
        queue.max_packet = limit.map(|payload| bytes(payload + HEADER)).or(queue.max_packet);
        queue
    };
    Ok(bands.iter().enumerate().map(queue).collect())
}

/// Puts a `cbs`, a `prio` or an `ets` on a queue.
fn with_child(queue: &Queue, child: &Qdisc, report: &mut Report) -> Result<Vec<Queue>, Error> {
    if queue.quantum.is_some() {
        return Err(child.refusal(format!("{} cannot be below a band that shares", child.kind)));
    }
    if has_bands(child) {
        return queues_of(child, queue, report);
    }
    let cbs = &child.cbs;
    let slope =
        cbs.idle_slope.filter(|slope| *slope > 0).ok_or_else(|| child.refusal("cbs needs an idleslope above 0"))?;
    for (key, value) in [("hicredit", cbs.high_credit), ("locredit", cbs.low_credit)] {
        let missing = || child.refusal(format!("cbs has no {key}, which tc takes as 0")).to_string();
        report.warnings.extend(value.is_none().then(missing));
    }
    Ok(vec![Queue {
        shaper: Some(Shaper::Cbs { idle_slope: kilobits(slope), freeze: false }),
        credit_limits: Some((bytes(cbs.low_credit.unwrap_or(0)), bytes(cbs.high_credit.unwrap_or(0)))),
        ..queue.clone()
    }])
}

/// The modelled qdiscs below the root, each with the hardware queue or the band that it is on, in that order.
fn children(device: &Device) -> Result<Vec<(i64, &Qdisc)>, Error> {
    let mut children = Vec::new();
    for qdisc in device.qdiscs.iter().filter(|qdisc| qdisc.is_modelled() && qdisc.parent != Some(Parent::Root)) {
        let chain: Vec<&Qdisc> = device.ancestry(qdisc).collect();
        let below_root: Vec<&&Qdisc> = chain.iter().filter(|link| link.parent != Some(Parent::Root)).collect();
        let is_lost = below_root.len() == chain.len() && device.root().is_some_and(Qdisc::is_modelled);
        let queue = match below_root.last().map(|top| &top.parent) {
            Some(Some(Parent::Class(_, minor))) if *minor > 0 && !is_lost => i64::from(*minor) - 1,
            _ => {
                return Err(qdisc.refusal(format!(
                    "the parent of {} is not a queue of the root qdisc, such as HANDLE:1",
                    qdisc.kind
                )));
            }
        };
        if ["mqprio", "taprio"].contains(&&qdisc.kind[..]) {
            return Err(qdisc.refusal(format!("{} must be the root qdisc", qdisc.kind)));
        }
        let is_no_parent =
            |above: &&&Qdisc| above.is_modelled() && (above.parent != Some(Parent::Root) || above.kind == "cbs");
        if let Some(above) = chain[1..].iter().find(is_no_parent) {
            return Err(
                qdisc.refusal(format!("{} below {} is more levels than a port here has", qdisc.kind, above.kind))
            );
        }
        children.push((queue, &**qdisc));
    }
    children.sort_by_key(|(queue, _)| *queue);
    Ok(children)
}

/// Without a root that has classes, each child is one, above one that is unshaped.
fn without_root(device: &Device, report: &mut Report) -> Result<Vec<Class>, Error> {
    let plain = Queue::unshaped("");
    let children = children(device)?;
    let own = device.root().filter(|root| root.kind == "cbs");
    let mut all = Vec::new();
    for child in own.into_iter().chain(children.iter().map(|(_, child)| *child)) {
        all.push(with_child(&plain, child, report)?);
    }
    if own.is_none() {
        all.push(vec![plain]);
    }
    Ok(all.into_iter().zip(0..).map(|(queues, first)| Class { queues, range: (first, 1) }).collect())
}

/// From class 0 on.
pub(super) fn classes(device: &Device, report: &mut Report) -> Result<Vec<Class>, Error> {
    if let Some(second) = device.qdiscs.iter().filter(|qdisc| qdisc.kind == "ets").nth(1) {
        return Err(second.refusal("this is a second ets, and a port here has one round robin"));
    }
    let Some(root) = device.root().filter(|root| root.is_modelled() && root.kind != "cbs") else {
        return without_root(device, report);
    };
    let whole = Queue { priorities: (0..PRIORITIES as u8).collect(), ..Queue::unshaped("") };
    let class = |(queue, number): (Queue, i64)| {
        let range = root.queues.get(number as usize).copied().unwrap_or((number, root.queues.is_empty().into()));
        Class { queues: vec![queue], range }
    };
    let mut classes: Vec<Class> = queues_of(root, &whole, report)?.into_iter().zip(0..).map(class).collect();
    let mut with_children = Vec::new();
    for (queue, child) in children(device)? {
        let number = classes.iter().position(|class| class.has(queue));
        let number =
            number.ok_or_else(|| child.refusal(format!("hardware queue {queue} belongs to no traffic class")))?;
        if with_children.contains(&number) {
            return Err(child.refusal(format!(
                "class {number} has several queues with a qdisc each, and a class here has one queue"
            )));
        }
        with_children.push(number);
        classes[number].queues = with_child(&classes[number].queues[0], child, report)?;
    }
    Ok(classes)
}

impl Class {
    pub fn has(&self, queue: i64) -> bool {
        (self.range.0..self.range.0 + self.range.1).contains(&queue)
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        self.range.1 > 0 && other.range.1 > 0 && (self.has(other.range.0) || other.has(self.range.0))
    }

    fn is_shaped(&self) -> bool {
        self.queues[0].shaper.is_some()
    }
}

/// The numbers of the classes, highest first, where neither the qdisc nor the user says. Best effort, the unshaped
/// class of priority 0, is not put on top, and reserved classes are. With neither to go by, 802.1Q's order stands.
pub(super) fn likely_order(classes: &[Class]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..classes.len()).collect();
    let is_best_effort =
        |class: &Class| !class.is_shaped() && class.queues.iter().any(|queue| queue.priorities.contains(&0));
    let has_last_queue =
        |own: usize| order.iter().all(|&other| other == own || classes[other].range.0 < classes[own].range.0);
    let shaped = classes.iter().position(Class::is_shaped).zip(classes.iter().rev().position(Class::is_shaped));
    match classes.iter().position(is_best_effort) {
        Some(number) if has_last_queue(number) => order.sort_by_key(|&number| classes[number].range.0),
        Some(0) => order.reverse(),
        Some(number) if number + 1 == classes.len() => {}
        _ if shaped.is_some_and(|(from_start, from_end)| from_start <= from_end) => {}
        _ => order.reverse(),
    }
    order
}
