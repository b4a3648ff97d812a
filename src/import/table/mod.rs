//! CSV and TSV files with a time and a length for each packet.

mod columns;
mod numbers;

use std::collections::HashMap;

use csv::StringRecord;

use self::columns::Layout;
pub(super) use self::columns::has_times;
use super::cells::{self, Evidence, name_in, rows};
use super::traffic::{Recorder, Recording};
use super::{Options, cancelled};
use crate::Error;
use crate::progress::Progress;

pub(super) fn read(text: &str, options: &Options, progress: &Progress) -> Result<Recording, Error> {
    let (layout, lines) = (Layout::of(text, options)?, text.lines().count());
    let each_packet = |pass: usize, visit: &mut dyn FnMut(&StringRecord, usize) -> Result<(), Error>| {
        rows(text, layout.separator, |record, line| {
            progress.report(pass * lines + line, 2 * lines);
            if progress.is_cancelled() {
                return Err(cancelled());
            }
            let outcome = layout
                .is_packet(record, line)
                .and_then(|is_packet| if is_packet { visit(record, line) } else { Ok(()) });
            outcome.map(|()| true).map_err(|error| error.within(format!("line {line}")))
        })
    };
    let mut evidence = Evidence::default();
    each_packet(0, &mut |record, line| {
        [layout.time, layout.length].into_iter().try_for_each(|column| evidence.weigh(record[column].trim(), line))
    })
    .or_else(|error| if options.decimal.is_some() { Ok(()) } else { Err(error) })?;
    let decimal = options.decimal.map_or_else(|| evidence.verdict(layout.separator), Ok)?;
    let (mut recorder, mut first_ports) = (Recorder::new(), HashMap::new());
    let (mut later_hops, mut form) = (0, None);
    each_packet(1, &mut |record, _| {
        let cell = |column: Option<usize>| name_in(record.get(column?)?);
        let (ticks, its_form) = numbers::time(record[layout.time].trim(), &layout.time_unit, decimal)?;
        if *form.get_or_insert(its_form) != its_form {
            return Err(Error::new(format!(
                "the time \"{}\" is not written like those before it",
                record[layout.time].trim()
            )));
        }
        let bits = numbers::length(record[layout.length].trim(), &layout.length_unit, decimal)?;
        let route = cell(layout.source)
            .zip(cell(layout.destination))
            .map(|(source, destination)| format!("{source:.70} > {destination:.70}"));
        let key = (cell(layout.flow).or(route), cell(layout.priority), cell(layout.queue));
        if let Some(port) = cell(layout.port)
            && *first_ports.entry(key.clone()).or_insert_with(|| port.clone()) != port
        {
            later_hops += 1;
            return Ok(());
        }
        recorder.add(key, ticks, bits, |(flow, priority, queue)| {
            let number = priority.as_deref().and_then(cells::priority);
            let queue = queue.clone().or_else(|| priority.clone().filter(|_| number.is_none()));
            let name =
                flow.clone().or_else(|| number.map(|number| format!("priority {number}"))).or_else(|| queue.clone());
            (name.unwrap_or_else(|| "traffic".into()), number, queue)
        })
    })?;
    if recorder.is_empty() {
        return Err(Error::new("there are headings but no rows of packets"));
    }
    let mut recording = recorder.finish("the table");
    if form == Some(numbers::Form::Clock) && recording.span().to_f64() > 12.0 * 3600.0 {
        return Err(Error::new(
            "the clock times span more than 12 hours, so they may cross midnight; export them with dates, or as seconds",
        ));
    }
    recording.account.notes.push(layout.describe(decimal));
    recording.account.notes.extend(
        (later_hops > 0)
            .then(|| format!("Each flow is taken at its first port; {later_hops} rows of later ports are left out.")),
    );
    Ok(recording)
}
