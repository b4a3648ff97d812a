//! From a word of the script to the arguments that a command gets.

use super::arithmetic::{self, decimal};
use super::ast::{List, Part, Word};
use super::interpreter::{Machine, Shell, Step};
use super::unknown::Origin;

const LONGEST_SEQUENCE: usize = 100_000;

/// A part of an expanded word.
pub(super) enum Piece {
    /// With whether it is quoted.
    Text(String, bool),
    /// Between the elements of an array.
    Boundary,
}

pub(super) fn joined(pieces: &[Piece]) -> String {
    pieces.iter().map(|piece| if let Piece::Text(text, _) = piece { text } else { " " }).collect()
}

/// The prefix, the bounds and the suffix of a word such as `1@{0..3}`.
fn range(word: &str) -> Option<(&str, i64, i64, &str)> {
    let (prefix, rest) = word.split_once('{')?;
    let (bounds, suffix) = rest.split_once('}').filter(|(_, suffix)| !suffix.contains('{'))?;
    let (first, last) = bounds.split_once("..")?;
    Some((prefix, decimal(first)?, decimal(last)?, suffix))
}

pub(super) fn has_brace_expansion(word: &Word) -> bool {
    let unquoted = word.parts.iter().map(|part| if let (Part::Literal(text), false) = part { text } else { "_" });
    let unquoted: String = unquoted.collect();
    let inside = unquoted.split_once('{').and_then(|(_, rest)| rest.rsplit_once('}'));
    inside.is_some_and(|(inside, _)| inside.contains(',') || inside.contains(".."))
}

fn split(pieces: &[Piece]) -> Vec<String> {
    let mut fields = Vec::new();
    let mut current: Option<String> = None;
    for piece in pieces {
        match piece {
            Piece::Boundary => fields.extend(current.take()),
            Piece::Text(text, true) => current.get_or_insert_default().push_str(text),
            Piece::Text(text, false) => {
                for character in text.chars() {
                    match character {
                        ' ' | '\t' | '\n' => fields.extend(current.take()),
                        _ => current.get_or_insert_default().push(character),
                    }
                }
            }
        }
    }
    fields.extend(current);
    fields
}

impl<M: Machine> Shell<'_, M> {
    /// `first`, and so on by `step` as far as `last`.
    pub fn sequence(&mut self, first: i64, step: i64, last: i64) -> Step<Vec<i64>> {
        let numbers = std::iter::successors(Some(first), |number| number.checked_add(step));
        let is_within = |number: &i64| if step > 0 { *number <= last } else { *number >= last };
        let numbers: Vec<i64> = numbers.take_while(is_within).take(LONGEST_SEQUENCE + 1).collect();
        if numbers.len() > LONGEST_SEQUENCE {
            return Err(self.refusal(&format!("a sequence goes beyond the limit of {LONGEST_SEQUENCE} words")));
        }
        self.spend(numbers.len())?;
        Ok(numbers)
    }

    /// The arguments that a word gives.
    pub fn fields(&mut self, word: &Word) -> Step<Vec<String>> {
        if let Some((prefix, first, last, suffix)) = word.literal().and_then(range) {
            let numbers = self.sequence(first, if first <= last { 1 } else { -1 }, last)?;
            self.spend_on(numbers.len().saturating_mul(prefix.len() + suffix.len()))?;
            return Ok(numbers.iter().map(|number| format!("{prefix}{number}{suffix}")).collect());
        }
        let pieces = self.pieces(word)?;
        if has_brace_expansion(word) {
            return Ok(vec![self.unsupported_value(&joined(&pieces))?]);
        }
        let mut fields = split(&pieces);
        self.spend(fields.len())?;
        // Such as /sys/class/net/*, which depends on the machine.
        for field in fields.iter_mut().filter(|field| field.starts_with('/') && field.contains('*')) {
            *field = self.unknown(field, "", Origin::Output)?;
        }
        Ok(fields)
    }

    /// The same where their number matters.
    pub fn counted_fields(&mut self, word: &Word) -> Step<Vec<String>> {
        let fields = self.fields(word)?;
        for field in fields.iter().filter(|field| !word.is_one_field() && self.unsupported_in(field).is_some()) {
            self.require_followed(field)?;
        }
        Ok(fields)
    }

    /// A word as one value.
    pub fn text(&mut self, word: &Word) -> Step<String> {
        Ok(joined(&self.pieces(word)?))
    }

    pub fn pieces(&mut self, word: &Word) -> Step<Vec<Piece>> {
        let mut pieces = Vec::new();
        let mut length = 0;
        for (part, is_quoted) in &word.parts {
            let more = self.deeper(|shell| shell.part(part, *is_quoted))?;
            length += joined(&more).len();
            self.spend_on(length)?;
            pieces.extend(more);
        }
        Ok(pieces)
    }

    fn part(&mut self, part: &Part, is_quoted: bool) -> Step<Vec<Piece>> {
        let text = match part {
            Part::Parameter(parameter) => return self.parameter(parameter, is_quoted),
            Part::Literal(text) => Ok(text.clone()),
            Part::Unsupported(text) => self.unsupported_value(text),
            Part::Arithmetic(word) => arithmetic::value(self, word),
            Part::Substitution(list) => self.substitution(list),
        };
        Ok(vec![Piece::Text(text?, is_quoted)])
    }

    fn substitution(&mut self, list: &List) -> Step<String> {
        let line = self.line;
        let output = self.captured(|shell| shell.list(list))?;
        self.line = line;
        self.has_substituted = true;
        Ok(output.trim_end_matches('\n').to_owned())
    }
}
