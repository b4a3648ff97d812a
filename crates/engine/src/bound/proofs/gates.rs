//! R and T for a queue whose windows are the same as others' or apart from them. `docs/proofs/gates.md` derives it.

use crate::bound::delay::reason::Reason;
use crate::bound::delay::service::{Service, Setting};
use crate::bound::port::context::{Formula, Load, Outcome, QueueContext};
use crate::bound::traffic::Sizes;
use crate::calculus::curve::MinPlus;
use crate::model::scenario::Gate;
use crate::numbers::exact::Exact;
use crate::numbers::quantity::{Data, Quantity, Rate, Time};

/// The curve that follows the windows costs the square of their number. Beyond this, R and T stand alone.
const MOST_WINDOWS: usize = 12;

pub fn outcome(context: &QueueContext<'_>, gate: &Gate) -> Outcome {
    if context.is_frozen() {
        return (Err(None), None);
    }
    if context.queue.idle_slope.is_none() && context.higher.is_empty() && context.lower.is_empty() {
        let slots = gate.narrowed([&context.port.gate_jitter, &Time::ZERO]);
        return (exclusive(&context.port.rate, context.sizes, &slots).map_err(Some), None);
    }
    match Shared::of(context, gate) {
        Err(reason) => (Err(Some(reason)), None),
        Ok(shared) => match context.queue.idle_slope.as_ref() {
            None => (Ok(shared.unshaped(context.higher.is_empty())), None),
            Some(idle_slope) => match shared.shaped(idle_slope) {
                Ok((service, ceiling)) => (Ok(service), Some(ceiling)),
                Err(reason) => (Err(reason), None),
            },
        },
    }
}

/// The stretch of a window in which a backlogged queue is sure of service.
struct Stretch {
    start: Time,
    length: Time,
    /// A backlog that begins after this may get nothing from the window.
    last_chance: Time,
}

/// Service at `rate` during each stretch, from the worst moment to begin.
fn worst_phase(rate: &Rate, stretches: &[Stretch], cycle: &Time) -> Option<MinPlus> {
    let from = |missed: usize| {
        let later = &stretches[missed + 1..];
        let again = &stretches[..=missed];
        let spans = later
            .iter()
            .map(|stretch| (stretch, Time::ZERO))
            .chain(again.iter().map(|stretch| (stretch, cycle.clone())));
        spans.map(|(stretch, lap)| (&stretch.start + lap, stretch.length.clone())).collect::<Vec<_>>()
    };
    // Each copy starts with its first stretch and is then delayed, as its last may run past the last chance.
    let curve = |missed: usize| {
        let spans = from(missed);
        let first = spans[0].0.clone();
        let spans: Vec<_> = spans.into_iter().map(|(start, length)| (start - &first, length)).collect();
        MinPlus::ramps(rate, &spans, cycle).shifted(&(&stretches[missed].last_chance - first), &Data::ZERO)
    };
    (0..stretches.len())
        .filter(|_| stretches.len() <= MOST_WINDOWS)
        .map(curve)
        .reduce(|least, next| least.minimum(&next))
}

/// No other queue sends in its windows. A whole window of length w carries max(cw − lᴹ, ⌊cw/lᴹ⌋·lᵐ).
fn exclusive(link: &Rate, sizes: &Sizes, gate: &Gate) -> Result<Service, Reason> {
    let longest = &sizes.largest / link;
    let usable = gate.windows.iter().filter(|(_, length)| *length >= longest);
    let stretches: Vec<Stretch> = usable
        .map(|(start, length)| Stretch {
            start: start.clone(),
            length: (length - &longest).max((&sizes.smallest / link).times(length.over(&longest).floor())),
            last_chance: start + length - &longest,
        })
        .collect();
    if stretches.is_empty() {
        return Err(Reason::StarvedInWindows { guard: longest });
    }
    let share = stretches.iter().map(|stretch| stretch.length.clone()).sum::<Time>().over(&gate.cycle);
    // The lag behind the mean rate, from a last chance to a later start, splits into a term for each end.
    let mut served = Time::ZERO;
    let mut starts = Vec::new();
    let mut chances = Vec::new();
    for stretch in &stretches {
        starts.push(&stretch.start - served.times(Exact::ONE / &share));
        served = served + &stretch.length;
        chances.push(&stretch.last_chance - served.times(Exact::ONE / &share));
    }
    let latency = starts.into_iter().max().unwrap_or_default() - chances.into_iter().min().unwrap_or_default();
    Ok(Service {
        windows: worst_phase(link, &stretches, &gate.cycle),
        ..Service::new(Setting::ExclusiveWindows, link.times(share), latency)
    })
}

/// Slopes of a function of time: in a window before its guard zone, in the guard zone, in the margins in which the
/// gate may be open or closed, and while it is closed.
type Slopes = [Rate; 4];

