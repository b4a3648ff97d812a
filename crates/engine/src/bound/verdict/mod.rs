//! Whether a deadline is guaranteed. The window, the commands, the figures and the library all ask here.

pub(super) mod conditions;

use std::collections::BTreeSet;

use self::conditions::Condition;
use super::Bounds;
use crate::model::id::FlowId;
use crate::numbers::quantity::Time;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Guaranteed,
    /// The bound is within the deadline, but rests on something that is open.
    Conditional,
    /// There is no bound, or it is above the deadline.
    MayMiss,
}

impl Verdict {
    /// Its name in JSON.
    pub fn id(self) -> &'static str {
        match self {
            Self::Guaranteed => "guaranteed",
            Self::Conditional => "conditional",
            Self::MayMiss => "may-miss",
        }
    }
}

impl Bounds {
    /// `None` if the flow has no deadline.
    pub fn verdict(&self, flow: FlowId) -> Option<Verdict> {
        let deadline = self.network.flows[flow].deadline.as_ref()?;
        Some(match self.flows[flow].delay() {
            Some(delay) if delay > *deadline => Verdict::MayMiss,
            Some(_) if self.conditions_of(flow).is_empty() => Verdict::Guaranteed,
            Some(_) => Verdict::Conditional,
            None => Verdict::MayMiss,
        })
    }

    /// Whether the verdict is a plain guarantee. `None` if the flow has no deadline.
    pub fn meets_deadline(&self, flow: FlowId) -> Option<bool> {
        Some(self.verdict(flow)? == Verdict::Guaranteed)
    }

    /// Whether it has a deadline that no confirmation would guarantee.
    pub fn may_miss(&self, flow: FlowId) -> bool {
        self.verdict(flow) == Some(Verdict::MayMiss)
    }

    /// The first few of the open things that its bound rests on.
    pub fn conditions_of(&self, flow: FlowId) -> BTreeSet<Condition> {
        self.conditions.on(self.network.flows[flow].queues())
    }

    /// The deadline less the bound, if a flow has both.
    pub fn slack(&self, flow: FlowId) -> Option<Time> {
        Some(self.network.flows[flow].deadline.as_ref()? - self.flows[flow].delay()?)
    }

    /// The flows with deadlines, worst first: those without a bound, and then by slack.
    pub fn by_slack(&self) -> Vec<FlowId> {
        let mut flows: Vec<FlowId> = self.network.flows.keys().collect();
        flows.retain(|&flow| self.network.flows[flow].deadline.is_some());
        flows.sort_by_cached_key(|&flow| self.slack(flow));
        flows
    }
}
