//! One list of a scenario's numbers, for sliders, sweeps, lessons and error messages alike.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use super::{Contract, Field, Scenario, Shaper, Source};
use crate::Error;
use crate::error::suggestion;
use crate::model::id::{FlowId, PortId, QueueId};
use crate::numbers::exact::{Exact, to_count};
use crate::numbers::quantity::{Data, Quantity, Rate, Time};

/// What a field belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Owner {
    Scenario,
    Port(PortId),
    Queue(QueueId),
    /// This queue and those of its name at the other ports. Its value is this one's.
    Class(QueueId),
    /// A port, and an entry of its gate list.
    Gate(PortId, usize),
    Flow(FlowId),
    /// A flow, and an entry of its packet list.
    Packet(FlowId, usize),
}

/// One number in a scenario.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Parameter {
    pub owner: Owner,
    pub field: Field,
}

impl Owner {
    pub fn with(self, field: Field) -> Parameter {
        Parameter { owner: self, field }
    }

    fn fields(self) -> &'static [Field] {
        use Field::*;
        match self {
            Self::Scenario => &[Duration, ClockError],
            Self::Gate(..) => &[Duration],
            Self::Port(_) => &[Rate, Overhead, Latency, MinLatency, GateOffset, HoldAdvance],
            Self::Queue(_) => &[IdleSlope, Quantum, MaxPacket],
            Self::Class(_) => &[IdleSlope, Quantum],
            Self::Flow(_) => {
                &[Burst, Rate, Period, Packets, Jitter, Phase, MaxPacket, MinPacket, Start, Seed, Deadline]
            }
            Self::Packet(..) => &[Time, Size],
        }
    }
}

impl Parameter {
    /// Its name with its symbol, and a line that explains it.
    pub fn words(self) -> (&'static str, &'static str) {
        match (self.owner, self.field) {
            (Owner::Gate(..), _) => ("length", "How long this entry of the gate list lasts."),
            (Owner::Port(_), Field::Rate) => ("link rate c", "How fast the port sends."),
            (_, Field::Duration) => ("duration", "Generated sources stop here; the queues then drain."),
            (_, Field::Rate) => ("rate ρ", "The most that the flow may send in the long run."),
            (_, Field::Overhead) => ("overhead", "Wire bytes added to every packet, such as preamble and gap."),
            (_, Field::Latency) => ("latency", "The delay after the last bit leaves, at the most."),
            (_, Field::MinLatency) => {
                ("least latency", "The latency lies between this and the most. Packets keep their order.")
            }
            (_, Field::HoldAdvance) => ("hold advance", "How long before its gate entry a hold takes effect."),
            (_, Field::IdleSlope) => ("idleSlope I", "How fast the credit grows: the rate reserved for this queue."),
            (_, Field::Quantum) => ("quantum Q", "What the queue may send in each round, which sets its share."),
            (_, Field::MinPacket) => ("smallest lᵐ", "The smallest packet that the flow may send."),
            (Owner::Queue(_), Field::MaxPacket) => ("size limit", "The largest packet that the queue takes."),
            (_, Field::MaxPacket) => ("largest lᴹ", "The largest packet that the flow may send."),
            (_, Field::Burst) => ("burst σ", "The most that the flow may send at once."),
            (_, Field::Period) => ("period", "The time from one batch of packets to the next."),
            (_, Field::Packets) => ("packets", "How many largest packets make a batch."),
            (_, Field::Jitter) => ("jitter", "How much earlier than its period a batch may come."),
            (_, Field::Start) => ("start", "When the source sends its first packet."),
            (_, Field::Seed) => ("seed", "Chooses the random traffic. One seed always gives the same packets."),
            (_, Field::Deadline) => ("deadline", "The longest delay that the flow can bear, end to end."),
            (_, Field::Phase) => ("phase", "When in its period the flow sends."),
            (_, Field::GateOffset) => ("offset", "When the gate list starts."),
            (_, Field::ClockError) => {
                ("clock error ε", "How far each gate list and each period may wander from true time.")
            }
            (_, Field::Time) => ("time", "When the packet's last bit arrives."),
            (_, Field::Size) => ("size", "The packet's size, without overhead."),
        }
    }
}

