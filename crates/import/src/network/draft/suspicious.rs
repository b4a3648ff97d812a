//! What people type that may mean more than is read: typos in paths, and facts in titles and names.

use std::collections::{BTreeSet, HashMap, HashSet};

use lastbit_engine::numbers::quantity::Rate;

use super::{Draft, LinkId};
use crate::Options;

/// Names that may stand for many listeners.
const GROUP_NAMES: [&str; 6] = ["all", "any", "broadcast", "multicast", "everyone", "others"];
/// After these, "1-4" names two nodes, and no range.
const BETWEEN_NODES: [&str; 4] = ["flow", "stream", "path", "route"];

/// A typo in a node's name makes another node, and so takes a stream away from those that it competes with.
fn leave_similar_nodes_open(draft: &mut Draft) {
    let nodes: BTreeSet<String> = draft.links.iter().filter_map(|link| link.ends.clone()).flatten().collect();
    let mut seen = HashMap::new();
    for node in &nodes {
        let plain = node.trim_end_matches(['.', ',']).replace([' ', '\u{a0}', '_', '-'], "").to_lowercase();
        // Numbers are told apart by what stands between them, as in "SW1-11" and "SW11-1".
        let numbers: Vec<&str> =
            node.split(|letter: char| !letter.is_ascii_digit()).filter(|digits| !digits.is_empty()).collect();
        if let Some(other) = seen.insert((plain, numbers), node) {
            draft.leave_open(format!("\"{other}\" and \"{node}\" are two nodes, and not two spellings of one"));
        }
    }
}

/// A name may be that of a group, or of a socket on another node.
fn leave_ambiguous_nodes_open(draft: &mut Draft) {
    let nodes: BTreeSet<String> = draft.links.iter().filter_map(|link| link.ends.clone()).flatten().collect();
    for node in &nodes {
        if GROUP_NAMES.contains(&&node.to_lowercase()[..]) {
            draft.leave_open(format!("\"{node}\" is one station"));
        }
        if let Some((whole, _)) = node.rsplit_once(['.', ':', '/', '#']).filter(|(whole, _)| nodes.contains(*whole)) {
            draft.leave_open(format!("\"{node}\" is a node of its own, and not a port of \"{whole}\""));
        }
    }
}

/// A title that names a lower rate than the user does may be about the links.
pub(crate) fn leave_remarked_rates_open<'a>(
    draft: &mut Draft,
    remarks: impl Iterator<Item = &'a str>,
    options: &Options,
) {
    for remark in remarks {
        let words: Vec<&str> = remark.split([' ', '\t', ',', ';', ':', '=', '(', ')', '"']).collect();
        let pairs = words.windows(2).map(|pair| pair.concat());
        let mut rates = pairs.chain(words.iter().map(|word| (*word).to_owned())).filter_map(|text| text.parse().ok());
        if let Some(rate) = rates.find(|rate: &Rate| options.rate.as_ref().is_some_and(|stated| rate < stated)) {
            draft.leave_open(format!("the {rate} that a remark names is not the rate of a link"));
        }
    }
}

/// As in "camera (x8)", "camera 1-8" or "8 cameras".
pub(crate) fn leave_count_in_name_open(draft: &mut Draft, name: &str) {
    let is_count = |word: &str| {
        let digits = word.strip_prefix(['x', '×']).or(word.strip_suffix(['x', '×']));
        digits.is_some_and(|digits| digits.parse().is_ok_and(|count: u32| count > 1))
    };
    let is_range = |word: &str| {
        let last = ["1-", "1–", "1..", "0-", "0.."].into_iter().find_map(|first| word.strip_prefix(first));
        last.is_some_and(|last| last.parse().is_ok_and(|last: u32| last > 1))
    };
    let words: Vec<&str> = name.split([' ', '(', ')']).collect();
    let has_range = !BETWEEN_NODES.contains(&&words[0].to_lowercase()[..]) && words.iter().copied().any(is_range);
    let is_plural = name.ends_with('s') && !["ss", "us", "is"].iter().any(|end| name.ends_with(end));
    let counts_a_plural = is_plural && words[0].parse().is_ok_and(|count: u32| count > 1);
    if words.len() > 1 && (has_range || counts_a_plural || words.iter().copied().any(is_count)) {
        draft.leave_open_for(name, "a row whose name has a count, such as x8 or 1-8, is one stream");
    }
}

/// A route through one node twice is possible, but more often a typo.
fn warn_of_loops(draft: &mut Draft) {
    let has_loop = |route: &Vec<LinkId>| {
        let mut seen = HashSet::new();
        route.iter().filter_map(|&link| draft.links[link].ends.as_ref()).any(|[from, to]| {
            seen.insert(from);
            seen.contains(to)
        })
    };
    let streams = draft.streams.iter().filter(|stream| stream.routes.iter().any(has_loop));
    for name in streams.map(|stream| stream.flow.name.clone()).collect::<Vec<_>>() {
        draft.warn(&name, "its path comes back to a node that it has left");
    }
}

/// For the formats that do not declare their nodes.
pub(crate) fn check_nodes(draft: &mut Draft) {
    leave_similar_nodes_open(draft);
    leave_ambiguous_nodes_open(draft);
    warn_of_loops(draft);
}
