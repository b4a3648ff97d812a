//! A port's link where packets can be cut: express packets first, then the interrupted one, then preemptable ones.

use super::preemption::{CutDecision, Stage, Unfinished};
use super::queue::{Label, Packet};
use super::{PortState, Transmission};
use crate::sim::tick::Tick;

impl<T: Tick> PortState<T> {
    fn is_held(&self) -> bool {
        self.release.as_ref().is_some_and(|release| !release.open)
    }

    /// An instant at a port with preemptable queues.
    #[inline(never)]
    pub fn merge(&mut self, now: &T) -> Option<(Packet<T>, T)> {
        if let Some(release) = &mut self.release {
            release.advance(now);
        }
        self.pass_added_bytes(now);
        let is_free = self.unfinished.as_ref().is_none_or(|unfinished| unfinished.stage == Stage::Interrupted);
        if is_free && self.sending.is_none() {
            if let Some(express) = self.send_whole(!self.preemptable, now) {
                return Some(express);
            }
            if !self.is_held() {
                self.start_fragment(now);
            }
        }
        self.cut_or_finish(now)
    }

    /// Moves the unfinished packet on, if the bytes that a cut has added end now.
    fn pass_added_bytes(&mut self, now: &T) {
        let Some(unfinished) = &mut self.unfinished else { return };
        match &unfinished.stage {
            Stage::Closing(until) if until == now => unfinished.stage = Stage::Interrupted,
            Stage::Preamble(until) if until == now => {
                let queue = usize::from(unfinished.packet.queue);
                unfinished.stage = Stage::Body;
                self.queues[queue].spend(now);
                self.sending =
                    Some(Transmission { queue, wire_bits: unfinished.left, end: unfinished.end(&self.per_bit) });
            }
            _ => {}
        }
    }

    /// The interrupted packet goes first, whatever its credit or gate.
    fn start_fragment(&mut self, now: &T) {
        if let Some(unfinished) = &mut self.unfinished {
            unfinished.resume(now, &self.per_bit);
            return;
        }
        let place = self.log.as_ref().map_or(0, |log| log.labels.len());
        if let Some((packet, _)) = self.select(self.preemptable, now).and_then(|next| self.start(next, false, now)) {
            let wire_bits = u64::from(packet.label.bits) + self.overhead;
            self.queues[usize::from(packet.queue)].has_unfinished = true;
            self.unfinished = Some(Unfinished::new(packet, place, wire_bits, self.min_fragment, now));
        }
    }

    /// What becomes of the body that is on the wire, and the express packet that is ready.
    fn cut_decision(&mut self, now: &T) -> Option<(CutDecision<T>, Option<Label>)> {
        let ready = self.first_ready(!self.preemptable, now);
        let cutter = ready.and_then(|ready| Some(self.queues[ready.queue].waiting.front()?.label));
        let unfinished = self.unfinished.as_ref().filter(|unfinished| unfinished.stage == Stage::Body)?;
        Some((unfinished.cut_decision(now, &self.per_bit, cutter.is_some() || self.is_held()), cutter))
    }

    fn cut_or_finish(&mut self, now: &T) -> Option<(Packet<T>, T)> {
        match self.cut_decision(now)? {
            (CutDecision::Open(_), _) => None,
            (CutDecision::Cut, cutter) => {
                let carried = self.unfinished.as_mut()?.cut(now, &self.per_bit, cutter);
                let body = self.sending.take()?;
                self.queues[body.queue].credit.as_mut()?.pay(now, carried);
                None
            }
            (CutDecision::Uncut, _) => {
                let unfinished = self.unfinished.take()?;
                let place = unfinished.place;
                let end = unfinished.end(&self.per_bit);
                let (packet, pieces) = unfinished.into_parts(&end);
                if let Some(log) = &mut self.log {
                    log.pieces.extend(pieces.map(|pieces| (place, pieces)));
                }
                let queue = &mut self.queues[usize::from(packet.queue)];
                queue.has_unfinished = false;
                queue.finish(&packet, &end);
                Some((packet, end))
            }
        }
    }

    /// Wakes the port when a preemptable packet next needs a decision.
    #[inline(never)]
    pub fn watch_unfinished(&mut self, now: &T) {
        if let Some((CutDecision::Open(time), _)) = self.cut_decision(now) {
            self.wake_by(time);
        }
        if let Some(Stage::Closing(until) | Stage::Preamble(until)) =
            self.unfinished.as_ref().map(|packet| &packet.stage)
        {
            self.wake_by(until.clone());
        }
        let has_work = self.unfinished.is_some() || self.waiting & self.preemptable != 0;
        if let Some(release) = self.release.as_ref().filter(|_| has_work) {
            self.wake_by(release.until.clone());
        }
    }
}
