//! The search against the bounds: each must reach the tight ones and break none of the proven ones.

use super::*;
use crate::bound::{Method, Status};
use crate::model::id::QueueId;
use crate::model::scenario::{Contract, Flow, Shaper};
use crate::numbers::quantity::{Data, Rate};
use crate::study::claim;
use crate::study::claim::ClaimId;
use crate::support::parallel::with_threads;
use crate::support::rng::Rng;
use crate::testing::{preset, sampled, *};

fn worst(scenario: &Scenario, aim: Aim) -> WorstTraffic {
    worst_traffic(&bounds_of(scenario), aim, &Progress::default()).unwrap()
}

/// Simulates, and checks everything that is called proven. Returns how many queues had a bound.
fn assert_sound(scenario: &Scenario) -> usize {
    assert_kept(scenario, &bounds_of(scenario))
}

/// The same, for bounds that may have been worked out before its gates wandered.
pub(super) fn assert_kept(scenario: &Scenario, bounds: &Bounds) -> usize {
    let trace = simulate(&network(scenario), Detail::Packets).unwrap();
    assert!(trace.keeps_contracts());
    let assert = |holds: bool, what: &str| assert!(holds, "{what} is broken by\n{}", scenario.to_ron().unwrap());
    for claim in claim::all(bounds) {
        let may_fail = match (claim.id, claim.queue) {
            (ClaimId::Delay(method), Some(rank)) => {
                bounds.queue(QueueId { port: claim.port, rank }).method(method).unwrap().status == Status::Unsafe
            }
            (id, _) => id == ClaimId::LinkRegular || id.to_string().contains("fluid"),
        };
        assert(may_fail || claim.check(&trace).holds(), &format!("{claim:?}"));
    }
    for id in scenario.queue_ids() {
        let queue = bounds.queue(id);
        if let Some((lowest, highest)) = &trace.queue(id).credit_range {
            assert(queue.credit_floor.as_ref().unwrap() <= lowest, "a credit floor");
            assert(
                queue.credit_ceiling.as_ref().is_none_or(|ceiling| highest <= ceiling),
                &format!("the credit ceiling of {id:?}"),
            );
        }
        if let Some(backlog) = queue.backlog() {
            let packets: Vec<_> = trace.packets_of(id).collect();
            let overhead = &scenario.ports[id.port].overhead;
            for (index, last) in packets.iter().enumerate() {
                let present = packets[..=index].iter().rev().take_while(|packet| packet.departure > last.arrival);
                assert(present.map(|packet| &packet.size + overhead).sum::<Data>() <= backlog.value, "a backlog bound");
            }
        }
    }
    for (index, (bound, seen)) in bounds.flows.iter().zip(&trace.flows).enumerate() {
        assert(
            bound.delay().is_none_or(|bound| seen.worst_delay <= Some(bound)),
            &format!("the bound of flow {index}"),
        );
    }
    scenario.queue_ids().filter(|&id| bounds.queue(id).delay().is_some()).count()
}

#[test]
fn no_generated_traffic_exceeds_a_proven_bound() {
    let bounded: usize =
        (0..sampled(400)).map(|seed| assert_sound(&random_scenario(seed, MIXES[seed as usize % 4]))).sum();
    assert!(bounded > sampled(600), "{bounded}");
    for family in Family::ALL.into_iter().skip_while(|family| *family != Family::Overlaps) {
        let run = |seed| {
            let scenario = family.scenario(seed);
            assert_kept(&as_played_out(&scenario, &mut Rng::new(seed)), &bounds_of(&scenario))
        };
        assert!((0..sampled(50)).map(run).sum::<usize>() > sampled(50), "{family:?}");
    }
}

#[test]
fn the_link_and_theorems_4_and_5_are_reached_within_a_nanosecond() {
    let mut rng = Rng::new(5);
    for round in 0..sampled(90) {
        let mut scenario = case(["link", "cbs-alone", "cbs-top"][round % 3]);
        let slope = if round % 10 == 9 { 100 } else { rng.between(9, 99) };
        if let Some(Shaper::Cbs { idle_slope, .. }) = &mut scenario.ports.raw[0].queues.raw[0].shaper {
            *idle_slope = Rate::megabits_per_second(slope);
        }
        let template = scenario.flows.raw.remove(0);
        for index in 0..rng.between(1, 3) {
            let smallest = rng.between(64, 700);
            let largest = rng.between(700, 1500);
            let burst = smallest + largest + (0..rng.below(4)).map(|_| rng.between(smallest, largest)).sum::<u64>();
            let contract =
                Contract::TokenBucket { burst: Data::bytes(burst), rate: Rate::megabits_per_second(rng.between(1, 3)) };
            let min_packet = Some(Data::bytes(smallest));
            let max_packet = Data::bytes(largest);
            scenario.flows.push(Flow {
                name: format!("f{index}"),
                min_packet,
                max_packet,
                contract,
                ..template.clone()
            });
        }
        let worst_case = worst(&scenario, Aim { trials: 0, ..Aim::at(queue(0)) });
        assert!(
            worst_case.bound.as_ref().unwrap() - &worst_case.delay < quantity("1 ns"),
            "{}",
            scenario.to_ron().unwrap()
        );
        assert_sound(&worst_case.applied_to(&scenario));
    }
}

#[test]
fn the_frozen_counterexample_is_found_from_the_contracts_alone() {
    let scenario = case("cbs-frozen");
    let worst_case = worst(&scenario, Aim::at(queue(1)));
    assert!(worst_case.delay >= us(424), "{}", worst_case.delay);
    assert_sound(&worst_case.applied_to(&scenario));
    assert_eq!(
        simulate(&network(&worst_case.applied_to(&scenario)), Detail::Summary).unwrap().queue(queue(1)).worst_delay,
        Some(worst_case.delay)
    );
}

