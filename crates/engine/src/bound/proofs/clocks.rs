//! Delays in an unshaped queue whose arrivals all have timetables. `docs/proofs/clocks.md` derives them.

use crate::bound::model::{Gap, Pair};
use crate::bound::port::competitor::{CompetingQueue, blocking};
use crate::bound::port::context::QueueContext;
use crate::bound::port::supply::Span;
use crate::bound::traffic::arrivals::{Amount, Arrivals, Member};
use crate::bound::traffic::timetable::{Timetable, common_period};
use crate::calculus::curve::MinPlus;
use crate::model::id::FlowId;
use crate::model::network::Visit;
use crate::model::scenario::Contract;
use crate::numbers::exact::to_count;
use crate::numbers::quantity::{Data, Quantity, Time};

/// The most arrival spans in one repeat of all the timetables, and between two instants at which the queue is sure to
/// be empty.
const MOST_ARRIVAL_SPANS: u64 = 5000;
const MOST_ARRIVAL_SPANS_IN_A_ROW: usize = 250;
/// The most gate entries in one repeat, where higher queues have gates.
const MOST_HIGHER_ENTRIES: u64 = 20_000;
/// Repeats in which to look for such an instant that comes again.
const LAPS: u64 = 3;
/// The most windows that an arrival span may wait through, and guesses at how long higher queues have to interfere.
const MOST_WINDOWS: usize = 2000;
const MOST_GUESSES: u32 = 12;

pub struct Aligned {
    /// The queue's bound, with the arrivals and the service of the arrival span that has it.
    pub gap: Gap,
    /// For each visit: its bound, and the latest departure for each span of its timetable.
    pub visits: Vec<(Time, Vec<Time>)>,
}

/// One repeat of one span of a flow's timetable.
struct ArrivalSpan {
    visit: usize,
    span: usize,
    feed: usize,
    /// How much later it is than the span.
    lap: Time,
    earliest: Time,
    latest: Time,
    bits: Data,
    largest: Data,
    outcome: Option<Outcome>,
}

struct Outcome {
    departure: Time,
    delay: Time,
    /// What can arrive with it within a time.
    together: Amount,
}

/// A window as far as it is sure to be open, whatever its clock's error.
struct Slot {
    /// `None` if the gate never closes.
    closes: Option<Time>,
    /// A queue that is busy from before the opening is served from here on.
    usable: Time,
    /// One that becomes busy later is served after this.
    stall: Time,
}

/// A higher queue, with the most that it sends in any interval.
struct HigherQueue<'a> {
    competitor: &'a CompetingQueue<'a>,
    output: Option<Amount>,
    /// The arrival times and wire bits of each of its flows' batches, if all have their sources' timetables.
    batches: Option<Vec<(&'a Timetable, Data)>>,
}

struct TimetableAnalysis<'a> {
    context: &'a QueueContext<'a>,
    arrivals: &'a Arrivals,
    /// ε.
    error: &'a Time,
    higher: Vec<HigherQueue<'a>>,
}

/// `None` unless the queue is sure to be empty at some instant of each repeat.
pub fn aligned<'a>(context: &'a QueueContext<'a>, arrivals: &'a Arrivals) -> Option<Aligned> {
    let is_plain = || context.queue.idle_slope.is_none() && !context.meets_cuts() && !context.has_peers();
    let error = context.network.clock_error.as_ref().filter(|_| is_plain())?;
    let timetables =
        arrivals.members.iter().map(|member| member.journey.timetable.as_ref()).collect::<Option<Vec<_>>>()?;
    let repeat = timetables.iter().map(|times| times.period.clone()).reduce(|all, next| common_period(&all, &next))?;
    let repeat = match context.higher.iter().find_map(|competitor| competitor.queue.gate.as_ref()) {
        Some(gate) => {
            let repeat = common_period(&repeat, &gate.cycle);
            let entries = to_count(&repeat.over(&gate.cycle)).saturating_mul(context.queue.openings.len() as u64);
            (entries <= MOST_HIGHER_ENTRIES).then_some(repeat)?
        }
        None => repeat,
    };
    let higher_queue = |competitor: &'a CompetingQueue<'a>| HigherQueue {
        competitor,
        output: competitor.output(context.link(), &repeat),
        batches: batches(context, competitor, &repeat),
    };
    let analysis =
        TimetableAnalysis { context, arrivals, error, higher: context.higher.iter().map(higher_queue).collect() };
    let arrival_spans = analysis.one_repeat(analysis.arrival_spans(&timetables, &repeat)?, &repeat)?;
    analysis.gather(&timetables, arrival_spans)
}

