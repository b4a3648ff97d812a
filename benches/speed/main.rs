//! Every speed and memory target, as a ratio of two things measured side by side. See `docs/performance.md`.

mod engine;
mod import;
mod network;
mod window;

use std::process::Command;
use std::time::Instant;

use lastbit::internals::{Simulated, imported_packets};

/// Seconds.
fn time<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    std::hint::black_box(work());
    start.elapsed().as_secs_f64()
}

/// The median seconds of each of two jobs, which take turns so that a busy machine slows both alike.
fn side_by_side(rounds: usize, mut first: impl FnMut() -> f64, mut second: impl FnMut() -> f64) -> [f64; 2] {
    let (firsts, seconds): (Vec<f64>, Vec<f64>) = (0..rounds).map(|_| (first(), second())).unzip();
    [firsts, seconds].map(|mut times| {
        times.sort_by(f64::total_cmp);
        times[rounds / 2]
    })
}

fn report(what: &str, [measured, reference]: [f64; 2], target: &str) {
    println!(
        "{what}: {:.2} ({:.3} ms against {:.3} ms; target {target})",
        measured / reference,
        measured * 1e3,
        reference * 1e3
    );
}

fn output(program: &str, arguments: &[&str]) -> Option<String> {
    let output = Command::new(program).args(arguments).output().ok().filter(|output| output.status.success())?;
    String::from_utf8(output.stdout).ok()
}

/// The packets of one of [`job`]'s jobs, and the peak memory of its process in bytes.
fn in_own_process(job: &[&str]) -> [f64; 2] {
    let line = output(&std::env::current_exe().unwrap().to_string_lossy(), &[&["--job"], job].concat()).unwrap();
    let (packets, kilobytes) = line.trim().split_once(' ').unwrap();
    [packets.parse().unwrap(), 1024.0 * kilobytes.parse::<f64>().unwrap()]
}

/// Imports a file, bounds a plant of so many switches, or simulates a kind of scenario for so many seconds.
fn job(kind: &str, argument: &str) {
    let packets = if kind == "import" {
        imported_packets(argument.as_ref()).unwrap() as u64
    } else if let Some(contracts) = kind.strip_prefix("plant ") {
        network::solve(argument.parse().unwrap(), contracts) as u64
    } else {
        let (shape, keeps) = kind.strip_suffix(" kept").map_or((kind, false), |shape| (shape, true));
        Simulated::of(&engine::three_flows(shape, argument.parse().unwrap()), keeps).unwrap().packets()
    };
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap_or("0");
    println!("{packets} {}", peak.trim().trim_end_matches(" kB"));
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    if let [flag, kind, argument] = &arguments[..]
        && flag == "--job"
    {
        return job(kind, argument);
    }
    let groups: [(&str, fn()); 18] = [
        ("drag", window::drag),
        ("worst", window::worst),
        ("matters", window::matters),
        ("page", window::page),
        ("plant", window::plant),
        ("typing", window::typing),
        ("table", window::table),
        ("liveness", window::liveness),
        ("drawing", window::drawing),
        ("ns3", engine::against_ns3),
        ("trace", engine::kept_trace),
        ("search", engine::search),
        ("growth", engine::growth),
        ("memory", engine::memory),
        ("curves", engine::curves),
        ("network", network::growth),
        ("edit", network::edit),
        ("import", import::growth),
    ];
    groups
        .into_iter()
        .filter(|(name, _)| arguments.is_empty() || arguments.iter().any(|wanted| wanted == name))
        .for_each(|(_, run)| run());
}
