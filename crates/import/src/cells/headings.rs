//! The one reader of headings. A format brings only its vocabulary, as [`Field`]s.

use csv::StringRecord;

use super::numbers::is_number;
use super::rows::Row;
use super::units::{is_same_unit, is_unit};

/// A column's heading, taken apart: `Time (us)`, `time_us`, `time/us`, `time in us` and `timeUs` are alike.
pub(crate) struct Heading<'a> {
    /// Its words in lower case, with single spaces between them.
    pub name: String,
    /// What stands where a unit would. In brackets it may be any remark.
    pub unit: Option<&'a str>,
}

fn lowercase_words(text: &str) -> String {
    let lower = text.to_lowercase();
    let words = lower.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join(" ")
}

impl<'a> Heading<'a> {
    pub fn parse(text: &'a str) -> Self {
        let text = text.trim().trim_matches(['*', '`']);
        if let Some((name, unit)) = text.strip_suffix([')', ']']).and_then(|open| open.rsplit_once(['(', '['])) {
            return Self { name: lowercase_words(name), unit: Some(unit.trim()) };
        }
        let follows_lowercase = |&at: &usize| text[..at].ends_with(char::is_lowercase);
        let camel_case = text.rfind(char::is_uppercase).filter(follows_lowercase).map(|at| text.split_at(at));
        match text.rsplit_once([' ', '_', '/', '-', '.']).or(camel_case) {
            Some((name, unit)) if is_unit(unit) && !lowercase_words(name).is_empty() => {
                Self { name: lowercase_words(name).trim_end_matches(" in").to_owned(), unit: Some(unit) }
            }
            _ => Self { name: lowercase_words(text), unit: None },
        }
    }

    /// The name without spaces, and with the limit first: `Size (max)` and `size max` give `maxsize`.
    fn compact_name(&self) -> String {
        let name = match (self.unit, self.name.strip_suffix(" max")) {
            (Some(limit @ ("min" | "max")), _) => format!("{limit}{}", self.name),
            (_, Some(rest)) => format!("max{rest}"),
            (_, None) => self.name.clone(),
        };
        name.replace(' ', "")
    }
}

/// What a column may hold, and the headings that it goes by.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Field {
    /// Each is like a [`Heading::name`], and bars stand between them.
    names: &'static str,
    is_loose: bool,
    noun: Option<&'static str>,
}

impl Field {
    /// A heading must have just the words of one of these names.
    pub const fn exact(names: &'static str) -> Self {
        Self { names, is_loose: false, noun: None }
    }

    /// A heading may also space its words otherwise, or have "min" or "max" at its end.
    pub const fn loose(names: &'static str) -> Self {
        Self { names, is_loose: true, noun: None }
    }

    pub const fn called(self, noun: &'static str) -> Self {
        Self { noun: Some(noun), ..self }
    }

    /// What messages call it: its first name, unless it is [`called`](Self::called) otherwise.
    pub fn noun(self) -> &'static str {
        self.noun.or(self.names.split('|').next()).unwrap_or_default()
    }

    pub fn matches(self, text: &str) -> bool {
        let heading = Heading::parse(text);
        let mut names = self.names.split('|');
        if !self.is_loose {
            return names.any(|name| name == heading.name);
        }
        // What looks like a unit may be part of the name, as in "Node B".
        let with_unit: String = text.to_lowercase().matches(char::is_alphanumeric).collect();
        let spellings = [heading.compact_name(), with_unit];
        names.any(|name| spellings.contains(&name.replace(' ', "")))
    }

    pub fn columns(self, headings: &StringRecord) -> impl Iterator<Item = usize> {
        (0..headings.len()).filter(move |&column| self.matches(&headings[column]))
    }

    pub fn first_column(self, headings: &StringRecord) -> Option<usize> {
        self.columns(headings).next()
    }

    pub fn is_in(self, headings: &StringRecord) -> bool {
        self.first_column(headings).is_some()
    }
}

/// The columns whose headings have the same name as this one, whatever their units.
pub(crate) fn columns_named_like(headings: &StringRecord, text: &str) -> impl Iterator<Item = usize> {
    let name = Heading::parse(text).name;
    (0..headings.len()).filter(move |&column| Heading::parse(&headings[column]).name == name)
}

/// The column that a user means by its heading, or by its number from 1.
pub(crate) fn chosen_column(headings: &StringRecord, choice: &str) -> Option<usize> {
    if let Ok(number) = choice.parse::<usize>() {
        return number.checked_sub(1).filter(|column| *column < headings.len());
    }
    let as_written = headings.iter().position(|heading| heading.trim().eq_ignore_ascii_case(choice.trim()));
    as_written.or_else(|| columns_named_like(headings, choice).next())
}

/// Says so, if more than one column could hold one thing.
pub(crate) fn ambiguity(headings: &StringRecord, columns: &[usize], noun: &str) -> Option<String> {
    let &[first, second, ..] = columns else { return None };
    Some(format!("both \"{}\" and \"{}\" could be the {noun}", &headings[first], &headings[second]))
}

/// Moves a row of units into the headings above it, if the row below them is one.
pub(crate) fn with_units(sample: &[Row], headings: &Row) -> Row {
    let unit_in = |cell: &str| cell.trim().trim_matches(['(', ')', '[', ']', '-']).to_owned();
    // Other columns may have such as "#" or "0-7" there, but every row of values has a plain number.
    let is_value = |cell: &str| {
        is_number(cell) && !cell.trim().trim_start_matches('-').contains(['-', '–']) && !cell.contains("..")
    };
    let is_units = |row: &&Row| row.cells.iter().any(|cell| is_unit(&unit_in(cell))) && !row.cells.iter().any(is_value);
    let Some(units) = sample.iter().find(|row| row.line > headings.line).filter(is_units) else {
        return headings.clone();
    };
    let join = |(column, heading): (usize, &str)| {
        let below = units.cells.get(column).unwrap_or_default();
        let unit = unit_in(below);
        // A heading may be merged over both rows.
        if unit.is_empty() || below == heading {
            return heading.to_owned();
        }
        let Heading { name, unit: own } = Heading::parse(heading);
        match own {
            Some(own) if own == unit || (is_unit(own) && is_same_unit(own, &unit)) => heading.to_owned(),
            Some(own) if is_unit(own) => format!("{name} ({own} or {unit})"),
            _ => format!("{heading} ({unit})"),
        }
    };
    Row { cells: headings.cells.iter().enumerate().map(join).collect(), line: units.line }
}
