//! A lesson's paragraphs, with their formulas typeset as textures.

use std::collections::HashMap;

use eframe::egui::{self, Id, Image, Label, RichText, TextureHandle, Ui};
use lastbit_engine::numbers::quantity::Worded;
use lastbit_figures::export::pixels_of_svg;
use lastbit_figures::lesson::{Facts, Paragraph, typeset};

use crate::app::widgets::Explained;

pub(super) const TEXT_SIZE: f32 = 14.0;
/// Live numbers make a new formula at every slider step, so old ones are let go.
const MOST_FORMULAS: usize = 200;

/// By formula and by pixels per point.
type Textures = HashMap<(String, u32), Option<TextureHandle>>;

fn texture(ui: &Ui, formula: &str) -> Option<TextureHandle> {
    let density = ui.pixels_per_point();
    let most = ui.input(|input| input.max_texture_side) as u32;
    // In white, to be tinted.
    let svg = typeset(formula, [255; 3]).ok()?;
    let pixels = pixels_of_svg(&svg, |size| size.map(|side| ((side * density).ceil() as u32).clamp(1, most))).ok()?;
    let image = egui::ColorImage::from_rgba_premultiplied(pixels.size, &pixels.rgba);
    Some(ui.ctx().load_texture("formula", image, egui::TextureOptions::LINEAR))
}

/// A formula in the colour of text, and its size.
pub(super) fn image(ui: &Ui, formula: &str) -> Option<(Image<'static>, egui::Vec2)> {
    let id = Id::unique("formulas");
    let key = (formula.to_owned(), ui.pixels_per_point().to_bits());
    let known = ui.data_mut(|data| data.get_temp_mut_or_default::<Textures>(id).get(&key).cloned());
    let texture = known.unwrap_or_else(|| {
        let texture = texture(ui, formula);
        ui.data_mut(|data| data.get_temp_mut_or_default::<Textures>(id).insert(key, texture.clone()));
        texture
    })?;
    let size = texture.size_vec2() / ui.pixels_per_point();
    Some((Image::new((texture.id(), size)).tint(ui.visuals().text_color()), size))
}

/// Call it before any formula of a frame is drawn, as it lets textures go.
pub(super) fn tidy(ui: &Ui) {
    let old = ui.data_mut(|data| {
        let textures = data.get_temp_mut_or_default::<Textures>(Id::unique("formulas"));
        (textures.len() > MOST_FORMULAS).then(|| std::mem::take(textures))
    });
    drop(old);
}

pub(super) fn filled(paragraph: &Paragraph, facts: &Facts<'_>) -> Worded {
    Worded::of(|digits| paragraph.filled(facts, digits))
}

pub(super) fn paragraph(ui: &mut Ui, words: &Worded, is_formula: bool) {
    let response = match is_formula.then(|| image(ui, &words.text)).flatten() {
        Some((image, size)) => {
            let fitted = image.fit_to_exact_size(size * (ui.available_width() / size.x).min(1.0));
            ui.vertical_centered(|ui| ui.add(fitted.alt_text(&words.text))).inner
        }
        None => {
            ui.add(Label::new(RichText::new(&words.text).size(TEXT_SIZE).line_height(Some(1.3 * TEXT_SIZE))).wrap())
        }
    };
    response.explained(&words.exact);
    ui.add_space(3.0);
}

pub(super) fn paragraphs(ui: &mut Ui, paragraphs: &[Paragraph], facts: &Facts<'_>) {
    for each in paragraphs.iter() {
        paragraph(ui, &filled(each, facts), each.is_formula);
    }
}
