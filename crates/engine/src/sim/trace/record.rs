//! Makes a trace of the simulator's state at the end of a run.

use std::sync::Arc;

use dashu_int::UBig;

use super::port::{PortTrace, QueueTrace};
use super::{Breach, FlowTrace, Trace};
use crate::model::id::FlowPacket;
use crate::model::network::{Network, Port};
use crate::numbers::quantity::Rate;
use crate::sim::port::PortState;
use crate::sim::port::credit_graph::CreditTrace;
use crate::sim::port::queue::{Pieces, QueueState};
use crate::sim::port::round::{Account, Deficits};
use crate::sim::run::clock::seconds;
use crate::sim::run::events::Simulator;
use crate::sim::tick::Tick;

impl PortTrace {
    fn of<T: Tick>(port: &Port, state: PortState<T>, per_second: &UBig) -> Self {
        let log = state.log.unwrap_or_default();
        let queues = state
            .queues
            .into_iter()
            .zip(state.round.accounts)
            .zip(&port.queues)
            .map(|((state, account), queue)| QueueTrace::of(state, account, queue.idle_slope.as_ref(), per_second));
        let pieces = log
            .pieces
            .into_iter()
            .map(|(place, Pieces { edges, cutters })| (place, Pieces { edges: T::store(edges), cutters }));
        let mut trace = Self {
            queues: queues.collect(),
            labels: log.labels,
            arrivals: T::store(log.arrivals),
            starts: T::store(log.starts),
            reached: T::store(log.reached),
            pieces: pieces.collect(),
            by_departure: None,
            per_bit: T::store(vec![state.per_bit]),
            overhead: port.overhead.whole_bits(),
        };
        if !trace.pieces.is_empty() {
            let mut places: Vec<u32> = (0..trace.labels.len() as u32).collect();
            places.sort_by_cached_key(|&place| trace.departure::<T>(place as usize));
            trace.by_departure = Some(places);
        }
        trace
    }
}

impl QueueTrace {
    fn of<T: Tick>(state: QueueState<T>, account: Account<T>, idle_slope: Option<&Rate>, per_second: &UBig) -> Self {
        let credit_range = state.credit.as_ref().zip(idle_slope).map(|(credit, slope)| {
            (slope * seconds(credit.lowest.clone(), per_second), slope * seconds(credit.highest.clone(), per_second))
        });
        Self {
            count: state.sent,
            worst_place: state.places.get(state.worst.1 as usize).map(|place| *place as usize),
            worst_delay: (state.sent > 0).then(|| seconds(state.worst.0, per_second)),
            credit_range,
            credit: state.credit.and_then(|credit| Some(CreditTrace::of(credit.graph?, credit.per_bit))),
            deficits: account.log.map(|Deficits { times, levels }| Deficits { times: T::store(times), levels }),
            places: state.places,
        }
    }
}

impl Trace {
    pub(in crate::sim) fn of<T: Tick>(network: &Arc<Network>, simulator: Simulator<T>, per_second: UBig) -> Self {
        let flows =
            simulator.traffic.flows.into_iter().zip(network.flows.iter_enumerated()).map(|(state, (id, flow))| {
                FlowTrace {
                    worst_delay: (state.worst > T::default()).then(|| seconds(state.worst, &per_second)),
                    breach: state.sender.breach.map(|(place, allowed)| Breach {
                        packet: FlowPacket { flow: id, number: place as usize },
                        time: flow.source.packets()[place as usize].0.clone(),
                        allowed: allowed.map(|time| seconds(time, &per_second)),
                    }),
                }
            });
        Self {
            network: network.clone(),
            flows: flows.collect(),
            ports: simulator
                .ports
                .into_iter()
                .zip(network.ports.iter())
                .map(|(state, port)| PortTrace::of(port, state, &per_second))
                .collect(),
            end: seconds(simulator.end, &per_second),
            ticks_per_second: per_second,
        }
    }
}
