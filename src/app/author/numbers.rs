//! The form of a step's numbers: which have sliders, and which differ from student to student.

use eframe::egui::{TextEdit, Ui};
use lastbit_engine::model::scenario::{Owner, Parameter, Scenario};
use lastbit_engine::numbers::exact::{Exact, power_of_ten, to_float};
use lastbit_engine::numbers::quantity::Dimension;
use lastbit_figures::lesson::format::StepFile;
use lastbit_figures::lesson::{Step, Tool};

use super::check::Checked;
use super::fields::{picker, remark, set_membership};
use crate::app::host::Host;
use crate::app::lesson::step_controls;
use crate::app::widgets::{Explained, one_line};

/// So many parameters are offered, and the times and sizes of so many listed packets of each flow.
const MOST_PARAMETERS: usize = 200;
const MOST_PACKETS: usize = 4;

fn pick_parameter(ui: &mut Ui, names: [&str; 3], scenario: &Scenario) -> Option<Parameter> {
    let entries = || {
        let listed = scenario.flows.iter_enumerated().flat_map(|(id, flow)| {
            (0..flow.source.packets().len().min(MOST_PACKETS))
                .flat_map(move |index| scenario.parameters_of(Owner::Packet(id, index)))
        });
        let all = scenario.parameters().chain(listed).take(MOST_PARAMETERS);
        all.map(|parameter| (parameter, scenario.parameter_label(parameter))).collect()
    };
    picker(ui, names, entries)
}

/// From its value up by about a half, in round steps.
fn likely_range(scenario: &Scenario, parameter: Parameter) -> [String; 3] {
    let dimension = parameter.field.dimension();
    let value = scenario.value(parameter).unwrap_or(Exact::ZERO);
    let size = if value.is_zero() { scenario.usual_range(parameter).1 / 10.0 } else { to_float(&value) };
    let unit = if dimension == Dimension::Data { 8 } else { 1 };
    let mut spacing = power_of_ten((size / f64::from(unit) / 10.0).log10().floor() as i32) * Exact::from(unit);
    if matches!(dimension, Dimension::Data | Dimension::Count) {
        spacing = spacing.max(unit.into());
    }
    let count = (size / 2.0 / to_float(&spacing)).round().max(1.0) as u64;
    [value.clone(), value + &spacing * Exact::from(count), spacing].map(|end| dimension.in_full(&end))
}

fn label_of(scenario: &Scenario, name: &str) -> String {
    scenario.find_parameter(name).map_or(name.to_owned(), |parameter| scenario.parameter_label(parameter))
}

/// `staged` is the step that the plots have.
pub(super) fn sliders(ui: &mut Ui, host: &mut Host<'_>, step: &mut StepFile, staged: &Step) {
    let scenario = &staged.scenario;
    let purpose = match (&step.challenge, staged.concealed()) {
        (Some(_), _) => "The student may move each of these to meet the goals, so remove any that make it too easy.",
        (None, Some(_)) => "They set how the step begins. The student gets them only along with the solution.",
        (None, None) => "They set how the step begins, and the student gets them too.",
    };
    remark(ui, purpose);
    step_controls(ui, host, staged);
    for name in step.challenge.iter().flat_map(|task| &task.place) {
        scenario.find_flow(name).into_iter().for_each(|flow| host.packet_list(ui, flow));
    }
    ui.horizontal_wrapped(|ui| {
        if let Some(parameter) = pick_parameter(ui, ["+ slider", "Add a slider", "Pick its parameter."], scenario) {
            step.sliders.retain(|name| scenario.find_parameter(name).ok() != Some(parameter));
            step.sliders.push(scenario.parameter_name(parameter));
        }
        let own = || step.sliders.iter().map(|name| (name.clone(), label_of(scenario, name))).collect();
        if let Some(name) = picker(ui, ["− slider", "Remove a slider", "Its value stays."], own) {
            set_membership(&mut step.sliders, name, false);
        }
        for (tool, words) in [(Tool::WorstCase, "traffic switch"), (Tool::Method, "choice of method")] {
            let mut is_offered = step.tools.contains(&tool);
            if ui.checkbox(&mut is_offered, words).explained("Offer this control too.").changed() {
                set_membership(&mut step.tools, tool, is_offered);
            }
        }
    });
}

pub(super) fn variation(ui: &mut Ui, step: &mut StepFile, scenario: &Scenario, checked: Option<&Checked>) {
    remark(
        ui,
        "Each student's name picks a value from the range, for this step. Use live numbers in the words, so that they follow.",
    );
    step.vary.retain(|name, texts| {
        let label = label_of(scenario, name);
        one_line(ui, &label);
        let row = ui.horizontal(|ui| {
            for (word, text) in ["from", "to", "in steps of"].into_iter().zip(texts) {
                ui.label(word);
                ui.add(TextEdit::singleline(text).desired_width(72.0))
                    .named(format!("{label} {word}"), "With its unit.");
            }
            ui.button("✕").named(format!("Stop varying {label}"), "Give every student the same.").clicked()
        });
        !row.inner
    });
    if let Some(parameter) = pick_parameter(ui, ["+ number to vary", "Vary a number", "Pick its parameter."], scenario)
    {
        step.vary.insert(scenario.parameter_name(parameter), likely_range(scenario, parameter));
    }
    let answers: Vec<&str> = checked.iter().flat_map(|checked| &checked.trials).flatten().map(String::as_str).collect();
    if step.challenge.is_none() && step.sketch.is_none() && answers.iter().any(|answer| !answer.is_empty()) {
        remark(ui, &format!("For some students, the answer is: {}.", answers.join("; ")));
    }
}
