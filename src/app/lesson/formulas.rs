//! A lesson's paragraphs, with their formulas typeset as textures.

use std::collections::HashMap;

use eframe::egui::{self, Label, Response, RichText, TextureHandle, Ui};

use crate::app::widgets::Explained;
use crate::export::pixels_of_svg;
use crate::lesson::{Facts, Paragraph, typeset};
use crate::quantity::Worded;

pub(super) const TEXT_SIZE: f32 = 14.0;
/// Live numbers make a new formula at every slider step, so old ones are let go.
const MOST_FORMULAS: usize = 64;

/// By formula and by pixels per point.
#[derive(Default)]
pub(super) struct Formulas(HashMap<(String, u32), Option<TextureHandle>>);

impl Formulas {
    pub fn paragraphs(&mut self, ui: &mut Ui, paragraphs: &[Paragraph], facts: &Facts<'_>) {
        for paragraph in paragraphs {
            let Worded { text, exact } = Worded::of(|digits| paragraph.filled(facts, digits));
            let response = if paragraph.is_formula {
                self.formula(ui, text)
            } else {
                ui.add(Label::new(RichText::new(text).size(TEXT_SIZE).line_height(Some(1.3 * TEXT_SIZE))).wrap())
            };
            response.explained(&exact);
            ui.add_space(3.0);
        }
    }

    fn formula(&mut self, ui: &mut Ui, formula: String) -> Response {
        if self.0.len() > MOST_FORMULAS {
            self.0.clear();
        }
        let density = ui.pixels_per_point();
        let texture = self.0.entry((formula.clone(), density.to_bits())).or_insert_with(|| {
            let most = ui.input(|input| input.max_texture_side) as u32;
            // In white, to be tinted.
            let pixels = pixels_of_svg(&typeset(&formula, [255; 3]).ok()?, |size| {
                size.map(|side| ((side * density).ceil() as u32).clamp(1, most))
            })
            .ok()?;
            Some(ui.ctx().load_texture(
                "formula",
                egui::ColorImage::from_rgba_premultiplied(pixels.size, &pixels.rgba),
                egui::TextureOptions::LINEAR,
            ))
        });
        ui.vertical_centered(|ui| match texture {
            Some(texture) => {
                let size = texture.size_vec2() / density;
                let image = egui::Image::new((texture.id(), size * (ui.available_width() / size.x).min(1.0)));
                ui.add(image.tint(ui.visuals().text_color()).alt_text(&formula))
            }
            None => ui.label(formula),
        })
        .inner
    }
}
