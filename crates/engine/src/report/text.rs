//! Results as tables for a terminal.

use std::io::{self, Write};

use crate::bound::{Bound, Bounds, HopShare};
use crate::model::id::{FlowId, PortId, QueueId};
use crate::numbers::exact::Rounding;
use crate::numbers::quantity::{Data, Digits, Time};
use crate::sim::Trace;
use crate::study::claim::{Claim, Verdict};
use crate::study::sensitivity::{Effect, Outcome, Sensitivity};
use crate::words;

fn range(low: &Data, high: &Data) -> String {
    format!("{} to {}", low.rounded_down(), high.rounded_up())
}

fn or_dash(text: Option<String>) -> String {
    text.unwrap_or_else(|| "–".into())
}

/// Rows in aligned columns.
fn columns(out: &mut impl Write, indent: &str, rows: &[Vec<String>]) -> io::Result<()> {
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max().unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    for row in rows {
        let line: String = row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}  ")).collect();
        writeln!(out, "{indent}{}", line.trim_end())?;
    }
    Ok(())
}

fn header(names: &[&str]) -> Vec<Vec<String>> {
    vec![names.iter().map(|name| (*name).to_owned()).collect()]
}

/// What is open. Nothing if nothing is.
fn assumptions(out: &mut impl Write, bounds: &Bounds) -> io::Result<()> {
    if bounds.conditions.all.is_empty() {
        return Ok(());
    }
    writeln!(out, "\nThe bounds that rest on these are no guarantees. They hold if:")?;
    for &open in &bounds.conditions.all {
        writeln!(out, "  - {}", words::condition(&bounds.network, open))?;
    }
    Ok(())
}

/// A network's size and its deadlines, and the misses, worst first.
fn summary(out: &mut impl Write, bounds: &Bounds) -> io::Result<()> {
    let network = &bounds.network;
    let digits = Digits::usual();
    let ports = words::counted(network.ports.len(), "port");
    let flows = words::counted(network.flows.len(), "flow");
    writeln!(out, "{ports} and {flows}. {}.\n", words::network_summary(bounds))?;
    let mut rows = header(&["May miss", "Class", "Bound", "Deadline", "Slack", "Costliest hop"]);
    for id in bounds.by_slack().into_iter().take_while(|&flow| bounds.may_miss(flow)) {
        let flow = &network.flows[id];
        let own = &bounds.flows[id];
        let hop = |hop: &HopShare| format!("{}, {}", network.ports[hop.queue.port].name, hop.total().rounded_up());
        rows.push(vec![
            flow.name.clone(),
            network.queue(flow.first_queue()).name.clone(),
            or_dash(own.delay().map(|delay| delay.rounded_up())),
            or_dash(flow.deadline.as_ref().map(Time::to_string)),
            or_dash(bounds.slack(id).map(|slack| words::slack(&slack, &digits))),
            own.hops.as_ref().map_or_else(
                |missing| words::no_bound(bounds, missing, &digits),
                |_| or_dash(own.costliest().map(hop)),
            ),
        ]);
    }
    if rows.len() > 1 {
        columns(out, "", &rows)?;
        writeln!(out)?;
    }
    Ok(())
}

fn queue_bounds(out: &mut impl Write, bounds: &Bounds, id: QueueId) -> io::Result<()> {
    let digits = Digits::usual();
    let queue = bounds.queue(id);
    let mut facts = vec![match &queue.guarantee {
        Ok(bound) => format!("delay at most {}", bound.gap.delay.rounded_up()),
        Err(missing) => words::no_bound(bounds, missing, &digits),
    }];
    if let Some(backlog) = queue.backlog() {
        facts.push(format!("backlog at most {}", backlog.value.rounded_up()));
    }
    if let (Some(floor), Some(ceiling)) = (&queue.credit_floor, &queue.credit_ceiling) {
        facts.push(format!("credit from {}", range(floor, ceiling)));
    }
    if queue.guarantee.is_ok() && !bounds.conditions.on([id]).is_empty() {
        facts.push("if the assumptions hold".to_owned());
    }
    writeln!(out, "Queue {}: {}", bounds.network.queue_label(id), facts.join("; "))?;
    if let Some(server) = &queue.server {
        let rate = server.service.rate.rounded_down();
        let latency = server.service.latency.rounded_up();
        writeln!(out, "  R = {rate}, T = {latency} ({})", server.service.setting.source())?;
        let row = |bound: &Bound| {
            vec![
                bound.method.id().into(),
                bound.status.id().into(),
                bound.gap.delay.rounded_up(),
                server.worked_formula(bound, &digits),
            ]
        };
        columns(out, "  ", &queue.methods().iter().map(row).collect::<Vec<_>>())?;
    }
    writeln!(out)
}

