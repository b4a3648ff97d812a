//! A lesson's panel: the words of a step, its question and its controls.

mod formulas;

use std::sync::LazyLock;

use eframe::egui::{self, Align, Label, Layout, RichText, Ui};

use self::formulas::Formulas;
use super::host::{Command, Host};
use super::session::{Choice, Document, Focus, Session};
use super::widgets::{Explained, one_line, warn};
use super::{claims, curves, theme};
use crate::lesson::{Facts, LESSONS, Lesson, Paragraph, Prediction, Step, Tool};
use crate::quantity::{Digits, Worded};
use crate::words;

const TEXT_SIZE: f32 = 13.5;

/// Each lesson's name, and its number and title.
pub(super) static LESSON_ENTRIES: LazyLock<Vec<(&str, String)>> = LazyLock::new(|| {
    LESSONS
        .iter()
        .zip(1..)
        .filter_map(|((name, text), number)| Some((*name, format!("{number}. {}", Lesson::from_ron(text).ok()?.title))))
        .collect()
});

pub(super) struct LessonPanel {
    lesson: Lesson,
    index: usize,
    /// The user's answer to the step's question, and whether it was right for the scenario then on screen.
    answer: Option<(bool, Option<bool>)>,
    formulas: Formulas,
    /// The user's own document, until the lesson is closed.
    pub shelved: Document,
}

/// What a step begins with.
pub(super) fn focus_of(step: &Step) -> Focus {
    Focus {
        selects_worst: step.tools.contains(&Tool::SelectWorst),
        method: step.method,
        claim: step.claim,
        own_claim: step.own_claim.clone(),
        concealed: step.predict.as_ref().map(|prediction| prediction.conceal.clone()),
        ..Focus::on(step.queue)
    }
}

impl LessonPanel {
    pub fn new(lesson: Lesson, shelved: Document) -> Self {
        Self { lesson, index: 0, answer: None, formulas: Formulas::default(), shelved }
    }

    pub fn step(&self) -> &Step {
        &self.lesson.steps[self.index]
    }

    /// Back, and forward.
    pub fn can_turn(&self) -> [bool; 2] {
        [self.index > 0, self.index + 1 < self.lesson.steps.len()]
    }

    /// Goes so many steps on, and forgets the answer.
    pub fn turn(&mut self, steps: isize) {
        (self.index, self.answer) = (self.index.saturating_add_signed(steps).min(self.lesson.steps.len() - 1), None);
    }

