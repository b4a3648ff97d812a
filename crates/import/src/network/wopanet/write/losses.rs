//! What WOPANet's XML cannot hold of a scenario.

use lastbit_engine::model::network::{Flow, Network, Port, Queue};
use lastbit_engine::model::scenario::{Contract, Scenario, Source};

pub(super) struct Losses {
    /// Every difference, in words of our own.
    pub sentences: Vec<&'static str>,
    /// What the file's bounds rest on: the differences that can lower one, and what the scenario has left open.
    pub assumptions: Vec<String>,
}

impl Losses {
    pub fn of(scenario: &Scenario, network: &Network) -> Self {
        let port_has = |test: fn(&Port) -> bool| network.ports.iter().any(test);
        let queue_has = |test: fn(&Queue) -> bool| network.ports.iter().flat_map(|port| &port.queues).any(test);
        let flow_has = |test: &dyn Fn(&Flow) -> bool| network.flows.iter().any(test);
        let has_priorities = |port: &Port| port.queues.iter().filter(|queue| !queue.visits.is_empty()).count() > 1;
        let has_overheads = |flow: &Flow| flow.queues().any(|id| network.ports[id.port].overhead != flow.overhead);
        let may_lower_bounds = [
            (
                queue_has(|queue| queue.idle_slope.is_some()),
                "credit-based shapers are left out",
                "there are no credit-based shapers, although the exported scenario had some",
            ),
            (
                queue_has(|queue| queue.is_regulated),
                "ATS regulators are left out",
                "there are no ATS regulators, although the exported scenario had some",
            ),
            (
                queue_has(|queue| queue.quantum.is_some()),
                "a round robin is written as strict priorities",
                "all queues have strict priorities, although the exported scenario had a round robin",
            ),
            (
                queue_has(|queue| queue.is_preemptable),
                "frame preemption is left out",
                "there is no frame preemption, although the exported scenario had it",
            ),
            (
                queue_has(|queue| queue.gate.is_some()),
                "gates are left out",
                "there are no gates, although the exported scenario had some",
            ),
            (
                flow_has(&has_overheads),
                "the overheads along a path differ, and the greatest is taken",
                "a flow has one overhead at all its ports, although in the exported scenario they differed",
            ),
            (
                flow_has(&|flow| flow.placeholder),
                "placeholders are written as real flows",
                "the flows that were placeholders in the exported scenario are the real traffic",
            ),
            (
                flow_has(&|flow| flow.gap.is_some()),
                "the gaps in broken paths are bridged by ideal links",
                "the paths that were broken in the exported scenario lack no hop",
            ),
        ];
        let others = [
            (!scenario.assumptions.is_empty(), "other tools do not heed the open assumptions"),
            (
                network.clock_error.is_some() || flow_has(&|flow| flow.contract.phase().is_some()),
                "clocks and phases are left out",
            ),
            (
                flow_has(&|flow| matches!(flow.contract, Contract::Lrq { .. } | Contract::Periodic { .. })),
                "other tools take a periodic flow or an LRQ as the token bucket around it",
            ),
            (
                flow_has(&|flow| flow.contract == Contract::BestEffort),
                "a best-effort flow is one packet if it is below all others, and else fills its link; no bound holds for it",
            ),
            (flow_has(&|flow| flow.source != Source::default()), "sources and listed packets are left out"),
            (port_has(|port| !port.overhead.is_zero()), "the overhead is counted in each flow's sizes"),
            (
                port_has(|port| !port.latency.is_zero()),
                "a latency becomes a delay of up to that, so the bounds can be higher",
            ),
            (port_has(has_priorities), "priorities are written, but xTFA and Saihu analyse one FIFO queue"),
        ];
        let lost = || may_lower_bounds.iter().filter(|(applies, ..)| *applies);
        let harmless = others.iter().filter(|(applies, _)| *applies).map(|(_, sentence)| *sentence);
        let open = scenario.assumptions.iter().map(|assumption| assumption.that.clone());
        Self {
            sentences: lost().map(|(_, sentence, _)| *sentence).chain(harmless).collect(),
            assumptions: lost().map(|(.., clause)| (*clause).to_owned()).chain(open).collect(),
        }
    }
}
