//! The measured arrival curve of listed packets, and the controls that fit a token bucket to it.

use std::sync::Arc;

use eframe::egui::{self, Context, RichText, Ui};
use lastbit_engine::model::id::FlowId;
use lastbit_engine::model::scenario::{Bookmark, Edit, Field, out_of_range};
use lastbit_engine::numbers::exact::round_float;
use lastbit_engine::numbers::quantity::{Dimension, Quantity, Rate, Worded};
use lastbit_engine::sim::QUICK_PACKETS;
use lastbit_engine::study::fit::{CAVEAT, Fit};
use lastbit_figures::plot::Plot;

use super::host::Host;
use super::plot_widget::PlotStates;
use super::session::{Derived, LatestInputs, Session};
use super::tasks::FitContract;
use super::widgets::{Explained, Number, Scale, UNLIMITED, choice, warn};

/// The version of the bounds, the flow, and the rate.
type FitKey = (u64, Option<FlowId>, Option<Rate>);

#[derive(Default)]
pub(super) struct FitView {
    flow: Option<Bookmark<FlowId>>,
    /// `None` for that of the flow's contract.
    rate: Option<Rate>,
    pub fit: Derived<FitKey, Option<Arc<Fit>>>,
}

impl FitView {
    fn flow(&self, session: &Session) -> Option<FlowId> {
        self.flow.as_ref()?.within(&session.analysis().scenario)
    }

    pub fn follow(&mut self, context: &Context, session: &Session) {
        let scenario = session.analysis().scenario.clone();
        let candidates: Vec<FlowId> = Fit::candidates(&scenario, session.focus.queue).collect();
        let kept = self.flow(session).filter(|flow| candidates.contains(flow));
        let flow = kept.or(candidates.first().copied());
        let rate = kept.and(self.rate.take());
        self.flow = flow.map(|flow| Bookmark::new(&scenario, flow));
        self.rate = rate.clone();
        let is_short = flow.is_none_or(|flow| (scenario.flows[flow].source.packets().len() as f64) < QUICK_PACKETS);
        self.fit.want(context, (session.results.version, flow, rate.clone()), || {
            (is_short, FitContract { scenario, flow, rate })
        });
    }

    pub fn latest_inputs(&self, session: &Session) -> LatestInputs {
        let mut inputs = session.results.inputs(&session.focus, Plot::Fit);
        inputs.results.fit = self.fit.latest().cloned().flatten();
        LatestInputs { inputs: Ok(inputs), is_stale: self.fit.fresh().is_none() }
    }

    pub fn controls(&mut self, ui: &mut Ui, host: &mut Host<'_>, plots: &mut PlotStates) {
        let session = host.session;
        let scenario = &session.analysis().scenario;
        egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            ui.horizontal(|ui| {
                ui.label("Fit a token bucket to");
                let flows = Fit::candidates(scenario, session.focus.queue);
                let flows = flows.map(|flow| (Some(flow), scenario.flows[flow].name.clone()));
                let words = ["Flow to fit", "A flow of this queue with listed packets."];
                if let Some(Some(flow)) = choice(ui, words, &self.flow(session), flows) {
                    self.flow = Some(Bookmark::new(scenario, flow));
                    self.rate = None;
                    plots.refit(Plot::Fit);
                }
            });
            if let Some(fit) = self.fit.latest().cloned().flatten() {
                self.rate_slider(ui, &fit, &scenario.ports[session.focus.queue.port].rate);
                let least = Worded::of(|digits| {
                    format!("The least burst at {} is {}.", digits.up(&fit.rate), digits.up(&fit.burst))
                });
                ui.label(least.text).explained(&least.exact);
                ui.label(
                    RichText::new(format!("The mean rate is {}.", Rate::new(round_float(fit.mean_rate, 3)))).weak(),
                );
                let is_of_draft = self.fit.fresh().is_some() && session.analysed_draft().is_some();
                let button = ui.add_enabled(is_of_draft, egui::Button::new("Use as its contract"));
                if button.explained("Give the flow this token bucket, and so a bound.").clicked() {
                    host.edit(Edit::Replace(Box::new(fit.adopted_in(&session.document.draft))));
                }
                warn(ui, RichText::new(CAVEAT).small());
            }
            ui.horizontal_wrapped(|ui| self.fit.show_and_obey(ui, "Measuring"));
        });
    }

    fn rate_slider(&mut self, ui: &mut Ui, fit: &Fit, link: &Rate) {
        let mean = if fit.mean_rate > 0.0 { fit.mean_rate } else { link.to_f64() / 100.0 };
        let number = Number {
            id: ui.make_persistent_id("fit"),
            label: "rate ρ",
            name: "fitted rate".into(),
            explanation: "A higher rate needs less burst.",
            scale: Scale {
                dimension: Dimension::Rate,
                range: (round_float_down(mean / 2.0), round_float_down(mean * 5.0)),
            },
            limits: UNLIMITED,
            is_sought: false,
            value: self.rate.as_ref().unwrap_or(&fit.rate).exact(),
        };
        if let Some(rate) = number.show(ui, |_, _| {}).filter(|rate| out_of_range(Field::Rate, rate).is_none()) {
            self.rate = Some(Rate::new(rate));
            ui.request_repaint();
        }
    }
}

/// One significant digit, and at least 1.
fn round_float_down(value: f64) -> f64 {
    let step = 10_f64.powf(value.max(1.0).log10().floor());
    (value.max(1.0) / step).floor() * step
}
