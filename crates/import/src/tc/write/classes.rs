//! A port's queues as traffic classes, and the root qdisc that has them.

use lastbit_engine::model::id::Rank;
use lastbit_engine::model::scenario::{Port, Queue};

use super::numbers::{in_bytes, in_nanoseconds, joined, whole};
use crate::tc::bands::{PRIORITIES, QUANTA};
use crate::tc::classes::HEADER;
use crate::tc::limits::Taprio;
use crate::{ClassOrder, Error};

pub(super) struct Classes<'a> {
    pub port: &'a Port,
    /// The queues of each class, from class 0 on. A round robin is one class, unless it is in the root qdisc.
    pub ranks: Vec<Vec<Rank>>,
    pub class_0_first: bool,
    /// Whether `ets` can be the root: its bands are strict ones and then those that share, and it has nothing else.
    pub is_ets: bool,
}

impl<'a> Classes<'a> {
    /// Without an order, class 0 is the highest, or with gates the lowest.
    pub fn of(port: &'a Port, order: Option<ClassOrder>) -> Result<Self, Error> {
        let shares = |rank: &Rank| port.queues[*rank].quantum.is_some();
        let is_plain =
            port.gates.is_empty() && port.queues.iter().all(|queue| !queue.preemptable && queue.shaper.is_none());
        let is_ets = is_plain && port.queues.last_key().as_ref().is_some_and(shares);
        let class_0_first = is_ets || order.map_or(port.gates.is_empty(), |order| order == ClassOrder::Highest);
        let all: Vec<Rank> = port.queues.keys().collect();
        let mut ranks: Vec<Vec<Rank>> =
            all.chunk_by(|left, right| !is_ets && shares(left) && shares(right)).map(<[Rank]>::to_vec).collect();
        let differ = |pair: &&[Rank]| !port.openings(pair[0]).eq(port.openings(pair[1]));
        if let Some(pair) = ranks.iter().flat_map(|class| class.windows(2)).find(differ) {
            let [first, second] = [0, 1].map(|place| &port.queues[pair[place]].name);
            return Err(Error::new(format!(
                "tc has one gate for a whole round robin, but {first} and {second} have different windows"
            )));
        }
        if !class_0_first {
            ranks.reverse();
        }
        Ok(Self { port, ranks, class_0_first, is_ets })
    }

    /// The first queue of each class.
    fn firsts(&self) -> impl Iterator<Item = &Queue> {
        self.ranks.iter().map(|class| &self.port.queues[class[0]])
    }

    pub fn preempts(&self) -> bool {
        self.port.queues.iter().any(|queue| queue.preemptable)
    }

    /// Software cuts no frames, and its `cbs` knows nothing of gates.
    pub fn is_offloaded(&self) -> bool {
        self.preempts() || (!self.port.gates.is_empty() && self.port.queues.iter().any(|queue| queue.shaper.is_some()))
    }

    /// For each of the 16 priorities, a number that follows from its queue. The queues that list none get one each of those
    /// that are left, from the lowest up, and the lowest queue gets the rest.
    fn map(&self, number: impl Fn(Rank) -> usize) -> String {
        let queues = &self.port.queues;
        let lowest = Rank::from(queues.len() - 1);
        let mut unlisted = queues.keys().rev().filter(|&rank| queues[rank].priorities.is_empty());
        let queue_of = |priority: u8| {
            queues.position(|queue| queue.priorities.contains(&priority)).or_else(|| unlisted.next()).unwrap_or(lowest)
        };
        joined((0..PRIORITIES as u8).map(queue_of).map(number))
    }

    /// The `ets` qdisc that has these queues as its bands.
    pub fn ets(&self, bands: &[Rank]) -> Result<Vec<String>, Error> {
        let taken = |queue: &Queue| {
            let quantum = queue.quantum.as_ref()?;
            Some(whole(in_bytes(quantum), "a quantum", "bytes").and_then(|bytes| match QUANTA.contains(&bytes) {
                true => Ok(bytes),
                false => Err(Error::new(format!(
                    "ets keeps a quantum between 256 B and 1 MiB, so Linux would change the {quantum} of {}",
                    queue.name
                ))),
            }))
        };
        let quanta = bands.iter().filter_map(|&rank| taken(&self.port.queues[rank])).collect::<Result<Vec<_>, _>>()?;
        let band_of = |rank: Rank| bands.iter().position(|band| *band == rank).unwrap_or(bands.len() - 1);
        let strict =
            Some(bands.len() - quanta.len()).filter(|count| *count > 0).map(|count| format!(" strict {count}"));
        Ok(vec![
            format!("ets bands {}{} quanta {}", bands.len(), strict.unwrap_or_default(), joined(quanta)),
            format!("priomap {}", self.map(band_of)),
        ])
    }

