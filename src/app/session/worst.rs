//! The worst case as it follows the sliders: constructed at once, and then improved by a search.

use std::sync::Arc;

use lastbit_engine::Error;
use lastbit_engine::study::analysis::Analysis;
use lastbit_engine::study::worst_case::{Aim, constructed_traffic};
use lastbit_figures::plot::Run;

use crate::app::tasks::SearchWorst;

type Outcome = Result<Arc<Run>, Error>;

/// A run for this frame unless the traffic is too long for one, and a search unless that run has reached the bound.
pub(super) fn stages(analysis: Arc<Analysis>, aim: Aim, construction: usize) -> (Option<Outcome>, Option<SearchWorst>) {
    let constructed = match constructed_traffic(&analysis.bounds, aim, construction) {
        Ok(constructed) => constructed,
        Err(error) => return (Some(Err(error)), None),
    };
    let is_final = constructed.as_ref().is_some_and(|worst_case| worst_case.is_final());
    let first = constructed.map(|worst_case| Run::of_worst_traffic(analysis.clone(), aim, worst_case));
    let search = SearchWorst { analysis, aim, shown: first.clone() };
    (first.map(Ok), (!is_final).then_some(search))
}
