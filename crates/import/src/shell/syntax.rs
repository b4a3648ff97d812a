//! brush-parser, behind limits. It recurses and backtracks, so deep nesting would overflow the stack or take for ever.

use brush_parser::ast::Program;
use brush_parser::{ParseError, ParserOptions, Token};

use super::unknown::first_mark;
use crate::Error;

const LONGEST_SCRIPT: usize = 1 << 20;
const STACK_BYTES: usize = 1 << 27;
/// Of each construct on which the parser recurses, nested or not.
const MOST_OPENERS: usize = 10_000;
const DEEPEST_COMMANDS: usize = 100;
/// Each level of `case` or of parentheses doubles the parser's work.
const MOST_DOUBLINGS: usize = 10;
/// A word may have this many letters, halved for each step of its nesting.
const MOST_EFFORT: usize = 1 << 24;
/// The words after which a command may begin.
const BEFORE_COMMANDS: [&str; 10] = ["if", "then", "elif", "else", "while", "until", "do", "{", "!", "time"];

#[derive(Debug)]
pub enum Syntax {
    Whole,
    /// More lines could complete it.
    Unfinished,
    Wrong,
}

pub(super) fn options() -> ParserOptions {
    ParserOptions { tilde_expansion_at_word_start: false, tilde_expansion_after_colon: false, ..Default::default() }
}

/// Does the work on a stack that is deep enough for the limits here.
pub(crate) fn with_deep_stack<T: Send>(work: impl FnOnce() -> Result<T, Error> + Send) -> Result<T, Error> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        let thread = thread.map_err(|cause| Error::new(format!("cannot start to read the script: {cause}")))?;
        thread.join().unwrap_or_else(|_| Err(Error::new("the shell parser failed on this text")))
    })
}

/// The line of the first token that the parser must not be given.
fn first_excess(tokens: &[Token]) -> Option<(usize, &'static str)> {
    let (mut closers, mut starts_command) = (Vec::new(), true);
    for (index, token) in tokens.iter().enumerate() {
        let (text, line) = (token.to_str(), token.location().start.line);
        let is_operator = matches!(token, Token::Operator(..));
        match text {
            _ if !is_operator && !starts_command && text != "{" => {}
            "(" => closers.push(")"),
            "{" => closers.push("}"),
            "if" => closers.push("fi"),
            "case" => closers.push("esac"),
            "do" => closers.push("done"),
            _ => _ = closers.pop_if(|closer| *closer == text),
        }
        starts_command = is_operator || BEFORE_COMMANDS.contains(&text);
        let doublings = closers.iter().filter(|closer| [")", "esac"].contains(closer)).count();
        if closers.len() > DEEPEST_COMMANDS || doublings > MOST_DOUBLINGS {
            return Some((line, "the commands are nested too deeply"));
        }
        let is_redirected = tokens.get(index + 1).is_some_and(|next| {
            next.to_str().starts_with(['<', '>']) && next.location().start.index == token.location().end.index
        });
        if is_redirected && text.bytes().all(|digit| digit.is_ascii_digit()) && text.parse::<i32>().is_err() {
            return Some((line, "the number before this redirection is too large for a file's"));
        }
    }
    None
}

/// Such as `$(cat <<END)`, on which the tokeniser may panic.
fn has_cut_document(line: &str) -> bool {
    let is_cut = |(place, _): (usize, &str)| {
        let (before, after) = (&line[..place], &line[place + 2..]);
        let Some((_, inside)) = before.rsplit_once("$(").filter(|_| !after.starts_with('<')) else { return false };
        let is_quoted = ['"', '\''].iter().any(|quote| inside.matches(*quote).count() % 2 == 1);
        let is_open = inside.matches('(').count() >= inside.matches(')').count();
        is_open && !inside.starts_with('(') && !is_quoted && after.contains(')') && !before.contains("$((")
    };
    line.match_indices("<<").take(20).any(is_cut)
}

/// The parser takes `( (` for the start of a sum, and `esac )` for a pattern. A line break between the two prevents that.
fn disambiguated(tokens: Vec<Token>) -> Vec<Token> {
    let mut parted: Vec<Token> = Vec::with_capacity(tokens.len());
    for token in tokens {
        let needs_break = parted.last().is_some_and(|before| match (before.to_str(), token.to_str()) {
            ("(", "(") => before.location().end.index < token.location().start.index,
            pair => pair == ("esac", ")"),
        });
        parted.extend(needs_break.then(|| Token::Operator("\n".into(), token.location().clone())));
        parted.push(token);
    }
    parted
}

