//! What the readers of CSV files share: rows, headings, and numbers as people write them.

mod headings;
mod numbers;

use csv::StringRecord;

pub(super) use self::headings::{bare, column_of, is_unit, unit_named};
pub(super) use self::numbers::{Evidence, is_number, may_be_thousands, priority, quantity};
use crate::Error;

/// How many rows of title may stand above the headings.
const ROWS_SEARCHED: usize = 60;
const SEPARATORS: [u8; 5] = *b"\t;,| ";

/// A row's cells, and its line.
pub(super) type Row = (StringRecord, usize);

/// Calls `visit` with each row that has something in it, and with its line. Markdown's fences are no rows.
pub(super) fn rows(
    text: &str,
    separator: u8,
    mut visit: impl FnMut(&StringRecord, usize) -> Result<bool, Error>,
) -> Result<(), Error> {
    let mut reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(text.as_bytes());
    let (mut record, mut line) = (StringRecord::new(), 1);
    let mut counted_to = 0;
    while reader.read_record(&mut record).map_err(|error| Error::new(error.to_string()))? {
        // A record's position lies before the empty lines that lead up to it.
        let start = record.position().map_or(0, |position| position.byte() as usize);
        let start = start + text.as_bytes()[start..].iter().take_while(|byte| b"\r\n".contains(byte)).count();
        line += text.as_bytes()[counted_to..start].iter().filter(|byte| **byte == b'\n').count();
        counted_to = start;
        if separator == b' ' {
            record = record.iter().filter(|cell| !cell.is_empty()).collect();
        }
        let is_fence = record.get(0).is_some_and(|first| first.starts_with("```"));
        if !is_fence && record.iter().any(|cell| !cell.trim().is_empty()) && !visit(&record, line)? {
            break;
        }
    }
    Ok(())
}

/// A cell as a name: one short line, without the apostrophe that keeps a spreadsheet from running it.
pub(super) fn name_in(cell: &str) -> Option<String> {
    let cell = cell.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@'])).unwrap_or(cell);
    Some(cell.replace(char::is_control, " ").trim().chars().take(150).collect())
        .filter(|name: &String| !name.is_empty())
}

/// The first rows, as each separator would split them.
pub(super) fn samples(text: &str) -> Result<Vec<(u8, Vec<Row>)>, Error> {
    let start = &text[..text.floor_char_boundary(1 << 18)];
    let sample = |separator: u8| {
        let mut sample = Vec::new();
        rows(start, separator, |record, line| {
            sample.push((record.clone(), line));
            Ok(sample.len() < ROWS_SEARCHED)
        })?;
        Ok((separator, sample))
    };
    SEPARATORS.into_iter().map(sample).collect()
}
