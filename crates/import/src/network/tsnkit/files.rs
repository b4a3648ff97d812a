//! What all of tsnkit's CSV files have in common.

use csv::StringRecord;

use crate::Error;
use crate::cells::Row;
use crate::network::sheet::{Sheet, cell};

/// The headings of one of tsnkit's files, which each name a link or a stream. A spreadsheet may put a title above them.
pub(super) fn headings(sample: &[Row]) -> Option<&Row> {
    let is_key = |cell: &str| ["link", "stream", "src"].iter().any(|key| cell.trim().eq_ignore_ascii_case(key));
    let has_several = |cells: &StringRecord| cells.iter().filter(|cell| !cell.trim().is_empty()).count() > 1;
    sample.iter().find(|row| has_several(&row.cells) && row.cells.iter().any(is_key))
}

pub(super) fn sheet(text: &str) -> Result<Sheet<'_>, Error> {
    Sheet::of(text, |sample| headings(sample).cloned())?.with_plain_numbers()
}

/// The nodes in `(0, 1)` or `[7, 8]`.
pub(super) fn nodes(text: &str) -> Vec<&str> {
    text.trim_matches(['(', ')', '[', ']']).split(',').map(str::trim).filter(|node| !node.is_empty()).collect()
}

/// The two ends in a cell such as `(0, 1)`.
pub(super) fn ends(cells: &StringRecord, column: usize) -> Result<[&str; 2], Error> {
    let text = cell(cells, column, "link")?;
    nodes(text).try_into().map_err(|_| Error::new(format!("the link \"{text:.40}\" is not like \"(0, 1)\"")))
}
