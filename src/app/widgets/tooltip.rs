//! Explanations under the pointer, placed where they cover no control.

use std::ops::RangeInclusive;

use eframe::egui::{Context, Frame, Id, Pos2, Rect, RectAlign, Response, TextStyle, Tooltip, Vec2, pos2};

use super::touch::is_asked_about;

const WIDTH: f32 = 300.0;
const GAP: f32 = 4.0;
/// Places are tried this far apart.
const STRIDE: usize = 6;
/// The height of a button, a slider or a text box. What is thinner is a pane's edge, and what is taller is a plot.
const CONTROL_HEIGHT: RangeInclusive<f32> = 12.0..=40.0;
/// To cover a control costs more than any distance.
const COVERING_COST: f32 = 1e5;

pub(in crate::app) trait Explained {
    /// Gives it a line or two for the pointer to bring up. Empty words bring up nothing.
    fn explained(self, explanation: &str) -> Self;

    /// Also gives it its name for screen readers.
    fn named(self, name: impl Into<String>, explanation: &str) -> Self;
}

impl Explained for Response {
    fn explained(self, explanation: &str) -> Self {
        let is_rested_on = || !is_in_use(&self) && Tooltip::should_show_tooltip(&self, false);
        if !explanation.is_empty() && (is_asked_about(&self) || is_rested_on()) {
            show(&self, explanation);
        }
        self
    }

    fn named(self, name: impl Into<String>, explanation: &str) -> Self {
        self.accessible_name(name.into()).explained(explanation)
    }
}

/// From a press on it until the pointer leaves. The user then wants to see what changed.
fn is_in_use(response: &Response) -> bool {
    let id = Id::unique("in use");
    if response.is_pointer_button_down_on() {
        response.ctx.data_mut(|data| data.insert_temp(id, response.id));
    }
    let is_in_use = response.ctx.data(|data| data.get_temp(id) == Some(response.id));
    if is_in_use && !response.contains_pointer() && !response.dragged() {
        response.ctx.data_mut(|data| data.remove::<Id>(id));
    }
    is_in_use
}

fn show(response: &Response, explanation: &str) {
    let context = &response.ctx;
    let style = response.ctx.global_style();
    let font = TextStyle::Body.resolve(&style);
    let words = context.fonts_mut(|fonts| fonts.layout(explanation.into(), font, style.visuals.text_color(), WIDTH));
    let size = words.size() + Frame::popup(&style).total_margin().sum();
    let corner = free_place(response.interact_rect, size, context.content_rect(), &controls(context));
    let mut tooltip = Tooltip::always_open(context.clone(), response.layer_id, response.id, corner).gap(0.0);
    tooltip.popup = tooltip.popup.align(RectAlign::BOTTOM_START).align_alternatives(&[]);
    tooltip.show(|ui| {
        // A line leads to a tooltip that had to stand apart. It leaves from the lower edge, and so strikes out no words.
        let subject = response.rect;
        let place = Rect::from_min_size(corner, size);
        let start = pos2(place.center().x.min(subject.right()).max(subject.left()), subject.bottom() + 1.0);
        let end = place.clamp(start);
        if !subject.expand(4.0 * GAP).intersects(place) {
            context.layer_painter(ui.layer_id()).line_segment([start, end], (1.0, style.visuals.weak_text_color()));
        }
        ui.label(words)
    });
}

/// The places of the controls that are not behind a dialog.
fn controls(context: &Context) -> Vec<Rect> {
    let widgets: Vec<_> = context.viewport(|viewport| {
        let all = viewport.prev_pass.widgets.layers().flat_map(|(_, widgets)| widgets);
        all.filter(|widget| {
            (widget.sense.interactive() || widget.sense.is_focusable()) && widget.interact_rect.is_positive()
        })
        .copied()
        .collect()
    });

    widgets
        .into_iter()
        .filter(|widget| {
            CONTROL_HEIGHT.contains(&widget.rect.height())
                && context.memory(|memory| memory.allows_interaction(widget.layer_id))
        })
        .map(|widget| widget.interact_rect)
        .collect()
}

/// The top left corner of the nearest free place beside `subject`, and by choice below it.
fn free_place(subject: Rect, size: Vec2, screen: Rect, controls: &[Rect]) -> Pos2 {
    let wished = subject.left_bottom() + Vec2::new(0.0, GAP);
    let last = (screen.max - size).max(screen.min);
    let steps = |from: f32, to: f32| (from as i32..=to as i32).step_by(STRIDE).map(|step| step as f32);
    let grid = steps(screen.top(), last.y).flat_map(|y| steps(screen.left(), last.x).map(move |x| pos2(x, y)));
    let mut best = (f32::INFINITY, wished);
    for corner in [wished.clamp(screen.min, last)].into_iter().chain(grid) {
        let place = Rect::from_min_size(corner, size).expand(GAP / 2.0);
        let gap = (place.min - subject.max).max(subject.min - place.max).max(Vec2::ZERO);
        let distance = (gap * Vec2::new(1.0, 2.0)).length() + 0.2 * corner.distance(wished);
        if distance < best.0 {
            let covered = controls.iter().chain([&subject]).filter(|control| control.intersects(place)).count();
            let cost = distance + COVERING_COST * covered as f32;
            if cost < best.0 {
                best = (cost, corner);
            }
        }
    }
    best.1
}
