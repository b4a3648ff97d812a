//! Words, with their quotes and expansions.

use super::{HereDocument, METACHARACTERS, ParseError, Parsed, Parser};
use crate::shell::ast::{List, Operator, Parameter, Part, Word};

const SPECIAL_PARAMETERS: &str = "@*#?$!-0123456789";

/// Where text stands. That says what ends it, and which quotes count.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Context {
    Command,
    /// After the first word of a test in `[[ … ]]`, where a regular expression may stand.
    Test,
    /// Within an unquoted `${…}`.
    Braces,
    /// Within double quotes.
    Quotes,
    HereDocument,
    Arithmetic,
}

impl Parser<'_> {
    pub(super) fn word(&mut self, context: Context) -> Parsed<Option<Word>> {
        self.skip_blanks();
        Ok(Some(self.parts(context, "")?).filter(|word| !word.parts.is_empty()))
    }

    pub(super) fn required_word(&mut self) -> Parsed<Word> {
        self.word(Context::Command)?.ok_or_else(|| self.error())
    }

    /// Up to and with the closer.
    pub(super) fn enclosed(&mut self, context: Context, closer: &str) -> Parsed<Word> {
        let word = self.nested(|parser| parser.parts(context, closer))?;
        if self.take(closer) { Ok(word) } else { Err(self.error()) }
    }

    /// After `((`.
    pub(super) fn arithmetic(&mut self) -> Parsed<Word> {
        let word = self.enclosed(Context::Arithmetic, ")")?;
        if self.take(")") { Ok(word) } else { Err(ParseError::Unsupported(self.line, "(( as the start of a subshell")) }
    }

    /// Up to the closer, or to the end that the context gives.
    pub(super) fn parts(&mut self, context: Context, closer: &str) -> Parsed<Word> {
        let is_quoted = matches!(context, Context::Quotes | Context::HereDocument);
        let mut word = Word { line: self.line, parts: Vec::new() };
        let mut brackets = 0;
        let mut previous = ' ';
        while let Some(character) = self.peek() {
            // In a command, only a pattern such as @(a|b) has parentheses.
            let opens = match context {
                Context::Command => character == '(' && (brackets > 0 || "@?*+!".contains(previous)),
                Context::Test | Context::Arithmetic => character == '(',
                _ => false,
            };
            let ends = match context {
                Context::Command => METACHARACTERS.contains(character),
                Context::Test => " \t\n;&)".contains(character) || self.rest.starts_with("||"),
                _ => closer.contains(character),
            };
            if opens {
                brackets += 1;
            } else if brackets > 0 {
                brackets -= usize::from(character == ')');
            } else if ends {
                break;
            }
            previous = self.next()?;
            match character {
                '\\' => self.escape(&mut word, context, closer)?,
                '\'' if !is_quoted => word.parts.push((Part::Literal(self.quoted_until('\'', None)?), true)),
                '"' if context != Context::HereDocument => self.double_quotes(&mut word)?,
                '$' => word.parts.extend(self.dollar(is_quoted)?),
                '`' => word.parts.push((Part::Substitution(self.backquotes(context)?), is_quoted)),
                _ => word.push(character, is_quoted),
            }
        }
        Ok(word)
    }

    /// After a backslash.
    fn escape(&mut self, word: &mut Word, context: Context, closer: &str) -> Parsed<()> {
        let character = self.next()?;
        let keeps_backslash = match context {
            Context::Quotes => !"$`\\\"".contains(character) && !closer.contains(character),
            Context::HereDocument => !"$`\\".contains(character),
            _ => false,
        };
        if character != '\n' {
            if keeps_backslash {
                word.push('\\', true);
            }
            word.push(character, true);
        }
        Ok(())
    }

    /// With `escapable`, a backslash protects the next character, and is dropped before those.
    fn quoted_until(&mut self, closer: char, escapable: Option<&str>) -> Parsed<String> {
        let mut text = String::new();
        loop {
            match (self.next()?, escapable) {
                (character, _) if character == closer => return Ok(text),
                ('\\', Some(escapable)) => {
                    let escaped = self.next()?;
                    text.extend((!escapable.contains(escaped)).then_some('\\'));
                    text.push(escaped);
                }
                (character, _) => text.push(character),
            }
        }
    }

    fn backquotes(&mut self, context: Context) -> Parsed<List> {
        let line = self.line;
        let text = self.quoted_until('`', Some(if context == Context::Quotes { "$`\\\"" } else { "$`\\" }))?;
        let list = self.nested(|parser| Parser::new(&text, line, parser.depth).whole());
        list.map_err(|error| if error == ParseError::Unfinished { ParseError::Invalid(line) } else { error })
    }

    fn double_quotes(&mut self, word: &mut Word) -> Parsed<()> {
        let inner = self.enclosed(Context::Quotes, "\"")?;
        if inner.parts.is_empty() {
            word.parts.push((Part::Literal(String::new()), true));
        }
        word.parts.extend(inner.parts);
        Ok(())
    }

    /// After `$`. Before a double quote it stands for nothing.
    fn dollar(&mut self, is_quoted: bool) -> Parsed<Option<(Part, bool)>> {
        while self.take("\\\n") {}
        if !is_quoted && self.take("'") {
            return Ok(Some((Part::Unsupported(format!("$'{}'", self.quoted_until('\'', Some(""))?)), true)));
        }
        let part = match self.take_any(&["((", "(", "{", "["]) {
            Some("((") => Part::Arithmetic(self.arithmetic()?),
            Some("[") => return Err(ParseError::Unsupported(self.line, "$[…]")),
            Some("(") => Part::Substitution(self.substitution()?),
            Some(_) => Part::Parameter(self.parameter(is_quoted)?),
            None if !is_quoted && self.rest.starts_with('"') => return Ok(None),
            None => match self.special_parameter().unwrap_or_else(|| self.name()) {
                name if name.is_empty() => Part::Literal("$".into()),
                name => Part::Parameter(Box::new(Parameter { name, subscript: None, operator: Operator::None })),
            },
        };
        Ok(Some((part, is_quoted)))
    }

    fn special_parameter(&mut self) -> Option<String> {
        self.peek().filter(|next| SPECIAL_PARAMETERS.contains(*next)).map(|_| self.advance(1).to_owned())
    }

    /// After `$(`.
    fn substitution(&mut self) -> Parsed<List> {
        let outer = std::mem::take(&mut self.pending);
        let list = self.nested(Self::list)?;
        self.expect(")")?;
        if !self.pending.is_empty() {
            return Err(ParseError::Unsupported(self.line, "a $(…) that ends before its here-document begins"));
        }
        self.pending = outer;
        Ok(list)
    }

    /// After `${`.
    fn parameter(&mut self, is_quoted: bool) -> Parsed<Box<Parameter>> {
        let prefix = self.attempt(|parser| parser.take_any(&["#", "!"]).filter(|_| !parser.rest.starts_with('}')));
        let mut name = self.name();
        if name.is_empty() {
            name = self.special_parameter().unwrap_or_default();
        }
        let subscript = self.take("[").then(|| self.enclosed(Context::Arithmetic, "]")).transpose()?;
        let sign = if prefix.is_none() { self.take_any(&[":-", ":?", ":=", "="]) } else { None };
        let source = self.rest;
        let word = self.enclosed(if is_quoted { Context::Quotes } else { Context::Braces }, "}")?;
        // Within double quotes, these have rules of their own.
        let has_escapes = ["\\", "$\"", "'"].iter().any(|escape| self.taken_since(source).contains(escape));
        let operator = match (prefix, sign) {
            (None, None) if word.parts.is_empty() => Operator::None,
            (Some("#"), _) if word.parts.is_empty() => Operator::Length,
            (_, Some(":?")) => Operator::Required,
            (_, Some(":-")) if is_quoted && has_escapes => Operator::Unsupported("", word),
            (_, Some(":-")) => Operator::Default(word),
            (_, Some(_)) => return Err(ParseError::Unsupported(self.line, "a default that is assigned within ${…}")),
            (_, None) => Operator::Unsupported(prefix.unwrap_or_default(), word),
        };
        Ok(Box::new(Parameter { name, subscript, operator }))
    }

    pub(super) fn here_document(&mut self, document: HereDocument) -> Parsed<()> {
        let first_line = self.line;
        let mut text = String::new();
        loop {
            self.peek().ok_or(ParseError::Unfinished)?;
            if document.strips_tabs {
                self.take_while(|character| character == '\t');
            }
            let line = self.take_while(|character| character != '\n');
            self.take("\n");
            if line == document.delimiter {
                break;
            }
            text.extend([line, "\n"]);
        }
        let parsed =
            (!document.is_quoted).then(|| Parser::new(&text, first_line, self.depth).parts(Context::HereDocument, ""));
        let parts = match parsed {
            None => vec![(Part::Literal(text), true)],
            Some(Ok(word)) => word.parts,
            Some(Err(error @ ParseError::Unsupported(..))) => return Err(error),
            // A shell finds the mistake only if it runs the command.
            Some(Err(_)) => vec![(Part::Unsupported(format!("the here-document of line {first_line}")), true)],
        };
        document.body.get_or_init(|| Word { line: first_line, parts });
        Ok(())
    }
}
