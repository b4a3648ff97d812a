//! Goals to meet with a step's sliders, and by placing packets.

use lastbit_engine::Error;
use lastbit_engine::model::id::FlowId;
use lastbit_engine::model::scenario::{Owner, Parameter, Scenario, Source};

use super::asked::Asked;
use super::format::Changes;
use super::live_numbers::Condition;
use super::template::Paragraph;

#[derive(Clone, Debug)]
pub struct Challenge {
    pub(super) asked: Asked,
    /// The flows whose packets the student places.
    pub place: Vec<FlowId>,
    pub goals: Vec<(Paragraph, Condition)>,
    /// One scenario that meets the goals.
    pub example: Scenario,
}

impl Changes {
    /// The packets of the flows in `place`, and the sliders that differ from `start`.
    pub fn of(scenario: &Scenario, start: &Scenario, place: &[FlowId], sliders: &[Parameter]) -> Self {
        let flows = place.iter().filter_map(|&flow| scenario.flows.get(flow));
        let packets = flows.map(|flow| (flow.name.clone(), flow.source.packets().to_vec())).collect();
        let is_placed =
            |parameter: &Parameter| matches!(parameter.owner, Owner::Packet(flow, _) if place.contains(&flow));
        let moved = |&parameter: &Parameter| {
            let value = scenario.value(parameter).filter(|value| start.value(parameter).as_ref() != Some(value))?;
            Some((start.parameter_name(parameter), parameter.field.dimension().in_full(&value)))
        };
        Self {
            set: sliders.iter().filter(|slider| !is_placed(slider)).filter_map(moved).collect(),
            packets,
            traffic: None,
        }
    }

    pub fn applied_to(&self, start: &Scenario) -> Result<Scenario, Error> {
        let mut scenario = start.clone();
        for (name, packets) in &self.packets {
            let flow = scenario.find_flow(name)?;
            scenario.flows[flow].source = Source::Packets(packets.iter().cloned().collect());
        }
        self.set.iter().try_for_each(|(name, value)| scenario.set_by_name(name, value))?;
        scenario.validated()
    }
}
