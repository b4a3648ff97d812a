//! The sums of `bc`, with its rules for how many decimals each result keeps.

use std::collections::HashMap;

use lastbit_engine::numbers::exact::{Exact, Rounding, power_of_ten};

const MOST_DIGITS: i32 = 200;
const LONGEST_INPUT: usize = 2000;

#[derive(Clone)]
struct Decimal {
    value: Exact,
    /// Digits after the point.
    scale: i32,
}

impl Decimal {
    /// Drops the further digits. `None` if the number has too many before the point.
    fn cut(value: Exact, scale: i32) -> Option<Self> {
        let (toward_zero, scale) =
            (if value < Exact::ZERO { Rounding::Up } else { Rounding::Down }, scale.min(MOST_DIGITS));
        let (value, limit) = (toward_zero.to_places(&value, scale), power_of_ten(MOST_DIGITS));
        (-limit.clone() < value && value < limit).then_some(Self { value, scale })
    }

    fn whole(&self) -> Option<i32> {
        self.value.floor().try_into().ok().filter(|whole| (0..=MOST_DIGITS).contains(whole))
    }

    /// `bc` prints no 0 before the point.
    fn printed(&self, is_hexadecimal: bool) -> Option<String> {
        let digits = (&self.value * power_of_ten(self.scale)).floor();
        if is_hexadecimal || self.scale == 0 || self.value.is_zero() {
            return if is_hexadecimal {
                (self.scale == 0).then(|| format!("{digits:X}"))
            } else {
                Some(digits.to_string())
            };
        }
        let (sign, scale) = (if self.value < Exact::ZERO { "-" } else { "" }, self.scale as usize);
        let digits = format!("{:0>scale$}", digits.to_string().trim_start_matches('-'));
        let (whole, fraction) = digits.split_at(digits.len() - scale);
        Some(format!("{sign}{whole}.{fraction}"))
    }
}

struct Calculator<'a> {
    /// What is left of the present statement.
    rest: &'a str,
    variables: HashMap<&'a str, Decimal>,
}

impl<'a> Calculator<'a> {
    fn setting(&self, name: &str) -> Option<i32> {
        self.variables.get(name).and_then(Decimal::whole)
    }

    /// Takes the next letter if it is one of these.
    fn take(&mut self, letters: &str) -> Option<char> {
        let next = self.rest.trim_start().chars().next().filter(|next| letters.contains(*next))?;
        self.rest = &self.rest.trim_start()[1..];
        Some(next)
    }

    /// A sum, or 1 or 0 for a comparison of two.
    fn comparison(&mut self) -> Option<Decimal> {
        let left = self.sum()?;
        let operator: String = std::iter::from_fn(|| self.take("<>=!")).collect();
        if operator.is_empty() {
            return Some(left);
        }
        let order = left.value.cmp(&self.sum()?.value);
        let tests = [
            ("<", order.is_lt()),
            ("<=", order.is_le()),
            (">", order.is_gt()),
            (">=", order.is_ge()),
            ("==", order.is_eq()),
            ("!=", order.is_ne()),
        ];
        let (_, holds) = tests.into_iter().find(|(spelt, _)| *spelt == operator)?;
        Decimal::cut(i32::from(holds).into(), 0)
    }

    fn sum(&mut self) -> Option<Decimal> {
        let mut sum = self.product()?;
        while let Some(sign) = self.take("+-") {
            let term = self.product()?;
            let value = if sign == '+' { sum.value + term.value } else { sum.value - term.value };
            sum = Decimal::cut(value, sum.scale.max(term.scale))?;
        }
        Some(sum)
    }

    fn product(&mut self) -> Option<Decimal> {
        let (mut left, scale) = (self.power()?, self.setting("scale")?);
        while let Some(operator) = self.take("*/%") {
            let right = self.power().filter(|right| operator == '*' || !right.value.is_zero())?;
            left = match operator {
                '*' => {
                    let kept = (left.scale + right.scale).min(scale.max(left.scale).max(right.scale));
                    Decimal::cut(left.value * right.value, kept)?
                }
                '/' => Decimal::cut(left.value / right.value, scale)?,
                _ => {
                    let quotient = Decimal::cut(&left.value / &right.value, scale)?;
                    Decimal::cut(left.value - quotient.value * right.value, left.scale.max(scale + right.scale))?
                }
            };
        }
        Some(left)
    }

    fn power(&mut self) -> Option<Decimal> {
        let base = self.operand()?;
        if self.take("^").is_none() {
            return Some(base);
        }
        let exponent = self.power()?.whole()?;
        let value = (0..exponent).fold(Exact::from(1), |product, _| product * &base.value);
        Decimal::cut(value, (base.scale * exponent).min(self.setting("scale")?.max(base.scale)))
    }

    fn operand(&mut self) -> Option<Decimal> {
        match self.take("-(") {
            Some('-') => return self.operand().map(|Decimal { value, scale }| Decimal { value: -value, scale }),
            Some(_) => return self.sum().filter(|_| self.take(")").is_some()),
            None => {}
        }
        let text = self.rest.trim_start();
        let end = text.find(|letter: char| !letter.is_ascii_alphanumeric() && !"._".contains(letter));
        let (word, rest) = text.split_at(end.unwrap_or(text.len()));
        self.rest = rest;
        let (whole, fraction) = word.split_once('.').unwrap_or((word, ""));
        let digits = [whole, fraction].concat();
        if digits.is_empty() || !digits.bytes().all(|digit| digit.is_ascii_digit()) {
            return self.variables.get(word).cloned();
        }
        let scale = fraction.len() as i32;
        Decimal::cut(Exact::from(digits.parse::<dashu_int::IBig>().ok()?) * power_of_ten(-scale), scale)
    }
}

/// What `bc` prints for sums and assignments. `None` for any other program, or one with an error.
pub(super) fn output(input: &str, has_math_library: bool) -> Option<String> {
    let whole = |number: i32| Decimal { value: number.into(), scale: 0 };
    let settings =
        [("scale", whole(if has_math_library { 20 } else { 0 })), ("obase", whole(10)), ("ibase", whole(10))];
    let (mut calculator, mut printed) = (Calculator { rest: "", variables: settings.into() }, String::new());
    for statement in input.split([';', '\n']).filter(|statement| !statement.trim().is_empty()) {
        let (name, sum) = statement
            .split_once('=')
            .filter(|(name, sum)| !name.ends_with(['<', '>', '!']) && !sum.starts_with('='))
            .map_or((None, statement), |(name, sum)| (Some(name.trim()), sum));
        let is_name =
            name.is_none_or(|name| name.bytes().all(|letter| letter.is_ascii_alphanumeric() || letter == b'_'));
        if input.len() > LONGEST_INPUT || !is_name || calculator.setting("ibase") != Some(10) {
            return None;
        }
        calculator.rest = sum;
        let value = calculator.comparison().filter(|_| calculator.rest.trim().is_empty())?;
        match (name, calculator.setting("obase").filter(|base| [10, 16].contains(base))?) {
            (Some(name), _) => _ = calculator.variables.insert(name, value),
            (None, base) => printed.extend([&value.printed(base == 16)?, "\n"]),
        }
    }
    Some(printed)
}
