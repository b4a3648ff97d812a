//! A figure's format, its size and its look.

use std::path::Path;
use std::str::FromStr;

use lastbit_engine::Error;
use serde::{Deserialize, Serialize};

use crate::layout::{Page, Typeface};

pub(super) const POINTS_PER_INCH: f32 = 72.0;
const PRINT_TYPE: f64 = 9.0;
const SLIDE_TYPE: f64 = 18.0;

/// LaTeX sets labels in the document's font. Computer Modern is this much wider than the bundled serif.
const LATEX_WIDENING: f64 = 1.17;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Format {
    Svg,
    Pdf,
    Png,
    Tex,
    Csv,
    Markdown,
    Gif,
}

impl Format {
    pub const ALL: [(Self, &str); 7] = [
        (Self::Svg, "svg"),
        (Self::Pdf, "pdf"),
        (Self::Png, "png"),
        (Self::Tex, "tex"),
        (Self::Csv, "csv"),
        (Self::Markdown, "md"),
        (Self::Gif, "gif"),
    ];

    pub fn extension(self) -> &'static str {
        Self::ALL.into_iter().find(|known| known.0 == self).map_or("", |known| known.1)
    }

    /// A GIF is for a screen, and a PNG for print.
    pub fn usual_dpi(self) -> u32 {
        if self == Self::Gif { 150 } else { 300 }
    }

    pub fn of(path: &Path) -> Result<Self, Error> {
        let extension = path.extension().and_then(|extension| extension.to_str()).unwrap_or_default();
        let found = Self::ALL.into_iter().find(|(_, known)| known.eq_ignore_ascii_case(extension));
        let unknown = || {
            Error::new(format!(
                "{}: unknown extension \"{extension}\"; use svg, pdf, png, tex, csv or md, or gif for an animation",
                path.display()
            ))
        };
        found.map(|(format, _)| format).ok_or_else(unknown)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Size {
    /// 3.5 in wide.
    Column,
    /// 7.16 in wide.
    TwoColumns,
    /// 13.33 by 7.5 in.
    Slide,
    /// For a handout, which keeps the words of its lesson: so many inches wide, and as tall as given or as it needs.
    Handout(f32, Option<f32>),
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
            let width = side(width)?;
            let height = side(height)?;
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

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Style {
    pub format: Format,
    pub size: Size,
    pub grey: bool,
    pub typeface: Typeface,
    /// For SVG: text that an editor can change, in place of outlines.
    pub keeps_text: bool,
    /// Pixels per inch, for PNG and GIF.
    pub dpi: u32,
    /// For a `.tex` file: the values as a LaTeX table, in place of the figure.
    pub table: bool,
}

impl Default for Style {
    fn default() -> Self {
        Self {
            format: Format::Pdf,
            size: Size::TwoColumns,
            grey: false,
            typeface: Typeface::Sans,
            keeps_text: false,
            dpi: Format::Pdf.usual_dpi(),
            table: false,
        }
    }
}

impl Style {
    /// Whether it is a picture in a size for print. A table of values keeps all its columns.
    pub(super) fn is_for_a_paper(self) -> bool {
        let is_table = self.table || matches!(self.format, Format::Csv | Format::Markdown);
        !is_table && matches!(self.size, Size::Column | Size::TwoColumns | Size::Inches(..))
    }

    /// Its height is 0 if the figure is to decide it.
    pub(super) fn page(self) -> Result<Page, Error> {
        if !(20..=2400).contains(&self.dpi) {
            return Err(Error::new("the resolution must be between 20 and 2400 dpi"));
        }
        let (width, height, type_size) = match self.size {
            Size::Column => (3.5, None, PRINT_TYPE),
            Size::TwoColumns => (7.16, None, PRINT_TYPE),
            Size::Handout(width, height) => (width, height, PRINT_TYPE),
            Size::Slide => (40.0 / 3.0, Some(7.5), SLIDE_TYPE),
            Size::Inches(width, height) => (width, Some(height), PRINT_TYPE),
            Size::Pixels(width, height) => (width / self.dpi as f32, Some(height / self.dpi as f32), PRINT_TYPE),
        };
        if ![width, height.unwrap_or(width)].iter().all(|side| (0.5..=100.0).contains(side)) {
            return Err(Error::new(format!(
                "each side must be between 0.5 and 100 inches (a size in pixels counts at {} dpi)",
                self.dpi
            )));
        }

        let [width, height] = [width, height.unwrap_or(0.0)].map(|inches| f64::from(inches * POINTS_PER_INCH));
        let widening =
            if self.format == Format::Tex && self.typeface == Typeface::Serif { LATEX_WIDENING } else { 1.0 };
        Ok(Page {
            width,
            height,
            type_size: type_size.min(width / 20.0),
            typeface: self.typeface,
            widening,
            interactive: false,
        })
    }
}
