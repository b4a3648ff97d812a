//! One command: its words, and the function, builtin or program that its name calls.

use std::rc::Rc;

use brush_parser::ast::{Assignment, CommandPrefixOrSuffixItem as Item, FunctionDefinition, SimpleCommand};

use super::interpreter::{Flow, Function, Machine, Shell, Status, Step};
use super::parameters::REST;
use super::programs::program_name;
use super::unknown::{MARKS, Origin, first_mark, only_mark};
use super::variables::Scope;

const DECLARATIONS: [&str; 5] = ["local", "declare", "typeset", "export", "readonly"];

impl<M: Machine> Shell<'_, M> {
    pub fn simple_command(&mut self, command: &SimpleCommand) -> Step<Flow> {
        let before = command.prefix.iter().flat_map(|prefix| &prefix.0);
        let after = command.suffix.iter().flat_map(|suffix| &suffix.0);
        let redirections = before.clone().chain(after.clone()).filter_map(|item| match item {
            Item::IoRedirect(redirection) => Some(redirection),
            _ => None,
        });
        let assignments: Vec<&Assignment> = before
            .filter_map(|item| if let Item::AssignmentWord(assignment, _) = item { Some(assignment) } else { None })
            .collect();
        let Some(name) = &command.word_or_name else {
            self.has_substituted = false;
            assignments.iter().try_for_each(|assignment| self.assign(assignment, false))?;
            self.state.status = if self.has_substituted { self.state.status } else { Status::SUCCESS };
            let is_alone = assignments.is_empty();
            return self.redirected(redirections.collect(), |shell| {
                if is_alone { shell.pass_on_input() } else { Ok(Flow::Next) }
            });
        };
        self.go_to(name.loc.as_ref());
        if DECLARATIONS.contains(&&name.value[..]) {
            return self.declare(&name.value, after);
        }
        let (line, mut words, mut lines) = (self.line, self.fields(&name.value)?, Vec::new());
        for item in after {
            lines.resize(words.len(), self.line);
            match item {
                Item::Word(word) | Item::AssignmentWord(_, word) => {
                    self.go_to(word.loc.as_ref());
                    words.extend(self.fields(&word.value)?);
                }
                Item::ProcessSubstitution(_, commands) => words.push(self.unknown(&format!("<{commands}"), "")?),
                Item::IoRedirect(_) => {}
            }
        }
        lines.resize(words.len(), self.line);
        self.line = line;
        self.redirected(redirections.collect(), |shell| {
            shell.with_settings(&assignments, |shell| shell.call(&words, &lines))
        })
    }

    /// `$(< file)` prints the file.
    fn pass_on_input(&mut self) -> Step<Flow> {
        self.print(&self.state.input.clone().unwrap_or_default())?;
        Ok(Flow::Next)
    }

    /// `NAME=value command` sets the variable for that command alone.
    fn with_settings(&mut self, assignments: &[&Assignment], work: impl FnOnce(&mut Self) -> Step<Flow>) -> Step<Flow> {
        if assignments.is_empty() {
            return work(self);
        }
        self.state.variables.scopes.push(Scope::new());
        assignments.iter().try_for_each(|assignment| self.assign(assignment, true))?;
        let flow = work(self)?;
        self.state.variables.scopes.pop();
        Ok(flow)
    }

    pub fn define(&mut self, definition: &FunctionDefinition) -> Step<Flow> {
        let size = definition.body.to_string().len();
        self.spend(size / 64)?;
        let function = Function { body: definition.body.clone(), lines_before: self.lines_before };
        self.state.functions.insert(definition.fname.value.clone(), Rc::new(function));
        self.nothing()
    }

    /// Takes these as `$1`, `$2` and so on. The script's own arguments may stand at their end.
    pub fn set_arguments(&mut self, words: &[String]) -> Step<()> {
        let rest = String::from(self.mark(REST, Origin::Unset)?);
        let (variables, known) = (&mut self.state.variables, words.strip_suffix(&[rest]));
        variables.rest_from = variables.rest_from.filter(|_| known.is_some());
        variables.arguments = known.unwrap_or(words).to_vec();
        Ok(())
    }

    fn call_function(&mut self, function: &Function, arguments: &[String]) -> Step<Flow> {
        let variables = &self.state.variables;
        let (outer, rest_from, lines_before) = (variables.arguments.clone(), variables.rest_from, self.lines_before);
        // An argument that differs between branches may be a different number of words in each.
        arguments.iter().try_for_each(|argument| self.settle(argument))?;
        self.set_arguments(arguments)?;
        self.state.variables.scopes.push(Scope::new());
        self.lines_before = function.lines_before;
        let redirections = function.body.1.iter().flat_map(|list| &list.0).collect();
        let flow = self.redirected(redirections, |shell| shell.compound(&function.body.0))?;
        let variables = &mut self.state.variables;
        variables.scopes.pop();
        (variables.arguments, variables.rest_from, self.lines_before) = (outer, rest_from, lines_before);
        Ok(if flow == Flow::Exit { flow } else { Flow::Next })
    }

    /// `lines` has the line of each word.
    fn call(&mut self, words: &[String], lines: &[usize]) -> Step<Flow> {
        let Some((name, arguments)) = words.split_first() else { return self.nothing() };
        self.settle(name)?;
        if let Some(function) = self.state.functions.get(name).cloned() {
            return self.call_function(&function, arguments);
        }
        if first_mark(name).is_some() {
            return self.dispatch(&self.functions_like(name), words, lines);
        }
        let plain: Vec<&str> = arguments.iter().map(String::as_str).collect();
        if let Some(flow) = self.builtin(name, &plain)? {
            return Ok(flow);
        }
        if let Some(text) = self.printed_by(program_name(name), &plain)? {
            self.print(&text)?;
            self.state.status = match first_mark(&text).filter(|_| !["echo", "printf"].contains(&&name[..])) {
                Some(_) => self.open_status(&words.join(" "), &text)?,
                None => Status::of(name != "expr" || text != "0\n"),
            };
            return Ok(Flow::Next);
        }
        self.program(words, lines)
    }

    /// A name with an unknown in it, such as `do_$MODE` or `"$1"`, may be that of any function that it fits.
    fn dispatch(&mut self, candidates: &[String], words: &[String], lines: &[usize]) -> Step<Flow> {
        let Some((candidate, others)) = candidates.split_first() else { return self.program(words, lines) };
        self.state.status = self.compare(&words[0], "=", candidate)?;
        self.decide(|shell, is_it| match is_it {
            true => shell.call(&[std::slice::from_ref(candidate), &words[1..]].concat(), lines),
            false => shell.dispatch(others, words, lines),
        })
    }

    fn functions_like(&self, name: &str) -> Vec<String> {
        let is_mark = |letter: char| MARKS.contains(&letter);
        let (start, end) = (name.split(is_mark).next().unwrap_or(""), name.rsplit(is_mark).next().unwrap_or(""));
        // A whole name from a variable, such as $SUDO, is that of a program.
        let is_argument = only_mark(name).is_none_or(|mark| self.findings.unknowns.missing(mark).is_argument());
        let fits = |function: &&String| is_argument && function.starts_with(start) && function.ends_with(end);
        self.state.functions.keys().filter(fits).cloned().collect()
    }
}
