//! A port's gate list: a picture of one cycle that can be dragged, and a slider for each entry.

use eframe::egui::accesskit::Role;
use eframe::egui::{self, Align2, CursorIcon, FontId, Rect, Response, RichText, Sense, Ui, WidgetInfo, pos2, vec2};
use lastbit_engine::model::id::{PortId, QueueId};
use lastbit_engine::model::scenario::{Edit, Field, Owner};
use lastbit_engine::numbers::exact::snap;
use lastbit_engine::numbers::quantity::{Quantity, Time};
use lastbit_figures::plot::Ink;

use super::copy_to_ports::show_copy_gates;
use super::form::Form;
use super::section::show_menu;
use crate::app::host::show_problems;
use crate::app::theme;
use crate::app::widgets::{Explained, one_line};

const LANE_HEIGHT: f32 = 17.0;
const NAME_WIDTH: f32 = 76.0;
/// With more entries than this, the picture is too fine to point at.
const MOST_PICTURED: usize = 64;

pub(super) fn show_gates(form: &mut Form<'_, '_>, ui: &mut Ui, index: PortId) {
    let port = &form.scenario.ports[index];
    let owners = form.problems.iter().map(|problem| problem.owner);
    let mut owners = owners.chain(form.host.modes.sought.map(|sought| sought.owner));
    let in_entries = owners.any(|owner| matches!(owner, Owner::Gate(own, _) if own == index));
    let must_open = in_entries || form.must_show(Owner::Port(index), &["gate_offset"]);
    let words = if port.gates.is_empty() {
        "Gates: always open".to_owned()
    } else {
        format!("Gates: a cycle of {}", port.cycle())
    };
    form.collapsing(
        ui,
        Owner::Port(index),
        [&words, "The gate list (802.1Qbv): when each queue may send."],
        must_open,
        |form, ui| {
            if (1..=MOST_PICTURED).contains(&port.gates.len())
                && port.gates.iter().all(|entry| entry.duration > Time::ZERO)
            {
                show_cycle(form, ui, index);
                ui.label(RichText::new("Drag an edge or a window. Click to open or close.").small().weak());
            }
            if !port.gates.is_empty() || must_open {
                form.slider(ui, Owner::Port(index), Field::GateOffset);
            }
            for (entry, gate) in port.gates.iter().enumerate() {
                let owner = Owner::Gate(index, entry);
                ui.horizontal(|ui| {
                    show_menu(form, ui, owner, &form.scenario.owner_label(owner));
                    let open = if gate.open.is_empty() { "all closed".to_owned() } else { gate.open.join(", ") };
                    one_line(ui, format!("{}. {open}", entry + 1));
                });
                form.slider(ui, owner, Field::Duration);
                let explanation = "No preemptable fragment starts during this entry, and one on the wire is cut.";
                if (gate.hold || port.queues.iter().any(|queue| queue.preemptable))
                    && let Some(hold) = form.checkbox(ui, owner, gate.hold, "hold", explanation)
                {
                    form.host.edit(Edit::Hold(index, entry, hold));
                }
                show_problems(ui, form.problems, owner, "open");
            }
            form.button(
                ui,
                ["+ entry", &format!("Add a gate entry to {}", port.name), "Add an entry with every gate open."],
                || Edit::AddGateEntry(index),
            );
            show_copy_gates(form, ui, index);
        },
    );
}

/// Moves the end of entry `first` and the start of entry `second` by a drag, which keeps the cycle as it is.
fn shift_entries(form: &mut Form<'_, '_>, response: &Response, port: PortId, [first, second]: [usize; 2], width: f32) {
    let gates = &form.scenario.ports[port].gates;
    if response.drag_started() {
        form.state.held_entries = [gates[first].duration.clone(), gates[second].duration.clone()];
    }
    let Some(moved) = response.total_drag_delta().filter(|_| response.dragged() && response.drag_delta().x != 0.0)
    else {
        return;
    };
    let cycle = form.scenario.ports[port].cycle().to_f64();
    let exponent = (cycle / 100.0).log10().floor() as i32;
    let least = Time::new(lastbit_engine::numbers::exact::power_of_ten(exponent));
    let [before, after] = form.state.held_entries.clone();
    let change = Time::new(snap(f64::from(moved.x / width) * cycle, exponent))
        .max((&least - &before).min(Time::ZERO))
        .min((&after - least).max(Time::ZERO));
    let set =
        |entry: usize, length: Time| Edit::Set(Owner::Gate(port, entry).with(Field::Duration), length.exact().clone());
    form.host.edit(Edit::All(vec![set(first, before + &change), set(second, after - change)]));
}

