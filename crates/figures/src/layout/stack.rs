//! Stacks a figure's panels on a page, under its title and over one x axis.

use kurbo::Point;

use super::axes::{X_AXIS, colour_bar_width, draw_colour_bar, draw_x_axis};
use super::gutter::{self, Gutter, draw_y_axis};
use super::legend_plan::LegendPlan;
use super::map::draw_map;
use super::panel::{NeedsStrip, draw_panel};
use super::ticks::{Ticks, ticks};
use super::{Drawing, Frame, LINE, LayoutCache, MARGIN, Page, Rect, SMALL, map, port, rows};
use crate::plot::{Figure, Ink, Panel, Vertical, typed};

// Lengths in type sizes.
const PANEL_GAP: f64 = 0.5;
/// The least height of a panel of weight 1.
const LEAST_PANEL: f64 = 4.0;
/// A panel that is lower has no room for names beside its curves.
const LEAST_LABELLED: f64 = 5.0;
/// The greatest height of a lane.
const TALLEST_LANE: f64 = 3.4;
/// The most that a panel grows to hold its title.
const LONGEST_TITLE: f64 = 14.0;
/// Left and right of rows, and right of any frame on the screen: room for half a tick's label.
const ROWS_INSET: f64 = 0.5;
const SCREEN_INSET: f64 = 1.2;
const MOST_HEADING_LINES: usize = 4;

fn plans<'a>(figure: &'a Figure, page: Page) -> Vec<LegendPlan<'a>> {
    figure.panels.iter().zip(figure.panel_ids()).map(|(panel, id)| LegendPlan::new(figure, panel, id, page)).collect()
}

/// The lines above the first panel, each with its size: the title, and an animation's caption.
fn heading(figure: &Figure, page: Page) -> Vec<(String, f64)> {
    let room = page.width - 2.0 * MARGIN * page.type_size;
    let lines = |words: &str, scale: f64| {
        let mut lines = page.wrapped(words, scale * page.type_size, room);
        let last = lines.split_off(lines.len().min(MOST_HEADING_LINES - 1)).join(" ");
        if !last.is_empty() {
            lines.push(page.elided(&last, scale * page.type_size, room));
        }
        lines.into_iter().map(move |line| (line, scale))
    };
    lines(&typed(&figure.finish.title), 1.1).chain(lines(&figure.caption, 1.0)).collect()
}

fn heading_height(lines: &[(String, f64)], page: Page) -> f64 {
    let gap = if lines.is_empty() { 0.0 } else { 0.25 };
    (lines.iter().map(|(_, scale)| scale * LINE).sum::<f64>() + gap) * page.type_size
}

/// All of a page's height but the heading, the frames and their legends.
fn fixed_height(figure: &Figure, page: Page) -> f64 {
    (MARGIN + (figure.panels.len() - 1) as f64 * PANEL_GAP + X_AXIS) * page.type_size
}

/// The height that gives a panel of weight 1 a frame of at least `frame_height`, and each row all its words.
/// If `frame_height` is not 0, each panel also has room for its title.
pub fn natural_height(figure: &Figure, page: Page, frame_height: f64) -> f64 {
    let em = page.type_size;
    if let Vertical::Port(picture) = &figure.panels[0].y {
        return heading_height(&heading(figure, page), page) + port::height(picture, page, frame_height > 0.0);
    }
    let plans = plans(figure, page);
    let holds_titles = |height: f64| {
        let mut scales = plans.iter().filter(|plan| matches!(plan.panel.y, Vertical::Scale(_)));
        scales
            .all(|plan| gutter::fits(&gutter::title_of(figure, plan.panel, &plan.id), page, plan.panel.weight * height))
    };
    let mut unit = frame_height.max(LEAST_PANEL * em);
    while frame_height > 0.0 && unit < LONGEST_TITLE * em && !holds_titles(unit) {
        unit += em;
    }
    let panel_height = |plan: &LegendPlan<'_>| {
        let scaled = plan.panel.weight * unit;
        let frame = match &plan.panel.y {
            Vertical::Map(map) if frame_height > 0.0 => map::height(figure, map, page),
            Vertical::Rows(rows) => rows::height(rows, page, page.width - 2.0 * ROWS_INSET * em),
            // Alone on a page, lanes have no other panel to take what they do not need.
            Vertical::Lanes(names) if figure.panels.len() == 1 => scaled.min(names.len() as f64 * TALLEST_LANE * em),
            _ => scaled,
        };
        plan.strip_height(page) + frame
    };
    plans.iter().map(panel_height).sum::<f64>()
        + heading_height(&heading(figure, page), page)
        + fixed_height(figure, page)
        + 0.01
}

