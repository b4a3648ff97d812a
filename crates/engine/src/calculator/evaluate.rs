//! Works out one line's expression.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::arithmetic::{Pointwise, negated, product, reciprocal};
use super::builtin::Builtin;
use super::mistake::{Fix, Mistake, Span};
use super::points;
use super::syntax::{Expression, Kind};
use super::units::Units;
use super::value::{Curve, Number, Operand, Value};
use crate::calculus::algebra::{Contact, Effort, Extended, Function, Refusal, Sliding};
use crate::numbers::exact::{Exact, Rounding};

/// What a line shows in the plot, beside the curve that it may come to.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Illustration {
    /// `from` is the point of the first curve that it is measured from.
    Distance {
        builtin: Builtin,
        curves: [Curve; 2],
        length: Number,
        from: Option<[Exact; 2]>,
    },
    Reading {
        curve: Curve,
        place: Exact,
        value: Extended,
        contact: Option<Contact>,
    },
}

pub(super) struct Evaluator<'a> {
    pub line: &'a str,
    pub look_up: &'a dyn Fn(&str, &Span) -> Result<Value, Mistake>,
    /// Those of the curves that the builtins make: data against time, or plain.
    pub axes: [Units; 2],
    pub effort: &'a mut Effort,
    pub illustrations: Vec<Illustration>,
}

