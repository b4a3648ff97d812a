//! Follows both branches of a condition that the text leaves open, and joins what they leave behind.

use std::rc::Rc;

use super::interpreter::{Flow, Machine, Shell, State, Status, Step, Stop};
use super::unknown::{Mark, Origin, only_mark};
use super::variables::{Variable, Variables};

/// The state at the end of a branch, and where control goes from there.
type End<M> = (State<M>, Flow);

impl<M: Machine> Shell<'_, M> {
    /// Whether the last command succeeded, if this reading knows that.
    pub fn has_succeeded(&mut self) -> Option<bool> {
        if let Status::Open(question, succeeds_on) = self.state.status {
            self.state.status = Status::of(*self.answers.get(&question)? == succeeds_on);
        }
        Some(self.state.status == Status::SUCCESS)
    }

    /// Calls `branch` with whether the last command succeeded, or with each possibility in turn.
    pub fn decide(&mut self, mut branch: impl FnMut(&mut Self, bool) -> Step<Flow>) -> Step<Flow> {
        let known = self.has_succeeded();
        let Status::Open(question, succeeds_on) = self.state.status else { return branch(self, known == Some(true)) };
        let start = self.copy_of_state()?;
        let split = self.split(question);
        let mut ends = Vec::new();
        for answer in [true, false] {
            self.state.status = Status::of(answer == succeeds_on);
            match self.deeper(|shell| branch(shell, answer == succeeds_on)) {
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
        let has_failed = *flow == Flow::Exit && end.status != Status::SUCCESS;
        let unknowns = &self.findings.unknowns;
        let is_setting = unknowns.root_origin(question) == Origin::Unset || unknowns.is_unsupported(question);
        let is_choice = is_setting && end.machine != M::default();
        has_failed && !is_choice && self.subshells == 0 && end.machine == self.state.machine
    }

    /// Makes what differs from the branch for "yes" unknown. Returns false if that would lose too much.
    fn join(&mut self, yes: State<M>, question: Mark) -> Step<bool> {
        let has_same_functions = yes.functions.len() == self.state.functions.len()
            && yes.functions.values().zip(self.state.functions.values()).all(|(left, right)| Rc::ptr_eq(left, right));
        let has_same_arguments = self.state.variables.arguments == yes.variables.arguments;
        if !has_same_functions || !has_same_arguments || self.state.machine != yes.machine {
            return Ok(false);
        }
        for (depth, name) in self.state.variables.differences(&yes.variables) {
            let joined = match (self.is_default_for(&name, question), yes.variables.scopes[depth].get(&name)) {
                (Some(unset), Some(default)) => {
                    self.note_default(unset, default.first().map_or("", String::as_str));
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
        self.state.files.retain(|path, text| yes.files.get(path) == Some(text));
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
            Some(variable) => variable.first().and_then(|value| only_mark(value)) == Some(asked),
            None => unknowns.missing(asked).name == name,
        };
        (holds_it && unknowns.origin(asked) == Origin::Unset).then_some(asked)
    }

    pub fn note_default(&mut self, unset: Mark, value: &str) {
        let name = self.findings.unknowns.missing(unset).name;
        let value = self.findings.unknowns.shown(value);
        self.findings.defaults.entry(name).or_insert(value);
    }

    /// In place of a variable that is one thing here and another among `others`.
    fn lost(&mut self, name: &str, others: &Variables, origin: Origin) -> Step<Rc<Variable>> {
        let was_array =
            [&self.state.variables, others].iter().any(|all| all.get(name).is_some_and(|old| old.len() > 1));
        let unknown = String::from(self.mark(&format!("${name}"), origin)?);
        // An array stays unknown if its first element is set again.
        Ok(Rc::new(vec![unknown; if was_array { 2 } else { 1 }]))
    }

    /// Follows a loop's body that runs at least once, but an unknown number of times. What it keeps changing becomes
    /// unknown.
    pub fn repeat_unknown(&mut self, count: Mark, mut body: impl FnMut(&mut Self) -> Step<Flow>) -> Step<Flow> {
        let mut flow = body(self)?;
        while matches!(flow, Flow::Next | Flow::Continue) {
            let before = self.copy_of_state()?;
            flow = body(self)?;
            for (depth, name) in self.state.variables.differences(&before.variables) {
                let unknown = self.lost(&name, &before.variables, Origin::From(count))?;
                self.state.variables.scopes[depth].insert(name, unknown);
            }
            if self.state.output != before.output {
                self.state.output = Some(self.mark("$(…)", Origin::From(count))?.into());
            }
            self.state.files.retain(|path, text| before.files.get(path) == Some(text));
            if self.state.variables.scopes == before.variables.scopes {
                break;
            }
        }
        Ok(flow)
    }
}
