//! One plot on the screen. `egui_plot` gives each frame its grid and its gestures, on bounds from 0 to 1; the
//! ranges themselves are kept here, so they stay exact at any zoom.

use eframe::egui::accesskit::Role;
use eframe::egui::{self, Key, Rect, Response, RichText, Sense, Stroke, Ui, UiBuilder, Vec2, WidgetInfo};
use egui_plot::{GridMark, PlotBounds};
use lastbit_engine::Error;
use lastbit_engine::numbers::quantity::Time;
use lastbit_figures::layout::{Drawing, Frame, LayoutCache, Name, Page, natural_height};
use lastbit_figures::plot::{Figure, Ink, Part, Plot, PlotInputs, Range, Scene, Vertical, View, plain};

use super::camera::{Camera, Motion};
use super::handles::{Handles, arrow_keys};
use super::paint::{ScreenTransform, paint};
use super::{LastLayout, PlotStates};
use crate::app::host::Host;
use crate::app::session::LatestInputs;
use crate::app::theme;
use crate::app::widgets::Explained;

const SCROLL_BAR: f64 = 8.0;
const LEAST_PRESENTED_TYPE: f64 = 5.0;

pub(in crate::app) struct Canvas<'a> {
    pub plots: &'a mut PlotStates,
    pub plot: Plot,
    pub cursor: Option<Time>,
    /// Whether clicks on it edit what it shows, so that the view must hold still.
    pub is_edited: bool,
    /// Whether a drag on it is taken by something other than panning.
    pub is_dragging: bool,
    /// The room that it leaves at its right for the overlay.
    pub margin: f32,
}

/// A figure as it lies on the screen, with the response of each frame.
pub(in crate::app) struct Drawn<'a> {
    pub drawing: &'a Drawing,
    pub transform: ScreenTransform,
    pub responses: &'a [Response],
}

/// The type gives way, down to `least_type`, before the page grows taller than its pane, which must then scroll.
fn fitted(figure: &Figure, mut page: Page, least_type: f64) -> Page {
    while natural_height(figure, page, 0.0) > page.height {
        if page.type_size <= least_type {
            page.width -= SCROLL_BAR;
            page.height = natural_height(figure, page, 0.0);
            break;
        }
        page.type_size -= 0.5;
    }
    page
}

