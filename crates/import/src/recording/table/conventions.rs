//! The decimal mark and the order of dates. Any cell of a table may settle them.

use csv::StringRecord;

use super::columns::Layout;
use super::dates::{Calendar, Stamp};
use super::numbers::no_time;
use crate::cells::Evidence;
use crate::{DateOrder, Decimal, Error, Options};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Conventions {
    pub decimal: Decimal,
    pub order: DateOrder,
}

/// What the rows so far say of the conventions.
pub(super) struct Survey<'a> {
    layout: &'a Layout,
    options: &'a Options,
    evidence: Evidence,
    calendar: Calendar,
}

impl<'a> Survey<'a> {
    pub fn new(layout: &'a Layout, options: &'a Options) -> Self {
        Self { layout, options, evidence: Evidence::default(), calendar: Calendar::default() }
    }

    pub fn weigh(&mut self, record: &StringRecord, line: usize) -> Result<(), Error> {
        let [time, length] = [self.layout.time, self.layout.length].map(|column| record[column].trim());
        if time.contains(':') && !self.calendar.weigh(&Stamp::of(time).ok_or_else(|| no_time(time))?, line)? {
            return Err(no_time(time));
        }
        if self.options.decimal.is_none() {
            self.evidence.weigh(time, line)?;
            self.evidence.weigh(length, line)?;
        }
        Ok(())
    }

    /// An error asks for what the rows leave open.
    pub fn verdict(&self) -> Result<Conventions, Error> {
        let decimal = self.options.decimal.map_or_else(|| self.evidence.verdict(self.layout.separator), Ok)?;
        Ok(Conventions { decimal, order: self.options.dates.map_or_else(|| self.calendar.order(), Ok)? })
    }
}
