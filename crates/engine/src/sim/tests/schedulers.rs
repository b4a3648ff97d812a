//! Preemption and round robin, on cases that were worked by hand. At 100 Mbit/s a byte takes 0.08 µs.

use super::{departures, run};
use crate::numbers::quantity::{Data, Digits};
use crate::sim::{Fragment, Hold, PacketId};
use crate::testing::*;
use crate::words;

const TWO_KINDS: &str = r#"queues: [(name: "express"), (name: "low", preemptable: true)]"#;

#[test]
fn an_express_packet_cuts_a_shaped_one() {
    let trace = run(&case("preemption"));
    let brake = trace.packets_of(queue(0)).next().unwrap();
    assert_eq!((brake.start, brake.departure), (us(11.28), us(20.88)));
    assert_eq!(departures(&case("preemption"), 1), [us(133.12), us(608)]);
    assert_eq!(trace.queue(queue(1)).credit_range.as_ref().unwrap().0, -Data::bits(9120));
    let port = queue(0).port;
    let first = trace.nth_of(queue(1), 0);
    let fragments = [(0.0, 11.28), (20.88, 133.12)].map(|(start, end)| Fragment { start: us(start), end: us(end) });
    assert_eq!(trace.packet(first).fragments, fragments);
    assert_eq!(Vec::from_iter(trace.waits(first)), [(Hold::Interruption, us(9.6)), (Hold::CutCost, us(1.92))]);
    assert!(words::packet(&trace, first, &Digits::usual()).ends_with("It was cut by brake #1."));
    // 1000 bit of its own cost 750 bit of credit, which then grows back until its own bytes go on at 21.52 µs.
    let credit = [10.0, 21.52].map(|time| trace.credit_at(queue(1), &us(time)).unwrap().0);
    assert_eq!(credit, [-Data::bits(750), -Data::bits(462)]);
    let senders = [11, 12, 21].map(|time| trace.link_at(port, &us(time)).0.unwrap().place);
    assert_eq!((senders, trace.interrupted_at(port, &us(12))), ([0, 1, 0], Some(first)));
    assert_eq!(
        [true, false].map(|forward| trace.next_event(port, &us(15), forward)),
        [Some(us(20.88)), Some(us(11.28))]
    );
}

#[test]
fn the_longest_packet_that_cannot_be_cut_has_143_bytes() {
    let express_departs = |low: &str| {
        let source = format!(r#"max_packet: "{low}", contract: BestEffort, source: Packets([("0 us", "{low}")])"#);
        departures(&one_port(TWO_KINDS, &[listed("express", &[(1, 125)]), flow("low", &source)]), 0)
    };
    assert_eq!(express_departs("143 B"), [us(21.44)]);
    // It is cut after 68 B, and closed with 16 B. A byte that is begun counts as whole.
    assert_eq!([express_departs("144 B"), express_departs("1145 bit")], [[us(16.72)], [us(16.72)]]);
}

#[test]
fn a_hold_cuts_a_packet_which_then_resumes_behind_its_closed_gate() {
    let gates = r#"gates: [(open: ["low"], duration: "20 us"), (open: ["low"], duration: "30 us", hold: true), (open: [], duration: "50 us")]"#;
    let trace = run(&one_port(&format!("{TWO_KINDS}, {gates}"), &[listed("low", &[(0, 500), (0, 125)])]));
    // 250 B go before the hold, and 258 B after it.
    let sent: Vec<_> = trace.packets_of(queue(1)).map(|packet| packet.departure).collect();
    assert_eq!(sent, [us(70.64), us(110)]);
    let first = PacketId { port: queue(0).port, place: 0 };
    assert_eq!(trace.waits(first)[&Hold::Release], us(28.72));
    assert!(words::packet(&trace, first, &Digits::usual()).ends_with("It was cut by a hold."));
}

#[test]
fn a_shaper_that_a_lower_queue_freezes_waits_for_its_credit() {
    let queues = &under_a_freezer(50);
    let scenario = one_port(queues, &["low", "A"].map(|queue| listed(queue, &[(0, 500); 2])));
    let trace = run(&scenario);
    // The debt of its first packet stands for the 80 µs of low, and then takes 40 µs to earn back.
    let waits = trace.waits(trace.nth_of(queue(1), 1));
    assert_eq!(Vec::from_iter(waits), [(Hold::OwnQueue, us(40)), (Hold::Credit, us(40)), (Hold::FrozenCredit, us(80))]);
}

#[test]
fn two_queues_share_a_link_three_to_one() {
    let scenario = case("round-robin");
    assert_eq!(departures(&scenario, 0), [80, 200, 280, 400].map(us));
    assert_eq!(departures(&scenario, 1), [120, 320, 440, 480].map(us));
    let trace = run(&scenario);
    assert_eq!(
        [0, 80, 120].map(|time| trace.deficit_at(queue(0), &us(time)).unwrap()),
        [500, 2000, 1000].map(Data::bytes)
    );
    assert_eq!(Vec::from_iter(trace.waits(trace.nth_of(queue(1), 0))), [(Hold::Turn, us(80))]);
}

#[test]
fn a_quantum_of_one_bit_takes_no_longer_to_simulate() {
    // Each packet needs hundreds of millions of rounds. y gains twice as fast, so it pays first, and then with x.
    let queues = r#"queues: [(name: "x", quantum: "1 bit"), (name: "y", quantum: "2 bit")]"#;
    let packets = [(0, 50_000_000); 2];
    let scenario = one_port(queues, &[listed("x", &packets), listed("y", &packets)]);
    let seconds = |count: u64| us(count * 1_000_000);
    assert_eq!([departures(&scenario, 0), departures(&scenario, 1)], [[8, 16].map(seconds), [4, 12].map(seconds)]);
}
