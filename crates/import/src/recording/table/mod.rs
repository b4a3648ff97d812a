//! Tables with a time and a length for each packet.

mod columns;
mod conventions;
mod dates;
mod numbers;
mod rows;

use std::collections::HashMap;

use csv::StringRecord;
use lastbit_engine::support::progress::Progress;

use self::columns::Layout;
pub(crate) use self::columns::has_times;
use self::conventions::{ConventionDetector, Conventions};
use self::numbers::{TimeFormat, Times, is_in_range};
use super::recorder::Recorder;
use super::{LONGEST_PLAIN, Recording};
use crate::cells::{Field, name_in};
use crate::{Error, ImportQuestion, Options, cells};

/// So many lines nearly always show a table's conventions.
const FIRST_LINES: usize = 2000;
const COUNTS: Field = Field::exact(
    "count|packets|frames|packet count|frame count|number of packets|number of frames|repeat|repeats|burst",
);

struct Table<'a> {
    text: &'a str,
    layout: Layout,
    lines: usize,
    progress: &'a Progress,
}

/// Whether a filter has left packets out of a capture's table.
#[derive(Default)]
struct Numbering {
    last: Option<u32>,
    has_skipped: bool,
}

impl Numbering {
    fn follow(&mut self, cell: Option<&str>) {
        let number = cell.and_then(|cell| cell.trim().parse::<u32>().ok());
        self.has_skipped |= number.zip(self.last).is_some_and(|(number, last)| number.abs_diff(last) != 1);
        self.last = number;
    }
}

/// Whether the text has the columns of a table of packets, even if it is unclear which are meant.
pub(crate) fn is_table(text: &str, options: &Options) -> bool {
    Layout::of(text, options).is_ok() || Layout::has_headings(text)
}

