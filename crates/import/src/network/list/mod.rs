//! The list of streams that people keep in a spreadsheet.

mod class_words;
mod classes;
mod columns;
mod contracts;
pub(super) mod links;
mod order;
mod routes;
mod sizes;
mod unknown_columns;

use std::collections::HashSet;

use csv::StringRecord;

use self::classes::Classes;
use self::columns::Columns;
use self::contracts::{DEADLINE, FREQUENCY, PACKETS, PERIOD, RATE};
use self::routes::{LISTENERS, PATH, Router, TALKER};
use self::sizes::{PAYLOAD, SIZE, Sizes};
use super::Role;
use super::draft::{Draft, Latency, Link, Stream, in_stream, suspicious};
use super::sheet::Sheet;
use super::topology::Topology;
use crate::cells::{Field, Heading, Row, name_in, remarks, with_units};
use crate::recording::table::has_times;
use crate::{Error, Options};

const NAME: Field = Field::loose("name|stream|stream name|flow|flow name|message|message name|signal|vl|virtual link");
const NUMBER: Field = Field::loose("id|stream id|flow id|message id|vl id|no|nr");
/// In a table of packets, this is the gap to the one before.
const INTERVAL: Field = Field::loose("interval");

/// A table of packets repeats its flows' names. A list of streams has each once, with a period, a deadline or a path.
fn has_a_row_for_each_stream(sample: &[Row], Row { cells: headings, line }: &Row) -> bool {
    let has_period = FREQUENCY.is_in(headings) || (PERIOD.is_in(headings) && !INTERVAL.is_in(headings));
    let Some(column) = NAME.first_column(headings) else { return has_period };
    let mut names = sample.iter().filter(|row| row.line > *line).map(|row| row.cells.get(column));
    let mut seen = HashSet::new();
    (has_period || DEADLINE.is_in(headings) || PATH.is_in(headings)) && names.all(|name| seen.insert(name))
}

fn headings(sample: &[Row]) -> Option<Row> {
    let is_headings = |row: &&Row| {
        let cells = &row.cells;
        let has_contract = [PERIOD, FREQUENCY, RATE].into_iter().any(|field| field.is_in(cells));
        let is_of_a_cable =
            |column: usize| Heading::parse(&cells[column]).unit.is_some_and(|unit| ["m", "km"].contains(&unit));
        let has_size = SIZE.columns(cells).any(|column| !is_of_a_cable(column)) || PAYLOAD.is_in(cells);
        has_contract && has_size && (!has_times(cells) || has_a_row_for_each_stream(sample, row))
    };
    Some(with_units(sample, sample.iter().find(is_headings)?))
}

pub(super) fn role_of(sample: &[Row]) -> Option<Role> {
    headings(sample).map(|_| Role::StreamList)
}

/// Whether a column's heading, or its number from 1, is that of a list's periods or deadlines, which are no arrivals.
pub(crate) fn is_duration(text: &str, column: &str) -> bool {
    let Ok(sheet) = Sheet::of(text, headings) else { return false };
    let numbered = column.parse::<usize>().ok().and_then(|number| sheet.headings.cells.get(number.checked_sub(1)?));
    let heading = numbered.unwrap_or(column);
    PERIOD.matches(heading) || DEADLINE.matches(heading)
}

pub(super) fn read(text: &str, links: Option<Topology>, options: &Options, draft: &mut Draft) -> Result<(), Error> {
    let sheet = Sheet::of(text, headings)?;
    let words = [&[NAME, NUMBER, PATH, TALKER, LISTENERS, PACKETS][..], &classes::COLUMNS].concat();
    let numbers = [&sizes::COLUMNS[..], &contracts::NUMBERS].concat();
    let columns = &Columns::of(&sheet, [&words, &numbers], options, draft)?;
    let name = |cells: &StringRecord, line: usize| {
        let named = [NAME, NUMBER].into_iter().find_map(|field| name_in(columns.text(cells, field)?));
        named.unwrap_or_else(|| format!("line {line}"))
    };
    let sizes = &Sizes::of(&sheet, columns, options, draft);
    let classes = Classes::of(&sheet, columns, options, draft)?;
    let router = Router::of(&sheet, columns, links, options, &name, draft)?;
    sheet.for_each_row(|cells, line| {
        let name = &name(cells, line);
        let mut read = || {
            let flow = contracts::StreamRow { name, cells, columns, sizes, options }.flow(draft)?;
            let routes = router.as_ref().map_or(Ok(vec![vec![0]]), |router| router.routes(cells, draft))?;
            let mut stream = Stream::new(flow, 0, routes);
            suspicious::leave_count_in_name_open(draft, name);
            classes.place(&mut stream, cells, columns, draft)?;
            draft.add(stream)
        };
        read().map_err(in_stream(name))
    })?;
    draft.links = match router {
        Some(router) => router.topology.links,
        None => {
            draft.note("No paths or ends are given, so all streams share one port.");
            vec![Link::new("egress".into(), None, Latency::default())]
        }
    };
    suspicious::check_nodes(draft);
    suspicious::leave_remarked_rates_open(draft, sheet.remarks(), options);
    if let Some(clause) = remarks::assumption_about(sheet.remarks()) {
        draft.leave_open(clause);
    }
    Ok(())
}
