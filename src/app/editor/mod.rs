//! The editor: ports, their queues, and each queue's flows.

mod flow;
mod gates;
mod hardware;
mod queue;
mod route;
mod spread;

use std::collections::HashMap;
use std::sync::Arc;

use eframe::egui::collapsing_header::CollapsingState;
use eframe::egui::{self, Align, Button, Label, Layout, RichText, Ui};
use lastbit_engine::bound::Bounds;
use lastbit_engine::model::id::{FlowId, PortId, QueueId};
use lastbit_engine::model::scenario::{Bookmark, Edit, Field, Identity, MOST_QUEUES, Map, Owner, Problem, Scenario};
use lastbit_engine::numbers::quantity::Time;
use lastbit_engine::study::analysis::Analysis;

use super::host::{Command, Host, Tab, complain_about};
use super::session::Choice;
use super::summary::conditions;
use super::widgets::{Explained, choice, complain, complain_of_typing, text_box, typing_error};

#[derive(Default)]
pub(super) struct Editor {
    /// Counts the documents shown, so that each gets its own open and closed sections.
    generation: u64,
    renaming: Option<Bookmark<Owner>>,
    /// The lengths of two gate entries when a drag between them began.
    held_entries: [Time; 2],
    /// For a queue with many flows, the page of them that is listed.
    pages: HashMap<QueueId, usize>,
}

/// The editor during one frame. Its ids are those of the draft.
struct Form<'a, 'h> {
    state: &'a mut Editor,
    host: &'a mut Host<'h>,
    scenario: &'h Arc<Scenario>,
    problems: &'h [Problem],
    /// `None` while the draft has problems. It may be a few edits behind.
    analysis: Option<&'h Analysis>,
    /// The queue that the plots are about.
    chosen: Option<QueueId>,
}

struct Heading<'a> {
    owner: Owner,
    name: &'a str,
    starts_open: bool,
    /// A few words at the right, and their explanation.
    remark: Option<(RichText, String)>,
}

impl Editor {
    /// Starts afresh, for another document.
    pub fn reset(&mut self) {
        *self = Self { generation: self.generation + 1, ..Self::default() };
    }

    pub fn show(&mut self, ui: &mut Ui, host: &mut Host<'_>) {
        self.in_form(ui, host, |form, ui| form.scenario(ui));
    }

    /// For the network view.
    pub fn show_chosen_flow(&mut self, ui: &mut Ui, host: &mut Host<'_>) {
        let Some(flow) = host.session.focus.flow.and_then(|flow| host.session.in_draft(flow)) else { return };
        ui.push_id(flow, |ui| self.in_form(ui, host, |form, ui| form.flow(ui, flow, true)));
    }

    fn in_form(&mut self, ui: &mut Ui, host: &mut Host<'_>, fill: impl FnOnce(&mut Form<'_, '_>, &mut Ui)) {
        let session = host.session;
        let generation = self.generation;
        let problems = &session.document.problems;
        let mut form = Form {
            state: self,
            host,
            scenario: &session.document.draft,
            problems,
            analysis: Some(&**session.analysis())
                .filter(|analysis| problems.is_empty() && !analysis.bounds.is_pending()),
            chosen: session.in_draft(session.focus.queue),
        };
        let area = egui::ScrollArea::vertical().id_salt(generation).auto_shrink(false);
        area.show(ui, |ui| ui.push_id(generation, |ui| fill(&mut form, ui)));
    }
}

/// Whether a problem of `owner` lies within the section of `section`, which must then be open.
fn is_within(scenario: &Scenario, owner: Owner, section: Owner) -> bool {
    let hops = |flow: FlowId| scenario.first_hop(&scenario.flows[flow]);
    match (owner, section) {
        (Owner::Packet(flow, _), _) if section != owner => is_within(scenario, Owner::Flow(flow), section),
        (Owner::Flow(flow), Owner::Queue(_) | Owner::Port(_)) => {
            hops(flow).is_some_and(|id| is_within(scenario, Owner::Queue(id), section))
        }
        (Owner::Queue(QueueId { port, .. }) | Owner::Gate(port, _), Owner::Port(own)) => port == own,
        _ => owner == section,
    }
}

