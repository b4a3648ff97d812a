//! Values as CSV and Markdown, and as cells for other formats.

use lastbit_engine::Error;
use lastbit_engine::words::{csv_name, short_float};

use crate::plot::{Cell, Table, plain};

/// The header and the rows as text, with `words` applied to all that is not a number.
pub fn cells(table: &Table, words: impl Fn(&str) -> String) -> Vec<Vec<String>> {
    let cell = |cell: &Cell| match cell {
        Cell::Text(text) | Cell::Formula(text, _) => words(text),
        Cell::Number(number) => short_float(*number),
        Cell::Empty => String::new(),
    };
    let header = table.header.iter().map(|heading| words(heading)).collect();
    std::iter::once(header).chain(table.rows.iter().map(|row| row.iter().map(cell).collect())).collect()
}

/// For each column, whether it holds numbers.
pub(super) fn numeric_columns(table: &Table) -> impl Iterator<Item = bool> {
    (0..table.header.len()).map(|column| table.rows.iter().any(|row| matches!(row[column], Cell::Number(_))))
}

pub fn csv(table: &Table) -> Result<Vec<u8>, Error> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    // Without a byte-order mark, spreadsheets misread "µs".
    let rows = cells(table, |text| csv_name(&plain(text).replace("(µs)", "(us)")));
    rows.iter().try_for_each(|row| writer.write_record(row)).map_err(|error| Error::new(error.to_string()))?;
    writer.into_inner().map_err(|error| Error::new(error.to_string()))
}

pub(super) fn markdown(table: &Table) -> String {
    let escaped = |text: &str| {
        plain(text)
            .chars()
            .flat_map(|letter| "\\`*_[]<>|&~$".contains(letter).then_some('\\').into_iter().chain([letter]))
            .collect()
    };
    let mut rows = cells(table, escaped);
    rows.insert(1, numeric_columns(table).map(|numeric| if numeric { "---:" } else { "---" }.to_owned()).collect());
    rows.iter().map(|row| format!("| {} |\n", row.join(" | "))).collect()
}
