//! Captures that the tests make.

use super::*;
use crate::input::unpack;
use crate::testing::captures::*;

#[test]
fn pcapng_in_both_byte_orders() {
    for big_endian in [false, true] {
        let imported = from_bytes(&pcapng_sample(big_endian)).unwrap();
        assert_eq!(listed(&imported), "7 ns 200 B, 2000 µs 300 B; 500 ms 40 B; 0 µs 1500 B");
        let port = &imported.scenario.ports.raw[0];
        let flows = &imported.scenario.flows;
        assert_eq!(
            port.queues.iter().map(|queue| &queue.name[..]).collect::<Vec<_>>(),
            ["priority 6", "priority 3", "traffic"]
        );
        assert_eq!(
            (&flows.raw[0].name[..], &flows.raw[1].name[..], &port.overhead),
            ("02:00:00:00:00:01 > 02:00:00:00:00:09 p3", "link type 101", &quantity("24 B"))
        );
    }
}

#[test]
fn pcap_in_both_byte_orders_and_resolutions() {
    for (big_endian, nanoseconds) in [(false, false), (true, false), (false, true), (true, true)] {
        let bytes = pcap(
            big_endian,
            nanoseconds,
            1,
            &[(9, 999, frame(1, &[]), 64), (10, 999, frame(2, &[]), 70), (9, 1003, frame(1, &[]), 1514)],
        );
        assert_eq!(
            listed(&from_bytes(&bytes).unwrap()),
            format!("0 µs 64 B, 4 {} 1514 B; 1 s 70 B", if nanoseconds { "ns" } else { "µs" })
        );
    }
}

#[test]
fn a_cut_capture_gives_its_whole_packets() {
    let bytes = pcap(false, false, 1, &vec![(1, 0, frame(1, &[]), 64); 20_000]);
    for (end, whole) in [(bytes.len(), 20_000), (bytes.len() - 1, 19_999), (24 + 31 * 3 + 5, 3), (24 + 31 * 3, 3)] {
        let imported = from_bytes(&bytes[..end]).unwrap();
        assert_eq!(imported.scenario.flows.raw[0].source.packets().len(), whole);
        assert_eq!(is_open(&imported.scenario, "truncated"), (end - 24) % 31 != 0);
    }
    let sample = pcapng_sample(false);
    assert!(
        (0..sample.len())
            .all(|end| from_bytes(&sample[..end]).map_or(true, |imported| listed(&imported).matches('B').count() < 4))
    );
}

#[test]
fn a_capture_without_usable_packets_says_why() {
    let start = [section(false), interface(false, 1, 6, 0)].concat();
    let reason = |rest: Vec<u8>| from_bytes(&[start.clone(), rest].concat()).unwrap_err().to_string();
    assert_eq!(reason(Vec::new()), "file: the capture holds no packets");
    assert!(reason(block(false, 3, &[(15, 4)], &frame(1, &[]))).contains("no timestamps"));
    assert!(reason(packet(false, 4, 0, &[], 64)).contains("interface 4"));
}

#[test]
fn what_a_capture_lacks_is_left_open() {
    let start = [section(false), interface(false, 1, 6, 0), packet(false, 0, 0, &frame(1, &[]), 64)].concat();
    let with = |rest: Vec<u8>| from_bytes(&[start.clone(), rest].concat()).unwrap().scenario;
    let statistics = |code, count| block(false, 5, &[(0, 4), (0, 8), (code, 2), (8, 2), (count, 8), (0, 4)], &[]);
    let after_drops = block(false, 6, &[(0, 4), (0, 8), (0, 4), (64, 4), (4, 2), (8, 2), (3, 8), (0, 4)], &[]);
    for dropped in [statistics(5, 2), statistics(7, 1), after_drops] {
        assert!(is_open(&with(dropped), "dropped"));
    }
    assert!(is_open(&with(block(false, 3, &[(15, 4)], &frame(1, &[]))), "1 packet with no timestamp"));
    let whole = with(statistics(5, 0));
    assert_eq!(whole.assumptions.len(), 2);
    assert!(is_open(&whole, "the link runs at 1 Gbit/s") && is_open(&whole, "fitted contracts"));
}

/// Whole frames of these lengths, a microsecond apart, with nothing after the given start.
fn capture_of(link_type: u64, packets: &[(Vec<u8>, u64)]) -> Vec<u8> {
    let timed = packets.iter().zip(0..).map(|((start, length), time)| (0, time, start.clone(), *length));
    pcap(false, false, link_type, &timed.collect::<Vec<_>>())
}

