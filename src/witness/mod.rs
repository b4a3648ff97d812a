//! Traffic within the contracts that delays a queue as much as can be found.
//!
//! A few constructions follow the proofs. Unless one of them reaches the bound, other traffic is set
//! in the way of the slowest packet hop by hop, and then a seeded search improves the best.

mod ambush;
mod choose;
mod construct;
mod cutting;
mod mutate;
#[cfg(test)]
mod survey;
#[cfg(test)]
mod tests;
mod tidy;

use std::sync::Arc;

use crate::Error;
use crate::bound::Bounds;
use crate::exact::{Exact, power_of_ten, ratio, to_float};
use crate::id::{ByFlow, FlowId, QueueId, Rank};
use crate::network::Network;
use crate::progress::Progress;
use crate::quantity::{Data, Quantity, Time};
use crate::random::Dice;
use crate::scenario::{PacketList, Scenario, Source};
use crate::sim::{Detail, Meter, Trace, simulate};

/// A trial with more packets than this counts as several, so that the search ends in time.
const PACKETS_PER_TRIAL: usize = 150;
pub(crate) const DEFAULT_TRIALS: usize = 8000;

/// By how much one packet is made to precede another: 0.1 ns.
fn instant() -> Exact {
    power_of_ten(-10)
}

/// For each flow, its packets: seconds and bits.
type Plan = ByFlow<Vec<(Exact, u64)>>;

/// What a run sends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Sources {
    /// The sources that the scenario states
    #[default]
    Written,
    /// The worst traffic found within the contracts
    Worst,
}

/// What to make late.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Aim {
    pub queue: QueueId,
    /// One flow of that queue, end to end, in place of the queue's worst packet.
    pub flow: Option<FlowId>,
    pub seed: u64,
    pub trials: usize,
}

impl Aim {
    pub fn at(queue: QueueId) -> Self {
        Self { queue, flow: None, seed: 0, trials: DEFAULT_TRIALS }
    }

    pub fn bound(self, bounds: &Bounds) -> Option<Time> {
        match self.flow {
            Some(flow) => bounds.flows[flow].delay(),
            None => bounds.queue(self.queue).delay().cloned(),
        }
    }