/// Shares a height by weight. What lanes do not need goes to the other panels.
fn frame_heights(figure: &Figure, height: f64, em: f64) -> Vec<f64> {
    let whole: f64 = figure.panels.iter().map(|panel| panel.weight).sum();
    let of_lanes = |panel: &Panel| match &panel.y {
        Vertical::Lanes(names) => Some((height * panel.weight / whole).min(names.len() as f64 * TALLEST_LANE * em)),
        _ => None,
    };
    let left = height - figure.panels.iter().filter_map(of_lanes).sum::<f64>();
    let others: f64 = figure.panels.iter().filter(|panel| of_lanes(panel).is_none()).map(|panel| panel.weight).sum();
    figure.panels.iter().map(|panel| of_lanes(panel).unwrap_or(left * panel.weight / others)).collect()
}

/// The ticks of the x axis, and the frames' right edge. `height` is the first frame's.
fn across(figure: &Figure, page: Page, left: f64, height: f64) -> (Ticks, f64) {
    let em = page.type_size;
    let inset = match (&figure.colour_bar, &figure.panels[0].y) {
        (Some(bar), _) => colour_bar_width(bar, page, height),
        (None, Vertical::Rows(_)) => ROWS_INSET * em,
        (None, _) => em * if page.interactive { SCREEN_INSET } else { MARGIN },
    };
    let right = (page.width - inset).max(left + 1.0);
    let room = |label: &str| (page.measure(label, SMALL * em) + 1.0 * em).max(3.2 * em).max((right - left) / 12.0);
    let ticks = ticks(&figure.x, &figure.finish.x_title, right - left, room);
    // On paper the frames give way to the last label.
    let last = ticks.values.last().filter(|_| !page.interactive && !matches!(figure.panels[0].y, Vertical::Rows(_)));
    let limit = last.map_or(right, |(value, label)| {
        let reach = page.width - page.measure(label, SMALL * em) / 2.0 - 0.1 * em - left;
        left + reach / figure.x.range.share(*value).max(0.5)
    });
    (ticks, right.min(limit).max(left + 1.0))
}

impl Drawing {
    pub fn of(figure: &Figure, page: Page) -> Self {
        lay_out(figure, page, None)
    }

    /// As like an earlier drawing as it can be.
    pub fn keeping(figure: &Figure, page: Page, layout_cache: &LayoutCache) -> Self {
        lay_out(figure, page, Some(layout_cache))
    }
}

/// The room above a panel for its legend. It does not shrink from one drawing to the next, nor grow while held.
fn strip_height(plan: &LegendPlan<'_>, page: Page, layout_cache: Option<&LayoutCache>) -> f64 {
    let kept = layout_cache.and_then(|layout_cache| layout_cache.strips.get(&plan.id)).filter(|_| plan.has_strip());
    let is_held = layout_cache.is_some_and(|layout_cache| layout_cache.is_held);
    let needed = if is_held { 0.0 } else { plan.strip_height(page) };
    needed.max(kept.copied().unwrap_or(0.0))
}

fn lay_out(figure: &Figure, page: Page, layout_cache: Option<&LayoutCache>) -> Drawing {
    match &figure.panels[0].y {
        Vertical::Map(map) => without_axes(figure, page, |drawing, room| draw_map(drawing, figure, map, room)),
        Vertical::Port(picture) => {
            without_axes(figure, page, |drawing, room| port::draw(drawing, figure, picture, room))
        }
        _ => with_axes(figure, page, layout_cache),
    }
}

/// `draw` fills the room under the heading.
fn without_axes(figure: &Figure, page: Page, draw: impl FnOnce(&mut Drawing, Rect)) -> Drawing {
    let mut drawing = Drawing::blank(page);
    let heading = heading(figure, page);
    let top = heading_height(&heading, page);
    draw_heading(&mut drawing, heading, page.width / 2.0);
    draw(&mut drawing, Rect { y0: top, ..page.rect() });
    drawing
}

