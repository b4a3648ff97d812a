//! Makes a plan easier to read, without making it any less bad.

use dashu_int::IBig;

use super::setup::{PACKETS_PER_TRIAL, Setup, Trial};
use crate::sim::Plan;
use crate::support::progress::Progress;

pub(super) fn if_as_bad(setup: &Setup<'_>, best: &Trial, change: impl FnOnce(&mut Plan)) -> Option<Trial> {
    let mut plan = best.plan.clone();
    change(&mut plan);
    setup.try_plan(plan, best.construction).ok().filter(|trial| trial.delay >= best.delay)
}

/// Without what is sent after the slowest packet has left, and moved to start at time 0 or in the first gate cycle.
pub(super) fn trimmed(setup: &Setup<'_>, best: Trial) -> Trial {
    let Some(end) =
        setup.slowest_transmission(&best).map(|last| best.trace.ports[last.port].departure::<IBig>(last.place))
    else {
        return best;
    };
    let first = best.plan.iter().flatten().map(|packet| packet.0.clone()).min().unwrap_or_default();
    let cycle = &setup.network.ports[setup.aim.queue.port].cycle;
    let lead = if cycle.is_zero() { first } else { &first - &first % setup.prepared.clock.ticks(cycle) };
    let cut = |plan: &mut Plan| {
        for packets in plan {
            packets.retain(|packet| packet.0 < end);
        }
    };
    let shift = |plan: &mut Plan| {
        for packet in plan.iter_mut().flatten() {
            packet.0 -= &lead;
        }
    };
    let both = |plan: &mut Plan| {
        cut(plan);
        shift(plan);
    };
    let tidier = if_as_bad(setup, &best, both).or_else(|| if_as_bad(setup, &best, shift));
    tidier.or_else(|| if_as_bad(setup, &best, cut)).unwrap_or(best)
}

/// Without the packets that make no difference.
pub(super) fn thinned(setup: &Setup<'_>, mut best: Trial, progress: &Progress) -> Trial {
    if best.plan.iter().map(Vec::len).sum::<usize>() > 4 * PACKETS_PER_TRIAL {
        return best;
    }
    for flow in best.plan.keys() {
        for index in (0..best.plan[flow].len()).rev().take_while(|_| !progress.is_cancelled()) {
            best = if_as_bad(setup, &best, |plan| {
                plan[flow].remove(index);
            })
            .unwrap_or(best);
        }
    }
    best
}
