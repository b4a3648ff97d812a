//! Each student's own numbers. They follow from the name alone, so the marking needs nothing from the student.
//!
//! Hand-ins depend on every detail of the draw.

use lastbit_engine::Error;
use lastbit_engine::model::scenario::{Parameter, Scenario};
use lastbit_engine::numbers::exact::{Exact, to_count};
use lastbit_engine::support::rng::Rng;

const MOST_VALUES: u64 = 1_000_000;

#[derive(Clone, Debug)]
pub(super) struct Variation {
    pub parameter: Parameter,
    from: Exact,
    spacing: Exact,
    count: u64,
}

pub(super) fn digest(text: &str) -> u32 {
    let mut check = flate2::Crc::new();
    check.update(text.as_bytes());
    check.sum()
}

/// What is left of a name without its capitals and spare spaces.
pub fn same_student(name: &str) -> String {
    name.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase()
}

impl Variation {
    pub fn of(scenario: &Scenario, name: &str, texts: &[String; 3]) -> Result<Self, Error> {
        let parameter = scenario.find_parameter(name)?;
        let dimension = parameter.field.dimension();
        let from = dimension.parse(&texts[0])?;
        let to = dimension.parse(&texts[1])?;
        let spacing = dimension.parse(&texts[2])?;
        if spacing <= Exact::ZERO || &from + &spacing > to || (&to - &from) / &spacing >= MOST_VALUES.into() {
            return Err(Error::new(format!("{name}: give from, to and a step that make 2 to {MOST_VALUES} values")));
        }
        let count = to_count(&((to - &from) / &spacing).floor().into()) + 1;
        Ok(Self { parameter, from, spacing, count })
    }

    /// Steps that vary a parameter alike give a student the same value.
    pub fn drawn(&self, scenario: &Scenario, student: &str, draw: usize) -> Exact {
        let seed = digest(&format!("{}\n{}\n{draw}", same_student(student), scenario.parameter_name(self.parameter)));
        &self.from + &self.spacing * Exact::from(Rng::new(seed.into()).below(self.count))
    }
}
