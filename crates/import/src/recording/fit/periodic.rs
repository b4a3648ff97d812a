//! Finds the period of a flow's packets, and the least jitter with which they keep to it.

use lastbit_engine::model::scenario::Contract;

use crate::recording::{Packet, TICKS_PER_SECOND, seconds};

const LEAST_PERIODS: usize = 3;
const LARGEST_BATCH: usize = 128;
/// So many packets are looked at to guess the period. The jitter is that of all of them.
const SAMPLE: usize = 2048;
/// The share of the intervals that must be about one period. The others may be pauses.
const REGULAR_SHARE: f64 = 0.7;
/// A period may always claim so many times the mean rate.
const MOST_EXCESS: f64 = 2.0;
/// In packets.
const LONG_STRETCH: usize = 50;
const NANOSECOND: i128 = TICKS_PER_SECOND / 1_000_000_000;

/// From each packet to the one a batch later.
fn intervals(packets: &[Packet], batch: usize) -> impl Iterator<Item = i128> {
    packets.windows(batch + 1).map(move |run| run[batch].ticks - run[0].ticks)
}

fn is_about(interval: i128, period: i128) -> bool {
    (interval - period).abs() < period / 2
}

fn median(mut intervals: Vec<i128>) -> i128 {
    let middle = (intervals.len() - 1) / 2;
    *intervals.select_nth_unstable(middle).1
}

/// The usual time between batches of this size, if most come that far apart and with a long gap between them. `gaps`
/// are those of the sample, longest first.
fn usual_interval(sample: &[Packet], gaps: &[i128], batch: usize) -> Option<i128> {
    let count = sample.len() - batch;
    let least = (REGULAR_SHARE * count as f64).ceil() as usize;
    let between_batches = gaps[least.div_ceil(batch) - 1];
    // A few intervals are enough to rule most sizes out.
    let some = sample.windows(batch + 1).step_by(count.div_ceil(31)).map(|run| run[batch].ticks - run[0].ticks);
    if median(some.collect()) / 3 > between_batches {
        return None;
    }
    let usual = median(intervals(sample, batch).collect());
    let regular = intervals(sample, batch).filter(|interval| is_about(*interval, usual));
    (between_batches >= usual / 2 && regular.count() >= least).then_some(usual)
}

/// The least J such that packets k batches apart are at least k·period − J apart. A pause costs nothing.
fn jitter(packets: &[Packet], batch: usize, period: i128) -> i128 {
    // For each place in a batch, how early its last packet came.
    let mut early = vec![0_i128; batch];
    let mut most = 0;
    for (interval, place) in intervals(packets, batch).zip((0..batch).cycle()) {
        early[place] = early[place].saturating_add(period - interval).max(0);
        most = most.max(early[place]);
    }
    most
}

/// The period with the fewest digits that the packets do not tell from their mean, and its jitter.
fn round_period(packets: &[Packet], batch: usize, usual: i128) -> (i128, i128) {
    let regular = intervals(packets, batch).filter(|interval| is_about(*interval, usual));
    let (count, excess) =
        regular.fold((0, 0_i128), |(count, sum), interval| (count + 1, sum.saturating_add(interval - usual)));
    let mean = usual + excess / count.max(1);
    let least = jitter(packets, batch, mean);
    let uncertainty = least / (count / batch as i128).max(1) * 2;
    let steps = (0..=10).rev().map(|digits| NANOSECOND * 10_i128.pow(digits));
    let rounded =
        steps.map(|step| (mean + step / 2) / step * step).filter(|period| (period - mean).abs() <= uncertainty);
    let mut candidates = rounded.map(|period| (period, jitter(packets, batch, period)));
    candidates.find(|(period, jitter)| *period > 0 && *jitter <= least.saturating_add(least / 2)).unwrap_or_else(|| {
        let period = mean / NANOSECOND * NANOSECOND;
        (period, jitter(packets, batch, period))
    })
}

/// The period in ticks and the batch that suit the packets best. A period counts each packet as the largest and each
/// pause as full, so it may claim more than the flow uses. That is tolerated up to the `negligible` rate, or up to the
/// `affordable` one if the flow keeps its period for long stretches. The rates are in bit/s.
fn guess(packets: &[Packet], [mean, negligible, affordable]: [f64; 3]) -> Option<(usize, i128)> {
    let sample = &packets[..packets.len().min(SAMPLE)];
    let largest = f64::from(packets.iter().map(|packet| packet.bits).max()?);
    let batches = 1..=LARGEST_BATCH.min(sample.len() / (LEAST_PERIODS + 1));
    let mut gaps: Vec<i128> = intervals(sample, 1).collect();
    gaps.sort_unstable_by_key(|gap| std::cmp::Reverse(*gap));
    let guesses = batches.filter_map(|batch| Some((batch, usual_interval(sample, &gaps, batch)?)));
    let claimed_rate =
        |&(batch, usual): &(usize, i128)| batch as f64 * largest * TICKS_PER_SECOND as f64 / usual as f64;
    let is_tolerable = |guess: &(usize, i128)| {
        let pauses = intervals(packets, guess.0).filter(|interval| !is_about(*interval, guess.1)).count();
        claimed_rate(guess) <= if pauses * LONG_STRETCH <= packets.len() { affordable } else { negligible }
    };
    // A batch that is a little too small also looks regular, but only at a jitter of most of a period.
    let unevenness = |&(batch, usual): &(usize, i128)| {
        let (period, jitter) = round_period(sample, batch, usual);
        (jitter as f64 / period as f64).max(0.5)
    };
    let close_to_mean = guesses
        .clone()
        .filter(|guess| claimed_rate(guess) <= MOST_EXCESS * mean)
        .map(|guess| (unevenness(&guess), guess));
    let evenest = close_to_mean.min_by(|left, right| left.0.total_cmp(&right.0));
    evenest.map(|(_, guess)| guess).or_else(|| guesses.take(1).find(is_tolerable))
}

/// `None` unless the packets come in equal batches, with less than a period of jitter. See [`guess`] for the rates.
pub(super) fn periodic(packets: &[Packet], rates: [f64; 3]) -> Option<Contract> {
    let (batch, usual) = guess(packets, rates)?;
    let (period, jitter) = round_period(packets, batch, usual);
    let jitter = jitter.saturating_add(NANOSECOND - 1) / NANOSECOND * NANOSECOND;
    let contract =
        || Contract::Periodic { period: seconds(period), packets: batch as u64, jitter: seconds(jitter), phase: None };
    (jitter < period).then(contract)
}
