//! The picture of the port, which follows the timeline's cursor.

use eframe::egui::{CursorIcon, Slider, SliderClamping, Ui};
use lastbit_engine::model::scenario::Bookmark;
use lastbit_engine::numbers::exact::snap;
use lastbit_engine::numbers::quantity::{Quantity, Time};
use lastbit_figures::plot::Plot;

use super::Timeline;
use crate::app::host::Host;
use crate::app::plot_widget::{Drawn, PlotStates};
use crate::app::session::{Choice, Session};
use crate::app::widgets::Explained;

/// How far beside a thin packet a click still takes it, in points.
const REACH: f32 = 2.0;

impl Timeline {
    /// `None` leaves it to the picture. Until a lesson's question is answered, a later instant would give that away.
    pub fn port_instant(&self, session: &Session) -> Option<Time> {
        match session.focus.concealed {
            Some(_) => Some(self.first_instant.clone().unwrap_or_default()),
            None => self.cursor.clone(),
        }
    }

    /// Without a timeline beside it, it has the buttons and a slider for the cursor.
    pub fn port_toolbar(&mut self, ui: &mut Ui, host: &mut Host<'_>, plots: &PlotStates) {
        let Session { results, focus, .. } = host.session;
        let shown = plots.range(Plot::Port).zip(results.latest_run(focus.queue));
        let Some((range, (run, queue))) = shown.filter(|_| self.runs_on == Plot::Port && focus.concealed.is_none())
        else {
            return;
        };
        self.buttons(ui, host);
        let selected = results.selection().map(|selection| selection.0);
        let mut now = self.cursor.clone().unwrap_or_else(|| run.telling_instant(queue, selected)).to_f64();
        ui.spacing_mut().slider_width = (ui.available_width() - 16.0).clamp(40.0, 420.0);
        let slider = Slider::new(&mut now, range.low.max(0.0)..=range.high.max(0.0)).show_value(false);
        let slider = slider.clamping(SliderClamping::Edits);
        if ui.add(slider).named("The instant", "Drag through time.").changed() {
            self.cursor = Some(Time::new(snap(now, range.length().log10().floor() as i32 - 2)));
            self.playing = false;
        }
    }
}

/// A click selects a packet, or else nothing.
pub(in crate::app) fn pick_in_port(ui: &Ui, host: &mut Host<'_>, Drawn { drawing, transform, responses }: Drawn<'_>) {
    let Some((run, _)) = host.session.results.latest_run(host.session.focus.queue) else { return };
    let Some(pointer) = responses[0].interact_pointer_pos().or(responses[0].hover_pos()) else { return };
    let under = drawing.packets.iter().find(|(_, area)| transform.rect(*area).expand(REACH).contains(pointer));
    ui.set_cursor_icon(if under.is_some() { CursorIcon::PointingHand } else { CursorIcon::Default });
    if responses[0].clicked() {
        let packet = under.map(|(id, _)| Bookmark::new(&run.analysis.scenario, run.trace.packet(*id).identity));
        host.choose(Choice::Packet(packet));
    }
}
