//! What is said of the whole network while nothing is chosen.

use eframe::egui::{Grid, Label, RichText, Ui};
use lastbit_engine::model::id::{FlowId, PortId};
use lastbit_engine::study::analysis::Analysis;

use super::details::{HEADING_SIZE, column};
use crate::app::host::Host;
use crate::app::summary::conditions;
use crate::app::widgets::Explained;

/// So many ports are listed. A network with no more than that lists none, as its map says it all.
const PORTS_LISTED: usize = 6;

/// The lists of one version of the bounds.
#[derive(Default)]
pub(super) struct Overview {
    version: Option<u64>,
    /// Each with its load.
    busiest: Vec<(PortId, f64)>,
    /// Each with the number of flows that may miss their deadlines and lose most time there.
    costliest: Vec<(PortId, usize)>,
    worst_miss: Option<FlowId>,
}

impl Overview {
    fn of(analysis: &Analysis, version: u64) -> Self {
        let network = &analysis.network;
        let bounds = &analysis.bounds;
        let mut busiest: Vec<(PortId, f64)> = network.ports.keys().zip(analysis.loads().iter().copied()).collect();
        busiest.retain(|(_, load)| *load > 0.0 && network.ports.len() > PORTS_LISTED);
        busiest.sort_by(|left, right| right.1.total_cmp(&left.1));
        busiest.truncate(PORTS_LISTED);

        let mut misses = bounds.by_slack();
        misses.retain(|&flow| !bounds.is_pending() && bounds.may_miss(flow));
        let mut costliest: Vec<(PortId, usize)> = network.ports.keys().map(|port| (port, 0)).collect();
        for hop in misses.iter().filter_map(|&flow| bounds.flows[flow].costliest()) {
            costliest[usize::from(hop.queue.port)].1 += 1;
        }
        costliest.retain(|(_, count)| *count > 0 && misses.len() > 1);
        costliest.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
        costliest.truncate(PORTS_LISTED);
        Self { version: Some(version), busiest, costliest, worst_miss: misses.first().copied() }
    }

    pub fn show(&mut self, ui: &mut Ui, host: &mut Host<'_>) {
        let analysis = host.session.analysis();
        let version = host.session.results.version;
        if self.version != Some(version) {
            *self = Self::of(analysis, version);
        }
        let costliest = self.costliest.iter().map(|(port, count)| (*port, format!("for {count} of them")));
        let busiest = self.busiest.iter().map(|(port, load)| (*port, format!("{:.1}% load", 100.0 * load)));
        ui.columns_const(|[left, right]| {
            column(left, "overview", |ui| self.introduction(ui, host));
            right.columns_const(|[first, second]| {
                column(first, "costliest", |ui| ports(ui, host, "Where the misses lose most time", costliest));
                column(second, "busiest", |ui| ports(ui, host, "The busiest ports", busiest));
            });
        });
    }

    fn introduction(&self, ui: &mut Ui, host: &mut Host<'_>) {
        let scenario = &host.session.analysis().scenario;
        let title = if scenario.title.is_empty() { "Untitled" } else { &scenario.title };
        ui.label(RichText::new(title).size(HEADING_SIZE));
        if !scenario.notes.is_empty() {
            ui.add(Label::new(RichText::new(&scenario.notes).weak()).wrap());
        }
        ui.add_space(4.0);
        conditions::show(ui, host, f32::INFINITY);
        ui.label("Choose a flow to see its path and what delays it.");
        ui.label("Choose a link to see its port's curves and timeline.");
        if self.worst_miss.is_some() {
            ui.add_space(4.0);
            let button = ui.button("Show the worst miss");
            if button.explained("Choose the flow that may miss its deadline by the most.").clicked() {
                host.choose_flow(self.worst_miss);
            }
        }
    }
}

/// Nothing, if there are no rows.
fn ports(ui: &mut Ui, host: &mut Host<'_>, heading: &str, rows: impl ExactSizeIterator<Item = (PortId, String)>) {
    if rows.len() == 0 {
        return;
    }
    ui.strong(heading);
    Grid::new(heading).min_row_height(16.0).spacing([10.0, 1.0]).show(ui, |ui| {
        for (port, remark) in rows {
            let name = &host.session.analysis().network.ports[port].name;
            if ui.link(name).named(format!("{name}, {remark}"), "See this port's curves and timeline.").clicked() {
                host.open_port(port);
            }
            ui.label(remark);
            ui.end_row();
        }
    });
}