/// The outer error is for a text beyond the limits.
fn parse(text: &str) -> Result<Result<Program, ParseError>, Error> {
    if text.len() > LONGEST_SCRIPT {
        return Err(Error::new("the commands are longer than the limit of 1 MiB"));
    }
    let openers = ["$(", "${", "$[", "! ", "coproc", "while", "until"];
    if let Some(opener) = openers.into_iter().find(|opener| text.matches(opener).count() > MOST_OPENERS) {
        return Err(Error::new(format!("the script has \"{opener}\" more often than the limit of {MOST_OPENERS}")));
    }
    if let Some(place) = text.lines().position(has_cut_document) {
        return Err(Error::new(format!("line {}: a $(…) ends before its here-document begins", place + 1)));
    }
    let tokens = match brush_parser::uncached_tokenize_str(text, &options().tokenizer_options()) {
        Ok(tokens) => tokens,
        Err(inner) => return Ok(Err(ParseError::Tokenizing { inner, position: None })),
    };
    match first_excess(&tokens) {
        Some((line, cause)) => Err(Error::new(format!("line {line}: {cause}"))),
        None => Ok(brush_parser::parse_tokens(&disambiguated(tokens), &options())),
    }
}

/// Text that the script itself makes, for `eval` or `$(…)`. It may have unknowns in it.
pub(super) fn inner_program(text: &str) -> Result<Option<Program>, Error> {
    Ok(parse(text)?.ok())
}

pub(super) fn program(text: &str) -> Result<Program, Error> {
    if first_mark(text).is_some() {
        return Err(Error::new("the script has a character of Unicode's private plane 15, which is not read"));
    }
    parse(text)?.map_err(|error| match error {
        ParseError::ParsingNear(position) => {
            let line = text.lines().nth(position.line.saturating_sub(1)).unwrap_or_default().trim();
            Error::new(format!("line {}: a shell would find a syntax error in \"{line:.60}\"", position.line))
        }
        ParseError::ParsingAtEndOfInput => {
            Error::new("the script ends inside a command; a fi, done, esac or closing bracket is missing")
        }
        ParseError::Tokenizing { inner, .. } => Error::new(format!("a shell would find a syntax error: {inner}")),
    })
}

pub(crate) fn syntax_of(text: &str) -> Syntax {
    match parse(text) {
        Ok(Ok(_)) => Syntax::Whole,
        Ok(Err(ParseError::ParsingAtEndOfInput)) => Syntax::Unfinished,
        Ok(Err(ParseError::Tokenizing { inner, .. })) if inner.is_incomplete() => Syntax::Unfinished,
        _ => Syntax::Wrong,
    }
}

/// About how many letters the parser looks at in a word or a sum. `None` if that is too many.
pub(super) fn effort(word: &str) -> Option<usize> {
    // Each open bracket or quote: its closer, and how often it doubles the work on what is inside.
    let mut open: Vec<(char, u32)> = Vec::new();
    let (mut letters, mut before, mut deepest) = (word.chars(), ' ', 0);
    while let Some(letter) = letters.next() {
        let (closer, depth) = open.last().copied().unwrap_or((' ', 0));
        let is_text = closer == '"' && before != '$';
        match letter {
            '\\' => _ = letters.next(),
            '\'' if closer != '"' && letters.as_str().contains('\'') => _ = letters.find(|next| *next == '\''),
            _ if letter == closer && !open.is_empty() => _ = open.pop(),
            '"' => open.push(('"', depth)),
            '(' if !is_text => open.push((')', depth + 1 + u32::from(before == '$'))),
            '{' if !is_text => open.push(('}', depth + 2)),
            '[' if !is_text => open.push((']', depth + 3)),
            _ => {}
        }
        (before, deepest) = (letter, deepest.max(open.last().map_or(0, |innermost| innermost.1)));
    }
    word.len().checked_mul(1 << deepest.min(30)).filter(|effort| *effort <= MOST_EFFORT)
}
