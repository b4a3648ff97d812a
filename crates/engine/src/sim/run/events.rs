//! The event loop, which lets the ports take turns.
//!
//! A packet is handed on once it can no longer be cut, for the time at which it will arrive. So nothing that one port
//! does at an instant can reach another at that instant, and each runs on alone until another has something to do.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::stepping::{Instant, Start, Step};
use super::watch::{Stop, Watch};
use crate::model::id::{ByPort, PortId};
use crate::model::meter::Convert;
use crate::model::network::Network;
use crate::sim::port::PortState;
use crate::sim::port::queue::Packet;
use crate::sim::tick::Tick;
use crate::sim::traffic::Traffic;
use crate::sim::traffic::line::Line;

/// A run may take this many steps, and this many more for each packet. Only gates can make it need more.
const FREE_STEPS: u64 = 2_000_000;
const STEPS_PER_PACKET: u64 = 100;

#[derive(Clone)]
pub(in crate::sim) struct Simulator<T> {
    pub ports: ByPort<PortState<T>>,
    pub traffic: Traffic<T>,
    /// A port with a stepped queue has one line, and any other port has one for each queue.
    lines: ByPort<Vec<Line<T>>>,
    /// When each port next has something to do, soonest first. Entries that no longer hold are skipped.
    agenda: BinaryHeap<Reverse<(T, PortId)>>,
    steps: u64,
    /// When the run has ended.
    pub end: T,
}

impl<T: Tick> Simulator<T> {
    /// Passes every constant of the network through `convert`.
    pub fn new(network: &Network, keep: bool, convert: Convert<'_, T>) -> Self {
        let largest = network
            .flows
            .iter()
            .map(|flow| flow.source.largest_listed().max(flow.largest.clone()).whole_bits())
            .max()
            .unwrap_or(0);
        let ports: ByPort<_> = network.ports.iter().map(|port| PortState::new(port, largest, keep, convert)).collect();
        let lines = |port: &PortState<T>| vec![Line::new(); if port.is_watched() { 1 } else { port.queues.len() }];
        Self {
            lines: ports.iter().map(lines).collect(),
            ports,
            traffic: Traffic::new(network, largest, convert),
            agenda: BinaryHeap::new(),
            steps: 0,
            end: T::default(),
        }
    }

    /// Runs until every queue has drained and every credit is back at 0.
    pub fn run(&mut self, watch: &Watch) -> Result<(), Stop> {
        let share = watch.expected_packets / self.ports.len().max(1);
        for port in &mut self.ports {
            port.expect(share);
        }
        for flow in self.traffic.flows.keys() {
            if let Some((port, packet)) = self.traffic.first_of(flow) {
                self.line_up(port, packet);
            }
        }
        for port in self.ports.keys() {
            self.put_on_agenda(port);
        }
        while let Some(Reverse((time, port))) = self.agenda.pop() {
            if self.next_step_at(port) != Some(time) {
                continue;
            }
            if self.ports[port].is_watched() {
                self.run_port::<Instant>(port, watch)?;
            } else {
                self.run_port::<Start>(port, watch)?;
            }
            self.put_on_agenda(port);
            while let Some((receiver, packet)) = self.traffic.handover.packets.pop() {
                self.line_up(receiver, packet);
                self.put_on_agenda(receiver);
            }
        }
        self.end = self.ports.iter_mut().map(PortState::wind_down).max().unwrap_or_default();
        Ok(())
    }

    fn line_up(&mut self, index: PortId, packet: Packet<T>) {
        let port = &mut self.ports[index];
        let lines = &mut self.lines[index];
        let queue = usize::from(packet.queue);
        if port.is_watched() {
            lines[0].push(packet);
        } else {
            lines[queue].push(packet);
            port.ready[queue] = Start::ready_at(&port.queues[queue], &lines[queue]);
        }
    }

    fn next_step_at(&self, index: PortId) -> Option<T> {
        let port = &self.ports[index];
        let lines = &self.lines[index];
        Some(if port.is_watched() { Instant::next(port, lines)?.1 } else { Start::next(port, lines)?.1 })
    }

    fn put_on_agenda(&mut self, port: PortId) {
        if let Some(time) = self.next_step_at(port) {
            self.agenda.push(Reverse((time, port)));
        }
    }

    /// Runs one port until another may have something to do.
    #[inline(never)]
    fn run_port<S: Step<T>>(&mut self, index: PortId, watch: &Watch) -> Result<(), Stop> {
        self.traffic.handover.horizon = self.agenda.peek().map(|Reverse((time, _))| time.clone());
        let port = &mut self.ports[index];
        let lines = self.lines[index].as_mut_slice();
        let traffic = &mut self.traffic;
        while let Some((step, now)) = S::next(port, lines)
            && traffic.handover.horizon.as_ref().is_none_or(|horizon| now <= *horizon)
        {
            if !now.has_room() {
                return Err(Stop::Overflow);
            }
            if let Some((packet, end)) = step.take(&now, port, lines, traffic, watch)? {
                traffic.forward(packet, port.latency.pass(&end, &port.per_bit));
            }
            self.steps += 1;
            if self.steps.is_multiple_of(Watch::EVERY) {
                watch.look_up(traffic.taken)?;
                if self.steps > FREE_STEPS + STEPS_PER_PACKET * traffic.taken {
                    return Err(Stop::Crawling);
                }
            }
        }
        Ok(())
    }
}
