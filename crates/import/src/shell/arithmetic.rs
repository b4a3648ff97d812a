//! `$((…))`, in 64-bit whole numbers as the shell has them.

use brush_parser::ast::{ArithmeticExpr, ArithmeticTarget, BinaryOperator, UnaryAssignmentOperator, UnaryOperator};

use super::interpreter::{Machine, Shell, Status, Step};
use super::unknown::{MARKS, Mark, Origin, first_mark};
use super::variables::Key;

const LONGEST_SUM: usize = 10_000;
/// For the parser, an unknown is spelt as a variable: this and its code.
const UNKNOWN_NAME: &str = "__unknown_";

/// A number, or the first unknown that it rests on.
type Number = Result<i64, Mark>;

/// `None` for a division by zero or a negative power.
fn calculate(operator: BinaryOperator, left: i64, right: i64) -> Option<i64> {
    use BinaryOperator::*;
    Some(match operator {
        Power => left.wrapping_pow(right.try_into().ok()?),
        Multiply => left.wrapping_mul(right),
        Divide => left.checked_div(right)?,
        Modulo => left.checked_rem(right)?,
        Comma => right,
        Add => left.wrapping_add(right),
        Subtract => left.wrapping_sub(right),
        ShiftLeft => left.wrapping_shl(right as u32),
        ShiftRight => left.wrapping_shr(right as u32),
        LessThan => (left < right).into(),
        LessThanOrEqualTo => (left <= right).into(),
        GreaterThan => (left > right).into(),
        GreaterThanOrEqualTo => (left >= right).into(),
        Equals => (left == right).into(),
        NotEquals => (left != right).into(),
        BitwiseAnd => left & right,
        BitwiseXor => left ^ right,
        BitwiseOr => left | right,
        LogicalAnd => (left != 0 && right != 0).into(),
        LogicalOr => (left != 0 || right != 0).into(),
    })
}

