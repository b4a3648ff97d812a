//! A claim, checked on a run.

use std::sync::Arc;

use lastbit_engine::study::claim::{Claim, Counted, Model, Subject, Verdict};
use lastbit_engine::support::transfer::shared;
use serde::{Deserialize, Serialize};

use super::reduce::{Samples, Spans};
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
    /// A − A*, if the claim is about that.
    pub(crate) backlog: Option<Samples>,
}

/// At one instant, packets leave before others come.
fn backlog_of(arrivals: &[f64], departures: &[f64], before: &[f64]) -> Samples {
    let mut times = vec![0.0];
    let mut levels = vec![0.0];
    let mut arrived = 0;
    let mut departed = 0;
    while let Some(&departure) = departures.get(departed) {
        let arrival = arrivals.get(arrived).copied().filter(|arrival| *arrival < departure);
        levels.push(before[arrived] - before[departed]);
        if arrival.is_some() {
            arrived += 1;
        } else {
            departed += 1;
        }
        levels.push(before[arrived] - before[departed]);
        times.extend([arrival.unwrap_or(departure); 2]);
    }
    Samples::new(times, levels)
}

impl CheckedClaim {
    pub fn of(claim: Claim, run: &Arc<Run>) -> Self {
        let verdict = claim.check(&run.trace);
        let exact = claim.promises(&run.trace);
        let subject = Subject::of(&claim, &run.trace);
        let queues = &run.series.0[claim.port];
        let departures = match claim.queue {
            Some(queue) => queues[queue].departures().to_vec(),
            None => {
                let mut departures: Vec<f64> = queues.iter().flat_map(|queue| queue.departures()).copied().collect();
                departures.sort_by(f64::total_cmp);
                departures
            }
        };
        let entries = match (claim.counted, claim.queue) {
            (Counted::Arriving, Some(queue)) => queues[queue].arrivals.clone(),
            (Counted::Upstream(first), _) => run.series[first].arrivals.clone(),
            _ => departures.clone(),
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
        let backlog = matches!(claim.model, Model::Backlog(_)).then(|| backlog_of(&entries, &departures, &before));
        Self {
            run: run.clone(),
            claim,
            verdict,
            entries,
            departures,
            before,
            promises,
            is_broken,
            failing,
            first,
            backlog,
        }
    }
}
