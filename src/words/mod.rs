//! The engine's results as sentences, for the terminal, the window and the figures alike.

mod bounds;
mod claims;
mod network;
mod terms;
mod trace;
mod verdicts;

pub(crate) use self::bounds::{headline, no_bound, reservation, slowest};
pub(crate) use self::claims::{claim, excess, verdict};
pub(crate) use self::network::{change, counted, culprit, effect, slack, some_of};
pub(crate) use self::terms::{term, term_reason};
pub(crate) use self::trace::{breach, breaches, hold, packet, packet_name, port_at};
pub(crate) use self::verdicts::{assumptions, condition, deadline, network_summary, standing, verdict_in_short};
