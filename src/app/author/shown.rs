//! The way between a step and the plots: a view becomes a step, and a step follows what its author does in the plots.

use std::collections::BTreeMap;
use std::sync::Arc;

use lastbit_engine::Error;
use lastbit_engine::model::scenario::{Difference, Ends, Field, Owner, Scenario};
use lastbit_engine::numbers::exact::{Exact, snap};
use lastbit_engine::numbers::quantity::{Dimension, Quantity, Time};
use lastbit_engine::study::claim::{ClaimId, OwnClaim};
use lastbit_engine::study::worst_case::Sources;
use lastbit_figures::lesson::format::{Changes, StepFile, Zoom};
use lastbit_figures::lesson::{Series, Step, StepResults, Tool};
use lastbit_figures::plot::{Part, Plot, Range};

use super::Draft;
use crate::app::lesson::focus_of;
use crate::app::panes::Panes;
use crate::app::session::{Document, Focus, Session};
use crate::presets::PRESETS;

/// A new step has sliders for so many of the numbers that have been changed.
const MOST_SLIDERS: usize = 4;

/// What can be changed in the plots themselves, as a step states it.
#[derive(Clone, PartialEq)]
struct Shown {
    scenario: Arc<Scenario>,
    traffic: Sources,
    method: Option<String>,
    own_claim: Option<OwnClaim>,
    time: Option<(Time, Time)>,
    zoom: BTreeMap<Plot, Zoom>,
    cursor: Option<Time>,
    packet: Option<String>,
}

/// The chosen step, as it is in the plots.
pub(in crate::app) struct Staged {
    /// What of its file, and which scenario, the plots were given.
    given: (StepFile, Option<Scenario>, bool),
    /// Without its words and its task.
    pub(super) step: Step,
    pub(super) series: Vec<Series>,
    /// In the frame before.
    shown: Option<Shown>,
}

/// To a thousandth of its length.
fn rounded(range: Range) -> [Exact; 2] {
    [range.low, range.high].map(|end| snap(end, range.length().log10().floor() as i32 - 3))
}

pub(super) fn stated_time(seen: Range) -> (Time, Time) {
    rounded(Step::time_for(seen)).map(Time::new).into()
}

fn zoom_of(panes: &Panes, session: &Session, plot: Plot) -> Option<Zoom> {
    let [across, up] = match plot {
        Plot::Curves => [Dimension::Time, Dimension::Data],
        Plot::MaxPlus => [Dimension::Data, Dimension::Time],
        _ => [Dimension::Plain; 2],
    };
    let ends = |range: Range, dimension: Dimension| Ends::from(rounded(range).map(|end| dimension.in_full(&end)));
    let view = panes.plots.view(plot, session, 0);
    let x = view.x.filter(|_| plot.zooms_y() && panes.plots.is_steered(plot))?;
    Some(Zoom { x: ends(x, across), y: view.y.map(|y| ends(y, up)) })
}

impl Shown {
    fn of(session: &Session, panes: &Panes, plots: &[Plot]) -> Self {
        let focus = &session.focus;
        let scenario = session.analysis().scenario.clone();
        let steered = plots.iter().find(|plot| plot.has_cursor() && panes.plots.is_steered(**plot));
        Self {
            traffic: focus.sources,
            method: focus.method.map(|method| method.id().to_owned()),
            own_claim: focus.own_claim.clone().filter(|_| focus.claim == ClaimId::Own),
            time: steered.and_then(|plot| panes.plots.range(*plot)).map(stated_time),
            zoom: plots.iter().filter_map(|&plot| Some((plot, zoom_of(panes, session, plot)?))).collect(),
            cursor: panes.timeline.cursor.clone(),
            packet: focus.packet.map(|packet| format!("{}#{}", scenario.flows[packet.flow].name, packet.number + 1)),
            scenario,
        }
    }

    /// Writes what differs from `before` into a step, but for the scenario.
    fn write_changes(&self, before: &Self, step: &mut StepFile) {
        fn follow<T: Clone + PartialEq>(stated: &mut T, now: &T, before: &T) {
            if now != before {
                stated.clone_from(now);
            }
        }
        follow(&mut step.traffic, &self.traffic, &before.traffic);
        follow(&mut step.method, &self.method, &before.method);
        follow(&mut step.own_claim, &self.own_claim, &before.own_claim);
        follow(&mut step.time, &self.time, &before.time);
        follow(&mut step.zoom, &self.zoom, &before.zoom);
        follow(&mut step.cursor, &self.cursor, &before.cursor);
        if !step.tools.contains(&Tool::SelectWorst) {
            follow(&mut step.packet, &self.packet, &before.packet);
        }
    }
}

/// The numbers that have been changed, or else the queue's first burst and its idleSlope.
fn likely_sliders(session: &Session, scenario: &Scenario) -> Vec<String> {
    let changes = session.document.saved().map(|saved| scenario.differences_from(saved)).unwrap_or_default();
    let moved =
        |difference: Difference| if let Difference::Value(parameter, _) = difference { Some(parameter) } else { None };
    let mut sliders: Vec<_> = changes.into_iter().filter_map(moved).take(MOST_SLIDERS).collect();
    if sliders.is_empty() {
        let queue = session.focus.queue;
        sliders.extend(scenario.flows_in(queue).take(1).map(|flow| Owner::Flow(flow).with(Field::Burst)));
        sliders.push(Owner::Queue(queue).with(Field::IdleSlope));
    }
    sliders
        .into_iter()
        .filter(|&slider| scenario.value(slider).is_some())
        .map(|slider| scenario.parameter_name(slider))
        .collect()
}

