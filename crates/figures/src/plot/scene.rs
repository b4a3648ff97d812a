//! What a plot is drawn from.

use lastbit_engine::bound::{Method, NoBound, QueueBounds};
use lastbit_engine::calculator::Calculation;
use lastbit_engine::model::id::{FlowId, QueueId};
use lastbit_engine::numbers::quantity::{Time, Worded};
use lastbit_engine::sim::PacketId;
use lastbit_engine::study::analysis::Analysis;
use lastbit_engine::study::fit::Fit;
use lastbit_engine::study::sensitivity::Sensitivity;
use lastbit_engine::study::sweep::Sweep;
use lastbit_engine::{Error, words};

use super::{CheckedClaim, Run};

/// All that a plot can draw on.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub analysis: &'a Analysis,
    /// It may be of an older scenario, while a newer run is under way.
    pub run: Option<&'a Run>,
    pub queue: QueueId,
    /// The flow whose path a map shows.
    pub flow: Option<FlowId>,
    /// `None` for the least proven bound.
    pub method: Option<Method>,
    pub selected: Option<PacketId>,
    pub claim: Option<&'a CheckedClaim>,
    pub sweep: Option<&'a Sweep>,
    pub sensitivity: Option<&'a Sensitivity>,
    pub ghost: Option<&'a Analysis>,
    /// The queue's bounds before the drag that is under way.
    pub at_rest: Option<&'a QueueBounds>,
    pub fit: Option<&'a Fit>,
    pub calculation: Option<&'a Calculation>,
}

impl<'a> Scene<'a> {
    pub fn new(analysis: &'a Analysis, run: Option<&'a Run>, queue: QueueId) -> Self {
        Self {
            analysis,
            run,
            queue,
            flow: None,
            method: None,
            selected: None,
            claim: None,
            sweep: None,
            sensitivity: None,
            ghost: None,
            at_rest: None,
            fit: None,
            calculation: None,
        }
    }

    /// The run, if it is of this very scenario.
    pub(super) fn fresh_run(&self) -> Option<&'a Run> {
        self.run.filter(|run| std::ptr::eq(&*run.analysis, self.analysis))
    }

    /// The run, with its own id for the queue.
    pub(super) fn run_and_queue(&self) -> Result<(&'a Run, QueueId), Error> {
        let found = self.run.and_then(|run| Some((run, run.queue_for(self.analysis, self.queue)?)));
        found.ok_or_else(|| Error::new("there is no simulation yet"))
    }

    /// A flow's longest delay in the run, end to end.
    pub fn worst_of_flow(&self, flow: FlowId) -> Option<&'a Time> {
        self.fresh_run()?.trace.flows[flow].worst_delay.as_ref()
    }

    /// The selected packet's name and delay, if it belongs to the queue.
    pub(super) fn selection(&self) -> Option<(String, Time)> {
        let run = self.fresh_run()?;
        let packet = run.trace.packet(self.selected.filter(|&id| run.trace.queue_of(id) == self.queue)?);
        Some((words::packet_name(&self.analysis.network, packet.identity), packet.departure - packet.arrival))
    }

    /// Why a plot has nothing to show.
    pub(super) fn no_bound(&self, missing: &NoBound) -> Error {
        Error::new(Worded::of(|digits| words::no_bound(&self.analysis.bounds, missing, digits)).text)
    }

    /// The pinned state's queue of the same name.
    pub fn ghost_queue(&self) -> Option<&'a QueueBounds> {
        let ghost = self.ghost?;
        let scenario = &self.analysis.scenario;
        let name = &scenario.queue(self.queue).name;
        let same_port = ghost.scenario.find_queue(Some(&scenario.ports[self.queue.port].name), name);
        Some(ghost.bounds.queue(same_port.or_else(|_| ghost.scenario.find_queue(None, name)).ok()?))
    }
}
