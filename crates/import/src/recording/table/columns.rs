//! Finds a table's separator, its row of headings, and what each column holds.

use csv::StringRecord;
use lastbit_engine::numbers::quantity::{Data, Dimension, Quantity};

use super::dates::Timestamp;
use crate::cells::{
    Field, Heading, Row, ambiguity, chosen_column, columns_named_like, heading_unit, is_number, unknown_time_unit,
    with_units,
};
use crate::recording::{CAPTURE_OVERHEAD, SHORTEST_FRAME};
use crate::{Decimal, Error, ImportQuestion, Options, Report, cells};

// Within a field any heading will do, so the first in the file is taken.
// Across fields they could mean different things, so the user must choose.
const TIMES: [Field; 4] = [
    Field::exact(
        "time|t|frame time epoch|frame time relative|frame time|frame time utc|ws col cls time|epoch|epoch time|relative time|absolute time|utc time|ws col time",
    ),
    Field::exact("timestamp|time stamp|ts|date time|datetime"),
    Field::exact("arrival|arrival time|rx time|packet time"),
    Field::exact("send time|tx time|seconds"),
];
/// The time from the row before, best first. They are taken only where there is no other time.
const GAPS: [Field; 2] = [
    Field::exact("frame time delta displayed|delta time displayed"),
    Field::exact("frame time delta|delta time|time delta|delta|gap|inter arrival time|interarrival time|interarrival"),
];
const LENGTHS: [Field; 3] = [
    Field::exact("length|len|frame len|frame length|packet length|packet len|pkt len|original length|ws col length"),
    Field::exact("size|frame size|packet size|pkt size"),
    Field::exact("bytes|octets|bits"),
];
const FLOWS: Field = Field::exact("flow|flow id|flow name|stream|stream id|stream name");
const PRIORITIES: Field = Field::exact("priority|prio|pcp|vlan priority|vlan pcp|traffic class|class");
const VLAN_PRIORITIES: Field = Field::exact("pcp|vlan priority|vlan pcp");
const QUEUE: Field = Field::exact("queue");
const DATE: Field = Field::exact("date|day|datum");
const SOURCE: Field = Field::exact("source|src|eth src|ip src|ws col source|ws col def src");
const DESTINATION: Field = Field::exact("destination|dst|eth dst|ip dst|ws col destination|ws col def dst");
const FRAME_NUMBER: Field = Field::exact("frame number");
/// Wireshark's list of packets has both.
const OF_WIRESHARK: [Field; 2] = [Field::exact("no"), Field::exact("protocol|info")];
/// A simulation's trace has both.
const PORT: Field = Field::exact("port");
const DEPARTURE: Field = Field::exact("departure");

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
    /// Only in a simulation's trace, where a packet has a row at each port.
    pub port: Option<usize>,
}

/// Whether one of these headings is that of packets' times.
pub(crate) fn has_times(headings: &StringRecord) -> bool {
    !candidates(headings, None, &TIMES).is_empty()
}

fn time_candidates(headings: &StringRecord, choice: Option<&str>) -> Vec<usize> {
    let found = candidates(headings, choice, &TIMES);
    if found.is_empty() { candidates(headings, choice, &GAPS).into_iter().take(1).collect() } else { found }
}

/// Each column's heading, or its number where that would not tell it from another.
fn names(headings: &StringRecord) -> Vec<String> {
    let is_unique = |heading: &str| {
        let alike = headings.iter().filter(|other| other.trim().eq_ignore_ascii_case(heading));
        !heading.is_empty() && !is_number(heading) && alike.count() == 1
    };
    let name = |(heading, number): (&str, usize)| {
        if is_unique(heading.trim()) { heading.trim().to_owned() } else { number.to_string() }
    };
    headings.iter().zip(1..).take(MOST_OFFERED).map(name).collect()
}

/// The column that the user chose, or else the first of each of these fields.
fn candidates(headings: &StringRecord, choice: Option<&str>, fields: &[Field]) -> Vec<usize> {
    if let Some(choice) = choice {
        return chosen_column(headings, choice).into_iter().collect();
    }
    let mut found: Vec<usize> = fields.iter().filter_map(|field| field.first_column(headings)).collect();
    // The same heading twice is as ambiguous as two different ones.
    if let Some(&first) = found.first() {
        found.extend(columns_named_like(headings, &headings[first]).find(|&other| other > first));
    }
    found
}

