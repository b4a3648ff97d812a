//! What reaches the window without a control: keys, pasted text and dropped files.

use eframe::egui::{self, Context};

use crate::app::host::{Action, Command, Host, WITH_KEYS};

fn had_focus() -> egui::Id {
    egui::Id::unique("something had the focus")
}

/// Call it at the end of each frame. Escape takes the focus away before the next begins.
pub(in crate::app) fn note_focus(context: &Context) {
    let has_focus = context.memory(|memory| memory.focused().is_some());
    context.data_mut(|data| data.insert_temp(had_focus(), has_focus));
}

pub(in crate::app) fn take_input(context: &Context, host: &mut Host<'_>) {
    let dropped: Vec<_> =
        context.input(|input| input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect());
    if !dropped.is_empty() {
        host.run(Command::OpenFiles(dropped));
    }
    let is_typing = context.text_edit_focused();
    let has_focus = context.data(|data| data.get_temp(had_focus()) == Some(true));
    let in_menu = egui::Popup::is_any_open(context);
    for command in WITH_KEYS {
        let Some(shortcut) = command.describe().2 else { continue };
        let belongs_to_a_widget = match command {
            // A box keeps the focus after a value that is a mistake, and Undo then takes that back.
            Command::Undo | Command::Redo => is_typing && host.session.document.problems.is_empty(),
            Command::Play | Command::Deselect => has_focus || in_menu,
            Command::Present => false,
            _ => is_typing && shortcut.modifiers.is_none(),
        };
        if !belongs_to_a_widget && context.input_mut(|input| input.consume_shortcut(&shortcut)) {
            host.run(command);
        }
    }
    if context.input_mut(|input| input.consume_key(egui::Modifiers::NONE, egui::Key::F11)) {
        host.run(Command::Present);
    }
    let pasted = |event: &egui::Event| if let egui::Event::Paste(text) = event { Some(text.clone()) } else { None };
    if let Some(text) = context.input(|input| input.events.iter().find_map(pasted)).filter(|_| !is_typing) {
        host.ask(Action::Paste(text));
    }
}