fn flow_row(bounds: &Bounds, id: FlowId) -> Vec<String> {
    let digits = Digits::usual();
    let network = &bounds.network;
    let flow = &network.flows[id];
    let own = &bounds.flows[id];
    let mut remarks = Vec::new();
    if flow.placeholder {
        remarks.push("a placeholder".to_owned());
    }
    if own.destinations.len() > 1 {
        let to = |(port, delay): &(PortId, Option<Time>)| {
            format!("to {} {}", network.ports[*port].name, or_dash(delay.as_ref().map(Time::rounded_up)))
        };
        remarks.push(own.destinations.iter().map(to).collect::<Vec<_>>().join(", "));
    }
    remarks.extend(words::deadline(bounds, id, &digits));
    if let Err(missing) = &own.hops {
        remarks.push(words::no_bound(bounds, missing, &digits));
    }
    vec![flow.name.clone(), or_dash(own.delay().map(|delay| delay.rounded_up())), remarks.join("; ")]
}

/// It ends with the assumptions that are open.
pub fn bounds(out: &mut impl Write, bounds: &Bounds) -> io::Result<()> {
    let network = &bounds.network;
    let is_one_port = network.ports.len() == 1;
    if !is_one_port {
        summary(out, bounds)?;
    }
    for id in network.queue_ids().filter(|&id| is_one_port || !network.queue(id).visits.is_empty()) {
        queue_bounds(out, bounds, id)?;
    }
    let mut rows = header(&["Flow", "End to end", "Remark"]);
    rows.extend(network.flows.keys().map(|id| flow_row(bounds, id)));
    columns(out, "", &rows)?;
    assumptions(out, bounds)
}

fn name_width<'a>(names: impl Iterator<Item = &'a String>) -> usize {
    names.map(|name| name.chars().count()).fold(4, usize::max)
}

/// The columns have set widths, so that the packets can stream.
fn packets(out: &mut impl Write, trace: &Trace) -> io::Result<()> {
    let network = &trace.network;
    let flow_width = name_width(network.flows.iter().map(|flow| &flow.name));
    let port_width = name_width(network.ports.iter().map(|port| &port.name));
    let width = if trace.end < Time::microseconds(1_000_000) { 16 } else { 20 };
    let mut line = |flow: &str, port: &str, numbers: [String; 5]| {
        let numbers = numbers.map(|number| format!("{number:>width$}")).concat();
        writeln!(out, "{flow:flow_width$}  {port:port_width$}{numbers}")
    };
    line("Flow", "Port", ["Length", "Arrival", "Start", "Departure", "Delay"].map(String::from))?;
    for id in trace.in_order() {
        let packet = trace.packet(id);
        let [arrival, start, departure] = [&packet.arrival, &packet.start, &packet.departure]
            .map(|time| Digits::usual().moment(time, Rounding::Nearest));
        let delay = &packet.departure - &packet.arrival;
        let numbers = [packet.size.to_string(), arrival, start, departure, delay.to_string()];
        line(&network.flows[packet.identity.flow].name, &network.ports[id.port].name, numbers)?;
    }
    writeln!(out)
}

