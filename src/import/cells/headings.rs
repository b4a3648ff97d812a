//! The name and the unit in a column's heading.

use csv::StringRecord;

use crate::quantity::Dimension;

/// A unit as people write it in a heading, as the quantity parser knows it.
pub(in crate::import) fn unit_named(word: &str, dimension: Dimension) -> Option<String> {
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

pub(in crate::import) fn is_unit(word: &str) -> bool {
    [Dimension::Time, Dimension::Data, Dimension::Rate]
        .into_iter()
        .any(|dimension| unit_named(word, dimension).is_some())
}

/// A heading's words in lower case, and what stands where a unit would: `Time (us)`, `time_us`, `time/us`, `time in us`, `timeUs`.
pub(in crate::import) fn bare(heading: &str) -> (String, Option<&str>) {
    let words = |text: &str| {
        text.to_lowercase()
            .split(|letter: char| !letter.is_alphanumeric())
            .filter(|word| !word.is_empty())
            .collect::<Vec<_>>()
            .join(" ")
    };
    let heading = heading.trim();
    if let Some((name, unit)) = heading.strip_suffix([')', ']']).and_then(|open| open.rsplit_once(['(', '['])) {
        return (words(name), Some(unit.trim()));
    }

    let is_hump = |&at: &usize| heading[..at].ends_with(char::is_lowercase);
    let last_hump = heading.rfind(char::is_uppercase).filter(is_hump).map(|at| heading.split_at(at));
    match heading
        .rsplit_once([' ', '_', '/', '-', '.'])
        .or(last_hump)
        .filter(|(name, unit)| is_unit(unit) && !words(name).is_empty())
    {
        Some((name, unit)) => (words(name).trim_end_matches(" in").to_owned(), Some(unit)),
        None => (words(heading), None),
    }
}

pub(in crate::import) fn column_of(headings: &StringRecord, names: &str) -> Option<usize> {
    headings.iter().map(|heading| bare(heading).0).position(|heading| names.split('|').any(|name| name == heading))
}
