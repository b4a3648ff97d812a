//! The parts of a flow, for building a scenario in code.

use lastbit_engine::model::scenario;
use lastbit_engine::model::scenario::Source;
use lastbit_engine::numbers::quantity::{Data, Rate, Time};

/// A stream of packets. The bounds assume its [`Contract`], and the simulator sends its source. Unless it is given
/// another source, it sends largest packets as early as the contract allows, from time 0.
#[derive(Clone, Debug)]
#[must_use]
pub struct Flow {
    /// Without its paths.
    entry: scenario::Flow,
    paths: Vec<Vec<String>>,
}

impl Flow {
    /// A flow that joins the queue of this name at each of its ports. Packet sizes are without overhead.
    pub fn new(
        name: impl Into<String>,
        queue: impl Into<String>,
        max_packet: Data,
        contract: impl Into<Contract>,
    ) -> Self {
        let Contract(contract) = contract.into();
        Self { entry: scenario::Flow::new(name, queue, max_packet, contract), paths: Vec::new() }
    }

    /// Its smallest packet. By default that is its largest.
    pub fn min_packet(mut self, size: Data) -> Self {
        self.entry.min_packet = Some(size);
        self
    }

    /// Adds a path, as the names of its ports in order. It needs one if the scenario has several ports.
    ///
    /// Several paths make a multicast tree. All must start at one port, and once they part they must never meet.
    pub fn path(mut self, ports: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.paths.push(ports.into_iter().map(Into::into).collect());
        self
    }

    /// The longest delay that it can bear, end to end.
    pub fn deadline(mut self, deadline: Time) -> Self {
        self.entry.deadline = Some(deadline);
        self
    }

    /// Its source sends largest packets as early as the contract allows, from this time.
    pub fn sends_from(mut self, start: Time) -> Self {
        self.entry.source = Source::Greedy { start };
        self
    }

    /// Its source sends random sizes and gaps within the contract. One seed gives the same on every machine.
    pub fn sends_at_random(mut self, seed: u64) -> Self {
        self.entry.source = Source::Random { seed };
        self
    }

    /// Its source sends exactly these packets, each an arrival time and a size, even if they break the contract.
    pub fn sends_packets(mut self, packets: impl IntoIterator<Item = (Time, Data)>) -> Self {
        self.entry.source = Source::Packets(packets.into_iter().collect());
        self
    }

    pub(super) fn into_entry(self) -> scenario::Flow {
        match &self.paths[..] {
            [only] => scenario::Flow { path: only.clone(), ..self.entry },
            _ => scenario::Flow { paths: self.paths, ..self.entry },
        }
    }
}

/// The most that a [`Flow`] may send. A periodic one is made from a [`Periodic`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Contract(scenario::Contract);

impl Contract {
    /// At most burst + rate·t in any time t, without overhead.
    pub fn token_bucket(burst: Data, rate: Rate) -> Self {
        Self(scenario::Contract::TokenBucket { burst, rate })
    }

    /// After a packet of length l, a gap of at least l/rate. A file calls it `Lrq`.
    pub fn length_rate_quotient(rate: Rate) -> Self {
        Self(scenario::Contract::Lrq { rate })
    }

    /// Anything within the packet sizes, so the flow's queue has no bound.
    pub fn best_effort() -> Self {
        Self(scenario::Contract::BestEffort)
    }
}

/// A contract for a batch of packets in each period.
#[derive(Clone, Debug)]
#[must_use]
pub struct Periodic {
    period: Time,
    packets: u64,
    jitter: Time,
    phase: Option<Time>,
}

impl Periodic {
    /// One packet in each period, with no jitter.
    pub fn every(period: Time) -> Self {
        Self { period, packets: 1, jitter: Time::ZERO, phase: None }
    }

    /// How many largest packets make a batch.
    pub fn packets(self, packets: u64) -> Self {
        Self { packets, ..self }
    }

    /// How much earlier than its period a batch may come.
    pub fn jitter(self, jitter: Time) -> Self {
        Self { jitter, ..self }
    }

    /// Batch k comes from phase + k·period to that plus the jitter. The bounds use this only with a clock error.
    pub fn phase(self, phase: Time) -> Self {
        Self { phase: Some(phase), ..self }
    }
}

impl From<Periodic> for Contract {
    fn from(Periodic { period, packets, jitter, phase }: Periodic) -> Self {
        Self(scenario::Contract::Periodic { period, packets, jitter, phase })
    }
}
