//! The library as another program sees it: through its public items alone.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

use lastbit_engine::numbers::quantity::{Data, Rate, Time};
use lastbit_engine::{Cause, Error, ErrorKind};

use crate::{
    Bounds, Contract, Delay, Flow, GateEntry, Guarantee, MethodResult, Packet, Periodic, Port, Queue, Scenario,
    ScenarioBuilder, Simulation, Value, WorstCase,
};

fn us(count: u64) -> Time {
    Time::microseconds(count)
}

fn bytes(count: u64) -> Data {
    Data::bytes(count)
}

fn megabits(count: u64) -> Rate {
    Rate::megabits_per_second(count)
}

fn preset(name: &str) -> Scenario {
    Scenario::preset(name).unwrap()
}

fn kind<T: Debug>(result: Result<T, Error>) -> ErrorKind {
    result.unwrap_err().kind()
}

/// A port of 100 Mbit/s with the one queue "data".
fn plain_port(name: &str) -> Port {
    Port::new(name, megabits(100)).queue(Queue::new("data"))
}

/// A flow of the queue "data", with a burst of one packet of 1000 B.
fn bucket_flow(name: &str, rate: u64) -> Flow {
    Flow::new(name, "data", bytes(1000), Contract::token_bucket(bytes(1000), megabits(rate)))
}

