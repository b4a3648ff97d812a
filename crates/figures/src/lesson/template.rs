//! A lesson's text, with `$mathematics$`, and `[[names]]` that are filled in from the scenario on screen.

use lastbit_engine::bound::Method;
use lastbit_engine::numbers::quantity::Digits;
use lastbit_engine::study::claim::ClaimId;
use lastbit_engine::study::worst_case::share_of;
use lastbit_engine::{Error, words};

use super::formula::{in_formula, typeset};
use super::glossary::{self, Symbol};
use super::live_numbers::{Condition, Facts, Names, Value};
use crate::plot::MATH;

#[derive(Clone, Debug)]
enum Part {
    Words(String),
    /// Mathematics begins or ends.
    Dollar,
    Value(Value),
    Verdict(ClaimId),
    Status(Method),
    /// The worst packet's share of the bound.
    Share,
    Choice(Condition, [String; 2]),
}

#[derive(Clone, Debug)]
pub struct Paragraph {
    parts: Vec<Part>,
    /// Whether all of it is one formula, which stands on a line of its own.
    pub is_formula: bool,
}

/// The pieces of a filled paragraph of prose, each with whether it is LaTeX.
pub fn spans(prose: &str) -> impl Iterator<Item = (&str, bool)> {
    prose.split(MATH).zip([false, true].into_iter().cycle()).filter(|(span, _)| !span.is_empty())
}

impl Names<'_> {
    fn part(&self, name: &str) -> Result<Part, Error> {
        Ok(match (name.split('|').collect::<Vec<_>>().as_slice(), name.split_once(':')) {
            ([condition, yes, no], _) => {
                Part::Choice(self.condition(condition)?, [no, yes].map(|words| words.replace(r"\$", "$")))
            }
            (["share"], _) => Part::Share,
            (_, Some(("verdict", id))) => Part::Verdict(self.claim(id)?),
            (_, Some(("status", id))) => Part::Status(Method::from_id(id)?),
            _ => Part::Value(self.value(name)?),
        })
    }

    pub fn paragraph(&self, text: &str) -> Result<Paragraph, Error> {
        let text = text.replace(char::is_control, " ").split_whitespace().collect::<Vec<_>>().join(" ");
        let mut rest = &text[..];
        let mut parts = Vec::new();
        let mut dollars = 0;
        while let Some((at, sign)) =
            [r"\$", "$", "[["].into_iter().filter_map(|sign| Some((rest.find(sign)?, sign))).min()
        {
            parts.extend((at > 0).then(|| Part::Words(rest[..at].to_owned())));
            rest = &rest[at + sign.len()..];
            match sign {
                "[[" => {
                    let (name, after) = rest.split_once("]]").ok_or_else(|| Error::new("a [[ has no ]]"))?;
                    parts.push(self.part(name)?);
                    rest = after;
                }
                "$" => {
                    parts.push(Part::Dollar);
                    dollars += 1;
                }
                _ => parts.push(Part::Words(if dollars % 2 == 1 { sign } else { "$" }.to_owned())),
            }
        }
        parts.extend((!rest.is_empty()).then(|| Part::Words(rest.to_owned())));
        if dollars % 2 == 1 {
            return Err(Error::new(r"a $ begins mathematics that no $ ends; for a dollar sign, write \$"));
        }
        let is_formula = dollars == 2 && matches!(parts[..], [Part::Dollar, .., Part::Dollar]);
        let paragraph = Paragraph { parts, is_formula };
        for (formula, _) in spans(&paragraph.joined(|_| Some("1 µs".into()))).filter(|(_, is_math)| *is_math) {
            typeset(formula, [0; 3], !is_formula)?;
        }
        Ok(paragraph)
    }
}

impl Paragraph {
    pub fn is_empty(&self) -> bool {
        self.parts.is_empty()
    }

    /// Each symbol in it, or else the letters that the glossary lacks.
    pub(super) fn symbols(&self) -> Vec<Result<&'static Symbol, char>> {
        spans(&self.joined(|_| Some("0".into()))).flat_map(|(span, is_math)| glossary::scan(span, is_math)).collect()
    }

    pub(super) fn names(&self, value: &Value) -> bool {
        self.parts.iter().any(|part| matches!(part, Part::Value(own) if own == value))
    }

    fn joined(&self, fill: impl Fn(&Part) -> Option<String>) -> String {
        let mut is_math = false;
        let text = |part: &Part| match (part, fill(part).unwrap_or_else(|| "(none)".into())) {
            (Part::Words(words), _) => words.clone(),
            (Part::Dollar, _) => {
                is_math = !is_math;
                MATH[usize::from(!is_math)].to_string()
            }
            (Part::Choice(..), chosen) => chosen,
            (_, value) if is_math => in_formula(&value),
            // A number stays on one line with its unit.
            (Part::Value(_), value) => value.replace(' ', "\u{a0}"),
            (_, words) => words,
        };
        self.parts.iter().map(text).collect()
    }

    /// A formula as LaTeX, or prose for [`spans`].
    pub fn filled(&self, facts: &Facts<'_>, digits: &Digits) -> String {
        let queue = facts.analysis.bounds.queue(facts.queue);
        let filled = self.joined(|part| match part {
            Part::Words(_) | Part::Dollar => None,
            Part::Value(value) => {
                facts.number(value).map(|(value, dimension, rounding)| digits.number(&value, dimension, rounding))
            }
            Part::Verdict(id) => {
                facts.verdict(*id).map(|verdict| words::verdict(&facts.analysis.network, verdict, digits))
            }
            Part::Status(method) => queue.method(*method).map(|bound| bound.status.id().to_owned()),
            Part::Share => Some(share_of(facts.run?.worst_delay(facts.queue)?, queue.delay()?)),
            Part::Choice(condition, words) => facts.is_true(condition).map(|truth| words[usize::from(truth)].clone()),
        });
        if self.is_formula { filled.replace(MATH, "") } else { filled }
    }
}
