//! One command: its words, its redirections, and the function, builtin or program that its name calls.

use super::ast::{Assignment, Command, DECLARATIONS, Redirection, Word};
use super::builtins;
use super::interpreter::{Flow, Machine, Shell, Status, Step, file_key};
use super::parameters::REST;
use super::printing;
use super::programs;
use super::unknown::{MARKS, Origin, first_mark, only_mark};
use super::variables::{Arguments, Scope};

impl<M: Machine> Shell<'_, M> {
    pub fn simple_command(
        &mut self,
        assignments: &[Assignment],
        words: &[Word],
        redirections: &[Redirection],
    ) -> Step<Flow> {
        if words.first().and_then(Word::literal).is_some_and(|name| DECLARATIONS.contains(&name)) {
            return builtins::declare(self, assignments, words);
        }
        let line = words.first().map_or(self.line, |name| name.line);
        let mut fields = Vec::<String>::new();
        let mut lines = Vec::new();
        self.has_substituted = false;
        for word in words {
            self.line = word.line;
            let is_for_function = fields.first().is_some_and(|name| self.state.functions.contains_key(name));
            fields.extend(if is_for_function { self.counted_fields(word) } else { self.fields(word) }?);
            lines.resize(fields.len(), word.line);
        }
        self.line = line;
        if fields.is_empty() {
            assignments.iter().try_for_each(|assignment| self.assign(assignment))?;
            let status = if self.has_substituted { self.state.status } else { Status::SUCCESS };
            return self.redirected(redirections, |shell| {
                // `$(< file)` prints the file.
                if redirections.iter().any(|redirection| redirection.operator == "<") {
                    shell.print(&shell.state.input.clone().unwrap_or_default())?;
                }
                shell.state.status = status;
                Ok(Flow::Next)
            });
        }
        assignments.iter().try_for_each(|assignment| self.assigned_values(assignment).map(drop))?;
        self.redirected(redirections, |shell| {
            // `NAME=value command` sets the variable for that command alone. That matters only to these.
            let name = &fields[0];
            let is_affected =
                shell.state.functions.contains_key(name) || (name == "read" && builtins::own_input(shell).is_some());
            match assignments.first().filter(|_| is_affected) {
                Some(assignment) => Err(shell.unsupported(&format!("{}=… before {name}", assignment.name))),
                None => shell.call(&fields, &lines),
            }
        })
    }

    /// `lines` has the line of each word.
    fn call(&mut self, words: &[String], lines: &[usize]) -> Step<Flow> {
        let Some((name, arguments)) = words.split_first() else { return self.succeed() };
        self.settle(name)?;
        if let Some(function) = self.state.functions.get(name).cloned() {
            return self.call_function(&function, arguments);
        }
        if let Some(mark) = first_mark(name).filter(|_| self.may_be_function(name)) {
            return Err(self.findings.unknowns.missing(mark).refusal(self.line, "the name of the command").into());
        }
        let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
        if let Some(flow) = builtins::run(self, name, &arguments)? {
            return Ok(flow);
        }
        if printing::run(self, name, &arguments)? { Ok(Flow::Next) } else { programs::run(self, words, lines) }
    }

    /// For a name with an unknown in it, such as `do_$MODE` or `"$1"`.
    fn may_be_function(&self, name: &str) -> bool {
        let is_mark = |character: char| MARKS.contains(&character);
        let start = name.split(is_mark).next().unwrap_or_default();
        let end = name.rsplit(is_mark).next().unwrap_or_default();
        // A whole name from a variable, such as $SUDO, is that of a program.
        let is_program = only_mark(name).is_some_and(|mark| !self.findings.unknowns.missing(mark).is_argument());
        !is_program
            && self.state.functions.keys().any(|function| function.starts_with(start) && function.ends_with(end))
    }

    fn call_function(&mut self, body: &Command, words: &[String]) -> Step<Flow> {
        // An argument that differs between branches may be a different number of words in each.
        words.iter().try_for_each(|word| self.settle(word))?;
        let outer_arguments = self.copy_of_state()?.variables.arguments;
        let outer_loops = std::mem::take(&mut self.loops);
        // The script's own arguments may stand at the end.
        let known = words.strip_suffix(&[self.mark(REST, Origin::Unset)?.into()]);
        let rest_from = outer_arguments.rest_from.filter(|_| known.is_some());
        self.state.variables.arguments = Arguments { known: known.unwrap_or(words).to_vec(), rest_from };
        self.state.variables.scopes.push(Scope::new());
        let flow = self.command(body)?;
        self.state.variables.scopes.pop();
        self.state.variables.arguments = outer_arguments;
        self.loops = outer_loops;
        Ok(if flow == Flow::Exit { flow } else { Flow::Next })
    }

    pub fn redirected(
        &mut self,
        redirections: &[Redirection],
        work: impl FnOnce(&mut Self) -> Step<Flow>,
    ) -> Step<Flow> {
        let mut input = None;
        // The file that takes the output, and whether that is then all of its text.
        let mut sink = None;
        for Redirection { descriptor, operator, target } in redirections {
            let target = target.get().map_or(Ok(String::new()), |word| self.text(word))?;
            if target.starts_with("/sys/") && target.ends_with("tx_maxrate") && *descriptor == 1 {
                self.leave_open("a rate limit is written to a queue, and is left out", "no queue has a tx_maxrate");
            }
            match (descriptor, *operator, &target[..]) {
                (0, "<<" | "<<-", _) => input = Some(target),
                (0, "<<<", _) => input = Some(target + "\n"),
                (0, ..) => input = Some(self.read_file(&target)?),
                (1, ">&", "1") | (1, _, "/dev/stdout") => {}
                (1, ..) => {
                    self.state.files.remove(file_key(&target));
                    let is_device = ["/dev/", "/sys/", "/proc/"].iter().any(|folder| target.starts_with(folder));
                    sink = Some((target, *operator == ">" && !is_device));
                }
                // Anything may reach the output that way.
                (3.., ">&", "1") => self.print_unsupported(&format!("{descriptor}>&1 on line {}", self.line))?,
                _ => {}
            }
        }
        let outer_input = input.map(|input| self.state.input.replace(input));
        let outer_output =
            sink.as_ref().map(|(_, is_kept)| std::mem::replace(&mut self.state.output, is_kept.then(String::new)));
        let flow = work(self)?;
        if let Some(input) = outer_input {
            self.state.input = input;
        }
        let printed = outer_output.and_then(|outer| std::mem::replace(&mut self.state.output, outer));
        self.state.files.extend(sink.map(|(path, _)| file_key(&path).to_owned()).zip(printed));
        Ok(flow)
    }

    fn read_file(&mut self, path: &str) -> Step<String> {
        self.written(path).cloned().map_or_else(|| self.unknown(&format!("$(< {path})"), path, Origin::Output), Ok)
    }
}
