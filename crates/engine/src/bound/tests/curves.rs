//! Whole curves at one port: real higher traffic, shapers without a ceiling, and windows that overlap.

use super::*;
use crate::model::scenario::GateEntry;
use crate::support::rng::Rng;
use crate::testing::{preset, sampled};

#[test]
fn a_higher_periodic_flow_counts_by_its_steps() {
    // One higher packet and one own, and 80 µs to send. As a token bucket: 100 + 100 + 80 µs.
    let scenario = case("periodic-above");
    assert_eq!(delays(&scenario, 1, &[Method::GxCurves, Method::Gx]), [us(240), us(280)]);
    assert_eq!(guarantee(&scenario, 1), Ok(us(240)));
}

#[test]
fn the_papers_own_ports_get_no_further_method() {
    for name in ["link", "strict-priority", "cbs-alone", "cbs-top", "cbs-frozen"] {
        let scenario = preset(name);
        assert!(bounds_of(&scenario).queue(scenario.main_queue()).method(Method::GxCurves).is_none(), "{name}");
    }
}

#[test]
fn each_of_many_higher_shapers_counts_by_the_lesser_of_its_slope_and_its_contract() {
    // Eight shapers of 10 Mbit/s. Four have one packet of 10 µs, and four are never empty and send one every 100 µs.
    let names: Vec<String> = (0..8).map(|index| format!("s{index}")).collect();
    let queues: Vec<String> = names.iter().map(|name| shaped(name, 10, false)).collect();
    let flow = |(index, name): (usize, &String)| bucket(name, 125, if index < 4 { 125 } else { 12_500 }, 1);
    let flows: Vec<String> = names.iter().enumerate().map(flow).chain([bucket("low", 125, 625, 1)]).collect();
    let scenario = one_port(&format!(r#"queues: [{}, (name: "low")]"#, queues.join(",")), &flows);
    // 8 higher packets and 2 own by 100 µs, then 4 higher and the other 3 own.
    assert_eq!(guarantee(&scenario, 8), Ok(us(170)));
}

#[test]
fn higher_shapers_are_not_all_at_their_floors_at_once() {
    let busy = |name: &str, largest: u32| {
        let contract = r#"TokenBucket(burst: "100 kB", rate: "1 Mbit/s")"#;
        flow(name, &format!(r#"min_packet: "1 B", max_packet: "{largest} B", contract: {contract}"#))
    };
    let low = bucket("low", 125, 125, 1);
    // The floors are 750 B deep, but together only 750 + 500 B. That takes 200 µs at the 50 Mbit/s that are left.
    let queues = format!(r#"queues: [{}, {}, (name: "low")]"#, shaped("A", 25, false), shaped("B", 25, false));
    assert_eq!(guarantee(&one_port(&queues, &[busy("A", 1000), busy("B", 1000), low.clone()]), 2), Ok(us(210)));
    // The worst order is C, A, B: 0.9·1100 + 0.75·880 + 0.55·700 = 2035 B, which take 296 µs at 55 Mbit/s.
    let shapers = [("A", 15), ("B", 20), ("C", 10)].map(|(name, slope)| shaped(name, slope, false)).join(",");
    let flows = [busy("A", 880), busy("B", 700), busy("C", 1100), low.clone()];
    assert_eq!(guarantee(&one_port(&format!(r#"queues: [{shapers}, (name: "low")]"#), &flows), 3), Ok(us(306)));
    // Unshaped packets of 10 µs at 50 Mbit/s: 125 B and a depth of 1000·(1 − 25/50) B take 200 µs at 25 Mbit/s.
    let queues = format!(r#"queues: [(name: "u"), {}, (name: "low")]"#, shaped("A", 25, false));
    assert_eq!(guarantee(&one_port(&queues, &[bucket("u", 125, 125, 50), busy("A", 1000), low]), 2), Ok(us(210)));
}

#[test]
fn a_shaper_that_reserves_more_than_is_left_has_a_bound_but_no_ceiling() {
    let queues = format!(r#"queues: [(name: "u"), {}]"#, shaped("A", 100, false));
    let scenario = one_port(&queues, &[bucket("u", 125, 250, 10), bucket("A", 125, 250, 1)]);
    // At the link's rate it never waits for credit: two higher packets, and its own two.
    assert_eq!(guarantee(&scenario, 1), Ok(us(40)));
    assert_eq!(bounds_of(&scenario).queue(queue(1)).credit_ceiling, None);
}

#[test]
fn a_frozen_shaper_earns_nothing_during_the_burst_above_it() {
    let queues = format!(r#"queues: [(name: "u"), {}, (name: "low")]"#, shaped("A", 50, true));
    let top = flow("u", r#"max_packet: "1250 B", contract: Periodic(period: "10 ms", packets: 10)"#);
    let scenario = one_port(&queues, &[top, listed("A", &[(0, 125)]), bucket("low", 125, 125, 1)]);
    // 1000 µs for the burst. Then A's floor is 500 bit, and it takes half of the link: 10 µs, and 10 µs to send.
    assert_eq!(guarantee(&scenario, 2), Ok(us(1020)));
}

#[test]
fn a_frozen_shaper_pays_for_the_burst_above_it_once_in_any_mixture() {
    let top = flow("u", r#"max_packet: "1250 B", contract: Periodic(period: "10 ms", packets: 10)"#);
    let flows = [top, bucket("A", 125, 125, 1), bucket("B", 125, 125, 1)];
    // The two slopes exceed the link, so no formula covers B. It waits 1000 µs for the burst and 10 µs for A's packet.
    let queues = format!(r#"queues: [(name: "u"), {}, {}]"#, shaped("A", 10, true), shaped("B", 100, true));
    assert_eq!(guarantee(&one_port(&queues, &flows), 2), Ok(us(1020)));
}

#[test]
fn overlapping_windows_by_hand() {
    // Packets take 12 µs. The worst cases are 624, 748 and 448 µs. For the last, a second video packet is counted.
    let scenario = case("overlap");
    assert_eq!([0, 1].map(|index| guarantee(&scenario, index)), [Ok(us(624)), Ok(us(748))]);
    assert!((us(448)..=us(460)).contains(&guarantee(&scenario, 2).unwrap()));
}

#[test]
fn a_higher_best_effort_queue_takes_only_the_time_that_it_is_open() {
    let gates = r#"gates: [(open: ["u", "A"], duration: "300 us"), (open: ["A"], duration: "200 us"), (open: [], duration: "500 us")]"#;
    let scenario = one_port(
        &format!(r#"queues: [(name: "u"), (name: "A")], {gates}"#),
        &[listed("u", &[(0, 125)]), bucket("A", 125, 125, 1)],
    );
    // Too late at 490 µs, and served from 1300 µs.
    assert_eq!(guarantee(&scenario, 1), Ok(us(820)));
}

#[test]
fn every_lightly_loaded_queue_with_a_window_of_a_few_packets_has_a_bound() {
    let rng = &mut Rng::new(13);
    for round in 0..sampled(150) {
        let names = ["a", "b", "c", "d"];
        let queue = |name: &str| match rng.below(4) {
            0 => shaped(name, rng.between(20, 90), rng.one_in(3)),
            _ => format!(r#"(name: "{name}")"#),
        };
        let queues = names.map(queue).join(",");
        let flows = names.map(|name| flow(name, r#"max_packet: "1250 B", contract: Periodic(period: "100 ms")"#));
        let mut scenario = one_port(&format!("queues: [{queues}]"), &flows);
        for sure in names {
            let open =
                names.iter().filter(|name| **name == sure || rng.one_in(3)).map(|name| name.to_string()).collect();
            scenario.ports.raw[0].gates.push(GateEntry::new(open, us(rng.between(300, 600))));
        }
        for index in 0..names.len() {
            assert!(guarantee(&scenario, index).is_ok(), "{round}, {index}: {}", scenario.to_ron().unwrap());
        }
    }
}
