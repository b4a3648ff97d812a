//! A network that is set up once, to be run many times with other packets.

use std::sync::{Arc, OnceLock};

use dashu_int::IBig;

use super::run::clock::Clock;
use super::run::events::Simulator;
use super::run::watch::{Stop, Watch};
use super::tick::Tick;
use super::trace::Trace;
use super::{MOST_KEPT, Width, on_narrowest, too_many};
use crate::Error;
use crate::model::id::ByFlow;
use crate::model::network::Network;
use crate::model::scenario::Source;
use crate::numbers::quantity::{Data, Time};
use crate::support::progress::Progress;

/// For each flow, its packets: ticks of a prepared simulation's clock, and bits. Each size is one that the flow may
/// send.
pub type Plan = ByFlow<Vec<(IBig, u64)>>;

/// A simulator before its run, made when it is first needed.
type Blank<T> = OnceLock<Result<Simulator<T>, Stop>>;

pub struct PreparedSimulation {
    /// Without packets. The traces have this one.
    pub network: Arc<Network>,
    pub clock: Clock,
    narrow: Blank<i64>,
    wide: Blank<i128>,
    big: Blank<IBig>,
    unwatched: Progress,
}

impl PreparedSimulation {
    pub fn new(network: &Network) -> Self {
        let mut network = network.clone();
        for flow in &mut network.flows {
            flow.source = Source::Packets(Default::default());
        }
        Self::on(Clock::of(&network), Arc::new(network))
    }

    /// The same, on a clock of which these times are whole ticks too.
    pub fn refined(mut self, times: &[Time]) -> Self {
        for time in times {
            self.clock.refine(time);
        }
        Self::on(self.clock, self.network)
    }

    fn on(clock: Clock, network: Arc<Network>) -> Self {
        Self {
            network,
            clock,
            narrow: Default::default(),
            wide: Default::default(),
            big: Default::default(),
            unwatched: Progress::default(),
        }
    }

    /// How many transmissions a plan makes.
    pub fn transmissions(&self, plan: &Plan) -> usize {
        plan.iter().zip(&self.network.flows).map(|(packets, flow)| packets.len() * flow.hops.len()).sum()
    }

    /// Sorts a plan, holds each packet back until its contract allows it, and then runs it.
    pub fn run(&self, plan: &mut Plan) -> Result<Trace, Error> {
        let expected_packets = self.transmissions(plan);
        if expected_packets as f64 > MOST_KEPT {
            return Err(too_many(expected_packets as f64));
        }
        let watch = Watch { progress: &self.unwatched, expected_packets };
        on_narrowest(|width| match width {
            Width::Narrow => self.run_from(&self.narrow, plan, &watch),
            Width::Wide => self.run_from(&self.wide, plan, &watch),
            Width::Big => self.run_from(&self.big, plan, &watch),
        })
    }

    fn run_from<T: Tick>(&self, blank: &Blank<T>, plan: &mut Plan, watch: &Watch) -> Result<Trace, Stop> {
        let mut simulator = blank.get_or_init(|| self.clock.simulator(&self.network, true)).clone()?;
        for (flow, packets) in simulator.traffic.flows.iter_mut().zip(plan) {
            flow.sender.send_when_allowed(packets).ok_or(Stop::Overflow)?;
        }
        simulator.run(watch)?;
        Ok(Trace::of(&self.network, simulator, self.clock.per_second.clone()))
    }

    /// The network whose sources list the packets of a plan that has been run.
    pub fn network_sending(&self, plan: &Plan) -> Arc<Network> {
        let mut network = Network::clone(&self.network);
        for (flow, packets) in network.flows.iter_mut().zip(plan) {
            let listed = packets.iter().map(|(ticks, bits)| (self.clock.time(ticks.clone()), Data::bits(*bits)));
            flow.source = Source::Packets(listed.collect());
        }
        Arc::new(network)
    }
}
