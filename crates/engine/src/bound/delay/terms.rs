//! A queue's bound as the sum of three terms.

use super::method::Method;
use super::queue::QueueBounds;
use crate::bound::model::Pair;
use crate::calculus::curve::MinPlus;
use crate::numbers::quantity::{Data, Time};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Term {
    /// The queue's own data ahead of a packet: (σ − lᵐ)/R for a token bucket.
    Burst,
    /// T: the time before the queue is served at all.
    Latency,
    /// The packet's own time on the wire: lᵐ/c.
    Send,
}

/// The terms add up to the least proven bound exactly, and none is negative.
pub struct Terms {
    pub burst: Time,
    pub latency: Time,
    pub send: Time,
    /// The size of the packet that waits longest.
    pub own: Data,
    /// How much of the queue's data has started, at the least.
    pub starts: MinPlus,
}

impl Term {
    pub const ALL: [Self; 3] = [Self::Burst, Self::Latency, Self::Send];
}

impl Terms {
    pub fn of(&self, term: Term) -> &Time {
        match term {
            Term::Burst => &self.burst,
            Term::Latency => &self.latency,
            Term::Send => &self.send,
        }
    }
}

impl QueueBounds {
    pub fn terms(&self) -> Option<Terms> {
        let bound = self.guarantee.as_ref().ok()?;
        let server = self.server.as_ref()?;
        // Only an LRQ flow does better by max-plus, and it is slowest with its largest packet.
        let own = match (bound.method, &server.curves) {
            (Method::MaxPlus, _) => &server.sizes.largest,
            (Method::GxCurves, Some(curves)) => &curves.own,
            _ => &server.sizes.smallest,
        };
        let starts = match (bound.method, &server.service.windows, &server.curves, &bound.gap.curves) {
            (Method::GxWindows, Some(windows), ..) => windows.clone(),
            (Method::GxCurves, _, Some(curves), _) => curves.starts.clone().curve(),
            (Method::Aligned, .., Pair::MinPlus(_, service)) => service.clone(),
            _ => MinPlus::rate_latency(&server.service.rate, &server.service.latency),
        };
        let send = (own / &server.link).min(bound.gap.delay.clone());
        let waiting = &bound.gap.delay - &send;
        let latency = starts.upper_inverse().ok()?.at(&Data::ZERO).ok()?.min(waiting.clone());
        Some(Terms { burst: waiting - &latency, latency, send, own: own.clone(), starts })
    }
}
