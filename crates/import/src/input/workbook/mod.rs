//! The sheets of an .xlsx or .ods workbook, each as text with tabs between its cells.

mod archive;
mod comments;
mod formatting;

use std::collections::{BTreeMap, HashMap};
use std::io::Cursor;
use std::rc::Rc;

use calamine::{Data, Ods, Reader, Xlsx};
use jiff::SignedDuration;
use jiff::civil::{Time, date};

use self::archive::{damaged, is_open_document, too_large};
pub(crate) use self::comments::comments;
use self::formatting::{Formatting, Position};
use super::unpack;
use crate::Error;
use crate::cells::is_number;

/// How a zip archive begins.
pub(crate) const MAGIC: &[u8] = b"PK\x03\x04";
/// Cells further right are left out. A stray one there would make every row that long.
const MOST_COLUMNS: u32 = 256;
const MOST_ROWS: u32 = 1 << 20;

pub(crate) struct Sheet {
    pub name: String,
    /// Each row is on the line of its number.
    pub text: String,
    pub has_dates: bool,
}

/// A sheet while its cells come, row by row.
struct SheetWriter {
    sheet: Sheet,
    formatting: Formatting,
    /// The cells that a merge covers, and that are yet to be written.
    covered: BTreeMap<Position, Rc<str>>,
    /// Of the last cell so far.
    position: Position,
    /// The bytes that its text may take.
    bytes_left: u64,
}

/// A time of day stays one, so that a table which crosses midnight is noticed.
fn time_of_day(since: SignedDuration) -> String {
    Time::midnight().checked_add(since).map_or_else(|_| format!("{} s", since.as_secs_f64()), |time| time.to_string())
}

/// A spreadsheet keeps a date or a time as a float of days, which is good to about a microsecond.
fn date_or_time(days: f64, is_duration: bool) -> Option<String> {
    let since = SignedDuration::from_micros((days * 86_400e6).round() as i64);
    if is_duration || days < 1.0 {
        return Some(time_of_day(since));
    }
    Some(date(1899, 12, 30).at(0, 0, 0, 0).checked_add(since).ok()?.to_string())
}

/// Without the noise that a formula leaves in the last digits. It is never like 1.500, which could be thousands.
fn number(value: f64) -> String {
    let exact = value.to_string();
    let rounded = format!("{value:.14e}").parse().unwrap_or(value).to_string();
    let text = if rounded.len() + 6 < exact.len() && value.abs() < 1e9 { rounded } else { exact };
    if text.split_once('.').is_some_and(|(_, fraction)| fraction.len() == 3) { text + "0" } else { text }
}

impl SheetWriter {
    fn new(name: &str, formatting: Formatting, bytes_left: u64) -> Self {
        let sheet = Sheet { name: name.to_owned(), text: String::new(), has_dates: false };
        Self { sheet, formatting, covered: BTreeMap::new(), position: (0, 0), bytes_left }
    }

    fn push(&mut self, position: Position, cell: &Data) -> Result<(), Error> {
        let text = match cell {
            Data::Empty => return Ok(()),
            Data::DateTime(serial) => {
                self.sheet.has_dates = true;
                date_or_time(serial.as_f64(), serial.is_duration()).unwrap_or_else(|| cell.to_string())
            }
            Data::DurationIso(text) => text.parse().map_or(text.clone(), time_of_day),
            Data::DateTimeIso(day) if !day.contains('T') => format!("{day}T00:00:00"),
            Data::Float(value) => number(*value) + self.formatting.unit_at(position),
            Data::Int(value) => value.to_string() + self.formatting.unit_at(position),
            _ => cell.to_string().replace(char::is_control, " "),
        };
        let is_hidden = self.covered.contains_key(&position);
        self.write_covered(position)?;
        if is_hidden {
            return Ok(());
        }
        self.write(position, &text)?;
        if let Some(&(last_row, last_column)) = self.formatting.merges.get(&position) {
            // Words across several columns are a title.
            let columns = position.1..=if is_number(&text) { last_column } else { position.1 };
            let cells = (position.0..=last_row).flat_map(|row| columns.clone().map(move |column| (row, column)));
            let text: Rc<str> = text.into();
            self.covered.extend(cells.skip(1).map(|cell| (cell, text.clone())));
        }
        Ok(())
    }

    fn write_covered(&mut self, up_to: Position) -> Result<(), Error> {
        while let Some(first) = self.covered.first_entry().filter(|first| *first.key() <= up_to) {
            let (position, text) = first.remove_entry();
            self.write(position, &text)?;
        }
        Ok(())
    }

    fn write(&mut self, (row, column): Position, cell: &str) -> Result<(), Error> {
        let text = &mut self.sheet.text;
        if column >= MOST_COLUMNS {
            return Ok(());
        }
        if row >= MOST_ROWS || (!text.is_empty() && (row, column) <= self.position) {
            return Err(damaged("its cells are out of order"));
        }
        let before = if row == self.position.0 { self.position.1 } else { 0 };
        text.extend(std::iter::repeat_n('\n', (row - self.position.0) as usize));
        text.extend(std::iter::repeat_n('\t', (column - before) as usize));
        match cell.contains('"') {
            true => text.push_str(&format!("\"{}\"", cell.replace('"', "\"\""))),
            false => text.push_str(cell),
        }
        self.position = (row, column);
        if text.len() as u64 > self.bytes_left { Err(too_large()) } else { Ok(()) }
    }

    /// Takes what its text has used from the workbook's `bytes_left`.
    fn finish(mut self, bytes_left: &mut u64) -> Result<Sheet, Error> {
        self.write_covered((u32::MAX, u32::MAX))?;
        *bytes_left -= self.sheet.text.len() as u64;
        Ok(self.sheet)
    }
}

/// Those that are not empty.
pub(crate) fn sheets(bytes: &[u8]) -> Result<Vec<Sheet>, Error> {
    let mut sheets = Vec::new();
    let mut bytes_left = unpack::limit(bytes.len() as u64);
    if is_open_document(bytes)? {
        let mut formatting: HashMap<String, Formatting> = Formatting::of_ods(bytes)?.into_iter().collect();
        for (name, cells) in Ods::new(Cursor::new(bytes)).map_err(damaged)?.worksheets() {
            let mut sheet = SheetWriter::new(&name, formatting.remove(&name).unwrap_or_default(), bytes_left);
            let (top, left) = cells.start().unwrap_or_default();
            for (row, column, cell) in cells.used_cells() {
                sheet.push((top + row as u32, left + column as u32), cell)?;
            }
            sheets.push(sheet.finish(&mut bytes_left)?);
        }
    } else {
        let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
        let grids = workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet);
        for name in grids.map(|sheet| sheet.name.clone()).collect::<Vec<_>>() {
            let mut sheet = SheetWriter::new(&name, Formatting::of_xlsx(&mut workbook, &name)?, bytes_left);
            let mut cells = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
            while let Some(cell) = cells.next_cell_with_formula().map_err(damaged)? {
                // A program that writes workbooks leaves it to the spreadsheet to work formulas out.
                let value = match (Data::from(cell.value), cell.formula) {
                    (Data::Empty, Some(formula)) => Data::String(format!("unsaved result of ={formula}")),
                    (value, _) => value,
                };
                sheet.push(cell.pos, &value)?;
            }
            sheets.push(sheet.finish(&mut bytes_left)?);
        }
    }
    sheets.retain(|sheet| !sheet.text.is_empty());
    Ok(sheets)
}
