//! Results as JSON, CSV and tables for a terminal.

use std::io::{self, Write};

use serde_json::{Value, json};

use crate::bound::{Bounds, HopShare, NoBound};
use crate::model::id::{PortId, QueueId};
use crate::numbers::exact::{Exact, Rounding, to_float};
use crate::numbers::quantity::{Data, Digits, Quantity, Time, decimal_text};
use crate::sim::{Fragment, PacketId, Trace};
use crate::study::claim::{Claim, Verdict};
use crate::words;

/// A float without the noise in its last digits.
pub fn short_float(value: f64) -> String {
    let rounded: f64 = format!("{value:.13e}").parse().unwrap_or(value);
    (rounded + 0.0).to_string()
}

/// A name for a CSV cell, which no spreadsheet will run as a formula.
pub fn csv_name(name: &str) -> String {
    if name.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{name}") } else { name.to_owned() }
}

/// `{"exact": "43/100000", "value": 0.00043}`.
pub fn exact_json(value: &Exact) -> Value {
    json!({"exact": value.to_string(), "value": to_float(value)})
}

/// In base units, or `null`.
fn quantity<Q: Quantity>(value: Option<&Q>) -> Value {
    value.map_or(Value::Null, |value| exact_json(value.exact()))
}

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
    rows.iter().try_for_each(|row| {
        let line: String = row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}  ")).collect();
        writeln!(out, "{indent}{}", line.trim_end())
    })
}

fn header(names: &[&str]) -> Vec<Vec<String>> {
    vec![names.iter().map(|name| (*name).to_owned()).collect()]
}

pub fn bounds_json(bounds: &Bounds) -> Value {
    let network = &bounds.network;
    let reason = |missing: &NoBound| words::no_bound(bounds, missing, &Digits::usual());
    let cause = |missing: &NoBound| missing.reason.cause().id();
    let queue = |id: QueueId| {
        let queue = bounds.queue(id);
        let service = queue.server.as_ref().map(|server| &server.service);
        let methods = queue.methods().iter().map(|bound| {
            json!({"id": bound.method.id(), "status": bound.status.id(), "delay": quantity(Some(&bound.gap.delay)), "envelope": !bound.gap.exact})
        });
        json!({
            "port": network.ports[id.port].name,
            "queue": network.queue(id).name,
            "delay": quantity(queue.delay()),
            "backlog": quantity(queue.backlog().map(|backlog| backlog.value).as_ref()),
            "credit_max": quantity(queue.credit_ceiling.as_ref()),
            "credit_min": quantity(queue.credit_floor.as_ref()),
            "rate": quantity(service.map(|service| &service.rate)),
            "latency": quantity(service.map(|service| &service.latency)),
            "reason": queue.guarantee.as_ref().err().map(reason),
            "cause": queue.guarantee.as_ref().err().map(cause),
            "methods": methods.collect::<Vec<_>>(),
        })
    };
    let destination = |(port, delay): &(PortId, Option<Time>)| json!({"port": network.ports[*port].name, "delay": quantity(delay.as_ref())});
    let flows = network.flows.iter_enumerated().map(|(id, flow)| {
        let own = &bounds.flows[id];
        let hops = own.hops.iter().flatten().map(|hop| {
            let port = &network.ports[hop.queue.port].name;
            let delay = quantity(Some(&hop.queueing));
            json!({"port": port, "delay": delay, "latency": quantity(Some(&hop.latency))})
        });
        json!({
            "flow": flow.name,
            "delay": quantity(own.delay().as_ref()),
            "reason": own.hops.as_ref().err().map(reason),
            "cause": own.hops.as_ref().err().map(cause),
            "deadline": quantity(flow.deadline.as_ref()),
            "guaranteed": bounds.meets_deadline(id),
            "verdict": bounds.verdict(id).map(|verdict| verdict.id()),
            "hops": hops.collect::<Vec<_>>(),
            "destinations": own.destinations.iter().map(destination).collect::<Vec<_>>(),
        })
    });
    json!({
        "queues": network.queue_ids().map(queue).collect::<Vec<_>>(),
        "flows": flows.collect::<Vec<_>>(),
        "assumptions": words::assumptions(bounds),
    })
}

