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
