//! A trace as CSV.

use std::io::{self, Write};

use csv::{ErrorKind, Writer};

use crate::numbers::exact::{Exact, Rounding};
use crate::numbers::quantity::{Data, Quantity, Time, decimal_text};
use crate::sim::Trace;
use crate::words::csv_name;

/// Exact if it ends within 18 decimals, or else rounded there.
fn decimal(value: &Exact) -> String {
    decimal_text(&Rounding::Nearest.to_places(value, 18)).unwrap_or_default()
}

fn bytes(size: &Data) -> String {
    decimal(&size.over(&Data::bytes(1)))
}

fn seconds(time: &Time) -> String {
    decimal(time.exact())
}

/// Keeps the kind of an I/O error, so that the caller can tell a closed pipe.
fn io_error(error: csv::Error) -> io::Error {
    match error.into_kind() {
        ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}

fn packets(writer: &mut Writer<impl Write>, trace: &Trace) -> csv::Result<()> {
    let network = &trace.network;
    writer.write_record(["flow", "port", "queue", "length (B)", "arrival (s)", "start (s)", "departure (s)"])?;
    for id in trace.in_order() {
        let packet = trace.packet(id);
        let flow = &network.flows[packet.identity.flow];
        writer.write_record([
            csv_name(&flow.name),
            csv_name(&network.ports[id.port].name),
            csv_name(&network.queue(flow.first_queue()).name),
            bytes(&packet.size),
            seconds(&packet.arrival),
            seconds(&packet.start),
            seconds(&packet.departure),
        ])?;
    }
    Ok(())
}

fn queues(writer: &mut Writer<impl Write>, trace: &Trace) -> csv::Result<()> {
    let network = &trace.network;
    writer.write_record(["port", "queue", "packets", "worst delay (s)", "credit min (B)", "credit max (B)"])?;
    for id in network.queue_ids() {
        let queue = trace.queue(id);
        let credit = queue.credit_range.as_ref();
        writer.write_record([
            csv_name(&network.ports[id.port].name),
            csv_name(&network.queue(id).name),
            queue.count.to_string(),
            queue.worst_delay.as_ref().map(seconds).unwrap_or_default(),
            credit.map(|(lowest, _)| bytes(lowest)).unwrap_or_default(),
            credit.map(|(_, highest)| bytes(highest)).unwrap_or_default(),
        ])?;
    }
    Ok(())
}

/// A row for each packet, or else for each queue.
pub fn trace(out: &mut impl Write, trace: &Trace, with_packets: bool) -> io::Result<()> {
    let mut writer = Writer::from_writer(out);
    let written = if with_packets { packets(&mut writer, trace) } else { queues(&mut writer, trace) };
    written.map_err(io_error)?;
    writer.flush()
}
