//! `lastbit check`.

use std::io::Write;
use std::process::ExitCode;

use clap::Args;
use lastbit_engine::bound::Bounds;
use lastbit_engine::model::id::QueueId;
use lastbit_engine::numbers::exact::Rounding;
use lastbit_engine::report;
use lastbit_engine::sim::{Detail, EarlyStop, MOST_STUDIED};
use lastbit_engine::study::claim;
use lastbit_engine::study::claim::{Claim, Model, OwnClaim};

use super::subject::Subject;
use super::traffic::{self, AimedTraffic};
use super::{Failure, remark};

#[derive(Args)]
pub(super) struct CheckArguments {
    #[command(flatten)]
    subject: Subject,
    #[command(flatten)]
    traffic: AimedTraffic,
    /// Exact values as JSON
    #[arg(long)]
    json: bool,
    /// A claim of your own, such as 'RateLatency(rate: "40 Mbit/s", latency: "10 us")'
    #[arg(long, value_name = "CLAIM")]
    own: Option<OwnClaim>,
    /// Confirms the scenario's open assumptions, for this run
    #[arg(long)]
    confirm: bool,
}

impl CheckArguments {
    /// `--queue` and `--port` narrow what is printed.
    fn is_asked_for(&self, claim: &Claim, queue: QueueId) -> bool {
        match (&self.subject.names.queue, &self.subject.names.port) {
            (None, None) => true,
            (None, Some(_)) => claim.port == queue.port,
            (Some(_), _) => claim.port == queue.port && claim.queue.is_none_or(|own| own == queue.rank),
        }
    }

    pub fn run(&self, out: &mut impl Write, status: &mut ExitCode) -> Result<(), Failure> {
        let (mut scenario, queue) = self.subject.open()?;
        if self.confirm {
            scenario.assumptions.clear();
        }
        let own = self.own.as_ref().map(|own| own.about(queue)).transpose()?;
        let network = self.traffic.network(&scenario, queue)?;
        let bounds = traffic::bounds_of(&network);
        let mut checked = Vec::new();
        // The deadlines rest on the bounds alone, so they do not wait for a run that cannot be made.
        match traffic::simulate(&network, Detail::Packets, &EarlyStop::beyond(MOST_STUDIED, &network)) {
            Ok(trace) => {
                for claim in claim::all(&bounds).into_iter().chain(own) {
                    let verdict = claim.check(&trace);
                    checked.push((claim, verdict));
                }
            }
            // A generated source keeps its contract, but listed packets may not.
            Err(error) if own.is_some() || network.packet_forecast().listed > 0.0 => {
                remark(&format!("error: no claim or contract is checked, as {error}"));
                *status = ExitCode::from(2);
            }
            Err(error) => remark(&format!("warning: no claim is checked, as {error}")),
        }
        let is_broken = checked.iter().any(|(claim, verdict)| claim.model == Model::Contract && !verdict.holds());
        let is_late = network.flows.keys().any(|flow| bounds.meets_deadline(flow) == Some(false));
        // What an import did not understand may have been the deadlines themselves.
        let is_open = !network.assumptions.is_empty();
        if is_broken || is_late || is_open {
            *status = ExitCode::FAILURE;
        }
        let least = self.own.clone().zip(checked.last()).map(|(own, (_, verdict))| own.tightened(verdict));
        checked.retain(|(claim, _)| self.is_asked_for(claim, queue));
        if self.json {
            return Ok(report::json::claims(out, &bounds, &checked)?);
        }
        report::text::claims(out, &bounds, &checked)?;
        suggest_confirming(out, &bounds)?;
        if let Some((field, value)) = least.as_ref().map(OwnClaim::offset) {
            let value = field.dimension().rounded(value, Rounding::Up);
            writeln!(out, "The least {} with which your claim holds on this trace is {value}.", field.key())?;
        }
        Ok(())
    }
}

/// Follows a report's list of open assumptions.
pub(super) fn suggest_confirming(out: &mut impl Write, bounds: &Bounds) -> std::io::Result<()> {
    if bounds.network.assumptions.is_empty() {
        return Ok(());
    }
    writeln!(out, "Take an assumption that is true out of the file, or confirm them all with --confirm.")
}
