//! Makes a plan easier to read, without making it any less bad.

use dashu_int::IBig;

use super::{PACKETS_PER_TRIAL, Plan, Search, Trial};
use crate::support::progress::Progress;

impl Search<'_> {
    pub(super) fn if_as_bad(&self, best: &Trial, change: impl FnOnce(&mut Plan)) -> Option<Trial> {
        let mut plan = best.plan.clone();
        change(&mut plan);
        self.try_plan(plan, best.construction).ok().filter(|trial| trial.delay >= best.delay)
    }

    /// Without what is sent after the slowest packet has left, and moved to start at time 0 or in the first gate cycle.
    pub(super) fn trimmed(&self, best: Trial) -> Trial {
        let Some(end) =
            self.slowest_transmission(&best).map(|last| best.trace.ports[last.port].departure::<IBig>(last.place))
        else {
            return best;
        };
        let first = best.plan.iter().flatten().map(|packet| packet.0.clone()).min().unwrap_or_default();
        let cycle = &self.network.ports[self.aim.queue.port].cycle;
        let lead = if cycle.is_zero() { first } else { &first - &first % self.prepared.clock.ticks(cycle) };
        let cut = |plan: &mut Plan| plan.iter_mut().for_each(|packets| packets.retain(|packet| packet.0 < end));
        let shift = |plan: &mut Plan| plan.iter_mut().flatten().for_each(|packet| packet.0 -= &lead);
        let both = |plan: &mut Plan| {
            cut(plan);
            shift(plan);
        };
        let tidier = self.if_as_bad(&best, both).or_else(|| self.if_as_bad(&best, shift));
        tidier.or_else(|| self.if_as_bad(&best, cut)).unwrap_or(best)
    }

    /// Without the packets that make no difference.
    pub(super) fn thinned(&self, mut best: Trial, progress: &Progress) -> Trial {
        if best.plan.iter().map(Vec::len).sum::<usize>() > 4 * PACKETS_PER_TRIAL {
            return best;
        }
        for flow in best.plan.keys() {
            for index in (0..best.plan[flow].len()).rev().take_while(|_| !progress.is_cancelled()) {
                best = self.if_as_bad(&best, |plan| drop(plan[flow].remove(index))).unwrap_or(best);
            }
        }
        best
    }
}
