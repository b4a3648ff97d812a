//! Quantities in the whole units that `tc` takes.

use dashu_int::IBig;
use lastbit_engine::numbers::exact::{Exact, power_of_ten};
use lastbit_engine::numbers::quantity::{Data, Quantity, Rate, Time};

use crate::Error;

pub(super) fn in_kilobits(rate: &Rate) -> Exact {
    rate.over(&Rate::bits_per_second(1000))
}

pub(super) fn in_bytes(data: &Data) -> Exact {
    data.over(&Data::bytes(1))
}

pub(super) fn in_nanoseconds(time: &Time) -> Exact {
    time.exact() * power_of_ten(9)
}

pub(super) fn whole(value: Exact, what: &str, unit: &str) -> Result<i64, Error> {
    if !value.denominator().is_one() {
        return Err(Error::new(format!("tc takes {what} only in whole {unit}")));
    }
    value.floor().try_into().map_err(|_| too_large(what, i64::MAX.into(), unit))
}

/// Most of `tc`'s numbers have 32 bits.
pub(super) fn small(value: Exact, what: &str, unit: &str) -> Result<i32, Error> {
    whole(value, what, unit)?.try_into().map_err(|_| too_large(what, i32::MAX.into(), unit))
}

fn too_large(what: &str, most: IBig, unit: &str) -> Error {
    Error::new(format!("tc takes {what} only up to {most} {unit}"))
}

pub(super) fn joined(words: impl IntoIterator<Item = impl ToString>) -> String {
    words.into_iter().map(|word| word.to_string()).collect::<Vec<_>>().join(" ")
}
