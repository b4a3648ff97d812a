//! Reads and assigns variables, arrays and arguments.

use super::arithmetic::{self, assigns};
use super::ast::{Assignment, Operator, Parameter};
use super::expansion::{Piece, joined};
use super::interpreter::{Machine, Shell, Status, Step};
use super::parser::is_name;
use super::unknown::{Origin, first_mark, only_mark};

/// Stands for those of the script's own arguments that are left.
pub(super) const REST: &str = "$@";

impl<M: Machine> Shell<'_, M> {
    /// What stands for a variable that the text does not set.
    pub fn unset(&mut self, name: &str) -> Step<String> {
        match self.given.get(name) {
            Some(value) => Ok(value.clone()),
            None => Ok(self.mark(&format!("${name}"), Origin::Unset)?.into()),
        }
    }

    pub fn elements(&mut self, name: &str) -> Step<Vec<String>> {
        let Some(elements) = self.state.variables.get(name).filter(|_| !self.given.contains_key(name)).cloned() else {
            return Ok(vec![self.unset(name)?]);
        };
        self.spend(elements.iter().map(|element| 8 + element.len()).sum::<usize>() / 256)?;
        Ok(elements)
    }

    /// `None` if it is known not to be set.
    pub fn element(&mut self, name: &str, index: &str) -> Step<Option<String>> {
        let elements = self.elements(name)?;
        let shown = format!("${{{name}[{index}]}}");
        let Ok(index) = index.parse::<usize>() else { return self.unsupported_value(&shown).map(Some) };
        let unknown = match elements.get(..index).filter(|_| index < elements.len()) {
            // Only an unset variable is taken to be one word. Any other unknown shifts the elements after it.
            Some(earlier) => earlier
                .iter()
                .filter_map(|element| only_mark(element))
                .find(|mark| self.findings.unknowns.origin(*mark) != Origin::Unset),
            None => elements.iter().find_map(|element| only_mark(element)),
        };
        match unknown {
            Some(mark) => self.unknown(&shown, &mark.to_string(), Origin::Output).map(Some),
            None => Ok(elements.into_iter().nth(index)),
        }
    }

    /// Whether the script's own arguments may follow the known ones.
    pub fn has_open_arguments(&self) -> bool {
        self.state.variables.arguments.rest_from.is_some() && !self.given.contains_key("1")
    }

    fn special_values(&mut self, name: &str) -> Step<Vec<String>> {
        let arguments = &self.state.variables.arguments;
        let count = arguments.known.len();
        let value = match (name, name.parse::<usize>(), self.state.status) {
            ("@" | "*", ..) => {
                let mut all = arguments.known.clone();
                if self.has_open_arguments() {
                    all.push(self.mark(REST, Origin::Unset)?.into());
                }
                return Ok(all);
            }
            ("#", ..) if self.has_open_arguments() => self.unset("#")?,
            ("?", _, Status::Code(code)) => code.to_string(),
            ("?", _, Status::Open(question, _)) => self.unsupported_value(&format!("$? of {question}"))?,
            ("#", ..) => count.to_string(),
            (_, Ok(number @ 1..), _) => match (arguments.known.get(number - 1), arguments.rest_from) {
                (None, Some(first)) => self.unset(&first.saturating_add(number - 1 - count).to_string())?,
                (known, _) => return Ok(known.cloned().into_iter().collect()),
            },
            _ => self.unknown(&format!("${name}"), "", Origin::Output)?,
        };
        Ok(vec![value])
    }

    /// There are none if it is known not to be set.
    fn values(&mut self, parameter: &Parameter) -> Step<Vec<String>> {
        let name = &parameter.name;
        if !is_name(name) {
            return self.special_values(name);
        }
        if parameter.wildcard().is_some() {
            return self.elements(name);
        }
        let index = parameter.subscript.as_ref().map_or(Ok("0".to_owned()), |word| arithmetic::value(self, word))?;
        Ok(self.element(name, &index)?.into_iter().collect())
    }

    pub fn parameter(&mut self, parameter: &Parameter, is_quoted: bool) -> Step<Vec<Piece>> {
        let name = &parameter.name;
        let wildcard = parameter.wildcard();
        let mut values = self.values(parameter)?;
        let value = values.join(" ");
        match &parameter.operator {
            Operator::Default(word) => {
                self.settle(&value)?;
                // An empty default says nothing of an unset variable, which then stays unknown.
                let unset = only_mark(&value).filter(|mark| self.findings.unknowns.origin(*mark) == Origin::Unset);
                if !word.parts.is_empty() && (unset.is_some() || value.is_empty()) {
                    let mut pieces = self.pieces(word)?;
                    pieces.push(Piece::Text(String::new(), is_quoted));
                    if let Some(unset) = unset {
                        self.note_default(unset, &joined(&pieces));
                    }
                    return Ok(pieces);
                }
            }
            Operator::Required if value.is_empty() => {
                return Err(self.refusal(&format!("the script stops, as {name} is empty")));
            }
            Operator::None | Operator::Required => {}
            Operator::Length if wildcard.is_some() && first_mark(&value).is_none() => {
                values = vec![values.len().to_string()]
            }
            Operator::Length => values = vec![self.unsupported_value(&format!("${{#{name}}} of {value}"))?],
            Operator::Unsupported(prefix, word) => {
                let operand = self.text(word)?;
                if operand.starts_with(':') && !operand.starts_with(":+") && assigns(&operand) {
                    return Err(self.unsupported("an assignment within a substring"));
                }
                let shown = format!("${{{prefix}{name}{operand}}} of {value}{}", arithmetic::inputs(self, &operand));
                values = vec![self.unsupported_value(&shown)?];
            }
        }
        if wildcard != Some("@") {
            values = vec![values.join(" ")];
        }
        Ok(values.into_iter().flat_map(|value| [Piece::Boundary, Piece::Text(value, is_quoted)]).skip(1).collect())
    }

    pub fn set(&mut self, name: &str, value: String) -> Step<()> {
        self.store(name, value, 0)
    }

    /// `index` is that of an element, or the array's length.
    fn store(&mut self, name: &str, value: String, index: usize) -> Step<()> {
        if name == "IFS" {
            return Err(self.unsupported("a change of IFS"));
        }
        self.spend_on(value.len() + 4 * self.state.variables.get(name).map_or(0, Vec::len))?;
        if let Some(mark) = only_mark(&value) {
            self.findings.unknowns.note_holder(mark, name);
        }
        let elements = self.state.variables.get_mut(name);
        elements.resize(elements.len().max(index + 1), String::new());
        elements[index] = value;
        Ok(())
    }

    pub fn assign(&mut self, assignment: &Assignment) -> Step<()> {
        let values = self.assigned_values(assignment)?;
        self.assign_values(assignment, values)
    }

    pub fn assigned_values(&mut self, assignment: &Assignment) -> Step<Vec<String>> {
        let mut values = Vec::new();
        for (word, is_split) in &assignment.values {
            values.extend(if *is_split { self.counted_fields(word)? } else { vec![self.text(word)?] });
        }
        Ok(values)
    }

    /// A script that appends to a variable that it never set means it to start empty.
    pub fn assign_values(&mut self, assignment: &Assignment, values: Vec<String>) -> Step<()> {
        let Assignment { name, appends, is_array, .. } = assignment;
        if !is_array {
            let old = self.state.variables.value(name).filter(|_| *appends).unwrap_or_default();
            return self.set(name, old.to_owned() + &values.concat());
        }
        let elements = self.state.variables.get_mut(name);
        if !appends {
            elements.clear();
        }
        (elements.len()..).zip(values).try_for_each(|(index, value)| self.store(name, value, index))
    }
}
