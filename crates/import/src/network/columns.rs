//! Columns of a spreadsheet, found by their usual headings, with the units and the decimal mark of their numbers.

use csv::StringRecord;
use lastbit_engine::numbers::exact::Exact;
use lastbit_engine::numbers::quantity::{Dimension, Quantity};

use super::draft::Draft;
use super::sheet::{Sheet, is_bare};
use super::unknown;
use crate::cells::{Evidence, bare, quantity, unit_named};
use crate::{Decimal, Error, Options};

/// A column's meaning in a word, and its headings between bars, as [`bare`] leaves them.
pub(super) type Meaning = (&'static str, &'static str);

pub(super) fn has(headings: &StringRecord, meaning: Meaning) -> bool {
    places(headings, meaning).next().is_some()
}

pub(super) fn places(headings: &StringRecord, (_, names): Meaning) -> impl Iterator<Item = usize> {
    let is_named = move |heading: &str| {
        let whole: String = heading.to_lowercase().matches(char::is_alphanumeric).collect();
        let words = match bare(heading) {
            (words, Some(end @ ("min" | "max"))) => format!("{end}{words}"),
            (words, _) => words.strip_suffix(" max").map_or(words.clone(), |rest| format!("max{rest}")),
        };
        // What looks like a unit may be part of the name, as in "Node B".
        names
            .split('|')
            .any(|name| [&words, &whole].iter().any(|heading| heading.replace(' ', "") == name.replace(' ', "")))
    };
    headings.iter().enumerate().filter(move |(_, heading)| is_named(heading)).map(|(column, _)| column)
}

pub(super) struct Columns<'a> {
    headings: &'a StringRecord,
    found: Vec<(Meaning, usize)>,
    decimal: Decimal,
}

impl<'a> Columns<'a> {
    /// Two columns with one meaning are refused, and those with none are named and left out.
    pub fn of(
        sheet: &'a Sheet<'_>,
        [words, numbers]: [&[Meaning]; 2],
        options: &Options,
        draft: &mut Draft,
    ) -> Result<Self, Error> {
        let (headings, line) = &sheet.headings;
        let mut found = Vec::new();
        for &meaning in words.iter().chain(numbers) {
            match places(headings, meaning).collect::<Vec<_>>()[..] {
                [] => {}
                [column] => found.push((meaning, column)),
                [first, second, ..] => {
                    let first = &headings[first];
                    let second = &headings[second];
                    let what = meaning.0;
                    let cause =
                        format!("line {line}: both \"{first}\" and \"{second}\" could be the {what}; rename one");
                    return Err(Error::new(cause));
                }
            }
        }
        let is_used = |column: usize| found.iter().any(|(_, used)| *used == column);
        unknown::account_for(sheet, (0..headings.len()).filter(|column| !is_used(*column)), draft)?;
        let of_numbers = found.iter().filter(|(meaning, _)| numbers.contains(meaning)).map(|(_, column)| *column);
        let decimal = options.decimal.map_or_else(|| decimal_mark(sheet, of_numbers.collect()), Ok)?;
        Ok(Self { headings, found, decimal })
    }

    fn column(&self, meaning: Meaning) -> Option<usize> {
        self.found.iter().find(|(known, _)| *known == meaning).map(|(_, column)| *column)
    }

    pub fn has(&self, meaning: Meaning) -> bool {
        self.column(meaning).is_some()
    }

    /// `None` for no such column, an empty cell, or one that says "none".
    pub fn text<'c>(&self, cells: &'c StringRecord, meaning: Meaning) -> Option<&'c str> {
        let is_blank = |cell: &str| ["", "-", "–", "—", "n/a", "none"].contains(&&cell.to_lowercase()[..]);
        cells.get(self.column(meaning)?).map(str::trim).filter(|cell| !is_blank(cell))
    }

    /// As it is written. It is empty if there is no such column.
    pub fn heading(&self, meaning: Meaning) -> &'a str {
        self.column(meaning).map_or("", |column| self.headings[column].trim())
    }

    /// The unit in a column's heading, as it is written there.
    pub fn unit(&self, meaning: Meaning) -> Option<&'a str> {
        bare(&self.headings[self.column(meaning)?]).1.filter(|unit| !["min", "max"].contains(unit))
    }

    /// The unit in a cell, or else in its heading.
    pub fn unit_in<'c>(&'c self, cells: &'c StringRecord, meaning: Meaning) -> Option<&'c str> {
        let own = self.text(cells, meaning).map(|text| split_unit(text).1).filter(|unit| !unit.is_empty());
        own.or(self.unit(meaning))
    }

    /// In hertz, and more than 0.
    pub fn frequency(&self, cells: &StringRecord, meaning: Meaning) -> Result<Option<Exact>, Error> {
        let Some(text) = self.text(cells, meaning) else { return Ok(None) };
        let hertz = match &self.unit_in(cells, meaning).unwrap_or_default().to_lowercase()[..] {
            "hz" | "1/s" => 1,
            "khz" => 1000,
            _ => return Err(Error::new(format!("{}: it needs the unit Hz or kHz", meaning.0))),
        };
        // Read as so many seconds, which keeps its decimals.
        match quantity(split_unit(text).0, "s", Dimension::Time, self.decimal) {
            Ok(number) if number > Exact::ZERO => Ok(Some(number * Exact::from(hertz))),
            _ => Err(Error::new(format!("{}: \"{text:.40}\" is not a number above 0", meaning.0))),
        }
    }

    /// Whether a row has a number there, with no unit in its cell or its heading.
    pub fn lacks_unit(&self, cells: &StringRecord, meaning: Meaning) -> bool {
        self.text(cells, meaning).is_some_and(is_bare) && self.unit(meaning).is_none()
    }

    /// A cell's number, in this unit unless it has its own.
    pub fn read<Q: Quantity>(&self, text: &str, unit: &str) -> Result<Q, Error> {
        quantity(text, unit, Q::DIMENSION, self.decimal).map(Q::new)
    }

    /// In the cell's unit, or else the heading's, or else the one that `assume` gives.
    pub fn number<Q: Quantity>(
        &self,
        cells: &StringRecord,
        meaning: Meaning,
        assume: impl FnOnce() -> Result<String, Error>,
    ) -> Result<Option<Q>, Error> {
        let Some(text) = self.text(cells, meaning) else { return Ok(None) };
        let unit = match self.unit(meaning) {
            _ if !is_bare(text) => Ok(String::new()),
            None => assume(),
            Some(unit) => (unit_named(unit, Q::DIMENSION).filter(|unit| unit != "b"))
                .ok_or_else(|| Error::new(format!("the heading's unit, \"{unit:.40}\", is unknown or ambiguous"))),
        };
        unit.and_then(|unit| self.read(text, &unit)).map(Some).map_err(|error| error.within(meaning.0))
    }
}

/// A cell's number, and the letters after it.
fn split_unit(text: &str) -> (&str, &str) {
    let number = text.trim_end_matches(char::is_alphabetic);
    (number.trim_end(), &text[number.len()..])
}

/// For a column whose unit cannot be guessed.
pub(super) fn no_unit() -> Result<String, Error> {
    Err(Error::new("there is no unit; put one in the cell, or in brackets in the heading"))
}

fn decimal_mark(sheet: &Sheet<'_>, columns: Vec<usize>) -> Result<Decimal, Error> {
    let mut evidence = Evidence::default();
    sheet.each(|cells, line| {
        columns.iter().filter_map(|&column| cells.get(column)).try_for_each(|cell| evidence.weigh(cell.trim(), line))
    })?;
    evidence.verdict(sheet.separator)
}
