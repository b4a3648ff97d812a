//! Figures and tables as files. The same input gives the same bytes.

mod outline;
mod pdf;
mod raster;
mod sheet;
mod style;
mod svg;
#[cfg(test)]
mod tests;
mod tex;
mod tikz;

use std::path::Path;

pub(crate) use self::raster::{Pixels, pixels_of_svg};
pub(crate) use self::sheet::Sheet;
pub(crate) use self::style::{DEFAULT_DPI, Size, Style};
pub(crate) use self::svg::{escaped, inline as inline_svg};
pub(crate) use self::tex::label as tex_label;
pub(crate) use self::tikz::picture as tikz_picture;
use crate::Error;
use crate::figure::{Cell, Plot, Scene, Table, View, bounds_table, plain};
use crate::progress::Progress;
use crate::report::{csv_name, short_float};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Svg,
    Pdf,
    Png,
    Tex,
    Csv,
    Markdown,
}

impl Format {
    pub const ALL: [(Self, &str); 6] = [
        (Self::Svg, "svg"),
        (Self::Pdf, "pdf"),
        (Self::Png, "png"),
        (Self::Tex, "tex"),
        (Self::Csv, "csv"),
        (Self::Markdown, "md"),
    ];

    pub fn of(path: &Path) -> Result<Self, Error> {
        let extension = path.extension().and_then(|extension| extension.to_str()).unwrap_or_default();
        let found = Self::ALL.into_iter().find(|(_, known)| known.eq_ignore_ascii_case(extension));
        let unknown = || {
            Error::new(format!(
                "{}: unknown extension \"{extension}\"; use svg, pdf, png, tex, csv or md",
                path.display()
            ))
        };
        found.map(|(format, _)| format).ok_or_else(unknown)
    }
}

/// The file's contents.
pub(crate) fn export(
    scene: &Scene<'_>,
    plot: Plot,
    view: &View,
    style: Style,
    format: Format,
) -> Result<Vec<u8>, Error> {
    let sheet = Sheet::of(scene, plot, view, Style { is_for_latex: format == Format::Tex, ..style })?;
    let table = || if plot == Plot::Bounds { bounds_table(scene, view) } else { Ok(sheet.figure.values()) };
    match format {
        Format::Csv => csv(&table()?),
        Format::Markdown => Ok(markdown(&table()?).into()),
        Format::Tex if style.table => Ok(tex::table(&table()?).into()),
        _ if style.table => Err(Error::new("a table is written as csv, md or tex")),
        Format::Tex => Ok(tikz::document(&sheet).into()),
        Format::Svg if style.keeps_text => Ok(svg::document(&sheet, svg::Lettering::Editable).into()),
        Format::Svg => Ok(svg::document(&sheet, svg::Lettering::Outlines).into()),
        Format::Pdf => pdf::document(std::slice::from_ref(&sheet), &Progress::default()),
        Format::Png => sheet.pixels(style.dpi as f32)?.png(style.dpi),
    }
}

/// The header and the rows as text, with `words` applied to all that is not a number.
pub(crate) fn cells(table: &Table, words: impl Fn(&str) -> String) -> Vec<Vec<String>> {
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

fn csv(table: &Table) -> Result<Vec<u8>, Error> {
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
fn length(value: f32) -> String {
    short_float((f64::from(value) * 100.0).round() / 100.0)
}
