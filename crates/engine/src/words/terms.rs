//! The terms of a bound, in words.

use std::cmp::Ordering;

use crate::bound::{Bounds, Method, Term, Terms};
use crate::model::id::QueueId;
use crate::model::network::Network;
use crate::numbers::quantity::Digits;

/// What can keep a queue from being served: in short, and in full.
fn latency_causes(network: &Network, id: QueueId) -> impl Iterator<Item = [&'static str; 2]> {
    let own = network.queue(id);
    let has = |order: Ordering| network.competitors(id).any(|competitor| network.order(competitor, id) == order);
    let is_whole = |competitor: QueueId| own.is_preemptable || !network.queue(competitor).can_be_cut;
    let lower = match network.competitors(id).filter(|&competitor| network.order(competitor, id).is_gt()).any(is_whole)
    {
        true => ["lower packet", "one lower packet that is already on the wire"],
        false => ["lower fragment", "the longest piece of a lower packet that cannot be cut"],
    };
    let is_frozen_from_below = network.lower_freezers(id).next().is_some();
    let causes = [
        (own.gate.is_some(), ["gate", "its gate to open"]),
        (own.is_preemptable && network.ports[id.port].release.is_some(), ["hold", "a hold to end"]),
        (has(Ordering::Less), ["higher queues", "the traffic of higher queues"]),
        (is_frozen_from_below, ["frozen credit", "its credit, which is frozen while a queue listed above it sends"]),
        (own.can_be_cut, ["cuts", "the 24 B that each cut adds"]),
        (has(Ordering::Equal), ["other turns", "the turns of the other queues in its round"]),
        (has(Ordering::Greater), lower),
    ];
    causes.into_iter().filter_map(|(applies, words)| applies.then_some(words))
}

/// "400 µs for its burst".
pub fn term(network: &Network, id: QueueId, terms: &Terms, term: Term, digits: &Digits) -> String {
    let time = digits.near(terms.of(term));
    let causes: Vec<&str> = latency_causes(network, id).map(|[short, _]| short).collect();
    match term {
        Term::Burst => format!("{time} for its burst"),
        Term::Latency if causes.is_empty() => format!("{time} latency"),
        Term::Latency => format!("{time} latency ({})", causes.join(", ")),
        Term::Send => format!("{time} to send"),
    }
}

/// Where a term comes from.
pub fn term_reason(bounds: &Bounds, id: QueueId, terms: &Terms, term: Term, digits: &Digits) -> String {
    let queue = bounds.queue(id);
    let (Ok(bound), Some(server)) = (&queue.guarantee, &queue.server) else { return String::new() };
    let own = digits.near(&terms.own);
    let rate = digits.down(&server.service.rate);
    match term {
        Term::Burst if bound.method == Method::Gx && bound.gap.from.is_zero() => {
            let ahead = digits.up(&(&bound.gap.level - &terms.own));
            format!("The last packet of a full burst has {ahead} ahead of it, and the queue is sure of only {rate}.")
        }
        Term::Burst if matches!(bound.method, Method::GxCurves | Method::Aligned) => {
            "The data ahead of a packet goes first, whenever the queue may send.".to_owned()
        }
        Term::Burst if bound.method == Method::GxWindows => {
            "The data ahead of a packet goes first, and only while the gate is open.".to_owned()
        }
        Term::Burst => format!("The data ahead of a packet goes first, and the queue is sure of only {rate}."),
        Term::Latency => {
            let causes: Vec<&str> = latency_causes(&bounds.network, id).map(|[_, full]| full).collect();
            format!("The queue may have to wait for {}.", causes.join(", and for "))
        }
        Term::Send => format!("The packet's own {own} cross the link at {}.", digits.near(&server.link)),
    }
}
