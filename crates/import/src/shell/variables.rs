//! A shell's variables, arrays and arguments.

use std::collections::BTreeMap;
use std::rc::Rc;

const FAR_END: i64 = 1 << 40;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Key {
    Index(i64),
    Name(String),
}

/// A plain value is element 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Variable {
    pub elements: BTreeMap<Key, String>,
    pub is_associative: bool,
    /// What is assigned is worked out as a sum.
    pub is_integer: bool,
}

impl Variable {
    pub fn holding(value: String) -> Self {
        Self { elements: [(Key::Index(0), value)].into(), ..Self::default() }
    }

    /// One that is known only to rest on this unknown. An array stays so at its far end, whichever elements are set.
    pub fn lost(unknown: String, was_array: bool) -> Self {
        let mut variable = Self::holding(unknown.clone());
        variable.elements.extend(was_array.then_some((Key::Index(FAR_END), unknown)));
        variable
    }

    pub fn is_array(&self) -> bool {
        self.elements.keys().any(|key| *key != Key::Index(0))
    }

    /// Where an appended element goes.
    pub fn end(&self) -> i64 {
        match self.elements.last_key_value() {
            Some((Key::Index(last), _)) => last.saturating_add(1),
            _ => 0,
        }
    }
}

/// The variables of the script, or the local ones of a function.
pub(super) type Scope = BTreeMap<String, Rc<Variable>>;

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Variables {
    /// The script's own come first.
    pub scopes: Vec<Scope>,
    /// `$1`, `$2` and so on, as far as the text gives them.
    pub arguments: Vec<String>,
    /// If the script's own arguments follow those, the number of the first that is left.
    pub rest_from: Option<usize>,
}

impl Variables {
    pub fn new(arguments: Vec<String>) -> Self {
        let separators = ("IFS".to_owned(), Rc::new(Variable::holding(" \t\n".into())));
        Self { scopes: vec![[separators].into()], rest_from: Some(arguments.len() + 1), arguments }
    }

    pub fn count(&self) -> usize {
        self.scopes.iter().map(Scope::len).sum::<usize>() + self.arguments.len()
    }

    pub fn get(&self, name: &str) -> Option<&Variable> {
        self.scopes.iter().rev().find_map(|scope| scope.get(name)).map(Rc::as_ref)
    }

    /// The innermost of that name, or else a new global one.
    pub fn get_mut(&mut self, name: &str) -> &mut Variable {
        let depth = self.scopes.iter().rposition(|scope| scope.contains_key(name)).unwrap_or(0);
        Rc::make_mut(self.scopes[depth].entry(name.to_owned()).or_default())
    }

    pub fn make_local(&mut self, name: &str) {
        if let Some(scope) = self.scopes.last_mut() {
            scope.entry(name.to_owned()).or_default();
        }
    }

    pub fn shift(&mut self, count: usize) {
        let known = count.min(self.arguments.len());
        self.arguments.drain(..known);
        self.rest_from = self.rest_from.map(|first| first.saturating_add(count - known));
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

impl std::fmt::Display for Key {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Index(number) => number.fmt(formatter),
            Self::Name(name) => name.fmt(formatter),
        }
    }
}
