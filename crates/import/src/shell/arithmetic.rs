//! `$((…))`, in 64-bit integers as the shell has them.

use super::ast::Word;
use super::expansion::decimal;
use super::interpreter::{Flow, Machine, Shell, Status, Step};
use super::parser::{is_name, is_name_character};
use super::unknown::{MARKS, Mark, Origin, first_mark};

/// From the lowest precedence up.
const BINARY: [&[&str]; 8] =
    [&["|"], &["^"], &["&"], &["==", "!="], &["<=", ">=", "<", ">"], &["<<", ">>"], &["+", "-"], &["*", "/", "%"]];

/// A number, or the first unknown that it rests on. The error has none if the expression is wrong, overflows or is not supported.
pub(super) type Number = Result<i64, Option<Mark>>;

/// Whether an expression may change a variable.
pub(super) fn assigns(text: &str) -> bool {
    let plain =
        ["<<", ">>", "==", "!=", "<=", ">="].iter().fold(text.to_owned(), |text, other| text.replace(other, " "));
    let is_step =
        |step: &str| plain.split(step).skip(1).any(|after| !after.starts_with(|next: char| next.is_ascii_digit()));
    plain.contains('=') || is_step("++") || is_step("--")
}

/// The variable, the operator and the operand of `i++`, `++i`, `i += 2` or `i = 2`. The last has no operator.
fn assignment(text: &str) -> Option<(&str, &str, &str)> {
    let step =
        |sign: &'static str| Some((text.strip_prefix(sign).or(text.strip_suffix(sign))?.trim(), &sign[1..], "1"));
    let (name, operator, operand) = step("++").or_else(|| step("--")).or_else(|| {
        let (target, operand) = text.split_once('=').filter(|(_, operand)| !operand.starts_with('='))?;
        let name = target.trim_end_matches(['+', '-', '*', '/', '%', '|', '&', '^']);
        Some((name.trim(), &target[name.len()..], operand))
    })?;
    (is_name(name) && operator.len() < 2).then_some((name, operator, operand))
}

/// Hexadecimal after `0x`, and octal after `0`.
pub(super) fn integer(text: &str) -> Option<i64> {
    match text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        Some(digits) => i64::from_str_radix(digits, 16).ok(),
        None if text.starts_with('0') => i64::from_str_radix(text, 8).ok(),
        None => decimal(text),
    }
}

fn calculate(operator: &str, left: Number, right: Number) -> Number {
    let left = left?;
    let right = right?;
    Ok(match operator {
        "+" => left.checked_add(right).ok_or(None)?,
        "-" => left.checked_sub(right).ok_or(None)?,
        "*" => left.checked_mul(right).ok_or(None)?,
        "/" => left.checked_div(right).ok_or(None)?,
        "%" => left.checked_rem(right).ok_or(None)?,
        "<<" => left.wrapping_shl(right as u32),
        ">>" => left.wrapping_shr(right as u32),
        "&" => left & right,
        "^" => left ^ right,
        "|" => left | right,
        "<" => (left < right).into(),
        "<=" => (left <= right).into(),
        ">" => (left > right).into(),
        ">=" => (left >= right).into(),
        "==" => (left == right).into(),
        _ => (left != right).into(),
    })
}

/// The operator at the start of a text, with its precedence.
fn binary_operator(text: &str) -> Option<(&'static str, usize)> {
    let all = BINARY.iter().zip(0..).flat_map(|(level, precedence)| level.iter().map(move |sign| (*sign, precedence)));
    all.filter(|(operator, _)| text.starts_with(operator)).max_by_key(|(operator, _)| operator.len())
}

impl<M: Machine> Shell<'_, M> {
    /// The result is a decimal number or an unknown. An assignment is followed only as the whole expression.
    pub fn arithmetic(&mut self, word: &Word) -> Step<String> {
        let text = self.text(word)?;
        let text = text.trim();
        let Some((name, operator, operand)) = assignment(text) else {
            let number = self.number(text)?;
            return self.spelt(number, text);
        };
        let mut new = self.number(operand)?;
        let old = if operator.is_empty() { new } else { self.number(name)? };
        if !operator.is_empty() {
            new = calculate(operator, old, new);
        }
        let result = self.spelt(if text.ends_with(['+', '-']) { old } else { new }, text)?;
        let value = self.spelt(new, &format!("{name} of line {}", self.line))?;
        self.set(name, value)?;
        Ok(result)
    }

    pub fn arithmetic_command(&mut self, word: &Word) -> Step<Flow> {
        let value = self.arithmetic(word)?;
        self.state.status = first_mark(&value).map_or(Status::of(value != "0"), |mark| Status::Open(mark, true));
        Ok(Flow::Next)
    }

    /// The values of the variables in an expression. They tell its unknown results apart, as those of a loop's handles.
    pub fn inputs(&self, text: &str) -> String {
        let names = text.split(|character| !is_name_character(character));
        let values = names.filter_map(|name| self.state.variables.value(name)).take(50);
        let values: String = values.map(|value| format!(" {value:.200}")).collect();
        if values.is_empty() { values } else { format!(" of{values:.201}") }
    }

    fn spelt(&mut self, number: Number, text: &str) -> Step<String> {
        number.map(|number| number.to_string()).or_else(|cause| {
            let shown = format!("$(({text})){}", self.inputs(text));
            self.unknown(&shown, &String::from_iter(cause), Origin::UnsupportedValue)
        })
    }

    pub fn number(&mut self, text: &str) -> Step<Number> {
        self.spend(text.len() / 16)?;
        if assigns(text) {
            return Err(self.unsupported(&format!("the assignment within (({text}))")));
        }
        let mut rest = text.trim();
        let number = if rest.is_empty() { Ok(0) } else { self.expression(&mut rest, 0)? };
        Ok(if rest.is_empty() { number } else { Err(first_mark(text).or(number.err().flatten())) })
    }

    /// Takes the operators of at least this precedence off the start of `rest`.
    fn expression(&mut self, rest: &mut &str, least: usize) -> Step<Number> {
        let mut left = self.deeper(|shell| shell.operand(rest))?;
        while let Some((operator, precedence)) = binary_operator(rest).filter(|(_, precedence)| *precedence >= least) {
            *rest = rest[operator.len()..].trim_start();
            let right = self.deeper(|shell| shell.expression(rest, precedence + 1))?;
            left = calculate(operator, left, right);
        }
        Ok(left)
    }

    fn operand(&mut self, rest: &mut &str) -> Step<Number> {
        self.spend(1)?;
        let text = *rest;
        let length = match text.starts_with(['(', '+', '-', '~']) {
            true => 1,
            false => text.find(|next| !is_name_character(next) && !MARKS.contains(&next)).unwrap_or(text.len()),
        };
        *rest = text[length..].trim_start();
        Ok(match &text[..length] {
            "(" => {
                let inner = self.expression(rest, 0)?;
                let Some(after) = rest.strip_prefix(')') else { return Ok(inner.and(Err(None))) };
                *rest = after.trim_start();
                inner
            }
            "+" => self.deeper(|shell| shell.operand(rest))?,
            "-" => self.deeper(|shell| shell.operand(rest))?.and_then(|number| number.checked_neg().ok_or(None)),
            "~" => self.deeper(|shell| shell.operand(rest))?.map(|number| !number),
            // A variable that the text never sets is unknown, and not 0.
            name if is_name(name) => {
                self.element(name, "0").and_then(|value| self.number(&value.unwrap_or_default()))?
            }
            word => integer(word).ok_or(first_mark(word)),
        })
    }
}
