//! Columns of a spreadsheet, found by their usual headings, with the units and the decimal mark of their numbers.

use csv::StringRecord;
use lastbit_engine::numbers::exact::Exact;
use lastbit_engine::numbers::quantity::{Dimension, Quantity};

use super::unknown_columns;
use crate::cells::{DecimalDetector, Field, Heading, Row, ambiguity, heading_unit, is_bare, quantity, split_unit};
use crate::network::draft::Draft;
use crate::network::sheet::Sheet;
use crate::{Decimal, Error, Options};

pub(super) struct Columns<'a> {
    headings: &'a StringRecord,
    found: Vec<(Field, usize)>,
    decimal: Decimal,
}

impl<'a> Columns<'a> {
    /// Two columns of one field are refused, and those of none are named and left out.
    pub fn of(
        sheet: &'a Sheet<'_>,
        [words, numbers]: [&[Field]; 2],
        options: &Options,
        draft: &mut Draft,
    ) -> Result<Self, Error> {
        let Row { cells: headings, line } = &sheet.headings;
        let mut found = Vec::new();
        for &field in words.iter().chain(numbers) {
            let columns: Vec<usize> = field.columns(headings).collect();
            if let Some(cause) = ambiguity(headings, &columns, field.noun()) {
                return Err(Error::new(format!("line {line}: {cause}; rename one")));
            }
            if let Some(&column) = columns.first() {
                found.push((field, column));
            }
        }
        let is_used = |column: usize| found.iter().any(|(_, used)| *used == column);
        unknown_columns::report_columns(sheet, (0..headings.len()).filter(|column| !is_used(*column)), draft)?;
        let of_numbers = found.iter().filter(|(field, _)| numbers.contains(field)).map(|(_, column)| *column);
        let decimal = options.decimal.map_or_else(|| decimal_mark(sheet, of_numbers.collect()), Ok)?;
        Ok(Self { headings, found, decimal })
    }

    fn column(&self, field: Field) -> Option<usize> {
        self.found.iter().find(|(known, _)| *known == field).map(|(_, column)| *column)
    }

    pub fn has(&self, field: Field) -> bool {
        self.column(field).is_some()
    }

    /// `None` for no such column, an empty cell, or one that says "none".
    pub fn text<'c>(&self, cells: &'c StringRecord, field: Field) -> Option<&'c str> {
        let is_blank = |cell: &str| ["", "-", "–", "—", "n/a", "none"].contains(&&cell.to_lowercase()[..]);
        cells.get(self.column(field)?).map(str::trim).filter(|cell| !is_blank(cell))
    }

    /// As it is written. It is empty if there is no such column.
    pub fn heading(&self, field: Field) -> &'a str {
        self.column(field).map_or("", |column| self.headings[column].trim())
    }

    /// The unit in a column's heading, as it is written there.
    pub fn unit(&self, field: Field) -> Option<&'a str> {
        Heading::parse(&self.headings[self.column(field)?]).unit.filter(|unit| !["min", "max"].contains(unit))
    }

    /// The unit in a cell, or else in its heading.
    pub fn unit_in<'c>(&'c self, cells: &'c StringRecord, field: Field) -> Option<&'c str> {
        let own = self.text(cells, field).map(|text| split_unit(text).1).filter(|unit| !unit.is_empty());
        own.or(self.unit(field))
    }

    /// In hertz, and more than 0.
    pub fn frequency(&self, cells: &StringRecord, field: Field) -> Result<Option<Exact>, Error> {
        let Some(text) = self.text(cells, field) else { return Ok(None) };
        let hertz = match &self.unit_in(cells, field).unwrap_or_default().to_lowercase()[..] {
            "hz" | "1/s" => 1,
            "khz" => 1000,
            _ => return Err(Error::new(format!("{}: it needs the unit Hz or kHz", field.noun()))),
        };
        // Read as so many seconds, which keeps its decimals.
        match quantity(split_unit(text).0, "s", Dimension::Time, self.decimal) {
            Ok(number) if number > Exact::ZERO => Ok(Some(number * Exact::from(hertz))),
            _ => Err(Error::new(format!("{}: \"{text:.40}\" is not a number above 0", field.noun()))),
        }
    }

    /// Whether a row has a number there, with no unit in its cell or its heading.
    pub fn lacks_unit(&self, cells: &StringRecord, field: Field) -> bool {
        self.text(cells, field).is_some_and(is_bare) && self.unit(field).is_none()
    }

    /// A cell's number, in this unit unless it has its own.
    pub fn read<Q: Quantity>(&self, text: &str, unit: &str) -> Result<Q, Error> {
        quantity(text, unit, Q::DIMENSION, self.decimal).map(Q::new)
    }

    /// In the cell's unit, or else the heading's, or else the one that `assume` gives.
    pub fn number<Q: Quantity>(
        &self,
        cells: &StringRecord,
        field: Field,
        assume: impl FnOnce() -> Result<String, Error>,
    ) -> Result<Option<Q>, Error> {
        let Some(text) = self.text(cells, field) else { return Ok(None) };
        let unit = match self.unit(field) {
            _ if !is_bare(text) => Ok(String::new()),
            None => assume(),
            Some(unit) => heading_unit(unit, Q::DIMENSION)
                .ok_or_else(|| Error::new(format!("the heading's unit, \"{unit:.40}\", is unknown or ambiguous"))),
        };
        unit.and_then(|unit| self.read(text, &unit)).map(Some).map_err(|error| error.within(field.noun()))
    }
}

/// For a column whose unit cannot be guessed.
pub(super) fn no_unit() -> Result<String, Error> {
    Err(Error::new("there is no unit; put one in the cell, or in brackets in the heading"))
}

fn decimal_mark(sheet: &Sheet<'_>, columns: Vec<usize>) -> Result<Decimal, Error> {
    let mut marks = DecimalDetector::default();
    sheet.for_each_row(|cells, line| {
        for cell in columns.iter().filter_map(|&column| cells.get(column)) {
            marks.observe(cell.trim(), line)?;
        }
        Ok(())
    })?;
    marks.conclude(sheet.separator)
}