/// A queue that shares its windows, or is shaped.
struct Shared<'a> {
    gate: &'a Gate,
    /// 2ε: how late an opening or a closing may come.
    jitter: &'a Time,
    link: &'a Rate,
    /// The end of a window in which a packet of this queue or a higher one may not fit.
    guard: Time,
    /// f: what the higher queues leave of the link.
    left: Slopes,
    /// K = lᴸ + F + σᵤ.
    ahead: Data,
}

impl<'a> Shared<'a> {
    fn of(context: &'a QueueContext<'_>, gate: &'a Gate) -> Result<Self, Reason> {
        let link = &context.port.rate;
        let unshaped = context.unshaped_load()?;
        let shaped = context.shaped_load();
        let Load { burst, rate: taken } = unshaped.plus(&shaped);
        let largest =
            context.higher.iter().map(|competitor| &competitor.sizes.largest).fold(&context.sizes.largest, Ord::max);
        let left = [link - &taken, -taken.clone(), -taken, -unshaped.rate];
        let shared = Self {
            gate,
            jitter: &context.port.gate_jitter,
            link,
            guard: largest / link,
            left,
            ahead: burst + context.blocking(),
        };
        if shared.mean(&shared.left) <= Rate::ZERO {
            return Err(Reason::StarvedInWindows { guard: shared.guard });
        }
        Ok(shared)
    }

    /// One cycle, as lengths with the index of their slope.
    fn phases(&self) -> impl Iterator<Item = (Time, usize)> {
        let Gate { windows, cycle } = self.gate;
        windows.iter().enumerate().flat_map(move |(index, (start, length))| {
            let next = windows.get(index + 1).map_or_else(|| &windows[0].0 + cycle, |next| next.0.clone());
            let closed = next - start - length;
            let [opening, closing] = [length, &closed].map(|span| span.min(self.jitter).clone());
            let slot = length - &opening;
            let guard = (&slot).min(&self.guard).clone();
            [(opening, 2), (slot - &guard, 0), (guard, 1), (closing.clone(), 2), (closed - closing, 3)]
        })
    }

    fn mean(&self, slopes: &Slopes) -> Rate {
        self.phases().map(|(length, phase)| &slopes[phase] * length).sum::<Data>() / &self.gate.cycle
    }

    /// The most by which the function can stray from its mean slope over any interval.
    fn swing(&self, slopes: &Slopes) -> Data {
        let mean = self.mean(slopes);
        let mut level = Data::ZERO;
        let mut low = Data::ZERO;
        let mut high = Data::ZERO;
        for (length, phase) in self.phases() {
            level = level + (&slopes[phase] - &mean) * length;
            low = low.min(level.clone());
            high = high.max(level.clone());
        }
        high - low
    }

    /// (rate × the least time in windows less their last `guard`, − `offset`), which may be negative.
    fn windows(&self, rate: &Rate, guard: &Time, offset: &Data) -> Option<MinPlus> {
        let stretch = |(start, length): (Time, Time)| Stretch { last_chance: &start + &length, start, length };
        let stretches: Vec<Stretch> =
            self.gate.narrowed([self.jitter, guard]).windows.into_iter().map(stretch).collect();
        Some(worst_phase(rate, &stretches, &self.gate.cycle)?.raised(&-offset.clone()))
    }

    fn unshaped(&self, on_top: bool) -> Service {
        let rate = self.mean(&self.left);
        let latency = (self.swing(&self.left) + &self.ahead) / &rate;
        let windows = on_top.then(|| self.windows(self.link, &self.guard, &self.ahead)).flatten();
        Service { windows, ..Service::new(Setting::SharedWindows, rate, latency) }
    }

    /// The service and the credit ceiling, which counts the credit that rises in guard zones.
    fn shaped(&self, idle_slope: &Rate) -> Formula<(Service, Data)> {
        let earned = |in_margins: Rate| -> Slopes { [idle_slope.clone(), idle_slope.clone(), in_margins, Rate::ZERO] };
        let [least, most] = [Rate::ZERO, idle_slope.clone()].map(earned);
        let weight = self.mean(&most).over(&self.mean(&self.left));
        if weight > Exact::ONE {
            return Err(None);
        }
        let drift: Slopes =
            std::array::from_fn(|phase| Rate::new(most[phase].exact() - self.left[phase].exact() * &weight));
        let ceiling = self.swing(&drift) + self.ahead.times(weight);
        let rate = self.mean(&least);
        let latency = (&ceiling + self.swing(&least)) / &rate;
        let windows = self.windows(idle_slope, &Time::ZERO, &ceiling);
        Ok((Service { windows, ..Service::new(Setting::GatedCbs, rate, latency) }, ceiling))
    }
}
