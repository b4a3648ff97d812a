//! What preemption costs a preemptable queue. `docs/proofs/preemption.md` derives it.

use crate::bound::port::competitor::CompetingQueue;
use crate::bound::port::context::QueueContext;
use crate::bound::port::preemption_cost::CUT_BYTES;
use crate::bound::port::supply::{WindowInterference, without};
use crate::bound::traffic::arrivals::{Amount, Arrivals, Member, first_packets, is_periodic, sent_together};
use crate::bound::traffic::{Sizes, whole_packets};
use crate::model::network::{UNCUT_END_BYTES, Visit};
use crate::model::scenario::Contract;
use crate::numbers::quantity::{Data, Quantity, Rate, Time};

/// What the cuts cost if each packet of this size in some data makes one.
fn one_cut_each(data: &Amount, size: &Data) -> Amount {
    data.times(&Data::bytes(CUT_BYTES).over(size))
}

/// The bytes of one of its packets that go before the end which nothing interrupts.
pub fn cut_part(context: &QueueContext<'_>, size: &Data) -> Data {
    if context.queue.can_be_cut { (size - Data::bytes(UNCUT_END_BYTES)).max(Data::ZERO) } else { Data::ZERO }
}

/// From a curve for the moment at which that end begins, the one for a start that is l/c before the departure.
pub fn as_if_uncut(context: &QueueContext<'_>, curve: Amount, size: &Data) -> Amount {
    if context.queue.can_be_cut {
        curve.shifted(&(cut_part(context, size) / context.link()), &Data::ZERO)
    } else {
        curve
    }
}

/// The packets of one size that a token bucket allows, as data.
fn in_packets_of(context: &QueueContext<'_>, size: &Data, burst: &Data, rate: &Rate, horizon: &Time) -> Amount {
    let sizes = Sizes { smallest: size.clone(), largest: size.clone() };
    first_packets(&whole_packets(burst, rate, &sizes, context.link()), horizon)
}

/// The cost of one cut for each packet that reaches an express queue within a time.
fn cuts_by_arrivals(
    context: &QueueContext<'_>,
    competitor: &CompetingQueue<'_>,
    arrivals: &Arrivals,
    horizon: &Time,
) -> Amount {
    let of_flow = |(visit, member): (&Visit, &Member)| {
        let flow = &context.network.flows[visit.flow];
        let traffic = &member.traffic;
        let smallest = &flow.smallest + &context.port.overhead;
        let data = match flow.contract {
            _ if is_periodic(flow) && !member.journey.is_reshaped => traffic.curve.bounded_above(horizon),
            // Its last packet counts once, whatever its size.
            Contract::Lrq { .. } => {
                let burst = &traffic.burst - (&flow.largest - &flow.smallest);
                in_packets_of(context, &smallest, &burst, &traffic.rate, horizon)
            }
            _ => in_packets_of(context, &smallest, &traffic.burst, &traffic.rate, horizon),
        };
        one_cut_each(&data, &smallest)
    };
    let by_flows = Amount::sum(competitor.queue.visits.iter().zip(&arrivals.members).map(of_flow));
    by_flows.minimum(&one_cut_each(&arrivals.shaped(horizon), &competitor.sizes.smallest))
}

/// The cost of the cuts that an express queue makes within a time: from a quiet instant, or else from any.
fn cuts_by(
    context: &QueueContext<'_>,
    competitor: &CompetingQueue<'_>,
    is_quiet: bool,
    horizon: &Time,
) -> Option<Amount> {
    let smallest = &competitor.sizes.smallest;
    let slope = competitor.slope.as_ref();
    let waited = if is_quiet && slope.is_none() { Some(Time::ZERO) } else { competitor.bounds.delay().cloned() };
    let by_arrivals = competitor.arrivals().zip(waited).map(|(arrivals, waited)| {
        cuts_by_arrivals(context, competitor, arrivals, &(horizon + &waited)).shifted(&waited, &Data::ZERO)
    });
    let credit = if is_quiet { Some(Data::ZERO) } else { competitor.ceiling() };
    let by_credit = slope.zip(credit).map(|(slope, credit)| {
        one_cut_each(&in_packets_of(context, smallest, &(credit + smallest), slope, horizon), smallest)
    });
    let once_each = by_arrivals.into_iter().chain(by_credit).reduce(|least, next| least.minimum(&next))?;
    // In each of its windows, one packet may make a cut and then no longer fit.
    let in_vain = competitor.queue.gate.as_ref().map(|gate| {
        let each_cycle = Data::bytes(CUT_BYTES * gate.windows.len() as u64);
        let rate = &each_cycle / &gate.cycle;
        Amount::affine(&(each_cycle + Data::bytes(CUT_BYTES) + &rate * &context.port.gate_jitter), rate.exact())
    });
    Some(Amount::sum(in_vain.into_iter().chain([once_each])))
}

