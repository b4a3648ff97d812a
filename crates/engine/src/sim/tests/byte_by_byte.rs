//! A second simulator that follows the rules as they are written, one byte of time after another.

use std::collections::VecDeque;

use super::run;
use crate::model::scenario::{Contract, Flow, GateEntry, Port, Queue, Scenario, Shaper, Source};
use crate::numbers::exact::{ratio, to_count};
use crate::numbers::quantity::{Data, Rate, Time};
use crate::support::rng::Rng;
use crate::testing::{queue, sampled, with_everything};

/// At 8 Mbit/s a byte takes 1 µs, which is the step. An idleSlope is c over a divisor of this, so that a credit, in
/// such parts of a byte, is whole and reaches 0 only at a step.
const PARTS: i64 = 60;

#[derive(Clone, Debug, Default, PartialEq)]
struct Packet {
    queue: usize,
    arrival: u64,
    wire: u64,
    fragments: Vec<[u64; 2]>,
}

/// What is on the wire in one step.
#[derive(Clone, Copy, PartialEq)]
enum Byte {
    Own,
    Added,
}

/// A packet that has started.
struct Started {
    packet: Packet,
    /// The bytes of this fragment that are still to be sent, and how many have been.
    to_send: VecDeque<Byte>,
    sent: u64,
    /// Its own bytes that wait for a later fragment.
    rest: u64,
}

#[derive(Default)]
struct State {
    now: u64,
    waiting: Vec<VecDeque<Packet>>,
    credits: Vec<i64>,
    deficits: Vec<u64>,
    round: Vec<usize>,
    on_wire: Option<Started>,
    interrupted: Option<Started>,
    done: Vec<Packet>,
}

fn bytes(data: &Data) -> u64 {
    data.whole_bits() / 8
}

fn steps(time: &Time) -> u64 {
    to_count(&time.over(&Time::microseconds(1)))
}

fn repeated(byte: Byte, count: u64) -> impl Iterator<Item = Byte> {
    std::iter::repeat_n(byte, count as usize)
}

struct Naive<'a> {
    port: &'a Port,
    /// The gate entry of each step of the cycle.
    entries: Vec<&'a GateEntry>,
    state: State,
}

