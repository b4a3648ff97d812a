//! The `tc` commands of a port.

use std::sync::{Arc, Weak};

use eframe::egui::{self, Label, RichText, Ui};
use lastbit_engine::model::id::PortId;
use lastbit_engine::study::analysis::Analysis;
use lastbit_import::{ClassOrder, Error, tc_commands, tc_warnings};

use super::buttons::{CLOSE, buttons};
use crate::app::session::Session;
use crate::app::widgets::{choice, error_label, warn};

const ORDERS: [(Option<ClassOrder>, &str); 3] =
    [(None, "automatic"), (Some(ClassOrder::Highest), "highest"), (Some(ClassOrder::Lowest), "lowest")];

fn order_choice(ui: &mut Ui, order: &mut Option<ClassOrder>) {
    ui.label("Class 0 is");
    let entries = ORDERS.map(|(order, words)| (order, words.to_owned()));
    *order = choice(ui, ["Rank of class 0", "Highest on the Intel i210, and lowest in 802.1Q."], order, entries)
        .unwrap_or(*order);
}

/// The commands take several analyses, so they are kept from frame to frame.
#[derive(Clone)]
struct CachedCommands {
    analysis: Weak<Analysis>,
    choices: (PortId, Option<ClassOrder>),
    commands: Result<String, Error>,
}

fn commands(ui: &Ui, session: &Session, order: Option<ClassOrder>) -> Result<String, Error> {
    let analysis = Arc::downgrade(session.analysis());
    let port = session.focus.queue.port;
    let id = ui.make_persistent_id("commands");
    let kept = ui.data(|data| data.get_temp::<CachedCommands>(id));
    if let Some(kept) = kept.filter(|kept| kept.analysis.ptr_eq(&analysis) && kept.choices == (port, order)) {
        return kept.commands;
    }
    let commands = tc_commands(&session.analysis().scenario, port, None, order);
    ui.data_mut(|data| {
        data.insert_temp(id, CachedCommands { analysis, choices: (port, order), commands: commands.clone() })
    });
    commands
}

pub(super) fn show(ui: &mut Ui, session: &Session, order: &mut Option<ClassOrder>) -> bool {
    let scenario = &session.analysis().scenario;
    let port = session.focus.queue.port;
    ui.heading(format!("tc commands for {}", scenario.ports[port].name));
    ui.horizontal(|ui| order_choice(ui, order));
    match commands(ui, session, *order) {
        Ok(commands) => {
            for warning in tc_warnings(&commands) {
                warn(ui, RichText::new(format!("⚠ Take care: {warning}")));
            }
            egui::Frame::group(ui.style()).fill(ui.visuals().extreme_bg_color).show(ui, |ui| {
                let area = egui::ScrollArea::vertical().max_height(0.5 * ui.ctx().content_rect().height());
                area.show(ui, |ui| ui.add(Label::new(commands.trim_end()).wrap().selectable(true)))
            });
            let answer = buttons(ui, &[["Copy", "Put the commands on the clipboard."], CLOSE]);
            if answer == Some(0) {
                ui.copy_text(commands);
            }
            answer.is_some()
        }
        Err(error) => {
            error_label(ui, &error.to_string());
            buttons(ui, &[CLOSE]).is_some()
        }
    }
}
