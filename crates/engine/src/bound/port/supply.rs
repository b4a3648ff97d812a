//! The time on the link that a busy queue is sure of behind a gate, from each of the worst moments to begin.

use crate::bound::traffic::Sizes;
use crate::bound::traffic::arrivals::Amount;
use crate::calculus::curve::{Finite, MinPlus};
use crate::numbers::exact::ratio;
use crate::numbers::quantity::{Data, Quantity, Rate, Time};

/// Each moment to begin has its own curves. With more moments than this, one straight line stands for them all.
const MOST_PHASES: usize = 48;

pub type Span = [Time; 2];

/// What may keep the link from a queue during one of its windows.
pub struct WindowInterference {
    /// When the gate is sure to be open, and when it may be. A clock that wanders makes them differ.
    pub window: Span,
    pub widest: Span,
    /// Spans that higher queues may take whole.
    pub masks: Vec<Span>,
    /// When each other higher queue opens, and the most time that it takes in this window.
    pub allowances: Vec<(Time, Time)>,
    /// The longest that a lower packet can last beyond the opening, and beyond any other moment.
    pub at_opening: Time,
    pub blocking: Time,
}

#[derive(Clone)]
struct Window {
    /// When the gate may be open, and when it is sure to be.
    span: Span,
    slot: Span,
    /// The service of a queue that is busy from before the opening.
    sure: Vec<Span>,
    /// A queue that becomes busy later gets the rest of these spans, less the first `deficit` of it.
    clear: Vec<Span>,
    deficit: Time,
}

/// One cycle of windows, in order.
#[derive(Clone)]
pub struct Supply {
    link: Rate,
    cycle: Time,
    windows: Vec<Window>,
}

/// From one moment on: the link's bits that are sure, and if asked for, the time that the gate can have been open.
pub struct Phase {
    pub bits: Amount,
    pub open: Option<Finite<Time, Time>>,
}

pub(crate) fn length_of(spans: &[Span]) -> Time {
    spans.iter().map(|[from, until]| until - from).sum()
}

pub fn without(spans: Vec<Span>, [cut_from, cut_until]: &Span) -> Vec<Span> {
    let parts = spans.into_iter().flat_map(|[from, until]| {
        [[from.clone(), cut_from.min(&until).clone()], [cut_until.max(&from).clone(), until]]
    });
    parts.filter(|[from, until]| from < until).collect()
}

/// When the spans have lasted for `length` since `from`, or their end if they never do.
fn lasted(spans: &[Span], from: &Time, length: &Time) -> Time {
    let mut left = length.clone();
    let mut now = from.clone();
    for [start, until] in spans.iter().filter(|[_, until]| until > from) {
        let start = start.max(from);
        if until - start >= left {
            return start + left;
        }
        left = left - (until - start);
        now = until.clone();
    }
    now
}

impl Window {
    /// `sizes` are those of the packets that use its time. With `counts_packets`, none of them began before the
    /// opening.
    fn of(interference: WindowInterference, link: &Rate, sizes: &Sizes, counts_packets: bool) -> Self {
        let WindowInterference { window, widest, masks, mut allowances, at_opening, blocking } = interference;
        let [opens, closes] = &window;
        let longest = &sizes.largest / link;
        let guard = [closes - &longest, closes.clone()];
        let unmasked = masks.iter().fold(vec![window.clone()], without);
        let mut free = without(unmasked.clone(), &[opens.clone(), opens + at_opening]);
        allowances.sort();
        for (from, length) in &allowances {
            let until = lasted(&free, from, length);
            free = without(free, &[from.clone(), until]);
        }
        let packets = if counts_packets { length_of(&free).over(&longest).floor() } else { 0.into() };
        let served_until = lasted(&free, opens, &(&sizes.smallest / link).times(packets)).max(guard[0].clone());
        Self {
            sure: without(free, &[served_until, closes.clone()]),
            clear: without(unmasked, &guard),
            deficit: blocking + allowances.into_iter().map(|(_, length)| length).sum::<Time>(),
            span: widest,
            slot: window,
        }
    }

    /// The moments in it that no other is worse than: its last chance of service, and the start of each gap before.
    fn worst_starts(&self) -> Vec<Time> {
        let opens = &self.span[0];
        let spare = length_of(&self.clear) - &self.deficit;
        if spare <= Time::ZERO {
            return vec![opens.clone()];
        }
        let last_chance = lasted(&self.clear, opens, &spare);
        let masked_opening = (self.clear[0][0] > *opens).then(|| opens.clone());
        let gaps = self.clear.iter().map(|[_, until]| until.clone()).filter(|until| *until < last_chance);
        masked_opening.into_iter().chain(gaps).chain([last_chance.clone()]).collect()
    }

    fn earlier_by(&self, time: &Time) -> Self {
        let moved = |span: &Span| span.clone().map(|edge| edge - time);
        Self {
            span: moved(&self.span),
            slot: moved(&self.slot),
            sure: self.sure.iter().map(moved).collect(),
            clear: self.clear.iter().map(moved).collect(),
            deficit: self.deficit.clone(),
        }
    }
}

