//! What a sheet shows beyond its saved values: cells that are merged, and units that only a format has.

use std::collections::BTreeMap;
use std::io::{BufReader, Cursor};

use calamine::Xlsx;
use lastbit_engine::numbers::quantity::Dimension;
use quick_xml::events::{BytesStart, Event};

use super::MOST_COLUMNS;
use super::archive::{damaged, repeats, too_large};
use crate::Error;
use crate::cells::unit_named;

/// Of the cells in one sheet that a merge covers.
const MOST_COVERED: u64 = 1 << 20;

/// A row and a column.
pub(super) type Position = (u32, u32);

#[derive(Default)]
pub(super) struct Formatting {
    /// The last cell of each merge, by its first.
    pub merges: BTreeMap<Position, Position>,
    /// What goes after the number in each cell, by the first of a row's cells that have it.
    units: BTreeMap<Position, (u32, String)>,
    covered: u64,
}

/// What goes after a number that is shown with this word, if that is a unit. It stands in brackets where the saved number
/// may be in another one: a format can divide by thousands, and its kB may be of 1024 B.
fn suffix(word: &str, may_be_scaled: bool) -> Option<String> {
    let word = word.trim();
    let data = unit_named(word, Dimension::Data);
    let is_bytes = word.len() <= 3 && word.to_lowercase().ends_with('b');
    let is_other = ["hz", "khz", "mbps", "kbps", "gbps"].contains(&&word.to_lowercase()[..]);
    match data.as_deref() {
        Some("B" | "bit") if !may_be_scaled => Some(format!(" {}", data?)),
        _ if data.is_some() || is_bytes => Some(format!(" ({word})")),
        _ => {
            let unit = unit_named(word, Dimension::Time).or(unit_named(word, Dimension::Rate));
            let unit = unit.or(is_other.then(|| word.to_owned()))?;
            Some(if may_be_scaled { format!(" ({unit})") } else { format!(" {unit}") })
        }
    }
}

/// For a number format such as `0.0" ms"` or `#,##0\ \m\s`.
fn suffix_of_format(code: &str) -> Option<String> {
    let last_digit = code.rfind(['0', '#', '?']).or_else(|| code.find("General").map(|at| at + "General".len() - 1))?;
    let tail = code[last_digit + 1..].split([';', '_']).next()?;
    // Without quotes, letters such as m and s are parts of a time.
    tail.contains(['"', '\\']).then(|| suffix(&tail.replace(['"', '\\', ','], ""), tail.starts_with(',')))?
}

impl Formatting {
    fn merge(&mut self, first: Position, (row, column): Position) -> Result<(), Error> {
        let column = column.min(MOST_COLUMNS);
        let sides = [row.saturating_sub(first.0), column.saturating_sub(first.1)].map(|side| u64::from(side) + 1);
        self.covered += sides[0] * sides[1];
        self.merges.insert(first, (row, column));
        if self.covered > MOST_COVERED { Err(too_large()) } else { Ok(()) }
    }

    pub fn unit_at(&self, (row, column): Position) -> &str {
        let found = self.units.range((row, 0)..=(row, column)).next_back();
        found.filter(|(_, (last, _))| column <= *last).map_or("", |(_, (_, unit))| unit)
    }

    pub fn of_xlsx(workbook: &mut Xlsx<Cursor<&[u8]>>, sheet: &str) -> Result<Self, Error> {
        let mut formatting = Self::default();
        for merge in workbook.merge_cells_by_sheet_name(sheet).map_err(damaged)? {
            formatting.merge(merge.start, merge.end)?;
        }
        let mut cells = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
        let formats = cells.styles().iter().map(|style| style.number_format.as_ref());
        let units: Vec<Option<String>> =
            formats.map(|format| suffix_of_format(format?.format_code.split(';').next()?)).collect();
        if units.iter().any(Option::is_some) {
            while let Some((row, column, style)) = cells.next_style_id().map_err(damaged)? {
                formatting.units.extend(units[style].clone().map(|unit| ((row, column), (column, unit))));
            }
        }
        Ok(formatting)
    }

    /// Of each sheet in turn. Such a file has the text that each cell shows, besides its value.
    pub fn of_ods(bytes: &[u8]) -> Result<Vec<(String, Self)>, Error> {
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let content = archive.by_name("content.xml").map_err(damaged)?;
        let mut reader = quick_xml::Reader::from_reader(BufReader::new(content));
        let mut buffer = Vec::new();
        let mut ods = OdsFormattingReader::default();
        loop {
            buffer.clear();
            match reader.read_event_into(&mut buffer).map_err(damaged)? {
                Event::Start(element) | Event::Empty(element) => ods.read_element(&element)?,
                Event::Text(text) => ods.read_text(&String::from_utf8_lossy(&text)),
                Event::End(element) if element.local_name().as_ref() == b"annotation" => ods.is_in_comment = false,
                Event::Eof => return Ok(ods.sheets),
                _ => {}
            }
        }
    }
}

/// Collects the formatting of an .ods file, element by element.
#[derive(Default)]
struct OdsFormattingReader {
    sheets: Vec<(String, Formatting)>,
    /// Those of the present cell, which may be repeated.
    rows: std::ops::Range<u32>,
    columns: std::ops::Range<u32>,
    is_number: bool,
    is_in_comment: bool,
    /// Whether any format divides its number.
    has_scaling: bool,
}

fn attribute(element: &BytesStart<'_>, key: &str) -> Option<String> {
    let value = element.try_get_attribute(key).ok()??;
    Some(value.normalized_value(quick_xml::XmlVersion::Implicit1_0).ok()?.into_owned())
}

impl OdsFormattingReader {
    fn read_element(&mut self, element: &BytesStart<'_>) -> Result<(), Error> {
        let count = |key: &str| u32::try_from(repeats(element, key)).unwrap_or(u32::MAX);
        let next = |range: &std::ops::Range<u32>, key: &str| range.end..range.end.saturating_add(count(key));
        match element.local_name().as_ref() {
            b"number" => self.has_scaling |= attribute(element, "number:display-factor").is_some(),
            b"annotation" => self.is_in_comment = true,
            b"table" => {
                self.sheets.push((attribute(element, "table:name").unwrap_or_default(), Formatting::default()));
                self.rows = 0..0;
            }
            b"table-row" => {
                self.rows = next(&self.rows, "table:number-rows-repeated");
                self.columns = 0..0;
            }
            b"table-cell" | b"covered-table-cell" => {
                self.columns = next(&self.columns, "table:number-columns-repeated");
                self.is_in_comment = false;
                self.is_number = attribute(element, "office:value-type").is_some_and(|kind| kind == "float");
                let [down, across] =
                    ["table:number-rows-spanned", "table:number-columns-spanned"].map(|key| count(key).max(1) - 1);
                if let Some((_, formatting)) = self.sheets.last_mut().filter(|_| down > 0 || across > 0) {
                    for first in self.rows.clone().flat_map(|row| self.columns.clone().map(move |column| (row, column)))
                    {
                        formatting.merge(first, (first.0.saturating_add(down), first.1.saturating_add(across)))?;
                    }
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn read_text(&mut self, shown: &str) {
        let word = shown.rsplit(|letter: char| letter.is_ascii_digit()).next().unwrap_or_default();
        let unit = (self.is_number && !self.is_in_comment).then(|| suffix(word, self.has_scaling)).flatten();
        if let Some(((_, formatting), unit)) = self.sheets.last_mut().zip(unit) {
            let last = self.columns.end.saturating_sub(1);
            formatting.units.extend(self.rows.clone().map(|row| ((row, self.columns.start), (last, unit.clone()))));
        }
    }
}
