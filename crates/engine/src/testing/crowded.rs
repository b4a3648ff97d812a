//! Ports near the edge of stability: high loads, high idleSlopes, and freezers in any order.

use crate::model::scenario::{Contract, Flow, Port, Queue, Scenario, Shaper, Source};
use crate::numbers::exact::ratio;
use crate::numbers::quantity::{Data, Rate, Time};
use crate::support::rng::Rng;

const LINK_MEGABITS: u64 = 100;

/// A queue for so many Mbit/s. Its idleSlope is anywhere from that to the link's rate.
fn queue(place: usize, megabits: u64, rng: &mut Rng) -> Queue {
    let slope = if rng.one_in(4) { LINK_MEGABITS } else { rng.between(megabits, LINK_MEGABITS) };
    let shaper = Shaper::Cbs { idle_slope: Rate::megabits_per_second(slope), freeze: !rng.one_in(5) };
    let is_shaped = rng.one_in(if place == 0 { 5 } else { 2 });
    Queue {
        shaper: is_shaped.then_some(shaper),
        preemptable: rng.one_in(if is_shaped { 4 } else { 1 }) && !rng.one_in(5),
        ..Queue::unshaped(format!("q{place}"))
    }
}

/// The first two unshaped queues in a row take turns.
fn pair_up(queues: &mut [Queue], rng: &mut Rng) {
    let Some(first) = queues.windows(2).position(|pair| pair.iter().all(|queue| queue.shaper.is_none())) else {
        return;
    };
    let preemptable = queues[first].preemptable;
    for queue in &mut queues[first..first + 2] {
        queue.quantum = Some(Data::bytes(rng.between(100, 2000)));
        queue.preemptable = preemptable;
    }
}

fn flow(name: String, queue: &Queue, rate: Rate, rng: &mut Rng) -> Flow {
    let largest = if rng.one_in(2) { rng.between(64, 300) } else { rng.between(300, 1500) };
    let contract = match rng.below(8) {
        0 if queue.shaper.is_some() || rng.one_in(3) => Contract::BestEffort,
        1 => Contract::Lrq { rate },
        2 => Contract::Periodic { period: Data::bytes(largest) / rate, packets: 1, jitter: Time::ZERO, phase: None },
        _ => Contract::TokenBucket { burst: Data::bytes(largest * rng.between(1, 4)), rate },
    };
    Flow {
        min_packet: rng.one_in(3).then(|| Data::bytes(rng.between(64, largest))),
        source: Source::Greedy { start: Time::microseconds(rng.below(300)) },
        ..Flow::new(name, queue.name.clone(), Data::bytes(largest), contract)
    }
}

/// Equal ports without gates in a row. The contracts take 40 to 97% of each link, before any cuts.
pub(super) fn crowded(ports: usize, rng: &mut Rng) -> Scenario {
    let parts: Vec<u64> = (0..rng.between(2, 6)).map(|_| rng.between(1, 10)).collect();
    let load = rng.between(40, 97);
    let whole = parts.iter().sum::<u64>();
    let megabits: Vec<u64> = parts.iter().map(|part| (part * load / whole).max(1)).collect();
    let mut queues: Vec<Queue> = megabits.iter().enumerate().map(|(place, &own)| queue(place, own, rng)).collect();
    if rng.one_in(3) {
        pair_up(&mut queues, rng);
    }
    let path: Vec<String> = (0..ports).map(|port| format!("p{port}")).collect();
    let mut flows = Vec::new();
    for (queue, &own) in queues.iter().zip(&megabits) {
        let count = rng.between(1, 2);
        for _ in 0..count {
            let rate = Rate::megabits_per_second(own).times(ratio(1, count));
            flows.push(Flow { path: path.clone(), ..flow(format!("f{}", flows.len()), queue, rate, rng) });
        }
    }
    let port = |name: &String| Port::new(name.clone(), Rate::megabits_per_second(LINK_MEGABITS), queues.clone());
    let scenario = Scenario::new("crowded", path.iter().map(port).collect(), flows);
    Scenario { duration: Some(Time::microseconds(6000)), ..scenario }
}
