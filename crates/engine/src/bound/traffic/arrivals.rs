//! What reaches a queue, link by link. A link passes on one packet at a time, which limits all its flows together.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::journey::Journey;
use super::{Sizes, Traffic, credit_depth, whole_packets};
use crate::calculus::curve::{Finite, MinPlus};
use crate::model::id::{FlowId, PortId, QueueId};
use crate::model::network::{Flow, Network, Port, Visit};
use crate::model::scenario::Contract;
use crate::numbers::exact::{Exact, Rounding, round_float};
use crate::numbers::quantity::{Data, Quantity, Rate, Time};

/// At a port with more flows, bursts and rates are rounded up to so many decimals of a bit and a bit/s.
const MOST_UNROUNDED_FLOWS: usize = 12;
const PLACES: i32 = 3;
const MOST_PACKET_STEPS: f64 = 24.0;

/// Data against time, with a straight tail.
pub type Amount = Finite<Time, Data>;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Arrivals {
    /// The paper's α: the sum of the flows' own curves.
    pub traffic: Traffic,
    pub feeds: Vec<Feed>,
    /// One for each of the queue's visits.
    pub members: Vec<Member>,
}

/// One flow at the queue.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Member {
    pub journey: Journey,
    pub traffic: Traffic,
    /// The place of its feed.
    pub feed: usize,
}

/// The flows that come over one link, or all those that no link limits.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Feed {
    pub line: Option<Line>,
    /// The least of what the link, and a shaper before it, let through.
    pub limit: Option<Amount>,
    pub burst: Data,
    pub rate: Rate,
    /// The sum of the flows' arrival curves.
    arriving: MinPlus,
    /// The sum of what the link can have sent of each flow's arrivals in an interval, by its end.
    /// The first is of the periodic flows, and the second of the others.
    sent: [MinPlus; 2],
}

/// c(t + Λ) + lᴹ, in the wire bits of the port that the link leads to.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Line {
    /// The port that the link comes from, if the limit is shared with its other queues. A regulator ends that.
    /// The flag is for packets that can be cut there. Others pass them, so they share it only among themselves.
    pub shared: Option<(PortId, bool)>,
    pub rate: Rate,
    packet: Data,
    /// Λ: by how much the link's latency varies.
    jitter: Time,
}

/// The R and T of the highest line R(t − T) under a curve of service.
pub fn envelope(service: &Amount) -> (Rate, Time) {
    (Rate::new(service.slope().clone()), service.latency())
}

/// A curve of whole packets, with only its first steps. Later ones gain little on the token bucket around them.
pub(crate) fn first_packets(curve: &MinPlus, horizon: &Time) -> Amount {
    let near = curve.span_of(MOST_PACKET_STEPS).min(horizon.to_f64());
    curve.bounded_above(&Time::new(round_float(near, 2)))
}

/// The most wire bits at one port for each wire bit of the same packet of this flow at another.
pub fn growth(flow: &Flow, [from, to]: [&Port; 2]) -> Exact {
    let size = if to.overhead > from.overhead { &flow.smallest } else { &flow.largest };
    (size + &to.overhead).over(&(size + &from.overhead))
}

impl Line {
    pub fn burst(&self) -> Data {
        &self.packet + &self.rate * &self.jitter
    }

    fn curve(&self) -> Amount {
        Amount::affine(&self.burst(), self.rate.exact())
    }
}

impl Member {
    /// Its token bucket. Among many flows it is rounded up, as the sum of their fractions would have hundreds of
    /// digits.
    fn bucket(&self, port: &Port) -> (Data, Rate) {
        let Traffic { burst, rate, .. } = &self.traffic;
        if port.queues.iter().map(|queue| queue.visits.len()).sum::<usize>() <= MOST_UNROUNDED_FLOWS {
            return (burst.clone(), rate.clone());
        }
        let [burst, rate] = [burst.exact(), rate.exact()].map(|value| Rounding::Up.to_places(value, PLACES));
        (Data::new(burst), Rate::new(rate))
    }

    /// A curve that follows from its token bucket, or its steps if it is periodic.
    /// It keeps those through a regulator too, though they may have moved.
    fn curve(&self, flow: &Flow, port: &Port, of_bucket: impl Fn(&Data, &Rate) -> MinPlus) -> MinPlus {
        if is_periodic(flow) && !self.journey.is_reshaped {
            return self.traffic.curve.clone();
        }
        let (burst, rate) = self.bucket(port);
        let earlier = self.journey.earlier_jitter.as_ref().filter(|_| is_periodic(flow));
        let steps = earlier.and_then(|earlier| {
            Some(Traffic::of_flow(flow, &port.overhead, false)?.jittered(&(earlier + self.journey.jitter())))
        });
        let exact = || of_bucket(&self.traffic.burst, &self.traffic.rate);
        steps.map_or_else(|| of_bucket(&burst, &rate), |steps| exact().minimum(&steps.curve))
    }