#[test]
fn a_preempted_frame_is_put_together_again() {
    let start = |delimiter: u8, source| [vec![0x55; 7], vec![delimiter], frame(source, &[])].concat();
    let continuation = [vec![0x55; 6], vec![0x61, 0xe6]].concat();
    let packets =
        [(start(0xe6, 1), 112), (start(0xd5, 2), 76), (continuation, 212), (start(0x07, 0), 72), (start(0x4c, 1), 92)];
    assert_eq!(listed(&from_bytes(&capture_of(274, &packets)).unwrap()), "1 µs 64 B; 0 µs 300 B, 4 µs 80 B");
}

#[test]
fn offloaded_tcp_is_split_behind_tags_and_in_ipv6() {
    // 18 B of Ethernet, 40 B of IPv6 and 32 B of TCP leave 1424 B of a frame for data.
    let mut start = frame(1, &[(0x8100, 2)])[..16].to_vec();
    start.extend([0x86, 0xdd, 0x60, 0, 0, 0, 0, 0, 6]);
    start.resize(18 + 40 + 12, 0);
    start.push(8 << 4);
    let imported = from_bytes(&capture_of(1, &[(start.clone(), 90 + 7 * 1424 + 10)])).unwrap();
    assert_eq!(listed(&imported), "0 µs 1514 B, ".repeat(7) + "0 µs 100 B");
    let jumbo = from_bytes(&capture_of(1, &[(start, 9000)])).unwrap();
    assert!(listed(&jumbo) == "0 µs 9000 B" && is_open(&jumbo.scenario, "jumbo"));
}

#[test]
fn the_direction_can_be_chosen_and_is_kept_if_there_is_only_one() {
    let cooked = |kind: u8, length| (vec![0, kind, 0, 1, 0, 6, 2, 0, 0, 0, 0, kind, 0, 0, 8, 0], length);
    let both = capture_of(113, &[cooked(0, 102), cooked(4, 202)]);
    let options = Options::default();
    let taken = |direction| {
        let options = Options { direction, ..options.clone() };
        listed(&built(read_bytes(&both, &options, &Progress::default()), &options).unwrap())
    };
    let choices = [None, Some(Direction::Inbound), Some(Direction::Both)];
    assert_eq!(choices.map(taken), ["0 µs 200 B", "0 µs 100 B", "0 µs 100 B; 1 µs 200 B"]);
    assert_eq!(listed(&from_bytes(&capture_of(113, &[cooked(0, 102)])).unwrap()), "0 µs 100 B");
}

#[test]
fn an_untagged_frame_shares_the_queue_of_priority_0() {
    let packets = [frame(1, &[(0x8100, 1)]), frame(2, &[]), frame(3, &[(0x8100, 0)])].map(|start| (start, 64));
    let scenario = from_bytes(&capture_of(1, &packets)).unwrap().scenario;
    assert_eq!(described(&scenario.ports.raw[0]), "1 Gbit/s: priority 0, priority 1");
}

#[test]
fn packed_files_read_in_several_parts_and_as_far_as_they_go() {
    let plain = capture_of(1, &vec![(frame(1, &[]), 64); 20_000]);
    for pack in [gzip, zstd] {
        let packed = [pack(&plain[..1000]), pack(&plain[1000..])].concat();
        assert_eq!(listed(&from_bytes(&packed).unwrap()), listed(&from_bytes(&plain).unwrap()));
        assert!(is_open(&from_bytes(&packed[..packed.len() - 100]).unwrap().scenario, "truncated"));
        let table = pack(b"time,length\n0,100\n");
        assert_eq!(listed(&from_bytes(&table).unwrap()), "0 µs 100 B");
        assert!(from_bytes(&table[..table.len() - 6]).unwrap_err().to_string().contains("cut short"));
    }
}

#[test]
fn a_file_that_unpacks_without_end_is_refused() {
    let mut packet = pcap(false, false, 1, &[(0, 0, vec![0; 1 << 17], 1 << 17)]);
    let header = zstd(packet.drain(..24).as_slice());
    let packed = [header, zstd(&packet).repeat(2100)].concat();
    let mut stream = unpack::unpacked(&packed[..], 1000).unwrap();
    let cause = std::io::copy(&mut stream, &mut std::io::sink()).unwrap_err();
    assert!(cause.to_string().contains("more than the limit of 256 MiB"));
}
