//! A port as one of its queues sees it: its windows, the competing queues, and the cost of preemption.

pub(super) mod competitor;
pub(super) mod context;
pub(super) mod preemption_cost;
pub(super) mod supply;