/// Runs `$use` on the number that a parameter names, through a shared or a mutable borrow.
macro_rules! with_number {
    ($scenario:ident, $parameter:ident, $get:ident, $list:expr, [$($mutable:tt)?], |$number:ident| $use:expr) => {{
        macro_rules! found {
            ($place:expr) => {{
                let $number = $place;
                Some($use)
            }};
        }
        match ($parameter.owner, $parameter.field) {
            (Owner::Scenario, Field::Duration) => found!(&$($mutable)? $scenario.duration),
            (Owner::Scenario, Field::ClockError) => found!(&$($mutable)? $scenario.clock_error),
            (Owner::Port(port), Field::GateOffset) => found!(&$($mutable)? $scenario.ports.$get(port)?.gate_offset),
            (Owner::Port(port), Field::Rate) => found!(&$($mutable)? $scenario.ports.$get(port)?.rate),
            (Owner::Port(port), Field::Overhead) => found!(&$($mutable)? $scenario.ports.$get(port)?.overhead),
            (Owner::Port(port), Field::Latency) => found!(&$($mutable)? $scenario.ports.$get(port)?.latency),
            (Owner::Port(port), Field::MinLatency) => found!(&$($mutable)? $scenario.ports.$get(port)?.min_latency),
            (Owner::Port(port), Field::HoldAdvance) => found!(&$($mutable)? $scenario.ports.$get(port)?.hold_advance),
            (Owner::Gate(port, entry), Field::Duration) => found!(&$($mutable)? $scenario.ports.$get(port)?.gates.$get(entry)?.duration),
            (Owner::Queue(id) | Owner::Class(id), Field::IdleSlope) => match &$($mutable)? $scenario.ports.$get(id.port)?.queues.$get(id.rank)?.shaper {
                Some(Shaper::Cbs { idle_slope, .. }) => found!(idle_slope),
                None => None,
            },
            (Owner::Queue(id) | Owner::Class(id), Field::Quantum) => found!(&$($mutable)? $scenario.ports.$get(id.port)?.queues.$get(id.rank)?.quantum),
            (Owner::Queue(id), Field::MaxPacket) => found!(&$($mutable)? $scenario.ports.$get(id.port)?.queues.$get(id.rank)?.max_packet),
            (Owner::Packet(flow, index), field) => match (&$($mutable)? $scenario.flows.$get(flow)?.source, field) {
                (Source::Packets(packets), Field::Time) => found!(&$($mutable)? $list(packets).$get(index)?.0),
                (Source::Packets(packets), Field::Size) => found!(&$($mutable)? $list(packets).$get(index)?.1),
                _ => None,
            },
            (Owner::Flow(flow), field) => {
                let flow = $scenario.flows.$get(flow)?;
                match (field, &$($mutable)? flow.contract, &$($mutable)? flow.source) {
                    (Field::MinPacket, ..) => found!(&$($mutable)? flow.min_packet),
                    (Field::MaxPacket, ..) => found!(&$($mutable)? flow.max_packet),
                    (Field::Deadline, ..) => found!(&$($mutable)? flow.deadline),
                    (Field::Burst, Contract::TokenBucket { burst, .. }, _) => found!(burst),
                    (Field::Rate, Contract::TokenBucket { rate, .. } | Contract::Lrq { rate }, _) => found!(rate),
                    (Field::Period, Contract::Periodic { period, .. }, _) => found!(period),
                    (Field::Packets, Contract::Periodic { packets, .. }, _) => found!(packets),
                    (Field::Jitter, Contract::Periodic { jitter, .. }, _) => found!(jitter),
                    (Field::Phase, Contract::Periodic { phase, .. }, _) => found!(phase),
                    (Field::Start, _, Source::Greedy { start }) => found!(start),
                    (Field::Seed, _, Source::Random { seed }) => found!(seed),
                    _ => None,
                }
            }
            _ => None,
        }
    }};
}

/// A stored number, seen in base units.
trait Number {
    fn read(&self) -> Option<Exact>;
    fn write(&mut self, value: Exact);
}

macro_rules! numbers {
    ($($quantity:ty),*) => {$(
        impl Number for $quantity {
            fn read(&self) -> Option<Exact> {
                Some(self.exact().clone())
            }
            fn write(&mut self, value: Exact) {
                *self = Self::new(value);
            }
        }
    )*};
}
numbers!(Time, Data, Rate);

impl<N: Number + Default> Number for Option<N> {
    fn read(&self) -> Option<Exact> {
        self.as_ref()?.read()
    }
    fn write(&mut self, value: Exact) {
        self.get_or_insert_default().write(value);
    }
}

impl Number for u64 {
    fn read(&self) -> Option<Exact> {
        Some((*self).into())
    }
    fn write(&mut self, value: Exact) {
        *self = to_count(&value);
    }
}