impl<M: Machine> Shell<'_, M> {
    /// A sum as the script writes it. The result is a decimal number or an unknown.
    pub fn sum(&mut self, source: &str) -> Step<String> {
        let text = self.text(source)?;
        self.expanded_sum(&text)
    }

    pub fn expanded_sum(&mut self, text: &str) -> Step<String> {
        let number = self.number(text)?;
        // Two sums of the same words differ if their variables do, as those of a loop's handles.
        let is_letter = |letter: char| letter.is_alphanumeric() || letter == '_';
        let variables = text.split(|letter| !is_letter(letter)).filter_map(|name| self.state.variables.get(name));
        let inputs: Vec<&str> =
            variables.filter_map(|variable| variable.elements.values().next()).map(String::as_str).collect();
        let shown = match (&number, inputs.is_empty()) {
            (Ok(_), _) | (_, true) => format!("$(({}))", text.trim()),
            _ => format!("$(({})) of {:.200}", text.trim(), inputs.join(" ")),
        };
        self.spelt(number, &shown)
    }

    pub fn is_not_zero(&mut self, source: &str) -> Step<Status> {
        let value = self.sum(source)?;
        match first_mark(&value) {
            Some(mark) => Ok(Status::Open(mark, true)),
            None => Ok(Status::of(value != "0")),
        }
    }

    fn spelt(&mut self, number: Number, shown: &str) -> Step<String> {
        match number {
            Ok(number) => Ok(number.to_string()),
            Err(mark) => Ok(self.mark(shown, Origin::From(mark))?.into()),
        }
    }

    fn number(&mut self, text: &str) -> Step<Number> {
        let text = text.trim();
        if let Some(plain) = text.parse::<i64>().ok().filter(|number| number.to_string() == text) {
            return Ok(Ok(plain));
        }
        if text.len() > LONGEST_SUM {
            return Err(self.refusal(&format!("a sum is longer than the limit of {LONGEST_SUM} letters")));
        }
        self.afford(text)?;
        let spell = |letter: char| match MARKS.contains(&letter) {
            true => format!(" {UNKNOWN_NAME}{} ", u32::from(letter)),
            false => letter.to_string(),
        };
        match (brush_parser::arithmetic::parse(&text.chars().map(spell).collect::<String>()), first_mark(text)) {
            (Ok(expression), _) if !text.contains(UNKNOWN_NAME) => self.deeper(|shell| shell.evaluate(&expression)),
            // Such as 10#$NOW.
            (_, Some(mark)) => Ok(Err(mark)),
            _ => self.mistake(&format!("$(({text})), which a shell cannot work out")),
        }
    }

    /// A sum that fails matters only if its result is used.
    fn mistake(&mut self, shown: &str) -> Step<Number> {
        Ok(Err(self.mark(shown, Origin::Mistake)?))
    }

    fn evaluate(&mut self, expression: &ArithmeticExpr) -> Step<Number> {
        self.spend(1)?;
        Ok(match expression {
            ArithmeticExpr::Literal(number) => Ok(*number),
            ArithmeticExpr::Reference(target) => self.read_target(target)?,
            ArithmeticExpr::UnaryOp(operator, operand) => self.evaluate(operand)?.map(|number| match operator {
                UnaryOperator::UnaryPlus => number,
                UnaryOperator::UnaryMinus => number.wrapping_neg(),
                UnaryOperator::BitwiseNot => !number,
                UnaryOperator::LogicalNot => (number == 0).into(),
            }),
            ArithmeticExpr::BinaryOp(operator, left, right) => match (operator, self.evaluate(left)?) {
                (BinaryOperator::LogicalAnd, Ok(0)) => Ok(0),
                (BinaryOperator::LogicalOr, Ok(number)) if number != 0 => Ok(1),
                (BinaryOperator::LogicalAnd | BinaryOperator::LogicalOr, Err(mark)) => self.perhaps(mark, &[right])?,
                (_, left) => self.combined(*operator, left, right)?,
            },
            ArithmeticExpr::Conditional(condition, then, otherwise) => match self.evaluate(condition)? {
                Ok(number) => self.evaluate(if number == 0 { otherwise } else { then })?,
                Err(mark) => self.perhaps(mark, &[then, otherwise])?,
            },
            ArithmeticExpr::Assignment(target, value) => {
                let value = self.evaluate(value)?;
                self.write_target(target, value)?
            }
            ArithmeticExpr::BinaryAssignment(operator, target, value) => {
                let old = self.read_target(target)?;
                let value = self.combined(*operator, old, value)?;
                self.write_target(target, value)?
            }
            ArithmeticExpr::UnaryAssignment(operator, target) => {
                use UnaryAssignmentOperator::*;
                let old = self.read_target(target)?;
                let change = if matches!(operator, PrefixIncrement | PostfixIncrement) { 1 } else { -1 };
                let new = self.write_target(target, old.map(|number| number.wrapping_add(change)))?;
                if matches!(operator, PrefixIncrement | PrefixDecrement) { new } else { old }
            }
        })
    }

    /// Parts that are worked out only if `condition` says so. What they assign is unknown.
    fn perhaps(&mut self, condition: Mark, parts: &[&ArithmeticExpr]) -> Step<Number> {
        let before = self.copy_of_state()?.variables;
        for part in parts {
            _ = self.evaluate(part)?;
        }
        self.forget_changes(&before, condition)?;
        Ok(Err(condition))
    }

    fn combined(&mut self, operator: BinaryOperator, left: Number, right: &ArithmeticExpr) -> Step<Number> {
        match (left, self.evaluate(right)?) {
            (Ok(left), Ok(right)) => match calculate(operator, left, right) {
                Some(number) => Ok(Ok(number)),
                None => self.mistake(&format!("$(({left} {operator} {right})), which has no value")),
            },
            (Err(mark), _) | (_, Err(mark)) => Ok(Err(mark)),
        }
    }

    /// The variable, and its element unless that is unknown.
    fn place<'t>(&mut self, target: &'t ArithmeticTarget) -> Step<(&'t str, Result<Key, Mark>)> {
        Ok(match target {
            ArithmeticTarget::Variable(name) => (name, Ok(Key::Index(0))),
            ArithmeticTarget::ArrayElement(name, index) => {
                let is_associative = self.state.variables.get(name).is_some_and(|variable| variable.is_associative);
                match is_associative {
                    true => (name, Ok(Key::Name(index.to_string()))),
                    false => {
                        let end = self.state.variables.get(name).map_or(0, |variable| variable.end());
                        (
                            name,
                            self.evaluate(index)?.map(|place| Key::Index(if place < 0 { place + end } else { place })),
                        )
                    }
                }
            }
        })
    }

    /// A variable that the text never sets is unknown, and not 0.
    fn read_target(&mut self, target: &ArithmeticTarget) -> Step<Number> {
        let (name, key) = self.place(target)?;
        let spelt = name.strip_prefix(UNKNOWN_NAME).and_then(|code| char::from_u32(code.parse().ok()?));
        match (spelt, key) {
            (Some(mark), _) | (_, Err(mark)) => Ok(Err(mark)),
            (None, Ok(key)) => match self.element(name, &key)?.unwrap_or_default() {
                value if value.is_empty() => Ok(Ok(0)),
                value => self.number(&value),
            },
        }
    }

    fn write_target(&mut self, target: &ArithmeticTarget, number: Number) -> Step<Number> {
        let (name, key) = self.place(target)?;
        let value = self.spelt(number, &format!("${name} of line {}", self.line))?;
        self.set_element(name, key.map_err(String::from), value)?;
        Ok(number)
    }
}
