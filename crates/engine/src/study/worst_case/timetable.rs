//! Traffic for flows with a phase. Their packets cannot be sent at will, so the worst meeting is looked for among
//! many periods.

use dashu_int::IBig;

use super::setup::{Setup, Trial};
use super::tidy;
use crate::model::id::FlowId;
use crate::model::scenario::Contract;
use crate::sim::Plan;
use crate::support::rng::Rng;

/// The long run has about so many transmissions for each trial of the search.
const TRANSMISSIONS_PER_TRIAL: usize = 16;
const MOST_TRANSMISSIONS: usize = 40_000;

/// When a flow may send, in ticks.
struct Timetable {
    flow: FlowId,
    phase: IBig,
    period: IBig,
    jitter: IBig,
    /// The packets of one period, and their transmissions on all its ports.
    batch: u64,
    transmissions: u64,
}

/// The worst stretch of a long run in which each flow with a phase sends all that it may. `None` without such flows.
pub(super) fn worst_meeting(setup: &Setup<'_>, construction: usize) -> Option<Trial> {
    // Without a bound, the longer run is always the worse.
    setup.bound.as_ref()?;
    let timetables: Vec<Timetable> = setup.relevant_flows.iter().filter_map(|&flow| timetable(setup, flow)).collect();
    let end = affordable_span(setup, &timetables)?;
    let mut rng = Rng::new(setup.aim.seed);
    let mut plan: Plan = setup.network.flows.iter().map(|_| Vec::new()).collect();
    for timetable in &timetables {
        plan[timetable.flow] = batches(setup, timetable, &end, &mut rng);
    }
    Some(narrowed(setup, setup.try_plan(plan, construction).ok()?))
}

fn timetable(setup: &Setup<'_>, flow: FlowId) -> Option<Timetable> {
    let entry = &setup.network.flows[flow];
    let Contract::Periodic { period, packets, jitter, phase: Some(phase) } = &entry.true_contract() else {
        return None;
    };
    let [phase, period, jitter] = [phase, period, jitter].map(|time| setup.prepared.clock.ticks(time));
    let transmissions = packets.saturating_mul(entry.hops.len() as u64);
    Some(Timetable { flow, phase: phase % &period, period, jitter, batch: *packets, transmissions })
}

/// The shortest period, doubled for as long as the run stays within its share of the work.
fn affordable_span(setup: &Setup<'_>, timetables: &[Timetable]) -> Option<IBig> {
    let most = IBig::from(setup.aim.trials.saturating_mul(TRANSMISSIONS_PER_TRIAL).min(MOST_TRANSMISSIONS));
    let transmissions_in = |span: &IBig| -> IBig {
        timetables.iter().map(|timetable| (span / &timetable.period + 1) * timetable.transmissions).sum()
    };
    let shortest = timetables.iter().map(|timetable| timetable.period.clone()).min();
    let spans = std::iter::successors(shortest, |span| Some(span * 2));
    spans.take_while(|span| transmissions_in(span) <= most).last()
}

/// A batch of largest packets in each period before `end`, at a random place in its jitter.
fn batches(setup: &Setup<'_>, timetable: &Timetable, end: &IBig, rng: &mut Rng) -> Vec<(IBig, u64)> {
    let Timetable { flow, phase, period, jitter, batch, .. } = timetable;
    let bits = setup.network.flows[*flow].largest.whole_bits();
    let mut packets = Vec::new();
    let mut opening = phase.clone();
    while opening < *end {
        // The ends of the jitter get half of the weight.
        let lateness = match rng.below(4) {
            0 => IBig::ZERO,
            1 => jitter.clone(),
            _ => jitter / &setup.instant * rng.below(100) / 100 * &setup.instant,
        };
        packets.extend(std::iter::repeat_n((&opening + lateness, bits), *batch as usize));
        opening += period;
    }
    packets
}

/// Keeps the first, the middle or the last half of a plan's time, for as long as one of them is as bad.
fn narrowed(setup: &Setup<'_>, mut best: Trial) -> Trial {
    loop {
        let times = || best.plan.iter().flatten().map(|packet| &packet.0);
        let Some((first, last)) = times().min().zip(times().max()) else { return best };
        let quarter: IBig = (last - first) / 4;
        if quarter.is_zero() {
            return best;
        }
        let without_quarters = |(before, after): (u8, u8)| {
            let kept = first + &quarter * before..=last - &quarter * after;
            tidy::if_as_bad(setup, &best, |plan| {
                for packets in plan.iter_mut() {
                    packets.retain(|packet| kept.contains(&packet.0));
                }
            })
        };
        match [(0, 2), (1, 1), (2, 0)].into_iter().find_map(without_quarters) {
            Some(half) => best = half,
            None => return best,
        }
    }
}
