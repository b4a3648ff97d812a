use super::*;
use crate::numbers::quantity::Digits;
use crate::sim::{Detail, Trace, simulate};
use crate::support::rng::Rng;
use crate::testing::{sampled, *};
use crate::words;

fn failures(name: &str) -> Vec<(String, Option<usize>, Time)> {
    let scenario = case(name);
    let trace = simulate(&network(&scenario), Detail::Packets).unwrap();
    let failed =
        |claim: Claim| Some((claim.id.to_string(), claim.queue.map(usize::from), claim.check(&trace).violation?.time));
    all(&bounds_of(&scenario)).into_iter().filter_map(failed).collect()
}

#[test]
fn the_papers_counterexamples() {
    assert_eq!(
        failures("link"),
        [("fluid-service".into(), Some(0), us(0)), ("link-fluid-arrival".into(), None, us(120))]
    );
    assert_eq!(failures("cbs-alone")[0], ("fluid-service".into(), Some(0), us(0)));
    assert!(failures("strict-priority").contains(&("fluid-service".into(), Some(0), us("120.001"))));
    // 250 B follow 1500 B after 20 µs, not 120 µs.
    assert!(failures("strict-priority").contains(&("link-regular".into(), None, us(140))));
    let delays: Vec<_> = failures("cbs-frozen").into_iter().filter(|failure| failure.0.starts_with("delay:")).collect();
    assert_eq!(delays, [("delay:gx-printed".into(), Some(1), us(437)), ("delay:rfc9320".into(), Some(1), us(537))]);
}

/// Two links of 100 Mbit/s, a bucket of 1500 B and 40 Mbit/s, and two packets.
const TANDEM: &str = r#"(version: 1,
    ports: [(name: "one", rate: "100 Mbit/s", queues: [(name: "q")]), (name: "two", rate: "100 Mbit/s", queues: [(name: "q")])],
    flows: [(name: "f", queue: "q", path: ["one", "two"], min_packet: "500 B", max_packet: "1500 B",
        contract: TokenBucket(burst: "1500 B", rate: "40 Mbit/s"), source: Packets([("0 us", "1500 B"), ("100 us", "500 B")]))],
)"#;

/// What each claim around the first queue says, and how it fares.
fn fate_in(text: &str, name: &str) -> Option<(Model, String)> {
    let scenario = crate::model::scenario::Scenario::from_ron(text).unwrap();
    let trace = simulate(&network(&scenario), Detail::Packets).unwrap();
    let claims = around(&bounds_of(&scenario), queue(0));
    let claim = find(&claims, name).ok()?;
    Some((claim.model.clone(), words::verdict(&trace.network, &claim.check(&trace), &Digits::usual())))
}

#[test]
fn backlog_output_and_concatenation_fail_with_the_fluid_curve_and_hold_with_the_packet() {
    let bucket = |bytes| Model::Bucket { burst: Data::bytes(bytes), rate: quantity("40 Mbit/s") };
    // The packet's 120 µs add 600 B at 40 Mbit/s. The output has 2000 B in 40 µs, where the fluid allows 1700 B.
    for (name, model, fate) in [
        ("fluid-backlog", Model::Backlog(Data::bytes(1500)), "fails at 100 µs: 500 B too much"),
        ("backlog", Model::Backlog(Data::bytes(2100)), "holds on this trace"),
        ("fluid-output", bucket(1500), "fails at 160 µs: 300 B too much"),
        ("output", bucket(2100), "holds on this trace"),
        ("fluid-concatenation", Model::Delay(us(120)), "fails at 120 µs: a packet is 120 µs late"),
        ("concatenation", Model::Delay(us(360)), "holds on this trace"),
    ] {
        assert_eq!(fate_in(TANDEM, name), Some((model, fate.into())), "{name}");
    }
}

