//! What sliders and handles do. They rewrite the text, so the text is all that there is to save or to undo.

use super::evaluate::Illustration;
use super::mistake::Span;
use super::syntax::Kind;
use super::value::Curve;
use super::{Calculation, Line};
use crate::numbers::exact::Exact;
use crate::numbers::quantity::Dimension;

impl Calculation {
    fn texts(&self) -> Vec<String> {
        self.lines.iter().map(|line| line.text.clone()).collect()
    }

    fn with_text(&self, line: usize, span: &Span, text: &str) -> Vec<String> {
        let mut lines = self.texts();
        lines[line].replace_range(span.clone(), text);
        lines
    }

    /// The number that a line names, if it only states it. Such a line gets a slider.
    pub fn knob(&self, line: usize) -> Option<(&Exact, Dimension)> {
        let number = self.lines.get(line)?.number()?;
        let expression = self.script.expression(line)?;
        let is_knob = self.lines[line].name.is_some() && expression.is_literal();
        number.value.finite().zip(number.units.dimension()).filter(|_| is_knob)
    }

    /// The lines that have sliders.
    pub fn knobs(&self) -> impl Iterator<Item = (usize, &str)> {
        (0..self.lines.len()).filter(|&line| self.knob(line).is_some()).map(|line| (line, self.lines[line].label()))
    }

    /// The lines with that number changed.
    pub fn with_knob(&self, line: usize, value: &Exact) -> Option<Vec<String>> {
        Some(self.with_text(line, &self.script.expression(line)?.span, &self.knob(line)?.1.in_full(value)))
    }

    /// The curve whose value a line is, and the place.
    pub fn reading(&self, line: usize) -> Option<(&Curve, &Exact)> {
        match (&self.script.expression(line)?.kind, self.lines[line].illustrations.last()?) {
            (Kind::Reading(_), Illustration::Reading { curve, place, .. }) => Some((curve, place)),
            _ => None,
        }
    }

    /// The first line that is a value of this curve.
    pub fn reader_of(&self, curve: &Curve) -> Option<usize> {
        (0..self.lines.len()).find(|&line| self.reading(line).is_some_and(|(read, _)| read.is_same(curve)))
    }

    /// The lines with a line's curve read at this place. If nothing reads it yet, that is added.
    pub fn with_place(&self, line: usize, place: &Exact) -> Option<Vec<String>> {
        let own @ Line { name, text, .. } = self.lines.get(line)?;
        let curve = own.curve().or_else(|| Some(self.reading(line)?.0))?;
        let number = curve.axes[0].dimension()?.in_full(place);
        let reader = if own.curve().is_some() { self.reader_of(curve) } else { Some(line) };
        if let Some(reader) = reader {
            let Kind::Reading(parts) = &self.script.expression(reader)?.kind else { return None };
            let knob = if let Kind::Name(name) = &parts[1].kind { self.script.definition(name, reader) } else { None };
            let turned = knob.and_then(|knob| self.with_knob(knob, place));
            return turned.or_else(|| Some(self.with_text(reader, &parts[1].span, &number)));
        }
        if let Some(name) = name {
            let mut lines = self.texts();
            // Brackets keep a name such as `delay` apart from the builtin.
            let name = if super::Builtin::named(name).is_some() { format!("({name})") } else { name.clone() };
            lines.insert(line + 1, format!("{name}({number})"));
            return Some(lines);
        }
        let expression = self.script.expression(line)?;
        let reading = match (&expression.kind, &text[expression.span.clone()]) {
            (Kind::Call(..) | Kind::Name(_), curve) => format!("{curve}({number})"),
            (_, curve) => format!("({curve})({number})"),
        };
        Some(self.with_text(line, &expression.span, &reading))
    }
}