#[test]
fn public_types_keep_their_traits() {
    fn is_plain<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    fn is_comparable<T: Eq>() {}
    fn is_error<T: std::error::Error + 'static>() {}

    // These are checked when the test is compiled. A tuple has a trait only if all its members do.
    is_plain::<(Scenario, Bounds<'_>, Guarantee, Simulation<'_>, Packet<'_>, Error, Time, Data, Rate)>();
    is_plain::<(ScenarioBuilder, Port, Queue, GateEntry, Flow, Contract, Periodic)>();
    is_plain::<(Value, MethodResult, Delay, WorstCase, ErrorKind, Cause)>();
    is_comparable::<(Guarantee, Packet<'_>, Error, Value, MethodResult, Delay, ErrorKind, Cause)>();
    is_error::<Error>();
    assert_eq!(Scenario::preset("none").unwrap_err(), Scenario::preset("none").unwrap_err());
}

#[test]
fn quantities_are_made_from_whole_numbers() {
    assert_eq!(Ok(Time::nanoseconds(1500)), "1.5 us".parse());
    assert_eq!(Ok(Time::milliseconds(250)), "1/4 s".parse());
    assert_eq!(Ok(Data::bits(12_000)), "1.5 kB".parse());
    assert_eq!(Ok(Rate::bits_per_second(64_000)), "64 kbit/s".parse());
    assert_eq!(Ok(bytes(u64::MAX)), "18446744073709551615 B".parse());
    assert_eq!(Ok(megabits(u64::MAX)), "18446744073709551615 Mbit/s".parse());
}

#[test]
fn the_presets_are_those_of_their_folder() {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/presets")).unwrap();
    let mut expected: Vec<String> = files.map(|file| file.unwrap().file_name().into_string().unwrap()).collect();
    let mut listed: Vec<String> = Scenario::presets().map(|name| format!("{name}.ron")).collect();
    expected.sort();
    listed.sort();
    assert_eq!(listed, expected);
}

#[test]
fn a_scenario_lists_its_parts() {
    let path = preset("path");
    assert_eq!(path.title(), "Three hops without ATS");
    assert_eq!(Vec::from_iter(path.ports()), ["talker", "bridge 1", "bridge 2"]);
    assert_eq!(Vec::from_iter(path.flows()), ["video", "files"]);

    let queues = Vec::from_iter(path.queues());
    assert_eq!(queues.len(), 6);
    assert_eq!(queues[..3], [("talker", "stream"), ("talker", "best effort"), ("bridge 1", "stream")]);

    let parameters = [
        "port.egress.rate",
        "port.egress.overhead",
        "port.egress.latency",
        "queue.A.idle_slope",
        "flow.audio.burst",
        "flow.audio.rate",
        "flow.audio.max_packet",
        "flow.audio.min_packet",
        "flow.audio.start",
        "duration",
    ];
    assert_eq!(Vec::from_iter(preset("cbs-alone").parameters()), parameters);
}

#[test]
fn parameters_are_read_and_set_exactly() {
    let mut scenario = preset("cbs-alone");
    assert_eq!(scenario.value("audio.burst"), Ok(Some(Value::Data(bytes(3000)))));
    assert_eq!(scenario.value("idle_slope"), Ok(Some(Value::Rate(megabits(40)))));
    assert_eq!(scenario.value("audio.deadline"), Ok(None));

    let third: Time = "1/3 ms".parse().unwrap();
    scenario.set_value("audio.deadline", Value::Time(third.clone())).unwrap();
    assert_eq!(scenario.value("audio.deadline"), Ok(Some(Value::Time(third.clone()))));
    assert_eq!(Value::Time(third).to_string(), "1000/3 µs");
}

#[test]
fn every_listed_parameter_takes_the_text_of_its_own_value() {
    for name in ["periodic", "gates", "round-robin", "aligned"] {
        let mut scenario = preset(name);
        for parameter in preset(name).parameters() {
            let value = scenario.value(&parameter).unwrap().unwrap();
            scenario.set(&parameter, &value.to_string()).unwrap();
            assert_eq!(scenario.value(&parameter), Ok(Some(value)), "{parameter} of {name}");
        }
    }
}

#[test]
fn each_setting_of_the_builders_is_that_of_a_file() {
    let written = r#"(
        version: 1, title: "Everything", duration: "3 ms", clock_error: "500 ns",
        ports: [
            (name: "first", from: "talker", to: "switch", rate: "100 Mbit/s", overhead: "20 B", latency: "5 us",
             queues: [
                (name: "A", shaper: Cbs(idle_slope: "30 Mbit/s"), regulator: Ats),
                (name: "B", shaper: Cbs(idle_slope: "20 Mbit/s", freeze: true), max_packet: "900 B"),
                (name: "data", quantum: "1500 B", preemptable: true),
             ],
             gates: [
                (open: ["A"], duration: "100 us", hold: true),
                (open: [], duration: "10 us"),
                (open: ["B", "data"], duration: "390 us"),
             ],
             gate_offset: "7 us"),
            (name: "left", rate: "100 Mbit/s", queues: [(name: "data")]),
            (name: "right", rate: "100 Mbit/s", queues: [(name: "data")]),
        ],
        flows: [
            (name: "brake", queue: "A", path: ["first"], min_packet: "64 B", max_packet: "100 B", deadline: "2 ms",
             contract: Periodic(period: "1 ms", packets: 2, jitter: "3 us", phase: "4 us")),
            (name: "audio", queue: "B", path: ["first"], max_packet: "200 B",
             contract: Lrq(rate: "2 Mbit/s"), source: Random(seed: 9)),
            (name: "video", queue: "data", paths: [["first", "left"], ["first", "right"]], max_packet: "1000 B",
             contract: TokenBucket(burst: "1000 B", rate: "5 Mbit/s"), source: Greedy(start: "6 us")),
            (name: "files", queue: "data", path: ["left"], max_packet: "1500 B",
             contract: BestEffort, source: Packets([("8 us", "1500 B")])),
        ],
    )"#;
    let first = Port::new("first", megabits(100))
        .between("talker", "switch")
        .overhead(bytes(20))
        .latency(us(5))
        .queue(Queue::new("A").credit_based_shaper(megabits(30)).ats_regulator())
        .queue(Queue::new("B").credit_based_shaper_with_freeze(megabits(20)).max_packet(bytes(900)))
        .queue(Queue::new("data").quantum(bytes(1500)).preemptable())
        .gate_entry(GateEntry::open(["A"], us(100)).hold())
        .gate_entry(GateEntry::closed(us(10)))
        .gate_entry(GateEntry::open(["B", "data"], us(390)))
        .gate_offset(us(7));
    let periodic = Periodic::every(us(1000)).packets(2).jitter(us(3)).phase(us(4));
    let brake = Flow::new("brake", "A", bytes(100), periodic).min_packet(bytes(64)).deadline(us(2000));
    let audio = Flow::new("audio", "B", bytes(200), Contract::length_rate_quotient(megabits(2)));
    let files = Flow::new("files", "data", bytes(1500), Contract::best_effort());
    let built = Scenario::builder()
        .title("Everything")
        .duration(us(3000))
        .clock_error(Time::nanoseconds(500))
        .port(first)
        .port(plain_port("left"))
        .port(plain_port("right"))
        .flow(brake.path(["first"]))
        .flow(audio.path(["first"]).sends_at_random(9))
        .flow(bucket_flow("video", 5).path(["first", "left"]).path(["first", "right"]).sends_from(us(6)))
        .flow(files.path(["left"]).sends_packets([(us(8), bytes(1500))]))
        .build()
        .unwrap();
    assert_eq!(built.to_ron().unwrap(), Scenario::from_ron(written).unwrap().to_ron().unwrap());
    assert_eq!(built.value("brake.packets"), Ok(Some(Value::Count(2))));
}

#[test]
fn a_preset_can_be_added_to_saved_and_opened() {
    let extra = Flow::new("extra", "FIFO", bytes(500), Periodic::every(us(1000))).deadline(us(400));
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("saved.ron");
    preset("link").to_builder().flow(extra).build().unwrap().save(&path).unwrap();

    // Bursts of 4500 B and 500 B take 400 µs at 100 Mbit/s.
    let mut opened = Scenario::open(&path).unwrap();
    assert_eq!(opened.bounds().flow("extra"), Ok(us(400)));
    assert_eq!(opened.bounds().meets_deadline("extra"), Ok(Some(true)));
    assert_eq!(opened.bounds().meets_deadline("data"), Ok(None));
    opened.set("extra.deadline", "399 us").unwrap();
    assert_eq!(opened.bounds().meets_deadline("extra"), Ok(Some(false)));
}

#[test]
fn a_deadline_is_met_only_once_its_assumptions_are_confirmed() {
    let mut scenario = Scenario::from_ron(include_str!("../../tests/formats/version-1-devices.ron")).unwrap();
    let bound = scenario.bounds().flow("f").unwrap();
    assert_eq!(scenario.bounds().meets_deadline("f"), Ok(Some(false)));
    assert_eq!(
        scenario.to_builder().build().unwrap().bounds().assumptions()[1],
        "It is assumed that nothing else is sent."
    );
    scenario.confirm_assumptions();
    assert_eq!((scenario.bounds().meets_deadline("f"), scenario.bounds().flow("f")), (Ok(Some(true)), Ok(bound)));
    assert!(!scenario.to_ron().unwrap().contains("assumptions"));
}

#[test]
fn the_builders_have_the_settings_of_devices() {
    let queue = Queue::new("q").credit_based_shaper(Rate::megabits_per_second(20)).credit_limits(-bytes(80), bytes(30));
    let port = Port::new("p", Rate::megabits_per_second(100)).queue(queue).latency(us(5)).min_latency(us(2));
    let built = Scenario::builder().port(port.min_fragment(bytes(124)).hold_advance(us(3))).build().unwrap();
    let written = r#"(version: 1, ports: [(name: "p", rate: "100 Mbit/s", latency: "5 us", min_latency: "2 us",
        min_fragment: "124 B", hold_advance: "3 us",
        queues: [(name: "q", shaper: Cbs(idle_slope: "20 Mbit/s"), credit_limits: ("-80 B", "30 B"))])])"#;
    assert_eq!(built.to_ron().unwrap(), Scenario::from_ron(written).unwrap().to_ron().unwrap());
}

