mod byte_by_byte;
mod schedulers;

use super::trace::explain::Hold;
use super::*;
use crate::model::meter::keeps_contract;
use crate::model::scenario::{Contract, Scenario, Source};
use crate::numbers::exact::Exact;
use crate::numbers::quantity::{Data, Quantity, Rate, Time};
use crate::testing::{preset, sampled, *};

fn run(scenario: &Scenario) -> Trace {
    simulate(&network(scenario), Detail::Packets).unwrap()
}

fn departures(scenario: &Scenario, index: usize) -> Vec<Time> {
    run(scenario).packets_of(queue(index)).map(|packet| packet.departure).collect()
}

const SHAPED: &str = r#"(name: "A", shaper: Cbs(idle_slope: "25 Mbit/s"))"#;

#[test]
fn credit_does_not_grow_behind_a_closed_gate() {
    // The first packet leaves 30 µs of debt at 10 µs. 10 µs are repaid before the closing, the rest from 120 µs.
    let gates = r#"gates: [(open: ["A"], duration: "20 us"), (open: [], duration: "100 us"), (open: ["A"], duration: "880 us")]"#;
    let scenario = one_port(&format!("queues: [{SHAPED}], {gates}"), &[listed("A", &[(0, 125), (0, 125)])]);
    assert_eq!(departures(&scenario, 0), [us(10), us(150)]);
}

#[test]
fn a_packet_that_arrives_as_the_credit_reaches_zero_goes_at_once() {
    let scenario = one_port(&format!("queues: [{SHAPED}]"), &[listed("A", &[(0, 125), (40, 125)])]);
    assert_eq!(departures(&scenario, 0), [us(10), us(50)]);
}

