//! Moves a run through time: its clock, and the loop in which the ports take turns.

pub(super) mod clock;
pub(super) mod events;
pub(super) mod stepping;
pub(super) mod watch;
