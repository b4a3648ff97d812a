//! From a word of the script to the arguments that a command gets.

use brush_parser::word::{self, BraceExpressionMember, BraceExpressionOrText, WordPiece, WordPieceWithSource};

use super::interpreter::{Machine, Shell, Step};
use super::syntax::{effort, options};

/// The parser's effort that counts as one step.
const EFFORT_A_STEP: usize = 2048;
const MOST_FIELDS: usize = 100_000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    /// Any number of arguments.
    Fields,
    /// One value.
    Text,
    /// One value, in which quoted letters have a backslash.
    Pattern,
}

/// A word as far as it has been expanded.
struct Expansion {
    purpose: Purpose,
    done: Vec<String>,
    current: Option<String>,
    letters: usize,
}

impl Expansion {
    fn push(&mut self, text: &str, is_quoted: bool) {
        let current = self.current.get_or_insert_default();
        self.letters += text.len();
        for letter in text.chars() {
            if is_quoted && self.purpose == Purpose::Pattern && "*?[]\\()|".contains(letter) {
                current.push('\\');
            }
            current.push(letter);
        }
    }

    /// What a variable or a command gives. Outside quotes it falls apart at the separators.
    fn push_value(&mut self, value: &str, is_quoted: bool, separators: &str) {
        if is_quoted || self.purpose != Purpose::Fields {
            return self.push(value, is_quoted);
        }
        self.letters += value.len();
        let mut follows_space = false;
        for letter in value.chars() {
            if !separators.contains(letter) {
                self.current.get_or_insert_default().push(letter);
            } else if letter.is_whitespace() || follows_space {
                self.done.extend(self.current.take());
            } else {
                // Two commas have an empty field between them, but two spaces have none.
                self.done.push(self.current.take().unwrap_or_default());
            }
            follows_space = letter.is_whitespace() && separators.contains(letter);
        }
    }

    /// Between the elements of an array.
    fn part(&mut self) {
        match self.purpose {
            Purpose::Fields => self.done.extend(self.current.take()),
            _ => self.push(" ", true),
        }
    }
}

/// With `\n` and its like as the letters that they stand for.
pub(super) fn unescaped(text: &str) -> String {
    let (mut plain, mut letters) = (String::new(), text.chars());
    while let Some(letter) = letters.next() {
        match (letter == '\\').then(|| letters.next()).flatten() {
            None => plain.push(letter),
            Some('n') => plain.push('\n'),
            Some('t') => plain.push('\t'),
            Some(quoted @ ('\\' | '\'' | '"')) => plain.push(quoted),
            Some(other) => plain.extend(['\\', other]),
        }
    }
    plain
}

/// `first`, and so on up or down to `last`. `None` if those are too many.
pub(super) fn sequence(first: i64, last: i64, step: i64) -> Option<Vec<i64>> {
    let stride = step.unsigned_abs().max(1);
    let count = usize::try_from(first.abs_diff(last) / stride).ok().filter(|count| *count < MOST_FIELDS)?;
    let signed = if first <= last { i128::from(stride) } else { -i128::from(stride) };
    Some((0..=count).map(|index| (i128::from(first) + index as i128 * signed) as i64).collect())
}

/// The words that `a{1..3}{x,y}` stands for. Numbers get `width` digits. `None` if the words are too many.
fn alternatives(pieces: &[BraceExpressionOrText], width: usize) -> Option<Vec<String>> {
    let mut words = vec![String::new()];
    for piece in pieces {
        let mut endings = Vec::new();
        let members = match piece {
            BraceExpressionOrText::Text(text) => {
                endings.push(text.clone());
                &[][..]
            }
            BraceExpressionOrText::Expr(members) => members,
        };
        for member in members {
            match *member {
                BraceExpressionMember::NumberSequence { start, end, increment } => {
                    endings.extend(sequence(start, end, increment)?.iter().map(|number| format!("{number:0width$}")));
                }
                BraceExpressionMember::CharSequence { start, end, increment } => {
                    let codes = sequence(start as i64, end as i64, increment)?;
                    endings.extend(codes.iter().map(|code| char::from(*code as u8).to_string()));
                }
                BraceExpressionMember::Child(ref child) => endings.extend(alternatives(child, width)?),
            }
            let letters = |all: &[String]| all.iter().map(|word| word.len() + 1).sum::<usize>();
            if letters(&words) * endings.len() + letters(&endings) * words.len() > 10 * MOST_FIELDS {
                return None;
            }
        }
        words = words.iter().flat_map(|start| endings.iter().map(move |ending| format!("{start}{ending}"))).collect();
    }
    Some(words)
}

