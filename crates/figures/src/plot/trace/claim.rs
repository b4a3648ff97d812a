//! A claim, checked on a run.

use std::sync::Arc;

use lastbit_engine::study::claim::{Claim, Subject, Verdict};
use lastbit_engine::support::transfer::shared;
use serde::{Deserialize, Serialize};

use super::reduce::Spans;
use super::series::Clock;
use crate::plot::Run;

/// A claim with its verdict, and its packets as floats.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CheckedClaim {
    /// What it was checked on.
    #[serde(with = "shared")]
    pub run: Arc<Run>,
    pub claim: Claim,
    pub verdict: Verdict,
    /// When each packet enters what the claim is about, and when it departs.
    pub(crate) entries: Vec<f64>,
    pub(crate) departures: Vec<f64>,
    /// Wire bits ahead of each packet, and then the total.
    pub(crate) before: Vec<f64>,
    /// The latest departure that the claim allows each packet; for a spacing, the earliest.
    pub(crate) promises: Vec<f64>,
    pub(crate) is_broken: Vec<bool>,
    /// From promise to departure, where the claim fails.
    pub(crate) failing: Spans,
    /// The packet that breaks it first.
    pub(crate) first: Option<usize>,
}

impl CheckedClaim {
    pub fn of(claim: Claim, run: &Arc<Run>) -> Self {
        let verdict = claim.check(&run.trace);
        let exact = claim.promises(&run.trace);
        let subject = Subject::of(&claim, &run.trace);
        let queues = &run.series.0[claim.port];
        let (entries, departures) = match claim.queue {
            Some(queue) => (queues[queue].arrivals.clone(), queues[queue].departures().to_vec()),
            None => {
                let mut departures: Vec<f64> = queues.iter().flat_map(|queue| queue.departures()).copied().collect();
                departures.sort_by(f64::total_cmp);
                (departures.clone(), departures)
            }
        };
        let clock = Clock::of(&exact.per_second);
        let is_broken = exact.is_broken;
        let promises: Vec<f64> = (0..subject.len()).map(|index| clock.at(&exact.due, index)).collect();
        let mut before = vec![0.0];
        let mut failing = Spans::default();
        for (index, (&promise, &departure)) in promises.iter().zip(&departures).enumerate() {
            before.push(before[index] + subject.port.wire_bits(subject.place(index)) as f64);
            if is_broken[index] {
                failing.add(promise.min(departure), promise.max(departure));
            }
        }
        let place = verdict.violation.as_ref().and_then(|violation| violation.packet).map(|packet| packet.place);
        let first = place.and_then(|place| (0..subject.len()).position(|index| subject.place(index) == place));
        Self { run: run.clone(), claim, verdict, entries, departures, before, promises, is_broken, failing, first }
    }
}
