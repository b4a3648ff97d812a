//! The columns of a table that no reader knows. They are left out, which is safe only if they say nothing about delay.

use csv::StringRecord;

use super::classes::names_a_shaper;
use super::draft::Draft;
use super::sheet::Sheet;
use crate::Error;
use crate::import::cells::{is_number, name_in};

/// A heading with one of these words bears on delay if numbers stand under it.
const OF_NUMBERS: &str = "burst bursts jitter period interval cycle frequency rate bitrate speed bandwidth frames packets \
    count quantity qty instances copies size payload mtu overhead header deadline latency delay hops slope idleslope \
    reservation quantum weight window slot amount multiplicity repeats repetitions streams channels messages \
    fragments segments fps pps rank";
/// One with these does whatever stands under it.
const OF_ANYTHING: &str = "priority priorität priorité prio pcp qos queue shaper shaping cbs ats tas gate gates gcl preemption preemptable \
    preemptible express redundancy redundant frer path route via duplex bidirectional";
/// One with these does if a cell names a shaper.
const OF_KINDS: &str = "type kind class category mode";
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

/// Tells from a cell under this heading whether the column bears on delay.
fn judge(heading: &str) -> Option<fn(&str) -> bool> {
    let words = words(heading);
    let has_one = |list: &str| list.split(' ').any(|word| words.iter().any(|own| own == word));
    match () {
        () if has_one(OF_ANYTHING) => Some(|_| true),
        () if has_one(OF_NUMBERS) => Some(is_number),
        () if has_one(OF_KINDS) => Some(names_a_shaper),
        () => None,
    }
}

/// Names each of these columns, and leaves open those that seem to matter.
pub(super) fn account_for(
    sheet: &Sheet<'_>,
    columns: impl Iterator<Item = usize>,
    draft: &mut Draft,
) -> Result<(), Error> {
    let mut suspects = Vec::new();
    for (column, heading) in columns.filter_map(|column| Some((column, name_in(&sheet.headings.0[column])?))) {
        draft.warn(&heading, "this column is not known, and is left out");
        suspects.extend(judge(&heading).map(|bears| (column, bears, heading)));
    }
    let mut unknown = Vec::new();
    sheet.each(|cells: &StringRecord, _| {
        let said = |column: usize| {
            cells.get(column).map(str::trim).filter(|cell| !NOTHING.contains(&&cell.to_lowercase()[..]))
        };
        let found = suspects.extract_if(.., |(column, bears, _)| said(*column).is_some_and(*bears));
        unknown.extend(found.map(|(.., heading)| format!("the column \"{heading:.40}\"")));
        Ok(())
    })?;
    draft.leave_unknown_open(unknown);
    Ok(())
}
