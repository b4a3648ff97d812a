//! A lesson's paragraphs, with their formulas typeset as textures.

use std::collections::HashMap;

use eframe::egui::accesskit::Role;
use eframe::egui::text::LayoutJob;
use eframe::egui::{self, Color32, FontId, Id, Image, Rect, Sense, TextFormat, TextureHandle, Ui, WidgetInfo};
use lastbit_engine::numbers::quantity::Worded;
use lastbit_figures::export::pixels_of_svg;
use lastbit_figures::lesson::{Facts, Paragraph, Typeset, spans, typeset};
use lastbit_figures::plot::plain;

use crate::app::widgets::Explained;

pub(super) const TEXT_SIZE: f32 = 14.0;
/// A space at which no line breaks.
const FILLER: char = '\u{a0}';
/// Live numbers make a new formula at every slider step, so old ones are let go.
const MOST_FORMULAS: usize = 200;

/// By formula, by whether it is inline and by pixels per point: a texture, and the share of it below the baseline.
type Textures = HashMap<(String, bool, u32), Option<(TextureHandle, f32)>>;

/// In the colour of text.
pub(super) struct Formula {
    pub image: Image<'static>,
    pub size: egui::Vec2,
    /// How far it reaches below its baseline.
    depth: f32,
}

fn texture(ui: &Ui, formula: &str, is_inline: bool) -> Option<(TextureHandle, f32)> {
    let density = ui.pixels_per_point();
    let most = ui.input(|input| input.max_texture_side) as u32;
    // In white, to be tinted.
    let Typeset { svg, depth } = typeset(formula, [255; 3], is_inline).ok()?;
    let pixels = pixels_of_svg(&svg, |size| size.map(|side| ((side * density).ceil() as u32).clamp(1, most))).ok()?;
    let image = egui::ColorImage::from_rgba_premultiplied(pixels.size, &pixels.rgba);
    Some((ui.ctx().load_texture("formula", image, egui::TextureOptions::LINEAR), depth))
}

pub(super) fn image(ui: &Ui, formula: &str, is_inline: bool) -> Option<Formula> {
    let id = Id::unique("formulas");
    let key = (formula.to_owned(), is_inline, ui.pixels_per_point().to_bits());
    let known = ui.data_mut(|data| data.get_temp_mut_or_default::<Textures>(id).get(&key).cloned());
    let (texture, depth) = known.unwrap_or_else(|| {
        let texture = texture(ui, formula, is_inline);
        ui.data_mut(|data| data.get_temp_mut_or_default::<Textures>(id).insert(key, texture.clone()));
        texture
    })?;
    let size = texture.size_vec2() / ui.pixels_per_point();
    let image = Image::new((texture.id(), size)).tint(ui.visuals().text_color());
    Some(Formula { image, size, depth: depth * size.y })
}

/// Call it before any formula of a frame is drawn, as it lets textures go.
pub(in crate::app) fn tidy(ui: &Ui) {
    let old = ui.data_mut(|data| {
        let textures = data.get_temp_mut_or_default::<Textures>(Id::unique("formulas"));
        (textures.len() > MOST_FORMULAS).then(|| std::mem::take(textures))
    });
    drop(old);
}

pub(super) fn filled(paragraph: &Paragraph, facts: &Facts<'_>) -> Worded {
    Worded::of(|digits| paragraph.filled(facts, digits))
}

/// Words, with gaps that their formulas are painted into.
pub(super) fn prose(ui: &mut Ui, words: &Worded, size: f32, colour: Color32) {
    let format = TextFormat { line_height: Some(1.3 * size), ..TextFormat::simple(FontId::proportional(size), colour) };
    let mut job = LayoutJob::default();
    // Each with the index of the first letter of its gap.
    let mut gaps: Vec<(usize, Formula)> = Vec::new();
    let unit = ui.fonts_mut(|fonts| fonts.glyph_width(&format.font_id, FILLER));
    for (span, is_math) in spans(&words.text) {
        match is_math.then(|| image(ui, span, true)).flatten() {
            Some(formula) => {
                let filler = FILLER.to_string().repeat((formula.size.x / unit).ceil().max(1.0) as usize);
                gaps.push((job.text.chars().count(), formula));
                job.append(&filler, 0.0, format.clone());
            }
            None => job.append(span, 0.0, format.clone()),
        }
    }
    job.wrap.max_width = ui.available_width();
    let galley = ui.painter().layout_job(job);
    let (place, response) = ui.allocate_exact_size(galley.size(), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, plain(&words.text)));
    response.explained(&words.exact);
    for (index, Formula { image, size, depth }) in gaps {
        let mut baselines =
            galley.rows.iter().flat_map(|row| row.glyphs.iter().map(|glyph| row.pos + glyph.pos.to_vec2()));
        let Some(start) = baselines.nth(index) else { continue };
        let corner = place.min + start.to_vec2() + egui::vec2(0.5, depth - size.y);
        image.tint(colour).paint_at(ui, Rect::from_min_size(corner.round(), size));
    }
    ui.painter().galley(place.min, galley, colour);
}

pub(super) fn paragraph(ui: &mut Ui, words: &Worded, is_formula: bool) {
    match is_formula.then(|| image(ui, &words.text, false)).flatten() {
        Some(Formula { image, size, .. }) => {
            let fitted = image.fit_to_exact_size(size * (ui.available_width() / size.x).min(1.0));
            ui.vertical_centered(|ui| ui.add(fitted.alt_text(&words.text))).inner.explained(&words.exact);
        }
        None => prose(ui, words, TEXT_SIZE, ui.visuals().text_color()),
    }
    ui.add_space(3.0);
}

pub(in crate::app) fn paragraphs(ui: &mut Ui, paragraphs: &[Paragraph], facts: &Facts<'_>) {
    for each in paragraphs.iter().filter(|each| !each.is_empty()) {
        paragraph(ui, &filled(each, facts), each.is_formula);
    }
}
