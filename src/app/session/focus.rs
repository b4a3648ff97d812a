//! What the user has chosen, which every view follows. None of it is saved with a scenario.

use std::sync::Arc;

use lastbit_engine::bound::Method;
use lastbit_engine::model::id::{FlowId, FlowPacket, PortId, QueueId};
use lastbit_engine::model::network::Network;
use lastbit_engine::model::scenario::{Bookmark, Identity, Scenario};
use lastbit_engine::study::analysis::Analysis;
use lastbit_engine::study::claim::{ClaimId, OwnClaim};
use lastbit_engine::study::worst_case::{Aim, Sources};
use lastbit_figures::plot::{DataPoint, Guess, Part, Plot, PlotRequest};

/// Its ids are those of the last valid scenario.
pub(in crate::app) struct Focus {
    pub queue: QueueId,
    pub sources: Sources,
    /// The flow that the network view is about, and that the worst case delays end to end in place of the queue.
    pub flow: Option<FlowId>,
    /// A flow that was chosen before it had its bound.
    pub awaited: Option<Bookmark<FlowId>>,
    pub packet: Option<FlowPacket>,
    /// Asks for the slowest packet to be selected, once there is a run.
    pub selects_worst: bool,
    /// `None` for the least proven bound.
    pub method: Option<Method>,
    pub claim: ClaimId,
    /// Whether the user has chosen that. Until then, the list opens on one that fails.
    pub is_claim_chosen: bool,
    /// Asks for that, once the claims are checked.
    pub seeks_failure: bool,
    pub own_claim: Option<OwnClaim>,
    pub pinned: Option<Arc<Analysis>>,
    /// What a lesson holds back until its question is answered.
    pub concealed: Option<Vec<Part>>,
    /// What the student draws on a plot, until then.
    pub guess: Option<Guess>,
    /// Whether the worst case is searched for. A task is judged on the one that is constructed, which is always the same.
    pub searches: bool,
}

/// A view may show an older or a newer scenario than the focus is of, so it chooses by bookmark.
#[derive(Clone, Debug)]
pub(in crate::app) enum Choice {
    Queue(Bookmark<QueueId>),
    Sources(Sources),
    Flow(Option<Bookmark<FlowId>>),
    Packet(Option<Bookmark<FlowPacket>>),
    Method(Option<Method>),
    Claim(ClaimId),
    FailingClaim,
    OwnClaim(Option<OwnClaim>),
    Guess(Guess),
    /// With the point that was asked for, if one was.
    Reveal(Option<DataPoint>),
}

impl Focus {
    pub fn on(queue: QueueId) -> Self {
        Self {
            queue,
            sources: Sources::Written,
            flow: None,
            awaited: None,
            packet: None,
            selects_worst: false,
            method: None,
            claim: ClaimId::FluidService,
            is_claim_chosen: false,
            seeks_failure: false,
            own_claim: None,
            pinned: None,
            concealed: None,
            guess: None,
            searches: true,
        }
    }

    /// What the student is drawing on this plot now.
    pub fn drawing_on(&self, plot: Plot) -> Option<&Guess> {
        self.guess.as_ref().filter(|guess| guess.plot == plot && self.concealed.is_some())
    }

    /// What a plot is of on the screen. The window's workers have chosen its run, claim, sweep and fit already.
    pub fn request(&self, plot: Plot) -> PlotRequest {
        PlotRequest {
            method: self.method,
            own_claim: self.own_claim.clone(),
            selected: self.packet,
            ghost: self.pinned.clone(),
            flow: self.flow,
            ..PlotRequest::new(plot, self.queue)
        }
    }

    /// The flow whose end-to-end bound takes the place of the queue's. It counts only in a queue that it passes.
    pub fn bounded_flow(&self, network: &Network) -> Option<FlowId> {
        self.flow.filter(|flow| network.flows[*flow].queues().any(|queue| queue == self.queue))
    }

    /// What the worst case is to delay, if it is switched on.
    pub fn aim(&self, network: &Network) -> Option<Aim> {
        let flow = self.bounded_flow(network);
        let queue = flow.map_or(self.queue, |flow| network.flows[flow].first_queue());
        (self.sources == Sources::Worst).then(|| Aim { flow, ..Aim::at(queue) })
    }

    /// The queue to show at a port: the chosen flow's, or else the one with the least slack or the longest wait.
    pub fn queue_at(&self, port: PortId, analysis: &Analysis) -> QueueId {
        let network = &analysis.network;
        let bounds = &analysis.bounds;
        let of_flow = self.flow.and_then(|flow| network.flows[flow].queues().find(|queue| queue.port == port));
        let queues = || network.ports[port].queues.keys().map(|rank| QueueId { port, rank });
        let least_slack = |id: QueueId| Some((network.flows_in(id).filter_map(|flow| bounds.slack(flow)).min()?, id));
        let tightest = || queues().filter_map(least_slack).min().map(|(_, id)| id);
        let slowest = || queues().max_by_key(|&id| (bounds.queue(id).delay(), !network.queue(id).visits.is_empty()));
        of_flow.or_else(tightest).or_else(slowest).unwrap_or(self.queue)
    }

    pub fn choose(&mut self, choice: Choice, scenario: &Scenario) {
        match choice {
            Choice::Queue(queue) => self.queue = queue.within(scenario).unwrap_or(self.queue),
            Choice::Packet(packet) => self.packet = packet.and_then(|packet| packet.within(scenario)),
            // Packets are known by their numbers, which mean others in other traffic.
            Choice::Sources(sources) => {
                self.sources = sources;
                self.packet = None;
            }
            Choice::Flow(flow) => {
                self.flow = flow.as_ref().and_then(|flow| flow.within(scenario));
                self.awaited = flow.filter(|_| self.flow.is_none());
            }
            Choice::Method(method) => self.method = method,
            Choice::Claim(claim) => {
                self.claim = claim;
                self.is_claim_chosen = true;
            }
            Choice::FailingClaim => self.seeks_failure = !self.is_claim_chosen,
            Choice::OwnClaim(claim) => {
                self.own_claim = claim;
                self.claim = ClaimId::Own;
                self.is_claim_chosen = true;
            }
            Choice::Guess(guess) => self.guess = Some(guess),
            Choice::Reveal(truth) => {
                self.concealed = None;
                self.guess = self.guess.take().map(|guess| Guess { truth, ..guess });
            }
        }
    }

    /// A packet that is gone is dropped. A queue that is gone gives way to the one in its place, or to the main one.
    pub fn carry(&mut self, from: &Scenario, to: &Scenario) {
        let successor = Some(self.queue).filter(|&queue| to.has_queue(queue));
        self.queue = self.queue.carried(from, to).or(successor).unwrap_or_else(|| to.main_queue());
        self.packet = self.packet.and_then(|packet| packet.carried(from, to));
        let awaited = self.awaited.take().and_then(|flow| flow.within(to));
        self.flow = awaited.or(self.flow.and_then(|flow| flow.carried(from, to)));
    }
}
