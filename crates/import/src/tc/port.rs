//! A device's qdiscs as a port.

use lastbit_engine::model::scenario::{Port, Shaper};
use lastbit_engine::numbers::quantity::{Data, Rate};

use super::assumptions::{assumptions, beyond_tc, order_matters};
use super::bands::has_bands;
use super::classes::{Class, bytes, classes, kilobits, likely_order};
use super::devices::Device;
use super::ethtool::FRAGMENTS;
use super::gates::{gate_list, merge_classes, nanoseconds, offset};
use super::hints::Hints;
use super::qdisc::Mode;
use crate::recording::CAPTURE_OVERHEAD;
use crate::{ClassOrder, Error, ImportQuestion, Options, Report};

/// A port, and what only the text knew of it.
pub(super) struct Setup {
    pub port: Port,
    /// The clauses of its open assumptions.
    pub open: Vec<String>,
    /// The part of its overhead that the text's own figures do not count.
    pub uncounted: Data,
    /// Whether it has gates, and the text does not say when their list starts.
    pub lacks_base_time: bool,
}

fn link_rate(device: &Device, stated: Option<&Rate>, hinted: Option<Rate>, report: &mut Report) -> Result<Rate, Error> {
    let implied =
        device.qdiscs.iter().filter_map(|qdisc| Some((qdisc, kilobits(qdisc.cbs.idle_slope? - qdisc.cbs.send_slope?))));
    let implied: Vec<_> = implied.collect();
    let speed = device.link.speed.clone().filter(|_| stated.is_none()).transpose()?;
    let given = stated.cloned().or(speed.map(|megabits| kilobits(megabits).times(1000)));
    let rate = given.clone().or(implied.first().map(|first| first.1.clone())).or(hinted);
    let rate = rate.ok_or_else(|| Error::new("the text does not give the link rate").asking(ImportQuestion::Rate))?;
    if let Some((shaper, other)) = implied.iter().find(|(_, other)| *other != rate && stated.is_none()) {
        let conflict = shaper.refusal(format!("idleslope − sendslope gives a link rate of {other}, not {rate}"));
        return Err(conflict.asking(ImportQuestion::Rate));
    }
    let sentence = match given.is_none() && !implied.is_empty() {
        true => format!("The link rate is idleslope − sendslope: {rate}."),
        false => format!("The link rate is {rate}."),
    };
    report.assume(ImportQuestion::Rate, &rate, sentence);
    Ok(rate)
}

fn order_is_the_hardwares(device: &Device, classes: &[Class]) -> bool {
    classes.len() > 1 && !device.root().is_some_and(has_bands)
}

/// The numbers of the classes, highest first. `stated` is whether class 0 is.
fn order(device: &Device, classes: &[Class], stated: Option<bool>, report: &mut Report) -> Vec<usize> {
    let rising: Vec<usize> = (0..classes.len()).collect();
    if !order_is_the_hardwares(device, classes) {
        return rising;
    }
    let falling: Vec<usize> = rising.iter().rev().copied().collect();
    let order =
        stated.map_or_else(|| likely_order(classes), |is_first| if is_first { &rising } else { &falling }.clone());
    let (value, reading) = match &order {
        _ if order == rising => ("highest", "class 0 as the highest priority"),
        _ if order == falling => ("lowest", "class 0 as the lowest priority"),
        _ => ("by queue", "hardware queue 0 as the highest priority, as best effort has the last"),
    };
    let verb = if stated.is_some() { "Took" } else { "Assumed" };
    report.assume(ImportQuestion::ClassOrder, value, format!("{verb} {reading}. That depends on the hardware."));
    order
}

/// Gives the queues their names, and what else only the hints know.
fn complete(classes: &mut [Class], hints: &Hints) {
    let mut hinted = hints.classes.iter().cloned();
    let mut limits = hints.max_packets.iter().cloned();
    for (number, class) in classes.iter_mut().enumerate() {
        let has_bands = class.queues.len() > 1;
        for (band, queue) in class.queues.iter_mut().enumerate() {
            let usual = if has_bands { format!("class {number} band {band}") } else { format!("class {number}") };
            let (name, freezes, regulator) = hinted.next().unwrap_or((usual, false, None));
            queue.name = name;
            queue.regulator = regulator;
            queue.max_packet = limits.next().flatten().or(queue.max_packet.take());
            if let Some(Shaper::Cbs { freeze, .. }) = &mut queue.shaper {
                *freeze = freezes;
            }
        }
    }
}

