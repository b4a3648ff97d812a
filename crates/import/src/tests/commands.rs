//! The `tc` commands that are written for a scenario. `tests/kernel` tries them on Linux.

use lastbit_engine::model::scenario::{Assumption, Port, Queue};
use lastbit_engine::testing::{Family, PRESETS, case, flow, one_port, preset, sample_scenario, stride};

use super::*;

/// Each command on one line.
fn written(scenario: &Scenario) -> Result<String, Error> {
    Ok(tc_commands(scenario, 0.into(), None, None)?.replace(" \\\n   ", ""))
}

fn commands(scenario: &Scenario) -> Vec<String> {
    written(scenario).unwrap().lines().filter(|line| !line.starts_with('#')).map(str::to_owned).collect()
}

fn refusal(scenario: &Scenario) -> String {
    written(scenario).unwrap_err().to_string()
}

fn back(scenario: &Scenario) -> Scenario {
    from_text(&tc_commands(scenario, 0.into(), None, None).unwrap(), &Options::default()).unwrap().scenario
}

#[test]
fn the_root_goes_first_and_each_class_gets_a_child_with_the_stab() {
    // At half the link, 84 B cost 42 B of credit, and waiting for 1000 B earns 500 B.
    assert_eq!(
        commands(&sample_scenario("verdicts/stab")),
        [
            "tc qdisc del dev eth0 root 2>/dev/null || true",
            "tc qdisc replace dev eth0 parent root handle 100: stab overhead 24 mqprio num_tc 2 \
             map 1 0 1 1 1 1 1 1 1 1 1 1 1 1 1 1 queues 1@0 1@1 hw 0",
            "tc qdisc replace dev eth0 parent 100:1 stab overhead 24 \
             cbs idleslope 5000 sendslope -5000 hicredit 500 locredit -42 offload 0",
            "tc qdisc replace dev eth0 parent 100:2 pfifo",
        ]
    );
}

#[test]
fn a_shaper_behind_gates_or_beside_preemption_is_offloaded() {
    for scenario in [sample_scenario("verdicts/gated-cbs"), preset("gates")] {
        let lines = commands(&scenario);
        assert!(lines.len() == 3 && lines[1].ends_with("flags 0x2") && lines[2].ends_with("offload 1"), "{lines:?}");
    }
    assert!(written(&preset("preemption")).unwrap().contains("offload 1"));
}

#[test]
fn a_software_taprio_is_started_again_after_its_children() {
    let lines = commands(&sample_scenario("kernel/gated-round-robin"));
    assert!(lines[1].ends_with("clockid CLOCK_TAI") && lines[2].contains("100:1 ets "), "{lines:?}");
    assert_eq!(lines[3], lines[1]);
}

