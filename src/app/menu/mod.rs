//! The menu bar, and the keys that stand for its commands.

mod keys;

use std::path::PathBuf;

use eframe::egui::{self, Ui};

pub(super) use self::keys::{note_focus, take_input};
use super::dialogs::EXAMPLES;
use super::host::{Command, Host};
use super::lesson::{BUILT_IN, BuiltIn};
use super::platform::IN_BROWSER;
use super::storage::StoredDraft;
use super::tab::Tab;
use super::theme::Theme;
use super::widgets::Explained;

fn menu(ui: &mut Ui, name: &str, fill: impl FnOnce(&mut Ui)) {
    let tallest = ui.content_rect().height() - 50.0;
    let list = egui::ScrollArea::vertical().max_height(tallest).min_scrolled_height(tallest);
    ui.menu_button(name, |ui| list.show(ui, fill));
}

fn entry(ui: &mut Ui, host: &mut Host<'_>, [words, explanation]: [&str; 2], command: Command) {
    if ui.button(words).explained(explanation).clicked() {
        host.run(command);
    }
}

/// `left` is the title of a lesson that can be gone back to.
pub(super) fn show(ui: &mut Ui, host: &mut Host<'_>, recent: &[PathBuf], drafts: &[&StoredDraft], left: Option<&str>) {
    use Command::*;
    egui::MenuBar::new().ui(ui, |ui| {
        menu(ui, "File", |ui| {
            let sharing = &[CopyLink, PageAddress, SavePage];
            let exports = [Export(None), Copy(None), Tc, Wopanet];
            host.entries(ui, &[&[New, NewNetwork, Open, Paste], &[Save, SaveAs, Recover], sharing, &exports]);
            if IN_BROWSER {
                return;
            }
            ui.separator();
            for path in recent {
                let name = path.file_name().unwrap_or_default().to_string_lossy();
                entry(ui, host, [&name, &path.to_string_lossy()], OpenFiles(vec![path.clone()]));
            }
            host.entries(ui, &[&[Quit]]);
        });
        menu(ui, "Edit", |ui| {
            host.entries(
                ui,
                &[&[Undo, Redo, BackToPin], &[FindSlider], &[WorstCase, KeepWorst, EditPackets, DeletePacket]],
            )
        });
        menu(ui, "View", |ui| {
            let themes = [self::Theme::System, self::Theme::Light, self::Theme::Dark].map(Command::Theme);
            host.entries(
                ui,
                &[
                    &[
                        Show(Tab::Network),
                        Show(Tab::Port),
                        Show(Tab::Sensitivity),
                        Show(Tab::Sweep),
                        Show(Tab::Calculator),
                    ],
                    &[Pin, Mirror, NextQueue, Fit, LockAxes],
                    &[Editor, SinglePane, Present],
                    &themes,
                ],
            );
        });
        menu(ui, "Presets", |ui| {
            host.entries(ui, &[&[Gallery], &[]]);
            for example in EXAMPLES.iter() {
                entry(ui, host, [&example.scenario.title, &example.scenario.notes], Preset(example.name));
            }
        });
        menu(ui, "Lessons", |ui| {
            if let Some(title) = left {
                entry(ui, host, [&format!("Back to “{title:.40}”"), ReopenLesson.describe().1], ReopenLesson);
            }
            host.entries(ui, &[&[Lessons, Handout], &[]]);
            ui.weak("Write a lesson or a homework");
            host.entries(ui, &[&[AddStep, EditLesson, Mark]]);
            for StoredDraft { id, title, .. } in drafts {
                entry(
                    ui,
                    host,
                    [&format!("Go on writing “{title:.40}”"), "It has not been saved."],
                    ContinueDraft(*id),
                );
            }
            ui.separator();
            for BuiltIn { name, heading, lesson } in BUILT_IN.iter() {
                entry(ui, host, [heading, &lesson.summary], Lesson(name, 0));
            }
        });
        menu(ui, "Help", |ui| host.entries(ui, &[&[Glossary, Keys, About]]));
    });
}
