//! Questions that are answered by running the bounds and the simulator, often many times.

pub mod analysis;
pub mod claim;
pub mod diagnosis;
pub mod fit;
pub mod reserve;
pub mod sensitivity;
pub mod sweep;
pub mod worst_case;
