//! Sheets as the pages of a PDF: vectors, with a subset of each font embedded.

use std::sync::Arc;

use krilla::geom::Size;
use krilla::page::PageSettings;
use krilla_svg::{SurfaceExt, SvgSettings};
use lastbit_engine::Error;
use lastbit_engine::support::progress::Progress;
use resvg::usvg;

use super::raster::failure;
use super::{Sheet, cancelled, svg};
use crate::layout::{Font, TextRun};

/// A database of the fonts that the sheets' letters come from.
fn fonts_of(sheets: &[Sheet]) -> fontdb::Database {
    let mut database = fontdb::Database::new();
    let mut known = Vec::<&Font>::new();
    for drawing in sheets.iter().map(|sheet| &sheet.drawing) {
        for TextRun { font, .. } in drawing.texts().flat_map(|text| TextRun::all(&text.words, drawing.page.typeface)) {
            if !known.iter().any(|own| std::ptr::eq(*own, font)) {
                known.push(font);
                database.load_font_source(fontdb::Source::Binary(Arc::new(font.data)));
            }
        }
    }
    database
}

pub(super) fn document(sheets: &[Sheet], progress: &Progress) -> Result<Vec<u8>, Error> {
    let options = usvg::Options { fontdb: Arc::new(fonts_of(sheets)), ..usvg::Options::default() };
    let mut document = krilla::Document::new();
    for (index, sheet) in sheets.iter().enumerate() {
        if progress.is_cancelled() {
            return Err(cancelled());
        }
        progress.report(index, sheets.len());
        let tree = usvg::Tree::from_str(&svg::document(sheet, svg::TextMode::Exact), &options).map_err(failure)?;
        let size = Size::from_wh(sheet.drawing.page.width as f32, sheet.drawing.page.height as f32);
        let size = size.ok_or_else(|| failure("an empty page"))?;
        let mut page = document.start_page_with(PageSettings::new(size));
        let mut surface = page.surface();
        surface.draw_svg(&tree, size, SvgSettings::default());
        surface.finish();
        page.finish();
    }
    document.finish().map_err(failure)
}
