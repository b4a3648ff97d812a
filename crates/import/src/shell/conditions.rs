//! `test`, `[ … ]`, `[[ … ]]` and the patterns of `case`. Each holds, fails, or is left open.

use super::ast::Word;
use super::expansion::{Piece, joined};
use super::interpreter::{Flow, Machine, Shell, Status, Step};
use super::unknown::{MARKS, Origin, first_mark, only_mark};

const NUMERIC: [&str; 6] = ["-eq", "-ne", "-lt", "-le", "-gt", "-ge"];

fn is_comparison(operator: &str) -> bool {
    NUMERIC.contains(&operator) || ["=", "==", "!=", "<", ">"].contains(&operator)
}

impl<M: Machine> Shell<'_, M> {
    /// Of the patterns with a wildcard, only `*` alone is followed.
    pub fn matches(&mut self, value: &str, pattern: &Word) -> Step<Status> {
        let pieces = self.pieces(pattern)?;
        let is_wild = |piece: &Piece| match piece {
            Piece::Text(text, is_quoted) => !is_quoted && text.contains(['*', '?', '[', '(', '\\']),
            Piece::Boundary => true,
        };
        match (&joined(&pieces)[..], pieces.iter().any(is_wild)) {
            (text, false) => self.compare(value, "=", text),
            ("*", true) => Ok(Status::SUCCESS),
            (pattern, true) => self.open_test(&format!("{value} = {pattern}")),
        }
    }

    fn is_empty(&mut self, value: &str) -> Step<Status> {
        let shown = format!("-z {value}");
        match only_mark(value) {
            Some(mark) => Ok(Status::Open(self.mark(&shown, Origin::Emptiness(mark))?, true)),
            None if !value.is_empty() && value.chars().all(|next| MARKS.contains(&next)) => self.open_test(&shown),
            None => Ok(Status::of(value.is_empty())),
        }
    }

    fn unary(&mut self, operator: &str, operand: &str) -> Step<Status> {
        let shown = format!("test {operator} {operand}");
        match operator {
            "-z" => self.is_empty(operand),
            "-n" => Ok(self.is_empty(operand)?.negated()),
            "-v" | "!" => self.open_test(&shown),
            _ => self.open_status(&shown, "", Origin::Success),
        }
    }

    /// A comparison and its opposite are one question, so that they get one answer.
    pub fn compare(&mut self, left: &str, operator: &str, right: &str) -> Step<Status> {
        let asked = format!("{left} {operator} {right}");
        let numbers = left.trim().parse::<i64>().ok().zip(right.trim().parse::<i64>().ok());
        match (operator, numbers) {
            // That is an error, and so fails.
            (_, None) if NUMERIC.contains(&operator) && first_mark(&asked).is_none() => Ok(Status::Code(2)),
            ("==", _) => self.compare(left, "=", right),
            ("!=", _) => Ok(self.compare(left, "=", right)?.negated()),
            ("-ne", _) => Ok(self.compare(left, "-eq", right)?.negated()),
            ("-ge", _) => Ok(self.compare(left, "-lt", right)?.negated()),
            ("-le", _) => Ok(self.compare(left, "-gt", right)?.negated()),
            ("=", _) if left == right || first_mark(&asked).is_none() => Ok(Status::of(left == right)),
            ("=", _) if left.is_empty() || right.is_empty() => self.is_empty(&[left, right].concat()),
            ("-eq", Some((left, right))) => Ok(Status::of(left == right)),
            ("-lt", Some((left, right))) => Ok(Status::of(left < right)),
            ("-gt", Some((left, right))) => Ok(Status::of(left > right)),
            _ => self.open_test(&asked),
        }
    }

    /// The arguments of `test`, or those between `[` and `]`.
    pub fn test(&mut self, words: &[&str]) -> Step<Status> {
        match words {
            [] => Ok(Status::of(false)),
            [value] => self.unary("-n", value),
            [left, operator, right] if is_comparison(operator) => self.compare(left, operator, right),
            ["!", rest @ ..] if rest.len() < 4 && !rest.contains(&"-a") && !rest.contains(&"-o") => {
                self.test(rest).map(|status| if status == Status::Code(2) { status } else { status.negated() })
            }
            // An empty variable without quotes has left a comparison with one side. That is an error.
            [first, second] if !["-z", "-n"].contains(first) && words.iter().any(|word| is_comparison(word)) => {
                Ok(Status::Code(2))
            }
            [operator, operand] => self.unary(operator, operand),
            _ => self.open_test(&format!("test {}", words.join(" "))),
        }
    }

    /// One test within `[[ … ]]`.
    pub fn extended_test(&mut self, words: &[Word]) -> Step<Flow> {
        self.state.status = match (words, words.get(1).and_then(Word::literal)) {
            ([left, _, right], Some(operator @ ("=" | "==" | "!="))) => {
                let value = self.text(left)?;
                let status = self.matches(&value, right)?;
                if operator == "!=" { status.negated() } else { status }
            }
            ([left, _, right], Some(operator)) if NUMERIC.contains(&operator) => {
                let left = self.arithmetic(left)?;
                let right = self.arithmetic(right)?;
                self.compare(&left, operator, &right)?
            }
            _ => match &words.iter().map(|word| self.text(word)).collect::<Step<Vec<_>>>()?[..] {
                [value] => self.unary("-n", value)?,
                [operator, operand] => self.unary(operator, operand)?,
                texts => self.open_test(&texts.join(" "))?,
            },
        };
        Ok(Flow::Next)
    }
}
