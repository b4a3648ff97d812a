//! What a queue's service depends on: its port, and the queues that share its time on the link.

use std::sync::Arc;

use super::queue::QueueBounds;
use super::reason::Reason;
use super::rival::Rival;
use super::service::Service;
use super::traffic::Sizes;
use crate::id::{ByQueue, QueueId};
use crate::network::{Network, Port, Queue};
use crate::quantity::{Data, Rate};

/// All that bears on one queue's service.
pub(super) struct Surroundings<'a> {
    pub network: &'a Network,
    pub id: QueueId,
    pub port: &'a Port,
    pub queue: &'a Queue,
    pub sizes: &'a Sizes,
    /// Both in order of priority.
    pub higher: Vec<Rival<'a>>,
    pub lower: Vec<Rival<'a>>,
    /// The largest packet of any queue of the port.
    pub port_largest: Data,
}

/// A token bucket's σ and ρ, or the F and ΣIⱼ that higher shapers come to.
#[derive(Clone, Default)]
pub(super) struct Load {
    pub burst: Data,
    pub rate: Rate,
}

impl Load {
    pub fn plus(&self, other: &Self) -> Self {
        Self { burst: &self.burst + &other.burst, rate: &self.rate + &other.rate }
    }
}

/// What a formula gives, or the reason that it gives nothing. There is no reason if no formula covers the setting.
pub(super) type Formula<T> = Result<T, Option<Reason>>;

/// A service, and a shaper's credit ceiling, which may be known even without a service.
pub(super) type Outcome = (Formula<Service>, Option<Data>);

impl<'a> Surroundings<'a> {
    /// `None` if the queue has no flows.
    pub fn of(
        network: &'a Network,
        id: QueueId,
        sizes: &'a ByQueue<Option<Sizes>>,
        known: &'a ByQueue<Arc<QueueBounds>>,
    ) -> Option<Self> {
        let own = sizes[id].as_ref()?;
        let rivals = network
            .rivals(id)
            .filter_map(|other| Some(Rival::of(network, other, sizes[other].as_ref()?, &known[other])));
        let (higher, lower) = rivals.partition(|rival| rival.id.rank < id.rank);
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
        })
    }

    pub fn link(&self) -> &Rate {
        &self.port.rate
    }

    /// Whether some queue is open with it at times, but not at just the same times.
    pub fn has_overlap(&self) -> bool {
        self.higher.iter().chain(&self.lower).any(|rival| rival.queue.openings != self.queue.openings)
    }

    /// lᴸ.
    pub fn blocking(&self) -> Data {
        self.lower.iter().map(|rival| &rival.sizes.largest).max().cloned().unwrap_or_default()
    }

    pub fn shaped(&self) -> impl Iterator<Item = (&Rival<'_>, &Rate)> {
        self.higher.iter().filter_map(|rival| Some((rival, rival.queue.idle_slope.as_ref()?)))
    }

    pub fn unshaped(&self) -> impl Iterator<Item = &Rival<'_>> {
        self.higher.iter().filter(|rival| rival.queue.idle_slope.is_none())
    }

    pub fn as_bucket(&self, rival: &Rival<'_>, idle_slope: &Rate) -> Load {
        Load { burst: rival.depth(self.link()), rate: idle_slope.clone() }
    }

    /// F and ΣIⱼ.
    pub fn shaped_load(&self) -> Load {
        self.shaped().fold(Load::default(), |sum, (rival, slope)| sum.plus(&self.as_bucket(rival, slope)))
    }

    /// σᵤ and ρᵤ.
    pub fn unshaped_load(&self) -> Result<Load, Reason> {
        self.unshaped().try_fold(Load::default(), |sum, rival| match &rival.bounds.arrivals {
            Ok(above) => Ok(sum.plus(&Load { burst: above.traffic.burst.clone(), rate: above.traffic.rate.clone() })),
            Err(unknown) => Err(Reason::Higher(rival.id.rank, *unknown)),
        })
    }

    /// Whether any traffic can freeze this queue's credit.
    pub fn is_frozen(&self) -> bool {
        self.queue.freezes && self.unshaped().next().is_some()
    }
}
