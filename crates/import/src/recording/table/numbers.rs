//! A table's times and lengths, exactly.

use lastbit_engine::numbers::exact::Exact;
use lastbit_engine::numbers::quantity::Dimension;

use super::dates::{DateColumn, Timestamp};
use crate::cells::{plain_multiple, quantity};
use crate::recording::{LARGEST_BITS, LATEST, TICKS_PER_SECOND};
use crate::{DateOrder, Decimal, Error, ImportQuestion};

/// How a time is written. One table keeps to one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TimeFormat {
    Number,
    Clock,
    DateAndClock,
}

/// Reads a column of times into a recording's ticks.
pub(super) struct Times<'a> {
    unit: &'a str,
    ticks_per_unit: i128,
    decimal: Decimal,
    dates: DateColumn,
    order: DateOrder,
    pub format: Option<TimeFormat>,
}

fn ticks_of(seconds: &Exact) -> Option<i128> {
    (seconds.numerator() * TICKS_PER_SECOND / seconds.denominator()).try_into().ok()
}

pub(super) fn not_a_time(cell: &str) -> Error {
    Error::new(format!("\"{cell:.40}\" is not a time; write seconds, 12:00:01.5 or 2024-05-01 12:00:01.5"))
}

pub(super) fn is_in_range(ticks: &i128) -> bool {
    ticks.unsigned_abs() <= (LATEST * TICKS_PER_SECOND) as u128
}

impl<'a> Times<'a> {
    pub fn new(unit: &'a str, decimal: Decimal, order: DateOrder) -> Result<Self, Error> {
        let ticks_per_unit = ticks_of(&quantity("1", unit, Dimension::Time, decimal)?).unwrap_or_default();
        Ok(Self { unit, ticks_per_unit, decimal, dates: DateColumn::default(), order, format: None })
    }

    fn number(&self, cell: &str) -> Result<i128, Error> {
        let mark = if self.decimal == Decimal::Point { b'.' } else { b',' };
        let ticks = match plain_multiple(cell, mark, self.ticks_per_unit) {
            None => ticks_of(&quantity(cell, self.unit, Dimension::Time, self.decimal)?),
            plain => plain,
        };
        let too_late = || Error::new(format!("\"{cell:.40}\" is too late for a time in {}", self.unit));
        ticks.filter(is_in_range).ok_or_else(|| too_late().asking(ImportQuestion::TimeUnit))
    }

    pub fn ticks(&mut self, cell: &str) -> Result<i128, Error> {
        let (ticks, format) = if cell.contains(':') {
            let timestamp = Timestamp::of(cell).ok_or_else(|| not_a_time(cell))?;
            let ticks = self.dates.ticks(&timestamp, self.order).filter(is_in_range);
            let ticks = ticks.ok_or_else(|| {
                Error::new(format!("\"{cell:.40}\" is no date in this order")).asking(ImportQuestion::DateOrder)
            })?;
            (ticks, if timestamp.date.is_empty() { TimeFormat::Clock } else { TimeFormat::DateAndClock })
        } else {
            (self.number(cell)?, TimeFormat::Number)
        };
        if *self.format.get_or_insert(format) != format {
            return Err(Error::new(format!("the time \"{cell:.40}\" is not written like those before it")));
        }
        Ok(ticks)
    }
}

/// In bits.
pub(super) fn length(cell: &str, unit: &str, decimal: Decimal) -> Result<u32, Error> {
    if let Some(bytes) = cell.parse::<u16>().ok().filter(|bytes| *bytes > 0 && unit == "B") {
        return Ok(8 * u32::from(bytes));
    }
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
