//! `test`, `[ … ]`, `[[ … ]]` and the patterns of `case`. Each holds, fails, or is left open by the text.

use brush_parser::ast::{BinaryPredicate, ExtendedTestExpr};

use super::interpreter::{Machine, Shell, Status, Step};
use super::parameters::whole_match;
use super::unknown::{MARKS, Origin, first_mark, only_mark};

const COMPARISONS: [&str; 11] = ["=", "==", "!=", "<", ">", "-eq", "-ne", "-lt", "-le", "-gt", "-ge"];

impl<M: Machine> Shell<'_, M> {
    pub fn either(&mut self, left: Status, right: Status) -> Step<Status> {
        match (left, right) {
            (Status::Code(0), _) | (_, Status::Code(0)) => Ok(Status::SUCCESS),
            (Status::Code(_), other) | (other, Status::Code(_)) => Ok(other),
            (Status::Open(first, first_answer), Status::Open(second, second_answer)) => {
                let [first_not, second_not] =
                    [first_answer, second_answer].map(|answer| if answer { "" } else { "! " });
                self.open_status(&format!("{first_not}{first} || {second_not}{second}"), &first.to_string())
            }
        }
    }

    fn both(&mut self, left: Status, right: Status) -> Step<Status> {
        Ok(self.either(left.negated(), right.negated())?.negated())
    }

    /// `pattern` is as the script writes it.
    pub fn matches(&mut self, value: &str, pattern: &str) -> Step<Status> {
        let pattern = self.pattern(pattern)?;
        if !pattern.contains(['*', '?', '[', '(', '\\']) {
            return self.compare(value, "=", &pattern);
        }
        let both = format!("{value} = {pattern}");
        self.spend(8 + value.len() * pattern.len() / 256)?;
        match whole_match(&pattern) {
            _ if pattern == "*" => Ok(Status::SUCCESS),
            Some(pattern) if first_mark(&both).is_none() => Ok(Status::of(pattern.is_match(value))),
            _ => self.open_status(&both, &both),
        }
    }

    fn is_empty(&mut self, value: &str) -> Step<Status> {
        match only_mark(value) {
            Some(mark) => Ok(Status::Open(self.mark(&format!("-z {value}"), Origin::Emptiness(mark))?, true)),
            None if !value.is_empty() && value.chars().all(|letter| MARKS.contains(&letter)) => {
                self.open_status(&format!("-z {value}"), value)
            }
            None => Ok(Status::of(value.is_empty())),
        }
    }

    fn unary(&mut self, operator: &str, operand: &str) -> Step<Status> {
        match operator {
            "-z" => self.is_empty(operand),
            "-n" => Ok(self.is_empty(operand)?.negated()),
            "-v" if self.given.contains_key(operand) || self.state.variables.get(operand).is_some() => {
                Ok(Status::SUCCESS)
            }
            "-v" => {
                let unset = self.unset(operand)?;
                Ok(self.is_empty(&unset)?.negated())
            }
            _ => self.open_status(&format!("test {operator} {operand}"), ""),
        }
    }

    /// A comparison and its opposite are one question, so that they get one answer.
    pub fn compare(&mut self, left: &str, operator: &str, right: &str) -> Step<Status> {
        let opposite = match operator {
            "==" => return self.compare(left, "=", right),
            "=" if left == right => return Ok(Status::SUCCESS),
            "=" if left.is_empty() || right.is_empty() => return self.is_empty(&[left, right].concat()),
            "!=" => Some("="),
            "-ne" => Some("-eq"),
            "-ge" => Some("-lt"),
            "-le" => Some("-gt"),
            _ => None,
        };
        if let Some(opposite) = opposite {
            return Ok(self.compare(left, opposite, right)?.negated());
        }
        let asked = format!("{left} {operator} {right}");
        let numbers = left.trim().parse::<i64>().ok().zip(right.trim().parse::<i64>().ok());
        Ok(Status::of(match (operator, numbers) {
            _ if first_mark(&asked).is_some() => return self.open_status(&asked, &asked),
            ("=", _) => false,
            ("<", _) => left < right,
            (">", _) => left > right,
            ("-eq", Some((left, right))) => left == right,
            ("-lt", Some((left, right))) => left < right,
            ("-gt", Some((left, right))) => left > right,
            _ => return self.open_status(&format!("test {asked}"), ""),
        }))
    }

    /// The arguments of `test`, or those between `[` and `]`.
    pub fn test(&mut self, words: &[&str]) -> Step<Status> {
        let joint = |joint: &str| {
            let mut depth = 0;
            (0..words.len()).find(|&place| {
                depth += i32::from(words[place] == "(") - i32::from(words[place] == ")");
                depth == 0 && place > 0 && place + 1 < words.len() && words[place] == joint
            })
        };
        self.deeper(|shell| match (words, joint("-o").or_else(|| joint("-a"))) {
            ([], _) => Ok(Status::of(false)),
            ([value], _) => shell.unary("-n", value),
            ([left, operator, right], _) if COMPARISONS.contains(operator) => shell.compare(left, operator, right),
            (_, Some(place)) => {
                let (left, right) = (shell.test(&words[..place])?, shell.test(&words[place + 1..])?);
                if words[place] == "-o" { shell.either(left, right) } else { shell.both(left, right) }
            }
            (["!", rest @ ..], _) => Ok(shell.test(rest)?.negated()),
            (["(", inner @ .., ")"], _) => shell.test(inner),
            // An empty variable without quotes has left a comparison with one side. That is an error, and so fails.
            ([first, second], _) if COMPARISONS.contains(first) || COMPARISONS.contains(second) => Ok(Status::Code(2)),
            ([operator, operand], _) => shell.unary(operator, operand),
            _ => shell.open_status(&format!("test {}", words.join(" ")), &words.concat()),
        })
    }

    pub fn extended_test(&mut self, test: &ExtendedTestExpr) -> Step<Status> {
        self.deeper(|shell| match test {
            ExtendedTestExpr::And(left, right) | ExtendedTestExpr::Or(left, right) => {
                let (left, right) = (shell.extended_test(left)?, shell.extended_test(right)?);
                if matches!(test, ExtendedTestExpr::Or(..)) {
                    shell.either(left, right)
                } else {
                    shell.both(left, right)
                }
            }
            ExtendedTestExpr::Not(inner) => Ok(shell.extended_test(inner)?.negated()),
            ExtendedTestExpr::Parenthesized(inner) => shell.extended_test(inner),
            ExtendedTestExpr::UnaryTest(predicate, operand) => {
                let operand = shell.text(&operand.value)?;
                shell.unary(&predicate.to_string(), &operand)
            }
            ExtendedTestExpr::BinaryTest(predicate, left, right) => shell.binary(predicate, &left.value, &right.value),
        })
    }

    fn binary(&mut self, predicate: &BinaryPredicate, left: &str, right: &str) -> Step<Status> {
        let operator = predicate.to_string();
        if operator.starts_with('-') && COMPARISONS.contains(&&operator[..]) {
            let (left, right) = (self.sum(left)?, self.sum(right)?);
            return self.compare(&left, &operator, &right);
        }
        let left = self.text(left)?;
        match predicate {
            BinaryPredicate::StringExactlyMatchesPattern => self.matches(&left, right),
            BinaryPredicate::StringDoesNotExactlyMatchPattern => Ok(self.matches(&left, right)?.negated()),
            BinaryPredicate::StringMatchesRegex => {
                let expression = self.pattern(right)?;
                self.spend(8 + left.len() * expression.len() / 256)?;
                match regex_lite::Regex::new(&expression) {
                    Ok(regex) if first_mark(&left).or(first_mark(&expression)).is_none() && !right.contains('\\') => {
                        Ok(Status::of(regex.is_match(&left)))
                    }
                    _ => self.compare(&left, &operator, &expression),
                }
            }
            _ => {
                let right = self.text(right)?;
                self.compare(&left, &operator, &right)
            }
        }
    }
}
