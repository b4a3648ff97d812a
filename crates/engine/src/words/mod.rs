//! The engine's results as sentences, for the terminal, the window and the figures alike.

mod bounds;
mod cells;
mod changes;
mod claims;
mod network;
mod terms;
mod trace;
mod verdicts;

pub use self::bounds::{headline, no_bound, reservation, slowest};
pub use self::cells::{csv_name, short_float};
pub use self::changes::{difference, outcome, signed};
pub use self::claims::{claim, excess, verdict};
pub use self::network::{change, counted, effect, interferer, slack, some_of};
pub use self::terms::{term, term_reason};
pub use self::trace::{breach, breaches, hold, motion, packet, packet_name, port_at};
pub use self::verdicts::{assumptions, condition, deadline, network_summary, standing, verdict_in_short};
