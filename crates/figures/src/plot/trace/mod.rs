//! A simulation as floats, worked out once for all the plots and views of it.

mod claim;
pub(super) mod reduce;
mod run;
pub(super) mod series;
pub(super) mod slowest;

pub use self::claim::CheckedClaim;
pub use self::run::Run;
