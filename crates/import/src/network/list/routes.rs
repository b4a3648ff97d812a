//! The routes of a row in a list of streams, from its path or from its two ends.

use std::collections::HashSet;

use csv::StringRecord;

use super::columns::Columns;
use crate::cells::Field;
use crate::network::draft::{Draft, LinkId, in_stream};
use crate::network::sheet::Sheet;
use crate::network::topology::{GUESSED_ROUTES, Topology};
use crate::{Error, ImportQuestion, Options, PathSeparator};

pub(super) const PATH: Field = Field::loose("path|route|paths|routes|nodes|routing|via");
pub(super) const TALKER: Field =
    Field::loose("source|src|talker|sender|from|source node|src node|origin|tx|producer|publisher").called("talker");
pub(super) const LISTENERS: Field = Field::loose("destination|destinations|dst|dest|listener|listeners|receiver|receivers|to|destination node|dst node|target|sink|rx|consumer|subscriber").called("listener");

/// What may stand between the nodes of a path. A cell is split by the first of these that it has.
const MARKS: [&str; 17] =
    ["<->", "<=>", "↔", "-->", "->", "=>", "→", "⇒", "⟶", ">", "--", "–", "—", ",", ";", " - ", " / "];
const TWO_WAY_MARKS: [&str; 3] = ["<->", "<=>", "↔"];
/// These may be part of a name too. The last splits no path, as it stands between paths.
const WEAK_MARKS: [(PathSeparator, &str); 4] = [
    (PathSeparator::Space, " "),
    (PathSeparator::Hyphen, "-"),
    (PathSeparator::Slash, "/"),
    (PathSeparator::None, "|"),
];
/// What may stand between several listeners, or be part of one name.
const JOINERS: [&str; 3] = ["&", " + ", " and "];
/// Stands between the stations where no file says how they are joined.
const ASSUMED_SWITCH: &str = "switch";

type Path<'a> = Vec<&'a str>;
/// Gives the name of the stream in a row and on a line.
type Naming<'a> = &'a dyn Fn(&StringRecord, usize) -> String;

fn names<'a>(parts: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let is_wrapping = |letter: char| letter.is_whitespace() || "[]{}'\"".contains(letter);
    parts.map(|name| name.trim_matches(is_wrapping)).filter(|name| !name.is_empty()).collect()
}

/// The paths in a cell such as `a > b > c | a > b > d`, or `a > b > c, d`.
fn written_paths<'a>(cell: &'a str, mark: &str) -> Result<Vec<Path<'a>>, Error> {
    // A semicolon parts the paths if it does not part the nodes.
    let between_paths: &[char] = if mark == ";" { &['|', '\n'] } else { &['|', '\n', ';'] };
    let mut paths = Vec::new();
    for written in cell.split(between_paths) {
        let mut trunk = names(written.split(mark));
        let listeners = trunk.pop().map_or(Vec::new(), |last| names(last.split(',')));
        paths.extend(listeners.into_iter().map(|listener| [&trunk[..], &[listener]].concat()));
    }
    let is_odd = |node: &&&str| node.contains(['<', '>', ',', '→']) || !node.contains(char::is_alphanumeric);
    match paths.iter().flatten().find(is_odd) {
        Some(node) => Err(Error::new(format!("\"{node:.40}\" is no node; write the path as \"a > b > c\""))),
        None => Ok(paths),
    }
}

/// A path may leave out its talker, or both its ends. Any other disagreement with those columns is a mistake.
fn with_ends<'a>(mut path: Path<'a>, talker: Option<&'a str>, listeners: &[&'a str]) -> Result<Vec<Path<'a>>, Error> {
    let mentions = |end: &str| path.iter().any(|node| node.eq_ignore_ascii_case(end));
    let first = path[0];
    let last = path[path.len() - 1];
    let has_talker = talker == Some(first);
    let has_listener = listeners.is_empty() || listeners.contains(&last);
    if let Some(talker) = talker.filter(|talker| !has_talker && mentions(talker)) {
        return Err(Error::new(format!("its path starts at \"{first:.60}\", but its talker is \"{talker:.60}\"")));
    }
    if !has_listener && (has_talker || listeners.iter().any(|listener| mentions(listener))) {
        return Err(Error::new(format!(
            "its path ends at \"{last:.60}\", but its listener is \"{:.60}\"",
            listeners[0]
        )));
    }
    if let Some(talker) = talker
        && !has_talker
    {
        path.insert(0, talker);
    }
    Ok(match has_listener {
        true => vec![path],
        false => listeners.iter().map(|listener| [&path[..], &[listener]].concat()).collect(),
    })
}