    fn sent(&self, flow: &Flow, port: &Port) -> MinPlus {
        let sizes = Sizes::of_flow(flow, &port.overhead);
        self.curve(flow, port, |burst, rate| whole_packets(burst, rate, &sizes, &port.rate))
    }
}

pub(crate) fn is_periodic(flow: &Flow) -> bool {
    matches!(flow.contract, Contract::Periodic { .. })
}

/// How many flows go on from a queue into a regulator, at any port.
fn group_size(network: &Network, from: QueueId) -> usize {
    let is_regulated_next = |visit: &&Visit| {
        let mut hops = network.flows[visit.flow].hops.iter();
        hops.any(|hop| hop.before == Some(visit.hop) && network.queue(hop.queue).is_regulated)
    };
    network.queue(from).visits.iter().filter(is_regulated_next).count()
}

impl Feed {
    /// `before` is the queue that the flows come from, with its credit ceiling if it has one.
    fn of(
        network: &Network,
        id: QueueId,
        flows: &[(&Flow, &Member)],
        before: Option<(QueueId, Option<&Data>)>,
    ) -> Self {
        let port = &network.ports[id.port];
        let is_regulated = network.queue(id).is_regulated;
        let curve = |(flow, member): &(&Flow, &Member)| member.curve(flow, port, MinPlus::token_bucket);
        let waits_for_it = |competitor: QueueId| competitor.rank > id.rank || network.order(competitor, id).is_ge();
        let is_above_another = network.queue(id).can_be_cut || network.competitors(id).any(waits_for_it);
        let sent = |periodic: bool| {
            let chosen = flows.iter().filter(|(flow, _)| is_above_another && is_periodic(flow) == periodic);
            MinPlus::sum(chosen.map(|(flow, member)| member.sent(flow, port)))
        };
        let mut feed = Self {
            line: None,
            limit: None,
            burst: flows.iter().map(|(_, member)| member.traffic.burst.clone()).sum(),
            rate: flows.iter().map(|(_, member)| member.traffic.rate.clone()).sum(),
            arriving: MinPlus::sum(flows.iter().map(curve)),
            sent: [true, false].map(sent),
        };
        let Some((before, ceiling)) = before else { return feed };
        let sender = &network.ports[before.port];
        let was_cut = network.queue(before).can_be_cut;
        let growth = flows.iter().map(|(flow, _)| growth(flow, [sender, port])).max().unwrap_or(Exact::ONE);
        let largest = flows.iter().map(|(flow, _)| &flow.largest).max().cloned().unwrap_or_default();
        let line = Line {
            shared: (!is_regulated).then_some((before.port, was_cut)),
            rate: sender.rate.times(growth.clone()),
            packet: &largest + &port.overhead,
            jitter: sender.latency_jitter(),
        };
        // A token bucket that is no faster than the link keeps the spacing of a flow that has its group to itself.
        let is_a_slow_bucket = |flow: &Flow| feed.rate <= line.rate && !matches!(flow.contract, Contract::Lrq { .. });
        if is_regulated && !matches!(flows, [(flow, _)] if is_a_slow_bucket(flow) && group_size(network, before) == 1) {
            return feed;
        }
        let shaper = network.queue(before).idle_slope.as_ref().zip(ceiling).filter(|_| !is_regulated);
        let shaped = shaper.map(|(slope, ceiling)| {
            let packet = &largest + &sender.overhead;
            let debt = if was_cut { credit_depth(&sender.rate, slope, &packet) } else { Data::ZERO };
            Amount::affine(&(ceiling + packet + debt + slope * &line.jitter), slope.exact())
        });
        feed.limit = Some(shaped.map_or(line.curve(), |shaped| line.curve().minimum(&shaped.times(&growth))));
        Self { line: Some(line), ..feed }
    }

    pub fn limited(&self, amount: Amount) -> Amount {
        match &self.limit {
            Some(limit) => amount.minimum(limit),
            None => amount,
        }
    }
}

