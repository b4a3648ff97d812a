//! The program as a script sees it.

use std::path::Path;
use std::process::Command;

use dashu_ratio::RBig;
use serde_json::Value;

/// Exit status, standard output and standard error of a run in `folder`, with no display.
fn run_in(folder: &Path, arguments: &[&str]) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lastbit"));
    let output = command
        .args(arguments)
        .current_dir(folder)
        .env_remove("DISPLAY")
        .env_remove("WAYLAND_DISPLAY")
        .env("LASTBIT_HOME", folder)
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

fn run(arguments: &[&str]) -> (i32, String, String) {
    run_in(tempfile::tempdir().unwrap().path(), arguments)
}

fn json(arguments: &[&str]) -> Value {
    serde_json::from_str(&run(&[arguments, &["--json"]].concat()).1).unwrap()
}

fn case(name: &str) -> String {
    format!("{}/tests/cases/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// A fraction or a decimal.
fn number(text: &str) -> RBig {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    format!("{whole}{fraction}").parse::<RBig>().unwrap() / RBig::from(10_u64.pow(fraction.len() as u32))
}

fn microseconds(quantity: &Value) -> RBig {
    number(quantity["exact"].as_str().unwrap()) * RBig::from(1_000_000)
}

fn entry<'a>(list: &'a Value, key: &str, name: &str) -> &'a Value {
    list.as_array().unwrap().iter().find(|entry| entry[key] == name).unwrap()
}

#[test]
fn every_case_has_its_independent_values() {
    let expected: Value = serde_json::from_str(&std::fs::read_to_string(case("expected.json")).unwrap()).unwrap();
    for (name, queues) in expected.as_object().unwrap() {
        let file = case(&format!("{name}.ron"));
        let bounds = json(&["bounds", &file]);
        let trace = json(&["simulate", &file]);
        assert_eq!(run(&["check", &file]).0, 0);
        for (queue, key, text) in
            queues.as_object().unwrap().iter().flat_map(|(queue, values)| {
                values.as_object().unwrap().iter().map(move |(key, text)| (queue, key, text))
            })
        {
            let seen = entry(&trace["queues"], "queue", queue);
            let methods = &entry(&bounds["queues"], "queue", queue)["methods"];
            let found = match &key[..] {
                "departures_us" => trace["packets"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .filter(|packet| packet["flow"] == **queue)
                    .map(|packet| microseconds(&packet["departure"]))
                    .collect(),
                "worst_delay_us" => vec![microseconds(&seen["worst_delay"])],
                "gx_bound_us" => vec![microseconds(&entry(methods, "id", "gx")["delay"])],
                "gx_printed_us" => vec![microseconds(&entry(methods, "id", "gx-printed")["delay"])],
                credit => vec![number(seen[credit.trim_end_matches("_bit")]["exact"].as_str().unwrap())],
            };
            assert_eq!(
                found,
                text.as_str().unwrap().split(' ').map(number).collect::<Vec<_>>(),
                "{name}, {queue}, {key}"
            );
        }
    }
}

#[test]
fn json_has_the_promised_shape() {
    let class = &json(&["bounds", "cbs-frozen"])["queues"][1];
    assert_eq!(class["delay"], serde_json::json!({"exact": "43/100000", "value": 0.00043}));
    assert_eq!(
        [&class["port"], &class["credit_max"]["exact"], &class["credit_min"]["exact"], &class["backlog"]["exact"]],
        ["egress", "4800", "-600", "3900"]
    );
    assert_eq!(
        (&class["reason"], &entry(&class["methods"], "id", "gx-printed")["status"]),
        (&Value::Null, &"unsafe".into())
    );
    let summary = json(&["simulate", "cbs-frozen", "--summary"]);
    assert_eq!(
        (summary.get("packets"), &summary["queues"][1]["packets"], &summary["queues"][0]["credit_max"]),
        (None, &2.into(), &Value::Null)
    );
    let claims = &json(&["check", "link"])["claims"];
    let fluid = entry(claims, "id", "link-fluid-arrival");
    assert_eq!(
        (&fluid["queue"], &fluid["holds"], &fluid["time"]["exact"]),
        (&Value::Null, &false.into(), &"3/25000".into())
    );
    assert_eq!(entry(claims, "id", "delay:gx")["time"], Value::Null);
}

#[test]
fn tables_are_readable() {
    assert!(run(&["presets"]).1.starts_with("link "));
    assert!(
        run(&["bounds", "cbs-frozen"])
            .1
            .contains("Queue A: delay at most 430 µs; backlog at most 487.5 B; credit from −75 B to 600 B")
    );
    assert!(
        run(&["simulate", "cbs-frozen"])
            .1
            .lines()
            .any(|line| line.split_whitespace().collect::<String>() == "audioegress125B117µs531µs541µs424µs")
    );
    assert!(run(&["--version"]).1.starts_with("lastbit 0.") && run(&["completions", "bash"]).1.contains("simulate"));
}

#[test]
fn the_exit_status_tells_what_went_wrong() {
    let folder = tempfile::tempdir().unwrap();
    let with = |preset: &str, right: &str, wrong: &str, command: &str| {
        std::fs::write(folder.path().join("s.ron"), run(&["presets", preset]).1.replace(right, wrong)).unwrap();
        run_in(folder.path(), &[command, "s.ron"])
    };
    assert_eq!(with("two-classes", "500 us", "500 us", "check").0, 0);
    assert_eq!(with("two-classes", "500 us", "50 us", "check").0, 1);
    assert_eq!(with("cbs-frozen", "250 B", "249 B", "check").0, 1);
    assert!(with("cbs-frozen", "250 B", "249 B", "simulate").2.starts_with("warning: audio breaks its contract"));
    let (status, overloaded, _) = with("link", "40 Mbit/s", "140 Mbit/s", "bounds");
    assert!(status == 0 && overloaded.contains("FIFO offers 140 Mbit/s but is guaranteed only 100 Mbit/s"));
    assert_eq!(
        with("link", "40 Mbit/s", "0 Mbit/s", "bounds"),
        (2, String::new(), "error: s.ron: line 9: flow \"data\", rate: must be more than zero\n".into())
    );
    assert!(run(&["bounds", "cbs-tpo"]).2.contains("did you mean \"cbs-top\"?"));
}

#[cfg(target_os = "linux")]
#[test]
fn without_a_display_it_says_what_to_do() {
    let (status, _, message) = run(&[]);
    assert!(status == 2 && message.contains("needs a display") && !message.contains(".rs"), "{message}");
}

#[test]
fn a_trace_goes_out_as_csv_and_comes_back_in() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("t.csv"), run(&["simulate", "link", "--csv"]).1).unwrap();
    assert_eq!(run_in(folder.path(), &["import", "t.csv", "--rate", "100 Mbit/s", "-o", "back.ron"]).0, 0);
    assert_eq!(run_in(folder.path(), &["simulate", "back.ron", "--csv"]).1, run(&["simulate", "link", "--csv"]).1);
    let (status, summary, _) = run_in(folder.path(), &["worst", "cbs-top", "--queue", "A", "-o", "worst.ron"]);
    assert!(
        status == 0
            && summary.contains("599.9999 µs")
            && run_in(folder.path(), &["simulate", "worst.ron", "--summary"]).1.contains("599.9999 µs")
    );
}

