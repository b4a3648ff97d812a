//! What the tests of the importers share.

mod captures;
mod commands;
mod faults;
mod fitting;
mod linux;
mod tables;
mod tc;
mod workbooks;

use lastbit_engine::model::scenario::Scenario;
use lastbit_engine::numbers::quantity::{Rate, Time};
use lastbit_engine::support::progress::Progress;
use lastbit_engine::testing::{quantity, us};

use super::*;

fn built(reading: Result<Reading, Error>, options: &Options) -> Result<Imported, Error> {
    match reading? {
        Reading::Whole(imported) => Ok(*imported),
        Reading::Traffic(recording) => recording.build(&recording.everything(), None, options, &Progress::default()),
    }
}

fn from_text(text: &str, options: &Options) -> Result<Imported, Error> {
    built(read_text(text, options, &Progress::default()), options)
}

fn read_bytes(bytes: &[u8], options: &Options, progress: &Progress) -> Result<Reading, Error> {
    read_files(&[InMemory { name: "file", bytes }], options, progress)
}

fn from_bytes(bytes: &[u8]) -> Result<Imported, Error> {
    built(read_bytes(bytes, &Options::default(), &Progress::default()), &Options::default())
}

/// The message, and after it the question if there is one.
pub fn asked(error: Error) -> String {
    error.question().map_or_else(|| error.to_string(), |question| format!("{error}; asks {question:?}"))
}

fn at_rate(rate: &str) -> Options {
    Options { rate: Some(quantity(rate)), ..Options::default() }
}

/// Each flow's packets, as "time size" with commas between packets and semicolons between flows.
fn listed(imported: &Imported) -> String {
    let flows = imported.scenario.flows.iter().map(|flow| {
        flow.source.packets().iter().map(|(time, size)| format!("{time:?} {size:?}")).collect::<Vec<_>>().join(", ")
    });
    flows.collect::<Vec<_>>().join("; ")
}

fn slopes(imported: &Imported) -> Vec<String> {
    imported.scenario.ports.raw[0]
        .queues
        .iter()
        .map(|queue| queue.idle_slope().map_or("-".into(), Rate::to_string))
        .collect()
}

/// A port on one line: its rate, its queues from the highest down, and its gate entries. A class goes by its number.
fn described(port: &lastbit_engine::model::scenario::Port) -> String {
    let number = |name: &str| name.replace("class ", "");
    let queue = |queue: &lastbit_engine::model::scenario::Queue| {
        let parts = [
            Some(number(&queue.name)),
            queue.idle_slope().map(|slope| format!("at {slope}")),
            queue.quantum.as_ref().map(|quantum| format!("quantum {quantum}")),
            queue.max_packet.as_ref().map(|limit| format!("up to {limit}")),
            queue.preemptable.then(|| "preemptable".to_owned()),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(" ")
    };
    let queues: Vec<String> = port.queues.iter().map(queue).collect();
    let gates = port.gates.iter().map(|entry| format!("; [{}] {:?}", number(&entry.open.join(" ")), entry.duration));
    format!("{}: {}{}", port.rate, queues.join(", "), gates.collect::<String>())
}

fn has_warning(imported: &Imported, words: &str) -> bool {
    imported.report.warnings.iter().any(|warning| warning.contains(words))
}

/// Whether an open assumption has these words.
fn is_open(scenario: &Scenario, words: &str) -> bool {
    scenario.assumptions.iter().any(|assumption| assumption.that.contains(words))
}