fn with_axes(figure: &Figure, page: Page, layout_cache: Option<&LayoutCache>) -> Drawing {
    let mut plans = plans(figure, page);
    let held = layout_cache.filter(|layout_cache| layout_cache.is_held);
    for (plan, held) in plans.iter_mut().zip(held.into_iter().cycle()) {
        plan.hold(held);
    }
    let strips: f64 = plans.iter().map(|plan| strip_height(plan, page, layout_cache)).sum();
    let heading =
        heading_height(&heading(figure, page), page).max(layout_cache.map_or(0.0, |layout_cache| layout_cache.heading));
    let heights = frame_heights(figure, page.height - heading - fixed_height(figure, page) - strips, page.type_size);
    let labelled: Vec<bool> = heights.iter().map(|height| *height >= LEAST_LABELLED * page.type_size).collect();
    for (plan, is_labelled) in plans.iter_mut().zip(&labelled) {
        if !is_labelled {
            plan.move_all_to_legend();
        } else if layout_cache.is_some_and(|layout_cache| layout_cache.strips.contains_key(&plan.id)) {
            plan.use_strip();
        }
    }
    // Each failure moves names above a frame, and none move back.
    loop {
        if let Ok(drawing) = try_lay_out(figure, page, &mut plans, &labelled, layout_cache) {
            return drawing;
        }
    }
}

fn try_lay_out(
    figure: &Figure,
    page: Page,
    plans: &mut [LegendPlan<'_>],
    labelled: &[bool],
    layout_cache: Option<&LayoutCache>,
) -> Result<Drawing, NeedsStrip> {
    let em = page.type_size;
    let mut drawing = Drawing::blank(page);
    let least = layout_cache.map(|layout_cache| (layout_cache.gutter, layout_cache.heading)).unwrap_or_default();
    let heading = heading(figure, page);
    drawing.layout_cache.heading = heading_height(&heading, page);
    let mut top = drawing.layout_cache.heading.max(least.1) + MARGIN * em;
    let strips: Vec<f64> = plans.iter().map(|plan| strip_height(plan, page, layout_cache)).collect();
    let left_over = page.height - (top - MARGIN * em) - strips.iter().sum::<f64>() - fixed_height(figure, page);
    let heights = frame_heights(figure, left_over.max(1.0), em);
    let gutter = Gutter::of(figure, &figure.panel_ids(), &heights, labelled, page);
    drawing.layout_cache.gutter =
        if matches!(figure.panels[0].y, Vertical::Rows(_)) { ROWS_INSET * em } else { gutter.width };
    let left = drawing.layout_cache.gutter.max(least.0);
    let (x_ticks, right) = across(figure, page, left, heights[0]);
    draw_heading(&mut drawing, heading, left.midpoint(right));
    let held_rows = layout_cache.filter(|layout_cache| layout_cache.is_held).map_or(&[][..], |held| &held.rows);
    for (index, plan) in plans.iter_mut().enumerate() {
        top += strips[index];
        let mut frame = Frame {
            id: plan.panel.id,
            area: Rect::new(left, top, right, top + heights[index]),
            x: figure.x.range,
            y: figure.x.range,
            bands: Vec::new(),
            grid: [x_ticks.values.iter().map(|tick| tick.0).collect(), Vec::new()],
            units: [x_ticks.unit.size(), 1.0],
            outlined: true,
        };
        draw_y_axis(&mut drawing, &mut frame, plan.panel, &gutter, &gutter.sides[index], held_rows);
        top = frame.area.y1 + PANEL_GAP * em;
        draw_panel(&mut drawing, frame, plan, strips[index], layout_cache)?;
        drawing.layout_cache.strips.extend((strips[index] > 0.0).then(|| (plan.id.clone(), strips[index])));
    }
    draw_x_axis(&mut drawing, x_ticks, figure.x.is_highlighted);
    if let Some(bar) = &figure.colour_bar {
        let first = drawing.frames[0].area;
        drawing.colour_bar = Some(draw_colour_bar(&mut drawing, bar, first));
    }
    Ok(drawing)
}

/// Each line is centred on `middle`, as far as the page allows.
fn draw_heading(drawing: &mut Drawing, lines: Vec<(String, f64)>, middle: f64) {
    let page = drawing.page;
    let mut top = MARGIN * drawing.page.type_size;
    for (line, scale) in lines {
        let height = scale * LINE * page.type_size;
        drawing.write(page.text(line, Point::new(middle, top + height / 2.0), 0.5, scale, Ink::Text).kept_on(page));
        top += height;
    }
}
