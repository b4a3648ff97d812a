//! What is chosen in a scenario, as a link holds it.

use lastbit_engine::bound::Method;
use lastbit_engine::model::id::FlowPacket;
use lastbit_engine::model::scenario::Scenario;
use lastbit_engine::study::claim::ClaimId;
use lastbit_engine::study::worst_case::Sources;

use super::focus::Focus;
use crate::app::link::LinkedView;

impl Focus {
    pub fn write_into(&self, view: &mut LinkedView, scenario: &Scenario) {
        let at_first = Self::on(scenario.main_queue());
        view.choose_queue(scenario, self.queue);
        view.flow = self.flow.map(|flow| scenario.flows[flow].name.clone());
        view.worst = self.sources == Sources::Worst;
        view.method = self.method.map(|method| method.id().into());
        view.claim = (self.claim != at_first.claim).then(|| self.claim.to_string());
        view.own_claim = self.own_claim.clone();
        view.packet = self.packet.map(|packet| (scenario.flows[packet.flow].name.clone(), packet.number));
    }

    pub fn of_link(view: &LinkedView, scenario: &Scenario) -> Self {
        let queue = view.queue.as_ref().and_then(|(port, name)| scenario.find_queue(Some(port), name).ok());
        let at_first = Self::on(queue.unwrap_or_else(|| scenario.main_queue()));
        let packet = |(flow, number): &(String, usize)| {
            Some(FlowPacket { flow: scenario.find_flow(flow).ok()?, number: *number })
        };
        Self {
            flow: view.flow.as_ref().and_then(|name| scenario.find_flow(name).ok()),
            sources: if view.worst { Sources::Worst } else { Sources::Written },
            method: view.method.as_ref().and_then(|id| Method::from_id(id).ok()),
            claim: view.claim.as_deref().and_then(ClaimId::from_id).unwrap_or(at_first.claim),
            is_claim_chosen: view.claim.is_some(),
            own_claim: view.own_claim.clone(),
            packet: view.packet.as_ref().and_then(packet),
            ..at_first
        }
    }
}