    /// The longest that it took in a run.
    pub fn delay(self, trace: &Trace) -> Option<&Time> {
        match self.flow {
            Some(flow) => trace.flows[flow].worst_delay.as_ref(),
            None => trace.queue(self.queue).worst_delay.as_ref(),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Witness {
    /// Its network lists the packets that were found.
    pub trace: Trace,
    pub delay: Time,
    pub bound: Option<Time>,
    /// The construction that it grew from, which is likely to do well on a similar network.
    pub recipe: usize,
}

/// `part` as a percentage of `whole`, rounded down so that 100% means reached.
pub(crate) fn share_of(part: &Time, whole: &Time) -> String {
    let hundredths = (part.over(whole) * Exact::from(10_000)).floor();
    format!("{}%", to_float(&hundredths.into()) / 100.0)
}

/// A scenario with the sources of a network that has the same flows.
pub(crate) fn with_sources_of(scenario: &Scenario, network: &Network) -> Scenario {
    let mut scenario = scenario.clone();
    for (flow, found) in scenario.flows.iter_mut().zip(&network.flows) {
        flow.source = found.source.clone();
    }
    scenario
}

impl Witness {
    /// The scenario that was searched, with these packets as its sources.
    pub fn applied_to(&self, scenario: &Scenario) -> Scenario {
        with_sources_of(scenario, &self.trace.network)
    }

    /// Whether it is so near its bound that a search has nothing to gain.
    pub fn is_final(&self) -> bool {
        reaches(&self.delay, self.bound.as_ref())
    }

    pub fn summary(&self) -> String {
        match &self.bound {
            Some(bound) => format!(
                "The worst traffic found takes {}: {} of the bound of {}.",
                self.delay,
                share_of(&self.delay, bound),
                bound.rounded_up()
            ),
            None => format!("The worst traffic found takes {}. There is no bound to compare it with.", self.delay),
        }
    }
}

/// A plan within the contracts, and what came of it.
#[derive(Clone)]
struct Trial {
    plan: Plan,
    trace: Trace,
    delay: Time,
    recipe: usize,
}

impl Trial {
    /// How many trials it counts as.
    fn weight(&self) -> usize {
        1 + self.plan.iter().map(Vec::len).sum::<usize>() / PACKETS_PER_TRIAL
    }
}

struct Search<'a> {
    /// Without packets.
    network: Arc<Network>,
    aim: Aim,
    bounds: &'a Bounds,
    /// What the aim cannot exceed.
    bound: Option<Time>,
    /// How long the traffic lasts if the queue has no bound, so that longer is always worse.
    span_without_bound: Time,
    meters: ByFlow<Meter<Exact>>,
    /// The flows whose packets can matter.
    players: Vec<FlowId>,
}

/// Within a nanosecond.
fn reaches(delay: &Time, bound: Option<&Time>) -> bool {
    bound.is_some_and(|bound| (Exact::ZERO..power_of_ten(-9)).contains((bound - delay).exact()))
}

/// The best of a few constructions, beginning with `recipe`, in the time of a frame. `None` if each is too large.
pub(crate) fn constructed_traffic(bounds: &Bounds, aim: Aim, recipe: usize) -> Result<Option<Witness>, Error> {
    let mut search = Search::new(bounds, aim)?;
    search.span_without_bound = search.span_without_bound.times(ratio(1, 8));
    let best = search.quick_construction(recipe)?;
    Ok(best.map(|best| search.witness(search.trimmed(best))))
}

/// If it is cancelled, returns the best so far.
pub(crate) fn worst_traffic(bounds: &Bounds, aim: Aim, progress: &Progress) -> Result<Witness, Error> {
    let search = Search::new(bounds, aim)?;
    let best = search.trimmed(search.best(progress)?);
    Ok(search.witness(search.trimmed(search.thinned(best, progress))))
}

/// The delay alone, which spares the tidying.
pub(crate) fn worst_delay(bounds: &Bounds, aim: Aim, progress: &Progress) -> Result<Time, Error> {
    Ok(Search::new(bounds, aim)?.best(progress)?.delay)
}

fn listed(packets: &[(Exact, u64)]) -> PacketList {
    packets.iter().map(|(time, bits)| (Time::new(time.clone()), Data::bits(*bits))).collect()
}

/// It stays valid, as a plan keeps to the flows' sizes and to times from 0.
fn with_packets(network: &Network, plan: &Plan) -> Arc<Network> {
    let mut network = network.clone();
    for (flow, packets) in network.flows.iter_mut().zip(plan) {
        flow.source = Source::Packets(listed(packets));
    }
    Arc::new(network)
}

impl<'a> Search<'a> {
    fn new(bounds: &'a Bounds, aim: Aim) -> Result<Self, Error> {
        let network = &bounds.network;
        if network.flows_in(aim.queue).next().is_none() {
            return Err(Error::new(format!("{} has no flows to delay", network.queue_label(aim.queue))));
        }
        let network = with_packets(network, &network.flows.iter().map(|_| Vec::new()).collect());
        let meter = |flow| Meter::of_contract(flow, 0, &mut |time, _| time.exact().clone());
        let ports_of = |flow: FlowId| network.flows[flow].queues().map(|hop| hop.port);
        let ports: Vec<_> = network.flows_in(aim.queue).flat_map(ports_of).collect();
        let players = network.flows.keys().filter(|&flow| ports_of(flow).any(|port| ports.contains(&port)));
        Ok(Self {
            meters: network.flows.iter().map(meter).collect(),
            players: players.collect(),
            bounds,
            bound: aim.bound(bounds),
            span_without_bound: network.usual_duration(),
            network,
            aim,
        })
    }

    /// Whether a queue of the same port goes after this one.
    fn is_below(&self, stop: QueueId, rank: Rank) -> bool {
        self.network.order(QueueId { rank, ..stop }, stop).is_gt()
    }

    /// Whether it goes before this one, or takes turns with it.
    fn is_above(&self, stop: QueueId, rank: Rank) -> bool {
        rank != stop.rank && !self.is_below(stop, rank)
    }

    fn is_reached(&self, trial: &Trial) -> bool {
        reaches(&trial.delay, self.bound.as_ref())
    }

    fn witness(&self, Trial { trace, delay, recipe, .. }: Trial) -> Witness {
        Witness { trace, delay, bound: self.bound.clone(), recipe }
    }

    fn best(&self, progress: &Progress) -> Result<Trial, Error> {
        let mut starts = self.starts(progress)?;
        if let Some(first) = starts.first() {
            let ambushed = self.ambushed(first.clone(), progress);
            if ambushed.delay > first.delay {
                starts.insert(0, ambushed);
            }
        }
        let mut dice = Dice::new(self.aim.seed);
        // Half of the trials go to all the starts, and half to the one that did best.
        let rounds = [(starts.len(), self.aim.trials / 2 / starts.len().max(1)), (1, self.aim.trials / 2)];
        let mut spent = 0;
        for (count, trials) in rounds {
            for best in starts.iter_mut().take(count) {
                let until = spent + trials;
                while spent < until && !self.is_reached(best) && !progress.is_cancelled() {
                    spent += best.weight();
                    progress.report(spent, self.aim.trials);
                    if let Some(better) = self
                        .try_plan(self.mutate(best, &mut dice), best.recipe)
                        .ok()
                        .filter(|trial| trial.delay >= best.delay)
                    {
                        *best = better;
                    }
                }
                if self.is_reached(best) {
                    spent = self.aim.trials;
                    break;
                }
            }
            starts.sort_by(|left, right| right.delay.cmp(&left.delay));
        }
        starts.into_iter().next().ok_or_else(|| Error::new("the search was cancelled"))
    }

    /// Holds each packet back until its contract allows it, and gives the network that sends them.
    fn conform(&self, plan: &mut Plan) -> Arc<Network> {
        for (packets, meter) in plan.iter_mut().zip(&self.meters) {
            packets.sort_by(|left, right| left.0.cmp(&right.0));
            let (mut meter, mut now) = (meter.clone(), Exact::ZERO);
            for (time, bits) in packets {
                now = meter.earliest(*bits, now.max(time.clone()));
                meter.record(*bits, &now);
                time.clone_from(&now);
            }
        }
        with_packets(&self.network, plan)
    }

    fn try_plan(&self, mut plan: Plan, recipe: usize) -> Result<Trial, Error> {
        let network = self.conform(&mut plan);
        self.trial(plan, &network, recipe)
    }

    fn trial(&self, plan: Plan, network: &Arc<Network>, recipe: usize) -> Result<Trial, Error> {
        let trace = simulate(network, Detail::Packets)?;
        Ok(Trial { delay: self.aim.delay(&trace).cloned().unwrap_or_default(), plan, trace, recipe })
    }
}
