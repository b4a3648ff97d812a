//! A lesson's panel: the words of a step, its task, its controls and its symbols.

use std::collections::BTreeMap;

use eframe::egui::{self, Align, Button, Key, Label, Layout, RichText, TextEdit, Ui};
use lastbit_figures::lesson::{Outcome, Symbol};
use lastbit_figures::plot::Plot;

use super::task::TaskBox;
use super::{BUILT_IN, LessonPanel, controls, formulas, symbols};
use crate::app::host::{Command, Host};
use crate::app::storage::{LessonProgress, Origin};
use crate::app::theme;
use crate::app::widgets::{Explained, one_line};

/// So wide is the button that leads on, whatever it says, so that the dots stay where they are.
const ONWARD_WIDTH: f32 = 90.0;
const DOT_WIDTH: f32 = 23.0;
const SLIDER_WIDTH: f32 = 330.0;

impl LessonPanel {
    /// `labels` are those of its plots.
    pub fn show(&mut self, ui: &mut Ui, host: &mut Host<'_>, done: &LessonProgress, labels: &BTreeMap<Plot, String>) {
        ui.add_space(4.0);
        ui.horizontal(|ui| self.header(ui, host));
        if self.work.is_none() {
            return self.ask_for_name(ui, host);
        }
        let bottom = egui::Panel::bottom("turning").frame(egui::Frame::new().inner_margin(egui::vec2(0.0, 6.0)));
        bottom.show(ui, |ui| ui.horizontal(|ui| self.turning(ui, host, done)));
        formulas::tidy(ui);
        let area = egui::ScrollArea::vertical().id_salt((&self.lesson.title, self.index)).auto_shrink(false);
        area.show(ui, |ui| self.contents(ui, host, labels));
    }