/// Without a `stab`, the wire still has Ethernet's overhead. Written commands have none only if their port had none.
fn overhead(device: &Device, is_written: bool, options: &Options, report: &mut Report) -> [Data; 2] {
    let largest = device.qdiscs.iter().filter_map(|qdisc| qdisc.overhead).max().map(bytes);
    let stated = options.overhead.clone().or(largest).or(is_written.then_some(Data::ZERO));
    let uncounted = if stated.is_some() { Data::ZERO } else { Data::bytes(CAPTURE_OVERHEAD) };
    let sentence = match &stated {
        Some(overhead) => format!("The port adds {overhead} of overhead to each packet."),
        None => format!("There is no stab, so the port adds Ethernet's {uncounted} of checksum, preamble and gap."),
    };
    let overhead = stated.unwrap_or(uncounted.clone());
    report.assume(ImportQuestion::Overhead, &overhead, sentence);
    [overhead, uncounted]
}

/// `fp` only says which classes may be cut. Whether they are, and how finely, is up to `ethtool`.
fn merge_layer(device: &Device, port: &mut Port, report: &mut Report) {
    if !port.queues.iter().any(|queue| queue.preemptable) {
        return;
    }
    if device.link.preempts() == Some(false) {
        for queue in &mut port.queues {
            queue.preemptable = false;
        }
        for entry in &mut port.gates {
            entry.hold = false;
        }
        report.notes.push("ethtool has preemption off, so nothing is cut.".into());
    } else if let Some(size) = device.link.fragment {
        let standard = FRAGMENTS.into_iter().find(|standard| *standard >= size);
        // The least is also what a port has that states none.
        let is_stated = |size: &i64| *size != FRAGMENTS[0] || port.min_fragment.is_some();
        port.min_fragment = standard.filter(is_stated).map(bytes);
    }
}

/// `hints` are those of the comment that follows the device's commands.
pub(super) fn setup(
    device: &Device,
    hints: Option<&Hints>,
    options: &Options,
    report: &mut Report,
) -> Result<Setup, Error> {
    let mut classes = classes(device, report)?;
    let [overhead, uncounted] = overhead(device, hints.is_some(), options, report);
    let mut hints = hints.cloned().unwrap_or_else(|| Hints { name: device.name.clone(), ..Hints::default() });
    if hints.classes.len() != classes.iter().map(|class| class.queues.len()).sum::<usize>() {
        hints.classes.clear();
        hints.max_packets.clear();
    }
    complete(&mut classes, &hints);
    let rate = link_rate(device, options.rate.as_ref(), hints.rate, report)?;
    let stated = options.class_0.map(|order| order == ClassOrder::Highest).or(hints.class_0_is_highest);
    let queues = order(device, &classes, stated, report).into_iter().flat_map(|number| classes[number].queues.clone());
    let mut port = Port {
        overhead,
        latency: hints.latency,
        min_latency: hints.min_latency,
        min_fragment: hints.min_fragment,
        hold_advance: hints.hold_advance,
        gate_offset: hints.gate_offset,
        ..Port::new(hints.name, rate, queues.collect())
    };
    let taprio = device.root().filter(|root| root.kind == "taprio");
    if let Some(root) = taprio {
        port.gates = gate_list(root, &classes, report)?;
        port.gate_offset = offset(root, &port.cycle(), port.gate_offset.clone(), report);
        if let Some(delay) = root.txtime_delay.filter(|delay| *delay > 0) {
            port.latency = nanoseconds(delay);
            report.notes.push(format!("The txtime-delay of {} is the port's latency.", port.latency));
        }
    }
    merge_layer(device, &mut port, report);
    let mut open = hints.assumptions;
    if taprio.is_some_and(|root| root.mode() == Mode::TxtimeAssist) {
        merge_classes(&mut port, report);
    } else if stated.is_none() && order_is_the_hardwares(device, &classes) && order_matters(&port) {
        let names: Vec<&str> = port.queues.iter().map(|queue| &queue.name[..]).collect();
        open.push(format!("the device serves {} by strict priority, in that order", names.join(", ")));
    }
    open.extend(beyond_tc(&port));
    open.extend(assumptions(device, &classes, &port));
    let lacks_base_time = taprio.is_some_and(|root| root.schedule.base_time.is_none());
    Ok(Setup { port, open, uncounted, lacks_base_time })
}
