//! What a WOPANet flow may send.

use lastbit_engine::model::scenario::{Contract, Flow};
use lastbit_engine::numbers::quantity::{Data, Rate, Time};

use super::values::{inherited, required};
use crate::Error;
use crate::network::draft::{Draft, Stream};
use crate::network::wopanet::schema::{BEST_EFFORT, bucket_around};
use crate::network::wopanet::xml::Element;

const USUAL_OVERHEAD_BYTES: u64 = 16;
const SMALLEST_FRAME_BYTES: u64 = 64;

/// `largest` is `None` if the file gives no size.
fn contract(flow: &Element, largest: Option<&Data>, draft: &mut Draft) -> Result<Contract, Error> {
    if flow.get(BEST_EFFORT).is_some() {
        return Ok(Contract::BestEffort);
    }
    let curve = flow.get("arrival-curve");
    let jitter: Time = inherited(&[flow], "jitter", draft)?.unwrap_or_default();
    let count = flow.get("max-simultaneous-packets").unwrap_or("1");
    let no_count = |_| Error::new(format!("max-simultaneous-packets: \"{count:.40}\" is not a count"));
    let packets: u64 = count.parse().map_err(no_count)?;
    let period: Option<Time> = inherited(&[flow], "period", draft)?;
    let periodic = |period: Time| Contract::Periodic { period, packets, jitter: jitter.clone(), phase: None };
    let is_bucket = curve.is_some_and(|curve| curve.eq_ignore_ascii_case("leaky-bucket"));
    if !is_bucket && flow.get("lb-burst").or(flow.get("lb-rate")).is_none() {
        return match (period, curve) {
            (Some(period), _) => Ok(periodic(period)),
            (None, Some(curve)) => {
                Err(Error::new(format!("the arrival-curve is \"{curve:.40}\", and there is no period")))
            }
            (None, None) => Ok(Contract::BestEffort),
        };
    }
    let burst: Data = required(flow, "lb-burst", draft)?;
    let rate: Rate = required(flow, "lb-rate", draft)?;
    // An export states the same packets both ways, and rounds the bucket up.
    let is_the_same = |period: &Time| {
        let Some(largest) = largest.filter(|_| !period.is_zero()) else { return false };
        let (own_burst, own_rate) = bucket_around(&largest.times(packets), period, &jitter);
        (Data::ZERO..=Data::bits(1)).contains(&(&burst - own_burst))
            && (Rate::ZERO..=Rate::bits_per_second(1)).contains(&(&rate - own_rate))
    };
    match period {
        Some(period) if is_the_same(&period) => Ok(periodic(period)),
        Some(_) if !is_bucket => {
            Err(Error::new("it has both a period and a bucket; remove one, or say arrival-curve=\"leaky-bucket\""))
        }
        _ => {
            let batch = largest.filter(|_| packets > 1).map(|largest| largest.times(packets));
            Ok(Contract::TokenBucket { burst: burst.max(batch.unwrap_or_default()) + &rate * jitter, rate })
        }
    }
}

/// The greater of a packet's size and its payload with the overhead. With only a payload, it is at least a smallest frame.
fn size(scopes: &[&Element], [packet, payload]: [&str; 2], draft: &mut Draft) -> Result<Option<Data>, Error> {
    let overhead = inherited(scopes, "overhead", draft)?.unwrap_or(Data::bytes(USUAL_OVERHEAD_BYTES));
    let stated: Option<Data> = inherited(scopes, packet, draft)?;
    let Some(payload) = inherited::<Data>(scopes, payload, draft)? else { return Ok(stated) };
    Ok(Some((payload + overhead).max(stated.unwrap_or(Data::bytes(SMALLEST_FRAME_BYTES)))))
}

/// The format adds its overhead to payloads alone, which the writer of a flow without one may not know.
fn report_overhead(name: &str, scopes: &[&Element], draft: &mut Draft) -> Result<(), Error> {
    let overhead = inherited::<Data>(scopes, "overhead", draft)?.filter(|overhead| !overhead.is_zero());
    match (inherited::<Data>(scopes, "max-payload", draft)?, overhead) {
        (Some(_), _) => {
            draft.note("The file's own overhead is added to each payload, and counts as part of its packet.")
        }
        (None, Some(overhead)) => {
            draft.leave_open_for(
                name,
                format!("sizes and buckets without a payload include the overhead of {overhead}"),
            );
        }
        (None, None) => {}
    }
    Ok(())
}

fn priority(flow: &Element) -> Result<i64, Error> {
    match flow.get("priority").unwrap_or("0") {
        word if word.eq_ignore_ascii_case("low") => Ok(0),
        word if word.eq_ignore_ascii_case("high") => Ok(1),
        text => {
            text.parse().map_err(|_| Error::new(format!("the priority \"{text:.40}\" is not a number, Low or High")))
        }
    }
}

/// Without its routes.
pub(super) fn stream(flow: &Element, network: &Element, draft: &mut Draft) -> Result<Stream, Error> {
    let name = flow.require("name")?;
    let scopes = [flow, network];
    // Files say 0 for a size that they do not limit.
    let stated = size(&scopes, ["maximum-packet-size", "max-payload"], draft)?.filter(|size| !size.is_zero());
    report_overhead(name, &scopes, draft)?;
    let contract = contract(flow, stated.as_ref(), draft)?;
    let smallest =
        size(&scopes, ["minimum-packet-size", "min-payload"], draft)?.unwrap_or(Data::bytes(SMALLEST_FRAME_BYTES));
    let largest = match (stated, &contract) {
        (Some(size), _) => size,
        (None, Contract::TokenBucket { burst, .. }) if !burst.is_zero() => {
            draft.note("Where no size is given, a packet may be as large as its flow's burst.");
            Data::bits(1).times(burst.over(&Data::bits(1)).ceil())
        }
        (None, _) => {
            let usual = smallest.clone().max(Data::bytes(SMALLEST_FRAME_BYTES));
            draft.leave_open_for(name, format!("a flow with no size and no burst sends packets of at most {usual}"));
            usual
        }
    };
    let min_packet = Some(smallest.min(largest.clone()).max(Data::bits(1)));
    let priority = priority(flow)?;
    let deadline = inherited(&[flow], "deadline", draft)?;
    let flow = Flow::new(name, format!("priority {priority}"), largest, contract);
    Ok(Stream::new(Flow { min_packet, deadline, ..flow }, priority, Vec::new()))
}
