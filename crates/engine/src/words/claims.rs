//! What a claim says, and how it fared.

use super::trace::breach;
use crate::model::network::Network;
use crate::numbers::exact::Rounding;
use crate::numbers::quantity::Digits;
use crate::study::claim::{Claim, ClaimId, Excess, Model, OwnClaim, Verdict};

pub fn claim(claim: &Claim, digits: &Digits) -> String {
    let says = match (claim.id, &claim.model) {
        (ClaimId::Contract, _) => "the flows keep their contracts",
        (ClaimId::FluidService, _) => "the fluid β* is a service curve",
        (ClaimId::Service, _) => "β is a service curve",
        (ClaimId::GServer, _) => "it is a g-server",
        (ClaimId::GxServer, _) => "it is a gˣ-server",
        (ClaimId::LinkFluidArrival, _) => "the output has arrival curve ct",
        (ClaimId::LinkArrival { has_cuts: false }, _) => "the output has arrival curve ct + lᴹ",
        (ClaimId::LinkArrival { has_cuts: true }, _) => "the output has arrival curve ct + lᴹ + a packet that was cut",
        (ClaimId::LinkRegular, _) => "the output is g-regular with v/c",
        (ClaimId::Delay(method), Model::Delay(bound)) => {
            return format!("{}: no delay above {}", method.name_at(claim.takes_turns), digits.up(bound));
        }
        (ClaimId::FluidOutput, _) => "the queue's output has arrival curve α ⊘ β*",
        (ClaimId::Output, _) => "the queue's output has arrival curve α ⊘ β",
        (id, Model::Backlog(bound)) => {
            let curve = if id == ClaimId::FluidBacklog { "β*" } else { "β" };
            return format!("by {curve}, no backlog above {}", digits.up(bound));
        }
        (id @ (ClaimId::FluidConcatenation | ClaimId::Concatenation), Model::Delay(bound)) => {
            let curves = if id == ClaimId::Concatenation { "β ⊗ β" } else { "β* ⊗ β*" };
            return format!("by {curves}, the path takes at most {}", digits.up(bound));
        }
        _ => {
            return claim.stated.as_ref().map(|stated| own(stated, digits)).unwrap_or_default();
        }
    };
    says.to_owned()
}

/// Its numbers are rounded towards the weaker claim.
fn own(claim: &OwnClaim, digits: &Digits) -> String {
    let slower = digits.down(claim.rate());
    match claim {
        OwnClaim::RateLatency { latency, .. } => format!("{slower} after {} is a service curve", digits.up(latency)),
        OwnClaim::TokenBucket { burst, rate } => {
            format!("{} and {} is an arrival curve", digits.up(burst), digits.up(rate))
        }
        OwnClaim::Gr { error, .. } => format!("a GR server with R = {slower}, E = {}", digits.up(error)),
        OwnClaim::LrqShaper { latency, .. } => format!("an LRQ shaper at {slower}, then {}", digits.up(latency)),
    }
}

/// As a label: "1500 B short".
pub fn excess(network: &Network, excess: &Excess, digits: &Digits) -> String {
    match excess {
        Excess::Short(data) => format!("{} short", digits.near(data)),
        Excess::TooMuch(data) => format!("{} too much", digits.near(data)),
        Excess::Early(time) => format!("{} early", digits.near(time)),
        Excess::Late(time) => format!("{} late", digits.near(time)),
        Excess::Breach(first) => breach(network, first, digits),
    }
}

pub fn verdict(network: &Network, verdict: &Verdict, digits: &Digits) -> String {
    let Some(violation) = &verdict.violation else { return "holds on this trace".into() };
    let subject = match violation.excess {
        Excess::Short(_) => "A* falls up to ",
        Excess::Early(_) | Excess::Late(_) => "a packet is ",
        Excess::TooMuch(_) | Excess::Breach(_) => "",
    };
    format!(
        "fails at {}: {subject}{}",
        digits.moment(&violation.time, Rounding::Nearest),
        excess(network, &violation.excess, digits)
    )
}
