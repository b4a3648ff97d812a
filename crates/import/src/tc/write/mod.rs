//! The `tc` commands that set up a port.

mod classes;
mod deployment;
mod numbers;

use std::collections::HashSet;

use lastbit_engine::model::id::{PortId, QueueId, Rank};
use lastbit_engine::model::scenario::{Assumption, Port, Scenario};
use lastbit_engine::numbers::quantity::{Data, Rate};

use self::classes::Classes;
use self::deployment::Deployment;
use self::numbers::{in_bytes, in_kilobits, small};
use super::assumptions::beyond_tc;
use super::ethtool::FRAGMENTS;
use super::hints::Hints;
use super::limits::USUAL_QUEUE_LENGTH;
use crate::recording::CAPTURE_OVERHEAD;
use crate::{ClassOrder, Error};

/// Between the lines of one command.
const CONTINUED: &str = " \\\n    ";
/// Opens each comment on what the bounds rest on and the commands do not see to.
const PROVISO: &str = "# Warning: ";

/// The clauses of the open assumptions that are about a port, or about flows that pass it.
fn open_assumptions(scenario: &Scenario, port: PortId) -> Vec<String> {
    let queues = scenario.ports[port].queues.keys();
    let passing = queues.flat_map(|rank| scenario.flows_in(QueueId { port, rank }));
    let passing: HashSet<&String> = passing.map(|flow| &scenario.flows[flow].name).collect();
    let bears = |Assumption { ports, flows, .. }: &&Assumption| {
        let is_about_all = (ports.is_empty() && flows.is_empty())
            || ports.iter().any(|name| scenario.ports.iter().all(|port| port.name != *name))
            || flows.iter().any(|name| scenario.flows.iter().all(|flow| flow.name != *name));
        is_about_all || ports.contains(&scenario.ports[port].name) || flows.iter().any(|name| passing.contains(name))
    };
    scenario.assumptions.iter().filter(bears).map(|assumption| assumption.that.clone()).collect()
}

/// What a reader must know before running the commands.
fn remarks(classes: &Classes<'_>, open: &[String]) -> Vec<String> {
    let port = classes.port;
    let side = if classes.class_0_first { "first" } else { "last" };
    let has_shaper = port.queues.iter().any(|queue| queue.shaper.is_some());
    let has_gates = !port.gates.is_empty();
    let is_software = !classes.is_offloaded();
    let counts_lengths =
        port.queues.iter().any(|queue| queue.quantum.is_some()) || (is_software && (has_shaper || has_gates));
    let remarks = [
        (classes.is_ets, format!("For a link of {}.", port.rate)),
        (!classes.is_ets, format!("For hardware that serves class 0 {side}, on a link of {}.", port.rate)),
        (classes.is_ets, "ets runs in software, so packets may wait again in the driver's ring.".into()),
        (classes.preempts(), "Preemption needs hardware offload.".into()),
        (
            has_gates && has_shaper,
            "cbs under gates needs offload: in software it earns credit behind a closed gate.".into(),
        ),
        (
            is_software && has_gates,
            "taprio runs in software, so the gates are as punctual as its timer. Offload is flags 0x2.".into(),
        ),
        (
            is_software && has_shaper,
            "cbs runs in software, where it earns no credit above 0 while it waits. Offload is offload 1.".into(),
        ),
        (
            counts_lengths && port.overhead != Data::bytes(CAPTURE_OVERHEAD),
            format!(
                "The stab is the port's overhead. On Ethernet, Linux's lengths lack {CAPTURE_OVERHEAD} B, as they have no checksum."
            ),
        ),
        (
            port.gates.iter().any(|entry| entry.hold),
            "H begins a hold and R ends it. Only newer builds of tc, and some drivers, take those two.".into(),
        ),
    ];
    let remarks = remarks.into_iter().filter(|(applies, _)| *applies).map(|(_, remark)| format!("# {remark}"));
    let mut provisos = beyond_tc(port);
    provisos.retain(|clause| !open.contains(clause));
    let provisos = provisos.iter().chain(open).map(|clause| clause.replace(char::is_control, " "));
    remarks.chain(provisos.map(|clause| format!("{PROVISO}the bounds hold only if {clause}."))).collect()
}

/// The comments among the commands that a user must not miss.
pub fn tc_warnings(commands: &str) -> impl Iterator<Item = &str> {
    commands.lines().filter_map(|line| line.strip_prefix(PROVISO))
}

fn hints(classes: &Classes<'_>, assumptions: Vec<String>) -> Hints {
    let port = classes.port;
    let queues = classes.ranks.iter().flatten().map(|&rank| &port.queues[rank]);
    let has_unsaid_limits = classes.max_sdu().is_none() && queues.clone().any(|queue| queue.max_packet.is_some());
    Hints {
        name: port.name.clone(),
        rate: Some(port.rate.clone()),
        latency: port.latency.clone(),
        min_latency: port.min_latency.clone(),
        min_fragment: port.min_fragment.clone(),
        hold_advance: port.hold_advance.clone(),
        gate_offset: port.gate_offset.clone(),
        class_0_is_highest: Some(classes.class_0_first),
        max_packets: queues.clone().filter(|_| has_unsaid_limits).map(|queue| queue.max_packet.clone()).collect(),
        classes: queues.map(|queue| (queue.name.clone(), queue.freezes(), queue.regulator)).collect(),
        assumptions,
    }
}

