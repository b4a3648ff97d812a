//! What a reader has found: links, streams, and what the file leaves open.

mod ports;
mod scenario;
pub(super) mod suspicious;

use std::collections::{BTreeMap, HashMap};

use lastbit_engine::model::scenario::{Assumption, Contract, Flow, GateEntry, MOST_FLOWS, MOST_PORTS, Port};
use lastbit_engine::numbers::quantity::{Data, Rate, Time};

pub(super) use self::scenario::build;
use crate::{ClassOrder, Error, Report};

/// An assumption lists no more unknown names than this.
const UNKNOWN_LISTED: usize = 12;

/// A place in [`Draft::links`].
pub(super) type LinkId = usize;

/// From a packet's last bit on a link until it joins its next queue.
#[derive(Clone, Default)]
pub(crate) struct Latency {
    pub least: Time,
    pub most: Time,
}

/// One direction of a link. It becomes a port if a stream takes it.
#[derive(Clone)]
pub(crate) struct Link {
    pub name: String,
    pub ends: Option<[String; 2]>,
    /// `None` where the file does not say.
    pub rate: Option<Rate>,
    /// How fast it may send at times, where `rate` is only what it is sure to serve.
    pub capacity: Option<Rate>,
    pub latency: Latency,
    /// Whether the file leaves out what the switch at its end takes.
    pub lacks_switch_latency: bool,
    pub gates: Vec<GateEntry>,
    /// What is left open if it is taken.
    pub assumptions: Vec<String>,
}

pub(crate) struct Stream {
    /// Without its paths.
    pub flow: Flow,
    /// The greater goes first. Streams of one priority name the same queue.
    pub priority: i64,
    pub is_regulated: bool,
    /// Whether it is of an SR class, whose queue has a credit-based shaper.
    pub is_reserved: bool,
    /// One for each listener.
    pub routes: Vec<Vec<LinkId>>,
}

#[derive(Default)]
pub(crate) struct Draft {
    pub title: Option<String>,
    pub links: Vec<Link>,
    pub streams: Vec<Stream>,
    /// What the format itself fixes, unless the user says otherwise. Without them, a link that lacks one leaves it open.
    pub rate: Option<Rate>,
    pub switch_latency: Option<Time>,
    pub overhead: Data,
    pub order: Option<ClassOrder>,
    /// Whether the file leaves the order of its priorities open.
    pub is_order_guessed: bool,
    pub clock_error: Option<Time>,
    pub report: Report,
    /// Those about ports, or about everything.
    pub assumptions: Vec<Assumption>,
    /// Each clause, with the streams that it is about.
    clauses_of_streams: BTreeMap<String, Vec<String>>,
    /// Each warning, with the things that it is about.
    warnings: BTreeMap<&'static str, Vec<String>>,
}

impl Latency {
    pub fn fixed(time: Time) -> Self {
        Self { least: time.clone(), most: time }
    }

    pub fn up_to(most: Time) -> Self {
        Self { least: Time::ZERO, most }
    }
}

impl Link {
    pub fn new(name: String, rate: Option<Rate>, latency: Latency) -> Self {
        Self {
            name,
            ends: None,
            rate,
            capacity: None,
            latency,
            lacks_switch_latency: false,
            gates: Vec::new(),
            assumptions: Vec::new(),
        }
    }
}

impl Stream {
    pub fn new(flow: Flow, priority: i64, routes: Vec<Vec<LinkId>>) -> Self {
        Self { flow, priority, is_regulated: false, is_reserved: false, routes }
    }
}

/// One packet in each period.
pub(super) fn periodic(period: Time) -> Contract {
    Contract::Periodic { period, packets: 1, jitter: Time::ZERO, phase: None }
}

/// Puts a stream's name before an error.
pub(super) fn in_stream(name: &str) -> impl Fn(Error) -> Error {
    move |error| error.within(format!("stream \"{name:.60}\""))
}

