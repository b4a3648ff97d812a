//! Hooks for the benchmarks and the fuzzer. They may change in any release.

mod parsers;

use std::sync::Arc;

use lastbit_engine::Error;
use lastbit_engine::bound::Bounds;
use lastbit_engine::numbers::quantity::Data;
use lastbit_engine::sim::{Detail, Trace, simulate};
use lastbit_engine::study::analysis::Analysis;
use lastbit_engine::study::claim;
use lastbit_engine::study::worst_case::{Aim, DEFAULT_TRIALS, worst_traffic};
use lastbit_engine::support::parallel::with_threads;
use lastbit_engine::support::progress::Progress;
use lastbit_import::{Options, Reading};

pub use self::parsers::{PARSERS, exercise};
use crate::{Scenario, cores, files};

/// A finished run.
pub struct Simulated(Trace);

impl Simulated {
    pub fn of(scenario: &Scenario, keeps_packets: bool) -> Result<Self, Error> {
        simulate(&scenario.network, if keeps_packets { Detail::Packets } else { Detail::Summary }).map(Self)
    }

    pub fn packets(&self) -> u64 {
        self.0.ports.iter().flat_map(|port| &port.queues).map(|queue| queue.count).sum()
    }

    /// Checks every claim, and returns how many hold.
    pub fn claims_that_hold(&self, scenario: &Scenario) -> usize {
        claim::all(&Bounds::of(&scenario.network)).iter().filter(|claim| claim.check(&self.0).holds()).count()
    }
}

/// How many trials a search has.
pub const SEARCH_TRIALS: usize = DEFAULT_TRIALS;

/// Searches for a queue's worst traffic on one core or on all. Returns whether it used up its trials short of the bound.
pub fn searches_to_the_end(scenario: &Scenario, queue: &str, on_all_cores: bool) -> Result<bool, Error> {
    let aim = Aim::at(scenario.document.choose_queue(None, Some(queue))?);
    let threads = if on_all_cores { cores::count() } else { 1 };
    let found = with_threads(threads, || worst_traffic(&Bounds::of(&scenario.network), aim, &Progress::default()))?;
    Ok(!found.is_final())
}

/// Works out every method and the backlog for every queue, and returns how many of the bounds are exact.
pub fn exact_bounds(scenario: &Scenario) -> usize {
    let bounds = Bounds::of(&scenario.network);
    let queues = scenario.network.queue_ids().map(|id| bounds.queue(id));
    queues
        .flat_map(|queue| {
            queue.methods().iter().map(|bound| bound.gap.exact).chain(queue.backlog().map(|backlog| backlog.exact))
        })
        .filter(|exact| *exact)
        .count()
}

/// A scenario with its bounds, to be edited.
pub struct Analysed(Arc<Analysis>);

impl Analysed {
    pub fn of(scenario: &Scenario) -> Result<Self, Error> {
        Analysis::of(scenario.document.clone()).map(Self)
    }

    /// Takes a byte off one flow's largest packet, and brings the bounds up to date as the window does.
    pub fn with_smaller_packet(&self, flow: usize) -> Result<Self, Error> {
        let mut scenario = (*self.0.scenario).clone();
        let flow = &mut scenario.flows.raw[flow];
        flow.max_packet = &flow.max_packet - Data::bytes(1);
        flow.min_packet.take_if(|smallest| *smallest > flow.max_packet);
        self.0.after_edit(scenario).map(Self)
    }
}

/// Reads a capture or a table into a scenario, and returns how many packets that lists.
pub fn imported_packets(path: &std::path::Path) -> Result<usize, Error> {
    let options = Options::default();
    let progress = Progress::default();
    let scenario = match files::import(&[path.to_owned()], &options, &progress)? {
        Reading::Whole(imported) => imported.scenario,
        Reading::Traffic(recording) => recording.build(&recording.everything(), None, &options, &progress)?.scenario,
    };
    Ok(scenario.flows.iter().map(|flow| flow.source.packets().len()).sum())
}

pub fn preset_names() -> impl Iterator<Item = &'static str> {
    crate::presets::PRESETS.iter().map(|preset| preset.0)
}

/// The window's contents, without a window.
#[cfg(feature = "window")]
pub struct Window(crate::app::App);

#[cfg(feature = "window")]
impl Window {
    pub fn new(context: &eframe::egui::Context, scenario: &Scenario) -> Self {
        Self(crate::app::App::new(context, scenario.document.clone(), None))
    }

    pub fn show(&mut self, ui: &mut eframe::egui::Ui) {
        self.0.show(ui);
    }

    pub fn show_curves(&mut self) {
        self.0.show_curves();
    }

    pub fn show_revealed_step(&mut self, lesson: &'static str, step: usize) {
        self.0.show_revealed_step(lesson, step);
    }

    pub fn switch_traffic(&mut self) {
        self.0.switch_traffic();
    }

    pub fn is_working(&self) -> bool {
        self.0.is_working()
    }
}
