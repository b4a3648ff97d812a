//! What a WOPANet file may have. Anything else is left open.

use lastbit_engine::numbers::exact::Exact;
use lastbit_engine::numbers::quantity::{Data, Rate, Time};

use super::xml::Element;

/// The attribute of `<network>` in which an export says what it has lost, and what stands between its clauses.
pub(super) const HOLDS_IF: &str = "lastbit-holds-if";
pub(super) const BETWEEN_CLAUSES: &str = " | ";
/// The attribute of a `<flow>` whose bucket only stands in for best effort.
pub(super) const BEST_EFFORT: &str = "lastbit-best-effort";

/// Saihu loses a service curve whose latency is 0, so an export writes this for it. No scenario has so short a time.
pub(super) const NO_LATENCY: &str = "0.000000000000001us";

/// With no bearing on a delay, wherever they stand.
const HARMLESS: &str = "name x y comment description";
const SERVICE: &str = "service-rate service-latency transmission-capacity prop-delay service-policy technology";
const SIZES: &str = "maximum-packet-size max-payload minimum-packet-size min-payload overhead";
const CONTRACT: &str = "arrival-curve lb-burst lb-rate period jitter max-simultaneous-packets";
/// These only pick an analysis, or name the kind of network.
const TECHNOLOGIES: [&str; 9] = ["", "FIFO", "AFDX", "IS", "PK", "CEIL", "MOH", "TDMI", "PD"];

/// The children of an element, and its attributes that are read or that say nothing new.
fn allowed(element: &str) -> (&'static str, &'static [&'static str]) {
    match element {
        "elements" => ("network station switch link flow", &["version"]),
        "network" => ("", &[SERVICE, SIZES, HOLDS_IF, "tech-latency shortest-path-policy converted"]),
        "station" | "switch" => ("", &[SERVICE, "tech-latency"]),
        "link" => ("", &[SERVICE, "from to fromPort toPort"]),
        "flow" => ("target", &[CONTRACT, SIZES, BEST_EFFORT, "source priority deadline path_name"]),
        "target" => ("path", &[]),
        _ => ("", &["node"]),
    }
}

pub(super) fn technologies(value: &str) -> impl Iterator<Item = &str> {
    value.split(['+', ':', '/']).map(str::trim)
}

/// For the attributes of which only some values are understood. Whether a node is FIFO is judged with its ports.
fn is_understood(key: &str, value: &str) -> Option<bool> {
    let is_one_of = |word: &str, known: &[&str]| known.iter().any(|known| known.eq_ignore_ascii_case(word));
    match key {
        "technology" => Some(technologies(value).all(|word| word == "ARBITRARY" || is_one_of(word, &TECHNOLOGIES))),
        "service-policy" => {
            Some(is_one_of(value, &["FIRST_IN_FIRST_OUT", "FIFO", "STATIC_PRIORITY", "STRICT_PRIORITY"]))
        }
        "arrival-curve" => Some(is_one_of(value, &["leaky-bucket", "periodic", "sporadic"])),
        "switching-technique" => Some(is_one_of(value, &["STORE_AND_FORWARD"])),
        "x-type" => Some(is_one_of(value, &["FULL"])),
        _ => None,
    }
}

pub(super) fn find_unknown(element: &Element, unknown: &mut Vec<String>) {
    let (children, attributes) = allowed(&element.name);
    for (key, value) in element.attributes.iter().filter(|(_, value)| !value.is_empty()) {
        let is_listed = attributes.iter().chain([&HARMLESS]).flat_map(|keys| keys.split(' ')).any(|known| known == key);
        let is_markup = key.starts_with("xml") || key.starts_with("xsi:");
        let is_in_place = is_listed || is_markup || ["switching-technique", "x-type"].contains(&&key[..]);
        match is_understood(key, value) {
            _ if !is_in_place => unknown.push(format!("{key:.40} of <{}>", element.name)),
            Some(false) => unknown.push(format!("{key}=\"{value:.40}\"")),
            _ => {}
        }
    }
    for child in &element.children {
        match children.split(' ').any(|known| known == child.name) {
            true => find_unknown(child, unknown),
            false => unknown.push(format!("<{:.40}> in <{}>", child.name, element.name)),
        }
    }
}

/// The burst and the rate of the token bucket around periodic packets.
pub(super) fn bucket_around(batch: &Data, period: &Time, jitter: &Time) -> (Data, Rate) {
    (batch.times(Exact::ONE + jitter.over(period)), batch / period)
}
