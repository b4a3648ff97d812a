//! The controls that several parts share: buttons for commands, and sliders for a scenario's numbers.

use eframe::egui::{Button, Key, KeyboardShortcut, Ui};
use lastbit_engine::model::id::FlowId;
use lastbit_engine::model::scenario::{Bookmark, Edit, Owner, Parameter, Problem};
use lastbit_engine::numbers::exact::to_float;
use lastbit_engine::study::analysis::Analysis;
use lastbit_engine::study::worst_case::{Aim, Sources};

use super::command::Command;
use super::{Action, Host};
use crate::app::session::{Animated, Animation};
use crate::app::tab::Tab;
use crate::app::widgets::{Explained, Number, Scale, choice, error_label, play_button, steady};

/// Shows what is wrong with one field.
pub(in crate::app) fn show_problems(ui: &mut Ui, problems: &[Problem], owner: Owner, key: &str) {
    for problem in problems.iter().filter(|problem| problem.owner == owner && problem.key == key) {
        error_label(ui, &problem.message);
    }
}

/// Two buttons, of which one is pressed. Returns the choice.
pub(in crate::app) fn sources_switch(ui: &mut Ui, label: &str, mut sources: Sources, of_worst: &str) -> Sources {
    ui.label(format!("{label}:"));
    let entries = [
        (Sources::Written, "written", "Send what the scenario's sources say."),
        (Sources::Worst, "worst case", of_worst),
    ];
    for (entry, words, explanation) in entries {
        let button = ui.add(Button::new(words).selected(sources == entry));
        if button.named(format!("{label}: {words}"), explanation).clicked() {
            sources = entry;
        }
    }
    sources
}

pub(in crate::app) fn keys(ui: &Ui, shortcut: &KeyboardShortcut) -> String {
    ui.ctx().format_shortcut(shortcut).replace("Questionmark", "?").replace("Slash", "/")
}

fn hint(ui: &Ui, command: &Command) -> String {
    let (_, explanation, shortcut) = command.describe();
    shortcut.map_or(explanation.to_owned(), |shortcut| format!("{explanation} ({})", keys(ui, &shortcut)))
}

impl Host<'_> {
    /// A toolbar button, with a glyph in place of the command's name if one is given.
    pub fn tool(&mut self, ui: &mut Ui, command: Command, glyph: Option<&str>) {
        let name = command.describe().0;
        let button = Button::new(glyph.unwrap_or(name)).selected(self.is_on(&command));
        if ui.add_enabled(self.is_enabled(&command), button).named(name, &hint(ui, &command)).clicked() {
            self.run(command);
        }
    }

    /// The switch between the written traffic and the worst.
    pub fn traffic_switch(&mut self, ui: &mut Ui) {
        let chosen = sources_switch(ui, "Traffic", self.session.focus.sources, &hint(ui, &Command::WorstCase));
        if chosen != self.session.focus.sources {
            self.run(Command::WorstCase);
        }
    }

    /// The choice between the queue's bound and that of one of its flows, where the two may differ.
    pub fn bound_choice(&mut self, ui: &mut Ui) {
        let Analysis { scenario, network, .. } = &**self.session.analysis();
        let focus = &self.session.focus;
        let label = |flow: Option<FlowId>| Aim { flow, ..Aim::at(focus.queue) }.label(scenario);
        let current = focus.bounded_flow(network);
        let flows = network.flows_in(focus.queue);
        ui.label("The bound of");
        let hops: usize = flows.clone().map(|flow| network.flows[flow].hops.len()).sum();
        if hops < 2 && current.is_none() && network.ports[focus.queue.port].latency.is_zero() {
            ui.label(label(None));
            return;
        }
        let entries = [None].into_iter().chain(flows.map(Some)).map(|flow| (flow, label(flow)));
        if let Some(flow) =
            choice(ui, ["Whose bound", "This queue's, or one flow's along its whole path."], &current, entries)
        {
            self.choose_flow(flow);
        }
    }

    pub fn tab(&mut self, ui: &mut Ui, tab: Tab, is_shown: bool) {
        let command = Command::Show(tab);
        if ui.selectable_label(is_shown, command.describe().0).explained(&hint(ui, &command)).clicked() {
            self.run(command);
        }
    }

    /// Menu entries, with a rule between groups.
    pub fn entries(&mut self, ui: &mut Ui, groups: &[&[Command]]) {
        for (index, group) in groups.iter().enumerate() {
            if index > 0 {
                ui.separator();
            }
            for command in *group {
                let (name, explanation, shortcut) = command.describe();
                let words = if self.is_on(command) { format!("{name}  ✓") } else { name.to_owned() };
                let button =
                    Button::new(words).shortcut_text(shortcut.map(|shortcut| keys(ui, &shortcut)).unwrap_or_default());
                if ui.add_enabled(self.is_enabled(command), button).named(name, explanation).clicked() {
                    self.run(command.clone());
                }
            }
        }
    }

    /// One of the draft's numbers, with its problems and a button that animates it.
    pub fn slider(&mut self, ui: &mut Ui, parameter: Parameter) {
        self.slider_over(ui, parameter, None);
    }

    /// The same, with ends other than its usual ones.
    pub fn slider_over(&mut self, ui: &mut Ui, parameter: Parameter, ends: Option<(f64, f64)>) {
        let document = &self.session.document;
        let draft = &self.session.document.draft;
        let Some(value) = draft.value(parameter) else { return };
        let (label, explanation) = parameter.words();
        let name = draft.parameter_label(parameter);
        let label = if self.modes.in_lesson { draft.name_beside(parameter, self.session.focus.queue) } else { label };
        let running = self.session.animation.as_ref().filter(|running| running.parameter_in(draft) == Some(parameter));
        let range = ends.unwrap_or_else(|| draft.slider_range(parameter));
        let scale = Scale { dimension: parameter.field.dimension(), range };
        let id = ui.make_persistent_id(parameter);
        // A value that reads may still be a mistake, which shows a frame later.
        let was_entered = ui.data_mut(|data| data.remove_temp::<bool>(id)).is_some();
        if was_entered && !document.problems.is_empty() {
            ui.memory_mut(|memory| memory.request_focus(id));
        }
        let limits = draft.limits(parameter);
        let is_sought = self.modes.sought == Some(parameter);
        let number = Number { id, label, name: name.clone(), explanation, scale, limits, value: &value, is_sought };
        let new = number.show(ui, |ui, is_near| {
            if play_button(ui, &name, running.is_some(), is_near) {
                let moved = Animated::Parameter(Bookmark::new(draft, parameter));
                let range = ends.unwrap_or_else(|| draft.usual_range(parameter));
                let phase = Scale { range, ..scale }.share(to_float(&value));
                self.ask(Action::Animate(running.is_none().then_some(Animation { moved, range, phase })));
            }
        });
        if let Some(value) = new {
            if ui.input(|input| input.key_pressed(Key::Enter)) {
                ui.data_mut(|data| data.insert_temp(id, true));
            }
            self.actions.extend(running.map(|_| Action::Animate(None)));
            self.edit(Edit::Set(parameter, value));
        }
        steady(ui, id.with("problems"), |ui| {
            show_problems(ui, &document.problems, parameter.owner, parameter.field.key())
        });
    }
}
