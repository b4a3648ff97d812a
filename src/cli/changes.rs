//! `--set`, which changes a scenario's parameters for one run.

use clap::Args;
use lastbit_engine::Error;
use lastbit_engine::model::scenario::Scenario;

#[derive(Args)]
pub(super) struct Changes {
    /// Changes a parameter for this run, as in --set audio.burst=2000B; may be repeated
    #[arg(long, value_name = "PARAMETER=VALUE", value_parser = assignment)]
    set: Vec<(String, String)>,
}

/// A name may have an equals sign in it, and a value cannot.
fn assignment(text: &str) -> Result<(String, String), Error> {
    let parts = text.rsplit_once('=').map(|(name, value)| (name.trim().to_owned(), value.to_owned()));
    parts.ok_or_else(|| Error::new("give a parameter and its value, such as audio.burst=2000B"))
}

impl Changes {
    pub fn are_given(&self) -> bool {
        !self.set.is_empty()
    }

    /// The scenario must be valid after the last change, and need not be in between.
    pub fn applied_to(&self, mut scenario: Scenario) -> Result<Scenario, Error> {
        if !self.are_given() {
            return Ok(scenario);
        }
        for (name, value) in &self.set {
            scenario.set_by_name(name, value).map_err(|error| error.within("--set"))?;
        }
        match scenario.problems().first() {
            Some(problem) => Err(Error::new(problem.in_full(&scenario)).within("--set")),
            None => Ok(scenario),
        }
    }
}
