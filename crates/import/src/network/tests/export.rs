//! The WOPANet export. What xTFA and Saihu need of a file is taken from their readers.

use lastbit_engine::model::scenario::Assumption;
use lastbit_engine::testing::{PRESETS, bounds_of, preset};

use super::*;

fn exported(ron: &str) -> String {
    to_wopanet(&Scenario::from_ron(ron).unwrap()).unwrap().text
}

fn there_and_back(scenario: &Scenario) -> Scenario {
    imported(&[&to_wopanet(scenario).unwrap().text]).scenario
}

/// The value of an attribute in each line that starts with this element.
fn values<'a>(xml: &'a str, element: &str, key: &str) -> Vec<Option<&'a str>> {
    let lines = xml.lines().filter(|line| line.trim_start().starts_with(&format!("<{element} ")));
    lines.map(|line| line.split_once(&format!(" {key}=\""))?.1.split('"').next()).collect()
}

#[test]
fn a_network_written_as_wopanet_reads_back_with_the_same_bounds() {
    // In the second, one flow skips b, so that port would lead from a node to itself.
    let flow = |name: &str, path: &str| {
        let contract = r#"contract: TokenBucket(burst: "1000 B", rate: "3 Mbit/s")"#;
        format!(r#"(name: "{name}", queue: "q", path: {path}, max_packet: "500 B", {contract}, deadline: "1 ms"),"#)
    };
    let ports = ["a", "b", "c <&>"]
        .map(|name| format!(r#"(name: "{name}", rate: "100 Mbit/s", queues: [(name: "q")]),"#))
        .concat();
    let flows = flow("long", r#"["a", "b", "c <&>"]"#) + &flow("short", r#"["a", "c <&>"]"#);
    let tangled = Scenario::from_ron(&format!("(version: 1, ports: [{ports}], flows: [{flows}])")).unwrap();
    for scenario in [preset("factory"), tangled] {
        let back = read_texts(&[&to_wopanet(&scenario).unwrap().text], &Options::default()).unwrap().scenario;
        let [own, read] = [&scenario, &back].map(bounds_of);
        assert_eq!((back.ports.len(), back.flows.len()), (scenario.ports.len(), scenario.flows.len()));
        for (id, flow) in scenario.flows.iter_enumerated() {
            assert_eq!((&flow.name, &flow.deadline), (&back.flows[id].name, &back.flows[id].deadline));
            // A contract that has no short decimal with its overhead is rounded up.
            let gain = read.flows[id].delay().unwrap() - own.flows[id].delay().unwrap();
            assert!(gain >= us(0) && gain.to_f64() < 1e-9, "{}: {gain}", flow.name);
        }
    }
}

#[test]
fn wopanet_says_what_it_cannot_hold() {
    let losses = |name: &str| to_wopanet(&preset(name)).unwrap().losses.join("\n");
    assert!(losses("aligned").contains("gates are left out") && losses("aligned").contains("phases are left out"));
    assert!(losses("cbs-top").contains("shapers are left out") && !losses("cbs-top").contains("gates"));
    assert!(losses("ats").contains("ATS regulators are left out"));
}

#[test]
fn saihu_finds_a_service_at_each_sender_and_a_bucket_for_each_flow() {
    for (name, ron, ..) in *PRESETS {
        let xml = exported(ron);
        let nodes = |key| ["station", "switch"].map(|kind| values(&xml, kind, key)).concat();
        let served = nodes("name").into_iter().zip(nodes("service-rate").into_iter().zip(nodes("service-latency")));
        let served: Vec<_> =
            served.filter(|(_, (rate, latency))| rate.and(*latency).is_some()).map(|node| node.0).collect();
        let links = values(&xml, "link", "from").into_iter().zip(values(&xml, "link", "service-rate"));
        assert!(links.into_iter().all(|(from, rate)| served.contains(&from) == rate.is_some()), "{name}");
        assert!(!xml.contains("service-latency=\"0us\""), "{name}");
        assert!(values(&xml, "flow", "arrival-curve").iter().all(|curve| *curve == Some("leaky-bucket")), "{name}");
    }
}

#[test]
fn a_periodic_flow_has_its_whole_batch_and_its_jitter_in_its_bucket() {
    let bucket = |xml: &str| ["lb-burst", "lb-rate"].map(|key| values(xml, "flow", key)[0].unwrap().to_owned());
    assert_eq!(bucket(&exported(sample!("batch.ron"))), ["10000B", "8Mbps"]);
    let jittery = exported(&sample!("batch.ron").replace("packets: 8", "packets: 8, jitter: \"5 ms\""));
    assert_eq!(bucket(&jittery), ["15000B", "8Mbps"]);
    assert!(matches!(imported(&[&jittery]).scenario.flows.raw[0].contract, Contract::Periodic { packets: 8, .. }));
}

#[test]
fn two_directions_that_differ_share_no_nodes() {
    let xml = exported(sample!("asym.ron"));
    let from = values(&xml, "link", "from");
    let to = values(&xml, "link", "to");
    assert!(from.len() == 2 && from.iter().all(|node| !to.contains(node)), "{xml}");
    let back = imported(&[&xml]).scenario;
    assert_eq!([delay(&back, "up"), delay(&back, "down")], [Some(us(1000)), Some(us(100))]);
    let alike = exported(&sample!("asym.ron").replace("10 Mbit/s", "100 Mbit/s"));
    assert_eq!(values(&alike, "link", "from"), [Some("a"), Some("b")]);
}

#[test]
fn best_effort_fills_its_link_unless_it_can_only_block() {
    let rate = |queue: &str| {
        let port = r#"(name: "p", rate: "100 Mbit/s", queues: [(name: "high"), (name: "low")])"#;
        let bulk = format!(r#"(name: "bulk", queue: "{queue}", max_packet: "1500 B", contract: BestEffort)"#);
        let own = r#"(name: "f", queue: "high", max_packet: "100 B", contract: Lrq(rate: "1 Mbit/s"))"#;
        let xml = exported(&format!("(version: 1, ports: [{port}], flows: [{bulk}, {own}])"));
        assert_eq!(imported(&[&xml]).scenario.flows.raw[0].contract, Contract::BestEffort);
        values(&xml, "flow", "lb-rate")[0].unwrap().to_owned()
    };
    assert_eq!([rate("high"), rate("low")], ["100Mbps", "0.000001Mbps"]);
}

#[test]
fn any_name_is_written_as_xml_allows_and_stays_apart() {
    let xml = exported(&sample!("name-uffff.ron").replace("name:\"b\"", "name:\" \u{fffe}\""));
    assert!(
        !xml.contains(['\u{fffe}', '\u{ffff}']) && !xml.contains(|letter: char| letter.is_control() && letter != '\n')
    );
    assert_eq!(values(&xml, "flow", "name"), [Some("\u{fffd}"), Some("\u{fffd} (2)")]);
    assert_eq!(imported(&[&xml]).scenario.flows.len(), 2);
}

#[test]
fn no_preset_comes_back_with_a_lower_bound_that_is_not_open() {
    for (name, ron, ..) in *PRESETS {
        let scenario = Scenario::from_ron(ron).unwrap();
        let back = there_and_back(&scenario);
        let is_plain = |queue: &lastbit_engine::model::scenario::Queue| {
            queue.shaper.is_none() && queue.regulator.is_none() && queue.quantum.is_none() && !queue.preemptable
        };
        let loses_nothing = scenario.ports.iter().all(|port| port.gates.is_empty() && port.queues.iter().all(is_plain));
        assert_eq!(back.assumptions.is_empty(), loses_nothing, "{name}: {:?}", open(&back));
        if loses_nothing {
            for (own, read) in bounds_of(&scenario).flows.iter().zip(bounds_of(&back).flows.iter()) {
                assert!(read.delay().is_none_or(|read| own.delay().is_some_and(|own| own <= read)), "{name}");
            }
        }
    }
}

#[test]
fn what_was_open_stays_open() {
    let sound = Scenario::from_ron(sample!("asym.ron")).unwrap();
    let with = |change: fn(&mut Scenario)| {
        let mut scenario = sound.clone();
        change(&mut scenario);
        there_and_back(&scenario)
    };
    assert_open(&with(|scenario| scenario.assumptions.push(Assumption::about_all("a < \"b\""))), "a < \"b\"");
    assert_open(&with(|scenario| scenario.flows.raw[0].placeholder = true), "placeholders");
    let broken = with(|scenario| {
        scenario.ports.raw[1].from = Some("c".into());
        scenario.flows.raw[0].path.push("b-a".into());
    });
    assert_open(&broken, "broken");
}
