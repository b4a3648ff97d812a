//! Saihu's JSON, in which each server is an output port.

use std::collections::HashMap;

use lastbit_engine::error::suggestion;
use lastbit_engine::model::scenario::{Contract, Flow};
use lastbit_engine::numbers::quantity::{Data, Dimension, Quantity, Rate};
use serde::Deserialize;
use serde_json::value::RawValue;

use super::draft::{Draft, Latency, Link, Stream, in_stream};
use crate::Error;
use crate::cells::{is_bare, measure};

/// The keys of each object that are read, or that have no bearing on a delay. Saihu's converter writes some of these.
const UNITS: &str = "name time_unit data_unit rate_unit";
const NETWORK_KEYS: &str =
    "multiplexing packetizer analysis_option capacity max_packet_length min_packet_length converted";
const SERVER_KEYS: &str = "service_curve capacity multiplexing id type physical_node port";
const FLOW_KEYS: &str =
    "arrival_curve path path_name multicast max_packet_length min_packet_length id source arrival-curve";
const REMARKS: &str = "comment _comment description $schema";

/// A number or a string, as written, so that no float rounds it.
type Value<'a> = &'a RawValue;

#[derive(Deserialize)]
#[serde(expecting = "an object with network, servers and flows")]
struct Document<'a> {
    #[serde(borrow, default)]
    network: Entry<'a>,
    servers: Vec<Entry<'a>>,
    flows: Vec<Entry<'a>>,
}

/// The network, a server or a flow. They share their units, and the network has defaults for the others.
#[derive(Default, Deserialize)]
#[serde(default, expecting = "an object")]
struct Entry<'a> {
    name: Option<String>,
    multiplexing: Option<String>,
    time_unit: Option<String>,
    data_unit: Option<String>,
    rate_unit: Option<String>,
    #[serde(borrow)]
    capacity: Option<Value<'a>>,
    max_packet_length: Option<Value<'a>>,
    min_packet_length: Option<Value<'a>>,
    service_curve: Pairs<'a>,
    arrival_curve: Pairs<'a>,
    path: Option<Vec<String>>,
    multicast: Option<Vec<Branch>>,
}

/// Rate-latency curves, or token buckets.
#[derive(Default, Deserialize)]
#[serde(default, expecting = "an object with two lists")]
struct Pairs<'a> {
    #[serde(borrow)]
    rates: Vec<Value<'a>>,
    latencies: Vec<Value<'a>>,
    bursts: Vec<Value<'a>>,
}

#[derive(Deserialize)]
struct Branch {
    path: Vec<String>,
}

/// An entry, and the network that stands behind it.
#[derive(Clone, Copy)]
struct Scope<'a> {
    own: &'a Entry<'a>,
    network: &'a Entry<'a>,
}

impl<'a> Scope<'a> {
    fn number<Q: Quantity>(self, value: Value<'_>, key: &str, draft: &mut Draft) -> Result<Q, Error> {
        let (stated, usual): (fn(&'a Entry<'a>) -> &'a Option<String>, _) = match Q::DIMENSION {
            Dimension::Time => (|entry| &entry.time_unit, "s"),
            Dimension::Data => (|entry| &entry.data_unit, "bit"),
            _ => (|entry| &entry.rate_unit, "bit/s"),
        };
        let text = serde_json::from_str::<String>(value.get()).unwrap_or_else(|_| value.get().to_owned());
        let unit = stated(self.own).as_deref().or(stated(self.network).as_deref());
        if unit.is_none() && is_bare(&text) {
            draft.note(format!("Where the file names no unit, {key} is taken in {usual}."));
        }
        measure(&text, unit.unwrap_or(usual)).map_err(|error| error.within(key))
    }

