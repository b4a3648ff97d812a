//! Each student's own numbers. They follow from the name alone, so the marking needs nothing from the student.
//!
//! Hand-ins depend on every detail of the draw.

use lastbit_engine::Error;
use lastbit_engine::model::scenario::{Parameter, Scenario};
use lastbit_engine::numbers::exact::{Exact, to_count};
use lastbit_engine::support::rng::Rng;

use super::file::Lesson;
use super::format::StepFile;
use super::results::StepResults;
use super::step::Step;
use super::task::Task;

/// A student whose numbers leave the task without a solution gets others, so many times.
const MOST_DRAWS: usize = 24;
const MOST_VALUES: u64 = 1_000_000;
/// For an author to see how a step varies.
pub const TRIAL_STUDENTS: [&str; 6] = ["1", "2", "3", "4", "5", "6"];

#[derive(Clone, Debug)]
pub(super) struct Variation {
    parameter: Parameter,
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
    fn drawn(&self, scenario: &Scenario, student: &str, draw: usize) -> Exact {
        let seed = digest(&format!("{}\n{}\n{draw}", same_student(student), scenario.parameter_name(self.parameter)));
        &self.from + &self.spacing * Exact::from(Rng::new(seed.into()).below(self.count))
    }
}

impl Step {
    /// What its numbers must not change: whether there is a bound, the contracts are kept, a question can be
    /// answered, and a challenge is still to be met.
    fn footing(&self) -> Option<[bool; 3]> {
        let results = StepResults::quickly(self, &self.scenario, self.sources).ok()?;
        let facts = results.facts();
        let is_open = match &self.task {
            Some(Task::Challenge(challenge)) => challenge.judge(self, &facts).iter().any(|goal| !goal.is_met),
            _ => self.right_answer(&facts).is_some(),
        };
        Some([facts.analysis.bounds.queue(self.queue).delay().is_some(), facts.run?.trace.keeps_contracts(), is_open])
    }

    /// With a student's own numbers. `None` if it has none, or no draw leaves its task as sound as it is.
    pub fn varied(&self, file: &StepFile, student: &str) -> Option<Self> {
        let footing = self.variations.first().and_then(|_| self.footing())?;
        let drawn = |draw: usize| {
            let mut scenario = self.scenario.clone();
            for variation in &self.variations {
                scenario.set(variation.parameter, variation.drawn(&self.scenario, student, draw))?;
            }
            Self::on(file, scenario).ok().filter(|step| step.footing() == Some(footing))
        };
        (0..MOST_DRAWS).find_map(drawn)
    }
}

impl Lesson {
    /// With this student's numbers.
    pub fn for_student(&self, student: &str) -> Self {
        let own = |(step, file): (&Step, &StepFile)| step.varied(file, student).unwrap_or_else(|| step.clone());
        Self { steps: self.steps.iter().zip(&self.file.steps).map(own).collect(), ..self.clone() }
    }
}
