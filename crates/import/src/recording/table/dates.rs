//! Dates and times of day, as spreadsheets and tshark write them.

use jiff::civil::{Date, date};

use crate::cells::plain_multiple;
use crate::recording::TICKS_PER_SECOND;
use crate::{DateOrder, Error, ImportQuestion};

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
const SECONDS_A_DAY: i128 = 86_400;

/// Days from 1970 with the day first, and with the month first. `None` where that is no date.
type Days = [Option<i128>; 2];

/// A cell with a time of day in it.
pub(super) struct Timestamp<'a> {
    /// Empty if there is only the time of day.
    pub date: &'a str,
    /// From midnight, with a zone's offset taken off.
    ticks: i128,
    /// A name such as CEST, whose offset is not known.
    zone: &'a str,
}

/// By at least the first three letters.
fn named(word: &str, names: &[&str]) -> Option<usize> {
    names.iter().position(|name| {
        word.len() >= 3 && name.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
    })
}

pub(super) fn is_month(word: &str) -> bool {
    named(word, &MONTHS).is_some()
}

fn days(year: &str, month: &str, day: &str) -> Option<i128> {
    let century = match year.len() {
        2 => 2000,
        4 => 0,
        _ => return None,
    };
    let month = named(month, &MONTHS).map_or_else(|| month.parse().ok(), |place| Some(place as i8 + 1))?;
    let day = Date::new(century + year.parse::<i16>().ok()?, month, day.parse().ok()?).ok()?;
    Some(i128::from(day.duration_since(date(1970, 1, 1)).as_secs()) / SECONDS_A_DAY)
}

/// Only slashes and dashes leave the order open.
fn days_of(date: &str) -> Days {
    let words = date.split(|letter: char| !letter.is_alphanumeric());
    let words: Vec<&str> = words.filter(|word| !word.is_empty() && named(word, &WEEKDAYS).is_none()).collect();
    match words[..] {
        [] if date.is_empty() => [Some(0); 2],
        [month, day, year] if is_month(month) => [days(year, month, day); 2],
        [year, month, day] if year.len() == 4 => [days(year, month, day); 2],
        [day, month, year] if is_month(month) || date.contains('.') => [days(year, month, day); 2],
        [first, second, year] => [days(year, second, first), days(year, first, second)],
        _ => [None; 2],
    }
}

/// `+02:00`, `-0530` or `+02`, in seconds.
fn offset(text: &str) -> Option<i128> {
    let sign = if text.starts_with('-') { -1 } else { 1 };
    let digits = text[1..].replace(':', "");
    let number = i128::from(digits.parse::<u16>().ok()?);
    let (hours, minutes) = if digits.len() <= 2 { (number, 0) } else { (number / 100, number % 100) };
    (hours < 24 && minutes < 60).then_some(sign * 60 * (60 * hours + minutes))
}

/// If the text begins with AM or PM in any spelling: the hour at which that begins, and the rest of the text.
fn half_of_day(text: &str) -> Option<(i128, &str)> {
    let first_hour = if text.starts_with(['p', 'P']) { 12 } else { 0 };
    let rest = text.strip_prefix(['a', 'A', 'p', 'P'])?.trim_start_matches(['.', ' ']).strip_prefix(['m', 'M'])?;
    (!rest.starts_with(char::is_alphabetic)).then(|| (first_hour, rest.trim_start_matches(['.', ',', ' '])))
}

/// The two digits at the end of a date such as 24/05/13, which may be its year or its day.
fn short_year(date: &str) -> Option<&str> {
    let numbers: Vec<&str> = date.split(['/', '.', '-']).collect();
    numbers.last().copied().filter(|_| numbers.len() == 3 && numbers.iter().all(|number| number.len() <= 2))
}

