//! Figures and tables as files. The same input gives the same bytes.

mod animation;
mod gif;
mod outline;
mod pdf;
mod raster;
mod sheet;
mod style;
mod subject;
mod svg;
#[cfg(test)]
mod tests;
mod tex;
mod tikz;

use lastbit_engine::Error;
use lastbit_engine::support::progress::Progress;
use lastbit_engine::words::{csv_name, short_float};

pub use self::animation::{Animation, MOST_STEPS, Motion, USUAL_STEPS};
pub use self::raster::{Pixels, pixels_of_svg};
pub use self::sheet::Sheet;
pub use self::style::{Format, Size, Style};
pub(crate) use self::svg::{escaped, inline as inline_svg};
pub(crate) use self::tex::label as tex_label;
pub(crate) use self::tikz::picture as tikz_picture;
use crate::plot::{Cell, Plot, Scene, Table, View, plain};

/// A file's contents.
pub struct Written {
    pub bytes: Vec<u8>,
    /// About letters that the file cannot show.
    pub warning: Option<String>,
}

fn cancelled() -> Error {
    Error::new("the export was cancelled")
}

pub fn export(scene: &Scene<'_>, plot: Plot, view: &View, style: Style) -> Result<Written, Error> {
    let sheet = Sheet::of(scene, plot, view, style)?;
    let table = || sheet.figure.values();
    let (bytes, warning) = match style.format {
        Format::Csv => (csv(&table())?, None),
        Format::Markdown => (markdown(&table()).into(), None),
        Format::Tex if style.table => (tex::table(&table()).into(), tex::table_warning(&table())),
        _ if style.table => return Err(Error::new("a table is written as csv, md or tex")),
        Format::Gif => return Err(Error::new("a GIF is an animation; say what moves, or write a png")),
        Format::Tex => (tikz::document(&sheet).into(), sheet.warning()),
        Format::Svg => {
            let lettering = if style.keeps_text { svg::Lettering::Editable } else { svg::Lettering::Outlines };
            (svg::document(&sheet, lettering).into(), sheet.warning())
        }
        Format::Pdf => (pdf::document(std::slice::from_ref(&sheet), &Progress::default())?, sheet.warning()),
        Format::Png => (sheet.pixels(style.dpi as f32)?.png(style.dpi)?, sheet.warning()),
    };
    Ok(Written { bytes, warning })
}

/// The header and the rows as text, with `words` applied to all that is not a number.
pub fn cells(table: &Table, words: impl Fn(&str) -> String) -> Vec<Vec<String>> {
    let cell = |cell: &Cell| match cell {
        Cell::Text(text) => words(text),
        Cell::Number(number) => short_float(*number),
        Cell::Empty => String::new(),
    };
    let header = table.header.iter().map(|heading| words(heading)).collect();
    std::iter::once(header).chain(table.rows.iter().map(|row| row.iter().map(cell).collect())).collect()
}

/// For each column, whether it holds numbers.
fn numeric_columns(table: &Table) -> impl Iterator<Item = bool> {
    (0..table.header.len()).map(|column| table.rows.iter().any(|row| matches!(row[column], Cell::Number(_))))
}

pub fn csv(table: &Table) -> Result<Vec<u8>, Error> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    // Without a byte-order mark, spreadsheets misread "µs".
    let rows = cells(table, |text| csv_name(&plain(text).replace("(µs)", "(us)")));
    rows.iter().try_for_each(|row| writer.write_record(row)).map_err(|error| Error::new(error.to_string()))?;
    writer.into_inner().map_err(|error| Error::new(error.to_string()))
}

fn markdown(table: &Table) -> String {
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

/// A place or length on the page, to a hundredth of a point.
fn length(value: f64) -> String {
    short_float((value * 100.0).round() / 100.0)
}