    fn header(&mut self, ui: &mut Ui, host: &mut Host<'_>) {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if self.origin == Origin::Preview {
                host.tool(ui, Command::Write, None);
            } else {
                host.tool(ui, Command::CloseLesson, Some("✕"));
            }
            let menu = ui.menu_button("⋯", |ui| {
                use Command::*;
                host.entries(ui, &[&[HandIn, ChangeStudent, Handout], &[Present, FoldText], &[EditLesson, Mark]]);
            });
            menu.response.named("Lesson menu", "Hand in, print, present, change or mark this lesson.");
            if !self.is_built_in() && host.is_enabled(&Command::HandIn) {
                host.tool(ui, Command::HandIn, None);
            }
            let place = match &self.work {
                Some(_) => format!("Step {} of {}: {}", self.index + 1, self.lesson.steps.len(), self.lesson.title),
                None => String::new(),
            };
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                one_line(ui, RichText::new(place).weak()).explained(&self.lesson.title)
            });
        });
    }

    fn ask_for_name(&mut self, ui: &mut Ui, host: &mut Host<'_>) {
        ui.heading(&self.lesson.title);
        let purpose = if self.written.file.steps.iter().any(|step| !step.vary.is_empty()) {
            "Your numbers follow from your name, so always type it the same way."
        } else {
            "Your name goes on the file that you hand in."
        };
        let keeping = "Your answers stay on this computer until you save them with “Hand in”. Each try is counted.";
        for words in [&self.lesson.summary[..], purpose, keeping].into_iter().filter(|words| !words.is_empty()) {
            ui.add(Label::new(RichText::new(words).size(formulas::TEXT_SIZE)).wrap());
            ui.add_space(3.0);
        }
        ui.horizontal(|ui| {
            let text_box = TextEdit::singleline(&mut self.typed_name).hint_text("your full name").char_limit(100);
            let text_box = ui.add(text_box.desired_width(220.0)).named("Your name", "As your lecturer knows you.");
            let is_entered = text_box.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
            let name = self.typed_name.trim();
            let is_clicked = ui.add_enabled(!name.is_empty(), Button::new("Begin")).clicked();
            if !name.is_empty() && (is_clicked || is_entered) {
                host.run(Command::BeginAs(name.to_owned()));
            }
        });
    }

    fn contents(&mut self, ui: &mut Ui, host: &mut Host<'_>, labels: &BTreeMap<Plot, String>) {
        let Some(work) = &mut self.work else { return };
        let session = host.session;
        let facts = session.facts();
        let step = &self.lesson.steps[self.index];
        if self.lesson.is_homework() {
            one_line(ui, RichText::new(format!("The work of {}", work.hand_in.student)).small().weak());
        }
        ui.heading(&step.title);
        formulas::paragraphs(ui, &step.text, &facts);
        if let Some(task) = &step.task {
            let attempt = &mut self.attempt;
            TaskBox { attempt, work, lesson: &self.lesson, index: self.index, host, facts: &facts }.show(ui, task);
        }
        if session.focus.concealed.is_none() && step.challenge().is_none() {
            controls::show(ui, host, step);
        }
        let is_answered = step.task.is_none() || self.attempt.is_revealed;
        let used = step.used_symbols(labels.values().map(String::as_str), &facts, is_answered);
        let is_taught = |symbol: &Symbol| self.taught.iter().take(self.index).any(|taught| taught.contains(&symbol));
        let valued = used.into_iter().map(|symbol| (symbol, step.value_of(symbol, &facts, is_answered)));
        let (new, known): (Vec<_>, Vec<_>) = valued.partition(|(symbol, _)| step.repeats(symbol) || !is_taught(symbol));
        symbols::show(ui, host, &new, &known);
    }

    /// What is left of it while its text is folded away: its title, and the ways on.
    pub fn show_bar(&self, ui: &mut Ui, host: &mut Host<'_>) {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if host.modes.presenting {
                host.tool(ui, Command::Present, Some("Leave"));
            }
            host.tool(
                ui,
                Command::FoldText,
                Some(if host.modes.folds_text { "Show the text" } else { "Fold the text" }),
            );
            host.tool(ui, Command::Turn(true), None);
            host.tool(ui, Command::Turn(false), None);
            let place = format!("{}, step {}: {}", self.lesson.title, self.index + 1, self.step().title);
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| one_line(ui, RichText::new(place).size(14.0)));
        });
    }

    /// Side by side, for when the text is folded away.
    pub fn show_sliders(&self, ui: &mut Ui, host: &mut Host<'_>) {
        let columns = ((ui.available_width() / SLIDER_WIDTH) as usize).max(1);
        for row in self.step().sliders.chunks(columns) {
            ui.columns(columns, |uis| uis.iter_mut().zip(row).for_each(|(ui, &parameter)| host.slider(ui, parameter)));
        }
    }

    fn turning(&self, ui: &mut Ui, host: &mut Host<'_>, done: &LessonProgress) {
        host.tool(ui, Command::Turn(false), None);
        host.tool(ui, Command::ResetStep, None);
        let following = BUILT_IN.iter().skip_while(|entry| entry.lesson.title != self.lesson.title).nth(1);
        let (words, onward) = match following {
            _ if self.can_turn()[1] => ("Next", Command::Turn(true)),
            _ if !self.is_built_in() && host.is_enabled(&Command::HandIn) => ("Finish…", Command::HandIn),
            Some(entry) if self.is_built_in() => ("Next lesson", Command::Lesson(entry.name, 0)),
            _ => ("All lessons", Command::Lessons),
        };
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let button = ui.add(Button::new(words).min_size(egui::vec2(ONWARD_WIDTH, 0.0)));
            if button.explained(onward.describe().1).clicked() {
                host.run(onward);
            }
            let count = self.lesson.steps.len();
            if ui.available_width() > DOT_WIDTH * count as f32 {
                ui.spacing_mut().item_spacing.x = 0.0;
                ui.spacing_mut().button_padding.x = 2.0;
                (0..count).rev().for_each(|index| self.dot(ui, host, index, done));
            }
        });
    }

    fn dot(&self, ui: &mut Ui, host: &mut Host<'_>, index: usize, done: &LessonProgress) {
        let outcome = self.work.as_ref().map_or(Outcome::Unanswered, |work| work.outcome(index));
        let task = self.lesson.steps[index].task.as_ref();
        let is_secret = self.lesson.withholds_solutions() && task.is_some_and(|task| task.is_prediction());
        // A homework may be on a computer that several students share.
        let was_done = done.has(&self.lesson, index) && (task.is_none() || !self.lesson.is_homework());
        let [good, bad, plain] = [theme::good(ui), ui.visuals().error_fg_color, ui.visuals().text_color()];
        let (mark, colour, state) = match outcome {
            Outcome::Unanswered if was_done => ("●", plain, "done".to_owned()),
            Outcome::Unanswered => ("○", plain, "to do".to_owned()),
            _ if is_secret => ("●", plain, "answered".to_owned()),
            Outcome::Wrong if self.lesson.steps[index].challenge().is_some() => ("◔", plain, "begun".to_owned()),
            Outcome::Solved => ("✓", good, outcome.in_words()),
            Outcome::Retried(_) => ("↻", good, outcome.in_words()),
            Outcome::SawSolution => ("◐", plain, outcome.in_words()),
            Outcome::Wrong => ("✗", bad, outcome.in_words()),
        };
        let button = Button::selectable(index == self.index, RichText::new(mark).color(colour));
        let button = ui.add(button.min_size(egui::vec2(DOT_WIDTH, 0.0)));
        let explanation = format!("{}: {state}", self.lesson.steps[index].title);
        if button.named(format!("Step {}, {state}", index + 1), &explanation).clicked() {
            host.run(Command::GoToStep(index));
        }
    }
}
