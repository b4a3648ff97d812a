//! `--set`, `sensitivity`, and the flags that finish a figure. On `cbs-top` the bound is (σ − 1000 B)/I + 200 µs.

use super::*;

#[test]
fn set_changes_a_parameter_for_every_command_that_takes_a_scenario() {
    let text = with_deadline("1 ms");
    let folder = Folder::with(&[("a.ron", &text)]);
    for (line, expected) in [
        ("bounds @a.ron", "840 µs"),
        ("check @a.ron", "840 µs"),
        ("worst @a.ron -o @b.ron", "of the bound of 840 µs"),
        ("sensitivity @a.ron", "The bound of A is 840 µs."),
        ("tc @a.ron", "idleslope 25000 "),
        ("calc hdev(alpha,beta) --scenario @a.ron", "1160 µs"),
    ] {
        let out = folder.run(&format!("{line} --set idle_slope=25mbit")).1;
        assert!(out.contains(expected), "{line}: {out}");
    }
    folder.run("export @a.ron --plot curves --set audio.max_packet=4000B --set audio.burst=5000B -o @a.svg");
    assert!(folder.read("a.svg").contains("delay ≤ 640 µs"));
    assert_eq!(folder.read("a.ron"), text);
    for (set, cause) in [
        ("audio.burst", "give a parameter and its value"),
        ("audio.brust=1B", "flow.audio.burst"),
        ("audio.burst=2000", "has no unit"),
        ("audio.burst=10B", "smaller than the largest packet"),
    ] {
        let refusal = folder.refusal(&format!("bounds cbs-top --set {set}"));
        assert!(refusal.contains(cause), "{refusal}");
    }
}

#[test]
fn sensitivity_gives_each_bound_as_json_with_the_greatest_effect_first() {
    let out = Folder::with(&[]).run("sensitivity cbs-top --queue A --json").1;
    let report: serde_json::Value = serde_json::from_str(&out).unwrap();
    let parameters = report["parameters"].as_array().unwrap();
    assert_eq!(parameters[0]["parameter"], "flow.audio.burst");
    assert_eq!([&parameters[0]["up"]["exact"], &parameters[0]["down"]["exact"]], ["33/50000", "27/50000"]);
    let smallest = parameters.iter().find(|own| own["parameter"] == "flow.audio.min_packet").unwrap();
    assert!(smallest["up"].is_null() && smallest["unbounded"] == false);
}

#[test]
fn a_sweep_follows_a_flow_and_varies_its_class_at_every_port() {
    let folder = Folder::with(&[]);
    folder.run("sweep automotive --flow audio --vary queue.A.idle_slope --from 30mbit --to 40mbit --steps 1 -o @a.csv");
    let table = folder.read("a.csv");
    for (row, slope) in table.lines().skip(1).zip(["30mbit", "40mbit"]) {
        let scenario = preset("automotive").unwrap();
        let shaped = scenario.parameters().filter(|own| scenario.parameter_name(*own).ends_with(".A.idle_slope"));
        let sets: String = shaped.map(|own| format!(" --set {}={slope}", scenario.parameter_name(own))).collect();
        let bounds: serde_json::Value =
            serde_json::from_str(&folder.run(&format!("bounds automotive --json{sets}")).1).unwrap();
        let flow = bounds["flows"].as_array().unwrap().iter().find(|own| own["flow"] == "audio").unwrap();
        let swept: f64 = row.split(',').nth(1).unwrap().parse().unwrap();
        assert!((swept - 1e6 * flow["delay"]["value"].as_f64().unwrap()).abs() < 1e-6, "{table}");
    }
}

#[test]
fn a_label_is_renamed_and_a_wrong_id_or_stack_is_refused() {
    let folder = Folder::with(&[]);
    folder.run("export cbs-top --plot curves --label curves.delay=$D$=600 --label curves.arrival= -o @a.svg");
    assert!(folder.read("a.svg").contains(">D=600<") && !folder.read("a.svg").contains(">arrival"));
    assert!(folder.refusal("export cbs-top --plot curves --label delay=D -o @a.svg").contains("curves.delay"));
    assert!(folder.refusal("export cbs-top --plot claim,curves -o @a.svg").contains("curves cannot be stacked"));
    assert!(folder.refusal("export cbs-top --plot bounds --y-range 0B 1B -o @a.svg").contains("than y axes (0)"));
    assert!(folder.refusal("calc 1 --symbols").contains("--output"));
}
