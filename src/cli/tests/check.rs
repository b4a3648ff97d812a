//! The verdicts and the exit status of `check`, whatever becomes of its run and its output.

use super::*;

/// The pipe to a reader that has left.
struct Closed;

impl Write for Closed {
    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        Err(io::ErrorKind::BrokenPipe.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Err(io::ErrorKind::BrokenPipe.into())
    }
}

#[test]
fn the_status_outlasts_a_reader_that_leaves() {
    // The bound is 600 µs.
    let folder = Folder::with(&[("late.ron", &with_deadline("599 us")), ("met.ron", &with_deadline("600 us"))]);
    let lines = [
        ("check @late.ron", ExitCode::FAILURE),
        ("check @late.ron --json", ExitCode::FAILURE),
        ("check @met.ron", ExitCode::SUCCESS),
        ("simulate @late.ron", ExitCode::SUCCESS),
    ];
    for (line, status) in lines {
        assert_eq!(folder.run_into(line, &mut Closed), Ok(status), "{line}");
        assert_eq!(folder.run_into(line, &mut BufWriter::with_capacity(1 << 20, Closed)), Ok(status), "{line}");
    }
}

#[test]
fn a_run_that_is_too_long_is_shortened_and_the_verdicts_stand() {
    let slow_and_fast = include_str!("../../../tests/verdicts/slowfast1h.ron");
    let stated = slow_and_fast.replace("version: 1,", r#"version: 1, duration: "2 h","#);
    let folder = Folder::with(&[("usual.ron", slow_and_fast), ("stated.ron", &stated)]);
    let (status, output) = folder.run("check @usual.ron --json");
    let output: serde_json::Value = serde_json::from_str(&output).unwrap();
    assert_eq!(status, ExitCode::SUCCESS);
    assert_eq!(output["deadlines"][0]["guaranteed"], true);
    assert_eq!(output["claims"][0]["holds"], true);
    assert!(folder.refusal("simulate @stated.ron").contains("the limit is 50 million"));
}

#[test]
fn a_run_that_cannot_be_made_leaves_the_verdicts() {
    // Each packet needs 1000 s to earn its credit back, while the gates change every 10 µs.
    let crawling = |source: &str, deadline: &str| {
        format!(
            r#"(version: 1, ports: [(name: "p", rate: "1 Gbit/s",
                queues: [(name: "A", shaper: Cbs(idle_slope: "1 bit/s")), (name: "B")],
                gates: [(open: ["A"], duration: "10 us"), (open: ["B"], duration: "10 us")])],
            flows: [(name: "a", queue: "A", max_packet: "125 B", contract: TokenBucket(burst: "500 B", rate: "0.1 bit/s"), {source}),
                    (name: "b", queue: "B", max_packet: "125 B", contract: Periodic(period: "1 ms"), deadline: "{deadline}")])"#
        )
    };
    let listed = r#"source: Packets([("0 s", "125 B"), ("0 s", "125 B")])"#;
    let folder = Folder::with(&[("late.ron", &crawling("", "2 us")), ("listed.ron", &crawling(listed, "1 ms"))]);
    for (line, expected) in [("check @late.ron", ExitCode::FAILURE), ("check @listed.ron", ExitCode::from(2))] {
        let (status, output) = folder.run(line);
        assert!(status == expected && output.contains("Flow b: "), "{line}: {output}");
    }
}
