//! The rings on a plot by which a parameter, or the user's own claim, is dragged.

use eframe::egui::accesskit::Role;
use eframe::egui::{self, Color32, Key, Rect, Response, Sense, Stroke, Ui, Vec2, WidgetInfo};
use lastbit_engine::model::scenario::{Edit, Field, Identity, Parameter};
use lastbit_engine::numbers::exact::{round_float, to_float};
use lastbit_engine::numbers::quantity::{Dimension, Quantity, Rate};
use lastbit_figures::layout::Frame;
use lastbit_figures::plot::{Handle, Ink, Plot, Target};

use super::paint::ScreenTransform;
use crate::app::host::{Action, Host};
use crate::app::session::Choice;
use crate::app::theme;
use crate::app::widgets::{Explained, Scale};

const HANDLE_RADIUS: f32 = 5.5;

pub(super) struct Handles<'a> {
    pub held: &'a mut Option<(Handle, Frame)>,
    pub plot: Plot,
    pub frame: &'a Frame,
    pub transform: ScreenTransform,
}

impl Handles<'_> {
    pub fn show(mut self, ui: &mut Ui, host: &mut Host<'_>, handles: &[Handle]) {
        for (index, handle) in handles.iter().enumerate() {
            self.handle(ui, host, index, handle);
        }
    }

    fn handle(&mut self, ui: &mut Ui, host: &mut Host<'_>, index: usize, handle: &Handle) {
        let frame = self.frame;
        let transform = self.transform;
        let id = ui.scope_id().with((self.plot, "handle", index));
        let is_held = ui.ctx().is_being_dragged(id);
        let is_in_view = frame.x.contains(handle.at[0]) && frame.y.contains(handle.at[1]);
        if !is_held && !is_in_view {
            return;
        }
        let centre = transform.rect(frame.area).clamp(transform.to_screen(frame.to_page(handle.at)));
        let reach = if ui.input(|input| input.has_touch_screen()) { 36.0 } else { 20.0 };
        let response = ui.interact(Rect::from_center_size(centre, Vec2::splat(reach)), id, Sense::drag());
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Drag {}", handle.name)));
        let accent = theme::colour(ui, Ink::Accent);
        let is_lit = response.hovered() || is_held || response.has_focus();
        // A ring, so that the open or closed end of a jump shows through.
        ui.painter().circle(
            centre,
            HANDLE_RADIUS + if is_lit { 5.0 } else { 3.0 },
            accent.gamma_multiply(0.18),
            Stroke::NONE,
        );
        ui.painter().circle(centre, HANDLE_RADIUS, Color32::TRANSPARENT, Stroke::new(1.8, accent));
        if response.drag_started() {
            *self.held = Some((handle.clone(), frame.clone()));
            ui.memory_mut(|memory| memory.stop_text_input());
        }
        let keys = if response.has_focus() { arrow_keys(ui, &response) } else { [0.0; 2] };
        let moved = match (&self.held, response.interact_pointer_pos()) {
            (Some(held), Some(pointer)) if is_held && response.drag_delta() != Vec2::ZERO => {
                Some((held.clone(), pointer))
            }
            _ => (keys != [0.0; 2])
                .then(|| ((handle.clone(), frame.clone()), centre + 8.0 * Vec2::new(keys[0], -keys[1]))),
        };
        // The axes may grow during a drag. If the pointer were read on those, each would drive the other on.
        if let Some(((held, frame), pointer)) = moved {
            for (target, value) in held.values(frame.to_data(transform.to_page(pointer))) {
                self.set(host, target, value);
            }
            ui.request_repaint();
        }
        response.on_hover_cursor(egui::CursorIcon::Grab).explained(&format!("Drag to change {}.", handle.name));
    }

    /// The parameter is of the last valid scenario, and the edit of the draft.
    fn set_parameter(&self, host: &mut Host<'_>, parameter: Parameter, value: f64) {
        let draft = &host.session.document.draft;
        let Some(parameter) = parameter.carried(&host.session.analysis().scenario, draft) else { return };
        // A sweep and a burst may go beyond the slider's range.
        let (low, high) = draft.usual_range(parameter);
        let end = to_float(&round_float(value, 3));
        let range = match self.plot {
            Plot::Sweep => (low.min(end.max(low / 100.0)), high.max(end.min(high * 100.0))),
            _ if parameter.field == Field::Burst => (low, high.max(end.min(high * 100.0))),
            _ => (low, high),
        };
        host.edit(Edit::Set(parameter, Scale { dimension: parameter.field.dimension(), range }.rounded(value)));
    }

    fn set_place(&self, host: &mut Host<'_>, line: usize, dimension: Dimension, value: f64) {
        let Some(calculation) = host.session.results.calculation.latest() else { return };
        let seen = Scale { dimension, range: (0.0, self.frame.x.high.max(0.0)) };
        let scale = Scale { range: (0.0, to_float(&seen.value(0.99))), ..seen };
        if let Some(lines) = calculation.with_place(line, &scale.rounded(value)) {
            host.ask(Action::Animate(None));
            host.rewrite(calculation, lines);
        }
    }

    fn set(&self, host: &mut Host<'_>, target: Target, value: f64) {
        let focus = &host.session.focus;
        let claim = match (target, &focus.own_claim) {
            (Target::Parameter(parameter), _) => return self.set_parameter(host, parameter, value),
            (Target::Place(line, dimension), _) => return self.set_place(host, line, dimension, value),
            (_, None) => return,
            (Target::ClaimRate, Some(claim)) => {
                let link = host.session.analysis().network.ports[focus.queue.port].rate.to_f64();
                let rate = Scale { dimension: Dimension::Rate, range: (link / 100.0, link) }.rounded(value);
                claim.with(Rate::new(rate), claim.offset().1.clone())
            }
            (Target::ClaimOffset, Some(claim)) => {
                let (field, offset) = claim.offset();
                let (least, reach) = if field == Field::Burst { (8.0, self.frame.y) } else { (0.0, self.frame.x) };
                let range = (least, reach.length().max(to_float(offset)).max(least));
                claim.with(claim.rate().clone(), Scale { dimension: field.dimension(), range }.rounded(value))
            }
        };
        host.choose(Choice::OwnClaim(Some(claim)));
    }
}

/// Right and up, each −1, 0 or 1. The focus stays put while the arrows are used.
pub(in crate::app) fn arrow_keys(ui: &Ui, response: &Response) -> [f32; 2] {
    let filter = egui::EventFilter { horizontal_arrows: true, vertical_arrows: true, ..Default::default() };
    ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, filter));
    let pressed = |key| f32::from(ui.input(|input| input.key_pressed(key)));
    [pressed(Key::ArrowRight) - pressed(Key::ArrowLeft), pressed(Key::ArrowUp) - pressed(Key::ArrowDown)]
}