#[test]
fn the_first_packet_after_an_opening_must_fit() {
    let gates = r#"gates: [(open: [], duration: "10 us"), (open: ["A"], duration: "15 us"), (open: [], duration: "25 us"), (open: ["A"], duration: "20 us")]"#;
    let scenario = one_port(&format!(r#"queues: [(name: "A")], {gates}"#), &[listed("A", &[(0, 250)])]);
    assert_eq!(departures(&scenario, 0), [us(70)]);
}

#[test]
fn an_always_open_cycle_has_no_guard_band() {
    let gates = r#"gates: [(open: ["A"], duration: "30 us"), (open: ["A"], duration: "20 us")]"#;
    let scenario = one_port(&format!(r#"queues: [(name: "A")], {gates}"#), &[listed("A", &[(25, 1500)])]);
    assert_eq!(departures(&scenario, 0), [us(145)]);
}

#[test]
fn the_higher_queue_wins_when_two_gates_open_together() {
    let fields = r#"queues: [(name: "high"), (name: "low")], gates: [(open: [], duration: "50 us"), (open: ["low", "high"], duration: "50 us")]"#;
    let scenario = one_port(fields, &[listed("low", &[(0, 125)]), listed("high", &[(20, 125)])]);
    assert_eq!([departures(&scenario, 0), departures(&scenario, 1)], [[us(60)], [us(70)]]);
}

#[test]
fn a_saturated_class_gets_exactly_its_idle_slope() {
    let scenario = one_port(&format!("queues: [{SHAPED}]"), &[listed("A", &[(0, 125); 101])]);
    // 100 packets of 1000 bits at 25 Mbit/s come before the last.
    assert_eq!(departures(&scenario, 0)[100], us(4010));
}

#[test]
fn ats_keeps_one_group_time_for_all_flows_from_a_port() {
    // Slow's second packet is held until 110 µs, and quick's must wait behind it though its own bucket is full.
    let flow = |name: &str, list| {
        format!(
            r#"(name: "{name}", queue: "q", path: ["a", "b"], max_packet: "125 B", contract: TokenBucket(burst: "125 B", rate: "10 Mbit/s"), {})"#,
            packets(list)
        )
    };
    let ports = r#"(name: "a", rate: "100 Mbit/s", queues: [(name: "q")]), (name: "b", rate: "100 Mbit/s", queues: [(name: "q", regulator: Ats)])"#;
    let text = format!(
        "(version: 1, ports: [{ports}], flows: [{}, {}])",
        flow("slow", &[(0, 125), (0, 125)]),
        flow("quick", &[(1, 125)])
    );
    let trace = run(&Scenario::from_ron(&text).unwrap());
    let times: Vec<_> = trace
        .packets_of(crate::model::id::QueueId { port: 1.into(), rank: 0.into() })
        .map(|packet| (packet.reached, packet.arrival))
        .collect();
    assert_eq!(times, [(us(10), us(10)), (us(20), us(110)), (us(30), us(110))]);
    assert_eq!(trace.flows.raw[1].worst_delay, Some(us(129)));
}

#[test]
fn overhead_is_charged_to_the_credit() {
    for (overhead, floor) in [("0 B", "-7200 bit"), ("12 B", "-7286.4 bit")] {
        let fields = format!(r#"overhead: "{overhead}", queues: [(name: "A", shaper: Cbs(idle_slope: "10 Mbit/s"))]"#);
        let trace = run(&one_port(&fields, &[listed("A", &[(0, 1000)])]));
        assert_eq!(trace.queue(queue(0)).credit_range, Some((quantity(floor), Data::ZERO)));
    }
}

#[test]
fn three_periodic_flows_match_ns3() {
    let trace = simulate(&network(&case("three-periodic-flows")), Detail::Summary).unwrap();
    let queues = &trace.ports.raw[0].queues;
    assert_eq!(queues.iter().map(|queue| queue.count).sum::<u64>(), 994_335);
    assert_eq!(
        [0, 1, 2].map(|index| queues.raw[index].worst_delay.clone().unwrap()),
        [us("129.999"), us("189.999"), us("170.002")]
    );
}

#[test]
fn greedy_sources_send_as_early_as_allowed() {
    for (contract, expected) in [
        (r#"TokenBucket(burst: "300 B", rate: "10 Mbit/s")"#, [0, 0, 60, 160]),
        (r#"Periodic(period: "100 us", jitter: "130 us")"#, [0, 0, 70, 170]),
        (r#"Periodic(period: "100 us", packets: 2)"#, [0, 0, 100, 100]),
        (r#"Lrq(rate: "20 Mbit/s")"#, [0, 50, 100, 150]),
        ("BestEffort", [0, 10, 20, 30]),
    ] {
        let trace = run(&one_port(
            r#"queues: [(name: "q")]"#,
            &[flow("q", &format!(r#"max_packet: "125 B", contract: {contract}"#))],
        ));
        assert_eq!(
            trace.packets_of(queue(0)).take(4).map(|packet| packet.arrival).collect::<Vec<_>>(),
            expected.map(us),
            "{contract}"
        );
    }
}

/// The first packet that ends a window with more than the contract allows, by trying every window.
fn first_breach(flow: &crate::model::scenario::Flow, packets: &[(Time, Data)]) -> Option<usize> {
    let breaks = |first: usize, last: usize| {
        let span: Time = &packets[last].0 - &packets[first].0;
        let size: Data = packets[first..=last].iter().map(|packet| packet.1.clone()).sum();
        match &flow.contract {
            Contract::TokenBucket { burst, rate } => size > burst + rate * span,
            Contract::Periodic { period, packets, jitter, .. } => {
                size > flow.max_packet.times(((span + jitter).over(period).floor() + 1_u8) * *packets)
            }
            Contract::Lrq { rate } => size - &packets[last].1 > rate * span,
            Contract::BestEffort => false,
        }
    };
    (0..packets.len()).find(|&last| (0..=last).any(|first| breaks(first, last)))
}

#[test]
fn generated_sources_keep_their_contracts_and_breaches_are_found_exactly() {
    let mut breaches = 0;
    for seed in 0..sampled(150) {
        let mut scenario = random_scenario(seed, MIXES[0]);
        scenario.ports.raw[0].overhead = Data::ZERO;
        let sent = run(&scenario)
            .packets_of(queue(0))
            .filter(|packet| packet.identity.flow == 0.into())
            .map(|packet| (packet.arrival, packet.size))
            .take(40)
            .collect::<Vec<_>>();
        assert_eq!(first_breach(&scenario.flows.raw[0], &sent), None, "seed {seed}");
        let hurried: Vec<_> = sent
            .iter()
            .map(|(time, size)| (time.times(crate::numbers::exact::ratio(5 + seed as i64 % 6, 10)), size.clone()))
            .collect();
        scenario.flows.raw[0].source = Source::Packets(hurried.iter().cloned().collect());
        let found = run(&scenario).flows.raw[0].breach.as_ref().map(|breach| breach.packet.number);
        assert_eq!(found, first_breach(&scenario.flows.raw[0], &hurried), "seed {seed}");
        assert_eq!(keeps_contract(&network(&scenario).flows.raw[0]), found.is_none(), "seed {seed}");
        breaches += usize::from(found.is_some());
    }
    assert!((sampled(30)..sampled(140)).contains(&breaches), "{breaches}");
}

#[test]
fn a_random_source_is_the_same_everywhere() {
    // The frozen file must keep giving this traffic, which a separate ChaCha8 and token bucket produced.
    let trace = run(&Scenario::from_ron(include_str!("../../../../../tests/formats/version-1.ron")).unwrap());
    let sent: Vec<String> =
        trace.packets_of(queue(1)).map(|packet| format!("{:?} {:?}", packet.arrival, packet.size)).collect();
    assert_eq!(sent.join("\n"), include_str!("../../../../../tests/formats/version-1-random.txt").trim_end());
}

/// One port by the rules as they are written, on fractions, with credit in bits and every instant visited.
/// `watch` gets each instant's credits.
fn reference_starts(
    scenario: &Scenario,
    mut due: Vec<(usize, Time, Data)>,
    mut watch: impl FnMut(&Time, &[Data]),
) -> Vec<(usize, Time)> {
    let port = &scenario.ports.raw[0];
    let count = port.queues.len();
    let mut now = Time::ZERO;
    let mut credit = vec![Data::ZERO; count];
    let mut starts = Vec::new();
    let mut waiting: Vec<Vec<Data>> = vec![Vec::new(); count];
    let mut sending: Option<(usize, Time)> = None;
    while !due.is_empty() || waiting.iter().any(|queue| !queue.is_empty()) {
        sending.take_if(|(_, end)| *end == now);
        let gates: Vec<_> = (0..count).map(|queue| port.gate(queue.into()).map(|gate| gate.state_at(&now))).collect();
        let open = |queue: usize| gates[queue].as_ref().is_none_or(|gate| gate.0);
        for (queue, _, size) in due.extract_if(.., |packet| packet.1 == now) {
            waiting[queue].push(size);
        }
        for queue in 0..count {
            if waiting[queue].is_empty() && open(queue) && sending.as_ref().is_none_or(|(sender, _)| *sender != queue) {
                credit[queue] = credit[queue].clone().min(Data::ZERO);
            }
            let end = waiting[queue].first().map(|size| &now + (size + &port.overhead) / &port.rate);
            if let Some(end) = end.filter(|end| {
                sending.is_none()
                    && open(queue)
                    && credit[queue] >= Data::ZERO
                    && gates[queue].as_ref().is_none_or(|gate| *end <= gate.1)
            }) {
                waiting[queue].remove(0);
                starts.push((queue, now.clone()));
                sending = Some((queue, end));
            }
        }
        watch(&now, &credit);
        let sender = sending.as_ref().map(|(sender, _)| *sender);
        let slope = |queue: usize| match port.queues.raw[queue].idle_slope() {
            Some(idle) if sender == Some(queue) => idle - &port.rate,
            _ if !open(queue)
                || (port.queues.raw[queue].freezes()
                    && sender.is_some_and(|sender| sender < queue && port.queues.raw[sender].shaper.is_none())) =>
            {
                Rate::ZERO
            }
            Some(idle) if !waiting[queue].is_empty() || credit[queue] < Data::ZERO => idle.clone(),
            _ => Rate::ZERO,
        };
        let slopes: Vec<Rate> = (0..count).map(slope).collect();
        let zeros = (0..count)
            .filter(|&queue| credit[queue] < Data::ZERO && slopes[queue] > Rate::ZERO)
            .map(|queue| &now - &credit[queue] / &slopes[queue]);
        let others = due
            .iter()
            .map(|packet| &packet.1)
            .chain(sending.iter().map(|(_, end)| end))
            .chain(gates.iter().flatten().map(|gate| &gate.1));
        let Some(next) = zeros.chain(others.cloned()).min() else { break };
        credit = credit.iter().zip(&slopes).map(|(level, slope)| level + slope * (&next - &now)).collect();
        now = next;
    }
    starts
}

#[test]
fn agrees_with_a_plain_reading_of_the_rules() {
    for seed in 0..sampled(120) {
        let mut scenario = random_scenario(seed, MIXES[seed as usize % 2]);
        scenario.duration = Some(us(2500));
        let trace = run(&scenario);
        let mut sent: Vec<_> =
            trace.in_order().map(|id| (usize::from(trace.queue_of(id).rank), trace.packet(id))).collect();
        let starts: Vec<_> = sent.iter().map(|(queue, packet)| (*queue, packet.start.clone())).collect();
        sent.sort_by_key(|(_, packet)| (packet.identity.flow, packet.identity.number));
        let due = sent.into_iter().map(|(queue, packet)| (queue, packet.arrival, packet.size)).collect();
        let compare_credits = |now: &Time, credits: &[Data]| {
            for (id, credit) in scenario.queue_ids().zip(credits) {
                let level = trace.credit_at(id, now).map(|credit| credit.0);
                assert_eq!(
                    level.as_ref(),
                    scenario.queue(id).shaper.as_ref().map(|_| credit),
                    "seed {seed} at {now:?}"
                );
                assert!(
                    trace.queue(id).credit_range.iter().all(|(low, high)| (low..=high).contains(&credit)),
                    "seed {seed}"
                );
            }
        };
        assert_eq!(starts, reference_starts(&scenario, due, compare_credits), "seed {seed}");
    }
}

#[test]
fn wider_ticks_give_the_same_trace() {
    let plain = case("cbs-frozen");
    for (exponent, width) in [(0, "Narrow"), (25, "Wide"), (60, "Big")] {
        // An unused latency with a large denominator forces a finer clock.
        let mut scenario = plain.clone();
        scenario.ports.raw[0].latency =
            Time::new(Exact::ONE + Exact::ONE / Exact::from(dashu_int::UBig::from(3_u8).pow(exponent * 3 / 2)));
        assert!(format!("{:?}", run(&scenario).ports.raw[0].starts).starts_with(width));
        assert_eq!(departures(&scenario, 1), [us(250), us(541)]);
    }
}

#[test]
fn a_wait_is_itemised() {
    // The last packet of A arrives at 117 µs. It waits 10 µs for its own queue and 270 µs for all 27 control packets.
    // Its debt of 480 bits takes 12 µs to repay, of which 1 µs falls within the second lower packet: 3 + 119 µs.
    let scenario = case("cbs-frozen");
    let trace = run(&scenario);
    let waits = trace.waits(PacketId { port: 0.into(), place: trace.queue(queue(1)).worst_place.unwrap() });
    let expected =
        [(Hold::OwnQueue, us(10)), (Hold::HigherQueue, us(270)), (Hold::LowerPacket, us(122)), (Hold::Credit, us(12))];
    assert_eq!(waits, expected.into());
    assert_eq!(trace.next_event(0.into(), &us(117), true), Some(us(120)));
    assert_eq!(trace.next_event(0.into(), &us(117), false), Some(us(101)));
}

#[test]
fn waits_for_room_and_regained_credit_are_exact() {
    // A regains its credit at 210 µs, too late for an 80 µs packet before the closing at 260 µs.
    let trace = run(&case("gates"));
    assert_eq!(trace.waits_for_room::<IBig>(queue(1))[0].clone().map(|ticks| trace.time(ticks)), [us(210), us(260)]);
    // 125 B at a quarter of the link are repaid in 30 µs.
    let trace = run(&one_port(&format!("queues: [{SHAPED}]"), &[listed("A", &[(0, 125)])]));
    assert_eq!([10, 39, 50].map(|time| trace.credit_regained(queue(0), &us(time))), [40, 40, 50].map(us));
}

#[test]
fn a_regulators_tokens_refill_at_its_rate() {
    // The bucket holds 200 µs of its rate, and a packet takes 100 µs of them.
    let contract = r#"max_packet: "125 B", contract: TokenBucket(burst: "250 B", rate: "10 Mbit/s")"#;
    let flow = flow("q", &format!("{contract}, {}", packets(&[(0, 125), (30, 125), (400, 125)])));
    let trace = run(&one_port(r#"queues: [(name: "q", regulator: Ats)]"#, &[flow]));
    let tokens = trace.tokens::<IBig>(queue(0), Default::default()).unwrap();
    let mut corners: Vec<_> = tokens.corners.into_iter().map(|corner| corner.map(|ticks| trace.time(ticks))).collect();
    corners.dedup();
    let expected = [[0, 200], [0, 100], [30, 130], [30, 30], [200, 200], [400, 200], [400, 100], [410, 110]];
    assert_eq!(corners, expected.map(|corner| corner.map(us)));
}

#[test]
fn endless_runs_are_refused() {
    let mut scenario = preset("link");
    scenario.duration = Some(quantity("1e9 s"));
    assert!(simulate(&network(&scenario), Detail::Summary).unwrap_err().to_string().contains("limit"));
    let fields = r#"queues: [(name: "A", shaper: Cbs(idle_slope: "0.001 bit/s"))], gates: [(open: ["A"], duration: "10 us"), (open: [], duration: "1 us")]"#;
    assert!(
        simulate(&network(&one_port(fields, &[listed("A", &[(0, 125)])])), Detail::Summary)
            .unwrap_err()
            .to_string()
            .contains("gate cycles")
    );
}

#[test]
fn a_tree_sends_each_packet_once_at_each_port() {
    let trace = simulate(&network(&case("multicast")), Detail::Packets).unwrap();
    let first: Vec<_> = trace.in_order().take(3).map(|id| (usize::from(id.port), trace.packet(id).departure)).collect();
    assert_eq!(first, [(0, us(80)), (1, us(160)), (2, us(240))]);
    assert_eq!(trace.in_order().count(), 3 * trace.ports.raw[0].labels.len());
    assert_eq!(trace.flows.raw[0].worst_delay, Some(us(240)));
}

#[test]
fn a_gate_list_repeats_in_both_directions_from_its_offset() {
    let port = r#"queues: [(name: "q")], gates: [(open: ["q"], duration: "30 us"), (open: [], duration: "70 us")], gate_offset: "290 us""#;
    let trace = simulate(&network(&one_port(port, &[listed("q", &[(0, 125), (15, 125)])])), Detail::Packets).unwrap();
    // It is open from −10 to 20 µs, and from 90 µs.
    assert_eq!(trace.packets_of(queue(0)).map(|packet| packet.start).collect::<Vec<_>>(), [us(0), us(90)]);
}

#[test]
fn a_flow_with_a_phase_sends_only_within_its_jitter() {
    let run = |source: String| {
        let contract = r#"Periodic(period: "100 us", jitter: "10 us", phase: "30 us")"#;
        let flow = flow("q", &format!(r#"max_packet: "125 B", contract: {contract}, {source}"#));
        simulate(&network(&one_port(r#"queues: [(name: "q")]"#, &[flow])), Detail::Packets).unwrap()
    };
    let sent = |source: &str| run(source.into()).sent_by(0.into()).map(|packet| packet.0).collect::<Vec<_>>();
    assert_eq!(sent("source: Greedy()")[..2], [us(30), us(130)]);
    assert_eq!(sent(r#"source: Greedy(start: "35 us")"#)[..2], [us(35), us(130)]);
    assert_eq!(sent(r#"source: Greedy(start: "41 us")"#)[..1], [us(130)]);
    let random = sent("source: Random(seed: 1)");
    assert!(
        !random.is_empty()
            && random.iter().all(|time| (30.0..=40.0).contains(&((time.to_f64() * 1e6).round() % 100.0)))
    );
    let allowed = |list: &[(u64, u64)]| run(packets(list)).breaches().next().and_then(|breach| breach.allowed.clone());
    assert_eq!(allowed(&[(40, 125), (130, 125), (935, 125)]), None);
    assert_eq!(
        [allowed(&[(41, 125)]), allowed(&[(30, 125), (40, 125)]), allowed(&[(29, 125)])],
        [130, 130, 30].map(|time| Some(us(time)))
    );
}

#[test]
fn a_prepared_simulation_holds_packets_back_for_their_contract_on_ticks_of_any_width() {
    let bucket = r#"max_packet: "125 B", contract: TokenBucket(burst: "250 B", rate: "10 Mbit/s")"#;
    let network = network(&one_port(r#"queues: [(name: "A")]"#, &[flow("A", bucket)]));
    for (exponent, width) in [(0, "Narrow"), (37, "Wide"), (90, "Big")] {
        let fine = Time::new(Exact::ONE / Exact::from(dashu_int::UBig::from(3_u8).pow(exponent)));
        let prepared = PreparedSimulation::new(&network).refined(&[fine]);
        let plan_of =
            |times: [Time; 4]| Plan::from(vec![times.map(|time| (prepared.clock.ticks(&time), 1000)).to_vec()]);
        // The second run shows that the first has left nothing behind.
        for _ in 0..2 {
            let mut plan = plan_of([us(500), us(5), -us(3), us(5)]);
            let trace = prepared.run(&mut plan).unwrap();
            // The bucket holds two packets, and takes 100 µs to earn another. The second waits 5 µs for the first.
            assert_eq!(plan, plan_of([us(0), us(5), us(100), us(500)]));
            assert_eq!(trace.queue(queue(0)).worst_delay, Some(us(15)));
            assert!(format!("{:?}", trace.ports.raw[0].starts).starts_with(width));
        }
    }
}
