//! A shell's variables, arrays and arguments.

use std::collections::BTreeMap;
use std::rc::Rc;

/// The elements of an array. A plain value is element 0, and a variable that is known to be unset has none.
pub(super) type Variable = Vec<String>;

/// The variables of the script, or the local ones of a function.
pub(super) type Scope = BTreeMap<String, Rc<Variable>>;

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Arguments {
    /// `$1`, `$2` and so on, as far as the text gives them.
    pub known: Vec<String>,
    /// If the script's own arguments follow those, the number of the first that is left.
    pub rest_from: Option<usize>,
}

impl Arguments {
    /// Returns false if there are too few.
    pub fn shift(&mut self, count: usize) -> bool {
        let known = count.min(self.known.len());
        if known < count && self.rest_from.is_none() {
            return false;
        }
        self.known.drain(..known);
        self.rest_from = self.rest_from.map(|first| first.saturating_add(count - known));
        true
    }
}

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Variables {
    /// The script's own come first.
    pub scopes: Vec<Scope>,
    pub arguments: Arguments,
}

impl Variables {
    pub fn new(known: Vec<String>) -> Self {
        Self { scopes: vec![Scope::new()], arguments: Arguments { rest_from: Some(known.len() + 1), known } }
    }

    /// About how many things a copy has to copy.
    pub fn size(&self) -> usize {
        let arguments: usize = self.arguments.known.iter().map(|argument| 1 + argument.len() / 8).sum();
        self.scopes.iter().map(Scope::len).sum::<usize>() + arguments
    }

    pub fn get(&self, name: &str) -> Option<&Variable> {
        self.scopes.iter().rev().find_map(|scope| scope.get(name)).map(Rc::as_ref)
    }

    pub fn value(&self, name: &str) -> Option<&str> {
        self.get(name)?.first().map(String::as_str)
    }

    /// The innermost of that name, or else a new global one.
    pub fn get_mut(&mut self, name: &str) -> &mut Variable {
        let depth = self.scopes.iter().rposition(|scope| scope.contains_key(name)).unwrap_or(0);
        Rc::make_mut(self.scopes[depth].entry(name.to_owned()).or_default())
    }

    /// Outside a function it does nothing.
    pub fn make_local(&mut self, name: &str) {
        if let [_, .., innermost] = &mut self.scopes[..] {
            innermost.entry(name.to_owned()).or_default();
        }
    }

    /// The depth and the name of each variable that is not the same in the other.
    pub fn differences(&self, other: &Self) -> Vec<(usize, String)> {
        let mut found = Vec::new();
        for (depth, (own, others)) in self.scopes.iter().zip(&other.scopes).enumerate() {
            let names = own.keys().chain(others.keys().filter(|name| !own.contains_key(*name)));
            found.extend(names.filter(|name| own.get(*name) != others.get(*name)).map(|name| (depth, name.clone())));
        }
        found
    }
}
