//! The section of a port, a queue or a flow: its name, its menu, and a body that folds away.

use eframe::egui::RichText;
use eframe::egui::collapsing_header::CollapsingState;
use eframe::egui::{self, Align, Button, Layout, Ui};
use lastbit_engine::model::scenario::{Edit, Map, Owner, Scenario};

use super::form::{Form, is_within, name_id};
use super::selection::{show_selection, show_size_limit, shows_selection};
use crate::app::host::show_problems;
use crate::app::widgets::{Explained, show_typing_error, text_box, typing_error};

pub(super) struct Heading<'a> {
    pub owner: Owner,
    pub name: &'a str,
    pub starts_open: bool,
    /// A few words at the right, and their explanation.
    pub remark: Option<(RichText, String)>,
}

/// A port, a queue or a flow: a row with its name, a remark and its menu, and a body that folds away.
/// `title` draws the name, and returns whether it asks for the body to open.
pub(super) fn show_section(
    form: &mut Form<'_, '_>,
    ui: &mut Ui,
    heading: Heading<'_>,
    title: impl FnOnce(&mut Form<'_, '_>, &mut Ui) -> bool,
    body: impl FnOnce(&mut Form<'_, '_>, &mut Ui),
) {
    let Heading { owner, name, starts_open, remark } = heading;
    let mut fold = CollapsingState::load_with_default_open(ui.ctx(), ui.make_persistent_id(owner), starts_open);
    let has_problem = form.problems.iter().any(|problem| is_within(form.scenario, problem.owner, owner));
    if has_problem || form.sections_of_sought().contains(&owner) {
        fold.set_open(true);
    }
    let kind = match owner {
        Owner::Port(_) => "port",
        Owner::Queue(_) => "queue",
        _ => "flow",
    };
    let label = format!("{kind} {}", form.scenario.owner_label(owner));
    let row = ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        fold.show_toggle_button(ui, egui::collapsing_header::paint_default_icon)
            .named(format!("Fold {label}"), "Show or hide its settings.");
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            show_menu(form, ui, owner, &label);
            if let Some((words, explanation)) = remark {
                ui.label(words).explained(&explanation);
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| match form.is_renaming(owner) {
                true => show_name_box(form, ui, owner, name),
                false if title(form, ui) => fold.set_open(true),
                false => {}
            });
        });
    });
    show_typing_error(ui, name_id(owner));
    show_problems(ui, form.problems, owner, "name");
    fold.show_body_indented(&row.response, ui, |ui| body(form, ui));
}

pub(super) fn show_name_box(form: &mut Form<'_, '_>, ui: &mut Ui, owner: Owner, name: &str) {
    let read = |text: &str| form.scenario.fit_name(owner, text);
    // Focus given before the box is shown selects its text.
    if ui.memory(|memory| memory.focused().is_none() && !memory.had_focus_last_frame(name_id(owner))) {
        ui.memory_mut(|memory| memory.request_focus(name_id(owner)));
    }
    let (response, typed) = text_box(ui, name_id(owner), name, ui.available_width() - 12.0, read);
    let response = response.named("Name", "Type a name, and press Enter.");
    if response.lost_focus() && (typed.is_some() || typing_error(ui, name_id(owner)).is_none()) {
        form.state.renaming = None;
    }
    if let Some(name) = typed {
        form.host.edit(Edit::Rename(owner, name));
    }
}

pub(super) fn show_menu(form: &mut Form<'_, '_>, ui: &mut Ui, owner: Owner, label: &str) {
    let button =
        egui::containers::menu::MenuButton::from_button(Button::new("⋯").frame(false).min_size(egui::vec2(18.0, 0.0)));
    let (response, _) = button.ui(ui, |ui| {
        if !matches!(owner, Owner::Gate(..)) && ui.button("Rename").explained("Give it another name.").clicked() {
            form.start_renaming(ui, owner);
        }
        let copy =
            if matches!(owner, Owner::Port(_)) { "Add a copy as the next hop of its flows." } else { "Add a copy." };
        let removal = match owner {
            Owner::Port(_) => {
                "Remove it. Its flows take other ways, or else their paths are broken. Undo brings it back."
            }
            _ => "Remove it, with what belongs to it. Undo brings it back.",
        };
        for (words, explanation, edit) in [
            ("Duplicate", copy, Edit::Duplicate(owner)),
            ("Move up", "For a queue, raise its priority.", Edit::Move(owner, true)),
            ("Move down", "For a queue, lower its priority.", Edit::Move(owner, false)),
            ("Remove", removal, Edit::Remove(owner)),
        ] {
            if ui
                .add_enabled(Scenario::clone(form.scenario).apply(edit.clone()).is_some(), Button::new(words))
                .explained(explanation)
                .clicked()
            {
                edit_from_menu(form, edit);
            }
        }
        if let Owner::Queue(id) = owner {
            ui.separator();
            if !shows_selection(form, id.port) {
                show_selection(form, ui, id);
            }
            show_size_limit(form, ui, id);
        }
    });
    response.named(format!("Menu of {label}"), "Rename, duplicate, move or remove it.");
}

/// What the removal of a link does to its flows is out of view.
fn edit_from_menu(form: &mut Form<'_, '_>, edit: Edit) {
    match edit {
        Edit::Remove(Owner::Port(port)) if Map::of(form.scenario).is_told[port] => {
            let name = &form.scenario.ports[port].name;
            form.host.edit_and_tell(edit, format!("The flows of {name} now take other ways, or have broken paths."));
        }
        _ => form.host.edit(edit),
    }
}
