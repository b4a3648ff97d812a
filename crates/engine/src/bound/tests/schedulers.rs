//! Preemption and round robin, against hand calculations. At 100 Mbit/s a byte takes 0.08 µs.

use crate::bound::{Bounds, Method, Reason, Status};
use crate::model::scenario::{Contract, Flow, Port, Scenario};
use crate::numbers::exact::ratio;
use crate::numbers::quantity::{Rate, Time};
use crate::testing::*;

const TWO_KINDS: &str = r#"queues: [(name: "express"), (name: "low", preemptable: true)]"#;

fn delay(scenario: &Scenario, place: usize) -> Option<Time> {
    bounds_of(scenario).queue(queue(place)).delay().cloned()
}

/// So many packets of one size in each period of 10 ms.
fn batch(queue: &str, packets: u64, bytes: u64) -> String {
    flow(queue, &format!(r#"max_packet: "{bytes} B", contract: Periodic(period: "10 ms", packets: {packets})"#))
}

fn sized_bucket(queue: &str, [packet, burst]: [u64; 2], megabits: u64) -> String {
    let contract = format!(r#"TokenBucket(burst: "{burst} B", rate: "{megabits} Mbit/s")"#);
    flow(queue, &format!(r#"max_packet: "{packet} B", contract: {contract}"#))
}

fn bucket(queue: &str, megabits: u64) -> String {
    sized_bucket(queue, [500, 1000], megabits)
}

fn reason(bounds: &Bounds, place: usize) -> &Reason {
    &bounds.queue(queue(place)).guarantee.as_ref().unwrap_err().reason
}

#[test]
fn an_express_queue_waits_for_143_bytes_and_a_preemptable_one_for_the_cut() {
    let scenario = case("preemption");
    assert_eq!(delay(&scenario, 0), Some(us(21.04)));
    // 486.4 µs to earn the first packet, 121.6 µs to send the second, and 120 + 24 B of the brake.
    assert_eq!(delay(&scenario, 1), Some(us(619.52)));
    let short = one_port(TWO_KINDS, &[batch("express", 1, 125), batch("low", 1, 100)]);
    assert_eq!([delay(&short, 0), delay(&short, 1)], [Some(us(18)), Some(us(18))]);
}

#[test]
fn an_express_queue_goes_first_wherever_it_is_listed() {
    let queues = r#"queues: [(name: "low", preemptable: true), (name: "express")]"#;
    let scenario = one_port(queues, &[batch("express", 1, 125), batch("low", 1, 1500)]);
    assert_eq!([delay(&scenario, 0), delay(&scenario, 1)], [Some(us(131.92)), Some(us(21.44))]);
}

#[test]
fn cuts_are_limited_by_the_express_packets_and_by_the_fragments() {
    let with = |express: u64, low: u64| {
        delay(&one_port(TWO_KINDS, &[batch("express", express, 100), batch("low", 1, low)]), 1)
    };
    // 1500 B, and three packets with a cut each.
    assert_eq!(with(3, 1500), Some(us(149.76)));
    // 5000 B of express packets. The 300 B before the last 75 B have room for five cuts.
    assert_eq!(with(50, 375), Some(us(439.6)));
}

#[test]
fn a_hold_clears_the_link_for_an_express_window() {
    let with_guard = |guard: &str| {
        let gates = format!(
            r#"gates: [(open: ["express", "low"], duration: "40 us", hold: true), (open: ["low"], duration: "440 us"), (open: ["low"], duration: "20 us", hold: {guard})]"#
        );
        one_port(&format!("{TWO_KINDS}, {gates}"), &[batch("express", 1, 50), batch("low", 1, 1500)])
    };
    // 4 µs just miss a window, wait 460 µs, and are sent.
    assert_eq!(delay(&with_guard("true"), 0), Some(us(468)));
    // Without the earlier hold 143 B can reach into the window, and the bound counts them before the closing as well.
    assert_eq!(delay(&with_guard("false"), 0), Some(us(490.88)));
    assert!(delay(&with_guard("true"), 1).is_some());
}

#[test]
fn a_preemptable_queue_can_freeze_an_express_shaper() {
    for slope in [25, 80, 95, 100] {
        let scenario = one_port(&under_a_freezer(slope), &[bucket("low", 10), bucket("A", 10)]);
        // Either may wait for a packet of the other, and then needs 80 µs for its own burst.
        assert!([0, 1].iter().all(|&place| delay(&scenario, place) > Some(us(120))), "{slope}");
    }
    let endless = bounds_of(&one_port(&under_a_freezer(25), &[listed("low", &[(0, 500)]), bucket("A", 10)]));
    assert_eq!(reason(&endless, 1), &Reason::Frozen(0.into()));
}

#[test]
fn a_freezer_and_its_shaper_are_bounded_by_their_loads() {
    let flows = ["low", "A"].map(|queue| sized_bucket(queue, [125, 1000], 20));
    // By `docs/proofs/load.md` the freezer waits 264.175 µs. So its 1000 B grow by 5283.5 bit, and pause the shaper for
    // 166.04375 µs. Then come one lower packet, 875 B at the 80 Mbit/s that it earns, and its last packet.
    assert_eq!(delay(&one_port(&under_a_freezer(100), &flows), 1), Some(us(273.54375)));
}

#[test]
fn a_gate_list_that_closes_nothing_costs_no_bound() {
    let flows = ["low", "A"].map(|queue| sized_bucket(queue, [125, 1000], 20));
    let fields = format!(r#"{}, gates: [(open: ["low", "A"], duration: "1 ms")]"#, under_a_freezer(100));
    assert_eq!(delay(&one_port(&fields, &flows), 1), Some(us(273.54375)));
}

#[test]
fn a_shaper_that_counts_by_its_slope_pays_the_price_of_its_dearest_flow() {
    let queues = r#"queues: [(name: "express"), (name: "A", shaper: Cbs(idle_slope: "55 Mbit/s"), preemptable: true),
        (name: "low", preemptable: true)]"#;
    let best_effort =
        |bytes: u64| format!(r#"(name: "{bytes}", queue: "A", max_packet: "{bytes} B", contract: BestEffort)"#);
    let with = |megabits: u64| {
        let flows = [
            sized_bucket("express", [64, 64], 30),
            best_effort(64),
            best_effort(203),
            sized_bucket("low", [64, 64], megabits),
        ];
        delay(&one_port(queues, &flows), 2)
    };
    // One cut for each 203 B leaves 100 − 30 − 55 × 227/203 Mbit/s, which is just under 8.5.
    assert_eq!([8, 9].map(|megabits| with(megabits).is_some()), [true, false]);
}

#[test]
fn a_best_effort_shaper_earns_nothing_while_its_freezer_sends() {
    let flows = [sized_bucket("low", [125, 250], 60), listed("A", &[(0, 500)])];
    // The slope leaves only 50 Mbit/s, but each bit of low takes half a bit from A. A's 500 B thus count twice.
    assert_eq!(delay(&one_port(&under_a_freezer(50), &flows), 0), Some(us(100)));
}

#[test]
fn a_short_packet_pays_only_for_the_cuts_that_it_has_room_for() {
    let with = |megabits: u64| {
        let flows = [sized_bucket("express", [64, 64], 40), sized_bucket("low", [150, 150], megabits)];
        delay(&one_port(TWO_KINDS, &flows), 1)
    };
    // One cut for each 150 B takes 8 Mbit/s, and leaves 52. Ahead of its last 75 B are 64 B, one cut and its first 75 B.
    assert_eq!(with(50), Some(us(1).times(ratio(163 * 8, 52)) + us(6)));
    // 40 + 52 × 174/150 Mbit/s do not fit.
    assert_eq!(with(52), None);
}

#[test]
fn freezers_and_their_shapers_are_bounded_round_a_ring() {
    let shaper = |name: &str| format!(r#"(name: "{name}", shaper: Cbs(idle_slope: "100 Mbit/s", freeze: true))"#);
    let freezer = |name: &str| format!(r#"(name: "{name}", preemptable: true)"#);
    let queues = [freezer("a"), shaper("b"), freezer("c"), shaper("d")].join(",");
    let mut scenario = one_port(&format!("queues: [{queues}]"), &["a", "b", "c", "d"].map(|queue| bucket(queue, 5)));
    scenario.ports.push(Port { name: "q".into(), ..scenario.ports.raw[0].clone() });
    let both_ways = |flow: &Flow| {
        [["p", "q"], ["q", "p"]].map(|path| Flow {
            name: format!("{} from {}", flow.name, path[0]),
            path: path.map(String::from).into(),
            ..flow.clone()
        })
    };
    scenario.flows = scenario.flows.iter().flat_map(both_ways).collect();
    assert!(bounds_of(&scenario).flows.iter().all(|flow| flow.delay().is_some()));
}

#[test]
fn a_round_robin_has_the_papers_form_and_its_fluid_share_beside_it() {
    let bounds = bounds_of(&case("round-robin"));
    let [x, y] = [0, 1].map(|place| bounds.queue(queue(place)));
    // At the worst, each waits for all of both bursts.
    assert_eq!([x.delay(), y.delay()], [Some(&us(480)); 2]);
    // One packet of its own, one turn of y, and a third of the 7999 bit that may be short of the last packet.
    let service = &x.server.as_ref().unwrap().service;
    assert_eq!((&service.rate, &service.latency), (&Rate::megabits_per_second(75), &us(1).times(ratio(43_999, 300))));
    let fluid =
        [x, y].map(|queue| queue.method(Method::Fluid).map(|fluid| (fluid.gap.delay.clone(), fluid.status)).unwrap());
    assert_eq!(fluid, [(us(1).times(ratio(1280, 3)), Status::Unsafe), (us(640), Status::Validated)]);
}

#[test]
fn a_best_effort_peer_takes_only_its_turns() {
    let mut scenario = case("round-robin");
    scenario.flows.raw[1].contract = Contract::BestEffort;
    // An earlier packet of 1000 B on the wire, and three turns of y before the last of the 4000 B.
    assert_eq!(delay(&scenario, 0), Some(us(520)));
}

#[test]
fn a_queue_gets_what_its_peers_leave_of_their_shares() {
    let queues = ["a", "b", "c", "d"].map(|name| format!(r#"(name: "{name}", quantum: "500 B")"#)).join(",");
    let with = |megabits: u64| {
        let flows = [bucket("a", 4), bucket("b", 30), bucket("c", megabits), listed("d", &[(0, 500)])];
        bounds_of(&one_port(&format!("queues: [{queues}]"), &flows))
    };
    // a leaves each of the others 32 Mbit/s, and then b leaves c and d 33 Mbit/s each.
    assert!(with(33).queue(queue(2)).delay().is_some());
    let [offered, guaranteed] = [34, 33].map(Rate::megabits_per_second);
    assert_eq!(reason(&with(34), 2), &Reason::Overloaded { offered, guaranteed });
}
