//! Sets the search on random scenarios, to break a bound or else to see how near it comes.

#![allow(clippy::disallowed_methods, clippy::disallowed_macros, reason = "the long search is set and read by hand")]

use std::collections::BTreeMap;
use std::ops::Range;

use super::tests::assert_kept;
use super::{Aim, worst_traffic};
use crate::bound::{Bounds, Method};
use crate::model::id::QueueId;
use crate::model::network::Network;
use crate::support::parallel::{in_parallel, with_threads};
use crate::support::progress::Progress;
use crate::support::rng::Rng;
use crate::testing::{Family, as_played_out, bounds_of, network, sampled};

/// What was attacked, and the share of its bound that was reached.
type Attack = (&'static str, f64);

/// Attacks every bounded queue of the last port, and the bounded flow with the most hops.
fn attack(family: Family, seed: u64, trials: usize) -> Vec<Attack> {
    let nominal = family.scenario(seed);
    let scenario = as_played_out(&nominal, &mut Rng::new(seed));
    let mut bounds = bounds_of(&nominal);
    bounds.network = network(&scenario);
    let attack = |(aim, name): (Aim, &'static str)| {
        let worst_case = worst_traffic(&bounds, Aim { seed, trials, ..aim }, &Progress::default()).unwrap();
        assert_kept(&worst_case.applied_to(&scenario), &bounds);
        let share = worst_case.delay.to_f64() / worst_case.bound.unwrap().to_f64();
        let kinds = aim.flow.is_none().then(|| [kind_of(&bounds.network, aim.queue), "kind: any queue"]);
        std::iter::once(name).chain(kinds.into_iter().flatten()).map(move |name| (name, share))
    };
    targets(&bounds).into_iter().flat_map(attack).collect()
}

/// A queue's shaper and those of the queues with flows above it, whichever formula applies.
fn kind_of(network: &Network, id: QueueId) -> &'static str {
    let is_shaped = |queue: QueueId| network.queue(queue).idle_slope.is_some();
    let (shaped, unshaped): (Vec<_>, Vec<_>) = network.higher(id).partition(|other| is_shaped(*other));
    let has_cuts = network.competitors(id).chain([id]).any(|queue| network.queue(queue).can_be_cut);
    match (is_shaped(id), !unshaped.is_empty(), !shaped.is_empty()) {
        _ if network.peers(id).next().is_some() => "kind: in a round robin",
        _ if has_cuts && network.queue(id).is_preemptable => "kind: preemptable",
        _ if has_cuts => "kind: express",
        (false, false, false) => "kind: unshaped, on top",
        (false, true, false) => "kind: unshaped, under unshaped",
        (false, false, true) => "kind: unshaped, under CBS",
        (false, true, true) => "kind: unshaped, under both",
        (true, false, false) => "kind: CBS, on top",
        (true, true, false) => "kind: CBS, under unshaped",
        (true, false, true) => "kind: CBS, under CBS",
        (true, true, true) => "kind: CBS, under both",
    }
}

fn targets(bounds: &Bounds) -> Vec<(Aim, &'static str)> {
    let network = &bounds.network;
    let of_queue = |id| {
        let guarantee = bounds.queue(id).guarantee.as_ref().ok()?;
        let server = bounds.queue(id).server.as_ref()?;
        Some((
            Aim::at(id),
            if guarantee.method == Method::Aligned { "aligned schedule" } else { server.service.setting.source() },
        ))
    };
    let bounded = network.flows.iter_enumerated().filter(|(flow, _)| bounds.flows[*flow].delay().is_some());
    let longest = bounded.max_by_key(|(_, entry)| entry.hops.len()).map(|(flow, entry)| {
        let name = if entry.hops.len() > 1 { "a flow over several hops" } else { "a flow at one port" };
        (Aim { flow: Some(flow), ..Aim::at(entry.first_queue()) }, name)
    });
    let queues = network.queue_ids().filter(|id| Some(id.port) == network.ports.last_key());
    queues.filter_map(of_queue).chain(longest).collect()
}

/// The shares reached, in order, by what was attacked.
fn survey(family: Family, seeds: Range<u64>, trials: usize) -> BTreeMap<&'static str, Vec<f64>> {
    let one = |index: usize| attack(family, seeds.start + index as u64, trials);
    let mut shares = BTreeMap::<_, Vec<f64>>::new();
    let cores = std::thread::available_parallelism().unwrap().get();
    let found = with_threads(cores, || in_parallel(seeds.clone().count(), &Progress::default(), one));
    for (name, share) in found.unwrap().concat() {
        shares.entry(name).or_default().push(share);
    }
    shares.values_mut().for_each(|shares| shares.sort_by(f64::total_cmp));
    shares
}

#[test]
fn the_search_exceeds_no_proven_bound() {
    let mixed = survey(Family::Mixed, 0..42, sampled(150));
    assert!(mixed.keys().filter(|name| !name.starts_with("kind:")).count() >= 10);
    for (family, expected) in [
        (Family::Overlaps, "overlapping windows"),
        (Family::Rings, "a flow over several hops"),
        (Family::Trees, "a flow over several hops"),
        (Family::Clocks, "aligned schedule"),
        (Family::Preemption, "preemptable queue"),
        (Family::RoundRobin, "round robin"),
        (Family::Everything, "a flow over several hops"),
        (Family::Crowded, "preemptable queue"),
        (Family::Devices, "clamped CBS"),
    ] {
        assert!(survey(family, 0..8, sampled(60)).contains_key(expected), "{family:?}");
    }
}

/// `SCENARIOS`, `TRIALS` and `FAMILY` in the environment change how much is searched.
#[test]
#[ignore = "takes many minutes; see docs/proofs/survey.md"]
fn survey_of_thousands_of_ports() {
    let setting = |name: &str, usual: u64| std::env::var(name).map_or(usual, |text| text.parse().unwrap());
    let is_wanted =
        |family: &Family| std::env::var("FAMILY").ok().is_none_or(|names| names.contains(&format!("{family:?}")));
    for family in Family::ALL.into_iter().filter(is_wanted) {
        for (name, shares) in survey(family, 1000..1000 + setting("SCENARIOS", 1000), setting("TRIALS", 600) as usize) {
            let median = shares[shares.len() / 2];
            let most = shares[shares.len() - 1];
            println!(
                "| {family:?} | {name} | {} | {:.1}% | {:.2}% |",
                shares.len(),
                100.0 * median,
                (1e4 * most).floor() / 100.0
            );
            assert!(most <= 1.0);
        }
    }
}
