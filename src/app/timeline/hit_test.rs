//! What lies under the pointer on a plot over time.

use lastbit_engine::model::id::QueueId;
use lastbit_engine::numbers::exact::snap;
use lastbit_engine::numbers::quantity::{Quantity, Time};
use lastbit_engine::sim::PacketId;
use lastbit_figures::layout::Frame;
use lastbit_figures::plot::{DataPoint, Part, Run};

/// How near, in points, the pointer snaps to an event or catches a packet.
const REACH: f32 = 6.0;

/// One frame of the run that is on the screen, which may be out of date. All ids here are that run's.
#[derive(Clone, Copy)]
pub(super) struct HitTest<'a> {
    pub run: &'a Run,
    pub queue: QueueId,
    pub frame: &'a Frame,
    /// While a lesson holds the run back, the pointer finds no packet and no event.
    pub is_blind: bool,
}

impl HitTest<'_> {
    /// Seconds in one point of the screen.
    fn seconds_per_point(self) -> f64 {
        self.frame.x.length() / self.frame.area.width()
    }

    /// A time as round as the pointer is precise.
    pub fn round_time(self, seconds: f64) -> Time {
        Time::new(snap(seconds, self.seconds_per_point().log10().floor() as i32))
    }

    pub fn lane(self, y: f64) -> Option<QueueId> {
        let mut ranks = self.run.trace.ports[self.queue.port].queues.keys();
        let rank = ranks.nth(y as usize).filter(|_| self.frame.id == Part::Lanes && y >= 0.0)?;
        Some(QueueId { rank, ..self.queue })
    }

    /// The packet at a point, and whether the point is on its right edge.
    pub fn packet_at(self, [x, y]: DataPoint) -> Option<(PacketId, bool)> {
        let Self { run, frame, .. } = self;
        let queue = self.lane(y).or(Some(self.queue).filter(|_| frame.id == Part::DelayPanel));
        let queue = queue.filter(|_| !self.is_blind)?;
        let series = &run.series[queue];
        let reach = f64::from(REACH) * self.seconds_per_point();
        let near = series.departures().partition_point(|end| *end < x - reach);
        let spans = (near..series.starts.len())
            .map(|index| (index, series.transmission(index)))
            .take(4096)
            .take_while(|(_, span)| span[0] <= x + reach);
        let distance = |(index, [start, end]): (usize, [f64; 2])| match frame.id {
            Part::Lanes => (start - x).max(x - end).max(0.0),
            _ => (end - x).hypot(
                (series.delays.y[index] - y) / frame.y.length() * frame.area.height() * self.seconds_per_point(),
            ),
        };
        let (index, span) = spans
            .filter(|&entry| distance(entry) <= reach * if frame.id == Part::Lanes { 0.5 } else { 1.5 })
            .min_by(|&left, &right| distance(left).total_cmp(&distance(right)))?;
        let is_on_edge = frame.id == Part::Lanes && span[1] - x < (0.7 * reach).min((span[1] - span[0]) / 3.0);
        Some((run.trace.nth_of(queue, index), is_on_edge))
    }

    /// The nearest event within reach, or else a round time.
    pub fn snapped(self, x: f64) -> Time {
        let pointer = Time::new(snap(x.max(0.0), self.seconds_per_point().log10().floor() as i32 - 3));
        let events = [true, false].map(|forward| self.run.trace.next_event(self.queue.port, &pointer, forward));
        let distance = |time: &Time| (time.to_f64() - x).abs();
        let nearest = events
            .into_iter()
            .flatten()
            .filter(|time| !self.is_blind && distance(time) <= f64::from(REACH) * self.seconds_per_point());
        nearest
            .min_by(|left, right| distance(left).total_cmp(&distance(right)))
            .unwrap_or_else(|| self.round_time(x.max(0.0)))
    }
}