/// Whether the nodes look like the pieces of names, as those of "SW-1" or of "Front ECU Rear ECU" do.
fn looks_like_split_names(path: &Path<'_>) -> bool {
    let numbers = path.iter().filter(|node| node.bytes().all(|digit| digit.is_ascii_digit())).count();
    (0 < numbers && numbers < path.len()) || HashSet::<&&str>::from_iter(path).len() < path.len()
}

/// Where the links come from.
#[derive(Clone, Copy, PartialEq)]
enum Origin {
    Table,
    Paths,
    OneSwitch,
}

pub(super) struct Router<'a> {
    columns: &'a Columns<'a>,
    options: &'a Options,
    origin: Origin,
    pub topology: Topology,
}

impl<'a> Router<'a> {
    /// Without a table of links, they are those that the paths name, and without paths every station hangs on one switch.
    /// `None` if nothing says where the streams go.
    pub fn of(
        sheet: &Sheet<'_>,
        columns: &'a Columns<'a>,
        links: Option<Topology>,
        options: &'a Options,
        name: Naming<'_>,
        draft: &mut Draft,
    ) -> Result<Option<Self>, Error> {
        if let Some(topology) = links {
            return Ok(Some(Self { columns, options, origin: Origin::Table, topology }));
        }
        if ![PATH, TALKER, LISTENERS].into_iter().any(|field| columns.has(field)) {
            return Ok(None);
        }
        let mut router = Self { columns, options, origin: Origin::Paths, topology: Topology::default() };
        sheet.for_each_row(|cells, line| router.add_paths(cells, draft).map_err(in_stream(&name(cells, line))))?;
        if router.topology.links.is_empty() && columns.has(TALKER) {
            router.origin = Origin::OneSwitch;
            draft.note("No paths or links are given. Import a table of links with the streams to give them.");
            draft.leave_open("all stations hang on one switch");
            sheet.for_each_row(|cells, _| {
                let stations = columns.text(cells, TALKER).into_iter().chain(router.listeners(cells));
                for station in stations.filter(|station| *station != ASSUMED_SWITCH) {
                    router.topology.add_path(&[station, ASSUMED_SWITCH])?;
                }
                Ok(())
            })?;
        }
        Ok(Some(router))
    }

    fn add_paths(&mut self, cells: &StringRecord, draft: &mut Draft) -> Result<(), Error> {
        for path in self.paths(cells, draft)? {
            self.topology.add_path(&path)?;
        }
        Ok(())
    }