#[test]
fn the_methods_give_table_one() {
    // σ/c = 360 µs, lᴹ/c = 120 µs and lᵐ/c = 40 µs.
    let link = preset("link");
    let methods = link.bounds().methods("egress", "FIFO").unwrap();
    for (id, expected) in [("min-plus", 480), ("max-plus", 440), ("mapped", 440), ("gx", 360)] {
        let method = methods.iter().find(|method| method.id == id).unwrap();
        assert_eq!(method.delay, Delay::Proven(us(expected)), "{id}");
    }
    // The fluid curve reaches the right number by a flawed argument.
    assert_eq!(link.bounds().method("egress", "FIFO", "fluid"), Ok(Some(Delay::Unproven(us(360)))));
    assert_eq!(link.bounds().method("egress", "FIFO", "gx-windows"), Ok(None));
}

#[test]
fn a_flawed_figure_is_no_guarantee() {
    // The figures are those of `tests/cases/expected.json`.
    let frozen = preset("cbs-frozen");
    let bounds = frozen.bounds();
    let printed = bounds.method("egress", "A", "gx-printed").unwrap().unwrap();
    assert_eq!(printed.proven(), None);
    assert_eq!(printed.to_string(), "320 µs (unproven)");

    let methods = bounds.methods("egress", "A").unwrap();
    assert_eq!(methods.iter().filter_map(|method| method.delay.proven()).min(), Some(&us(430)));
}

