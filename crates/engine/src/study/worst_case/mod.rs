//! Traffic within the contracts that delays a queue as much as can be found.
//!
//! A few constructions follow the proofs. Unless one of them reaches the bound, the worst meeting of the flows with a
//! phase joins them. Other traffic is then set in the way of the slowest packet hop by hop, and a seeded search improves
//! the best.

mod choose;
mod climb;
mod construct;
mod cutting;
mod hop_by_hop;
mod mutate;
#[cfg(test)]
mod survey;
#[cfg(test)]
mod tests;
mod tidy;
mod timetable;
mod timing;

use std::sync::Arc;

use dashu_int::IBig;

use self::timing::Link;
use crate::Error;
use crate::bound::Bounds;
use crate::model::id::{ByPort, FlowId, QueueId, Rank};
use crate::model::network::Network;
use crate::model::scenario::Scenario;
use crate::numbers::exact::{Exact, power_of_ten, ratio, to_float};
use crate::numbers::quantity::{Quantity, Time};
use crate::sim::{Detail, Plan, PreparedSimulation, Trace, simulate};
use crate::support::progress::Progress;

/// A trial with more packets than this counts as several, so that the search ends in time.
const PACKETS_PER_TRIAL: usize = 150;
pub const DEFAULT_TRIALS: usize = 8000;

/// The decimal places of an instant in seconds.
const INSTANT_DIGITS: i32 = 10;

/// By how much one packet is made to precede another: 0.1 ns.
fn instant() -> Time {
    Time::new(power_of_ten(-INSTANT_DIGITS))
}

/// What a run sends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sources {
    /// The sources that the scenario states
    #[default]
    Written,
    /// The worst traffic found within the contracts
    Worst,
}

/// What to make late.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Aim {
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
pub struct WorstTraffic {
    /// Its network lists the packets that were found.
    pub trace: Trace,
    pub delay: Time,
    pub bound: Option<Time>,
    /// The construction that it grew from, which is likely to do well on a similar network.
    pub construction: usize,
}

/// `part` as a percentage of `whole`, rounded down so that 100% means reached.
pub fn share_of(part: &Time, whole: &Time) -> String {
    let hundredths = (part.over(whole) * Exact::from(10_000)).floor();
    format!("{}%", to_float(&hundredths.into()) / 100.0)
}

/// A scenario with the sources of a network that has the same flows.
pub fn with_sources_of(scenario: &Scenario, network: &Network) -> Scenario {
    let mut scenario = scenario.clone();
    for (flow, found) in scenario.flows.iter_mut().zip(&network.flows) {
        flow.source = found.source.clone();
    }
    scenario
}

impl WorstTraffic {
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
    /// On the plan's clock. Its network lists no packets.
    trace: Trace,
    delay: Time,
    construction: usize,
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
    /// When after its start the burst's worst packet arrives, and how long the episode lasts.
    peak: Time,
    episode: Time,
    prepared: PreparedSimulation,
    links: ByPort<Link>,
    /// [`instant`] in ticks.
    instant: IBig,
    /// The flows whose packets can matter.
    relevant_flows: Vec<FlowId>,
}

/// Within a nanosecond.
fn reaches(delay: &Time, bound: Option<&Time>) -> bool {
    bound.is_some_and(|bound| (Exact::ZERO..power_of_ten(-9)).contains((bound - delay).exact()))
}

/// The best of a few constructions, beginning with `construction`, in the time of a frame. `None` if each is too large.
pub fn constructed_traffic(bounds: &Bounds, aim: Aim, construction: usize) -> Result<Option<WorstTraffic>, Error> {
    let search = Search::new(bounds, aim, ratio(1, 8))?;
    search.quick_construction(construction)?.map(|best| search.worst_case(search.trimmed(best))).transpose()
}

/// If it is cancelled, returns the best so far.
pub fn worst_traffic(bounds: &Bounds, aim: Aim, progress: &Progress) -> Result<WorstTraffic, Error> {
    let search = Search::new(bounds, aim, Exact::ONE)?;
    let best = search.trimmed(search.best(progress)?);
    search.worst_case(search.trimmed(search.thinned(best, progress)))
}

