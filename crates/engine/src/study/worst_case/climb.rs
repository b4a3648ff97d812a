//! The seeded search. Several chains make random changes side by side, and after each round all go on from the best.
//!
//! A chain has its own generator and sees nothing of the others, so the result does not depend on how many threads run
//! them.

use super::mutate;
use super::setup::{Setup, Trial};
use crate::support::parallel::in_parallel;
use crate::support::progress::Progress;
use crate::support::rng::Rng;

/// The most that run side by side, and so the most threads that a search can use.
const MOST_CHAINS: usize = 8;
/// In trials: the shortest round that is worth a chain, and the most that all chains spend on one round.
const SHORTEST_ROUND: usize = 32;
const MOST_EFFORT: usize = 1024;

/// Half of the trials go to all the starts, and half to the one that did best. `None` if there is no start.
pub(super) fn climbed(setup: &Setup<'_>, mut starts: Vec<Trial>, progress: &Progress) -> Option<Trial> {
    let half = setup.aim.trials / 2;
    let mut seeds = Rng::new(setup.aim.seed);
    let count = starts.len();
    for (index, start) in starts.iter_mut().enumerate() {
        let [from, to] = [index, index + 1].map(|done| 0.5 * done as f32 / count as f32);
        climb(setup, start, half / count, &mut seeds, &progress.stage(from, to));
        if setup.is_reached(start) {
            break;
        }
    }
    starts.sort_by(|left, right| right.delay.cmp(&left.delay));
    let mut best = starts.into_iter().next()?;
    climb(setup, &mut best, half, &mut seeds, &progress.stage(0.5, 1.0));
    Some(best)
}

fn climb(setup: &Setup<'_>, best: &mut Trial, trials: usize, seeds: &mut Rng, progress: &Progress) {
    // Without a bound the delay grows with each step that builds on the last, so a second chain is wasted.
    let most_chains = if setup.bound.is_some() { MOST_CHAINS } else { 1 };
    let mut effort = 2 * SHORTEST_ROUND;
    let mut left = trials;
    while left > 0 && !setup.is_reached(best) {
        let share = effort.min(left);
        let chains = share.div_ceil(SHORTEST_ROUND.max(best.weight())).min(most_chains);
        let round = share.div_ceil(chains);
        let seeds: Vec<u64> = (0..chains).map(|_| seeds.below(u64::MAX)).collect();
        let run = |chain: usize| run_chain(setup, best, seeds[chain], round, progress);
        let Some(rounds) = in_parallel(chains, &progress.silent(), run) else { return };
        left = left.saturating_sub(rounds.iter().map(|(_, spent)| spent).sum());
        let ends: Vec<Trial> = rounds.into_iter().filter_map(|(end, _)| end).collect();
        // Only one chain's gain is kept. So the effort is small while gains come often, and grows when they are rare.
        effort = match ends.iter().filter(|end| end.delay > best.delay).count() {
            0 => (2 * effort).min(MOST_EFFORT),
            gains => effort / gains,
        };
        if let Some(end) = ends.into_iter().max_by(|left, right| left.delay.cmp(&right.delay)) {
            *best = end;
        }
        progress.report(trials - left, trials);
    }
}

/// Keeps each change that is no less bad. Returns where that has led, if anywhere, and the trials that it took.
fn run_chain(
    setup: &Setup<'_>,
    start: &Trial,
    seed: u64,
    trials: usize,
    progress: &Progress,
) -> (Option<Trial>, usize) {
    let mut rng = Rng::new(seed);
    let mut end = None;
    let mut spent = 0;
    while spent < trials && !progress.is_cancelled() {
        let best = end.as_ref().unwrap_or(start);
        spent += best.weight();
        let trial = setup.try_plan(mutate::mutate(setup, best, &mut rng), best.construction);
        if let Some(trial) = trial.ok().filter(|trial| trial.delay >= best.delay) {
            end = Some(trial);
        }
    }
    (end, spent)
}
