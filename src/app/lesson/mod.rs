//! A lesson's panel: the words of a step, its task, its controls and its symbols.

mod controls;
mod formulas;
mod symbols;
mod task;

use std::collections::{BTreeMap, HashMap};
use std::sync::LazyLock;

use eframe::egui::{self, Align, Layout, RichText, Ui};
use lastbit_engine::study::worst_case::Sources;
use lastbit_figures::lesson::{Facts, Lesson, Step, Tool};
use lastbit_figures::plot::Plot;

pub(super) use self::symbols::symbol_row;
use self::task::{Attempt, TaskBox};
use super::host::{Command, Host};
use super::link::LinkedLesson;
use super::session::{Document, Focus, Session};
use super::storage::LessonProgress;
use super::theme;
use super::widgets::{Explained, one_line};
use crate::lessons;
use crate::lessons::LESSONS;

/// A lesson with more steps than this has no room for a dot each.
const MOST_DOTS: usize = 10;

pub(super) struct BuiltIn {
    pub name: &'static str,
    /// Its number and title.
    pub heading: String,
    pub lesson: Lesson,
}

pub(super) static BUILT_IN: LazyLock<Vec<BuiltIn>> = LazyLock::new(|| {
    let entry = |(&(name, text), number): (&(&'static str, &str), usize)| {
        let lesson = lessons::parse(text).ok()?;
        Some(BuiltIn { name, heading: format!("{number}. {}", lesson.title), lesson })
    };
    LESSONS.iter().zip(1..).filter_map(entry).collect()
});

pub(super) struct LessonPanel {
    lesson: Lesson,
    index: usize,
    /// For each step.
    attempts: Vec<Attempt>,
    /// The steps that were left, as they were left.
    left: HashMap<usize, (Document, Focus)>,
    /// Whether this visit to the step has been recorded as done.
    is_noted: bool,
    /// The user's own document and its traffic switch, until the lesson is closed.
    pub user_document: Document,
    pub user_sources: Sources,
}

/// What a step begins with.
fn focus_of(step: &Step) -> Focus {
    Focus {
        selects_worst: step.tools.contains(&Tool::SelectWorst),
        method: step.method,
        claim: step.claim,
        own_claim: step.own_claim.clone(),
        concealed: step.concealed(),
        ..Focus::on(step.queue)
    }
}

impl LessonPanel {
    pub fn new(lesson: Lesson, index: usize, user_document: Document, user_sources: Sources) -> Self {
        let attempts = lesson.steps.iter().map(|_| Attempt::default()).collect();
        let index = index.min(lesson.steps.len() - 1);
        Self { lesson, index, attempts, left: HashMap::new(), is_noted: false, user_document, user_sources }
    }

    pub fn lesson(&self) -> &Lesson {
        &self.lesson
    }

    pub fn linked(&self) -> LinkedLesson {
        LinkedLesson::of(&self.lesson, self.index)
    }

    pub fn step(&self) -> &Step {
        &self.lesson.steps[self.index]
    }

    /// Back, and forward.
    pub fn can_turn(&self) -> [bool; 2] {
        [self.index > 0, self.index + 1 < self.lesson.steps.len()]
    }

    /// Keeps the work on this step, and goes from its index to another.
    pub fn turn(&mut self, work: (Document, Focus), to: impl FnOnce(usize) -> usize) {
        self.left.insert(self.index, work);
        self.index = to(self.index).min(self.lesson.steps.len() - 1);
        self.is_noted = false;
    }

    /// The work on this step as it was left, or else a fresh start.
    pub fn resume(&mut self) -> (Document, Focus) {
        self.left.remove(&self.index).unwrap_or_else(|| {
            self.attempts[self.index] = Attempt::default();
            (Document::new(self.step().scenario.clone()), focus_of(self.step()))
        })
    }

    /// The step, once, when its task is over or it has none.
    pub fn newly_done(&mut self) -> Option<(&Lesson, usize)> {
        let is_done = self.step().task.is_none() || self.attempts[self.index].is_over;
        if !is_done || self.is_noted {
            return None;
        }
        self.is_noted = true;
        Some((&self.lesson, self.index))
    }

    /// `labels` are those of its plots.
    pub fn show(&mut self, ui: &mut Ui, host: &mut Host<'_>, done: &LessonProgress, labels: &BTreeMap<Plot, String>) {
        let bottom = egui::Panel::bottom("turning").frame(egui::Frame::new().inner_margin(egui::vec2(0.0, 6.0)));
        bottom.show(ui, |ui| ui.horizontal(|ui| self.turning(ui, host, done)));
        ui.add_space(4.0);
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                host.tool(ui, Command::CloseLesson, Some("✕"));
                host.tool(ui, Command::Handout, None);
                let place = format!("Step {} of {}: {}", self.index + 1, self.lesson.steps.len(), self.lesson.title);
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    one_line(ui, RichText::new(place).weak()).explained(&self.lesson.title)
                });
            });
        });
        let Session { focus, results, .. } = host.session;
        let facts = Facts {
            analysis: &results.analysis,
            run: results.fresh_run().map(AsRef::as_ref),
            queue: focus.queue,
            verdicts: results.fresh_claims().map_or(&[], |claims| &claims.verdicts),
            own_claim: focus.own_claim.as_ref(),
            calculation: results.calculation.fresh().map(AsRef::as_ref),
        };
        let step = &self.lesson.steps[self.index];
        let attempt = &mut self.attempts[self.index];
        formulas::tidy(ui);
        let area = egui::ScrollArea::vertical().id_salt((&self.lesson.title, self.index)).auto_shrink(false);
        area.show(ui, |ui| {
            ui.heading(&step.title);
            formulas::paragraphs(ui, &step.text, &facts);
            if let Some(task) = &step.task {
                TaskBox { attempt, host, facts: &facts }.show(ui, step, task);
            }
            if focus.concealed.is_none() && step.challenge().is_none() {
                controls::show(ui, host, step);
            }
            let is_answered = step.task.is_none() || attempt.is_over;
            symbols::show(ui, host, &step.explained(labels.values().map(String::as_str), &facts, is_answered));
        });
    }

    fn turning(&self, ui: &mut Ui, host: &mut Host<'_>, done: &LessonProgress) {
        host.tool(ui, Command::Turn(false), None);
        host.tool(ui, Command::ResetStep, None);
        let following = BUILT_IN.iter().skip_while(|entry| entry.lesson.title != self.lesson.title).nth(1);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            match (self.can_turn()[1], following) {
                (true, _) => host.tool(ui, Command::Turn(true), None),
                (false, Some(entry)) if ui.button("Next lesson").clicked() => host.run(Command::Lesson(entry.name, 0)),
                (false, None) if ui.button("All lessons").clicked() => host.run(Command::Lessons),
                _ => {}
            }
            let count = self.lesson.steps.len();
            if count <= MOST_DOTS && ui.available_width() > 24.0 * count as f32 {
                ui.spacing_mut().item_spacing.x = 1.0;
                for index in (0..count).rev() {
                    self.dot(ui, host, index, done.has(&self.lesson, index));
                }
            }
        });
    }

    fn dot(&self, ui: &mut Ui, host: &mut Host<'_>, index: usize, is_done: bool) {
        let mark = if is_done { RichText::new("✓").color(theme::good(ui)) } else { RichText::new("○") };
        let name = format!("Step {}, {}", index + 1, if is_done { "done" } else { "to do" });
        let button = ui.add(egui::Button::selectable(index == self.index, mark));
        if button.named(name, &self.lesson.steps[index].title).clicked() {
            host.run(Command::GoToStep(index));
        }
    }
}
