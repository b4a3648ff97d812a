//! A slider over round values, with a text box beside it.

use eframe::egui::{Align, Button, Id, Response, RichText, Slider, Ui, UiBuilder};
use lastbit_engine::numbers::exact::{Exact, round_float, snap, to_float};
use lastbit_engine::numbers::quantity::Dimension;

use super::text_box::{VALUE_WIDTH, show_typing_error, text_box};
use super::{Explained, held, row_label};

const LONG_VALUE_WIDTH: f32 = 124.0;

/// A range wider than this ratio gets a logarithmic slider.
const LOGARITHMIC_FROM: f64 = 150.0;

pub(in crate::app) const UNLIMITED: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);

/// A slider's travel, from 0 to 1, as round values.
#[derive(Clone, Copy)]
pub(in crate::app) struct Scale {
    pub dimension: Dimension,
    pub range: (f64, f64),
}

impl Scale {
    pub fn is_logarithmic(self) -> bool {
        self.range.0 > 0.0 && self.range.1 > LOGARITHMIC_FROM * self.range.0
    }

    pub fn share(self, value: f64) -> f64 {
        let (low, high) = self.range;
        let share =
            if self.is_logarithmic() { (value / low).ln() / (high / low).ln() } else { (value - low) / (high - low) };
        if share.is_nan() { 0.0 } else { share.clamp(0.0, 1.0) }
    }

    /// Base units in what is counted, and the power of ten between round values near this one.
    fn step(self, value: f64) -> (u8, i32) {
        let (unit, least) = match self.dimension {
            Dimension::Data => (8, 0),
            Dimension::Count => (1, 0),
            _ => (1, -18),
        };
        let span = if self.is_logarithmic() { value * 10.0 } else { (self.range.1 - self.range.0) * 1.5 };
        (unit, (((span / f64::from(unit)).max(1e-30).log10().floor() as i32) - 2).max(least))
    }

    /// The round value nearest to this one, within the range.
    pub fn rounded(self, value: f64) -> Exact {
        let (low, high) = self.range;
        let (unit, exponent) = self.step(value.clamp(low, high));
        let ends = [low, high].map(|end| round_float(end, 13));
        match value {
            _ if value <= low || value.is_nan() => ends[0].clone(),
            _ if value >= high => ends[1].clone(),
            _ => (snap(value / f64::from(unit), exponent) * Exact::from(unit)).clamp(ends[0].clone(), ends[1].clone()),
        }
    }

    pub fn value(self, share: f64) -> Exact {
        let (low, high) = self.range;
        self.rounded(match share {
            1.0.. => high,
            _ if self.is_logarithmic() => low * (high / low).powf(share),
            _ => low + share * (high - low),
        })
    }

    /// The next round value up or down.
    pub fn nudged(self, value: f64, up: bool) -> Exact {
        let (unit, exponent) = self.step(value * if up { 1.001 } else { 0.999 });
        self.rounded(value + f64::from(unit) * 10_f64.powi(exponent) * if up { 1.0 } else { -1.0 })
    }

    /// The slider alone, and the value that it was moved to. Its knob stops at the `limits`.
    pub fn slider(
        self,
        ui: &mut Ui,
        id: Id,
        [name, explanation]: [&str; 2],
        value: &Exact,
        (least, most): (f64, f64),
    ) -> (Response, Option<Exact>) {
        let value = to_float(value);
        let before = self.share(value);
        let [least, most] = [least.max(self.range.0).min(value), most.min(self.range.1).max(value)];
        let mut wished = before;
        let knob = |moved: Option<f64>| {
            wished = moved.unwrap_or(wished);
            wished.max(self.share(least)).min(self.share(most))
        };
        let slider = Slider::from_get_set(0.0..=1.0, knob).show_value(false).smart_aim(false);
        // It keeps the focus whatever comes or goes before it.
        let slider = ui
            .scope_builder(UiBuilder::new().scope_id(id.with("knob")), |ui| ui.add(slider))
            .inner
            .named(name, explanation);
        let is_by_key = !is_held(&slider) && (wished - before).abs() <= 0.05;
        let slid = || if is_by_key { self.nudged(value, wished > before) } else { self.value(wished) };
        let within_limits = |slid: Exact| slid.max(round_float(least, 13)).min(round_float(most, 13));
        (slider, (wished != before).then(slid).map(within_limits))
    }
}

fn is_held(slider: &Response) -> bool {
    slider.is_pointer_button_down_on() || slider.drag_stopped() || slider.clicked()
}

/// Starts or stops a slider's animation. It is faint unless the user is near. Returns whether it was clicked.
pub(in crate::app) fn play_button(ui: &mut Ui, name: &str, is_playing: bool, is_near: bool) -> bool {
    let glyph = RichText::new(if is_playing { "■" } else { "▶" }).small();
    let glyph = if is_near || is_playing { glyph } else { glyph.color(ui.visuals().widgets.inactive.bg_fill) };
    let button = ui.add(Button::new(glyph).frame(false));
    button.named(format!("Animate {name}"), "Move this slider to and fro, or stop it.").clicked()
}

/// One labelled slider with its text box.
pub(in crate::app) struct Number<'a> {
    pub id: Id,
    pub label: &'a str,
    /// Unlike the label, it says whose number this is.
    pub name: String,
    pub explanation: &'a str,
    pub scale: Scale,
    /// What the slider stops at. A typed value may go beyond.
    pub limits: (f64, f64),
    pub value: &'a Exact,
    /// Whether to bring its slider into view, and give that the focus.
    pub is_sought: bool,
}

impl Number<'_> {
    /// Returns a new value. `trailing` may add one small button to the row, and is told if the user is near.
    pub fn show(self, ui: &mut Ui, trailing: impl FnOnce(&mut Ui, bool)) -> Option<Exact> {
        // The range depends on this value and on others, so it is held still during any drag.
        let range = held(ui, self.id, self.scale.range, |before, _| before);
        let scale = Scale { range, ..self.scale };
        let row = ui.horizontal(|ui| {
            let is_hovered = ui.rect_contains_pointer(ui.max_rect());
            row_label(ui, self.label, self.explanation);
            // A long value takes room from its slider, to keep its unit in view.
            let shown = scale.dimension.in_full(self.value);
            let room = ui.available_width() - 32.0;
            let width =
                (7.0 * shown.chars().count() as f32 - 4.0).min(room - 24.0).clamp(VALUE_WIDTH, LONG_VALUE_WIDTH);
            ui.spacing_mut().slider_width = (room - width).max(24.0);
            let (slider, slid) = scale.slider(ui, self.id, [&self.name, self.explanation], self.value, self.limits);
            if self.is_sought {
                slider.scroll_to_me(Some(Align::Center));
                if ui.memory(|memory| memory.focused().is_none()) {
                    slider.request_focus();
                }
            }
            let read = |text: &str| scale.dimension.parse_over(text, self.value).map_err(|error| error.to_string());
            let (text_box, typed) = text_box(ui, self.id, &shown, width, read);
            text_box.named(
                format!("{} value", self.name),
                &format!("Type an exact value, such as {}. A bare number keeps this unit.", scale.dimension.example()),
            );
            trailing(ui, is_hovered || slider.has_focus());
            slid.or(typed)
        });
        show_typing_error(ui, self.id);
        row.inner.filter(|new| new != self.value)
    }
}
