//! The names that stand for a scenario's queue, unless a line gives them another meaning.

use super::units::Units;
use super::value::{Curve, Number, Value};
use crate::bound::Bounds;
use crate::calculus::algebra::Function;
use crate::model::id::QueueId;
use crate::numbers::quantity::{Digits, Quantity};
use crate::words;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Given {
    Arrival,
    Service,
    Burst,
    Rate,
    Link,
    Largest,
    Smallest,
}

/// Each with its symbol, its name on any keyboard, and its meaning.
pub const GIVENS: [(Given, [&str; 2], &str); 7] = [
    (Given::Arrival, ["α", "alpha"], "The queue's arrival curve."),
    (Given::Service, ["β", "beta"], "The queue's service curve, which holds for whole packets."),
    (Given::Burst, ["σ", "sigma"], "The burst of the least token bucket above α."),
    (Given::Rate, ["ρ", "rho"], "The rate of that token bucket."),
    (Given::Link, ["link_rate", "link_rate"], "The link rate c."),
    (Given::Largest, ["l_max", "l_max"], "The queue's largest packet, with overhead."),
    (Given::Smallest, ["l_min", "l_min"], "The queue's smallest packet, with overhead."),
];

fn number<Q: Quantity>(value: &Q) -> Value {
    Value::Number(Number::new(value.exact().into(), Units::of(Q::DIMENSION)))
}

impl Given {
    pub fn named(name: &str) -> Option<Self> {
        GIVENS.iter().find(|(_, names, _)| names.contains(&name)).map(|(given, ..)| *given)
    }

    /// `beta` and `β` are one name, also where a line defines it.
    pub(super) fn one_spelling(name: &str) -> &str {
        GIVENS.iter().find(|(_, names, _)| names.contains(&name)).map_or(name, |(_, [symbol, _], _)| symbol)
    }

    pub(super) fn value(self, bounds: &Bounds, id: QueueId) -> Result<Value, String> {
        let queue = bounds.queue(id);
        let missing = || match &queue.guarantee {
            Err(missing) => format!("the queue has none: {}", words::no_bound(bounds, missing, &Digits::usual())),
            Ok(_) => "the queue has none".to_owned(),
        };
        let traffic = || queue.traffic().ok_or_else(missing);
        let server = || queue.server.as_ref().ok_or_else(missing);
        let curve = |function: Function, label: &str| {
            Value::Curve(Curve { label: label.to_owned(), ..Curve::new(function, [Units::TIME, Units::DATA]) })
        };
        Ok(match self {
            Self::Arrival => {
                let refused = |refusal| format!("{refusal} before α repeats; bucket(σ, ρ) lies above it");
                curve(queue.arrival_function().ok_or_else(missing)?.map_err(refused)?, "α")
            }
            Self::Service => {
                curve(queue.service_function().ok_or_else(missing)?.map_err(|refusal| refusal.to_string())?, "β")
            }
            Self::Burst => number(&traffic()?.burst),
            Self::Rate => number(&traffic()?.rate),
            Self::Link => number(&bounds.network.ports[id.port].rate),
            Self::Largest => number(&server()?.sizes.largest),
            Self::Smallest => number(&server()?.sizes.smallest),
        })
    }
}