#[test]
fn a_sweep_has_each_bound_and_a_failed_export_leaves_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let sweep = |parameter: &str, file: &str| {
        run_in(
            folder.path(),
            &[
                "sweep",
                "cbs-top",
                "--vary",
                parameter,
                "--from",
                "10 Mbit/s",
                "--to",
                "100 Mbit/s",
                "--steps",
                "9",
                "-o",
                file,
            ],
        )
    };
    assert!(sweep("idle_slpoe", "a.csv").2.contains("queue.A.idle_slope"));
    assert!(sweep("idle_slope", "a.bmp").2.contains("unknown extension"));
    assert_eq!(run_in(folder.path(), &["export", "link", "--plot", "credit", "-o", "a.svg"]).0, 2);
    assert_eq!(run_in(folder.path(), &["export", "link", "--plot", "curves", "-o", "no/a.svg"]).0, 2);
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
    assert_eq!(sweep("idle_slope", "a.csv").0, 0);
    let csv = std::fs::read_to_string(folder.path().join("a.csv")).unwrap();
    assert!(
        csv.starts_with("A idleSlope I (Mbit/s),gx (us),min-plus (us),")
            && csv.contains("\n10,,,")
            && csv.contains("\n50,520,680,"),
        "{csv}"
    );
    assert_eq!(run_in(folder.path(), &["sweep", "theorem-6-map", "-o", "map.csv"]).0, 0);
    // ρᵤ(b − lᵐᵤ)/(c(c − ρᵤ)) at 5 Mbit/s and 1500 B: 80 µs / 19.
    assert!(std::fs::read_to_string(folder.path().join("map.csv")).unwrap().contains("\n5,1500,4.2105263"));
}

