//! Seeded random scenarios.

use crate::model::scenario::{Contract, Flow, GateEntry, Port, Queue, Regulator, Scenario, Shaper, Source};
use crate::numbers::exact::ratio;
use crate::numbers::quantity::{Data, Rate, Time};
use crate::support::rng::Rng;

/// What a random scenario may have.
#[derive(Clone, Copy, Debug)]
pub struct Mix {
    pub ports: u64,
    pub gates: bool,
}

pub const MIXES: [Mix; 4] = [
    Mix { ports: 1, gates: false },
    Mix { ports: 1, gates: true },
    Mix { ports: 3, gates: false },
    Mix { ports: 2, gates: true },
];

pub fn shuffle<T>(list: &mut [T], rng: &mut Rng) {
    (1..list.len()).for_each(|last| list.swap(last, rng.index(last + 1)));
}

fn random_port(rng: &mut Rng, name: String, queues: u64, mix: Mix) -> Port {
    let freeze = rng.one_in(2);
    let rate = if mix.ports > 1 { [100, 100, 250, 1000][rng.index(4)] } else { 100 };
    let queue = |index| {
        let shaped = rng.below(3) < if index == 0 { 1 } else { 2 };
        let idle_slope =
            Rate::megabits_per_second(if rng.one_in(20) { 100 } else { rng.between(10, 120 / queues.max(2)) });
        Queue {
            shaper: shaped.then(|| Shaper::Cbs { idle_slope, freeze: freeze != rng.one_in(10) }),
            regulator: (mix.ports > 1 && rng.one_in(2)).then_some(Regulator::Ats),
            ..Queue::unshaped(format!("q{index}"))
        }
    };
    let mut port = Port::new(name, Rate::megabits_per_second(rate), (0..queues).map(queue).collect());
    if mix.ports > 1 && rng.one_in(2) {
        shuffle(&mut port.queues.raw, rng);
    }
    port.overhead = Data::bytes(if rng.one_in(4) { 20 } else { 0 });
    port.latency = Time::microseconds(rng.below(3));
    if mix.gates {
        let in_first: Vec<bool> = (0..queues).map(|_| rng.one_in(3)).collect();
        for entry in 0..rng.between(2, 5) {
            let open = port.queues.iter().zip(&in_first).filter(|(_, first)| **first == (entry % 2 == 0));
            // The first two entries fit any packet, and later ones need not.
            let duration = Time::microseconds(if entry < 2 { rng.between(125, 700) } else { rng.between(10, 300) });
            port.gates.push(GateEntry::new(open.map(|(queue, _)| queue.name.clone()).collect(), duration));
        }
    }
    port
}

fn random_flow(rng: &mut Rng, name: String, queue: u64, most_rate: u64) -> Flow {
    let largest = if rng.one_in(2) { rng.between(64, 300) } else { rng.between(300, 1500) };
    let rate = Rate::megabits_per_second(rng.between(1, most_rate));
    let contract = match rng.below(12) {
        0 => Contract::BestEffort,
        1 | 2 => Contract::Lrq { rate },
        3..=5 => {
            let packets = rng.between(1, 2);
            let period = Time::microseconds((Data::bytes(largest * packets) / rate).to_f64().mul_add(1e6, 1.0) as u64);
            Contract::Periodic {
                jitter: period.times(ratio(rng.below(2) as i64 * rng.below(15) as i64, 10)),
                period,
                packets,
                phase: None,
            }
        }
        _ => Contract::TokenBucket { burst: Data::bytes(largest + rng.below(3) * rng.below(largest * 3 / 2)), rate },
    };
    Flow {
        min_packet: rng.one_in(2).then(|| Data::bytes(rng.between(64, largest))),
        source: if rng.one_in(2) {
            Source::Random { seed: rng.below(1000) }
        } else {
            Source::Greedy { start: Time::microseconds(rng.below(300)) }
        },
        ..Flow::new(name, format!("q{queue}"), Data::bytes(largest), contract)
    }
}

/// A valid scenario with every kind of queue, contract and generated source. Several ports differ in their rates and
/// their orders of queues, and the flows mostly cross them in any order, which makes cycles.
pub fn random_scenario(seed: u64, mix: Mix) -> Scenario {
    let rng = &mut Rng::new(seed);
    let queues = rng.between(1, 4);
    let ports: Vec<Port> = (0..mix.ports).map(|port| random_port(rng, format!("p{port}"), queues, mix)).collect();
    let mut flows = Vec::new();
    let is_chain = mix.ports == 1 || rng.one_in(3);
    for queue in 0..queues {
        let count = rng.between(1, if mix.ports > 1 { 3 } else { 2 });
        for _ in 0..count {
            let most_rate = if mix.gates {
                12
            } else if queue == 0 {
                60
            } else {
                25
            } / count;
            let mut flow = random_flow(rng, format!("f{}", flows.len()), queue, most_rate);
            let mut route: Vec<&Port> = ports.iter().skip(rng.index(ports.len())).collect();
            if !is_chain {
                route = ports.iter().collect();
                shuffle(&mut route, rng);
            }
            flow.path = route.iter().take(1 + rng.index(3)).map(|port| port.name.clone()).collect();
            flows.push(flow);
        }
    }
    Scenario { duration: Some(Time::microseconds(6000)), ..Scenario::new("random", ports, flows) }.validated().unwrap()
}
