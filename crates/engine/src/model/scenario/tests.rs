use super::*;
use crate::numbers::quantity::Data;
use crate::testing::{MIXES, PRESETS, case, preset, quantity, queue, random_scenario, us};

const GOOD: &str = r#"(
    version: 1,
    ports: [(
        name: "egress",
        rate: "100 Mbit/s",
        queues: [
            (name: "control"), // a comment with ( and "
            (name: "A", shaper: Cbs(idle_slope: "40 Mbit/s")),
        ],
    )],
    flows: [(
        name: "audio",
        queue: "A",
        max_packet: "200 B",
        contract: TokenBucket(burst: "400 B", rate: "5 Mbit/s"),
        source: Packets([
            ("0 us", "200 B"),
            ("9 us", "200 B"),
        ]),
    )],
)"#;

#[test]
fn a_mistake_is_named_with_its_field_and_line() {
    for (right, wrong, expected) in [
        ("100 Mbit/s", "0 Mbit/s", "line 5: port \"egress\", rate: must be more than zero"),
        ("\"5 Mbit/s", "\"0 bit/s", "line 15: flow \"audio\", rate: must be more than zero"),
        ("400 B", "100 B", "line 15: flow \"audio\", burst: 100 B is smaller than the largest packet, 200 B"),
        ("40 Mbit/s", "140 Mbit/s", "line 8: queue \"A\", idle_slope: 140 Mbit/s is above the link rate of 100 Mbit/s"),
        (
            "queue: \"A\"",
            "queue: \"contorl\"",
            "line 13: flow \"audio\", queue: port \"egress\" has no queue \"contorl\"; did you mean \"control\"?",
        ),
        ("version: 1,", "version: 2, future: Thing(3),", "line 2: version: format version 2 is newer"),
        ("max_packet", "max_pakcet", "line 14: unknown field \"max_pakcet\"; did you mean \"max_packet\"?"),
        (
            "TokenBucket",
            "Tokenbucket",
            "line 15: contract: unknown kind \"Tokenbucket\"; did you mean \"TokenBucket\"?",
        ),
        ("\"400 B\"", "\"400\"", "line 15: burst: \"400\" has no unit"),
        ("\"400 B\"", "400", "line 15: burst: Expected a number with its unit in quotes"),
        ("\"9 us\"", "\"-9 us\"", "line 18: packet 2 of \"audio\", time: must not be negative"),
        ("(name: \"control\")", "(name: \"A\")", "line 8: queue \"A\", name: \"A\" is used twice"),
        (
            "(name: \"A\",",
            "(name: \"A\", max_packet: \"199 B\",",
            "line 14: flow \"audio\", max_packet: a packet of 200 B is larger than the max_packet of A, 199 B",
        ),
        ("name: \"audio\",", "name: \"audio\"", "line 13: name: Expected comma"),
        ("max_packet: \"200 B\",", "", "the field \"max_packet\" is missing"),
        (
            "queues: [",
            "gates: [(open: [\"A\"], duration: \"9 us\"), (open: [], duration: \"1 ms\")], queues: [",
            "line 14: flow \"audio\", max_packet: a packet of 200 B takes 16 µs and fits no window of A",
        ),
    ] {
        let message = Scenario::from_ron(&GOOD.replacen(right, wrong, 1)).unwrap_err().to_string();
        assert!(message.contains(expected), "{wrong}: {message}");
    }
}

#[test]
fn every_cut_of_a_file_is_an_error_and_no_panic() {
    for (end, _) in GOOD.char_indices() {
        assert!(Scenario::from_ron(&GOOD[..end]).is_err());
    }
    assert!(Scenario::from_ron(&"(a: [".repeat(100_000)).is_err());
}

#[test]
fn what_is_saved_opens_the_same() {
    let presets = PRESETS.iter().map(|(name, _)| preset(name));
    for scenario in presets.chain((0..100).map(|seed| random_scenario(seed, MIXES[seed as usize % 4]))) {
        let text = scenario.to_ron().unwrap();
        assert!(!text.contains("Some("));
        assert_eq!(Scenario::from_ron(&text).unwrap(), scenario);
    }
}

