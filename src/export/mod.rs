//! Figures and tables as files. The same input gives the same bytes.

mod outline;
mod pdf;
mod raster;
mod svg;
#[cfg(test)]
mod tests;
mod tex;
mod tikz;

use std::path::Path;
use std::str::FromStr;

pub(crate) use self::raster::{Pixels, pixels_of_svg};
pub(crate) use self::svg::{escaped, inline as inline_svg};
pub(crate) use self::tex::label as tex_label;
pub(crate) use self::tikz::picture as tikz_picture;
use crate::Error;
use crate::drawing::{Drawing, Page, Palette, Typeface, missing_letters, natural_height};
use crate::figure::{Cell, Figure, Panel, Plot, Scene, Table, Vertical, View, bounds_table, plain};
use crate::progress::Progress;
use crate::report::{csv_name, short_float};

const POINTS_PER_INCH: f32 = 72.0;
const PRINT_TYPE: f32 = 9.0;
const SLIDE_TYPE: f32 = 18.0;
pub(crate) const DEFAULT_DPI: u32 = 300;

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

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Size {
    /// 3.5 in wide.
    Column,
    /// 7.16 in wide.
    TwoColumns,
    /// 13.33 by 7.5 in.
    Slide,
    /// So many inches wide, and as tall as its panels need.
    Wide(f32),
    Inches(f32, f32),
    Pixels(f32, f32),
}

impl FromStr for Size {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let text: String = text.to_lowercase().replace('×', "x").split_whitespace().collect();
        let custom = || {
            let (sides, unit) = text.split_at_checked(text.len().checked_sub(2)?)?;
            let (width, height) = sides.split_once('x')?;
            let side = |number: &str| {
                number.strip_suffix(unit).unwrap_or(number).parse::<f32>().ok().filter(|side| side.is_finite())
            };
            let (width, height) = (side(width)?, side(height)?);
            let per_inch = [("in", 1.0), ("cm", 2.54), ("mm", 25.4), ("pt", POINTS_PER_INCH)]
                .into_iter()
                .find(|known| known.0 == unit);
            per_inch
                .map(|(_, per_inch)| Self::Inches(width / per_inch, height / per_inch))
                .or((unit == "px").then_some(Self::Pixels(width, height)))
        };
        match &text[..] {
            "column" | "one-column" => Ok(Self::Column),
            "two-columns" | "two-column" => Ok(Self::TwoColumns),
            "slide" => Ok(Self::Slide),
            _ => custom().ok_or_else(|| {
                Error::new("a size is column, two-columns, slide, or such as 5x3in, 12x8cm or 1600x900px")
            }),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Style {
    pub size: Size,
    pub grey: bool,
    pub typeface: Typeface,
    /// For SVG: text that an editor can change, in place of outlines.
    pub keeps_text: bool,
    /// Pixels per inch, for PNG.
    pub dpi: u32,
    /// For a `.tex` file: the values as a LaTeX table, in place of the figure.
    pub table: bool,
}

impl Default for Style {
    fn default() -> Self {
        Self {
            size: Size::TwoColumns,
            grey: false,
            typeface: Typeface::Sans,
            keeps_text: false,
            dpi: DEFAULT_DPI,
            table: false,
        }
    }
}

/// A figure on its page.
pub(crate) struct Sheet {
    pub figure: Figure,
    pub drawing: Drawing,
    pub palette: Palette,
    dpi: u32,
}

impl Sheet {
    /// Builds the figure with as much detail as the page has room for.
    pub fn of(scene: &Scene<'_>, plot: Plot, view: &View, style: Style) -> Result<Self, Error> {
        if !(20..=2400).contains(&style.dpi) {
            return Err(Error::new("the resolution must be between 20 and 2400 dpi"));
        }
        let (width, height, type_size) = match style.size {
            Size::Column => (3.5, None, PRINT_TYPE),
            Size::TwoColumns => (7.16, None, PRINT_TYPE),
            Size::Wide(width) => (width, None, PRINT_TYPE),
            Size::Slide => (40.0 / 3.0, Some(7.5), SLIDE_TYPE),
            Size::Inches(width, height) => (width, Some(height), PRINT_TYPE),
            Size::Pixels(width, height) => (width / style.dpi as f32, Some(height / style.dpi as f32), PRINT_TYPE),
        };
        if ![width, height.unwrap_or(width)].iter().all(|side| (0.5..=100.0).contains(side)) {
            return Err(Error::new(format!(
                "each side must be between 0.5 and 100 inches (a size in pixels counts at {} dpi)",
                style.dpi
            )));
        }
        let width = width * POINTS_PER_INCH;
        let mut page = Page {
            typeface: style.typeface,
            interactive: false,
            ..Page::screen(width, 0.0, type_size.min(width / 20.0))
        };
        let mut figure = scene.figure(plot, &View { columns: page.columns(), ..view.clone() })?;
        figure.panels.iter_mut().filter(|_| style.grey).for_each(Panel::dash_apart);
        let frame_height = match figure.panels.len() {
            1 if plot != Plot::Credit => 0.25 * width + 8.0 * type_size,
            count if count < 3 && matches!(figure.panels[0].y, Vertical::Scale(_)) => 0.12 * width + 5.0 * type_size,
            _ => 0.04 * width + 4.0 * type_size,
        };
        page.height =
            height.map_or_else(|| natural_height(&figure, page, frame_height), |height| height * POINTS_PER_INCH);
        // On a page of fixed height, the type gives way before labels would collide.
        while natural_height(&figure, page, 0.0) > page.height && page.type_size > 0.5 {
            page.type_size *= 0.96;
        }
        let palette = if style.grey { Palette::Grey } else { Palette::Light };
        Ok(Self { drawing: Drawing::of(&figure, page), figure, palette, dpi: style.dpi })
    }

    pub fn pixels(&self, dpi: f32) -> Result<Pixels, Error> {
        let scale = dpi / POINTS_PER_INCH;
        let size = [self.drawing.page.width, self.drawing.page.height].map(|side| (side * scale).round() as u32);
        pixels_of_svg(&svg::document(self, svg::Lettering::Outlines), |_| size)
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
    let sheet = Sheet::of(scene, plot, view, style)?;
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
        Format::Png => sheet.pixels(sheet.dpi as f32)?.png(sheet.dpi),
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
