//! The rows and the values of a network's files.

use csv::StringRecord;
use lastbit_engine::numbers::quantity::Quantity;

use crate::cells::{Field, Row, measure};
use crate::{Error, cells};

/// A CSV file, split by the separator under which it was recognised.
pub(super) struct Sheet<'a> {
    text: &'a str,
    pub separator: u8,
    /// The row of headings. Its line is 0 if there is none.
    pub headings: Row,
}

impl<'a> Sheet<'a> {
    /// `headings` recognises the first rows of the file, and returns those among them.
    pub fn of(text: &'a str, headings: impl Fn(&[Row]) -> Option<Row>) -> Result<Self, Error> {
        let samples = cells::samples(text)?;
        let found = samples.iter().find_map(|(separator, sample)| Some((*separator, headings(sample)?)));
        let (separator, headings) = found.ok_or_else(|| Error::new("its columns are not the expected ones"))?;
        Ok(Self { text, separator, headings })
    }

    /// Other tools write decimal points. A spreadsheet that saves without commas may have put points between thousands.
    pub fn with_plain_numbers(self) -> Result<Self, Error> {
        let check = |cells: &StringRecord, _| match cells.iter().find(|cell| cells::may_be_thousands(cell)) {
            Some(cell) => Err(Error::new(format!(
                "the point in \"{cell}\" could be decimal or for thousands; save the file with commas and plain numbers"
            ))),
            None => Ok(()),
        };
        if self.separator != b',' {
            self.for_each_row(check)?;
        }
        Ok(self)
    }

    fn is_headings(&self, line: &str) -> bool {
        self.headings.cells.iter().all(|heading| line.contains(heading.split(" (").next().unwrap_or_default()))
    }

    /// The lines above the headings, and the comments below them.
    pub fn remarks(&self) -> impl Iterator<Item = &'a str> {
        let above = self.text.lines().take(self.headings.line).filter(|line| !self.is_headings(line));
        above.chain(self.text.lines().filter(|line| line.starts_with("# ")))
    }

    /// The first column with one of these headings, which stand between bars.
    pub fn column(&self, names: &'static str) -> Result<usize, Error> {
        let field = Field::exact(names);
        field.first_column(&self.headings.cells).ok_or_else(|| {
            let name = field.noun().replace(' ', "_");
            Error::new(format!("line {}: there is no column \"{name}\"", self.headings.line))
        })
    }

    /// Calls `visit` with each row below the headings, and its line. An error gets that line.
    pub fn for_each_row(&self, mut visit: impl FnMut(&StringRecord, usize) -> Result<(), Error>) -> Result<(), Error> {
        let Row { cells: headings, line: first } = &self.headings;
        cells::for_each_row(self.text, self.separator, |cells, line| {
            let is_comment = cells[0].starts_with('#') && cells.iter().skip(1).all(|cell| !cells::is_number(cell));
            let is_outside =
                !headings.is_empty() && cells.iter().take(headings.len()).all(|cell| cell.trim().is_empty());
            // No cell has a tab in it, so what stands further right is only a remark.
            let has_too_many = self.separator != b'\t'
                && !headings.is_empty()
                && cells.iter().skip(headings.len()).any(|cell| !cell.trim().is_empty());
            if line <= *first || is_comment || is_outside || cells == headings {
                return Ok(true);
            }
            let at_line = |error: Error| error.within(format!("line {line}"));
            if has_too_many {
                let cause = "the row has more cells than there are headings; quote any cell with a separator in it";
                return Err(at_line(Error::new(cause)));
            }
            cells::check_quotes(cells, self.separator).map_err(at_line)?;
            visit(cells, line).map_err(at_line)?;
            Ok(true)
        })
    }
}

/// A cell that must not be empty. `what` names it for an error.
pub(super) fn cell<'a>(cells: &'a StringRecord, column: usize, what: &str) -> Result<&'a str, Error> {
    let found = cells.get(column).map(str::trim).filter(|cell| !cell.is_empty());
    found.ok_or_else(|| Error::new(format!("the {what} is missing")))
}

/// A cell that must have a number, in `unit` unless it has its own.
pub(super) fn number<Q: Quantity>(cells: &StringRecord, column: usize, what: &str, unit: &str) -> Result<Q, Error> {
    measure(cell(cells, column, what)?, unit).map_err(|error| error.within(what))
}
