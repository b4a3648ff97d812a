//! What a queue's service depends on: its port, and the queues that share its time on the link.

use super::competitor::CompetingQueue;
use crate::bound::delay::queue::QueueBounds;
use crate::bound::delay::reason::Reason;
use crate::bound::delay::service::Service;
use crate::bound::traffic::arrivals::Amount;
use crate::bound::traffic::{Sizes, Traffic};
use crate::model::id::{ByQueue, QueueId};
use crate::model::network::{Network, Port, Queue};
use crate::numbers::exact::Exact;
use crate::numbers::quantity::{Data, Quantity, Rate, Time};

/// All that bears on one queue's service.
#[derive(Clone)]
pub struct QueueContext<'a> {
    pub network: &'a Network,
    pub id: QueueId,
    pub port: &'a Port,
    pub queue: &'a Queue,
    pub sizes: &'a Sizes,
    /// Both in order of precedence. The queues that it takes turns with are the last of the higher ones.
    pub higher: Vec<CompetingQueue<'a>>,
    pub lower: Vec<CompetingQueue<'a>>,
    /// The largest packet of any queue of the port.
    pub port_largest: Data,
    /// Its own token bucket, if that is known and it has a quantum.
    pub own_load: Option<Load>,
    /// The limits of its credit, once it is known that they may act.
    pub clamp: Option<&'a (Data, Data)>,
}

/// A token bucket's σ and ρ, or the F and ΣIⱼ that higher shapers come to.
#[derive(Clone, Default)]
pub struct Load {
    pub burst: Data,
    pub rate: Rate,
}

impl Load {
    pub fn of(traffic: &Traffic) -> Self {
        Self { burst: traffic.burst.clone(), rate: traffic.rate.clone() }
    }

    pub fn plus(&self, other: &Self) -> Self {
        Self { burst: &self.burst + &other.burst, rate: &self.rate + &other.rate }
    }

    pub fn times(&self, factor: &Exact) -> Self {
        Self { burst: self.burst.times(factor.clone()), rate: self.rate.times(factor.clone()) }
    }

    /// The bucket of what leaves a queue that holds it for at most this time.
    pub fn delayed_by(&self, delay: &Time) -> Self {
        Self { burst: &self.burst + &self.rate * delay, rate: self.rate.clone() }
    }
}

/// The sum of the token buckets of some higher queues.
pub(crate) fn load_of<'a>(mut competitors: impl Iterator<Item = &'a CompetingQueue<'a>>) -> Result<Load, Reason> {
    competitors.try_fold(Load::default(), |sum, competitor| match &competitor.bounds.arrivals {
        Ok(above) => Ok(sum.plus(&Load::of(&above.traffic))),
        Err(unknown) => Err(Reason::Higher(competitor.id.rank, *unknown)),
    })
}

/// A service as a whole curve.
pub struct Leftover {
    /// Packet n starts before this curve, counted from a(m), passes L(m, n). Its slope is at most c.
    pub starts: Amount,
    pub ceiling: Option<Data>,
}

/// What a formula gives, or the reason that it gives nothing. There is no reason if no formula covers the setting.
pub type Formula<T> = Result<T, Option<Reason>>;

/// A service, and a shaper's credit ceiling, which may be known even without a service.
pub type Outcome = (Formula<Service>, Option<Data>);

impl<'a> QueueContext<'a> {
    /// `None` if the queue has no flows.
    pub fn of(
        network: &'a Network,
        id: QueueId,
        sizes: &'a ByQueue<Option<Sizes>>,
        known: impl Fn(QueueId) -> &'a QueueBounds,
    ) -> Option<Self> {
        let own = sizes[id].as_ref()?;
        let competitor =
            |other: QueueId| Some(CompetingQueue::of(network, [id, other], sizes[other].as_ref()?, known(other)));
        let mut competitors: Vec<CompetingQueue<'a>> = network.competitors(id).filter_map(competitor).collect();
        competitors.sort_by_key(|competitor| competitor.queue.precedence);
        let (higher, lower) = competitors.into_iter().partition(|competitor| network.order(competitor.id, id).is_le());
        let port_largest = sizes.0[id.port].iter().flatten().map(|sizes| &sizes.largest).max()?.clone();
        Some(Self {
            network,
            id,
            port: &network.ports[id.port],
            queue: network.queue(id),
            sizes: own,
            higher,
            lower,
            port_largest,
            own_load: network.queue(id).quantum.as_ref().and_then(|_| known(id).traffic()).map(Load::of),
            clamp: None,
        })
    }