fn show_cycle(form: &mut Form<'_, '_>, ui: &mut Ui, index: PortId) {
    let port = &form.scenario.ports[index];
    let (_, whole) = ui.allocate_space(vec2(ui.available_width() - 4.0, LANE_HEIGHT * port.queues.len() as f32));
    let strip = whole.with_min_x(whole.left() + NAME_WIDTH);
    let cycle = port.cycle().to_f64();
    let count = port.gates.len();
    let mut edges = vec![strip.left()];
    for (entry, gate) in port.gates.iter().enumerate() {
        edges.push(edges[entry] + (gate.duration.to_f64() / cycle) as f32 * strip.width());
    }
    for (queue, name) in port.queues.iter_enumerated().map(|(rank, queue)| (rank, &queue.name)) {
        let top = strip.top() + usize::from(queue) as f32 * LANE_HEIGHT;
        let names = ui.painter().with_clip_rect(whole.with_max_x(strip.left() - 3.0).intersect(ui.clip_rect()));
        names.text(
            pos2(whole.left(), top + LANE_HEIGHT / 2.0),
            Align2::LEFT_CENTER,
            name,
            FontId::proportional(11.0),
            ui.visuals().text_color(),
        );
        for (entry, is_open) in port.openings(queue).enumerate() {
            let cell =
                Rect::from_min_max(pos2(edges[entry], top + 1.0), pos2(edges[entry + 1], top + LANE_HEIGHT - 1.0));
            let response = ui.interact(cell, ui.scope_id().with((index, queue, entry)), Sense::click_and_drag());
            let label = format!("{name} is open in {}", form.scenario.owner_label(Owner::Gate(index, entry)));
            response.widget_info(|| WidgetInfo::selected(Role::CheckBox, true, is_open, &label));
            // An open window is full height, and a closed one a thin line. A hold makes it pale.
            let (shape, ink) = if is_open { (cell, Ink::of(queue)) } else { (cell.shrink2(vec2(0.0, 6.5)), Ink::Grid) };
            ui.painter().rect_filled(cell, 0.0, ui.visuals().extreme_bg_color);
            let is_held = port.gates[entry].hold && port.queues[queue].preemptable;
            ui.painter().rect_filled(
                shape,
                0.0,
                theme::colour(ui, ink).gamma_multiply(if is_held { 0.35 } else { 1.0 }),
            );
            if response.hovered() || response.has_focus() {
                ui.painter().rect_stroke(cell, 0.0, ui.visuals().widgets.hovered.fg_stroke, egui::StrokeKind::Inside);
            }
            if entry > 0 && entry + 1 < count {
                shift_entries(form, &response, index, [entry - 1, entry + 1], strip.width());
            }
            if response
                .explained(&format!(
                    "{name} is {} here. Click to change that.",
                    if is_open { "open" } else { "closed" }
                ))
                .clicked()
            {
                form.host.edit(Edit::Open(QueueId { port: index, rank: queue }, entry, !is_open));
            }
        }
    }
    for (entry, &x) in edges.iter().enumerate().take(count).skip(1) {
        let edge = Rect::from_center_size(pos2(x, strip.center().y), vec2(7.0, strip.height()));
        let response = ui.interact(edge, ui.scope_id().with((index, "edge", entry)), Sense::DRAG);
        response.widget_info(|| {
            WidgetInfo::labeled(
                Role::Splitter,
                true,
                format!("End of {}", form.scenario.owner_label(Owner::Gate(index, entry - 1))),
            )
        });
        ui.painter().vline(
            edges[entry],
            strip.y_range(),
            egui::Stroke::new(
                if response.hovered() || response.dragged() { 3.0 } else { 1.5 },
                theme::colour(ui, Ink::Text),
            ),
        );
        shift_entries(form, &response, index, [entry - 1, entry], strip.width());
        response
            .on_hover_cursor(CursorIcon::ResizeHorizontal)
            .explained("Drag to move this edge. The cycle keeps its length.");
    }
}
