//! The bounds across the range of one parameter or two, and the controls that choose them.

use std::sync::Arc;

use eframe::egui::{Context, RichText, Ui};
use lastbit_engine::Error;
use lastbit_engine::bound::Method;
use lastbit_engine::model::id::QueueId;
use lastbit_engine::model::scenario::{Edit, Field, Owner, Parameter, Scenario};
use lastbit_engine::numbers::exact::{Exact, round_float};
use lastbit_engine::study::analysis::Analysis;
use lastbit_engine::study::sweep::{Span, Sweep, SweepRequest, followed_queue};
use lastbit_engine::study::worst_case::Sources;
use lastbit_figures::plot::Plot;

use super::host::{Host, sources_switch};
use super::plot_widget::PlotStates;
use super::session::{Derived, LatestInputs, Session};
use super::tasks::RunSweep;
use super::widgets::{Explained, Scale, choice, number_box, show_typing_error, warn};

pub(super) struct SweepView {
    pub sweep: Derived<(Scenario, SweepRequest), Result<Arc<Sweep>, Error>>,
    sources: Sources,
    /// The parameters of the scenario's sweep, once the focus has followed them.
    followed: Vec<Parameter>,
    /// A parameter whose sweep was asked for, to be shown for the queue as it is.
    awaited: Option<Parameter>,
}

impl Default for SweepView {
    fn default() -> Self {
        Self { sweep: Derived::default(), sources: Sources::Worst, followed: Vec::new(), awaited: None }
    }
}

fn usual_span(scenario: &Scenario, parameter: Parameter) -> Span {
    let (low, high) = scenario.usual_range(parameter);
    // A sweep is linear, so of a slider's several decades it takes those around the value.
    let value = scenario.value(parameter).map_or(high, |value| lastbit_engine::numbers::exact::to_float(&value));
    let slider = Scale { dimension: parameter.field.dimension(), range: scenario.slider_range(parameter) };
    let (low, high) = if slider.is_logarithmic() { (low.max(value / 5.0), high.min(value * 3.0)) } else { (low, high) };
    Span { parameter, from: round_float(low, 13), to: round_float(high, 13) }
}

/// Of the queue's idleSlope, its first flow's rate, or the link rate.
pub(super) fn likely_span(scenario: &Scenario, queue: QueueId) -> Option<Span> {
    let flows = scenario.flows_in(queue).map(|flow| Owner::Flow(flow).with(Field::Rate));
    let mut likely = [Owner::Queue(queue).with(Field::IdleSlope)]
        .into_iter()
        .chain(flows)
        .chain([Owner::Port(queue.port).with(Field::Rate)]);
    Some(usual_span(scenario, likely.find(|&parameter| scenario.value(parameter).is_some())?))
}

pub(super) fn stored_request(scenario: &Scenario, queue: QueueId) -> Option<SweepRequest> {
    SweepRequest::of(scenario, queue, scenario.sweep.as_ref()?).ok()
}

/// The scenario's own sweep, or else a likely one.
fn sweep_request(session: &Session, sources: Sources) -> Option<SweepRequest> {
    let Analysis { scenario, network, .. } = &**session.analysis();
    let queue = session.focus.queue;
    let flow = session.focus.bounded_flow(network);
    let request =
        stored_request(scenario, queue).or_else(|| Some(SweepRequest::across(queue, likely_span(scenario, queue)?)))?;
    // The methods are a queue's.
    let [method, minus] = [request.method, request.minus].map(|method| method.filter(|_| flow.is_none()));
    Some(SweepRequest { sources, flow, method, minus, ..request })
}

/// A parameter and its two ends, for a row that wraps. `none` names the choice of no parameter, if there is that choice.
pub(super) fn span_controls(
    ui: &mut Ui,
    scenario: &Scenario,
    label: &str,
    span: Option<&Span>,
    none: Option<&str>,
) -> Option<Span> {
    let mut span = span.cloned();
    ui.label(label);
    let of_classes = scenario.class_parameters().filter(|&class| scenario.members(class).nth(1).is_some());
    let parameters = of_classes.chain(scenario.parameters()).take(2000);
    let entries = parameters.map(|parameter| (Some(parameter), scenario.parameter_label(parameter)));
    let entries = none.map(|words| (None, words.to_owned())).into_iter().chain(entries);
    let current = span.as_ref().map(|span| span.parameter);
    if let Some(chosen) = choice(ui, [label, "A parameter to run across a range."], &current, entries) {
        span = chosen.map(|parameter| usual_span(scenario, parameter));
    }
    let Span { parameter, from, to } = span.as_mut()?;
    let ids = ["from", "to"].map(|end| ui.make_persistent_id((label, end)));
    for ((word, end), id) in [("from", from), ("to", to)].into_iter().zip(ids) {
        ui.label(word);
        let (text_box, typed) = number_box(ui, id, parameter.field.dimension(), end);
        text_box.named(format!("{label} {word}"), "One end of the range.");
        if let Some(typed) = typed {
            *end = typed;
        }
    }
    for id in ids {
        show_typing_error(ui, id);
    }
    span
}

