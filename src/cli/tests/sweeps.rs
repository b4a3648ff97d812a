//! Which queue a sweep, an animation or a figure shows, and how it says so.

use super::*;

const TWO_PORTS: &str = include_str!("../../../tests/verdicts/two-shaped-ports.ron");
const SLOPE: &str = "second.A.idle_slope --from 20mbit --to 40mbit --steps 1";

fn column(csv: &str, index: usize) -> Vec<&str> {
    csv.lines().skip(1).map(|row| row.split(',').nth(index).unwrap()).collect()
}

#[test]
fn a_sweep_follows_the_varied_queue_unless_another_is_named() {
    let plan = r#"sweep: (vary: (parameter: "second.A.idle_slope", from: "20 Mbit/s", to: "40 Mbit/s")), ports:"#;
    let folder = Folder::with(&[("a.ron", TWO_PORTS), ("stored.ron", &TWO_PORTS.replace("ports:", plan))]);
    // (σ − lᵐ)/I, a lower packet and its own: 16000 bit / I + 120 µs + 80 µs, and at first 200 µs + 40 µs + 80 µs.
    let second = [1.0, 0.6];
    for (flags, expected) in
        [("", second), (" --queue A", second), (" --port second", second), (" --port first", [0.32; 2])]
    {
        folder.run(&format!("sweep @a.ron --vary {SLOPE}{flags} -o @a.csv"));
        let written = folder.read("a.csv");
        let in_ms = |cell: &str| cell.parse::<f64>().unwrap() / if written.contains("gx (us)") { 1000.0 } else { 1.0 };
        let found: Vec<f64> = column(&written, 1).into_iter().map(in_ms).collect();
        assert_eq!(found, expected, "{flags}");
    }
    for line in ["sweep @stored.ron --steps 1 -o @a.csv", "export @stored.ron --plot sweep -o @a.csv"] {
        folder.run(line);
        assert!(folder.read("a.csv").contains("delay of A at second"), "{line}");
    }
}

#[test]
fn an_animation_follows_the_varied_queue() {
    let folder = Folder::with(&[("a.ron", TWO_PORTS)]);
    let written = |flags: &str| {
        folder.run(&format!("export @a.ron --plot curves --animate {SLOPE}{flags} -o @a.pdf"));
        std::fs::read(folder.path("a.pdf")).unwrap()
    };
    let followed = written("");
    assert!(followed == written(" --port second --queue A") && followed != written(" --port first --queue A"));
}

#[test]
fn every_format_of_a_sweep_names_its_queue() {
    let folder = Folder::with(&[("a.ron", TWO_PORTS)]);
    // No heading of a parameter has the queue's name in it.
    let line = "sweep @a.ron --vary far.burst --from 2000B --to 3000B --steps 1";
    let heat_map = format!("{line} --against second.rate --against-from 100mbit --against-to 200mbit");
    for line in [line, &heat_map] {
        for (flags, name) in
            [("", "a.csv"), ("", "a.md"), ("", "a.tex"), (" --table", "a.tex"), (" --keep-text", "a.svg")]
        {
            folder.run(&format!("{line}{flags} -o @{name}"));
            let written = folder.read(name);
            // The title of an SVG is not drawn.
            assert!(written.rsplit("</title>").next().unwrap().contains("of A at second"), "{line}{flags} {name}");
        }
    }
}

#[test]
fn other_figures_and_their_values_name_what_they_show() {
    let folder = Folder::with(&[("a.ron", TWO_PORTS)]);
    let plots = [
        ("curves", "data of A at second"),
        ("max-plus", " of A at second"),
        ("bounds", "delay of A at second"),
        ("claim", "data of A at second"),
        ("claim --claim link-arrival", "data at second"),
        ("timeline", "time at second"),
        ("credit", "time at second"),
    ];
    for (plot, words) in plots {
        for name in ["a.csv", "a.tex"] {
            folder.run(&format!("export @a.ron --port second --plot {plot} -o @{name}"));
            assert!(folder.read(name).contains(words), "{plot} {name}");
        }
    }
}
