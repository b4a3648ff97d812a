//! The operators against brute force. The calculator's tests have the cases that were worked elsewhere.

mod table;

use self::table::{INFINITY, ONE, SLACK, Table, plus};
use super::*;
use crate::numbers::exact::{Exact, ratio, to_float};
use crate::support::progress::Progress;
use crate::support::rng::Rng;
use crate::testing::sampled;

/// `LASTBIT_CURVES` asks for a longer run.
#[allow(clippy::disallowed_methods, reason = "a test may read its count")]
fn pairs() -> impl Iterator<Item = (u64, [Table; 2])> {
    let count = std::env::var("LASTBIT_CURVES").map_or(sampled(600), |count| count.parse().unwrap());
    (0..count).map(|seed| {
        let mut rng = Rng::new(seed);
        (seed, [Table::random(&mut rng), Table::random(&mut rng)])
    })
}

fn effort() -> Effort {
    Effort::full(&Progress::default())
}

/// At each corner, close to each side of it, and between corners. Then the same further out.
fn places() -> impl Iterator<Item = i64> {
    let wholes = (0..14).chain(60..63).chain([201]);
    wholes.flat_map(|whole| [0, ONE / 84, ONE / 2, ONE - ONE / 7].map(|part| whole * ONE + part))
}

fn exact(ticks: i64) -> Exact {
    ratio(ticks, ONE as u64)
}

fn agrees(found: &Extended, expected: i64) -> bool {
    match found {
        Extended::Finite(value) => (to_float(value) * ONE as f64 - expected as f64).abs() < SLACK as f64,
        Extended::Infinity => expected == INFINITY,
        Extended::MinusInfinity => expected == -INFINITY,
    }
}

/// Holds an operator against its definition, on all the pairs.
fn check<Places: Iterator<Item = i64>>(
    places: fn() -> Places,
    operator: impl Fn(&Function, &Function, &mut Effort) -> Result<Function, Refusal>,
    definition: impl Fn(&Table, &Table, i64) -> i64,
) {
    for (seed, [f, g]) in pairs() {
        let result = match operator(&f.function(), &g.function(), &mut effort()) {
            Err(Refusal::InfinitiesCancel) => {
                assert!(places().any(|t| f.at(t).abs() == INFINITY && f.at(t) == -g.at(t)), "seed {seed}");
                continue;
            }
            result => result.unwrap(),
        };
        for t in places() {
            let found = result.at(&exact(t));
            let expected = definition(&f, &g, t);
            assert!(agrees(&found, expected), "seed {seed} at {}: {found:?}, not {}", exact(t), exact(expected));
        }
    }
}

#[test]
fn pointwise_operators_agree_with_brute_force() {
    check(places, |f, _, _| Ok(f.clone()), |f, _, t| f.at(t));
    check(places, Function::plus, |f, g, t| plus(f.at(t), g.at(t)));
    check(places, Function::minimum, |f, g, t| f.at(t).min(g.at(t)));
    check(places, Function::maximum, |f, g, t| f.at(t).max(g.at(t)));
    check(places, |f, _, effort| f.scaled(&(-2).into(), effort), |f, _, t| plus(-f.at(t), -f.at(t)));
    check(places, Function::leftover, Table::leftover);
}

#[test]
fn convolutions_agree_with_brute_force() {
    check(places, |f, g, effort| Sliding::Convolution.apply(f, g, effort), Table::convolution);
    let greatest = |f: &Table, g: &Table, t| -f.negated().convolution(&g.negated(), t);
    check(places, |f, g, effort| Sliding::MaxConvolution.apply(f, g, effort), greatest);
}

#[test]
fn deconvolutions_agree_with_brute_force() {
    let places = || places().take(32);
    check(places, |f, g, effort| Sliding::Deconvolution.apply(f, g, effort), Table::deconvolution);
    let least = |f: &Table, g: &Table, t| -f.negated().deconvolution(&g.negated(), t);
    check(places, |f, g, effort| Sliding::MaxDeconvolution.apply(f, g, effort), least);
}

#[test]
fn inverses_agree_with_brute_force() {
    let heights = || (0..60).map(|halves| halves * ONE / 2);
    check(heights, |f, _, effort| f.lower_inverse(effort), |f, _, y| f.lower_inverse(y));
    check(heights, |f, _, effort| f.upper_inverse(effort), |f, _, y| f.upper_inverse(y));
}

#[test]
fn distances_agree_with_brute_force() {
    let mut finite = [0, 0];
    for (seed, [f, g]) in pairs() {
        let first = f.function();
        let second = g.function();
        let up = first.vertical_distance(&second, &mut effort()).unwrap().value;
        assert!(agrees(&up, f.deconvolution(&g, 0)), "seed {seed}: {up:?}");
        let across = first.horizontal_distance(&second, &mut effort()).unwrap().value;
        let expected = f.horizontal_distance(&g);
        assert!(agrees(&across, expected), "seed {seed}: {across:?}, not {}", exact(expected));
        finite[0] += usize::from(up.finite().is_some());
        finite[1] += usize::from(across > Extended::ZERO && across < Extended::Infinity);
    }
    assert!(finite.iter().all(|count| *count > sampled(100)), "{finite:?}");
}

/// Results have corners off the grid and new periods, which the tables do not. Equal functions have equal forms.
#[test]
fn results_obey_the_laws_of_the_algebra() {
    let convolved = |f: &Function, g: &Function| Sliding::Convolution.apply(f, g, &mut effort()).unwrap();
    let deconvolved = |f: &Function, g: &Function| Sliding::Deconvolution.apply(f, g, &mut effort()).unwrap();
    let least = |f: &Function, g: &Function| f.minimum(g, &mut effort()).unwrap();
    for (seed, [f, g]) in pairs() {
        let h = Table::random(&mut Rng::new(!seed)).function().upper_inverse(&mut effort()).unwrap();
        let f = f.function().scaled(&ratio(2, 3), &mut effort()).unwrap();
        let g = g.function();
        assert_eq!(convolved(&convolved(&f, &g), &h), convolved(&f, &convolved(&h, &g)), "seed {seed}");
        assert_eq!(convolved(&least(&f, &g), &h), least(&convolved(&f, &h), &convolved(&g, &h)), "seed {seed}");
        assert_eq!(deconvolved(&deconvolved(&f, &g), &h), deconvolved(&f, &convolved(&g, &h)), "seed {seed}");
    }
}

#[test]
fn the_slid_curve_touches_where_the_extreme_lies() {
    let operators = [Sliding::Convolution, Sliding::Deconvolution, Sliding::MaxConvolution, Sliding::MaxDeconvolution];
    for ((seed, [f, g]), operator) in pairs().zip(operators.into_iter().cycle()) {
        let first = f.function();
        let second = g.function();
        let t = 7 * ONE / 2;
        let Extended::Finite(value) = operator.apply(&first, &second, &mut effort()).unwrap().at(&exact(t)) else {
            continue;
        };
        let contact = operator.contact([&first, &second], [&exact(t), &value], &mut effort()).unwrap().unwrap();
        let s = (to_float(&contact.point[0]) * ONE as f64).round() as i64;
        let term = |s: i64| match operator.is_convolution() {
            true => (0..=t).contains(&s).then(|| f.at(s) + g.at(t - s)),
            false => (s >= t).then(|| f.at(s) - g.at(s - t)),
        };
        let value = Extended::Finite(value);
        assert!([s - 1, s, s + 1].into_iter().filter_map(term).any(|term| agrees(&value, term)), "seed {seed}");
    }
}
