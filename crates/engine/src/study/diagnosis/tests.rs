use super::*;
use crate::testing::{one_port, us};

/// At 100 Mbit/s, `small` takes 10 µs, `large` 100 µs and `middle` 40 µs. All three share the lower queue.
fn crowded(deadline: u64) -> std::sync::Arc<Analysis> {
    let flow = |name: &str, bytes: u64, deadline: u64| {
        let contract = r#"contract: Periodic(period: "10 ms")"#;
        format!(r#"(name: "{name}", queue: "low", max_packet: "{bytes} B", {contract}, deadline: "{deadline} us")"#)
    };
    let flows = [flow("large", 1250, 1000), flow("middle", 500, 1000), flow("small", 125, deadline)];
    Analysis::of(one_port(r#"queues: [(name: "high"), (name: "low")]"#, &flows)).unwrap()
}

#[test]
fn each_interferer_costs_its_time_on_the_wire() {
    let analysis = crowded(120);
    let small = FlowId::from(2);
    assert_eq!(analysis.bounds.flows[small].delay(), Some(us(150)));
    let found: Vec<_> = interferers(&analysis, small, &Progress::default())
        .into_iter()
        .map(|found| (found.flow, found.bound_without))
        .collect();
    assert_eq!(found, [(0.into(), us(50)), (1.into(), us(110))]);
}

#[test]
fn a_higher_class_remedies_a_deadline_that_one_blocking_packet_allows() {
    let analysis = crowded(120);
    let small = FlowId::from(2);
    let found = remedies(&analysis, small, &[], &Progress::default());
    assert_eq!(found.len(), 1);
    assert_eq!((&found[0].change, &found[0].bound), (&Change::Class(small, "high".into()), &us(110)));
    assert!(found[0].is_enough && found[0].lost.is_empty());
    // The large packet may always be just under way, so nothing gives less than 110 µs.
    let found = remedies(&crowded(100), small, &[], &Progress::default());
    assert!(found.len() == 1 && !found[0].is_enough);
}

#[test]
fn a_remedy_says_whose_miss_it_makes_worse() {
    let flow = |name: &str, queue: &str, bytes: u64, deadline: u64| {
        let contract = r#"contract: Periodic(period: "10 ms")"#;
        format!(r#"(name: "{name}", queue: "{queue}", max_packet: "{bytes} B", {contract}, deadline: "{deadline} us")"#)
    };
    let flows = [
        flow("first", "high", 125, 20),
        flow("large", "low", 1250, 1000),
        flow("other", "low", 1250, 1000),
        flow("late", "low", 500, 200),
    ];
    let analysis = Analysis::of(one_port(r#"queues: [(name: "high"), (name: "low")]"#, &flows)).unwrap();
    // In the higher queue it takes 100 + 10 + 40 µs. The first flow missed by 90 µs, and now waits for its 40 µs too.
    let found = remedies(&analysis, 3.into(), &[], &Progress::default());
    assert!(found[0].bound == us(150) && found[0].lost.is_empty());
    assert_eq!(found[0].side_effect, Some(SideEffect { flow: 0.into(), growth: Some(us(40)) }));
}

#[test]
fn every_remedy_of_the_plants_worst_miss_holds_in_a_fresh_analysis() {
    let plant =
        Analysis::of(Scenario::from_ron(include_str!("../../../../../tests/networks/plant.ron")).unwrap()).unwrap();
    let flow = plant.bounds.by_slack()[0];
    let progress = Progress::default();
    let found = remedies(&plant, flow, &interferers(&plant, flow, &progress), &progress);
    assert!(!found.is_empty());
    for remedy in found {
        let mut scenario = Scenario::clone(&plant.scenario);
        scenario.apply(remedy.edit).unwrap();
        let fresh = &Analysis::of(scenario).unwrap().bounds;
        assert_eq!((fresh.meets_deadline(flow), fresh.flows[flow].delay()), (Some(true), Some(remedy.bound)));
        let is_lost = |&other: &FlowId| plant.bounds.meets_deadline(other) > fresh.meets_deadline(other);
        assert_eq!(plant.network.flows.keys().filter(is_lost).collect::<Vec<_>>(), remedy.lost);
    }
}

#[test]
fn an_overloaded_shaper_is_mended_by_its_idle_slope() {
    let flow = r#"(name: "a", queue: "A", max_packet: "125 B", contract: Periodic(period: "50 us"), deadline: "1 ms")"#;
    let scenario = one_port(r#"queues: [(name: "A", shaper: Cbs(idle_slope: "10 Mbit/s"))]"#, &[flow.into()]);
    let found = remedies(&Analysis::of(scenario).unwrap(), 0.into(), &[], &Progress::default());
    // The first slope that is tried is a sixteenth of the way from the load, 20 Mbit/s, to the link's 100.
    assert_eq!(found[0].change, Change::IdleSlope(vec![Default::default()], crate::testing::quantity("25 Mbit/s")));
    assert!(found[0].is_enough);
}
