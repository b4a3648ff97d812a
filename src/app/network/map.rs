//! The map on the screen: its toolbar, and the pointer on its paper, links and nodes.

use eframe::egui::accesskit::Role;
use eframe::egui::{
    Align, CursorIcon, InputState, Layout, Pos2, Rect, Response, Sense, Stroke, StrokeKind, Ui, Vec2, WidgetInfo,
};
use lastbit_engine::model::id::PortId;
use lastbit_engine::model::scenario::{Edit, MapEdit};
use lastbit_engine::numbers::quantity::Worded;
use lastbit_engine::study::analysis::Analysis;
use lastbit_figures::layout::{Drawing, Page, ranges_of_map};
use lastbit_figures::plot::{DataPoint, Ink, Part, Plot, Range, Vertical};

use super::tools::{Tool, placing};
use crate::app::host::{Command, Host};
use crate::app::plot_widget::{PlotStates, ScreenTransform, arrow_keys, paint};
use crate::app::tab::Tab;
use crate::app::theme;
use crate::app::widgets::is_pointed_at;
use crate::app::widgets::{Explained, choice};

/// How near the pointer must be to a link or a node, in pixels.
const REACH: f32 = 7.0;
/// How far an arrow key moves a node, in pixels.
const NUDGE: f32 = 10.0;
/// The narrowest and the widest view, where a link is about 100 long.
const VIEWS: [f64; 2] = [20.0, 1e7];

#[derive(Default)]
pub(in crate::app) struct MapView {
    /// The chosen node. Names hold from one version of a map to the next.
    pub(super) node: Option<String>,
    pub(super) tool: Tool,
    /// The node that is being dragged, or that was and whose edit has yet to show.
    moved: Option<(String, DataPoint)>,
}

/// The point of a line that is nearest to another.
fn foot([from, to]: [Pos2; 2], point: Pos2) -> Pos2 {
    from.lerp(to, ((point - from).dot(to - from) / (to - from).length_sq().max(1e-3)).clamp(0.0, 1.0))
}

fn port_hint(analysis: &Analysis, port: PortId) -> String {
    let name = &analysis.network.ports[port].name;
    let load = 100.0 * analysis.loads()[port];
    let longest = analysis
        .bounds
        .longest_at(port)
        .map(|delay| Worded::of(|digits| format!(", longest bound {}", digits.up(delay))));
    format!("Port {name}: load {load:.1}%{}. Click to open it.", longest.unwrap_or_default().text)
}

fn menu(ui: &mut Ui, host: &mut Host<'_>, plots: &mut PlotStates) {
    let menu = ui.menu_button("⋯", |ui| {
        let plot = Some(Plot::Network);
        host.entries(
            ui,
            &[
                &[Command::Export(plot), Command::Copy(plot), Command::Values(Plot::Network)],
                &[Command::Wopanet],
                &[Command::Fit],
            ],
        );
        if ui.button("Lay out afresh").explained("Forget where the nodes were put.").clicked() {
            host.edit(Edit::Map(MapEdit::LayOut));
            plots.refit(Plot::Network);
        }
    });
    menu.response.named("Map menu", "Export, copy, list the values, or lay the map out afresh.");
}

