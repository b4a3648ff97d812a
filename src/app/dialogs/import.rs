//! The import dialog, which changes nothing until its last button.

use std::path::PathBuf;
use std::sync::Arc;

use eframe::egui::{self, Label, RichText, TextEdit, Ui};

use super::buttons::{CANCEL, buttons};
use super::companions::Companions;
use super::tc::order_choice;
use super::{Answer, Behind};
use crate::Error;
use crate::app::files::Leaving;
use crate::app::session::{Derived, Document, Job};
use crate::app::widgets::{Explained, choice, complain, complain_of_typing, one_line, text_box, warn};
use crate::import::{
    Account, Decimal, Imported, Kind, Options, Reading, Recording, Role, Selection, read_files, read_text,
};
use crate::progress::Progress;
use crate::scenario::{Port, Scenario};

#[derive(Clone, PartialEq)]
pub(in crate::app) enum Input {
    Files(Vec<PathBuf>),
    Text(String),
}

pub(in crate::app) struct Importer {
    input: Input,
    /// A file's kind. Text is looked at anew as it is typed.
    kind: Option<Kind>,
    companions: Companions,
    options: Options,
    reading: Derived<(Input, Options), Result<Arc<Reading>, Error>>,
    /// For each flow, whether it is taken, and its queue if one was chosen.
    picks: Vec<(bool, Option<String>)>,
    range: Selection,
    /// Whether the traffic goes into the open scenario.
    adds: bool,
    building: Option<Job<Result<Imported, Error>>>,
    failure: Option<Error>,
}

/// A box for a setting that may be left empty.
fn setting<T: std::str::FromStr<Err: ToString> + Clone>(
    ui: &mut Ui,

    [label, explanation]: [&str; 2],
    value: &mut Option<T>,
    show: fn(&T) -> String,
) {
    ui.label(label);
    let read = |text: &str| {
        Some(text.trim())
            .filter(|text| !text.is_empty())
            .map(str::parse::<T>)
            .transpose()
            .map_err(|error| error.to_string())
    };
    let (text_box, typed) =
        text_box(ui, egui::Id::unique(("setting", label)), &value.as_ref().map(show).unwrap_or_default(), 84.0, read);
    text_box.named(label, explanation);
    *value = typed.unwrap_or(value.clone());
}

fn account(ui: &mut Ui, account: &Account) {
    account.notes.iter().for_each(|note| _ = ui.add(Label::new(note).wrap()));
    account.warnings.iter().for_each(|warning| _ = warn(ui, RichText::new(format!("⚠ {warning}"))));
}

impl Importer {
    pub fn new(input: Input) -> Self {
        let paths = if let Input::Files(paths) = &input { &paths[..] } else { &[] };
        let (kind, companions) = (paths.first().and_then(|path| Kind::of_file(path).ok()), Companions::of(paths));
        let (options, reading, picks, range) = Default::default();
        Self { input, kind, companions, options, reading, picks, range, adds: false, building: None, failure: None }
    }

    #[cfg(any(test, feature = "internals"))]
    pub fn is_working(&self) -> bool {
        self.reading.is_working() || self.building.is_some()
    }

