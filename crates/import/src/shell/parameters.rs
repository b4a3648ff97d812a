//! `$name`, and the forms of `${…}`.

use brush_parser::word::{Parameter, ParameterExpr, ParameterTestType, SpecialParameter, SubstringMatchKind};
use regex_lite::Regex;

use super::interpreter::{Machine, Shell, Status, Step};
use super::unknown::{Mark, Origin, first_mark, only_mark};
use super::variables::{Key, Variable};

/// Stands for those of the script's own arguments that are left.
pub(super) const REST: &str = "$@";
/// A pattern is tried at every place of a value, so a longer value is not worked out.
const LONGEST_EDITED: usize = 2000;

/// A shell's pattern as a regular expression for a whole text.
pub(super) fn whole_match(pattern: &str) -> Option<Regex> {
    let is_tame = pattern.len() < LONGEST_EDITED && pattern.matches(['(', '[']).count() < 12;
    let expression = is_tame.then(|| brush_parser::pattern::pattern_to_regex_str(pattern, true).ok())??;
    Regex::new(&format!("(?s)^(?:{expression})$")).ok()
}

/// Every place at which a text can be cut, from its start.
fn cuts(text: &str) -> Vec<usize> {
    (0..=text.len()).filter(|&place| text.is_char_boundary(place)).collect()
}

/// With the longest match at the first place that has one replaced, or at every such place.
fn replaced(text: &str, pattern: &Regex, replacement: &str, kind: &SubstringMatchKind) -> String {
    let (cuts, mut edited, mut done) = (cuts(text), String::new(), 0);
    match (kind, pattern.is_match("") && !pattern.is_match(text)) {
        (SubstringMatchKind::Prefix, true) => return format!("{replacement}{text}"),
        (SubstringMatchKind::Suffix, true) => return format!("{text}{replacement}"),
        _ => {}
    }
    for &start in &cuts {
        let may_end = |end: &&usize| **end == text.len() || !matches!(kind, SubstringMatchKind::Suffix);
        let mut ends = cuts.iter().rev().take_while(|end| **end > start && start >= done).filter(may_end);
        let end = ends.find(|end| pattern.is_match(&text[start..**end]));
        if let Some(&end) = end {
            edited.extend([&text[done..start], replacement]);
            done = end;
        }
        match kind {
            SubstringMatchKind::Prefix => break,
            SubstringMatchKind::FirstOccurrence if end.is_some() => break,
            _ => {}
        }
    }
    edited + &text[done..]
}

/// The part of a list that `:offset:length` picks. Negative numbers count from the end.
fn slice<T: Clone>(all: &[T], offset: i64, length: Option<i64>) -> Vec<T> {
    let count = all.len() as i64;
    let start = if offset < 0 { count.saturating_add(offset) } else { offset };
    let end = length.map_or(count, |length| if length < 0 { count } else { start }.saturating_add(length));
    usize::try_from(start).ok().and_then(|start| all.get(start..end.clamp(0, count) as usize)).unwrap_or(&[]).to_vec()
}

fn is_list(parameter: &Parameter) -> bool {
    matches!(
        parameter,
        Parameter::NamedWithAllIndices { .. } | Parameter::Special(SpecialParameter::AllPositionalParameters { .. })
    )
}