/// For each express queue among its companions, and among those that count as a total, what its cuts cost.
pub fn cut_costs<'s>(
    context: &'s QueueContext<'_>,
    [companions, totals]: [impl Iterator<Item = &'s CompetingQueue<'s>>; 2],
    horizon: &'s Time,
) -> impl Iterator<Item = Option<Amount>> {
    let competitors =
        companions.map(|competitor| (competitor, true)).chain(totals.map(|competitor| (competitor, false)));
    let pays = context.queue.is_preemptable && context.has_cuts();
    let express = competitors.filter(move |(competitor, _)| pays && !competitor.queue.is_preemptable);
    express.map(|(competitor, is_quiet)| cuts_by(context, competitor, is_quiet, horizon))
}

/// What is left to it from a quiet instant if every fragment is as short as can be, before any lower packet.
/// `None` if nothing is cut, or the port has gates.
pub fn left_in_fragments<'s>(
    context: &'s QueueContext<'_>,
    companions: impl Iterator<Item = &'s CompetingQueue<'s>> + Clone,
    horizon: &Time,
) -> Option<Amount> {
    if !context.meets_cuts() || !context.port.cycle.is_zero() {
        return None;
    }
    let sent = |preemptable: bool| {
        let competitors = companions.clone().filter(move |competitor| competitor.queue.is_preemptable == preemptable);
        let unshaped = competitors
            .clone()
            .filter(|competitor| competitor.queue.idle_slope.is_none())
            .filter_map(CompetingQueue::arrivals);
        let shaped = competitors.filter_map(|competitor| competitor.sent_from_quiet(context.link(), horizon));
        Amount::sum(shaped.chain([sent_together(unshaped, horizon)]))
    };
    let useful = context.port.min_fragment.over(&(&context.port.min_fragment + Data::bytes(CUT_BYTES)));
    Some(context.whole_link().less(&sent(false)).times(&useful).less(&sent(true)))
}

/// A packet of a queue that counts as a total may have been cut before the quiet instant, and still cost that.
pub fn earlier_cut<'s>(mut totals: impl Iterator<Item = &'s CompetingQueue<'s>>) -> Data {
    Data::bytes(if totals.any(|competitor| competitor.queue.can_be_cut) { CUT_BYTES } else { 0 })
}

/// Adds the holds to the interference in one of its windows, and what may be left over from each mask and from before
/// the opening: the bytes of one cut, and the rest of one packet. `blocker` is the largest other one that can be cut.
pub fn with_holds<'s>(
    context: &'s QueueContext<'_>,
    mut interference: WindowInterference,
    masked: impl Iterator<Item = &'s CompetingQueue<'s>> + Clone,
    blocker: Data,
) -> WindowInterference {
    if !context.meets_cuts() {
        return interference;
    }
    let window = interference.window.clone();
    let rest_of = |competitor: &CompetingQueue<'_>| {
        if competitor.queue.can_be_cut { competitor.sizes.largest.clone() } else { Data::ZERO }
    };
    let mut leave_over = |from: &Time, rest: Data| {
        interference.allowances.push((from.clone(), (rest + Data::bytes(CUT_BYTES)) / context.link()));
    };
    leave_over(&window[0], masked.clone().map(rest_of).fold(blocker, Ord::max));
    for competitor in masked {
        let spans = competitor.queue.open_within(window.each_ref());
        for [_, until] in spans.iter().filter(|[_, until]| *until < window[1]) {
            leave_over(until, rest_of(competitor));
        }
    }
    let released = context.port.sure_release.as_ref().map(|release| release.open_within(window.each_ref()));
    let holds = released.map(|spans| spans.iter().fold(vec![window.clone()], without)).unwrap_or_default();
    for [_, until] in holds.iter().filter(|[_, until]| *until < window[1]) {
        leave_over(until, Data::ZERO);
    }
    interference.masks.extend(holds);
    interference
}
