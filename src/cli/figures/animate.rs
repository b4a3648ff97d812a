//! The flags that make a figure move.

use clap::Args;
use lastbit_engine::Error;
use lastbit_engine::calculator::Calculation;
use lastbit_engine::model::scenario::{Parameter, Scenario, SweepRange};
use lastbit_engine::numbers::quantity::Time;
use lastbit_engine::study::sweep::Span;
use lastbit_figures::export::{Animation, Motion, USUAL_STEPS};

const CURSOR: [&str; 2] = ["cursor", "time"];

#[derive(Args)]
pub(super) struct Animate {
    /// Writes a frame for each value of this parameter, named as for `lastbit sweep` or in the calculator, or for each time of the `cursor`
    #[arg(long, value_name = "PARAMETER")]
    animate: Option<String>,
    /// Its first value [default for the cursor: the start of the view]
    #[arg(long, value_name = "X", requires = "animate")]
    from: Option<String>,
    /// Its last value [default for the cursor: the end of the view]
    #[arg(long, value_name = "Y", requires = "animate")]
    to: Option<String>,
    /// Intervals between those, so one fewer than the frames; at most 500 [default: 30]
    #[arg(long, value_name = "N", requires = "animate")]
    steps: Option<usize>,
}

impl Animate {
    /// The scenario's parameter that moves, if one does. Beside a calculator, a name without a dot is left to that.
    pub fn parameter(&self, scenario: &Scenario, has_calculator: bool) -> Option<Parameter> {
        let is_other = |name: &str| CURSOR.contains(&name) || (has_calculator && !name.contains('.'));
        scenario.find_parameter(self.animate.as_deref().filter(|name| !is_other(name))?).ok()
    }

    /// `calculation` is the one that is drawn. Its names come before the scenario's.
    pub fn animation(
        &self,
        scenario: &Scenario,
        calculation: Option<&Calculation>,
    ) -> Result<Option<Animation>, Error> {
        let Some(name) = self.animate.clone() else { return Ok(None) };
        let time = |flag: &str, end: &Option<String>| {
            end.as_deref().map(str::parse::<Time>).transpose().map_err(|error| error.within(flag))
        };
        let knob = calculation.and_then(|calculation| {
            let (line, _) = calculation.knobs().filter(|(_, own)| *own == name).last()?;
            Some((line, calculation.knob(line)?.1))
        });
        let motion = match (self.from.clone(), self.to.clone(), knob) {
            (Some(from), Some(to), Some((line, dimension))) => {
                let end = |flag: &str, text: &str| dimension.parse(text).map_err(|error| error.within(flag));
                Motion::Line(line, [end("--from", &from)?, end("--to", &to)?])
            }
            (.., None) if CURSOR.contains(&&name[..]) => {
                Motion::Cursor([time("--from", &self.from)?, time("--to", &self.to)?])
            }
            (Some(from), Some(to), None) => {
                Motion::Parameter(Span::of(scenario, &SweepRange { parameter: name, from, to })?)
            }
            _ => return Err(Error::new("--animate: a parameter needs both --from and --to")),
        };
        Ok(Some(Animation { motion, steps: self.steps.unwrap_or(USUAL_STEPS) }))
    }
}