impl Scenario {
    /// The value in base units, if the scenario states it.
    pub fn stated(&self, parameter: Parameter) -> Option<Exact> {
        with_number!(self, parameter, get, std::ops::Deref::deref, [], |number| number.read()).flatten()
    }

    /// The value in base units. A smallest packet that is not stated is the largest.
    pub fn value(&self, parameter: Parameter) -> Option<Exact> {
        self.stated(parameter).or_else(|| {
            (parameter.field == Field::MinPacket).then(|| self.stated(parameter.owner.with(Field::MaxPacket)))?
        })
    }

    /// `None` if there is no such parameter.
    pub fn set(&mut self, parameter: Parameter, value: Exact) -> Option<()> {
        if let Owner::Class(_) = parameter.owner {
            let members: Vec<Parameter> = self.members(parameter).collect();
            self.value(parameter)?;
            return members.into_iter().try_for_each(|member| self.set(member, value.clone()));
        }

        with_number!(self, parameter, get_mut, super::PacketList::to_mut, [mut], |number| number.write(value))
    }

    /// Sets a parameter from its name and the text of a value.
    pub fn set_by_name(&mut self, name: &str, value: &str) -> Result<(), Error> {
        let parameter = self.find_parameter(name)?;
        self.set(parameter, parameter.field.dimension().parse(value).map_err(|error| error.within(name))?);
        Ok(())
    }

    /// The parameters that this owner has as it is now set up.
    pub fn parameters_of(&self, owner: Owner) -> impl Iterator<Item = Parameter> {
        let is_gateless =
            matches!(owner, Owner::Port(port) if self.ports.get(port).is_none_or(|port| port.gates.is_empty()));
        let fields = owner.fields().iter().filter(move |&&field| !(is_gateless && field == Field::GateOffset));
        fields.map(move |&field| owner.with(field)).filter(|&parameter| self.value(parameter).is_some())
    }

    /// The optional times that it does not state, but could be given.
    fn unstated_parameters(&self) -> impl Iterator<Item = Parameter> {
        let of_flows = self.flows.iter_enumerated().flat_map(|(id, flow)| {
            let phase = matches!(flow.contract, Contract::Periodic { .. }).then_some(Field::Phase);
            phase.into_iter().chain([Field::Deadline]).map(move |field| Owner::Flow(id).with(field))
        });
        let of_port = |id| [Field::MinLatency, Field::HoldAdvance].map(|field| Owner::Port(id).with(field));
        let optional =
            of_flows.chain(self.ports.keys().flat_map(of_port)).chain([Owner::Scenario.with(Field::ClockError)]);
        optional.filter(|&parameter| self.stated(parameter).is_none())
    }

    /// Every parameter but those of listed packets.
    pub fn parameters(&self) -> impl Iterator<Item = Parameter> {
        let ports = self.ports.iter_enumerated().flat_map(|(port, entry)| {
            let queues = entry.queues.keys().map(move |queue| Owner::Queue(QueueId { port, rank: queue }));
            std::iter::once(Owner::Port(port))
                .chain(queues)
                .chain((0..entry.gates.len()).map(move |gate| Owner::Gate(port, gate)))
        });
        ports
            .chain(self.flows.keys().map(Owner::Flow))
            .chain([Owner::Scenario])
            .flat_map(|owner| self.parameters_of(owner))
    }

    /// The parameters that a class's stands for. Any other stands for itself.
    pub fn members(&self, parameter: Parameter) -> impl Iterator<Item = Parameter> {
        let class = if let Owner::Class(id) = parameter.owner { Some(id) } else { None };
        let name = class.filter(|&id| self.has_queue(id)).map(|id| &self.queue(id).name);
        let queues =
            name.into_iter().flat_map(move |name| self.queue_ids().filter(move |&id| self.queue(id).name == *name));
        let of_queues = queues.map(move |id| Owner::Queue(id).with(parameter.field));
        of_queues.filter(|&member| self.stated(member).is_some()).chain(class.is_none().then_some(parameter))
    }

    /// In a network, each class's idleSlope or quantum at all its ports together.
    pub fn class_parameters(&self) -> impl Iterator<Item = Parameter> {
        let mut seen = HashSet::new();
        let queues = self.queue_ids().filter(|_| self.ports.len() > 1);
        let all = queues.flat_map(|id| self.parameters_of(Owner::Class(id)).map(move |parameter| (id, parameter)));
        all.filter(move |(id, parameter)| seen.insert((&self.queue(*id).name, parameter.field)))
            .map(|(_, parameter)| parameter)
    }

