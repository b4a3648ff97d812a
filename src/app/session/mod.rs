//! One open scenario, with what is chosen in it and what is computed from it. Views read this, and never change it.

mod document;
mod focus;
mod job;
mod linked;
mod results;
mod saved_file;
mod solver;
mod worst;

use std::sync::Arc;

use eframe::egui::{Context, Id};
use lastbit_engine::Error;
use lastbit_engine::model::id::FlowId;
use lastbit_engine::model::scenario::{Bookmark, Edit, Flow, Identity, Parameter, Scenario, Source};
use lastbit_engine::numbers::exact::Exact;
use lastbit_engine::numbers::quantity::Dimension;
use lastbit_engine::study::analysis::Analysis;
use lastbit_engine::study::worst_case::{Sources, with_sources_of};
use lastbit_figures::lesson::Facts;
use lastbit_figures::plot::Run;

pub(super) use self::document::Document;
pub(super) use self::focus::{Choice, Focus};
pub(super) use self::job::{Derived, Job};
pub(super) use self::results::{LatestInputs, Results};
pub(super) use self::saved_file::SavedFile;
use super::tasks::{Found, Reserve};
use super::widgets::Scale;

/// Seconds for an animated slider to travel its length.
const TRAVEL: f64 = 5.0;

#[derive(Clone, Debug)]
pub(super) enum Animated {
    Parameter(Bookmark<Parameter>),
    /// The number in the calculator's line of this index.
    Line(usize),
}

/// A slider that moves by itself, to and fro.
#[derive(Clone, Debug)]
pub(super) struct Animation {
    pub moved: Animated,
    pub range: (f64, f64),
    /// From 0 to 1 on the way up, and from 1 to 2 on the way back.
    pub phase: f64,
}

impl Animation {
    pub fn parameter_in(&self, scenario: &Scenario) -> Option<Parameter> {
        if let Animated::Parameter(parameter) = &self.moved { parameter.within(scenario) } else { None }
    }

    fn value(&self, dimension: Dimension) -> Exact {
        Scale { dimension, range: self.range }.value(1.0 - (self.phase - 1.0).abs())
    }
}

pub(super) struct Search {
    pub label: &'static str,
    pub job: Job<Found>,
    /// It is dropped if the scenario changes meanwhile.
    revision: u64,
}

/// Work that the status line can cancel, or start again.
#[derive(Clone, Copy, Debug)]
pub(super) enum BackgroundTask {
    Bounds,
    Search,
    Run,
    Claims,
    Calculation,
}

pub(super) struct Session {
    context: Context,
    pub document: Document,
    pub focus: Focus,
    pub results: Results,
    pub animation: Option<Animation>,
    pub search: Option<Search>,
    /// A sentence for the status line, until the next edit.
    pub notice: Option<String>,
    /// The text box of the last edit, if that was typed.
    typed_in: Option<Id>,
}

impl Session {
    pub fn new(context: &Context, document: Document) -> Self {
        let results = Results::new(&document);
        let focus = Focus::on(results.analysis.scenario.main_queue());
        Self {
            context: context.clone(),
            document,
            focus,
            results,
            animation: None,
            search: None,
            notice: None,
            typed_in: None,
        }
    }

    /// The last valid scenario, which the plots show and the focus is of.
    pub fn analysis(&self) -> &Arc<Analysis> {
        &self.results.analysis
    }

