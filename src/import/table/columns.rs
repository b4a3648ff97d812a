//! Finds a table's separator, its row of headings, and what each column holds.

use csv::StringRecord;

use crate::Error;
use crate::import::cells::{self, Row, bare, column_of, is_number, unit_named};
use crate::import::{Decimal, Options};
use crate::quantity::Dimension;

// Headings by meaning, as `bare` leaves them. Within a group any will do, so the first in the file is taken.
// Across groups they could mean different things, so the user must choose.
const TIMES: [&str; 4] = [
    "time|t|frame time epoch|frame time relative|frame time|epoch|epoch time|relative time|absolute time|utc time|ws col time",
    "timestamp|time stamp|ts|date time|datetime",
    "arrival|arrival time|rx time|packet time",
    "send time|tx time|seconds",
];
const LENGTHS: [&str; 3] = [
    "length|len|frame len|frame length|packet length|packet len|pkt len|original length",
    "size|frame size|packet size|pkt size",
    "bytes|octets|bits",
];
/// How a spreadsheet's last row may begin.
const SUMMARIES: &str = "total|totals|grand total|subtotal|sum|average|summe|gesamt";
const FLOWS: &str = "flow|flow id|flow name|stream|stream id|stream name";
const PRIORITIES: &str = "priority|prio|pcp|vlan priority|vlan pcp|traffic class|class";

/// What is where.
pub(super) struct Layout {
    pub separator: u8,
    /// The headings and their line; line 0 if there are none.
    headings: StringRecord,
    line: usize,
    pub time: usize,
    pub time_unit: String,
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
pub(in crate::import) fn has_times(headings: &StringRecord) -> bool {
    !candidates(headings, None, &TIMES).is_empty()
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
    pub fn of(text: &str, options: &Options) -> Result<Self, Error> {
        let samples = cells::samples(text)?;
        let columns = |record: &StringRecord| {
            [
                candidates(record, options.time_column.as_deref(), &TIMES),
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
            if let Some((headings, line)) = found {
                return Self::with_headings(*separator, headings, *line, columns(headings), options)
                    .map_err(|error| error.within(format!("line {line}")));
            }
        }
        samples.iter().find_map(|(separator, sample)| Self::without_headings(*separator, sample, options)).unwrap_or_else(|| {
            Err(Error::new(
                "found no row of headings with a time and a length; head the columns \"time\" and \"length\", or name them with --time-column and --length-column. \
                A list of streams needs a \"size\", and a \"period\" or a \"rate\"",
            ))
        })
    }

    fn with_headings(
        separator: u8,
        headings: &StringRecord,
        line: usize,
        [times, lengths]: [Vec<usize>; 2],
        options: &Options,
    ) -> Result<Self, Error> {
        let only = |found: &[usize], what: &str| match found {
            [first, second, ..] => Err(Error::new(format!(
                "both \"{}\" and \"{}\" could be the {what}; choose with --{what}-column",
                &headings[*first], &headings[*second]
            ))),
            _ => Ok(found[0]),
        };
        let (time, length) = (only(&times, "time")?, only(&lengths, "length")?);
        if time == length {
            return Err(Error::new("the time and the length cannot be the same column"));
        }
        let heading = |column: usize| headings.get(column).unwrap_or_default();
        let stated = options
            .time_unit
            .as_deref()
            .or(bare(heading(time)).1.filter(|unit| !["utc", "epoch", "relative"].contains(&&unit.to_lowercase()[..])));
        let time_unit = unit_named(stated.unwrap_or("s"), Dimension::Time).ok_or_else(|| {
            Error::new(format!("\"{}\" is not a unit of time; give one with --time-unit", stated.unwrap_or_default()))
        })?;
        let (name, stated) = bare(heading(length));
        let length_unit = unit_named(stated.unwrap_or(if name == "bits" { "bit" } else { "B" }), Dimension::Data)
            .filter(|unit| unit != "b");
        let length_unit = length_unit.ok_or_else(|| {
            Error::new(format!("the unit in \"{}\" is unknown or ambiguous; write (bytes) or (bits)", heading(length)))
        })?;
        let column = |names| column_of(headings, names);
        Ok(Self {
            flow: column(FLOWS),
            priority: column(PRIORITIES),
            queue: column("queue"),
            source: column("source|src|eth src|ip src"),
            destination: column("destination|dst|eth dst|ip dst"),
            port: column("port").filter(|_| column("departure").is_some()),
            headings: headings.clone(),
            separator,
            line,
            time,
            time_unit,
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
        let (time, length) = (column(&options.time_column, 0)?, column(&options.length_column, 1)?);
        if !is_number(first.get(time)?) || !is_number(first.get(length)?) {
            return None;
        }
        let has_flow = cells.len() == 3 && !is_number(cells[2]);
        if cells.len() > 2 && !has_flow && options.time_column.is_none() && options.length_column.is_none() {
            return Some(Err(Error::new(format!(
                "line {line}: there are {} columns and no headings; choose with --time-column and --length-column",
                cells.len()
            ))));
        }
        let blank: StringRecord = first.iter().map(|_| "").collect();
        let layout = Self::with_headings(separator, &blank, 0, [vec![time], vec![length]], options);
        Some(layout.map(|layout| Self { flow: has_flow.then_some(2), line: line - 1, ..layout }))
    }

    /// False for the title, the headings and comments. An error for a row that cannot be lined up with the headings.
    pub fn is_packet(&self, record: &StringRecord, line: usize) -> Result<bool, Error> {
        let is_comment = record[0].starts_with('#') && !record.get(self.length).is_some_and(is_number);
        if line <= self.line || is_comment || *record == self.headings {
            return Ok(false);
        }
        if [self.time, self.length].iter().any(|&column| record.get(column).is_none_or(|cell| cell.trim().is_empty())) {
            return Err(Error::new("the row has no time or no length"));
        }
        let first = record.iter().map(str::trim).find(|cell| !cell.is_empty()).unwrap_or_default();
        let is_summary = |word: &str| word.eq_ignore_ascii_case(first.trim_end_matches(':'));
        if !is_number(first) && self.port.is_none() && SUMMARIES.split('|').any(is_summary) {
            return Err(Error::new(format!(
                "the row \"{first}\" seems to sum up others; remove it, or rename it if it is a packet"
            )));
        }
        // An unquoted comma or space inside a cell would shift the columns unseen.
        if b", ".contains(&self.separator)
            && record.iter().skip(self.headings.len()).any(|cell| !cell.trim().is_empty())
        {
            return Err(Error::new(format!(
                "the row has more than the {} cells of the first; quote any cell with a separator in it",
                self.headings.len()
            )));
        }
        Ok(true)
    }

    pub fn describe(&self, decimal: Decimal) -> String {
        let name = |column: usize| {
            Some(self.headings[column].trim())
                .filter(|heading| !heading.is_empty())
                .map_or(format!("column {}", column + 1), |heading| format!("\"{heading}\""))
        };
        let comma = if decimal == Decimal::Comma { ", with a decimal comma" } else { "" };
        format!(
            "Times are {} in {}, and lengths {} in {}{comma}.",
            name(self.time),
            self.time_unit,
            name(self.length),
            self.length_unit
        )
    }
}
