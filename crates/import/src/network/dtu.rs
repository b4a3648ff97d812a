//! The two CSV files of DTU's course 02226, which have no headings.

use csv::StringRecord;
use lastbit_engine::model::scenario::{Contract, Flow};
use lastbit_engine::numbers::quantity::{Data, Time};

use super::Role;
use super::draft::{Draft, Stream, in_stream, periodic};
use super::sheet::{Sheet, cell, number};
use super::topology::Topology;
use crate::Error;
use crate::cells::{Heading, Row, is_number};

/// A file is recognised by any of its first rows, so that one bad row gets its own error.
const ROWS_CHECKED: usize = 5;

fn kind(cells: &StringRecord) -> String {
    cells[0].trim().to_uppercase()
}

fn is_device_or_link(cells: &StringRecord) -> bool {
    cells.len() > 2 && ["ES", "SW", "LINK"].contains(&&kind(cells)[..])
}

fn is_stream(cells: &StringRecord) -> bool {
    let cells: Vec<&str> = cells.iter().map(str::trim).collect();
    let [priority, _, kind, _, _, size, period, deadline, rest @ ..] = &cells[..] else { return false };
    let is_plain = |cell: &&str| is_number(cell) && !cell.ends_with(char::is_alphabetic);
    let numbers = [priority, size, period, deadline].into_iter().filter(|cell| is_plain(cell)).count();
    numbers >= 3 && kind.starts_with(char::is_alphabetic) && rest.iter().all(|cell| cell.is_empty())
}

/// The role, and the row of headings that some copies add.
fn recognise(sample: &[Row]) -> Option<(Role, Row)> {
    let first = sample.first()?;
    let rows = || sample.iter().take(ROWS_CHECKED).map(|row| &row.cells);
    let is_headed = !first.cells.iter().any(is_number) && !is_device_or_link(&first.cells);
    let headings = Row { cells: StringRecord::new(), line: if is_headed { first.line } else { 0 } };
    // Under headings, only the course's own types tell its streams from any other list.
    let is_the_courses = |cells: &StringRecord| ["ATS", "AVB"].contains(&&cells[2].trim().to_uppercase()[..]);
    let states_units = is_headed && first.cells.iter().any(|heading| Heading::parse(heading).unit.is_some());
    let has_link = sample.iter().any(|row| kind(&row.cells) == "LINK" && row.cells.len() > 5);
    if rows().any(is_device_or_link) && (has_link || sample.iter().skip(1).all(|row| is_device_or_link(&row.cells))) {
        Some((Role::DtuTopology, headings))
    } else if !states_units && rows().any(|cells| is_stream(cells) && (!is_headed || is_the_courses(cells))) {
        Some((Role::DtuStreams, headings))
    } else {
        None
    }
}

pub(super) fn role_of(sample: &[Row]) -> Option<Role> {
    recognise(sample).map(|(role, _)| role)
}

fn sheet(text: &str) -> Result<Sheet<'_>, Error> {
    Sheet::of(text, |sample| recognise(sample).map(|(_, headings)| headings))?.with_plain_numbers()
}

pub(super) fn topology(text: &str) -> Result<Topology, Error> {
    let sheet = sheet(text)?;
    let mut topology = Topology::default();
    sheet.for_each_row(|cells, _| match &kind(cells)[..] {
        "LINK" => Ok(()),
        device @ ("ES" | "SW") => match cell(cells, 1, "name")? {
            name if topology.add_node(name, device == "SW") => Ok(()),
            name => Err(Error::new(format!("the device \"{name:.60}\" is listed twice"))),
        },
        other => Err(Error::new(format!("\"{other:.40}\" is not ES, SW or LINK"))),
    })?;
    sheet.for_each_row(|cells, _| {
        if kind(cells) == "LINK" {
            let one = cell(cells, 2, "first device")?;
            let other = cell(cells, 4, "second device")?;
            topology.join(one, other)?;
        }
        Ok(())
    })?;
    Ok(topology)
}

fn stream(name: &str, cells: &StringRecord, topology: &Topology) -> Result<Stream, Error> {
    if cells.iter().skip(8).any(|cell| !cell.trim().is_empty()) {
        return Err(Error::new("the row has more than 8 cells"));
    }
    let priority = cell(cells, 0, "priority")?;
    let priority = (priority.parse::<u8>().ok().filter(|number| *number < 8))
        .ok_or_else(|| Error::new(format!("the priority \"{priority:.40}\" is not 0 to 7")))?;
    let size: Data = number(cells, 5, "size", "B")?;
    let period: Time = number(cells, 6, "period", "us")?;
    if period <= Time::ZERO {
        return Err(Error::new("the period must be more than zero"));
    }
    let is_regulated = cell(cells, 2, "type")?.eq_ignore_ascii_case("ATS");
    let contract = match is_regulated {
        true => Contract::TokenBucket { rate: &size / period, burst: size.clone() },
        false => periodic(period),
    };
    let deadline = Some(number(cells, 7, "deadline", "us")?);
    let flow = Flow { deadline, ..Flow::new(name, format!("priority {priority}"), size, contract) };
    let route = topology.route(cell(cells, 3, "talker")?, cell(cells, 4, "listener")?)?;
    Ok(Stream { is_regulated, ..Stream::new(flow, priority.into(), vec![route]) })
}

pub(super) fn streams(text: &str, topology: Topology, draft: &mut Draft) -> Result<(), Error> {
    sheet(text)?.for_each_row(|cells, _| {
        let name = cell(cells, 1, "name")?;
        let stream = stream(name, cells, &topology).map_err(in_stream(name))?;
        if !stream.is_regulated {
            draft.leave_open("the streams whose type is not ATS pass no shaper and no gate, as the files give none");
        }
        draft.add(stream)
    })?;
    draft.links = topology.links;
    draft.switch_latency = Some(Time::ZERO);
    draft.note("Sizes are taken as bytes and times as microseconds, and routes have the fewest hops.");
    Ok(())
}

/// The course's `config.ini` may name other units than those in which its files are read.
pub(crate) fn check_units(config: &str) -> Result<(), Error> {
    let is_usual = |unit: &str| ["b", "byte", "bytes", "us", "µs", "microsecond", "microseconds"].contains(&unit);
    let settings = config.lines().filter(|line| !line.trim_start().starts_with([';', '#']));
    let mut values = settings.filter_map(|line| Some((line.trim(), line.split_once(['=', ':'])?.1.trim())));
    match values.find(|(_, unit)| *unit == "b" || !is_usual(&unit.to_lowercase())) {
        Some((line, _)) => {
            Err(Error::new(format!("\"{line:.60}\" is not read; the course's files must be in bytes and microseconds")))
        }
        None => Ok(()),
    }
}
