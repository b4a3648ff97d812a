//! The syntax tree of a script.

use std::cell::OnceCell;
use std::rc::Rc;

pub(super) const DECLARATIONS: [&str; 5] = ["local", "declare", "typeset", "export", "readonly"];

pub(super) type List = Vec<AndOr>;

/// Pipelines joined by `&&` and `||`.
pub(super) struct AndOr {
    pub first: Pipeline,
    /// Each with whether it runs after a success.
    pub rest: Vec<(bool, Pipeline)>,
    pub is_background: bool,
}

pub(super) struct Pipeline {
    pub is_negated: bool,
    pub commands: Vec<Command>,
}

pub(super) struct Command {
    pub line: usize,
    pub kind: Kind,
    pub redirections: Vec<Redirection>,
}

pub(super) enum Kind {
    /// The assignments stand before the words, or are those of a builtin such as `local`.
    Simple(Vec<Assignment>, Vec<Word>),
    Function(String, Rc<Command>),
    Group(List),
    Subshell(List),
    /// Each condition with its body, and then the body of `else`.
    If(Vec<(List, List)>, List),
    /// Each pattern with its body.
    Case(Word, Vec<(Word, Rc<List>)>),
    For(String, Vec<Word>, List),
    Loop(Loop),
    Arithmetic(Word),
    /// One test within `[[ … ]]`. The operators between them are parsed as those between commands.
    Test(Vec<Word>),
}

/// `while`, `until`, or `for ((…))` without its start.
pub(super) struct Loop {
    pub condition: List,
    pub is_until: bool,
    pub body: List,
    pub step: Option<Word>,
}

pub(super) struct Assignment {
    pub name: String,
    pub appends: bool,
    pub is_array: bool,
    /// Each with whether it is split into fields.
    pub values: Vec<(Word, bool)>,
}

pub(super) struct Redirection {
    pub descriptor: u32,
    pub operator: &'static str,
    /// A here-document is filled in once the parser has reached its lines.
    pub target: Rc<OnceCell<Word>>,
}

pub(super) struct Word {
    pub line: usize,
    /// Each with whether it is quoted.
    pub parts: Vec<(Part, bool)>,
}

pub(super) enum Part {
    Literal(String),
    Parameter(Box<Parameter>),
    Arithmetic(Word),
    Substitution(List),
    /// As the script writes it.
    Unsupported(String),
}

pub(super) struct Parameter {
    pub name: String,
    pub subscript: Option<Word>,
    pub operator: Operator,
}

pub(super) enum Operator {
    None,
    /// `${#name}`.
    Length,
    /// `${name:?message}`.
    Required,
    /// `${name:-word}`.
    Default(Word),
    /// Any other form, with what stands before and after the name.
    Unsupported(&'static str, Word),
}

impl AndOr {
    pub fn of(line: usize, kind: Kind) -> Self {
        let commands = vec![Command { line, kind, redirections: Vec::new() }];
        Self { first: Pipeline { is_negated: false, commands }, rest: Vec::new(), is_background: false }
    }
}

impl Word {
    /// Its text, if it has no quotes and no expansions.
    pub fn literal(&self) -> Option<&str> {
        match &self.parts[..] {
            [(Part::Literal(text), false)] => Some(text),
            _ => None,
        }
    }

    /// Whether it gives one field, whatever its expansions give.
    pub fn is_one_field(&self) -> bool {
        let is_list = |part: &Part| matches!(part, Part::Parameter(parameter) if parameter.wildcard() == Some("@"));
        self.parts.iter().all(|(part, is_quoted)| *is_quoted && !is_list(part))
    }

    pub fn push(&mut self, character: char, is_quoted: bool) {
        match self.parts.last_mut() {
            Some((Part::Literal(text), was_quoted)) if *was_quoted == is_quoted => text.push(character),
            _ => self.parts.push((Part::Literal(character.into()), is_quoted)),
        }
    }
}

impl Parameter {
    /// `@` or `*`, if it stands for all the arguments or all the elements.
    pub fn wildcard(&self) -> Option<&str> {
        self.subscript.as_ref().map_or(Some(&self.name[..]), Word::literal).filter(|sign| ["@", "*"].contains(sign))
    }
}