    fn settings(&mut self, ui: &mut Ui, kind: Kind) {
        let Self { options, range, .. } = self;
        ui.horizontal_wrapped(|ui| {
            setting(
                ui,
                ["Link rate", "--rate: such as 1 Gbit/s, where the file does not give it."],
                &mut options.rate,
                |rate| format!("{rate:?}"),
            );
            setting(
                ui,
                ["Overhead", "--overhead: wire bytes to add to each packet, such as 24 B."],
                &mut options.overhead,
                |size| format!("{size:?}"),
            );
            if kind == Kind::Tc {
                setting(
                    ui,
                    ["Device", "--device: the interface to read, if there are several."],
                    &mut options.device,
                    String::clone,
                );
            }
            if matches!(kind, Kind::Tc | Kind::Network(_)) {
                order_choice(ui, &mut options.class_0);
            } else {
                setting(
                    ui,
                    ["From", "--from: leave out packets before this time, such as 2 s."],
                    &mut range.from,
                    |time| format!("{time:?}"),
                );
                setting(ui, ["To", "--to: leave out packets after this time."], &mut range.to, |time| {
                    format!("{time:?}")
                });
            }
        });
        if kind == Kind::Table {
            ui.horizontal_wrapped(|ui| {
                setting(
                    ui,
                    ["Time column", "--time-column: a heading, or a number from 1."],
                    &mut options.time_column,
                    String::clone,
                );
                setting(ui, ["Time unit", "--time-unit: such as us."], &mut options.time_unit, String::clone);
                setting(
                    ui,
                    ["Length column", "--length-column: a heading, or a number from 1."],
                    &mut options.length_column,
                    String::clone,
                );
                let marks = [
                    (None, "Any decimal mark"),
                    (Some(Decimal::Point), "Decimal point"),
                    (Some(Decimal::Comma), "Decimal comma"),
                ];
                let entries = marks.map(|(mark, words)| (mark, words.to_owned()));
                options.decimal = choice(
                    ui,
                    ["Decimal mark", "--decimal: settles numbers such as 1,500."],
                    &options.decimal,
                    entries,
                )
                .unwrap_or(options.decimal);
            });
        }
        if kind == Kind::Network(Role::StreamList) {
            let unit = ["Time unit", "--time-unit: such as us, where the headings give none."];
            ui.horizontal(|ui| setting(ui, unit, &mut options.time_unit, String::clone));
        }
        for label in ["Link rate", "Overhead", "From", "To"] {
            complain_of_typing(ui, egui::Id::unique(("setting", label)));
        }
    }

    /// A row for each flow: whether to take it, and into which queue.
    fn flows(&mut self, ui: &mut Ui, recording: &Recording, scenario: &Scenario, port: &Port) {
        if self.picks.is_empty() {
            // A port with placeholders is waiting for its traffic.
            self.adds = scenario.flows.iter().any(|flow| flow.placeholder);
        }
        if self.picks.len() != recording.flows.len() {
            self.picks = vec![(true, None); recording.flows.len()];
        }
        ui.horizontal(|ui| {
            let targets =
                [(false, "into a new scenario".to_owned()), (true, format!("into the open port {}", port.name))];
            ui.label("Put the traffic");
            if let Some(adds) = choice(
                ui,
                ["Where the traffic goes", "--into: run it through the port that is open."],
                &self.adds,
                targets,
            ) {
                self.adds = adds;
                self.picks.iter_mut().for_each(|pick| pick.1 = None);
            }
            for (words, is_taken) in [("All", true), ("None", false)] {
                if ui.button(words).explained("Which flows to take.").clicked() {
                    self.picks.iter_mut().for_each(|pick| pick.0 = is_taken);
                }
            }
        });
        let mut queues: Vec<String> = match self.adds {
            true => port.queues.iter().map(|queue| queue.name.clone()).collect(),
            false => recording
                .flows
                .iter()
                .map(|flow| flow.own_queue())
                .collect::<std::collections::BTreeSet<_>>()
                .into_iter()
                .rev()
                .collect(),
        };
        queues.truncate(64);
        egui::ScrollArea::vertical().id_salt("flows").max_height(170.0).auto_shrink([false, true]).show_rows(
            ui,
            19.0,
            self.picks.len(),
            |ui, rows| {
                for (index, flow) in rows.map(|index| (index, &recording.flows[index])) {
                    let (is_taken, queue) = &mut self.picks[index];
                    ui.horizontal(|ui| {
                        ui.checkbox(is_taken, flow.label()).explained("Take this flow.");
                        let current = queue
                            .clone()
                            .unwrap_or_else(|| if self.adds { flow.queue_in(port) } else { flow.own_queue() });
                        let entries = queues.iter().map(|name| (name.clone(), name.clone()));
                        *queue = choice(
                            ui,
                            [&format!("Queue of flow {}", index + 1), "The queue that it joins."],
                            &current,
                            entries,
                        )
                        .or(queue.take());
                    });
                }
            },
        );
    }
}

