//! Likely slips in paths that people have typed.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::draft::{Draft, LinkId};

impl Draft {
    /// A slip in a node's name makes another node, and so takes a stream away from its rivals.
    fn leave_likenesses_open(&mut self) {
        let nodes: BTreeSet<String> = self.links.iter().filter_map(|link| link.ends.clone()).flatten().collect();
        let mut seen = HashMap::new();
        for node in &nodes {
            let plain = node.trim_end_matches(['.', ',']).replace([' ', '\u{a0}', '_', '-'], "").to_lowercase();
            // Numbers are told apart by what stands between them, as in "SW1-11" and "SW11-1".
            let numbers: Vec<&str> =
                node.split(|letter: char| !letter.is_ascii_digit()).filter(|digits| !digits.is_empty()).collect();
            if let Some(other) = seen.insert((plain, numbers), node) {
                self.leave_open(format!("\"{other}\" and \"{node}\" are two nodes, and not two spellings of one"));
            }
        }
    }

    /// A way through one node twice is possible, but more often a slip.
    fn warn_of_detours(&mut self) {
        let has_detour = |route: &Vec<LinkId>| {
            let mut seen = HashSet::new();
            route.iter().filter_map(|&link| self.links[link].ends.as_ref()).any(|[from, to]| {
                seen.insert(from);
                seen.contains(to)
            })
        };
        let streams = self.streams.iter().filter(|stream| stream.routes.iter().any(has_detour));
        for name in streams.map(|stream| stream.flow.name.clone()).collect::<Vec<_>>() {
            self.warn(&name, "its path comes back to a node that it has left");
        }
    }

    /// For the formats that do not declare their nodes.
    pub fn point_out_slips(&mut self) {
        self.leave_likenesses_open();
        self.warn_of_detours();
    }
}
