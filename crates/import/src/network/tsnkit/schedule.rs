//! A tsnkit scheduler's answer: routes, queues, offsets and gate lists.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use csv::StringRecord;
use lastbit_engine::model::scenario::{Contract, GateEntry};
use lastbit_engine::numbers::exact::Exact;
use lastbit_engine::numbers::quantity::Time;

use super::files::{self, ends};
use crate::Error;
use crate::network::draft::{Draft, LinkId, Stream};
use crate::network::sheet::{cell, number};
use crate::network::topology::Topology;
use crate::network::{File, Role};

/// What one file says of each stream. `None` if the file is not given.
type ByStream<T> = Option<BTreeMap<String, Vec<T>>>;

/// The rows of one link's gate list.
struct Windows {
    cycle: Time,
    /// At each time, the queues that gain (1) or lose (−1) an open window.
    changes: BTreeMap<Time, Vec<(u8, i32)>>,
}

pub(crate) struct Schedule {
    routes: ByStream<[String; 2]>,
    queues: ByStream<u8>,
    offsets: ByStream<Time>,
    gates: Option<HashMap<LinkId, Windows>>,
    has_results: bool,
}

fn queue_name(queue: u8) -> String {
    format!("queue {queue}")
}

fn queue_in(cells: &StringRecord, column: usize) -> Result<u8, Error> {
    let text = cell(cells, column, "queue")?;
    crate::cells::priority(text).ok_or_else(|| Error::new(format!("\"{text:.40}\" is not a queue's number")))
}

fn by_stream<T>(
    file: Option<&File<'_>>,
    heading: &'static str,
    value: impl Fn(&StringRecord, usize) -> Result<T, Error>,
) -> Result<ByStream<T>, Error> {
    let read = |text: &str| {
        let sheet = files::sheet(text)?;
        let mut values = BTreeMap::<String, Vec<T>>::new();
        let stream = sheet.column("stream")?;
        let column = sheet.column(heading)?;
        sheet.for_each_row(|cells, _| {
            values.entry(cell(cells, stream, "stream")?.to_owned()).or_default().push(value(cells, column)?);
            Ok(())
        })?;
        Ok(values)
    };
    file.map(|file| read(file.text).map_err(|error| file.locate(error))).transpose()
}

/// Takes a stream's rows out of a file, so that those of unknown streams stay behind.
fn take<T>(file: &mut ByStream<T>, name: &str, what: &str) -> Result<Option<Vec<T>>, Error> {
    let missing = || Error::new(format!("the {what} file has no row for it"));
    file.as_mut().map(|rows| rows.remove(name).ok_or_else(missing)).transpose()
}

fn gates(text: &str, topology: &Topology) -> Result<HashMap<LinkId, Windows>, Error> {
    let sheet = files::sheet(text)?;
    let mut gates = HashMap::new();
    let link = sheet.column("link")?;
    let queue = sheet.column("queue")?;
    let start = sheet.column("start")?;
    let end = sheet.column("end")?;
    let cycle = sheet.column("cycle")?;
    sheet.for_each_row(|cells, _| {
        let time = |column, what| number::<Time>(cells, column, what, "ns");
        let start = time(start, "start")?;
        let end = time(end, "end")?;
        let cycle = time(cycle, "cycle")?;
        let length = &end - &start;
        if cycle <= Time::ZERO || start < Time::ZERO || length < Time::ZERO || length > cycle {
            return Err(Error::new(format!("{start} to {end} is no window in a cycle of {cycle}")));
        }
        let fresh = || Windows { cycle: cycle.clone(), changes: BTreeMap::new() };
        let windows = gates.entry(topology.link(ends(cells, link)?)?).or_insert_with(fresh);
        if windows.cycle != cycle {
            return Err(Error::new(format!(
                "the cycle is {cycle}, but the link's earlier rows have {}",
                windows.cycle
            )));
        }
        windows.open(queue_in(cells, queue)?, within(&start, &cycle), length);
        Ok(())
    })?;
    Ok(gates)
}

/// The time since the last whole multiple of `period`.
fn within(time: &Time, period: &Time) -> Time {
    time - period.times(Exact::from(time.over(period).floor()))
}

impl Windows {
    /// A window that runs past the end of the cycle goes on at its start.
    fn open(&mut self, queue: u8, start: Time, length: Time) {
        let end = &start + length;
        let spans = [[Time::ZERO, (&end - &self.cycle).max(Time::ZERO)], [start, end.min(self.cycle.clone())]];
        for [opens, closes] in spans {
            self.changes.entry(opens).or_default().push((queue, 1));
            self.changes.entry(closes).or_default().push((queue, -1));
        }
    }

    fn entries(mut self) -> Vec<GateEntry> {
        self.changes.entry(self.cycle).or_default();
        let mut entries = Vec::<GateEntry>::new();
        let mut windows = BTreeMap::<u8, i32>::new();
        for ((time, changes), next) in self.changes.iter().zip(self.changes.keys().skip(1)) {
            for (queue, change) in changes {
                *windows.entry(*queue).or_default() += change;
            }
            let open = windows.iter().filter(|(_, count)| **count > 0).map(|(queue, _)| queue_name(*queue));
            let open: Vec<String> = open.collect();
            let duration: Time = next - time;
            match entries.last_mut() {
                Some(last) if last.open == open => last.duration = &last.duration + duration,
                _ => entries.push(GateEntry::new(open, duration)),
            }
        }
        entries
    }
}

