//! A recursive-descent parser for bash. It limits the nesting, and never parses a nested part twice.

mod commands;
mod words;

use std::cell::OnceCell;
use std::rc::Rc;

use super::ast::{List, Word};
use super::unknown::{ADVICE, first_mark};
use crate::Error;

const LONGEST_SCRIPT: usize = 1 << 20;
const DEEPEST_NESTING: usize = 40;
const METACHARACTERS: &str = " \t\n;&|<>()";

#[derive(PartialEq, Eq)]
pub(crate) enum ParseError {
    /// More lines could complete the text.
    Unfinished,
    /// On this line.
    Invalid(usize),
    /// A shell may well accept it.
    Unsupported(usize, &'static str),
}

type Parsed<T> = Result<T, ParseError>;

/// A here-document whose lines are yet to come.
struct HereDocument {
    delimiter: String,
    is_quoted: bool,
    strips_tabs: bool,
    body: Rc<OnceCell<Word>>,
}

struct Parser<'a> {
    rest: &'a str,
    line: usize,
    depth: usize,
    pending: Vec<HereDocument>,
}

pub(super) fn is_name_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

pub(super) fn is_name(text: &str) -> bool {
    text.starts_with(|first: char| !first.is_ascii_digit()) && text.chars().all(is_name_character)
}

impl<'a> Parser<'a> {
    /// `line` is the number of the text's first line.
    fn new(text: &'a str, line: usize, depth: usize) -> Self {
        Self { rest: text, line, depth, pending: Vec::new() }
    }

    fn whole(&mut self) -> Parsed<List> {
        let list = self.list()?;
        if self.rest.is_empty() && self.pending.is_empty() { Ok(list) } else { Err(self.error()) }
    }

    fn error(&self) -> ParseError {
        if self.rest.is_empty() { ParseError::Unfinished } else { ParseError::Invalid(self.line) }
    }

    fn peek(&self) -> Option<char> {
        self.rest.chars().next()
    }

    fn advance(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        self.rest = rest;
        self.line += taken.matches('\n').count();
        taken
    }

    /// `earlier` is what was left at some earlier point.
    fn taken_since(&self, earlier: &'a str) -> &'a str {
        &earlier[..earlier.len() - self.rest.len()]
    }

    fn next(&mut self) -> Parsed<char> {
        let character = self.peek().ok_or(ParseError::Unfinished)?;
        self.advance(character.len_utf8());
        Ok(character)
    }

    fn take_while(&mut self, fits: impl Fn(char) -> bool) -> &'a str {
        self.advance(self.rest.find(|character| !fits(character)).unwrap_or(self.rest.len()))
    }

    fn take(&mut self, text: &str) -> bool {
        self.take_any(&[text]).is_some()
    }

    fn take_any<'t>(&mut self, texts: &[&'t str]) -> Option<&'t str> {
        let found = texts.iter().find(|text| self.rest.starts_with(**text))?;
        self.advance(found.len());
        Some(found)
    }

    /// Also line continuations and a comment.
    fn skip_blanks(&mut self) {
        while self.take_any(&[" ", "\t", "\\\n"]).is_some() {}
        if self.rest.starts_with('#') {
            self.take_while(|character| character != '\n');
        }
    }

    /// Also blanks, and the here-documents that begin after a line's end.
    fn skip_newlines(&mut self) -> Parsed<()> {
        self.skip_blanks();
        while self.take("\n") {
            for document in std::mem::take(&mut self.pending) {
                self.here_document(document)?;
            }
            self.skip_blanks();
        }
        Ok(())
    }

    fn take_operator(&mut self, operator: &str) -> bool {
        self.skip_blanks();
        self.take(operator)
    }

    fn is_at_keyword(&self, keyword: &str) -> bool {
        let after = self.rest.strip_prefix(keyword).map(|after| after.trim_start_matches("\\\n"));
        after.is_some_and(|after| after.chars().next().is_none_or(|next| METACHARACTERS.contains(next)))
    }

    fn take_keyword(&mut self, keyword: &str) -> bool {
        self.skip_blanks();
        self.is_at_keyword(keyword) && self.take(keyword)
    }

    /// An operator or a keyword.
    fn expect(&mut self, token: &str) -> Parsed<()> {
        let is_there =
            if METACHARACTERS.contains(token) { self.take_operator(token) } else { self.take_keyword(token) };
        if is_there { Ok(()) } else { Err(self.error()) }
    }

    /// Letters, digits and underscores. There may be none.
    fn name(&mut self) -> String {
        let mut name = self.take_while(is_name_character).to_owned();
        while self.take("\\\n") {
            name.push_str(self.take_while(is_name_character));
        }
        name
    }

    /// Takes nothing if `scan` finds nothing. It must not parse nested parts, or the time would be exponential.
    fn attempt<T>(&mut self, scan: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let rest = self.rest;
        let line = self.line;
        let found = scan(self);
        if found.is_none() {
            self.rest = rest;
            self.line = line;
        }
        found
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == DEEPEST_NESTING {
            return Err(ParseError::Unsupported(self.line, "text that is nested beyond the limit of 40 levels"));
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }
}

/// `None` if the text parses.
pub(crate) fn syntax_error(text: &str) -> Option<ParseError> {
    Parser::new(text, 1, 0).whole().err()
}

pub(super) fn unsupported(line: usize, what: &str) -> Error {
    Error::new(format!("line {line}: {what} is not followed; {ADVICE}"))
}

pub(super) fn script(text: &str) -> Result<List, Error> {
    if first_mark(text).is_some() {
        return Err(Error::new("the script has a character of Unicode's private plane 15, which is not read"));
    }
    if text.len() > LONGEST_SCRIPT {
        return Err(Error::new("the commands are longer than the limit of 1 MiB"));
    }
    Parser::new(text, 1, 0).whole().map_err(|error| match error {
        ParseError::Unfinished => {
            Error::new("the script ends inside a command; a fi, done, esac, quote or closing bracket is missing")
        }
        ParseError::Invalid(number) => {
            let line = text.lines().nth(number - 1).unwrap_or_default().trim();
            Error::new(format!("line {number}: the syntax of \"{line:.60}\" is not understood; mend it, or {ADVICE}"))
        }
        ParseError::Unsupported(line, what) => unsupported(line, what),
    })
}