impl<M: Machine> Shell<'_, M> {
    pub fn separators(&self) -> String {
        let stated = self.state.variables.get("IFS").and_then(|variable| variable.elements.values().next());
        stated.map_or(" \t\n", String::as_str).to_owned()
    }

    pub fn unset(&mut self, name: &str) -> Step<String> {
        match self.given.get(name) {
            Some(value) => Ok(value.clone()),
            None => Ok(self.mark(&format!("${name}"), Origin::Unset)?.into()),
        }
    }

    /// Which element `name[index]` is. An index that is unknown comes back as the error.
    pub fn key(&mut self, name: &str, index: &str) -> Step<Result<Key, String>> {
        let variable = self.state.variables.get(name);
        let (is_associative, end) = variable.map_or((false, 0), |variable| (variable.is_associative, variable.end()));
        let value = if is_associative { self.text(index)? } else { self.sum(index)? };
        Ok(match value.parse::<i64>() {
            _ if first_mark(&value).is_some() => Err(value),
            Ok(number) if !is_associative => Ok(Key::Index(if number < 0 { number + end } else { number })),
            _ => Ok(Key::Name(value)),
        })
    }

    /// `None` if it is known not to be set. An array with an unknown in it may be longer than it looks.
    pub fn element(&mut self, name: &str, key: &Key) -> Step<Option<String>> {
        self.spend(self.state.variables.get(name).map_or(0, |variable| variable.elements.len() / 256))?;
        let Some(variable) = self.state.variables.get(name).filter(|_| !self.given.contains_key(name)) else {
            return self.unset(name).map(Some);
        };
        // Only an unset variable is taken to be one word. Any other unknown shifts the elements after it.
        let shifts = |mark: &Mark| !variable.is_associative && self.findings.unknowns.origin(*mark) != Origin::Unset;
        let unknown = match variable.elements.get(key) {
            Some(value) => {
                match variable.elements.range(..key).filter_map(|(_, value)| only_mark(value)).find(shifts) {
                    None => return Ok(Some(value.clone())),
                    earlier => earlier,
                }
            }
            None => variable.elements.values().find_map(|value| only_mark(value)),
        };
        let element = |mark: Mark| self.unknown(&format!("${{{name}[{key}]}}"), &mark.to_string());
        unknown.map(element).transpose()
    }

    /// `None` if it is known not to be set.
    fn values(&mut self, parameter: &Parameter) -> Step<Option<Vec<String>>> {
        let variables = &self.state.variables;
        let (count, rest_from) = (variables.arguments.len(), variables.rest_from);
        let value = match parameter {
            Parameter::Positional(number) => match (variables.arguments.get(*number as usize - 1), rest_from) {
                (None, Some(first)) => {
                    Some(self.unset(&first.saturating_add(*number as usize - 1 - count).to_string())?)
                }
                (known, _) => known.cloned(),
            },
            Parameter::Named(name) => self.element(name, &Key::Index(0))?,
            Parameter::NamedWithIndex { name, index } => match self.key(name, index)? {
                Ok(key) => self.element(name, &key)?,
                Err(index) => Some(self.unknown(&format!("${{{name}[{index}]}}"), &index)?),
            },
            Parameter::NamedWithAllIndices { name, concatenate } => {
                let all = match variables.get(name).filter(|_| !self.given.contains_key(name)) {
                    Some(variable) => variable.elements.values().cloned().collect(),
                    None => vec![self.unset(name)?],
                };
                return self.listed(all, *concatenate).map(Some);
            }
            Parameter::Special(SpecialParameter::AllPositionalParameters { concatenate }) => {
                let mut all = variables.arguments.clone();
                all.extend(
                    rest_from
                        .filter(|_| !self.given.contains_key("1"))
                        .map(|_| self.mark(REST, Origin::Unset))
                        .transpose()?
                        .map(String::from),
                );
                return self.listed(all, *concatenate).map(Some);
            }
            Parameter::Special(SpecialParameter::PositionalParameterCount) => {
                Some(if rest_from.is_some() && !self.given.contains_key("1") {
                    self.unset("#")?
                } else {
                    count.to_string()
                })
            }
            Parameter::Special(SpecialParameter::LastExitStatus) => Some(match self.state.status {
                Status::Code(code) => code.to_string(),
                Status::Open(question, _) => self.unknown(&format!("$? of {question}"), &question.to_string())?,
            }),
            Parameter::Special(other) => Some(self.unknown(&format!("${other}"), "")?),
        };
        Ok(value.map(|value| vec![value]))
    }

    fn listed(&mut self, all: Vec<String>, is_joined: bool) -> Step<Vec<String>> {
        self.spend(all.len() / 8)?;
        let between: String = self.separators().chars().take(1).collect();
        Ok(if is_joined { vec![all.join(&between)] } else { all })
    }

    fn values_or_empty(&mut self, parameter: &Parameter) -> Step<Vec<String>> {
        Ok(self.values(parameter)?.unwrap_or_else(|| vec![String::new()]))
    }

    /// The words that an expansion gives. `source` is its text.
    pub fn parameter(&mut self, expression: &ParameterExpr, source: &str) -> Step<Vec<String>> {
        use ParameterExpr::*;
        match expression {
            Parameter { parameter, indirect: false }
            | IndicateErrorIfNullOrUnset { parameter, indirect: false, .. } => self.values_or_empty(parameter),
            Parameter { parameter, indirect: true } => {
                let name = self.values_or_empty(parameter)?.concat();
                match brush_parser::word::parse_parameter(&name, &super::syntax::options()) {
                    Ok(named) if name.matches('[').count() < 2 => self.values_or_empty(&named),
                    _ => Ok(vec![self.unknown(source, &name)?]),
                }
            }
            UseDefaultValues { parameter, indirect: false, test_type, default_value } => {
                self.or_default(parameter, test_type, default_value.as_deref().unwrap_or_default())
            }
            AssignDefaultValues { parameter, indirect: false, test_type, default_value } => {
                let values = self.or_default(parameter, test_type, default_value.as_deref().unwrap_or_default())?;
                if let brush_parser::word::Parameter::Named(name) = parameter {
                    self.set(name, values.join(" "))?;
                }
                Ok(values)
            }
            UseAlternativeValue { parameter, indirect: false, test_type, alternative_value } => {
                let value = self.values(parameter)?.map(|values| values.concat());
                Ok(vec![
                    match value.filter(|value| !value.is_empty() || matches!(test_type, ParameterTestType::Unset)) {
                        Some(value) if only_mark(&value).is_some() => self.unknown(source, &value)?,
                        Some(_) => self.text(alternative_value.as_deref().unwrap_or_default())?,
                        None => String::new(),
                    },
                ])
            }
            ParameterLength { parameter, indirect: false } => self.length(parameter, source),
            MemberKeys { variable_name, concatenate } => self.keys(variable_name, *concatenate, source),
            Substring { parameter, indirect: false, offset, length } => {
                self.substring(parameter, &offset.value, length.as_ref().map(|length| &length.value[..]), source)
            }
            _ => self.edited(expression, source),
        }
    }

    /// An unset variable takes the default. An empty default says nothing of it, so it then stays unknown.
    fn or_default(&mut self, parameter: &Parameter, test: &ParameterTestType, default: &str) -> Step<Vec<String>> {
        let values = self.values(parameter)?;
        let joined = values.as_ref().map(|values| values.concat());
        if let Some(joined) = &joined {
            self.settle(joined)?;
        }
        let unset = joined.as_deref().and_then(only_mark);
        let unset = unset.filter(|mark| self.findings.unknowns.origin(*mark) == Origin::Unset && !default.is_empty());
        let is_empty = joined.is_some_and(|joined| joined.is_empty()) && !matches!(test, ParameterTestType::Unset);
        if let Some(values) = values.filter(|_| unset.is_none() && !is_empty) {
            return Ok(values);
        }
        let value = self.text(default)?;
        unset.into_iter().for_each(|unset| self.note_default(unset, &value));
        Ok(vec![value])
    }

    fn length(&mut self, parameter: &Parameter, source: &str) -> Step<Vec<String>> {
        let values = match parameter {
            Parameter::NamedWithAllIndices { name, .. } => {
                self.values_or_empty(&Parameter::NamedWithAllIndices { name: name.clone(), concatenate: false })?
            }
            _ => self.values_or_empty(parameter)?,
        };
        let joined = values.concat();
        Ok(vec![match first_mark(&joined) {
            Some(_) => self.unknown(source, &joined)?,
            None if is_list(parameter) => values.len().to_string(),
            None => joined.chars().count().to_string(),
        }])
    }

    fn keys(&mut self, name: &str, is_joined: bool, source: &str) -> Step<Vec<String>> {
        let Some(Variable { elements, is_associative, .. }) = self.state.variables.get(name).cloned() else {
            return Ok(vec![self.unset(name)?]);
        };
        if let Some(unknown) = elements.values().find(|value| only_mark(value).is_some() && !is_associative) {
            return Ok(vec![self.unknown(source, unknown)?]);
        }
        if is_associative && elements.len() > 1 {
            self.leave_open(
                &format!("the keys of {name} are taken in alphabetical order; a shell may take another"),
                &format!("the shell takes the keys of {name} in alphabetical order, or their order does not matter"),
            );
        }
        self.listed(elements.keys().map(Key::to_string).collect(), is_joined)
    }

    fn substring(
        &mut self,
        parameter: &Parameter,
        offset: &str,
        length: Option<&str>,
        source: &str,
    ) -> Step<Vec<String>> {
        let values = self.values_or_empty(parameter)?;
        let (offset, length) = (self.sum(offset)?, length.map(|length| self.sum(length)).transpose()?);
        let all = [values.concat(), offset.clone(), length.clone().unwrap_or_default()].concat();
        let (Ok(offset), None) = (offset.parse::<i64>(), first_mark(&all)) else {
            return Ok(vec![self.unknown(source, &all)?]);
        };
        let length = length.and_then(|length| length.parse().ok());
        Ok(match parameter {
            // The list of arguments counts from 1.
            Parameter::Special(_) if is_list(parameter) => slice(&values, offset - i64::from(offset > 0), length),
            _ if is_list(parameter) => slice(&values, offset, length),
            _ => vec![slice(&values.concat().chars().collect::<Vec<_>>(), offset, length).into_iter().collect()],
        })
    }

    /// The forms that cut or replace a pattern, or change case. Any other form is unknown.
    fn edited(&mut self, expression: &ParameterExpr, source: &str) -> Step<Vec<String>> {
        use ParameterExpr::*;
        let (parameter, pattern, replacement) = match expression {
            RemoveSmallestSuffixPattern { parameter, indirect: false, pattern }
            | RemoveLargestSuffixPattern { parameter, indirect: false, pattern }
            | RemoveSmallestPrefixPattern { parameter, indirect: false, pattern }
            | RemoveLargestPrefixPattern { parameter, indirect: false, pattern } => {
                (parameter, pattern.as_deref(), None)
            }
            UppercasePattern { parameter, indirect: false, .. }
            | LowercasePattern { parameter, indirect: false, .. } => (parameter, None, None),
            ReplaceSubstring { parameter, indirect: false, pattern, replacement, .. } => {
                (parameter, Some(&pattern[..]), replacement.as_deref())
            }
            _ => return Ok(vec![self.unknown(source, "")?]),
        };
        let (values, pattern) = (self.values_or_empty(parameter)?, self.pattern(pattern.unwrap_or_default())?);
        let replacement = self.text(replacement.unwrap_or_default())?;
        let all = values.concat() + &pattern;
        let Some(pattern) = whole_match(&pattern).filter(|_| first_mark(&all).is_none() && all.len() < LONGEST_EDITED)
        else {
            return Ok(vec![self.unknown(&format!("{source} of {all}"), &all)?]);
        };
        self.spend(8 + all.len().pow(2) / 32 + all.len() * replacement.len() / 256)?;
        let edit = |text: &String| {
            let starts = || cuts(text).into_iter().filter(|&cut| pattern.is_match(&text[..cut]));
            let ends = || cuts(text).into_iter().filter(|&cut| pattern.is_match(&text[cut..]));
            match expression {
                RemoveSmallestPrefixPattern { .. } => text[starts().next().unwrap_or(0)..].to_owned(),
                RemoveLargestPrefixPattern { .. } => text[starts().next_back().unwrap_or(0)..].to_owned(),
                RemoveSmallestSuffixPattern { .. } => text[..ends().next_back().unwrap_or(text.len())].to_owned(),
                RemoveLargestSuffixPattern { .. } => text[..ends().next().unwrap_or(text.len())].to_owned(),
                ReplaceSubstring { match_kind, .. } => replaced(text, &pattern, &replacement, match_kind),
                UppercasePattern { .. } => text.to_uppercase(),
                _ => text.to_lowercase(),
            }
        };
        Ok(values.iter().map(edit).collect())
    }
}
