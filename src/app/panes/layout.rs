//! How the room is shared between the panes.

use eframe::egui::{self, Ui};
use lastbit_engine::study::fit::Fit;
use lastbit_figures::plot::{Part, Plot};

use super::Panes;
use crate::app::host::Host;
use crate::app::tab::Tab;
use crate::app::{claims, theme};

/// The least room for all the panes at once.
const ROOM_FOR_ALL: egui::Vec2 = egui::vec2(760.0, 560.0);

fn inset(ui: &Ui) -> egui::Frame {
    theme::paper(ui).inner_margin(egui::Margin { left: 6, right: 6, top: 4, bottom: 0 })
}

/// Shows a panel that can be resized along an axis, and keeps its share of the room when the window changes.
fn show_in_proportion(ui: &mut Ui, panel: egui::Panel, (name, axis): (&str, usize), contents: impl FnOnce(&mut Ui)) {
    let id = egui::Id::unique(("proportion", name));
    let room = ui.available_size()[axis];
    let panel = match ui.data(|data| data.get_temp::<[f32; 2]>(id)) {
        Some([old_room, size]) if old_room != room && old_room > 0.0 => panel.exact_size(size * room / old_room),
        _ => panel,
    };
    let size = panel.show(ui, contents).response.rect.size()[axis];
    ui.data_mut(|data| data.insert_temp(id, [room, size]));
}

/// `offered` are those that a first look goes without, and that have been come by since.
fn tabs(ui: &mut Ui, shown: Tab, is_single: bool, offered: &[Tab], host: &mut Host<'_>) {
    let scenario = &host.session.analysis().scenario;
    let queue = host.session.focus.queue;
    let applies = |tab: Tab| match tab {
        Tab::Network => scenario.ports.len() > 1 || !scenario.nodes.is_empty(),
        Tab::Timeline => is_single,
        Tab::Sweep => offered.contains(&tab) || scenario.sweep.is_some(),
        Tab::Port => offered.contains(&tab),
        Tab::Path => scenario.ports.len() > 1 || scenario.flows.iter().any(|flow| flow.deadline.is_some()),
        Tab::Fit => Fit::candidates(scenario, queue).next().is_some(),
        Tab::Calculator => !scenario.calculator.is_empty(),
        _ => true,
    };
    ui.spacing_mut().item_spacing.x = 2.0;
    for tab in Tab::ALL {
        if tab == shown || applies(tab) {
            host.tab(ui, tab, tab == shown);
        }
    }
    ui.spacing_mut().item_spacing.x = 6.0;
    ui.add_space(6.0);
}

impl Panes {
    pub fn show(&mut self, ui: &mut Ui, host: &mut Host<'_>) {
        if let Some(plots) = self.lesson_plots.clone() {
            return self.lesson_panes(ui, &plots, host);
        }
        let room = ui.available_size();
        if self.shows_network() {
            let table = egui::Panel::right("flows").frame(inset(ui)).default_size((0.45 * room.x).min(640.0));
            let table = table.size_range(150.0..=0.8 * room.x.max(200.0));
            show_in_proportion(ui, table, ("flows", 0), |ui| self.network.table.show(ui, host));
            inset(ui).show(ui, |ui| self.network.map.show(ui, host, &mut self.plots));
            return;
        }
        let is_single = self.single_pane || room.x < ROOM_FOR_ALL.x || room.y < ROOM_FOR_ALL.y;
        self.is_single = is_single;
        let tab = if self.tab == Tab::Timeline && !is_single { Tab::Curves } else { self.tab };
        let come_by = if tab == Tab::Sensitivity { Tab::Sweep } else { tab };
        if !self.offered.contains(&come_by) {
            self.offered.push(come_by);
        }
        let offered = self.offered.clone();
        self.timeline.runs_on = if is_single && tab == Tab::Port { Plot::Port } else { Plot::Timeline };
        let compares = tab == Tab::Bounds && !is_single;
        let plot = self.plot_of(if compares { Tab::Curves } else { tab });
        let are_tabs_apart = is_single || compares;
        if are_tabs_apart {
            egui::Panel::top("tabs")
                .frame(inset(ui))
                .show_separator_line(false)
                .show(ui, |ui| ui.horizontal_wrapped(|ui| tabs(ui, tab, is_single, &offered, host)));
        }
        if matches!(tab, Tab::Claims | Tab::Fit) || compares {
            let (name, width) = if compares {
                ("bounds", (0.42 * room.x).min(520.0))
            } else {
                ("controls", (0.42 * room.x).min(290.0))
            };
            let side = egui::Panel::right(name).frame(inset(ui)).default_size(width);
            show_in_proportion(ui, side.size_range(150.0..=0.6 * room.x.max(260.0)), (name, 0), |ui| match tab {
                Tab::Claims => claims::list(ui, host),

                Tab::Fit => self.studies.fit.controls(ui, host, &mut self.plots),
                _ => self.pane(ui, Plot::Bounds, host, |_, _| {}),
            });
        }
        if !is_single && tab.has_timeline() {
            let panel = egui::Panel::bottom("timeline")
                .resizable(true)
                .frame(inset(ui))
                .default_size(0.51 * room.y)
                .size_range(120.0..=room.y - 180.0);
            show_in_proportion(ui, panel, ("timeline", 1), |ui| self.pane(ui, Plot::Timeline, host, |_, _| {}));
        }
        inset(ui).show(ui, |ui| {
            self.pane(ui, plot, host, |ui, host| {
                if !are_tabs_apart {
                    tabs(ui, tab, false, &offered, host);
                }
            })
        });
    }

