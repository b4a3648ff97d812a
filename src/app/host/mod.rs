//! What every part of the window is given: things to read, and a place to leave its requests.

mod command;
mod controls;
mod packets;

use std::sync::Arc;

use eframe::egui::{Id, Response};
use lastbit_engine::calculator::Calculation;
use lastbit_engine::model::id::{FlowId, PortId, QueueId};
use lastbit_engine::model::scenario::{Bookmark, Edit, Parameter, Scenario};
use lastbit_engine::study::worst_case::Sources;
use lastbit_figures::plot::Highlight;

pub(super) use self::command::{Command, WITH_KEYS};
pub(super) use self::controls::{keys, show_problems, sources_switch};
use super::session::{Animation, BackgroundTask, Choice, Session};
use super::tab::Tab;
use super::theme::Theme;
use super::widgets::is_pointed_at;

/// What a part asks for. The window carries these out in order, once the part has been shown.
#[derive(Clone, Debug)]
pub(super) enum Action {
    /// Its ids are those of the draft.
    Edit(Edit),
    /// An edit by a key in this text box. Those that follow each other there are one undo step.
    Type(Id, Edit),
    Choose(Choice),
    Command(Command),
    Animate(Option<Animation>),
    /// Finds the least idleSlope for a class.
    Reserve(String),
    Toggle(BackgroundTask),
    Paste(String),
    /// A sentence for the status line.
    Tell(String),
    /// Asks where to put a file, whose suggested name and contents these are.
    Write(&'static str, Vec<u8>),
    /// For as long as the pointer stays.
    Point(&'static [Highlight]),
}

/// As much of the other parts' state as menus and buttons show.
#[derive(Clone, Copy)]
pub(super) struct Modes {
    pub in_lesson: bool,
    pub in_challenge: bool,
    pub can_hand_in: bool,
    pub knows_student: bool,
    pub can_edit_lesson: bool,
    pub keeps_secrets: bool,
    pub folds_text: bool,
    /// Whether the panel of a lesson that is being written is in front.
    pub is_writing: bool,
    pub has_draft: bool,
    /// A lesson's step may keep to its own traffic.
    pub offers_worst: bool,
    /// Back, and forward.
    pub can_turn: [bool; 2],
    pub edits_packets: bool,
    pub mirrored: bool,
    pub locks_axes: bool,
    pub single_pane: bool,
    pub on_network: bool,
    pub shows_editor: bool,
    pub presenting: bool,
    pub theme: Theme,
    /// The draft's parameter whose slider is to come into view.
    pub sought: Option<Parameter>,
    /// What the pointer was on in the last frame.
    pub highlights: &'static [Highlight],
}

pub(super) struct Host<'a> {
    pub session: &'a Session,
    pub modes: Modes,
    pub actions: &'a mut Vec<Action>,
}

impl Host<'_> {
    pub fn ask(&mut self, action: Action) {
        self.actions.push(action);
    }

    pub fn edit(&mut self, edit: Edit) {
        self.ask(Action::Edit(edit));
    }

    pub fn choose(&mut self, choice: Choice) {
        self.ask(Action::Choose(choice));
    }

    pub fn run(&mut self, command: Command) {
        self.ask(Action::Command(command));
    }

    /// Puts lines that were made from a calculation into the draft, unless that has moved on meanwhile.
    pub fn rewrite(&mut self, calculation: &Calculation, lines: Vec<String>) {
        if calculation.is_of(&self.session.document.draft.calculator) {
            self.edit(Edit::Calculator(lines));
        }
    }

    /// For an edit whose effect is not all in view.
    pub fn edit_and_tell(&mut self, edit: Edit, sentence: String) {
        self.edit(edit);
        self.ask(Action::Tell(sentence + " Undo takes it back."));
    }

    /// Goes to a queue's own views.
    pub fn open_queue(&mut self, queue: QueueId) {
        self.choose(Choice::Queue(Bookmark::new(&self.session.analysis().scenario, queue)));
        self.run(Command::Show(Tab::Curves));
    }

