//! What a tenth more or less of each parameter does to one bound. Each result is itself a proven bound, of the
//! scenario with that one change.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::bound::Bounds;
use crate::model::id::{FlowId, PortId};
use crate::model::network::Network;
use crate::model::scenario::{Field, Identity, Owner, Parameter, Scenario};
use crate::numbers::exact::{Exact, ratio};
use crate::numbers::quantity::{Dimension, Time};
use crate::study::analysis::Analysis;
use crate::study::worst_case::Aim;
use crate::support::parallel::in_parallel;
use crate::support::progress::Progress;
use crate::support::transfer::shared;

/// In units of [`Network::effort`], for all trials together. Any network may have so many parameters tried.
const MOST_EFFORT: usize = 1_000_000;
const FEWEST_TRIED: usize = 8;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Outcome {
    Bound(Time),
    NoBound,
    /// The scenario cannot have that value.
    Invalid,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Effect {
    pub parameter: Parameter,
    /// With a tenth more, and a tenth less.
    pub up: Outcome,
    pub down: Outcome,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Sensitivity {
    /// The ids here are its own.
    #[serde(with = "shared")]
    pub analysis: Arc<Analysis>,
    pub aim: Aim,
    pub bound: Option<Time>,
    /// The greatest first.
    pub effects: Vec<Effect>,
    /// How many of the first do anything.
    pub effective: usize,
    /// How many parameters that may bear on the bound were left out, to limit the work.
    untried: usize,
}

impl Outcome {
    pub fn bound(&self) -> Option<&Time> {
        if let Self::Bound(bound) = self { Some(bound) } else { None }
    }

    /// For comparing. To lose a bound or to gain one is more than any change of it, and to gain a low one is most.
    fn size(&self, before: Option<&Time>) -> (bool, Time) {
        match (self, before) {
            (Self::Bound(after), Some(before)) => (false, (after - before).max(before - after)),
            (Self::Bound(after), None) => (true, -after.clone()),
            (Self::NoBound, Some(_)) => (true, Time::ZERO),
            (Self::NoBound, None) | (Self::Invalid, _) => (false, Time::ZERO),
        }
    }
}

impl Effect {
    fn size(&self, before: Option<&Time>) -> (bool, Time) {
        self.up.size(before).max(self.down.size(before))
    }
}

/// The others steer only the simulator or the verdict.
fn enters_bounds(parameter: Parameter) -> bool {
    let is_duration = parameter == Owner::Scenario.with(Field::Duration);
    !is_duration && !matches!(parameter.field, Field::Start | Field::Seed | Field::Deadline)
}

/// For each port whose traffic can reach the aim, how many hops away it is.
fn distances(network: &Network, aim: Aim) -> BTreeMap<PortId, usize> {
    let own: Vec<PortId> = match aim.flow {
        Some(flow) => network.flows[flow].queues().map(|queue| queue.port).collect(),
        None => vec![aim.queue.port],
    };
    let mut distances: BTreeMap<PortId, usize> = own.iter().map(|&port| (port, 0)).collect();
    let mut reached = std::collections::VecDeque::from(own);
    while let Some(port) = reached.pop_front() {
        let further = distances[&port] + 1;
        for visit in network.ports[port].queues.iter().flat_map(|queue| &queue.visits) {
            let flow = &network.flows[visit.flow];
            for earlier in flow.way_to(visit.hop).into_iter().map(|hop| flow.hops[hop].queue.port) {
                distances.entry(earlier).or_insert_with(|| {
                    reached.push_back(earlier);
                    further
                });
            }
        }
    }
    distances
}

/// The parameters to try, the nearest first if they are too many, and how many that may bear on the aim are left.
fn candidates(Analysis { scenario, network, .. }: &Analysis, aim: Aim) -> (Vec<Parameter>, usize) {
    let mut parameters: Vec<Parameter> = scenario.parameters().filter(|&own| enters_bounds(own)).collect();
    let most = (MOST_EFFORT / (2 * network.effort())).max(FEWEST_TRIED);
    if parameters.len() <= most {
        return (parameters, 0);
    }
    let distances = distances(network, aim);
    let of_flow = |flow: FlowId| network.flows[flow].queues().filter_map(|hop| distances.get(&hop.port)).min();
    let distance = |parameter: &Parameter| match parameter.owner {
        Owner::Scenario => Some(&0),
        Owner::Port(port) | Owner::Gate(port, _) => distances.get(&port),
        Owner::Queue(id) | Owner::Class(id) => distances.get(&id.port),
        Owner::Flow(flow) | Owner::Packet(flow, _) => of_flow(flow),
    };
    // A tenth of nothing is nothing.
    parameters.retain(|own| distance(own).is_some() && scenario.value(*own).is_some_and(|value| !value.is_zero()));
    parameters.sort_by_cached_key(distance);
    let untried = parameters.len().saturating_sub(most);
    parameters.truncate(most);
    (parameters, untried)
}

/// The value at so many tenths of itself. A packet's size is rounded to whole bits, but a count must come out whole.
fn tenths_of(scenario: &Scenario, parameter: Parameter, tenths: i64) -> Option<Exact> {
    let value = scenario.value(parameter)? * ratio(tenths, 10);
    match parameter.field {
        field if field.is_packet_size() => Some(value.round().into()),
        field if field.dimension() == Dimension::Count => value.denominator().is_one().then_some(value),
        _ => Some(value),
    }
}

fn trial(analysis: &Analysis, aim: Aim, parameter: Parameter, tenths: i64, progress: &Progress) -> Option<Outcome> {
    let outcome = |bounds: &Bounds| aim.bound(bounds).map_or(Outcome::NoBound, Outcome::Bound);
    let Some(value) = tenths_of(&analysis.scenario, parameter, tenths) else { return Some(Outcome::Invalid) };
    if value.is_zero() {
        return Some(outcome(&analysis.bounds));
    }
    let mut scenario = Scenario::clone(&analysis.scenario);
    scenario.set(parameter, value);
    let Ok(network) = Network::of(&scenario) else { return Some(Outcome::Invalid) };
    Some(outcome(&Bounds::with_progress(&network, Some(&analysis.bounds), progress)?))
}

impl Sensitivity {
    pub fn of(analysis: Arc<Analysis>, aim: Aim, progress: &Progress) -> Result<Self, Error> {
        let (parameters, untried) = candidates(&analysis, aim);
        let effect = |index: usize| {
            let parameter = parameters[index];
            let [up, down] = [11, 9].map(|tenths| trial(&analysis, aim, parameter, tenths, &progress.silent()));
            Some(Effect { parameter, up: up?, down: down? })
        };
        let effects = in_parallel(parameters.len(), progress, effect);
        let effects = effects.and_then(|effects| effects.into_iter().collect::<Option<Vec<Effect>>>());
        let mut effects = effects.ok_or_else(|| Error::new("the trials were cancelled"))?;
        let bound = aim.bound(&analysis.bounds);
        effects.sort_by_cached_key(|effect| Reverse(effect.size(bound.as_ref())));
        let effective = effects.partition_point(|effect| effect.size(bound.as_ref()) != (false, Time::ZERO));
        Ok(Self { analysis, aim, bound, effects, effective, untried })
    }

    /// How much work it is, in units of [`Network::effort`].
    pub fn effort(analysis: &Analysis, aim: Aim) -> usize {
        2 * candidates(analysis, aim).0.len().max(1) * analysis.network.effort()
    }

    /// With an earlier ranking in place of its own, so that no bar changes places during a drag.
    pub fn ranked_as(&self, earlier: &Self) -> Self {
        let carried = |effect: &Effect| effect.parameter.carried(&earlier.analysis.scenario, &self.analysis.scenario);
        let order: Vec<Parameter> = earlier.effects[..earlier.effective].iter().filter_map(carried).collect();
        let place = |effect: &Effect| order.iter().position(|parameter| *parameter == effect.parameter);
        let mut ranked = self.clone();
        ranked.effects.sort_by_cached_key(|effect| place(effect).unwrap_or(order.len()));
        ranked.effective = ranked.effects.partition_point(|effect| place(effect).is_some());
        ranked
    }

    pub fn warning(&self) -> Option<String> {
        let untried = self.untried;
        (untried > 0).then(|| format!("the scenario is large, so the {untried} farthest parameters were not tried"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{preset, queue, us};

    fn ranking(scenario: Scenario, aim: Aim) -> Vec<(String, Outcome, Outcome)> {
        let found = Sensitivity::of(Analysis::of(scenario).unwrap(), aim, &Progress::default()).unwrap();
        let name = |effect: &Effect| found.analysis.scenario.parameter_name(effect.parameter);
        let effective = found.effects[..found.effective].iter();
        effective.map(|effect| (name(effect), effect.up.clone(), effect.down.clone())).collect()
    }

    /// D = (σ − lᵐ)/I + lᴸ/c + lᵐ/c = 400 + 120 + 80 µs.
    #[test]
    fn each_effect_is_that_of_theorem_5() {
        let expected = [
            ("flow.audio.burst", us(660), us(540)),
            ("queue.A.idle_slope", us("6200/11"), us("5800/9")),
            ("port.egress.rate", us("6400/11"), us("5600/9")),
            ("flow.audio.max_packet", us(588), us(612)),
            ("flow.files.max_packet", us(612), us(588)),
        ];
        let mut expected: Vec<_> =
            expected.map(|(name, up, down)| (name.to_owned(), Outcome::Bound(up), Outcome::Bound(down))).into();
        expected.insert(4, ("flow.audio.min_packet".into(), Outcome::Invalid, Outcome::Bound(us(612))));
        assert_eq!(ranking(preset("cbs-top"), Aim::at(queue(0))), expected);
    }

    #[test]
    fn to_lose_the_bound_or_to_gain_one_comes_first() {
        let mut scenario = preset("cbs-top");
        scenario.set_by_name("audio.rate", "38 Mbit/s").unwrap();
        let ranked = ranking(scenario.clone(), Aim::at(queue(0)));
        assert_eq!((&ranked[0].0[..], &ranked[0].2), ("queue.A.idle_slope", &Outcome::NoBound));
        assert_eq!(ranked[1], ("flow.audio.rate".into(), Outcome::NoBound, Outcome::Bound(us(600))));

        scenario.set_by_name("audio.rate", "42 Mbit/s").unwrap();
        let mended = [
            ("queue.A.idle_slope".into(), Outcome::Bound(us("6200/11")), Outcome::NoBound),
            ("flow.audio.rate".into(), Outcome::NoBound, Outcome::Bound(us(600))),
        ];
        assert_eq!(ranking(scenario, Aim::at(queue(0))), mended);
    }

    #[test]
    fn only_a_flow_depends_on_the_ports_after_its_first() {
        let latency = |aim| ranking(preset("path"), aim).into_iter().find(|row| row.0 == "port.bridge 2.latency");
        assert_eq!(latency(Aim::at(queue(0))), None);
        let (_, up, down) = latency(Aim { flow: Some(0.into()), ..Aim::at(queue(0)) }).unwrap();
        assert_eq!(up.bound().unwrap() - down.bound().unwrap(), us(2));
        let network = crate::testing::network(&preset("path"));
        let second = crate::model::id::QueueId { port: 1.into(), ..queue(0) };
        assert_eq!(distances(&network, Aim::at(second)), [(0.into(), 1), (1.into(), 0)].into());
    }
}
