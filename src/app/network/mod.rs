//! The network view: a map, a table of flows, and below them the details of what is chosen.

mod advice;
mod details;
mod map;
mod overview;
mod rows;
mod table;
mod tools;

use eframe::egui::Ui;

use self::advice::Advice;
use self::map::MapView;
use self::overview::Overview;
use self::table::FlowTable;
use super::host::Host;

#[derive(Default)]
pub(super) struct NetworkView {
    pub map: MapView,
    pub table: FlowTable,
    pub advice: Advice,
    overview: Overview,
}

impl NetworkView {
    /// `editor` shows the chosen flow's settings.
    pub fn details(&mut self, ui: &mut Ui, host: &mut Host<'_>, editor: impl FnOnce(&mut Ui, &mut Host<'_>)) {
        ui.take_available_height();
        ui.add_space(4.0);
        let node = self.map.node.as_ref().and_then(|name| host.session.analysis().layout().map.find(name));
        match (host.session.focus.flow, node) {
            (Some(flow), _) => {
                self.map.node = None;
                ui.columns_const(|[why, remedies, settings]| {
                    details::column(why, "why", |ui| details::flow(ui, host, flow, &self.advice));
                    details::column(remedies, "mends", |ui| self.advice.show_remedies(ui, host, flow));
                    editor(settings, host);
                });
            }
            (None, Some(node)) => details::column(ui, "node", |ui| details::node(ui, host, node, &mut self.map.node)),
            (None, None) => self.overview.show(ui, host),
        }
    }

    pub fn deselect(&mut self) {
        self.map.node = None;
        self.map.tool = Default::default();
    }
}
