//! Values that the text does not give. Each is one private character, so it can be quoted, joined and split as text.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use crate::{Error, ImportQuestion};

/// The first private plane of Unicode.
pub(super) const MARKS: RangeInclusive<char> = '\u{f0000}'..='\u{ffffd}';
/// A longer text is cut, and told from others by its number.
const LONGEST_SHOWN: usize = 200;

/// The character that stands for an unknown.
pub(super) type Mark = char;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Origin {
    /// A variable or an argument that the text does not set.
    Unset,
    /// What a command prints, what is typed in, or a form that is not worked out.
    Output,
    /// Whether a command succeeds, or a file exists.
    Success,
    /// A sum that a shell would refuse.
    Mistake,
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
pub struct Missing {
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

    /// `None` if no value can mend it.
    pub fn question(&self) -> Option<ImportQuestion> {
        let name = Some(self.name.clone()).filter(|name| !name.is_empty())?;
        Some(if self.is_yes_or_no { ImportQuestion::Success(name) } else { ImportQuestion::Variable(name) })
    }

    /// `subject` is what cannot be worked out.
    pub fn refusal(&self, line: usize, subject: &str) -> Error {
        Error::new(format!("line {line}: {subject} rests on {}", self.description)).asking(self.question())
    }
}

#[derive(Default)]
pub(super) struct Unknowns {
    all: Vec<Unknown>,
    marks: HashMap<(String, Origin), Mark>,
}

pub(super) fn first_mark(text: &str) -> Option<Mark> {
    if text.is_ascii() { None } else { text.chars().find(|letter| MARKS.contains(letter)) }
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
            Origin::Unset | Origin::Output | Origin::Success | Origin::Mistake => (mark, None),
            Origin::From(other) | Origin::Emptiness(other) => (self.root(other), self.question_behind(other)),
            Origin::Branches(condition) => (self.root(condition), self.question_behind(condition).or(Some(condition))),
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

    pub fn root(&self, mark: Mark) -> Mark {
        self.all[place(mark)].root
    }

    pub fn question_behind(&self, mark: Mark) -> Option<Mark> {
        self.all[place(mark)].question
    }

    /// An open condition whose answer would tell more of this text.
    pub fn question_in(&self, text: &str) -> Option<Mark> {
        text.chars().filter(|letter| MARKS.contains(letter)).find_map(|mark| self.question_behind(mark))
    }

    /// A message can then name the variable, and a user can set it.
    pub fn note_holder(&mut self, mark: Mark, variable: &str) {
        self.all[place(mark)].holder.get_or_insert_with(|| variable.to_owned());
    }

    /// With each unknown as a script would write it.
    pub fn shown(&self, text: &str) -> String {
        let (mut shown, mut letters) = (String::new(), text.chars().peekable());
        while let Some(letter) = letters.next() {
            let Some(Unknown { shown: own, origin, .. }) = MARKS.contains(&letter).then(|| &self.all[place(letter)])
            else {
                shown.push(letter);
                continue;
            };
            match *origin == Origin::Unset && letters.peek().is_some_and(char::is_ascii_alphanumeric) {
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
            (Origin::Mistake, _) => ("", shown.clone()),
            (_, Some(holder)) => (&holder[..], format!("{holder}, which comes from {shown}, and nothing is run")),
            (_, None) => (&shown[..], format!("{shown}, whose value the text does not give")),
        };
        Missing { name: name.to_owned(), description, is_yes_or_no: *origin == Origin::Success }
    }
}