#[test]
fn what_linux_would_reject_or_change_is_refused() {
    for (name, cause) in [
        ("ets-small", "Linux would change the 100 B of y"),
        ("entries32", "at most 31 gate entries in this command, and there are 32"),
        ("short-entry", "shorter than 60 B on the link, or 48 µs, and entry 2 lasts 40 µs"),
        ("long-cycle", "no cycle longer than 2.147 s"),
    ] {
        let refusal = refusal(&sample_scenario(&format!("verdicts/{name}")));
        assert!(refusal.contains(cause), "{refusal}");
    }
    let mut full = sample_scenario("verdicts/entries32");
    full.ports.raw[0].gates.pop();
    assert_eq!(written(&full).unwrap().matches("sched-entry").count(), 31);
    full.ports.raw[0].gate_offset = us(1);
    assert!(refusal(&full).contains("at most 30 gate entries"));
    let mut shared = sample_scenario("kernel/gated-round-robin");
    for queue in &mut shared.ports.raw[0].queues.raw[1..] {
        queue.preemptable = true;
    }
    assert!(refusal(&shared).contains("no stab reaches an ets"));
    let large = one_port(r#"queues: [(name: "x", quantum: "2 MB")]"#, &[]);
    assert!(refusal(&large).contains("between 256 B and 1 MiB"));
}

#[test]
fn credit_limits_are_those_stated_or_those_of_a_full_frame() {
    let shaped = |more: &str| {
        let queues = format!(r#"queues: [(name: "A", shaper: Cbs(idle_slope: "20 Mbit/s"), {more}), (name: "B")]"#);
        written(&one_port(&queues, &[])).unwrap()
    };
    // A fifth and four fifths of 1522 B.
    assert!(shaped("").contains("hicredit 305 locredit -1218"), "{}", shaped(""));
    assert!(shaped(r#"credit_limits: ("-2000 B", "7 B")"#).contains("hicredit 7 locredit -2000"));
}

#[test]
fn what_linux_lacks_is_refused_if_a_deadline_rests_on_it() {
    // The shaper leaves B the rest of the link. That is just enough, but not once the slope is rounded up.
    let flows = |deadline: &str| {
        let bucket = r#"contract: TokenBucket(burst: "125 B", rate: "79.9995 Mbit/s")"#;
        [
            flow("A", r#"max_packet: "125 B", contract: BestEffort"#),
            flow("B", &format!(r#"max_packet: "125 B", {bucket}, {deadline}"#)),
        ]
    };
    let queues = r#"queues: [(name: "A", shaper: Cbs(idle_slope: "20.0005 Mbit/s")), (name: "B")]"#;
    assert!(written(&one_port(queues, &flows(""))).unwrap().contains("idleslope 20001 "));
    let mut urgent = one_port(queues, &flows(r#"deadline: "1 s""#));
    urgent.assumptions.push(Assumption::about_all("all is well"));
    assert!(refusal(&urgent).contains("whole kbit/s, and the deadline of \"B\""));

    // Frozen, A earns 5 B/µs for the 120 µs of a lower packet. On Linux it goes on for 13 packets of control, 130 µs.
    let frozen = written(&preset("cbs-frozen")).unwrap();
    assert!(frozen.contains("hicredit 1250 "), "{frozen}");
    assert!(tc_warnings(&frozen).any(|warning| warning.contains("freezes the credit of A")));
    let regulated = tc_commands(&preset("ats"), 1.into(), None, None).unwrap();
    assert!(tc_warnings(&regulated).any(|warning| warning.contains("ATS for stream")));
    assert!(is_open(&from_text(&regulated, &Options::default()).unwrap().scenario, "ATS for stream"));
}

#[test]
fn a_deadline_that_needs_ats_is_refused() {
    // The talker's best effort bunches up 13 packets of f. Only a regulator keeps that burst from g.
    let text = r#"(version: 1, ports: [
        (name: "bridge", rate: "100 Mbit/s", queues: [(name: "q", regulator: Ats)]),
        (name: "talker", rate: "1 Gbit/s", queues: [(name: "q"), (name: "low")])],
      flows: [
        (name: "f", queue: "q", path: ["talker", "bridge"], max_packet: "125 B", contract: Lrq(rate: "50 Mbit/s")),
        (name: "g", queue: "q", path: ["bridge"], max_packet: "125 B", contract: Lrq(rate: "1 Mbit/s"), deadline: "30 us"),
        (name: "h", queue: "low", path: ["talker"], max_packet: "30 kB", contract: BestEffort)])"#;
    let refusal = refusal(&Scenario::from_ron(text).unwrap());
    assert!(refusal.starts_with("Linux has no ATS, and the deadline of \"g\""), "{refusal}");
}

#[test]
fn a_long_backlog_gets_a_long_queue() {
    // The burst is 2000 packets, and 1 Mbit/s adds 20 in the 20 ms that it takes.
    let burst = flow("A", r#"max_packet: "125 B", contract: TokenBucket(burst: "250 kB", rate: "1 Mbit/s")"#);
    assert_eq!(commands(&one_port(r#"queues: [(name: "A")]"#, &[burst]))[0], "ip link set dev p txqueuelen 2020");
}

#[test]
fn every_queue_gets_a_priority() {
    let queues = r#"queues: [(name: "a"), (name: "b", priorities: [0, 1]), (name: "c")]"#;
    assert!(written(&one_port(queues, &[])).unwrap().contains("map 1 1 2 0 2 2 "));
}

#[test]
fn tc_gets_preemption_and_round_robins() {
    assert!(written(&case("preemption")).unwrap().contains("queues 1@0 1@1 fp E P hw 1"));
    let round_robin = written(&case("round-robin")).unwrap();
    assert!(round_robin.contains("root handle 100: ets bands 2 quanta 1500 500 priomap 1 0 1 1"));
    let queues =
        r#"queues: [(name: "x", quantum: "900 B"), (name: "y", quantum: "300 B"), (name: "z", preemptable: true)]"#;
    let gates = r#"gates: [(open: ["x", "y"], duration: "10 us", hold: true), (open: ["z"], duration: "20 us")]"#;
    let nested = written(&one_port(&format!("{queues}, {gates}"), &[])).unwrap();
    assert!(nested.contains("fp P E sched-entry H 02 10000 sched-entry R 01 20000 base-time 0 flags 0x2"), "{nested}");
    assert!(nested.contains("parent 100:2 ets bands 2 quanta 900 300 priomap 1 1 0 1"), "{nested}");
}

#[test]
fn a_devices_own_figures_and_the_open_assumptions_come_back() {
    let figures = r#"latency: "9 us", min_latency: "2 us", min_fragment: "188 B", hold_advance: "3 us""#;
    let mut scenario = one_port(&format!(r#"{figures}, queues: [(name: "e"), (name: "p", preemptable: true)]"#), &[]);
    scenario.assumptions = vec![Assumption::about_all("all is \"well\""), Assumption::about_ports("p is fast", ["p"])];
    assert_eq!(commands(&scenario)[0], "ethtool --set-mm p pmac-enabled on tx-enabled on tx-min-frag-size 188");
    let twice = back(&back(&scenario));
    assert_eq!(bare(&twice.ports.raw[0]), scenario.ports.raw[0]);
    assert_eq!(
        twice.assumptions.iter().map(|open| &open.that[..]).collect::<Vec<_>>(),
        ["all is \"well\"", "p is fast"]
    );
    let text = written(&scenario).unwrap();
    let edited = from_text(&text.replace("num_tc 2", "num_tc 3"), &Options::default()).unwrap().scenario;
    assert!(edited.ports.raw[0].latency == us(9) && is_open(&edited, "p is fast"));
    let cut = from_text(&text[..text.len() - 9], &Options::default()).unwrap_err();
    assert!(cut.to_string().contains("is damaged"));
}

/// Without what only `tc` knows, and without the nodes, which it does not.
fn bare(port: &Port) -> Port {
    let queues = port.queues.iter().map(|queue| Queue { priorities: Vec::new(), credit_limits: None, ..queue.clone() });
    let mut port = Port { from: None, to: None, queues: queues.collect(), ..port.clone() };
    for entry in &mut port.gates {
        entry.open.sort();
    }
    port
}

#[test]
fn the_round_trip_through_tc_keeps_the_port() {
    let commands = tc_commands(&preset("tc-cbs"), 0.into(), Some("eth0; reboot"), None).unwrap();
    let shaper = "dev eth0__reboot parent 100:1 cbs idleslope 20000 sendslope -980000 hicredit 30 locredit -1470";
    assert!(commands.contains(shaper), "{commands}");
    let random = (0..60).map(|seed| [Family::RoundRobin, Family::Everything][seed as usize % 2].scenario(seed));
    let scenarios = PRESETS.iter().map(|(name, _)| preset(name)).chain(random);
    let orders = [None, Some(ClassOrder::Highest), Some(ClassOrder::Lowest)];
    let causes = [
        "one gate for a whole round robin",
        "ets keeps a quantum",
        "no gate entry shorter",
        "Linux has no ATS",
        "no stab reaches",
    ];
    let mut count = 0;
    let cases = scenarios.flat_map(|scenario| orders.map(|order| (scenario.clone(), order)));
    for (scenario, order) in cases.step_by(stride(4)) {
        let index = scenario.ports.len() - 1;
        let commands = match tc_commands(&scenario, index.into(), None, order) {
            Err(error) if causes.iter().any(|cause| error.to_string().contains(cause)) => continue,
            commands => commands.unwrap(),
        };
        let back = from_text(&commands, &Options::default()).unwrap().scenario;
        assert_eq!(bare(&back.ports.raw[0]), bare(&scenario.ports.raw[index]));
        count += 1;
    }
    assert!(count >= 100 / stride(5), "{count}");
}