#[test]
fn a_queues_worst_case_comes_up_to_its_bound_and_replays() {
    // 120 µs behind a lower packet, 2000 B at the idleSlope in 400 µs, and 80 µs for the last packet.
    let worst = preset("cbs-top").worst_case_at_queue("egress", "A").unwrap();
    assert_eq!(worst.bound, Some(us(600)));
    assert!(Time::nanoseconds(599_999) < worst.delay && worst.delay <= us(600), "{}", worst.delay);

    let reopened = Scenario::from_ron(&worst.scenario.to_ron().unwrap()).unwrap();
    let run = reopened.simulate().unwrap();
    assert!(run.keeps_contracts());
    assert_eq!(run.worst_delay("audio"), Ok(Some(worst.delay)));
    assert_eq!(run.worst_delay("audi").unwrap_err().kind(), ErrorKind::UnknownName);
}

#[test]
fn a_flows_worst_case_is_end_to_end() {
    // A lone packet takes 80 µs at the first port, 5 µs on the way, and 160 µs at the second.
    let silent = Flow::new("video", "data", bytes(1000), Periodic::every(us(1000))).sends_packets([]);
    let scenario = Scenario::builder()
        .port(plain_port("fast").latency(us(5)))
        .port(Port::new("slow", megabits(50)).queue(Queue::new("data")))
        .flow(silent.path(["fast", "slow"]))
        .build()
        .unwrap();
    let worst = scenario.worst_case_of_flow("video").unwrap();
    assert_eq!((worst.delay, worst.bound), (us(245), Some(us(245))));
    assert_eq!(worst.scenario.simulate().unwrap().worst_delay("video"), Ok(Some(us(245))));
    assert_eq!(scenario.worst_case_at_queue("slow", "data").unwrap().delay, us(160));
}

#[test]
fn a_file_that_cannot_be_used_says_so() {
    let folder = tempfile::tempdir().unwrap();
    let missing = folder.path().join("missing/file.ron");
    for path in [&missing, folder.path()] {
        assert_eq!(kind(Scenario::open(path)), ErrorKind::File);
        assert_eq!(kind(preset("link").save(path)), ErrorKind::File);
    }
}

#[test]
fn text_that_cannot_be_read_is_malformed() {
    assert_eq!(kind("5".parse::<Time>()), ErrorKind::Malformed);
    assert_eq!(kind("1 KB".parse::<Data>()), ErrorKind::Malformed);
    assert_eq!(kind("fast".parse::<Rate>()), ErrorKind::Malformed);
    assert_eq!(kind(preset("link").set("burst", "3 us")), ErrorKind::Malformed);

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("bad.ron");
    for text in ["", "(version: 1", "(version: 1, prots: [])", "(version: 999, ports: [])", "\0\0\0"] {
        assert_eq!(kind(Scenario::from_ron(text)), ErrorKind::Malformed, "{text}");
        std::fs::write(&path, text).unwrap();
        assert_eq!(kind(Scenario::open(&path)), ErrorKind::Malformed, "{text}");
    }
}

