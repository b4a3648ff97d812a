//! WOPANet's nodes and links, and the output ports that they come to.

use std::collections::{BTreeSet, HashMap};

use lastbit_engine::numbers::quantity::{Rate, Time};

use super::values::inherited;
use crate::Error;
use crate::network::draft::{Draft, Latency, Link, LinkId};
use crate::network::topology::Topology;
use crate::network::wopanet::schema::technologies;
use crate::network::wopanet::xml::Element;

/// A sender that has a latency but no rate needs a port for that latency. This is as fast as a port can be.
const IDEAL_MEGABITS: u64 = 1_000_000_000;

/// What tells one port of a node from another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum PortKey<'a> {
    /// The links that leave a node by one `fromPort` share it.
    Named([&'a str; 2]),
    Own(LinkId),
    /// Where a flow waits out the tech-latency of its own source.
    Before(&'a str),
}

/// One direction of a link, beyond what the topology has of it.
struct LinkSettings<'a> {
    port_key: PortKey<'a>,
    is_fifo: bool,
}

pub(super) struct OutputPorts<'a> {
    pub topology: Topology,
    network: &'a Element,
    nodes: HashMap<&'a str, &'a Element>,
    /// For each link of the topology.
    settings: Vec<LinkSettings<'a>>,
    /// If there are none, the user gives the rate, and no sender is ideal.
    pub has_rates: bool,
    /// The places of the ports among the draft's links.
    ports: HashMap<PortKey<'a>, LinkId>,
    /// Those that have one queue, whatever the priorities.
    fifo_ports: BTreeSet<LinkId>,
}

impl<'a> OutputPorts<'a> {
    pub fn of(root: &'a Element, network: &'a Element, draft: &mut Draft) -> Result<Self, Error> {
        let mut ports = Self {
            topology: Topology::default(),
            network,
            nodes: HashMap::new(),
            settings: Vec::new(),
            has_rates: false,
            ports: HashMap::new(),
            fifo_ports: BTreeSet::new(),
        };
        for node in root.children.iter().filter(|child| child.name == "station" || child.name == "switch") {
            let name = node.require("name").map_err(|error| node.locate(error))?;
            if !ports.topology.add_node(name, node.name == "switch") {
                return Err(node.locate(Error::new(format!("the node \"{name:.60}\" is listed twice"))));
            }
            ports.nodes.insert(name, node);
        }
        // The ways back come second, so that they yield to links of their own.
        for keys in [["from", "to", "fromPort"], ["to", "from", "toPort"]] {
            for link in root.children_named("link") {
                ports.add(link, keys, draft).map_err(|error| link.locate(error))?;
            }
        }
        ports.has_rates = ports.topology.links.iter().any(|link| link.rate.is_some());
        Ok(ports)
    }

    /// The network's is for its switches.
    fn tech_latency(&self, node: &str, draft: &mut Draft) -> Result<Time, Error> {
        let Some(&node) = self.nodes.get(node) else { return Ok(Time::ZERO) };
        let scopes = [node, if node.name == "switch" { self.network } else { node }];
        Ok(inherited(&scopes, "tech-latency", draft)?.unwrap_or_default())
    }

    fn add(
        &mut self,
        link: &'a Element,
        [from_key, to_key, port_attribute]: [&str; 3],
        draft: &mut Draft,
    ) -> Result<(), Error> {
        let from = link.require(from_key)?;
        let to = link.require(to_key)?;
        let scopes = [link, self.nodes.get(from).copied().unwrap_or(link), self.network];
        let capacity: Option<Rate> = inherited(&scopes, "transmission-capacity", draft)?;
        let rate = inherited(&scopes, "service-rate", draft)?.into_iter().chain(capacity.clone()).min();
        let least: Time = inherited(&scopes, "prop-delay", draft)?.unwrap_or_default();
        // A switch's own latency comes before its queues, so it belongs to the link that leads there.
        let varying =
            self.tech_latency(to, draft)? + inherited::<Time>(&scopes, "service-latency", draft)?.unwrap_or_default();
        let most = &least + varying;
        let named = link.get(port_attribute).map(|port| PortKey::Named([from, port]));
        let Some(added) = self.topology.add_link([from, to], rate.clone(), Latency { least, most: most.clone() })?
        else {
            let first = self.topology.link([from, to])?;
            let known = &mut self.topology.links[first];
            let is_alike = known.rate == rate && known.latency.most == most;
            if from_key == "from"
                && !(is_alike && named.is_none_or(|port_key| port_key == self.settings[first].port_key))
            {
                known
                    .assumptions
                    .push(format!("all streams from \"{from}\" to \"{to}\" take the first of their links"));
            }
            return Ok(());
        };
        let id = self.settings.len();
        let policy = scopes.iter().find_map(|element| element.get("service-policy")).map(str::to_uppercase);
        // Saihu writes a technology without FIFO, even an empty one, for arbitrary multiplexing.
        let technology =
            scopes.iter().find_map(|element| element.attributes.iter().find(|(key, _)| key == "technology"));
        let names = |word: &str| {
            technology.is_some_and(|(_, value)| technologies(value).any(|own| own.eq_ignore_ascii_case(word)))
        };
        if names("ARBITRARY") || (technology.is_some() && policy.is_none() && !names("FIFO") && !names("AFDX")) {
            let stated = technology.map_or("", |(_, value)| value);
            added.assumptions.push(format!("the queues are FIFO, although the technology is \"{stated:.40}\""));
        }
        added.capacity = capacity;
        let is_fifo = policy.is_some_and(|policy| policy == "FIRST_IN_FIRST_OUT" || policy == "FIFO");
        self.settings.push(LinkSettings { port_key: named.unwrap_or(PortKey::Own(id)), is_fifo });
        Ok(())
    }

