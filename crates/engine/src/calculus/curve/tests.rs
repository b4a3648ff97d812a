//! Known values (from the test suite of the Nancy library, or computed with it), and brute force on a grid.

use super::*;
use crate::calculus::algebra::Sliding;
use crate::numbers::exact::ratio;
use crate::support::rng::Rng;

fn whole<Q: Quantity>(value: i64) -> Q {
    Q::new(value.into())
}

fn bucket(burst: i64, rate: i64) -> MinPlus {
    MinPlus::token_bucket(&whole(burst), &whole(rate))
}

fn server(rate: i64, latency: i64) -> MinPlus {
    MinPlus::rate_latency(&whole(rate), &whole(latency))
}

fn stairs(height: i64, period: i64) -> MinPlus {
    MinPlus::staircase(&whole(height), &whole(period), &Time::ZERO)
}

fn distances(arrival: &MinPlus, service: &MinPlus) -> (Time, Data) {
    (arrival.horizontal_distance(service).unwrap().value, arrival.vertical_distance(service).unwrap().value)
}

#[test]
fn known_distances() {
    assert_eq!(distances(&bucket(4, 3), &server(4, 3)), (whole(4), whole(13)));
    assert_eq!(distances(&bucket(2, 0), &server(2, 2)).0, whole(3));
    assert_eq!(distances(&bucket(1, 10).minimum(&bucket(10, 1)), &server(2, 1)).0, Time::new(ratio(11, 2)));
    let three = MinPlus::sum([stairs(1000, 50), stairs(4000, 130), stairs(12000, 410)]);
    assert_eq!(distances(&three, &server(100, 120)), (whole(290), whole(22000)));
    let arrival = MinPlus::token_bucket(&whole(1), &Rate::new(ratio(2_441_407, 1_000_000_000)));
    let service =
        MinPlus::rate_latency(&Rate::new(ratio(149_850_048_000, 12_309_415_288_891)), &Time::new(ratio(27439, 40)));
    assert_eq!(distances(&arrival, &service).0, Time::new(ratio(115_102_801_965_691, 149_850_048_000)));
}

#[test]
fn distances_say_where() {
    let plateau = server(3, 0).minimum(&MinPlus::sum([server(3, 4), bucket(3, 0)]));
    let horizontal = bucket(1, 1).horizontal_distance(&plateau).unwrap();
    let vertical = bucket(1, 1).vertical_distance(&plateau).unwrap();
    assert_eq!((horizontal.value, horizontal.x), (whole(2), whole(2)));
    assert_eq!((vertical.value, vertical.x, vertical.reached), (whole(2), whole(4), true));
    let approached = bucket(4, 2).vertical_distance(&server(3, 0)).unwrap();
    assert_eq!((approached.value, approached.x, approached.reached), (whole(4), whole(0), false));
}

#[test]
fn known_inverses() {
    let capped = server(3, 3).minimum(&bucket(12, 0));
    let values = |inverse: Result<Partial<Data, Time>, Refusal>, levels: &[i64]| -> Vec<Option<Time>> {
        levels.iter().map(|&level| inverse.as_ref().unwrap().at(&whole(level)).ok()).collect()
    };
    let time = |value| Some(whole(value));
    assert_eq!(values(server(3, 5).lower_inverse(), &[0, 3]), [time(0), time(6)]);
    assert_eq!(values(server(3, 5).upper_inverse(), &[0, 3]), [time(5), time(6)]);
    assert_eq!(values(capped.lower_inverse(), &[6, 12, 13]), [time(5), time(7), None]);
    assert_eq!(values(capped.upper_inverse(), &[0, 6, 12]), [time(3), time(5), None]);
}

#[test]
fn known_convolutions() {
    let tandem = server(3, 4).slid(Sliding::Convolution, &server(4, 6)).unwrap();
    assert_eq!(tandem.shape.as_finite(), server(3, 10).shape.as_finite());
    let output = bucket(20, 10).slid(Sliding::Deconvolution, &server(30, 10)).unwrap();
    assert_eq!([output.at(&whole(0)), output.at(&whole(1))], [Ok(whole(120)), Ok(whole(130))]);
}