    pub fn show(&mut self, ui: &mut Ui, host: &mut Host<'_>) {
        let bottom = egui::Panel::bottom("turning").show_separator_line(false);
        bottom
            .frame(egui::Frame::new().inner_margin(egui::vec2(0.0, 6.0)))
            .show(ui, |ui| ui.horizontal(|ui| self.turning(ui, host)));
        ui.add_space(4.0);
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                host.tool(ui, Command::CloseLesson, Some("✕"));
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    one_line(ui, RichText::new(&self.lesson.title).weak())
                });
            });
        });
        let step = self.step().clone();
        egui::ScrollArea::vertical().id_salt((&self.lesson.title, self.index)).auto_shrink(false).show(ui, |ui| {
            ui.heading(&step.title);
            ui.add_space(4.0);
            self.words(ui, host, &step);
            if host.session.focus.concealed.is_none() {
                controls(ui, host, &step);
            }
        });
    }

    fn turning(&self, ui: &mut Ui, host: &mut Host<'_>) {
        host.tool(ui, Command::Turn(false), None);
        host.tool(ui, Command::ResetStep, None);
        let following = LESSON_ENTRIES.iter().skip_while(|entry| !entry.1.ends_with(&self.lesson.title)).nth(1);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if let Some((name, _)) = following.filter(|_| !self.can_turn()[1]) {
                if ui.button("Next lesson").clicked() {
                    host.run(Command::Lesson(name));
                }
            } else {
                host.tool(ui, Command::Turn(true), None);
            }
            ui.weak(format!("Step {} of {}", self.index + 1, self.lesson.steps.len()));
        });
    }

    fn paragraphs(&mut self, ui: &mut Ui, paragraphs: &[Paragraph], facts: &Facts<'_>) {
        for paragraph in paragraphs {
            let Worded { text, exact } = Worded::of(|digits| paragraph.filled(facts, digits));
            let response = if paragraph.is_formula {
                self.formulas.show(ui, text)
            } else {
                ui.add(Label::new(RichText::new(text).size(TEXT_SIZE).line_height(Some(1.3 * TEXT_SIZE))).wrap())
            };
            response.explained(&exact);
            ui.add_space(4.0);
        }
    }

    fn words(&mut self, ui: &mut Ui, host: &mut Host<'_>, step: &Step) {
        let Session { focus, results, .. } = host.session;
        let facts = Facts {
            solved: &results.solved,
            run: results.fresh_run().map(AsRef::as_ref),
            queue: focus.queue,
            verdicts: results.fresh_claims().map_or(&[], |claims| &claims.verdicts),
            own_claim: focus.own_claim.as_ref(),
        };
        self.paragraphs(ui, &step.text, &facts);
        let Some(prediction) = &step.predict else { return };
        egui::Frame::group(ui.style()).fill(ui.visuals().extreme_bg_color).inner_margin(8).show(ui, |ui| {
            ui.set_width(ui.available_width());
            self.paragraphs(ui, std::slice::from_ref(&prediction.question), &facts);
            ui.horizontal(|ui| self.answers(ui, host, prediction, &facts));
        });
        ui.add_space(4.0);
        if self.answer.is_some() {
            self.paragraphs(ui, &prediction.reveal, &facts);
        }
    }

    fn answers(&mut self, ui: &mut Ui, host: &mut Host<'_>, prediction: &Prediction, facts: &Facts<'_>) {
        for (answer, word) in [(true, "Yes"), (false, "No")] {
            let is_given = self.answer.is_some_and(|(given, _)| given == answer);
            let button = egui::Button::new(word).selected(is_given).min_size(egui::vec2(56.0, 22.0));
            if ui.add(button).named(word, "Commit to an answer, and see.").clicked() && self.answer.is_none() {
                self.answer = Some((answer, facts.is_true(&prediction.yes_if).map(|truth| truth == answer)));
                host.choose(Choice::Reveal);
            }
        }
        match self.answer {
            Some((_, Some(true))) => _ = ui.colored_label(theme::good(ui), "✓ Right."),
            Some((_, Some(false))) => _ = ui.colored_label(ui.visuals().error_fg_color, "✗ Not so."),
            _ => {}
        }
    }
}

fn controls(ui: &mut Ui, host: &mut Host<'_>, step: &Step) {
    let (draft, mut owner) = (&host.session.document.draft, None);
    for &parameter in step.sliders.iter().filter(|&&parameter| draft.value(parameter).is_some()) {
        if owner.replace(parameter.owner) != Some(parameter.owner) {
            ui.label(RichText::new(draft.owner_label(parameter.owner)).small().weak());
        }
        host.slider(ui, parameter);
    }
    if host.session.focus.own_claim.is_some() {
        ui.label(RichText::new("your claim").small().weak());
        claims::own_claim_controls(ui, host);
    }
    ui.horizontal(|ui| {
        if step.tools.contains(&Tool::WorstCase) {
            host.traffic_switch(ui);
        }
        if step.tools.contains(&Tool::Method) {
            ui.label("Method");
            curves::method_choice(ui, host);
        }
    });
    let caveat = Worded::of(|digits| caveat(host.session, digits).unwrap_or_default());
    if !caveat.text.is_empty() {
        warn(ui, RichText::new(format!("⚠ {}", caveat.text))).explained(&caveat.exact);
    }
}

/// Says so when the sliders have left the range that the step's words are about.
fn caveat(session: &Session, digits: &Digits) -> Option<String> {
    let bounds = &session.solved().bounds;
    let queue = bounds.queue(session.focus.queue);
    if let (Err(missing), Some(_)) = (&queue.guarantee, &queue.traffic) {
        return Some(format!("{}. The formulas above do not apply.", words::no_bound(bounds, missing, digits)));
    }
    let breach = words::breaches(&session.results.fresh_run()?.trace, digits).next()?;
    Some(format!("{breach}. No bound covers such traffic."))
}
