//! `$((…))`, in 64-bit integers as the shell has them.

use super::ast::Word;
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

/// A number as a shell prints it, and so without leading zeros.
pub(super) fn decimal(text: &str) -> Option<i64> {
    text.parse().ok().filter(|number: &i64| number.to_string() == text)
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

/// The result is a decimal number or an unknown. An assignment is followed only as the whole expression.
pub(super) fn value(shell: &mut Shell<'_, impl Machine>, word: &Word) -> Step<String> {
    let text = shell.text(word)?;
    let text = text.trim();
    let Some((name, operator, operand)) = assignment(text) else {
        let number = number(shell, text)?;
        return spelt(shell, number, text);
    };
    let mut new = number(shell, operand)?;
    let old = if operator.is_empty() { new } else { number(shell, name)? };
    if !operator.is_empty() {
        new = calculate(operator, old, new);
    }
    let result = spelt(shell, if text.ends_with(['+', '-']) { old } else { new }, text)?;
    let value = spelt(shell, new, &format!("{name} of line {}", shell.line))?;
    shell.set(name, value)?;
    Ok(result)
}

pub(super) fn run(shell: &mut Shell<'_, impl Machine>, word: &Word) -> Step<Flow> {
    let value = value(shell, word)?;
    shell.state.status = first_mark(&value).map_or(Status::of(value != "0"), |mark| Status::Open(mark, true));
    Ok(Flow::Next)
}

/// The values of the variables in an expression. They tell its unknown results apart, as those of a loop's handles.
pub(super) fn inputs(shell: &Shell<'_, impl Machine>, text: &str) -> String {
    let names = text.split(|character| !is_name_character(character));
    let values = names.filter_map(|name| shell.state.variables.value(name)).take(50);
    let values: String = values.map(|value| format!(" {value:.200}")).collect();
    if values.is_empty() { values } else { format!(" of{values:.201}") }
}

fn spelt(shell: &mut Shell<'_, impl Machine>, number: Number, text: &str) -> Step<String> {
    number.map(|number| number.to_string()).or_else(|cause| {
        let shown = format!("$(({text})){}", inputs(shell, text));
        shell.unknown(&shown, &String::from_iter(cause), Origin::UnsupportedValue)
    })
}

pub(super) fn number(shell: &mut Shell<'_, impl Machine>, text: &str) -> Step<Number> {
    shell.spend(text.len() / 16)?;
    if assigns(text) {
        return Err(shell.unsupported(&format!("the assignment within (({text}))")));
    }
    let mut rest = text.trim();
    let number = if rest.is_empty() { Ok(0) } else { expression(shell, &mut rest, 0)? };
    Ok(if rest.is_empty() { number } else { Err(first_mark(text).or(number.err().flatten())) })
}

/// Takes the operators of at least this precedence off the start of `rest`.
fn expression(shell: &mut Shell<'_, impl Machine>, rest: &mut &str, least: usize) -> Step<Number> {
    let mut left = shell.deeper(|shell| operand(shell, rest))?;
    while let Some((operator, precedence)) = binary_operator(rest).filter(|(_, precedence)| *precedence >= least) {
        *rest = rest[operator.len()..].trim_start();
        let right = shell.deeper(|shell| expression(shell, rest, precedence + 1))?;
        left = calculate(operator, left, right);
    }
    Ok(left)
}

fn operand(shell: &mut Shell<'_, impl Machine>, rest: &mut &str) -> Step<Number> {
    shell.spend(1)?;
    let text = *rest;
    let length = match text.starts_with(['(', '+', '-', '~']) {
        true => 1,
        false => text.find(|next| !is_name_character(next) && !MARKS.contains(&next)).unwrap_or(text.len()),
    };
    *rest = text[length..].trim_start();
    Ok(match &text[..length] {
        "(" => {
            let inner = expression(shell, rest, 0)?;
            let Some(after) = rest.strip_prefix(')') else { return Ok(inner.and(Err(None))) };
            *rest = after.trim_start();
            inner
        }
        "+" => shell.deeper(|shell| operand(shell, rest))?,
        "-" => shell.deeper(|shell| operand(shell, rest))?.and_then(|number| number.checked_neg().ok_or(None)),
        "~" => shell.deeper(|shell| operand(shell, rest))?.map(|number| !number),
        // A variable that the text never sets is unknown, and not 0.
        name if is_name(name) => {
            shell.element(name, "0").and_then(|value| number(shell, &value.unwrap_or_default()))?
        }
        word => integer(word).ok_or(first_mark(word)),
    })
}
