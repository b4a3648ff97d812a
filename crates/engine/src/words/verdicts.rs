//! Sentences on deadlines, and on what their verdicts rest on.

use std::collections::BTreeSet;

use super::network::counted;
use crate::bound::{Bounds, Condition, Verdict};
use crate::model::id::FlowId;
use crate::model::network::Network;
use crate::numbers::quantity::{Digits, Time};

/// A clause that completes "holds if …".
pub fn condition(network: &Network, condition: Condition) -> String {
    let name = |flow: FlowId| &network.flows[flow].name;
    match condition {
        Condition::Assumed(index) => network.assumptions[index].that.clone(),
        Condition::Placeholder(flow) => format!("the real traffic keeps within the placeholder \"{}\"", name(flow)),
        Condition::BrokenContract(flow) => {
            format!("the real traffic of \"{}\" keeps the contract that its listed packets break", name(flow))
        }
        Condition::BrokenPath(flow) => format!("mending the broken path of \"{}\" delays no other flow", name(flow)),
    }
}

/// Every open condition, as a sentence.
pub fn assumptions(bounds: &Bounds) -> Vec<String> {
    bounds
        .conditions
        .all
        .iter()
        .map(|&open| format!("It is assumed that {}.", condition(&bounds.network, open)))
        .collect()
}

/// "if the links run at 1 Gbit/s". `None` without conditions.
fn proviso(network: &Network, conditions: &BTreeSet<Condition>) -> Option<String> {
    let more = if conditions.len() > 1 { ", among other assumptions" } else { "" };
    Some(format!("if {}{more}", condition(network, *conditions.first()?)))
}

/// A mark and a few words, which go before the deadline.
pub fn verdict_in_short(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Guaranteed => "✓ meets",
        Verdict::Conditional => "? if confirmed, meets",
        Verdict::MayMiss => "✗ may miss",
    }
}

/// A flow's verdict. `None` if it has no deadline.
pub fn deadline(bounds: &Bounds, flow: FlowId, digits: &Digits) -> Option<String> {
    let deadline = bounds.network.flows[flow].deadline.as_ref()?;
    let Some(delay) = bounds.flows[flow].delay().map(|delay| digits.up(&delay)) else {
        let cause = if bounds.network.flows[flow].gap.is_some() { "its path is broken" } else { "there is no bound" };
        return Some(format!("deadline of {deadline} not guaranteed: {cause}"));
    };
    Some(match bounds.verdict(flow)? {
        Verdict::Guaranteed => format!("deadline of {deadline} guaranteed: at most {delay}"),
        Verdict::Conditional => {
            let proviso = proviso(&bounds.network, &bounds.conditions_of(flow))?;
            format!("deadline of {deadline} holds {proviso}: then at most {delay}")
        }
        Verdict::MayMiss => format!("deadline of {deadline} not guaranteed: the bound is {delay}"),
    })
}

/// A flow's bound against its deadline.
pub fn standing(bounds: &Bounds, flow: FlowId, digits: &Digits) -> String {
    let entry = &bounds.network.flows[flow];
    let (name, Some(bound)) = (&entry.name, bounds.flows[flow].delay()) else {
        return format!("{} has no bound", entry.name);
    };
    let takes = format!("{name} takes at most {}", digits.up(&bound));
    let proviso = proviso(&bounds.network, &bounds.conditions_of(flow));
    let proviso = proviso.map(|proviso| format!(". That holds {proviso}")).unwrap_or_default();
    match entry.deadline.as_ref().zip(bounds.slack(flow)) {
        None => takes + &proviso,
        Some((deadline, slack)) if slack >= Time::ZERO => format!("{takes}, within its {deadline} deadline{proviso}"),
        Some((deadline, slack)) => format!("{name} may miss its deadline of {deadline} by {}", digits.up(&-slack)),
    }
}

/// How many deadlines are guaranteed, or if there are none, how many flows have a bound.
pub fn network_summary(bounds: &Bounds) -> String {
    let flows = || bounds.network.flows.keys();
    let verdicts: Vec<Verdict> = flows().filter_map(|flow| bounds.verdict(flow)).collect();
    let count = |kind: Verdict| verdicts.iter().filter(|verdict| **verdict == kind).count();
    let met = count(Verdict::Guaranteed);
    let open = count(Verdict::Conditional);
    let verb = |count: usize, [one, several]: [&'static str; 2]| if count == 1 { one } else { several };
    let hold = verb(open, ["holds", "hold"]);
    match verdicts.len() {
        _ if bounds.is_pending() => "Working out the bounds".into(),
        0 => {
            let bounded = flows().filter(|&flow| bounds.flows[flow].hops.is_ok()).count();
            format!("{bounded} of {} {} a bound", counted(flows().count(), "flow"), verb(bounded, ["has", "have"]))
        }
        1 if met == 1 => "The one deadline is guaranteed".into(),
        1 if open == 1 => "The one deadline holds if the assumptions do".into(),
        1 => "The one deadline is not guaranteed".into(),
        all if met == all => format!("All {all} deadlines are guaranteed"),
        all if open == all => format!("All {all} deadlines hold if the assumptions do"),
        all if met == 0 && open > 0 => format!("{open} of {all} deadlines {hold} if the assumptions do"),
        all if open > 0 => format!("{met} of {all} deadlines guaranteed; {open} more if the assumptions hold"),
        all => format!("{met} of {all} deadlines {} guaranteed", verb(met, ["is", "are"])),
    }
}
