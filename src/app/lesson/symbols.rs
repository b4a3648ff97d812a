//! The symbols of a step, each with its meaning and its value.

use eframe::egui::accesskit::Role;
use eframe::egui::{self, FontId, Response, RichText, Sense, Ui, WidgetInfo, vec2};
use lastbit_engine::numbers::quantity::Worded;
use lastbit_figures::lesson::Symbol;
use lastbit_figures::plot::Ink;

use super::formulas::{self, Formula};
use crate::app::host::Host;
use crate::app::theme;
use crate::app::widgets::Explained;
use crate::app::widgets::is_pointed_at;

const NAME_WIDTH: f32 = 92.0;
const VALUE_WIDTH: f32 = 76.0;

pub(in crate::app) fn symbol_row(ui: &mut Ui, symbol: &Symbol, value: &str) -> Response {
    let width = ui.available_width();
    let colour = ui.visuals().text_color();
    let room = width - NAME_WIDTH - if value.is_empty() { 4.0 } else { VALUE_WIDTH };
    let meaning = ui.painter().layout(symbol.meaning.into(), FontId::proportional(11.5), colour, room.max(40.0));
    let (place, response) =
        ui.allocate_exact_size(vec2(width, meaning.size().y + 5.0), Sense::focusable_noninteractive());
    let equals = if value.is_empty() { String::new() } else { format!(" = {value}") };
    response.widget_info(|| {
        WidgetInfo::labeled(Role::Label, true, format!("{}{equals}: {}", symbol.name(), symbol.meaning))
    });
    if is_pointed_at(&response) && !symbol.highlights.is_empty() {
        ui.painter().rect_filled(place, 3.0, theme::colour(ui, Ink::Glow));
    }
    let middle = place.top() + 9.0;
    let write = |x: f32, align, words: &str, size| {
        ui.painter().text([x, middle].into(), align, words, FontId::proportional(size), colour)
    };
    // Set as in the formulas, where I and l differ.
    match (!symbol.is_word()).then(|| formulas::image(ui, symbol.in_latex().trim_matches('$'), false)).flatten() {
        Some(Formula { image, size, .. }) => {
            let corner = egui::pos2(place.left() + 2.0, middle - size.y / 2.0).round();
            image.paint_at(ui, egui::Rect::from_min_size(corner, size));
        }
        None => {
            write(place.left() + 2.0, egui::Align2::LEFT_CENTER, symbol.name(), 12.0);
        }
    }
    write(place.right() - 4.0, egui::Align2::RIGHT_CENTER, value, 12.0);
    ui.painter().galley(place.min + vec2(NAME_WIDTH, 2.0), meaning, colour);
    response
}

fn rows(ui: &mut Ui, host: &mut Host<'_>, symbols: &[(&'static Symbol, Worded)]) {
    ui.spacing_mut().item_spacing.y = 0.0;
    for (symbol, value) in symbols {
        let row = symbol_row(ui, symbol, &value.text).explained(&value.exact);
        host.point(&row, symbol.highlights);
    }
}

/// Those that are `known` from earlier steps are folded away.
pub(super) fn show(
    ui: &mut Ui,
    host: &mut Host<'_>,
    new: &[(&'static Symbol, Worded)],
    known: &[(&'static Symbol, Worded)],
) {
    if !new.is_empty() {
        ui.separator();
        ui.label(RichText::new("Point at a symbol to see it in the plots.").small().weak());
        rows(ui, host, new);
    }
    if !known.is_empty() {
        ui.add_space(4.0);
        let header = egui::CollapsingHeader::new(RichText::new("Symbols from earlier steps").small().weak());
        header.show_unindented(ui, |ui| rows(ui, host, known));
    }
}