#[test]
fn refuses_what_it_cannot_do() {
    assert_eq!(bucket(4, 5).horizontal_distance(&server(4, 3)), Err(Refusal::Infinite));
    assert_eq!(bucket(4, 5).vertical_distance(&server(4, 3)), Err(Refusal::Infinite));
    assert_eq!(bucket(4, 0).horizontal_distance(&bucket(3, 0)), Err(Refusal::Infinite));
    assert_eq!(bucket(1, 2).slid(Sliding::Deconvolution, &server(1, 1)).err(), Some(Refusal::Infinite));
}

#[test]
fn full_load_with_coprime_periods_falls_back_to_a_safe_envelope() {
    let periods = [101, 103, 107, 109, 113, 127];
    let arrival =
        MinPlus::sum(periods.map(|period| MinPlus::staircase(&whole(period), &whole(period), &whole(period / 2))));
    let distance = arrival.horizontal_distance(&server(6, 0)).unwrap();
    // The envelope's burst is the sum of period + jitter: 660 + 327.
    assert_eq!((distance.value, distance.exact), (Time::new(ratio(987, 6)), false));
}

/// A random left-continuous curve, and the same function written directly.
fn random_curve(rng: &mut Rng, depth: u32, periodic: bool) -> (MinPlus, Box<dyn Fn(f64) -> f64>) {
    let mut pick = |most| rng.between(1, most) as i64;
    let kind = pick(if depth == 0 { 3 } else { 5 });
    let first = pick(5);
    let second = pick(4);
    let third = pick(6) - 1;
    let p = first as f64;
    let q = second as f64;
    let r = third as f64;
    match kind {
        1 => (bucket(first, second), Box::new(move |t| if t > 0.0 { p + q * t } else { 0.0 })),
        2 if periodic => (
            MinPlus::staircase(&whole(first), &whole(second), &whole(third)),
            Box::new(move |t| if t > 0.0 { p * ((t + r) / q).ceil() } else { 0.0 }),
        ),
        2 | 3 => (server(first, third), Box::new(move |t| p * (t - r).max(0.0))),
        _ => {
            let (left, f) = random_curve(rng, depth - 1, periodic);
            let (right, g) = random_curve(rng, depth - 1, periodic);
            if kind == 4 {
                (MinPlus::sum([left, right]), Box::new(move |t| f(t) + g(t)))
            } else {
                (left.minimum(&right), Box::new(move |t| f(t).min(g(t))))
            }
        }
    }
}

/// Multiples of 1/32 up to `end`, and a point just after each.
fn grid(end: i32) -> impl Iterator<Item = f64> {
    (0..=32 * end).flat_map(|step| [f64::from(step) / 32.0, f64::from(step) / 32.0 + 1e-7])
}

/// The least x at which a rising condition holds.
fn bisect(holds: impl Fn(f64) -> bool) -> f64 {
    (0..45)
        .fold((0.0, 4096.0), |(low, high): (f64, f64), _| {
            if holds(low.midpoint(high)) { (low, low.midpoint(high)) } else { (low.midpoint(high), high) }
        })
        .1
}

#[test]
fn values_inverses_and_distances_match_brute_force() {
    let mut rng = Rng::new(2);
    let mut finite = 0;
    for _ in 0..150 {
        let (arrival, f) = random_curve(&mut rng, 2, true);
        let (service, g) = random_curve(&mut rng, 2, true);
        let lower = arrival.lower_inverse().unwrap();
        let upper = arrival.upper_inverse().unwrap();
        for step in 0..60 {
            let exact = ratio(step, 2);
            let x = step as f64 / 2.0;
            assert_eq!(arrival.at(&Time::new(exact.clone())).unwrap().to_f64(), f(x));
            assert!((lower.at(&Data::new(exact.clone())).unwrap().to_f64() - bisect(|t| f(t) >= x)).abs() < 1e-6);
            assert!((upper.at(&Data::new(exact)).unwrap().to_f64() - bisect(|t| f(t) > x)).abs() < 1e-6);
        }
        if arrival.slope() > service.slope() {
            continue;
        }
        finite += 1;
        let (delay, backlog) = distances(&arrival, &service);
        let seen_backlog = grid(150).map(|t| f(t) - g(t)).fold(0.0, f64::max);
        let seen_delay =
            grid(150).map(|t| (t, f(t))).map(|(t, level)| bisect(|u| g(u) >= level) - t).fold(0.0, f64::max);
        assert!((-1e-5..0.6).contains(&(backlog.to_f64() - seen_backlog)), "{backlog:?} against {seen_backlog}");
        assert!((-1e-5..0.3).contains(&(delay.to_f64() - seen_delay)), "{delay:?} against {seen_delay}");
    }
    assert!(finite > 50);
}

