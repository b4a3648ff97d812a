//! Units as people write them, in a heading or after a number.

use std::fmt::Display;

use lastbit_engine::numbers::quantity::Dimension;

use crate::{Error, ImportQuestion};

/// A unit as people write it in a heading, as the quantity parser knows it.
pub(crate) fn unit_named(word: &str, dimension: Dimension) -> Option<String> {
    let lower = word.trim().to_lowercase();
    let singular = lower.strip_suffix('s').filter(|rest| rest.len() > 2).unwrap_or(&lower);
    let unit = match (dimension, singular) {
        (Dimension::Time, "second") => "s",
        (Dimension::Time, "millisecond") => "ms",
        (Dimension::Time, "microsecond") => "us",
        (Dimension::Time, "nanosecond") => "ns",
        (Dimension::Time, _) => singular,
        (Dimension::Data, "octet" | "byte") => "B",
        (Dimension::Data, "bit") => "bit",
        _ => word.trim(),
    };
    dimension
        .parse(&format!("1 {unit}"))
        .is_ok()
        .then(|| unit.to_owned())
        .filter(|unit| unit.starts_with(char::is_alphabetic))
}

pub(super) fn is_same_unit(left: &str, right: &str) -> bool {
    let size = |word: &str, dimension: Dimension| dimension.parse(&format!("1 {}", unit_named(word, dimension)?)).ok();
    [Dimension::Time, Dimension::Data, Dimension::Rate].into_iter().all(|kind| size(left, kind) == size(right, kind))
}

pub(crate) fn is_unit(word: &str) -> bool {
    [Dimension::Time, Dimension::Data, Dimension::Rate]
        .into_iter()
        .any(|dimension| unit_named(word, dimension).is_some())
}

/// A heading's unit. A lone "b" is none, as people write it for both bits and bytes.
pub(crate) fn heading_unit(word: &str, dimension: Dimension) -> Option<String> {
    unit_named(word, dimension).filter(|unit| unit != "b")
}

pub(crate) fn unknown_time_unit(word: impl Display) -> Error {
    Error::new(format!("\"{word}\" is not a unit of time")).asking(ImportQuestion::TimeUnit)
}

/// A cell's number, and the letters after it.
pub(crate) fn split_unit(text: &str) -> (&str, &str) {
    let number = text.trim_end_matches(char::is_alphabetic);
    (number.trim_end(), &text[number.len()..])
}

/// Whether a number has no unit after it.
pub(crate) fn is_bare(text: &str) -> bool {
    text.trim_end().ends_with(|last: char| last.is_ascii_digit() || last == '.')
}
