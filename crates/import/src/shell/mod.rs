//! Works out what a shell script would do, without running anything.
//!
//! What the text does not give, such as an unset variable or another program's output, is an unknown that flows through
//! expansions like any text. At a condition on an unknown, both branches are followed and their states are joined. If
//! that would lose something that the [`Machine`] sees, the script is read again from the start, once for each answer.
//!
//! Only a part of bash is followed. An unsupported expansion is an unknown that must not reach the machine, and an
//! unsupported command is refused.

mod arithmetic;
mod ast;
mod branches;
mod builtins;
mod commands;
mod conditions;
mod expansion;
mod flow;
mod interpreter;
mod parameters;
mod parser;
mod printing;
mod programs;
#[cfg(test)]
mod tests;
mod unknown;
mod variables;

use std::collections::BTreeMap;

use self::interpreter::{Findings, MOST_STEPS, Shell, Stop};
pub(super) use self::interpreter::{Gap, MOST_GAPS, Machine, Word};
pub(super) use self::parser::{ParseError, syntax_error};
pub(super) use self::unknown::Missing;
use crate::Error;

/// How often a script may be read with other answers to its open conditions.
const MOST_READINGS: usize = 400;

/// One way in which the script may run.
pub(super) struct Outcome<M> {
    pub machine: M,
    /// The open conditions that were settled to get here: the line, what it rests on, and the answer.
    pub answers: Vec<(usize, Missing, bool)>,
}

pub(super) struct Exploration<M> {
    pub outcomes: Vec<Outcome<M>>,
    /// The unset variables that were taken at the script's own default.
    pub defaults: BTreeMap<String, String>,
    pub gaps: Vec<Gap>,
}

/// A variable in `given` keeps that value, whatever the script assigns.
pub(super) fn explore<M: Machine>(text: &str, given: &BTreeMap<String, String>) -> Result<Exploration<M>, Error> {
    let script = parser::script(text)?;
    // A long text gets the steps to be read once through.
    let mut findings = Findings { steps_left: MOST_STEPS + text.len(), ..Findings::default() };
    let mut outcomes = Vec::new();
    let mut waiting = vec![Vec::new()];
    let mut readings = 0;
    while let Some(settled) = waiting.pop() {
        readings += 1;
        let answers = settled.iter().map(|&(_, question, answer)| (question, answer)).collect();
        let mut shell = Shell::<M>::new(&mut findings, given, answers);
        match shell.list(&script).map(|_| shell.state.machine) {
            Ok(machine) => {
                let described = |&(line, question, answer)| (line, findings.unknowns.missing(question), answer);
                outcomes.push(Outcome { machine, answers: settled.iter().map(described).collect() });
            }
            Err(Stop::Refusal(error)) => return Err(error),
            Err(Stop::Split { line, question }) if findings.unknowns.is_unsupported(question) => {
                return Err(findings.unknowns.missing(question).refusal(line, "the choice of a branch"));
            }
            Err(Stop::Split { line, question }) if readings > MOST_READINGS => {
                return Err(findings.unknowns.missing(question).refusal(line, "one of too many open branches"));
            }
            Err(Stop::Split { line, question }) => {
                waiting.extend([false, true].map(|answer| [&settled[..], &[(line, question, answer)]].concat()));
            }
        }
    }
    Ok(Exploration { outcomes, defaults: findings.defaults, gaps: findings.gaps })
}
