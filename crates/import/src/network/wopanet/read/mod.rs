//! A network from WOPANet's XML.

mod ports;
mod traffic;
mod values;

use self::ports::OutputPorts;
use super::schema::{BETWEEN_CLAUSES, HOLDS_IF, find_unknown};
use super::xml::Element;
use crate::network::draft::{Draft, LinkId, Stream, in_stream};
use crate::network::topology::{GUESSED_ROUTES, Topology};
use crate::{Error, ImportQuestion, Options};

/// A target without a path is routed to the node of its name.
fn route(source: &str, target: &Element, topology: &Topology, draft: &mut Draft) -> Result<Vec<LinkId>, Error> {
    let nodes = target.children_named("path").map(|step| step.require("node"));
    let mut path = nodes.collect::<Result<Vec<_>, _>>()?;
    let listener = target.get("name");
    if path.is_empty() {
        let route = topology.route(source, listener.ok_or_else(|| Error::new("a <target> has no <path>"))?)?;
        if !topology.is_only_route(&route) {
            draft.leave_open(GUESSED_ROUTES);
        }
        return Ok(route);
    }
    if path[0] != source {
        path.insert(0, source);
    }
    if let Some(listener) = listener.filter(|listener| topology.has_node(listener) && !path.contains(listener)) {
        draft.leave_open(format!("the paths end where they are written to, although a target is named \"{listener}\""));
    }
    topology.along(&path)
}

fn stream<'a>(
    flow: &'a Element,
    network: &Element,
    ports: &mut OutputPorts<'a>,
    draft: &mut Draft,
) -> Result<Stream, Error> {
    let mut stream = traffic::stream(flow, network, draft)?;
    let source = flow.require("source")?;
    for target in flow.children_named("target") {
        let links = route(source, target, &ports.topology, draft)?;
        stream.routes.push(ports.ports_along(source, &links, draft)?);
    }
    if stream.routes.is_empty() { Err(Error::new("it has no <target>")) } else { Ok(stream) }
}

pub(crate) fn read(text: &str, options: &Options, draft: &mut Draft) -> Result<(), Error> {
    let root = Element::parse(text)?;
    let blank = Element::default();
    if root.name != "elements" {
        let cause = format!("this is not WOPANet's XML, which has <elements> where this has <{:.40}>", root.name);
        return Err(root.locate(Error::new(cause)));
    }
    if let Some(second) = root.children_named("network").nth(1) {
        return Err(second.locate(Error::new("there is a second <network>")));
    }
    let network = root.children_named("network").next().unwrap_or(&blank);
    draft.title = network.get("name").map(str::to_owned);
    let mut ports = OutputPorts::of(&root, network, draft)?;
    if !ports.has_rates && options.rate.is_none() && !ports.topology.links.is_empty() {
        return Err(Error::new("no link has a service-rate or a transmission-capacity").asking(ImportQuestion::Rate));
    }
    for flow in root.children_named("flow") {
        let stream = stream(flow, network, &mut ports, draft).map_err(in_stream(flow.get("name").unwrap_or_default()));
        draft.add(stream.map_err(|error| flow.locate(error))?)?;
    }
    ports.apply_policies(draft)?;
    if let Some(clauses) = network.get(HOLDS_IF) {
        for clause in clauses.split(BETWEEN_CLAUSES) {
            draft.leave_open(clause);
        }
    }
    let mut unknown = Vec::new();
    find_unknown(&root, &mut unknown);
    draft.leave_unknown_open(unknown);
    Ok(())
}
