//! How near an answer is to the right one.

use lastbit_engine::Error;
use lastbit_engine::numbers::exact::{Exact, ratio};
use lastbit_engine::numbers::quantity::Dimension;

use super::live_numbers::{Number, brief};

/// From the best down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Grade {
    Right,
    /// Wrong, but within 1%.
    Near,
    Wrong,
}

impl From<bool> for Grade {
    fn from(is_right: bool) -> Self {
        if is_right { Self::Right } else { Self::Wrong }
    }
}

/// How far an answer may be from the right one.
#[derive(Clone, Debug)]
pub(super) enum Tolerance {
    Share(Exact),
    Within(Exact, Dimension),
}

fn magnitude(value: Exact) -> Exact {
    (-value.clone()).max(value)
}

impl Tolerance {
    /// Such as "2%" or "5 us". An empty text stands for the usual one.
    pub fn of(text: &str, usual: &str) -> Result<Self, Error> {
        let text = if text.trim().is_empty() { usual } else { text.trim() };
        let unreadable = |_| Error::new(format!("\"{text:.40}\" is no tolerance such as \"2%\" or \"5 us\""));
        let tolerance = match text.strip_suffix('%') {
            Some(percent) => Self::Share(Dimension::Plain.parse(percent).map_err(unreadable)? * ratio(1, 100)),
            None => Dimension::parse_any(text)
                .map(|(value, dimension)| Self::Within(value, dimension))
                .map_err(unreadable)?,
        };
        let (Self::Share(size) | Self::Within(size, _)) = &tolerance;
        if *size < Exact::ZERO { Err(Error::new("a tolerance cannot be below 0")) } else { Ok(tolerance) }
    }

    pub fn suits(&self, dimension: Dimension) -> Result<(), Error> {
        match self {
            Self::Within(_, own) if *own != dimension => {
                Err(Error::new(format!("the tolerance is {}, but the answer is {}", own.noun(), dimension.noun())))
            }
            _ => Ok(()),
        }
    }

    /// What a lesson prints for the right value is always right.
    pub fn grade(&self, given: &Exact, number: &Number) -> Grade {
        let (right, dimension, _) = number;
        let miss = magnitude(given - right);
        let allowed = match self {
            Self::Share(share) => magnitude(right * share),
            Self::Within(size, _) => size.clone(),
        };
        if miss <= allowed || dimension.parse(&brief(number)).is_ok_and(|printed| printed == *given) {
            Grade::Right
        } else if miss <= magnitude(right * ratio(1, 100)) {
            Grade::Near
        } else {
            Grade::Wrong
        }
    }
}
