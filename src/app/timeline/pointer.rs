//! The pointer on a plot over time: the cursor, the ruler, and picking packets.

use eframe::egui::{Align2, FontId, Pos2, Rect, Stroke, Ui};
use lastbit_engine::model::scenario::Bookmark;
use lastbit_engine::numbers::exact::round_float;
use lastbit_engine::numbers::quantity::{Quantity, Time, Worded};
use lastbit_figures::plot::{DataPoint, Ink, Part};

use super::hit_test::HitTest;
use super::packets::PacketEditor;
use super::{Drag, Timeline};
use crate::app::host::Host;
use crate::app::plot_widget::Drawn;
use crate::app::session::Choice;
use crate::app::theme;

impl Timeline {
    pub fn overlay(&mut self, ui: &Ui, host: &mut Host<'_>, drawn: Drawn<'_>) {
        let Some((run, queue)) = host.session.results.latest_run(host.session.focus.queue) else { return };
        let mut hover = None;
        let is_blind = host.session.focus.concealed.is_some();
        for (frame, response) in drawn.drawing.frames.iter().zip(drawn.responses) {
            let hit_test = HitTest { run, queue, frame, is_blind };
            let point = |position: Pos2| frame.to_data(drawn.transform.to_page(position));
            let Some(pointer) = response.interact_pointer_pos().or(response.hover_pos()).map(point) else { continue };
            let pressed_at = ui.input(|input| input.pointer.press_origin()).map_or(pointer, point);
            let time = hover.insert(hit_test.snapped(pointer[0]));
            if response.drag_started() && ui.input(|input| input.modifiers.shift) {
                self.drag = Some(Drag::Ruler);
                self.measure = Some([hit_test.snapped(pressed_at[0]).to_f64(); 2]);
            }
            if matches!(self.drag, Some(Drag::Ruler))
                && response.dragged()
                && let Some(measure) = &mut self.measure
            {
                measure[1] = time.to_f64();
            }
            if self.edits_packets && frame.id == Part::Lanes {
                PacketEditor { hit_test, pressed_at, pointer }.act(ui, host, response, &mut self.drag);
            } else if response.clicked() {
                self.pick(host, hit_test, pointer);
                ui.request_repaint();
            }
        }
        if !ui.input(|input| input.pointer.primary_down()) {
            self.drag = None;
        }
        self.paint_marks(ui, drawn, hover);
    }

    /// Selects the packet at a point, or else puts the cursor there.
    fn pick(&mut self, host: &mut Host<'_>, hit_test: HitTest<'_>, pointer: DataPoint) {
        let trace = &hit_test.run.trace;
        let scenario = &hit_test.run.analysis.scenario;
        let picked = hit_test.packet_at(pointer).map(|(id, _)| id);
        host.choose(Choice::Packet(picked.map(|id| Bookmark::new(scenario, trace.packet(id).identity))));
        // A lesson keeps to its own queue.
        if let Some(id) = picked.filter(|_| !host.modes.in_lesson) {
            host.choose(Choice::Queue(Bookmark::new(scenario, trace.queue_of(id))));
        }
        self.cursor = picked.is_none().then(|| hit_test.snapped(pointer[0]));
        self.measure = None;
        self.playing = false;
    }

    /// The cursor, the time under the pointer, and the ruler.
    fn paint_marks(&self, ui: &Ui, Drawn { drawing, transform, .. }: Drawn<'_>, hover: Option<Time>) {
        let first = &drawing.frames[0];
        let last = &drawing.frames[drawing.frames.len() - 1];
        let across = |time: f64| transform.to_screen(first.to_page([time.clamp(first.x.low, first.x.high), 0.0])).x;
        let top = transform.rect(first.area).top();
        let bottom = transform.rect(last.area).bottom();
        let label = |x: f32, words: String, ink: Ink| {
            let galley = ui.painter().layout_no_wrap(words, FontId::proportional(11.0), theme::colour(ui, Ink::Paper));
            let place = Align2::CENTER_TOP.anchor_size(
                Pos2::new(x.min(transform.rect(last.area).right() - galley.size().x / 2.0), bottom + 3.0),
                galley.size(),
            );
            ui.painter().rect_filled(place.expand2([4.0, 1.0].into()), 3.0, theme::colour(ui, ink));
            ui.painter().galley(place.min, galley, theme::colour(ui, Ink::Paper));
        };
        for (time, ink, width) in [
            (self.cursor.as_ref(), Ink::Accent, 1.5),
            (hover.as_ref().filter(|_| self.measure.is_none()), Ink::Faint, 0.8),
        ] {
            let Some(time) = time.filter(|time| first.x.contains(time.to_f64())) else { continue };
            for frame in &drawing.frames {
                ui.painter().vline(
                    across(time.to_f64()),
                    transform.rect(frame.area).y_range(),
                    Stroke::new(width, theme::colour(ui, ink)),
                );
            }
            let is_deep = first.x.length() < 0.1 * first.x.low;
            label(
                across(time.to_f64()),
                if is_deep { format!("{time:?}") } else { Worded::of(|digits| digits.near(time)).text },
                ink,
            );
        }
        if let Some([from, to]) = self.measure {
            let band = Rect::from_two_pos(Pos2::new(across(from), top), Pos2::new(across(to), bottom));
            ui.painter().rect_filled(band, 0.0, theme::colour(ui, Ink::Accent).gamma_multiply(0.15));
            let length = Time::new(round_float((to - from).abs(), 7));
            label(band.center().x, Worded::of(|digits| format!("Δ {}", digits.near(&length))).text, Ink::Accent);
        }
    }
}
