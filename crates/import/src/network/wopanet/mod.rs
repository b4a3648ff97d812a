//! WOPANet's XML, as xTFA and Saihu read it, in both directions.

mod read;
mod schema;
mod write;
mod xml;

pub(super) use self::read::read;
pub use self::write::{Wopanet, to_wopanet};
