//! The scenario that a draft comes to.

use std::collections::HashMap;

use lastbit_engine::model::scenario::{Assumption, Flow, Scenario};
use lastbit_engine::words::{counted, some_of};

use super::ports::build_ports;
use super::{Draft, LinkId, trees};
use crate::{Error, Imported, Options, Report};

/// A flow for each stream, or for each of its trees.
fn build_flows(draft: &mut Draft, names: &HashMap<LinkId, String>) -> Result<Vec<Flow>, Error> {
    let mut flows = Vec::new();
    let mut flows_of = HashMap::<String, Vec<String>>::new();
    for stream in std::mem::take(&mut draft.streams) {
        let name = &stream.flow.name;
        let trees = trees(&stream.routes);
        if trees.is_empty() && stream.flow.deadline.is_some() {
            draft.leave_open("the streams that have a deadline but pass no port, and are left out, meet no delay");
        }
        if trees.is_empty() {
            draft.warn(name, "it passes no port, and is left out");
        } else if stream.routes.iter().any(Vec::is_empty) {
            draft.leave_open_for(name, "a listener whose way passes no port, and is left out, meets no delay");
        }
        if trees.len() > 1 {
            draft.warn(name, "its paths are not one tree from one port, so each tree is a flow of its own");
        }
        for (tree, number) in trees.into_iter().zip(1..) {
            let paths = tree.iter().map(|route| route.iter().map(|link| names[link].clone()).collect());
            let own = if number == 1 { name.clone() } else { format!("{name} ({number})") };
            flows_of.entry(name.clone()).or_default().push(own.clone());
            flows.push(Flow { name: own, ..stream.flow.with_routes(paths.collect()) });
        }
    }
    for (clause, streams) in std::mem::take(&mut draft.clauses_of_streams) {
        let about: Vec<&String> = streams.iter().filter_map(|stream| flows_of.get(stream)).flatten().collect();
        if !about.is_empty() {
            draft.assumptions.push(Assumption::about_flows(clause, about));
        }
    }
    if flows.is_empty() { Err(Error::new("there is no stream that passes a port")) } else { Ok(flows) }
}

/// `format` says what was read.
pub(crate) fn build(mut draft: Draft, format: &str, options: &Options) -> Result<Imported, Error> {
    let (ports, names) = build_ports(&mut draft, options)?;
    let flows = build_flows(&mut draft, &names)?;
    let deadlines = flows.iter().filter(|flow| flow.deadline.is_some()).count();
    let counts = [(ports.len(), "port"), (flows.len(), "flow"), (deadlines, "deadline")];
    let [port_count, flow_count, deadlines] = counts.map(|(count, noun)| counted(count, noun));
    draft.report.notes.insert(0, format!("Read {format}: {port_count}, {flow_count} and {deadlines}."));
    let scenario = Scenario {
        clock_error: draft.clock_error,
        assumptions: draft.assumptions,
        ..Scenario::new(draft.title.unwrap_or_else(|| "Imported network".into()), ports, flows)
    };
    let report = Report { warnings: draft.warnings.into_iter().map(warning).collect(), ..draft.report };
    Ok(Imported { scenario: scenario.validated()?, report })
}

fn warning((words, subjects): (&str, Vec<String>)) -> String {
    if subjects.is_empty() {
        return words.to_owned();
    }
    format!("{}: {words}", some_of(&subjects.iter().map(String::as_str).collect::<Vec<_>>()))
}
