//! A frame's outline and ticks, the x axis below the last one, and a heat map's colour bar.

use super::ticks::Ticks;
use super::{Area, Drawing, Frame, LINE, MARGIN, Page, SMALL, Shape};
use crate::plot::{ColourBar, Ink};

// Lengths in type sizes.
/// From the last frame to the foot of the page.
pub(super) const X_AXIS: f32 = 2.6 + MARGIN;
const TICK: f32 = 0.3;
const BAR_GAP: f32 = 0.5;
const BAR_WIDTH: f32 = 0.8;
/// In stroke units.
const AXIS_WIDTH: f32 = 0.7;

fn edges_width(bar: &ColourBar, page: Page) -> f32 {
    bar.edges.iter().map(|edge| page.measure(edge, SMALL * page.type_size)).fold(0.0, f32::max)
}

fn bar_title(bar: &ColourBar, page: Page, height: f32) -> Vec<String> {
    page.wrapped(&bar.title, page.type_size, height).into_iter().take(4).collect()
}

/// The room that it takes beside a frame of this height.
pub(super) fn colour_bar_width(bar: &ColourBar, page: Page, height: f32) -> f32 {
    let title = bar_title(bar, page, height).len() as f32 * LINE;
    edges_width(bar, page) + (BAR_GAP + BAR_WIDTH + 2.0 * TICK + title + MARGIN) * page.type_size
}

impl Drawing {
    pub(super) fn axis_ink(&self) -> Ink {
        if self.page.interactive { Ink::Faint } else { Ink::Text }
    }

    /// The screen has a grid. On paper, ticks point inwards from every side.
    pub(super) fn frame_outline(&mut self, frame: &Frame) {
        let area = frame.area;
        let ink = self.axis_ink();
        let tick = TICK * self.page.type_size;
        let foot = vec![[area.left, area.bottom], [area.right, area.bottom]];
        self.brush().stroke(if frame.outlined { area.outline() } else { foot }, ink, AXIS_WIDTH);
        for [from, to] in frame.grid_lines().filter(|_| !self.page.interactive).collect::<Vec<_>>() {
            let inward = if from[0] == to[0] { [0.0, tick] } else { [tick, 0.0] };
            if frame.bands.is_empty() {
                self.brush().stroke(vec![from, [from[0] + inward[0], from[1] + inward[1]]], ink, AXIS_WIDTH);
            }
            if frame.bands.is_empty() || from[0] == to[0] {
                self.brush().stroke(vec![to, [to[0] - inward[0], to[1] - inward[1]]], ink, AXIS_WIDTH);
            }
        }
    }

    pub(super) fn x_axis(&mut self, ticks: Ticks, glows: bool) {
        let page = self.page;
        let em = self.page.type_size;
        let ink = self.axis_ink();
        let Some(frame) = self.frames.last().cloned() else { return };
        let foot = frame.area.bottom;
        if glows {
            self.shapes.push(Shape::Block(
                Area { top: foot + 0.2 * em, bottom: foot + X_AXIS * em, ..frame.area },
                Ink::Glow,
                0.7,
            ));
        }
        for (value, label) in ticks.values {
            let x = frame.spot([value, 0.0])[0];
            if page.interactive || !frame.outlined {
                self.brush().stroke(vec![[x, foot], [x, foot + TICK * em]], ink, AXIS_WIDTH);
            }
            let text = page.text(label, [x, foot + 0.82 * em], 0.5, SMALL, ink);
            if x - text.length / 2.0 >= 0.0 && x + text.length / 2.0 <= page.width {
                self.write(text);
            }
        }
        let title = page.elided(&ticks.heading, em, page.width - 2.0 * MARGIN * em);
        self.write(page.text(title, [frame.area.centre()[0], foot + 2.0 * em], 0.5, 1.0, Ink::Text).kept_on(page));
    }

    pub(super) fn colour_bar(&mut self, bar: &ColourBar, frame: Area) {
        let page = self.page;
        let em = self.page.type_size;
        let ink = self.axis_ink();
        let area = Area { left: frame.right + BAR_GAP * em, right: frame.right + (BAR_GAP + BAR_WIDTH) * em, ..frame };
        let step = area.height() / bar.steps.len() as f32;
        let edge = |index: usize| area.bottom - index as f32 * step;
        for (index, &(shade, fill)) in bar.steps.iter().enumerate() {
            self.brush().block(Area { top: edge(index + 1), bottom: edge(index), ..area }, fill, shade, 1.0, false);
        }
        self.brush().stroke(area.outline(), ink, AXIS_WIDTH);
        for (index, value) in bar.edges.iter().enumerate().step_by((LINE * em / step) as usize + 1) {
            let y = edge(index + 1);
            self.brush().stroke(vec![[area.left, y], [area.right, y]], ink, AXIS_WIDTH / 2.0);
            self.write(page.text(
                value.clone(),
                [area.right + TICK * em, y.max(area.top + 0.36 * em)],
                0.0,
                SMALL,
                ink,
            ));
        }
        let left = area.right + 2.0 * TICK * em + edges_width(bar, page);
        for (index, line) in bar_title(bar, page, area.height()).into_iter().enumerate() {
            let at = [left + (index as f32 + 0.5) * LINE * em, area.centre()[1]];
            self.write(page.text(line, at, 0.5, 1.0, Ink::Text).turned());
        }
    }
}