    /// What a lesson's words are filled in from.
    pub fn facts(&self) -> Facts<'_> {
        let Self { focus, results, .. } = self;
        Facts {
            analysis: &results.analysis,
            run: results.fresh_run().map(AsRef::as_ref),
            queue: focus.queue,
            verdicts: results.fresh_claims().map_or(&[], |claims| &claims.verdicts),
            own_claim: focus.own_claim.as_ref(),
            calculation: results.calculation.fresh().map(AsRef::as_ref),
        }
    }

    /// `None` while the draft has problems, or its bounds are not ready.
    pub fn analysed_draft(&self) -> Option<&Arc<Analysis>> {
        Some(self.analysis())
            .filter(|analysis| Arc::ptr_eq(&analysis.scenario, &self.document.draft) && !analysis.bounds.is_pending())
    }

    /// The draft's id for something in the scenario that is shown.
    pub fn in_draft<Id: Identity>(&self, id: Id) -> Option<Id> {
        id.carried(&self.analysis().scenario, &self.document.draft)
    }

    /// The run of the draft's own sources, whose packets can be edited.
    pub fn run_of_draft(&self) -> Option<&Arc<Run>> {
        self.analysed_draft().and(self.results.fresh_run()).filter(|run| run.aim.is_none())
    }

    /// The run of the worst traffic for the draft.
    pub fn worst_run(&self) -> Option<&Arc<Run>> {
        self.analysed_draft().and(self.results.fresh_run()).filter(|run| run.aim.is_some())
    }

    /// Whether a value may be on the move, by the pointer or by itself.
    pub fn is_dragging(&self) -> bool {
        self.animation.is_some() || self.context.input(|input| input.pointer.primary_down())
    }

    /// Whether edits now belong to one drag, one animation or one stretch of typing.
    pub fn is_gesturing(&self) -> bool {
        let is_typing = self.typed_in.is_some_and(|text_box| self.context.memory(|memory| memory.has_focus(text_box)));
        is_typing || self.is_dragging()
    }

    pub fn edit_by_typing(&mut self, text_box: Id, edit: Edit) {
        if self.typed_in.replace(text_box) != Some(text_box) {
            self.document.end_gesture();
        }
        self.document.apply(edit, true);
        self.notice = None;
    }

    pub fn edit(&mut self, edit: Edit) {
        if self.typed_in.take().is_some() {
            self.document.end_gesture();
        }
        self.document.apply(edit, self.is_gesturing());
        self.notice = None;
    }

    /// An edit of a flow's packets, after turning a generated source into the list of what it sent. `None` if that
    /// is not known yet.
    pub fn with_listed_packets(&self, id: FlowId, edit: Edit) -> Option<Edit> {
        let flow = &self.document.draft.flows[id];
        if matches!(flow.source, Source::Packets(_)) {
            return Some(edit);
        }
        let source = Source::Packets(self.run_of_draft()?.trace.sent_by(id).collect());
        Some(Edit::All(vec![Edit::ReplaceFlow(id, Box::new(Flow { source, ..flow.clone() })), edit]))
    }

    /// Moves the animated slider on by so many seconds.
    pub fn animate(&mut self, elapsed: f64) {
        let Some(mut animation) = self.animation.take() else { return };
        animation.phase = (animation.phase + elapsed / TRAVEL) % 2.0;
        let draft = &self.document.draft;
        let edit = match (&animation.moved, self.results.calculation.latest().filter(|it| it.is_of(&draft.calculator)))
        {
            (Animated::Parameter(_), _) => {
                let Some(parameter) = animation.parameter_in(draft) else { return };
                animation.moved = Animated::Parameter(Bookmark::new(draft, parameter));
                Some(Edit::Set(parameter, animation.value(parameter.field.dimension())))
            }
            (Animated::Line(line), Some(calculation)) => {
                let Some((_, dimension)) = calculation.knob(*line) else { return };
                calculation.with_knob(*line, &animation.value(dimension)).map(Edit::Calculator)
            }
            // It waits for the last value to be worked out.
            (Animated::Line(_), None) if self.results.calculation.is_working() => None,
            (Animated::Line(_), None) => return,
        };
        self.animation = Some(animation);
        if let Some(edit) = edit {
            self.edit(edit);
        }
        self.context.request_repaint();
    }

    pub fn toggle(&mut self, task: BackgroundTask) {
        match task {
            BackgroundTask::Bounds => self.results.solver.toggle(&self.document.draft),
            BackgroundTask::Search => self.search = None,
            BackgroundTask::Run => self.results.run.toggle(),
            BackgroundTask::Claims => self.results.claims.toggle(),
            BackgroundTask::Calculation => self.results.calculation.toggle(),
        }
    }

    /// Writes the worst traffic into the document, as one edit, and shows that.
    pub fn keep_worst_case(&mut self) {
        let Some(run) = self.worst_run() else { return };
        let scenario = with_sources_of(&self.document.draft, &run.trace.network);
        self.edit(Edit::Replace(Box::new(scenario)));
        self.focus.sources = Sources::Written;
        self.notice = Some("The worst traffic is now the scenario's own. Undo brings back what it had.".into());
    }

    pub fn reserve(&mut self, class: String) {
        let Some(analysis) = self.analysed_draft() else { return };
        let job = Job::spawn(&self.context, Reserve { scenario: analysis.scenario.clone(), class });
        self.search =
            Some(Search { label: "Searching for the least idleSlope", job, revision: self.document.revision });
    }

    /// Takes what a search has found, if it has ended.
    pub fn finish_search(&mut self) -> Result<(), Error> {
        self.search.take_if(|search| search.revision != self.document.revision);
        let Some(found) = self.search.as_ref().and_then(|search| search.job.poll()) else { return Ok(()) };
        self.search = None;
        let (scenario, summary) = found.flatten()?;

        self.document.apply(Edit::Replace(Box::new(scenario)), false);
        self.notice = Some(summary);
        Ok(())
    }
}