impl Layout {
    /// Whether a row names a time and a length, however many of each.
    pub fn has_headings(text: &str) -> bool {
        let names_both = |row: &Row| has_times(&row.cells) && !candidates(&row.cells, None, &LENGTHS).is_empty();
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
            let before_numbers = sample.iter().take_while(|Row { cells: record, .. }| {
                record.iter().filter(|cell| is_number(cell)).count() < 2
                    || columns(record).iter().all(|found| !found.is_empty())
            });
            let is_headings = |record: &StringRecord| {
                columns(record).iter().all(|found| found.first().is_some_and(|&column| !is_number(&record[column])))
            };
            let found = before_numbers
                .filter(|row| is_headings(&row.cells))
                .last()
                .or_else(|| sample.iter().find(|row| is_headings(&row.cells)));
            if let Some(written) = found {
                let headings = with_units(sample, written);
                let layout =
                    Self::with_headings(*separator, &headings.cells, headings.line, columns(&written.cells), options);
                return layout
                    .map(|layout| Self { written: written.cells.clone(), ..layout })
                    .map_err(|error| error.within(format!("line {}", written.line)));
            }
        }
        let unheaded =
            samples.iter().find_map(|(separator, sample)| Self::without_headings(*separator, sample, options));
        unheaded.unwrap_or_else(|| {
            // The first of the widest rows is the likeliest to be the headings.
            let rows = samples.iter().filter(|(separator, _)| *separator != b' ').flat_map(|(_, sample)| sample);
            let widest =
                rows.rev().map(|row| &row.cells).max_by_key(|record| record.len()).filter(|record| record.len() > 1);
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
        let only = |found: &[usize], noun: &str, question: fn(Vec<String>) -> ImportQuestion| match ambiguity(
            headings, found, noun,
        ) {
            Some(cause) => Err(Error::new(cause).asking(question(names(headings)))),
            None => Ok(found[0]),
        };
        let time = only(&times, "time", ImportQuestion::TimeColumn)?;
        let length = only(&lengths, "length", ImportQuestion::LengthColumn)?;
        if time == length {
            return Err(Error::new("the time and the length cannot be the same column")
                .asking(ImportQuestion::LengthColumn(names(headings))));
        }
        let time_text = headings.get(time).unwrap_or_default();
        let time_heading = Heading::parse(time_text);
        let is_origin = |word: &&str| ["utc", "epoch", "relative"].contains(&&word.to_lowercase()[..]);
        let stated = options.time_unit.as_deref().or(time_heading.unit.filter(|word| !is_origin(word)));
        let states_time_unit = stated.is_some();
        let time_unit = stated.unwrap_or("s");
        let time_unit = heading_unit(time_unit, Dimension::Time).ok_or_else(|| unknown_time_unit(time_unit))?;

        let length_text = headings.get(length).unwrap_or_default();
        let length_heading = Heading::parse(length_text);
        let usual = if length_heading.name == "bits" { "bit" } else { "B" };
        let length_unit = heading_unit(length_heading.unit.unwrap_or(usual), Dimension::Data).ok_or_else(|| {
            Error::new(format!("the unit in \"{length_text}\" is unknown or ambiguous; write (bytes) or (bits)"))
        })?;

        let column = |field: Field| field.first_column(headings);
        let is_of_tshark = ["frame.", "_ws."].iter().any(|start| length_text.trim().to_lowercase().starts_with(start));
        let is_of_capture = is_of_tshark || OF_WIRESHARK.iter().all(|field| field.is_in(headings));
        Ok(Self {
            written: headings.clone(),
            is_of_capture,
            has_vlan_priorities: is_of_capture
                || (column(PRIORITIES).is_some() && column(VLAN_PRIORITIES) == column(PRIORITIES)),
            has_gaps: GAPS.iter().any(|field| field.matches(time_text)),
            date: column(DATE),
            number: column(FRAME_NUMBER).filter(|_| time_heading.name == "frame time delta"),
            flow: column(FLOWS),
            priority: column(PRIORITIES),
            queue: column(QUEUE),
            source: column(SOURCE),
            destination: column(DESTINATION),
            port: column(PORT).filter(|_| DEPARTURE.is_in(headings)),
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

    /// Two columns of numbers are a time and a length, and a third of words is a flow. Among more, the user must choose.
    fn without_headings(separator: u8, sample: &[Row], options: &Options) -> Option<Result<Self, Error>> {
        let Row { cells: first, line } = sample
            .iter()
            .find(|row| !row.cells[0].starts_with('#') && !row.cells[0].to_lowercase().starts_with("sep="))?;
        let cells: Vec<&str> = first.iter().filter(|cell| !cell.trim().is_empty()).collect();
        let column = |choice: &Option<String>, default: usize| {
            choice.as_ref().map_or(Some(default), |choice| choice.parse::<usize>().ok()?.checked_sub(1))
        };
        let time = column(&options.time_column, 0)?;
        let length = column(&options.length_column, 1)?;
        if !(is_number(first.get(time)?) || Timestamp::of(&first[time]).is_some()) || !is_number(first.get(length)?) {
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
    fn unread_headings(&self) -> Vec<String> {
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
    pub fn describe(&self, has_unit: bool, decimal: Decimal, options: &Options, report: &mut Report) {
        let all = names(&self.headings);
        let value = |column: usize| all.get(column).cloned().unwrap_or_else(|| (column + 1).to_string());
        let name = |column: usize| match value(column) {
            number if is_number(&number) => format!("column {number}"),
            heading => format!("\"{heading}\""),
        };
        let gaps = if self.has_gaps { ", each from the row before" } else { "" };
        report.assume(
            ImportQuestion::TimeColumn(all.clone()),
            value(self.time),
            format!("Times are {}{gaps}.", name(self.time)),
        );
        if has_unit {
            report.assume(ImportQuestion::TimeUnit, &self.time_unit, format!("Times are in {}.", self.time_unit));
        }
        let shortest = Data::bits(self.shortest(options).into());
        let padded = if shortest.is_zero() { String::new() } else { format!(", and at least {shortest}") };
        let lengths = format!("Lengths are {} in {}{padded}.", name(self.length), self.length_unit);
        report.assume(ImportQuestion::LengthColumn(all.clone()), value(self.length), lengths);
        let unread_headings = self.unread_headings();
        if !unread_headings.is_empty() {
            report.notes.push(format!("These columns are left out: {}.", unread_headings.join(", ")));
        }
        if decimal == Decimal::Comma {
            report.assume(ImportQuestion::Decimal, "comma", "Numbers have a decimal comma.");
        }
    }
}
