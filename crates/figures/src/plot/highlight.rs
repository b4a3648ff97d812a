//! What the pointer is on, outside the plots. Each plot highlights what it has of it.

use lastbit_engine::bound::Term;
use lastbit_engine::numbers::quantity::Dimension;

use super::Part;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Highlight {
    Series(Part),
    /// On the curves its share of the bound, and on the timeline what the slowest packet waited for.
    Term(Term),
    /// The x axis, if it measures this.
    Across(Dimension),
    /// The bars whose formula has this in it.
    Formula(&'static str),
    /// Whatever limits arrivals, be it a contract or a claim.
    ArrivalCurve,
    /// Whatever promises service.
    ServiceCurve,
    /// σ, lᵐ and lᴹ, as heights.
    Burst,
    Smallest,
    Largest,
    /// Whatever goes at the link rate.
    Link,
    /// The packets of the chosen queue, and of those above and below it.
    Own,
    Higher,
    Lower,
    /// a(n), e(n), d(n) or e*(n), by its letter.
    Instant(&'static str),
}
