//! The service that each scheduler leaves to a queue. A file has the name of the page of `docs/proofs` that derives it,
//! except that `frozen_credit` and `last_packets` are sections of `curves.md`. The code of `paths.md` is
//! `bound::paths`.

pub(super) mod clamps;
pub(super) mod clocks;
pub(super) mod curves;
pub(super) mod frozen_credit;
pub(super) mod gates;
pub(super) mod last_packets;
pub(super) mod load;
pub(super) mod preemption;
pub(super) mod round_robin;
pub(super) mod shapers;
mod starts;
mod windows;
