//! How many steps a sweep takes, and the limit on its work.

use super::SweepRequest;
use crate::model::network::Network;
use crate::study::worst_case::Sources;
use crate::{Error, ErrorKind};

const LINE_STEPS: usize = 100;
const MAP_STEPS: usize = 40;
/// Any network may be swept in so many steps.
const FEWEST_STEPS: usize = 4;
const MOST_SAMPLES: usize = 100_000;
/// In units of [`Network::effort`], for all samples together: what is spent unasked, and what may be asked for.
const USUAL_EFFORT: usize = 500_000;
const MOST_EFFORT: usize = 5_000_000;

impl SweepRequest {
    pub(super) fn usual_steps(&self) -> usize {
        if self.up.is_some() { MAP_STEPS } else { LINE_STEPS }
    }

    fn steps_within(&self, effort: usize, network: &Network) -> usize {
        let searches = self.up.is_none() && self.sources == Sources::Worst;
        let of_sample = if searches { 100 + 2 * network.effort() } else { network.effort() };
        let samples = (effort / of_sample).min(MOST_SAMPLES);
        let along_an_axis = if self.up.is_some() { samples.isqrt() } else { samples };
        along_an_axis.saturating_sub(1).max(FEWEST_STEPS)
    }

    /// Those that were asked for, or else the usual ones, which are fewer on a large network.
    pub(super) fn steps_on(&self, network: &Network) -> Result<usize, Error> {
        let Some(steps) = self.steps else {
            return Ok(self.usual_steps().min(self.steps_within(USUAL_EFFORT, network)));
        };
        let most = self.steps_within(MOST_EFFORT, network);
        if steps > most {
            let cause = format!("{steps} steps are too much work; the limit for this sweep of this scenario is {most}");
            return Err(Error::new(cause).of_kind(ErrorKind::TooLarge));
        }
        Ok(steps)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::scenario::{SweepPlan, SweepRange};
    use crate::testing::{flow, network, one_port, queue};

    #[test]
    fn long_gate_lists_get_fewer_steps() {
        let names: Vec<String> = (0..10).map(|number| format!("q{number}")).collect();
        let queues: Vec<String> = names.iter().map(|name| format!(r#"(name: "{name}")"#)).collect();
        let flows: Vec<String> =
            names.iter().map(|name| flow(name, r#"max_packet: "64 B", contract: BestEffort"#)).collect();
        let steps = |entries: usize, asked: Option<usize>| {
            let gates = format!(r#"(open: {names:?}, duration: "1 ms"),"#).repeat(entries);
            let scenario = one_port(&format!("queues: [{}], gates: [{gates}]", queues.join(",")), &flows);
            let vary = SweepRange { parameter: "p.rate".into(), from: "1 Gbit/s".into(), to: "2 Gbit/s".into() };
            let plan = SweepPlan { vary, against: None, method: None, minus: None };
            let request = SweepRequest { steps: asked, ..SweepRequest::of(&scenario, queue(0), &plan).unwrap() };
            request.steps_on(&network(&scenario)).map_err(|error| error.kind())
        };
        assert_eq!(steps(8, None), Ok(100));
        // A sample costs 1 + 10 × 1000, so the usual effort has room for 49 and the most for 499.
        assert_eq!(steps(999, None), Ok(48));
        assert_eq!(steps(999, Some(498)), Ok(498));
        assert_eq!(steps(999, Some(499)), Err(ErrorKind::TooLarge));
    }
}