#[test]
fn what_breaks_a_rule_is_invalid_and_changes_nothing() {
    assert_eq!(kind(Scenario::from_ron("(version: 1, ports: [])")), ErrorKind::Invalid);
    assert_eq!(kind(Scenario::builder().build()), ErrorKind::Invalid);

    let mistakes = [
        (bucket_flow("video", 0), "rate: must be more than zero"),
        (bucket_flow("video", u64::MAX), "rate: must be between"),
        (bucket_flow("video", 1).deadline(-us(1)), "deadline: must be more than zero"),
        (bucket_flow("video", 1).path(["nowhere"]), "there is no port \"nowhere\""),
        (bucket_flow("video", 1).path(["egress"]).path([""; 0]), "path 2 is empty"),
        (bucket_flow("video", 1).sends_packets([(us(0), bytes(0))]), "size: must be more than zero"),
    ];
    for (flow, words) in mistakes {
        let error = Scenario::builder().port(plain_port("egress")).flow(flow).build().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Invalid);
        assert!(error.to_string().contains(words), "{error}");
    }

    let mut scenario = preset("cbs-alone");
    assert_eq!(kind(scenario.set("idle_slope", "101 Mbit/s")), ErrorKind::Invalid);
    assert_eq!(kind(scenario.set_value("idle_slope", Value::Rate(megabits(101)))), ErrorKind::Invalid);
    assert_eq!(kind(scenario.set_value("idle_slope", Value::Data(bytes(1000)))), ErrorKind::Invalid);
    assert_eq!(scenario.value("idle_slope"), Ok(Some(Value::Rate(megabits(40)))));
}

#[test]
fn a_name_that_fits_nothing_or_several_things_is_unknown() {
    let scenario = preset("cbs-top");
    let bounds = scenario.bounds();
    let kinds = [
        kind(Scenario::preset("none")),
        kind(scenario.value("none")),
        kind(scenario.value("burst")),
        kind(scenario.clone().set("none", "1 us")),
        kind(scenario.clone().set_value("none", Value::Count(1))),
        kind(bounds.queue("none", "A")),
        kind(bounds.queue("egress", "none")),
        kind(bounds.flow("none")),
        kind(bounds.meets_deadline("none")),
        kind(bounds.methods("egress", "none")),
        kind(bounds.method("egress", "A", "none")),
        kind(scenario.worst_case_at_queue("egress", "none")),
        kind(scenario.worst_case_of_flow("none")),
    ];
    assert_eq!(kinds, [ErrorKind::UnknownName; 13]);
}

#[test]
fn work_beyond_a_limit_is_too_large() {
    let mut scenario = preset("link");
    scenario.set("burst", "1000 GB").unwrap();
    assert_eq!(kind(scenario.simulate()), ErrorKind::TooLarge);
    assert_eq!(kind(scenario.worst_case_at_queue("egress", "FIFO")), ErrorKind::TooLarge);
    assert_eq!(kind(scenario.worst_case_of_flow("data")), ErrorKind::TooLarge);

    // The denominator of this sum has hundreds of digits, and a file allows 80.
    let long: Time = (1_000_000..1_000_050).map(|rate| bytes(1) / Rate::bits_per_second(rate)).sum();
    scenario.set_value("data.deadline", Value::Time(long)).unwrap();
    assert_eq!(kind(scenario.to_ron()), ErrorKind::TooLarge);
}

/// Elsewhere the file might really take its 5 GiB.
#[cfg(target_os = "linux")]
#[test]
fn a_file_beyond_the_limit_is_too_large() {
    let sparse = tempfile::NamedTempFile::new().unwrap();
    sparse.as_file().set_len(5 << 30).unwrap();
    assert_eq!(kind(Scenario::open(sparse.path())), ErrorKind::TooLarge);
}

/// Holds that the queue "data" of this port has no bound, for the cause with this id.
#[track_caller]
fn assert_no_bound(scenario: &Scenario, port: &str, cause: Cause, id: &str) {
    let bounds = scenario.bounds();
    assert_eq!(kind(bounds.queue(port, "data")), ErrorKind::NoBound(cause));
    assert_eq!(kind(bounds.methods(port, "data")), ErrorKind::NoBound(cause));
    assert_eq!(kind(bounds.method(port, "data", "gx")), ErrorKind::NoBound(cause));
    assert_eq!(cause.id(), id);
}

#[test]
fn a_missing_bound_has_its_cause() {
    let two_ports = Scenario::builder().port(plain_port("first")).port(plain_port("second"));

    let files = Flow::new("files", "data", bytes(1500), Contract::best_effort()).path(["first"]);
    let unlimited = two_ports.clone().flow(files).build().unwrap();
    assert_no_bound(&unlimited, "first", Cause::BestEffort, "best-effort");
    assert_no_bound(&unlimited, "second", Cause::NoFlows, "no-flows");
    assert_eq!(kind(unlimited.worst_case_at_queue("second", "data")), ErrorKind::NoBound(Cause::NoFlows));

    let overloaded = two_ports.flow(bucket_flow("video", 101).path(["first", "second"])).build().unwrap();
    assert_no_bound(&overloaded, "first", Cause::Overloaded, "overloaded");
    assert_no_bound(&overloaded, "second", Cause::Upstream, "upstream");
    assert_eq!(kind(overloaded.bounds().flow("video")), ErrorKind::NoBound(Cause::Overloaded));
}

