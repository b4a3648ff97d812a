//! The slider of a line that names a number.

use eframe::egui::{Id, Ui};
use lastbit_engine::calculator::Calculation;
use lastbit_engine::numbers::exact::to_float;
use lastbit_engine::numbers::quantity::Dimension;

use crate::app::host::{Action, Host};
use crate::app::session::{Animated, Animation};
use crate::app::widgets::{Scale, UNLIMITED, play_button};

/// From 0 to a round number of at least twice the value. It reaches as far below 0 if the value is negative.
fn usual_range(value: f64, dimension: Dimension) -> (f64, f64) {
    let unit = if dimension == Dimension::Data { 8.0 } else { 1.0 };
    let least = match dimension {
        Dimension::Plain if value == 0.0 || value.abs() >= 0.5 => 10.0,
        Dimension::Time if value == 0.0 => 1e-3,
        Dimension::Data if value == 0.0 => 2000.0,
        Dimension::Rate if value == 0.0 => 1e8,
        _ => 0.0,
    };
    let wanted = (2.0 * value.abs() / unit).max(least);
    let decade = 10_f64.powf(wanted.log10().floor());
    let digit = [1.0, 2.0, 5.0].into_iter().find(|digit| digit * decade >= 0.999 * wanted).unwrap_or(10.0);
    let high = digit * decade * unit;
    (if value < 0.0 { -high } else { 0.0 }, high)
}

pub(super) fn show(ui: &mut Ui, host: &mut Host<'_>, calculation: &Calculation, index: usize, text_box: Id) {
    let Some((value, dimension)) = calculation.knob(index) else { return };
    let id = text_box.with("slider");
    let number = to_float(value);
    let name = calculation.lines[index].label();
    // The range stays while the slider moves the number, and follows a number that is typed.
    let kept = ui.data(|data| data.get_temp::<(String, (f64, f64))>(id.with("range")));
    let is_typing = ui.memory(|memory| memory.has_focus(text_box));
    let key = format!("{name} {dimension:?}");
    let kept = kept.filter(|(own, (low, high))| *own == key && (*low..=*high).contains(&number) && !is_typing);
    let range = kept.map_or_else(|| usual_range(number, dimension), |(_, range)| range);
    ui.data_mut(|data| data.insert_temp(id.with("range"), (key, range)));
    let scale = Scale { dimension, range };
    let is_playing =
        matches!(host.session.animation, Some(Animation { moved: Animated::Line(line), .. }) if line == index);
    ui.horizontal(|ui| {
        ui.spacing_mut().slider_width = ui.available_width() - 26.0;
        let explanation = "Drag to change this number. To go further, type it.";
        let (_, slid) = scale.slider(ui, id, [name, explanation], value, UNLIMITED);
        if let Some(lines) = slid.and_then(|slid| calculation.with_knob(index, &slid)) {
            host.ask(Action::Animate(None));
            host.rewrite(calculation, lines);
        }
        if play_button(ui, name, is_playing, true) {
            let animation = Animation { moved: Animated::Line(index), range, phase: scale.share(number) };
            host.ask(Action::Animate((!is_playing).then_some(animation)));
        }
    });
}