impl Supply {
    /// `windows` is one cycle's, in order, and not empty.
    pub fn of(
        windows: Vec<WindowInterference>,
        cycle: &Time,
        link: &Rate,
        sizes: &Sizes,
        counts_packets: bool,
    ) -> Self {
        let origin = windows[0].widest[0].clone();
        let windows = windows
            .into_iter()
            .map(|interference| Window::of(interference, link, sizes, counts_packets).earlier_by(&origin));
        Self { link: link.clone(), cycle: cycle.clone(), windows: windows.collect() }
    }

    /// Against the time that the gate may have been open, in place of real time.
    pub fn in_open_time(&self) -> Self {
        let mut open = Time::ZERO;
        let mut windows = Vec::<Window>::new();
        for window in &self.windows {
            windows.push(window.earlier_by(&(&window.span[0] - &open)));
            open = open + &window.span[1] - &window.span[0];
        }
        Self { link: self.link.clone(), cycle: open, windows }
    }

    /// The least time that the gate is open in an interval.
    pub fn least_open_time(&self, horizon: &Time) -> Option<Finite<Time, Time>> {
        let whole = |window: &Window| {
            let open = Vec::from_iter(Some(window.slot.clone()).filter(|[opens, closes]| opens < closes));
            Window { sure: open.clone(), clear: open, deficit: Time::ZERO, ..window.clone() }
        };
        let phases = Self { windows: self.windows.iter().map(whole).collect(), ..self.clone() }.phases(horizon, false);
        let least = phases.into_iter().map(|phase| phase.bits).reduce(|least, next| least.minimum(&next))?;
        Some(least.times(self.link.per_bit().exact()))
    }

    /// Rises at `rate` in these spans of each cycle. `None` if there are none.
    fn repeated<'a>(&self, rate: &Rate, spans: impl Iterator<Item = &'a Span>) -> Option<MinPlus> {
        let spans: Vec<(Time, Time)> = spans.map(|[from, until]| (from.clone(), until - from)).collect();
        (!spans.is_empty()).then(|| MinPlus::ramps(rate, &spans, &self.cycle))
    }

    /// Whenever the queue becomes busy, it does no worse than in one of these. There are none if nothing is sure.
    pub fn phases(&self, horizon: &Time, with_open_time: bool) -> Vec<Phase> {
        let sure = self.repeated(&self.link, self.windows.iter().flat_map(|window| &window.sure));
        let open = self.repeated(&self.link, self.windows.iter().map(|window| &window.span));
        let Some((sure, open)) = sure.zip(open) else { return Vec::new() };
        let starts =
            self.windows.iter().flat_map(|window| window.worst_starts().into_iter().map(move |start| (window, start)));
        let starts: Vec<(&Window, Time)> = starts.collect();
        let in_time = |bits: Amount| bits.times(self.link.per_bit().exact());
        let latest_start = starts.iter().map(|(_, start)| start).max().cloned().unwrap_or_default();
        let end = (horizon + latest_start).max(self.cycle.times(ratio(9, 8)));
        // The curves must be exact for more than a cycle, as each phase counts from a value in it.
        if starts.len() > MOST_PHASES || sure.reach().min(open.reach()) < 2.0 * self.cycle.to_f64() {
            return vec![self.straight(&sure, &open, &starts)];
        }
        let sure = sure.bounded_below(&end);
        let open = with_open_time.then(|| open.bounded_above(&end));
        let since = |curve: &Amount, from: &Time| curve.shifted(from, &-curve.just_after(from));
        let phase = |(window, start): (&Window, Time)| {
            let served_from = lasted(&window.clear, &start, &window.deficit);
            let rest = without(window.clear.clone(), &[window.span[0].clone(), served_from]);
            let first = Amount::ramps(self.link.exact(), rest.into_iter().map(|span| span.map(|edge| edge - &start)));
            let later = since(&sure, &window.span[1]).shifted(&(&start - &window.span[1]), &Data::ZERO);
            Phase { bits: Amount::sum([first, later]), open: open.as_ref().map(|open| in_time(since(open, &start))) }
        };
        starts.into_iter().map(phase).collect()
    }

    /// One phase for all the starts, from the bands that the curves of the service and of the open time run in.
    fn straight(&self, sure: &MinPlus, open: &MinPlus, starts: &[(&Window, Time)]) -> Phase {
        let swing = |curve: &MinPlus| {
            let [low, high] = curve.band().map(|line| line.bounded_above(&Time::ZERO).just_after(&Time::ZERO));
            high - low
        };
        let rate = Rate::new(sure.slope().clone());
        let wait = starts.iter().map(|(window, start)| &window.span[1] - start).max().unwrap_or_default();
        Phase {
            bits: Amount::affine(&Data::ZERO, rate.exact()).shifted(&-(wait + swing(sure) / &rate), &Data::ZERO),
            open: Some(Amount::affine(&swing(open), open.slope()).times(self.link.per_bit().exact())),
        }
    }
}
