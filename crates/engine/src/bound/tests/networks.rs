//! Paths, trees and cycles.

use super::*;
use crate::model::scenario::Regulator;
use crate::sim::{Detail, simulate};
use crate::testing::{preset, sample, sample_scenario};

fn flow_bound(scenario: &Scenario, flow: usize) -> Option<Time> {
    bounds_of(scenario).flows.raw[flow].delay()
}

fn with_ats(mut scenario: Scenario) -> Scenario {
    for port in &mut scenario.ports {
        port.queues.raw[0].regulator = Some(Regulator::Ats);
    }
    scenario
}

fn at_port(port: usize) -> QueueId {
    QueueId { port: port.into(), rank: 0.into() }
}

#[test]
fn a_link_spaces_out_the_burst_that_grows_along_a_path() {
    let scenario = preset("path");
    let bounds = bounds_of(&scenario);
    // The first hop takes 240 µs, and adds 40 Mbit/s × 180 µs to σ. By the paper's method the next takes σ/c + 120 µs.
    assert_eq!(bounds.queue(at_port(1)).method(Method::Gx).unwrap().gap.delay, us(312));
    // With line shaping it takes a lower packet and its own. Each port adds 10 µs.
    assert_eq!(bounds.flows.raw[0].delay(), Some(us(240 + 180 + 180 + 30)));
    assert_eq!(flow_bound(&with_ats(scenario), 0), Some(us(630)));
}

#[test]
fn flows_that_share_a_regulator_get_no_line_shaping() {
    let mut scenario = with_ats(preset("path"));
    scenario.flows.raw[1] = Flow { name: "twin".into(), ..scenario.flows.raw[0].clone() };
    // Each hop takes both bursts.
    assert_eq!(flow_bound(&scenario, 0), Some(us(3 * 250)));
}

#[test]
fn a_packet_exceeds_line_shaping_by_ct_alone() {
    let scenario = case("multicast");
    let fluid = bounds_of(&scenario).queue(at_port(1)).method(Method::LineFluid).unwrap().clone();
    let trace = simulate(&network(&scenario), Detail::Summary).unwrap();
    assert_eq!((fluid.gap.delay, fluid.status), (Time::ZERO, Status::Unsafe));
    assert_eq!(trace.queue(at_port(1)).worst_delay, Some(us(80)));
}

#[test]
fn a_shaper_limits_what_the_next_queue_gets() {
    let scenario = Scenario::from_ron(
        r#"(version: 1, ports: [
            (name: "first", rate: "100 Mbit/s", queues: [(name: "A", shaper: Cbs(idle_slope: "20 Mbit/s"))]),
            (name: "slow", rate: "25 Mbit/s", queues: [(name: "A")]),
        ], flows: [(name: "f", queue: "A", path: ["first", "slow"], max_packet: "500 B",
                    contract: TokenBucket(burst: "5000 B", rate: "10 Mbit/s"))])"#,
    );
    // Its packets come 200 µs apart, and take 160 µs.
    assert_eq!(bounds_of(&scenario.unwrap()).queue(at_port(1)).delay(), Some(&us(160)));
}

#[test]
fn a_burst_is_paid_for_once() {
    let port = |name| format!(r#"(name: "{name}", rate: "100 Mbit/s", queues: [(name: "high"), (name: "low")])"#);
    let above = |name| {
        let contract = r#"TokenBucket(burst: "500 B", rate: "50 Mbit/s")"#;
        format!(
            r#"(name: "{name}", queue: "high", path: ["{name}"], min_packet: "1 B", max_packet: "500 B", contract: {contract})"#
        )
    };
    let through = r#"(name: "f", queue: "low", path: ["a", "b", "c"], max_packet: "500 B",
                      contract: TokenBucket(burst: "5500 B", rate: "40 Mbit/s"))"#;
    let [ports, flows] = [["a", "b", "c"].map(port), ["a", "b", "c"].map(above)].map(|list| list.join(","));
    let scenario = Scenario::from_ron(&format!("(version: 1, ports: [{ports}], flows: [{through}, {flows}])")).unwrap();
    // R = 50 Mbit/s and T = 80 µs at each hop: 5000 B / R + 3 × (80 + 40) µs.
    assert_eq!(flow_bound(&scenario, 0), Some(us(1160)));
    let bounds = bounds_of(&scenario);
    let each: Time = bounds.network.flows.raw[0].queues().map(|id| bounds.queue(id).delay().unwrap().clone()).sum();
    assert!(each > us(2000), "{each}");
}

#[test]
fn a_tree_counts_once_on_its_shared_link() {
    let scenario = case("multicast");
    let bounds = &bounds_of(&scenario).flows.raw[0];
    assert_eq!(bounds.destinations, [(1.into(), Some(us(160))), (2.into(), Some(us(240)))]);
    let slowest: Vec<_> = bounds.hops.iter().flatten().map(|hop| (hop.queue, hop.queueing.clone())).collect();
    assert_eq!(slowest, [(at_port(0), us(80)), (at_port(2), us(160))]);
}

#[test]
fn a_ring_comes_to_rest() {
    // D = 240 µs + (8000 bit + 20 Mbit/s × (D − 80 µs))/(400 Mbit/s). The guess is rounded up to nanoseconds.
    let excess = bounds_of(&preset("ring")).queue(at_port(0)).delay().unwrap() - us("5120/19");
    assert!((Time::ZERO..quantity("1 ns")).contains(&excess), "{excess}");
}

fn ring_at(load: u64) -> Scenario {
    let mut scenario = sample_scenario("networks/ring-6-70");
    for flow in &mut scenario.flows {
        if let Contract::TokenBucket { rate, .. } = &mut flow.contract {
            *rate = rate.times(crate::numbers::exact::ratio(load as i64, 70));
        }
    }
    scenario
}

#[test]
fn a_ring_that_does_not_come_to_rest_is_named_and_ats_breaks_it() {
    let reason = guarantee(&ring_at(98), 0).unwrap_err();
    assert!(reason.contains("round a cycle") && reason.matches('→').count() == 6, "{reason}");
    assert!(bounds_of(&with_ats(ring_at(98))).flows.iter().all(|flow| flow.delay().is_some()));
}

#[test]
fn an_overloaded_ring_says_so() {
    let bounds = bounds_of(&ring_at(110));
    let causes: Vec<_> = bounds.network.queue_ids().map(|id| bounds.queue(id).cause().unwrap().id()).collect();
    assert!(causes.contains(&"overloaded") && !causes.contains(&"cycle"), "{causes:?}");
}

#[test]
fn every_flow_of_the_sample_networks_is_within_its_reference() {
    let targets: serde_json::Value = serde_json::from_slice(&sample("networks/targets.json")).unwrap();
    for (file, references) in targets.as_object().unwrap() {
        let bounds = bounds_of(&sample_scenario(&format!("networks/{}", file.trim_end_matches(".ron"))));
        for (flow, bound) in bounds.network.flows.iter().zip(&bounds.flows) {
            let reference = references[&flow.name]["reference"].as_f64().unwrap();
            assert!(bound.delay().unwrap().to_f64() <= 1.000_01 * reference, "{} of {file}", flow.name);
        }
        let met = bounds.network.flows.keys().filter(|&flow| bounds.meets_deadline(flow) == Some(true)).count();
        assert!(file != "plant.ron" || met >= 154, "{met}");
    }
}