    /// Curves sit side by side. Anything with time across it is stacked, so that it has the whole width.
    fn lesson_panes(&mut self, ui: &mut Ui, plots: &[Plot], host: &mut Host<'_>) {
        if plots.contains(&Plot::Calculator) {
            let room = ui.available_width();
            let lines = egui::Panel::left("lines").default_size((0.36 * room).min(380.0));
            let lines = lines.size_range(120.0..=(0.7 * room).max(120.0));
            show_in_proportion(ui, lines, ("lines", 0), |ui| self.calculator.show(ui, host, &mut self.plots));
        }
        let side_by_side = plots.iter().all(|plot| matches!(plot, Plot::Curves | Plot::MaxPlus));
        let axis = usize::from(!side_by_side);
        let room = ui.available_size();
        let queues = &host.session.analysis().scenario.ports[host.session.focus.queue.port].queues;
        let view = self.plots.view(Plot::Timeline, host.session, 0);
        let has_credit = queues.iter().any(|queue| queue.shaper.is_some()) && !view.hidden.contains(&Part::Credit);
        let has_deficit = queues.iter().any(|queue| queue.quantum.is_some()) && !view.hidden.contains(&Part::Deficit);
        let is_plain = !has_credit && !has_deficit && queues.iter().all(|queue| queue.regulator.is_none());
        let has_only_lanes = is_plain && view.hidden.contains(&Part::Data) && view.hidden.contains(&Part::DelayPanel);
        let count = queues.len() + 2 * usize::from(view.extras.contains(&Part::Slowest));
        let lanes = (110.0 + 36.0 * count as f32).min(0.45 * room.y);
        let port = (110.0 + 64.0 * queues.len() as f32).min(0.42 * room.y);
        // What needs no more than a fixed height leaves the rest to the others.
        let fixed = move |plot: &Plot| match plot {
            Plot::Timeline if has_only_lanes => Some(lanes),
            Plot::Port => Some(port),
            _ => None,
        };
        let weight = |plot: &Plot| if *plot == Plot::Path { 0.7 } else { 1.0 };
        let flexible: f32 = plots.iter().filter(|plot| fixed(plot).is_none()).map(weight).sum();
        let all_fixed: f32 = plots.iter().filter_map(fixed).sum();
        let spare = (room[axis] - all_fixed).max(0.4 * room[axis] * flexible.min(1.0));
        let stretch = if flexible > 0.0 { (room[axis] - spare) / all_fixed } else { (room[axis] / all_fixed).min(1.2) };
        for (index, plot) in plots.iter().enumerate().skip(1).rev() {
            let size = fixed(plot).map_or(spare * weight(plot) / flexible, |height| height * stretch);
            // A size that was dragged lasts through the steps that have the same plots.
            let name = format!("{plots:?} {index} {}", all_fixed);
            let id = egui::Id::unique(&name);
            let panel = if side_by_side { egui::Panel::right(id) } else { egui::Panel::bottom(id) };
            let panel = panel
                .resizable(true)
                .frame(inset(ui))
                .default_size(size)
                .size_range(80.0..=(0.8 * room[axis]).max(80.0));
            show_in_proportion(ui, panel, (&name, axis), |ui| self.pane(ui, *plot, host, |_, _| {}));
        }
        inset(ui).show(ui, |ui| self.pane(ui, plots[0], host, |_, _| {}));
    }
}