/// A step without words that shows what the window does, and its scenario. `step` is the one that is on the screen,
/// if one is.
pub(in crate::app) fn step_of_view(
    session: &Session,
    panes: &Panes,
    step: Option<&Step>,
) -> Result<(Scenario, StepFile), Error> {
    let analysis = session.analysed_draft().ok_or_else(|| Error::new("mend the scenario, or wait for its bounds"))?;
    let mut show = panes.shown_plots();
    for plot in show.iter_mut().filter(|plot| !Step::can_show(**plot)) {
        *plot = if *plot == Plot::Network { Plot::Path } else { Plot::Curves };
    }
    let mut scenario = Scenario { sweep: None, ..analysis.scenario.without_figures() };
    if !show.contains(&Plot::Calculator) {
        scenario.calculator.clear();
    }
    let Shown { traffic, method, own_claim, time, zoom, cursor, packet, .. } = Shown::of(session, panes, &show);
    let ids = |parts: &mut dyn Iterator<Item = Part>| {
        let mut ids: Vec<String> = parts.map(|part| part.id().to_owned()).collect();
        ids.sort();
        ids.dedup();
        ids
    };
    let is_used = |extra: &Part| show.iter().any(|&plot| extra.is_extra_of(plot));
    let queue = session.focus.queue;
    let claim =
        session.results.claims.latest().map(|claims| claims.chosen.claim.id).filter(|_| show.contains(&Plot::Claim));
    let named = |step: &Step| step.sliders.iter().map(|&slider| scenario.parameter_name(slider)).collect();
    let file = StepFile {
        port: (scenario.ports.len() > 1).then(|| scenario.ports[queue.port].name.clone()),
        queue: Some(scenario.queue(queue).name.clone()),
        claim: claim.map(|id| id.to_string()),
        hide: ids(&mut show.iter().flat_map(|&plot| panes.plots.view(plot, session, 0).hidden)),
        extras: ids(&mut panes.plots.extras.iter().copied().filter(is_used)),
        sliders: step.map_or_else(|| likely_sliders(session, &scenario), named),
        traffic,
        method,
        own_claim,
        time,
        zoom,
        cursor,
        packet,
        show,
        ..StepFile::default()
    };
    Ok((scenario, file))
}

impl Draft {
    /// What of the chosen step the plots depend on.
    fn given(&self) -> Option<(StepFile, Option<Scenario>, bool)> {
        let step = self.file.steps.get(self.index)?;
        let bare = StepFile { title: String::new(), text: Vec::new(), vary: BTreeMap::new(), ..step.without_task() };
        Some((bare, self.scenario_of(step).cloned(), self.edits_example()))
    }

    fn edits_example(&self) -> bool {
        self.shows_answer && self.file.steps.get(self.index).is_some_and(|step| step.challenge.is_some())
    }

    /// The chosen step with its document and focus, if the plots do not have it as it now is.
    pub fn take_new_view(&mut self) -> Option<(Step, Document, Focus)> {
        let given = self.given().filter(|given| self.staged.as_ref().is_none_or(|staged| staged.given != *given))?;
        let Ok(step) = Step::of(&given.0, &self.file.scenarios, PRESETS) else {
            // The panel names the mistake, and the plots stay as they were.
            self.staged.iter_mut().for_each(|staged| staged.given = given.clone());
            return None;
        };
        let mut document = Document::new(step.scenario.clone());
        let challenge = self.file.steps[self.index].challenge.as_ref().filter(|_| self.edits_example());
        if let Some(Ok(example)) = challenge.map(|challenge| challenge.example.applied_to(&step.scenario)) {
            document = Document::new(example);
        }
        let results = StepResults::quickly(&step, &step.scenario, step.sources);
        let series = results.map(|results| step.series(&results)).unwrap_or_default();
        let focus = Focus { searches: false, ..focus_of(&step) };
        self.staged = Some(Staged { given, step: step.clone(), series, shown: None });
        Some((step, document, focus))
    }

    /// What the plots hold back, as a student would find them.
    pub fn concealed(&self) -> Option<Vec<Part>> {
        self.checked(self.index).and_then(|checked| checked.step.concealed()).filter(|_| !self.shows_answer)
    }

    /// Whether its challenge has packets to place.
    pub fn places_packets(&self) -> bool {
        self.file
            .steps
            .get(self.index)
            .and_then(|step| step.challenge.as_ref())
            .is_some_and(|task| !task.place.is_empty())
    }

    /// Takes in what has been changed in the plots and by the sliders.
    pub fn follow_view(&mut self, session: &Session, panes: &Panes) {
        let is_as_given = self.staged.as_ref().map(|staged| &staged.given) == self.given().as_ref();
        let is_at_rest = !session.is_dragging() && !panes.timeline.is_playing() && session.analysed_draft().is_some();
        let edits_example = self.edits_example();
        let Some(staged) = self.staged.as_mut().filter(|_| is_as_given && is_at_rest) else { return };
        let now = Shown::of(session, panes, &staged.step.show);
        let Some(before) = staged.shown.replace(now.clone()).filter(|before| *before != now) else { return };
        let step = &mut self.file.steps[self.index];
        now.write_changes(&before, step);
        match &mut step.challenge {
            _ if now.scenario == before.scenario => {}
            Some(challenge) if edits_example => {
                let start = &staged.step.scenario;
                let place: Vec<_> = challenge.place.iter().filter_map(|name| start.find_flow(name).ok()).collect();
                challenge.example = Changes::of(&now.scenario, start, &place, &staged.step.sliders);
            }
            _ => {
                staged.step.scenario = Scenario::clone(&now.scenario);
                self.set_scenario(&now.scenario);
            }
        }
        if let Some((staged, given)) = self.given().and_then(|given| Some((self.staged.as_mut()?, given))) {
            staged.given = given;
        }
    }
}