/// What is open, and how to settle it. Nothing if nothing is.
fn assumptions_text(out: &mut impl Write, bounds: &Bounds) -> io::Result<()> {
    if bounds.conditions.all.is_empty() {
        return Ok(());
    }
    writeln!(out, "\nThe bounds that rest on these are no guarantees. They hold if:")?;
    for &open in &bounds.conditions.all {
        writeln!(out, "  - {}", words::condition(&bounds.network, open))?;
    }
    if !bounds.network.assumptions.is_empty() {
        writeln!(out, "Take an assumption that is true out of the file, or confirm them all with --confirm.")?;
    }
    Ok(())
}

/// A network's size and its deadlines, and the misses, worst first.
fn summary_text(out: &mut impl Write, bounds: &Bounds) -> io::Result<()> {
    let network = &bounds.network;
    let digits = Digits::usual();
    let [ports, flows] =
        [(network.ports.len(), "port"), (network.flows.len(), "flow")].map(|(count, noun)| words::counted(count, noun));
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

pub fn bounds_text(out: &mut impl Write, bounds: &Bounds) -> io::Result<()> {
    let network = &bounds.network;
    let is_one_port = bounds.network.ports.len() == 1;
    if !is_one_port {
        summary_text(out, bounds)?;
    }
    for id in network.queue_ids().filter(|&id| is_one_port || !network.queue(id).visits.is_empty()) {
        let queue = bounds.queue(id);
        let label = network.queue_label(id);
        let mut facts = vec![queue.guarantee.as_ref().map_or_else(
            |missing| words::no_bound(bounds, missing, &Digits::usual()),
            |bound| format!("delay at most {}", bound.gap.delay.rounded_up()),
        )];
        let is_conditional = queue.guarantee.is_ok() && !bounds.conditions.on([id]).is_empty();
        facts.extend(queue.backlog().map(|backlog| format!("backlog at most {}", backlog.value.rounded_up())));
        facts.extend(
            queue
                .credit_floor
                .as_ref()
                .zip(queue.credit_ceiling.as_ref())
                .map(|(floor, ceiling)| format!("credit from {}", range(floor, ceiling))),
        );
        facts.extend(is_conditional.then(|| "if the assumptions hold".to_owned()));
        writeln!(out, "Queue {label}: {}", facts.join("; "))?;
        if let Some(server) = &queue.server {
            writeln!(
                out,
                "  R = {}, T = {} ({})",
                server.service.rate.rounded_down(),
                server.service.latency.rounded_up(),
                server.service.setting.source()
            )?;
            let row = |bound: &crate::bound::Bound| {
                vec![
                    bound.method.id().into(),
                    bound.status.id().into(),
                    bound.gap.delay.rounded_up(),
                    server.worked_formula(bound, &Digits::usual()),
                ]
            };
            columns(out, "  ", &queue.methods().iter().map(row).collect::<Vec<_>>())?;
        }
        writeln!(out)?;
    }
    let mut rows = header(&["Flow", "End to end", "Remark"]);
    for (id, flow) in network.flows.iter_enumerated() {
        let reason =
            bounds.flows[id].hops.as_ref().err().map(|missing| words::no_bound(bounds, missing, &Digits::usual()));
        let placeholder = flow.placeholder.then(|| "a placeholder".to_owned());
        let to = |(port, delay): &(PortId, Option<Time>)| {
            format!("to {} {}", network.ports[*port].name, or_dash(delay.as_ref().map(Time::rounded_up)))
        };
        let destinations = &bounds.flows[id].destinations;
        let each = (destinations.len() > 1).then(|| destinations.iter().map(to).collect::<Vec<_>>().join(", "));
        let remarks: Vec<String> =
            [placeholder, each, words::deadline(bounds, id, &Digits::usual()), reason].into_iter().flatten().collect();
        rows.push(vec![
            flow.name.clone(),
            or_dash(bounds.flows[id].delay().map(|delay| delay.rounded_up())),
            remarks.join("; "),
        ]);
    }
    columns(out, "", &rows)?;
    assumptions_text(out, bounds)
}

/// Streams the packets, of which there may be millions.
pub fn trace_json(out: &mut impl Write, trace: &Trace, with_packets: bool) -> io::Result<()> {
    let network = &trace.network;
    let queues = network.queue_ids().map(|id| {
        let queue = trace.queue(id);
        json!({
            "port": network.ports[id.port].name,
            "queue": network.queue(id).name,
            "packets": queue.count,
            "worst_delay": quantity(queue.worst_delay.as_ref()),
            "credit_max": quantity(queue.credit_range.as_ref().map(|range| &range.1)),
            "credit_min": quantity(queue.credit_range.as_ref().map(|range| &range.0)),
        })
    });
    let flows = network.flows.iter().zip(&trace.flows).map(|(flow, trace)| {
        json!({"flow": flow.name, "worst_delay": quantity(trace.worst_delay.as_ref()), "breach": trace.breach.as_ref().map(|breach| words::breach(network, breach, &Digits::usual()))})
    });
    write!(out, "{{\"queues\":{},\n\"flows\":{}", queues.collect::<Value>(), flows.collect::<Value>())?;
    if with_packets {
        write!(out, ",\n\"packets\":[")?;
        for (index, id) in trace.in_order().enumerate() {
            let packet = trace.packet(id);
            let mut entry = json!({
                "flow": network.flows[packet.identity.flow].name,
                "port": network.ports[id.port].name,
                "length": quantity(Some(&packet.size)),
                "arrival": quantity(Some(&packet.arrival)),
                "start": quantity(Some(&packet.start)),
                "departure": quantity(Some(&packet.departure)),
            });
            if network.ports[id.port].queues.iter().any(|queue| queue.is_regulated) {
                entry["reached"] = quantity(Some(&packet.reached));
            }
            if !packet.cutters.is_empty() {
                let edges = |Fragment { start, end }: &Fragment<Time>| json!({"start": quantity(Some(start)), "end": quantity(Some(end))});
                entry["fragments"] = packet.fragments.iter().map(edges).collect();
            }
            write!(out, "{}\n{entry}", if index == 0 { "" } else { "," })?;
        }
        write!(out, "]")?;
    }
    writeln!(out, "}}")
}

/// Exact if it ends within 18 decimals, or else rounded there.
fn decimal(value: &Exact) -> String {
    decimal_text(&Rounding::Nearest.to_places(value, 18)).unwrap_or_default()
}

fn bytes(size: &Data) -> String {
    decimal(&size.over(&Data::bytes(1)))
}

pub fn trace_csv(out: &mut impl Write, trace: &Trace, with_packets: bool) -> io::Result<()> {
    let network = &trace.network;
    let seconds = |time: &Time| decimal(time.exact());
    let mut writer = csv::Writer::from_writer(out);
    let mut row = |cells: &[String]| {
        writer.write_record(cells).map_err(|error| match error.into_kind() {
            csv::ErrorKind::Io(error) => error,
            other => io::Error::other(format!("{other:?}")),
        })
    };
    if with_packets {
        row(&["flow", "port", "queue", "length (B)", "arrival (s)", "start (s)", "departure (s)"].map(String::from))?;
        for id in trace.in_order() {
            let packet = trace.packet(id);
            let port = csv_name(&network.ports[id.port].name);
            let flow = &network.flows[packet.identity.flow];
            row(&[
                csv_name(&flow.name),
                port,
                csv_name(&network.queue(flow.first_queue()).name),
                bytes(&packet.size),
                seconds(&packet.arrival),
                seconds(&packet.start),
                seconds(&packet.departure),
            ])?;
        }
    } else {
        row(&["port", "queue", "packets", "worst delay (s)", "credit min (B)", "credit max (B)"].map(String::from))?;
        for id in network.queue_ids() {
            let queue = trace.queue(id);
            let names = [&network.ports[id.port].name, &network.queue(id).name].map(|name| csv_name(name));
            let credit = queue
                .credit_range
                .as_ref()
                .map(|(lowest, highest)| [bytes(lowest), bytes(highest)])
                .unwrap_or_default();
            row(&[
                names,
                [queue.count.to_string(), queue.worst_delay.as_ref().map(seconds).unwrap_or_default()],
                credit,
            ]
            .concat())?;
        }
    }
    writer.flush()
}

pub fn trace_text(out: &mut impl Write, trace: &Trace) -> io::Result<()> {
    let network = &trace.network;
    let name_width =
        |names: &mut dyn Iterator<Item = &String>| names.map(|name| name.chars().count()).fold(4, usize::max);
    let flow_width = name_width(&mut network.flows.iter().map(|flow| &flow.name));
    let port_width = name_width(&mut network.ports.iter().map(|port| &port.name));
    let width = if trace.end < Time::microseconds(1_000_000) { 16 } else { 20 };
    let mut line = |flow: &str, port: &str, numbers: [String; 5]| {
        writeln!(
            out,
            "{flow:flow_width$}  {port:port_width$}{}",
            numbers.map(|number| format!("{number:>width$}")).concat()
        )
    };
    let describe = |id: PacketId| {
        let packet = trace.packet(id);
        let [arrival, start, departure] = [&packet.arrival, &packet.start, &packet.departure]
            .map(|time| Digits::usual().moment(time, Rounding::Nearest));
        let delay = (&packet.departure - &packet.arrival).to_string();
        (packet.identity.flow, [packet.size.to_string(), arrival, start, departure, delay])
    };
    if trace.in_order().next().is_some() {
        line("Flow", "Port", ["Length", "Arrival", "Start", "Departure", "Delay"].map(String::from))?;
        trace.in_order().map(|id| (id.port, describe(id))).try_for_each(|(port, (flow, numbers))| {
            line(&network.flows[flow].name, &network.ports[port].name, numbers)
        })?;
        writeln!(out)?;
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

pub fn claims_json(bounds: &Bounds, checked: &[(Claim, Verdict)]) -> Value {
    let network = &bounds.network;
    let claims = checked.iter().map(|(claim, verdict)| {
        let port = &network.ports[claim.port];
        json!({
            "id": claim.id.to_string(),
            "port": port.name,
            "queue": claim.queue.map(|queue| &port.queues[queue].name),
            "holds": verdict.holds(),
            "time": quantity(verdict.violation.as_ref().map(|violation| &violation.time)),
        })
    });
    let deadlines = network.flows.iter_enumerated().filter_map(|(id, flow)| {
        Some(json!({
            "flow": flow.name,
            "deadline": quantity(flow.deadline.as_ref()),
            "delay": quantity(bounds.flows[id].delay().as_ref()),
            "guaranteed": bounds.meets_deadline(id)?,
            "verdict": bounds.verdict(id)?.id(),
        }))
    });
    json!({
        "claims": claims.collect::<Vec<_>>(),
        "deadlines": deadlines.collect::<Vec<_>>(),
        "assumptions": words::assumptions(bounds),
    })
}

pub fn claims_text(out: &mut impl Write, bounds: &Bounds, checked: &[(Claim, Verdict)]) -> io::Result<()> {
    let network = &bounds.network;
    for group in checked.chunk_by(|(left, _), (right, _)| (left.port, left.queue) == (right.port, right.queue)) {
        match group[0].0 {
            Claim { port, queue: Some(queue), .. } => {
                writeln!(out, "Queue {}", network.queue_label(QueueId { port, rank: queue }))?
            }
            Claim { port, .. } => writeln!(out, "Port {}", network.ports[port].name)?,
        }
        columns(
            out,
            "  ",
            &group
                .iter()
                .map(|(claim, verdict)| {
                    vec![
                        claim.id.to_string(),
                        words::claim(claim, &Digits::usual()),
                        words::verdict(network, verdict, &Digits::usual()),
                    ]
                })
                .collect::<Vec<_>>(),
        )?;
    }
    let mut verdicts = network
        .flows
        .iter_enumerated()
        .filter_map(|(id, flow)| Some((flow, words::deadline(bounds, id, &Digits::usual())?)));
    verdicts.try_for_each(|(flow, words)| writeln!(out, "Flow {}: {words}", flow.name))?;
    assumptions_text(out, bounds)
}
