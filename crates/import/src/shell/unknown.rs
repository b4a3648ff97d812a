//! Values that the text does not give. Each is one private character, so it can be quoted, joined and split as text.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use crate::{Error, ImportQuestion};

/// The first private plane of Unicode.
pub(super) const MARKS: RangeInclusive<char> = '\u{f0000}'..='\u{ffffd}';
/// What to do about a script that is not followed.
pub(super) const ADVICE: &str = "run the script and paste what `tc qdisc show` prints";
/// A longer text is cut, and told from others by its number.
const LONGEST_SHOWN: usize = 200;

/// The character that stands for an unknown.
pub(super) type Mark = char;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Origin {
    /// A variable or an argument that the text does not set.
    Unset,
    /// What a command prints, or what is typed in.
    Output,
    /// Whether a command succeeds, or a file exists.
    Success,
    /// A value that the text gives, in a form that is not followed.
    UnsupportedValue,
    /// The same for a condition.
    UnsupportedTest,
    /// Made from another unknown.
    From(Mark),
    /// Differs between the branches of this open condition.
    Branches(Mark),
    /// Whether this unknown is empty.
    Emptiness(Mark),
}

struct Unknown {
    /// As a script would write it.
    shown: String,
    origin: Origin,
    /// The unknown of the text that it goes back to.
    root: Mark,
    /// The open condition whose answer would tell more of it.
    question: Option<Mark>,
    /// The first variable that held it.
    holder: Option<String>,
}

/// What a user would have to give to settle an unknown.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Missing {
    /// The variable's name, or else the command.
    pub name: String,
    /// Such as "CAMERAS, which the text does not set".
    pub description: String,
    is_yes_or_no: bool,
}

impl Missing {
    /// Whether it is one of the script's own arguments.
    pub fn is_argument(&self) -> bool {
        self.name.parse::<u32>().is_ok()
    }

    /// `subject` is what cannot be worked out.
    pub fn refusal(&self, line: usize, subject: &str) -> Error {
        let question = if self.is_yes_or_no { ImportQuestion::Success } else { ImportQuestion::Variable };
        Error::new(format!("line {line}: {subject} rests on {}", self.description)).asking(question(self.name.clone()))
    }
}

#[derive(Default)]
pub(super) struct Unknowns {
    all: Vec<Unknown>,
    marks: HashMap<(String, Origin), Mark>,
}

pub(super) fn marks(text: &str) -> impl Iterator<Item = Mark> {
    text.chars().filter(|character| MARKS.contains(character))
}

pub(super) fn first_mark(text: &str) -> Option<Mark> {
    if text.is_ascii() { None } else { marks(text).next() }
}

/// If the text is one unknown and nothing else.
pub(super) fn only_mark(text: &str) -> Option<Mark> {
    first_mark(text).filter(|mark| text.len() == mark.len_utf8())
}

fn place(mark: Mark) -> usize {
    mark as usize - *MARKS.start() as usize
}

impl Unknowns {
    /// The same text from the same origin is the same unknown. `None` once there are too many.
    pub fn mark(&mut self, text: &str, origin: Origin) -> Option<Mark> {
        let key = (text.to_owned(), origin);
        if let Some(mark) = self.marks.get(&key) {
            return Some(*mark);
        }
        let mark = MARKS.clone().nth(self.all.len())?;
        let (root, question) = match origin {
            Origin::From(other) | Origin::Emptiness(other) => (self.root(other), self.question_behind(other)),
            Origin::Branches(condition) => (self.root(condition), self.question_behind(condition).or(Some(condition))),
            _ => (mark, None),
        };
        let mut shown = self.shown(&text[..text.floor_char_boundary(LONGEST_SHOWN)]);
        if shown.len() >= LONGEST_SHOWN {
            shown = format!("{}… #{}", &shown[..shown.floor_char_boundary(LONGEST_SHOWN / 2)], self.all.len());
        }
        self.all.push(Unknown { shown, origin, root, question, holder: None });
        self.marks.insert(key, mark);
        Some(mark)
    }

    pub fn origin(&self, mark: Mark) -> Origin {
        self.all[place(mark)].origin
    }

    /// Of the unknown that it goes back to.
    pub fn root_origin(&self, mark: Mark) -> Origin {
        self.origin(self.root(mark))
    }

    pub fn is_unsupported(&self, mark: Mark) -> bool {
        matches!(self.root_origin(mark), Origin::UnsupportedValue | Origin::UnsupportedTest)
    }

    fn root(&self, mark: Mark) -> Mark {
        self.all[place(mark)].root
    }

    pub fn question_behind(&self, mark: Mark) -> Option<Mark> {
        self.all[place(mark)].question
    }

    /// An open condition whose answer would tell more of this text.
    pub fn question_in(&self, text: &str) -> Option<Mark> {
        marks(text).find_map(|mark| self.question_behind(mark))
    }

    /// A message can then name the variable, and a user can set it.
    pub fn note_holder(&mut self, mark: Mark, variable: &str) {
        self.all[place(mark)].holder.get_or_insert_with(|| variable.to_owned());
    }

    /// With each unknown as a script would write it.
    pub fn shown(&self, text: &str) -> String {
        let mut shown = String::new();
        let mut characters = text.chars().peekable();
        while let Some(character) = characters.next() {
            let Some(Unknown { shown: own, origin, .. }) =
                MARKS.contains(&character).then(|| &self.all[place(character)])
            else {
                shown.push(character);
                continue;
            };
            match *origin == Origin::Unset && characters.peek().is_some_and(char::is_ascii_alphanumeric) {
                true => shown.extend(["${", &own[1..], "}"]),
                false => shown.push_str(own),
            }
        }
        shown
    }

    pub fn missing(&self, mark: Mark) -> Missing {
        let Unknown { shown, origin, holder, .. } = &self.all[place(self.root(mark))];
        let variable = shown.trim_start_matches('$');
        let (name, description) = match (origin, holder) {
            (Origin::Unset, _) if variable.starts_with(|first: char| first.is_alphabetic() || first == '_') => {
                (variable, format!("{variable}, which the text does not set"))
            }
            (Origin::Unset, _) if variable.parse::<u32>().is_ok() => {
                (variable, format!("the script's argument {shown}"))
            }
            (Origin::Unset, _) => ("1", format!("the script's arguments, {shown}")),
            (Origin::Success, _) => (&shown[..], format!("whether \"{shown}\" succeeds, and nothing is run")),
            (Origin::UnsupportedValue | Origin::UnsupportedTest, _) => {
                (holder.as_deref().unwrap_or(shown), format!("{shown}, which is not followed (you can {ADVICE})"))
            }
            (_, Some(holder)) => (&holder[..], format!("{holder}, which comes from {shown}, and nothing is run")),
            (_, None) => (&shown[..], format!("{shown}, whose value the text does not give")),
        };
        Missing {
            name: name.to_owned(),
            description,
            is_yes_or_no: matches!(origin, Origin::Success | Origin::UnsupportedTest),
        }
    }
}
