//! The plot behind the export dialog, taken down in terms that a command can state too.

use eframe::egui::Context;
use lastbit_engine::Error;
use lastbit_engine::model::id::QueueId;
use lastbit_engine::model::scenario::{Difference, Finish, Parameter, Scenario};
use lastbit_engine::numbers::exact::{Exact, snap, to_float};
use lastbit_engine::study::claim::ClaimId;
use lastbit_engine::study::worst_case::Aim;
use lastbit_figures::plot::{Plot, PlotInputs, PlotRequest, PlotResults, Range, View};

use crate::app::dialogs::WindowState;
use crate::app::session::{Document, Job};
use crate::app::tasks::Gather;
use crate::presets::{PRESETS, preset};

pub(super) struct Subject {
    pub inputs: PlotInputs,
    pub view: View,
    /// The ends of the view on each axis, where the user has chosen them.
    pub ends: [Option<[Exact; 2]>; 2],
    pub source: Option<Source>,
}

/// The file or the preset that a command can start from.
#[derive(Clone)]
pub(super) struct Source {
    pub name: String,
    /// That it has for this figure.
    pub finish: Finish,
    /// What has been set since.
    pub changes: Vec<(Parameter, Exact)>,
    pub is_pinned: bool,
}

/// A subject whose inputs are being worked out.
pub(super) struct Gathering {
    pub job: Job<Result<PlotInputs, Error>>,
    view: View,
    ends: [Option<[Exact; 2]>; 2],
    source: Option<Source>,
}

impl Gathering {
    pub fn poll(&self) -> Option<Result<Subject, Error>> {
        let subject = |mut inputs: PlotInputs| {
            inputs.request.selected = inputs.results.selected.and(inputs.request.selected);
            let mut view = self.view.clone();
            let ids = inputs.scene().ids(inputs.request.plot, &view).unwrap_or_default();
            view.hidden.retain(|part| ids.contains(part.id()));
            Subject { inputs, view, ends: self.ends.clone(), source: self.source.clone() }
        };
        Some(self.job.poll()?.flatten().map(subject))
    }
}

/// To a thousandth of its length, so that it is short to write.
fn rounded(range: Range) -> [Exact; 2] {
    let exponent = range.length().log10().floor() as i32 - 3;
    [range.low, range.high].map(|end| snap(end, exponent))
}

fn source(document: &Document, scenario: &Scenario, request: &PlotRequest) -> Option<Source> {
    let saved = document.saved()?;
    let value = |difference| {
        if let Difference::Value(parameter, [_, now]) = difference { Some((parameter, now)) } else { None }
    };
    let changes: Vec<(Parameter, Exact)> =
        scenario.differences_from(saved).into_iter().map(value).collect::<Option<_>>()?;
    // A command states its own sweep.
    let mut changed = Scenario { sweep: scenario.sweep.clone(), ..saved.without_figures() };
    for (parameter, value) in &changes {
        changed.set(*parameter, value.clone());
    }
    if changed != scenario.without_figures() {
        return None;
    }
    let is_it = |name: &&str| preset(name).is_ok_and(|preset| preset == *saved);
    let preset = || PRESETS.iter().map(|preset| preset.0).find(is_it).map(str::to_owned);
    let name = document.path.as_ref().map(|path| path.to_string_lossy().into_owned()).or_else(preset)?;
    let is_pinned = request.ghost.as_ref().is_some_and(|ghost| ghost.scenario.differences_from(saved).is_empty());
    Some(Source { name, finish: saved.finish(request.queue, request.plot), changes, is_pinned })
}

/// The same kind of plot for another queue, with nothing chosen in it.
pub(super) fn moved_to(context: &Context, subject: &Subject, queue: QueueId, document: &Document) -> Gathering {
    let PlotInputs { request, analysis, .. } = &subject.inputs;
    let request = PlotRequest {
        aim: request.aim.map(|_| Aim::at(queue)),
        ghost: request.ghost.clone(),
        ..PlotRequest::new(request.plot, queue)
    };
    let finish = analysis.scenario.finish(queue, request.plot);
    let request = PlotRequest { below: finish.below.clone(), ..request };
    let view = View { extras: subject.view.extras.clone(), finish, ..View::default() };
    let source = source(document, &analysis.scenario, &request);
    let task = Gather { request, analysis: analysis.clone(), cached: PlotResults::default() };
    Gathering { job: Job::spawn(context, task), view, ends: [None, None], source }
}

/// It fails while the plot is out of date.
pub(super) fn gather(context: &Context, window: &WindowState<'_>, plot: Plot) -> Result<Gathering, Error> {
    if window.session.document.problems.is_empty() && window.session.analysed_draft().is_none() {
        return Err(Error::new("the bounds are out of date; wait for the new result"));
    }
    let session = window.session;
    let (shown, mut view) = window.panes.printable(session, plot)?;
    let scene = shown.scene();
    let focus = &session.focus;
    let analysis = session.analysis().clone();
    let claim = scene.claim.map(|checked| checked.claim.id);
    let mut request = PlotRequest {
        method: focus.method.filter(|&method| analysis.bounds.queue(focus.queue).method(method).is_some()),
        claim: claim.map(|id| id.to_string()),
        own_claim: focus.own_claim.clone().filter(|_| claim == Some(ClaimId::Own)),
        below: view.finish.below.clone(),
        selected: scene
            .selected
            .and(focus.packet)
            .filter(|_| plot.has_cursor() || matches!(plot, Plot::Curves | Plot::MaxPlus | Plot::Bounds)),
        ghost: focus.pinned.clone().filter(|_| matches!(plot, Plot::Curves | Plot::MaxPlus | Plot::Bounds)),
        flow: scene
            .fit
            .map(|fit| fit.flow)
            .or(shown.request.flow.filter(|_| matches!(plot, Plot::Network | Plot::Sensitivity))),
        rate: scene.fit.map(|fit| fit.rate.clone()),
        sweep: scene.sweep.map(|sweep| sweep.request.clone()),
        ..shown.request.clone()
    };
    request.aim = focus.aim(&analysis.network).filter(|_| request.needs_run());
    // The window's worst traffic depends on where the sliders have been, so that is searched for afresh.
    let run = session.results.fresh_run().filter(|run| run.aim.is_none()).cloned();
    // The claim must be checked on that run, and the fit and the ranking made as a command would make them.
    let cached = PlotResults { run, claim: None, fit: None, sensitivity: None, ..shown.results };
    let ends = [view.x, view.y].map(|range| range.map(rounded));
    let range = |[low, high]: &[Exact; 2]| Range::new(to_float(low), to_float(high));
    view.x = ends[0].as_ref().map(range);
    view.y = ends[1].as_ref().map(range);
    view.cursor = view.cursor.filter(|_| plot == Plot::Port);
    view.extras.retain(|extra| extra.is_extra_of(plot));
    let source = source(&session.document, &analysis.scenario, &request);
    Ok(Gathering { job: Job::spawn(context, Gather { request, analysis, cached }), view, ends, source })
}
