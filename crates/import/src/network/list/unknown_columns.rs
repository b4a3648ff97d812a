//! The columns of a table that no reader knows. They are left out, which is safe only if they say nothing about delay.

use csv::StringRecord;

use super::class_words::names_a_shaper;
use crate::Error;
use crate::cells::remarks::speaks_of_delay;
use crate::cells::{Heading, is_number, is_unit, name_in};
use crate::network::draft::Draft;
use crate::network::sheet::Sheet;

/// A heading with one of these words bears on delay if numbers stand under it.
const OF_NUMBERS: &str = "burst bursts jitter period interval cycle frequency rate bitrate speed bandwidth frames packets \
    count quantity qty instances copies size payload mtu overhead header deadline latency delay hops slope idleslope \
    reservation quantum weight window slot amount multiplicity repeats repetitions streams channels messages \
    fragments segments fps pps rank n num multiplier factor anzahl nombre cantidad distance gap length cable retry";
/// One with these does whatever stands under it.
const OF_ANYTHING: &str = "priority priorität priorité prio pcp qos queue shaper shaping cbs ats tas gate gates gcl preemption preemptable \
    preemptible express redundancy redundant frer path route via duplex bidirectional dscp tos cos \
    criticality importance urgency phy medium macsec ipsec encryption encrypted encapsulation tunnel";
/// One with these does if a cell names a shaper, or one of these ways to send.
const OF_KINDS: &str = "type kind class category mode direction pattern arrival distribution trigger protocol";
const UNMODELLED: &str =
    "poisson random aperiodic event bursty burst vbr exponential both bidirectional duplex broadcast tcp";
/// A list adds only Ethernet's header to a payload.
const WITH_HEADERS: &str = "udp ip ipv rtp someip dds rtps mqtt opc avtp";
const NOTHING: [&str; 10] = ["", "-", "–", "—", "0", "n/a", "no", "none", "false", "full"];

/// In lower case. `maxBurst` is two words.
fn words(heading: &str) -> Vec<String> {
    let mut spaced = String::new();
    for letter in heading.chars() {
        if letter.is_uppercase() && spaced.ends_with(char::is_lowercase) {
            spaced.push(' ');
        }
        spaced.push(if letter.is_alphabetic() { letter } else { ' ' });
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

fn has_one(words: &[String], list: &str) -> bool {
    list.split(' ').any(|word| words.iter().any(|own| own == word))
}

/// A time, a size or a rate, with its unit.
fn is_quantity(cell: &str) -> bool {
    let unit = cell.trim_start_matches(|letter: char| letter.is_ascii_digit() || " .,".contains(letter));
    is_number(cell) && unit.chars().count() > 1 && is_unit(unit)
}

/// Tells from a cell under this heading whether the column bears on delay.
fn relevance_test(heading: &str) -> fn(&str) -> bool {
    let words = words(heading);
    let has_unit = Heading::parse(heading).unit.is_some_and(is_unit);
    let is_plural = |word: &String| word.ends_with('s') && !["ss", "us", "is"].iter().any(|end| word.ends_with(end));
    // Such as "Cameras" or "No. of ECUs".
    let is_count = words.last().is_some_and(is_plural) || (has_one(&words, "number no") && has_one(&words, "of"));
    if has_one(&words, OF_ANYTHING) {
        |_| true
    } else if has_one(&words, OF_NUMBERS) || has_unit {
        is_number
    } else if has_one(&words, OF_KINDS) {
        |cell| names_a_shaper(cell) || has_one(&self::words(cell), UNMODELLED)
    } else if is_count {
        |cell| cell.parse().is_ok_and(|count: u32| count > 1) || is_quantity(cell)
    } else {
        is_quantity
    }
}

/// Names each of these columns, and leaves open those that seem to matter.
pub(super) fn report_columns(
    sheet: &Sheet<'_>,
    columns: impl Iterator<Item = usize>,
    draft: &mut Draft,
) -> Result<(), Error> {
    let mut candidates = Vec::new();
    for (column, heading) in columns.filter_map(|column| Some((column, name_in(&sheet.headings.cells[column])?))) {
        draft.warn(&heading, "this column is not known, and is left out");
        candidates.push((column, relevance_test(&heading), heading));
    }
    let has_payloads = sheet.headings.cells.iter().any(|heading| has_one(&words(heading), "payload"));
    let adds_headers = |cell: &str| has_payloads && has_one(&words(&cell.to_lowercase()), WITH_HEADERS);
    let mut unknown = Vec::new();
    sheet.for_each_row(|cells: &StringRecord, _| {
        let said = |column: usize| {
            cells.get(column).map(str::trim).filter(|cell| !NOTHING.contains(&&cell.to_lowercase()[..]))
        };
        let found = candidates.extract_if(.., |(column, is_relevant, _)| {
            said(*column).is_some_and(|cell| is_relevant(cell) || speaks_of_delay(cell) || adds_headers(cell))
        });
        unknown.extend(found.map(|(.., heading)| format!("the column \"{heading:.40}\"")));
        Ok(())
    })?;
    draft.leave_unknown_open(unknown);
    Ok(())
}
