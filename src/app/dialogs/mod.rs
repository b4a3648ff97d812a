//! The dialogs. One is open at a time, Escape closes it without harm, and it changes nothing but returns an answer.

mod address;
mod buttons;
mod export;
mod gallery;
mod hand_in;
mod handout;
mod help;
mod import;
mod lessons;
mod marks;
mod opening;
mod path;
mod question;
mod sliders;
mod tc;
mod values;

use std::path::PathBuf;

use eframe::egui::{self, Context, Ui};
use lastbit_engine::Error;
use lastbit_engine::model::scenario::Scenario;
use lastbit_figures::export::Sheet;
use lastbit_figures::plot::Table;
use lastbit_import::ClassOrder;

pub(super) use self::address::AddressPrompt;
use self::buttons::{CANCEL, CLOSE, ask};
pub(super) use self::export::{Exporter, Finished};
pub(super) use self::gallery::{EXAMPLES, Gallery};
pub(super) use self::handout::HandoutWriter;
pub(super) use self::import::Importer;
pub(super) use self::marks::Marking;
pub(super) use self::opening::Opening;
pub(super) use self::path::{PathPrompt, Purpose, ReadyFile, file_name};
pub(super) use self::question::{Loss, Question};
pub(super) use self::sliders::SliderFinder;
use super::host::Command;
use super::lesson::LessonPanel;
use super::link::PageAddress;
use super::panes::Panes;
use super::platform::System;
use super::session::{SavedFile, Session};
use super::storage::{AfterClose, LessonProgress, Opened, RecoveredWork};
use super::tasks::Input;

pub(super) enum Dialog {
    Message(&'static str, String),
    /// A title, its words, and the button for a command that loses something.
    Confirm(&'static str, String, &'static str, Command),
    Question(Question),
    Path(PathPrompt),
    Opening(Opening),
    Address(AddressPrompt),
    Export(Box<Exporter>),
    Import(Box<Importer>),
    Values(String, Table),
    Tc(Option<ClassOrder>),
    Gallery(Gallery),
    Sliders(SliderFinder),
    Handout(HandoutWriter),
    /// With the name that goes on it.
    HandIn(String),
    Marks(Box<Marking>),
    Lessons,
    Glossary,
    Keys,
    About,
}

/// How a dialog ends. An `AfterClose` is what follows once the work is saved.
pub(super) enum Answer {
    Close,
    /// After asking about unsaved work, or without.
    CloseDocument(AfterClose),
    CloseDocumentNow(AfterClose),
    Save(Option<AfterClose>),
    SaveAs(Option<AfterClose>),
    SaveWithCopy {
        path: PathBuf,
        copy: PathBuf,
        then: Option<AfterClose>,
    },
    Chosen(PathBuf, Purpose),
    Opened(Result<Opened, Error>),
    /// Of the page that links lead to.
    Address(PageAddress),
    /// One that was pasted.
    Link(String),
    /// What the changed file now holds, and whether to take it.
    Changed {
        stored: SavedFile,
        reloads: bool,
    },
    Restore(Box<RecoveredWork>),
    Discard(Box<RecoveredWork>),
    /// Into the open scenario, or as a new one.
    Imported {
        scenario: Box<Scenario>,
        adds: bool,
    },
    Exported(PathBuf),
    Write(Result<ReadyFile, Error>),
    Copy(Box<Sheet>),
    /// What follows once the scenario has it.
    Finished(Finished, Box<Answer>),
    Run(Command),
}

/// What a dialog may read of the window behind it.
pub(super) struct WindowState<'a> {
    pub session: &'a Session,
    pub panes: &'a Panes,
    pub system: &'a System,
    pub lesson: Option<&'a LessonPanel>,
    pub done: &'a LessonProgress,
    /// The files that no export may replace.
    pub inputs: Vec<PathBuf>,
}

impl Dialog {
    pub fn message(title: &'static str, error: &Error) -> Self {
        Self::Message(title, error.to_string())
    }

    pub fn import(input: Input) -> Self {
        Self::Import(Box::new(Importer::new(input)))
    }

    fn width(&self) -> f32 {
        match self {
            Self::Export(_) => 1040.0,
            Self::Gallery(_) | Self::Glossary | Self::Marks(_) => 900.0,
            Self::Import(_) | Self::Lessons | Self::Keys | Self::Tc(_) | Self::Values(..) => 720.0,
            _ => 460.0,
        }
    }

    pub fn show(&mut self, context: &Context, window: &WindowState<'_>) -> Option<Answer> {
        let room = context.content_rect().size() - egui::vec2(48.0, 48.0);
        let question = if let Self::Question(question) = self { Some(std::mem::discriminant(question)) } else { None };
        let modal = egui::Modal::new(egui::Id::unique((std::mem::discriminant(self), question)))
            .frame(egui::Frame::popup(&context.global_style()).inner_margin(14));
        let was_in_list = egui::Popup::is_any_open(context);
        let shown = modal.show(context, |ui| {
            ui.set_width(self.width().min(room.x));
            let area = egui::ScrollArea::vertical().max_height(room.y).min_scrolled_height(room.y);
            area.show(ui, |ui| self.contents(ui, window)).inner
        });
        let is_dismissed =
            !was_in_list && context.input_mut(|input| input.consume_key(egui::Modifiers::NONE, egui::Key::Escape));
        shown.inner.or(is_dismissed.then_some(Answer::Close))
    }

    fn contents(&mut self, ui: &mut Ui, window: &WindowState<'_>) -> Option<Answer> {
        let is_closed = match self {
            Self::Question(question) => return question.show(ui, &window.session.document.name()),
            Self::Confirm(title, words, button, command) => {
                let is_confirmed = ask(ui, title, words, &[CANCEL, [button, ""]])? == 1;
                return Some(if is_confirmed { Answer::Run(command.clone()) } else { Answer::Close });
            }
            Self::Path(prompt) => return prompt.show(ui, window.session.document.path.as_deref()),
            Self::Opening(opening) => return opening.show(ui),
            Self::Address(prompt) => return prompt.show(ui),
            Self::Export(exporter) => return exporter.show(ui, window),
            Self::Import(importer) => return importer.show(ui, window),
            Self::Gallery(gallery) => return gallery.show(ui),
            Self::Sliders(finder) => return finder.show(ui),
            Self::Lessons => return lessons::show(ui, window.done),
            Self::HandIn(name) => {
                return window.lesson.map_or(Some(Answer::Close), |panel| hand_in::show(ui, panel, name));
            }
            Self::Marks(marking) => return marking.show(ui),
            Self::Glossary => help::glossary(ui),
            Self::Handout(writer) => return writer.show(ui, window),
            Self::Message(title, words) => ask(ui, title, words, &[CLOSE]).is_some(),
            Self::Values(title, table) => values::show(ui, title, table),
            Self::Tc(order) => tc::show(ui, window.session, order),
            Self::Keys => help::keys(ui),
            Self::About => help::about(ui),
        };
        is_closed.then_some(Answer::Close)
    }
}
