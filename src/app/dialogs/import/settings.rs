//! A control for each thing that the import assumed, or has to ask.

use std::str::FromStr;

use eframe::egui::{self, Id, Label, RichText, Ui, vec2};
use lastbit_import::{
    Choice, ClassOrder, DateOrder, Decimal, Direction, Error, ImportQuestion, Options, PathSeparator, Report,
};

use crate::app::widgets::{Explained, choice, hinted_text_box, one_line, show_typing_error};

const LABEL_WIDTH: f32 = 104.0;
const CONTROL_WIDTH: f32 = 124.0;
/// Of the sentences beside one control, as when each of many devices has one.
const MOST_SENTENCES: usize = 3;
const ENCODINGS: [&str; 9] = [
    "Windows-1250",
    "Windows-1251",
    "Windows-1252",
    "Windows-1253",
    "Windows-1254",
    "GBK",
    "Big5",
    "Shift_JIS",
    "EUC-KR",
];

#[derive(Default)]
pub(super) struct Settings {
    pub options: Options,
    /// What the user has settled. Each keeps its control, also once the import no longer speaks of it.
    settled: Vec<ImportQuestion>,
}

pub(super) fn id_of(name: &str) -> Id {
    Id::unique(("setting", name))
}

/// A box for a value that may be left empty. Without a value it has the `assumed` one, or else the hint.
pub(super) fn optional<T: FromStr<Err: ToString> + ToString>(
    ui: &mut Ui,
    [name, explanation]: [&str; 2],
    value: &mut Option<T>,
    [assumed, hint]: [&str; 2],
) {
    let read = |text: &str| {
        let typed = Some(text.trim()).filter(|text| !text.is_empty());
        typed.map(str::parse::<T>).transpose().map_err(|error| error.to_string())
    };
    let shown = value.as_ref().map_or(assumed.to_owned(), T::to_string);
    let (response, typed) = hinted_text_box(ui, id_of(name), [&shown, hint], 90.0, read);
    response.named(name, explanation);
    if let Some(typed) = typed {
        *value = typed;
    }
}

/// A list whose first entry leaves the choice to the import, which took `assumed`.
fn listed<T: PartialEq + Clone>(
    ui: &mut Ui,
    words: [&str; 2],
    value: &mut Option<T>,
    assumed: &str,
    entries: Vec<(T, String)>,
) {
    let taken = entries.iter().find(|(_, name)| name == assumed).map(|(entry, _)| entry.clone());
    let current = value.clone().or(taken);
    let first = match assumed {
        _ if current.is_some() => "automatic",
        "" => "choose…",
        _ => assumed,
    };
    let entries =
        [(None, first.to_owned())].into_iter().chain(entries.into_iter().map(|(entry, name)| (Some(entry), name)));
    if let Some(chosen) = choice(ui, words, &current, entries) {
        *value = chosen;
    }
}

