//! Checks what a workbook unpacks to, before the library takes it all into memory.

use std::io::{BufReader, Cursor, Read};

use quick_xml::events::{BytesStart, Event};

use crate::Error;
use crate::input::unpack;

/// About what the library takes for each cell of an .ods file.
const BYTES_A_CELL: u64 = 64;

pub(super) fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("the workbook is damaged: {:.200}", cause.to_string()))
}

pub(super) fn too_large() -> Error {
    Error::new(
        "the workbook spreads out beyond the limit for a file of its size; remove any far-off cell, or save the sheet as CSV",
    )
}

/// How often an element of an .ods file is repeated.
pub(super) fn repeats(element: &BytesStart<'_>, key: &str) -> u64 {
    let stated = element.try_get_attribute(key).ok().flatten();
    stated.and_then(|count| std::str::from_utf8(&count.value).ok()?.parse().ok()).unwrap_or(1)
}

/// What the library makes of an .ods file: it writes out all repeats, and each sheet as a full rectangle.
#[derive(Default)]
struct MemoryEstimate {
    /// The rows and the columns so far, and the repeats of the last of each.
    position: [u64; 2],
    repeats: [u64; 2],
    /// Of the cells with values in this sheet.
    extent: [u64; 2],
    bytes: u64,
}

impl MemoryEstimate {
    fn add_text(&mut self, length: u64) {
        self.bytes = self.bytes.saturating_add(self.repeats[0].saturating_mul(self.repeats[1]).saturating_mul(length));
    }

    fn advance(&mut self, axis: usize, count: u64) {
        self.position[axis] = self.position[axis].saturating_add(count);
        self.repeats[axis] = count;
    }

    fn end_sheet(&mut self) {
        let cells = self.extent[0].saturating_mul(self.extent[1]);
        *self = Self { bytes: self.bytes.saturating_add(cells.saturating_mul(BYTES_A_CELL)), ..Self::default() };
    }

    fn add(&mut self, element: &BytesStart<'_>) {
        match element.local_name().as_ref() {
            b"table" => self.end_sheet(),
            b"table-row" => {
                self.advance(0, repeats(element, "table:number-rows-repeated"));
                self.position[1] = 0;
            }
            b"table-cell" | b"covered-table-cell" => {
                self.advance(1, repeats(element, "table:number-columns-repeated"));
                let has_value = |key: &[u8]| key.starts_with(b"office:") || key == b"table:formula";
                if element.attributes().flatten().any(|pair| has_value(pair.key.as_ref())) {
                    self.extent = [self.position[0], self.extent[1].max(self.position[1])];
                    self.add_text(element.len() as u64 / 2);
                }
            }
            b"s" => self.add_text(repeats(element, "text:c")),
            _ => {}
        }
    }
}

/// About how many bytes the cells of an .ods file take in memory.
fn memory_needed(content: impl Read) -> u64 {
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(content));
    let mut buffer = Vec::new();
    let mut estimate = MemoryEstimate::default();
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(element) | Event::Empty(element)) => estimate.add(&element),
            Ok(Event::Text(text)) => estimate.add_text(text.trim_ascii().len() as u64),
            Ok(Event::Eof) | Err(_) => break,
            Ok(_) => {}
        }
    }
    estimate.end_sheet();
    estimate.bytes
}

/// Checks the archive against the limit, and tells whether it is an .ods file.
pub(super) fn is_open_document(bytes: &[u8]) -> Result<bool, Error> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let limit = unpack::limit(bytes.len() as u64);
    let mut left = limit;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let length = std::io::copy(&mut part.take(left + 1), &mut std::io::sink()).map_err(damaged)?;
        left = left.checked_sub(length).ok_or_else(too_large)?;
    }
    if archive.index_for_name("xl/workbook.xml").is_some() {
        return Ok(false);
    }
    let other = |_| Error::new("this archive is no .xlsx or .ods workbook; unpack it first");
    if memory_needed(archive.by_name("content.xml").map_err(other)?) > limit { Err(too_large()) } else { Ok(true) }
}
