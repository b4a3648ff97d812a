//! What tells one version of a scenario from another, as far as bounds and runs go.

use crate::model::id::ByRank;
use crate::model::scenario::{Identity, Owner, Parameter, Port, Queue, Scenario};
use crate::numbers::exact::Exact;

#[derive(Clone, Debug, PartialEq)]
pub enum Difference {
    /// A parameter of the newer version, with its value before and now.
    Value(Parameter, [Exact; 2]),
    /// Of the newer version.
    Added(Owner),
    /// Of the older version.
    Removed(Owner),
    /// Something of the newer version that differs in more than its parameters.
    Settings(Owner),
}

impl Scenario {
    fn owners(&self) -> impl Iterator<Item = Owner> {
        let ports = self.ports.keys().map(Owner::Port);
        let flows = self.flows.keys().map(Owner::Flow);
        ports.chain(self.queue_ids().map(Owner::Queue)).chain(flows).chain([Owner::Scenario])
    }

    /// Those that another version lacks. The queues of a port that it lacks go without saying.
    fn owners_beyond(&self, other: &Self) -> impl Iterator<Item = Owner> {
        let is_in = |owner: Owner| owner.carried(self, other).is_some();
        let is_in_new_port = move |owner: Owner| matches!(owner, Owner::Queue(id) if !is_in(Owner::Port(id.port)));
        self.owners().filter(move |&owner| !is_in(owner) && !is_in_new_port(owner))
    }

    fn is_set_up_alike(&self, owner: Owner, other: &Self, theirs: Owner) -> bool {
        let of_port = |port: &Port| Port { queues: ByRank::new(), ..port.clone() };
        let of_queue = |queue: &Queue| Queue { figures: Default::default(), ..queue.clone() };
        match (owner, theirs) {
            (Owner::Port(own), Owner::Port(theirs)) => of_port(&self.ports[own]) == of_port(&other.ports[theirs]),
            (Owner::Queue(own), Owner::Queue(theirs)) => {
                own.rank == theirs.rank && of_queue(self.queue(own)) == of_queue(other.queue(theirs))
            }
            (Owner::Flow(own), Owner::Flow(theirs)) => self.flows[own] == other.flows[theirs],
            _ => {
                let has_same_times = self.duration == other.duration && self.clock_error == other.clock_error;
                has_same_times && self.assumptions == other.assumptions
            }
        }
    }

    /// Titles, figures, places on the map, the sweep and the calculator do not count.
    pub fn differences_from(&self, older: &Self) -> Vec<Difference> {
        let mut differences = Vec::new();
        let mut renumbered = older.clone();
        for parameter in self.parameters() {
            let Some((theirs, now)) = parameter.carried(self, older).zip(self.stated(parameter)) else { continue };
            if let Some(before) = older.value(theirs).filter(|before| *before != now) {
                differences.push(Difference::Value(parameter, [before, now.clone()]));
            }
            renumbered.set(theirs, now);
        }
        let differs = |&owner: &Owner| {
            owner.carried(self, older).is_some_and(|theirs| !self.is_set_up_alike(owner, &renumbered, theirs))
        };
        differences.extend(self.owners_beyond(older).map(Difference::Added));
        differences.extend(older.owners_beyond(self).map(Difference::Removed));
        differences.extend(self.owners().filter(differs).map(Difference::Settings));
        differences
    }

    /// Another version, with all of this one that is no [`Difference`].
    pub fn taken_back_to(&self, older: &Self) -> Self {
        let mut scenario = Self {
            duration: older.duration.clone(),
            clock_error: older.clock_error.clone(),
            assumptions: older.assumptions.clone(),
            ports: older.ports.clone(),
            flows: older.flows.clone(),
            ..self.clone()
        };
        scenario.nodes = older.nodes.clone();
        for (name, position) in &mut scenario.nodes {
            *position = self.nodes.get(name).copied().unwrap_or(*position);
        }
        for id in older.queue_ids() {
            if let Some(own) = id.carried(older, self) {
                scenario.ports[id.port].queues[id.rank].figures.clone_from(&self.queue(own).figures);
            }
        }
        scenario
    }
}

#[cfg(test)]
mod tests {
    use crate::model::scenario::{Edit, Owner, Regulator};
    use crate::numbers::quantity::Digits;
    use crate::testing::{preset, queue};
    use crate::words;

    #[test]
    fn each_change_is_listed_once_and_can_be_taken_back() {
        let older = preset("cbs-top");
        let mut newer = older.clone();
        newer.calculator.push("f = 1".into());
        assert_eq!(newer.differences_from(&older), []);

        newer.set_by_name("audio.max_packet", "500 B").unwrap();
        newer.apply(Edit::Regulate(queue(0), Some(Regulator::Ats))).unwrap();
        newer.apply(Edit::Remove(Owner::Flow(1.into()))).unwrap();
        newer.apply(Edit::AddQueue(0.into())).unwrap();
        let differences = newer.differences_from(&older);
        let word = |difference| words::difference([&older, &newer], difference, &Digits::usual());
        let said: Vec<String> = differences.iter().map(word).collect();
        assert_eq!(
            said,
            ["audio largest lᴹ 1000 B → 500 B", "queue queue added", "flow files removed", "settings of queue A"]
        );

        let back = newer.taken_back_to(&older);
        assert_eq!((&back.ports, &back.flows, back.calculator.len()), (&older.ports, &older.flows, 1));
    }
}
