//! The calculator's list of lines. They are part of the scenario, so each key is an edit.

mod row;
mod slider;
mod starters;

use eframe::egui::{self, RichText, Ui};
use lastbit_engine::calculator::{Calculation, Units, split_lines};
use lastbit_engine::model::scenario::{Bookmark, Edit, MOST_LINES};
use lastbit_figures::plot::{Plot, plotted};

use self::row::{Request, Row, line_id};
use super::host::{Action, Host};
use super::plot_widget::PlotStates;
use super::session::Choice;
use super::widgets::choice;

#[derive(Default)]
pub(super) struct CalculatorView {
    /// The line that is to get the keyboard in the next frame, with the cursor at its end.
    awaited: Option<usize>,
    /// The letters that it is to have selected instead, counted back from its end.
    selected: [usize; 2],
    /// The line that last had the keyboard.
    current: usize,
    /// What the plot last had across and up.
    axes: Option<[Units; 2]>,
}

fn queue_choice(ui: &mut Ui, host: &mut Host<'_>) {
    let scenario = &host.session.analysis().scenario;
    ui.label(RichText::new("α and β are those of").weak());
    let queues = scenario.queue_ids().map(|id| (id, scenario.queue_label(id)));
    let words = ["Queue of α and β", "The queue whose curves and numbers the lines can name."];
    if let Some(queue) = choice(ui, words, &host.session.focus.queue, queues) {
        host.choose(Choice::Queue(Bookmark::new(scenario, queue)));
    }
}

impl CalculatorView {
    /// Gives the keyboard to the first line, if there is none yet.
    pub fn open(&mut self, lines: &[String]) {
        self.awaited = lines.is_empty().then_some(0);
    }

    /// A zoom in microseconds means nothing for other axes.
    pub fn follow(&mut self, calculation: &Calculation, plots: &mut PlotStates) {
        let Some(axes) = plotted(calculation).first().map(|plotted| plotted.curve.axes) else { return };
        if self.axes.replace(axes).is_some_and(|before| before != axes) {
            plots.refit(Plot::Calculator);
        }
    }

    pub fn show(&mut self, ui: &mut Ui, host: &mut Host<'_>, plots: &mut PlotStates) {
        let session = host.session;
        let lines = &session.document.draft.calculator;
        // A lesson's question is to be answered without it.
        let is_open = session.focus.concealed.is_none() && !host.modes.in_challenge;
        let awaited = self.awaited.take();
        let selected = std::mem::take(&mut self.selected);
        ui.add_space(4.0);
        ui.horizontal(|ui| {
            if let Some(text) = ui.add_enabled_ui(is_open, starters::menu).inner {
                self.insert(host, &text);
            }
            if !host.modes.in_lesson {
                queue_choice(ui, host);
            }
        });
        ui.separator();
        let calculation = session.results.calculation.latest().map(AsRef::as_ref);
        let plotted = calculation.map(plotted).unwrap_or_default();
        egui::ScrollArea::vertical().id_salt("calculator").auto_shrink(false).show(ui, |ui| {
            // The last row is for a new line.
            for index in 0..(lines.len() + usize::from(is_open)).min(MOST_LINES) {
                let text = lines.get(index).map_or("", String::as_str);
                let takes_focus = (awaited == Some(index)).then_some(selected);
                if ui.memory(|memory| memory.has_focus(line_id(index))) {
                    self.current = index;
                }
                let row = Row { index, text, calculation, plotted: &plotted, is_open, takes_focus };
                if let Some(request) = ui.push_id(index, |ui| row.show(ui, host, plots)).inner {
                    self.change(host, index, request);
                    ui.request_repaint();
                }
            }
            if let Some(example) = lines.is_empty().then(|| starters::examples(ui)).flatten() {
                host.edit(Edit::Calculator(split_lines(example)));
            }
        });
    }

    /// Goes on with the current line if that calls for more, or else begins a new one. The arguments are selected.
    fn insert(&mut self, host: &mut Host<'_>, text: &str) {
        let lines = &host.session.document.draft.calculator;
        let is_finished = |line: &str| line.trim_end().ends_with(|last: char| !"=+-*(,⊗⊘".contains(last));
        let (index, start) = match lines.get(self.current) {
            Some(line) if !is_finished(line) => (self.current, &line[..]),
            _ => (lines.len(), ""),
        };
        self.change(host, index, Request::Type(format!("{start}{text}")));
        self.awaited = Some(index);
        self.selected = text.split_once('(').map_or([0; 2], |(_, arguments)| [arguments.chars().count(), 1]);
    }

    fn change(&mut self, host: &mut Host<'_>, index: usize, request: Request) {
        let mut lines = host.session.document.draft.calculator.clone();
        let own = index..(index + 1).min(lines.len());
        let is_typed = matches!(request, Request::Type(_));
        match request {
            Request::Type(text) => {
                // A semicolon, or a pasted script, makes further lines.
                let parts = split_lines(&text);
                let parts = if parts.len() > 1 || text.contains('\n') { parts } else { vec![text] };
                self.awaited = (parts.len() > 1).then(|| index + parts.len() - 1);
                lines.splice(own, parts);
            }
            Request::Go(other) => self.awaited = Some(other.min(lines.len())),
            Request::Next => {
                self.awaited = Some(own.end);
                if lines.get(own.end).is_some_and(|next| !next.is_empty()) {
                    lines.insert(own.end, String::new());
                }
            }
            Request::Remove { keeps_keyboard } => {
                self.awaited = keeps_keyboard.then(|| index.saturating_sub(1));
                lines.drain(own);
            }
            Request::Define(line) => lines.insert(own.end, line),
        }
        if lines.len() > MOST_LINES {
            return host.ask(Action::Tell(format!("The calculator takes at most {MOST_LINES} lines.")));
        }
        // A moving number is known by its line, which may now be another.
        if lines.len() != host.session.document.draft.calculator.len() {
            host.ask(Action::Animate(None));
        }
        let edit = Edit::Calculator(lines);
        host.ask(if is_typed { Action::Type(line_id(index), edit) } else { Action::Edit(edit) });
    }
}
