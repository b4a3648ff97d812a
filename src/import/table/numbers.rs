//! A table's times and lengths, exactly.

use crate::Error;
use crate::exact::Exact;
use crate::import::Decimal;
use crate::import::cells::quantity;
use crate::import::traffic::{LARGEST_BITS, LATEST, TICKS_PER_SECOND};
use crate::quantity::Dimension;

/// How a time is written. One table keeps to one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Number,
    Clock,
    DateAndClock,
}

/// Days from 1970-01-01 to `2024-05-01`.
fn days(date: &str) -> Option<i64> {
    let [year, month, day] =
        date.split('-').map(|part| part.parse::<u16>().ok().map(i64::from)).collect::<Option<Vec<_>>>()?[..]
    else {
        return None;
    };
    // Counted from March, a year ends with its leap day.
    let (years, months) = if month > 2 { (year, month - 3) } else { (year - 1, month + 9) };
    let days = 365 * years + years / 4 - years / 100 + years / 400 + (153 * months + 2) / 5 + day - 719_469;
    (year >= 1000 && (1..=12).contains(&month) && (1..=31).contains(&day)).then_some(days)
}

/// The seconds of `12:00:01.5`, with any zone taken off.
fn clock(text: &str) -> Option<Exact> {
    let text = text.trim_end_matches("UTC").trim_end_matches('Z').trim();
    let (text, zone) = text.split_at(text.find(['+', '-']).unwrap_or(text.len()));
    let zone = if zone.is_empty() {
        0
    } else {
        zone.replace(':', "").parse::<i16>().ok().filter(|_| zone.replace(':', "").len() == 5)?.into()
    };
    let [hours, minutes, seconds] = text.trim().split(':').collect::<Vec<_>>()[..] else { return None };
    let whole = |part: &str, limit: u8| part.parse::<u8>().ok().filter(|value| *value < limit).map(i64::from);
    whole(seconds.split(['.', ',']).next()?, 61)?;
    let seconds = Dimension::Time.parse(&format!("{} s", seconds.replace(',', "."))).ok()?;
    Some(seconds + Exact::from(60 * (60 * (whole(hours, 24)? - zone / 100) + whole(minutes, 60)? - zone % 100)))
}

/// In a recording's ticks.
pub(super) fn time(cell: &str, unit: &str, decimal: Decimal) -> Result<(i128, Form), Error> {
    let dated = || {
        cell.split_once(['T', ' '])
            .and_then(|(date, time)| Some((Exact::from(86_400 * days(date)?) + clock(time)?, Form::DateAndClock)))
    };
    let (seconds, form) = match cell.contains(':') {
        false => (quantity(cell, unit, Dimension::Time, decimal)?, Form::Number),
        true => dated().or_else(|| Some((clock(cell)?, Form::Clock))).ok_or_else(|| {
            Error::new(format!("\"{cell:.40}\" is not a time; write seconds, 12:00:01.5 or 2024-05-01 12:00:01.5"))
        })?,
    };
    let ticks = i128::try_from(seconds.numerator() * TICKS_PER_SECOND / seconds.denominator())
        .ok()
        .filter(|ticks| ticks.unsigned_abs() <= (LATEST * TICKS_PER_SECOND) as u128);
    Ok((
        ticks.ok_or_else(|| {
            Error::new(format!("\"{cell:.40}\" is too late for a time in {unit}; give its unit with --time-unit"))
        })?,
        form,
    ))
}

/// In bits.
pub(super) fn length(cell: &str, unit: &str, decimal: Decimal) -> Result<u32, Error> {
    let bits = quantity(cell, unit, Dimension::Data, decimal)?;
    let in_bits = unit == "bit" || cell.contains("bit");
    let whole = u64::try_from(bits.numerator()).ok().filter(|whole| {
        bits.denominator().is_one() && (in_bits || whole % 8 == 0) && (1..=LARGEST_BITS).contains(whole)
    });
    whole.map(|bits| bits as u32).ok_or_else(|| {
        Error::new(format!(
            "the length \"{cell:.40}\" is not a whole number of {} between 1 and 100 MB",
            if in_bits { "bits" } else { "bytes" }
        ))
    })
}
