//! Arithmetic in words against `dashu`'s, around every size at which words overflow.

use dashu_ratio::RBig;

use super::*;
use crate::support::rng::Rng;

fn operands() -> Vec<RBig> {
    let mut rng = Rng::new(3);
    let edges = [1, 2, 6, 1_000_000, 1 << 32, (1 << 63) - 1, 1 << 63, (1 << 64) - 1, 1 << 64, 3 << 70];
    let mut part = || match rng.below(3) {
        0 => edges[rng.index(edges.len())],
        1 => u128::from(rng.between(1, 60)) * 10_u128.pow(rng.below(19) as u32),
        _ => 1 + u128::from(rng.below(u64::MAX) >> rng.below(64)),
    };
    let sizes: Vec<RBig> = (0..150).map(|_| RBig::from_parts(part().into(), part().into())).collect();
    let wholes = edges.map(RBig::from);
    sizes.into_iter().chain(wholes).flat_map(|size| [-&size, size]).chain([RBig::ZERO]).collect()
}

fn exact(value: &RBig) -> Exact {
    Exact::from_parts(value.numerator().clone(), value.denominator().clone())
}

/// Equal parts show that the result is in lowest terms, and equal values that it has its one form.
fn assert_same(found: &Exact, expected: &RBig) {
    assert_eq!((&found.numerator(), &found.denominator()), (expected.numerator(), expected.denominator()));
    assert_eq!(*found, exact(expected));
}

#[test]
fn every_operation_agrees_with_long_arithmetic() {
    let operands = operands();
    for left in &operands {
        let own = exact(left);
        assert_same(&-&own, &-left);
        assert_eq!([own.floor(), own.ceil(), own.round()], [left.floor(), left.ceil(), left.round()]);
        assert_eq!(own.is_zero(), left.is_zero());
        for right in &operands {
            let other = exact(right);
            assert_eq!(own.cmp(&other), left.cmp(right));
            assert_same(&(&own + &other), &(left + right));
            assert_same(&(&own - &other), &(left - right));
            assert_same(&(&own * &other), &(left * right));
            if !right.is_zero() {
                assert_same(&(&own / &other), &(left / right));
            }
        }
    }
}
