//! Lists, pipelines, conditions and loops.

use brush_parser::SourceSpan;
use brush_parser::ast::{
    AndOr, AndOrList, ArithmeticForClauseCommand, CaseItem, CaseItemPostAction, Command, CompoundCommand, CompoundList,
    ElseClause, ForClauseCommand, Pipeline, Program, SeparatorOperator, WhileOrUntilClauseCommand,
};

use super::interpreter::{Flow, Machine, Shell, Status, Step};
use super::syntax::inner_program;
use super::unknown::{Mark, only_mark};

/// What a loop does after a turn: `None` to go on, or else where control goes.
fn after_turn(flow: Flow) -> Option<Flow> {
    match flow {
        Flow::Next | Flow::Continue(1) => None,
        Flow::Break(1) => Some(Flow::Next),
        Flow::Break(loops) => Some(Flow::Break(loops - 1)),
        Flow::Continue(loops) => Some(Flow::Continue(loops - 1)),
        Flow::Return | Flow::Exit => Some(flow),
    }
}

impl<M: Machine> Shell<'_, M> {
    /// Outside a loop, `break` and `continue` do nothing.
    pub fn script(&mut self, program: &Program) -> Step<Flow> {
        self.in_turn(&program.complete_commands, |shell, list| match shell.list(list)? {
            Flow::Break(_) | Flow::Continue(_) => Ok(Flow::Next),
            flow => Ok(flow),
        })
    }

    /// Follows text that the script has made. What a shell could not parse fails, and is left open.
    pub fn follow_text(&mut self, text: &str) -> Step<Flow> {
        self.spend(1 + text.len() / 16)?;
        let Some(program) = inner_program(text).map_err(|error| error.within(format!("line {}", self.line)))? else {
            self.leave_open(
                &format!("\"{text:.60}\" is not understood as commands, and is left out"),
                &format!("\"{text:.60}\", which is not understood, changes no setting"),
            );
            return self.unknown_command(&[text.to_owned()]);
        };
        let (line, lines_before) = (self.line, std::mem::replace(&mut self.lines_before, self.line - 1));
        let flow = self.deeper(|shell| shell.in_turn(&program.complete_commands, Self::list))?;
        (self.line, self.lines_before) = (line, lines_before);
        Ok(flow)
    }

    /// Its variables and its `exit` end with it.
    pub fn subshell(&mut self, work: impl FnOnce(&mut Self) -> Step<Flow>) -> Step<Flow> {
        let outside = self.copy_of_state()?;
        self.subshells += 1;
        work(self)?;
        self.subshells -= 1;
        (self.state.variables, self.state.functions) = (outside.variables, outside.functions);
        Ok(Flow::Next)
    }

    /// What a subshell prints.
    pub fn captured(&mut self, work: impl FnOnce(&mut Self) -> Step<Flow>) -> Step<String> {
        let outer = self.state.output.replace(String::new());
        self.subshell(work)?;
        Ok(std::mem::replace(&mut self.state.output, outer).unwrap_or_default())
    }

    pub fn go_to(&mut self, place: Option<&SourceSpan>) {
        self.line = place.map_or(self.line, |span| self.lines_before + span.start.line.max(1));
    }

    /// Until one of them sends control elsewhere.
    fn in_turn<T>(&mut self, items: &[T], mut follow: impl FnMut(&mut Self, &T) -> Step<Flow>) -> Step<Flow> {
        for item in items {
            let flow = follow(self, item)?;
            if flow != Flow::Next {
                return Ok(flow);
            }
        }
        Ok(Flow::Next)
    }

    pub fn list(&mut self, list: &CompoundList) -> Step<Flow> {
        self.in_turn(&list.0, |shell, item| match item.1 {
            SeparatorOperator::Sequence => shell.and_or(&item.0),
            SeparatorOperator::Async => shell.subshell(|shell| shell.and_or(&item.0)),
        })
    }

    fn and_or(&mut self, list: &AndOrList) -> Step<Flow> {
        match self.pipeline(&list.first)? {
            Flow::Next => self.rest_of_and_or(&list.additional),
            flow => Ok(flow),
        }
    }

    /// The whole rest stands within each branch, so that `a && b || c` is one choice and not two.
    fn rest_of_and_or(&mut self, rest: &[AndOr]) -> Step<Flow> {
        let Some((next, later)) = rest.split_first() else { return Ok(Flow::Next) };
        self.decide(|shell, has_succeeded| {
            let flow = match (next, has_succeeded) {
                (AndOr::And(pipeline), true) | (AndOr::Or(pipeline), false) => shell.pipeline(pipeline)?,
                _ => Flow::Next,
            };
            if flow == Flow::Next { shell.deeper(|shell| shell.rest_of_and_or(later)) } else { Ok(flow) }
        })
    }

    fn pipeline(&mut self, pipeline: &Pipeline) -> Step<Flow> {
        let flow = match &pipeline.seq[..] {
            [] => Flow::Next,
            [only] => self.command(only)?,
            [earlier @ .., last] => {
                let input = self.state.input.clone();
                for command in earlier {
                    self.state.input = Some(self.captured(|shell| shell.command(command))?);
                }
                self.subshell(|shell| shell.command(last))?;
                self.state.input = input;
                Flow::Next
            }
        };
        if pipeline.bang {
            self.state.status = self.state.status.negated();
        }
        Ok(flow)
    }

    fn command(&mut self, command: &Command) -> Step<Flow> {
        self.spend(1)?;
        match command {
            Command::Simple(simple) => self.simple_command(simple),
            Command::Compound(compound, redirections) => {
                let redirections = redirections.iter().flat_map(|list| &list.0).collect();
                self.redirected(redirections, |shell| shell.compound(compound))
            }
            Command::Function(definition) => self.define(definition),
            Command::ExtendedTest(test, _) => {
                self.go_to(Some(&test.loc));
                self.state.status = self.extended_test(&test.expr)?;
                Ok(Flow::Next)
            }
        }
    }

    pub fn compound(&mut self, command: &CompoundCommand) -> Step<Flow> {
        self.deeper(|shell| match command {
            CompoundCommand::Arithmetic(sum) => {
                shell.go_to(Some(&sum.loc));
                shell.state.status = shell.is_not_zero(&sum.expr.value)?;
                Ok(Flow::Next)
            }
            CompoundCommand::ArithmeticForClause(clause) => shell.counting_loop(clause),
            CompoundCommand::BraceGroup(group) => shell.list(&group.list),
            CompoundCommand::Subshell(group) => shell.subshell(|shell| shell.list(&group.list)),
            CompoundCommand::ForClause(clause) => shell.for_loop(clause),
            CompoundCommand::CaseClause(clause) => {
                shell.go_to(Some(&clause.loc));
                let (value, line) = (shell.text(&clause.value.value)?, shell.line);
                shell.case(&value, line, &clause.cases)
            }
            CompoundCommand::IfClause(clause) => {
                shell.if_clause(&clause.condition, &clause.then, clause.elses.as_deref().unwrap_or_default())
            }
            CompoundCommand::WhileClause(clause) => shell.while_loop(clause, false),
            CompoundCommand::UntilClause(clause) => shell.while_loop(clause, true),
            CompoundCommand::Coprocess(process) => shell.subshell(|shell| shell.command(&process.body)),
        })
    }

    fn condition(&mut self, list: &CompoundList) -> Step<Flow> {
        let was_in_condition = std::mem::replace(&mut self.is_in_condition, true);
        let flow = self.list(list);
        self.is_in_condition = was_in_condition;
        flow
    }

    pub fn nothing(&mut self) -> Step<Flow> {
        self.state.status = Status::SUCCESS;
        Ok(Flow::Next)
    }

    fn if_clause(&mut self, condition: &CompoundList, then: &CompoundList, elses: &[ElseClause]) -> Step<Flow> {
        match self.condition(condition)? {
            Flow::Next => self.decide(|shell, holds| match elses {
                _ if holds => shell.list(then),
                [] => shell.nothing(),
                [ElseClause { condition: None, body }, ..] => shell.list(body),
                [ElseClause { condition: Some(condition), body }, later @ ..] => {
                    shell.deeper(|shell| shell.if_clause(condition, body, later))
                }
            }),
            flow => Ok(flow),
        }
    }

    fn case(&mut self, value: &str, line: usize, items: &[CaseItem]) -> Step<Flow> {
        let Some((item, later)) = items.split_first() else { return self.nothing() };
        let mut status = Status::of(false);
        for pattern in &item.patterns {
            let matches = self.matches(value, &pattern.value)?;
            status = self.either(status, matches)?;
        }
        (self.state.status, self.line) = (status, line);
        self.decide(|shell, is_match| {
            shell.deeper(|shell| match is_match {
                true => shell.case_body(value, line, items),
                false => shell.case(value, line, later),
            })
        })
    }

    /// The commands of the first item, and of those that it falls through to.
    fn case_body(&mut self, value: &str, line: usize, items: &[CaseItem]) -> Step<Flow> {
        for (index, item) in items.iter().enumerate() {
            let flow = item.cmd.as_ref().map_or(Ok(Flow::Next), |commands| self.list(commands))?;
            match (flow, &item.post_action) {
                (Flow::Next, CaseItemPostAction::UnconditionallyExecuteNextCaseItem) => {}
                (Flow::Next, CaseItemPostAction::ContinueEvaluatingCases) => {
                    return self.case(value, line, &items[index + 1..]);
                }
                _ => return Ok(flow),
            }
        }
        Ok(Flow::Next)
    }

    fn for_loop(&mut self, clause: &ForClauseCommand) -> Step<Flow> {
        self.go_to(Some(&clause.loc));
        let words = match &clause.values {
            Some(words) => words.iter().map(|word| &word.value[..]).collect(),
            None => vec!["\"$@\""],
        };
        let mut values = Vec::new();
        for word in words {
            // An unknown may stand for any number of values, unless it is in quotes.
            let is_one = word.starts_with('"') && !word.contains('@');
            values.extend(self.fields(word)?.into_iter().map(|value| (only_mark(&value).filter(|_| !is_one), value)));
        }
        for (count, value) in values {
            self.settle(&value)?;
            let turn = |shell: &mut Self| {
                shell.set(&clause.variable_name, value.clone())?;
                shell.list(&clause.body.list)
            };
            let flow = match count {
                Some(count) => self.repeat_unknown(count, turn)?,
                None => turn(self)?,
            };
            if let Some(flow) = after_turn(flow) {
                return Ok(flow);
            }
        }
        Ok(Flow::Next)
    }

    fn counting_loop(&mut self, clause: &ArithmeticForClauseCommand) -> Step<Flow> {
        let [start, test, step] = [&clause.initializer, &clause.condition, &clause.updater]
            .map(|sum| sum.as_ref().map(|sum| sum.value.trim()).filter(|sum| !sum.is_empty()).unwrap_or("1"));
        self.go_to(Some(&clause.loc));
        self.sum(start)?;
        let test = |shell: &mut Self| {
            shell.state.status = shell.is_not_zero(test)?;
            Ok(Flow::Next)
        };
        self.repeat(&clause.loc, test, |shell| {
            let flow = shell.list(&clause.body.list)?;
            if after_turn(flow).is_none() {
                shell.sum(step)?;
            }
            Ok(flow)
        })
    }

    fn while_loop(&mut self, clause: &WhileOrUntilClauseCommand, is_until: bool) -> Step<Flow> {
        let WhileOrUntilClauseCommand(condition, body, place) = clause;
        if self.findings.needs_options {
            self.forget_required_options(clause)?;
        }
        let test = |shell: &mut Self| {
            let flow = shell.condition(condition)?;
            shell.state.status = if is_until { shell.state.status.negated() } else { shell.state.status };
            Ok(flow)
        };
        self.repeat(place, test, |shell| shell.list(&body.list))
    }

    fn repeat(
        &mut self,
        place: &SourceSpan,
        test: impl Fn(&mut Self) -> Step<Flow>,
        body: impl Fn(&mut Self) -> Step<Flow>,
    ) -> Step<Flow> {
        // A loop ends with the status of its last turn.
        let mut status = Status::SUCCESS;
        loop {
            let before = self.copy_of_state()?;
            self.go_to(Some(place));
            let flow = match (test(self)?, self.state.status) {
                (Flow::Next, Status::Code(0)) => body(self)?,
                (Flow::Next, Status::Code(_)) => {
                    self.state.status = status;
                    return Ok(Flow::Next);
                }
                (Flow::Next, Status::Open(question, _)) => return self.open_loop(question, &body),
                (flow, _) => flow,
            };
            if let Some(flow) = after_turn(flow) {
                return Ok(flow);
            }
            status = self.state.status;
            let now = &self.state;
            if (&now.variables, &now.input, &now.machine) == (&before.variables, &before.input, &before.machine) {
                self.go_to(Some(place));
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
    fn open_loop(&mut self, question: Mark, body: &impl Fn(&mut Self) -> Step<Flow>) -> Step<Flow> {
        if self.is_over_options(question) {
            self.skip_options();
            return self.nothing();
        }
        self.decide(|shell, goes_on| match goes_on {
            true => Ok(after_turn(shell.repeat_unknown(question, body)?).unwrap_or(Flow::Next)),
            false => shell.nothing(),
        })
    }
}
