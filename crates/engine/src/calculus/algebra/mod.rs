//! The min-plus and max-plus algebra of all piecewise-linear functions with a periodic tail. They may fall, jump, have
//! any value at a jump, and be infinite.
//!
//! Every operator has two steps. A short argument gives a place from which its result repeats, and with what period.
//! The same operator on finitely many [`Pieces`] then gives the result up to the end of that period.
//!
//! The bounds do not come this way, as they never unroll a common period. See `curve`.

mod convolution;
mod distance;
mod effort;
mod extended;
mod function;
mod inverse;
mod pieces;
mod pointwise;
mod shapes;
#[cfg(test)]
mod tests;

pub use self::convolution::{Contact, Sliding};
pub(crate) use self::effort::check_digits;
pub use self::effort::{Effort, Refusal};
pub use self::extended::Extended;
pub use self::function::Function;
pub use self::pieces::Piece;
pub(crate) use self::pieces::Pieces;