/// Sorts routes into trees, each of which starts on one link and never meets itself.
fn trees(routes: &[Vec<LinkId>]) -> Vec<Vec<&[LinkId]>> {
    let mut trees: Vec<Vec<&[LinkId]>> = Vec::new();
    let mut comes_from: Vec<HashMap<LinkId, LinkId>> = Vec::new();
    for route in routes.iter().filter(|route| !route.is_empty()) {
        let steps = || route.windows(2).map(|pair| (pair[1], pair[0]));
        let fits = |&tree: &usize| {
            let agrees = |(link, before)| comes_from[tree].get(&link).is_none_or(|known| *known == before);
            trees[tree][0][0] == route[0] && steps().all(agrees)
        };
        match (0..trees.len()).find(fits) {
            Some(tree) if trees[tree].contains(&&route[..]) => {}
            Some(tree) => {
                trees[tree].push(route);
                comes_from[tree].extend(steps());
            }
            None => {
                trees.push(vec![route]);
                comes_from.push(steps().collect());
            }
        }
    }
    trees
}

impl Draft {
    fn routes(&self) -> impl Iterator<Item = &Vec<LinkId>> {
        self.streams.iter().flat_map(|stream| &stream.routes)
    }

    /// A sentence on what was assumed or left out. It is said once.
    pub fn note(&mut self, sentence: impl Into<String>) {
        let sentence = sentence.into();
        if !self.report.notes.contains(&sentence) {
            self.report.notes.push(sentence);
        }
    }

    /// For what looks like a mistake, but cannot make a bound too low. The same warning about many things is said once.
    /// `subject` is empty if it is about the whole file.
    pub fn warn(&mut self, subject: &str, warning: &'static str) {
        let subjects = self.warnings.entry(warning).or_default();
        if !subject.is_empty() {
            subjects.push(format!("\"{subject}\""));
        }
    }

    /// Withholds every verdict until the user confirms this.
    pub fn leave_open(&mut self, clause: impl Into<String>) {
        let assumption = Assumption::about_all(clause);
        if !self.assumptions.contains(&assumption) {
            self.assumptions.push(assumption);
        }
    }

    /// Withholds the verdicts that rest on this stream.
    pub fn leave_open_for(&mut self, stream: &str, clause: impl Into<String>) {
        let streams = self.clauses_of_streams.entry(clause.into()).or_default();
        if streams.last().is_none_or(|last| last != stream) {
            streams.push(stream.to_owned());
        }
    }

    /// Withholds the verdicts that rest on these ports.
    fn leave_open_at<'a>(&mut self, ports: impl IntoIterator<Item = &'a Port>, clause: impl Into<String>) {
        let names: Vec<&String> = ports.into_iter().map(|port| &port.name).collect();
        if !names.is_empty() {
            self.assumptions.push(Assumption::about_ports(clause, names));
        }
    }

    /// For the keys of a file that no reader understands.
    pub fn leave_unknown_open(&mut self, names: impl IntoIterator<Item = String>) {
        let mut names: Vec<String> = names.into_iter().collect();
        names.sort_unstable();
        names.dedup();
        if names.len() > UNKNOWN_LISTED {
            let rest = names.len() - UNKNOWN_LISTED;
            names.truncate(UNKNOWN_LISTED);
            names.push(format!("{rest} more"));
        }
        if !names.is_empty() {
            self.leave_open(format!("what is not understood has no bearing on delay: {}", names.join(", ")));
        }
    }

    pub fn add(&mut self, mut stream: Stream) -> Result<(), Error> {
        if self.streams.len() == MOST_FLOWS {
            return Err(Error::new(format!("there are more than {MOST_FLOWS} streams")));
        }
        if stream.routes.len() > MOST_PORTS {
            return Err(Error::new(format!("there are more than {MOST_PORTS} listeners")));
        }
        let flow = &mut stream.flow;
        flow.min_packet.take_if(|smallest| *smallest == flow.max_packet);
        if let Contract::TokenBucket { burst, .. } = &mut flow.contract
            && (Data::ZERO..flow.max_packet.clone()).contains(burst)
        {
            burst.clone_from(&flow.max_packet);
            self.warn(&flow.name, "the burst is below the largest packet, and was raised to that");
        }
        self.streams.push(stream);
        Ok(())
    }
}