#[test]
fn a_concatenation_counts_the_links_between_and_needs_the_queues_to_itself() {
    let delayed = TANDEM.replace(r#"rate: "100 Mbit/s","#, r#"rate: "100 Mbit/s", latency: "7 us","#);
    assert_eq!(fate_in(&delayed, "fluid-concatenation").unwrap().0, Model::Delay(us(127)));
    let other =
        r#"flows: [(name: "g", queue: "q", path: ["two"], max_packet: "100 B", contract: Lrq(rate: "1 Mbit/s")),"#;
    assert_eq!(fate_in(&TANDEM.replace("flows: [", other), "concatenation"), None);
    let scenario = crate::model::scenario::Scenario::from_ron(TANDEM).unwrap();
    assert_eq!(all(&bounds_of(&scenario)).iter().filter(|claim| claim.id == ClaimId::Concatenation).count(), 1);
}

/// Each random port twice in a row, with all its flows through both.
#[test]
fn no_run_breaks_a_concatenation_of_proven_curves() {
    let mut checked = 0;
    for seed in 0..sampled(300) {
        let mut scenario = random_scenario(seed, MIXES[seed as usize % MIXES.len()]);
        if scenario.ports.len() > 1 {
            continue;
        }
        let mut second = scenario.ports[PortId::from(0)].clone();
        let names = vec![second.name.clone(), "second".to_owned()];
        second.name = "second".into();
        scenario.ports.push(second);
        scenario.flows.iter_mut().for_each(|flow| flow.path.clone_from(&names));
        let trace = simulate(&network(&scenario), Detail::Packets).unwrap();
        for claim in all(&bounds_of(&scenario)).iter().filter(|claim| claim.id == ClaimId::Concatenation) {
            assert!(claim.check(&trace).holds(), "seed {seed}");
            checked += 1;
        }
    }
    assert!(checked > sampled(100), "{checked}");
}

#[test]
fn the_least_latency_of_a_link_is_one_packet() {
    let scenario = case("link");
    let trace = simulate(&network(&scenario), Detail::Packets).unwrap();
    let fluid = OwnClaim::RateLatency { rate: quantity("100 Mbit/s"), latency: Time::ZERO };
    let verdict = fluid.about(queue(0)).unwrap().check(&trace);
    assert_eq!(
        words::verdict(&trace.network, &verdict, &Digits::usual()),
        "fails at 0 µs: A* falls up to 1500 B short"
    );
    assert_eq!(fluid.tightened(&verdict).offset().1, us(120).exact());
    assert!(fluid.with(Rate::ZERO, Exact::ZERO).about(queue(0)).is_err());
}

/// Straight from the definitions: the time of the first violation.
fn brute_force(claim: &Claim, trace: &Trace) -> Option<Time> {
    let subject = Subject::of(claim, trace);
    let packets: Vec<_> = (0..subject.len())
        .map(|index| trace.packet(crate::sim::PacketId { port: 0.into(), place: subject.place(index) }))
        .collect();
    let size = |index: usize| Data::bits(subject.port.wire_bits(subject.place(index)));
    let before: Vec<Data> = (0..=packets.len()).map(|count| (0..count).map(size).sum()).collect();
    let entry = |index: usize| {
        if claim.counted == Counted::Arriving { &packets[index].arrival } else { &packets[index].departure }
    };
    let any_window = |breaks: &dyn Fn(usize, usize) -> bool| {
        (0..packets.len()).find(|&last| (0..=last).any(|first| breaks(first, last))).map(|last| entry(last).clone())
    };
    match &claim.model {
        Model::Service { rate, latency } => {
            // A and A* count what came strictly before t. The infimum over s lies at an arrival or at t.
            let count = |time: &Time, of: fn(&crate::sim::Sent) -> &Time| {
                before[packets.iter().filter(|packet| of(packet) < time).count()].clone()
            };
            let convolution = |time: &Time| {
                let splits = packets.iter().map(|packet| &packet.arrival).filter(|split| *split <= time).chain([time]);
                splits
                    .map(|split| {
                        count(split, |packet| &packet.arrival) + rate * (time - split - latency).max(Time::ZERO)
                    })
                    .min()
                    .unwrap()
            };
            let breaks = |time: &Time| convolution(time) > count(time, |packet| &packet.departure);
            let late = (0..packets.len()).find(|&index| breaks(&packets[index].departure))?;
            let onsets = (0..=late).map(|first| entry(first) + latency + (&before[late] - &before[first]) / rate);
            let onset = onsets.max().unwrap();
            assert!(!breaks(&onset) && breaks(&(&onset + us("1e-20"))));
            Some(onset)
        }
        Model::Promise { rate, latency, own_per_bit } => (0..packets.len()).find_map(|last| {
            let clock = (0..=last).map(|first| entry(first) + (&before[last] - &before[first]) / rate).max()?;
            Some(clock + latency + own_per_bit.times(size(last).whole_bits()))
                .filter(|promise| packets[last].departure > *promise)
        }),
        Model::Bucket { burst, rate } => {
            any_window(&|first, last| &before[last + 1] - &before[first] > burst + rate * (entry(last) - entry(first)))
        }
        Model::Spacing { rate } => {
            any_window(&|first, last| entry(last) - entry(first) < (&before[last] - &before[first]) / rate)
        }
        Model::Delay(bound) => packets
            .iter()
            .find(|packet| &packet.departure - &packet.arrival > *bound)
            .map(|packet| &packet.arrival + bound),
        Model::Backlog(limit) => packets.iter().map(|packet| packet.arrival.clone()).find(|now| {
            let inside = (0..packets.len()).filter(|&index| entry(index) <= now && *now < packets[index].departure);
            inside.map(size).sum::<Data>() > *limit
        }),
        Model::Contract => None,
    }
}

#[test]
fn agrees_with_brute_force() {
    let mut outcomes = [0, 0];
    for seed in 0..sampled(60) {
        let mut scenario = random_scenario(seed, MIXES[seed as usize % 2]);
        scenario.duration = Some(us(900));
        let trace = simulate(&network(&scenario), Detail::Packets).unwrap();
        let mut rng = Rng::new(seed);
        let mut claims = all(&bounds_of(&scenario));
        for id in scenario.queue_ids().filter(|&id| trace.queue(id).count > 0) {
            let rate = Rate::megabits_per_second(rng.between(3, 100));
            let latency = us(rng.below(400));
            for own in [
                OwnClaim::RateLatency { rate: rate.clone(), latency: latency.clone() },
                OwnClaim::Gr { rate: rate.clone(), error: latency.clone() },
                OwnClaim::LrqShaper { rate: rate.clone(), latency },
                OwnClaim::TokenBucket { burst: Data::bytes(rng.between(1, 4000)), rate },
            ] {
                let least = own.tightened(&own.about(id).unwrap().check(&trace));
                let less = least.with(least.rate().clone(), least.offset().1 - us("1e-9").exact()).about(id).unwrap();
                assert_eq!(brute_force(&least.about(id).unwrap(), &trace), None, "seed {seed}");
                assert!(brute_force(&less, &trace).is_some(), "seed {seed}");
                claims.push(own.about(id).unwrap());
            }
        }
        for claim in claims {
            let found = claim.check(&trace).violation.map(|violation| violation.time);
            assert_eq!(found, brute_force(&claim, &trace), "seed {seed}: {claim:?}");
            let promises = claim.promises(&trace);
            let subject = Subject::of(&claim, &trace);
            if let (Model::Service { .. } | Model::Promise { .. } | Model::Delay(_), Some(time)) =
                (&claim.model, &found)
            {
                let first = (0..subject.len()).position(|index| promises.is_broken[index]).unwrap();
                assert_eq!(
                    Exact::from_parts(promises.due.get(first), promises.per_second),
                    *time.exact(),
                    "seed {seed}"
                );
            }
            outcomes[usize::from(found.is_some())] += 1;
        }
    }
    assert!(outcomes.iter().all(|count| *count > sampled(200)), "{outcomes:?}");
}
