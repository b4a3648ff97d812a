//! Which line a name means, and so the order in which the lines are worked out.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::givens::Given;
use super::syntax::{Expression, Kind, Statement, code_of};
use crate::numbers::quantity::Dimension;

/// A text as lines, which end with a newline or with a `;` outside a comment.
pub fn split_lines(text: &str) -> Vec<String> {
    let statements = |row: &str| {
        let mut parts: Vec<String> = code_of(row).split(';').map(str::to_owned).collect();
        if let Some(last) = parts.last_mut() {
            last.push_str(&row[code_of(row).len()..]);
        }
        parts
    };
    text.lines().flat_map(statements).map(|line| line.trim().to_owned()).collect()
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Script {
    pub statements: Vec<Statement>,
    /// The lines that define each name, in order.
    definitions: HashMap<String, Vec<usize>>,
}

impl Script {
    pub fn of(lines: &[String]) -> Self {
        let statements: Vec<Statement> = lines.iter().map(|line| Statement::of(line)).collect();
        let mut definitions = HashMap::<String, Vec<usize>>::new();
        for (index, statement) in statements.iter().enumerate() {
            if let Some(name) = &statement.name {
                definitions.entry(Given::one_spelling(name).to_owned()).or_default().push(index);
            }
        }
        Self { statements, definitions }
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.statements.iter().filter_map(|statement| statement.name.as_deref())
    }

    /// The nearest definition above a line, or else the nearest below it.
    pub fn definition(&self, name: &str, user: usize) -> Option<usize> {
        let lines = self.definitions.get(Given::one_spelling(name))?;
        lines.iter().rfind(|line| **line < user).or_else(|| lines.iter().find(|line| **line > user)).copied()
    }

    pub fn expression(&self, line: usize) -> Option<&Expression> {
        self.statements.get(line)?.expression.as_ref().ok()?.as_ref()
    }

    fn parts(&self, line: usize) -> impl Iterator<Item = &Kind> {
        self.expression(line).into_iter().flat_map(Expression::parts).map(|part| &part.kind)
    }

    /// Whether any number has a unit, or any name is one of the queue's.
    pub fn has_units(&self, has_queue: bool) -> bool {
        (0..self.statements.len()).any(|line| {
            self.parts(line).any(|kind| match kind {
                Kind::Number(_, dimension) => *dimension != Dimension::Plain,
                Kind::Name(name) => has_queue && Given::named(name).is_some() && self.definition(name, line).is_none(),
                _ => false,
            })
        })
    }

    /// Each line after those that it uses, as far as no circle prevents that.
    pub fn order(&self) -> Vec<usize> {
        let uses = |line: usize| {
            let names = self.parts(line).filter_map(|kind| if let Kind::Name(name) = kind { Some(name) } else { None });
            names.filter_map(move |name| self.definition(name, line))
        };
        let mut order = Vec::new();
        let mut is_begun = vec![false; self.statements.len()];
        for first in 0..self.statements.len() {
            let mut path = Vec::new();
            let mut next = Some(first).filter(|line| !is_begun[*line]);
            loop {
                if let Some(line) = next {
                    is_begun[line] = true;
                    path.push((line, uses(line)));
                }
                let Some((line, used)) = path.last_mut() else { break };
                next = used.find(|used| !is_begun[*used]);
                if next.is_none() {
                    order.push(*line);
                    path.pop();
                }
            }
        }
        order
    }
}
