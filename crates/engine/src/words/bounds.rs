//! Sentences on guarantees, and on why there are none.

use crate::bound::{Bounds, NoBound, Reason, Unknown};
use crate::model::id::QueueId;
use crate::numbers::quantity::Digits;
use crate::sim::Trace;
use crate::study::reserve::Reservation;
use crate::study::worst_case::{Aim, share_of};

pub fn no_bound(bounds: &Bounds, missing: &NoBound, digits: &Digits) -> String {
    let port = &bounds.network.ports[missing.queue.port];
    let queue = bounds.network.queue(missing.queue);
    let name = &queue.name;
    match &missing.reason {
        Reason::Own(why) => format!("{name} has no bound, as {}", unknown(bounds, missing.queue, *why)),
        Reason::Higher(rank, why) => {
            let higher = &port.queues[*rank].name;
            let why = unknown(bounds, missing.queue, *why);
            format!("{name} is below {higher}, whose traffic has no limit: {why}")
        }
        Reason::Overloaded { offered, guaranteed } => {
            let is_clamped = queue.credit_limits.is_some() && !bounds.queue(missing.queue).keeps_within_limits;
            let remark = if is_clamped { " within its credit limits" } else { "" };
            format!("{name} offers {} but is guaranteed only {}{remark}", digits.up(offered), digits.down(guaranteed))
        }
        Reason::Starved { taken } => {
            let taken = digits.up(taken);
            format!("the queues above {name} may take {taken}, which leaves it nothing of the link's {}", port.rate)
        }
        Reason::StarvedInWindows { guard } => format!(
            "higher queues and the {} that may be lost before each closing can leave {name} nothing of its windows",
            digits.up(guard)
        ),
        Reason::StarvedByCuts => {
            format!("higher queues, gates, holds and the 24 B that each cut adds can leave {name} nothing of the link")
        }
        Reason::Frozen(rank) => {
            format!(
                "{} freezes the credit of {name}, and no limit was found on how long it sends",
                port.queues[*rank].name
            )
        }
        Reason::NoCredit => format!("the upper limit of the credit of {name} is negative, so it may never send"),
        Reason::MixedRegulator => format!(
            "there is no proof for this mixture: the regulator of {} shares its group with flows that were last shaped at different ports",
            bounds.network.queue_label(missing.queue)
        ),
        Reason::BrokenPath(before) => {
            format!("{} does not lead to {}, so the path is broken", bounds.network.ports[before.port].name, port.name)
        }
        Reason::Refused(refusal) => format!("{name} has no bound, as {refusal}"),
    }
}

fn unknown(bounds: &Bounds, queue: QueueId, why: Unknown) -> String {
    let network = &bounds.network;
    match why {
        Unknown::NoFlows if network.queue(queue).gate.as_ref().is_some_and(|gate| gate.windows.is_empty()) => {
            "its gate never opens, so it can have no flows".into()
        }
        Unknown::NoFlows => "it has no flows".into(),
        Unknown::Pending => "that is still being worked out".into(),
        Unknown::BestEffort(flow) => format!("the flow \"{}\" is best effort", network.flows[flow].name),
        Unknown::Upstream(flow, before) => {
            format!("the flow \"{}\" has no bound at {}", network.flows[flow].name, network.ports[before.port].name)
        }
        Unknown::Cycle(_) => {
            let labels: Vec<String> =
                bounds.cycle_behind(queue).into_iter().map(|id| network.queue_label(id)).collect();
            format!(
                "bursts feed each other round a cycle and no limit was found for them, {}; less load or ATS helps",
                labels.join(" → ")
            )
        }
    }
}

/// A queue's guarantee, or why there is none.
pub fn headline(bounds: &Bounds, id: QueueId, digits: &Digits) -> String {
    let label = bounds.network.queue_label(id);
    let kind = match bounds.network.queue(id).idle_slope {
        _ if ["class", "queue"].iter().any(|kind| label.to_lowercase().starts_with(kind)) => "",
        Some(_) => "Class ",
        None => "Queue ",
    };
    match &bounds.queue(id).guarantee {
        Ok(bound) => {
            let proviso = if bounds.conditions.on([id]).is_empty() { "" } else { ", if the assumptions hold" };
            format!("{kind}{label} waits at most {}{proviso}", digits.up(&bound.gap.delay))
        }
        Err(missing) => no_bound(bounds, missing, digits),
    }
}

/// How near a run of the same network came to the bound of a queue or a flow.
pub fn slowest(bounds: &Bounds, aim: Aim, trace: &Trace, digits: &Digits) -> Option<String> {
    let worst = aim.delay(trace)?;
    let bound = aim.bound(bounds);
    let took = match aim.flow {
        Some(flow) => {
            format!("The slowest packet of {} takes {} end to end", bounds.network.flows[flow].name, digits.near(worst))
        }
        None => format!("The slowest packet takes {}", digits.near(worst)),
    };
    let Some(bound) = bound else { return Some(format!("{took}.")) };
    let share = share_of(worst, &bound);
    let mut unsafe_bounds = bounds.queue(aim.queue).counterexamples(None);
    Some(if !trace.keeps_contracts() {
        format!("{took}, but this traffic breaks its contracts.")
    } else if aim.flow.is_some() {
        format!("{took}: {share} of its bound of {}.", digits.up(&bound))
    } else if let Some(exceeded) = unsafe_bounds.find(|bound| *worst > bound.gap.delay) {
        format!(
            "{took}: {share} of the bound, and above {}.",
            exceeded.method.name_at(bounds.queue(aim.queue).takes_turns())
        )
    } else if *worst < bound && digits.near(worst) == digits.near(&bound) {
        format!("The slowest packet takes just under {}.", digits.up(&bound))
    } else {
        format!("{took}: {share} of the bound.")
    })
}

/// What was found, how many ports it changed, and whose deadline it cost.
pub fn reservation(Reservation { class, slope, scenario, ports, lost, is_conditional }: &Reservation) -> String {
    let reach = if *ports > 1 { format!(", at each of its {ports} ports") } else { String::new() };
    let lost: Vec<&str> = lost.iter().map(|&flow| &scenario.flows[flow].name[..]).collect();
    let cost = if lost.is_empty() { String::new() } else { format!(" ⚠ No longer guaranteed: {}.", lost.join(", ")) };
    let proviso = if *is_conditional { ", if the assumptions hold" } else { "" };
    format!("The least idleSlope for the deadlines of {class} is {slope:?}{reach}{proviso}.{cost}")
}