/// What a heat map shows, or takes off that.
fn method_control(ui: &mut Ui, [label, none]: [&str; 2], takes_turns: bool, method: &mut Option<Method>) {
    let methods = Method::ALL.map(|method| (Some(method), method.name_at(takes_turns).to_owned()));
    ui.label(label);
    let entries = [(None, none.to_owned())].into_iter().chain(methods);
    *method = choice(ui, [label, "A bound, or the gap between two."], method, entries).unwrap_or(*method);
}

impl SweepView {
    /// The queue to go to as the view opens, or as other parameters are swept. After that the user may choose another.
    pub fn newly_followed(&mut self, is_shown: bool, session: &Session) -> Option<QueueId> {
        let analysis = session.analysis();
        let request = is_shown.then(|| stored_request(&analysis.scenario, session.focus.queue)).flatten();
        let parameters = request.map(|request| request.parameters()).unwrap_or_default();
        let stays = self.awaited.is_some() || session.focus.bounded_flow(&analysis.network).is_some();
        self.awaited.take_if(|awaited| parameters == [*awaited]);
        let is_new = parameters != self.followed && !stays;
        self.followed = parameters;
        is_new.then(|| followed_queue(&analysis.network, &self.followed, session.focus.queue))
    }

    /// Sweeps one of the draft's parameters around its value.
    pub fn begin(&mut self, parameter: Parameter, host: &mut Host<'_>) {
        let draft = &host.session.document.draft;
        let request = SweepRequest::across(QueueId::default(), usual_span(draft, parameter));
        self.awaited = Some(parameter);
        host.edit(Edit::Sweep(request.plan(draft)));
    }

    pub fn follow(&mut self, context: &Context, session: &Session) {
        let scenario = session.analysis().scenario.clone();
        let Some(request) = sweep_request(session, self.sources) else { return };
        // The swept values themselves make no difference, so dragging them starts no new sweep.
        let mut rest = Scenario { sweep: None, calculator: Vec::new(), ..scenario.without_figures() };
        for span in request.up.iter().chain([&request.across]) {
            rest.set(span.parameter, Exact::ZERO);
        }
        let key = (rest, request.clone());
        self.sweep.want(context, key, || (false, RunSweep { scenario, request }));
    }

    pub fn latest_inputs(&self, session: &Session) -> LatestInputs {
        let mut inputs = session.results.inputs(&session.focus, Plot::Sweep);
        let is_stale = self.sweep.fresh().is_none();
        match self.sweep.latest().cloned().transpose() {
            Ok(sweep) => {
                inputs.results.sweep = sweep;
                LatestInputs { inputs: Ok(inputs), is_stale }
            }
            Err(error) => LatestInputs { inputs: Err(error), is_stale },
        }
    }

    pub fn controls(&mut self, ui: &mut Ui, host: &mut Host<'_>, plots: &mut PlotStates) {
        let scenario = &host.session.analysis().scenario;
        let queue = host.session.focus.queue;
        let Some(before) = sweep_request(host.session, self.sources) else { return };
        let mut request = before.clone();
        ui.horizontal_wrapped(|ui| {
            host.bound_choice(ui);
            ui.add_space(10.0);
            request.across =
                span_controls(ui, scenario, "Vary", Some(&before.across), None).unwrap_or(before.across.clone());
        });
        ui.horizontal_wrapped(|ui| {
            request.up = span_controls(ui, scenario, "And for a heat map", before.up.as_ref(), Some("nothing"));
            if request.up.is_none() {
                request.method = None;
                request.minus = None;
                ui.add_space(10.0);
                self.sources =
                    sources_switch(ui, "Simulate", self.sources, "Look for the worst traffic anew at each sample.");
            }
        });
        if request.up.is_some() && request.flow.is_none() {
            let takes_turns = host.session.analysis().bounds.queue(queue).takes_turns();
            ui.horizontal_wrapped(|ui| {
                method_control(ui, ["Colour by", "the least proven bound"], takes_turns, &mut request.method);
                method_control(ui, ["less", "nothing"], takes_turns, &mut request.minus);
            });
        }
        for warning in self.sweep.latest().into_iter().flatten().flat_map(|sweep| sweep.warnings()) {
            warn(ui, RichText::new(format!("⚠ {warning}.")).small());
        }
        if self.sources != before.sources {
            ui.request_repaint();
        }
        if request != before {
            host.edit(Edit::Sweep(request.plan(scenario)));
        }
        // A sweep of other parameters needs other axes.
        if self.sweep.latest().and_then(|sweep| sweep.as_ref().ok()).is_some_and(|shown| shown.request != before) {
            plots.refit(Plot::Sweep);
        }
    }
}
