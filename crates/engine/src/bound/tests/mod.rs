//! The curve operators against closed forms and published values.

mod clocks;
mod curves;
mod devices;
mod edits;
mod networks;
mod schedulers;
mod stability;
mod verdicts;

use super::*;
use crate::calculus::curve::{MaxPlus, MinPlus};
use crate::model::scenario::{Contract, Field, Flow, Owner, Scenario};
use crate::numbers::quantity::{Data, Digits, Quantity, Rate, Time};
use crate::study::reserve::Reservation;
use crate::support::progress::Progress;
use crate::testing::{preset, sampled, *};
use crate::words;

fn delays(scenario: &Scenario, index: usize, methods: &[Method]) -> Vec<Time> {
    let bounds = bounds_of(scenario);
    methods.iter().map(|&method| bounds.queue(queue(index)).method(method).unwrap().gap.delay.clone()).collect()
}

fn guarantee(scenario: &Scenario, index: usize) -> Result<Time, String> {
    let bounds = bounds_of(scenario);
    let guarantee = bounds.queue(queue(index)).guarantee.clone();
    guarantee.map(|bound| bound.gap.delay).map_err(|missing| words::no_bound(&bounds, &missing, &Digits::usual()))
}

fn bucket(queue: &str, size: u64, burst: u64, rate: u64) -> String {
    flow(queue, &format!(r#"max_packet: "{size} B", contract: TokenBucket(burst: "{burst} B", rate: "{rate} Mbit/s")"#))
}

fn shaped(name: &str, slope: u64, freeze: bool) -> String {
    format!(r#"(name: "{name}", shaper: Cbs(idle_slope: "{slope} Mbit/s", freeze: {freeze}))"#)
}

fn json_of(bounds: &Bounds) -> serde_json::Value {
    let mut text = Vec::new();
    crate::report::json::bounds(&mut text, bounds).unwrap();
    serde_json::from_slice(&text).unwrap()
}

#[test]
fn table_1() {
    use Method::*;
    assert_eq!(
        delays(&case("link"), 0, &[MinPlus, MaxPlus, Mapped, Gx, Fluid]),
        [us(480), us("474.88"), us("474.88"), us(360), us(360)]
    );
    // σ + ρ·lᴹ/c.
    assert_eq!(bounds_of(&case("link")).queue(queue(0)).backlog().unwrap().value, quantity("4800 B"));
}

#[test]
fn theorem_3_and_the_earlier_bounds() {
    // R = 80 Mbit/s, T = 200 µs and σ/R = 212.5 µs. Corollary 3's latency is 200 + 10 + 87.5 µs.
    use Method::*;
    assert_eq!(
        delays(&case("strict-priority"), 1, &[Gx, SpTiming, SpLiterature, MinPlus, Fluid]),
        [us(410), us("532.5"), us("562.5"), us(510), us("412.5")]
    );
}

#[test]
fn only_the_corrected_theorem_6_is_a_guarantee() {
    let bounds = bounds_of(&case("cbs-frozen"));
    let class = bounds.queue(queue(1));
    let found = [Method::Gx, Method::GxPrinted, Method::Rfc9320Corrected]
        .map(|method| class.method(method).map(|bound| (bound.gap.delay.clone(), bound.status)).unwrap());
    assert_eq!(found, [(us(430), Status::Proven), (us(320), Status::Unsafe), (us(440), Status::Validated)]);
    assert_eq!(class.delay(), Some(&us(430)));
    assert_eq!(
        class.server.as_ref().unwrap().worked_formula(class.method(Method::Gx).unwrap(), &Digits::usual()),
        "(250 B − 125 B) / 20 Mbit/s + 370 µs + 125 B / 100 Mbit/s"
    );
}

#[test]
fn packets_exceed_rfc_9320_as_published_but_not_with_a_plus() {
    // The two differ by 2·lᵐ/c, which is 160 µs for 1000 B and 20 µs for 125 B.
    for (name, published, corrected, taken) in
        [("cbs-alone", 320, 480, 480), ("cbs-top", 440, 600, 590), ("cbs-frozen", 420, 440, 424)]
    {
        let scenario = preset(name);
        let bounds = bounds_of(&scenario);
        let id = scenario.main_queue();
        let found = [Method::Rfc9320, Method::Rfc9320Corrected].map(|method| {
            bounds.queue(id).method(method).map(|bound| (bound.gap.delay.clone(), bound.status)).unwrap()
        });
        assert_eq!(found, [(us(published), Status::Unsafe), (us(corrected), Status::Validated)], "{name}");
        let trace = crate::sim::simulate(&network(&scenario), crate::sim::Detail::Summary).unwrap();
        assert_eq!((trace.keeps_contracts(), &trace.queue(id).worst_delay), (true, &Some(us(taken))), "{name}");
    }
}

#[test]
fn published_credit_limits() {
    let limits = |scenario: &Scenario, index| {
        let bounds = bounds_of(scenario).queue(queue(index)).clone();
        [bounds.credit_ceiling, bounds.credit_floor].map(|limit| (limit.unwrap().to_f64() / 8.0).ceil())
    };
    assert_eq!(limits(&preset("tc-cbs"), 0), [30.0, -1470.0]);
    // Avnu's Linux TSN guide, which rounds up to whole bytes.
    let queues = r#"queues: [(name: "A", shaper: Cbs(idle_slope: "98688 kbit/s")), (name: "B", shaper: Cbs(idle_slope: "3648 kbit/s")), (name: "E")]"#;
    let mut avnu =
        one_port(queues, &[bucket("A", 1542, 1542, 1), bucket("B", 114, 114, 1), bucket("E", 1542, 1542, 1)]);
    avnu.ports.raw[0].rate = quantity("1 Gbit/s");
    assert_eq!([limits(&avnu, 0), limits(&avnu, 1)], [[153.0, -1389.0], [12.0, -113.0]]);
}

#[test]
fn the_remaining_rows_by_hand() {
    let flows =
        [bucket("u", 125, 250, 20), bucket("A", 250, 500, 10), bucket("B", 500, 1000, 5), bucket("e", 1000, 1000, 5)];
    let port = |freeze| {
        one_port(
            &format!(r#"queues: [(name: "u"), {}, {}, (name: "e")]"#, shaped("A", 50, freeze), shaped("B", 20, freeze)),
            &flows,
        )
    };
    let gx = |freeze, index| delays(&port(freeze), index, &[Method::Gx]).remove(0);
    // Not frozen: 2000/50 + (8000 + 2000)/80 + 20.
    assert_eq!(gx(false, 1), us(185));
    // Frozen class B: V = 20·(8000 + 1000)/50 = 3600 and R = 16, so 4000/16 + 3600/16 + 3600/80 + 40.
    assert_eq!(gx(true, 2), us(560));
    // RFC 9320's class B: 4000/16 + (8000 + 2000 + 8000 + 2000 + 1600)/80 + 40.
    assert_eq!(delays(&port(true), 2, &[Method::Rfc9320Corrected, Method::Rfc9320]), [us(560), us(480)]);
    // Under frozen shapers only their slopes count: (2000 + 1000 + 3200)/10 + 80.
    assert_eq!(gx(true, 3), us(700));
    // Otherwise the best choice is A by its contract and B by its slope: (2000 + 4000 + 3200)/50 + 80.
    assert_eq!(gx(false, 3), us(264));
}

#[test]
fn token_buckets_give_the_closed_form() {
    let mut compared = 0;
    for seed in 0..sampled(400) {
        let scenario = random_scenario(seed, MIXES[seed as usize % 2]);
        let bounds = bounds_of(&scenario);
        for id in scenario.queue_ids() {
            let class = bounds.queue(id);
            let (Some(bound), Some(traffic), Some(server)) = (class.method(Method::Gx), class.traffic(), &class.server)
            else {
                continue;
            };
            let smallest = &server.sizes.smallest;
            let closed =
                (&traffic.burst - smallest) / &server.service.rate + &server.service.latency + smallest / &server.link;
            if scenario.flows_in(id).any(|flow| matches!(scenario.flows[flow].contract, Contract::Periodic { .. })) {
                assert!(bound.gap.delay <= closed);
            } else {
                assert_eq!(bound.gap.delay, closed);
                compared += 1;
            }
            let least = class
                .methods()
                .iter()
                .filter(|bound| bound.status == Status::Proven)
                .map(|bound| &bound.gap.delay)
                .min();
            assert_eq!(class.delay(), least, "seed {seed}");
        }
    }
    assert!(compared > sampled(200));
}

#[test]
fn periodic_and_lrq_flows_get_tighter_answers() {
    // Drive's second packet may come at 50 µs: 80 + 80 + 120 − 50, where the token buckets give 294.
    assert_eq!(guarantee(&preset("periodic"), 0), Ok(us(230)));
    // An LRQ flow never waits for its own credit, whatever its smallest packet.
    let lrq = flow("A", r#"min_packet: "125 B", max_packet: "1000 B", contract: Lrq(rate: "20 Mbit/s")"#);
    let scenario = one_port(&format!("queues: [{}]", shaped("A", 25, false)), &[lrq]);
    assert_eq!(delays(&scenario, 0, &[Method::MaxPlus, Method::Gx]), [us(80), us(290)]);
    assert_eq!(guarantee(&scenario, 0), Ok(us(80)));
}

#[test]
fn traffic_too_fine_to_unroll_falls_back_to_its_envelope() {
    let periodic = |name: &str, size: &str, period: &str| {
        format!(r#"(name: "{name}", queue: "q", max_packet: "{size}", contract: Periodic(period: "{period}"))"#)
    };
    let scenario = one_port(r#"queues: [(name: "q")]"#, &[periodic("a", "1 B", "1 us"), periodic("b", "1 MB", "10 s")]);
    let bound = bounds_of(&scenario).queue(queue(0)).guarantee.clone().unwrap();
    assert_eq!((bound.gap.delay, bound.gap.exact), (us("80000.08"), false));
}

#[test]
fn mappings_go_both_ways() {
    let rate: Rate = quantity("10 Mbit/s");
    let size: Data = quantity("125 B");
    let server = GServer::of_service_curve(&MinPlus::rate_latency(&rate, &us(30))).unwrap();
    assert_eq!((server.0.at(&size), server.service_curve().unwrap().at(&us(130))), (Ok(us(130)), Ok(size.clone())));
    let extended = server.with_own_term(MaxPlus::affine(&rate, &Time::ZERO), &size).unwrap();
    assert_eq!(extended.g.at(&Data::ZERO), Ok(us(-70)));
    assert_eq!(extended.to_g_server(&size.times(2)).unwrap().0.at(&Data::ZERO), Ok(us(130)));
    // LRQ traffic passes a faster LRQ shaper without delay.
    let through = Pair::MaxPlus(MaxPlus::affine(&rate, &Time::ZERO), GServer::lrq_shaper(&rate.times(2)).0);
    assert_eq!(through.gap().unwrap().delay, Time::ZERO);
    let arrival = model::arrival_curve_of(&MaxPlus::affine(&rate, &Time::ZERO), &size).unwrap();
    assert_eq!(arrival.at(&us(100)), Ok(size.times(2)));
    assert_eq!(model::regularity_of(&arrival, &size).unwrap().at(&size), Ok(us(100)));
}

#[test]
fn no_bound_comes_with_a_reason() {
    let reason = |queues: String, flows: &[String], index| guarantee(&one_port(&queues, flows), index).unwrap_err();
    assert_eq!(
        reason(format!("queues: [{}]", shaped("A", 20, false)), &[bucket("A", 100, 100, 30)], 0),
        "A offers 30 Mbit/s but is guaranteed only 20 Mbit/s"
    );
    let two = r#"queues: [(name: "u"), (name: "A")]"#;
    assert!(
        reason(two.into(), &[listed("u", &[(0, 1)]), bucket("A", 100, 100, 1)], 1).contains("\"u\" is best effort")
    );
    assert!(
        reason(two.into(), &[bucket("u", 100, 100, 100), bucket("A", 100, 100, 1)], 1).contains("leaves it nothing")
    );
    assert!(reason(two.into(), &[], 1).contains("no flows"));
    // A higher best-effort queue may take all of A's window.
    let covered = format!(r#"{two}, gates: [(open: ["u", "A"], duration: "1 ms"), (open: ["u"], duration: "1 ms")]"#);
    assert!(reason(covered, &[listed("u", &[(0, 1)]), bucket("A", 100, 100, 1)], 1).contains("\"u\" is best effort"));
    // A lower packet of 120 µs may block all of a window of 100 µs.
    let blocked = format!(r#"{two}, gates: [(open: ["u", "A"], duration: "100 us"), (open: ["A"], duration: "1 ms")]"#);
    assert!(
        reason(blocked, &[bucket("u", 100, 100, 1), bucket("A", 1500, 1500, 1)], 0).contains("nothing of its windows")
    );
}

#[test]
fn gated_bounds_by_hand() {
    let bounds = bounds_of(&case("gates"));
    // A 20 µs packet just misses its 100 µs window of a 500 µs cycle: 20 + 400 + 20.
    assert_eq!(bounds.queue(queue(0)).delay(), Some(&us(440)));
    // A earns 32 Mbit/s and is sure of 64, so λ = 1/2: V = 80 µs × 40 Mbit/s + 12000/2. Its last packet starts
    // after (24000 + 9200)/40 = 830 µs of open time, which can span three closings, and takes 80 µs.
    let class = bounds.queue(queue(1));
    assert_eq!(class.method(Method::GxWindows).unwrap().gap.delay, us(1210));
    // In open time, it waits at most for a lower packet and a guard zone: V = 200 µs × 40 Mbit/s. That gives 800 µs.
    assert_eq!((class.credit_ceiling.clone(), class.delay()), (Some(quantity("8000 bit")), Some(&us(1180))));
    assert_eq!(class.server.as_ref().unwrap().service.rate, quantity("32 Mbit/s"));
}

#[test]
fn overhead_grows_a_bucket_of_small_packets_most() {
    let delay = |smallest: u64| {
        let fields = format!(
            r#"min_packet: "{smallest} B", max_packet: "1000 B", contract: TokenBucket(burst: "2000 B", rate: "1 Mbit/s")"#
        );
        guarantee(&one_port(r#"overhead: "25 B", queues: [(name: "q")]"#, &[flow("q", &fields)]), 0)
    };
    assert_eq!([delay(1000), delay(100)], [Ok(us(164)), Ok(us(200))]);
}

#[test]
fn a_flow_is_bounded_by_its_own_packets() {
    let large = bucket("A", 1000, 1000, 1).replacen("name: \"A\"", "name: \"large\"", 1);
    let bounds =
        bounds_of(&one_port(&format!("queues: [{}]", shaped("A", 25, false)), &[bucket("A", 125, 125, 1), large]));
    assert_eq!([0, 1].map(|flow| bounds.flows.raw[flow].delay().unwrap()), [us(330), us(120)]);
}

#[test]
fn two_classes_that_cross_get_the_same_bound() {
    // On top, 40 µs behind the other's packet and 40 µs to send. Below, (2800 bit)/(70 Mbit/s) and 40 µs to send.
    let bounds = bounds_of(&case("order"));
    assert_eq!(bounds.flows.iter().map(FlowBounds::delay).collect::<Vec<_>>(), [Some(us(160)), Some(us(160))]);
}

#[test]
fn a_cycle_that_only_a_choice_closes_is_solved() {
    // B at east may count A by its arrivals, which come from west, where A is below B, which comes from east.
    let mut scenario = case("order");
    for port in &mut scenario.ports {
        for queue in port.queues.iter_mut().filter(|queue| queue.name == "B") {
            queue.shaper = None;
        }
    }
    // With A by its slope, B takes 2800 bit / 70 Mbit/s + 40 µs at east, and 80 µs at west.
    let bounds = bounds_of(&scenario);
    assert!(bounds.flows.raw[0].delay().is_some());
    assert_eq!(bounds.flows.raw[1].delay(), Some(us(160)));
}

#[test]
fn no_bound_or_reason_depends_on_the_order_of_flows_or_ports() {
    let results = |scenario: &Scenario| {
        let json = json_of(&bounds_of(scenario));
        let entries = ["queues", "flows"].into_iter().flat_map(|key| json[key].as_array().unwrap());
        entries.map(ToString::to_string).collect::<std::collections::BTreeSet<_>>()
    };
    let mut solved_circles = 0;
    for seed in 0..sampled(300) {
        let mut scenario = match seed % 3 {
            0 => Family::ALL[2 + seed as usize / 3 % 7].scenario(seed),
            _ => random_scenario(seed, Mix { ports: 2 + seed % 4, gates: seed % 5 == 0 }),
        };
        let expected = results(&scenario);
        let rng = &mut crate::support::rng::Rng::new(seed);
        for _ in 0..2 {
            shuffle(&mut scenario.flows.raw, rng);
            shuffle(&mut scenario.ports.raw, rng);
            assert_eq!(results(&scenario), expected, "seed {seed}");
        }
        let bounds = bounds_of(&scenario);
        let has_bound = |id: &QueueId| bounds.queue(*id).delay().is_some();
        let mut circles = graph::components(&bounds.network).into_iter().filter(|steps| steps.len() > 1);
        solved_circles += usize::from(circles.any(|steps| steps.iter().any(has_bound)));
    }
    assert!(solved_circles > sampled(20), "{solved_circles}");
}

#[test]
fn the_least_idle_slope_is_found_or_said_not_to_exist() {
    // 16000 bit / I + 120 µs + 80 µs.
    let mut scenario = preset("cbs-top");
    let mut least = |deadline: u64| {
        scenario.set(Owner::Flow(0.into()).with(Field::Deadline), us(deadline).exact().clone());
        Reservation::least(&scenario, "A", &Progress::default())
            .map(|found| found.slope)
            .map_err(|error| error.to_string())
    };
    assert_eq!(least(500), Ok(quantity("53334 kbit/s")));
    assert_eq!(least(5000), Ok(quantity("20 Mbit/s")));
    assert!(least(359).unwrap_err().ends_with("the best, 100 Mbit/s, misses by 1 µs"));
}

#[test]
fn a_reservation_names_the_deadline_that_it_costs() {
    // A needs 1000 bit / I + 10 µs + 10 µs ≤ 32.5 µs, so I = 80 Mbit/s. Its packet and a second one then go ahead of
    // B's two: at 20 Mbit/s it would earn for that only after 50 µs, and B is gone in 10 + 100/7 + 10 µs.
    let queues = r#"queues: [(name: "A", shaper: Cbs(idle_slope: "20 Mbit/s")), (name: "B", shaper: Cbs(idle_slope: "70 Mbit/s"))]"#;
    let flow = |queue, rate: u8, deadline: &str| {
        let contract = format!(r#"TokenBucket(burst: "250 B", rate: "{rate} Mbit/s")"#);
        crate::testing::flow(queue, &format!(r#"max_packet: "125 B", contract: {contract}, deadline: "{deadline}""#))
    };
    let before = crate::testing::one_port(queues, &[flow("A", 10, "32.5 us"), flow("B", 30, "35 us")]);
    let reservation = Reservation::least(&before, "A", &Progress::default()).unwrap();
    assert_eq!(
        words::reservation(&reservation),
        format!(
            "The least idleSlope for the deadlines of A is 80 Mbit/s. ⚠ No longer guaranteed: {}.",
            before.flows.raw[1].name
        )
    );
}

#[test]
fn a_bound_is_the_sum_of_its_terms() {
    // Burst, latency and sending, in µs: 125 B at 20 Mbit/s, T of the corrected Theorem 6, and 125 B at 100 Mbit/s.
    for (name, expected) in [("cbs-frozen", [50, 370, 10]), ("cbs-top", [400, 120, 80]), ("link", [320, 0, 40])] {
        let scenario = preset(name);
        let terms = bounds_of(&scenario).queue(scenario.main_queue()).terms().unwrap();
        assert_eq!([terms.burst, terms.latency, terms.send], expected.map(Time::microseconds), "{name}");
    }
    for seed in 0..sampled(200) {
        let bounds = bounds_of(&random_scenario(seed, MIXES[seed as usize % 4]));
        for queue in bounds.network.queue_ids().map(|id| bounds.queue(id)) {
            let terms = queue.terms().map(|terms| Term::ALL.map(|term| terms.of(term).clone()));
            assert!(terms.iter().flatten().all(|term| *term >= Time::ZERO));
            assert_eq!(terms.map(|terms| terms.into_iter().sum()).as_ref(), queue.delay());
        }
    }
}
