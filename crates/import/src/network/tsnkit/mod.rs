//! tsnkit's streams and topology. Times are nanoseconds.

mod files;
mod schedule;

use csv::StringRecord;
use lastbit_engine::model::scenario::Flow;
use lastbit_engine::numbers::quantity::{Rate, Time};

use self::files::{ends, nodes};
pub(super) use self::schedule::Schedule;
use super::draft::{Draft, Latency, Stream, in_stream, periodic};
use super::sheet::{cell, number};
use super::topology::Topology;
use super::{File, Role};
use crate::Error;
use crate::cells::Row;

/// Each file, by the headings that only it has.
const HEADINGS: [(Role, &[&str]); 6] = [
    (Role::TsnkitTopology, &["link", "t_proc"]),
    (Role::Gates, &["link", "queue", "start", "end"]),
    (Role::Queues, &["stream", "frame", "link", "queue"]),
    (Role::Offsets, &["stream", "frame", "offset"]),
    (Role::Delays, &["stream", "frame", "delay"]),
    (Role::Routes, &["stream", "link"]),
];

/// With no bearing on delay. pandas writes its index under the first two.
const HARMLESS_HEADINGS: [&str; 6] = ["", "unnamed: 0", "name", "comment", "note", "description"];

/// The headings in one of its files that tsnkit does not write.
pub(super) fn unknown_columns(file: &File<'_>) -> Vec<String> {
    let known = match file.role {
        Role::TsnkitStreams => "stream id src dst size period deadline jitter",
        Role::TsnkitTopology => "link q_num rate t_proc t_prop",
        Role::Gates => "link queue start end cycle",
        Role::Queues => "stream frame link queue",
        Role::Offsets => "stream frame offset",
        Role::Routes => "stream link",
        _ => return Vec::new(),
    };
    let is_known = |heading: &str| {
        let mut names = known.split(' ').chain(HARMLESS_HEADINGS);
        names.any(|name| name.eq_ignore_ascii_case(heading))
    };
    let headings = files::sheet(file.text).map(|sheet| sheet.headings.cells).unwrap_or_default();
    let unknown = headings.iter().map(str::trim).filter(|heading| !is_known(heading));
    unknown.map(|heading| format!("the column \"{heading:.40}\"")).collect()
}

pub(super) fn role_of(sample: &[Row]) -> Option<Role> {
    let headings = &files::headings(sample)?.cells;
    let column = |name: &str| headings.iter().position(|heading| heading.trim().eq_ignore_ascii_case(name));
    let has = |names: &[&str]| names.iter().all(|name| column(name).is_some());
    if has(&["src", "dst", "size", "period"]) {
        // Any list of streams may have these headings, but only tsnkit's has its listeners in brackets.
        let is_bracketed =
            |row: &Row| column("dst").and_then(|at| row.cells.get(at)).is_some_and(|to| to.trim().starts_with('['));
        return sample.iter().any(is_bracketed).then_some(Role::TsnkitStreams);
    }
    let is_packets = has(&["time"]) || has(&["length"]) || has(&["size"]);
    HEADINGS.iter().find(|(_, names)| has(names) && !is_packets).map(|(role, _)| *role)
}

pub(super) fn topology(text: &str) -> Result<Topology, Error> {
    let sheet = files::sheet(text)?;
    let mut topology = Topology::default();
    let link = sheet.column("link")?;
    let rate = sheet.column("rate")?;
    let processing = sheet.column("t proc")?;
    let propagation = sheet.column("t prop")?;
    sheet.for_each_row(|cells, _| {
        let [from, to] = ends(cells, link)?;
        let rate: Rate = number(cells, rate, "rate", "Gbit/s")?;
        // Older versions of tsnkit counted nanoseconds a bit.
        let is_ambiguous = [10, 100, 1000].iter().any(|gigabits| rate == Rate::megabits_per_second(1000 * gigabits));
        let assumption =
            is_ambiguous.then(|| format!("the links run at {rate}, and their rate is not in nanoseconds a bit"));
        let delays: [Time; 2] =
            [number(cells, processing, "t_proc", "ns")?, number(cells, propagation, "t_prop", "ns")?];
        if delays.iter().any(|delay| *delay < Time::ZERO) {
            return Err(Error::new("t_proc and t_prop must not be negative"));
        }
        // An end station has one neighbour, so no shortest route can pass it.
        topology.add_node(from, true);
        topology.add_node(to, true);
        let latency = Latency::fixed(delays.into_iter().sum());
        let Some(added) = topology.add_link([from, to], Some(rate), latency)? else {
            return Err(Error::new(format!("the link ({from}, {to}) is listed twice")));
        };
        added.assumptions.extend(assumption);
        Ok(())
    })?;
    Ok(topology)
}

pub(super) fn streams(text: &str, topology: Topology, mut schedule: Schedule, draft: &mut Draft) -> Result<(), Error> {
    let sheet = files::sheet(text)?;
    let name = sheet.column("stream|id")?;
    let talker = sheet.column("src")?;
    let listeners = sheet.column("dst")?;
    let size = sheet.column("size")?;
    let period = sheet.column("period")?;
    let deadline = sheet.column("deadline")?;
    let mut stream = |name: &str, cells: &StringRecord, draft: &mut Draft| {
        let talker = cell(cells, talker, "src")?;
        let listeners = nodes(cell(cells, listeners, "dst")?);
        if listeners.is_empty() {
            return Err(Error::new("it has no listener"));
        }
        let contract = periodic(number(cells, period, "period", "ns")?);
        let flow = Flow::new(name, "FIFO", number(cells, size, "size", "B")?, contract);
        let flow = Flow { deadline: Some(number(cells, deadline, "deadline", "ns")?), ..flow };
        let routes = listeners.iter().map(|listener| schedule.route(name, [talker, listener], &topology));
        let stream = Stream::new(flow, 0, routes.collect::<Result<_, _>>()?);
        schedule.place(stream, &topology, draft)
    };
    sheet.for_each_row(|cells, _| {
        let name = cell(cells, name, "stream's name")?;
        let stream = stream(name, cells, draft).map_err(in_stream(name))?;
        draft.add(stream)
    })?;
    draft.links = topology.links;
    draft.note("The column jitter is the variation of delay that is allowed, and is left out.");
    schedule.finish(draft)
}
