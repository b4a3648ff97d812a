//! The state of a shell that is being followed, and the limits on its work.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use super::ast::Command;
use super::parser::unsupported;
use super::unknown::{Mark, Missing, Origin, Unknowns, first_mark, marks};
use super::variables::Variables;
use crate::Error;

/// A step is a command, a word, or so many bytes of a value.
pub(super) const MOST_STEPS: usize = 300_000;
const BYTES_A_STEP: usize = 256;
const LONGEST_VALUE: usize = 1 << 20;
/// Of commands, expansions and open branches within each other. With the parser's nesting, they fit a stack of 1 MB.
const DEEPEST_RECURSION: usize = 100;
pub(crate) const MOST_GAPS: usize = 20;

/// An argument of a command, fully expanded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Word {
    /// An unknown part stands as the script writes it.
    pub text: String,
    pub line: usize,
    pub missing: Option<Missing>,
}

/// A part of the text that is not followed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Gap {
    /// For the error, if nothing else sets up a port.
    pub cause: String,
    /// When the port is right all the same. It completes "holds if …".
    pub clause: String,
}

/// What a script's commands act on.
pub(crate) trait Machine: Clone + Default + PartialEq {
    /// Whether it knows this command, which is then taken to succeed.
    fn knows(command: &[Word]) -> bool;

    /// Returns whether the command only asks something, so that it has an output.
    fn execute(&mut self, command: &[Word]) -> Result<bool, Error>;

    /// About how many things a copy of it has to copy.
    fn size(&self) -> usize;
}

pub(super) enum Stop {
    Refusal(Error),
    /// The script must be read once for each answer to this condition.
    Split {
        line: usize,
        question: Mark,
    },
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Refusal(error)
    }
}

pub(super) type Step<T> = Result<T, Stop>;

/// Where control goes after a command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flow {
    Next,
    Break,
    Continue,
    Return,
    Exit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    Code(i64),
    /// A success if the question has this answer.
    Open(Mark, bool),
}

impl Status {
    pub const SUCCESS: Self = Self::Code(0);

    pub fn of(succeeds: bool) -> Self {
        Self::Code((!succeeds).into())
    }

    pub fn negated(self) -> Self {
        match self {
            Self::Code(code) => Self::of(code != 0),
            Self::Open(question, answer) => Self::Open(question, !answer),
        }
    }
}

/// The key of a file that the script has written.
pub(super) fn file_key(path: &str) -> &str {
    path.trim_start_matches("./")
}

/// All that can differ between two branches.
#[derive(Clone)]
pub(super) struct State<M> {
    pub variables: Variables,
    pub functions: BTreeMap<String, Rc<Command>>,
    /// What a command would read, if that comes from the script.
    pub input: Option<String>,
    /// What has been printed, while that is being captured.
    pub output: Option<String>,
    /// What the script has written, by path, as long as that is known.
    pub files: BTreeMap<String, String>,
    pub status: Status,
    pub machine: M,
}

/// What all the readings of a script share.
#[derive(Default)]
pub(super) struct Findings {
    pub unknowns: Unknowns,
    pub defaults: BTreeMap<String, String>,
    pub gaps: Vec<Gap>,
    pub steps_left: usize,
}

pub(super) struct Shell<'a, M> {
    pub state: State<M>,
    pub findings: &'a mut Findings,
    pub given: &'a BTreeMap<String, String>,
    /// The open conditions that this reading takes as settled.
    pub answers: HashMap<Mark, bool>,
    pub line: usize,
    pub subshells: usize,
    /// The loops around the present command, within its function.
    pub loops: usize,
    pub is_in_condition: bool,
    /// Whether a `$(…)` has set the status since this was cleared.
    pub has_substituted: bool,
    depth: usize,
}

impl<'a, M: Machine> Shell<'a, M> {
    pub fn new(findings: &'a mut Findings, given: &'a BTreeMap<String, String>, answers: HashMap<Mark, bool>) -> Self {
        let arguments = (1..).map_while(|number: usize| given.get(&number.to_string()).cloned()).collect();
        let state = State {
            variables: Variables::new(arguments),
            functions: BTreeMap::new(),
            input: None,
            output: None,
            files: BTreeMap::new(),
            status: Status::SUCCESS,
            machine: M::default(),
        };
        Self {
            state,
            findings,
            given,
            answers,
            line: 1,
            subshells: 0,
            loops: 0,
            is_in_condition: false,
            has_substituted: false,
            depth: 0,
        }
    }

    pub fn refusal(&self, cause: &str) -> Stop {
        Error::new(format!("line {}: {cause}", self.line)).into()
    }

    pub fn unsupported(&self, what: &str) -> Stop {
        unsupported(self.line, &format!("{:.60}", self.findings.unknowns.shown(what))).into()
    }

    pub fn leave_open(&mut self, cause: &str, clause: &str) {
        let unknowns = &self.findings.unknowns;
        let gap = Gap {
            cause: format!("line {}: {}", self.line, unknowns.shown(cause)),
            clause: format!("{:.200} (line {})", unknowns.shown(clause), self.line),
        };
        if self.findings.gaps.len() < MOST_GAPS && !self.findings.gaps.contains(&gap) {
            self.findings.gaps.push(gap);
        }
    }

