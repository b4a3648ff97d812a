//! What matters: the tornado chart as it follows the sliders, and its ways to a slider or a sweep.

use std::sync::Arc;

use eframe::egui::accesskit::Role;
use eframe::egui::{Button, Context, CursorIcon, Rect, RichText, Sense, Ui, UiBuilder, WidgetInfo, vec2};
use lastbit_engine::Error;
use lastbit_engine::model::scenario::Identity;
use lastbit_engine::numbers::quantity::Worded;
use lastbit_engine::study::sensitivity::{Effect, Sensitivity};
use lastbit_engine::study::worst_case::Aim;
use lastbit_engine::words;
use lastbit_figures::layout;
use lastbit_figures::plot::{Ink, Plot};

use super::host::{Command, Host};
use super::plot_widget::Drawn;
use super::session::{Derived, LatestInputs, Session};
use super::tasks::TryParameters;
use super::theme;
use super::widgets::{Explained, one_line};

/// The room for the buttons beside the chart.
pub(super) const MARGIN: f32 = 52.0;
/// A chart that has been behind for so many seconds says so.
const PATIENCE: f64 = 0.6;

#[derive(Default)]
pub(super) struct SensitivityView {
    /// By the version of the bounds.
    pub trials: Derived<(u64, Aim), Result<Arc<Sensitivity>, Error>>,
    /// What the work under way is about, and when it began.
    begun: Option<(Aim, f64)>,
    /// The latest result, and that as it is shown: during a drag, in the order that it had before.
    shown: Option<[Arc<Sensitivity>; 2]>,
    is_behind: bool,
}

impl SensitivityView {
    pub fn follow(&mut self, context: &Context, session: &Session) {
        let analysis = session.analysis().clone();
        let aim = Aim { flow: session.focus.bounded_flow(&analysis.network), ..Aim::at(session.focus.queue) };
        // During a drag the work runs to its end, so that results keep coming.
        let is_left_alone = session.is_dragging() && self.begun.is_some_and(|(own, _)| own == aim);
        if !(analysis.bounds.is_pending() || (is_left_alone && self.trials.is_working())) {
            let begun = &mut self.begun;
            self.trials.want(context, (session.results.version, aim), || {
                *begun = Some((aim, context.time()));
                (false, TryParameters { analysis, aim })
            });
        }
        let is_slow = self.begun.is_some_and(|(_, since)| context.time() - since > PATIENCE);
        self.is_behind = self.trials.fresh().is_none() && (is_slow || !self.trials.is_working());

        let Some(Ok(latest)) = self.trials.latest() else { return };
        let kept = self.shown.take().filter(|[_, shown]| session.is_dragging() && shown.aim == latest.aim);
        let shown = match kept {
            Some([known, shown]) if Arc::ptr_eq(&known, latest) => shown,
            Some([_, shown]) => Arc::new(latest.ranked_as(&shown)),
            None => latest.clone(),
        };
        self.shown = Some([latest.clone(), shown]);
    }

    fn shown(&self) -> Option<&Arc<Sensitivity>> {
        self.shown.as_ref().map(|[_, shown]| shown)
    }

    pub fn latest_inputs(&self, session: &Session) -> LatestInputs {
        let mut inputs = session.results.inputs(&session.focus, Plot::Sensitivity);
        inputs.request.flow = session.focus.bounded_flow(&session.analysis().network);
        inputs.results.sensitivity = self.shown().cloned();
        LatestInputs { inputs: Ok(inputs), is_stale: self.is_behind }
    }

    pub fn controls(&mut self, ui: &mut Ui, host: &mut Host<'_>) {
        ui.horizontal(|ui| {
            host.bound_choice(ui);
            ui.add_space(12.0);
            if self.is_behind {
                return self.trials.show_and_obey(ui, "Trying");
            }
            if self.trials.is_working() {
                ui.ctx().request_repaint_after_secs(PATIENCE as f32);
            }
            match self.shown().and_then(|shown| shown.warning()) {
                Some(warning) => one_line(ui, RichText::new(format!("⚠ {warning}.")).color(ui.visuals().warn_fg_color)),
                None => one_line(ui, RichText::new("Click a bar to go to its slider.").weak()),
            };
        });
    }

    /// Each lane leads to its slider, and a button beside it to its sweep.
    pub fn overlay(&self, ui: &mut Ui, host: &mut Host<'_>, Drawn { drawing, transform, .. }: Drawn<'_>) {
        let Some(shown) = self.shown() else { return };
        let scenario = &shown.analysis.scenario;
        let frame = &drawing.frames[0];
        for (index, (Effect { parameter, up, down }, &[y0, y1])) in shown.effects.iter().zip(&frame.bands).enumerate() {
            let Some(in_draft) = parameter.carried(scenario, &host.session.document.draft) else { continue };
            let label = scenario.parameter_label(*parameter);
            let lane = transform.rect(layout::Rect { x0: 0.0, y0, y1, ..frame.area });
            let response = ui.interact(lane, ui.scope_id().with(("effect", index)), Sense::click());
            let effect = || {
                Worded::of(|digits| {
                    let [up, down] = [up, down].map(|outcome| words::outcome(shown, outcome, digits));
                    format!("{label}: a tenth more {up}, a tenth less {down}")
                })
            };
            response.widget_info(|| WidgetInfo::labeled(Role::Button, true, effect().text));
            if response.hovered() || response.has_focus() {
                ui.painter().rect_filled(lane, 3.0, theme::colour(ui, Ink::Accent).gamma_multiply(0.1));
            }
            if response.on_hover_cursor(CursorIcon::PointingHand).clicked() {
                host.run(Command::GoToSlider(in_draft));
            }
            let place = Rect::from_min_size(lane.right_center() + vec2(6.0, -9.0), vec2(MARGIN + 8.0, 18.0));
            let mut beside = ui.new_child(UiBuilder::new().id_salt(("sweep", index)).max_rect(place));
            let sweep = Command::SweepOf(in_draft);
            let button = beside.add(Button::new(RichText::new(sweep.describe().0).small()));
            if button.named(format!("Sweep {label}"), sweep.describe().1).clicked() {
                host.run(sweep);
            }
        }
    }
}
