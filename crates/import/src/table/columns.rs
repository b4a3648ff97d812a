//! Finds a table's separator, its row of headings, and what each column holds.

use csv::StringRecord;
use lastbit_engine::numbers::quantity::{Data, Dimension, Quantity};

use super::dates::Stamp;
use crate::cells::{Row, bare, column_of, is_number, unit_named, with_units};
use crate::recording::{CAPTURE_OVERHEAD, SHORTEST_FRAME};
use crate::{Account, Decimal, Error, ImportQuestion, Options, cells};

// Headings by meaning, as `bare` leaves them. Within a group any will do, so the first in the file is taken.
// Across groups they could mean different things, so the user must choose.
const TIMES: [&str; 4] = [
    "time|t|frame time epoch|frame time relative|frame time|frame time utc|ws col cls time|epoch|epoch time|relative time|absolute time|utc time|ws col time",
    "timestamp|time stamp|ts|date time|datetime",
    "arrival|arrival time|rx time|packet time",
    "send time|tx time|seconds",
];
/// The time from the row before, best first. They are taken only where there is no other time.
const GAPS: [&str; 2] = [
    "frame time delta displayed|delta time displayed",
    "frame time delta|delta time|time delta|delta|gap|inter arrival time|interarrival time|interarrival",
];
const LENGTHS: [&str; 3] = [
    "length|len|frame len|frame length|packet length|packet len|pkt len|original length|ws col length",
    "size|frame size|packet size|pkt size",
    "bytes|octets|bits",
];
const FLOWS: &str = "flow|flow id|flow name|stream|stream id|stream name";
const PRIORITIES: &str = "priority|prio|pcp|vlan priority|vlan pcp|traffic class|class";
const VLAN_PRIORITIES: &str = "pcp|vlan priority|vlan pcp";

/// In bytes: the preamble and the gap; and for a payload also the header, a tag and the checksum.
const FRAME_OVERHEAD: u64 = 20;
const PAYLOAD_OVERHEAD: u64 = 42;
const SHORTEST_ON_WIRE: u64 = 84;

/// Of the columns to choose from.
const MOST_OFFERED: usize = 100;

/// What is where.
pub(super) struct Layout {
    pub separator: u8,
    /// The headings and their line; line 0 if there are none.
    pub headings: StringRecord,
    pub line: usize,
    /// The row of headings as it stands in the file, where it may come again.
    pub written: StringRecord,
    /// Whether Wireshark or tshark wrote it, so that its lengths are those of a capture.
    pub is_of_capture: bool,
    pub has_vlan_priorities: bool,
    /// Whether each time counts from the row before.
    pub has_gaps: bool,
    /// The column of dates that go with times of day, and that of a capture's packet numbers.
    pub date: Option<usize>,
    pub number: Option<usize>,
    pub time: usize,
    pub time_unit: String,
    /// Whether a heading or the user gives that unit.
    pub states_time_unit: bool,
    pub length: usize,
    pub length_unit: String,
    pub flow: Option<usize>,
    pub priority: Option<usize>,
    pub queue: Option<usize>,
    pub source: Option<usize>,
    pub destination: Option<usize>,
    /// Only in the tables that `lastbit simulate` writes, where a packet has a row at each port.
    pub port: Option<usize>,
}

/// Whether one of these headings is that of packets' times.
pub(crate) fn has_times(headings: &StringRecord) -> bool {
    !candidates(headings, None, &TIMES).is_empty()
}

fn time_candidates(headings: &StringRecord, flag: Option<&str>) -> Vec<usize> {
    let found = candidates(headings, flag, &TIMES);
    if found.is_empty() { candidates(headings, flag, &GAPS).into_iter().take(1).collect() } else { found }
}

