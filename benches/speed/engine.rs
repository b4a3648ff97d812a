//! The simulator, the search, the claims and the curves.

use lastbit::Scenario;
use lastbit::internals::{SEARCH_TRIALS, Simulated, exact_bounds, searches_to_the_end};

use crate::{in_own_process, output, report, side_by_side, time};

const CASE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/three-periodic-flows.ron");
/// So many of our runs take as long as one of ns-3. A single short run would meet a busy spell wholly or not at all.
const RUNS_PER_TURN: u32 = 50;

/// About 30,000 packets for each second of duration. `plain` is the case as it stands; `shaped` has a CBS on
/// every queue at rates that need 128-bit ticks.
pub fn three_flows(kind: &str, seconds: f64) -> Scenario {
    let mut text = std::fs::read_to_string(CASE).unwrap().replace("33 s", &format!("{seconds} s"));
    for (queue, slope) in
        [("high", "23.717"), ("middle", "37.313"), ("low", "33.377")].into_iter().filter(|_| kind == "shaped")
    {
        text = text.replace(
            &format!("(name: \"{queue}\")"),
            &format!("(name: \"{queue}\", shaper: Cbs(idle_slope: \"{slope} Mbit/s\"))"),
        );
    }
    Scenario::from_ron(&text).unwrap()
}

pub fn against_ns3() {
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/ns3/priority.cc");
    let driver = concat!(env!("CARGO_TARGET_TMPDIR"), "/ns3-priority");
    if output(
        "g++",
        &["-O2", "-std=c++17", source, "-o", driver, "-lns3-core", "-lns3-network", "-lns3-traffic-control"],
    )
    .is_none()
    {
        return println!("ns-3: skipped, as it needs g++ and libns3-dev");
    }
    let ours = || output(env!("CARGO_BIN_EXE_lastbit"), &["simulate", CASE, "--summary", "--json"]).unwrap();
    let summary: serde_json::Value = serde_json::from_str(&ours()).unwrap();
    let queues = summary["queues"].as_array().unwrap();
    let worst =
        queues.iter().map(|queue| format!(" {}", (queue["worst_delay"]["value"].as_f64().unwrap() * 1e9).round()));
    let packets: u64 = queues.iter().map(|queue| queue["packets"].as_u64().unwrap()).sum();
    assert_eq!(
        output(driver, &[]).unwrap().trim(),
        format!("{packets}{}", worst.collect::<String>()),
        "the two disagree"
    );
    let mean_of_ours = || (0..RUNS_PER_TURN).map(|_| time(ours)).sum::<f64>() / f64::from(RUNS_PER_TURN);
    report(
        "ns-3 over simulate --summary, with equal results",
        side_by_side(11, || time(|| output(driver, &[])), mean_of_ours),
        "at least 50",
    );
}

pub fn kept_trace() {
    let shaped = three_flows("shaped", 33.0);
    let plain = three_flows("plain", 33.0);
    let times = side_by_side(15, || time(|| Simulated::of(&shaped, true)), || time(|| Simulated::of(&plain, false)));
    report("a kept trace with CBS over the summary run", times, "at most 3");
}

/// On ports of three queues, for a queue whose bound is not reached.
pub fn search() {
    for (preset, queue) in [
        ("strict-priority", "middle"),
        ("cbs-frozen", "A"),
        ("gates", "best effort"),
        ("preemption", "best effort"),
        ("round-robin", "video"),
    ] {
        let scenario = Scenario::preset(preset).unwrap();
        let search = |on_all_cores| time(|| assert!(searches_to_the_end(&scenario, queue, on_all_cores).unwrap()));
        let plain_runs = || time(|| (0..SEARCH_TRIALS).for_each(|_| drop(Simulated::of(&scenario, true).unwrap())));
        report(
            &format!("{preset}: a search on one core over a plain run for each trial"),
            side_by_side(9, || search(false), plain_runs),
            "at most 2",
        );
        report(
            &format!("{preset}: a search on all cores over one"),
            side_by_side(9, || search(true), || search(false)),
            "below 1",
        );
    }
}

pub fn growth() {
    for seconds in [3.3, 33.0] {
        let [more, fewer] = [10.0 * seconds, seconds].map(|seconds| three_flows("shaped", seconds));
        let [long, short] = [&more, &fewer].map(|scenario| Simulated::of(scenario, true).unwrap());
        let sizes = format!("{} packets over {}", long.packets(), short.packets());
        for (what, keeps) in [("summary", false), ("kept trace", true)] {
            report(
                &format!("{what}, {sizes}"),
                side_by_side(7, || time(|| Simulated::of(&more, keeps)), || time(|| Simulated::of(&fewer, keeps))),
                "at most 12",
            );
        }
        report(
            &format!("claims, {sizes}"),
            side_by_side(3, || time(|| long.claims_that_hold(&more)), || time(|| short.claims_that_hold(&fewer))),
            "at most 12",
        );
    }
}

pub fn memory() {
    for (kind, target) in [("plain kept", "at most 150"), ("shaped kept", "at most 150"), ("shaped", "0")] {
        let [short, long] = ["33", "330"].map(|seconds| in_own_process(&[kind, seconds]));
        let bytes = (long[1] - short[1]) / (long[0] - short[0]);
        println!("bytes for each further packet, {kind}: {bytes:.1} (target {target})");
    }
}

/// 50 flows behind a lower packet, with these periods in microseconds, at a share of the link.
fn periodic(periods: &[u64], load: f64, jitter: f64) -> Scenario {
    let flow = |(index, period): (usize, &u64)| {
        let size = (*period as f64 * 100.0 * load / 50.0) as u64;
        let jitter = (*period as f64 * jitter * (index % 5) as f64 / 4.0) as u64;
        format!(
            r#"(name: "f{index}", queue: "q", max_packet: "{size} bit", contract: Periodic(period: "{period} us", jitter: "{jitter} us")),"#
        )
    };
    let flows: String = periods.iter().enumerate().map(flow).collect();
    let port = r#"(name: "p", rate: "100 Mbit/s", queues: [(name: "q"), (name: "low")])"#;
    Scenario::from_ron(&format!(r#"(version: 1, ports: [{port}], flows: [{flows} (name: "low", queue: "low", max_packet: "1500 B", contract: BestEffort)])"#)).unwrap()
}

pub fn curves() {
    let primes: Vec<u64> = (1000..).filter(|number| (2..40).all(|divisor| number % divisor != 0)).take(50).collect();
    for (load, jitter) in [0.5, 0.9].into_iter().flat_map(|load| [(load, 0.0), (load, 0.6)]) {
        let coprime = periodic(&primes, load, jitter);
        let equal = periodic(&[1171; 50], load, jitter);
        assert_eq!(exact_bounds(&coprime), exact_bounds(&equal), "a bound fell back to its envelope");
        let times = side_by_side(21, || time(|| exact_bounds(&coprime)), || time(|| exact_bounds(&equal)));
        report(&format!("coprime over equal periods, load {load}, jitter up to {jitter} periods"), times, "at most 5");
    }
}
