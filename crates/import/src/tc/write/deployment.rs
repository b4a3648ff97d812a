//! The scenario as Linux will run it, and what the commands take from its bounds.

use lastbit_engine::bound::Bounds;
use lastbit_engine::model::id::{FlowId, PortId, QueueId};
use lastbit_engine::model::network::Network;
use lastbit_engine::model::scenario::{Contract, Flow, Port, Scenario, Shaper, unused_name};
use lastbit_engine::numbers::exact::Exact;
use lastbit_engine::numbers::quantity::{Data, Rate};

use super::numbers::{in_bytes, in_kilobits, small};
use crate::recording::LONGEST_PLAIN;
use crate::tc::placeholder;
use crate::{Error, Report};

pub(super) struct Deployment {
    pub scenario: Scenario,
    bounds: Bounds,
}

/// With whole kbit/s and bytes, and without ATS and freeze. Returns what that changed.
fn adapt(port: &mut Port) -> Vec<&'static str> {
    let mut changes = Vec::new();
    for queue in &mut port.queues {
        changes.extend(queue.regulator.take().map(|_| "has no ATS"));
        let Some(Shaper::Cbs { idle_slope, freeze }) = &mut queue.shaper else { continue };
        changes.extend(std::mem::take(freeze).then_some("freezes no credit"));
        let rounded = Rate::bits_per_second(1000).times(in_kilobits(idle_slope).ceil()).min(port.rate.clone());
        changes.extend((rounded != *idle_slope).then_some("takes slopes in whole kbit/s"));
        *idle_slope = rounded;
        let Some((low, high)) = &queue.credit_limits else { continue };
        let byte = Data::bytes(1);
        let rounded = Some((byte.times(in_bytes(low).floor()), byte.times(in_bytes(high).ceil())));
        changes.extend((rounded != queue.credit_limits).then_some("takes credit limits in whole bytes"));
        queue.credit_limits = rounded;
    }
    changes.sort_unstable();
    changes.dedup();
    changes
}

fn bounds_of(scenario: &Scenario) -> Result<Bounds, Error> {
    Ok(Bounds::of(&Network::of(scenario)?))
}

/// Refuses changes that cost a flow its guarantee. `cause` names them.
fn keeps_deadlines(analysed: &Bounds, changed: &Bounds, cause: &str) -> Result<(), Error> {
    let is_lost = |flow: &FlowId| !analysed.may_miss(*flow) && changed.may_miss(*flow);
    let Some(flow) = analysed.network.flows.keys().find(is_lost) else { return Ok(()) };
    let name = &analysed.network.flows[flow].name;
    Err(Error::new(format!(
        "{cause}, and the deadline of \"{name}\" is then no longer guaranteed; change the scenario to what Linux can do"
    )))
}

impl Deployment {
    pub fn of(analysed: &Scenario, port: PortId) -> Result<Self, Error> {
        let mut scenario = analysed.clone();
        let changes = adapt(&mut scenario.ports[port]);
        let bounds = bounds_of(&scenario)?;
        if !changes.is_empty() {
            let before = bounds_of(analysed)?;
            keeps_deadlines(&before, &bounds, &format!("Linux {}", changes.join(" and ")))?;
            // Each port's commands are written apart, but their losses add up.
            let mut everywhere = scenario.clone();
            if everywhere.ports.iter_mut().flat_map(adapt).count() > 0 {
                let cause = format!("Linux {}, here and at the other ports", changes.join(" and "));
                keeps_deadlines(&before, &bounds_of(&everywhere)?, &cause)?;
            }
        }
        Ok(Self { scenario, bounds })
    }

    /// The bounds with a full frame now and then in each queue of a port that has no flows.
    fn with_full_frames(&self, port: PortId) -> Result<Bounds, Error> {
        let mut filled = self.scenario.clone();
        let full = Data::bytes(LONGEST_PLAIN.into());
        for (rank, queue) in self.scenario.ports[port].queues.iter_enumerated() {
            let size = placeholder::size(&self.scenario.ports[port], rank, &full, "", &mut Report::default());
            let Some(size) = size.filter(|_| self.is_empty(QueueId { port, rank })) else { continue };
            let contract = Contract::TokenBucket { burst: size.clone(), rate: Rate::bits_per_second(1) };
            let name = unused_name("frame", filled.flows.iter().map(|flow| &flow.name));
            let path = filled.path_through(port);
            filled.flows.push(Flow { path, ..Flow::new(name, &queue.name, size, contract) });
        }
        bounds_of(&filled)
    }

    fn is_empty(&self, id: QueueId) -> bool {
        self.scenario.flows_in(id).next().is_none()
    }

    /// `locredit` and `hicredit`: those that the queue states, or else its floor and ceiling, rounded outward. The second
    /// is `None` if no ceiling is proven.
    pub fn credit_limits(&self, id: QueueId, slope: &Rate) -> Result<(i32, Option<i32>), Error> {
        let of = |bounds: &Bounds| (bounds.queue(id).credit_floor.clone(), bounds.queue(id).credit_ceiling.clone());
        let (floor, ceiling) = match self.scenario.queue(id).credit_limits.clone() {
            Some((low, high)) => (Some(low), Some(high)),
            None if self.is_empty(id) => of(&self.with_full_frames(id.port)?),
            None => of(&self.bounds),
        };
        let port = &self.scenario.ports[id.port];
        let sizes = self.scenario.flows_in(id).map(|flow| self.scenario.flows[flow].max_packet.clone());
        let largest = sizes.max().unwrap_or(Data::bytes(LONGEST_PLAIN.into())) + &port.overhead;
        let floor = floor.unwrap_or_else(|| largest.times((slope - &port.rate).over(&port.rate)));
        let limit = |bytes| small(Exact::from(bytes), "a credit limit", "bytes");
        Ok((limit(in_bytes(&floor).floor())?, ceiling.map(|ceiling| limit(in_bytes(&ceiling).ceil())).transpose()?))
    }

    /// The most packets that can wait in one of a port's queues that have a bound.
    pub fn most_packets(&self, port: PortId) -> Exact {
        let waiting = |rank| {
            let id = QueueId { port, rank };
            let (traffic, delay) = self.bounds.queue(id).traffic().zip(self.bounds.queue(id).delay())?;
            let smallest = self.scenario.flows_in(id).map(|flow| self.scenario.flows[flow].smallest()).min()?;
            let backlog = &traffic.burst + &traffic.rate * delay;
            Some(Exact::from(backlog.over(&(smallest + &self.scenario.ports[port].overhead)).ceil()))
        };
        self.scenario.ports[port].queues.keys().filter_map(waiting).max().unwrap_or_default()
    }
}
