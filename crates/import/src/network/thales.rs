//! The streams of Thales's "Resilient TSN" challenge.

use std::collections::HashMap;

use lastbit_engine::model::scenario::Flow;
use lastbit_engine::numbers::exact::ratio;
use lastbit_engine::numbers::quantity::{Data, Quantity, Rate, Time};

use super::draft::{Draft, Stream, in_stream, periodic, suspicious};
use super::topology::Topology;
use crate::Error;
use crate::cells::measure;

const OPENING: &str = "TSN_Stream";
const KEYS: [&str; 7] = ["source", "period", "minFrameSize", "maxFrameSize", "trafficClass", "utility", "path"];
/// The preamble and the gap between frames.
const OVERHEAD_BYTES: u64 = 20;
/// The rules that a file's comment may repeat: how each begins, and how it ends unless it was changed.
const RULES: [[&str; 2]; 6] = [
    ["frame size", "bytes"],
    ["period", "nanoseconds"],
    ["deadline of a tc7", "= 50% of its period"],
    ["deadline of a tc5", "= its period"],
    ["deadline of tc4", "= 2 * period"],
    ["traffic class", "0 the lowest"],
];

/// One stream's values by key, each with its line.
struct Record<'a> {
    name: &'a str,
    values: HashMap<&'a str, (&'a str, usize)>,
}

/// The lines with something on them, outside comments, and their numbers.
fn statements(text: &str) -> impl Iterator<Item = (&str, usize)> {
    let mut is_in_comment = false;
    text.lines().zip(1..).filter_map(move |(line, number)| {
        let mut line = line.trim();
        is_in_comment |= line.starts_with("/*");
        if is_in_comment {
            line = line.split_once("*/")?.1.trim();
            is_in_comment = false;
        }
        (!line.is_empty() && !line.starts_with("//")).then_some((line, number))
    })
}

pub(super) fn is_thales(text: &str) -> bool {
    let opens_a_stream = |line: &str| line.split_whitespace().next() == Some(OPENING);
    // A first comment that never ends hides every statement.
    statements(text).next().map_or_else(|| text.lines().any(opens_a_stream), |(line, _)| opens_a_stream(line))
}

fn records(text: &str) -> Result<Vec<Record<'_>>, Error> {
    let mut records: Vec<Record<'_>> = Vec::new();
    for (line, number) in statements(text) {
        let refuse = |cause: String| Err(Error::new(format!("line {number}: {cause}")));
        if let Some((OPENING, name)) = line.split_once(char::is_whitespace) {
            records.push(Record { name: name.trim(), values: HashMap::new() });
            continue;
        }
        let parts = line.split_once('=').and_then(|(left, value)| Some((left.trim().rsplit_once('.')?, value.trim())));
        let (Some(((name, key), value)), Some(record)) = (parts, records.last_mut()) else {
            return refuse(format!("\"{line:.60}\" is neither \"{OPENING} NAME\" nor \"NAME.key = value\""));
        };
        if name != record.name {
            return refuse(format!("this is about \"{name:.60}\", but the stream is \"{:.60}\"", record.name));
        }
        if record.values.insert(key, (value, number)).is_some() {
            return refuse(format!("stream \"{name:.60}\" has its {key:.60} already"));
        }
    }
    if text.rfind("/*") > text.rfind("*/") {
        return Err(Error::new("the last comment never ends"));
    }
    Ok(records)
}

impl Record<'_> {
    fn read<T>(&self, key: &str, parse: impl FnOnce(&str) -> Result<T, Error>) -> Result<T, Error> {
        let (value, line) = self.values.get(key).ok_or_else(|| Error::new(format!("it has no {key}")))?;
        parse(value).map_err(|error| error.within(format!("line {line}, {key}")))
    }

    fn number<Q: Quantity>(&self, key: &str, unit: &str) -> Result<Q, Error> {
        self.read(key, |value| measure(value, unit))
    }

    fn stream(&self, topology: &mut Topology) -> Result<Stream, Error> {
        let class = self.read("trafficClass", |value| {
            let number = value.strip_prefix("TC").and_then(|number| number.parse::<u8>().ok());
            number.filter(|class| *class < 8).ok_or_else(|| Error::new(format!("\"{value:.40}\" is not TC0 to TC7")))
        })?;
        let route = self.read("path", |value| {
            let path: Vec<&str> = value.split_whitespace().collect();
            if let Some((source, _)) = self.values.get("source").filter(|(source, _)| path.first() != Some(source)) {
                return Err(Error::new(format!("it does not start at the source, \"{source:.60}\"")));
            }
            topology.add_path(&path)?;
            topology.along(&path)
        })?;
        let period: Time = self.number("period", "ns")?;
        let deadline = match class {
            7 => Some(period.times(ratio(1, 2))),
            5 | 6 => Some(period.clone()),
            2..=4 => Some(period.times(2)),
            _ => None,
        };
        let flow = Flow::new(self.name, format!("TC{class}"), self.number("maxFrameSize", "B")?, periodic(period));
        let flow = Flow { min_packet: Some(self.number("minFrameSize", "B")?), deadline, ..flow };
        Ok(Stream::new(flow, class.into(), vec![route]))
    }
}

/// The comment at the top is the only place for the rate, the units and the deadlines.
fn read_comment(text: &str, draft: &mut Draft) -> Result<(), Error> {
    let comment = text.trim_start().strip_prefix("/*").and_then(|rest| rest.split_once("*/")).unwrap_or_default().0;
    for line in comment.lines().map(|line| line.trim().trim_matches(['*', '.']).trim()) {
        let words = line.to_lowercase();
        let rule = RULES.iter().find(|[start, _]| words.starts_with(start));
        if let Some((_, rate)) = words.split_once('=').filter(|(what, _)| what.contains("bandwidth")) {
            let rate = rate.trim().replace("gbps", "Gbit/s").replace("mbps", "Mbit/s");
            draft.rate = Some(rate.parse::<Rate>().map_err(|error| error.within("the comment's bandwidth"))?);
        } else if rule.map_or(words.starts_with("deadline"), |[_, end]| !words.ends_with(end)) {
            draft.leave_open(format!("the challenge's own rules apply, although the comment says \"{line:.80}\""));
        }
    }
    Ok(())
}

pub(super) fn read(text: &str, draft: &mut Draft) -> Result<(), Error> {
    let mut topology = Topology::default();
    let records = records(text)?;
    for record in &records {
        draft.add(record.stream(&mut topology).map_err(in_stream(record.name))?)?;
    }
    let keys = records.iter().flat_map(|record| record.values.keys());
    draft.leave_unknown_open(keys.filter(|key| !KEYS.contains(key)).map(|key| format!("{key:.40}")));
    draft.links = topology.links;
    draft.rate = Some(Rate::megabits_per_second(1000));
    draft.switch_latency = Some(Time::ZERO);
    draft.overhead = Data::bytes(OVERHEAD_BYTES);
    read_comment(text, draft)?;
    suspicious::check_nodes(draft);
    draft.note("Deadlines are the challenge's: half the period for TC7, one for TC6 and TC5, and two for TC4 to TC2.");
    draft.note("Sizes are taken as whole frames.");
    draft.note("The utilities, and TC7's limit on the variation of delay, are left out.");
    Ok(())
}
