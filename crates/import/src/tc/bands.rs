//! How many classes or bands a qdisc has, and which priorities go to each, with what `tc` fills in.

use std::ops::RangeInclusive;

use lastbit_engine::model::scenario::MOST_QUEUES;

use super::qdisc::Qdisc;
use crate::Error;

/// `ets` moves any other quantum into this range of bytes, without a word.
pub(super) const QUANTA: RangeInclusive<i64> = 256..=1 << 20;
pub(super) const PRIORITIES: usize = 16;
const MQPRIO_MAP: [i64; PRIORITIES] = [0, 1, 2, 3, 4, 5, 6, 7, 0, 1, 1, 1, 3, 3, 3, 3];
pub(super) const PRIO_MAP: [i64; PRIORITIES] = [1, 2, 2, 2, 1, 2, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1];
/// A band of `ets` without a quantum has the size of a full frame, in bytes.
const USUAL_QUANTUM: i64 = 1514;

pub(super) fn has_bands(qdisc: &Qdisc) -> bool {
    ["prio", "ets"].contains(&&qdisc.kind[..])
}

/// For each class or band, its quantum in bytes if it shares.
pub(super) fn bands(qdisc: &Qdisc) -> Result<Vec<Option<i64>>, Error> {
    let listed = qdisc.strict + qdisc.quanta.len() as i64;
    let count = qdisc.classes.unwrap_or(match &qdisc.kind[..] {
        "ets" => listed,
        "prio" => 3,
        _ if qdisc.queues.is_empty() => 8,
        _ => qdisc.queues.len() as i64,
    });
    let (key, map) = if has_bands(qdisc) { ("bands", "priomap") } else { ("num_tc", "map") };
    if !(1..=MOST_QUEUES as i64).contains(&count) {
        return Err(qdisc.refusal(format!("{key} must be 1 to {MOST_QUEUES}")));
    }
    if qdisc.map.len() > PRIORITIES {
        return Err(
            qdisc.refusal(format!("the {map} has {} entries, but there are {PRIORITIES} priorities", qdisc.map.len()))
        );
    }
    if let Some(class) = qdisc.map.iter().find(|class| !(0..count).contains(class)) {
        return Err(
            qdisc.refusal(format!("the {map} has {class}, but with {key} {count} it may name only 0 to {}", count - 1))
        );
    }
    if qdisc.strict < 0 || listed > count || qdisc.quanta.iter().any(|quantum| *quantum <= 0) {
        return Err(
            qdisc.refusal("the strict bands and the quanta must keep within the bands, and a quantum be above 0")
        );
    }
    let strict = if qdisc.kind == "ets" { qdisc.strict } else { count };
    let as_taken =
        |&quantum: &i64| if qdisc.is_shown { quantum } else { quantum.clamp(*QUANTA.start(), *QUANTA.end()) };
    let quanta = qdisc.quanta.iter().map(as_taken).chain(std::iter::repeat(USUAL_QUANTUM));
    Ok(std::iter::repeat_n(None, strict as usize).chain(quanta.map(Some)).take(count as usize).collect())
}

/// For each priority, its class or band, with what `tc` fills in. `None` if that names a class that is not there.
pub(super) fn priority_map(qdisc: &Qdisc, count: usize) -> Option<Vec<usize>> {
    let mut map = match &qdisc.kind[..] {
        "mqprio" if qdisc.map.is_empty() => MQPRIO_MAP,
        "prio" => PRIO_MAP,
        "ets" => [count as i64 - 1; PRIORITIES],
        _ => [0; PRIORITIES],
    };
    for (class, stated) in map.iter_mut().zip(&qdisc.map) {
        *class = *stated;
    }
    map.iter().map(|class| usize::try_from(*class).ok().filter(|class| *class < count)).collect()
}
