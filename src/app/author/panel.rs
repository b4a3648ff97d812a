//! The panel in which a lesson is written, and the bar that stands for it meanwhile.

use eframe::egui::{self, Align, Button, CollapsingHeader, Layout, RichText, Ui};
use lastbit_engine::words::counted;

use super::{Draft, fields, numbers, plots, task};
use crate::app::host::{Command, Host};
use crate::app::lesson::{paragraphs, tidy};
use crate::app::widgets::{Explained, error_label, one_line, warn};

const STEP_LIST_HEIGHT: f32 = 118.0;

impl Draft {
    /// While its author sets up another view.
    pub fn show_bar(&self, ui: &mut Ui, host: &mut Host<'_>) {
        host.tool(ui, Command::AddStep, None);
        if !self.file.steps.is_empty() {
            host.tool(ui, Command::ReplaceView, Some(&format!("Put it in step {}", self.index + 1)));
        }
        host.tool(ui, Command::Write, None);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            host.tool(ui, Command::PutDraftAway, Some("✕"));
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                let steps = counted(self.file.steps.len(), "step");
                one_line(
                    ui,
                    RichText::new(format!("You are writing “{}”, which has {steps}.", self.file.title)).weak(),
                );
            });
        });
    }

    pub fn show(&mut self, ui: &mut Ui, host: &mut Host<'_>) {
        let bottom = egui::Panel::bottom("ways on").frame(egui::Frame::new().inner_margin(egui::vec2(0.0, 6.0)));
        bottom.show(ui, |ui| {
            self.findings(ui);
            ui.horizontal_wrapped(|ui| {
                host.tool(ui, Command::SetUpView, None);
                host.tool(ui, Command::Preview, None);
                host.tool(ui, Command::SaveLesson(false), None);
                host.tool(ui, Command::SavePage, None);
            });
        });
        tidy(ui);
        egui::ScrollArea::vertical().id_salt("draft").auto_shrink(false).show(ui, |ui| {
            ui.add_space(4.0);
            ui.horizontal(|ui| {
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    host.tool(ui, Command::PutDraftAway, Some("✕"));
                    let menu = ui.menu_button("⋯", |ui| {
                        use Command::*;
                        host.entries(ui, &[&[SaveLesson(true), CopyLink, Mark], &[DiscardDraft]]);
                    });
                    menu.response.named("Draft menu", "Other ways to save, share or mark this lesson.");
                    ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                        one_line(ui, RichText::new("Writing a lesson").weak())
                    });
                });
            });
            fields::line(ui, ["Lesson", "Title of the lesson", "its title"], &mut self.file.title);
            fields::line(ui, ["Summary", "Summary of the lesson", "may be left empty"], &mut self.file.summary);
            ui.checkbox(&mut self.file.withhold_solutions, "Homework: withhold the solutions")
                .explained("Students give their names, and their links and pages have no solutions in them.");
            ui.separator();
            self.step_list(ui);
            ui.separator();
            if self.index < self.file.steps.len() {
                ui.push_id(self.index, |ui| self.step_form(ui, host));
            }
        });
    }

    fn step_list(&mut self, ui: &mut Ui) {
        let list =
            egui::ScrollArea::vertical().id_salt("steps").max_height(STEP_LIST_HEIGHT).auto_shrink([false, true]);
        list.show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            for index in 0..self.file.steps.len() {
                let has_flaw = self.mistake_in(index).is_some() || !self.warnings(index).is_empty();
                let words =
                    format!("{}. {}{}", index + 1, self.file.steps[index].title, if has_flaw { "  ⚠" } else { "" });
                if ui.add(Button::selectable(index == self.index, words).truncate()).clicked() && index != self.index {
                    self.choose(index);
                }
            }
        });
        let count = self.file.steps.len();
        ui.horizontal_wrapped(|ui| {
            let mut button = |words: &str, is_possible: bool| ui.add_enabled(is_possible, Button::new(words)).clicked();
            if button("Move up", self.index > 0) {
                self.move_to(self.index - 1);
            }
            if button("Move down", self.index + 1 < count) {
                self.move_to(self.index + 1);
            }
            if button("Duplicate", count > 0) {
                self.duplicate();
            }
            if button("Remove", count > 0) {
                self.remove();
            }
            if self.removed.is_some() && button("Bring it back", true) {
                self.bring_back();
            }
        });
    }

    fn step_form(&mut self, ui: &mut Ui, host: &mut Host<'_>) {
        let session = host.session;
        let facts = session.facts();
        let mut step = self.file.steps[self.index].clone();
        let checked = self.checked(self.index);
        fields::line(ui, ["Step", "Title of the step", "its title"], &mut step.title);
        fields::paragraphs(ui, ["Text", "Each line is a paragraph."], &mut step.text, 3, &facts);
        task::show(ui, host, &mut step, !self.shows_answer);
        if let Some(answer) =
            checked.and_then(|checked| checked.right_answer.as_ref()).filter(|_| step.sketch.is_none())
        {
            fields::remark(ui, &format!("The right answer: {answer}"));
        }
        let mut shows_answer = self.shows_answer;
        if step.challenge.is_some() {
            ui.checkbox(&mut shows_answer, "Set up the example")
                .explained("Solve the task with the controls below. That proves that it can be done.");
        } else if step.concealed_mut().is_some() {
            ui.checkbox(&mut shows_answer, "Show the plots as they are after the answer");
        }
        if let Some(staged) = &self.staged {
            CollapsingHeader::new("Sliders")
                .default_open(true)
                .show_unindented(ui, |ui| numbers::sliders(ui, host, &mut step, &staged.step));
            let own = CollapsingHeader::new("Each student's own numbers").default_open(!step.vary.is_empty());
            own.show_unindented(ui, |ui| numbers::variation(ui, &mut step, &staged.step.scenario, checked));
        }
        let series = self.staged.as_ref().map_or(&[][..], |staged| &staged.series);
        CollapsingHeader::new("Plots").show_unindented(ui, |ui| plots::show(ui, &mut step, series, &facts));
        if let Some(checked) = checked {
            CollapsingHeader::new("How the words read").default_open(true).show_unindented(ui, |ui| {
                paragraphs(ui, &checked.step.text, &facts);
                for task in checked.step.task.iter() {
                    paragraphs(ui, std::slice::from_ref(task.question()), &facts);
                    paragraphs(ui, task.solution(), &facts);
                }
            });
        }
        self.shows_answer = shows_answer;
        self.file.steps[self.index] = step;
    }

    /// What a step that works may still have wrong.
    pub fn warnings(&self, index: usize) -> Vec<String> {
        let Some(checked) = self.checked(index) else { return Vec::new() };
        let title = &self.file.steps[index].title;
        let others = [
            (checked.step.task.as_ref().is_some_and(|task| task.question().is_empty()), "The task has no question."),
            (checked.is_met_at_once, "The goals are met before the student has done anything."),
            (
                checked.trials.contains(&None),
                "With the varied numbers the task often has no solution, and students then get yours.",
            ),
            (
                self.file.steps[..index].iter().any(|step| step.title == *title),
                "Another step has this title, by which answers are marked.",
            ),
        ];
        let others = others.into_iter().filter(|(applies, _)| *applies).map(|(_, words)| words.to_owned());
        checked.giveaways.iter().map(|giveaway| giveaway.words.clone()).chain(others).collect()
    }

    /// They stay in view, however the form is scrolled.
    fn findings(&mut self, ui: &mut Ui) {
        if self.index >= self.file.steps.len() {
            return;
        }
        if let Some(mistake) = self.mistake_in(self.index) {
            error_label(ui, &mistake);
        }
        for warning in self.warnings(self.index) {
            warn(ui, RichText::new(format!("⚠ {warning}")));
        }
        let giveaways = self.checked(self.index).into_iter().flat_map(|checked| &checked.giveaways);
        let telling: Vec<String> =
            giveaways.flat_map(|giveaway| &giveaway.parts).map(|part| part.id().to_owned()).collect();
        if !telling.is_empty() && ui.button("Hide that until the answer").clicked() {
            self.shows_answer = false;
            if let Some(concealed) = self.file.steps[self.index].concealed_mut() {
                telling.into_iter().for_each(|id| fields::set_membership(concealed, id, true));
            }
        }
    }
}