    /// The port with this key. One that several links share is as bad as the worst of them.
    fn port(&mut self, port_key: PortKey<'a>, link: Link, draft: &mut Draft) -> LinkId {
        let id = *self.ports.entry(port_key).or_insert(draft.links.len());
        match (draft.links.get_mut(id), port_key) {
            (None, _) => draft.links.push(link),
            (Some(port), PortKey::Named([node, name])) if port.ends != link.ends => {
                port.name = format!("{node}-{name}");
                port.ends = None;
                port.rate = port.rate.take().min(link.rate);
                port.capacity = port.capacity.take().max(link.capacity);
                port.latency.least = link.latency.least.min(port.latency.least.clone());
                port.latency.most = link.latency.most.max(port.latency.most.clone());
                let new: Vec<String> =
                    link.assumptions.into_iter().filter(|clause| !port.assumptions.contains(clause)).collect();
                port.assumptions.extend(new);
            }
            _ => {}
        }
        id
    }

    fn only_delaying(link: Link, draft: &mut Draft) -> Link {
        draft.note("A sender with a latency but no rate is a port as fast as any can be.");
        Link { rate: Some(Rate::megabits_per_second(IDEAL_MEGABITS)), ..link }
    }

    /// The ports along a route through the topology.
    pub fn ports_along(&mut self, source: &'a str, route: &[LinkId], draft: &mut Draft) -> Result<Vec<LinkId>, Error> {
        let mut ports = Vec::new();
        let at_source = self.tech_latency(source, draft)?;
        if !at_source.is_zero() {
            let name = format!("into {source}");
            let ends = Some([name.clone(), source.to_owned()]);
            let link = Self::only_delaying(Link { ends, ..Link::new(name, None, Latency::up_to(at_source)) }, draft);
            ports.push(self.port(PortKey::Before(source), link, draft));
        }
        for &id in route {
            let link = self.topology.links[id].clone();
            let link = match link.rate {
                None if self.has_rates && link.latency.most.is_zero() => {
                    draft.note("A sender with no rate is ideal: it makes no port and no hop.");
                    continue;
                }
                None if self.has_rates => Self::only_delaying(link, draft),
                _ => link,
            };
            let port = self.port(self.settings[id].port_key, link, draft);
            if self.settings[id].is_fifo {
                self.fifo_ports.insert(port);
            }
            ports.push(port);
        }
        Ok(ports)
    }

    /// A flow keeps one queue along its path. So where priorities meet, either every port heeds them or none does.
    pub fn apply_policies(&self, draft: &mut Draft) -> Result<(), Error> {
        let mut priorities = vec![BTreeSet::new(); draft.links.len()];
        for stream in &draft.streams {
            for &port in stream.routes.iter().flatten() {
                priorities[port].insert(stream.priority);
            }
        }
        let is_ideal = |port: usize| draft.links[port].rate == Some(Rate::megabits_per_second(IDEAL_MEGABITS));
        let meetings = (0..priorities.len()).filter(|port| priorities[*port].len() > 1 && !is_ideal(*port));
        let (fifo, by_priority): (Vec<LinkId>, Vec<LinkId>) = meetings.partition(|port| self.fifo_ports.contains(port));
        match (fifo.first(), by_priority.first()) {
            (None, _) => Ok(()),
            (Some(&fifo), Some(&by_priority)) => Err(Error::new(format!(
                "\"{}\" is FIRST_IN_FIRST_OUT and \"{}\" serves by priority, but a flow keeps one queue along its path; \
                give their nodes one service-policy",
                draft.links[fifo].name, draft.links[by_priority].name
            ))),
            (Some(_), None) => {
                draft.note("The service-policy is FIRST_IN_FIRST_OUT, so all priorities share one queue.");
                for stream in &mut draft.streams {
                    stream.priority = 0;
                    stream.flow.queue = "FIFO".into();
                }
                Ok(())
            }
        }
    }
}
