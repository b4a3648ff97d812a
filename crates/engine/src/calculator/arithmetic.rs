//! The pointwise operators, on numbers and curves alike. Beside a curve, a number is a constant.

use super::mistake::{Mistake, Span};
use super::units::Units;
use super::value::{Curve, Number, Operand, Value};
use crate::calculus::algebra::{Effort, Extended, Function, Refusal, check_digits};
use crate::numbers::exact::{Exact, Rounding};

#[derive(Clone, Copy)]
pub(super) enum Pointwise {
    Sum,
    Minimum,
    Maximum,
}

pub(super) fn negated(operand: &Operand, effort: &mut Effort) -> Result<Value, Mistake> {
    let minus_one = Value::Number(Number::new(Extended::Finite(-Exact::ONE), Units::PLAIN));
    product(&Operand { value: minus_one, span: operand.span.clone() }, operand, effort)
}

fn worked_from(parts: [&Number; 2], value: Extended, units: Units) -> Result<Value, Refusal> {
    value.finite().map(check_digits).transpose()?;
    let is_bound = parts.iter().any(|part| part.rounding == Rounding::Up);
    Ok(Value::Number(Number { value, units, rounding: if is_bound { Rounding::Up } else { Rounding::Nearest } }))
}

fn both(left: &Operand, right: &Operand) -> Span {
    left.span.start..right.span.end
}

impl Pointwise {
    fn of_numbers(self, left: &Number, right: &Number, units: Units) -> Result<Value, Refusal> {
        let value = match self {
            Self::Sum if left.value.cancels(&right.value) => return Err(Refusal::InfinitiesCancel),
            Self::Sum => left.value.plus(&right.value),
            Self::Minimum => (&left.value).min(&right.value).clone(),
            Self::Maximum => (&left.value).max(&right.value).clone(),
        };
        worked_from([left, right], value, units)
    }

    pub fn apply(self, left: &Operand, right: &Operand, effort: &mut Effort) -> Result<Value, Mistake> {
        let span = both(left, right);
        let (curve, other) = match (&left.value, &right.value) {
            (Value::Curve(curve), _) => (curve, right),
            (_, Value::Curve(curve)) => (curve, left),
            (Value::Number(first), Value::Number(second)) => {
                let units = if first.units == Units::PLAIN { second.units } else { first.units };
                left.number("each of them", units)?;
                right.number("each of them", units)?;
                return self.of_numbers(first, second, units).map_err(Mistake::refused(&span));
            }
        };
        let other = match &other.value {
            Value::Curve(_) => &other.curve_like(curve)?.function,
            Value::Number(_) => &Function::constant(other.number("a constant", curve.axes[1])?.clone()),
        };
        let function = match self {
            Self::Sum => curve.function.plus(other, effort),
            Self::Minimum => curve.function.minimum(other, effort),
            Self::Maximum => curve.function.maximum(other, effort),
        };
        Ok(Value::Curve(Curve::new(function.map_err(Mistake::refused(&span))?, curve.axes)))
    }
}

pub(super) fn product(left: &Operand, right: &Operand, effort: &mut Effort) -> Result<Value, Mistake> {
    let span = both(left, right);
    let times = |left: Units, right| left.times(right).ok_or_else(|| Mistake::new(&span, "its units make no sense"));
    match (&left.value, &right.value) {
        (Value::Number(left), Value::Number(right)) => {
            let value = left.value.times(&right.value);
            let units = times(left.units, right.units)?;
            let value = value.ok_or(Refusal::ZeroTimesInfinity);
            value.and_then(|value| worked_from([left, right], value, units)).map_err(Mistake::refused(&span))
        }
        (Value::Curve(curve), Value::Number(factor)) | (Value::Number(factor), Value::Curve(curve)) => {
            let size = factor.value.finite().ok_or_else(|| Mistake::new(&span, "a curve's factor must be finite"))?;
            let function = curve.function.scaled(size, effort).map_err(Mistake::refused(&span))?;
            Ok(Value::Curve(Curve::new(function, [curve.axes[0], times(curve.axes[1], factor.units)?])))
        }
        _ => Err(Mistake::new(&span, "curves cannot be multiplied; their convolution is conv(f, g)")),
    }
}

pub(super) fn reciprocal(operand: &Operand) -> Result<Value, Mistake> {
    let Value::Number(number) = &operand.value else {
        return Err(operand.mistake("nothing can be divided by a curve; the deconvolution is deconv(f, g)"));
    };
    let value = match number.value.finite() {
        Some(value) if value.is_zero() => return Err(operand.mistake("this divides by zero")),
        Some(value) => Exact::ONE / value,
        None => Exact::ZERO,
    };
    Ok(Value::Number(Number { value: Extended::Finite(value), units: number.units.inverse(), ..number.clone() }))
}
