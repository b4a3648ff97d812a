//! Carries out what the parts of the window have asked for.

use crate::app::App;
use crate::app::dialogs::{Dialog, Question, ReadyFile};
use crate::app::host::Action;
use crate::app::widgets::PendingText;

impl App {
    /// Carries out the requests in order. A command sees the results of all before it.
    pub(in crate::app) fn perform(&mut self) {
        if self.actions.is_empty() {
            return;
        }
        while !self.actions.is_empty() {
            match self.actions.remove(0) {
                Action::Edit(edit) => self.session.edit(edit),
                Action::Type(text_box, edit) => self.session.edit_by_typing(text_box, edit),
                Action::Choose(choice) => self.session.focus.choose(choice, &self.session.results.analysis.scenario),
                Action::Command(command) if command.needs_typed_values() => self.deferred.push(command),
                Action::Command(command) => {
                    self.follow();
                    self.run(command);
                }
                Action::Animate(animation) => self.session.animation = animation,
                Action::Reserve(class) => self.session.reserve(class),
                Action::Toggle(task) => self.session.toggle(task),
                Action::Paste(text) => self.paste(text),
                Action::Tell(sentence) => self.session.notice = Some(sentence),
                Action::Write(name, contents) => self.offer_file(Ok(ReadyFile::export(name, contents))),
                Action::Point(highlights) => {
                    self.next_highlights = highlights;
                    continue;
                }
            }
            // The parts before it were drawn without it.
            self.context.request_repaint();
        }
        self.follow();
    }

    /// Call it at the end of a frame, when every text box has been shown.
    pub(in crate::app) fn run_deferred(&mut self) {
        let pending = PendingText::take(&self.context);
        self.ask_before_closing(pending.is_some());
        if self.deferred.is_empty() {
            return;
        }
        if pending == Some(PendingText::Typing) {
            return PendingText::enter(&self.context);
        }
        let mut commands = std::mem::take(&mut self.deferred).into_iter();
        if let Some(PendingText::Unreadable(cause)) = pending {
            self.dialog = commands.next().map(|command| Dialog::Question(Question::InvalidText(cause, command)));
        } else {
            for command in commands {
                self.run(command);
            }
            self.follow();
        }
        self.context.request_repaint();
    }
}
