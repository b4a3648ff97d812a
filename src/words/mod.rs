//! The engine's results as sentences, for the terminal, the window and the figures alike.

mod bounds;
mod claims;
mod network;
mod terms;
mod trace;

pub(crate) use self::bounds::{deadline, headline, no_bound, reservation, slowest};
pub(crate) use self::claims::{claim, excess, verdict};
pub(crate) use self::network::{change, counted, culprit, effect, network_summary, slack, some_of, standing};
pub(crate) use self::terms::{term, term_reason};
pub(crate) use self::trace::{breach, breaches, hold, packet, packet_name, port_at};
