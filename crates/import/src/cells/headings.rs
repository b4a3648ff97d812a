//! The name and the unit in a column's heading.

use csv::StringRecord;
use lastbit_engine::numbers::quantity::Dimension;

use super::Row;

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

fn is_same_unit(left: &str, right: &str) -> bool {
    let size = |word: &str, dimension: Dimension| dimension.parse(&format!("1 {}", unit_named(word, dimension)?)).ok();
    [Dimension::Time, Dimension::Data, Dimension::Rate].into_iter().all(|kind| size(left, kind) == size(right, kind))
}

pub(crate) fn is_unit(word: &str) -> bool {
    [Dimension::Time, Dimension::Data, Dimension::Rate]
        .into_iter()
        .any(|dimension| unit_named(word, dimension).is_some())
}

/// A heading's words in lower case, and what stands where a unit would: `Time (us)`, `time_us`, `time/us`, `time in us`, `timeUs`.
pub fn bare(heading: &str) -> (String, Option<&str>) {
    let words = |text: &str| {
        text.to_lowercase()
            .split(|letter: char| !letter.is_alphanumeric())
            .filter(|word| !word.is_empty())
            .collect::<Vec<_>>()
            .join(" ")
    };
    let heading = heading.trim().trim_matches(['*', '`']);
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

pub(crate) fn column_of(headings: &StringRecord, names: &str) -> Option<usize> {
    headings.iter().map(|heading| bare(heading).0).position(|heading| names.split('|').any(|name| name == heading))
}

/// Moves a row of units into the headings above it, if the row below them is one.
pub(crate) fn with_units(sample: &[Row], (headings, line): Row) -> Row {
    let unit_in = |cell: &str| cell.trim().trim_matches(['(', ')', '[', ']', '-']).to_owned();
    // Other columns may have such as "#" or "0-7" there, but every row of values has a plain number.
    let is_value = |cell: &str| {
        super::is_number(cell) && !cell.trim().trim_start_matches('-').contains(['-', '–']) && !cell.contains("..")
    };
    let is_units = |(cells, _): &&Row| cells.iter().any(|cell| is_unit(&unit_in(cell))) && !cells.iter().any(is_value);
    let Some((units, line)) = sample.iter().find(|row| row.1 > line).filter(is_units) else { return (headings, line) };
    let join = |(column, heading): (usize, &str)| match units.get(column).map(unit_in).filter(|unit| !unit.is_empty()) {
        None => heading.to_owned(),
        // A heading that is merged over both rows.
        Some(_) if &units[column] == heading => heading.to_owned(),
        Some(unit) => match bare(heading) {
            (_, Some(own)) if own == unit || (is_unit(own) && is_same_unit(own, &unit)) => heading.to_owned(),
            (name, Some(own)) if is_unit(own) => format!("{name} ({own} or {unit})"),
            _ => format!("{heading} ({unit})"),
        },
    };
    (headings.iter().enumerate().map(join).collect(), *line)
}