impl Evaluator<'_> {
    pub fn value_of(&mut self, Expression { kind, span }: &Expression) -> Result<Operand, Mistake> {
        let value = match kind {
            Kind::Number(value, dimension) => Value::Number(Number::new(value.into(), Units::of(*dimension))),
            Kind::Infinity => Value::Number(Number::new(Extended::Infinity, Units::PLAIN)),
            Kind::Name(name) => (self.look_up)(name, span)?,
            Kind::Negated(inner) => negated(&self.value_of(inner)?, self.effort)?,
            Kind::Chain(first, rest) => self.chain(first, rest)?,
            Kind::Call(builtin, arguments) => {
                let argument = |(place, argument)| self.argument(argument, self.units_at(*builtin, place));
                let arguments: Result<Vec<Operand>, Mistake> = arguments.iter().enumerate().map(argument).collect();
                self.call(*builtin, arguments?, span)?
            }
            Kind::Reading(parts) => self.reading(parts)?,
        };
        Ok(self.operand(value, span.clone()))
    }

    /// The units of the number that a builtin takes at this place, if it takes one.
    fn units_at(&self, builtin: Builtin, place: usize) -> Option<Units> {
        let [time, data] = self.axes;
        let units = match builtin {
            Builtin::Bucket => [Some(data), data.over(time)],
            Builtin::RateLatency => [data.over(time), Some(time)],
            Builtin::Stair => [Some(data), Some(time)],
            Builtin::Delay | Builtin::Points => [Some(time), Some(data)],
            Builtin::Repeat => [None, Some(time)],
            _ => [None; 2],
        };
        units[place % 2]
    }

    /// If it is a name that no line defines, the mistake says what kind of number would do.
    fn argument(&mut self, expression: &Expression, units: Option<Units>) -> Result<Operand, Mistake> {
        self.value_of(expression).map_err(|mut mistake| {
            if let (Fix::Define(_, wanted), Kind::Name(_)) = (&mut mistake.fix, &expression.kind) {
                *wanted = units;
            }
            mistake
        })
    }

    /// A new curve is called by the text that made it.
    fn operand(&self, mut value: Value, span: Span) -> Operand {
        if let Value::Curve(Curve { label, .. }) = &mut value
            && label.is_empty()
        {
            self.line[span.clone()].clone_into(label);
        }
        Operand { value, span }
    }

    fn chain(&mut self, first: &Expression, rest: &[(char, Expression)]) -> Result<Value, Mistake> {
        let mut left = self.value_of(first)?;
        for (sign, next) in rest {
            let right = self.value_of(next)?;
            let in_its_place = |value| Operand { value, span: next.span.clone() };
            let value = match sign {
                '+' => Pointwise::Sum.apply(&left, &right, self.effort),
                '-' => Pointwise::Sum.apply(&left, &in_its_place(negated(&right, self.effort)?), self.effort),
                '*' => product(&left, &right, self.effort),
                '/' => product(&left, &in_its_place(reciprocal(&right)?), self.effort),
                '⊗' => self.slide(Sliding::Convolution, &left, &right),
                _ => self.slide(Sliding::Deconvolution, &left, &right),
            };
            left = self.operand(value?, first.span.start..next.span.end);
        }
        Ok(left.value)
    }

    fn slide(&mut self, operator: Sliding, left: &Operand, right: &Operand) -> Result<Value, Mistake> {
        let f = left.curve()?;
        let span = left.span.start..right.span.end;
        let g = right.curve_like(f)?;
        let function = operator.apply(&f.function, &g.function, self.effort).map_err(Mistake::refused(&span))?;
        let operands = [f, g].map(|curve| Curve { slide: None, ..curve.clone() });
        Ok(Value::Curve(Curve { slide: Some(Arc::new((operator, operands))), ..Curve::new(function, f.axes) }))
    }

    fn reading(&mut self, [curve, place]: &[Expression; 2]) -> Result<Value, Mistake> {
        let curve = self.argument(curve, None)?;
        let is_no_curve = |_| curve.mistake("this is a number and no curve; to multiply, put a * after it");
        let curve = curve.curve().map_err(is_no_curve)?.clone();
        let place = self.argument(place, Some(curve.axes[0]))?.size("the place", curve.axes[0])?.clone();
        let value = curve.function.at(&place);
        // A place that is too far out to draw how the value comes about still has its value.
        let contact = curve.slide.as_deref().zip(value.finite()).and_then(|((operator, [f, g]), value)| {
            operator.contact([&f.function, &g.function], [&place, value], self.effort).ok()?
        });
        let number = Number::new(value.clone(), curve.axes[1]);
        self.illustrations.push(Illustration::Reading { curve, place, value, contact });
        Ok(Value::Number(number))
    }

    fn distance(&mut self, builtin: Builtin, [f, g]: [&Curve; 2]) -> Result<Value, Refusal> {
        let (distance, units) = match builtin {
            Builtin::HorizontalDistance => (f.function.horizontal_distance(&g.function, self.effort)?, f.axes[0]),
            _ => (f.function.vertical_distance(&g.function, self.effort)?, f.axes[1]),
        };
        let curves = [f.clone(), g.clone()];
        let length = Number { value: distance.value, units, rounding: Rounding::Up };
        self.illustrations.push(Illustration::Distance {
            builtin,
            curves,
            length: length.clone(),
            from: distance.place,
        });
        Ok(Value::Number(length))
    }

    /// For a builtin that takes any number of arguments, from the left.
    fn fold(&mut self, builtin: Builtin, arguments: Vec<Operand>) -> Result<Value, Mistake> {
        let mut arguments = arguments.into_iter();
        let mut left = arguments.next().expect("the parser has counted the arguments");
        while let Some(right) = arguments.next() {
            let mut value = match builtin {
                Builtin::Slide(operator) => self.slide(operator, &left, &right)?,
                Builtin::Minimum => Pointwise::Minimum.apply(&left, &right, self.effort)?,
                _ => Pointwise::Maximum.apply(&left, &right, self.effort)?,
            };
            left.span.end = right.span.end;
            if let (Value::Curve(curve), 1..) = (&mut value, arguments.len()) {
                curve.label = format!("{}({})", builtin.name(), &self.line[left.span.clone()]);
            }
            left.value = value;
        }
        Ok(left.value)
    }

    fn call(&mut self, builtin: Builtin, arguments: Vec<Operand>, span: &Span) -> Result<Value, Mistake> {
        let [time, data] = self.axes;
        let [first, last] = [&arguments[0], &arguments[arguments.len() - 1]];
        let rate = data.over(time).unwrap_or(Units::RATE);
        let made = |function| (Ok(function), [time, data]);
        let swapped = |curve: &Curve| [curve.axes[1], curve.axes[0]];
        let (function, axes) = match builtin {
            Builtin::Bucket => made(Function::bucket(first.size("the burst", data)?, last.size("the rate", rate)?)),
            Builtin::RateLatency => {
                made(Function::rate_latency(first.size("the rate", rate)?, last.size("the latency", time)?))
            }
            Builtin::Stair => {
                (Function::stair(first.size("the step", data)?, last.period(time)?, self.effort), self.axes)
            }
            Builtin::Delay => made(Function::delay(first.size("the delay", time)?)),
            Builtin::Points => made(Function::straight(points::through(&arguments, self.axes)?)),
            Builtin::Repeat => {
                let f = first.curve()?;
                (f.function.repeated(last.period(f.axes[0])?, self.effort), f.axes)
            }
            Builtin::Leftover => {
                let f = first.curve()?;
                (f.function.leftover(&last.curve_like(f)?.function, self.effort), f.axes)
            }
            Builtin::LowerInverse => (first.curve()?.function.lower_inverse(self.effort), swapped(first.curve()?)),
            Builtin::UpperInverse => (first.curve()?.function.upper_inverse(self.effort), swapped(first.curve()?)),
            Builtin::HorizontalDistance | Builtin::VerticalDistance => {
                let f = first.curve()?;
                return self.distance(builtin, [f, last.curve_like(f)?]).map_err(Mistake::refused(span));
            }
            Builtin::Minimum | Builtin::Maximum | Builtin::Slide(_) => return self.fold(builtin, arguments),
        };
        let function = function.and_then(Function::checked).map_err(Mistake::refused(span))?;
        Ok(Value::Curve(Curve::new(function, axes)))
    }
}
