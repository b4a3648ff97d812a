//! The worst case as it follows the sliders: constructed at once, and then improved by a search.

use std::sync::Arc;

use lastbit_engine::Error;
use lastbit_engine::study::analysis::Analysis;
use lastbit_engine::study::worst_case::{Aim, constructed_traffic};
use lastbit_figures::plot::Run;

use crate::app::tasks::SearchWorst;

type Outcome = Result<Arc<Run>, Error>;

/// A run for this frame unless the traffic is too long for one, and a search unless that run has reached the bound.
/// Without a `construction` to begin with, it is the first, and there is a search only if there is no such run.
pub(super) fn stages(
    analysis: Arc<Analysis>,
    aim: Aim,
    construction: Option<usize>,
) -> (Option<Outcome>, Option<SearchWorst>) {
    let constructed = match constructed_traffic(&analysis.bounds, aim, construction.unwrap_or(0)) {
        Ok(constructed) => constructed,
        Err(error) => return (Some(Err(error)), None),
    };
    let is_final = constructed.as_ref().is_some_and(|worst_case| construction.is_none() || worst_case.is_final());
    let first = constructed.map(|worst_case| Run::of_worst_traffic(analysis.clone(), aim, worst_case));
    let search = SearchWorst { analysis, aim, shown: first.clone() };
    (first.map(Ok), (!is_final).then_some(search))
}