/// Each column's heading, or its number where that would not tell it from another.
fn names(headings: &StringRecord) -> Vec<String> {
    let is_clear = |heading: &str| {
        let alike = headings.iter().filter(|other| other.trim().eq_ignore_ascii_case(heading));
        !heading.is_empty() && !is_number(heading) && alike.count() == 1
    };
    let name = |(heading, number): (&str, usize)| {
        if is_clear(heading.trim()) { heading.trim().to_owned() } else { number.to_string() }
    };
    headings.iter().zip(1..).take(MOST_OFFERED).map(name).collect()
}

/// The columns that a flag, or else the known headings, point at.
fn candidates(headings: &StringRecord, flag: Option<&str>, groups: &[&str]) -> Vec<usize> {
    let Some(flag) = flag else {
        let mut found: Vec<usize> = groups.iter().filter_map(|names| column_of(headings, names)).collect();
        // The same heading twice is as unclear as two different ones.
        let twin = found.first().and_then(|&first| {
            (first + 1..headings.len()).find(|&other| bare(&headings[other]).0 == bare(&headings[first]).0)
        });
        found.extend(twin);
        return found;
    };
    let named = headings
        .iter()
        .position(|heading| heading.trim().eq_ignore_ascii_case(flag.trim()))
        .or_else(|| column_of(headings, &bare(flag).0));
    flag.parse::<usize>()
        .map_or(named, |number| number.checked_sub(1).filter(|column| *column < headings.len()))
        .into_iter()
        .collect()
}

impl Layout {
    /// Whether a row names a time and a length, however many of each.
    pub fn has_headings(text: &str) -> bool {
        let names_both = |(record, _): &Row| has_times(record) && !candidates(record, None, &LENGTHS).is_empty();
        cells::samples(text).is_ok_and(|samples| samples.iter().flat_map(|(_, sample)| sample).any(names_both))
    }

    pub fn of(text: &str, options: &Options) -> Result<Self, Error> {
        let samples = cells::samples(text)?;
        let columns = |record: &StringRecord| {
            [
                time_candidates(record, options.time_column.as_deref()),
                candidates(record, options.length_column.as_deref(), &LENGTHS),
            ]
        };
        for (separator, sample) in &samples {
            // The last such row before the numbers begin: a title may happen to have the right words too.
            let before_numbers = sample.iter().take_while(|(record, _)| {
                record.iter().filter(|cell| is_number(cell)).count() < 2
                    || columns(record).iter().all(|found| !found.is_empty())
            });
            let is_headings = |record: &StringRecord| {
                columns(record).iter().all(|found| found.first().is_some_and(|&column| !is_number(&record[column])))
            };
            let found = before_numbers
                .filter(|(record, _)| is_headings(record))
                .last()
                .or_else(|| sample.iter().find(|(record, _)| is_headings(record)));
            if let Some((written, line)) = found {
                let (headings, last) = with_units(sample, (written.clone(), *line));
                let layout = Self::with_headings(*separator, &headings, last, columns(written), options);
                return layout
                    .map(|layout| Self { written: written.clone(), ..layout })
                    .map_err(|error| error.within(format!("line {line}")));
            }
        }
        let bare = samples.iter().find_map(|(separator, sample)| Self::without_headings(*separator, sample, options));
        bare.unwrap_or_else(|| {
            // The first of the widest rows is the likeliest to be the headings.
            let rows = samples.iter().filter(|(separator, _)| *separator != b' ').flat_map(|(_, sample)| sample);
            let widest = rows
                .rev()
                .map(|(record, _)| record)
                .max_by_key(|record| record.len())
                .filter(|record| record.len() > 1);
            let question = widest.map(|record| match &columns(record)[0][..] {
                [] => ImportQuestion::TimeColumn(names(record)),
                _ => ImportQuestion::LengthColumn(names(record)),
            });
            let cause = "found no row of headings with a \"time\" and a \"length\" for packets, \
                or with a \"size\" and a \"period\" or a \"rate\" for streams";
            Err(Error::new(cause).asking(question))
        })
    }