    pub fn spend(&mut self, steps: usize) -> Step<()> {
        self.findings.steps_left = self.findings.steps_left.saturating_sub(steps);
        match self.findings.steps_left {
            0 => Err(self.refusal(&format!("the script's loops and calls go beyond the limit of {MOST_STEPS} steps"))),
            _ => Ok(()),
        }
    }

    /// Pays for a value of this length.
    pub fn spend_on(&mut self, bytes: usize) -> Step<()> {
        if bytes > LONGEST_VALUE {
            return Err(self.refusal("a value expands beyond the limit of 1 MiB"));
        }
        self.spend(1 + bytes / BYTES_A_STEP)
    }

    pub fn copy_of_state(&mut self) -> Step<State<M>> {
        let State { variables, functions, input, output, files, machine, .. } = &self.state;
        let bytes: usize = [input, output].into_iter().flatten().chain(files.values()).map(|text| text.len() + 8).sum();
        self.spend((variables.size() + functions.len() + machine.size()) / 32 + bytes / BYTES_A_STEP)?;
        Ok(self.state.clone())
    }

    /// Goes one level down in anything that can recurse.
    pub fn deeper<T>(&mut self, work: impl FnOnce(&mut Self) -> Step<T>) -> Step<T> {
        if self.depth == DEEPEST_RECURSION {
            return Err(
                self.refusal(&format!("the script's recursion goes beyond the limit of {DEEPEST_RECURSION} levels"))
            );
        }
        self.depth += 1;
        let outcome = work(self);
        self.depth -= 1;
        outcome
    }

    pub fn mark(&mut self, shown: &str, origin: Origin) -> Step<Mark> {
        let mark = self.findings.unknowns.mark(shown, origin);
        mark.ok_or_else(|| self.refusal("the script has more unknown values than the limit of 65,000"))
    }

    /// A value that cannot be worked out: for want of the first unknown in `source`, or else for this reason.
    pub fn unknown(&mut self, shown: &str, source: &str, reason: Origin) -> Step<String> {
        if let Some(value) = self.given.get(&self.findings.unknowns.shown(shown)) {
            return Ok(value.clone());
        }
        Ok(self.mark(shown, first_mark(source).map_or(reason, Origin::From))?.into())
    }

    pub fn unsupported_value(&mut self, shown: &str) -> Step<String> {
        self.spend_on(shown.len())?;
        self.unknown(shown, shown, Origin::UnsupportedValue)
    }

    /// As [`Self::unknown`], for whether something holds.
    pub fn open_status(&mut self, shown: &str, source: &str, reason: Origin) -> Step<Status> {
        if let Some(answer) = self.given.get(&self.findings.unknowns.shown(shown)) {
            return Ok(Status::of(["yes", "true"].contains(&&answer[..])));
        }
        Ok(Status::Open(self.mark(shown, first_mark(source).map_or(reason, Origin::From))?, true))
    }

    /// A test that has an unknown in it, or is not followed.
    pub fn open_test(&mut self, shown: &str) -> Step<Status> {
        self.open_status(shown, shown, Origin::UnsupportedTest)
    }

    /// The way out of a reading that cannot go on without the answer to this question.
    pub fn split(&self, question: Mark) -> Stop {
        Stop::Split { line: self.line, question: self.findings.unknowns.question_behind(question).unwrap_or(question) }
    }

    /// Splits the reading if this text is one thing in one branch and another in another.
    pub fn settle(&self, text: &str) -> Step<()> {
        self.findings.unknowns.question_in(text).map_or(Ok(()), |question| Err(self.split(question)))
    }

    pub fn print(&mut self, text: &str) -> Step<()> {
        let Some(output) = &mut self.state.output else { return Ok(()) };
        output.push_str(text);
        let length = if output.len() > LONGEST_VALUE { output.len() } else { text.len() };
        self.spend_on(length)
    }

    pub fn print_unsupported(&mut self, shown: &str) -> Step<()> {
        if self.state.output.is_none() {
            return Ok(());
        }
        let unknown = self.unsupported_value(shown)?;
        self.print(&(unknown + "\n"))
    }

    pub fn unsupported_in(&self, text: &str) -> Option<Mark> {
        marks(text).find(|mark| self.findings.unknowns.is_unsupported(*mark))
    }

    /// For text that says what is run or set up. It may have unknowns, but none that a shell could work out.
    pub fn require_followed(&self, text: &str) -> Step<()> {
        self.settle(text)?;
        let Some(mark) = self.unsupported_in(text) else { return Ok(()) };
        Err(self.findings.unknowns.missing(mark).refusal(self.line, "the command").into())
    }

    /// What the script has written to a file.
    pub fn written(&self, path: &str) -> Option<&String> {
        self.state.files.get(file_key(path))
    }

    pub fn succeed(&mut self) -> Step<Flow> {
        self.state.status = Status::SUCCESS;
        Ok(Flow::Next)
    }
}
