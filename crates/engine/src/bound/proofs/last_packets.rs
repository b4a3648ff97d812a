//! Higher shapers cannot all be at their floors at once: while one sends its last packet, the others' credit recovers.
//! `docs/proofs/curves.md` derives this under "Last packets take turns".

use crate::bound::port::competitor::CompetingQueue;
use crate::bound::traffic::arrivals::Amount;
use crate::numbers::exact::Exact;
use crate::numbers::quantity::{Data, Quantity, Rate};

/// A higher shaper, and the most that it sends from a quiet instant.
pub type ShaperAbove<'a> = (&'a CompetingQueue<'a>, Amount);

/// A line over what these shapers send together with unshaped traffic. `None` if their rates exceed the link's.
fn line_over(unshaped: &Amount, shapers: &[ShaperAbove<'_>], link: &Rate) -> Option<Amount> {
    let unshaped_rate = Rate::new(unshaped.slope().clone());
    let spare = link - &unshaped_rate;
    let mut turns: Vec<(&Rate, &Data)> = shapers
        .iter()
        .filter_map(|(competitor, _)| Some((competitor.slope.as_ref()?, &competitor.sizes.largest)))
        .collect();
    if turns.iter().map(|(slope, _)| (*slope).clone()).sum::<Rate>() > spare {
        return None;
    }
    // Smith's rule gives the order in which the least credit recovers.
    turns.sort_by_cached_key(|(slope, largest)| slope.exact() / largest.exact());
    let mut burst = unshaped.less(&Amount::affine(&Data::ZERO, unshaped.slope())).last_level();
    let mut slopes = Rate::ZERO;
    for (slope, largest) in turns {
        slopes = slopes + slope;
        burst = burst + largest.times(Exact::ONE - slopes.over(&spare));
    }
    Some(Amount::affine(&burst, (unshaped_rate + slopes).exact()))
}

/// Curves over what the shapers and the unshaped queues send together from a quiet instant. One has all the shapers
/// take turns. In each of the others one does, and the rest count by their own curves.
pub(crate) fn sent_in_turns(unshaped: &Amount, shapers: &[ShaperAbove<'_>], link: &Rate) -> Vec<Amount> {
    let mut curves = Vec::new();
    if shapers.len() > 1 {
        curves.extend(line_over(unshaped, shapers, link));
    }
    for place in (0..shapers.len()).filter(|_| !unshaped.slope().is_zero()) {
        let others = shapers.iter().enumerate().filter(|(other, _)| *other != place).map(|(_, (_, sent))| sent.clone());
        curves.extend(line_over(unshaped, &shapers[place..=place], link).map(|line| Amount::sum(others.chain([line]))));
    }
    curves
}
