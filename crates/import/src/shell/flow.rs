//! Lists, pipelines, conditions and loops.

use super::arithmetic;
use super::conditions;
use std::rc::Rc;

use super::ast::{AndOr, Command, Kind, List, Loop, Pipeline, Word};
use super::interpreter::{Flow, Machine, Shell, Status, Step};
use super::unknown::{Mark, Origin, only_mark};

/// What a loop does after an iteration: `None` to go on, or else where control goes.
fn after_iteration(flow: Flow) -> Option<Flow> {
    match flow {
        Flow::Next | Flow::Continue => None,
        Flow::Break => Some(Flow::Next),
        Flow::Return | Flow::Exit => Some(flow),
    }
}

impl<M: Machine> Shell<'_, M> {
    /// Its variables and its `exit` end with it.
    pub fn subshell(&mut self, work: impl FnOnce(&mut Self) -> Step<Flow>) -> Step<Flow> {
        let outside = self.copy_of_state()?;
        self.subshells += 1;
        if matches!(work(self)?, Flow::Break | Flow::Continue) {
            return Err(self.unsupported("a break or continue out of a subshell"));
        }
        self.subshells -= 1;
        self.state.variables = outside.variables;
        self.state.functions = outside.functions;
        Ok(Flow::Next)
    }

    /// What a subshell prints.
    pub fn captured(&mut self, work: impl FnOnce(&mut Self) -> Step<Flow>) -> Step<String> {
        let outer = self.state.output.replace(String::new());
        self.subshell(work)?;
        Ok(std::mem::replace(&mut self.state.output, outer).unwrap_or_default())
    }

    pub fn list(&mut self, list: &[AndOr]) -> Step<Flow> {
        if list.is_empty() {
            return self.succeed();
        }
        for and_or in list {
            let flow = match and_or.is_background {
                true => self.subshell(|shell| shell.and_or(and_or)).and_then(|_| self.succeed()),
                false => self.and_or(and_or),
            }?;
            if flow != Flow::Next {
                return Ok(flow);
            }
        }
        Ok(Flow::Next)
    }

    fn and_or(&mut self, and_or: &AndOr) -> Step<Flow> {
        match self.pipeline(&and_or.first)? {
            Flow::Next => self.rest_of_and_or(&and_or.rest),
            flow => Ok(flow),
        }
    }

    /// The whole rest stands within each open branch, so that `a && b || c` is one choice and not two.
    fn rest_of_and_or(&mut self, rest: &[(bool, Pipeline)]) -> Step<Flow> {
        for (index, (runs_on, pipeline)) in rest.iter().enumerate() {
            let flow = match self.has_succeeded() {
                None => return self.decide(|shell, _| shell.rest_of_and_or(&rest[index..])),
                Some(has_succeeded) if has_succeeded == *runs_on => self.pipeline(pipeline)?,
                Some(_) => Flow::Next,
            };
            if flow != Flow::Next {
                return Ok(flow);
            }
        }
        Ok(Flow::Next)
    }

    fn pipeline(&mut self, pipeline: &Pipeline) -> Step<Flow> {
        let flow = match &pipeline.commands[..] {
            [] => Flow::Next,
            [only] => self.command(only)?,
            [earlier @ .., last] => {
                let input = self.state.input.clone();
                let status = self.state.status;
                for command in earlier {
                    self.state.input = Some(self.captured(|shell| shell.command(command))?);
                    self.state.status = status;
                }
                self.subshell(|shell| shell.command(last))?;
                self.state.input = input;
                Flow::Next
            }
        };
        if pipeline.is_negated && flow == Flow::Next {
            self.state.status = self.state.status.negated();
        }
        Ok(flow)
    }

    pub fn command(&mut self, command: &Command) -> Step<Flow> {
        self.line = command.line;
        self.spend(1)?;
        self.deeper(|shell| match &command.kind {
            Kind::Simple(assignments, words) => shell.simple_command(assignments, words, &command.redirections),
            kind => shell.redirected(&command.redirections, |shell| shell.compound(kind)),
        })
    }

    fn compound(&mut self, kind: &Kind) -> Step<Flow> {
        match kind {
            Kind::Simple(assignments, words) => self.simple_command(assignments, words, &[]),
            Kind::Function(name, body) => {
                self.state.functions.insert(name.clone(), body.clone());
                self.succeed()
            }
            Kind::Group(list) => self.list(list),
            Kind::Subshell(list) => self.subshell(|shell| shell.list(list)),
            Kind::If(branches, otherwise) => self.if_clause(branches, otherwise),
            Kind::Case(word, items) => self.text(word).and_then(|value| self.case(&value, self.line, items)),
            Kind::For(name, words, body) => self.in_loop(|shell| shell.for_loop(name, words, body)),
            Kind::Loop(clause) => self.in_loop(|shell| shell.repeat(clause)),
            Kind::Arithmetic(word) => arithmetic::run(self, word),
            Kind::Test(words) => conditions::extended_test(self, words),
        }
    }

    fn condition(&mut self, list: &List) -> Step<Flow> {
        let was_in_condition = std::mem::replace(&mut self.is_in_condition, true);
        let flow = self.list(list);
        self.is_in_condition = was_in_condition;
        flow
    }

    fn if_clause(&mut self, branches: &[(List, List)], otherwise: &List) -> Step<Flow> {
        for (index, (condition, body)) in branches.iter().enumerate() {
            let flow = self.condition(condition)?;
            if flow != Flow::Next {
                return Ok(flow);
            }
            if self.has_succeeded() != Some(false) {
                let later = &branches[index + 1..];
                return self
                    .decide(|shell, holds| if holds { shell.list(body) } else { shell.if_clause(later, otherwise) });
            }
        }
        self.list(otherwise)
    }

    fn case(&mut self, value: &str, line: usize, items: &[(Word, Rc<List>)]) -> Step<Flow> {
        let before = self.state.status;
        for (index, (pattern, body)) in items.iter().enumerate() {
            self.state.status = conditions::matches(self, value, pattern)?;
            self.line = line;
            if self.has_succeeded() != Some(false) {
                return self.decide(|shell, is_match| {
                    shell.state.status = before;
                    if is_match { shell.list(body) } else { shell.case(value, line, &items[index + 1..]) }
                });
            }
        }
        self.succeed()
    }

    fn in_loop(&mut self, work: impl FnOnce(&mut Self) -> Step<Flow>) -> Step<Flow> {
        self.loops += 1;
        let flow = work(self)?;
        self.loops -= 1;
        Ok(flow)
    }

    fn for_loop(&mut self, name: &str, words: &[Word], body: &List) -> Step<Flow> {
        let mut values = Vec::new();
        for word in words {
            let fields = self.fields(word)?.into_iter();
            values.extend(fields.map(|value| (only_mark(&value).filter(|_| !word.is_one_field()), value)));
        }
        if values.is_empty() {
            return self.succeed();
        }
        for (count, value) in values {
            self.require_followed(&value)?;
            let iteration = |shell: &mut Self| {
                shell.set(name, value.clone())?;
                shell.list(body)
            };
            let flow = match count {
                Some(count) => self.repeat_unknown(count, iteration)?,
                None => iteration(self)?,
            };
            if let Some(flow) = after_iteration(flow) {
                return Ok(flow);
            }
        }
        Ok(Flow::Next)
    }

    fn iteration(&mut self, clause: &Loop) -> Step<Flow> {
        // The test of a `for ((…))` has replaced the status that bash would keep.
        if clause.step.is_some() {
            self.state.status = self.open_test("the command before the body of for ((…))")?;
        }
        let flow = self.list(&clause.body)?;
        if let Some(step) = clause.step.as_ref().filter(|_| after_iteration(flow).is_none()) {
            arithmetic::value(self, step)?;
        }
        Ok(flow)
    }

    fn repeat(&mut self, clause: &Loop) -> Step<Flow> {
        let line = self.line;
        // A loop ends with the status of its last iteration.
        let mut status = Status::SUCCESS;
        loop {
            let before = self.copy_of_state()?;
            let flow = self.condition(&clause.condition)?;
            let goes_on = if clause.is_until { self.state.status.negated() } else { self.state.status };
            let flow = match (flow, goes_on) {
                (Flow::Next, Status::Code(0)) => self.iteration(clause)?,
                (Flow::Next, Status::Code(_)) => {
                    self.state.status = status;
                    return Ok(Flow::Next);
                }
                (Flow::Next, Status::Open(question, _)) => {
                    self.state.status = goes_on;
                    return self.open_loop(question, clause);
                }
                (flow, _) => flow,
            };
            if let Some(flow) = after_iteration(flow) {
                return Ok(flow);
            }
            status = self.state.status;
            self.line = line;
            let now = &self.state;
            if now.variables == before.variables && now.input == before.input && now.machine == before.machine {
                self.leave_open(
                    "this loop never ends, so what follows it is not read",
                    "the loop never ends, so that nothing after it runs",
                );
                self.state.status = Status::SUCCESS;
                return Ok(Flow::Exit);
            }
        }
    }

    /// The rest of a loop whose test the text leaves open.
    fn open_loop(&mut self, question: Mark, clause: &Loop) -> Step<Flow> {
        if self.is_over_options(question) {
            self.skip_options();
            return self.succeed();
        }
        self.decide(|shell, goes_on| match goes_on {
            true => {
                Ok(after_iteration(shell.repeat_unknown(question, |shell| shell.iteration(clause))?)
                    .unwrap_or(Flow::Next))
            }
            false => shell.succeed(),
        })
    }

    /// Whether a loop on this question goes through the script's options, and does not count up to one of them.
    fn is_over_options(&self, question: Mark) -> bool {
        let unknowns = &self.findings.unknowns;
        let asked = unknowns.shown(&question.to_string());
        let counts_up = ["<", ">", "-lt", "-gt"].iter().any(|less| asked.contains(less)) && !asked.contains("$#");
        let is_own = unknowns.missing(question).is_argument() && self.state.variables.arguments.rest_from.is_some();
        is_own && !counts_up && unknowns.root_origin(question) == Origin::Unset
    }

    pub fn skip_options(&mut self) {
        self.leave_open("the script is read as if it were run without options", "the script is run without options");
    }
}
