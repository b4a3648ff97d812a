//! A simulation that is ready to be drawn.

use std::sync::{Arc, OnceLock};

use lastbit_engine::model::id::{ByQueue, QueueId};
use lastbit_engine::model::scenario::Identity;
use lastbit_engine::numbers::quantity::{Data, Digits, Time};
use lastbit_engine::sim::{Detail, EarlyStop, MOST_STUDIED, PacketId, Trace, simulate_until};
use lastbit_engine::study::analysis::Analysis;
use lastbit_engine::study::claim::peak_backlog;
use lastbit_engine::study::worst_case::{Aim, WorstTraffic};
use lastbit_engine::support::progress::Progress;
use lastbit_engine::support::transfer::shared;
use lastbit_engine::{Error, words};
use serde::{Deserialize, Serialize};

use super::reduce::{Window, staircase};
use super::series::QueueSeries;
use super::slowest::SlowestPacket;
use crate::plot::{DataPoint, FAR, Range, clipped};

/// The detail of a line that a sketch is held against.
const COLUMNS: usize = 200;

#[derive(Debug, Serialize, Deserialize)]
pub struct Run {
    #[serde(with = "shared")]
    pub analysis: Arc<Analysis>,
    pub trace: Trace,
    /// The trace as floats.
    pub series: ByQueue<QueueSeries>,
    /// Each queue's slowest packet, once it is asked for.
    #[serde(skip)]
    slowest: OnceLock<ByQueue<OnceLock<Option<SlowestPacket>>>>,
    #[serde(skip)]
    peak_backlogs: OnceLock<ByQueue<OnceLock<Data>>>,
    stop: EarlyStop,
    /// What its traffic was made to delay, if that is not the scenario's own.
    pub aim: Option<Aim>,
    /// As in [`WorstTraffic`].
    pub construction: usize,
}

impl Run {
    pub fn of(analysis: Arc<Analysis>, progress: &Progress) -> Result<Arc<Self>, Error> {
        let stop = EarlyStop::beyond(MOST_STUDIED, &analysis.network);
        let trace = simulate_until(&analysis.network, Detail::Packets, &stop, progress)?;
        Ok(Arc::new(Self { stop, ..Self::of_trace(analysis, trace) }))
    }

    pub fn of_worst_traffic(analysis: Arc<Analysis>, aim: Aim, worst_case: WorstTraffic) -> Arc<Self> {
        Arc::new(Self {
            aim: Some(aim),
            construction: worst_case.construction,
            ..Self::of_trace(analysis, worst_case.trace)
        })
    }

    fn of_trace(analysis: Arc<Analysis>, trace: Trace) -> Self {
        let series = analysis.network.by_queue(|id| QueueSeries::of(&trace, id));
        Self {
            analysis,
            trace,
            series,
            slowest: OnceLock::new(),
            peak_backlogs: OnceLock::new(),
            stop: EarlyStop::default(),
            aim: None,
            construction: 0,
        }
    }

    /// What a reader of its pictures must know.
    pub fn warnings(&self, digits: &Digits) -> impl Iterator<Item = String> {
        words::breaches(&self.trace, digits).chain(self.stop.warning(&self.analysis.network))
    }

    /// Its own id for a queue of what may be a newer scenario.
    pub fn queue_for(&self, newer: &Analysis, id: QueueId) -> Option<QueueId> {
        id.carried(&newer.scenario, &self.analysis.scenario)
    }

    pub(crate) fn slowest(&self, id: QueueId) -> Option<&SlowestPacket> {
        let slowest = self.slowest.get_or_init(|| self.analysis.network.by_queue(|_| OnceLock::new()));
        slowest[id].get_or_init(|| SlowestPacket::of(&self.trace, id)).as_ref()
    }

    pub fn peak_backlog(&self, id: QueueId) -> &Data {
        let peaks = self.peak_backlogs.get_or_init(|| self.analysis.network.by_queue(|_| OnceLock::new()));
        peaks[id].get_or_init(|| peak_backlog(&self.trace, id))
    }

    /// A* over a range of time.
    pub(crate) fn departure_line(&self, id: QueueId, time: Range) -> Vec<DataPoint> {
        staircase(self.series[id].departures(), &self.series[id].before, Window::new(time, COLUMNS))
    }

    pub(crate) fn credit_line(&self, id: QueueId, time: Range) -> Option<Vec<DataPoint>> {
        let mut line = self.series[id].credit.as_ref()?.line(Window::new(time, COLUMNS));
        line.push([time.high, line.last()?[1]]);
        let everything = Range { low: -FAR, high: FAR };
        Some(clipped(&line, time, everything).concat()).filter(|line| !line.is_empty())
    }

    pub fn slowest_packet(&self, queue: QueueId) -> Option<PacketId> {
        Some(PacketId { port: queue.port, place: self.trace.queue(queue).worst_place? })
    }

    pub fn worst_delay(&self, id: QueueId) -> Option<&Time> {
        self.trace.queue(id).worst_delay.as_ref()
    }
}
