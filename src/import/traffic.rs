//! Packets from a capture or a table, and how they become flows of a scenario.

use std::collections::HashMap;
use std::hash::Hash;

use super::fit::{CAVEAT, first_contract, with_own_sizes};
use super::{Account, Imported, Options, cancelled, counted};
use crate::bound::Bounds;
use crate::exact::Exact;
use crate::id::PortId;
use crate::network::Network;
use crate::progress::Progress;
use crate::quantity::{Data, Digits, Quantity, Rate, Time};
use crate::scenario::{Contract, Flow, MOST_FLOWS, MOST_QUEUES, Port, Queue, Scenario, Source, unused_name};
use crate::{Error, words};

/// A recording's clock. Decimal times to 10⁻¹⁸ s and binary ones to 2⁻⁴⁸ s are whole numbers on it.
pub(super) const TICKS_PER_SECOND: i128 = 1_000_000_000_000_000_000 << 30;
/// Times further than this from the epoch, in seconds, are refused, so that differences cannot overflow.
pub(super) const LATEST: i128 = 50_000_000_000;
pub(super) const MOST_PACKETS: usize = 20_000_000;
pub(super) const LARGEST_BITS: u64 = 800_000_000;

#[derive(Clone, Debug)]
pub(crate) struct RecordedFlow {
    pub name: String,
    pub priority: Option<u8>,
    /// The queue that the file names for it.
    pub queue: Option<String>,
    /// Ticks and bits, in order of time once the recording is finished.
    pub(super) packets: Vec<(i128, u32)>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Recording {
    pub flows: Vec<RecordedFlow>,
    pub account: Account,
    /// The link rate, if the file gives it.
    pub(super) rate: Option<Rate>,
    /// What the lengths leave out.
    pub(super) overhead: Data,
}

/// Sorts packets into flows by a key.
pub(super) struct Recorder<K> {
    pub recording: Recording,
    flows: HashMap<K, usize>,
    count: usize,
}

impl<K: Eq + Hash> Recorder<K> {
    pub fn new() -> Self {
        Self { recording: Recording::default(), flows: HashMap::new(), count: 0 }
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// `describe` gives a new flow's name, priority and queue.
    pub fn add(
        &mut self,
        key: K,
        ticks: i128,
        bits: u32,
        describe: impl FnOnce(&K) -> (String, Option<u8>, Option<String>),
    ) -> Result<(), Error> {
        let flows = &mut self.recording.flows;
        let flow = *self.flows.entry(key).or_insert_with_key(|key| {
            let (name, priority, queue) = describe(key);
            flows.push(RecordedFlow { name, priority, queue, packets: Vec::new() });
            flows.len() - 1
        });
        flows[flow].packets.push((ticks, bits));
        self.count += 1;
        if flows.len() > MOST_FLOWS || self.count > MOST_PACKETS {
            return Err(Error::new(format!(
                "the limit is {MOST_FLOWS} flows and {MOST_PACKETS} packets; filter the file first"
            )));
        }
        Ok(())
    }

    /// Puts the packets in order, and starts time at the first.
    pub fn finish(mut self, source: &str) -> Recording {
        let flows = &mut self.recording.flows;
        let first = flows.iter().flat_map(|flow| &flow.packets).map(|packet| packet.0).min().unwrap_or(0);
        for flow in flows.iter_mut() {
            flow.packets.sort_by_key(|packet| packet.0);
            flow.packets.iter_mut().for_each(|packet| packet.0 -= first);
        }
        let (packets, flows, span) =
            (counted(self.count, "packet"), counted(flows.len(), "flow"), self.recording.span());
        self.recording.account.notes.insert(
            0,
            format!("Read {packets} in {flows} from {source}, over {span}. Time starts at the first packet."),
        );
        if span.is_zero() && self.count > 1 {
            self.recording.account.warnings.push("all the packets have the same time".into());
        }
        self.recording
    }
}

fn seconds(ticks: i128) -> Time {
    // The power of two is taken out first, as most times then fit a machine word.
    let shift = ticks.trailing_zeros().min(30);
    Time::new(Exact::from_parts((ticks >> shift).into(), ((TICKS_PER_SECOND >> shift) as u128).into()))
}

/// Which part of a recording to take.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Selection {
    /// Flows by position, each with its queue if the user chose one.
    pub flows: Vec<(usize, Option<String>)>,
    pub from: Option<Time>,
    pub to: Option<Time>,
}

impl RecordedFlow {
    /// Its name and how many packets it has.
    pub fn label(&self) -> String {
        format!("{} ({})", self.name, counted(self.packets.len(), "packet"))
    }

    /// Its queue in a new port.
    pub fn own_queue(&self) -> String {
        self.queue
            .clone()
            .or_else(|| self.priority.map(|priority| format!("priority {priority}")))
            .unwrap_or_else(|| "traffic".into())
    }

    /// Its queue in an existing port: by name, by the port's priority map, or else the lowest.
    pub fn queue_in(&self, port: &Port) -> String {
        let named = port.queues.iter().find(|queue| queue.name == self.own_queue());
        let mapped = || port.queues.iter().find(|queue| queue.priorities.contains(&self.priority.unwrap_or(0)));
        named.or_else(mapped).or(port.queues.last()).map(|queue| queue.name.clone()).unwrap_or_default()
    }
}

impl Recording {
    pub fn span(&self) -> Time {
        seconds(self.flows.iter().filter_map(|flow| flow.packets.last()).map(|packet| packet.0).max().unwrap_or(0))
    }