impl Table<'_> {
    /// Up to the line `last`.
    fn for_each_packet(
        &self,
        last: usize,
        mut visit: impl FnMut(&StringRecord, usize) -> Result<(), Error>,
    ) -> Result<(), Error> {
        cells::for_each_row(self.text, self.layout.separator, |record, line| {
            self.progress.report(line, self.lines);
            if self.progress.is_cancelled() {
                return Err(Error::cancelled());
            }
            let repaired = self.layout.repaired(record);
            let record = repaired.as_ref().unwrap_or(record);
            let at_line = |error: Error| error.within(format!("line {line}"));
            if self.layout.is_packet(record, line).map_err(at_line)? {
                visit(record, line).map_err(at_line)?;
            }
            Ok(line < last)
        })
    }

    /// As the rows up to the line `last` show them.
    fn conventions(&self, last: usize, options: &Options) -> Result<Conventions, Error> {
        let mut detector = ConventionDetector::new(&self.layout, options);
        self.for_each_packet(last, |record, line| detector.observe(record, line))?;
        detector.conclude()
    }

    /// A flow's name, priority and queue.
    fn flow_of(&self, record: &StringRecord) -> (String, Option<u8>, Option<String>) {
        let layout = &self.layout;
        let cell = |column: Option<usize>| name_in(record.get(column?)?);
        let ends = cell(layout.source).zip(cell(layout.destination));
        let flow = cell(layout.flow).or(ends.map(|(source, destination)| format!("{source:.70} > {destination:.70}")));
        // tshark lists the priorities of all tags, the outer one first.
        let outer = |all: &str| all.split_once(',').filter(|_| layout.is_of_capture)?.0.parse().ok();
        let number = cell(layout.priority).and_then(|text| cells::priority(&text).or_else(|| outer(&text)));
        let queue = cell(layout.queue).or_else(|| cell(layout.priority).filter(|_| number.is_none()));
        let name = flow.or_else(|| number.map(|number| format!("priority {number}"))).or_else(|| queue.clone());
        (name.unwrap_or_else(|| "traffic".into()), number, queue)
    }

    /// The cells that tell one flow from another, into a buffer that serves every row.
    fn write_key(&self, record: &StringRecord, key: &mut String) {
        let layout = &self.layout;
        let cell = |column: Option<usize>| column.and_then(|column| record.get(column)).map_or("", str::trim);
        let ends = [cell(layout.source), cell(layout.destination)];
        let ends = if cell(layout.flow).is_empty() && !ends.contains(&"") { ends } else { ["", ""] };
        key.clear();
        for part in [cell(layout.flow), cell(layout.priority), cell(layout.queue), ends[0], ends[1]] {
            key.extend([part, "\0"]);
        }
    }

    /// An error if the whole table does not bear the conventions out.
    fn recording(&self, conventions: Conventions, options: &Options) -> Result<Recording, Error> {
        let layout = &self.layout;
        let Conventions { decimal, order } = conventions;
        let mut times = Times::new(&layout.time_unit, decimal, order)?;
        let mut detector = ConventionDetector::new(layout, options);
        let mut recorder = Recorder::<String>::new();
        let mut first_ports = HashMap::new();
        let mut key = String::new();
        let mut now = 0;
        let mut later_hops = 0;
        let mut longest = 0;
        let mut numbers = Numbering::default();
        let shortest = layout.shortest(options);
        let mut has_bare_times = false;
        self.for_each_packet(usize::MAX, |record, line| {
            detector.observe(record, line)?;
            let ticks = times.ticks(record[layout.time].trim())? + if layout.has_gaps { now } else { 0 };
            has_bare_times |=
                ticks != 0 && record[layout.time].trim_end().ends_with(|last: char| last.is_ascii_digit());
            now = Some(ticks)
                .filter(is_in_range)
                .ok_or_else(|| Error::new("the gaps add up to centuries").asking(ImportQuestion::TimeUnit))?;
            let bits = numbers::length(record[layout.length].trim(), &layout.length_unit, decimal)?;
            longest = longest.max(bits);
            numbers.follow(layout.number.and_then(|column| record.get(column)));
            self.write_key(record, &mut key);
            if let Some(port) = layout.port.and_then(|column| name_in(record.get(column)?))
                && *first_ports.entry(key.clone()).or_insert_with(|| port.clone()) != port
            {
                later_hops += 1;
                return Ok(());
            }
            recorder.add(&key[..], now, bits.max(shortest), || self.flow_of(record))
        })?;
        if detector.conclude()? != conventions {
            return Err(Error::new("the later rows have another decimal mark or order of dates than the first"));
        }
        if recorder.is_empty() {
            return Err(Error::new("there are headings but no rows of packets"));
        }
        let mut recording = recorder.finish("the table");
        if times.format == Some(TimeFormat::Clock) && !layout.has_gaps && recording.span().to_f64() > 12.0 * 3600.0 {
            return Err(Error::new(
                "the clock times span more than 12 hours, so they may cross midnight; export them with dates, or as seconds",
            ));
        }
        let has_numbers = times.format == Some(TimeFormat::Number);
        let open = [
            (
                has_numbers && has_bare_times && !layout.states_time_unit && !layout.is_of_capture,
                "the table's times are in seconds",
            ),
            (
                layout.is_of_capture && longest > 8 * LONGEST_PLAIN,
                "the lengths above 1522 B are jumbo frames, and not made by offload",
            ),
            (COUNTS.is_in(&layout.headings), "each row is one packet, whatever its count says"),
            (
                numbers.has_skipped,
                "no time passed in the packets that frame.number skips, from which frame.time_delta counts",
            ),
        ];
        recording.open.extend(open.into_iter().filter(|(applies, _)| *applies).map(|(_, clause)| clause.to_owned()));
        recording.overhead = layout.overhead();
        if layout.has_vlan_priorities {
            recording.rank_as_vlan_priorities();
        }
        layout.describe(has_numbers, decimal, options, &mut recording.report);
        if later_hops > 0 {
            let note = format!("Each flow is taken at its first port; {later_hops} rows of later ports are left out.");
            recording.report.notes.push(note);
        }
        Ok(recording)
    }
}

pub(crate) fn read(text: &str, options: &Options, progress: &Progress) -> Result<Recording, Error> {
    let fenced = cells::fenced(text, |block| is_table(block, options));
    let text = fenced.as_deref().unwrap_or(text);
    let table = Table { text, layout: Layout::of(text, options)?, lines: text.lines().count(), progress };
    let read_by = |last: usize| table.recording(table.conventions(last, options)?, options);
    // Going through a long table once more costs as much as reading it, so that is only the second attempt.
    read_by(FIRST_LINES).or_else(|error| if table.lines > FIRST_LINES { read_by(usize::MAX) } else { Err(error) })
}