    fn with_headings(
        separator: u8,
        headings: &StringRecord,
        line: usize,
        [times, lengths]: [Vec<usize>; 2],
        options: &Options,
    ) -> Result<Self, Error> {
        let only = |found: &[usize], what: &str, question: fn(Vec<String>) -> ImportQuestion| match found {
            [first, second, ..] => Err(Error::new(format!(
                "both \"{}\" and \"{}\" could be the {what}",
                &headings[*first], &headings[*second]
            ))
            .asking(question(names(headings)))),
            _ => Ok(found[0]),
        };
        let time = only(&times, "time", ImportQuestion::TimeColumn)?;
        let length = only(&lengths, "length", ImportQuestion::LengthColumn)?;
        if time == length {
            return Err(Error::new("the time and the length cannot be the same column")
                .asking(ImportQuestion::LengthColumn(names(headings))));
        }
        let heading = |column: usize| headings.get(column).unwrap_or_default();
        let stated = options
            .time_unit
            .as_deref()
            .or(bare(heading(time)).1.filter(|unit| !["utc", "epoch", "relative"].contains(&&unit.to_lowercase()[..])));
        let time_unit = unit_named(stated.unwrap_or("s"), Dimension::Time).ok_or_else(|| {
            Error::new(format!("\"{}\" is not a unit of time", stated.unwrap_or_default()))
                .asking(ImportQuestion::TimeUnit)
        })?;
        let states_time_unit = stated.is_some();
        let (name, stated) = bare(heading(length));
        let length_unit = unit_named(stated.unwrap_or(if name == "bits" { "bit" } else { "B" }), Dimension::Data)
            .filter(|unit| unit != "b");
        let length_unit = length_unit.ok_or_else(|| {
            Error::new(format!("the unit in \"{}\" is unknown or ambiguous; write (bytes) or (bits)", heading(length)))
        })?;
        let column = |names| column_of(headings, names);
        let is_field = ["frame.", "_ws."].iter().any(|start| heading(length).trim().to_lowercase().starts_with(start));
        let is_of_capture = is_field || (column("no").is_some() && column("protocol|info").is_some());
        let time_name = bare(heading(time)).0;
        Ok(Self {
            written: headings.clone(),
            is_of_capture,
            has_vlan_priorities: is_of_capture
                || (column(PRIORITIES).is_some() && column(VLAN_PRIORITIES) == column(PRIORITIES)),
            has_gaps: GAPS.iter().flat_map(|names| names.split('|')).any(|name| name == time_name),
            date: column("date|day|datum"),
            number: column("frame number").filter(|_| time_name == "frame time delta"),
            flow: column(FLOWS),
            priority: column(PRIORITIES),
            queue: column("queue"),
            source: column("source|src|eth src|ip src|ws col source|ws col def src"),
            destination: column("destination|dst|eth dst|ip dst|ws col destination|ws col def dst"),
            port: column("port").filter(|_| column("departure").is_some()),
            headings: headings.clone(),
            separator,
            line,
            time,
            time_unit,
            states_time_unit,
            length,
            length_unit,
        })
    }

