//! The engine's results as sentences, for the terminal, the window and the figures alike.

mod bounds;
mod claims;
mod trace;

pub(crate) use self::bounds::{clamp_warnings, deadline, headline, no_bound, reservation, slowest};
pub(crate) use self::claims::{claim, excess, verdict};
pub(crate) use self::trace::{breach, breaches, packet, packet_name, port_at};