/// The wire bits of a span, if each is one period of the flow's source. A flow with a phase can have lost that
/// timetable on its way, and a span of a gate's window may hold many periods.
fn batch(context: &QueueContext<'_>, flow: FlowId, times: &Timetable) -> Option<Data> {
    let flow = &context.network.flows[flow];
    let Contract::Periodic { packets, phase: Some(_), .. } = flow.contract else { return None };
    times.is_of_source().then(|| (&flow.largest + &context.port.overhead).times(packets))
}

fn batches<'a>(
    context: &QueueContext<'a>,
    competitor: &'a CompetingQueue<'a>,
    repeat: &Time,
) -> Option<Vec<(&'a Timetable, Data)>> {
    let of_flow = |(visit, member): (&Visit, &'a Member)| {
        let times = member.journey.timetable.as_ref()?;
        let repeats_in_time = repeat.over(&times.period).denominator().is_one();
        Some((times, batch(context, visit.flow, times).filter(|_| repeats_in_time)?))
    };
    competitor.queue.visits.iter().zip(&competitor.arrivals()?.members).map(of_flow).collect()
}

impl TimetableAnalysis<'_> {
    /// Those that may begin within the first repeats, in the order of their earliest times.
    fn arrival_spans(&self, timetables: &[&Timetable], repeat: &Time) -> Option<Vec<ArrivalSpan>> {
        let copies = |times: &Timetable| to_count(&repeat.over(&times.period));
        let count = timetables.iter().map(|times| copies(times).saturating_mul(times.spans.len() as u64));
        if count.fold(0, u64::saturating_add) > MOST_ARRIVAL_SPANS {
            return None;
        }
        let mut arrival_spans = Vec::new();
        let context = self.context;
        for (visit, (times, member)) in timetables.iter().zip(&self.arrivals.members).enumerate() {
            let flow = context.queue.visits[visit].flow;
            let largest = &context.network.flows[flow].largest + &context.port.overhead;
            for (place, span) in times.spans.iter().enumerate() {
                let by_curve = || member.traffic.curve.just_after(&(&span.latest - &span.earliest)).ok();
                let bits = batch(context, flow, times).or_else(by_curve)?;
                let first = -times.period.times(span.earliest.over(&times.period).floor());
                arrival_spans.extend((0..LAPS * copies(times)).map(|copy| &first + times.period.times(copy)).map(
                    |lap| ArrivalSpan {
                        visit,
                        span: place,
                        feed: member.feed,
                        earliest: &span.earliest + &lap,
                        latest: &span.latest + &lap,
                        lap,
                        bits: bits.clone(),
                        largest: largest.clone(),
                        outcome: None,
                    },
                ));
            }
        }
        arrival_spans.sort_by(|left, right| left.earliest.cmp(&right.earliest));
        Some(arrival_spans)
    }

    /// The arrival spans between two empty instants that are one repeat apart, with their outcomes.
    fn one_repeat(&self, mut arrival_spans: Vec<ArrivalSpan>, repeat: &Time) -> Option<Vec<ArrivalSpan>> {
        let mut by_latest: Vec<usize> = (0..arrival_spans.len()).collect();
        by_latest.sort_by(|left, right| arrival_spans[*left].latest.cmp(&arrival_spans[*right].latest));
        // A row of arrival spans begins with the queue empty.
        let mut rows = vec![0];
        let mut done = 0;
        let mut empty_from = Time::ZERO;
        for equals in by_latest
            .chunk_by(|left, right| arrival_spans[*left].latest == arrival_spans[*right].latest)
            .collect::<Vec<_>>()
        {
            let first = rows[rows.len() - 1];
            let latest = &arrival_spans[equals[0]].latest.clone();
            let row =
                &arrival_spans[first..arrival_spans.partition_point(|arrival_span| arrival_span.earliest <= *latest)];
            if row.len() > MOST_ARRIVAL_SPANS_IN_A_ROW || latest - &row[0].earliest > *repeat {
                return None;
            }
            let (departure, within, together) = self.outcome(row, latest, repeat)?;
            for &place in equals {
                let delay = within.iter().cloned().fold(&departure - &arrival_spans[place].earliest, Ord::min);
                arrival_spans[place].outcome =
                    Some(Outcome { departure: departure.clone(), delay, together: together.clone() });
            }
            done += equals.len();
            empty_from = empty_from.max(departure);
            let next = &arrival_spans.get(done)?.earliest;
            if empty_from <= *next
                && arrival_spans[first..done].iter().all(|arrival_span| arrival_span.outcome.is_some())
            {
                let again = next - repeat;
                if let Some(&start) = rows.iter().find(|&&start| arrival_spans[start].earliest == again) {
                    return Some(arrival_spans.drain(start..done).collect());
                }
                rows.push(done);
            }
        }
        None
    }

    /// For a packet that arrives by `latest`, behind any of a row of arrival spans: its latest departure, its longest
    /// delay if that is known too, and what can arrive together.
    fn outcome(&self, row: &[ArrivalSpan], latest: &Time, repeat: &Time) -> Option<(Time, Option<Time>, Amount)> {
        let link = self.context.link();
        let by_feed = |place: &dyn Fn(&ArrivalSpan) -> Time| {
            let feeds = self.arrivals.feeds.iter().enumerate();
            Amount::sum(feeds.map(|(index, feed)| {
                let arrival_spans = row.iter().filter(|arrival_span| arrival_span.feed == index);
                feed.limited(Amount::steps(
                    arrival_spans.map(|arrival_span| (place(arrival_span), arrival_span.bits.clone())).collect(),
                ))
            }))
        };
        let ahead = by_feed(&|arrival_span| (latest - &arrival_span.latest).max(Time::ZERO));
        let together = by_feed(&|_| Time::ZERO);
        let mut guess = latest.clone();
        for attempt in 0..MOST_GUESSES {
            let (departure, stall) = self.departure(row, latest, &ahead, &guess)?;
            if &departure - &row[0].earliest > *repeat {
                return None;
            }
            if departure <= guess || self.higher.is_empty() {
                let backlog = together.most_above(link.exact(), [&Time::ZERO, &(latest - &row[0].earliest)]);
                return Some((departure, stall.map(|stall| stall + backlog / link), together));
            }
            // Steps settle at once. A slope needs the guess to overshoot.
            guess = &departure + (&departure - guess).times(attempt.saturating_sub(1));
        }
        None
    }

    /// The latest departure if higher queues send only up to `guess`. If that is in the first slot, also the
    /// longest that the link can keep the queue waiting. `ahead` is the data that can come in a time before `latest`.
    fn departure(
        &self,
        row: &[ArrivalSpan],
        latest: &Time,
        ahead: &Amount,
        guess: &Time,
    ) -> Option<(Time, Option<Time>)> {
        let link = self.context.link();
        let mut from = row[0].earliest.clone();
        let largest = row.iter().map(|arrival_span| &arrival_span.largest).max()?;
        let mut carried = Data::ZERO;
        for (missed, Slot { closes, usable, stall }) in
            self.slots([&row[0].earliest, guess]).take(MOST_WINDOWS).enumerate()
        {
            let mut work = carried.clone();
            let mut end = None;
            if from <= *latest {
                // The queue may become busy at any time from the last closing to this one.
                let until = closes.iter().fold(latest, Ord::min);
                work = work.max(ahead.just_after(&(latest - &from)));
                end = Some(
                    latest + &stall + ahead.most_above(link.exact(), [&(latest - until), &(latest - &from)]) / link,
                );
            }
            let end = end.into_iter().fold(&usable + &work / link, Ord::max);
            let Some(closes) = closes.filter(|closes| end > *closes || latest > closes) else {
                return Some((end, (missed == 0).then(|| stall.max(usable - from))));
            };
            let may_remain = row
                .iter()
                .filter(|arrival_span| arrival_span.outcome.as_ref().is_none_or(|known| known.departure > closes));
            carried = match end > closes {
                true => work
                    .min(link * (&end - &closes) + largest)
                    .min(may_remain.map(|arrival_span| arrival_span.bits.clone()).sum()),
                false => Data::ZERO,
            };
            from = closes;
        }
        None
    }

    /// The slots that close from the first time on. Higher queues send up to the second.
    fn slots<'s>(&'s self, [from, guess]: [&'s Time; 2]) -> Box<dyn Iterator<Item = Slot> + 's> {
        let context = self.context;
        let error = self.error;
        let Some(gate) = &context.queue.gate else {
            let stall = context.blocking() / context.link() + self.interference(&[from.clone(), guess.clone()]);
            return Box::new([Slot { closes: None, usable: from.clone(), stall }].into_iter());
        };
        let has_slots = gate.windows.iter().any(|(_, length)| *length > error.times(2));
        let windows = gate.windows_from(&(from + error)).take_while(move |_| has_slots);
        Box::new(windows.filter(move |[opens, closes]| closes - opens > error.times(2)).map(move |window| {
            let [at_opening, within] = blocking(&context.lower, context.port, &window);
            let opens = &window[0] + error;
            let closes = &window[1] - error;
            let taken = self.interference(&[from.max(&opens).clone(), guess.min(&closes).clone()]);
            Slot { closes: Some(closes), usable: opens + at_opening + &taken, stall: within + taken }
        }))
    }

    /// The longest that higher queues have the link in a span of true time.
    fn interference(&self, [from, until]: &Span) -> Time {
        let link = self.context.link();
        let taken = |HigherQueue { competitor, output, batches }: &HigherQueue<'_>| {
            // The widest gate counts from the earliest that an edge can come, which is ε before true time.
            let open = competitor.queue.open_within([&(from + self.error), &(until + self.error)]);
            let by_curve = CompetingQueue::time_taken(output.as_ref(), &open, link);
            let Some((batches, delay)) = batches.as_ref().zip(competitor.bounds.delay()) else { return by_curve };
            let bits = batches.iter().map(|(times, batch)| batch.times(times.count_within([&(from - delay), until])));
            by_curve.min(bits.sum::<Data>() / link)
        };
        self.higher.iter().filter(|_| from < until).map(taken).sum()
    }

    fn gather(&self, timetables: &[&Timetable], arrival_spans: Vec<ArrivalSpan>) -> Option<Aligned> {
        let unset = |times: &&Timetable| (Time::ZERO, times.spans.iter().map(|span| span.latest.clone()).collect());
        let mut visits: Vec<(Time, Vec<Time>)> = timetables.iter().map(unset).collect();
        let mut outcomes = Vec::new();
        for arrival_span in arrival_spans {
            let outcome = arrival_span.outcome?;
            let (delay, departures) = &mut visits[arrival_span.visit];
            *delay = outcome.delay.clone().max(delay.clone());
            departures[arrival_span.span] =
                (&outcome.departure - arrival_span.lap).max(departures[arrival_span.span].clone());
            outcomes.push(outcome);
        }
        let Outcome { delay, together, .. } = outcomes
            .into_iter()
            .max_by_key(|arrival_span| (arrival_span.delay.clone(), arrival_span.together.last_level()))?;
        // The link's rate after the latency that makes the distance come out as the bound.
        let link = self.context.link();
        let together = together.curve();
        let alone = together.horizontal_distance(&MinPlus::rate_latency(link, &Time::ZERO)).ok()?;
        let service = MinPlus::rate_latency(link, &Time::ZERO).shifted(&(alone.value - &delay), &Data::ZERO);
        let gap = Gap { curves: Pair::MinPlus(together, service), delay, level: alone.y, from: alone.x, exact: true };
        Some(Aligned { gap, visits })
    }
}