#[test]
fn the_frozen_file_of_version_1_opens_whole() {
    let scenario = Scenario::from_ron(include_str!("../../../../../tests/formats/version-1.ron")).unwrap();
    let port = &scenario.ports.raw[0];
    let flows = &scenario.flows;
    assert_eq!(
        (&scenario.title[..], &scenario.notes[..], &scenario.duration),
        ("Every field", "Frozen: never edit.", &Some(us(2000)))
    );
    assert_eq!((&port.rate, &port.overhead, &port.latency), (&quantity("100 Mbit/s"), &quantity("20 B"), &us(2)));
    assert_eq!(port.queues.raw[0].regulator, Some(Regulator::Ats));
    assert_eq!(port.queues.raw[1].shaper, Some(Shaper::Cbs { idle_slope: quantity("40 Mbit/s"), freeze: true }));
    assert_eq!(
        (&port.queues.raw[1].priorities[..], &port.queues.raw[1].credit_limits),
        (&[2, 3][..], &Some((quantity("-90 B"), quantity("60 B"))))
    );
    assert_eq!(port.gates[1], GateEntry::new(vec!["A".into(), "rest".into()], us(400)));
    assert_eq!(
        flows.raw[0].contract,
        Contract::Periodic { period: us(500), packets: 2, jitter: us("100/3"), phase: None }
    );
    assert_eq!((&flows.raw[0].source, &flows.raw[0].deadline), (&Source::Greedy { start: us(5) }, &Some(us(900))));
    assert_eq!(
        (&flows.raw[1].path[..], flows.raw[1].smallest()),
        (&["first".to_owned(), "second".to_owned()][..], &quantity("64 B"))
    );
    assert_eq!(
        (&flows.raw[1].contract, &flows.raw[1].source),
        (&Contract::TokenBucket { burst: quantity("400 B"), rate: quantity("5 Mbit/s") }, &Source::Random { seed: 7 })
    );
    assert_eq!(
        (&flows.raw[2].contract, flows.raw[2].source.packets()),
        (&Contract::Lrq { rate: quantity("1 Mbit/s") }, &[(us(3), quantity("100 B"))][..])
    );
    assert_eq!((&flows.raw[3].contract, flows.raw[3].placeholder), (&Contract::BestEffort, true));
    let sweep = scenario.sweep.unwrap();
    assert_eq!(
        (&sweep.vary.to[..], &sweep.against.unwrap().from[..], sweep.minus.as_deref()),
        ("9 Mbit/s", "400 B", Some("fluid"))
    );
}

#[test]
fn windows_join_across_the_end_of_the_cycle() {
    let port = &case("gates").ports.raw[0];
    let gate = port.gate(1.into()).unwrap();
    assert_eq!(gate.windows, [(us(360), us(400))]);
    assert_eq!(
        [0, 260, 359, 360].map(|time| gate.state_at(&us(time))),
        [(true, us(260)), (false, us(360)), (false, us(360)), (true, us(760))]
    );
}

#[test]
fn edits_carry_their_references() {
    let mut scenario = preset("automotive");
    scenario.apply(Edit::Rename(Owner::Queue(queue(1)), "sound".into())).unwrap();
    scenario.apply(Edit::Rename(Owner::Port(1.into()), "middle".into())).unwrap();
    scenario.apply(Edit::Duplicate(Owner::Port(1.into()))).unwrap();
    scenario.apply(Edit::Remove(Owner::Port(0.into()))).unwrap();
    assert_eq!(
        (&scenario.flows.raw[1].queue[..], scenario.flows.raw[1].path.join(",")),
        ("sound", "middle,middle 2,core".into())
    );
    assert_eq!(scenario.apply(Edit::Rename(Owner::Queue(queue(1)), "B".into())), None);
    assert_eq!(scenario.problems(), []);
}

#[test]
fn parameters_are_found_by_any_unique_ending() {
    let scenario = preset("cbs-frozen");
    assert_eq!(scenario.find_parameter("idle_slope").unwrap(), Owner::Queue(queue(1)).with(Field::IdleSlope));
    assert_eq!(scenario.find_parameter("audio.burst").unwrap(), Owner::Flow(1.into()).with(Field::Burst));
    assert!(scenario.find_parameter("burst").unwrap_err().to_string().contains("flow.control.burst, flow.audio.burst"));
    assert!(scenario.find_parameter("nonsense").unwrap_err().to_string().contains("\n  port.egress.rate"));
}

