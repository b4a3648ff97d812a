//! The `tc` commands that set up a port.

use dashu_int::IBig;

use super::{HINT, Hints};
use crate::Error;
use crate::bound::Bounds;
use crate::exact::{Exact, power_of_ten};
use crate::id::{PortId, QueueId};
use crate::import::ClassOrder;
use crate::network::Network;
use crate::quantity::{Data, Quantity, Rate};
use crate::scenario::{Field, Owner, Scenario};

const KILOBIT: u32 = 1000;

fn whole(value: Exact, what: &str, unit: &str) -> Result<IBig, Error> {
    if value.denominator().is_one() {
        Ok(value.floor())
    } else {
        Err(Error::new(format!("tc takes {what} only in whole {unit}")))
    }
}

fn kilobits(rate: &Rate) -> Exact {
    rate.exact() / Exact::from(KILOBIT)
}

/// Without an order, class 0 is the highest, or with gates the lowest.
pub(crate) fn tc_commands(
    scenario: &Scenario,
    index: PortId,
    device: Option<&str>,
    order: Option<ClassOrder>,
) -> Result<String, Error> {
    // Slopes are rounded up to whole kbit/s first, so that the credits suit what the device gets.
    let mut rounded = scenario.clone();
    let port = &scenario.ports[index];
    for (queue, slope) in port.queues.iter_enumerated().filter_map(|(queue, entry)| Some((queue, entry.idle_slope()?)))
    {
        let slope = Exact::from(kilobits(slope).ceil() * KILOBIT).min(port.rate.exact().clone());
        rounded.set(Owner::Queue(QueueId { port: index, rank: queue }).with(Field::IdleSlope), slope);
    }
    let (bounds, count) = (Bounds::of(&Network::of(&rounded)?), port.queues.len());
    let class_0_first = order.map_or(port.gates.is_empty(), |order| order == ClassOrder::Highest);
    // A queue's class, and also a class's queue.
    let flip = |number: usize| if class_0_first { number } else { count - 1 - number };
    let by_class = || (0..count).map(|class| &port.queues.raw[flip(class)]);
    // No name may break out of the command.
    let device = device
        .unwrap_or(&port.name)
        .replace(|letter: char| !letter.is_ascii_alphanumeric() && !"._-".contains(letter), "_");
    let is_mapped = port.queues.iter().any(|queue| !queue.priorities.is_empty());
    let queue_of = |priority: u8| match is_mapped {
        true => port.queues.iter().position(|queue| queue.priorities.contains(&priority)).unwrap_or(count - 1),
        false => (count - 1).checked_sub(priority.into()).unwrap_or(count - 1),
    };
    let map: Vec<String> = (0..16).map(|priority| flip(queue_of(priority)).to_string()).collect();
    let queues: Vec<String> = (0..count).map(|class| format!("1@{class}")).collect();
    let overhead = whole(port.overhead.over(&Data::bytes(1)), "the overhead", "bytes")?;
    let mut root = vec![format!(
        "tc qdisc replace dev {device} parent root handle 100:{} {} num_tc {count}",
        if overhead.is_zero() { String::new() } else { format!(" stab overhead {overhead}") },
        if port.gates.is_empty() { "mqprio" } else { "taprio" },
    )];
    root.extend([format!("map {}", map.join(" ")), format!("queues {}", queues.join(" "))]);
    for entry in &port.gates {
        let mask = by_class()
            .enumerate()
            .filter(|(_, queue)| entry.open.contains(&queue.name))
            .fold(0, |mask, (class, _)| mask | 1 << class);
        root.push(format!(
            "sched-entry S {mask:02x} {}",
            whole(entry.duration.exact() * power_of_ten(9), "gate entries", "nanoseconds")?
        ));
    }
    root.push(if port.gates.is_empty() {
        "hw 0".into()
    } else {
        let offset = whole(port.gate_offset.exact() * power_of_ten(9), "the gate offset", "nanoseconds")?;
        format!("base-time {offset} clockid CLOCK_TAI")
    });
    let hints = Hints {
        name: port.name.clone(),
        rate: Some(port.rate.clone()),
        latency: port.latency.clone(),
        gate_offset: port.gate_offset.clone(),
        class_0_is_highest: Some(class_0_first),
        classes: by_class().map(|queue| (queue.name.clone(), queue.freezes(), queue.regulator)).collect(),
    };
    let mut lines = vec![format!(
        "# For hardware that serves class 0 {}, on a link of {}.",
        if class_0_first { "first" } else { "last" },
        port.rate
    )];
    lines.extend(by_class().any(|queue| queue.freezes() || queue.regulator.is_some()).then(|| {
        "# tc has no setting for freeze or ATS, so bounds that rest on them may not hold on the device.".into()
    }));
    lines.push(root.join(" \\\n    "));
    for (class, id) in (0..count).map(|class| (class, QueueId { port: index, rank: flip(class).into() })) {
        let (Some(slope), limits) = (rounded.queue(id).idle_slope(), bounds.queue(id)) else { continue };
        let in_bytes = |limit: &Data| limit.over(&Data::bytes(1));
        let (idle, link) =
            (whole(kilobits(slope), "slopes", "kbit/s")?, whole(kilobits(&port.rate), "the link rate", "kbit/s")?);
        let remark = if limits.credit_ceiling.is_none() {
            "; its credit has no proven ceiling, so hicredit is left wide open"
        } else {
            ""
        };
        lines.push(format!("# {}{remark}", scenario.queue(id).name));
        let (high, low) = (
            limits.credit_ceiling.as_ref().map_or(i32::MAX.into(), |ceiling| in_bytes(ceiling).ceil()),
            limits.credit_floor.as_ref().map(|floor| in_bytes(floor).floor()).unwrap_or_default(),
        );
        lines.push(format!("tc qdisc replace dev {device} parent 100:{:x} cbs idleslope {idle} sendslope {} hicredit {high} locredit {low} offload 0", class + 1, &idle - link));
    }
    lines.push(format!("{HINT} {}", ron::to_string(&hints).map_err(|error| Error::new(error.to_string()))?));
    Ok(lines.join("\n") + "\n")
}
