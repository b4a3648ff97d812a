//! A simulation that is ready to be drawn.

use std::sync::{Arc, OnceLock};

use super::series::QueueSeries;
use super::slowest::Stay;
use crate::exact::round_float;
use crate::id::{ByQueue, QueueId};
use crate::network::Network;
use crate::progress::Progress;
use crate::quantity::{Digits, Quantity, Time};
use crate::scenario::Identity;
use crate::sim::{Detail, Trace, simulate_watched};
use crate::solved::Solved;
use crate::witness::{Aim, Witness};
use crate::{Error, words};

/// The most packets that are simulated for a picture. Generated sources stop early to stay within it.
const MOST_DRAWN: f64 = 2e7;

#[derive(Debug)]
pub(crate) struct Run {
    pub solved: Arc<Solved>,
    pub trace: Trace,
    /// The trace as floats.
    pub series: ByQueue<QueueSeries>,
    /// Each queue's slowest packet, once it is asked for.
    slowest: ByQueue<OnceLock<Option<Stay>>>,
    /// When generated sources stopped, if that was earlier than the scenario says.
    pub cut_at: Option<Time>,
    /// What its traffic was made to delay, if that is not the scenario's own.
    pub aim: Option<Aim>,
    /// As in [`Witness`].
    pub recipe: usize,
}

impl Run {
    pub fn of(solved: Arc<Solved>, progress: &Progress) -> Result<Arc<Self>, Error> {
        let network = &solved.network;
        let (fixed, per_second) = network.packet_forecast();
        let surplus = network.expected_packets() - MOST_DRAWN;
        let cut_at = (surplus > 0.0 && fixed < MOST_DRAWN / 2.0)
            .then(|| Time::new(round_float((MOST_DRAWN - fixed) / per_second / 10.0, 1)));
        let shortened = cut_at.clone().map(|duration| Arc::new(Network { duration, ..Network::clone(network) }));
        let trace = simulate_watched(shortened.as_ref().unwrap_or(network), Detail::Packets, progress)?;
        Ok(Arc::new(Self { cut_at, ..Self::of_trace(solved, trace) }))
    }

    pub fn of_witness(solved: Arc<Solved>, aim: Aim, witness: Witness) -> Arc<Self> {
        Arc::new(Self { aim: Some(aim), recipe: witness.recipe, ..Self::of_trace(solved, witness.trace) })
    }

    fn of_trace(solved: Arc<Solved>, trace: Trace) -> Self {
        let series = solved.network.by_queue(|id| QueueSeries::of(&trace, id));
        let slowest = solved.network.by_queue(|_| OnceLock::new());
        Self { solved, trace, series, slowest, cut_at: None, aim: None, recipe: 0 }
    }

    /// What a reader of its pictures must know.
    pub fn warnings(&self, digits: &Digits) -> impl Iterator<Item = String> {
        let cut =
            self.cut_at.as_ref().map(|end| format!("the run is too long to draw, so generated sources stop at {end}"));
        words::breaches(&self.trace, digits).chain(cut)
    }

    /// Its own id for a queue of what may be a newer scenario.
    pub fn queue_for(&self, newer: &Solved, id: QueueId) -> Option<QueueId> {
        id.carried(&newer.scenario, &self.solved.scenario)
    }

    pub(super) fn slowest(&self, id: QueueId) -> Option<&Stay> {
        self.slowest[id].get_or_init(|| Stay::of(&self.trace, id)).as_ref()
    }

    pub fn worst_delay(&self, id: QueueId) -> Option<&Time> {
        self.trace.queue(id).worst_delay.as_ref()
    }
}
