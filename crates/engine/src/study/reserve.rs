//! The least idleSlope that guarantees a class's deadlines.

use crate::Error;
use crate::bound::{Bounds, Verdict};
use crate::model::id::{FlowId, QueueId};
use crate::model::network::{Network, Queue};
use crate::model::scenario::{Field, Gate, Owner, Scenario};
use crate::numbers::exact::to_count;
use crate::numbers::quantity::{Quantity, Rate, Time};
use crate::support::bisect::first_failing;
use crate::support::progress::Progress;

/// Slopes are whole kbit/s, as `tc` takes them.
const STEP: u64 = 1000;
const SAMPLES: u64 = 96;

pub struct Reservation {
    pub class: String,
    pub slope: Rate,
    /// With that slope, which so many of its ports have.
    pub scenario: Scenario,
    pub ports: usize,
    /// The flows that may now miss their deadlines, and could not before.
    pub lost: Vec<FlowId>,
    /// Whether some of the class's own verdicts rest on something that is open.
    pub is_conditional: bool,
}

/// The slope, and the scenario with it.
fn least_idle_slope(
    scenario: &Scenario,
    bounds: &Bounds,
    class: &str,
    progress: &Progress,
) -> Result<(Rate, Scenario), Error> {
    let queues: Vec<QueueId> = scenario.queue_ids().filter(|&id| is_in_class(scenario, id, class)).collect();
    let Some(link) = queues.iter().map(|id| &scenario.ports[id.port].rate).min() else {
        return Err(Error::new(format!("{class} has no credit-based shaper")));
    };
    let deadlines: Vec<(FlowId, &Time)> = scenario
        .flows
        .iter_enumerated()
        .filter(|(_, flow)| flow.queue == class)
        .filter_map(|(index, flow)| Some((index, flow.deadline.as_ref()?)))
        .collect();
    if deadlines.is_empty() {
        return Err(Error::new(format!("no flow of {class} has a deadline")));
    }
    let slope = |steps: u64| Rate::new((steps * STEP).into());
    let with = |steps: u64| {
        let mut trial = scenario.clone();
        for id in &queues {
            trial.set(Owner::Queue(*id).with(Field::IdleSlope), slope(steps).exact().clone());
        }
        trial
    };
    // By how much the worst flow misses its deadline; `None` if one has no bound.
    let lateness = |steps: u64| -> Option<Time> {
        let bounds = Bounds::of(&Network::of(&with(steps)).ok().filter(|_| !progress.is_cancelled())?);
        deadlines
            .iter()
            .map(|(flow, deadline)| Some(bounds.flows[*flow].delay()? - *deadline))
            .collect::<Option<Vec<_>>>()?
            .into_iter()
            .max()
    };
    // The slopes with a bound are one interval. It starts where the class's load is just carried.
    let load = queues.iter().filter_map(|id| Some(bounds.queue(*id).traffic()?.rate.clone())).max().unwrap_or_default();
    let top = to_count(&link.over(&slope(1)));
    let samples = (1..=SAMPLES).map(|sample| top * sample / SAMPLES).chain([to_count(&load.over(&slope(1))) + 1]);
    let Some(inside) = samples.filter(|steps| (1..=top).contains(steps)).find(|&steps| lateness(steps).is_some())
    else {
        return Err(Error::new(format!("no idleSlope up to {link} gives the flows of {class} a bound")));
    };
    let first = first_failing(1..inside, |steps| lateness(steps).is_none());
    let last = first_failing(inside + 1..top + 1, |steps| lateness(steps).is_some()) - 1;
    // More slope need not help, as it also raises the credit ceiling. So scan, and close in on the best sample.
    let meets = |steps: u64| lateness(steps).is_some_and(|late| late <= Time::ZERO);
    let mut low = first;
    let mut high = last;
    loop {
        let points: Vec<u64> = (0..=SAMPLES).map(|sample| low + (high - low) * sample / SAMPLES).collect();
        let mut misses = Vec::new();
        for (index, &point) in points.iter().enumerate() {
            progress.report(index, points.len());
            match lateness(point) {
                Some(late) if late <= Time::ZERO => {
                    let missed = points[index.saturating_sub(1)];
                    let least = first_failing(missed..point, |steps| !meets(steps));
                    return Ok((slope(least), with(least)));
                }
                late => misses.extend(late.map(|late| (late, index))),
            }
        }
        let (late, best) = misses.into_iter().min().unwrap_or_default();
        if high - low <= SAMPLES || progress.is_cancelled() {
            let nearest = slope(points[best]);
            return Err(Error::new(format!(
                "no idleSlope guarantees the deadlines of {class}; the best, {nearest}, misses by {}",
                late.rounded_up()
            )));
        }
        low = points[best.saturating_sub(1)];
        high = points[(best + 1).min(points.len() - 1)];
    }
}

impl Reservation {
    /// The class is the shaped queues with this name, at every port; they all get the same slope.
    pub fn least(scenario: &Scenario, class: &str, progress: &Progress) -> Result<Self, Error> {
        let before = Bounds::of(&Network::of(scenario)?);
        let (slope, scenario) = least_idle_slope(scenario, &before, class, progress)?;
        let after = Bounds::of(&Network::of(&scenario)?);
        let is_lost = |flow| !before.may_miss(flow) && after.may_miss(flow);
        Ok(Self {
            class: class.to_owned(),
            slope,
            ports: scenario.queue_ids().filter(|&id| is_in_class(&scenario, id, class)).count(),
            lost: scenario.flows.keys().filter(|&flow| is_lost(flow)).collect(),
            is_conditional: scenario
                .flows
                .iter_enumerated()
                .any(|(id, flow)| flow.queue == class && after.verdict(id) == Some(Verdict::Conditional)),
            scenario,
        })
    }
}

/// What an idleSlope comes to behind a gate, as credit grows only while that is open.
#[derive(Debug, PartialEq)]
pub struct GatedSlope {
    /// Iω: the rate that the class really gets.
    pub real: Rate,
    /// I/ω, rounded up to a whole step: the idleSlope with which it would get I, as in 802.1Q.
    pub scaled: Rate,
}

impl GatedSlope {
    /// `None` unless the queue is shaped and has a gate that opens and closes.
    pub fn of(queue: &Queue) -> Option<Self> {
        let share = queue.gate.as_ref().map(Gate::open_share).filter(|share| !share.is_zero())?;
        let slope = queue.idle_slope.as_ref()?;
        let step = Rate::new(STEP.into());
        Some(Self { scaled: step.times((slope.over(&step) / &share).ceil()), real: slope.times(share) })
    }
}

fn is_in_class(scenario: &Scenario, id: QueueId, class: &str) -> bool {
    scenario.queue(id).name == class && scenario.queue(id).shaper.is_some()
}
