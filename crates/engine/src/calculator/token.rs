//! Cuts a line into numbers, names and signs.

use super::mistake::{Mistake, Span};
use crate::numbers::exact::Exact;
use crate::numbers::quantity::Dimension;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Number(Exact, Dimension),
    Name(String),
    /// One of `+-*/(),⊗⊘∞`.
    Sign(char),
}

fn starts_name(letter: char) -> bool {
    letter.is_alphabetic() || letter == '_'
}

pub(super) fn continues_name(letter: char) -> bool {
    letter.is_alphanumeric() || "_'′".contains(letter)
}

pub(super) fn is_name(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(continues_name)
}

/// The bytes at the start of a text that are all of a kind.
fn run_of(text: &str, kind: impl Fn(char) -> bool) -> usize {
    text.find(|letter| !kind(letter)).unwrap_or(text.len())
}

/// The length of the decimal that a text starts with.
fn decimal_length(text: &str) -> usize {
    let mantissa = run_of(text, |letter| letter.is_ascii_digit() || letter == '.');
    let exponent = text[mantissa..].strip_prefix(['e', 'E']).map(|rest| rest.strip_prefix(['+', '-']).unwrap_or(rest));
    match exponent.map(|rest| (rest, run_of(rest, |letter| letter.is_ascii_digit()))) {
        Some((rest, digits)) if mantissa > 0 && digits > 0 => text.len() - rest.len() + digits,
        _ => mantissa,
    }
}

/// The length of the word that a text starts with, with the spaces before it and the "/s" of a rate.
fn unit_length(text: &str) -> Option<usize> {
    let word = Some(text.trim_start()).filter(|word| word.starts_with(starts_name))?;
    let rest = word.trim_start_matches(continues_name);
    let per_second = ["/sec", "/s"].iter().find_map(|sign| rest.strip_prefix(sign));
    Some(text.len() - per_second.filter(|after| !after.starts_with(continues_name)).unwrap_or(rest).len())
}

/// The length of a number with its unit, if it has one. As in a scenario, `1/3 ms` is a third of a millisecond, but
/// only at the start of a term: in `size / 2 / 100 Mbit/s` both signs divide.
fn quantity_length(text: &str, starts_term: bool) -> Option<usize> {
    let mut rest = &text[decimal_length(text)..];
    if let Some(below) = rest.trim_start().strip_prefix('/').map(str::trim_start)
        && starts_term
        && decimal_length(below) > 0
    {
        rest = &below[decimal_length(below)..];
    }
    Some(text.len() - rest.len() + unit_length(rest)?)
}

/// `text` starts with a digit or a point, at this place in its line.
fn number(text: &str, start: usize, earlier: &[(Token, Span)]) -> Result<(Token, Span), Mistake> {
    let before = earlier.iter().map(|(token, _)| token).rfind(|token| !matches!(token, Token::Sign('+' | '-')));
    let with_unit = quantity_length(text, !matches!(before, Some(Token::Sign('*' | '/'))));
    let text = &text[..with_unit.unwrap_or_else(|| decimal_length(text))];
    let span = start..start + text.len();
    let read = match with_unit {
        Some(_) => Dimension::parse_any(text).map_err(|error| format!("{error}, or a * to multiply")),
        None => Dimension::Plain.parse(text).map(|value| (value, Dimension::Plain)).map_err(|error| error.to_string()),
    };
    let (value, dimension) = read.map_err(|message| Mistake::new(&span, message))?;
    Ok((Token::Number(value, dimension), span))
}

fn sign(letter: char, span: &Span) -> Result<Token, Mistake> {
    let message = match letter {
        '+' | '-' | '*' | '/' | '(' | ')' | ',' | '⊗' | '⊘' | '∞' => return Ok(Token::Sign(letter)),
        '−' => return Ok(Token::Sign('-')),
        '·' | '×' => return Ok(Token::Sign('*')),
        '=' => "a line has only one =".to_owned(),
        ';' | '\n' => "what follows belongs in a line of its own".to_owned(),
        _ => format!("the calculator has no sign {}", letter.escape_debug()),
    };
    Err(Mistake::new(span, message))
}

/// The tokens of a line from the byte `start` on.
pub(super) fn tokens(line: &str, mut start: usize) -> Result<Vec<(Token, Span)>, Mistake> {
    let mut tokens = Vec::new();
    loop {
        start += run_of(&line[start..], |letter| letter.is_whitespace() && letter != '\n');
        let rest = &line[start..];
        let (token, span) = match rest.chars().next() {
            None => return Ok(tokens),
            Some('0'..='9' | '.') => number(rest, start, &tokens)?,
            Some(letter) if starts_name(letter) => match &rest[..run_of(rest, continues_name)] {
                "inf" => (Token::Sign('∞'), start..start + 3),
                name => (Token::Name(name.to_owned()), start..start + name.len()),
            },
            Some(letter) => {
                let span = start..start + letter.len_utf8();
                (sign(letter, &span)?, span)
            }
        };
        start = span.end;
        tokens.push((token, span));
    }
}
