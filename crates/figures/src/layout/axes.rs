//! A frame's outline and ticks, the x axis below the last one, and a heat map's colour bar.

use kurbo::{Point, Vec2};

use super::rect::RectExt;
use super::ticks::Ticks;
use super::{Drawing, Frame, LINE, MARGIN, Page, Rect, SMALL, Shape};
use crate::plot::{ColourBar, Ink};

// Lengths in type sizes.
/// From the last frame to the foot of the page.
pub(super) const X_AXIS: f64 = 2.6 + MARGIN;
const TICK: f64 = 0.3;
const BAR_GAP: f64 = 0.5;
const BAR_WIDTH: f64 = 0.8;
/// In stroke units.
const AXIS_WIDTH: f64 = 0.7;

fn edges_width(bar: &ColourBar, page: Page) -> f64 {
    bar.edges.iter().chain([&bar.foot]).map(|edge| page.measure(edge, SMALL * page.type_size)).fold(0.0, f64::max)
}

fn bar_title(bar: &ColourBar, page: Page, height: f64) -> Vec<String> {
    page.wrapped(&bar.title, page.type_size, height).into_iter().take(4).collect()
}

/// The room that it takes beside a frame of this height.
pub(super) fn colour_bar_width(bar: &ColourBar, page: Page, height: f64) -> f64 {
    let title = bar_title(bar, page, height).len() as f64 * LINE;
    edges_width(bar, page) + (BAR_GAP + BAR_WIDTH + 2.0 * TICK + title + MARGIN) * page.type_size
}

/// The screen has a grid. On paper, ticks point inwards from every side.
pub(super) fn draw_frame_outline(drawing: &mut Drawing, frame: &Frame) {
    let area = frame.area;
    let ink = drawing.axis_ink();
    let tick = TICK * drawing.page.type_size;
    let foot = vec![Point::new(area.x0, area.y1), Point::new(area.x1, area.y1)];
    drawing.brush().stroke(if frame.outlined { area.outline() } else { foot }, ink, AXIS_WIDTH);
    for [from, to] in frame.grid_lines().filter(|_| !drawing.page.interactive).collect::<Vec<_>>() {
        let inward = if from.x == to.x { Vec2::new(0.0, tick) } else { Vec2::new(tick, 0.0) };
        if frame.bands.is_empty() {
            drawing.brush().stroke(vec![from, from + inward], ink, AXIS_WIDTH);
        }
        if frame.bands.is_empty() || from.x == to.x {
            drawing.brush().stroke(vec![to, to - inward], ink, AXIS_WIDTH);
        }
    }
}

pub(super) fn draw_x_axis(drawing: &mut Drawing, ticks: Ticks, is_highlighted: bool) {
    let page = drawing.page;
    let em = drawing.page.type_size;
    let ink = drawing.axis_ink();
    let Some(frame) = drawing.frames.last().cloned() else { return };
    let foot = frame.area.y1;
    if is_highlighted {
        drawing.shapes.push(Shape::Block(
            Rect { y0: foot + 0.2 * em, y1: foot + X_AXIS * em, ..frame.area },
            Ink::Glow,
            0.7,
        ));
    }
    let mut free_from = 0.0;
    for (value, label) in ticks.values {
        let x = frame.to_page([value, 0.0]).x;
        if page.interactive || !frame.outlined {
            drawing.brush().stroke(vec![Point::new(x, foot), Point::new(x, foot + TICK * em)], ink, AXIS_WIDTH);
        }
        let text = page.text(label, Point::new(x, foot + 0.82 * em), 0.5, SMALL, ink);
        if x - text.length / 2.0 >= free_from && x + text.length / 2.0 <= page.width {
            free_from = x + text.length / 2.0 + 0.2 * em;
            drawing.write(text);
        }
    }
    let title = page.elided(&ticks.heading, em, page.width - 2.0 * MARGIN * em);
    drawing
        .write(page.text(title, Point::new(frame.area.center().x, foot + 2.0 * em), 0.5, 1.0, Ink::Text).kept_on(page));
}

/// Returns the place of the bar and its values.
pub(super) fn draw_colour_bar(drawing: &mut Drawing, bar: &ColourBar, frame: Rect) -> Rect {
    let page = drawing.page;
    let em = drawing.page.type_size;
    let ink = drawing.axis_ink();
    let area = Rect { x0: frame.x1 + BAR_GAP * em, x1: frame.x1 + (BAR_GAP + BAR_WIDTH) * em, ..frame };
    let step = area.height() / bar.steps.len() as f64;
    let edge = |index: usize| area.y1 - index as f64 * step;
    for (index, &(shade, fill)) in bar.steps.iter().enumerate() {
        drawing.brush().block(Rect { y0: edge(index + 1), y1: edge(index), ..area }, fill, shade, 1.0, false);
    }
    drawing.brush().stroke(area.outline(), ink, AXIS_WIDTH);
    // Both ends have their values, and the edges between them where there is room.
    let stride = (LINE * em / step) as usize + 1;
    let count = bar.edges.len();
    let has_room = |index: usize| index == 0 || (index >= stride && (count - index).is_multiple_of(stride));
    let values = [&bar.foot].into_iter().chain(&bar.edges).enumerate();
    for (index, value) in values.filter(|(index, _)| has_room(*index) || *index == count) {
        let y = edge(index);
        drawing.brush().stroke(vec![Point::new(area.x0, y), Point::new(area.x1, y)], ink, AXIS_WIDTH / 2.0);
        drawing.write(page.text(
            value.clone(),
            Point::new(area.x1 + TICK * em, y.max(area.y0 + 0.36 * em).min(area.y1 - 0.3 * em)),
            0.0,
            SMALL,
            ink,
        ));
    }
    let left = area.x1 + 2.0 * TICK * em + edges_width(bar, page);
    for (index, line) in bar_title(bar, page, area.height()).into_iter().enumerate() {
        let at = Point::new(left + (index as f64 + 0.5) * LINE * em, area.center().y);
        drawing.write(page.text(line, at, 0.5, 1.0, Ink::Text).turned());
    }
    Rect { x1: left, ..area }
}