#[test]
fn an_id_follows_its_entry_through_an_edit_or_is_dropped() {
    let before = preset("cbs-frozen");
    let carried = |owner: Owner, edit: Edit| {
        let mut after = before.clone();
        after.apply(edit).unwrap();
        owner.carried(&before, &after)
    };
    let class = Owner::Queue(queue(1));
    let flow = |index: usize| Owner::Flow(index.into());
    assert_eq!(carried(class, Edit::Move(class, true)), Some(Owner::Queue(queue(0))));
    assert_eq!(carried(class, Edit::Rename(class, "sound".into())), Some(class));
    assert_eq!(carried(class, Edit::Remove(class)), None);
    assert_eq!(carried(flow(1), Edit::Remove(flow(0))), Some(flow(0)));
    assert_eq!(carried(flow(2), Edit::Duplicate(flow(0))), Some(flow(3)));
    let packet = |number| Owner::Packet(2.into(), number);
    assert_eq!([0, 1].map(|number| carried(packet(number), Edit::Remove(packet(0)))), [None, Some(packet(0))]);
    assert_eq!([0, 1].map(|number| carried(packet(number), Edit::Remove(packet(1)))), [Some(packet(0)), None]);
}

#[test]
fn a_queue_keeps_its_figures_through_a_file_and_a_rename() {
    let mut scenario = Scenario::from_ron(include_str!("../../../../../tests/formats/version-1-figures.ron")).unwrap();
    let id = scenario.find_queue(None, "FIFO").unwrap();
    scenario.apply(Edit::Rename(Owner::Queue(id), "main".into()));
    let finish = Scenario::from_ron(&scenario.to_ron().unwrap()).unwrap().finish(id, Plot::Curves);
    assert_eq!([&finish.title[..], &finish.x_title, &finish.y_titles["curves"]], ["One link", "$\\tau$", "amount"]);
    assert_eq!(finish.places["curves.delay"], (400, -20));
    scenario.apply(Edit::Finish(id, Plot::Curves, Finish { title: "two\nlines".into(), ..finish }));
    assert!(scenario.validate().unwrap_err().to_string().contains("must be one line"));
    scenario.apply(Edit::Finish(id, Plot::Curves, Finish::default()));
    assert!(!scenario.to_ron().unwrap().contains("figures"));
}