#[test]
fn a_file_with_comments_is_kept_when_it_is_written_over() {
    let folder = tempfile::tempdir().unwrap();
    let text = format!("// mine\n{}", run(&["presets", "link"]).1);
    std::fs::write(folder.path().join("mine.ron"), &text).unwrap();
    let (status, _, errors) = run_in(folder.path(), &["worst", "mine.ron", "--queue", "FIFO", "-o", "mine.ron"]);
    assert_eq!((status, errors.contains("kept as mine.ron.bak")), (0, true), "{errors}");
    assert_eq!(std::fs::read_to_string(folder.path().join("mine.ron.bak")).unwrap(), text);
}

#[test]
fn tc_lines_in_place_of_a_scenario_are_sent_to_import() {
    let (status, _, errors) = run(&["bounds", concat!(env!("CARGO_MANIFEST_DIR"), "/tests/tc/qdisc-show.txt")]);
    assert_eq!((status, errors.contains("`lastbit import`")), (2, true), "{errors}");
}

#[test]
fn tc_prints_commands_that_import_as_the_same_port() {
    // The example of tc-cbs(8).
    let (status, commands, _) = run(&["tc", "tc-cbs", "--device", "eth0"]);
    let shaper = "dev eth0 parent 100:1 cbs idleslope 20000 sendslope -980000 hicredit 30 locredit -1470";
    assert!(status == 0 && commands.contains(shaper), "{commands}");
    assert!(run(&["tc", "tc-cbs", "--class-0", "lowest"]).1.contains("parent 100:2 cbs idleslope 20000"));
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("port.sh"), commands).unwrap();
    let (status, _, warnings) = run_in(folder.path(), &["import", "port.sh", "-o", "back.ron"]);
    assert_eq!((status, &warnings[..]), (0, ""));
    assert!(run_in(folder.path(), &["tc", "back.ron", "--device", "eth0"]).1.contains(shaper));
    let (status, _, errors) = run(&["tc", "tc-cbs", "--port", "eth"]);
    assert!(status == 2 && errors.contains("did you mean \"eth0\"?"), "{errors}");
}

#[test]
fn reserve_writes_the_least_slope_or_says_why_there_is_none() {
    let folder = tempfile::tempdir().unwrap();
    let reserve = |deadline: &str| {
        let text = run(&["presets", "cbs-top"]).1.replace("name: \"audio\",", &format!("name: \"audio\", {deadline}"));
        std::fs::write(folder.path().join("s.ron"), text).unwrap();
        run_in(folder.path(), &["reserve", "s.ron", "--queue", "A", "-o", "reserved.ron"])
    };
    // The bound is 16000 bit / I + 120 µs + 80 µs.
    for (deadline, cause) in [("", "no flow of A has a deadline"), ("deadline: \"359 us\",", "misses by 1 µs")] {
        let (status, _, errors) = reserve(deadline);
        assert!(status == 2 && errors.contains(cause) && !folder.path().join("reserved.ron").exists(), "{errors}");
    }
    let (status, summary, _) = reserve("deadline: \"400 us\",");
    assert_eq!((status, &summary[..]), (0, "The least idleSlope for the deadlines of A is 80 Mbit/s.\n"));
    let exit_status = |file| run_in(folder.path(), &["check", file]).0;
    assert_eq!(["s.ron", "reserved.ron"].map(exit_status), [1, 0]);
}