impl Arrivals {
    /// From each visit's journey and traffic. `ceiling` gives the credit ceiling of the queue at an earlier visit.
    pub fn of<'a>(
        network: &Network,
        id: QueueId,
        known: Vec<(Journey, Traffic)>,
        ceiling: impl Fn(Visit) -> Option<&'a Data>,
    ) -> Self {
        let traffic = Traffic::sum(&known.iter().map(|(_, traffic)| traffic.clone()).collect::<Vec<_>>());
        let visits = &network.queue(id).visits;
        let mut members: Vec<Member> =
            known.into_iter().map(|(journey, traffic)| Member { journey, traffic, feed: 0 }).collect();
        let mut by_origin = BTreeMap::<Option<QueueId>, Vec<usize>>::new();
        for (place, &visit) in visits.iter().enumerate() {
            by_origin
                .entry(network.visit_before(visit).map(|before| network.queue_of(before)))
                .or_default()
                .push(place);
        }
        let mut feeds = Vec::new();
        for (origin, places) in by_origin {
            for &place in &places {
                members[place].feed = feeds.len();
            }
            let flows: Vec<_> =
                places.iter().map(|&place| (&network.flows[visits[place].flow], &members[place])).collect();
            let ceiling = network.visit_before(visits[places[0]]).and_then(&ceiling);
            feeds.push(Feed::of(network, id, &flows, origin.map(|before| (before, ceiling))));
        }
        Self { traffic, feeds, members }
    }

    pub fn is_line_shaped(&self) -> bool {
        self.feeds.iter().any(|feed| feed.line.is_some())
    }

    /// How far its curves can be followed step by step, in seconds.
    pub fn reach(&self) -> f64 {
        self.feeds.iter().map(|feed| feed.arriving.reach().min(feed.sent[0].reach())).fold(f64::INFINITY, f64::min)
    }

    /// The arrival curve with line shaping.
    pub fn shaped(&self, horizon: &Time) -> Amount {
        Amount::sum(self.feeds.iter().map(|feed| feed.limited(feed.arriving.bounded_above(horizon))))
    }

    /// The same, with each flow whose packets have one size counted in whole packets.
    pub fn in_whole_packets(&self, network: &Network, id: QueueId, horizon: &Time) -> Amount {
        let port = &network.ports[id.port];
        let of_flow = |(flow, member): (FlowId, &Member)| match &network.flows[flow] {
            flow if flow.smallest == flow.largest && !is_periodic(flow) => {
                first_packets(&member.sent(flow, port), horizon)
            }
            flow => member.curve(flow, port, MinPlus::token_bucket).bounded_above(horizon),
        };
        let of_feed = |(place, feed): (usize, &Feed)| {
            let members = network.flows_in(id).zip(&self.members).filter(|(_, member)| member.feed == place);
            feed.limited(Amount::sum(members.map(of_flow)))
        };
        Amount::sum(self.feeds.iter().enumerate().map(of_feed))
    }

    /// The same if links were limited to ct alone, which packets exceed.
    pub fn shaped_as_fluid(&self, horizon: &Time) -> Amount {
        let fluid = |line: &Line| Amount::affine(&Data::ZERO, line.rate.exact());
        let of_feed = |feed: &Feed| {
            feed.line.iter().map(fluid).fold(feed.arriving.bounded_above(horizon), |sum, line| sum.minimum(&line))
        };
        Amount::sum(self.feeds.iter().map(of_feed))
    }
}

/// The most that some queues of a port send within a time, of what reaches them in that time. They have a queue below.
pub(crate) fn sent_together<'a>(queues: impl IntoIterator<Item = &'a Arrivals>, horizon: &Time) -> Amount {
    let mut apart = Vec::new();
    let mut by_link = BTreeMap::<(PortId, bool), (Line, Vec<Amount>)>::new();
    for feed in queues.into_iter().flat_map(|queue| &queue.feeds) {
        let [periodic, others] = &feed.sent;
        let sent = feed.limited(Amount::sum([periodic.bounded_above(horizon), first_packets(others, horizon)]));
        let Some((line, port)) = feed.line.as_ref().and_then(|line| Some((line, line.shared?))) else {
            apart.push(sent);
            continue;
        };
        let (widest, parts) = by_link.entry(port).or_insert_with(|| (line.clone(), Vec::new()));
        widest.rate = (&widest.rate).max(&line.rate).clone();
        widest.packet = (&widest.packet).max(&line.packet).clone();
        parts.push(sent);
    }
    let of_links = by_link.into_values().map(|(line, parts)| match parts.len() {
        1 => Amount::sum(parts),
        _ => Amount::sum(parts).minimum(&line.curve()),
    });
    Amount::sum(of_links.chain(apart))
}