#[test]
fn paths_must_be_a_tree() {
    let error = |paths: &str| {
        let text = case("multicast").to_ron().unwrap();
        let start = text.find("paths:").unwrap();
        let end = text.find("max_packet").unwrap();
        Scenario::from_ron(&format!("{}{paths}, {}", &text[..start], &text[end..])).unwrap_err().to_string()
    };
    for (paths, message) in [
        (r#"paths: [["talker"], ["left"]]"#, "path 2 starts at \"left\", but all must start at \"talker\""),
        (r#"paths: [["talker", "left", "right"], ["talker", "right"]]"#, "path 2 meets another again at \"right\""),
        (r#"paths: [["talker", "left"], ["talker", "left"]]"#, "path 2 is listed twice"),
        (r#"paths: [["talker"], []]"#, "path 2 is empty"),
        (r#"paths: [["talker", "lft"]]"#, "there is no port \"lft\""),
        (r#"path: ["talker"], paths: [["talker"]]"#, "give only one of the two"),
    ] {
        assert!(error(paths).contains(message), "{}", error(paths));
    }
}

#[test]
fn a_tree_follows_the_edits_of_its_ports() {
    let mut scenario = case("multicast");
    scenario.apply(Edit::Rename(Owner::Port(1.into()), "screen".into())).unwrap();
    scenario.apply(Edit::Duplicate(Owner::Port(0.into()))).unwrap();
    assert_eq!(scenario.flows.raw[0].paths, [["talker", "talker 2", "screen"], ["talker", "talker 2", "right"]]);
    scenario.apply(Edit::Remove(Owner::Port(2.into()))).unwrap();
    scenario.apply(Edit::Remove(Owner::Port(2.into()))).unwrap();
    assert_eq!((scenario.flows.raw[0].path.join(","), scenario.validate().is_ok()), ("talker,talker 2".into(), true));
}

const SCHEDULERS: &str = include_str!("../../../../../tests/formats/version-1-schedulers.ron");

#[test]
fn the_frozen_file_with_preemption_and_a_round_robin_opens_whole() {
    let scenario = Scenario::from_ron(SCHEDULERS).unwrap();
    let port = &scenario.ports.raw[0];
    let queues: Vec<_> = port.queues.iter().map(|queue| (queue.quantum.clone(), queue.preemptable)).collect();
    assert_eq!(queues, [(None, false), (Some(Data::bytes(1500)), true), (Some(Data::bytes(500)), true)]);
    assert_eq!((port.gates[0].hold, port.gates[1].hold), (true, false));
    assert_eq!(Scenario::from_ron(&scenario.to_ron().unwrap()).unwrap(), scenario);
}

#[test]
fn the_frozen_file_with_assumptions_and_devices_opens_whole() {
    let text = include_str!("../../../../../tests/formats/version-1-devices.ron");
    let scenario = Scenario::from_ron(text).unwrap();
    let port = &scenario.ports.raw[0];
    let first = &scenario.assumptions[0];
    assert_eq!((&port.min_latency, &port.hold_advance), (&Some(Time::microseconds(2)), &Some(Time::microseconds(3))));
    assert_eq!(port.min_fragment, Some(Data::bytes(124)));
    assert_eq!((&first.that[..], &first.ports[0][..], &first.flows[0][..]), ("the link runs at 100 Mbit/s", "p", "f"));
    assert_eq!(scenario.assumptions[1], Assumption::about_all("nothing else is sent"));
    assert_eq!(Scenario::from_ron(&scenario.to_ron().unwrap()).unwrap(), scenario);
    let error = Scenario::from_ron(&text.replace("124 B", "128 B")).unwrap_err().to_string();
    assert!(error.contains("min_fragment: must be 60, 124, 188 or 252 B"), "{error}");
}

#[test]
fn the_frozen_file_with_a_size_limit_opens_whole() {
    let scenario = Scenario::from_ron(include_str!("../../../../../tests/formats/version-1-size-limit.ron")).unwrap();
    let limits: Vec<_> = scenario.ports.raw[0].queues.iter().map(|queue| queue.max_packet.clone()).collect();
    assert_eq!(limits, [Some(Data::bytes(214)), None]);
    assert_eq!(Scenario::from_ron(&scenario.to_ron().unwrap()).unwrap(), scenario);
}

#[test]
fn the_frozen_file_with_a_finished_figure_opens_whole() {
    let scenario = Scenario::from_ron(include_str!("../../../../../tests/formats/version-1-finish.ron")).unwrap();
    let finish = Finish {
        labels: [("trace.arrived".into(), "$R(t)$".into()), ("trace.legend".into(), String::new())].into(),
        series: [("events".into(), true), ("floor".into(), false)].into(),
        x_range: Some(("-10 us".into(), "500 us".into())),
        y_ranges: [("credit".into(), ("-1000 B".into(), "100 B".into()))].into(),
        symbols: true,
        below: vec![Plot::Credit],
        ..Finish::default()
    };
    assert_eq!(scenario.finish(scenario.main_queue(), Plot::Claim), finish);
    assert_eq!(Scenario::from_ron(&scenario.to_ron().unwrap()).unwrap(), scenario);
}

#[test]
fn the_frozen_file_with_a_calculation_opens_whole_with_its_unfinished_line() {
    let scenario = Scenario::from_ron(include_str!("../../../../../tests/formats/version-1-calculator.ron")).unwrap();
    assert_eq!(scenario.calculator[1..], ["R = 50 Mbit/s", "", "d = hdev(alpha, both)", "stair(1 B,"]);
    assert_eq!(scenario.finish(scenario.main_queue(), Plot::Calculator).title, "Two hops");
    assert_eq!(Scenario::from_ron(&scenario.to_ron().unwrap()).unwrap(), scenario);
}

#[test]
fn settings_that_the_rules_exclude_name_their_field() {
    for (right, wrong, expected) in [
        (r#""500 B""#, r#""0 B""#, r#"line 10: queue "y", quantum: must be more than zero"#),
        (
            r#""500 B""#,
            r#""500 B", shaper: Cbs(idle_slope: "1 Mbit/s")"#,
            r#"queue "y", quantum: cannot go with a shaper"#,
        ),
        (
            r#"(name: "y""#,
            r#"(name: "z"), (name: "y""#,
            r#"queue "y", quantum: the queues that have one must be adjacent"#,
        ),
        (r#""500 B", preemptable: true"#, r#""500 B""#, r#"queue "y", preemptable: must be as for "x""#),
        (r#""480 us""#, r#""480 us", hold: true"#, "queue: the gate of x never opens outside a hold"),
        (
            r#""480 us")"#,
            r#""480 us", hold: true), (open: ["x"], duration: "70 us")"#,
            "the longest outside a hold is 70 µs",
        ),
    ] {
        let message = Scenario::from_ron(&SCHEDULERS.replace(&format!(" {right}"), &format!(" {wrong}")))
            .unwrap_err()
            .to_string();
        assert!(message.contains(expected), "{wrong}: {message}");
    }
}

#[test]
fn the_frozen_file_with_a_map_opens_whole() {
    let scenario = Scenario::from_ron(include_str!("../../../../../tests/formats/version-1-map.ron")).unwrap();
    let nodes: Vec<_> = Map::of(&scenario).nodes.into_iter().map(|node| (node.name, node.position)).collect();
    assert_eq!(nodes, [("camera".into(), Some((-120, 35))), ("spare".into(), Some((0, -80))), ("switch".into(), None)]);
    assert_eq!(Scenario::from_ron(&scenario.to_ron().unwrap()).unwrap(), scenario);
}

#[test]
fn the_frozen_file_with_clocks_and_trees_opens_whole() {
    let scenario = Scenario::from_ron(include_str!("../../../../../tests/formats/version-1-networks.ron")).unwrap();
    let port = &scenario.ports.raw[0];
    let flow = &scenario.flows.raw[0];
    assert_eq!(
        (&scenario.clock_error, &port.gate_offset, flow.contract.phase()),
        (&Some(us("0.25")), &us(15), Some(&us(20)))
    );
    assert_eq!((port.from.as_deref(), port.to.as_deref()), (Some("camera"), Some("switch")));
    assert_eq!(flow.paths, [["a", "b"], ["a", "c"]]);
    assert_eq!(Scenario::from_ron(&scenario.to_ron().unwrap()).unwrap(), scenario);
}

#[test]
fn a_queue_without_its_port_is_the_class_at_every_port() {
    let mut scenario = crate::testing::preset("cbs-top");
    scenario.apply(Edit::Duplicate(Owner::Port(0.into()))).unwrap();
    let slopes = |scenario: &Scenario| -> Vec<String> {
        scenario.queue_ids().filter_map(|id| scenario.queue(id).idle_slope()).map(Rate::to_string).collect()
    };
    for (name, value) in
        [("queue.A.idle_slope", "30 Mbit/s"), ("A.idle_slope", "31 Mbit/s"), ("idle_slope", "32 Mbit/s")]
    {
        scenario.set_by_name(name, value).unwrap();
        assert_eq!(slopes(&scenario), [value; 2]);
    }
    scenario.set_by_name("egress.A.idle_slope", "50 Mbit/s").unwrap();
    assert_eq!(slopes(&scenario), ["50 Mbit/s", "32 Mbit/s"]);
    let class = scenario.find_parameter("idle_slope").unwrap();
    assert_eq!(scenario.parameter_name(class), "queue.A.idle_slope");
}

#[test]
fn what_a_word_processor_has_put_in_is_named() {
    for (text, cause) in [
        ("(version: 1,\n title:\u{a0}\"é\")", "line 2: title: a special space, U+00A0"),
        ("(version: 1, title: \"é\",\u{2009}notes: \"\")", "a special space, U+2009"),
        ("(version: 1, title: “a”)", "title: the quotation mark “ must be a straight one"),
    ] {
        let error = Scenario::from_ron(text).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
