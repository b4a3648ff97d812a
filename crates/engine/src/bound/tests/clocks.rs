//! Aligned schedules.

use super::*;
use crate::sim::{Detail, simulate};
use crate::testing::preset;

fn aligned_with(changes: &[(&str, &str)]) -> Scenario {
    let mut scenario = case("aligned");
    for (name, value) in changes {
        scenario.set_by_name(name, value).unwrap();
    }
    scenario
}

fn first_bound(scenario: &Scenario) -> Time {
    bounds_of(scenario).flows.raw[0].delay().unwrap()
}

fn simulated(scenario: &Scenario) -> Time {
    simulate(&network(scenario), Detail::Summary).unwrap().flows.raw[0].worst_delay.clone().unwrap()
}

#[test]
fn a_packet_that_never_waits_is_guaranteed_its_time_on_the_wire() {
    assert_eq!([first_bound(&case("aligned")), simulated(&case("aligned"))], [us(45), us(45)]);
    assert_eq!(first_bound(&preset("aligned")), us(45));
}

#[test]
fn without_a_clock_error_offsets_and_phases_count_for_nothing() {
    let unsynchronised = Scenario { clock_error: None, ..case("aligned") };
    assert!(first_bound(&unsynchronised) >= us(3 * 505));
}

#[test]
fn there_is_a_cliff_where_a_window_can_be_missed() {
    // Sent at 5 µs + ε, the packet needs until 15 µs + ε, and the gate may close at 20 µs − ε.
    assert_eq!(first_bound(&aligned_with(&[("clock_error", "2.5 us")])), us(45));
    let off = aligned_with(&[("steering.phase", "8 us"), ("sensor.gate_offset", "497 us")]);
    assert!(simulated(&off) > us(500));
    let scenario = aligned_with(&[("clock_error", "3 us")]);
    assert!(first_bound(&scenario) >= simulated(&off));
    // A window of 14 µs takes one packet. One that just misses it is gone after 506 µs, and the next may come after 494.
    assert_eq!(delays(&scenario, 0, &[Method::Aligned]), [us(506 + 500 - 494)]);
}

#[test]
fn waits_for_windows_do_not_add_up_the_clock_error() {
    // Sent from 4 µs on. The last window has opened by 201 µs, and then it takes 10 + 5 µs.
    let scenario = aligned_with(&[("zone.gate_offset", "100 us"), ("core.gate_offset", "200 us")]);
    assert_eq!(first_bound(&scenario), us(212));
}

#[test]
fn a_window_may_be_exactly_as_long_as_its_packet() {
    let mut scenario = aligned_with(&[("clock_error", "0 us"), ("steering.phase", "0 us")]);
    for port in &mut scenario.ports {
        port.gates[0].duration = us(10);
        port.gates[1].duration = us(490);
    }
    scenario.flows.pop();
    assert_eq!(first_bound(&scenario), us(45));
}

#[test]
fn a_batch_stays_spaced_out_from_window_to_window() {
    let mut scenario = aligned_with(&[("steering.packets", "3")]);
    for port in &mut scenario.ports {
        port.gates[0].duration = us(40);
        port.gates[1].duration = us(460);
    }
    // The last packet waits 20 µs at the first port only.
    assert_eq!([first_bound(&scenario), simulated(&scenario)], [us(65), us(65)]);
}

#[test]
fn a_flow_without_a_phase_is_aligned_by_its_first_gate() {
    let mut scenario = aligned_with(&[("clock_error", "0 us")]);
    scenario.flows.raw[0].contract =
        Contract::Periodic { period: us(2000), packets: 1, jitter: Time::ZERO, phase: None };
    // It may just miss the first window. It leaves that port between 10 and 20 µs, and then fits each window.
    assert_eq!(first_bound(&scenario), us(505 + 15 + 15));
}

#[test]
fn phases_keep_flows_apart_without_any_gate() {
    let phased = |queue, phase| {
        flow(queue, &format!(r#"max_packet: "125 B", contract: Periodic(period: "100 us", phase: "{phase} us")"#))
    };
    let apart = one_port(r#"queues: [(name: "high"), (name: "low")]"#, &[phased("high", 0), phased("low", 50)]);
    assert_eq!(guarantee(&apart, 1), Ok(us(20)));
    assert_eq!(guarantee(&Scenario { clock_error: Some(us(1)), ..apart }, 1), Ok(us(10)));
}

#[test]
fn a_window_of_an_earlier_gate_can_hold_many_batches_of_a_higher_flow() {
    // The period and the cycle repeat together too rarely to keep the source's timetable. Ten packets gather at the gate.
    let scenario = Scenario::from_ron(
        r#"(version: 1, clock_error: "0 us", duration: "5 ms", ports: [
            (name: "gated", rate: "100 Mbit/s", queues: [(name: "high")],
             gates: [(open: ["high"], duration: "201 us"), (open: [], duration: "800 us")]),
            (name: "shared", rate: "100 Mbit/s", queues: [(name: "high"), (name: "low")]),
        ], flows: [
            (name: "low", queue: "low", path: ["shared"], max_packet: "125 B", contract: Periodic(period: "1001 us", phase: "15 us")),
            (name: "high", queue: "high", path: ["gated", "shared"], max_packet: "125 B", contract: Periodic(period: "100 us", phase: "0 us")),
        ])"#,
    )
    .unwrap();
    assert!(simulated(&scenario) >= us(80) && first_bound(&scenario) >= simulated(&scenario));
}
