//! The files in `tests/faults`. Each stands for a kind of input that is easy to misread.

use super::*;

const PAIR: &str = "0 µs 100 B, 250 µs 100 B; 80 µs 200 B";

/// With the link rate, if the file asks for it.
fn read(name: &str) -> Result<Imported, Error> {
    let file = [InMemory { name, bytes: &lastbit_engine::testing::sample(&format!("faults/{name}")) }];
    let with = |options: Options| built(read_files(&file, &options, &Progress::default()), &options);
    with(Options::default()).or_else(|error| match error.question() {
        Some(crate::ImportQuestion::Rate) => with(at_rate("1 Gbit/s")),
        _ => Err(error),
    })
}

fn port(name: &str) -> lastbit_engine::model::scenario::Port {
    read(name).unwrap_or_else(|error| panic!("{error}")).scenario.ports.raw.remove(0)
}

#[test]
fn the_ports() {
    for (name, expected) in [
        ("computed-base-time.sh", "1 Gbit/s: 1, 0; [1] 140 µs; [0] 360 µs"),
        ("arithmetic-in-schedule.sh", "1 Gbit/s: 4, 3, 2, 1, 0; [4] 120 µs; [3] 266.666 µs; [0 1 2] 413.334 µs"),
        ("expr-and-bc-in-slopes.sh", "100 Mbit/s: 0 at 14.464 Mbit/s, 1"),
        ("arrays-and-loops.sh", "1 Gbit/s: 2, 1, 0; [2] 60 µs; [1] 90 µs; [0] 450 µs"),
        ("functions-and-clean-up.sh", "1 Gbit/s: 0 at 62 Mbit/s, 1 at 17 Mbit/s, 2"),
        ("case-settled-by-the-text.sh", "1 Gbit/s: 1, 0; [1] 130 µs; [0] 500 µs"),
        ("placeholders-and-unset-handle.txt", "1 Gbit/s: 2, 1 at 45 Mbit/s, 0; [2] 70 µs; [0] 330 µs; [1] 200 µs"),
        ("numbered-steps-in-fences.md", "100 Mbit/s: 0 at 27 Mbit/s, 1"),
        ("output-in-comments.txt", "1 Gbit/s: 1 at 34 Mbit/s, 0"),
        ("abbreviations-and-namespace.sh", "100 Mbit/s: 0 at 19 Mbit/s, 1"),
        ("change-only-the-schedule.sh", "1 Gbit/s: 2, 1, 0; [2] 110 µs; [1] 240 µs; [0] 650 µs"),
        ("child-deleted-and-replaced.sh", "1 Gbit/s: 0 at 56 Mbit/s, 1, 2"),
        ("short-map.sh", "1 Gbit/s: 2, 1, 0"),
        ("default-map.sh", "1 Gbit/s: 7, 6, 5 at 88 Mbit/s, 4, 3, 2, 1, 0"),
        ("queue-0-is-highest.sh", "1 Gbit/s: 1, 0, 2"),
        ("etf-offload-and-txtime-delay.sh", "1 Gbit/s: 0, 1; [0] 160 µs; [1] 840 µs"),
        ("stab-on-child-without-hicredit.sh", "100 Mbit/s: 0 at 12 Mbit/s, 1"),
        ("cbs-behind-a-gate.sh", "1 Gbit/s: 1 at 60 Mbit/s, 0; [1] 250 µs; [0] 750 µs"),
        ("long-cycle-time-in-software.sh", "1 Gbit/s: 1, 0; [0] 420 µs; [1] 180 µs"),
        ("prio-root.sh", "100 Mbit/s: 0, 1 at 23 Mbit/s, 2"),
        ("ets-root.sh", "1 Gbit/s: 0, 1, 2 quantum 4500 B, 3 quantum 1500 B"),
        ("shown-pending-with-txtime-delay.txt", "1 Gbit/s: 1, 0; [1] 210 µs; [0] 690 µs"),
        ("shown-mqprio-with-fp.txt", "1 Gbit/s: 2, 1 preemptable, 0 preemptable"),
        (
            "shown-taprio-with-max-sdu.json",
            "1 Gbit/s: 2 up to 194 B, 1 up to 614 B, 0; [2] 35 µs; [0 1] 455 µs; [] 10 µs",
        ),
        ("short-frames-and-pcp-1.pcap", "1 Gbit/s: priority 4, traffic, priority 1"),
        ("transmit-speed.pcapng", "100 Mbit/s: priority 3, traffic"),
    ] {
        assert_eq!(described(&port(name)), expected, "{name}");
    }
}

