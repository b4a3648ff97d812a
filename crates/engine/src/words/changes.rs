//! What has changed in a scenario, and what a change would do.

use crate::model::scenario::{Difference, Owner, Scenario};
use crate::numbers::exact::Rounding;
use crate::numbers::quantity::{Digits, Time};
use crate::study::sensitivity::{Outcome, Sensitivity};

fn kind_and_name(scenario: &Scenario, owner: Owner) -> String {
    let kind = match owner {
        Owner::Scenario => return "the scenario".to_owned(),
        Owner::Port(_) | Owner::Gate(..) => "port",
        Owner::Queue(_) | Owner::Class(_) => "queue",
        Owner::Flow(_) | Owner::Packet(..) => "flow",
    };
    format!("{kind} {}", scenario.owner_label(owner))
}

/// "audio burst σ 3000 B → 5000 B".
pub fn difference([older, newer]: [&Scenario; 2], difference: &Difference, digits: &Digits) -> String {
    match difference {
        Difference::Value(parameter, values) => {
            let number = |value| digits.number(value, parameter.field.dimension(), Rounding::Nearest);
            format!("{} {} → {}", newer.parameter_label(*parameter), number(&values[0]), number(&values[1]))
        }
        Difference::Added(owner) => format!("{} added", kind_and_name(newer, *owner)),
        Difference::Removed(owner) => format!("{} removed", kind_and_name(older, *owner)),
        Difference::Settings(owner) => format!("settings of {}", kind_and_name(newer, *owner)),
    }
}

/// With its sign, even if that is +. It is rounded up, so that it promises no more than is proven.
pub fn signed(change: &Time, digits: &Digits) -> String {
    format!("{}{}", if *change > Time::ZERO { "+" } else { "" }, digits.up(change))
}

/// What a tenth more or less does: "+52 µs". Without a bound to begin with, it is the bound itself.
pub fn outcome(sensitivity: &Sensitivity, outcome: &Outcome, digits: &Digits) -> String {
    match (outcome, &sensitivity.bound) {
        (Outcome::Bound(after), Some(before)) => signed(&(after - before), digits),
        (Outcome::Bound(after), None) => digits.up(after),
        (Outcome::NoBound, _) => "no bound".to_owned(),
        (Outcome::Invalid, _) => "not valid".to_owned(),
    }
}
