//! What devices do beyond the ideal port. At 100 Mbit/s, 125 B take 10 µs.

use super::*;
use crate::Cause;
use crate::sim::{Detail, Trace, simulate};

fn run(scenario: &Scenario) -> Trace {
    let trace = simulate(&network(scenario), Detail::Packets).unwrap();
    assert!(trace.keeps_contracts());
    trace
}

/// A flow's bound and its worst simulated delay.
fn delays_of(scenario: &Scenario, flow: &str) -> (Option<Time>, Time) {
    let id = scenario.find_flow(flow).unwrap();
    (bounds_of(scenario).flows[id].delay(), run(scenario).flows[id].worst_delay.clone().unwrap())
}

#[test]
fn a_scheduler_group_holds_a_flow_behind_one_that_leaves_by_another_port() {
    // g's packets of 0, 1 and 2 ms reach the bridge from 2020 µs on, and are let go 1 ms apart. f is behind the third.
    let scenario = verdict_case("ats-group");
    assert_eq!(delays_of(&scenario, "f"), (None, us(4020 + 10 - 2035)));
    let missing = bounds_of(&scenario).flows.raw[2].hops.clone().unwrap_err();
    assert_eq!(missing.reason, Reason::MixedRegulator);
}

#[test]
fn a_group_that_came_one_way_has_the_bound_of_its_slowest_flow() {
    let scenario = Scenario::from_ron(
        r#"(version: 1, ports: [
            (name: "in", rate: "100 Mbit/s", queues: [(name: "q", shaper: Cbs(idle_slope: "25 Mbit/s"))]),
            (name: "x", rate: "100 Mbit/s", queues: [(name: "q", regulator: Ats)]),
            (name: "y", rate: "100 Mbit/s", queues: [(name: "q", regulator: Ats)]),
        ], flows: [
            (name: "large", queue: "q", path: ["in", "x"], max_packet: "1000 B", contract: TokenBucket(burst: "1000 B", rate: "1 Mbit/s")),
            (name: "small", queue: "q", path: ["in", "y"], max_packet: "125 B", contract: TokenBucket(burst: "125 B", rate: "1 Mbit/s")),
        ])"#,
    )
    .unwrap();
    // The small packet waits 320 µs for the credit of the large one, and takes 10. Then the large one takes 80 at x.
    assert_eq!(bounds_of(&scenario).flows.raw[0].delay(), Some(us(330 + 80)));
}

#[test]
fn two_packets_of_a_period_come_closer_by_twice_the_clock_error() {
    // 49.92 µs of a lower packet, two ticks of 50 µs, and its own 10 µs.
    let scenario = verdict_case("wandering-clock");
    assert_eq!(delays_of(&scenario, "victim"), (Some(us("159.92")), us("159.919")));
}