impl MapView {
    fn toolbar(&mut self, ui: &mut Ui, host: &mut Host<'_>, plots: &mut PlotStates) {
        menu(ui, host, plots);
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            host.tab(ui, Tab::Network, true);
            host.tab(ui, Tab::Curves, false);
            let shades = [(false, "by load".to_owned()), (true, "by delay".to_owned())];
            let names = ["Shade the links", "By how full each link is, or by the longest bound at its port."];
            let chosen = choice(ui, names, &plots.extras.contains(&Part::LinkDelay), shades);
            if let Some(by_delay) = chosen {
                plots.set_extra(Part::LinkDelay, by_delay);
            }
            self.tool.buttons(ui);
            self.tool.prompt(ui);
        });
    }

    pub fn show(&mut self, ui: &mut Ui, host: &mut Host<'_>, plots: &mut PlotStates) {
        ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), |ui| self.toolbar(ui, host, plots)));
        let session = host.session;
        let (place, paper) =
            ui.allocate_exact_size(ui.available_size().max(Vec2::splat(60.0)), Sense::click_and_drag());
        paper.widget_info(|| WidgetInfo::labeled(Role::Image, true, "Map of the network"));
        let view = plots.view(Plot::Network, session, 0);
        let Ok(mut figure) = session.results.inputs(&session.focus, Plot::Network).scene().figure(Plot::Network, &view)
        else {
            return;
        };
        if !session.is_gesturing() && !session.results.solver.is_working() && ui.ctx().drag_stopped_id().is_none() {
            self.moved = None;
        }
        if let (Vertical::Map(map), Some((name, at))) = (&mut figure.panels[0].y, &self.moved) {
            for node in map.nodes.iter_mut().filter(|node| node.name == *name) {
                node.at = *at;
            }
        }
        let drawing = Drawing::of(&figure, Page::screen(place.width(), place.height(), theme::PLOT_TYPE));
        let transform = ScreenTransform { origin: place.min, scale: 1.0, palette: theme::palette(ui) };
        paint(&ui.painter_at(place), &drawing, transform);
        self.paper(ui, host, &paper, &drawing, transform);
        if !self.tool.is_active() {
            links(ui, host, &drawing, transform);
        }
        self.nodes(ui, host, &drawing, transform);
        if paper.double_clicked() {
            plots.refit(Plot::Network);
        } else if let Some(ranges) = steered(ui, &paper, &drawing, transform) {
            plots.look_at_both(Plot::Network, ranges);
            ui.request_repaint();
        } else if self.moved.is_some() || self.tool.is_active() {
            // The view holds still, so that nodes stay under the pointer as they are moved and added.
            plots.look_at_both(Plot::Network, ranges_of_map(&drawing));
        }
    }

    fn paper(&mut self, ui: &Ui, host: &mut Host<'_>, paper: &Response, drawing: &Drawing, transform: ScreenTransform) {
        if self.tool.is_active() && paper.hovered() {
            ui.set_cursor_icon(CursorIcon::Crosshair);
        }
        if paper.clicked() && !self.tool.wants_a_node() {
            let pointer = paper.interact_pointer_pos().unwrap_or(paper.rect.center());
            self.node = self.tool.click_on_paper(host, drawing.frames[0].to_data(transform.to_page(pointer)));
            host.choose_flow(None);
        }
    }

    fn nodes(&mut self, ui: &Ui, host: &mut Host<'_>, drawing: &Drawing, transform: ScreenTransform) {
        let layout = host.session.analysis().layout();
        let frame = &drawing.frames[0];
        let within = transform.rect(frame.area).shrink(2.0);
        for &(id, area) in &drawing.nodes {
            let name = &layout.map.nodes[id].name;
            let place = transform.rect(area).expand(REACH / 2.0);
            let response = ui.interact(place, ui.scope_id().with(("node", name)), Sense::click_and_drag());
            response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Node {name}")));
            if response.hovered()
                || response.has_focus()
                || [&self.node, &self.tool.first].contains(&&Some(name.clone()))
            {
                ui.painter().rect_stroke(
                    transform.rect(area).expand(1.0),
                    4.0,
                    Stroke::new(1.5, theme::colour(ui, Ink::Accent)),
                    StrokeKind::Outside,
                );
            }
            let point = |position: Pos2| frame.to_data(transform.to_page(within.clamp(position)));
            let [right, up] = if response.has_focus() { arrow_keys(ui, &response) } else { [0.0; 2] };
            let nudged = ([right, up] != [0.0; 2]).then(|| place.center() + NUDGE * Vec2::new(right, -up));
            if let Some(position) = response.interact_pointer_pos().filter(|_| response.dragged()).or(nudged) {
                self.moved = Some((name.clone(), point(position)));
            }
            if let Some((name, at)) = self.moved.clone().filter(|_| response.drag_stopped() || nudged.is_some()) {
                host.edit(placing(layout, name, at));
            }
            match response.clicked() {
                true if self.tool.is_active() => self.tool.click_on_node(host, id),
                true => {
                    self.node = Some(name.clone());
                    host.choose_flow(None);
                }
                false if is_pointed_at(&response) => {
                    response.explained(&format!("{name}. Click to choose it, or drag it."));
                }
                false => {}
            }
        }
    }
}

/// Each link is a button at its middle. That of the one under the pointer follows the pointer along it.
fn links(ui: &Ui, host: &mut Host<'_>, drawing: &Drawing, transform: ScreenTransform) {
    let analysis = host.session.analysis();
    let lines = || drawing.links.iter().map(|(port, line)| (*port, line.map(|point| transform.to_screen(point))));
    let pointer = ui.input(|input| input.pointer.latest_pos());
    let gaps = pointer
        .into_iter()
        .flat_map(|pointer| lines().map(move |(port, line)| (foot(line, pointer).distance(pointer), port)));
    let nearest =
        gaps.filter(|(gap, _)| *gap < REACH).min_by(|left, right| left.0.total_cmp(&right.0)).map(|(_, port)| port);
    for (port, line) in lines() {
        let place = match pointer.filter(|_| nearest == Some(port)) {
            Some(pointer) => Rect::from_center_size(pointer, Vec2::splat(2.0 * REACH)),
            None => Rect::from_center_size(line[0].lerp(line[1], 0.5), Vec2::splat(1.0)),
        };
        let name = &analysis.network.ports[port].name;
        let response = ui.interact(place, ui.scope_id().with(("link", name)), Sense::click());
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Link {name}")));
        if response.clicked() {
            host.open_port(port);
        }
        if is_pointed_at(&response) {
            ui.painter().line_segment(line, Stroke::new(8.0, theme::colour(ui, Ink::Accent).gamma_multiply(0.3)));
            response.on_hover_cursor(CursorIcon::PointingHand).explained(&port_hint(analysis, port));
        }
    }
}

/// The view after a drag on the paper or a turn of the wheel, if there was one.
fn steered(ui: &Ui, paper: &Response, drawing: &Drawing, transform: ScreenTransform) -> Option<[Range; 2]> {
    let frame = &drawing.frames[0];
    let pointer = ui.input(|input| input.pointer.latest_pos())?;
    let turn = |input: &InputState| input.zoom_delta() * (input.smooth_scroll_delta.y / 300.0).exp();
    let zoom = if paper.contains_pointer() { f64::from(ui.input(turn)) } else { 1.0 };
    if zoom == 1.0 && paper.drag_delta() == Vec2::ZERO {
        return None;
    }
    let [now, before] =
        [pointer, pointer - paper.drag_delta()].map(|position| frame.to_data(transform.to_page(position)));
    let ranges = ranges_of_map(drawing);
    let moved = [0, 1].map(|axis| {
        let [low, high] = [ranges[axis].low, ranges[axis].high].map(|end| before[axis] + (end - now[axis]) / zoom);
        Range::new(low, high)
    });
    Some(moved)
        .filter(|[x, _]| zoom == 1.0 || (zoom > 1.0 && x.length() > VIEWS[0]) || (zoom < 1.0 && x.length() < VIEWS[1]))
}
