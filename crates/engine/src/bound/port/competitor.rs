//! A higher queue as a lower one sees it: how much it can send, and when.

use super::supply::{Span, length_of};
use crate::bound::delay::queue::QueueBounds;
use crate::bound::delay::reason::{Reason, Unknown};
use crate::bound::traffic::arrivals::{Amount, Arrivals, first_packets, sent_together};
use crate::bound::traffic::{Sizes, credit_depth, most_slope, whole_packets};
use crate::model::id::QueueId;
use crate::model::network::{Network, Port, Queue};
use crate::numbers::exact::Exact;
use crate::numbers::quantity::{Data, Quantity, Rate, Time};

/// Another queue with flows, which can send while the queue's gate is open.
#[derive(Clone)]
pub struct CompetingQueue<'a> {
    pub id: QueueId,
    pub queue: &'a Queue,
    /// To an express queue, packets that can be cut count as their longest pieces.
    pub sizes: Sizes,
    /// What is proven of it so far. Of a lower queue that is nothing, unless it freezes a credit.
    pub bounds: &'a QueueBounds,
    /// I⁺, if it is a shaper. That is its idleSlope, unless a lower limit clamps its credit.
    pub slope: Option<Rate>,
    /// Whether an unshaped queue above it can freeze its credit.
    pub is_frozen: bool,
}

impl<'a> CompetingQueue<'a> {
    /// As the queue `of` sees it.
    pub fn of(network: &'a Network, [of, id]: [QueueId; 2], sizes: &Sizes, bounds: &'a QueueBounds) -> Self {
        let queue = network.queue(id);
        let mut sizes = sizes.clone();
        let slope = most_slope(queue, &network.ports[id.port].rate, &sizes.largest);
        if queue.can_be_cut && !network.queue(of).is_preemptable {
            sizes.largest = network.ports[id.port].longest_uncut.clone();
        }
        Self { id, queue, sizes, bounds, slope, is_frozen: queue.freezes && network.freezers(id).next().is_some() }
    }

    pub fn arrivals(&self) -> Option<&'a Arrivals> {
        self.bounds.arrivals.as_ref().ok()
    }

    /// Whether its arrivals are known, and its own bound has to wait for that of the queue.
    pub fn is_yet_to_be_served(&self) -> bool {
        self.bounds.guarantee.as_ref().is_err_and(|missing| missing.reason == Reason::Own(Unknown::Pending))
    }

    /// Whether its credit may be clamped, so that it need not send all that it earns.
    pub fn may_be_clamped(&self) -> bool {
        self.queue.credit_limits.is_some() && !self.bounds.keeps_within_limits
    }

    /// The data that its greatest credit pays for.
    pub fn ceiling(&self) -> Option<Data> {
        let worth = self.slope.as_ref()?.over(self.queue.idle_slope.as_ref()?);
        Some(self.bounds.credit_ceiling.as_ref()?.times(worth))
    }

    /// F: the data that its greatest debt stands for.
    pub fn depth(&self, link: &Rate) -> Data {
        self.slope.as_ref().map(|slope| credit_depth(link, slope, &self.sizes.largest)).unwrap_or_default()
    }

    /// What it sends in any interval arrived in that interval, or up to its delay bound before.
    fn output_by_arrivals(&self, horizon: &Time) -> Option<Amount> {
        let delay = self.bounds.delay()?;
        Some(sent_together([self.arrivals()?], &(horizon + delay)).shifted(delay, &Data::ZERO))
    }

    /// A shaper sends what it earns, and what lies between its credit's ceiling and floor.
    fn output_by_credit(&self, link: &Rate) -> Option<Amount> {
        let range = self.ceiling()? + self.depth(link);
        let slope = self.slope.as_ref()?;
        let always = Amount::affine(&range, slope.exact());
        // A packet that was cut earns while it is sent, even behind a closed gate.
        let Some(gate) = self.queue.widest_gate.as_ref().filter(|_| !self.queue.can_be_cut) else {
            return Some(always);
        };
        // A gate that is open a share ω of the time is open for at most ωt + ω(1 − ω) cycles.
        let mean = slope.times(gate.open_share());
        let ahead = &mean * gate.cycle.times(Exact::ONE - gate.open_share());
        Some(always.minimum(&Amount::affine(&(range + ahead), mean.exact())))
    }

    /// The most that it sends in any interval. `None` if only its gate limits that.
    pub fn output(&self, link: &Rate, horizon: &Time) -> Option<Amount> {
        let curves = [self.output_by_arrivals(horizon), self.output_by_credit(link)];
        curves.into_iter().flatten().reduce(|least, next| least.minimum(&next))
    }

    /// For a shaper, the most that it sends from a quiet instant. Its credit is not positive then, and all that it has
    /// sent since it last rested is paid for.
    pub fn sent_from_quiet(&self, link: &Rate, horizon: &Time) -> Option<Amount> {
        let slope = self.slope.as_ref()?;
        let by_slope = match self.sizes.smallest == self.sizes.largest {
            true => first_packets(&whole_packets(&self.sizes.largest, slope, &self.sizes, link), horizon),
            false => Amount::affine(&self.depth(link), slope.exact()),
        };

        let further = horizon + self.bounds.delay().cloned().unwrap_or_default();
        let arrivals =
            self.arrivals().filter(|_| self.queue.gate.is_none() && !self.is_frozen && !self.may_be_clamped());
        let by_contract = arrivals.and_then(|arrivals| sent_together([arrivals], &further).drained_at(slope.exact()));
        let other = by_contract.or_else(|| self.output_by_arrivals(horizon));
        Some(other.map_or(by_slope.clone(), |other| other.minimum(&by_slope)))
    }

    /// The longest that it has the link within these spans of its open time, given its [`Self::output`].
    pub fn time_taken(output: Option<&Amount>, spans: &[Span], link: &Rate) -> Time {
        let (Some([from, _]), Some([_, until])) = (spans.first(), spans.last()) else { return Time::ZERO };
        output.map(|output| output.just_after(&(until - from)) / link).into_iter().fold(length_of(spans), Ord::min)
    }
}

/// The longest that a packet of the lower queues can last beyond the opening of a window, and beyond any moment in it.
pub fn blocking<'a>(
    lower: impl IntoIterator<Item = &'a CompetingQueue<'a>>,
    port: &Port,
    [opens, closes]: &Span,
) -> [Time; 2] {
    let mut at_opening = Time::ZERO;
    let mut within = Time::ZERO;
    for competitor in lower {
        let packet = &competitor.sizes.largest / &port.rate;
        let always = [opens - &packet, closes + &packet];
        let may_send = match (competitor.queue.can_be_cut, &port.release, &competitor.queue.gate) {
            // It resumes whatever its gate, and its last piece before a hold lasts into that.
            (true, Some(release), _) => {
                let released = release.open_within([&always[0], closes]);
                released.into_iter().map(|[from, until]| [from, until + &packet]).collect()
            }
            (false, _, Some(gate)) => Vec::from_iter(gate.windows_from(opens).next()),
            _ => vec![always],
        };
        for [from, until] in may_send.into_iter().filter(|[from, _]| from < closes) {
            if from < *opens {
                at_opening = at_opening.max((until - opens).min(packet.clone()));
            }
            within = within.max(packet.clone());
        }
    }
    [at_opening, within]
}
