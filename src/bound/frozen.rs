//! Whole curves at a port without gates, where the unshaped queues on top freeze the credit of shapers below them.
//! `docs/proofs/curves.md` derives them.

use super::arrivals::{Amount, sent_together};
use super::rival::Rival;
use super::surroundings::{Load, Surroundings};
use crate::exact::Exact;
use crate::quantity::{Data, Quantity, Rate, Time};

impl Surroundings<'_> {
    /// The unshaped queues above every shaper.
    fn top(&self) -> &[Rival<'_>] {
        &self.higher[..self.higher.iter().take_while(|rival| rival.queue.idle_slope.is_none()).count()]
    }

    /// Whether the top queues freeze higher shapers, whose slopes fit in the link.
    pub fn has_frozen_above(&self) -> bool {
        let is_ungated = self.queue.gate.is_none() && !self.has_overlap();
        let frozen_slopes: Rate =
            self.shaped().filter(|(rival, _)| rival.is_frozen).map(|(_, slope)| slope.clone()).sum();
        is_ungated && !self.top().is_empty() && !frozen_slopes.is_zero() && frozen_slopes <= *self.link()
    }

    /// c times the least time, from an instant at which the top queues are empty, in which they do not send.
    fn unfrozen(&self, horizon: &Time) -> Option<Amount> {
        let top = self.top().iter().map(Rival::arrivals).collect::<Option<Vec<_>>>()?;
        Some(self.whole_link().less(&sent_together(top, horizon)))
    }

    /// The argument of Theorem 6, with the ceiling V and the packet b that top traffic can pile up behind.
    pub fn starts_while_frozen(&self, ceiling: &Data, head_start: &Data, horizon: &Time) -> Option<Amount> {
        let early = head_start / self.link();
        let unfrozen = self.unfrozen(&(horizon + &early))?.shifted(&early, &-head_start.clone());
        let earned: Amount = unfrozen.times(&self.queue.idle_slope.as_ref()?.over(self.link()));
        Some(earned.less(&Amount::affine(ceiling, &Exact::ZERO)))
    }

    /// What is left to the queue from a quiet instant, as frozen shapers earn nothing while the top queues send.
    pub fn left_under_frozen(&self, horizon: &Time) -> Option<Amount> {
        let (unfrozen, link) = (self.unfrozen(horizon)?, self.link());
        let below_top = self.unshaped().skip(self.top().len()).map(Rival::arrivals).collect::<Option<Vec<_>>>()?;
        let sent = |(rival, slope): (&Rival<'_>, &Rate)| {
            let anyway = rival.sent_from_quiet(link, horizon)?;
            if !rival.is_frozen {
                return Some(anyway);
            }
            let floor = Amount::affine(&rival.depth(link), &Exact::ZERO);
            let beyond_earnings =
                self.backlog_beyond_earnings(rival, slope).map_or(floor.clone(), |other| other.minimum(&floor));
            Some(anyway.minimum(&Amount::sum([unfrozen.times(&slope.over(link)), beyond_earnings])))
        };
        let shaped = self.shaped().map(sent).collect::<Option<Vec<_>>>()?;
        let taken = Amount::sum(shaped.into_iter().chain([sent_together(below_top, horizon)]));
        Some(unfrozen.shifted(&Time::ZERO, &-self.blocking()).less(&taken))
    }

    /// What a frozen shaper's contract lets it send from a quiet instant, less what it earns meanwhile. This falls.
    fn backlog_beyond_earnings(&self, shaper: &Rival<'_>, slope: &Rate) -> Option<Amount> {
        let (link, own, top) = (self.link(), shaper.bounds.traffic()?, self.top());
        if self.unshaped().skip(top.len()).any(|rival| rival.id.rank < shaper.id.rank) {
            return None;
        }
        let load = |sum: Load, rival: &Rival<'_>| {
            let traffic = rival.bounds.traffic()?;
            Some(sum.plus(&Load { burst: traffic.burst.clone(), rate: traffic.rate.clone() }))
        };
        let Load { burst, rate } = top.iter().try_fold(Load::default(), load)?;
        let others = self.higher[top.len()..].iter().chain(&self.lower).map(|rival| &rival.sizes.largest);
        let piled_up = burst + &rate * (others.fold(&self.sizes.largest, Ord::max) / link);
        let fall = slope.times((link - rate).over(link)) - &own.rate;
        (fall >= Rate::ZERO).then(|| Amount::affine(&(&own.burst + piled_up.times(slope.over(link))), (-fall).exact()))
    }
}
