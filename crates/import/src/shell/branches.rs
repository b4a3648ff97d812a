//! Follows both branches of a condition that the text leaves open, and joins what they leave behind.

use std::rc::Rc;

use super::interpreter::{Flow, Machine, Shell, State, Status, Step, Stop};
use super::unknown::{Mark, Origin, only_mark};
use super::variables::{Key, Variable, Variables};

/// The state at the end of a branch, and where control goes from there.
type End<M> = (State<M>, Flow);

impl<M: Machine> Shell<'_, M> {
    /// Calls `branch` with whether the last command succeeded, or with each possibility in turn.
    pub fn decide(&mut self, mut branch: impl FnMut(&mut Self, bool) -> Step<Flow>) -> Step<Flow> {
        let (question, succeeds_on) = match self.state.status {
            Status::Code(code) => return branch(self, code == 0),
            Status::Open(question, answer) => (question, answer),
        };
        let mut follow = |shell: &mut Self, answer: bool| {
            shell.state.status = Status::of(answer == succeeds_on);
            branch(shell, answer == succeeds_on)
        };
        if let Some(&answer) = self.answers.get(&question) {
            return follow(self, answer);
        }
        let (start, split) = (self.copy_of_state()?, self.split(question));
        let mut ends = Vec::new();
        for answer in [true, false] {
            match self.deeper(|shell| follow(shell, answer)) {
                Ok(flow) => ends.push((std::mem::replace(&mut self.state, start.clone()), flow)),
                // The mistake may be in a branch that other answers rule out.
                Err(Stop::Refusal(_)) if self.findings.steps_left > 0 => return Err(split),
                Err(stop) => return Err(stop),
            }
        }
        if let Some(guard) = ends.iter().position(|end| self.gives_up(end, question)) {
            ends.remove(guard);
        }
        let Some((last, flow)) = ends.pop() else { return Err(split) };
        self.state = last;
        let Some((yes, its_flow)) = ends.pop() else { return Ok(flow) };
        if its_flow == flow && self.join(yes, question)? { Ok(flow) } else { Err(split) }
    }

    /// Whether a branch only ends the script with an error, as a check for root or for an argument does. Once something
    /// is set up, a variable that stops the script is a choice of the user's.
    fn gives_up(&self, (end, flow): &End<M>, question: Mark) -> bool {
        let (unknowns, has_failed) = (&self.findings.unknowns, *flow == Flow::Exit && end.status != Status::SUCCESS);
        let is_choice = unknowns.origin(unknowns.root(question)) == Origin::Unset && end.machine != M::default();
        has_failed && !is_choice && self.subshells == 0 && end.machine == self.state.machine
    }

    /// Makes what differs from the branch for "yes" unknown. Returns false if that would lose too much.
    fn join(&mut self, yes: State<M>, question: Mark) -> Step<bool> {
        let (own, other) = (&self.state.variables, &yes.variables);
        let has_same_functions = yes.functions.len() == self.state.functions.len()
            && yes.functions.values().zip(self.state.functions.values()).all(|(left, right)| Rc::ptr_eq(left, right));
        let has_same_arguments = (&own.arguments, own.rest_from) == (&other.arguments, other.rest_from);
        if !has_same_functions || !has_same_arguments || self.state.machine != yes.machine {
            return Ok(false);
        }
        for (depth, name) in self.state.variables.differences(&yes.variables) {
            let joined = match (self.is_default_for(&name, question), yes.variables.scopes[depth].get(&name)) {
                (Some(unset), Some(default)) => {
                    self.note_default(unset, default.elements.values().next().map_or("", String::as_str));
                    default.clone()
                }
                _ => self.lost(&name, &yes.variables, Origin::Branches(question))?,
            };
            self.state.variables.scopes[depth].insert(name, joined);
        }
        let either = self.mark("$(…)", Origin::Branches(question))?;
        for (own, other) in [(&mut self.state.input, yes.input), (&mut self.state.output, yes.output)] {
            if *own != other {
                *own = Some(either.into());
            }
        }
        let paths: Vec<String> = self.state.files.keys().chain(yes.files.keys()).cloned().collect();
        for path in paths {
            if self.state.files.get(&path) != yes.files.get(&path) {
                self.state.files.insert(path, format!("{either}\n"));
            }
        }
        if self.state.status != yes.status {
            self.state.status = Status::Open(either, true);
        }
        Ok(true)
    }

    /// `[ -z "$X" ] && X=5` gives a default, as `${X:-5}` does. This returns the unset variable that is asked about,
    /// if `name` holds just that where it is not empty.
    fn is_default_for(&self, name: &str, question: Mark) -> Option<Mark> {
        let unknowns = &self.findings.unknowns;
        let Origin::Emptiness(asked) = unknowns.origin(question) else { return None };
        let holds_it = match self.state.variables.get(name) {
            Some(variable) => variable.elements.get(&Key::Index(0)).and_then(|value| only_mark(value)) == Some(asked),
            None => unknowns.missing(asked).name == name,
        };
        (holds_it && unknowns.origin(asked) == Origin::Unset).then_some(asked)
    }

    pub fn note_default(&mut self, unset: Mark, value: &str) {
        let (name, value) = (self.findings.unknowns.missing(unset).name, self.findings.unknowns.shown(value));
        self.findings.defaults.entry(name).or_insert(value);
    }

    /// In place of a variable that is one thing here and another among `others`.
    fn lost(&mut self, name: &str, others: &Variables, origin: Origin) -> Step<Rc<Variable>> {
        let was_array = [&self.state.variables, others].iter().any(|all| all.get(name).is_some_and(Variable::is_array));
        Ok(Rc::new(Variable::lost(self.mark(&format!("${name}"), origin)?.into(), was_array)))
    }

    /// Makes each variable that has changed since `before` rest on `cause`.
    pub fn forget_changes(&mut self, before: &Variables, cause: Mark) -> Step<()> {
        for (depth, name) in self.state.variables.differences(before) {
            let unknown = self.lost(&name, before, Origin::From(cause))?;
            self.state.variables.scopes[depth].insert(name, unknown);
        }
        Ok(())
    }

    /// Follows a loop's body that runs at least once, but an unknown number of times. What it keeps changing becomes
    /// unknown.
    pub fn repeat_unknown(&mut self, count: Mark, mut body: impl FnMut(&mut Self) -> Step<Flow>) -> Step<Flow> {
        let mut flow = body(self)?;
        while matches!(flow, Flow::Next | Flow::Continue(1)) {
            let before = self.copy_of_state()?;
            flow = body(self)?;
            self.forget_changes(&before.variables, count)?;
            if self.state.output != before.output {
                self.state.output = Some(self.mark("$(…)", Origin::From(count))?.into());
            }
            let lost = format!("{}\n", self.mark("$(…)", Origin::From(count))?);
            let changed = self.state.files.iter_mut().filter(|(path, text)| before.files.get(*path) != Some(text));
            changed.for_each(|(_, text)| text.clone_from(&lost));
            if self.state.variables.scopes == before.variables.scopes {
                break;
            }
        }
        Ok(flow)
    }
}