pub fn trace(out: &mut impl Write, trace: &Trace) -> io::Result<()> {
    let network = &trace.network;
    if trace.in_order().next().is_some() {
        packets(out, trace)?;
    }
    let mut rows = header(&["Queue", "Packets", "Worst delay", "Credit"]);
    for id in network.queue_ids() {
        let queue = trace.queue(id);
        let credit = queue.credit_range.as_ref().map(|(lowest, highest)| range(lowest, highest));
        rows.push(vec![
            network.queue_label(id),
            queue.count.to_string(),
            or_dash(queue.worst_delay.as_ref().map(Time::to_string)),
            or_dash(credit),
        ]);
    }
    columns(out, "", &rows)?;
    if network.ports.len() > 1 {
        let mut rows = header(&["Flow", "Worst delay, end to end"]);
        rows.extend(
            network
                .flows
                .iter()
                .zip(&trace.flows)
                .map(|(flow, trace)| vec![flow.name.clone(), or_dash(trace.worst_delay.as_ref().map(Time::to_string))]),
        );
        writeln!(out)?;
        columns(out, "", &rows)?;
    }
    Ok(())
}

/// It ends with the assumptions that are open.
pub fn claims(out: &mut impl Write, bounds: &Bounds, checked: &[(Claim, Verdict)]) -> io::Result<()> {
    let network = &bounds.network;
    for group in checked.chunk_by(|(left, _), (right, _)| (left.port, left.queue) == (right.port, right.queue)) {
        match group[0].0 {
            Claim { port, queue: Some(queue), .. } => {
                writeln!(out, "Queue {}", network.queue_label(QueueId { port, rank: queue }))?
            }
            Claim { port, .. } => writeln!(out, "Port {}", network.ports[port].name)?,
        }
        let row = |(claim, verdict): &(Claim, Verdict)| {
            vec![
                claim.id.to_string(),
                words::claim(claim, &Digits::usual()),
                words::verdict(network, verdict, &Digits::usual()),
            ]
        };
        columns(out, "  ", &group.iter().map(row).collect::<Vec<_>>())?;
    }
    for (id, flow) in network.flows.iter_enumerated() {
        if let Some(deadline) = words::deadline(bounds, id, &Digits::usual()) {
            writeln!(out, "Flow {}: {deadline}", flow.name)?;
        }
    }
    assumptions(out, bounds)
}

/// The parameters that do nothing share the last line.
pub fn sensitivity(out: &mut impl Write, sensitivity: &Sensitivity) -> io::Result<()> {
    let digits = Digits::usual();
    let Sensitivity { analysis, aim, bound, .. } = sensitivity;
    let scenario = &analysis.scenario;
    let subject = aim.label(scenario);
    match bound {
        Some(bound) => writeln!(out, "The bound of {subject} is {}.", bound.rounded_up())?,
        None => {
            let reason =
                aim.missing(&analysis.bounds).map(|missing| words::no_bound(&analysis.bounds, missing, &digits));
            writeln!(out, "There is no bound of {subject}: {}.", reason.unwrap_or_default())?;
        }
    }
    for assumption in words::assumptions(&analysis.bounds) {
        writeln!(out, "Open assumption: {assumption}")?;
    }
    let cell = |outcome: &Outcome| {
        let change = words::outcome(sensitivity, outcome, &digits);
        let after = outcome.bound().filter(|_| bound.is_some());
        after.map(|after| format!("{} ({change})", after.rounded_up())).unwrap_or(change)
    };
    let row = |Effect { parameter, up, down }: &Effect| {
        let value = scenario.value(*parameter).map(|value| parameter.field.dimension().in_full(&value));
        vec![scenario.parameter_name(*parameter), or_dash(value), cell(up), cell(down)]
    };
    let (effective, idle) = sensitivity.effects.split_at(sensitivity.effective);
    let mut rows = vec![["parameter", "value", "a tenth more", "a tenth less"].map(String::from).into()];
    rows.extend(effective.iter().map(row));
    if !effective.is_empty() {
        columns(out, "  ", &rows)?;
    }
    writeln!(
        out,
        "A tenth more or less changes nothing for {} of {}.",
        idle.len(),
        words::counted(sensitivity.effects.len(), "parameter")
    )
}
