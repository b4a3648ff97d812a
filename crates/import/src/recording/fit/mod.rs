//! The contract that an imported flow first gets.

mod periodic;

use lastbit_engine::model::scenario::{Contract, Flow};
use lastbit_engine::numbers::exact::round_float;
use lastbit_engine::numbers::quantity::{Quantity, Rate};
use lastbit_engine::study::fit::{first_rate, in_order, least_burst, mean_rate};
use lastbit_engine::support::progress::Progress;

use self::periodic::periodic;
use crate::recording::{Packet, TICKS_PER_SECOND};

/// A rate below this part of the flow's share of the link hardly bears on any bound.
const NEGLIGIBLE: f64 = 0.01;
/// And one below this part leaves the queues stable.
const AFFORDABLE: f64 = 0.25;
/// How much a higher rate must shrink the burst to be worth it.
const LEAST_GAIN: f64 = 4.0;

/// In bits, and in floats, which only choose the rate.
fn rough_burst(packets: &[Packet], rate: f64) -> f64 {
    let mut level = 0.0;
    let mut most = 0.0;
    let mut before = 0;
    for &Packet { ticks, bits } in packets {
        let drained = rate * (ticks - before) as f64 / TICKS_PER_SECOND as f64;
        level = f64::max(level - drained, 0.0) + f64::from(bits);
        before = ticks;
        most = level.max(most);
    }
    most
}

/// A flow that is mostly silent, such as one of events, has a mean that says nothing of how it sends. It gets about the
/// least rate that does as well as `negligible` would.
fn rate_if_sparse(packets: &[Packet], usual: f64, negligible: f64) -> Option<Rate> {
    let best = (usual <= NEGLIGIBLE * negligible).then(|| rough_burst(packets, negligible))?;
    let mut rates = std::iter::successors(Some(usual), |rate| Some(rate * 2.0)).map(|rate| rate.min(negligible));
    let rate = rates.find(|rate| rough_burst(packets, *rate) <= best)?;
    (rough_burst(packets, usual) >= LEAST_GAIN * best).then(|| Rate::new(round_float(rate, 2)))
}

/// `recorded` are the flow's listed packets, and `share` is its even share of the link in bit/s. `None` on cancelling.
pub(super) fn first_contract(
    flow: &Flow,
    recorded: &[Packet],
    stated: Option<&Rate>,
    share: f64,
    progress: &Progress,
) -> Option<Contract> {
    let packets = in_order(flow);
    let negligible = NEGLIGIBLE * share;
    let rates = [mean_rate(&packets), negligible, AFFORDABLE * share];
    if let Some(contract) = stated.is_none().then(|| periodic(recorded, rates)).flatten() {
        return Some(contract);
    }
    let rate = stated.cloned().unwrap_or_else(|| {
        let usual = first_rate(&packets, share);
        rate_if_sparse(recorded, usual.to_f64(), negligible).unwrap_or(usual)
    });
    Some(Contract::TokenBucket { burst: least_burst(&packets, &rate, progress)?.0, rate })
}