    fn listeners<'c>(&self, cells: &'c StringRecord) -> Vec<&'c str> {
        names(self.columns.text(cells, LISTENERS).unwrap_or_default().split([',', ';', '|', '\n']))
    }

    /// What parts the nodes in a cell. Where a name could have that mark too, the links or the stream's ends may tell.
    fn mark(&self, cell: &str, ends: &[&str]) -> Result<&'static str, Error> {
        if let Some(mark) = MARKS.into_iter().find(|mark| cell.contains(mark)) {
            return Ok(mark);
        }
        let all = WEAK_MARKS.map(|(_, mark)| mark);
        if let Some((_, mark)) = WEAK_MARKS.into_iter().find(|(name, _)| Some(*name) == self.options.path_separator) {
            return Ok(mark);
        }
        let is_present = |mark: &&str| names(cell.split(['|', '\n'])).iter().any(|path| path.contains(mark));
        let present: Vec<&str> = all.into_iter().filter(is_present).collect();
        let fits = |mark: &&str| {
            let Ok(paths) = written_paths(cell, mark) else { return false };
            let nodes = paths.concat();
            if self.origin == Origin::Table {
                return nodes.iter().all(|node| self.topology.has_node(node));
            }
            let mentioned: Vec<&&str> = ends.iter().filter(|end| cell.contains(**end)).collect();
            let keeps_its_ends = mentioned.iter().all(|end| nodes.contains(end));
            let is_shown_by_an_end = mentioned.iter().any(|end| present.iter().any(|mark| end.contains(mark)));
            present.contains(mark)
                && keeps_its_ends
                && (is_shown_by_an_end || (present.len() == 1 && !paths.iter().any(looks_like_split_names)))
        };
        match (&present[..], &all.into_iter().filter(fits).collect::<Vec<_>>()[..]) {
            ([], _) => Ok("|"),
            (_, [only]) => Ok(only),
            // The error about an unknown or an odd node says more.
            ([only], []) if self.origin == Origin::Table => Ok(only),
            ([first, ..], []) if present.iter().all(|mark| written_paths(cell, mark).is_err()) => Ok(first),
            _ => Err(Error::new(format!(
                "it is not clear where the nodes of \"{cell:.80}\" end; put \">\" between them"
            ))
            .asking(ImportQuestion::PathSeparator)),
        }
    }

    fn paths<'c>(&self, cells: &'c StringRecord, draft: &mut Draft) -> Result<Vec<Path<'c>>, Error> {
        let talker = self.columns.text(cells, TALKER);
        let listeners = self.listeners(cells);
        let cell = self.columns.text(cells, PATH).unwrap_or_default().trim_matches(['[', ']', '(', ')']);
        let ends: Vec<&str> = talker.into_iter().chain(listeners.iter().copied()).collect();
        let mut paths = Vec::new();
        if TWO_WAY_MARKS.iter().any(|mark| cell.contains(mark)) {
            draft.leave_open("a stream whose path has arrows both ways goes only from left to right");
        }
        for written in written_paths(cell, self.mark(cell, &ends)?)? {
            let may_be_several =
                |node: &&&str| MARKS.iter().chain(&JOINERS).any(|mark| node.contains(mark)) && !ends.contains(node);
            if let Some(node) = written.iter().find(may_be_several).filter(|_| self.origin != Origin::Table) {
                draft.leave_open(format!("\"{node:.60}\" is one node"));
            }
            let whole = with_ends(written.clone(), talker, &listeners)?;
            if whole != [written] {
                draft.note("Where a path leaves out the talker or the listener, that is joined to its end.");
            }
            paths.extend(whole);
        }
        Ok(paths)
    }

    /// A stream that takes another route competes with other streams, so a guess bears on them all.
    fn shortest(&self, talker: &str, listener: &str, draft: &mut Draft) -> Result<Vec<LinkId>, Error> {
        let route = self.topology.route(talker, listener)?;
        if self.origin == Origin::Paths {
            draft.leave_open("the streams without a path take the fewest hops over the links of the other paths");
        } else if !self.topology.is_only_route(&route) {
            draft.leave_open(GUESSED_ROUTES);
        }
        Ok(route)
    }

    pub fn routes(&self, cells: &StringRecord, draft: &mut Draft) -> Result<Vec<Vec<LinkId>>, Error> {
        let paths = self.paths(cells, draft)?;
        let listeners = self.listeners(cells);
        let is_lost = |listener: &&&str| !paths.is_empty() && paths.iter().all(|path| !path.contains(listener));
        if let Some(lost) = listeners.iter().find(is_lost) {
            return Err(Error::new(format!("no path leads to its listener \"{lost:.60}\"")));
        }
        match self.columns.text(cells, TALKER) {
            _ if !paths.is_empty() => paths.iter().map(|path| self.topology.along(path)).collect(),
            Some(talker) if !listeners.is_empty() => {
                listeners.iter().map(|listener| self.shortest(talker, listener, draft)).collect()
            }
            _ => Err(Error::new("it needs a path, or a talker and a listener")),
        }
    }
}
