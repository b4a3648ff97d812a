//! Gives variables and arrays their values.

use brush_parser::ast::{Assignment, AssignmentName, AssignmentValue};

use super::interpreter::{Machine, Shell, Step};
use super::unknown::only_mark;
use super::variables::{Key, Variable};

impl<M: Machine> Shell<'_, M> {
    pub fn set(&mut self, name: &str, value: String) -> Step<()> {
        self.set_element(name, Ok(Key::Index(0)), value)
    }

    /// At an unknown index, which comes as the error, it makes the whole array unknown.
    pub fn set_element(&mut self, name: &str, key: Result<Key, String>, mut value: String) -> Step<()> {
        self.spend_on(value.len())?;
        if self.state.variables.get(name).is_some_and(|variable| variable.is_integer) {
            value = self.expanded_sum(&value)?;
        }
        if let Some(mark) = only_mark(&value) {
            self.findings.unknowns.note_holder(mark, name);
        }
        self.spend(self.state.variables.get(name).map_or(0, |variable| variable.elements.len() / 64))?;
        match key {
            Ok(key) => _ = self.state.variables.get_mut(name).elements.insert(key, value),
            Err(index) => {
                *self.state.variables.get_mut(name) = Variable::lost(self.unknown(&format!("${name}"), &index)?, true)
            }
        }
        Ok(())
    }

    pub fn assign(&mut self, assignment: &Assignment, is_local: bool) -> Step<()> {
        self.go_to(Some(&assignment.loc));
        let (AssignmentName::VariableName(name) | AssignmentName::ArrayElementName(name, _)) = &assignment.name;
        let mut values = Vec::new();
        match &assignment.value {
            AssignmentValue::Scalar(word) => values.push((None, self.text(&word.value)?)),
            AssignmentValue::Array(elements) => {
                for (index, word) in elements {
                    match index {
                        Some(index) => values.push((Some(&index.value), self.text(&word.value)?)),
                        None => values.extend(self.fields(&word.value)?.into_iter().map(|value| (None, value))),
                    }
                }
            }
        }
        if is_local {
            self.state.variables.make_local(name);
        }
        if let AssignmentValue::Scalar(_) = assignment.value {
            return self.assign_scalar(name, assignment, values.remove(0).1);
        }
        if !assignment.append {
            self.state.variables.get_mut(name).elements.clear();
        }
        for (index, value) in values {
            let key = match index {
                Some(index) => self.key(name, index)?,
                None => Ok(Key::Index(self.state.variables.get(name).map_or(0, Variable::end))),
            };
            self.set_element(name, key, value)?;
        }
        Ok(())
    }

    fn assign_scalar(&mut self, name: &str, assignment: &Assignment, value: String) -> Step<()> {
        let key = match &assignment.name {
            AssignmentName::ArrayElementName(_, index) => self.key(name, index)?,
            AssignmentName::VariableName(_) => Ok(Key::Index(0)),
        };
        // A script that appends to a variable that it never set means it to start empty.
        let old = self.state.variables.get(name).filter(|_| assignment.append).zip(key.as_ref().ok());
        let value = match old.and_then(|(variable, key)| Some((variable.is_integer, variable.elements.get(key)?))) {
            Some((true, old)) => format!("{old} + ({value})"),
            Some((false, old)) => format!("{old}{value}"),
            None => value,
        };
        self.set_element(name, key, value)
    }
}