impl<M: Machine> Shell<'_, M> {
    /// Pays for parsing a word or a sum.
    pub fn afford(&mut self, text: &str) -> Step<()> {
        let effort = effort(text).ok_or_else(|| self.refusal("an expansion is nested beyond the limit"))?;
        self.spend(1 + effort / EFFORT_A_STEP)
    }

    /// The arguments that a word gives.
    pub fn fields(&mut self, word: &str) -> Step<Vec<String>> {
        let mut fields = Vec::new();
        for word in self.braces(word)? {
            let expansion = self.expand(&word, Purpose::Fields)?;
            fields.extend(expansion.done.into_iter().chain(expansion.current));
        }
        self.spend(fields.len())?;
        // Such as /sys/class/net/*, which depends on the machine.
        for field in fields.iter_mut().filter(|field| field.starts_with('/') && field.contains('*')) {
            *field = self.unknown(field, "")?;
        }
        Ok(fields)
    }

    pub fn text(&mut self, word: &str) -> Step<String> {
        Ok(self.expand(word, Purpose::Text)?.current.unwrap_or_default())
    }

    pub fn pattern(&mut self, word: &str) -> Step<String> {
        Ok(self.expand(word, Purpose::Pattern)?.current.unwrap_or_default())
    }

    /// The text of a here-document, in which quotes are plain letters.
    pub fn document(&mut self, body: &str) -> Step<String> {
        self.afford(&body.replace(['\'', '"'], " "))?;
        let pieces = word::parse_heredoc(body, &options()).ok();
        Ok(self.expand_parsed(body, pieces, Purpose::Text)?.current.unwrap_or_default())
    }

    fn braces(&mut self, word: &str) -> Step<Vec<String>> {
        if !word.contains('{') || !(word.contains(',') || word.contains("..")) {
            return Ok(vec![word.to_owned()]);
        }
        self.afford(word)?;
        let numbers = || word.split(|letter: char| !letter.is_ascii_digit());
        let too_many = || self.refusal(&format!("\"{word:.40}\" expands beyond the limit of {MOST_FIELDS} words"));
        // The parser panics on a number that does not fit.
        if numbers().any(|number| number.len() > 18) {
            return if word.contains("..") { Err(too_many()) } else { Ok(vec![word.to_owned()]) };
        }
        let Ok(Some(pieces)) = word::parse_brace_expansions(word, &options()) else { return Ok(vec![word.to_owned()]) };
        let padded = word.split_once("{0").and_then(|(_, rest)| rest.split_once(".."));
        alternatives(&pieces, padded.map_or(0, |(digits, _)| digits.len().min(18) + 1)).ok_or_else(too_many)
    }

    fn expand(&mut self, word: &str, purpose: Purpose) -> Step<Expansion> {
        if !word.contains(['$', '`', '"', '\'', '\\']) {
            self.spend_on(word.len())?;
            let current = Some(word.to_owned()).filter(|word| !word.is_empty());
            return Ok(Expansion { purpose, done: Vec::new(), current, letters: word.len() });
        }
        self.afford(word)?;
        self.expand_parsed(word, word::parse(word, &options()).ok(), purpose)
    }

    fn expand_parsed(
        &mut self,
        word: &str,
        pieces: Option<Vec<WordPieceWithSource>>,
        purpose: Purpose,
    ) -> Step<Expansion> {
        let mut expansion = Expansion { purpose, done: Vec::new(), current: None, letters: 0 };
        match pieces {
            Some(pieces) => self.deeper(|shell| shell.pieces(word, &pieces, false, &mut expansion))?,
            None => expansion.push(&self.unknown(word, word)?, true),
        }
        self.spend_on(expansion.letters)?;
        Ok(expansion)
    }

    fn pieces(
        &mut self,
        word: &str,
        pieces: &[WordPieceWithSource],
        is_quoted: bool,
        into: &mut Expansion,
    ) -> Step<()> {
        for WordPieceWithSource { piece, start_index, end_index } in pieces {
            let source = word.get(*start_index..*end_index).unwrap_or(word);
            let mut values = Vec::new();
            match piece {
                WordPiece::Text(text) => into.push(text, is_quoted),
                WordPiece::SingleQuotedText(text) => into.push(text, true),
                WordPiece::AnsiCQuotedText(text) => into.push(&unescaped(text), true),
                WordPiece::EscapeSequence(escaped) => into.push(escaped[1..].trim_start_matches('\n'), true),
                WordPiece::TildeExpansion(_) => into.push(source, true),
                WordPiece::DoubleQuotedSequence(inner) | WordPiece::GettextDoubleQuotedSequence(inner) => {
                    if inner.is_empty() {
                        into.push("", true);
                    }
                    self.pieces(word, inner, true, into)?;
                }
                WordPiece::ParameterExpansion(expression) => values = self.parameter(expression, source)?,
                WordPiece::ArithmeticExpression(sum) => values.push(self.sum(&sum.value)?),
                WordPiece::CommandSubstitution(commands) => values.push(self.substitution(commands)?),
                WordPiece::BackquotedCommandSubstitution(commands) => {
                    values.push(self.substitution(&commands.replace("\\\\", "\\").replace("\\$", "$"))?);
                }
            }
            let separators = self.separators();
            for (index, value) in values.iter().enumerate() {
                if index > 0 {
                    into.part();
                }
                into.push_value(value, is_quoted, &separators);
            }
            self.spend_on(if values.is_empty() { 0 } else { into.letters })?;
        }
        Ok(())
    }

    /// The fields of a line, as `read` finds them.
    pub fn split_fields(&self, line: &str) -> Vec<String> {
        let mut expansion = Expansion { purpose: Purpose::Fields, done: Vec::new(), current: None, letters: 0 };
        expansion.push_value(line, false, &self.separators());
        expansion.done.into_iter().chain(expansion.current).collect()
    }

    fn substitution(&mut self, commands: &str) -> Step<String> {
        let output = self.captured(|shell| shell.follow_text(commands))?;
        self.has_substituted = true;
        Ok(output.trim_end_matches('\n').to_owned())
    }
}