    /// Goes to the views of the queue that matters most at a port.
    pub fn open_port(&mut self, port: PortId) {
        self.open_queue(self.session.focus.queue_at(port, self.session.analysis()));
    }

    /// Makes a scenario the draft, and chooses one of its flows as soon as that has its bound.
    pub fn replace_and_choose(&mut self, scenario: Scenario, flow: FlowId) {
        self.choose(Choice::Flow(Some(Bookmark::new(&Arc::new(scenario.clone()), flow))));
        self.edit(Edit::Replace(Box::new(scenario)));
    }

    /// On the network view, the views of a port move along to the flow's costliest hop.
    pub fn choose_flow(&mut self, flow: Option<FlowId>) {
        let analysis = self.session.analysis();
        if let Some(flow) = flow.filter(|_| self.modes.on_network) {
            let costliest = analysis.bounds.flows[flow].costliest().map(|hop| hop.queue);
            let queue = costliest.unwrap_or(analysis.network.flows[flow].first_queue());
            self.choose(Choice::Queue(Bookmark::new(&analysis.scenario, queue)));
        }
        self.choose(Choice::Flow(flow.map(|flow| Bookmark::new(&analysis.scenario, flow))));
    }

    /// Has the plots mark these while the pointer or the keyboard is on a control.
    pub fn point(&mut self, response: &Response, highlights: &'static [Highlight]) {
        if is_pointed_at(response) {
            self.ask(Action::Point(highlights));
        }
    }

    pub fn is_enabled(&self, command: &Command) -> bool {
        let Session { document, results, .. } = self.session;
        match command {
            Command::Undo => document.can_undo(),
            Command::Redo => document.can_redo(),
            Command::Tc | Command::Wopanet | Command::Pin => document.problems.is_empty(),
            Command::CopyLink | Command::PageAddress | Command::SavePage => {
                self.modes.in_lesson || document.problems.is_empty()
            }
            Command::WorstCase => self.modes.offers_worst,
            Command::BackToPin => self.session.focus.pinned.is_some() && !self.modes.in_lesson,
            Command::KeepWorst => self.session.worst_run().is_some() && !self.modes.in_lesson,
            Command::EditPackets => !self.is_on(&Command::WorstCase),
            Command::DeletePacket => results.selection().and(self.session.run_of_draft()).is_some(),
            Command::Turn(forward) => self.modes.can_turn[usize::from(*forward)],
            // These would tell of an answer that is held back.
            Command::Play | Command::Step(_) | Command::SelectPacket(_) | Command::Export(_) => {
                self.session.focus.concealed.is_none()
            }
            Command::CloseLesson => self.modes.in_lesson,
            Command::ResetStep | Command::FoldText => self.modes.in_lesson && !self.modes.is_writing,
            Command::AddStep | Command::ReplaceView => !self.modes.is_writing && self.session.focus.concealed.is_none(),
            Command::Write => self.modes.has_draft && !self.modes.is_writing,
            Command::HandIn | Command::HandInAs(_) => self.modes.can_hand_in,
            Command::ChangeStudent => self.modes.knows_student,
            Command::Mark => !self.modes.keeps_secrets,
            Command::EditLesson => self.modes.can_edit_lesson,
            Command::Show(_) | Command::NextQueue | Command::SinglePane | Command::Editor | Command::Mirror => {
                !self.modes.in_lesson
            }
            _ => true,
        }
    }

    /// Whether a command that switches something has it switched on.
    pub fn is_on(&self, command: &Command) -> bool {
        match command {
            Command::WorstCase => self.session.focus.sources == Sources::Worst,
            Command::Pin => self.session.focus.pinned.is_some(),
            Command::EditPackets => self.modes.edits_packets,
            Command::Mirror => self.modes.mirrored,
            Command::LockAxes => self.modes.locks_axes,
            Command::SinglePane => self.modes.single_pane,
            Command::Editor => self.modes.shows_editor,
            Command::Present => self.modes.presenting,
            Command::FoldText => self.modes.folds_text,
            Command::Theme(theme) => self.modes.theme == *theme,
            _ => false,
        }
    }
}
