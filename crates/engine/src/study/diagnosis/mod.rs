//! Why a flow's bound is what it is, and what would meet its deadline. Every figure here comes from bounding the
//! changed network, so each is itself a guarantee.

mod changes;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

pub use self::changes::Change;
use crate::bound::Bounds;
use crate::model::id::FlowId;
use crate::model::network::Network;
use crate::model::scenario::{Edit, Scenario};
use crate::numbers::quantity::Time;
use crate::study::analysis::Analysis;
use crate::support::parallel::in_parallel;
use crate::support::progress::Progress;

/// So many other flows are taken out in turn, the likeliest first.
const SUSPECTS: usize = 10;
const INTERFERERS_KEPT: usize = 3;
const REMEDIES_KEPT: usize = 4;

/// Another flow, and the bound that is left without it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Interferer {
    pub flow: FlowId,
    pub bound_without: Time,
}

/// A single change, and what it does.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Remedy {
    pub change: Change,
    pub edit: Edit,
    pub bound: Time,
    /// Whether that is within the deadline. If not, it is at least less than before.
    pub is_enough: bool,
    /// The other flows whose deadlines it gains, and those that lose theirs.
    pub gained: Vec<FlowId>,
    pub lost: Vec<FlowId>,
    pub side_effect: Option<SideEffect>,
}

/// Of the other flows that may miss their deadlines after a change, the one whose miss has grown most.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SideEffect {
    pub flow: FlowId,
    /// `None` if it has lost its bound.
    pub growth: Option<Time>,
}

impl SideEffect {
    fn of([before, after]: [&Bounds; 2], others: impl Iterator<Item = FlowId>) -> Option<Self> {
        let miss = |slack: Time| (-slack).max(Time::ZERO);
        let side_effect = |flow: FlowId| {
            let earlier = miss(before.slack(flow)?);
            let growth = after.slack(flow).map(|slack| miss(slack) - earlier);
            growth.as_ref().is_none_or(|growth| *growth > Time::ZERO).then_some(Self { flow, growth })
        };
        others.filter_map(side_effect).max_by(|left, right| left.size().cmp(&right.size()))
    }

    /// For comparing. A lost bound is the greatest.
    fn size(&self) -> (bool, Option<&Time>) {
        (self.growth.is_none(), self.growth.as_ref())
    }
}

fn bounds_of(analysis: &Analysis, changed: &Scenario, progress: &Progress) -> Option<Bounds> {
    let network = Network::of(changed).ok().filter(|_| !progress.is_cancelled())?;
    Some(analysis.bounds.after_edit(&network))
}

/// The flows that share a port with this one, by a rough guess at the time that each takes from it.
fn suspects(analysis: &Analysis, flow: FlowId) -> Vec<FlowId> {
    let network = &analysis.network;
    let mut guesses = BTreeMap::<FlowId, f64>::new();
    for own in network.flows[flow].queues() {
        let link = network.ports[own.port].rate.to_f64();
        let wait = analysis.bounds.queue(own).delay().map_or(1.0, Time::to_f64);
        for queue in network.competitors(own).chain([own]) {
            for other in network.flows_in(queue).filter(|other| *other != flow) {
                let entry = &network.flows[other];
                let ahead = match entry.contract.burst(&entry.largest).zip(entry.rate()) {
                    _ if network.order(queue, own).is_gt() => entry.largest.to_f64() / 2.0,
                    Some((burst, rate)) => burst.to_f64() + rate.to_f64() * wait,
                    None => f64::INFINITY,
                };
                *guesses.entry(other).or_default() += ahead / link;
            }
        }
    }
    let mut suspects: Vec<FlowId> = guesses.keys().copied().collect();
    suspects.sort_by(|left, right| guesses[right].total_cmp(&guesses[left]));
    suspects.truncate(SUSPECTS);
    suspects
}

/// The suspects without which a flow's bound is least.
pub fn interferers(analysis: &Analysis, flow: FlowId, progress: &Progress) -> Vec<Interferer> {
    let suspects = suspects(analysis, flow);
    let bound = analysis.bounds.flows[flow].delay();
    let without = |other: FlowId| {
        // The last flow takes its place, so that the rest keep their ids and their results.
        let mut scenario = Scenario::clone(&analysis.scenario);
        scenario.flows.swap_remove(other);
        let own = if flow == scenario.flows.next_key() { other } else { flow };
        let bound_without = bounds_of(analysis, &scenario, progress)?.flows[own].delay()?;
        bound.as_ref().is_none_or(|bound| bound_without < *bound).then_some(Interferer { flow: other, bound_without })
    };
    let mut interferers: Vec<Interferer> = in_parallel(suspects.len(), progress, |index| without(suspects[index]))
        .into_iter()
        .flatten()
        .flatten()
        .collect();
    interferers.sort_by(|left, right| left.bound_without.cmp(&right.bound_without));
    interferers.truncate(INTERFERERS_KEPT);
    interferers
}

impl Remedy {
    /// `None` if the change does not lower the flow's bound.
    fn of(analysis: &Analysis, flow: FlowId, change: Change, progress: &Progress) -> Option<Self> {
        let before = &analysis.bounds;
        let edit = change.edit(&analysis.scenario);
        let mut scenario = Scenario::clone(&analysis.scenario);
        scenario.apply(edit.clone())?;
        let after = bounds_of(analysis, &scenario, progress)?;
        let bound = after.flows[flow].delay().filter(|new| before.flows[flow].delay().is_none_or(|old| *new < old))?;
        let others = || scenario.flows.keys().filter(|other| *other != flow);
        let misses_only_in =
            |[one, other]: [&Bounds; 2]| others().filter(|&flow| one.may_miss(flow) && !other.may_miss(flow)).collect();
        let gained = misses_only_in([before, &after]);
        let lost = misses_only_in([&after, before]);
        let is_enough = !after.may_miss(flow);
        let side_effect = SideEffect::of([before, &after], others());
        Some(Self { change, edit, bound, is_enough, gained, lost, side_effect })
    }

    /// Less is better: first what is enough, by the deadlines that it costs and gains and by its side effect, and then
    /// the rest by their bounds.
    fn rank(&self) -> impl Ord {
        let unmet = (!self.is_enough).then_some(&self.bound);
        (unmet, self.lost.len(), Reverse(self.gained.len()), self.side_effect.as_ref().map(SideEffect::size))
    }
}

/// The best single changes that guarantee a flow's deadline, or if there is none, those that come nearest.
pub fn remedies(analysis: &Analysis, flow: FlowId, interferers: &[Interferer], progress: &Progress) -> Vec<Remedy> {
    let others: Vec<FlowId> = interferers.iter().map(|interferer| interferer.flow).collect();
    let ladders = changes::ladders(analysis, flow, &others);
    let climb = |ladder: &[Change]| {
        let mut best: Option<Remedy> = None;
        for remedy in ladder.iter().filter_map(|change| Remedy::of(analysis, flow, change.clone(), progress)) {
            if remedy.is_enough && remedy.lost.is_empty() {
                return Some(remedy);
            }
            best = best.filter(|best| best.rank() <= remedy.rank()).or(Some(remedy));
        }
        best
    };
    let mut remedies: Vec<Remedy> =
        in_parallel(ladders.len(), progress, |index| climb(&ladders[index])).into_iter().flatten().flatten().collect();
    remedies.sort_by(|left, right| left.rank().cmp(&right.rank()));
    let is_any_enough = remedies.first().is_some_and(|best| best.is_enough);
    remedies.retain(|remedy| remedy.is_enough == is_any_enough);
    remedies.truncate(REMEDIES_KEPT);
    remedies
}