    pub fn everything(&self) -> Selection {
        Selection { flows: (0..self.flows.len()).map(|flow| (flow, None)).collect(), ..Selection::default() }
    }

    /// A new port with a queue for each priority, the highest number first.
    fn new_port(
        &self,
        picks: &[(&RecordedFlow, String)],
        options: &Options,
        account: &mut Account,
    ) -> Result<Scenario, Error> {
        let mut by_priority: Vec<_> = picks.iter().collect();
        by_priority.sort_by_key(|(flow, _)| std::cmp::Reverse(flow.priority));
        let mut queues: Vec<Queue> = Vec::new();
        for (flow, name) in by_priority {
            if queues.iter().all(|queue| queue.name != *name) {
                queues.push(Queue { priorities: flow.priority.into_iter().collect(), ..Queue::unshaped(name) });
            }
            if queues.len() > MOST_QUEUES {
                return Err(Error::new(format!(
                    "the flows need more than {MOST_QUEUES} queues; pick fewer with --flow"
                )));
            }
        }
        if queues.len() > 1 {
            let names: Vec<&str> = queues.iter().map(|queue| &queue.name[..]).collect();
            account.notes.push(format!("Assumed unshaped queues in this order, highest first: {}.", names.join(", ")));
        }
        let rate = self.rate.clone().unwrap_or_else(|| Rate::megabits_per_second(1000));
        if options.rate.is_none() {
            let source = if self.rate.is_some() { "The file gives" } else { "Assumed" };
            account.notes.push(format!("{source} a link rate of {rate} (--rate)."));
        }
        Ok(Scenario::new("Imported traffic", vec![Port::new("egress", rate, queues)], Vec::new()))
    }

    /// The picked flows with fitted contracts, in a new scenario or added to a port of an existing one.
    pub fn build(
        &self,
        selection: &Selection,
        into: Option<(&Scenario, PortId)>,
        options: &Options,
        progress: &Progress,
    ) -> Result<Imported, Error> {
        let mut account = self.account.clone();
        let ticks = |time: &Time| {
            (time.exact() * Exact::from(TICKS_PER_SECOND)).floor().try_into().unwrap_or(if *time < Time::ZERO {
                -1
            } else {
                i128::MAX
            })
        };
        let range = selection.from.as_ref().map_or(0, ticks)..=selection.to.as_ref().map_or(i128::MAX, ticks);
        let in_range = |flow: &RecordedFlow| {
            flow.packets.partition_point(|packet| packet.0 < *range.start())
                ..flow.packets.partition_point(|packet| packet.0 <= *range.end())
        };
        let queue_of = |flow: &RecordedFlow| {
            into.map_or_else(|| flow.own_queue(), |(scenario, port)| flow.queue_in(&scenario.ports[port]))
        };
        let picks = selection
            .flows
            .iter()
            .map(|(flow, queue)| (&self.flows[*flow], queue.clone().unwrap_or_else(|| queue_of(&self.flows[*flow]))));
        let picks: Vec<_> = picks.filter(|(flow, _)| !in_range(flow).is_empty()).collect();
        let Some(first) = picks.iter().map(|(flow, _)| flow.packets[in_range(flow).start].0).min() else {
            return Err(Error::new(format!(
                "no packet of the picked flows is in the time range; the file spans {}",
                self.span()
            )));
        };
        let (mut scenario, index) = match into {
            Some((scenario, port)) => (scenario.clone(), port),
            None => (self.new_port(&picks, options, &mut account)?, PortId::default()),
        };
        let port = &mut scenario.ports[index];
        port.rate = options.rate.clone().unwrap_or_else(|| port.rate.clone());
        if let Some(overhead) = &options.overhead {
            port.overhead = overhead.clone();
        } else if port.overhead.is_zero() && !self.overhead.is_zero() {
            port.overhead = self.overhead.clone();
            account.notes.push(format!(
                "Assumed {} of overhead for the checksum, preamble and gap that captures leave out (--overhead).",
                self.overhead
            ));
        } else {
            account.notes.push(format!("The port adds {} of overhead to each length (--overhead).", port.overhead));
        }
        let (link, path) = (port.rate.clone(), scenario.path_through(index));
        scenario.flows.retain(|flow| {
            !(flow.placeholder && flow.path == path && picks.iter().any(|(_, queue)| *queue == flow.queue))
        });
        let mut names: std::collections::HashSet<String> =
            scenario.flows.iter().map(|flow| flow.name.clone()).collect();
        for (number, (recorded, queue)) in picks.iter().enumerate() {
            progress.report(number, picks.len());
            let packets = recorded.packets[in_range(recorded)]
                .iter()
                .map(|&(ticks, bits)| (seconds(ticks - first), Data::bits(bits.into())));
            let name = if names.contains(&recorded.name) {
                unused_name(&recorded.name, names.iter())
            } else {
                recorded.name.clone()
            };
            names.insert(name.clone());
            let listed = Flow {
                path: path.clone(),
                source: Source::Packets(packets.collect()),
                ..Flow::new(name, queue, Data::ZERO, Contract::BestEffort)
            };
            let contract = first_contract(&listed, &link, progress).ok_or_else(cancelled)?;
            scenario.flows.push(Flow { contract, ..with_own_sizes(listed) });
        }
        account.notes.push(format!("Each flow got the least burst for a rate a little above its mean. {CAVEAT}"));

        account.warnings.extend(words::clamp_warnings(&Bounds::of(&Network::of(&scenario)?), &Digits::usual()));
        Ok(Imported { scenario, account })
    }
}
