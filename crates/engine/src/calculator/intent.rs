//! What a line with a mistake was meant to be. The plot saves a colour for it, so the other curves keep theirs.

use super::Calculation;
use super::builtin::Builtin;
use super::givens::Given;
use super::syntax::code_of;
use super::token::continues_name;

impl Calculation {
    /// The lines that have a mistake, and would probably be curves without it.
    pub fn spoilt_curves(&self) -> Vec<usize> {
        let mut spoilt = Vec::new();
        for (index, line) in self.lines.iter().enumerate() {
            if line.outcome.is_err() && self.looks_like_a_curve(index, &spoilt) {
                spoilt.push(index);
            }
        }
        spoilt
    }

    /// The first function or curve that a line names decides.
    fn looks_like_a_curve(&self, index: usize, spoilt: &[usize]) -> bool {
        let names_a_curve = |name: &str| match self.script.definition(name, index) {
            Some(line) => self.lines[line].curve().is_some() || spoilt.contains(&line),
            None => matches!(Given::named(name), Some(Given::Arrival | Given::Service)),
        };
        let code = code_of(&self.lines[index].text);
        let expression = code.split_once('=').map_or(code, |(_, expression)| expression);
        for word_and_sign in expression.split_inclusive(|letter| !continues_name(letter)) {
            let word = word_and_sign.trim_end_matches(|letter| !continues_name(letter));
            if let Some(builtin) = Builtin::named(word) {
                return !matches!(builtin, Builtin::HorizontalDistance | Builtin::VerticalDistance);
            }
            if names_a_curve(word) {
                // f(t) is a number.
                return !word_and_sign.ends_with('(');
            }
        }
        false
    }
}
