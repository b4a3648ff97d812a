//! Works out what a shell script would do, without running anything.
//!
//! What the text does not give, such as an unset variable or another program's output, is an unknown that flows through
//! expansions like any text. At a condition on an unknown, both branches are followed and their states are joined. If
//! that would lose something that the [`Machine`] sees, the script is read again from the start, once for each answer.

mod arithmetic;
mod assignments;
mod bc;
mod branches;
mod builtins;
mod commands;
mod conditions;
mod expansion;
mod flow;
mod interpreter;
mod options;
mod parameters;
mod printing;
mod programs;
mod redirections;
mod syntax;
#[cfg(test)]
mod tests;
mod unknown;
mod variables;

use std::collections::{BTreeMap, HashMap};

use brush_parser::ast::Program;

use self::interpreter::{Findings, Shell, Stop};
pub(super) use self::interpreter::{Gap, MOST_GAPS, Machine, Word};
pub(super) use self::syntax::{Syntax, syntax_of, with_deep_stack};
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

fn outcomes<M: Machine>(
    program: &Program,
    given: &BTreeMap<String, String>,
    findings: &mut Findings,
) -> Result<Vec<Outcome<M>>, Error> {
    let mut outcomes = Vec::new();
    let (mut waiting, mut readings) = (vec![Vec::new()], 0);
    while let Some(settled) = waiting.pop() {
        readings += 1;
        let answers: HashMap<_, _> = settled.iter().map(|&(_, question, answer)| (question, answer)).collect();
        let mut shell = Shell::<M>::new(findings, given, answers);
        match shell.script(program).map(|_| shell.state.machine) {
            Ok(machine) => {
                let described = |&(line, question, answer)| (line, findings.unknowns.missing(question), answer);
                outcomes.push(Outcome { machine, answers: settled.iter().map(described).collect() });
            }
            Err(Stop::Refusal(error)) => return Err(error),
            Err(Stop::Split { line, question }) if readings > MOST_READINGS => {
                return Err(findings.unknowns.missing(question).refusal(line, "one of too many open branches"));
            }
            Err(Stop::Split { line, question }) => {
                waiting.extend([false, true].map(|answer| [&settled[..], &[(line, question, answer)]].concat()));
            }
        }
    }
    Ok(outcomes)
}

/// A variable in `given` keeps that value, whatever the script assigns. Call this within [`with_deep_stack`].
pub(super) fn explore<M: Machine>(text: &str, given: &BTreeMap<String, String>) -> Result<Exploration<M>, Error> {
    let (program, mut findings) = (syntax::program(text)?, Findings::for_text(text));
    let mut outcomes = outcomes::<M>(&program, given, &mut findings)?;
    // Without an option that it needs, such as the device, a script stops before it does anything.
    if findings.has_skipped_options && outcomes.iter().all(|outcome| outcome.machine == M::default()) {
        findings.needs_options = true;
        outcomes = self::outcomes(&program, given, &mut findings)?;
    }
    Ok(Exploration { outcomes, defaults: findings.defaults, gaps: findings.gaps })
}
