//! Seeded random scenarios.

use crate::exact::ratio;
use crate::quantity::{Data, Rate, Time};
use crate::random::Dice;
use crate::scenario::{Contract, Flow, GateEntry, Port, Queue, Regulator, Scenario, Shaper, Source};

/// What a random scenario may have.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mix {
    pub ports: u64,
    pub gates: bool,
}

pub(crate) const MIXES: [Mix; 4] = [
    Mix { ports: 1, gates: false },
    Mix { ports: 1, gates: true },
    Mix { ports: 3, gates: false },
    Mix { ports: 2, gates: true },
];

pub(crate) fn shuffle<T>(list: &mut [T], dice: &mut Dice) {
    (1..list.len()).for_each(|last| list.swap(last, dice.index(last + 1)));
}

fn random_port(dice: &mut Dice, name: String, queues: u64, mix: Mix) -> Port {
    let freeze = dice.one_in(2);
    let rate = if mix.ports > 1 { [100, 100, 250, 1000][dice.index(4)] } else { 100 };
    let queue = |index| {
        let shaped = dice.below(3) < if index == 0 { 1 } else { 2 };
        let idle_slope =
            Rate::megabits_per_second(if dice.one_in(20) { 100 } else { dice.between(10, 120 / queues.max(2)) });
        Queue {
            shaper: shaped.then(|| Shaper::Cbs { idle_slope, freeze: freeze != dice.one_in(10) }),
            regulator: (mix.ports > 1 && dice.one_in(2)).then_some(Regulator::Ats),
            ..Queue::unshaped(format!("q{index}"))
        }
    };
    let mut port = Port::new(name, Rate::megabits_per_second(rate), (0..queues).map(queue).collect());
    if mix.ports > 1 && dice.one_in(2) {
        shuffle(&mut port.queues.raw, dice);
    }
    port.overhead = Data::bytes(if dice.one_in(4) { 20 } else { 0 });
    port.latency = Time::microseconds(dice.below(3));
    if mix.gates {
        let in_first: Vec<bool> = (0..queues).map(|_| dice.one_in(3)).collect();
        for entry in 0..dice.between(2, 5) {
            let open = port.queues.iter().zip(&in_first).filter(|(_, first)| **first == (entry % 2 == 0));
            // The first two entries fit any packet, and later ones need not.
            let duration = Time::microseconds(if entry < 2 { dice.between(125, 700) } else { dice.between(10, 300) });
            port.gates.push(GateEntry::new(open.map(|(queue, _)| queue.name.clone()).collect(), duration));
        }
    }
    port
}

fn random_flow(dice: &mut Dice, name: String, queue: u64, most_rate: u64) -> Flow {
    let largest = if dice.one_in(2) { dice.between(64, 300) } else { dice.between(300, 1500) };
    let rate = Rate::megabits_per_second(dice.between(1, most_rate));
    let contract = match dice.below(12) {
        0 => Contract::BestEffort,
        1 | 2 => Contract::Lrq { rate },
        3..=5 => {
            let packets = dice.between(1, 2);
            let period = Time::microseconds((Data::bytes(largest * packets) / rate).to_f64().mul_add(1e6, 1.0) as u64);
            Contract::Periodic {
                jitter: period.times(ratio(dice.below(2) as i64 * dice.below(15) as i64, 10)),
                period,
                packets,
                phase: None,
            }
        }
        _ => Contract::TokenBucket { burst: Data::bytes(largest + dice.below(3) * dice.below(largest * 3 / 2)), rate },
    };
    Flow {
        min_packet: dice.one_in(2).then(|| Data::bytes(dice.between(64, largest))),
        source: if dice.one_in(2) {
            Source::Random { seed: dice.below(1000) }
        } else {
            Source::Greedy { start: Time::microseconds(dice.below(300)) }
        },
        ..Flow::new(name, format!("q{queue}"), Data::bytes(largest), contract)
    }
}

/// A valid scenario with every kind of queue, contract and generated source. Several ports differ in their rates and
/// their orders of queues, and the flows mostly cross them in any order, which makes cycles.
pub(crate) fn random_scenario(seed: u64, mix: Mix) -> Scenario {
    let dice = &mut Dice::new(seed);
    let queues = dice.between(1, 4);
    let ports: Vec<Port> = (0..mix.ports).map(|port| random_port(dice, format!("p{port}"), queues, mix)).collect();
    let (mut flows, is_chain) = (Vec::new(), mix.ports == 1 || dice.one_in(3));
    for queue in 0..queues {
        let count = dice.between(1, if mix.ports > 1 { 3 } else { 2 });
        for _ in 0..count {
            let most_rate = if mix.gates {
                12
            } else if queue == 0 {
                60
            } else {
                25
            } / count;
            let mut flow = random_flow(dice, format!("f{}", flows.len()), queue, most_rate);
            let mut route: Vec<&Port> = ports.iter().skip(dice.index(ports.len())).collect();
            if !is_chain {
                route = ports.iter().collect();
                shuffle(&mut route, dice);
            }
            flow.path = route.iter().take(1 + dice.index(3)).map(|port| port.name.clone()).collect();
            flows.push(flow);
        }
    }
    Scenario { duration: Some(Time::microseconds(6000)), ..Scenario::new("random", ports, flows) }.validated().unwrap()
}
