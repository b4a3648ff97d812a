//! A trace as floats in seconds and bits, worked out once for all views of it.

use dashu_int::ops::BitTest;
use dashu_int::{IBig, UBig};
use lastbit_engine::model::id::{FlowId, QueueId};
use lastbit_engine::model::scenario::Gate;
use lastbit_engine::numbers::quantity::Rate;
use lastbit_engine::sim::{Deficits, Fragment, Slope, Tick, Ticks, Tokens, Trace};
use serde::{Deserialize, Serialize};

use super::reduce::{Samples, Spans};

/// Bucket levels are drawn for at most this many flows of a queue.
const MOST_BUCKETS: usize = 6;

/// Turns ticks into seconds.
pub(crate) struct Clock {
    /// Bits dropped from both sides of the quotient, so that a very fine clock stays within a float's range.
    shift: usize,
    per_second: f64,
}

impl Clock {
    pub fn of(per_second: &UBig) -> Self {
        let shift = per_second.bit_len().saturating_sub(256);
        Self { shift, per_second: (per_second >> shift).to_f64().value() }
    }

    pub fn at(&self, column: &Ticks, index: usize) -> f64 {
        match column {
            Ticks::Narrow(values) => values[index] as f64 / self.per_second,
            Ticks::Wide(values) => values[index] as f64 / self.per_second,
            Ticks::Big(values) => self.seconds(&values[index]),
        }
    }

    fn seconds(&self, ticks: &IBig) -> f64 {
        (ticks >> self.shift).to_f64().value() / self.per_second
    }
}

/// A gate in seconds.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Schedule {
    pub cycle: f64,
    windows: Vec<[f64; 2]>,
}

impl Schedule {
    fn of(gate: &Gate) -> Self {
        Self {
            cycle: gate.cycle.to_f64(),
            windows: gate.windows.iter().map(|(start, length)| [start.to_f64(), (start + length).to_f64()]).collect(),
        }
    }

    /// The windows that close after a time. They never end, unless the gate never opens.
    pub fn windows_from(&self, time: f64) -> impl Iterator<Item = [f64; 2]> {
        let first = (time / self.cycle).floor() - 1.0;
        let laps =
            (0_u32..).take_while(|_| !self.windows.is_empty()).map(move |lap| (first + f64::from(lap)) * self.cycle);
        laps.flat_map(|base| self.windows.iter().map(move |window| window.map(|edge| base + edge)))
            .filter(move |window| window[1] > time)
    }