/// The comment and the `cbs` qdisc for a shaped queue.
fn cbs(deployment: &Deployment, id: QueueId, slope: &Rate, is_offloaded: bool) -> Result<[String; 2], Error> {
    let link = small(in_kilobits(&deployment.scenario.ports[id.port].rate), "the link rate", "kbit/s")?;
    let idle = small(in_kilobits(slope), "slopes", "kbit/s")?;
    let (low, high) = deployment.credit_limits(id, slope)?;
    let remark = if high.is_none() { "; its credit has no proven ceiling, so hicredit is left wide open" } else { "" };
    let high = high.unwrap_or(i32::MAX);
    let offload = u8::from(is_offloaded);
    Ok([
        format!("{}{remark}", deployment.scenario.queue(id).name),
        format!("cbs idleslope {idle} sendslope {} hicredit {high} locredit {low} offload {offload}", idle - link),
    ])
}

/// The comment and the qdisc below a class. `None` where the one that Linux puts there will do.
fn child(
    deployment: &Deployment,
    port: PortId,
    classes: &Classes<'_>,
    ranks: &[Rank],
) -> Result<Option<[String; 2]>, Error> {
    let id = QueueId { port, rank: ranks[0] };
    let queue = deployment.scenario.queue(id);
    let names = ranks.iter().map(|&rank| &classes.port.queues[rank].name[..]).collect::<Vec<_>>().join(", ");
    Ok(match queue.idle_slope() {
        _ if classes.is_ets => None,
        Some(slope) => Some(cbs(deployment, id, slope, classes.is_offloaded())?),
        None if queue.quantum.is_some() => Some([names, classes.ets(ranks)?.join(CONTINUED)]),
        // mqprio takes the system's default, which is mostly fq_codel.
        None if classes.port.gates.is_empty() => Some([names, "pfifo".into()]),
        None => None,
    })
}

fn merge_layer(port: &Port, device: &str) -> Result<String, Error> {
    let stated = port.min_fragment.as_ref().map(|size| small(in_bytes(size), "the least fragment", "bytes"));
    let size = stated.transpose()?.map_or(FRAGMENTS[0], i64::from);
    Ok(format!("ethtool --set-mm {device} pmac-enabled on tx-enabled on tx-min-frag-size {size}"))
}

pub fn tc_commands(
    scenario: &Scenario,
    index: PortId,
    device: Option<&str>,
    order: Option<ClassOrder>,
) -> Result<String, Error> {
    let port = &scenario.ports[index];
    let classes = Classes::of(port, order)?;
    let root = classes.root()?.join(CONTINUED);
    let deployment = Deployment::of(scenario, index)?;
    // No name may break out of the command.
    let device = device
        .unwrap_or(&port.name)
        .replace(|letter: char| !letter.is_ascii_alphanumeric() && !"._-".contains(letter), "_");
    let overhead = small(in_bytes(&port.overhead), "the overhead", "bytes")?;
    let stab = if overhead == 0 { String::new() } else { format!(" stab overhead {overhead}") };
    let open = open_assumptions(scenario, index);
    let mut lines = remarks(&classes, &open);
    let length = small(deployment.most_packets(index), "the length of a queue", "packets")?;
    if i64::from(length) > USUAL_QUEUE_LENGTH {
        lines.push(format!("ip link set dev {device} txqueuelen {length}"));
    }
    if classes.preempts() {
        lines.push(merge_layer(port, &device)?);
    }
    // Linux changes no mqprio, and only some of a taprio.
    lines.push(format!("tc qdisc del dev {device} root 2>/dev/null || true"));
    let root = format!("tc qdisc replace dev {device} parent root handle 100:{stab} {root}");
    lines.push(root.clone());
    let without_children = lines.len();
    for (ranks, class) in classes.ranks.iter().zip(1..) {
        let Some([comment, qdisc]) = child(&deployment, index, &classes, ranks)? else { continue };
        // The stab of mqprio never reaches a child, and Linux takes none on a child of taprio.
        let stab = if port.gates.is_empty() && qdisc != "pfifo" { &stab } else { "" };
        lines.push(format!("# Queue {comment}"));
        lines.push(format!("tc qdisc replace dev {device} parent 100:{class:x}{stab} {qdisc}"));
    }
    if lines.len() > without_children && !port.gates.is_empty() && !classes.is_offloaded() {
        lines.push("# A new child stops taprio's timer, and this starts it again.".into());
        lines.push(root);
    }
    lines.push(hints(&classes, open).comment()?);
    Ok(lines.join("\n") + "\n")
}
