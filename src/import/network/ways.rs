//! The way that a row of a list of streams takes: its path, or its two ends.

use csv::StringRecord;

use super::columns::{Columns, Meaning};
use super::draft::{Draft, LinkId, of_stream};
use super::sheet::Sheet;
use super::topology::Topology;
use crate::Error;

pub(super) const PATH: Meaning = ("path", "path|route|paths|routes|nodes|routing");
pub(super) const TALKER: Meaning =
    ("talker", "source|src|talker|sender|from|source node|src node|origin|tx|producer|publisher");
pub(super) const LISTENERS: Meaning = (
    "listener",
    "destination|destinations|dst|dest|listener|listeners|receiver|receivers|to|destination node|dst node|target|sink|rx|consumer|subscriber",
);

/// What may stand between the nodes of a path. A cell is split by the first of these that it has.
const MARKS: [&str; 19] =
    ["<->", "<=>", "↔", "-->", "->", "=>", "→", "⇒", "⟶", ">", "--", "–", "—", ",", ";", " - ", "/", " ", "-"];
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
fn written_paths(cell: &str) -> Result<Vec<Path<'_>>, Error> {
    let cell = cell.trim_matches(['[', ']', '(', ')']);
    let mark = MARKS.into_iter().find(|mark| cell.contains(mark)).unwrap_or("|");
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
    let (first, last) = (path[0], path[path.len() - 1]);
    let (has_talker, has_listener) = (talker == Some(first), listeners.is_empty() || listeners.contains(&last));
    if let Some(talker) = talker.filter(|talker| !has_talker && mentions(talker)) {
        return Err(Error::new(format!("its path starts at \"{first:.60}\", but its talker is \"{talker:.60}\"")));
    }
    if !has_listener && (has_talker || listeners.iter().any(|listener| mentions(listener))) {
        return Err(Error::new(format!(
            "its path ends at \"{last:.60}\", but its listener is \"{:.60}\"",
            listeners[0]
        )));
    }
    path.splice(..0, talker.filter(|_| !has_talker));
    Ok(match has_listener {
        true => vec![path],
        false => listeners.iter().map(|listener| [&path[..], &[listener]].concat()).collect(),
    })
}

impl Columns<'_> {
    pub fn has_ways(&self) -> bool {
        [PATH, TALKER, LISTENERS].into_iter().any(|meaning| self.has(meaning))
    }

    fn listeners<'c>(&self, cells: &'c StringRecord) -> Vec<&'c str> {
        names(self.text(cells, LISTENERS).unwrap_or_default().split([',', ';', '|', '\n']))
    }

    fn paths<'c>(&self, cells: &'c StringRecord, draft: &mut Draft) -> Result<Vec<Path<'c>>, Error> {
        let (talker, listeners) = (self.text(cells, TALKER), self.listeners(cells));
        let mut paths = Vec::new();
        for written in written_paths(self.text(cells, PATH).unwrap_or_default())? {
            let whole = with_ends(written.clone(), talker, &listeners)?;
            if whole != [written] {
                draft.note("Where a path leaves out the talker or the listener, that is joined to its end.");
            }
            paths.extend(whole);
        }
        Ok(paths)
    }

    /// The links that the paths name. Without paths, every station hangs on one switch.
    pub fn topology(&self, sheet: &Sheet<'_>, name: Naming<'_>, draft: &mut Draft) -> Result<Topology, Error> {
        let mut topology = Topology::default();
        sheet.each(|cells, line| {
            let added =
                self.paths(cells, draft).and_then(|paths| paths.iter().try_for_each(|path| topology.add_path(path)));
            added.map_err(of_stream(&name(cells, line)))
        })?;
        if topology.links.is_empty() && self.has(TALKER) {
            let warning = "no paths or links are given, so all stations are taken to hang on one switch; \
                import a table of links with it to say otherwise";
            draft.warn("", warning);
            sheet.each(|cells, _| {
                let stations = self.text(cells, TALKER).into_iter().chain(self.listeners(cells));
                let mut others = stations.filter(|station| *station != ASSUMED_SWITCH);
                others.try_for_each(|station| topology.add_path(&[station, ASSUMED_SWITCH]))
            })?;
        }
        Ok(topology)
    }

    pub fn routes(
        &self,
        cells: &StringRecord,
        topology: &Topology,
        draft: &mut Draft,
    ) -> Result<Vec<Vec<LinkId>>, Error> {
        let (paths, listeners) = (self.paths(cells, draft)?, self.listeners(cells));
        let is_lost = |listener: &&&str| !paths.is_empty() && paths.iter().all(|path| !path.contains(listener));
        if let Some(lost) = listeners.iter().find(is_lost) {
            return Err(Error::new(format!("no path leads to its listener \"{lost:.60}\"")));
        }
        match self.text(cells, TALKER) {
            _ if !paths.is_empty() => paths.iter().map(|path| topology.along(path)).collect(),
            Some(talker) if !listeners.is_empty() => {
                draft.note("Streams without a path take the fewest hops.");
                listeners.iter().map(|listener| topology.route(talker, listener)).collect()
            }
            _ => Err(Error::new("it needs a path, or a talker and a listener")),
        }
    }
}