#[test]
fn convolutions_match_brute_force() {
    let mut rng = Rng::new(3);
    let mut deconvolved = 0;
    for _ in 0..200 {
        let (first, f) = random_curve(&mut rng, 2, false);
        let (second, g) = random_curve(&mut rng, 2, false);
        let convolution = first.slid(Sliding::Convolution, &second).unwrap();
        let deconvolution = first.slid(Sliding::Deconvolution, &second);
        for t in 0..12 {
            let x = f64::from(t);
            let least = grid(t).filter(|&s| s <= x).map(|s| f(s) + g(x - s)).fold(f64::MAX, f64::min);
            assert!((-1e-5..0.3).contains(&(least - convolution.at(&whole(t.into())).unwrap().to_f64())));
            if let Ok(deconvolution) = &deconvolution {
                let most = grid(80).map(|u| f(x + u) - g(u)).fold(f64::MIN, f64::max);
                assert!((-1e-5..0.3).contains(&(deconvolution.at(&whole(t.into())).unwrap().to_f64() - most)));
                deconvolved += 1;
            }
        }
    }
    assert!(deconvolved > 200);
}

/// Values in base units, at every half from 0 to 20.
fn samples(curve: Finite<Time, Data>) -> Vec<Exact> {
    let curve = curve.curve();
    (0..=40).map(|half| curve.at(&Time::new(ratio(half, 2))).unwrap().exact().clone()).collect()
}

#[test]
fn finite_operators_agree_with_their_definitions_on_a_grid() {
    let time = |count: i64| Time::new(count.into());
    let data = Data::bits;
    let line = |slope: u8| Finite::<Time, Data>::affine(&Data::ZERO, &slope.into());
    let steps = Finite::steps(vec![(time(0), data(4)), (time(3), data(6)), (time(4), data(2)), (time(12), data(8))]);
    let values = samples(steps.clone());
    let left = line(2).less(&steps);
    let most_so_far = |end: usize| (0..=end).map(|half| Exact::from(half) - &values[half]).max().unwrap();
    assert_eq!(samples(left.clone()), (0..=40).map(most_so_far).collect::<Vec<_>>());
    let left_values = samples(left.clone());
    let convolved =
        |end: usize| (0..=end).map(|half| &left_values[half] + ratio((end - half) as i64, 2)).min().unwrap();
    assert_eq!(samples(left.slowed_to(&Exact::ONE)), (0..=40).map(convolved).collect::<Vec<_>>());
    let after = |half: usize| steps.just_after(&Time::new(ratio(half as i64, 2))).exact().clone();
    let deconvolved = |start: usize| (start..=40).map(|half| after(half) - Exact::from(half - start)).max().unwrap();
    assert_eq!(samples(steps.drained_at(&2.into()).unwrap()), (0..=40).map(deconvolved).collect::<Vec<_>>());
    let pauses = Finite::<Time, Time>::ramps(&Exact::ONE, [[time(1), time(4)], [time(6), time(30)]]);
    let composed = |half: usize| values[half.saturating_sub(2).min(6) + half.saturating_sub(12)].clone();
    assert_eq!(samples(steps.after(&pauses)), (0..=40).map(composed).collect::<Vec<_>>());
}

#[test]
fn a_periodic_curve_is_exact_to_its_horizon_and_safe_beyond() {
    let time = |count: i64| Time::new(count.into());
    let stairs = MinPlus::staircase(&Data::bits(3), &time(4), &time(1));
    let ramps = MinPlus::ramps(&Rate::new(2.into()), &[(time(1), time(2))], &time(5));
    for (curve, bounded, sign) in
        [(&stairs, stairs.bounded_above(&time(8)), 1), (&ramps, ramps.bounded_below(&time(8)), -1)]
    {
        for (half, value) in samples(bounded).into_iter().enumerate() {
            let excess = (value - curve.at(&Time::new(ratio(half as i64, 2))).unwrap().exact()) * Exact::from(sign);
            assert!(if half <= 16 { excess.is_zero() } else { excess >= Exact::ZERO }, "{half}");
        }
    }
}
