//! How the bounds scale with the size of a network.

use lastbit::Scenario;
use lastbit::internals::Analysed;

use crate::{in_own_process, report, side_by_side, time};

const STATIONS_PER_SWITCH: usize = 4;
const FLOWS_PER_SWITCH: usize = 50;
const PERIODS_IN_MICROSECONDS: [usize; 6] = [200, 400, 800, 1600, 3200, 6400];

/// A number below `count` that looks random, and is the same in every run.
fn pick(flow: usize, choice: u64, count: usize) -> usize {
    let mixed = (flow as u64 * 16 + choice + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 33) as usize % count
}

/// One to three links round the ring, and the switch at which they end.
fn round_the_ring(number: usize, first: usize, switches: usize) -> (Vec<String>, usize) {
    let (side, step) = if pick(number, 0, 2) == 0 { ("right", 1) } else { ("left", switches - 1) };
    let links = 1 + pick(number, 1, 3);
    (
        (0..links).map(|link| format!("{side} {}", (first + link * step) % switches)).collect(),
        (first + links * step) % switches,
    )
}

/// The same through a tree, in which switch n hangs from switch (n − 1)/3. Left is up, and right is down.
fn through_the_tree(number: usize, first: usize, switches: usize) -> (Vec<String>, usize) {
    let mut path = Vec::new();
    let mut here = first;
    let mut before = first;
    for link in 0..=pick(number, 1, 3) {
        let neighbours = (3 * here + 1..(3 * here + 4).min(switches)).chain(here.checked_sub(1).map(|above| above / 3));
        let onward: Vec<usize> = neighbours.filter(|next| *next != before).collect();
        let Some(&next) = onward.get(pick(number, 9 + link as u64, onward.len().max(1))) else { break };
        path.push(if next < here { format!("left {here}") } else { format!("right {next}") });
        before = here;
        here = next;
    }
    (path, here)
}

type Way = fn(usize, usize, usize) -> (Vec<String>, usize);

fn flow(number: usize, switches: usize, kind: &str, way: Way, slower: usize) -> String {
    let first = number % switches;
    let (links, last) = way(number, number % switches, switches);
    let mut path = vec![format!("in {first}.{}", pick(number, 2, STATIONS_PER_SWITCH))];
    path.extend(links.into_iter().chain([format!("out {last}.{}", pick(number, 3, STATIONS_PER_SWITCH))]));
    let largest = 100 + pick(number, 4, 1400);
    let period = slower * PERIODS_IN_MICROSECONDS[pick(number, 5, 6)];
    let smallest = if pick(number, 6, 2) == 0 { largest } else { 64 + pick(number, 7, largest - 64) };
    let contract = match kind {
        "periodic" => format!(r#"Periodic(period: "{period} us")"#),
        _ => format!(r#"TokenBucket(burst: "{} B", rate: "{} kbit/s")"#, 2 * largest, largest * 8000 / period),
    };
    let queue = pick(number, 8, 8);
    let sizes = format!(r#"min_packet: "{smallest} B", max_packet: "{largest} B""#);
    format!(r#"(name: "{number}", queue: "{queue}", path: {path:?}, {sizes}, contract: {contract}),"#)
}

/// A ring of switches with ten ports and 50 flows each. The flows go both ways round, so every queue of the ring is
/// in a cycle.
fn plant(switches: usize, kind: &str) -> String {
    network(switches, FLOWS_PER_SWITCH, kind, round_the_ring)
}

/// The same switches as a tree, which has no cycle.
pub fn tree(switches: usize, flows_per_switch: usize, kind: &str) -> String {
    network(switches, flows_per_switch, kind, through_the_tree)
}

/// With more flows than usual, each is slower.
fn network(switches: usize, flows_per_switch: usize, kind: &str, way: Way) -> String {
    let queues: String = (0..8).map(|queue| format!(r#"(name: "{queue}"),"#)).collect();
    let names = (0..switches).flat_map(|switch| {
        let stations = (0..STATIONS_PER_SWITCH)
            .flat_map(move |station| ["in", "out"].map(|way| format!("{way} {switch}.{station}")));
        stations.chain(["left", "right"].map(|side| format!("{side} {switch}")))
    });
    let port = |name| format!(r#"(name: "{name}", rate: "1 Gbit/s", overhead: "20 B", queues: [{queues}]),"#);
    let slower = flows_per_switch.div_ceil(FLOWS_PER_SWITCH);
    let flows: String =
        (0..switches * flows_per_switch).map(|number| flow(number, switches, kind, way, slower)).collect();
    format!("(version: 1, ports: [{}], flows: [{flows}])", names.map(port).collect::<String>())
}

/// Reads a plant and works out its guarantees. Returns how many flows it has.
pub fn solve(switches: usize, kind: &str) -> usize {
    let scenario = Scenario::from_ron(&plant(switches, kind)).unwrap();
    let bounds = scenario.bounds();
    let flows = switches * FLOWS_PER_SWITCH;
    assert!(bounds.flow(&(flows - 1).to_string()).is_ok());
    flows
}

pub fn growth() {
    for (kind, switches) in ["periodic", "buckets"].into_iter().flat_map(|kind| [(kind, 4), (kind, 20)]) {
        let what = format!("{} over {} ports, {kind}", 100 * switches, 10 * switches);
        let times = side_by_side(3, || time(|| solve(10 * switches, kind)), || time(|| solve(switches, kind)));
        report(&format!("time for {what}"), times, "at most 15");
        let [large, small] =
            [10 * switches, switches].map(|size| in_own_process(&[&format!("plant {kind}"), &size.to_string()])[1]);
        println!(
            "memory for {what}: {:.2} ({:.0} MB against {:.0} MB; target at most 15)",
            large / small,
            large / 1e6,
            small / 1e6
        );
    }
}

/// Each round edits another flow, so the median is that of a usual flow.
pub fn edit() {
    for kind in ["periodic", "buckets"] {
        let scenario = Scenario::from_ron(&tree(40, FLOWS_PER_SWITCH, kind)).unwrap();
        let analysed = Analysed::of(&scenario).unwrap();
        let mut flow = 0;
        let mut longest = 0.0_f64;
        let edit = || {
            flow += 47;
            let seconds = time(|| analysed.with_smaller_packet(flow).unwrap());
            longest = longest.max(seconds);
            seconds
        };
        let times = side_by_side(41, edit, || time(|| Analysed::of(&scenario).unwrap()));
        report(&format!("an edit of one flow over the whole analysis, 400 ports, {kind}"), times, "at most 0.2");
        report("  the slowest of those edits", [longest, times[1]], "none");
    }
}