fn named<T>(entries: impl IntoIterator<Item = (T, &'static str)>) -> Vec<(T, String)> {
    entries.into_iter().map(|(entry, name)| (entry, name.to_owned())).collect()
}

fn names<S: ToString>(names: &[S]) -> Vec<(String, String)> {
    names.iter().map(|name| (name.to_string(), name.to_string())).collect()
}

/// A control's name, and what it does.
fn words(question: &ImportQuestion) -> [&str; 2] {
    match question {
        ImportQuestion::Rate => ["Link rate", "How fast the port sends, such as 1 Gbit/s."],
        ImportQuestion::Overhead => ["Overhead", "Wire bytes to add to each packet, such as 24 B."],
        ImportQuestion::Latency => {
            ["Switch latency", "The most that a switch takes to pass a packet on, such as 5 µs."]
        }
        ImportQuestion::ClassOrder => ["Class 0 is", "Highest on the Intel i210, and lowest in 802.1Q."],
        ImportQuestion::Device(_) => ["Devices", "The interfaces that become ports."],
        ImportQuestion::Variable(name) if name.parse::<u32>().is_ok() => {
            [name, "The script's argument of this number."]
        }
        ImportQuestion::Variable(name) => [name, "It keeps this value, whatever the script assigns."],
        ImportQuestion::Success(command) => [command, "Whether this succeeds on the machine."],
        ImportQuestion::Direction => {
            ["Direction", "Which packets load the port: those that the host sent, or received."]
        }
        ImportQuestion::Sheet(_) => ["Sheet", "The sheet of the workbook to read."],
        ImportQuestion::Encoding => ["Encoding", "Change it if names look garbled."],
        ImportQuestion::TimeColumn(_) => ["Time column", "The column with each packet's time."],
        ImportQuestion::TimeUnit => ["Time unit", "The unit of times that have none of their own."],
        ImportQuestion::DateOrder => ["Dates", "The order in dates such as 02/03/2024."],
        ImportQuestion::LengthColumn(_) => ["Length column", "The column with each packet's length."],
        ImportQuestion::SizeUnit => ["Size unit", "The unit of sizes that have none of their own."],
        ImportQuestion::PriorityColumn(_) => ["Priority column", "The column that gives each stream its queue."],
        ImportQuestion::PathSeparator => {
            ["Between nodes", "What parts the nodes of a path that has no arrows or commas."]
        }
        ImportQuestion::Decimal => ["Decimal mark", "Settles numbers such as 1,500."],
        ImportQuestion::FitRate => ["Fitted rate", "Gives each flow a token bucket of this rate, such as 10 Mbit/s."],
    }
}

fn control(ui: &mut Ui, question: &ImportQuestion, assumed: &str, options: &mut Options) {
    let words = words(question);
    match question {
        ImportQuestion::Rate => optional(ui, words, &mut options.rate, [assumed, "e.g. 1 Gbit/s"]),
        ImportQuestion::Overhead => optional(ui, words, &mut options.overhead, [assumed, ""]),
        ImportQuestion::Latency => optional(ui, words, &mut options.latency, ["", "e.g. 5 µs"]),
        ImportQuestion::FitRate => optional(ui, words, &mut options.fit_rate, ["", assumed]),
        ImportQuestion::Variable(name) | ImportQuestion::Success(name) => {
            let mut value = options.variables.remove(name);
            match question {
                ImportQuestion::Success(_) => listed(ui, words, &mut value, assumed, names(&["yes", "no"])),
                _ => optional(ui, words, &mut value, [assumed, "its value"]),
            }
            options.variables.extend(value.map(|value| (name.clone(), value)));
        }
        ImportQuestion::ClassOrder => {
            let orders = named([(ClassOrder::Highest, "highest"), (ClassOrder::Lowest, "lowest")]);
            listed(ui, words, &mut options.class_0, assumed, orders);
        }
        ImportQuestion::Device(all) => {
            let entries =
                [(None, "all".to_owned())].into_iter().chain(all.iter().map(|name| (Some(name.clone()), name.clone())));
            options.device = choice(ui, words, &options.device, entries).unwrap_or(options.device.take());
        }
        ImportQuestion::Direction => {
            let all =
                named([(Direction::Outbound, "outbound"), (Direction::Inbound, "inbound"), (Direction::Both, "both")]);
            listed(ui, words, &mut options.direction, assumed, all);
        }
        ImportQuestion::Sheet(all) => listed(ui, words, &mut options.sheet, assumed, names(all)),
        ImportQuestion::Encoding => listed(ui, words, &mut options.encoding, assumed, names(&ENCODINGS)),
        ImportQuestion::TimeColumn(all) => listed(ui, words, &mut options.time_column, assumed, names(all)),
        ImportQuestion::LengthColumn(all) => listed(ui, words, &mut options.length_column, assumed, names(all)),
        ImportQuestion::TimeUnit => listed(ui, words, &mut options.time_unit, assumed, names(&["s", "ms", "us", "ns"])),
        ImportQuestion::SizeUnit => {
            listed(ui, words, &mut options.size_unit, assumed, names(&["bit", "B", "kbit", "kB", "KiB"]))
        }
        ImportQuestion::PriorityColumn(all) => listed(ui, words, &mut options.priority_column, assumed, names(all)),
        ImportQuestion::PathSeparator => {
            let marks = named([
                (PathSeparator::Space, "spaces"),
                (PathSeparator::Hyphen, "hyphens"),
                (PathSeparator::Slash, "slashes"),
                (PathSeparator::None, "none of these"),
            ]);
            listed(ui, words, &mut options.path_separator, assumed, marks);
        }
        ImportQuestion::DateOrder => {
            let orders = named([(DateOrder::DayFirst, "day first"), (DateOrder::MonthFirst, "month first")]);
            listed(ui, words, &mut options.dates, assumed, orders);
        }
        ImportQuestion::Decimal => {
            listed(
                ui,
                words,
                &mut options.decimal,
                assumed,
                named([(Decimal::Point, "point"), (Decimal::Comma, "comma")]),
            );
        }
    }
}

/// A cell of a row, as wide as its column.
fn cell(ui: &mut Ui, width: f32, contents: impl FnOnce(&mut Ui)) {
    let size = vec2(width, ui.spacing().interact_size.y);
    let layout = egui::Layout::left_to_right(egui::Align::Center);
    ui.allocate_ui_with_layout(size, layout, |ui| {
        ui.set_width(width);
        contents(ui);
    });
}

impl Settings {
    fn row(&mut self, ui: &mut Ui, question: &ImportQuestion, assumptions: &[Choice]) {
        let [name, explanation] = words(question);
        let before = self.options.clone();
        let own: Vec<&Choice> =
            assumptions.iter().filter(|assumption| words(&assumption.question)[0] == name).collect();
        let assumed = match &own[..] {
            [first, others @ ..] if others.iter().all(|other| other.value == first.value) => &first.value[..],
            _ => "",
        };
        ui.horizontal_top(|ui| {
            let label = if name.parse::<u32>().is_ok() { format!("Argument {name}") } else { name.to_owned() };
            cell(ui, LABEL_WIDTH, |ui| {
                one_line(ui, label).explained(explanation);
            });
            cell(ui, CONTROL_WIDTH, |ui| control(ui, question, assumed, &mut self.options));
            let sentences: Vec<&str> =
                own.iter().take(MOST_SENTENCES).map(|assumption| &assumption.sentence[..]).collect();
            ui.vertical(|ui| {
                ui.add_space(2.0);
                ui.add(Label::new(RichText::new(sentences.join("\n")).weak()).wrap());
            });
        });
        show_typing_error(ui, id_of(name));
        if self.options != before && !self.settled.contains(question) {
            self.settled.push(question.clone());
        }
    }

    /// An error that asks something comes with the control that answers it.
    pub fn show(&mut self, ui: &mut Ui, outcome: Result<&Report, &Error>) {
        if let Err(error) = outcome {
            let colour =
                if error.question().is_some() { ui.visuals().text_color() } else { ui.visuals().error_fg_color };
            ui.add(Label::new(RichText::new(error.to_string()).color(colour)).wrap());
        }
        let assumptions = outcome.map_or(&[][..], |report| &report.choices);
        let asked = outcome.err().and_then(Error::question);
        let mut questions: Vec<ImportQuestion> = Vec::new();
        for question in
            asked.into_iter().chain(assumptions.iter().map(|assumption| &assumption.question)).chain(&self.settled)
        {
            if questions.iter().all(|other| words(other)[0] != words(question)[0]) {
                questions.push(question.clone());
            }
        }
        for question in questions.iter() {
            self.row(ui, question, assumptions);
        }
    }
}