impl Naive<'_> {
    fn entry(&self, time: u64) -> Option<&GateEntry> {
        self.entries.get((time as usize).checked_rem(self.entries.len())?).copied()
    }

    fn is_open(&self, queue: usize, time: u64) -> bool {
        self.entry(time).is_none_or(|entry| entry.open.contains(&self.port.queues.raw[queue].name))
    }

    fn is_ready(&self, queue: usize) -> bool {
        let State { now, waiting, credits, .. } = &self.state;
        let fits = |head: &Packet| (*now..now + head.wire).all(|time| self.is_open(queue, time));
        credits[queue] >= 0 && waiting[queue].front().is_some_and(fits)
    }

    fn first_ready(&self, preemptable: bool) -> Option<usize> {
        let mut queues = self.port.queues.iter().enumerate();
        queues.position(|(place, queue)| queue.preemptable == preemptable && self.is_ready(place))
    }

    fn has_packet(&self, queue: usize) -> bool {
        let State { waiting, on_wire, interrupted, .. } = &self.state;
        !waiting[queue].is_empty() || on_wire.iter().chain(interrupted).any(|started| started.packet.queue == queue)
    }

    fn quantum(&self, queue: usize) -> Option<u64> {
        self.port.queues.raw[queue].quantum.as_ref().map(bytes)
    }

    fn join(&mut self, packet: Packet) {
        if let Some(quantum) = self.quantum(packet.queue).filter(|_| self.state.waiting[packet.queue].is_empty()) {
            self.state.round.push(packet.queue);
            self.state.deficits[packet.queue] = quantum;
        }
        self.state.waiting[packet.queue].push_back(packet);
    }

    fn next_in_the_round(&mut self) -> usize {
        loop {
            let place = self.state.round.iter().position(|&queue| self.is_ready(queue)).unwrap();
            let queue = self.state.round[place];
            let head = self.state.waiting[queue][0].wire;
            let is_last = self.state.waiting[queue].len() == 1;
            if head <= self.state.deficits[queue] {
                self.state.deficits[queue] = if is_last { 0 } else { self.state.deficits[queue] - head };
                self.state.round.retain(|other| !is_last || *other != queue);
                return queue;
            }
            self.state.deficits[queue] += self.quantum(queue).unwrap();
            self.state.round.remove(place);
            self.state.round.push(queue);
        }
    }

    fn start(&mut self, first_ready: usize) -> Started {
        let queue = if self.quantum(first_ready).is_some() { self.next_in_the_round() } else { first_ready };
        let packet = self.state.waiting[queue].pop_front().unwrap();
        Started { to_send: repeated(Byte::Own, packet.wire).collect(), packet, sent: 0, rest: 0 }
    }

    fn use_the_link(&mut self) {
        let express = self.first_ready(false);
        let now = self.state.now;
        let advance = self.port.hold_advance.as_ref().map_or(0, steps);
        let is_held = (now..=now + advance).any(|time| self.entry(time).is_some_and(|entry| entry.hold));
        let least = 8 + self.port.min_fragment.as_ref().map_or(60, bytes);
        if let Some(started) = &mut self.state.on_wire {
            let may_be_cut = self.port.queues.raw[started.packet.queue].preemptable && started.rest == 0;
            if may_be_cut && (express.is_some() || is_held) && started.sent >= least && started.to_send.len() >= 76 {
                started.rest = started.to_send.len() as u64;
                started.to_send = repeated(Byte::Added, 16).collect();
            }
            return;
        }
        self.state.on_wire = match express {
            Some(queue) => Some(self.start(queue)),
            None if is_held => None,
            None => match self.state.interrupted.take() {
                Some(Started { packet, rest, .. }) => {
                    let to_send = repeated(Byte::Added, 8).chain(repeated(Byte::Own, rest)).collect();
                    Some(Started { packet, to_send, sent: 0, rest: 0 })
                }
                None => self.first_ready(true).map(|queue| self.start(queue)),
            },
        };
    }

    /// Moves the credits and the link on by one byte.
    fn step(&mut self) {
        let own = self.state.on_wire.as_ref().filter(|started| started.to_send[0] == Byte::Own);
        let sender = own.map(|started| started.packet.queue);
        for (place, queue) in self.port.queues.iter().enumerate() {
            let Some(slope) = queue.idle_slope() else { continue };
            let idle = to_count(&slope.times(PARTS).over(&self.port.rate)) as i64;
            let freezes_it = |sender: usize| sender < place && self.port.queues.raw[sender].shaper.is_none();
            self.state.credits[place] += match sender {
                Some(sender) if sender == place => idle - PARTS,
                _ if !self.is_open(place, self.state.now) => 0,
                Some(sender) if queue.freezes() && freezes_it(sender) => 0,
                _ if self.has_packet(place) || self.state.credits[place] < 0 => idle,
                _ => 0,
            };
            if let Some((low, high)) = &queue.credit_limits {
                let [low, high] = [&-low.clone(), high].map(|limit| PARTS * bytes(limit) as i64);
                self.state.credits[place] = self.state.credits[place].clamp(-low, high);
            }
        }
        let state = &mut self.state;
        state.now += 1;
        if let Some(started) = &mut state.on_wire {
            started.to_send.pop_front();
            started.sent += 1;
        }
        if let Some(mut ended) = state.on_wire.take_if(|started| started.to_send.is_empty()) {
            ended.packet.fragments.push([state.now - ended.sent, state.now]);
            if ended.rest > 0 { state.interrupted = Some(ended) } else { state.done.push(ended.packet) }
        }
    }
}

/// The packets in order of their start. `watch` gets the state once each instant is settled.
fn naive(port: &Port, mut due: VecDeque<Packet>, mut watch: impl FnMut(&State)) -> Vec<Packet> {
    let count = port.queues.len();
    let total = due.len();
    let entries = port.gates.iter().flat_map(|entry| std::iter::repeat_n(entry, steps(&entry.duration) as usize));
    let waiting = vec![VecDeque::new(); count];
    let credits = vec![0; count];
    let deficits = vec![0; count];
    let mut naive =
        Naive { port, entries: entries.collect(), state: State { waiting, credits, deficits, ..State::default() } };
    while naive.state.done.len() < total {
        while let Some(packet) = due.pop_front_if(|packet| packet.arrival == naive.state.now) {
            naive.join(packet);
        }
        for queue in 0..count {
            if !naive.has_packet(queue) && naive.is_open(queue, naive.state.now) {
                naive.state.credits[queue] = naive.state.credits[queue].min(0);
            }
        }
        naive.use_the_link();
        watch(&naive.state);
        naive.step();
    }
    naive.state.done.sort_by_key(|packet| packet.fragments[0]);
    naive.state.done
}