impl Schedule {
    pub fn read(files: &[File<'_>], topology: &Topology) -> Result<Self, Error> {
        let file = |role: Role| files.iter().find(|file| file.role == role);
        let absent = [Role::Routes, Role::Queues, Role::Offsets].into_iter().find(|role| file(*role).is_none());
        if let Some((gates, absent)) = file(Role::Gates).zip(absent) {
            return gates.refuse(&format!("which means little without {} file", absent.name()));
        }
        let step = |cells: &StringRecord, column| {
            let ends = ends(cells, column)?;
            topology.link(ends).map(|_| ends.map(str::to_owned))
        };
        let gates = file(Role::Gates).map(|file| gates(file.text, topology).map_err(|error| file.locate(error)));
        Ok(Self {
            routes: by_stream(file(Role::Routes), "link", step)?,
            queues: by_stream(file(Role::Queues), "queue", queue_in)?,
            offsets: by_stream(file(Role::Offsets), "offset", |cells, column| number(cells, column, "offset", "ns"))?,
            gates: gates.transpose()?,
            has_results: file(Role::Delays).is_some(),
        })
    }

    /// The stream's own links from a talker to a listener, or without a ROUTE file the fewest.
    pub fn route(&self, name: &str, [talker, listener]: [&str; 2], topology: &Topology) -> Result<Vec<LinkId>, Error> {
        let Some(routes) = &self.routes else { return topology.route(talker, listener) };
        let steps = routes.get(name).ok_or_else(|| Error::new("the ROUTE file has no row for it"))?;
        let mut comes_from = HashMap::new();
        for [from, to] in steps {
            if comes_from.insert(&to[..], &from[..]).is_some_and(|other| other != from) {
                return Err(Error::new(format!("its links in the ROUTE file reach \"{to}\" in two ways")));
            }
        }
        let mut path = vec![listener];
        while let Some(&node) = path.last().filter(|node| **node != talker) {
            let broken =
                || Error::new(format!("its links in the ROUTE file do not lead from \"{talker}\" to \"{listener}\""));
            path.push(comes_from.remove(node).ok_or_else(broken)?);
        }
        path.reverse();
        topology.along(&path)
    }

    /// Gives a stream its queue and its phase.
    pub fn place(&mut self, mut stream: Stream, topology: &Topology, draft: &mut Draft) -> Result<Stream, Error> {
        let name = stream.flow.name.clone();
        let taken: BTreeSet<&LinkId> = stream.routes.iter().flatten().collect();
        for [from, to] in take(&mut self.routes, &name, "ROUTE")?.into_iter().flatten() {
            if !taken.contains(&topology.link([&from, &to])?) {
                return Err(Error::new(format!("its link ({from}, {to}) in the ROUTE file leads to no listener")));
            }
        }
        let queues: BTreeSet<u8> = take(&mut self.queues, &name, "QUEUE")?.into_iter().flatten().collect();
        match queues.into_iter().collect::<Vec<_>>()[..] {
            [] => {}
            [queue] => {
                stream.flow.queue = queue_name(queue);
                stream.priority = queue.into();
            }
            [first, second, ..] => {
                return Err(Error::new(format!(
                    "the QUEUE file puts it in queue {first} and in queue {second}, but a flow keeps one queue for all its frames and links"
                )));
            }
        }
        let offsets = take(&mut self.offsets, &name, "OFFSET")?.unwrap_or_default();
        if let Contract::Periodic { period, phase, jitter, .. } = &mut stream.flow.contract
            && *period > Time::ZERO
        {
            let phases: BTreeSet<Time> = offsets.iter().map(|offset| within(offset, period)).collect();
            if let Some((first, last)) = phases.first().zip(phases.last()) {
                *phase = Some(first.clone());
                *jitter = last - first;
            }
            if phases.len() > 1 {
                draft
                    .warn(&name, "its frames have different offsets, so it gets the least, and their spread as jitter");
            }
        }
        Ok(stream)
    }

    /// Puts the gate lists on the draft's links.
    pub fn finish(self, draft: &mut Draft) -> Result<(), Error> {
        let unknown = [
            self.routes.as_ref().and_then(|rows| rows.keys().next()),
            self.queues.as_ref().and_then(|rows| rows.keys().next()),
            self.offsets.as_ref().and_then(|rows| rows.keys().next()),
        ];
        if let Some(name) = unknown.into_iter().flatten().next() {
            return Err(Error::new(format!("the schedule has a stream \"{name:.60}\", which is not in this file")));
        }
        if self.routes.is_none() {
            draft.note("Without a schedule's files, routes have the fewest hops, and no port has gates.");
        }
        if self.has_results {
            draft.note("The DELAY file has tsnkit's results, and is left out.");
        }
        if self.offsets.is_some() {
            draft.clock_error = Some(Time::ZERO);
            draft.note("Clocks are taken to agree exactly. Raise clock_error to see how much the schedule bears.");
        }
        if let Some(mut gates) = self.gates {
            let closed = || vec![GateEntry::new(Vec::new(), Time::microseconds(1000))];
            for (id, link) in draft.links.iter_mut().enumerate() {
                link.gates = gates.remove(&id).map_or_else(closed, Windows::entries);
            }
        }
        Ok(())
    }
}