impl<'h> Form<'_, 'h> {
    /// The latest bounds, with their own id for something in the draft.
    fn bounds_for<Id: Identity>(&self, id: Id) -> Option<(&'h Bounds, Id)> {
        let analysis = self.analysis?;
        Some((&analysis.bounds, id.carried(self.scenario, &analysis.scenario)?))
    }

    fn is_renaming(&self, owner: Owner) -> bool {
        self.state.renaming.as_ref().and_then(|renaming| renaming.within(self.scenario)) == Some(owner)
    }

    fn start_renaming(&mut self, ui: &Ui, owner: Owner) {
        self.state.renaming = Some(Bookmark::new(self.scenario, owner));
        ui.memory_mut(|memory| memory.request_focus(name_id(owner)));
    }

    fn slider(&mut self, ui: &mut Ui, owner: Owner, field: Field) {
        self.host.slider(ui, owner.with(field));
    }

    fn button(&mut self, ui: &mut Ui, [words, name, explanation]: [&str; 3], edit: impl FnOnce() -> Edit) {
        if ui.button(words).named(name, explanation).clicked() {
            self.host.edit(edit());
        }
    }

    /// A tick box. Returns its new state if it was clicked.
    fn tick(&mut self, ui: &mut Ui, owner: Owner, mut is_on: bool, words: &str, explanation: &str) -> Option<bool> {
        let name = format!("{} {words}", self.scenario.owner_label(owner));
        ui.checkbox(&mut is_on, words).named(name, explanation).changed().then_some(is_on)
    }

    /// A part that folds away, unless `must_open`.
    fn fold(
        &mut self,
        ui: &mut Ui,
        owner: Owner,
        [words, explanation]: [&str; 2],
        must_open: bool,
        body: impl FnOnce(&mut Self, &mut Ui),
    ) {
        let fold = egui::CollapsingHeader::new(RichText::new(words).weak())
            .id_salt((owner, explanation))
            .open(must_open.then_some(true));
        let name = format!("{}: {words}", self.scenario.owner_label(owner));
        fold.show_unindented(ui, |ui| body(self, ui)).header_response.named(name, explanation);
    }

    fn has_problem(&self, owner: Owner, keys: &[&str]) -> bool {
        self.problems.iter().any(|problem| problem.owner == owner && keys.contains(&problem.key))
    }

    /// A port, a queue or a flow: a row with its name, a remark and its menu, and a body that folds away.
    /// `title` draws the name, and returns whether it asks for the body to open.
    fn section(
        &mut self,
        ui: &mut Ui,
        heading: Heading<'_>,
        title: impl FnOnce(&mut Self, &mut Ui) -> bool,
        body: impl FnOnce(&mut Self, &mut Ui),
    ) {
        let Heading { owner, name, starts_open, remark } = heading;
        let mut fold = CollapsingState::load_with_default_open(ui.ctx(), ui.make_persistent_id(owner), starts_open);
        if self.problems.iter().any(|problem| is_within(self.scenario, problem.owner, owner)) {
            fold.set_open(true);
        }
        let kind = match owner {
            Owner::Port(_) => "port",
            Owner::Queue(_) => "queue",
            _ => "flow",
        };
        let label = format!("{kind} {}", self.scenario.owner_label(owner));
        let row = ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            fold.show_toggle_button(ui, egui::collapsing_header::paint_default_icon)
                .named(format!("Fold {label}"), "Show or hide its settings.");
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                self.menu(ui, owner, &label);
                remark.into_iter().for_each(|(words, explanation)| _ = ui.label(words).explained(&explanation));
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| match self.is_renaming(owner) {
                    true => self.name_box(ui, owner, name),
                    false if title(self, ui) => fold.set_open(true),
                    false => {}
                });
            });
        });
        complain_of_typing(ui, name_id(owner));
        complain_about(ui, self.problems, owner, "name");
        fold.show_body_indented(&row.response, ui, |ui| body(self, ui));
    }

    fn name_box(&mut self, ui: &mut Ui, owner: Owner, name: &str) {
        let read = |text: &str| self.scenario.fit_name(owner, text);
        // Focus given before the box is shown selects its text.
        if ui.memory(|memory| memory.focused().is_none() && !memory.had_focus_last_frame(name_id(owner))) {
            ui.memory_mut(|memory| memory.request_focus(name_id(owner)));
        }
        let (response, typed) = text_box(ui, name_id(owner), name, ui.available_width() - 12.0, read);
        let response = response.named("Name", "Type a name, and press Enter.");
        if response.lost_focus() && (typed.is_some() || typing_error(ui, name_id(owner)).is_none()) {
            self.state.renaming = None;
        }
        typed.into_iter().for_each(|name| self.host.edit(Edit::Rename(owner, name)));
    }

    fn menu(&mut self, ui: &mut Ui, owner: Owner, label: &str) {
        let button = egui::containers::menu::MenuButton::from_button(
            Button::new("⋯").frame(false).min_size(egui::vec2(18.0, 0.0)),
        );
        let (response, _) = button.ui(ui, |ui| {
            if !matches!(owner, Owner::Gate(..)) && ui.button("Rename").explained("Give it another name.").clicked() {
                self.start_renaming(ui, owner);
            }
            let copy = if matches!(owner, Owner::Port(_)) {
                "Add a copy as the next hop of its flows."
            } else {
                "Add a copy."
            };
            let removal = match owner {
                Owner::Port(_) => {
                    "Remove it. Its flows take other ways, or else their paths are broken. Undo brings it back."
                }
                _ => "Remove it, with what belongs to it. Undo brings it back.",
            };
            for (words, explanation, edit) in [
                ("Duplicate", copy, Edit::Duplicate(owner)),
                ("Move up", "For a queue, raise its priority.", Edit::Move(owner, true)),
                ("Move down", "For a queue, lower its priority.", Edit::Move(owner, false)),
                ("Remove", removal, Edit::Remove(owner)),
            ] {
                if ui
                    .add_enabled(Scenario::clone(self.scenario).apply(edit.clone()).is_some(), Button::new(words))
                    .explained(explanation)
                    .clicked()
                {
                    self.edit_from_menu(edit);
                }
            }
            if let Owner::Queue(id) = owner {
                ui.separator();
                if !self.shows_selection(id.port) {
                    self.selection(ui, id);
                }
                self.size_limit(ui, id);
            }
        });
        response.named(format!("Menu of {label}"), "Rename, duplicate, move or remove it.");
    }

    /// What the removal of a link does to its flows is out of view.
    fn edit_from_menu(&mut self, edit: Edit) {
        match edit {
            Edit::Remove(Owner::Port(port)) if Map::of(self.scenario).is_told[port] => {
                let name = &self.scenario.ports[port].name;
                self.host
                    .edit_and_tell(edit, format!("The flows of {name} now take other ways, or have broken paths."));
            }
            _ => self.host.edit(edit),
        }
    }

    fn scenario(&mut self, ui: &mut Ui) {
        let scenario = self.scenario;
        ui.add_space(4.0);
        if self.is_renaming(Owner::Scenario) {
            ui.horizontal(|ui| self.name_box(ui, Owner::Scenario, &scenario.title));
        } else {
            let title = RichText::new(if scenario.title.is_empty() { "Untitled" } else { &scenario.title }).size(15.0);
            if ui
                .add(Button::new(title).frame(false).wrap())
                .explained("The scenario's title. Click to change it.")
                .clicked()
            {
                self.start_renaming(ui, Owner::Scenario);
            }
        }
        if !scenario.notes.is_empty() {
            ui.add(Label::new(RichText::new(&scenario.notes).small().weak()).wrap());
        }

        self.clocks(ui);
        self.port_choice(ui);
        let has_problem =
            |port| self.problems.iter().any(|problem| is_within(scenario, problem.owner, Owner::Port(port)));
        let chosen = self.chosen.map(|queue| queue.port).unwrap_or_default();
        for port in scenario.ports.keys().filter(|&port| port == chosen || has_problem(port)).collect::<Vec<_>>() {
            ui.separator();
            self.port(ui, port);
        }
        // A flow whose queue or path is wrong has no place above.
        for flow in scenario
            .flows
            .keys()
            .filter(|&flow| !self.problems.is_empty() && scenario.first_hop(&scenario.flows[flow]).is_none())
            .take(20)
        {
            self.flow(ui, flow, true);
        }
        ui.separator();
        self.problems
            .iter()
            .filter(|problem| problem.owner == Owner::Scenario && !["duration", "clock_error"].contains(&problem.key))
            .for_each(|problem| complain(ui, &problem.in_full(scenario)));

        let must_open = self.has_problem(Owner::Scenario, &["duration"]);
        self.fold(ui, Owner::Scenario, ["Simulation", "How long the sources send."], must_open, Self::duration);
    }

    /// Of several ports, only the chosen one is shown, and any that has a mistake.
    fn port_choice(&mut self, ui: &mut Ui) {
        let (Some(chosen), analysis) =
            (self.chosen.filter(|_| self.scenario.ports.len() > 1), self.host.session.analysis())
        else {
            return;
        };
        ui.horizontal(|ui| {
            self.host.tool(ui, Command::Show(Tab::Network), Some("◂ Network"));
            let ports = self.scenario.ports.iter_enumerated().map(|(id, port)| (id, port.name.clone()));
            let port =
                choice(ui, ["Port shown", "The port that the editor and the plots are about."], &chosen.port, ports);
            if let Some(port) = port.and_then(|port| port.carried(self.scenario, &analysis.scenario)) {
                let queue = self.host.session.focus.queue_at(port, analysis);
                self.host.choose(Choice::Queue(Bookmark::new(&analysis.scenario, queue)));
            }
        });
        ui.weak(conditions::no_verdict(self.host.session).unwrap_or(&self.host.session.results.summary));
    }

    /// Offered only where there is a gate list or a phase for clocks to keep.
    fn clocks(&mut self, ui: &mut Ui) {
        let has_gates = self.scenario.ports.iter().any(|port| !port.gates.is_empty());
        let has_phases = self.scenario.flows.iter().any(|flow| flow.contract.phase().is_some());
        if !(has_gates || has_phases || self.scenario.clock_error.is_some()) {
            return;
        }
        let explanation =
            "Gate lists and sources keep time to within an error ε, so bounds may use their offsets and phases.";
        if let Some(is_set) =
            self.tick(ui, Owner::Scenario, self.scenario.clock_error.is_some(), "clocks are synchronised", explanation)
        {
            self.host.edit(Edit::ClockError(is_set.then(|| Time::microseconds(1))));
        }
        self.slider(ui, Owner::Scenario, Field::ClockError);
    }

    fn duration(&mut self, ui: &mut Ui) {
        let is_set = self.scenario.duration.is_some();
        let explanation = "Otherwise it is long enough for a few dozen packets.";
        if let Some(is_set) = self.tick(ui, Owner::Scenario, is_set, "set the duration", explanation) {
            let present = &self.host.session.analysis().network.duration;
            self.host.edit(Edit::Duration(is_set.then(|| present.clone())));
        }
        self.slider(ui, Owner::Scenario, Field::Duration);
    }

    fn port(&mut self, ui: &mut Ui, index: PortId) {
        let owner = Owner::Port(index);
        let port = &self.scenario.ports[index];
        let title = |_: &mut Self, ui: &mut Ui| {
            ui.add(Button::new(format!("Port {}", port.name)).frame(false).truncate())
                .explained("An output port: a link and its queues.")
                .clicked()
        };
        let heading = Heading { owner, name: &port.name, starts_open: true, remark: None };
        self.section(ui, heading, title, |editor, ui| {
            editor.slider(ui, owner, Field::Rate);
            editor.hardware(ui, index);
            editor.gates(ui, index);
            ["queues", "gates"].into_iter().for_each(|key| complain_about(ui, editor.problems, owner, key));
            port.queues.keys().for_each(|queue| editor.queue(ui, QueueId { port: index, rank: queue }));
            ui.horizontal(|ui| {
                if port.queues.len() < MOST_QUEUES {
                    editor.button(
                        ui,
                        ["+ queue", &format!("Add a queue to {}", port.name), "Add a queue of the lowest priority."],
                        || Edit::AddQueue(index),
                    );
                }
                editor.button(
                    ui,
                    [
                        "+ next hop",
                        &format!("Add a hop after {}", port.name),
                        "Add a port like this one, which its flows pass next.",
                    ],
                    || Edit::Duplicate(owner),
                );
            });
        });
    }
}

fn name_id(owner: Owner) -> egui::Id {
    egui::Id::unique(("name", owner))
}