impl Canvas<'_> {
    /// `overlay` may draw over the figure, and take the pointer on its frames.
    pub fn show(
        mut self,
        ui: &mut Ui,
        host: &mut Host<'_>,
        latest: LatestInputs,
        overlay: impl FnOnce(&mut Ui, &mut Host<'_>, Drawn<'_>),
    ) {
        let focus = &host.session.focus;
        self.plots.aim_at(focus);
        if !ui.input(|input| input.pointer.primary_down()) {
            self.plots.held = None;
        }
        let room = ui.available_size();
        // A larger window gets larger type.
        let growth = ((ui.content_rect().height() - 720.0) / 240.0)
            .max((room.min_elem() - 400.0) / 100.0)
            .clamp(0.0, 2.0)
            .round();
        // The picture of a port has few words, which can be larger where it is wide.
        let growth = if self.plot == Plot::Port {
            growth.max(((room.x - 600.0) / 90.0).clamp(0.0, 2.5).round())
        } else {
            growth
        };
        let page = Page::screen((room.x - self.margin).max(60.0), room.y, theme::PLOT_TYPE + growth);
        let (mut figure, view) = match latest.inputs.and_then(|inputs| self.figure(ui, host, &inputs, page)) {
            Ok(shown) => shown,
            Err(reason) => {
                ui.centered_and_justified(|ui| {
                    ui.add(egui::Label::new(RichText::new(format!("{reason}.")).size(14.0)).wrap())
                });
                return;
            }
        };
        if host.modes.in_lesson {
            for panel in figure.panels.iter_mut() {
                panel.marks.retain(|mark| !self.plots.omitted.contains(&mark.id));
            }
            let labels = figure.labels().join("\n");
            if self.plots.labels.insert(self.plot, labels.clone()) != Some(labels) {
                ui.request_repaint();
            }
        }
        // A challenge is to be met with its own controls.
        figure.handles.retain(|_| !host.modes.in_challenge);
        let plot = self.plot;
        let gutter = self.plots.shared_gutter(plot);
        let last = self.plots.layouts.remove(&plot).filter(|last| last.room == room);
        let held_page = last.as_ref().filter(|_| host.session.is_dragging()).map(|last| last.page);
        let mut cache = last.map(|last| last.cache).unwrap_or_default();
        cache.is_held = held_page.is_some();
        cache.gutter = cache.gutter.max(gutter);
        // Nobody scrolls in front of a class, and there the type is enlarged already.
        let least_type = if host.modes.presenting { LEAST_PRESENTED_TYPE } else { f64::from(theme::PLOT_TYPE) - 1.0 };
        let page = held_page.unwrap_or_else(|| fitted(&figure, page, least_type));
        let draw = |ui: &mut Ui| {
            let (drawing, transform, responses) = self.draw(ui, &figure, page, &cache, latest.is_stale);
            let mut next = drawing.layout_cache.clone();
            next.gutter = next.gutter.max(cache.gutter);
            if next.gutter != cache.gutter || next.is_moving() {
                ui.request_repaint();
            }
            self.plots.layouts.insert(plot, LastLayout { room, page, cache: next });
            self.words(ui, &view, &figure, &drawing, transform);
            overlay(ui, host, Drawn { drawing: &drawing, transform, responses: &responses });
            Handles { held: &mut self.plots.held, plot: self.plot, frame: &drawing.frames[0], transform }.show(
                ui,
                host,
                &figure.handles,
            );
        };
        if page.height <= f64::from(room.y) {
            return draw(ui);
        }
        egui::ScrollArea::vertical().id_salt(plot).auto_shrink(false).show(ui, draw);
    }

    /// The figure on the axes that follow it. It is made again if what matters would have left them.
    fn figure(&mut self, ui: &Ui, host: &Host<'_>, inputs: &PlotInputs, page: Page) -> Result<(Figure, View), Error> {
        let plot = self.plot;
        let motion = match host.session.is_dragging() {
            _ if self.plots.is_locked => Motion::Locked,
            true => Motion::Dragging,
            false => Motion::Resting,
        };
        let across = if self.is_edited { Motion::Locked } else { motion };
        let is_known = self.plots.at_rest.as_ref().is_some_and(|(_, queue)| *queue == inputs.request.queue);
        if plot == Plot::Bounds && !(is_known && host.session.is_dragging()) {
            self.plots.at_rest = Some((inputs.analysis.clone(), inputs.request.queue));
        }
        let made = |plots: &PlotStates| {
            let at_rest = plots.at_rest.as_ref().map(|(analysis, queue)| analysis.bounds.queue(*queue));
            let view = View {
                highlights: host.modes.highlights,
                cursor: self.cursor.clone(),
                ..plots.view(plot, host.session, page.columns())
            };
            Ok::<_, Error>((Scene { at_rest, ..inputs.scene() }.figure(plot, &view)?, view))
        };
        self.plots.cameras.entry(plot).or_default().advance(ui.input(|input| input.stable_dt));
        let mut shown = made(self.plots)?;
        let [is_x_new, is_y_new] = self.plots.cameras.entry(plot).or_default().follow(&shown.0, [across, motion]);
        if is_x_new || (is_y_new && plot.zooms_y()) {
            shown = made(self.plots)?;
            self.plots.cameras.entry(plot).or_default().follow(&shown.0, [across, motion]);
        }
        let camera = &self.plots.cameras[&plot];
        camera.apply(&mut shown.0);
        if camera.is_moving() {
            ui.request_repaint();
        }
        Ok(shown)
    }

    fn draw(
        &mut self,
        ui: &mut Ui,
        figure: &Figure,
        page: Page,
        layout_cache: &LayoutCache,
        is_stale: bool,
    ) -> (Drawing, ScreenTransform, Vec<Response>) {
        let (_, place) = ui.allocate_space(Vec2::new(page.width as f32, page.height as f32));
        let drawing = Drawing::keeping(figure, page, layout_cache);
        let transform = ScreenTransform { origin: place.min, scale: 1.0, palette: theme::palette(ui) };
        let responses: Vec<Response> = drawing
            .frames
            .iter()
            .enumerate()
            .map(|(index, frame)| self.frame(ui, figure, index, frame, transform))
            .collect();
        let mut painter = ui.painter().clone();
        painter.multiply_opacity(if is_stale { 0.4 } else { 1.0 });
        paint(&painter, &drawing, transform);
        if is_stale {
            let corner = Rect::from_center_size(place.center(), Vec2::new(120.0, 24.0));
            ui.painter().rect_filled(corner, 4.0, ui.visuals().panel_fill);
            ui.new_child(UiBuilder::new().max_rect(corner))
                .centered_and_justified(|ui| ui.label("Out of date"))
                .inner
                .explained("A newer result is not ready yet.");
        }
        (drawing, transform, responses)
    }

    /// A frame's grid, and its pan and zoom by pointer and by keys.
    fn frame(
        &mut self,
        ui: &mut Ui,
        figure: &Figure,
        index: usize,
        frame: &Frame,
        transform: ScreenTransform,
    ) -> Response {
        let place = transform.rect(frame.area);
        let has_rows = !frame.outlined || frame.id == Part::Effects;
        let axes = egui::Vec2b::new(!has_rows, self.plot.zooms_y());
        let edits = self.is_dragging
            || self.plots.held.is_some()
            || (self.plot.is_timed() && ui.input(|input| input.modifiers.shift));
        let marks = |range: Range, values: &[f64], flipped: bool| -> Vec<GridMark> {
            values
                .iter()
                .map(|&value| range.share(value))
                .map(|share| GridMark { value: if flipped { 1.0 - share } else { share }, step_size: 1.0 })
                .collect()
        };
        let upright = marks(frame.x, &frame.grid[0], false);
        let level = marks(frame.y, &frame.grid[1], !frame.bands.is_empty());
        let plot = egui_plot::Plot::new((self.plot, index))
            .width(place.width())
            .height(place.height())
            .min_size(Vec2::ZERO)
            .show_axes(false)
            .show_background(false)
            .show_x(false)
            .show_y(false)
            .grid_color(theme::colour(ui, Ink::Grid))
            .grid_fade(0.0)
            .x_grid_spacer(move |_| upright.clone())
            .y_grid_spacer(move |_| level.clone())
            .allow_zoom(axes)
            .allow_drag(axes.and(!edits))
            .allow_scroll([axes.x, false])
            .allow_boxed_zoom(false)
            .allow_double_click_reset(false);
        let whole = PlotBounds::from_min_max([0.0; 2], [1.0; 2]);
        let shown = plot
            .show(&mut ui.new_child(UiBuilder::new().id_salt((self.plot, index)).max_rect(place)), |plot| {
                plot.set_plot_bounds(whole)
            });
        let response = shown.response;
        let mut bounds = *shown.transform.bounds();
        response.widget_info(|| {
            let tags = figure.panels[index]
                .marks
                .iter()
                .filter(|mark| !mark.hidden && !mark.tag.is_empty())
                .map(|mark| plain(&mark.tag));
            let part = match &figure.panels[index].y {
                Vertical::Port(picture) => Some(plain(&picture.words().join("; "))),
                _ if figure.panels.len() == 1 => None,
                Vertical::Lanes(names) if frame.id == Part::Slowest => Some(names.concat()),
                _ => Some(plain(figure.panels[index].name())),
            };
            WidgetInfo::labeled(
                Role::Image,
                true,
                [figure.title.clone()].into_iter().chain(part).chain(tags).collect::<Vec<_>>().join("; "),
            )
        });
        if response.has_focus() {
            ui.painter().rect_stroke(place, 0.0, ui.visuals().selection.stroke, egui::StrokeKind::Outside);
            let [across, up] = arrow_keys(ui, &response);
            let zoom = ui.input(|input| [Key::Plus, Key::Equals, Key::Minus].map(|key| input.key_pressed(key)));
            bounds.translate((0.1 * f64::from(across), 0.1 * f64::from(up)));
            bounds.zoom(
                Vec2::splat(if zoom[2] {
                    0.8
                } else if zoom[0] || zoom[1] {
                    1.25
                } else {
                    1.0
                }),
                bounds.center(),
            );
        }
        let camera = self.plots.cameras.entry(self.plot).or_default();
        if response.double_clicked() && !self.is_edited {
            *camera = Camera::default();
            self.plots.align_with(self.plot);
            ui.request_repaint();
        } else if !has_rows && bounds != whole {
            let moved =
                |range: Range, axis: usize| Range::new(range.at(bounds.min()[axis]), range.at(bounds.max()[axis]));
            camera.steer(figure, moved(frame.x, 0), axes.y.then(|| moved(frame.y, 1)));
            self.plots.align_with(self.plot);
            ui.request_repaint();
        }
        response
    }

    /// Makes the names of the series and the rows something that a pointer or a screen reader can reach.
    fn words(&mut self, ui: &mut Ui, view: &View, figure: &Figure, drawing: &Drawing, transform: ScreenTransform) {
        for (index, Name { area, id, name }) in drawing.names.iter().enumerate() {
            let response =
                ui.interact(transform.rect(*area), ui.scope_id().with((self.plot, "legend", index)), Sense::click());
            let is_shown = !view.hidden.contains(id);
            response.widget_info(|| WidgetInfo::selected(Role::CheckBox, true, is_shown, &name.text));
            if response.hovered() || response.has_focus() {
                ui.painter().rect_stroke(
                    response.rect.expand(1.0),
                    3.0,
                    Stroke::new(1.0, theme::colour(ui, Ink::Faint)),
                    egui::StrokeKind::Outside,
                );
            }
            if response.explained(&name.hint(&format!("{} Click to show or hide it.", id.meaning()))).clicked() {
                self.plots.set_shown(self.plot, *id, !is_shown);
                ui.request_repaint();
            }
        }
        for (index, (area, note)) in drawing.notes.iter().enumerate() {
            ui.interact(transform.rect(*area), ui.scope_id().with((self.plot, "tag", index)), Sense::hover())
                .explained(note);
        }
        let Vertical::Rows(rows) = &figure.panels[0].y else { return };
        for (index, (row, area)) in rows.iter().zip(&drawing.rows).enumerate() {
            let response =
                ui.interact(transform.rect(*area), ui.scope_id().with((self.plot, "row", index)), Sense::hover());
            response.widget_info(|| {
                WidgetInfo::labeled(
                    Role::Label,
                    true,
                    plain(&format!("{}: {}; {}", row.left, row.right.text, row.below.text)),
                )
            });
            response.explained(&row.below.hint(&row.right.hint(&row.detail)));
        }
    }
}
