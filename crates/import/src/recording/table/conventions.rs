//! The decimal mark and the order of dates. Any cell of a table may settle them.

use csv::StringRecord;

use super::columns::Layout;
use super::dates::{DateColumn, Timestamp};
use super::numbers::not_a_time;
use crate::cells::DecimalDetector;
use crate::{DateOrder, Decimal, Error, Options};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Conventions {
    pub decimal: Decimal,
    pub order: DateOrder,
}

/// Works the conventions out from the rows that it is shown.
pub(super) struct ConventionDetector<'a> {
    layout: &'a Layout,
    options: &'a Options,
    marks: DecimalDetector,
    dates: DateColumn,
}

impl<'a> ConventionDetector<'a> {
    pub fn new(layout: &'a Layout, options: &'a Options) -> Self {
        Self { layout, options, marks: DecimalDetector::default(), dates: DateColumn::default() }
    }

    pub fn observe(&mut self, record: &StringRecord, line: usize) -> Result<(), Error> {
        let [time, length] = [self.layout.time, self.layout.length].map(|column| record[column].trim());
        if time.contains(':') && !self.dates.observe(&Timestamp::of(time).ok_or_else(|| not_a_time(time))?, line)? {
            return Err(not_a_time(time));
        }
        if self.options.decimal.is_none() {
            self.marks.observe(time, line)?;
            self.marks.observe(length, line)?;
        }
        Ok(())
    }

    /// An error asks for what the rows leave open.
    pub fn conclude(&self) -> Result<Conventions, Error> {
        let decimal = self.options.decimal.map_or_else(|| self.marks.conclude(self.layout.separator), Ok)?;
        Ok(Conventions { decimal, order: self.options.dates.map_or_else(|| self.dates.order(), Ok)? })
    }
}