#[test]
fn a_missing_bound_has_its_cause() {
    let folder = tempfile::tempdir().unwrap();
    let causes = |gates: &str, flows: &[(&str, &str, &str)]| {
        let port =
            |name| format!(r#"(name: "{name}", rate: "100 Mbit/s", queues: [(name: "x"), (name: "y")], {gates})"#);
        let flows = flows.iter().enumerate().map(|(index, (queue, path, contract))| {
            format!(r#"(name: "{index}", queue: "{queue}", path: [{path}], max_packet: "100 B", contract: {contract})"#)
        });
        let file = folder.path().join("s.ron");
        let flows = flows.collect::<Vec<_>>().join(",");
        std::fs::write(&file, format!("(version: 1, ports: [{}, {}], flows: [{flows}])", port("a"), port("b")))
            .unwrap();
        let bounds = json(&["bounds", file.to_str().unwrap()]);
        let entries = ["queues", "flows"].into_iter().flat_map(|key| bounds[key].as_array().unwrap());
        entries.map(|entry| entry.get("cause").unwrap().as_str().unwrap_or("-")).collect::<Vec<_>>().join(" ")
    };
    let there = r#""a", "b""#;
    let back = r#""b", "a""#;
    let light = r#"Lrq(rate: "1 Mbit/s")"#;
    let heavy = r#"Lrq(rate: "101 Mbit/s")"#;
    let overlapping = r#"gates: [(open: ["x", "y"], duration: "1 ms"), (open: ["y"], duration: "1 ms")]"#;
    assert_eq!(causes("", &[("x", there, light)]), "- no-flows - no-flows -");
    assert_eq!(causes("", &[("x", there, heavy)]), "overloaded no-flows upstream no-flows overloaded");
    assert_eq!(causes("", &[("x", there, light), ("x", back, light)]), "- no-flows - no-flows - -");
    // At this load the bursts of a ring do not come to rest.
    let ring = folder.path().join("ring.ron");
    std::fs::write(&ring, include_str!("networks/ring-6-70.ron").replace("100 Mbit/s", "71 Mbit/s")).unwrap();
    assert_eq!(json(&["bounds", ring.to_str().unwrap()])["flows"][0]["cause"], "cycle");
    assert_eq!(causes("", &[("x", there, "BestEffort"), ("y", r#""a""#, light)]).matches("best-effort").count(), 5);
    assert_eq!(causes(overlapping, &[("x", there, light), ("y", there, light)]), "- - - - - -");
}

#[test]
fn the_credit_floor_is_rounded_down_wherever_it_is_written() {
    // 1498 B × 70/90 is 1165.11… B.
    let file = case("credit-floor.ron");
    assert!(run(&["bounds", &file]).1.contains("credit from −1165.2 B to 0 B"));
    assert!(run(&["simulate", &file]).1.contains("−1165.2 B to 0 B"));
    assert!(run(&["tc", &file]).1.contains("locredit -1166 "));
    for (name, expected) in [("a.svg", ">floor −1166 B<"), ("a.csv", "floor,0,-1165.11111112\n")] {
        let folder = tempfile::tempdir().unwrap();
        run_in(folder.path(), &["export", &file, "--plot", "credit", "--x-range", "0 ms", "1 ms", "-o", name]);
        let written = std::fs::read_to_string(folder.path().join(name)).unwrap();
        assert!(written.contains(expected), "{written}");
    }
}

#[test]
fn the_worst_traffic_takes_the_place_of_the_sources() {
    let delay = |arguments: &[&str]| microseconds(&entry(&json(arguments)["flows"], "flow", "audio")["worst_delay"]);
    assert_eq!(delay(&["simulate", "cbs-top", "--traffic", "written"]), number("590"));
    // The lower packet must start before the credit is back, and does so by 0.1 ns.
    assert_eq!(delay(&["simulate", "cbs-top", "--traffic", "worst", "--queue", "A"]), number("599.9999"));
    assert_eq!(delay(&["simulate", "cbs-top", "--traffic", "worst", "--flow", "audio"]), number("599.9999"));
    let (status, checked, _) = run(&["check", "cbs-top", "--traffic", "worst"]);
    assert!(status == 0 && checked.contains("159.9999 µs late"), "{checked}");
    assert_eq!(run(&["simulate", "cbs-top", "--traffic", "wrost"]).0, 2);
}

#[test]
fn a_sweep_finds_the_worst_traffic_for_each_sample() {
    let folder = tempfile::tempdir().unwrap();
    let range = ["--vary", "audio.burst", "--from", "2000 B", "--to", "5000 B", "--steps", "3"];
    run_in(folder.path(), &[&["sweep", "cbs-top", "--traffic", "worst", "-o", "a.csv"], &range[..]].concat());
    let written = std::fs::read_to_string(folder.path().join("a.csv")).unwrap();
    let simulated: Vec<&str> = written.lines().skip(1).filter_map(|line| line.rsplit(',').next()).collect();
    // (σ − 1000 B) at 40 Mbit/s, and 200 µs less an instant.
    assert_eq!(simulated, ["399.9999", "599.9999", "799.9999", "999.9999"]);
}

fn sample(name: &str) -> String {
    format!("{}/tests/imports/{name}", env!("CARGO_MANIFEST_DIR"))
}

#[test]
fn a_network_is_imported_from_its_files_in_either_order_or_not_at_all() {
    let folder = tempfile::tempdir().unwrap();
    let streams = sample("dtu-streams.csv");
    let topology = sample("dtu-topology.csv");
    let written = || std::fs::read_to_string(folder.path().join("out.ron")).unwrap();
    assert_eq!(run_in(folder.path(), &["import", &streams, &topology, "-o", "out.ron"]).0, 0);
    let first = written();
    assert_eq!(run_in(folder.path(), &["import", &topology, &streams, "-o", "out.ron"]).0, 0);
    assert!(first.contains("North-South") && written() == first);

    let lost = std::fs::read_to_string(&streams).unwrap().replace("Cell", "Cellar");
    std::fs::write(folder.path().join("lost.csv"), lost).unwrap();
    let (status, _, complaint) = run_in(folder.path(), &["import", "lost.csv", &topology, "-o", "out.ron"]);
    assert!(status == 2 && complaint.contains("Position") && complaint.contains("Cellar"), "{complaint}");
    assert_eq!(written(), first);
}

#[test]
fn the_bounds_of_a_network_begin_with_its_misses_and_it_exports_for_other_tools() {
    let report = run(&["bounds", "factory"]).1;
    let lines: Vec<&str> = report.lines().collect();
    assert_eq!(lines[0], "17 ports and 11 flows. 7 of 8 deadlines are guaranteed.");
    assert!(lines[3].starts_with("grip force") && lines[3].contains("robot-cabinet"), "{report}");
    assert!(!report.contains("no bound"));

    let folder = tempfile::tempdir().unwrap();
    let (status, _, warnings) = run_in(folder.path(), &["export", "ats", "-o", "ats.xml"]);
    assert!(status == 0 && warnings.contains("ATS regulators are left out"), "{warnings}");
    let (status, summary, _) = run_in(folder.path(), &["import", "ats.xml", "-o", "back.ron"]);
    assert!(status == 0 && summary.contains("2 ports, 4 flows"), "{summary}");
}

#[test]
fn a_packet_that_was_cut_lists_its_fragments() {
    let run = json(&["simulate", &case("preemption.ron")]);
    let packets = run["packets"].as_array().unwrap();
    let edges = |fragment: &Value| ["start", "end"].map(|key| microseconds(&fragment[key]));
    let fragments: Vec<_> = packets[0]["fragments"].as_array().unwrap().iter().map(edges).collect();
    assert_eq!(fragments, [["0", "11.28"].map(number), ["20.88", "133.12"].map(number)]);
    assert!(packets[1..].iter().all(|packet| packet.get("fragments").is_none()));
}

#[test]
fn an_import_that_has_to_ask_writes_nothing_and_names_the_flag() {
    let folder = tempfile::tempdir().unwrap();
    let script = format!("{}/tests/faults/unset-variable-in-slope.sh", env!("CARGO_MANIFEST_DIR"));
    let (status, _, question) = run_in(folder.path(), &["import", &script, "-o", "out.ron"]);
    assert!(status == 2 && question.contains("--var CAMERAS=VALUE") && !folder.path().join("out.ron").exists());
    assert_eq!(run_in(folder.path(), &["import", &script, "--var", "CAMERAS=2", "-o", "out.ron"]).0, 0);
    // 7000 + 2 · 21000 kbit/s.
    assert!(std::fs::read_to_string(folder.path().join("out.ron")).unwrap().contains("49 Mbit/s"));
}

#[test]
fn calc_takes_text_a_file_or_a_scenario() {
    let distance = json(&["calc", "hdev(min(bucket(1, 10), bucket(10, 1)), rate_latency(2, 1))"]);
    assert_eq!(distance, serde_json::json!({"value": {"exact": "11/2", "value": 5.5}}));
    assert_eq!(json(&["calc", "vdev(bucket(4, 5), rate_latency(4, 3))"]), serde_json::json!({"value": null}));
    assert_eq!(json(&["calc", "stair(2, 3)"])["curve"]["repeats"]["period"]["exact"], "3");
    assert_eq!(microseconds(&json(&["calc", "hdev(α, β)", "--scenario", "link"])["value"]), number("480"));
    assert_eq!(run(&["calc", "-1/3"]).1, "-1/3 = -1/3 ≈ −0.33333\n");

    let folder = tempfile::tempdir().unwrap();
    let in_folder = |arguments: &[&str]| run_in(folder.path(), arguments);
    std::fs::write(
        folder.path().join("a.calc"),
        "\u{feff}b = 4 # burst\r\nd = hdev(bucket(b, 3), rate_latency(4, 3))\r\n",
    )
    .unwrap();
    assert_eq!(in_folder(&["calc", "a.calc", "-o", "a.csv"]).1, "d = 4\n");
    let values = std::fs::read_to_string(folder.path().join("a.csv")).unwrap();
    assert!(values.contains("d,0,4,from\nd,4,4,to") && values.contains(",0,4,just after"), "{values}");
    assert_eq!(
        in_folder(&["calc", "a.calc", "--animate", "b", "--from", "1", "--to", "2", "--steps", "1", "-o", "a.gif"]).0,
        0
    );

    // 3000 B at 50 Mbit/s, after 120 µs and 30 µs.
    let saved = format!("{}/tests/formats/version-1-calculator.ron", env!("CARGO_MANIFEST_DIR"));
    let (status, _, warning) = in_folder(&["export", &saved, "--plot", "calculator", "--keep-text", "-o", "a.svg"]);
    assert!(status == 0 && warning.contains("line 5 is not drawn"), "{warning}");
    assert!(std::fs::read_to_string(folder.path().join("a.svg")).unwrap().contains("630 µs"));
}

#[test]
fn calc_names_what_is_wrong() {
    for (arguments, words) in [
        (
            &["f = stair(1, 2)\n\nf + bucket(1, x)"][..],
            "line 3: no line defines x\n  f + bucket(1, x)\n                ^",
        ),
        (&["missing.calc"], "cannot read missing.calc"),
        (&["# nothing"], "nothing to work out"),
        (&["1 + 1", "-o", "a.svg"], "no curve to draw"),
        (&["α", "--queue", "A"], "need --scenario"),
    ] {
        let (status, output, error) = run(&[&["calc"], arguments].concat());
        assert!(status == 2 && output.is_empty() && error.contains(words), "{arguments:?}: {error}");
    }
}

#[test]
fn an_open_assumption_fails_a_check_until_it_is_confirmed() {
    let file = format!("{}/tests/formats/version-1-devices.ron", env!("CARGO_MANIFEST_DIR"));
    let (status, text, _) = run(&["check", &file]);
    assert_eq!(status, 1);
    assert!(text.contains("holds if the link runs at 100 Mbit/s, among other assumptions"), "{text}");
    let open = json(&["check", &file]);
    assert_eq!(
        (&open["deadlines"][0]["guaranteed"], open["assumptions"].as_array().unwrap().len()),
        (&false.into(), 2)
    );
    assert_eq!(run(&["check", &file, "--confirm"]).0, 0);
    let folder = tempfile::tempdir().unwrap();
    let without_deadline = std::fs::read_to_string(&file).unwrap().replace(r#"deadline: "1 ms","#, "");
    std::fs::write(folder.path().join("open.ron"), without_deadline).unwrap();
    assert_eq!(run_in(folder.path(), &["check", "open.ron"]).0, 1);
    let confirmed = json(&["bounds", &file, "--confirm"]);
    assert_eq!(
        (&confirmed["flows"][0]["guaranteed"], &confirmed["flows"][0]["delay"]),
        (&true.into(), &open["deadlines"][0]["delay"])
    );
}

#[test]
fn a_link_needs_an_address_which_can_be_remembered() {
    let folder = tempfile::tempdir().unwrap();
    let link = |words: &[&str]| run_in(folder.path(), &[&["link"], words].concat());
    let base = "https://example.org/lastbit.html";
    let (_, of_step, _) = link(&["2", "--step", "3", "--base", base]);
    assert!(of_step.starts_with("https://example.org/lastbit.html#lastbit1.") && of_step.len() < 200, "{of_step}");
    for (words, cause) in [
        (&["2"][..], "--base URL"),
        (&["2", "--base", "example.org"], "begins with https://"),
        (&["2", "--step", "11", "--base", base], "this lesson has 10"),
        (&["2", "--view", "claims", "--base", base], "--step"),
        (&["gates", "--step", "1", "--base", base], "this is a scenario"),
        (&["gates", "--queue", "nothing", "--base", base], "nothing"),
    ] {
        let (status, _, error) = link(words);
        assert!(status == 2 && error.contains(cause), "{words:?}: {error}");
    }
    let (_, of_preset, _) = link(&["gates", "--base", base, "--remember"]);
    assert_eq!(link(&["2", "--step", "Is ct a service curve?"]).1, of_step);

    // A file's name and comments stay out of its link.
    std::fs::write(folder.path().join("mine.ron"), format!("// private\n{}", run(&["presets", "gates"]).1)).unwrap();
    assert_eq!(link(&["mine.ron"]).1, of_preset);
}