impl Importer {
    pub(super) fn show(&mut self, ui: &mut Ui, behind: &Behind<'_>) -> Option<Answer> {
        let kind = match &mut self.input {
            Input::Files(paths) => {
                let names: Vec<_> =
                    paths.iter().map(|path| path.file_name().unwrap_or_default().to_string_lossy()).collect();
                one_line(ui, RichText::new(format!("Import {}", names.join(", "))).heading());
                self.companions.show(ui, paths);
                self.kind.unwrap_or(Kind::Table)
            }
            Input::Text(text) => {
                ui.heading("Import pasted text");
                // A text box lays out all of its text, so a long paste goes without one.
                if text.len() < 50_000 {
                    let text_box = TextEdit::multiline(text)
                        .desired_width(f32::INFINITY)
                        .hint_text("tc lines, rows with a time and a length, or a list of streams");
                    egui::ScrollArea::vertical()
                        .id_salt("pasted")
                        .max_height(110.0)
                        .show(ui, |ui| ui.add(text_box).named("Text to import", "Paste here."));
                }
                Kind::of_text(text)
            }
        };
        self.settings(ui, kind);
        ui.separator();
        // The rate and the overhead of traffic do not change how it is read.
        let options = if matches!(kind, Kind::Tc | Kind::Network(_)) {
            self.options.clone()
        } else {
            Options { rate: None, overhead: None, ..self.options.clone() }
        };
        let key = (self.input.clone(), options);
        self.reading.want(ui.ctx(), key.clone(), || {
            (kind == Kind::Tc, move |progress: &Progress| match &key.0 {
                Input::Files(paths) => read_files(paths, &key.1, progress).map(Arc::new),
                Input::Text(text) => read_text(text, &key.1, progress).map(Arc::new),
            })
        });
        let reading = self.reading.fresh().cloned();
        let (solved, port) = (behind.session.solved().clone(), behind.session.focus.queue.port);
        match reading.as_ref().map(Result::as_deref) {
            Some(Ok(Reading::Whole(imported))) => account(ui, &imported.account),
            Some(Ok(Reading::Traffic(recording))) => {
                account(ui, &recording.account);
                self.flows(ui, recording, &solved.scenario, &solved.scenario.ports[port]);
            }
            Some(Err(_)) if matches!(&self.input, Input::Text(text) if text.trim().is_empty()) => {
                ui.label("Paste the Linux tc commands that set up a port, or a table of packets or streams from a spreadsheet.");
            }
            Some(Err(error)) => complain(ui, &error.to_string()),
            None => _ = ui.horizontal(|ui| self.reading.show_and_obey(ui, "Reading")),
        }
        self.building.take_if(|job| ui.horizontal(|ui| job.show(ui, "Fitting contracts")).inner);
        self.failure.iter().for_each(|error| complain(ui, &error.to_string()));
        if let Some(outcome) = self.building.as_ref().and_then(Job::poll) {
            self.building = None;
            match outcome.flatten() {
                Ok(imported) => return Some(Answer::Imported { imported: Box::new(imported), adds: self.adds }),
                Err(error) => self.failure = Some(error),
            }
        }
        let Some(Ok(reading)) = reading else { return buttons(ui, &[CANCEL]).map(|_| Answer::Close) };
        match (buttons(ui, &[["Import", "Make the scenario."], CANCEL]), &*reading) {
            (Some(0), Reading::Whole(imported)) => {
                Some(Answer::Leave(Leaving::For(Box::new(Document::unsaved(imported.scenario.clone(), None)))))
            }
            (Some(0), _) if self.adds && (behind.lesson.is_some() || behind.session.solved_draft().is_none()) => {
                self.failure =
                    Some(Error::new("close the lesson, or mend the open scenario, before adding traffic to it"));
                None
            }
            (Some(0), _) => {
                let picks =
                    self.picks.iter().enumerate().filter(|(_, pick)| pick.0).map(|(flow, pick)| (flow, pick.1.clone()));
                let (selection, options, adds) =
                    (Selection { flows: picks.collect(), ..self.range.clone() }, self.options.clone(), self.adds);
                self.building = Some(Job::spawn(ui.ctx(), move |progress| match &*reading {
                    Reading::Traffic(recording) => {
                        recording.build(&selection, adds.then_some((&solved.scenario, port)), &options, progress)
                    }
                    Reading::Whole(imported) => Ok(Imported::clone(imported)),
                }));
                None
            }
            (answer, _) => answer.map(|_| Answer::Close),
        }
    }
}
