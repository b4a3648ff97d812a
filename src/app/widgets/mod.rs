//! Controls that know nothing of a scenario. What one must remember between frames, it keeps in egui's memory.

mod slider;
mod steady;
mod text_box;
mod tooltip;
mod touch;

use eframe::egui::{self, Galley, Label, Response, RichText, TextWrapMode, Ui, WidgetText};

pub(super) use self::slider::{Number, Scale, UNLIMITED, play_button};
pub(super) use self::steady::{held, hold_layout, steady};
pub(super) use self::text_box::{PendingText, hinted_text_box, number_box, show_typing_error, text_box, typing_error};
pub(super) use self::tooltip::Explained;
pub(super) use self::touch::{follow_touches, is_pointed_at};

const LABEL_WIDTH: f32 = 74.0;

/// A label that is cut short where the room ends.
pub(super) fn one_line(ui: &mut Ui, words: impl Into<WidgetText>) -> Response {
    ui.add(Label::new(words).wrap_mode(TextWrapMode::Truncate).show_tooltip_when_elided(false))
}

/// A sentence that wraps, but never between a time and its unit.
pub(super) fn with_unbroken_units(words: &str) -> String {
    ["ns", "µs", "ms"]
        .iter()
        .fold(words.to_owned(), |words, unit| words.replace(&format!(" {unit}"), &format!("\u{a0}{unit}")))
}

/// The end of a text that was cut short, from the start of the word at the cut.
pub(super) fn elided_text(galley: &Galley) -> String {
    if !galley.elided {
        return String::new();
    }
    let shown: usize = galley.rows.iter().map(|row| row.glyphs.len()).sum();
    let text = galley.text();
    let spaces = text.char_indices().take(shown.saturating_sub(1)).filter(|(_, letter)| *letter == ' ');
    format!("…{}", &text[spaces.last().map_or(0, |(place, _)| place)..])
}

pub(super) fn error_label(ui: &mut Ui, message: &str) {
    ui.add(Label::new(RichText::new(message).small().color(ui.visuals().error_fg_color)).wrap());
}

pub(super) fn warn(ui: &mut Ui, words: RichText) -> Response {
    ui.add(Label::new(words.color(ui.visuals().warn_fg_color)).wrap())
}

/// The label at the start of a row, in a column of its own.
pub(super) fn row_label(ui: &mut Ui, label: &str, explanation: &str) {
    let width = ui.label(label).explained(explanation).rect.width();
    ui.add_space((LABEL_WIDTH - ui.spacing().item_spacing.x - width).max(0.0));
}

/// A drop-down list. Returns the newly chosen entry.
pub(super) fn choice<T: PartialEq>(
    ui: &mut Ui,
    [name, explanation]: [&str; 2],
    current: &T,
    entries: impl IntoIterator<Item = (T, String)>,
) -> Option<T> {
    let entries: Vec<(T, String)> = entries.into_iter().collect();
    let shown = entries.iter().find(|entry| entry.0 == *current).map_or("", |entry| &entry.1).to_owned();
    let list = egui::ComboBox::from_id_salt(name).selected_text(shown).width(20.0).height(380.0).truncate().show_ui(
        ui,
        |ui| {
            // A tap that opens it raises its dialog in the same frame, which could leave it behind that.
            ui.ctx().move_to_top(ui.layer_id());
            ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
            let mut chosen = None;
            for (entry, words) in entries {
                if ui.selectable_label(entry == *current, words).clicked() {
                    chosen = Some(entry);
                }
            }
            let chosen = chosen?;
            // A click closes the list by itself, but Enter does not.
            ui.close();
            Some(chosen)
        },
    );
    list.response.named(name, explanation);
    list.inner.flatten().filter(|chosen| chosen != current)
}