/// The delay alone, which spares the tidying.
pub fn worst_delay(bounds: &Bounds, aim: Aim, progress: &Progress) -> Result<Time, Error> {
    Ok(Search::new(bounds, aim, Exact::ONE)?.best(progress)?.delay)
}

impl<'a> Search<'a> {
    /// If the queue has no bound, its traffic lasts this share of the usual duration.
    fn new(bounds: &'a Bounds, aim: Aim, share: Exact) -> Result<Self, Error> {
        if bounds.network.flows_in(aim.queue).next().is_none() {
            return Err(Error::new(format!("{} has no flows to delay", bounds.network.queue_label(aim.queue))));
        }
        let prepared = PreparedSimulation::new(&bounds.network);
        let network = prepared.network.clone();
        let span_without_bound = network.usual_duration().times(share);
        let (peak, episode) = match &bounds.queue(aim.queue).guarantee {
            Ok(bound) => (bound.gap.from.clone(), &bound.gap.from + &bound.gap.delay),
            Err(_) => (span_without_bound.clone(), span_without_bound.clone()),
        };
        // The constructions also use these times.
        let port = &network.ports[aim.queue.port];
        let half_an_instant = instant().times(ratio(1, 2));
        let third_of_a_bit = port.rate.per_bit().times(ratio(1, 3));
        let prepared = prepared.refined(&[half_an_instant, third_of_a_bit, peak.clone(), port.cycle.clone()]);
        let ports_of = |flow: FlowId| network.flows[flow].queues().map(|hop| hop.port);
        let ports: Vec<_> = network.flows_in(aim.queue).flat_map(ports_of).collect();
        let relevant_flows = network.flows.keys().filter(|&flow| ports_of(flow).any(|port| ports.contains(&port)));
        Ok(Self {
            relevant_flows: relevant_flows.collect(),
            links: network.ports.iter().map(|port| Link::of(port, &prepared.clock)).collect(),
            instant: prepared.clock.ticks(&instant()),
            bound: aim.bound(bounds),
            bounds,
            span_without_bound,
            peak,
            episode,
            prepared,
            network,
            aim,
        })
    }

    /// Whether a queue of the same port goes after this one.
    fn is_below(&self, target: QueueId, rank: Rank) -> bool {
        self.network.order(QueueId { rank, ..target }, target).is_gt()
    }

    /// Whether it goes before this one, or takes turns with it.
    fn is_above(&self, target: QueueId, rank: Rank) -> bool {
        rank != target.rank && !self.is_below(target, rank)
    }

    fn is_reached(&self, trial: &Trial) -> bool {
        reaches(&trial.delay, self.bound.as_ref())
    }

    /// Its trace is from an ordinary run of the packets as a file would list them.
    fn worst_case(&self, Trial { plan, delay, construction, .. }: Trial) -> Result<WorstTraffic, Error> {
        let trace = simulate(&self.prepared.network_sending(&plan), Detail::Packets)?;
        debug_assert_eq!(self.aim.delay(&trace).cloned().unwrap_or_default(), delay);
        Ok(WorstTraffic { trace, delay, bound: self.bound.clone(), construction })
    }

    fn best(&self, progress: &Progress) -> Result<Trial, Error> {
        let mut starts = self.starts(progress)?;
        if let Some(first) = starts.first() {
            let delayed_hop_by_hop = self.delayed_hop_by_hop(first.clone(), progress);
            if delayed_hop_by_hop.delay > first.delay {
                starts.insert(0, delayed_hop_by_hop);
            }
        }
        self.climbed(starts, progress).ok_or_else(|| Error::new("the search was cancelled"))
    }

    fn try_plan(&self, mut plan: Plan, construction: usize) -> Result<Trial, Error> {
        let trace = self.prepared.run(&mut plan)?;
        Ok(Trial { delay: self.aim.delay(&trace).cloned().unwrap_or_default(), plan, trace, construction })
    }
}
