//! The comparison with what was pinned: its bound, what has changed since, and the way back.

use eframe::egui::{Align, Button, Label, Layout, RichText, Ui};
use lastbit_engine::numbers::quantity::{Digits, Worded};
use lastbit_engine::words;
use lastbit_figures::plot::Scene;

use crate::app::host::{Command, Host};
use crate::app::session::Session;
use crate::app::widgets::{Explained, one_line, steady};

/// So many changes have a line each. The first two lines are always there, so that a first drag moves no slider.
const LISTED: usize = 4;
const LEAST_HEIGHT: f32 = 28.0;
/// The pointer brings up so many.
const HINTED: usize = 20;

/// "was 680 µs (+40 µs)".
pub(in crate::app) fn was(session: &Session, digits: &Digits) -> Option<String> {
    let queue = session.focus.queue;
    let scene = Scene { ghost: Some(session.focus.pinned.as_deref()?), ..Scene::new(session.analysis(), None, queue) };
    let Some(pinned) = scene.ghost_queue() else { return Some("was not in the pin".to_owned()) };
    let Some(before) = pinned.delay() else { return Some("had no bound".to_owned()) };
    let now = scene.analysis.bounds.queue(queue).delay().filter(|now| *now != before);
    let change = now.map(|now| format!(" ({})", words::signed(&(now - before), digits)));
    Some(format!("was {}{}", digits.up(before), change.unwrap_or_default()))
}

pub(super) fn show(ui: &mut Ui, host: &mut Host<'_>) {
    let session = host.session;
    let Some(pinned) = &session.focus.pinned else { return };
    let versions = [&*pinned.scenario, &*session.document.draft];
    let differences = versions[1].differences_from(versions[0]);
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if ui.button("Unpin").explained("Stop comparing.").clicked() {
                host.run(Command::Pin);
            }
            let (name, explanation, _) = Command::BackToPin.describe();
            if ui.add_enabled(!differences.is_empty(), Button::new("Go back")).named(name, explanation).clicked() {
                host.run(Command::BackToPin);
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                let was = Worded::of(|digits| was(session, digits).unwrap_or_default());
                one_line(ui, RichText::new(&was.text).size(15.0)).explained(&was.hint("The bound when it was pinned."));
            });
        });
    });
    steady(ui, ui.make_persistent_id("differences"), |ui| {
        ui.set_min_height(LEAST_HEIGHT);
        ui.spacing_mut().item_spacing.y = 0.0;
        let sentence = |difference| Worded::of(|digits| words::difference(versions, difference, digits));
        let listed = if differences.len() > LISTED { LISTED - 1 } else { differences.len() };
        for difference in differences[..listed].iter().map(sentence) {
            one_line(ui, RichText::new(&difference.text).small()).explained(&difference.hint(&difference.text));
        }
        let rest: Vec<String> = differences[listed..].iter().take(HINTED).map(|own| sentence(own).text).collect();
        if !rest.is_empty() {
            let more = format!("and {} more changes", differences.len() - listed);
            ui.add(Label::new(RichText::new(more).small())).explained(&rest.join("\n"));
        }
        if differences.is_empty() {
            ui.label(RichText::new("Nothing has changed since the pin.").small().weak());
        }
    });
}
