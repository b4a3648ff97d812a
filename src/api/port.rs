//! The parts of a port, for building a scenario in code.

use lastbit_engine::model::scenario;
use lastbit_engine::model::scenario::{Regulator, Shaper};
use lastbit_engine::numbers::quantity::{Data, Rate, Time};

/// An egress port: a link, and the queues that share it.
#[derive(Clone, Debug)]
#[must_use]
pub struct Port(pub(super) scenario::Port);

impl Port {
    /// A port whose link sends at this rate. It needs at least one queue.
    pub fn new(name: impl Into<String>, rate: Rate) -> Self {
        Self(scenario::Port::new(name, rate, Vec::new()))
    }

    /// Adds a queue, with a lower priority than those before it.
    pub fn queue(mut self, queue: Queue) -> Self {
        self.0.queues.push(queue.0);
        self
    }

    /// The wire bytes that are added to every packet, such as preamble and gap.
    pub fn overhead(mut self, overhead: Data) -> Self {
        self.0.overhead = overhead;
        self
    }

    /// The delay after the last bit leaves. It is fixed, unless [`Port::min_latency`] is less.
    pub fn latency(mut self, latency: Time) -> Self {
        self.0.latency = latency;
        self
    }

    /// Lets the latency lie anywhere between this and [`Port::latency`]. Packets keep their order.
    pub fn min_latency(mut self, least: Time) -> Self {
        self.0.min_latency = Some(least);
        self
    }

    /// The least fragment before a cut, as `ethtool` counts it: 60 B, which is the default, or 124, 188 or 252 B.
    pub fn min_fragment(mut self, size: Data) -> Self {
        self.0.min_fragment = Some(size);
        self
    }

    /// Adds an entry to the end of its repeating gate list. Without any, all gates stay open.
    pub fn gate_entry(mut self, entry: GateEntry) -> Self {
        self.0.gates.push(entry.0);
        self
    }

    /// How long before its gate entry a hold takes effect. Without this, bounds allow for any advance up to the time of
    /// the longest fragment that cannot be cut.
    pub fn hold_advance(mut self, advance: Time) -> Self {
        self.0.hold_advance = Some(advance);
        self
    }

    /// When the gate list starts.
    pub fn gate_offset(mut self, offset: Time) -> Self {
        self.0.gate_offset = offset;
        self
    }

    /// The nodes that its link joins. A flow whose next port starts from another node has no bound.
    pub fn between(mut self, from: impl Into<String>, to: impl Into<String>) -> Self {
        self.0.from = Some(from.into());
        self.0.to = Some(to.into());
        self
    }
}

/// A first-in, first-out queue of a [`Port`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Queue(scenario::Queue);

impl Queue {
    /// An express queue under strict priority, with no shaper.
    pub fn new(name: impl Into<String>) -> Self {
        Self(scenario::Queue::unshaped(name))
    }

    /// Gives it a credit-based shaper.
    pub fn credit_based_shaper(mut self, idle_slope: Rate) -> Self {
        self.0.shaper = Some(Shaper::Cbs { idle_slope, freeze: false });
        self
    }

    /// Gives it a credit-based shaper whose credit holds while a higher unshaped queue sends.
    pub fn credit_based_shaper_with_freeze(mut self, idle_slope: Rate) -> Self {
        self.0.shaper = Some(Shaper::Cbs { idle_slope, freeze: true });
        self
    }

    /// Clamps its shaper's credit, as a device does with its `locredit` and `hicredit`.
    pub fn credit_limits(mut self, low: Data, high: Data) -> Self {
        self.0.credit_limits = Some((low, high));
        self
    }

    /// Puts an asynchronous traffic shaper before it, which reshapes each flow to its contract.
    pub fn ats_regulator(mut self) -> Self {
        self.0.regulator = Some(Regulator::Ats);
        self
    }

    /// Its share in the port's round robin. The queues that have one must be adjacent, and have no credit-based shaper.
    pub fn quantum(mut self, quantum: Data) -> Self {
        self.0.quantum = Some(quantum);
        self
    }

    /// Lets the port's express queues cut its packets.
    pub fn preemptable(mut self) -> Self {
        self.0.preemptable = true;
        self
    }

    /// The largest packet that it takes. A flow with a larger one makes the scenario invalid.
    pub fn max_packet(mut self, size: Data) -> Self {
        self.0.max_packet = Some(size);
        self
    }
}

/// One entry of a [`Port`]'s gate list.
#[derive(Clone, Debug)]
#[must_use]
pub struct GateEntry(scenario::GateEntry);

impl GateEntry {
    /// Opens the queues with these names for so long, and closes the others.
    pub fn open(queues: impl IntoIterator<Item = impl Into<String>>, duration: Time) -> Self {
        Self(scenario::GateEntry::new(queues.into_iter().map(Into::into).collect(), duration))
    }

    /// Closes every queue for so long.
    pub fn closed(duration: Time) -> Self {
        Self(scenario::GateEntry::new(Vec::new(), duration))
    }

    /// Holds preemptable packets back while it lasts.
    pub fn hold(mut self) -> Self {
        self.0.hold = true;
        self
    }
}
