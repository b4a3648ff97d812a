//! `lastbit sensitivity`.

use std::io::Write;

use clap::Args;
use lastbit_engine::report;
use lastbit_engine::study::sensitivity::Sensitivity;

use super::subject::Subject;
use super::terminal::{warn, watched};
use super::{Failure, traffic};

#[derive(Args)]
pub(super) struct SensitivityArguments {
    #[command(flatten)]
    subject: Subject,
    /// This flow's end-to-end bound, in place of a queue's
    #[arg(long, value_name = "NAME", conflicts_with_all = ["queue", "port"])]
    flow: Option<String>,
    /// Exact values as JSON
    #[arg(long)]
    json: bool,
}

impl SensitivityArguments {
    pub fn run(&self, out: &mut impl Write) -> Result<(), Failure> {
        let (scenario, queue) = self.subject.open()?;
        let aim = traffic::aim(&scenario, queue, self.flow.as_deref())?;
        let analysis = traffic::analysis(scenario)?;
        let sensitivity = watched("Trying", |progress| Sensitivity::of(analysis, aim, progress))?;
        warn(sensitivity.warning());
        if self.json {
            report::json::sensitivity(out, &sensitivity)?;
        } else {
            report::text::sensitivity(out, &sensitivity)?;
        }
        Ok(())
    }
}
