//! A line as a tree.
//!
//! ```text
//! line    = [name "="] sum ["#" comment]
//! sum     = product {("+" | "-") product}
//! product = factor {("*" | "/" | "⊗" | "⊘") factor}
//! factor  = ("-" | "+") factor | atom ["(" sum ")"]
//! atom    = number [unit] | "inf" | builtin "(" sum {"," sum} ")" | name | "(" sum ")"
//! ```

use serde::{Deserialize, Serialize};

use super::builtin::Builtin;
use super::mistake::{Mistake, Span};
use super::token::{Token, is_name, tokens};
use crate::error::suggestion;
use crate::numbers::exact::Exact;
use crate::numbers::quantity::Dimension;

/// Brackets and signs within each other. It keeps the recursion shallow.
const DEEPEST: usize = 40;
const LONGEST_LINE: usize = 100_000;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Expression {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum Kind {
    Number(Exact, Dimension),
    Infinity,
    Name(String),
    Negated(Box<Expression>),
    /// Worked from the left.
    Chain(Box<Expression>, Vec<(char, Expression)>),
    Call(Builtin, Vec<Expression>),
    /// A curve, and where its value is taken.
    Reading(Box<[Expression; 2]>),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Statement {
    /// It is known even if the rest has a mistake.
    pub name: Option<String>,
    /// `None` for a line that is empty but for a comment.
    pub expression: Result<Option<Expression>, Mistake>,
}

impl Expression {
    /// Itself and all its parts.
    pub fn parts(&self) -> Vec<&Self> {
        let inner: Vec<&Self> = match &self.kind {
            Kind::Number(..) | Kind::Infinity | Kind::Name(_) => Vec::new(),
            Kind::Negated(inner) => vec![inner],
            Kind::Chain(first, rest) => std::iter::once(&**first).chain(rest.iter().map(|(_, next)| next)).collect(),
            Kind::Call(_, arguments) => arguments.iter().collect(),
            Kind::Reading(parts) => parts.iter().collect(),
        };
        std::iter::once(self).chain(inner.into_iter().flat_map(Self::parts)).collect()
    }

    /// Whether it only states a number, such as `-11/2`.
    pub fn is_literal(&self) -> bool {
        match &self.kind {
            Kind::Number(..) => true,
            Kind::Negated(inner) => inner.is_literal(),
            Kind::Chain(first, rest) => first.is_literal() && matches!(&rest[..], [('/', below)] if below.is_literal()),
            _ => false,
        }
    }
}

/// A line without its comment.
pub(super) fn code_of(line: &str) -> &str {
    line.split('#').next().unwrap_or(line)
}

impl Statement {
    pub fn of(line: &str) -> Self {
        let code = code_of(line);
        let nameless = |expression| Self { name: None, expression };
        if code.len() > LONGEST_LINE {
            return nameless(Err(Mistake::new(&(0..line.len()), format!("a line has at most {LONGEST_LINE} bytes"))));
        }
        match code.split_once('=') {
            None if code.trim().is_empty() => nameless(Ok(None)),
            None => nameless(Parser::read(code, 0).map(Some)),
            Some((left, _)) if is_name(left.trim()) && left.trim() != "inf" => {
                Self { name: Some(left.trim().to_owned()), expression: Parser::read(code, left.len() + 1).map(Some) }
            }
            Some((left, _)) => {
                let message = "only a name can stand before =, as in f = bucket(4, 3)";
                nameless(Err(Mistake::new(&(0..left.len() + 1), message)))
            }
        }
    }
}

struct Parser<'a> {
    line: &'a str,
    /// The next is the last.
    ahead: Vec<(Token, Span)>,
    /// Where the last token that was taken ends.
    end: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn read(line: &'a str, start: usize) -> Result<Expression, Mistake> {
        let ahead = tokens(line, start)?.into_iter().rev().collect();
        let mut parser = Self { line, ahead, end: start, depth: 0 };
        let expression = parser.sum()?;
        match parser.ahead.last() {
            None => Ok(expression),
            Some((Token::Sign(')'), span)) => Err(Mistake::new(span, "this ) has no (")),
            Some((Token::Sign(','), span)) => Err(Mistake::new(span, "a comma parts arguments; decimals take a point")),
            Some(_) => Err(parser.wanted("a sign such as + or *")),
        }
    }

    fn wanted(&self, what: &str) -> Mistake {
        match self.ahead.last() {
            Some((_, span)) => Mistake::new(span, format!("{what} is missing before {}", &self.line[span.clone()])),
            None => Mistake::new(&(self.end..self.end), format!("{what} is missing at the end")),
        }
    }

    /// Takes the next token if it is one of these signs.
    fn take(&mut self, signs: &str) -> Option<char> {
        let &(Token::Sign(sign), Span { end, .. }) = self.ahead.last()? else { return None };
        self.ahead.pop_if(|_| signs.contains(sign))?;
        self.end = end;
        Some(sign)
    }

    fn next_start(&self) -> usize {
        self.ahead.last().map_or(self.end, |(_, span)| span.start)
    }

    fn since(&self, start: usize, kind: Kind) -> Expression {
        Expression { kind, span: start..self.end }
    }

    fn chain(
        &mut self,
        signs: &str,
        part: fn(&mut Self) -> Result<Expression, Mistake>,
    ) -> Result<Expression, Mistake> {
        let start = self.next_start();
        let first = part(self)?;
        let mut rest = Vec::new();
        while let Some(sign) = self.take(signs) {
            rest.push((sign, part(self)?));
        }
        Ok(if rest.is_empty() { first } else { self.since(start, Kind::Chain(Box::new(first), rest)) })
    }

    fn sum(&mut self) -> Result<Expression, Mistake> {
        self.chain("+-", |parser| parser.chain("*/⊗⊘", Self::factor))
    }

    fn factor(&mut self) -> Result<Expression, Mistake> {
        let start = self.next_start();
        self.depth += 1;
        if self.depth > DEEPEST {
            let message = format!("this is nested more than {DEEPEST} deep; give a part of it a name");
            return Err(Mistake::new(&(start..self.line.len()), message));
        }
        let kind = match self.take("+-") {
            Some('-') => Kind::Negated(Box::new(self.factor()?)),
            Some(_) => self.factor()?.kind,
            None => self.reading()?,
        };
        self.depth -= 1;
        Ok(self.since(start, kind))
    }

    fn reading(&mut self) -> Result<Kind, Mistake> {
        let start = self.next_start();
        let kind = self.atom()?;
        let curve = self.since(start, kind);
        if self.take("(").is_none() {
            return Ok(curve.kind);
        }
        match (<[Expression; 1]>::try_from(self.arguments()?), &curve.kind) {
            (Ok([place]), _) => Ok(Kind::Reading(Box::new([curve, place]))),
            (Err(_), Kind::Name(name)) => {
                let message = format!("there is no function {name}; {}", suggestion(name, Builtin::names()));
                Err(Mistake::new(&curve.span, message))
            }
            (Err(_), _) => Err(Mistake::new(&(curve.span.end..self.end), "a curve's value is taken at one place")),
        }
    }

    fn atom(&mut self) -> Result<Kind, Mistake> {
        match self.take("(∞") {
            Some('∞') => return Ok(Kind::Infinity),
            Some(_) => {
                let inner = self.sum()?;
                if self.take(",").is_some() {
                    let message = "brackets hold one value; a list of points is written points(0, 0, 1, 2)";
                    return Err(Mistake::new(&(self.end - 1..self.end), message));
                }
                return self.take(")").map(|_| inner.kind).ok_or_else(|| self.wanted("a )"));
            }
            None => {}
        }
        let Some((token, span)) = self.ahead.pop_if(|(token, _)| !matches!(token, Token::Sign(_))) else {
            return Err(self.wanted("a number or a curve"));
        };
        self.end = span.end;
        match token {
            Token::Number(value, dimension) => Ok(Kind::Number(value, dimension)),
            _ => self.name_or_call(span),
        }
    }

    /// A line may have a builtin's name, such as `delay`. Before a bracket it is the builtin that is meant.
    fn name_or_call(&mut self, span: Span) -> Result<Kind, Mistake> {
        let name = &self.line[span.clone()];
        let Some(builtin) = Builtin::named(name).filter(|_| self.take("(").is_some()) else {
            return Ok(Kind::Name(name.to_owned()));
        };
        let arguments = self.arguments()?;
        if !builtin.takes(arguments.len()) {
            let message = format!("the arguments do not fit; write {}", builtin.usage());
            return Err(Mistake::new(&(span.start..self.end), message));
        }
        Ok(Kind::Call(builtin, arguments))
    }

    /// From after the opening bracket.
    fn arguments(&mut self) -> Result<Vec<Expression>, Mistake> {
        let mut arguments = Vec::new();
        let mut is_closed = self.take(")").is_some();
        while !is_closed {
            arguments.push(self.sum()?);
            let missing = if self.ahead.is_empty() { "a )" } else { "a comma or a )" };
            is_closed = self.take(",)").ok_or_else(|| self.wanted(missing))? == ')';
        }
        Ok(arguments)
    }
}
