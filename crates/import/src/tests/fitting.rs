//! From packets to contracts.

use lastbit_engine::bound::Bounds;
use lastbit_engine::model::network::Network;
use lastbit_engine::model::scenario::Contract;
use lastbit_engine::sim::{Detail, simulate};
use lastbit_engine::study::fit::Fit;
use lastbit_engine::support::rng::Rng;

use super::*;

#[test]
fn traffic_goes_through_an_imported_port() {
    let port = from_text(include_str!("../../../../tests/tc/two-classes.sh"), &Options::default()).unwrap().scenario;
    let Ok(Reading::Traffic(recording)) = read_text(
        "time (ms),length,pcp\n0,90,0\n1,100,2\n2,1000,2\n3,100,2\n4,90,3\n",
        &Options::default(),
        &Progress::default(),
    ) else {
        panic!()
    };
    let selection =
        Selection { flows: vec![(1, None), (2, Some("class 2".into()))], from: Some(us(2000)), to: Some(us(4000)) };
    let imported =
        recording.build(&selection, Some((&port, 0.into())), &Options::default(), &Progress::default()).unwrap();
    assert_eq!(listed(&imported), "; 0 µs 1000 B, 1000 µs 100 B; 2000 µs 90 B");
    assert_eq!(
        imported.scenario.flows.iter().map(|flow| &flow.queue[..]).collect::<Vec<_>>(),
        ["class 0", "class 1", "class 2"]
    );
    assert!(is_open(&imported.scenario, "fitted contracts") && is_open(&imported.scenario, "goes to the queue"));
}

#[test]
fn the_fit_is_the_least_burst() {
    let scenario =
        from_text("time (us),length\n0,100\n100,200\n110,300\n1000,100\n", &Options::default()).unwrap().scenario;
    // The mean is 600 B in 1 ms. At 6 Mbit/s all of the first three count: 600 B − 82.5 B.
    assert_eq!(
        scenario.flows.raw[0].contract,
        Contract::TokenBucket { burst: quantity("518 B"), rate: quantity("6 Mbit/s") }
    );
    let fit = Fit::of(&scenario, 0.into(), Some(quantity("80 Mbit/s")), &Progress::default()).unwrap();
    assert_eq!(fit.burst, quantity("400 B"));
    assert_eq!(
        fit.corners.iter().map(|[span, bits]| [(span * 1e6).round(), bits / 8.0]).collect::<Vec<_>>(),
        [[0.0, 300.0], [10.0, 500.0], [110.0, 600.0], [1000.0, 700.0]]
    );
}

/// Packets of 246 B at these microseconds. No packet may break the contract that they get.
fn fitted(times: impl IntoIterator<Item = u64>, options: &Options) -> Scenario {
    let rows: String = times.into_iter().map(|time| format!("{time},246\n")).collect();
    let scenario = from_text(&format!("time (us),frame.len\n{rows}"), options).unwrap().scenario;
    assert_eq!(simulate(&Network::of(&scenario).unwrap(), Detail::Summary).unwrap().breaches().next(), None);
    scenario
}

fn contract(times: impl IntoIterator<Item = u64>) -> Contract {
    fitted(times, &Options::default()).flows.raw.remove(0).contract
}

#[test]
fn a_periodic_flow_gets_its_period_and_its_jitter() {
    let periodic =
        |period, packets, jitter| Contract::Periodic { period: us(period), packets, jitter: us(jitter), phase: None };
    assert_eq!(contract((0..50).map(|turn| 125 * turn)), periodic(125, 1, 0));
    assert_eq!(contract((0..200).map(|turn| 1000 * turn + [0, 30, 10][turn as usize % 3])), periodic(1000, 1, 30));
    assert_eq!(contract((0..90).map(|packet| 2000 * (packet / 3) + 12 * (packet % 3))), periodic(2000, 3, 0));
    assert_eq!(contract((0..400).map(|packet| 33_000 * (packet / 20) + 3 * (packet % 20))), periodic(33_000, 20, 0));
    // Lost packets and a pause.
    assert_eq!(
        contract((0..99).filter(|turn| turn % 10 != 7).map(|turn| 500 * turn + turn / 50 * 77_777)),
        periodic(500, 1, 0)
    );
}

#[test]
fn sparse_traffic_is_promised_what_it_takes() {
    let heartbeat = (0..150).map(|second| 1_000_000 * (second + second / 140 * 5000));
    let events = (0..20).flat_map(|event| {
        [0, 4, 12, 28, 60, 124, 252, 508].map(|after| 1000 * (700 * event * event + 600 * event + after))
    });
    for scenario in [fitted(heartbeat, &Options::default()), fitted(events, &Options::default())] {
        // 246 B and 24 B at 1 Gbit/s.
        let bounds = Bounds::of(&Network::of(&scenario).unwrap());
        assert_eq!(bounds.flows.raw[0].delay(), Some(quantity("2.16 us")));
    }
}

#[test]
fn random_traffic_gets_a_bucket_and_any_contract_holds_its_packets() {
    let mut rng = Rng::new(4);
    for spread in [0, 10, 300, 900, 1500] {
        let times: Vec<u64> = (0..300).map(|turn| 1000 * turn + rng.below(spread + 1)).collect();
        assert!(
            spread > 300
                || matches!(contract(times.clone()), Contract::Periodic { jitter, .. } if jitter <= us(spread + spread / 2))
        );
        contract(times);
    }
    assert!(matches!(contract((0..300).map(|_| rng.below(300_000))), Contract::TokenBucket { .. }));
}

#[test]
fn a_stated_rate_gives_a_bucket() {
    // 8 Mbit/s drain 100 B between packets, so each of the three gaps adds 146 B.
    let scenario = fitted([0, 100, 200, 300], &Options { fit_rate: Some(quantity("8 Mbit/s")), ..Options::default() });
    assert_eq!(
        scenario.flows.raw[0].contract,
        Contract::TokenBucket { burst: quantity("684 B"), rate: quantity("8 Mbit/s") }
    );
}

#[test]
fn a_contract_that_is_fitted_again_is_open_again() {
    let mut confirmed = fitted([0, 100, 1000], &Options::default());
    confirmed.assumptions.clear();
    let fit = Fit::of(&confirmed, 0.into(), Some(quantity("20 Mbit/s")), &Progress::default()).unwrap();
    let twice = fit.adopted_in(&fit.adopted_in(&confirmed));
    assert!(is_open(&twice, "fitted contracts") && twice.assumptions.len() == 1);
    assert_eq!(twice.assumptions[0].flows, [confirmed.flows.raw[0].name.clone()]);
}