    /// The entry's own value, or else the network's. Saihu reads either in the entry's units.
    fn inherited<Q: Quantity>(
        self,
        (key, pick): (&str, fn(&Entry<'a>) -> Option<Value<'a>>),
        draft: &mut Draft,
    ) -> Result<Option<Q>, Error> {
        pick(self.own).or(pick(self.network)).map(|value| self.number(value, key, draft)).transpose()
    }

    /// Each rate with its latency or its burst. There is at least one.
    fn pairs<Q: Quantity>(
        self,
        (key, others): (&str, &[Value<'_>]),
        rates: &[Value<'_>],
        draft: &mut Draft,
    ) -> Result<Vec<(Rate, Q)>, Error> {
        if rates.is_empty() || rates.len() != others.len() {
            return Err(Error::new(format!(
                "its curve needs lists of rates and {key} that are equally long, and not empty"
            )));
        }
        let pair = |(rate, other): (&Value<'_>, &Value<'_>)| {
            Ok((self.number(rate, "rates", draft)?, self.number(other, key, draft)?))
        };
        rates.iter().zip(others).map(pair).collect()
    }

    fn link(self, name: &str, draft: &mut Draft) -> Result<Link, Error> {
        let curve = &self.own.service_curve;
        let mut pairs = self.pairs(("latencies", &curve.latencies), &curve.rates, draft)?;
        let greatest = pairs.iter().map(|(rate, _)| rate.clone()).max();
        let capacity = self.inherited(("capacity", |entry| entry.capacity), draft)?.or(greatest);
        let (rate, latency) = pairs.swap_remove(0);
        if !pairs.is_empty() {
            draft.warn(name, "of its rate-latency curves only the first is taken, so the bounds can be higher");
        }
        let rate = capacity.clone().into_iter().fold(rate, Ord::min);
        let mut link = Link { capacity, ..Link::new(name.to_owned(), Some(rate), Latency::up_to(latency)) };
        let multiplexing = self.own.multiplexing.as_ref().or(self.network.multiplexing.as_ref());
        if let Some(order) = multiplexing.filter(|order| !order.trim().eq_ignore_ascii_case("FIFO")) {
            link.assumptions.push(format!("the ports are FIFO, although the multiplexing is {order:.40}"));
        }
        Ok(link)
    }

    fn stream(self, name: &str, servers: &HashMap<&str, usize>, draft: &mut Draft) -> Result<Stream, Error> {
        let curve = &self.own.arrival_curve;
        let mut buckets = self.pairs::<Data>(("bursts", &curve.bursts), &curve.rates, draft)?;
        buckets.sort();
        let (rate, burst) = buckets.swap_remove(0);
        if !buckets.is_empty() {
            draft.warn(name, "of its token buckets only the one of least rate is taken, so the bounds can be higher");
        }
        let largest = self.inherited(("max_packet_length", |entry| entry.max_packet_length), draft)?;
        // Files say 0 for a size that they do not limit.
        let largest = largest.filter(|size: &Data| !size.is_zero()).unwrap_or(burst.clone());
        let smallest = self.inherited(("min_packet_length", |entry| entry.min_packet_length), draft)?;
        let smallest = match (smallest, self.own.min_packet_length) {
            (Some(own), Some(_)) => own,
            (usual, _) => usual.unwrap_or(Data::bytes(64)).min(largest.clone()),
        };
        let smallest = if smallest.is_zero() { Data::bits(1) } else { smallest };
        let server = |name: &String| {
            let unknown = || Error::new(format!("there is no server \"{name:.60}\"; {}", nearest(name, servers)));
            servers.get(&name[..]).copied().ok_or_else(unknown)
        };
        let first = self.own.path.as_ref().ok_or_else(|| Error::new("it has no path"))?;
        let paths = [first].into_iter().chain(self.own.multicast.iter().flatten().map(|branch| &branch.path));
        let routes = paths.map(|path| path.iter().map(server).collect()).collect::<Result<_, _>>()?;
        let flow = Flow::new(name, "FIFO", largest, Contract::TokenBucket { burst, rate });
        Ok(Stream::new(Flow { min_packet: Some(smallest), ..flow }, 0, routes))
    }
}

fn nearest(name: &str, servers: &HashMap<&str, usize>) -> String {
    let mut names: Vec<&str> = servers.keys().copied().collect();
    names.sort_unstable_by_key(|name| servers[name]);
    suggestion(name, names.into_iter().take(50))
}

fn name_of<'a>(entry: &'a Entry<'_>, kind: &str, index: usize) -> Result<&'a str, Error> {
    entry.name.as_deref().ok_or_else(|| Error::new(format!("{kind} {} has no name", index + 1)))
}

/// `object` is the key that it stands under, or that its list does.
fn find_unknown(object: &str, value: &serde_json::Value, unknown: &mut Vec<String>) {
    let known: &[&str] = match object {
        "" => &["network servers flows adjacency_matrix"],
        "network" => &[UNITS, NETWORK_KEYS],
        "servers" => &[UNITS, SERVER_KEYS],
        "flows" => &[UNITS, FLOW_KEYS],
        "service_curve" => &["latencies rates"],
        "arrival_curve" => &["bursts rates"],
        "multicast" => &["name path"],
        _ => return,
    };
    for entry in value.as_array().into_iter().flatten() {
        find_unknown(object, entry, unknown);
    }
    for (key, value) in value.as_object().into_iter().flatten() {
        match known.iter().chain([&REMARKS]).flat_map(|keys| keys.split(' ')).any(|name| name == key) {
            true => find_unknown(key, value, unknown),
            false => unknown.push(format!("{key:.40}")),
        }
    }
}

pub(super) fn read(text: &str, draft: &mut Draft) -> Result<(), Error> {
    let malformed = |cause| Error::new(format!("this is not Saihu's output-port JSON: {cause}"));
    let Document { network, servers, flows } = &serde_json::from_str(text).map_err(malformed)?;
    let mut unknown = Vec::new();
    find_unknown("", &serde_json::from_str(text).map_err(malformed)?, &mut unknown);
    draft.leave_unknown_open(unknown);
    draft.title.clone_from(&network.name);
    let mut places = HashMap::new();
    for (index, own) in servers.iter().enumerate() {
        let name = name_of(own, "server", index)?;
        if places.insert(name, index).is_some() {
            return Err(Error::new(format!("the server \"{name:.60}\" is listed twice")));
        }
        let link = Scope { own, network }.link(name, draft);
        draft.links.push(link.map_err(|error| error.within(format!("server \"{name:.60}\"")))?);
    }
    for (index, own) in flows.iter().enumerate() {
        let name = name_of(own, "flow", index)?;
        let stream = Scope { own, network }.stream(name, &places, draft).map_err(in_stream(name))?;
        draft.add(stream)?;
    }
    Ok(())
}
