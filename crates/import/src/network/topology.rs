//! Nodes and links as a file gives them, and the routes through them.

use std::cell::OnceCell;
use std::collections::{HashMap, HashSet, VecDeque};

use lastbit_engine::error::suggestion;
use lastbit_engine::numbers::quantity::Rate;
use petgraph::algo::bridges;
use petgraph::graphmap::UnGraphMap;

use super::draft::{Latency, Link, LinkId};
use crate::Error;

/// What is left open when a route is found, and is not the only one.
pub(super) const GUESSED_ROUTES: &str =
    "the streams without a path take the fewest hops, and of equal ways the one listed first";
/// Keeps the search for routes quick.
const MOST_LINKS: usize = 20_000;
/// An error lists no more nodes than this.
const NODES_SUGGESTED: usize = 50;

struct Node {
    name: String,
    /// An end station does not.
    forwards: bool,
    /// In the file's order, each with the node that it leads to.
    links: Vec<(LinkId, usize)>,
}

#[derive(Default)]
pub(crate) struct Topology {
    nodes: Vec<Node>,
    by_name: HashMap<String, usize>,
    by_ends: HashMap<[usize; 2], LinkId>,
    pub links: Vec<Link>,
    /// The links that lie on no ring.
    bridges: OnceCell<HashSet<LinkId>>,
}

impl Topology {
    /// Returns whether the node is new.
    pub fn add_node(&mut self, name: &str, forwards: bool) -> bool {
        let is_new = !self.by_name.contains_key(name);
        if is_new {
            self.by_name.insert(name.to_owned(), self.nodes.len());
            self.nodes.push(Node { name: name.to_owned(), forwards, links: Vec::new() });
        }
        is_new
    }

    pub fn has_node(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
    }

    fn node(&self, name: &str) -> Result<usize, Error> {
        self.by_name.get(name).copied().ok_or_else(|| {
            let known = self.nodes.iter().take(NODES_SUGGESTED).map(|node| &node.name);
            Error::new(format!("there is no node \"{name:.60}\"; {}", suggestion(name, known)))
        })
    }

    /// One direction. Returns the link if it is new; of two between the same nodes the first stands.
    pub fn add_link(
        &mut self,
        [from, to]: [&str; 2],
        rate: Option<Rate>,
        latency: Latency,
    ) -> Result<Option<&mut Link>, Error> {
        let ends = [self.node(from)?, self.node(to)?];
        if from == to {
            return Err(Error::new(format!("a link leads from \"{from}\" to itself")));
        }
        if self.by_ends.contains_key(&ends) {
            return Ok(None);
        }
        if self.links.len() == MOST_LINKS {
            return Err(Error::new(format!("there are more than {MOST_LINKS} links")));
        }
        self.by_ends.insert(ends, self.links.len());
        self.nodes[ends[0]].links.push((self.links.len(), ends[1]));
        let ends = Some([from.to_owned(), to.to_owned()]);
        self.links.push(Link { ends, ..Link::new(format!("{from}-{to}"), rate, latency) });
        Ok(self.links.last_mut())
    }

    /// Adds both directions of a link of which only the ends are known.
    pub fn join(&mut self, one: &str, other: &str) -> Result<(), Error> {
        for ends in [[one, other], [other, one]] {
            if let Some(added) = self.add_link(ends, None, Latency::default())? {
                added.lacks_switch_latency = true;
            }
        }
        Ok(())
    }

    /// Adds what is missing of a path's nodes and of its links, in both directions and with no rate.
    pub fn add_path(&mut self, path: &[&str]) -> Result<(), Error> {
        for name in path {
            self.add_node(name, true);
        }
        for step in path.windows(2) {
            self.join(step[0], step[1])?;
        }
        Ok(())
    }

    pub fn link(&self, [from, to]: [&str; 2]) -> Result<LinkId, Error> {
        let found = self.by_ends.get(&[self.node(from)?, self.node(to)?]);
        found.copied().ok_or_else(|| Error::new(format!("there is no link from \"{from}\" to \"{to}\"")))
    }

    /// The links between the nodes of a path.
    pub fn along(&self, path: &[&str]) -> Result<Vec<LinkId>, Error> {
        if path.len() < 2 {
            return Err(Error::new("a path needs at least two nodes, the talker and the listener"));
        }
        path.windows(2).map(|step| self.link([step[0], step[1]])).collect()
    }

    /// Whether nothing else leads from a route's start to its end. Ask only once all links are there.
    pub fn is_only_route(&self, route: &[LinkId]) -> bool {
        let found = self.bridges.get_or_init(|| {
            let graph = UnGraphMap::<usize, ()>::from_edges(self.by_ends.keys().map(|&[from, to]| (from, to)));
            let ends = bridges(&graph).flat_map(|(one, other, _)| [[one, other], [other, one]]);
            ends.filter_map(|ends| self.by_ends.get(&ends).copied()).collect()
        });
        route.iter().all(|link| found.contains(link))
    }

    /// The fewest hops, never through an end station. Of equal routes, it takes the one whose first differing link is
    /// earlier in the file, so the routes from one talker make a tree.
    pub fn route(&self, talker: &str, listener: &str) -> Result<Vec<LinkId>, Error> {
        let start = self.node(talker)?;
        let end = self.node(listener)?;
        if start == end {
            return Err(Error::new(format!("\"{talker}\" is both the talker and the listener")));
        }
        let mut reached_by: Vec<Option<(LinkId, usize)>> = vec![None; self.nodes.len()];
        let mut frontier = VecDeque::from([start]);
        while reached_by[end].is_none()
            && let Some(node) = frontier.pop_front()
        {
            for &(link, next) in &self.nodes[node].links {
                if next != start && reached_by[next].is_none() {
                    reached_by[next] = Some((link, node));
                    if self.nodes[next].forwards {
                        frontier.push_back(next);
                    }
                }
            }
        }
        let backwards = std::iter::successors(reached_by[end], |&(_, before)| reached_by[before]);
        let mut route: Vec<LinkId> = backwards.map(|(link, _)| link).collect();
        route.reverse();
        if route.is_empty() {
            return Err(Error::new(format!("there is no route from \"{talker}\" to \"{listener}\"")));
        }
        Ok(route)
    }
}
