//! What withholds a verdict, and what does not.

use super::*;
use crate::Cause;
use crate::model::scenario::{Assumption, Edit, MapEdit, Source};

/// "through" goes from a to b, where it meets a higher and a lower flow. "apart" has c to itself.
fn three_ports() -> Scenario {
    let port = |name| {
        format!(r#"(name: "{name}", rate: "100 Mbit/s", queues: [(name: "top"), (name: "mid"), (name: "low")]),"#)
    };
    let flow = |(name, queue, path)| {
        let rest = r#"max_packet: "125 B", deadline: "1 ms", contract: Periodic(period: "1 ms")"#;
        format!(r#"(name: "{name}", queue: "{queue}", path: [{path}], {rest}),"#)
    };
    let flows = [
        ("first", "mid", r#""a""#),
        ("through", "mid", r#""a", "b""#),
        ("above", "top", r#""b""#),
        ("below", "low", r#""b""#),
        ("apart", "mid", r#""c""#),
    ];
    let ports = ["a", "b", "c"].map(port).concat();
    let flows = flows.map(flow).concat();
    Scenario::from_ron(&format!("(version: 1, ports: [{ports}], flows: [{flows}])")).unwrap()
}

fn with_verdict(scenario: &Scenario, verdict: Verdict) -> Vec<&str> {
    let bounds = bounds_of(scenario);
    let flows = scenario.flows.iter_enumerated().filter(|(id, _)| bounds.verdict(*id) == Some(verdict));
    flows.map(|(_, flow)| &flow.name[..]).collect()
}

#[test]
fn an_assumption_withholds_the_verdicts_that_it_bears_on() {
    let withheld = |assumption: Assumption| {
        let scenario = Scenario { assumptions: vec![assumption], ..three_ports() };
        with_verdict(&scenario, Verdict::Conditional).join(" ")
    };
    let all = "first through above below apart";
    assert_eq!(with_verdict(&three_ports(), Verdict::Guaranteed).join(" "), all);
    // Jitter from a reaches the lower queue at b. The higher one sees only the sizes of packets.
    assert_eq!(withheld(Assumption::about_ports("x", ["a"])), "first through below");
    assert_eq!(withheld(Assumption::about_flows("x", ["below"])), "through above below");
    assert_eq!(withheld(Assumption::about_ports("x", ["c"])), "apart");
    assert_eq!(withheld(Assumption::about_all("x")), all);
    assert_eq!(withheld(Assumption::about_ports("x", ["c", "renamed by hand"])), all);
}

#[test]
fn an_assumption_follows_its_subject_through_edits_and_a_file() {
    let mut scenario = Scenario { assumptions: vec![Assumption::about_flows("it is so", ["apart"])], ..three_ports() };
    let apart = Owner::Flow(4.into());
    scenario.apply(Edit::All(vec![Edit::Rename(apart, "alone".into()), Edit::Duplicate(apart), Edit::Remove(apart)]));
    let mut scenario = Scenario::from_ron(&scenario.to_ron().unwrap()).unwrap();
    assert_eq!(scenario.assumptions, [Assumption::about_flows("it is so", ["alone 2"])]);
    let words = words::deadline(&bounds_of(&scenario), 4.into(), &Digits::usual());
    assert_eq!(words.unwrap(), "deadline of 1000 µs holds if it is so: then at most 10 µs");
    scenario.apply(Edit::Confirm(0)).unwrap();
    assert_eq!(with_verdict(&scenario, Verdict::Guaranteed).len(), 5);
}

#[test]
fn a_placeholder_withholds_the_verdict_and_leaves_the_number() {
    let json = super::json_of(&bounds_of(&verdict_case("placeholder")));
    let flow = &json["flows"][1];
    assert_eq!((&flow["guaranteed"], &flow["verdict"]), (&false.into(), &"conditional".into()));
    assert!(flow["delay"]["value"].as_f64().unwrap() < 200e-6);
    assert!(json["assumptions"][0].as_str().unwrap().contains("class 1 placeholder"));
}

#[test]
fn a_broken_path_has_no_bound() {
    let bounds = bounds_of(&verdict_case("broken-path"));
    let missing = bounds.flows.raw[0].hops.as_ref().unwrap_err();
    assert_eq!((bounds.verdict(0.into()), missing.reason.cause()), (Some(Verdict::MayMiss), Cause::BrokenPath));
    let words = words::no_bound(&bounds, missing, &Digits::usual());
    assert_eq!(words, "arm-north does not lead to south-plc, so the path is broken");
}

/// The ports are named after their ends. "f" goes from a to z by s and t, and u is a way round.
fn with_a_detour() -> Scenario {
    let port = |name| format!(r#"(name: "{name}", rate: "100 Mbit/s", queues: [(name: "q")]),"#);
    let ports = ["a-s", "s-t", "t-z", "s-u", "u-t", "s-y"].map(port).concat();
    let flow = r#"(name: "f", queue: "q", path: ["a-s", "s-t", "t-z"], max_packet: "125 B", deadline: "1 ms",
        contract: Periodic(period: "1 ms"))"#;
    Scenario::from_ron(&format!("(version: 1, ports: [{ports}], flows: [{flow}])")).unwrap()
}

fn remove(scenario: &mut Scenario, port: &str) {
    scenario.apply(Edit::Remove(Owner::Port(scenario.find_port(port).unwrap()))).unwrap();
}

#[test]
fn removing_a_link_reroutes_its_flows_or_breaks_their_paths() {
    let mut scenario = with_a_detour();
    remove(&mut scenario, "s-t");
    assert_eq!(scenario.flows.raw[0].path, ["a-s", "s-u", "u-t", "t-z"]);
    assert_eq!(bounds_of(&scenario).flows.raw[0].delay(), Some(us(40)));
    remove(&mut scenario, "u-t");
    assert_eq!(with_verdict(&scenario, Verdict::MayMiss), ["f"]);
    assert_eq!(scenario.clone().apply(Edit::Reroute(0.into())), None);
    scenario
        .apply(Edit::All(vec![Edit::Map(MapEdit::Join(["s".into(), "t".into()])), Edit::Reroute(0.into())]))
        .unwrap();
    assert_eq!(scenario.flows.raw[0].path, ["a-s", "s-t", "t-z"]);
    assert_eq!(with_verdict(&scenario, Verdict::Guaranteed), ["f"]);
}

#[test]
fn a_flow_that_loses_an_end_or_a_switch_is_not_guaranteed() {
    for port in ["a-s", "t-z"] {
        let mut scenario = with_a_detour();
        remove(&mut scenario, port);
        assert_eq!(with_verdict(&scenario, Verdict::Conditional), ["f"], "{port}");
    }
    let mut scenario = with_a_detour();
    scenario.apply(Edit::Map(MapEdit::Remove("t".into()))).unwrap();
    assert_eq!(with_verdict(&scenario, Verdict::Conditional), ["f"]);
    let mut scenario = with_a_detour();
    scenario.apply(Edit::Route(0.into(), vec![vec!["a-s".into(), "t-z".into()]])).unwrap();
    assert_eq!(with_verdict(&scenario, Verdict::MayMiss), ["f"]);
}

#[test]
fn a_tree_keeps_the_branches_that_are_whole() {
    let mut scenario = with_a_detour();
    let routes = vec![scenario.flows.raw[0].path.clone(), vec!["a-s".into(), "s-y".into()]];
    scenario.apply(Edit::Route(0.into(), routes)).unwrap();
    remove(&mut scenario, "s-t");
    assert_eq!(scenario.flows.raw[0].paths, [vec!["a-s", "s-y"], vec!["a-s", "s-u", "u-t", "t-z"]]);
}

#[test]
fn a_broken_path_withholds_the_verdicts_on_a_way_across_its_gap() {
    let mut scenario = with_a_detour();
    let other = Flow { name: "g".into(), path: vec!["u-t".into()], ..scenario.flows.raw[0].clone() };
    scenario.flows.push(other);
    scenario.apply(Edit::Route(0.into(), vec![vec!["a-s".into(), "t-z".into()]])).unwrap();
    assert_eq!(with_verdict(&scenario, Verdict::Conditional), ["g"]);
    scenario.ports.retain(|port| !["s-t", "s-u"].contains(&&port.name[..]));
    assert_eq!(with_verdict(&scenario, Verdict::Guaranteed), ["g"]);
}

#[test]
fn an_assumption_about_a_port_reaches_the_regulators_beside_it() {
    let mut scenario = with_a_detour();
    let other = Flow { name: "g".into(), path: vec!["a-s".into(), "s-y".into()], ..scenario.flows.raw[0].clone() };
    scenario.flows.push(other);
    scenario.assumptions.push(Assumption::about_ports("s-t has no regulator", ["s-t"]));
    assert_eq!(with_verdict(&scenario, Verdict::Guaranteed), ["g"]);
    scenario.ports.raw[5].queues.raw[0].regulator = Some(crate::model::scenario::Regulator::Ats);
    assert_eq!(with_verdict(&scenario, Verdict::Conditional), ["f", "g"]);
}

#[test]
fn listed_packets_that_break_their_contract_withhold_the_verdicts_that_they_bear_on() {
    let listing = |second: &str| {
        let mut scenario = three_ports();
        let packets = [second, "0 us"].map(|time| (quantity(time), quantity("125 B")));
        scenario.flows.raw[3].source = Source::Packets(packets.into_iter().collect());
        scenario
    };
    assert_eq!(with_verdict(&listing("1 ms"), Verdict::Conditional), [""; 0]);
    let mut hurried = listing("999 us");
    assert_eq!(with_verdict(&hurried, Verdict::Conditional), ["through", "above", "below"]);
    hurried.flows.raw[3].contract = Contract::Lrq { rate: quantity("2 Mbit/s") };
    assert_eq!(with_verdict(&hurried, Verdict::Conditional), [""; 0]);
}
