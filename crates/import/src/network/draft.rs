//! What a reader has found, and the scenario that it comes to.

use std::collections::{BTreeMap, HashMap};

use lastbit_engine::model::scenario::{Assumption, Contract, Flow, GateEntry, MOST_FLOWS, MOST_PORTS, Scenario};
use lastbit_engine::numbers::quantity::{Data, Rate, Time};
use lastbit_engine::words::{counted, some_of};

use crate::{Account, ClassOrder, Error, Imported, Options};

/// An assumption lists no more unknown names than this.
const UNKNOWN_LISTED: usize = 12;

/// A place in [`Draft::links`].
pub(super) type LinkId = usize;

/// From a packet's last bit on a link until it joins its next queue.
#[derive(Clone, Default)]
pub(super) struct Latency {
    pub least: Time,
    pub most: Time,
}

/// One direction of a link. It becomes a port if a stream takes it.
#[derive(Clone)]
pub(super) struct Link {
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

pub(super) struct Stream {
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
pub(super) struct Draft {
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
    pub account: Account,
    /// Those about ports, or about everything.
    pub assumptions: Vec<Assumption>,
    /// Each clause, with the streams that it is about.
    of_streams: BTreeMap<String, Vec<String>>,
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
pub(super) fn of_stream(name: &str) -> impl Fn(Error) -> Error {
    move |error| error.within(format!("stream \"{name:.60}\""))
}

/// Sorts routes into trees, each of which starts on one link and never meets itself.
pub(super) fn trees(routes: &[Vec<LinkId>]) -> Vec<Vec<&[LinkId]>> {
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
    /// A sentence on what was assumed or left out. It is said once.
    pub fn note(&mut self, sentence: impl Into<String>) {
        let sentence = sentence.into();
        if !self.account.notes.contains(&sentence) {
            self.account.notes.push(sentence);
        }
    }

    /// For what looks like a slip, but cannot make a bound too low. The same warning about many things is said once.
    /// `subject` is empty if it is about the whole file.
    pub fn warn(&mut self, subject: &str, warning: &'static str) {
        self.warnings.entry(warning).or_default().extend((!subject.is_empty()).then(|| format!("\"{subject}\"")));
    }

    /// Withholds every verdict until the user confirms this.
    pub fn leave_open(&mut self, that: impl Into<String>) {
        let assumption = Assumption::about_all(that);
        if !self.assumptions.contains(&assumption) {
            self.assumptions.push(assumption);
        }
    }

    /// Withholds the verdicts that rest on this stream.
    pub fn leave_open_for(&mut self, stream: &str, that: impl Into<String>) {
        let streams = self.of_streams.entry(that.into()).or_default();
        if streams.last().is_none_or(|last| last != stream) {
            streams.push(stream.to_owned());
        }
    }

    /// For the keys of a file that no reader understands.
    pub fn leave_unknown_open(&mut self, names: impl IntoIterator<Item = String>) {
        let mut names: Vec<String> = names.into_iter().collect();
        names.sort_unstable();
        names.dedup();
        let rest = names.split_off(names.len().min(UNKNOWN_LISTED)).len();
        names.extend((rest > 0).then(|| format!("{rest} more")));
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

    /// A flow for each stream, or for each of its trees.
    fn flows(&mut self, names: &HashMap<LinkId, String>) -> Result<Vec<Flow>, Error> {
        let mut flows = Vec::new();
        let mut flows_of = HashMap::<String, Vec<String>>::new();
        for stream in std::mem::take(&mut self.streams) {
            let name = &stream.flow.name;
            let trees = trees(&stream.routes);
            if trees.is_empty() && stream.flow.deadline.is_some() {
                self.leave_open("the streams that have a deadline but pass no port, and are left out, meet no delay");
            }
            if trees.is_empty() {
                self.warn(name, "it passes no port, and is left out");
            } else if stream.routes.iter().any(Vec::is_empty) {
                self.leave_open_for(name, "a listener whose way passes no port, and is left out, meets no delay");
            }
            if trees.len() > 1 {
                self.warn(name, "its paths are not one tree from one port, so each tree is a flow of its own");
            }
            for (tree, number) in trees.into_iter().zip(1..) {
                let paths = tree.iter().map(|route| route.iter().map(|link| names[link].clone()).collect());
                let own = if number == 1 { name.clone() } else { format!("{name} ({number})") };
                flows_of.entry(name.clone()).or_default().push(own.clone());
                flows.push(Flow { name: own, ..stream.flow.with_routes(paths.collect()) });
            }
        }
        for (that, streams) in std::mem::take(&mut self.of_streams) {
            let about: Vec<&String> = streams.iter().filter_map(|stream| flows_of.get(stream)).flatten().collect();
            self.assumptions.extend((!about.is_empty()).then(|| Assumption::about_flows(that, about)));
        }
        if flows.is_empty() { Err(Error::new("there is no stream that passes a port")) } else { Ok(flows) }
    }

    /// `format` says what was read.
    pub fn finish(mut self, format: &str, options: &Options) -> Result<Imported, Error> {
        let (ports, names) = self.ports(options)?;
        let flows = self.flows(&names)?;
        let deadlines = flows.iter().filter(|flow| flow.deadline.is_some()).count();
        let counts = [(ports.len(), "port"), (flows.len(), "flow"), (deadlines, "deadline")];
        let [port_count, flow_count, deadlines] = counts.map(|(count, noun)| counted(count, noun));
        self.account.notes.insert(0, format!("Read {format}: {port_count}, {flow_count} and {deadlines}."));
        let scenario = Scenario {
            clock_error: self.clock_error,
            assumptions: self.assumptions,
            ..Scenario::new(self.title.unwrap_or_else(|| "Imported network".into()), ports, flows)
        };
        let account = Account { warnings: self.warnings.into_iter().map(warning).collect(), ..self.account };
        Ok(Imported { scenario: scenario.validated()?, account })
    }
}

fn warning((words, subjects): (&str, Vec<String>)) -> String {
    if subjects.is_empty() {
        return words.to_owned();
    }
    format!("{}: {words}", some_of(&subjects.iter().map(String::as_str).collect::<Vec<_>>()))
}
