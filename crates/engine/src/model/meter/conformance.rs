//! Whether a flow's listed packets keep its contract, without a run.

use std::ops::{AddAssign, SubAssign};

use super::{Meter, Moment};
use crate::model::network::Flow;
use crate::model::scenario::Source;
use crate::numbers::quantity::{Data, Time};

/// An exact time for a meter, which needs no common tick.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Instant(Time);

impl AddAssign<&Self> for Instant {
    fn add_assign(&mut self, other: &Self) {
        self.0 = &self.0 + &other.0;
    }
}

impl SubAssign<&Self> for Instant {
    fn sub_assign(&mut self, other: &Self) {
        self.0 = &self.0 - &other.0;
    }
}

impl Moment for Instant {
    fn times(&self, count: u64) -> Self {
        Self(self.0.times(count))
    }

    fn remainder(&self, Self(divisor): &Self) -> Self {
        Self(&self.0 - divisor.times(self.0.over(divisor).floor()))
    }
}

fn are_allowed(flow: &Flow, packets: &[(Time, Data)]) -> bool {
    let mut in_order: Vec<&(Time, Data)> = packets.iter().collect();
    in_order.sort_by_key(|(time, _)| time);
    let mut meter = Meter::of_contract(flow, flow.largest.whole_bits(), &mut |time, _| Instant(time.clone()));
    for (time, size) in in_order {
        let now = Instant(time.clone());
        let has_its_size = (&flow.smallest..=&flow.largest).contains(&size);
        if !has_its_size || meter.earliest(size.whole_bits(), now.clone()) > now {
            return false;
        }
        meter.record(size.whole_bits(), &now);
    }
    true
}

/// A generated source always does.
pub(crate) fn keeps_contract(flow: &Flow) -> bool {
    let Source::Packets(packets) = &flow.source else { return true };
    let sizes = [&flow.smallest, &flow.largest, &flow.overhead].map(Data::clone);
    packets.keeps((flow.true_contract(), sizes), || are_allowed(flow, packets))
}
