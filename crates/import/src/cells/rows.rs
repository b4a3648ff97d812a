//! The rows of a CSV file or of a table in Markdown.

use csv::StringRecord;

use super::numbers::is_number;
use crate::Error;

/// How many rows of title may stand above the headings.
const ROWS_SEARCHED: usize = 60;
const SEPARATORS: [u8; 5] = *b"\t;,| ";

#[derive(Clone)]
pub(crate) struct Row {
    pub cells: StringRecord,
    /// Counted from 1.
    pub line: usize,
}

/// Markdown's fences and rules are no rows.
fn has_contents(record: &StringRecord) -> bool {
    let text = record.as_slice();
    let is_blank = |letter: char| letter.is_whitespace() || "-:=+|".contains(letter);
    text.as_bytes().first().is_some_and(u8::is_ascii_alphanumeric) || !(text.chars().all(is_blank) || is_fence(text))
}

/// Calls `visit` with each row that has something in it, and with its line, until it returns false.
pub(crate) fn for_each_row(
    text: &str,
    separator: u8,
    mut visit: impl FnMut(&StringRecord, usize) -> Result<bool, Error>,
) -> Result<(), Error> {
    let mut reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(text.as_bytes());
    let mut record = StringRecord::new();
    while reader.read_record(&mut record).map_err(|error| Error::new(error.to_string()))? {
        // A record's position lies before the empty lines that lead up to it.
        let position = record.position().unwrap_or(reader.position());
        let line_ends = text.as_bytes()[position.byte() as usize..].iter().take_while(|byte| b"\r\n".contains(byte));
        let line = position.line() as usize + line_ends.filter(|byte| **byte == b'\n').count();
        if separator == b' ' {
            record = record.iter().filter(|cell| !cell.is_empty()).collect();
        }
        if has_contents(&record) && !visit(&record, line)? {
            break;
        }
    }
    Ok(())
}

pub(crate) fn is_fence(line: &str) -> bool {
    ["```", "~~~"].iter().any(|fence| line.trim_start().starts_with(fence))
}

/// Only the blocks in Markdown's fences that are wanted, each on its own lines. `None` if there is none near the start.
pub(crate) fn fenced(text: &str, is_wanted: impl Fn(&str) -> bool) -> Option<String> {
    text.lines().take(ROWS_SEARCHED).find(|line| is_fence(line))?;
    let lines = text.lines().collect::<Vec<_>>();
    let mut kept = String::new();
    for (place, block) in lines.split(|line| is_fence(line)).enumerate() {
        let is_kept = place % 2 == 1 && place < ROWS_SEARCHED && is_wanted(&block.join("\n"));
        for line in block {
            if is_kept {
                kept.push_str(line);
            }
            kept.push('\n');
        }
        kept.push('\n');
    }
    Some(kept).filter(|kept| !kept.trim().is_empty())
}

/// A quote that is never closed takes the rows after it into its cell.
pub(crate) fn check_quotes(record: &StringRecord, separator: u8) -> Result<(), Error> {
    let is_row = |line: &str| line.split(char::from(separator)).filter(|cell| is_number(cell)).count() >= 2;
    match record.as_slice().contains('\n') && record.iter().any(|cell| cell.lines().skip(1).any(is_row)) {
        true => Err(Error::new("a quote opens here and takes the next rows into its cell; close it or remove it")),
        false => Ok(()),
    }
}

/// A cell as a name: one short line, without the apostrophe that keeps a spreadsheet from running it.
pub(crate) fn name_in(cell: &str) -> Option<String> {
    let cell = cell.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@'])).unwrap_or(cell);
    Some(cell.replace(char::is_control, " ").trim().chars().take(150).collect())
        .filter(|name: &String| !name.is_empty())
}

/// The first rows, as each separator would split them.
pub(crate) fn samples(text: &str) -> Result<Vec<(u8, Vec<Row>)>, Error> {
    let start = &text[..text.floor_char_boundary(1 << 18)];
    let sample = |separator: u8| {
        let mut sample = Vec::new();
        for_each_row(start, separator, |record, line| {
            sample.push(Row { cells: record.clone(), line });
            Ok(sample.len() < ROWS_SEARCHED)
        })?;
        Ok((separator, sample))
    };
    SEPARATORS.into_iter().map(sample).collect()
}
