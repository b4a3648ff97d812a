//! The values over which a parameter is usually explored, in base units.

use super::{Field, Owner, Parameter, Scenario};
use crate::numbers::exact::to_float;
use crate::numbers::quantity::{Data, Rate};

impl Scenario {
    fn sibling(&self, parameter: Parameter, field: Field) -> Option<f64> {
        self.value(parameter.owner.with(field)).map(|value| to_float(&value))
    }

    /// The ends of its slider, widened to hold its value. They leave out the [`Self::limits`], or one slider would
    /// move another. Only a link's rate, a period or a cycle sets the scale of others.
    pub fn slider_range(&self, parameter: Parameter) -> (f64, f64) {
        let port = match parameter.owner {
            Owner::Queue(id) | Owner::Class(id) => self.ports.get(id.port),
            Owner::Flow(flow) => self.first_hop(&self.flows[flow]).map(|hop| &self.ports[hop.port]),
            _ => None,
        };
        let link = port.map_or(1e8, |port| port.rate.to_f64().max(1.0));
        let period = self.sibling(parameter, Field::Period).unwrap_or(1e-3);
        let (low, high): (f64, f64) = match (parameter.owner, parameter.field) {
            (Owner::Port(_), Field::Rate) => (1e6, 1e10),
            (Owner::Gate(..), _) => (1e-6, 1e-2),
            (_, Field::Rate | Field::IdleSlope) => (link / 100.0, link),
            (_, Field::Overhead) => (0.0, 512.0),
            (_, Field::Quantum) => (512.0, 72_000.0),
            (_, Field::Latency | Field::MinLatency) => (0.0, 1e-4),
            (_, Field::HoldAdvance) => (0.0, 3e-5),
            (_, Field::MinPacket | Field::MaxPacket | Field::Size) => (512.0, 16_000.0),
            (_, Field::Burst) => (512.0, 128_000.0),
            (_, Field::Period | Field::Deadline) => (1e-5, 1e-1),
            (_, Field::Packets) => (1.0, 16.0),
            (_, Field::Jitter) => (0.0, 2.0 * period),
            (_, Field::Start | Field::Time) => (0.0, 1e5 / link),
            (_, Field::Phase) => (0.0, period),
            (Owner::Port(port), Field::GateOffset) => (0.0, self.ports[port].cycle().to_f64()),
            (_, Field::GateOffset | Field::ClockError) => (0.0, 1e-5),
            (_, Field::Seed) => (0.0, 100.0),
            (_, Field::Duration) => (1e-4, 1.0),
        };
        let value = self.sibling(parameter, parameter.field).filter(|value| *value > 0.0).unwrap_or(low);
        (low.min(value), high.max(value))
    }

    /// What other parameters allow it. The second may be infinite.
    pub fn limits(&self, parameter: Parameter) -> (f64, f64) {
        let sibling = |field| self.sibling(parameter, field);
        let (least, most) = match (parameter.owner, parameter.field) {
            (Owner::Port(port), Field::Rate) => {
                let slopes = self.ports[port].queues.iter().filter_map(|queue| queue.idle_slope());
                (slopes.max().map(Rate::to_f64), None)
            }
            (_, Field::Latency) => (sibling(Field::MinLatency), None),
            (_, Field::MinLatency) => (None, sibling(Field::Latency)),
            (_, Field::MinPacket) => (None, sibling(Field::MaxPacket)),
            (Owner::Flow(flow), Field::MaxPacket) => {
                (self.flows[flow].min_packet.as_ref().map(Data::to_f64), sibling(Field::Burst))
            }
            (Owner::Queue(id), Field::MaxPacket) => {
                (self.flows_in(id).map(|flow| &self.flows[flow].max_packet).max().map(Data::to_f64), None)
            }
            (Owner::Packet(flow, _), Field::Size) => {
                (Some(self.flows[flow].smallest().to_f64()), Some(self.flows[flow].max_packet.to_f64()))
            }
            (_, Field::Burst) => (sibling(Field::MaxPacket), None),
            _ => (None, None),
        };
        (least.unwrap_or(0.0), most.unwrap_or(f64::INFINITY))
    }

    /// The part of its slider that is within its limits, widened to hold its value.
    pub fn usual_range(&self, parameter: Parameter) -> (f64, f64) {
        let (low, high) = self.slider_range(parameter);
        let (least, most) = self.limits(parameter);
        let low = low.max(least);
        let value = self.sibling(parameter, parameter.field).filter(|value| *value > 0.0).unwrap_or(low);
        (low.min(value), high.min(most).max(value).max(low))
    }
}
