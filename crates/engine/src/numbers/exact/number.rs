//! A rational number of any size. It is worked in machine words while it fits, and by `dashu` beyond that.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};
use std::sync::Arc;

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use serde::{Deserialize, Serialize};

use super::word::WordFraction;

#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Exact(Form);

/// A value has one form, so equal values are equal here.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
enum Form {
    Words(WordFraction),
    /// Only what does not fit in words.
    Long(Arc<RBig>),
}

impl Exact {
    pub const ZERO: Self = Self(Form::Words(WordFraction::ZERO));
    pub const ONE: Self = Self(Form::Words(WordFraction::ONE));

    /// The denominator is not 0.
    pub fn from_parts(numerator: IBig, denominator: UBig) -> Self {
        let in_words = || WordFraction::reduced((&numerator).try_into().ok()?, (&denominator).try_into().ok()?);
        match in_words() {
            Some(words) => Self(Form::Words(words)),
            None => Self::from_long(RBig::from_parts(numerator, denominator)),
        }
    }

    fn from_long(value: RBig) -> Self {
        let in_words = || {
            let numerator = i64::try_from(value.numerator()).ok()?;
            WordFraction::of(numerator < 0, numerator.unsigned_abs().into(), value.denominator().try_into().ok()?)
        };
        Self(in_words().map_or_else(|| Form::Long(Arc::new(value)), Form::Words))
    }

    pub(super) fn long(&self) -> Cow<'_, RBig> {
        match &self.0 {
            Form::Words(words) => Cow::Owned(RBig::from_parts(words.numerator().into(), words.denominator().into())),
            Form::Long(value) => Cow::Borrowed(value),
        }
    }

    pub(super) fn words(&self) -> Option<WordFraction> {
        match self.0 {
            Form::Words(words) => Some(words),
            Form::Long(_) => None,
        }
    }

    pub fn numerator(&self) -> IBig {
        self.words().map_or_else(|| self.long().numerator().clone(), |words| words.numerator().into())
    }

    pub fn denominator(&self) -> UBig {
        self.words().map_or_else(|| self.long().denominator().clone(), |words| words.denominator().into())
    }

    pub fn is_zero(&self) -> bool {
        self.words() == Some(WordFraction::ZERO)
    }

    pub fn floor(&self) -> IBig {
        self.words().map_or_else(|| self.long().floor(), |words| words.floor().into())
    }

    pub fn ceil(&self) -> IBig {
        -(-self).floor()
    }

    /// A half goes away from 0.
    pub fn round(&self) -> IBig {
        self.long().round()
    }

    fn combined(
        &self,
        other: &Self,
        in_words: impl FnOnce(WordFraction, WordFraction) -> Option<WordFraction>,
        at_length: impl FnOnce(&RBig, &RBig) -> RBig,
    ) -> Self {
        match self.words().zip(other.words()).and_then(|(left, right)| in_words(left, right)) {
            Some(words) => Self(Form::Words(words)),
            None => Self::from_long(at_length(&self.long(), &other.long())),
        }
    }
}

/// An operator for values and references on either side, and its assignment.
macro_rules! operator {
    ($Operator:ident :: $method:ident, $Assign:ident :: $assign:ident, $in_words:path) => {
        impl $Operator<&Exact> for &Exact {
            type Output = Exact;
            fn $method(self, other: &Exact) -> Exact {
                self.combined(other, $in_words, |left, right| left.$method(right))
            }
        }
        impl $Operator<Exact> for &Exact {
            type Output = Exact;
            fn $method(self, other: Exact) -> Exact {
                self.$method(&other)
            }
        }
        impl<Other: std::borrow::Borrow<Exact>> $Operator<Other> for Exact {
            type Output = Exact;
            fn $method(self, other: Other) -> Exact {
                (&self).$method(other.borrow())
            }
        }
        impl<Other: std::borrow::Borrow<Exact>> $Assign<Other> for Exact {
            fn $assign(&mut self, other: Other) {
                *self = (&*self).$method(other.borrow());
            }
        }
    };
}

operator!(Add::add, AddAssign::add_assign, WordFraction::plus);
operator!(Sub::sub, SubAssign::sub_assign, WordFraction::minus);
operator!(Mul::mul, MulAssign::mul_assign, WordFraction::times);
// Division by zero panics, as it does for integers.
operator!(Div::div, DivAssign::div_assign, WordFraction::over);

impl Neg for &Exact {
    type Output = Exact;
    fn neg(self) -> Exact {
        self.words().map_or_else(|| Exact::from_long(-&*self.long()), |words| Exact(Form::Words(words.negated())))
    }
}

impl Neg for Exact {
    type Output = Self;
    fn neg(self) -> Self {
        -&self
    }
}

impl Ord for Exact {
    fn cmp(&self, other: &Self) -> Ordering {
        match self.words().zip(other.words()) {
            Some((left, right)) => left.compare(right),
            None => self.long().cmp(&other.long()),
        }
    }
}

impl PartialOrd for Exact {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Default for Exact {
    fn default() -> Self {
        Self::ZERO
    }
}

impl<Whole: Into<IBig>> From<Whole> for Exact {
    fn from(whole: Whole) -> Self {
        Self::from_long(whole.into().into())
    }
}

impl fmt::Display for Exact {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.long().fmt(formatter)
    }
}

impl fmt::Debug for Exact {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
