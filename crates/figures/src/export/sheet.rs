//! A figure on a page that suits it.

use lastbit_engine::Error;

use super::finishing::figure_for;
use super::raster::{Pixels, pixels_of_svg};
use super::style::{POINTS_PER_INCH, Style};

use super::svg;
use crate::layout::{Drawing, Page, Palette, missing_letters, natural_height};
use crate::plot::{Figure, Part, Plot, Scene, Vertical, View};

/// A figure that decides its own height grows until its frames have this share of the page.
const LEAST_DATA_SHARE: f64 = 0.61;

/// In type sizes.
const ROOMY_PANEL: f64 = 6.2;

pub struct Sheet {
    pub figure: Figure,
    pub drawing: Drawing,
    pub palette: Palette,
}

/// The height that suits a panel of weight 1.
fn frame_height(figure: &Figure, Page { width, type_size, .. }: Page) -> f64 {
    match &figure.panels[..] {
        [only] if only.id == Part::Effects => 3.6 * type_size,
        [only] if !matches!(only.id, Part::Credit | Part::Deficit) => 0.24 * width + 9.5 * type_size,
        [first] | [first, _] if matches!(first.y, Vertical::Scale(_)) => 0.1 * width + 7.0 * type_size,
        _ => 0.03 * width + 5.6 * type_size,
    }
}

/// The figure on a page of the style's size.
pub(super) fn fitted(figure: &Figure, style: Style) -> Result<Drawing, Error> {
    let mut page = style.page()?;
    if page.height > 0.0 {
        // On a page of fixed height the type gives way: a little for names beside the curves, and then as far as it must.
        let smaller = 0.87 * page.type_size;
        while natural_height(figure, page, ROOMY_PANEL * page.type_size) > page.height && page.type_size > smaller {
            page.type_size *= 0.96;
        }
        while natural_height(figure, page, 0.0) > page.height && page.type_size > 0.5 {
            page.type_size *= 0.96;
        }
        return Ok(Drawing::of(figure, page));
    }
    page.height = natural_height(figure, page, frame_height(figure, page));
    let mut drawing = Drawing::of(figure, page);
    // A tornado chart would only get thicker bars.
    let tallest = if figure.panels[0].id == Part::Effects { page.height } else { 2.0 * page.height };
    while drawing.data_share() < LEAST_DATA_SHARE && page.height < tallest {
        page.height *= 1.06;
        drawing = Drawing::of(figure, page);
    }
    Ok(drawing)
}

impl Sheet {
    pub fn of(scene: &Scene<'_>, plot: Plot, view: &View, style: Style) -> Result<Self, Error> {
        let figure = figure_for(scene, plot, view, style)?;
        Ok(Self::new(fitted(&figure, style)?, figure, style))
    }

    pub(super) fn new(drawing: Drawing, figure: Figure, style: Style) -> Self {
        Self { figure, drawing, palette: if style.grey { Palette::Grey } else { Palette::Print } }
    }

    pub(super) fn size_in_pixels(&self, dpi: f32) -> [u32; 2] {
        [self.drawing.page.width, self.drawing.page.height]
            .map(|side| (side as f32 * dpi / POINTS_PER_INCH).round() as u32)
    }

    pub fn pixels(&self, dpi: f32) -> Result<Pixels, Error> {
        pixels_of_svg(&svg::document(self, svg::TextMode::Outlines), |_| self.size_in_pixels(dpi))
    }

    /// About letters that it cannot show.
    pub fn warning(&self) -> Option<String> {
        missing_letters(self.drawing.texts().map(|text| &text.words[..]))
    }
}