/// Sizes and times lie on a coarse grid half of the time, so that many things coincide.
fn random_port(rng: &mut Rng) -> Scenario {
    let link = Rate::megabits_per_second(8);
    let grid = [1, 1, 4, 20][rng.index(4)];
    let mut queues = Vec::new();
    for number in 0..rng.between(1, 5) {
        let idle_slope = link.times(ratio(1, rng.between(1, 5)));
        let shaper = rng.one_in(2).then(|| Shaper::Cbs { idle_slope, freeze: rng.one_in(2) });
        queues.push(Queue { shaper, ..Queue::unshaped(format!("q{number}")) });
    }
    let mut port = Port { overhead: Data::bytes(20 * rng.below(2)), ..Port::new("p", link, queues) };
    for entry in 0..rng.below(2) * rng.between(2, 5) {
        // The first entry fits any packet of any queue.
        let open = port.queues.iter().filter(|_| entry == 0 || rng.one_in(2)).map(|queue| queue.name.clone()).collect();
        let length = if entry == 0 { 520 } else { 0 } + grid * rng.between(1, 400 / grid);
        port.gates.push(GateEntry::new(open, Time::microseconds(length)));
    }
    let mut flows = Vec::new();
    for queue in port.queues.iter().flat_map(|queue| [queue; 2]) {
        let mut times: Vec<u64> = (0..rng.below(5)).map(|_| grid * rng.below(2500 / grid)).collect();
        times.sort_unstable();
        let size =
            |rng: &mut Rng| if rng.one_in(3) { rng.between(120, 150) } else { grid * rng.between(1, 500 / grid) };
        let packets = times.into_iter().map(|time| (Time::microseconds(time), Data::bytes(size(rng)))).collect();
        let flow = Flow::new(format!("f{}", flows.len()), &queue.name, Data::bytes(500), Contract::BestEffort);
        flows.push(Flow { min_packet: Some(Data::bytes(1)), source: Source::Packets(packets), ..flow });
    }
    let mut scenario = with_everything(Scenario::new("", vec![port], flows), rng);
    for quantum in scenario.ports.raw[0].queues.iter_mut().filter_map(|queue| queue.quantum.as_mut()) {
        *quantum = Data::bytes(1 + bytes(quantum) / 5);
    }
    let port = &mut scenario.ports.raw[0];
    port.min_fragment = rng.one_in(3).then(|| Data::bytes(60 + 64 * rng.below(4)));
    for queue in &mut port.queues {
        let [low, high] = [(); 2].map(|()| Data::bytes(rng.below(2) * rng.below(200)));
        queue.credit_limits = rng.one_in(3).then_some((-low, high));
    }
    port.hold_advance = rng.one_in(3).then(|| Time::microseconds(rng.below(30)));
    if !scenario.problems().is_empty() {
        scenario.ports.raw[0].hold_advance = None;
    }
    scenario
}

#[test]
fn agrees_with_a_simulator_that_goes_byte_by_byte() {
    let mut cuts = 0;
    let mut held = 0;
    for seed in 0..sampled(1500) {
        let scenario = random_port(&mut Rng::new(seed));
        let port = &scenario.ports.raw[0];
        let trace = run(&scenario);
        let mut due = Vec::new();
        for (number, flow) in scenario.flows.iter().enumerate() {
            due.extend(flow.source.packets().iter().map(|(time, size)| Packet {
                queue: number / 2,
                arrival: steps(time),
                wire: bytes(&(size + &port.overhead)),
                fragments: Vec::new(),
            }));
        }
        due.sort_by_key(|packet| packet.arrival);
        let compare = |state: &State| {
            let now = Time::microseconds(state.now);
            for place in (0..port.queues.len()).filter(|_| state.now % 53 == seed % 53) {
                let credit = trace.credit_at(queue(place), &now).map(|credit| credit.0).unwrap_or_default();
                assert_eq!(credit.times(PARTS), Data::bytes(1).times(state.credits[place]), "seed {seed} at {now}");
                let deficit = trace.deficit_at(queue(place), &now).unwrap_or_default();
                assert_eq!(deficit, Data::bytes(state.deficits[place]), "seed {seed} at {now}");
            }
        };
        let expected = naive(port, due.into(), compare);
        let as_packet = |id| {
            let sent = trace.packet(id);
            let waits: Time = trace.waits(id).into_values().sum();
            assert_eq!(
                waits + (&sent.size + &port.overhead) / &port.rate,
                &sent.departure - &sent.arrival,
                "seed {seed}"
            );
            cuts += sent.cutters.len();
            held += sent.cutters.iter().filter(|cutter| cutter.is_none()).count();
            Packet {
                queue: trace.queue_of(id).rank.into(),
                arrival: steps(&sent.arrival),
                wire: bytes(&(sent.size + &port.overhead)),
                fragments: sent.fragments.iter().map(|fragment| [&fragment.start, &fragment.end].map(steps)).collect(),
            }
        };
        assert_eq!(trace.in_order().map(as_packet).collect::<Vec<_>>(), expected, "seed {seed}");
    }
    assert!(cuts > sampled(800) && held > sampled(50), "{cuts} cuts, {held} for a hold");
}