#[test]
fn the_printed_theorem_6_is_broken_on_other_ports() {
    let mut rng = Rng::new(6);
    let mut broken = 0;
    for _ in 0..20 {
        let mut scenario = case("cbs-frozen");
        let sizes = [rng.between(64, 200), rng.between(200, 500), rng.between(1000, 1500)];
        for ((flow, size), (burst, rate)) in
            scenario.flows.iter_mut().zip(sizes).zip([(1, rng.between(30, 60)), (rng.between(2, 3), 5), (2, 5)])
        {
            flow.min_packet = None;
            flow.max_packet = Data::bytes(size);
            flow.contract =
                Contract::TokenBucket { burst: Data::bytes(size * burst), rate: Rate::megabits_per_second(rate) };
        }
        scenario.ports.raw[0].queues.raw[1].shaper =
            Some(Shaper::Cbs { idle_slope: Rate::megabits_per_second(rng.between(15, 50)), freeze: true });
        let worst_case = worst(&scenario, Aim { trials: 100, ..Aim::at(queue(1)) });
        assert_sound(&worst_case.applied_to(&scenario));
        broken += usize::from(
            worst_case.delay > bounds_of(&scenario).queue(queue(1)).method(Method::GxPrinted).unwrap().gap.delay,
        );
    }
    assert!(broken >= 15, "{broken}");
}

#[test]
fn a_construction_keeps_the_contracts_and_never_passes_the_bound() {
    let mut checked = 0;
    for seed in 0..sampled(300) {
        let scenario = random_scenario(seed, MIXES[seed as usize % 4]);
        let bounds = bounds_of(&scenario);
        let aim = Aim::at(scenario.main_queue());
        let Ok(Some(worst_case)) = constructed_traffic(&bounds, aim, seed as usize % 7) else { continue };
        assert!(worst_case.trace.keeps_contracts());
        assert_sound(&worst_case.applied_to(&scenario));
        checked += 1;
    }
    assert!(checked > sampled(200), "{checked}");
}

#[test]
fn a_construction_uses_what_whole_packets_leave_of_a_burst() {
    let mut scenario = preset("cbs-top");
    scenario.set_by_name("audio.burst", "1800 B").unwrap();
    let worst_case = constructed_traffic(&bounds_of(&scenario), Aim::at(scenario.main_queue()), 0).unwrap().unwrap();
    // The second packet may come after 80 µs. It waits until 200 µs for credit, 120 µs for a lower one, and takes 80 µs.
    assert_eq!(worst_case.delay, quantity("319.9999 us"));
}

#[test]
fn phases_that_drift_apart_are_followed_until_they_meet() {
    let flows = [
        flow("high", r#"max_packet: "125 B", contract: Periodic(period: "1000 us", phase: "500 us")"#),
        flow("low", r#"max_packet: "1500 B", contract: Periodic(period: "1003 us", phase: "0 us")"#),
    ];
    let scenario = one_port(r#"queues: [(name: "high"), (name: "low")]"#, &flows);
    let worst_case = worst(&scenario, Aim::at(queue(0)));
    // The long packet is first 1 µs ahead at 833 · 1003 µs. The short one then waits for 119 µs, and takes 10 µs.
    assert_eq!(worst_case.delay, us(129));
    let times = worst_case.trace.network.flows.iter().flat_map(|flow| flow.source.packets()).map(|packet| &packet.0);
    assert_eq!(times.collect::<Vec<_>>(), [&us(835_500), &us(835_499)]);
}

#[test]
fn any_number_of_threads_finds_the_same_worst_case() {
    let mut improved = 0;
    for name in ["cbs-frozen", "gates", "preemption", "round-robin", "two-classes"] {
        let scenario = preset(name);
        let found = |threads: usize, trials: usize| {
            let aim = Aim { seed: 7, trials, ..Aim::at(queue(2)) };
            let worst_case =
                with_threads(threads, || worst_traffic(&bounds_of(&scenario), aim, &Progress::default())).unwrap();
            (worst_case.applied_to(&scenario).to_ron().unwrap(), worst_case.delay, worst_case.construction)
        };
        let alone = found(1, 2000);
        for threads in [2, 3, 8] {
            assert_eq!(found(threads, 2000), alone, "{name} on {threads} threads");
        }
        improved += usize::from(alone.1 > found(1, 0).1);
    }
    assert!(improved > 0, "the constructions alone decided every worst case");
}

#[test]
#[allow(clippy::disallowed_methods, reason = "only another thread can cancel")]
fn a_search_without_end_can_be_cancelled() {
    let scenario = case("cbs-frozen");
    let progress = Progress::default();
    let bounds = bounds_of(&scenario);
    let aim = Aim { trials: usize::MAX, ..Aim::at(queue(1)) };
    let worst_case = std::thread::scope(|scope| {
        let search = scope.spawn(|| with_threads(3, || worst_traffic(&bounds, aim, &progress)));
        while progress.share() == 0.0 && !search.is_finished() {
            std::thread::yield_now();
        }
        progress.cancel();
        search.join().unwrap().unwrap()
    });
    assert!(worst_case.delay >= worst(&scenario, Aim { trials: 0, ..aim }).delay);
    assert_sound(&worst_case.applied_to(&scenario));
}

#[test]
fn a_share_agrees_with_its_printed_times_and_is_whole_only_when_it_is() {
    let share = |part: &str| super::share_of(&crate::testing::us(part), &crate::testing::us(600));
    assert_eq!(["569.999", "599.999", "600", "600.001", "400"].map(share), ["95%", "99.9%", "100%", "100.1%", "66.7%"]);
}