    /// Two columns of numbers are a time and a length, and a third of words is a flow. More need the flags.
    fn without_headings(separator: u8, sample: &[Row], options: &Options) -> Option<Result<Self, Error>> {
        let (first, line) = sample
            .iter()
            .find(|(record, _)| !record[0].starts_with('#') && !record[0].to_lowercase().starts_with("sep="))?;
        let cells: Vec<&str> = first.iter().filter(|cell| !cell.trim().is_empty()).collect();
        let column = |flag: &Option<String>, default: usize| {
            flag.as_ref().map_or(Some(default), |flag| flag.parse::<usize>().ok()?.checked_sub(1))
        };
        let time = column(&options.time_column, 0)?;
        let length = column(&options.length_column, 1)?;
        if !(is_number(first.get(time)?) || Stamp::of(&first[time]).is_some()) || !is_number(first.get(length)?) {
            return None;
        }
        let has_flow = cells.len() == 3 && !is_number(cells[2]);
        let blank: StringRecord = first.iter().map(|_| "").collect();
        if cells.len() > 2 && !has_flow && options.time_column.is_none() && options.length_column.is_none() {
            let cause = format!("line {line}: there are {} columns and no headings", cells.len());
            return Some(Err(Error::new(cause).asking(ImportQuestion::TimeColumn(names(&blank)))));
        }
        let layout = Self::with_headings(separator, &blank, 0, [vec![time], vec![length]], options);
        Some(layout.map(|layout| Self { flow: has_flow.then_some(2), line: line - 1, ..layout }))
    }

    /// The bytes that the lengths lack of the wire. `None` for a simulation's trace, which does not say.
    pub fn overhead(&self) -> Option<u64> {
        match self.headings.get(self.length) {
            _ if self.port.is_some() => None,
            _ if self.is_of_capture => Some(CAPTURE_OVERHEAD),
            Some(heading) if heading.to_lowercase().contains("payload") => Some(PAYLOAD_OVERHEAD),
            _ => Some(FRAME_OVERHEAD),
        }
    }

    /// The bits to which a shorter packet is padded.
    pub fn shortest(&self, options: &Options) -> u32 {
        let overhead = options.overhead.clone().or(self.overhead().map(Data::bytes)).unwrap_or_default();
        match self.is_of_capture {
            true => 8 * SHORTEST_FRAME,
            false if overhead.is_zero() || self.port.is_some() => 0,
            false => (Data::bytes(SHORTEST_ON_WIRE) - overhead).exact().ceil().try_into().unwrap_or(0),
        }
    }

    /// The headings of the columns that are not read.
    fn left_out(&self) -> Vec<String> {
        let known =
            [self.date, self.number, self.flow, self.priority, self.queue, self.source, self.destination, self.port];
        let is_read = |column: usize| [self.time, self.length].contains(&column) || known.contains(&Some(column));
        let others = self
            .headings
            .iter()
            .enumerate()
            .filter(|(column, heading)| !is_read(*column) && !heading.trim().is_empty());
        others.take(MOST_OFFERED).map(|(_, heading)| format!("\"{:.40}\"", heading.trim())).collect()
    }

    /// `has_unit` is whether the times are numbers, and not times of day.
    pub fn tell(&self, has_unit: bool, decimal: Decimal, options: &Options, account: &mut Account) {
        let all = names(&self.headings);
        let value = |column: usize| all.get(column).cloned().unwrap_or_else(|| (column + 1).to_string());
        let name = |column: usize| match value(column) {
            number if is_number(&number) => format!("column {number}"),
            heading => format!("\"{heading}\""),
        };
        let gaps = if self.has_gaps { ", each from the row before" } else { "" };
        account.assume(
            ImportQuestion::TimeColumn(all.clone()),
            value(self.time),
            format!("Times are {}{gaps}.", name(self.time)),
        );
        if has_unit {
            account.assume(ImportQuestion::TimeUnit, &self.time_unit, format!("Times are in {}.", self.time_unit));
        }
        let shortest = Data::bits(self.shortest(options).into());
        let padded = if shortest.is_zero() { String::new() } else { format!(", and at least {shortest}") };
        let lengths = format!("Lengths are {} in {}{padded}.", name(self.length), self.length_unit);
        account.assume(ImportQuestion::LengthColumn(all.clone()), value(self.length), lengths);
        let left_out = self.left_out();
        if !left_out.is_empty() {
            account.notes.push(format!("These columns are left out: {}.", left_out.join(", ")));
        }
        if decimal == Decimal::Comma {
            account.assume(ImportQuestion::Decimal, "comma", "Numbers have a decimal comma.");
        }
    }
}