    pub fn windows_per_second(&self) -> f64 {
        self.windows.len() as f64 / self.cycle
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct QueueSeries {
    pub arrivals: Vec<f64>,
    pub starts: Vec<f64>,
    /// Departure times, and delays.
    pub delays: Samples,
    /// Wire bits ahead of each packet, and then the total.
    pub before: Vec<f64>,
    /// One span for each fragment.
    pub sending: Spans,
    /// The bytes that cuts add.
    pub cut_costs: Spans,
    pub waiting: Spans,
    /// In the regulator.
    pub held: Spans,
    pub frozen: Spans,
    /// Open, with credit, but too short for the head packet.
    pub lost: Spans,
    pub credit: Option<Samples>,
    pub deficit: Option<Samples>,
    pub schedule: Option<Schedule>,
    /// When no hold is on, if it is preemptable.
    pub release: Option<Schedule>,
    /// A regulated flow, and the tokens in its bucket. An LRQ flow owes its last packet instead.
    pub buckets: Vec<(FlowId, Samples)>,
}

/// The corners of a deficit, which holds still between its changes.
fn in_steps<T: Tick>(deficits: &Deficits<Ticks>, seconds: impl Fn(&T) -> f64) -> Samples {
    let mut times = vec![0.0];
    let mut levels = vec![0.0];
    for (index, &level) in deficits.levels.iter().enumerate() {
        times.extend([seconds(&T::read(&deficits.times, index)); 2]);
        levels.extend([levels[2 * index], level as f64]);
    }
    Samples::new(times, levels)
}

impl QueueSeries {
    pub fn of(trace: &Trace, id: QueueId) -> Self {
        let clock = Clock::of(&trace.ticks_per_second);
        match trace.ports[id.port].starts {
            Ticks::Narrow(_) => Self::read(trace, id, |ticks: &i64| *ticks as f64 / clock.per_second),
            Ticks::Wide(_) => Self::read(trace, id, |ticks: &i128| *ticks as f64 / clock.per_second),
            Ticks::Big(_) => Self::read(trace, id, |ticks| clock.seconds(ticks)),
        }
    }

    pub fn departures(&self) -> &[f64] {
        &self.delays.x
    }

    /// From a packet's first bit to its last.
    pub fn transmission(&self, index: usize) -> [f64; 2] {
        [self.starts[index], self.departures()[index]]
    }

    /// `T` is no narrower than the run's ticks.
    fn read<T: Tick>(trace: &Trace, id: QueueId, seconds: impl Fn(&T) -> f64) -> Self {
        let port = &trace.ports[id.port];
        let queue = trace.network.queue(id);
        let mut series = Self { before: vec![0.0], schedule: queue.gate.as_ref().map(Schedule::of), ..Self::default() };
        let mut departures = Vec::new();
        let mut delays = Vec::new();
        let mut held = Vec::new();
        for (index, place) in trace.queue(id).places.iter().map(|&place| place as usize).enumerate() {
            let arrival = T::read(&port.arrivals, place);
            series.arrivals.push(seconds(&arrival));
            series.before.push(series.before[index] + port.wire_bits(place) as f64);
            let mut last_edge = series.arrivals[index];
            for (piece, Fragment { start, end }) in port.fragments(place).enumerate() {
                let start = seconds(&start);
                let end = seconds(&end);
                if piece == 0 {
                    series.starts.push(start);
                }
                series.waiting.add(last_edge, start);
                last_edge = end;
                series.sending.push(start, end);
            }
            for Fragment { start, end } in port.cut_costs(place).flatten() {
                series.cut_costs.push(seconds(&start), seconds(&end));
            }
            departures.push(last_edge);
            delays.push(seconds(&port.departure::<T>(place).minus(&arrival)));
            if queue.is_regulated {
                held.push([seconds(&T::read(&port.reached, place)), series.arrivals[index]]);
            }
        }
        held.sort_by(|left, right| left[0].total_cmp(&right[0]));
        for [from, to] in held {
            series.held.add(from, to);
        }
        series.delays = Samples::new(departures, delays);
        series.add_credit::<T>(trace, id, &seconds);
        series.deficit = trace.queue(id).deficits.as_ref().map(|deficits| in_steps(deficits, &seconds));
        series.release =
            trace.network.ports[id.port].release.as_ref().filter(|_| queue.is_preemptable).map(Schedule::of);
        for [from, to] in trace.waits_for_room(id) {
            series.lost.add(seconds(&from), seconds(&to));
        }
        let bucket = |flow| {
            let Tokens { corners, per_bit } = trace.tokens(id, flow)?;
            let in_bits = |[time, level]: &[T; 2]| (seconds(time), seconds(level) / seconds(&per_bit));
            let (times, levels) = corners.iter().map(in_bits).unzip();
            Some((flow, Samples::new(times, levels)))
        };
        series.buckets = trace.network.flows_in(id).filter_map(bucket).take(MOST_BUCKETS).collect();
        series
    }

    fn add_credit<T: Tick>(&mut self, trace: &Trace, id: QueueId, seconds: impl Fn(&T) -> f64) {
        let Some(corners) = trace.ports[id.port].credit_corners::<T>(id.rank, None) else { return };
        let queue = trace.network.queue(id);
        let idle_slope = queue.idle_slope.as_ref().map_or(0.0, Rate::to_f64);
        let send_slope = idle_slope - trace.network.ports[id.port].rate.to_f64();
        let mut times = Vec::<f64>::new();
        let mut levels = Vec::<f64>::new();
        let mut slope = Slope::Resting;
        for corner in corners {
            let time = seconds(&corner.time);
            let level = seconds(&corner.level) * idle_slope;
            match (slope, times.last().copied().zip(levels.last().copied())) {
                (Slope::Frozen, Some((since, _))) => self.frozen.add(since, time),
                // It may reach its lower limit before the packet ends.
                (Slope::Sending, Some((since, before))) if queue.credit_limits.is_some() && level < before => {
                    times.push((since + (level - before) / send_slope).min(time));
                    levels.push(level);
                }
                _ => {}
            }
            if (times.last(), levels.last()) != (Some(&time), Some(&level)) {
                times.push(time);
                levels.push(level);
            }
            slope = corner.slope;
        }
        self.credit = Some(Samples::new(times, levels));
    }
}
