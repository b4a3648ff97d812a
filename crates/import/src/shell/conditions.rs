//! `test`, `[ … ]`, `[[ … ]]` and the patterns of `case`. Each holds, fails, or is left open.

use super::arithmetic;
use super::ast::Word;
use super::expansion::{Piece, joined};
use super::interpreter::{Flow, Machine, Shell, Status, Step};
use super::unknown::{MARKS, Origin, first_mark, only_mark};

const NUMERIC: [&str; 6] = ["-eq", "-ne", "-lt", "-le", "-gt", "-ge"];

fn is_comparison(operator: &str) -> bool {
    NUMERIC.contains(&operator) || ["=", "==", "!=", "<", ">"].contains(&operator)
}

/// Of the patterns with a wildcard, only `*` alone is followed.
pub(super) fn matches(shell: &mut Shell<'_, impl Machine>, value: &str, pattern: &Word) -> Step<Status> {
    let pieces = shell.pieces(pattern)?;
    let is_wild = |piece: &Piece| match piece {
        Piece::Text(text, is_quoted) => !is_quoted && text.contains(['*', '?', '[', '(', '\\']),
        Piece::Boundary => true,
    };
    match (&joined(&pieces)[..], pieces.iter().any(is_wild)) {
        (text, false) => compare(shell, value, "=", text),
        ("*", true) => Ok(Status::SUCCESS),
        (pattern, true) => shell.open_test(&format!("{value} = {pattern}")),
    }
}

fn is_empty(shell: &mut Shell<'_, impl Machine>, value: &str) -> Step<Status> {
    let shown = format!("-z {value}");
    match only_mark(value) {
        Some(mark) => Ok(Status::Open(shell.mark(&shown, Origin::Emptiness(mark))?, true)),
        None if !value.is_empty() && value.chars().all(|next| MARKS.contains(&next)) => shell.open_test(&shown),
        None => Ok(Status::of(value.is_empty())),
    }
}

fn unary(shell: &mut Shell<'_, impl Machine>, operator: &str, operand: &str) -> Step<Status> {
    let shown = format!("test {operator} {operand}");
    match operator {
        "-z" => is_empty(shell, operand),
        "-n" => Ok(is_empty(shell, operand)?.negated()),
        "-v" | "!" => shell.open_test(&shown),
        _ => shell.open_status(&shown, "", Origin::Success),
    }
}

/// A comparison and its opposite are one question, so that they get one answer.
pub(super) fn compare(shell: &mut Shell<'_, impl Machine>, left: &str, operator: &str, right: &str) -> Step<Status> {
    let asked = format!("{left} {operator} {right}");
    let numbers = left.trim().parse::<i64>().ok().zip(right.trim().parse::<i64>().ok());
    match (operator, numbers) {
        // That is an error, and so fails.
        (_, None) if NUMERIC.contains(&operator) && first_mark(&asked).is_none() => Ok(Status::Code(2)),
        ("==", _) => compare(shell, left, "=", right),
        ("!=", _) => Ok(compare(shell, left, "=", right)?.negated()),
        ("-ne", _) => Ok(compare(shell, left, "-eq", right)?.negated()),
        ("-ge", _) => Ok(compare(shell, left, "-lt", right)?.negated()),
        ("-le", _) => Ok(compare(shell, left, "-gt", right)?.negated()),
        ("=", _) if left == right || first_mark(&asked).is_none() => Ok(Status::of(left == right)),
        ("=", _) if left.is_empty() || right.is_empty() => is_empty(shell, &[left, right].concat()),
        ("-eq", Some((left, right))) => Ok(Status::of(left == right)),
        ("-lt", Some((left, right))) => Ok(Status::of(left < right)),
        ("-gt", Some((left, right))) => Ok(Status::of(left > right)),
        _ => shell.open_test(&asked),
    }
}

/// The arguments of `test`, or those between `[` and `]`.
pub(super) fn test(shell: &mut Shell<'_, impl Machine>, words: &[&str]) -> Step<Status> {
    match words {
        [] => Ok(Status::of(false)),
        [value] => unary(shell, "-n", value),
        [left, operator, right] if is_comparison(operator) => compare(shell, left, operator, right),
        ["!", rest @ ..] if rest.len() < 4 && !rest.contains(&"-a") && !rest.contains(&"-o") => {
            test(shell, rest).map(|status| if status == Status::Code(2) { status } else { status.negated() })
        }
        // An empty variable without quotes has left a comparison with one side. That is an error.
        [first, second] if !["-z", "-n"].contains(first) && words.iter().any(|word| is_comparison(word)) => {
            Ok(Status::Code(2))
        }
        [operator, operand] => unary(shell, operator, operand),
        _ => shell.open_test(&format!("test {}", words.join(" "))),
    }
}

/// One test within `[[ … ]]`.
pub(super) fn extended_test(shell: &mut Shell<'_, impl Machine>, words: &[Word]) -> Step<Flow> {
    shell.state.status = match (words, words.get(1).and_then(Word::literal)) {
        ([left, _, right], Some(operator @ ("=" | "==" | "!="))) => {
            let value = shell.text(left)?;
            let status = matches(shell, &value, right)?;
            if operator == "!=" { status.negated() } else { status }
        }
        ([left, _, right], Some(operator)) if NUMERIC.contains(&operator) => {
            let left = arithmetic::value(shell, left)?;
            let right = arithmetic::value(shell, right)?;
            compare(shell, &left, operator, &right)?
        }
        _ => match &words.iter().map(|word| shell.text(word)).collect::<Step<Vec<_>>>()?[..] {
            [value] => unary(shell, "-n", value)?,
            [operator, operand] => unary(shell, operator, operand)?,
            texts => shell.open_test(&texts.join(" "))?,
        },
    };
    Ok(Flow::Next)
}