#[test]
fn a_window_may_be_shorter_by_twice_the_clock_error() {
    let gated = |window: u64| {
        let gates = format!(r#"gates: [(open: ["q"], duration: "{window} us"), (open: [], duration: "480 us")]"#);
        let port = one_port(&format!(r#"queues: [(name: "q")], {gates}"#), &[bucket("q", 125, 125, 1)]);
        guarantee(&Scenario { clock_error: Some(us(1)), ..port }, 0)
    };
    // It just misses a closing that is 1 µs early, and the next opening is 1 µs late.
    assert_eq!(gated(20), Ok(us(10 + 482 + 10)));
    assert!(gated(11).unwrap_err().contains("nothing of its windows"));
}

#[test]
fn a_hold_comes_early_by_any_advance_unless_one_is_stated() {
    // The packet takes 6.72 µs, the hold 20 µs, and 143 B take 11.44 µs. Each cut that is allowed for takes 1.92 µs.
    let mut scenario = verdict_case("hold");
    assert_eq!(delays_of(&scenario, "f"), (Some(us(42)), us("6.72")));
    scenario.ports.raw[0].hold_advance = Some(us("11.44"));
    assert_eq!(delays_of(&scenario, "f"), (Some(us(42)), us("38.16")));
    scenario.ports.raw[0].hold_advance = Some(Time::ZERO);
    assert_eq!(delays_of(&scenario, "f"), (Some(us("30.56")), us("6.72")));
}

#[test]
fn a_stated_advance_clears_the_link_for_an_express_window() {
    let fields = r#"queues: [(name: "E"), (name: "P", preemptable: true)],
        gates: [(open: ["P"], duration: "480 us"), (open: ["E", "P"], duration: "30 us", hold: true)]"#;
    let mut scenario = one_port(fields, &[bucket("E", 125, 125, 1), bucket("P", 1500, 1500, 1)]);
    assert_eq!(guarantee(&scenario, 0), Ok(us(10 + 480 + 10) + us("11.44").times(2)));
    scenario.ports.raw[0].hold_advance = Some(us("11.44"));
    assert_eq!(guarantee(&scenario, 0), Ok(us(10 + 480 + 10)));
}

#[test]
fn a_larger_least_fragment_blocks_for_longer() {
    let express =
        flow("E", &format!(r#"max_packet: "125 B", contract: Periodic(period: "1 ms"), {}"#, packets(&[(1, 125)])));
    let delays = |size: u64| {
        let fields = r#"min_fragment: "252 B", queues: [(name: "E"), (name: "P", preemptable: true)]"#;
        delays_of(&one_port(fields, &[express.clone(), listed("P", &[(0, size)])]), "E")
    };
    // 335 B cannot be cut. One byte more can, after 260 B, and 16 B close the fragment.
    assert_eq!(delays(335), (Some(us("36.8")), us("35.8")));
    assert_eq!(delays(336), (Some(us("36.8")), us("31.08")));
}

#[test]
fn a_latency_that_varies_is_jitter_at_the_next_port() {
    let mut scenario = Scenario::from_ron(
        r#"(version: 1, duration: "2 ms", ports: [
            (name: "far", rate: "100 Mbit/s", latency: "1 ms", queues: [(name: "q")]),
            (name: "near", rate: "100 Mbit/s", queues: [(name: "q")]),
        ], flows: [(name: "f", queue: "q", path: ["far", "near"], max_packet: "125 B", contract: Periodic(period: "100 us"))])"#,
    )
    .unwrap();
    let near = QueueId { port: 1.into(), rank: 0.into() };
    assert_eq!(bounds_of(&scenario).queue(near).delay(), Some(&us(10)));
    // Eleven packets can now come together. The simulator has them a bit's time apart.
    scenario.set_by_name("port.far.min_latency", "0 us").unwrap();
    assert_eq!(bounds_of(&scenario).queue(near).delay(), Some(&us(110)));
    assert_eq!(run(&scenario).queue(near).worst_delay, Some(us("109.9")));
    scenario.set_by_name("far.min_latency", "2 ms").unwrap();
    assert!(scenario.validate().unwrap_err().to_string().contains("min_latency: 2000 µs is above the latency"));
}

#[test]
fn an_upper_limit_drops_the_credit_of_a_long_wait() {
    // Each packet of 8 µs may wait 120 µs for a lower one and then 32 µs for its credit: 800 bit in 160 µs.
    let mut scenario = verdict_case("credit-limits");
    let reason = guarantee(&scenario, 0).unwrap_err();
    assert_eq!(reason, "A offers 10 Mbit/s but is guaranteed only 5 Mbit/s within its credit limits");
    assert_eq!(run(&scenario).queue(queue(0)).credit_range, Some((quantity("-80 B"), Data::ZERO)));
    assert!(delays_of(&scenario, "a").1 > us(1000));
    // At 4 Mbit/s there is a bound: 900 B at 5 Mbit/s, the lower packet and its own.
    scenario.set_by_name("a.rate", "4 Mbit/s").unwrap();
    assert_eq!(guarantee(&scenario, 0), Ok(us(1440 + 120 + 8)));
    scenario.ports.raw[0].queues.raw[0].credit_limits = Some((quantity("-80 B"), quantity("-1 B")));
    assert_eq!(bounds_of(&scenario).queue(queue(0)).cause(), Some(Cause::Overloaded));
}

#[test]
fn limits_that_are_never_reached_change_nothing() {
    // The ceiling is 20% of 1500 B, and the floor 80% of 100 B.
    let mut scenario = verdict_case("credit-limits");
    scenario.ports.raw[0].queues.raw[0].credit_limits = Some((quantity("-80 B"), quantity("300 B")));
    assert_eq!(delays(&scenario, 0, &[Method::Gx, Method::Rfc9320Corrected]), [us(360 + 120 + 8), us(360 + 120 + 8)]);
}

#[test]
fn a_lower_limit_lets_a_shaper_take_more_from_the_queues_below() {
    let below = |low: u64| {
        let shaper =
            format!(r#"(name: "A", shaper: Cbs(idle_slope: "20 Mbit/s"), credit_limits: ("-{low} B", "1 kB"))"#);
        let greedy = flow("A", r#"max_packet: "1000 B", contract: BestEffort"#);
        let scenario = one_port(&format!(r#"queues: [{shaper}, (name: "B")]"#), &[greedy, bucket("B", 1000, 1000, 60)]);
        (guarantee(&scenario, 1), delays_of(&scenario, "B").1)
    };
    assert!(below(800).0.is_ok_and(|bound| below(800).1 <= bound));
    // A debt of 200 B is paid in 80 µs, which is what a packet takes. So A has half of the link.
    let (reason, taken) = below(200);
    assert_eq!(reason, Err("B offers 60 Mbit/s but is guaranteed only 50 Mbit/s".into()));
    assert!(taken > us(400));
}

#[test]
fn a_flow_that_is_held_behind_another_ports_flow_comes_in_a_burst() {
    // g's two packets are bunched behind h, and the second is held for 990 µs. f's four gather behind it.
    let mut scenario = Scenario::from_ron(
        r#"(version: 1, ports: [
            (name: "in", rate: "100 Mbit/s", queues: [(name: "hi"), (name: "q")]),
            (name: "x", rate: "100 Mbit/s", queues: [(name: "q", regulator: Ats)]),
            (name: "y", rate: "100 Mbit/s", queues: [(name: "q", regulator: Ats)]),
        ], flows: [
            (name: "h", queue: "hi", path: ["in"], max_packet: "12500 B", contract: Periodic(period: "1 s"), source: Packets([("0 us", "12500 B")])),
            (name: "g", queue: "q", path: ["in", "y"], max_packet: "125 B", contract: TokenBucket(burst: "125 B", rate: "1 Mbit/s"),
             source: Packets([("0 us", "125 B"), ("1 ms", "125 B")])),
            (name: "f", queue: "q", path: ["in", "x"], max_packet: "125 B", contract: TokenBucket(burst: "500 B", rate: "1 Mbit/s"),
             source: Packets([("1 ms", "125 B"), ("1 ms", "125 B"), ("1 ms", "125 B"), ("1 ms", "125 B")])),
        ])"#,
    )
    .unwrap();
    let x = scenario.find_queue(Some("x"), "q").unwrap();
    let before = bounds_of(&scenario);
    assert_eq!((before.queue(x).delay(), &run(&scenario).queue(x).worst_delay), (Some(&us(40)), &Some(us(40))));
    // Alone in its group, f keeps the spacing of the link.
    scenario.ports.raw[2].queues.raw[0].regulator = None;
    assert_eq!(before.after_edit(&network(&scenario)).queue(x).delay(), Some(&us(10)));
}

#[test]
fn queues_that_share_a_link_have_its_jitter_at_the_greatest_growth() {
    let scenario = verdict_case("shared-line");
    let (bound, taken) = delays_of(&scenario, "victim");
    assert!(taken > us(35) && bound >= Some(taken));
}

#[test]
fn a_packet_that_outlasts_its_closing_by_a_wandering_clock_can_be_cut() {
    // x just misses its window at 480 µs. P starts at 590 µs by a slow clock, and a fast one brings the hold at 690 µs.
    // The rest of P then takes 20.64 µs of the window that x gets at 810 µs.
    let scenario = verdict_case("overrun");
    let x = scenario.find_flow("x").unwrap();
    assert!(bounds_of(&scenario).flows[x].delay().unwrap() >= us(810 - 480 + 10) + us("20.64"));
}
