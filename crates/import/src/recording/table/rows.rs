//! Which rows of a table are packets, and how their cells line up with the headings.

use csv::StringRecord;

use super::columns::Layout;
use super::dates::is_month;
use crate::Error;
use crate::cells::{check_quotes, is_number};

/// How a spreadsheet's last row may begin.
const SUMMARIES: &str = "total|totals|grand total|subtotal|sum|average|summe|gesamt";

/// Such as `May 13`.
fn is_half_a_date(cell: &str) -> bool {
    cell.trim_start_matches('\'')
        .split_once(' ')
        .is_some_and(|(month, day)| is_month(month) && day.trim().parse::<u8>().is_ok())
}

impl Layout {
    /// The row with its whole time in one cell, and without tshark's single quotes. `None` if it is like that already.
    pub fn repaired(&self, record: &StringRecord) -> Option<StringRecord> {
        let is_split = self.separator == b',' && record.len() > self.headings.len();
        if !is_split && self.date.is_none() && !record.get(self.time)?.starts_with('\'') {
            return None;
        }
        let mut cells: Vec<String> = Vec::new();
        for cell in record {
            // Unless tshark is told to quote, the comma in `May 13, 2024` parts its cell.
            match cells.last_mut().filter(|before| is_split && is_half_a_date(before)) {
                Some(before) => before.extend([",", cell]),
                None => cells.push(cell.to_owned()),
            }
        }
        for cell in &mut cells {
            if let Some(inner) = cell.strip_prefix('\'').and_then(|open| open.strip_suffix('\'')) {
                *cell = inner.to_owned();
            }
        }
        let is_time_of_day = |cell: &&String| cell.trim().split_once(':').is_some_and(|(hours, _)| hours.len() <= 2);
        let date = self.date.and_then(|column| cells.get(column)).filter(|date| !date.trim().is_empty());
        if let Some((date, time)) = date.zip(cells.get(self.time).filter(is_time_of_day)) {
            cells[self.time] = format!("{} {}", date.trim().trim_end_matches("T00:00:00"), time.trim());
        }
        Some(cells.into())
    }

    /// False for the title, the headings and comments. An error for a row that cannot be lined up with the headings.
    pub fn is_packet(&self, record: &StringRecord, line: usize) -> Result<bool, Error> {
        // Nearly every row is whole, on one line, and has digits where they belong.
        let has_digit = |column: usize| record[column].as_bytes().first().is_some_and(u8::is_ascii_digit);
        let is_whole = line > self.line && record.len() == self.headings.len();
        if is_whole && [0, self.time, self.length].into_iter().all(has_digit) && !record.as_slice().contains('\n') {
            return Ok(true);
        }
        let is_comment = record[0].starts_with('#') && !record.get(self.length).is_some_and(is_number);
        // A remark beside the table, or the prose after one of Markdown.
        let is_outside = record.iter().take(self.headings.len()).all(|cell| cell.trim().is_empty())
            || (self.separator == b'|' && record.len() == 1 && self.headings[0].is_empty());
        if line <= self.line || is_comment || is_outside || *record == self.written {
            return Ok(false);
        }
        check_quotes(record, self.separator)?;
        if self.separator == b' ' && record.len() < self.headings.len() {
            return Err(Error::new(
                "the row has an empty cell, and spaces do not show which; part the cells with tabs",
            ));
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
}
