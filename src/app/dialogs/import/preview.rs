//! A port as the import understood it: its queues from the highest down, with their shapers and their gates.

use eframe::egui::{self, Rect, RichText, Sense, Ui, vec2};
use lastbit_engine::model::id::{PortId, Rank};
use lastbit_engine::model::scenario::{Port, Queue, Scenario, Shaper};
use lastbit_engine::numbers::quantity::Time;
use lastbit_figures::plot::Ink;

use crate::app::theme;
use crate::app::widgets::{Explained, choice, one_line};

const STRIP_SIZE: egui::Vec2 = vec2(170.0, 12.0);

/// Such as "0–3, 5".
fn ranges(priorities: &[u8]) -> String {
    let runs = priorities.chunk_by(|before, after| before.checked_add(1) == Some(*after));
    let words = runs.map(|run| match run {
        [first, _, .., last] => format!("{first}–{last}"),
        _ => run.iter().map(u8::to_string).collect::<Vec<_>>().join(", "),
    });
    words.collect::<Vec<_>>().join(", ")
}

fn treatment(queue: &Queue) -> String {
    let parts = [
        queue.shaper.as_ref().map(|Shaper::Cbs { idle_slope, .. }| format!("CBS at {idle_slope}")),
        queue.quantum.as_ref().map(|quantum| format!("takes turns, {quantum}")),
        queue.regulator.map(|_| "ATS".to_owned()),
        queue.preemptable.then(|| "preemptable".to_owned()),
        queue.max_packet.as_ref().map(|limit| format!("up to {limit}")),
    ];
    let words = parts.into_iter().flatten().collect::<Vec<_>>().join(", ");
    if words.is_empty() { "unshaped".to_owned() } else { words }
}

fn summary(port: &Port) -> String {
    let parts = [
        Some(port.rate.to_string()),
        (!port.latency.is_zero()).then(|| format!("latency {}", port.latency)),
        (!port.gates.is_empty()).then(|| format!("gate cycle {}", port.cycle())),
        (!port.gate_offset.is_zero()).then(|| format!("offset {}", port.gate_offset)),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

/// One cycle, filled where the queue's gate is open, and for how long that is.
fn gate(ui: &mut Ui, port: &Port, rank: Rank) {
    let (strip, response) = ui.allocate_exact_size(STRIP_SIZE, Sense::hover());
    ui.painter().rect_filled(strip, 0.0, ui.visuals().widgets.inactive.bg_fill.gamma_multiply(0.5));
    let cycle = port.cycle().to_f64();
    let mut left = strip.left();
    let mut open = Time::ZERO;
    for (entry, is_open) in port.gates.iter().zip(port.openings(rank)) {
        let width = (entry.duration.to_f64() / cycle) as f32 * strip.width();
        if is_open {
            let window = Rect::from_x_y_ranges(left..=left + width.max(1.0), strip.y_range());
            ui.painter().rect_filled(window, 0.0, theme::colour(ui, Ink::of(rank)));
            open = open + &entry.duration;
        }
        left += width;
    }
    response.explained("When in the cycle its gate is open.");
    ui.label(if open.is_zero() { "never open".to_owned() } else { format!("open {open}") });
}

/// It shows the `fixed` port, or else the `chosen` one.
pub(super) fn show(ui: &mut Ui, scenario: &Scenario, fixed: Option<PortId>, chosen: &mut PortId) {
    let index = Some(fixed.unwrap_or(*chosen)).filter(|index| scenario.ports.get(*index).is_some()).unwrap_or_default();
    let port = &scenario.ports[index];
    ui.horizontal(|ui| {
        if fixed.is_none() && scenario.ports.len() > 1 {
            let names = scenario.ports.iter_enumerated().map(|(index, port)| (index, port.name.clone()));
            ui.strong(format!("{} ports:", scenario.ports.len()));
            *chosen = choice(ui, ["Port to look at", "All of them are imported."], &index, names).unwrap_or(index);
        } else {
            ui.strong(format!("Port {:.40}:", port.name));
        }
        one_line(ui, summary(port));
    });
    egui::Grid::new("queues").spacing(vec2(14.0, 1.0)).min_col_width(0.0).show(ui, |ui| {
        for (rank, queue) in port.queues.iter_enumerated() {
            ui.horizontal(|ui| {
                ui.label(RichText::new("■").color(theme::colour(ui, Ink::of(rank))));
                ui.label(format!("{:.24}", queue.name)).explained("Higher queues come first.");
            });
            ui.label(treatment(queue));
            let is_in_name =
                queue.priorities.is_empty() || queue.name == format!("priority {}", ranges(&queue.priorities));
            let noun = if queue.priorities.len() == 1 { "priority" } else { "priorities" };
            ui.weak(if is_in_name { String::new() } else { format!("{noun} {}", ranges(&queue.priorities)) });
            if !port.gates.is_empty() {
                gate(ui, port, rank);
            }
            ui.end_row();
        }
    });
}