    /// For each class, its largest payload in bytes, or 0. `None` if taprio is not used, or cannot say them all.
    pub fn max_sdu(&self) -> Option<Vec<i64>> {
        let payload = |class: &Vec<Rank>| {
            let mut limits = class.iter().map(|&rank| &self.port.queues[rank].max_packet);
            let limit = limits.next().filter(|first| limits.all(|other| other == *first))?;
            let Some(limit) = limit else { return Some(0) };
            Some(whole(in_bytes(limit), "", "").ok()? - HEADER).filter(|payload| *payload > 0)
        };
        self.ranks.iter().map(payload).collect::<Option<_>>().filter(|_| !self.port.gates.is_empty())
    }

    fn schedule(&self) -> Result<Vec<String>, Error> {
        let gates = &self.port.gates;
        let mut lines = Vec::new();
        for (entry, before) in gates.iter().zip(gates.iter().cycle().skip(gates.len().saturating_sub(1))) {
            let open = self.firsts().enumerate().filter(|(_, queue)| entry.open.contains(&queue.name));
            let mask = open.fold(0, |mask, (class, _)| mask | 1 << class);
            let command = match (before.hold, entry.hold) {
                (_, true) => 'H',
                (true, false) => 'R',
                (false, false) => 'S',
            };
            let length = whole(in_nanoseconds(&entry.duration), "gate entries", "nanoseconds")?;
            lines.push(format!("sched-entry {command} {mask:02x} {length}"));
        }
        Ok(lines)
    }

    /// The root qdisc from its kind on, line by line.
    pub fn root(&self) -> Result<Vec<String>, Error> {
        if self.is_ets {
            return self.ets(&self.ranks.concat());
        }
        let port = self.port;
        let count = self.ranks.len();
        let class_of = |rank: Rank| self.ranks.iter().position(|class| class.contains(&rank)).unwrap_or_default();
        let mut lines = vec![
            format!("{} num_tc {count}", if port.gates.is_empty() { "mqprio" } else { "taprio" }),
            format!("map {}", self.map(class_of)),
            format!("queues {}", joined((0..count).map(|class| format!("1@{class}")))),
        ];
        let preempts = self.preempts();
        let letters = self.firsts().map(|queue| if queue.preemptable { 'P' } else { 'E' });
        lines.extend(preempts.then(|| format!("fp {}", joined(letters))));
        if port.gates.is_empty() {
            lines.push(format!("hw {}", u8::from(preempts)));
            return Ok(lines);
        }
        if self.is_offloaded() && !port.overhead.is_zero() && self.firsts().any(|queue| queue.quantum.is_some()) {
            return Err(Error::new(
                "no stab reaches an ets below an offloaded taprio, so its round robin would leave out the overhead",
            ));
        }
        let limits = self.max_sdu().filter(|limits| limits.iter().any(|limit| *limit != 0));
        let command = Taprio {
            entries: port.gates.iter().map(|entry| entry.duration.clone()).collect(),
            rate: &port.rate,
            has_base_time: !port.gate_offset.is_zero(),
            lists: [preempts, limits.is_some()].map(|is_there| if is_there { count } else { 0 }),
        };
        if let Some(fault) = command.fault() {
            return Err(Error::new(fault));
        }
        lines.extend(limits.map(|limits| format!("max-sdu {}", joined(limits))));
        lines.extend(self.schedule()?);
        let offset = whole(in_nanoseconds(&port.gate_offset), "the gate offset", "nanoseconds")?;
        lines.push(format!(
            "base-time {offset} {}",
            if self.is_offloaded() { "flags 0x2" } else { "clockid CLOCK_TAI" }
        ));
        Ok(lines)
    }
}