#[test]
fn no_proof_covers_a_regulator_of_flows_that_were_shaped_apart() {
    let scenario = Scenario::builder()
        .port(plain_port("left"))
        .port(plain_port("right"))
        .port(plain_port("merged"))
        .port(Port::new("regulated", megabits(100)).queue(Queue::new("data").ats_regulator()))
        .flow(bucket_flow("one", 10).path(["left", "merged", "regulated"]))
        .flow(bucket_flow("other", 10).path(["right", "merged", "regulated"]))
        .build()
        .unwrap();
    assert_eq!(kind(scenario.bounds().flow("one")), ErrorKind::NoBound(Cause::NoProof));
    assert_eq!(Cause::NoProof.id(), "no-proof");
}

#[test]
fn a_crowded_ring_has_no_bound_for_its_cycle() {
    // Each flow goes all the way round, so each link is 96% full.
    const PORTS: usize = 8;
    let name = |place: usize| format!("port {}", place % PORTS);
    let mut ring = Scenario::builder();
    for start in 0..PORTS {
        let flow = bucket_flow(&format!("flow {start}"), 12).path((start..start + PORTS).map(name));
        ring = ring.port(plain_port(&name(start))).flow(flow);
    }
    assert_no_bound(&ring.build().unwrap(), "port 0", Cause::Cycle, "cycle");
}

#[test]
fn curves_pay_a_burst_once_and_refuse_by_kind() {
    use crate::Curve;
    let megabits = Rate::megabits_per_second;
    let us = Time::microseconds;
    let arrival = Curve::token_bucket(&Data::bytes(3000), &megabits(20)).unwrap();
    let server = |rate, latency| Curve::rate_latency(&megabits(rate), &us(latency)).unwrap();
    let both = server(80, 100).convolution(&server(50, 200)).unwrap();
    assert_eq!(both, server(50, 300));
    assert_eq!(arrival.horizontal_distance(&both), Ok(Some(us(300 + 480))));
    assert_eq!(arrival.vertical_distance(&both), Ok(Some(Data::bytes(3000 + 750))));
    assert_eq!(arrival.deconvolution(&server(80, 100)).unwrap().at(&us(0)), Ok(Some(Data::bytes(3250))));
    assert_eq!(server(100, 0).leftover(&arrival), Ok(server(80, 300)));
    assert_eq!(arrival.horizontal_distance(&server(10, 0)), Ok(None));
    assert_eq!(Curve::delay(&us(1)).unwrap().at(&us(2)), Ok(None));

    let stair = |period| Curve::staircase(&Data::bytes(1), &us(period));
    assert_eq!(stair(0).unwrap_err().kind(), ErrorKind::Invalid);
    assert_eq!(Curve::delay(&-us(1)).unwrap_err().kind(), ErrorKind::Invalid);
    assert_eq!(stair(1_000_003).unwrap().plus(&stair(1_000_033).unwrap()).unwrap_err().kind(), ErrorKind::TooLarge);
}

#[test]
fn a_queues_curves_are_those_of_table_one() {
    let link = Scenario::preset("link").unwrap();
    let arrival = crate::Curve::token_bucket(&Data::bytes(4500), &Rate::megabits_per_second(40));
    let service = crate::Curve::rate_latency(&Rate::megabits_per_second(100), &Time::microseconds(120));
    assert_eq!(link.bounds().arrival_curve("egress", "FIFO"), arrival);
    assert_eq!(link.bounds().service_curve("egress", "FIFO"), service);
    let free = Flow::new("free", "FIFO", Data::bytes(100), Contract::best_effort());
    let unlimited = link.to_builder().flow(free).build().unwrap();
    let missing = unlimited.bounds().arrival_curve("egress", "FIFO").unwrap_err();
    assert_eq!(missing.kind(), ErrorKind::NoBound(Cause::BestEffort));
}