    /// Its name on the command line and in lessons, such as `flow.audio.burst`.
    pub fn parameter_name(&self, parameter: Parameter) -> String {
        let key = parameter.field.key();
        match parameter.owner {
            Owner::Scenario => key.to_owned(),
            Owner::Port(port) => format!("port.{}.{key}", self.ports[port].name),
            Owner::Class(id) => format!("queue.{}.{key}", self.queue(id).name),
            Owner::Queue(id) if self.ports.len() == 1 => format!("queue.{}.{key}", self.queue(id).name),
            Owner::Queue(id) => format!("queue.{}.{}.{key}", self.ports[id.port].name, self.queue(id).name),
            Owner::Gate(port, entry) => format!("gate.{}.{}.{key}", self.ports[port].name, entry + 1),
            Owner::Flow(flow) => format!("flow.{}.{key}", self.flows[flow].name),
            Owner::Packet(flow, index) => format!("packet.{}.{}.{key}", self.flows[flow].name, index + 1),
        }
    }

    /// Its name in a text about one queue. There σ, ρ, lᵐ and lᴹ are that queue's, so other flows go without them.
    pub fn name_beside(&self, parameter: Parameter, queue: QueueId) -> &'static str {
        let name = parameter.words().0;
        match parameter.owner {
            Owner::Flow(flow) if self.flows_in(queue).all(|own| own != flow) => name.split(' ').next().unwrap_or(name),
            _ => name,
        }
    }

    /// Its owner's name and its own, such as "audio burst σ".
    pub fn parameter_label(&self, parameter: Parameter) -> String {
        match parameter.field {
            Field::ClockError => parameter.words().0.to_owned(),
            _ => format!("{} {}", self.owner_label(parameter.owner), parameter.words().0),
        }
    }

    pub fn owner_label(&self, owner: Owner) -> String {
        match owner {
            Owner::Scenario => "source".to_owned(),
            Owner::Port(port) => self.ports[port].name.clone(),
            Owner::Queue(id) => self.queue_label(id),
            Owner::Class(id) => format!("{} at all ports", self.queue(id).name),
            Owner::Gate(port, entry) => format!("{} gate entry {}", self.ports[port].name, entry + 1),
            Owner::Flow(flow) => self.flows[flow].name.clone(),
            Owner::Packet(flow, index) => format!("{} packet {}", self.flows[flow].name, index + 1),
        }
    }

    /// Takes the full name, or any ending of it that only one parameter has, such as `audio.burst`.
    /// In a network, a queue's parameter without a port is that of its class.
    pub fn find_parameter(&self, name: &str) -> Result<Parameter, Error> {
        let listed = self.flows.iter_enumerated().filter(|_| name.starts_with("packet.")).flat_map(|(flow, entry)| {
            (0..entry.source.packets().len().min(1000))
                .flat_map(move |index| self.parameters_of(Owner::Packet(flow, index)))
        });
        let known: Vec<(String, Parameter)> =
            self.parameters().chain(listed).map(|found| (self.parameter_name(found), found)).collect();
        let ends_so = |full: &str| full == name || full.ends_with(&format!(".{name}"));
        let matches: Vec<_> = known.iter().filter(|(full, _)| ends_so(full)).collect();
        let is_meant = |&class: &Parameter| {
            let is_member = |(_, found): &&(String, Parameter)| self.members(class).any(|member| member == *found);
            ends_so(&self.parameter_name(class)) && matches.len() != 1 && matches.iter().all(is_member)
        };
        if let Some(class) = self.class_parameters().find(is_meant) {
            return Ok(class);
        }
        match (known.iter().find(|(full, _)| full == name), &matches[..]) {
            (Some((_, parameter)), _) | (None, &[(_, parameter)]) => Ok(*parameter),
            (None, []) => {
                let is_meant = |full: String| full == name || full.strip_prefix("flow.") == Some(name);
                if let Some(unstated) = self.unstated_parameters().find(|&found| is_meant(self.parameter_name(found))) {
                    return Ok(unstated);
                }
                let names: Vec<&str> = known.iter().map(|(full, _)| full.as_str()).collect();
                let near =
                    Some(suggestion(name, &names)).filter(|text| text.ends_with('?')).map(|text| format!("; {text}"));
                Err(Error::new(format!(
                    "there is no parameter \"{name}\"{}\nThe parameters are:\n  {}",
                    near.unwrap_or_default(),
                    names.join("\n  ")
                )))
            }
            (None, several) => {
                let names: Vec<&str> = several.iter().map(|(full, _)| full.as_str()).collect();
                Err(Error::new(format!("\"{name}\" could be any of: {}", names.join(", "))))
            }
        }
    }
}