impl<'a> Timestamp<'a> {
    pub fn of(cell: &'a str) -> Option<Self> {
        let (before, after) = cell.split_once(':')?;
        let date = before.trim_end_matches(|digit: char| digit.is_ascii_digit());
        let (minutes, after) = after.split_once(':')?;
        let end = after.find(|letter: char| !letter.is_ascii_digit() && letter != '.' && letter != ',');
        let (seconds, after) = after.split_at(end.unwrap_or(after.len()));
        let below = |text: &str, limit: u8| text.parse::<u8>().ok().filter(|value| *value < limit).map(i128::from);
        let hours = below(&before[date.len()..], 24)?;
        let after = after.trim_start();
        let (hours, zone) = match half_of_day(after) {
            Some((first_hour, rest)) if hours <= 12 => (hours % 12 + first_hour, rest),
            _ => (hours, after),
        };
        let from_utc = ["Z", "UTC", "GMT"].iter().find_map(|name| zone.strip_prefix(name)).unwrap_or(zone).trim_start();
        let (ahead, zone) = match from_utc.chars().next() {
            Some('+' | '-') => (offset(from_utc.split(' ').next()?)?, "UTC"),
            None if !zone.is_empty() => (0, "UTC"),
            Some(first) if !first.is_alphabetic() && first != '(' => return None,
            _ => (0, from_utc),
        };
        let seconds = plain_multiple(seconds, if seconds.contains(',') { b',' } else { b'.' }, TICKS_PER_SECOND);
        let whole = 60 * (60 * hours + below(minutes, 60)?) - ahead;
        let ticks = whole * TICKS_PER_SECOND + seconds.filter(|ticks| *ticks < 61 * TICKS_PER_SECOND)?;
        Some(Self { date: date.trim_end_matches([' ', ',', 'T', '_']), ticks, zone })
    }
}

/// What the dates of a column have in common.
#[derive(Default)]
pub(super) struct DateColumn {
    /// Rows mostly have the date of the one before.
    last: Option<(String, Days)>,
    zone: Option<String>,
    /// The first date that can be read only with the month first, and the first only with the day first.
    only_month_first: Option<String>,
    only_day_first: Option<String>,
    /// The first date and how far apart the two orders put it, and the line of a later date that they put otherwise.
    first: Option<(String, i128)>,
    ambiguous: Option<(usize, String)>,
}

impl DateColumn {
    fn days(&mut self, date: &str) -> Days {
        self.last.take_if(|(last, _)| last != date);
        self.last.get_or_insert_with(|| (date.to_owned(), days_of(date))).1
    }

    /// Takes in what a cell says of the order. Returns false if it has no date.
    pub fn observe(&mut self, timestamp: &Timestamp<'_>, line: usize) -> Result<bool, Error> {
        let before = self.last.as_ref().map(|(date, _)| date).filter(|date| *date != timestamp.date);
        if before.and_then(|date| short_year(date).zip(short_year(timestamp.date))).is_some_and(|(old, new)| old != new)
        {
            return Err(Error::new(format!(
                "\"{}\" may have its year first or last; write years with four digits",
                timestamp.date
            )));
        }
        let days = self.days(timestamp.date);
        let zone = self.zone.get_or_insert_with(|| timestamp.zone.to_owned());
        if zone != timestamp.zone {
            return Err(Error::new(format!(
                "the zone changes from \"{zone:.40}\" to \"{:.40}\", whose offsets are not known; export the times in UTC or as seconds",
                timestamp.zone
            )));
        }
        match days {
            [None, None] => return Ok(false),
            [Some(day_first), Some(month_first)] => {
                let (_, shift) = self.first.get_or_insert_with(|| (timestamp.date.to_owned(), day_first - month_first));
                if *shift != day_first - month_first {
                    self.ambiguous.get_or_insert_with(|| (line, timestamp.date.to_owned()));
                }
            }
            [None, Some(_)] => {
                self.only_month_first.get_or_insert_with(|| timestamp.date.to_owned());
            }
            [Some(_), None] => {
                self.only_day_first.get_or_insert_with(|| timestamp.date.to_owned());
            }
        }
        Ok(true)
    }

    /// The order that all the cells allow. It is asked for only if the gaps depend on it.
    pub fn order(&self) -> Result<DateOrder, Error> {
        match (&self.only_month_first, &self.only_day_first, &self.ambiguous) {
            (Some(first), Some(second), _) => {
                Err(Error::new(format!("\"{first:.40}\" has the month first, but \"{second:.40}\" the day")))
            }
            (Some(_), None, _) => Ok(DateOrder::MonthFirst),
            (None, None, Some((line, date))) => {
                let first = self.first.as_ref().map_or("", |(first, _)| first);
                let question = format!(
                    "line {line}: the gap from {first:.40} to {date:.40} depends on whether the day or the month is first"
                );
                Err(Error::new(question).asking(ImportQuestion::DateOrder))
            }
            _ => Ok(DateOrder::DayFirst),
        }
    }

    pub fn ticks(&mut self, timestamp: &Timestamp<'_>, order: DateOrder) -> Option<i128> {
        let days = self.days(timestamp.date)[usize::from(order == DateOrder::MonthFirst)]?;
        (days * SECONDS_A_DAY).checked_mul(TICKS_PER_SECOND)?.checked_add(timestamp.ticks)
    }
}