    pub fn link(&self) -> &Rate {
        &self.port.rate
    }

    pub fn whole_link(&self) -> Amount {
        Amount::affine(&Data::ZERO, self.link().exact())
    }

    /// The unshaped queues above every shaper.
    pub fn top(&self) -> &[CompetingQueue<'_>] {
        &self.higher[..self.higher.iter().take_while(|competitor| competitor.queue.idle_slope.is_none()).count()]
    }

    pub fn competitors(&self) -> impl Iterator<Item = &CompetingQueue<'a>> {
        self.higher.iter().chain(&self.lower)
    }

    /// Whether some queue can send at times while it is open, but not at just the same times.
    pub fn has_overlap(&self) -> bool {
        let overruns = |competitor: &CompetingQueue<'_>| competitor.queue.can_be_cut && self.queue.gate.is_some();
        self.competitors().any(|competitor| competitor.queue.openings != self.queue.openings || overruns(competitor))
    }

    /// Whether it is preemptable, at a port where that costs it something.
    pub fn meets_cuts(&self) -> bool {
        self.queue.is_preemptable && (self.port.release.is_some() || self.has_cuts())
    }

    /// Whether it or a competing queue has packets that can be cut.
    pub fn has_cuts(&self) -> bool {
        self.queue.can_be_cut || self.competitors().any(|competitor| competitor.queue.can_be_cut)
    }

    /// Whether the link takes the port's queues in the order of the file, which is the order that freezing goes by.
    pub fn is_in_listed_order(&self) -> bool {
        self.port.queues.iter().filter(|queue| !queue.visits.is_empty()).is_sorted_by_key(|queue| queue.precedence)
    }

    pub fn is_peer(&self, competitor: &CompetingQueue<'_>) -> bool {
        competitor.queue.precedence == self.queue.precedence
    }

    /// The queues that it takes turns with.
    pub fn peers(&self) -> impl Iterator<Item = &CompetingQueue<'a>> {
        self.higher.iter().filter(|competitor| self.is_peer(competitor))
    }

    pub fn has_peers(&self) -> bool {
        self.peers().next().is_some()
    }

    /// lᴸ.
    pub fn blocking(&self) -> Data {
        self.lower.iter().map(|competitor| &competitor.sizes.largest).max().cloned().unwrap_or_default()
    }

    pub fn shaped(&self) -> impl Iterator<Item = (&CompetingQueue<'_>, &Rate)> {
        self.higher.iter().filter_map(|competitor| Some((competitor, competitor.slope.as_ref()?)))
    }

    pub fn unshaped(&self) -> impl Iterator<Item = &CompetingQueue<'_>> {
        self.higher.iter().filter(|competitor| competitor.queue.idle_slope.is_none())
    }

    pub fn as_bucket(&self, competitor: &CompetingQueue<'_>, idle_slope: &Rate) -> Load {
        Load { burst: competitor.depth(self.link()), rate: idle_slope.clone() }
    }

    /// F and ΣIⱼ.
    pub fn shaped_load(&self) -> Load {
        self.shaped().fold(Load::default(), |sum, (competitor, slope)| sum.plus(&self.as_bucket(competitor, slope)))
    }

    /// σᵤ and ρᵤ.
    pub fn unshaped_load(&self) -> Result<Load, Reason> {
        load_of(self.unshaped())
    }

    /// The queues that freeze its credit while they send.
    pub fn freezers(&self) -> impl Iterator<Item = &CompetingQueue<'a>> {
        self.competitors().filter(|competitor| self.network.freezes(competitor.id, self.id))
    }

    pub fn is_frozen(&self) -> bool {
        self.freezers().next().is_some()
    }
}
