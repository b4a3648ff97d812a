//! The two ways in which a port moves through time. Both follow the same rules.

use super::watch::{Stop, Watch};
use crate::sim::port::PortState;
use crate::sim::port::queue::{Packet, QueueState};
use crate::sim::tick::Tick;
use crate::sim::traffic::Traffic;
use crate::sim::traffic::line::Line;

/// A packet that has become sure to end, and when.
pub(in crate::sim) type Ending<T> = Option<(Packet<T>, T)>;

/// What a port does next.
pub(in crate::sim) trait Step<T>: Sized {
    /// The port's next step and its time, unless a packet comes before that.
    fn next(port: &PortState<T>, lines: &[Line<T>]) -> Option<(Self, T)>;

    fn take(
        self,
        now: &T,
        port: &mut PortState<T>,
        lines: &mut [Line<T>],
        traffic: &mut Traffic<T>,
        watch: &Watch,
    ) -> Result<Ending<T>, Stop>;
}

/// For a port with a stepped queue: the next instant at which anything happens. All its flows are in one line.
pub(in crate::sim) struct Instant;

impl<T: Tick> Step<T> for Instant {
    #[inline(always)]
    fn next(port: &PortState<T>, lines: &[Line<T>]) -> Option<(Self, T)> {
        let now = match (&port.wake, lines[0].peek()) {
            (Some(wake), Some(first)) => wake.min(&first.arrival),
            (Some(wake), None) => wake,
            (None, first) => &first?.arrival,
        };
        Some((Self, now.clone()))
    }

    #[inline(always)]
    fn take(
        self,
        now: &T,
        port: &mut PortState<T>,
        lines: &mut [Line<T>],
        traffic: &mut Traffic<T>,
        watch: &Watch,
    ) -> Result<Ending<T>, Stop> {
        while lines[0].peek().is_some_and(|first| first.arrival <= *now)
            && let Some((packet, reached)) = traffic.take(&mut lines[0])
        {
            port.join(packet, reached);
            // A burst of millions joins at one instant.
            if traffic.taken.is_multiple_of(Watch::EVERY) {
                watch.look_up(traffic.taken)?;
            }
        }
        port.now = now.clone();
        Ok(port.settle(now))
    }
}

/// For any other port: the next transmission, which is from this queue.
///
/// A queue that is not stepped stays ready once it is, and its credit only rises until it sends. So nothing needs
/// deciding between two starts, and a packet waits in its queue's line until it is sent.
pub(in crate::sim) struct Start {
    queue: usize,
}

impl Start {
    /// When a queue can next send, which changes with the first packet of its line and with its credit.
    #[inline(always)]
    pub fn ready_at<T: Tick>(queue: &QueueState<T>, line: &Line<T>) -> Option<T> {
        line.peek().map(|head| match &queue.credit {
            Some(credit) => credit.zero_at().max(head.arrival.clone()),
            None => head.arrival.clone(),
        })
    }
}

impl<T: Tick> Step<T> for Start {
    #[inline(always)]
    fn next(port: &PortState<T>, _: &[Line<T>]) -> Option<(Self, T)> {
        let is_ready_now = |ready: &Option<T>| ready.as_ref().is_some_and(|time| *time <= port.now);
        if let Some(queue) = port.ready.iter().position(is_ready_now) {
            return Some((Self { queue }, port.now.clone()));
        }
        let mut soonest: Option<(Self, T)> = None;
        for (queue, ready) in port.ready.iter().enumerate() {
            if let Some(time) = ready
                && soonest.as_ref().is_none_or(|(_, earliest)| time < earliest)
            {
                soonest = Some((Self { queue }, time.clone()));
            }
        }
        soonest
    }

    #[inline(always)]
    fn take(
        self,
        now: &T,
        port: &mut PortState<T>,
        lines: &mut [Line<T>],
        traffic: &mut Traffic<T>,
        _: &Watch,
    ) -> Result<Ending<T>, Stop> {
        let line = &mut lines[self.queue];
        let Some((packet, reached)) = traffic.take(line) else { return Ok(None) };
        let wire_bits = u64::from(packet.label.bits) + port.overhead;
        let end = now.plus(&port.per_bit.times(wire_bits));
        let queue = &mut port.queues[self.queue];
        if let Some(log) = &mut port.log {
            let reached = port.is_regulated.then(|| reached.unwrap_or_else(|| packet.arrival.clone()));
            queue.places.push(log.enter(&packet, now, reached));
        }
        if let Some(credit) = &mut queue.credit {
            credit.send(&packet.arrival, [now, &end], wire_bits);
        }
        queue.finish(&packet, &end);
        port.ready[self.queue] = Self::ready_at(queue, line);
        port.now = end.clone();
        Ok(Some((packet, end)))
    }
}
