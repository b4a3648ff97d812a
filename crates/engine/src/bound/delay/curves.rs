//! Theorem 2 on whole curves: the arrivals with line shaping, against what the real higher traffic leaves.

use serde::{Deserialize, Serialize};

use crate::bound::model::{Gap, Pair};
use crate::bound::traffic::arrivals::{Amount, Arrivals};
use crate::calculus::curve::{Finite, MaxPlus, Refusal};
use crate::numbers::quantity::{Data, Quantity, Rate, Time};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Curves {
    /// How much of the queue's data has started, at the least. With peers or cuts, that is for a packet of the size
    /// `own`.
    pub starts: Amount,

    /// α↓ if the arrivals are known, and G, the latest start behind so much data.
    earliest: Option<MaxPlus>,
    latest: MaxPlus,
    link: Rate,
    /// The curves are exact up to the first, unless they have too many steps after the second, in seconds.
    horizon: Time,
    reach: f64,
    pub is_line_shaped: bool,
    /// Whether α counts each flow whose packets have one size in whole packets.
    pub is_in_whole_packets: bool,
    /// The size of the packet that waits longest, and its bound.
    pub own: Data,
    pub gap: Option<Gap>,
}

impl Curves {
    /// `arrivals` comes with its curve up to the horizon.
    pub fn of(
        arrivals: Option<(&Arrivals, Amount)>,
        starts: Amount,
        own: &Data,
        horizon: Time,
        reach: f64,
        link: &Rate,
    ) -> Self {
        let (arrivals, curve) = arrivals.unzip();
        let earliest = curve.and_then(|curve| curve.curve().lower_inverse().ok()?.total().ok());
        let curves = Self {
            latest: starts.upper_inverse().curve(),
            is_line_shaped: arrivals.is_some_and(Arrivals::is_line_shaped),
            is_in_whole_packets: false,
            own: own.clone(),
            link: link.clone(),
            gap: None,
            starts,
            earliest,
            horizon,
            reach,
        };
        Self { gap: curves.drawn_gap().ok(), ..curves }
    }

    fn distance_to(&self, server: MaxPlus) -> Result<Gap, Refusal> {
        let gap = Pair::MaxPlus(self.earliest.clone().ok_or(Refusal::Infinite)?, server).gap()?;
        Ok(Gap { exact: (&gap.from + &gap.delay).to_f64() <= self.reach, ..gap })
    }

    /// V(α↓, g) with g(v) = G(v − l) + l/c, for a packet of which the arrival curve has counted at least l.
    pub fn for_own_packet(&self, own: &Data) -> Result<Gap, Refusal> {
        self.distance_to(self.latest.shifted(&-own.clone(), &(own / &self.link)))
    }

    /// The same for the queue, with a g that rises at the link's rate up to l. The distance does not lie there.
    fn drawn_gap(&self) -> Result<Gap, Refusal> {
        let sending = Finite::ramps(self.link.per_bit().exact(), [[Data::ZERO, self.own.clone()]]).curve();
        self.distance_to(MaxPlus::sum([self.latest.shifted(&-self.own.clone(), &Time::ZERO), sending]))
    }

    /// The flawed bound that takes a link to bring ct at most.
    pub fn as_fluid(&self, arrivals: &Arrivals) -> Option<Pair> {
        self.is_line_shaped
            .then(|| Pair::MinPlus(arrivals.shaped_as_fluid(&self.horizon).curve(), self.starts.clone().curve()))
    }
}
