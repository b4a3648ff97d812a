//! Figures and tables as files. The same input gives the same bytes.

mod animation;
mod finishing;
mod gif;
mod outline;
mod pdf;
mod raster;
mod sheet;
mod style;
mod subject;
mod svg;
mod table;
#[cfg(test)]
mod tests;
mod tex;
mod tikz;

use lastbit_engine::Error;
use lastbit_engine::support::progress::Progress;
use lastbit_engine::words::short_float;
use serde::{Deserialize, Serialize};

pub use self::animation::{Animation, MOST_STEPS, Motion, USUAL_STEPS};
pub use self::finishing::figure_for;
pub use self::raster::{Pixels, pixels_of_svg};
pub use self::sheet::Sheet;
pub use self::style::{Format, Size, Style};
pub use self::svg::escaped;
pub(crate) use self::svg::inline as inline_svg;
pub use self::table::{cells, csv};
pub(crate) use self::tex::label as tex_label;
pub(crate) use self::tikz::picture as tikz_picture;
use crate::plot::{Plot, Scene, View};

/// A file's contents.
#[derive(Serialize, Deserialize)]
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
        Format::Markdown => (table::markdown(&table()).into(), None),
        Format::Tex if style.table => (tex::table(&table()).into(), tex::table_warning(&table())),
        _ if style.table => return Err(Error::new("a table is written as csv, md or tex")),
        Format::Gif => return Err(Error::new("a GIF is an animation; say what moves, or write a png")),
        Format::Tex => (tikz::document(&sheet).into(), sheet.warning()),
        Format::Svg => {
            let text_mode = if style.keeps_text { svg::TextMode::Editable } else { svg::TextMode::Outlines };
            (svg::document(&sheet, text_mode).into(), sheet.warning())
        }
        Format::Pdf => (pdf::document(std::slice::from_ref(&sheet), &Progress::default())?, sheet.warning()),
        Format::Png => (sheet.pixels(style.dpi as f32)?.png(style.dpi)?, sheet.warning()),
    };
    Ok(Written { bytes, warning })
}

/// A place or length on the page, to a hundredth of a point.
fn length(value: f64) -> String {
    short_float((value * 100.0).round() / 100.0)
}
