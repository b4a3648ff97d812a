//! Numbers with either decimal mark, and with their digits in groups.

use lastbit_engine::numbers::exact::Exact;
use lastbit_engine::numbers::quantity::{Dimension, Quantity};

use super::units::is_bare;
use crate::{Decimal, Error, ImportQuestion};

/// Marks that only ever group digits.
const SPACERS: [char; 5] = [' ', '\u{a0}', '\u{202f}', '\'', '’'];

/// Whether digits and marks read as thousands: 1,500 or 12.345.678.
fn is_grouped(whole: &str, marks: &[char]) -> bool {
    let mut groups = whole.trim_start_matches(['-', '+']).split(marks);
    let is_digits = |group: &str| group.bytes().all(|digit| digit.is_ascii_digit());
    groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0') && is_digits(first))
        && groups.all(|group| group.len() == 3 && is_digits(group))
}

/// Such as 1.500.
pub(crate) fn may_be_thousands(cell: &str) -> bool {
    cell.contains('.') && is_grouped(cell.trim(), &['.'])
}

fn without_unit(cell: &str) -> &str {
    cell.strip_suffix("/s").unwrap_or(cell).trim_end_matches(char::is_alphabetic)
}

/// Finds out which mark is the decimal one. It keeps the first cell of each kind, with its line.
#[derive(Default)]
pub struct DecimalDetector {
    point: Option<(usize, String)>,
    comma: Option<(usize, String)>,
    /// Cells such as 1.500 and 1,500, which could be either.
    ambiguous_point: Option<(usize, String)>,
    ambiguous_comma: Option<(usize, String)>,
}

impl DecimalDetector {
    pub fn observe(&mut self, cell: &str, line: usize) -> Result<(), Error> {
        // Most cells are plain, and tell nothing new.
        let mut others = cell.bytes().filter(|byte| !byte.is_ascii_digit());
        if others.next().is_none_or(|mark| mark == b'.' && self.point.is_some() && others.next().is_none()) {
            return Ok(());
        }
        let number = without_unit(cell).trim_end();
        let Some(last) =
            number.rfind(['.', ',']).filter(|_| !cell.contains(':')).map(|at| char::from(number.as_bytes()[at]))
        else {
            return Ok(());
        };
        let slot = match (last, is_grouped(number, &[last]), number.matches(last).count()) {
            ('.', true, 1) => &mut self.ambiguous_point,
            (_, true, 1) => &mut self.ambiguous_comma,
            ('.', true, _) | (',', false, 1) => &mut self.comma,
            (_, true, _) | ('.', false, 1) => &mut self.point,
            _ => return Ok(()),
        };
        slot.get_or_insert_with(|| (line, cell.to_owned()));
        match (&self.point, &self.comma) {
            (Some((first, point)), Some((second, comma))) => Err(Error::new(format!(
                "\"{point}\" on line {first} and \"{comma}\" on line {second} have different decimal marks"
            ))),
            _ => Ok(()),
        }
    }

    pub fn conclude(&self, separator: u8) -> Result<Decimal, Error> {
        // Only a file with commas between its cells is sure to come from a place where 1.500 is not fifteen hundred.
        let ambiguous = self.ambiguous_comma.as_ref().or(self.ambiguous_point.as_ref().filter(|_| separator != b','));
        match (&self.point, &self.comma, ambiguous) {
            (_, Some(_), _) => Ok(Decimal::Comma),
            (None, None, Some((line, cell))) => Err(Error::new(format!(
                "line {line}: \"{cell}\" is ambiguous, as its mark could be decimal or for thousands"
            ))
            .asking(ImportQuestion::Decimal)),
            _ => Ok(Decimal::Point),
        }
    }
}

/// Digits with at most a decimal mark, times `unit`. Nearly every cell is like that, and needs no fractions.
pub(crate) fn plain_multiple(cell: &str, mark: u8, unit: i128) -> Option<i128> {
    let (whole, fraction) = match cell.bytes().position(|byte| byte == mark) {
        Some(place) => (&cell.as_bytes()[..place], cell[place + 1..].trim_end_matches('0').as_bytes()),
        None => (cell.as_bytes(), &[][..]),
    };
    // So many digits fit a machine word.
    let number = |digits: &[u8]| {
        let is_plain = digits.len() <= 19 && digits.iter().all(u8::is_ascii_digit);
        is_plain.then(|| i128::from(digits.iter().fold(0_u64, |number, digit| 10 * number + u64::from(digit - b'0'))))
    };
    let units = number(whole).filter(|_| !whole.is_empty())?;
    let parts = number(fraction)?;
    let scale = i128::from(10_u64.pow(fraction.len() as u32));
    let step = Some(unit / scale).filter(|step| step * scale == unit)?;
    units.checked_mul(unit)?.checked_add(parts * step)
}

/// A cell in base units. It may have a unit of its own.
pub fn quantity(cell: &str, unit: &str, dimension: Dimension, decimal: Decimal) -> Result<Exact, Error> {
    let (mark, other) = if decimal == Decimal::Point { ('.', ',') } else { (',', '.') };
    let number = without_unit(cell);
    let unit = if number.len() < cell.len() { &cell[number.len()..] } else { unit };
    let number = number.trim_end();
    let (whole, fraction) = number.split_once(mark).map_or((number, None), |(whole, fraction)| (whole, Some(fraction)));
    let groupers = [other, SPACERS[0], SPACERS[1], SPACERS[2], SPACERS[3], SPACERS[4]];
    let is_plain = |part: &str| !part.contains(groupers) && !part.contains('/');
    let noun = match dimension {
        Dimension::Time => "time",
        Dimension::Data => "length",
        Dimension::Rate => "rate",
        Dimension::Count => "whole number",
        Dimension::Plain => "number",
    };
    let malformed = || Error::new(format!("\"{cell:.40}\" is not a {noun}"));
    if !(is_plain(whole) || is_grouped(whole, &groupers)) || !fraction.is_none_or(is_plain) {
        return Err(malformed());
    }
    let point = if fraction.is_some() { "." } else { "" };
    dimension
        .parse(&format!("{}{point}{} {unit}", whole.replace(groupers, ""), fraction.unwrap_or("")))
        .map_err(|_| malformed())
}

/// Text with a unit of its own, or else a bare number in `unit`. Its decimal mark is a point.
pub(crate) fn measure<Q: Quantity>(text: &str, unit: &str) -> Result<Q, Error> {
    let unit = if is_bare(text) { unit } else { "" };
    Ok(Q::new(Q::DIMENSION.parse(format!("{} {unit}", text.trim()).trim_end())?))
}

pub fn is_number(cell: &str) -> bool {
    cell.trim().trim_start_matches(['-', '+', '.', ',']).starts_with(|first: char| first.is_ascii_digit())
}

/// `5`, a spreadsheet's `5.0`, or Wireshark's `Voice, < 10ms latency and jitter (5)`.
pub fn priority(cell: &str) -> Option<u8> {
    let number = cell.strip_suffix(')').and_then(|open| open.rsplit_once('(')).map_or(cell, |(_, number)| number);
    let (whole, fraction) = number.split_once(['.', ',']).unwrap_or((number, ""));
    whole.parse().ok().filter(|_| fraction.bytes().all(|digit| digit == b'0'))
}