#[test]
fn the_priorities() {
    // For each priority from 0 to 15, the place of its queue from the highest.
    for (name, expected) in [
        ("arrays-and-loops.sh", "2211000022222222"),
        ("change-only-the-schedule.sh", "2221202222222222"),
        ("short-map.sh", "2210222222222222"),
        ("default-map.sh", "7654321076664444"),
        ("queue-0-is-highest.sh", "2222120222222222"),
        ("prio-root.sh", "2210120011111111"),
        ("ets-root.sh", "3322103333333333"),
    ] {
        let queues = port(name).queues.raw;
        let place =
            |priority| queues.iter().position(|queue| queue.priorities.contains(&priority)).unwrap().to_string();
        assert_eq!((0..16).map(place).collect::<String>(), expected, "{name}");
    }
}

#[test]
fn the_credits_latencies_and_overheads() {
    for (name, low, high) in [
        ("expr-and-bc-in-slopes.sh", "-1319 B", "224 B"),
        ("abbreviations-and-namespace.sh", "-1250 B", "293 B"),
        ("stab-on-child-without-hicredit.sh", "-1357 B", "0 B"),
    ] {
        assert_eq!(port(name).queues.raw[0].credit_limits, Some((quantity(low), quantity(high))), "{name}");
    }
    assert_eq!(port("etf-offload-and-txtime-delay.sh").latency, us(310));
    assert_eq!(port("shown-pending-with-txtime-delay.txt").latency, us(275));
    assert_eq!(port("stab-on-child-without-hicredit.sh").overhead, quantity("24 B"));
}

#[test]
fn the_packets() {
    let offloaded = format!("0 µs 100 B, {}300 µs 454 B", "300 µs 1514 B, ".repeat(10));
    for (name, expected, overhead) in [
        ("short-frames-and-pcp-1.pcap", "0 µs 60 B, 500 µs 60 B; 100 µs 60 B; 200 µs 120 B", "24 B"),
        ("direction-and-fcs.pcapng", PAIR, "24 B"),
        ("transmit-speed.pcapng", PAIR, "24 B"),
        ("segmentation-offload.pcap", &offloaded, "24 B"),
        ("cooked-sll.pcap", PAIR, "24 B"),
        ("cooked-sll2.pcap.gz", PAIR, "24 B"),
        ("switch-tag-edsa.pcap", PAIR, "24 B"),
        ("mpacket.pcapng.zst", PAIR, "24 B"),
        ("dates-day-first.csv", "0 µs 100 B, 500 µs 200 B", "20 B"),
        ("tshark-frame-time.csv", "0 µs 100 B, 500 µs 200 B", "24 B"),
        ("tshark-time-delta.tsv", "0 µs 100 B, 500 µs 200 B, 625 µs 300 B", "24 B"),
        ("units-row-in-a-fence.md", "0 µs 100 B, 500 µs 200 B", "20 B"),
    ] {
        let imported = read(name).unwrap();
        assert_eq!(
            (&listed(&imported)[..], &imported.scenario.ports.raw[0].overhead),
            (expected, &quantity(overhead)),
            "{name}"
        );
        assert!(expected != PAIR || imported.scenario.flows.raw[0].queue == "priority 3", "{name}");
    }
}

#[test]
fn the_names() {
    for (name, expected) in [
        ("names-cp1251.csv", ["передняя камера", "датчик давления масла", "управление тормозами"]),
        ("names-cp932.csv", ["前方カメラの映像", "ブレーキの制御信号", "表示パネルの更新"]),
    ] {
        assert_eq!(read(name).unwrap().scenario.flows.iter().map(|flow| &flow.name[..]).collect::<Vec<_>>(), expected);
    }
}

#[test]
fn the_warnings_and_notes() {
    for (name, words) in [
        ("cbs-behind-a-gate.sh", "carries 15 Mbit/s"),
        ("cbs-behind-a-gate.sh", "802.1Q would scale it to 240 Mbit/s"),
        ("long-cycle-time-in-software.sh", "cycle-time"),
    ] {
        assert!(has_warning(&read(name).unwrap(), words), "{name}");
    }
    assert!(is_open(&read("shown-pending-with-txtime-delay.txt").unwrap().scenario, "pending"));
    assert!(is_open(&read("segmentation-offload.pcap").unwrap().scenario, "segmentation offload"));
    assert!(
        read("direction-and-fcs.pcapng").unwrap().report.choices[0].sentence.contains("1 inbound packet is left out")
    );
}

#[test]
fn the_questions() {
    for (name, cause) in [
        ("if-else-two-schedules.sh", "line 4: the branches give different ports, and the choice rests on TEMPO"),
        ("unset-variable-in-slope.sh", "line 3: idleslope rests on CAMERAS"),
        ("dates-day-or-month.csv", "whether the day or the month is first"),
    ] {
        let error = read(name).unwrap_err();
        assert!(error.to_string().contains(cause) && error.question().is_some(), "{error}");
    }
}
