//! Bounds that follow an edit must be those of the edited network.

use std::sync::Arc;

use crate::bound::Bounds;
use crate::model::scenario::{Edit, Owner, Regulator, Scenario};
use crate::numbers::exact::ratio;
use crate::numbers::quantity::Data;
use crate::support::rng::Rng;
use crate::testing::{Family, bounds_of, network, preset, sampled};

fn random_edit(scenario: &Scenario, rng: &mut Rng) -> Option<Edit> {
    let queues: Vec<_> = scenario.queue_ids().collect();
    let parameters: Vec<_> = scenario.parameters().collect();
    let queue = queues[rng.index(queues.len())];
    let flow = rng.index(scenario.flows.len().max(1)).into();
    Some(match rng.below(15) {
        0 => Edit::Remove([Owner::Flow(flow), Owner::Port(queue.port), Owner::Queue(queue)][rng.index(3)]),
        1 => Edit::Duplicate([Owner::Flow(flow), Owner::Port(queue.port)][rng.index(2)]),
        2 => Edit::Move([Owner::Flow(flow), Owner::Port(queue.port), Owner::Queue(queue)][rng.index(3)], true),
        3 => Edit::Regulate(queue, scenario.queue(queue).regulator.xor(Some(Regulator::Ats))),
        4 => Edit::Shape(queue, None),
        5 => Edit::AddFlow(queue),
        6 => Edit::Preempt(queue, !scenario.queue(queue).preemptable),
        7 => Edit::Share(queue, scenario.queue(queue).quantum.clone().xor(Some(Data::bytes(700)))),
        8 => Edit::Hold(queue.port, 0, rng.one_in(2)),
        _ => {
            let parameter = parameters[rng.index(parameters.len())];
            Edit::Set(parameter, scenario.value(parameter)? * ratio(rng.between(1, 8) as i64, 4))
        }
    })
}

fn everything(bounds: &Bounds) -> String {
    format!("{:#}", super::json_of(bounds))
}

#[test]
fn bounds_after_an_edit_are_those_of_a_fresh_analysis() {
    let mut edits = 0;
    let mut kept = 0;
    for family in [Family::Mixed, Family::Overlaps, Family::Rings, Family::Trees, Family::Clocks, Family::Everything] {
        for seed in (0..25).rev().take(sampled(25)) {
            let mut scenario = family.scenario(seed);
            let mut rng = Rng::new(seed);
            let mut bounds = bounds_of(&scenario);
            for _ in 0..8 {
                let mut edited = scenario.clone();
                let Some(edit) = random_edit(&scenario, &mut rng) else { continue };
                if edited.apply(edit.clone()).is_none() || !edited.problems().is_empty() {
                    continue;
                }
                let after = bounds.after_edit(&network(&edited));
                assert_eq!(everything(&after), everything(&bounds_of(&edited)), "{family:?} {seed}: {edit:?}");
                let is_kept =
                    |id| scenario.has_queue(id) && Arc::ptr_eq(&after.solution.queues[id], &bounds.solution.queues[id]);
                edits += 1;
                kept += usize::from(edited.queue_ids().any(is_kept));
                scenario = edited;
                bounds = after;
            }
        }
    }
    assert!(edits > sampled(500) && kept > sampled(100), "{edits} edits, of which {kept} kept something");
}

#[test]
fn an_edit_leaves_alone_what_does_not_depend_on_it() {
    let mut scenario = preset("factory");
    let before = bounds_of(&scenario);
    let flow = scenario.find_flow("belt speed").unwrap();
    scenario.flows[flow].max_packet = Data::bytes(200);
    let after = before.after_edit(&network(&scenario));
    let is_redone = |&id: &_| !Arc::ptr_eq(&after.solution.queues[id], &before.solution.queues[id]);
    let mut ports: Vec<&str> =
        scenario.queue_ids().filter(is_redone).map(|id| &scenario.ports[id.port].name[..]).collect();
    ports.dedup();
    // Its own three, and those that the arm's command takes after sharing the first with it.
    assert_eq!(ports, ["plc-cabinet", "cabinet-robot", "robot-arm", "cabinet-belt", "belt-motor"]);
}
