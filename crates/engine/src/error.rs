//! The one error that reaches a user.

use serde::{Deserialize, Serialize};

/// Why an input was refused or a job could not be done. Its text names the cause, for people, and may be
/// reworded in a later release. A program should go by [`Error::kind`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, Serialize, Deserialize)]
#[error("{message}")]
pub struct Error {
    message: String,
    kind: ErrorKind,
}

/// What went wrong, for a program to match on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file cannot be read or written.
    File,
    /// Text is not in a form that this release reads, such as a scenario with an unknown field or a time with no unit.
    Malformed,
    /// A scenario or a value is well formed, but breaks a rule, such as an idleSlope above the link rate.
    Invalid,
    /// A name that was asked for fits nothing, or more than one thing.
    UnknownName,
    /// The work or its input is beyond a limit on size.
    TooLarge,
    /// A queue or a flow has no bound, for this cause.
    NoBound(Cause),
}

/// Why a queue or a flow has no bound. A flow has the cause of the first place on its path that fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Cause {
    /// No flow passes the queue.
    NoFlows,
    /// A flow of the queue, or of an unshaped one above it, has no contract.
    BestEffort,
    /// More may arrive, or is reserved, than the queue is sure to get.
    Overloaded,
    /// No proof covers this mixture of settings.
    NoProof,
    /// A flow of the queue, or of an unshaped one above it, has no bound at an earlier port.
    Upstream,
    /// Bursts feed each other round a cycle, and no limit was found for them.
    Cycle,
    /// A port of the flow's path does not lead to the node from which the next one starts.
    BrokenPath,
}

impl Cause {
    /// Its name in the JSON of `lastbit bounds`, such as `best-effort`.
    pub fn id(self) -> &'static str {
        match self {
            Self::NoFlows => "no-flows",
            Self::BestEffort => "best-effort",
            Self::Overloaded => "overloaded",
            Self::NoProof => "no-proof",
            Self::Upstream => "upstream",
            Self::Cycle => "cycle",
            Self::BrokenPath => "broken-path",
        }
    }
}

impl Error {
    /// Its kind is [`ErrorKind::Invalid`], unless [`Self::of_kind`] gives it another.
    #[doc(hidden)]
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), kind: ErrorKind::Invalid }
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    #[doc(hidden)]
    pub fn of_kind(self, kind: ErrorKind) -> Self {
        Self { kind, ..self }
    }

    /// Says where it happened, such as in which file.
    #[doc(hidden)]
    pub fn within(self, place: impl std::fmt::Display) -> Self {
        Self { message: format!("{place}: {}", self.message), ..self }
    }
}

/// "did you mean …?" if one of `known` is close to `found`, or else the whole list.
pub fn suggestion<S: AsRef<str>>(found: &str, known: impl IntoIterator<Item = S>) -> String {
    let known: Vec<String> = known.into_iter().map(|name| name.as_ref().to_owned()).collect();
    let found: String = found.to_lowercase().chars().take(200).collect();
    let likeness = |name: &String| strsim::jaro_winkler(&found, &name.to_lowercase());
    match known.iter().max_by(|left, right| likeness(left).total_cmp(&likeness(right))) {
        Some(nearest) if likeness(nearest) > 0.8 => format!("did you mean \"{nearest}\"?"),
        Some(_) => format!("the choices are {}", known.join(", ")),
        None => "there are none".into(),
    }
}
