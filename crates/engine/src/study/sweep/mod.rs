//! A queue's bounds across the range of one parameter, or over a grid of two.

mod follow;
mod steps;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use self::follow::{bears_on, followed_queue};
use crate::Error;
use crate::bound::{Bounds, Method, Status};
use crate::model::id::{FlowId, QueueId};
use crate::model::network::Network;
use crate::model::scenario::{Parameter, Scenario, SweepPlan, SweepRange};
use crate::numbers::exact::{Exact, ratio};
use crate::numbers::quantity::Time;
use crate::sim::{Detail, simulate_watched};
use crate::study::worst_case::{Aim, Sources, worst_delay};
use crate::support::parallel::in_parallel;
use crate::support::progress::Progress;
use crate::support::transfer::shared;

/// A point whose run is longer than this, or than its share of the second, gets its bounds only.
const MOST_SIMULATED: f64 = 5e6;
const MOST_SIMULATED_IN_ALL: f64 = 101.0 * MOST_SIMULATED;
/// The changes that each sample's search tries. A hundred samples then cost what ten whole searches do.
const TRIALS_PER_SAMPLE: usize = 800;

/// A parameter, and the values at the ends of its sweep in base units.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Span {
    pub parameter: Parameter,
    pub from: Exact,
    pub to: Exact,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SweepRequest {
    pub queue: QueueId,
    /// A flow whose end-to-end bound takes the place of the queue's bounds.
    pub flow: Option<FlowId>,
    pub across: Span,
    pub up: Option<Span>,
    /// What a heat map shows: a method, or else the least proven bound, less another method if there is one.
    pub method: Option<Method>,
    pub minus: Option<Method>,
    /// Intervals along each axis.
    pub steps: Option<usize>,
    /// What a line's samples simulate.
    pub sources: Sources,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Point {
    /// False if the scenario cannot have these values.
    pub valid: bool,
    pub guarantee: Option<Time>,
    pub bounds: Vec<(Method, Status, Time)>,
    pub simulated: Option<Time>,
    /// Whether it was not simulated for that reason.
    is_too_long: bool,
    pub takes_turns: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Sweep {
    /// What was swept. The ids of the request are its own.
    #[serde(with = "shared")]
    pub scenario: Arc<Scenario>,
    pub request: SweepRequest,
    steps: usize,
    pub across: Vec<Exact>,
    /// Empty for one parameter.
    pub up: Vec<Exact>,
    /// Row by row.
    pub points: Vec<Point>,
    /// Each point's value in a heat map.
    pub heats: Vec<Option<Time>>,
}

fn cancelled() -> Error {
    Error::new("the sweep was cancelled")
}

impl Span {
    pub fn of(scenario: &Scenario, range: &SweepRange) -> Result<Self, Error> {
        let parameter = scenario.find_parameter(&range.parameter)?;
        let end = |key: &str, text: &str| parameter.field.dimension().parse(text).map_err(|error| error.within(key));
        Ok(Self { parameter, from: end("from", &range.from)?, to: end("to", &range.to)? })
    }

    /// In rising order. Counts and packet sizes are whole.
    pub fn values(&self, steps: usize) -> Vec<Exact> {
        let field = self.parameter.field;
        let is_whole = field.is_packet_size() || field.dimension() == crate::numbers::quantity::Dimension::Count;
        let at = |step: usize| &self.from + (&self.to - &self.from) * ratio(step as i64, steps as u64);
        let mut values: Vec<Exact> =
            (0..=steps).map(at).map(|value| if is_whole { value.round().into() } else { value }).collect();
        values.sort();
        values.dedup();
        values
    }
}

impl SweepRequest {
    pub fn across(queue: QueueId, across: Span) -> Self {
        Self { queue, flow: None, across, up: None, method: None, minus: None, steps: None, sources: Sources::Written }
    }

    pub fn of(scenario: &Scenario, queue: QueueId, plan: &SweepPlan) -> Result<Self, Error> {
        let method = |id: &Option<String>| id.as_deref().map(Method::from_id).transpose();
        let up = plan.against.as_ref().map(|range| Span::of(scenario, range)).transpose()?;
        let across = Span::of(scenario, &plan.vary)?;
        Ok(Self { up, method: method(&plan.method)?, minus: method(&plan.minus)?, ..Self::across(queue, across) })
    }

    pub fn aim(&self) -> Aim {
        Aim { flow: self.flow, trials: TRIALS_PER_SAMPLE, ..Aim::at(self.queue) }
    }

    pub fn parameters(&self) -> Vec<Parameter> {
        [&self.across].into_iter().chain(&self.up).map(|span| span.parameter).collect()
    }

    /// As a file states it.
    pub fn plan(&self, scenario: &Scenario) -> SweepPlan {
        let range = |span: &Span| {
            let [from, to] = [&span.from, &span.to].map(|end| span.parameter.field.dimension().in_full(end));
            SweepRange { parameter: scenario.parameter_name(span.parameter), from, to }
        };
        let [method, minus] = [self.method, self.minus].map(|method| method.map(|method| method.id().to_owned()));
        SweepPlan { vary: range(&self.across), against: self.up.as_ref().map(range), method, minus }
    }

    pub fn run(&self, scenario: &Arc<Scenario>, progress: &Progress) -> Result<Sweep, Error> {
        let network = Network::of(scenario)?;
        let steps = self.steps_on(&network)?;
        let across = self.across.values(steps);
        let up = self.up.as_ref().map(|span| span.values(steps)).unwrap_or_default();
        if across.len() < 2 || up.len() == 1 {
            return Err(Error::new("a sweep's two ends must differ"));
        }
        let is_swept_across = |member| scenario.members(self.across.parameter).any(|other| other == member);
        if self.up.iter().flat_map(|span| scenario.members(span.parameter)).any(is_swept_across) {
            return Err(Error::new("a heat map needs two different parameters"));
        }
        let present = Bounds::with_progress(&network, None, &progress.silent()).ok_or_else(cancelled)?;
        let most_packets = MOST_SIMULATED.min(MOST_SIMULATED_IN_ALL / across.len() as f64);
        let sample = |index: usize| {
            let mut trial = Scenario::clone(scenario);
            trial.set(self.across.parameter, across[index % across.len()].clone());
            if let Some(span) = &self.up {
                trial.set(span.parameter, up[index / across.len()].clone());
            }
            let progress = progress.silent();
            let bounds =
                Bounds::with_progress(&Network::of(&trial)?, Some(&present), &progress).ok_or_else(cancelled)?;
            Ok::<_, Error>(self.point(&bounds, most_packets, &progress))
        };
        let samples = in_parallel(across.len() * up.len().max(1), progress, sample).ok_or_else(cancelled)?;
        if let (Err(problem), true) = (&samples[0], samples.iter().all(Result::is_err)) {
            return Err(Error::new(format!("no value in this range is valid: {problem}")));
        }
        let points: Vec<Point> = samples.into_iter().map(Result::unwrap_or_default).collect();
        let applies = |method: Method| {
            points.iter().all(|point| point.guarantee.is_none())
                || points.iter().any(|point| point.bound(method).is_some())
        };
        if let Some(method) = [self.method, self.minus].into_iter().flatten().find(|&method| !applies(method)) {
            return Err(Error::new(format!(
                "the method {} does not apply to {}",
                method.id(),
                self.aim().label(scenario)
            )));
        }
        let heats = points.iter().map(|point| point.heat(self)).collect();
        Ok(Sweep { scenario: scenario.clone(), request: self.clone(), steps, across, up, points, heats })
    }

    fn point(&self, all: &Bounds, most_packets: f64, progress: &Progress) -> Point {
        let is_too_long = self.sources == Sources::Written && all.network.expected_packets() > most_packets;
        let bounds = all.queue(self.queue);
        let guarantee = self.aim().bound(all);
        let methods = if self.flow.is_some() { &[] } else { bounds.methods() };
        let start = self.flow.map_or(self.queue, |flow| all.network.flows[flow].first_queue());
        let simulated = match self.sources {
            _ if self.up.is_some() || is_too_long => None,
            Sources::Written => self.written_delay(&all.network, progress),
            // Without a bound there may be no worst case, and what a search finds depends on how long it looks.
            Sources::Worst => {
                guarantee.as_ref().and_then(|_| worst_delay(all, Aim { queue: start, ..self.aim() }, progress).ok())
            }
        };
        Point {
            valid: true,
            guarantee,
            bounds: methods.iter().map(|bound| (bound.method, bound.status, bound.gap.delay.clone())).collect(),
            simulated,
            is_too_long: is_too_long && self.up.is_none(),
            takes_turns: bounds.takes_turns(),
        }
    }

    fn written_delay(&self, network: &Arc<Network>, progress: &Progress) -> Option<Time> {
        let trace = simulate_watched(network, Detail::Summary, progress).ok()?;
        // Traffic that breaks its contract says nothing about a bound.
        self.aim().delay(&trace).cloned().filter(|_| trace.keeps_contracts())
    }
}

impl Sweep {
    /// What it left out to limit its work.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let is_coarse = self.request.steps.is_none() && self.steps < self.request.usual_steps();
        let of_steps = is_coarse.then(|| format!("the scenario is large, so the sweep has only {} steps", self.steps));
        let is_too_long = self.points.iter().any(|point| point.is_too_long);
        let of_runs = is_too_long.then(|| "runs that are too long for a sweep are not simulated".to_owned());
        of_steps.into_iter().chain(of_runs)
    }

    /// The queue or the flow.
    pub fn subject(&self) -> String {
        self.request.aim().label(&self.scenario)
    }

    pub fn name_of(&self, method: Method) -> &'static str {
        method.name_at(self.points.iter().any(|point| point.takes_turns))
    }
}

impl Point {
    pub fn bound(&self, method: Method) -> Option<&Time> {
        self.bounds.iter().find(|bound| bound.0 == method).map(|bound| &bound.2)
    }

    fn heat(&self, request: &SweepRequest) -> Option<Time> {
        let value = request.method.map_or(self.guarantee.as_ref(), |method| self.bound(method))?;
        request.minus.map_or(Some(value.clone()), |method| Some(value - self.bound(method)?))
    }
}
