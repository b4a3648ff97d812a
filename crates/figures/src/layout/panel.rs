//! One panel: its marks, their labels, and a legend in an empty corner for the names that have no place.

use kurbo::{Point, Vec2};

use super::axes::draw_frame_outline;
use super::labels::{Kind, Label, Labeller, Placement};
use super::legend::{draw_legend, record_name};
use super::legend_plan::{LegendPlan, PADDING, StripEntries};
use super::marks::Footprint;
use super::occupancy::OccupancyGrid;
use super::rect::RectExt;
use super::series::Series;
use super::{Drawing, Frame, LINE, LayoutCache, MARGIN, Movable, Page, Rect, SMALL, Shape};
use crate::plot::{Fill, Geometry, Ink, Mark, Vertical};

/// A label at its place.
struct Placed {
    series: usize,
    area: Rect,
    /// `None` if the user has put it there.
    placement: Option<Placement>,
}

/// The legend has no room inside its frame, so the page must be laid out again.
pub(super) struct NeedsStrip;

/// `strip_height` is the room above the frame.
pub(super) fn draw_panel(
    drawing: &mut Drawing,
    frame: Frame,
    plan: &mut LegendPlan<'_>,
    strip_height: f64,
    layout_cache: Option<&LayoutCache>,
) -> Result<(), NeedsStrip> {
    let is_held = layout_cache.is_some_and(|layout_cache| layout_cache.is_held);
    let index = drawing.frames.len();
    for series in plan.series.iter().filter(|series| series.is_highlighted && !series.mark.hidden) {
        drawing.brush().glow(&frame, series.mark);
    }
    let shown = |series: &Series<'_>| {
        if series.mark.hidden { Footprint::default() } else { drawing.brush().mark(index, &frame, series.mark) }
    };
    let footprints: Vec<Footprint> = plan.series.iter().map(shown).collect();
    draw_frame_outline(drawing, &frame);

    if matches!(plan.panel.y, Vertical::Scale(_)) {
        place_labels(drawing, &frame, plan, &footprints, layout_cache)?;
    } else {
        for (series, footprint) in plan.series.iter().zip(&footprints) {
            draw_lane_tags(drawing, &frame, series.mark, footprint);
        }
        let occupancy = OccupancyGrid::new(Rect::default(), drawing.page.type_size);
        let labeller =
            Labeller { occupancy: &occupancy, room: frame.area, type_size: drawing.page.type_size, taken: Vec::new() };
        let moved = (!plan.has_strip()).then(|| plan.inner_legend(drawing.page, &frame, &labeller)).flatten();
        if let Some(legend) = moved {
            draw_boxed_legend(drawing, plan, legend, frame.area);
        }
    }
    if !is_held && plan.strip_height(drawing.page) > strip_height {
        return Err(NeedsStrip);
    }
    draw_legend_strip(drawing, plan, frame.area, strip_height);
    drawing.frames.push(frame);
    Ok(())
}

fn place_labels(
    drawing: &mut Drawing,
    frame: &Frame,
    plan: &mut LegendPlan<'_>,
    footprints: &[Footprint],
    layout_cache: Option<&LayoutCache>,
) -> Result<(), NeedsStrip> {
    let page = drawing.page;
    let em = drawing.page.type_size;
    let mut occupancy = OccupancyGrid::new(frame.area, em);
    let mut labels = labels_of(page, plan, footprints, &mut occupancy, frame.area.width());
    let held = layout_cache.filter(|layout_cache| layout_cache.is_held);
    // The name of an area tries first to stay just where it is.
    for (series, label) in labels.iter_mut().filter(|(_, label)| label.kind == Kind::Region) {
        let last = held.and_then(|held| held.glides.get(&plan.series[*series].id));
        label.anchors.splice(0..0, last.map(|last| last.centre));
    }
    // Distances choose first: they are the point of the picture.
    labels.sort_by_key(|(series, label)| {
        (label.kind != Kind::Tag, !matches!(plan.series[*series].mark.geometry, Geometry::Arrow(..)))
    });
    let inset = em * if page.interactive { 0.15 } else { 0.4 };
    let room = frame.area.inflate(-inset, -inset);
    // Each round but the last moves a name to the legend.
    let (legend, placed) = loop {
        let mut labeller = Labeller { occupancy: &occupancy, room, type_size: em, taken: Vec::new() };
        let (moved, free): (Vec<_>, Vec<_>) =
            labels.iter().partition(|(series, _)| plan.places.contains_key(&plan.series[*series].id));
        let mut placed = Vec::new();
        for (series, label) in moved {
            let centre = frame.point_of(plan.places[&plan.series[*series].id]);
            let area = Rect::from_center_size(centre, label.blocks[0].size).within(page.rect());
            labeller.taken.push(area);
            placed.push(Placed { series: *series, area, placement: None });
        }
        let (tags, names): (Vec<_>, Vec<_>) = free.into_iter().partition(|(_, label)| label.kind == Kind::Tag);
        let mut place = |labeller: &mut Labeller<'_>, (series, label): &(usize, Label)| {
            let previous =
                layout_cache.and_then(|layout_cache| layout_cache.places.get(&plan.series[*series].id)).copied();
            let found = if held.is_some() { labeller.hold(label, previous) } else { labeller.place(label, previous) };
            placed.extend(found.map(|(placement, area)| Placed { series: *series, area, placement: Some(placement) }));
            found.is_some()
        };
        // Tags choose before the legend does, unless the user has placed that.
        let (before, after) = tags.split_at(if plan.places.contains_key(&plan.legend_id()) { 0 } else { tags.len() });
        for tag in before.iter() {
            place(&mut labeller, tag);
        }
        let wants_legend = !plan.has_strip() && !plan.in_legend().is_empty();
        let legend = wants_legend.then(|| plan.inner_legend(page, frame, &labeller)).flatten();
        if wants_legend && legend.is_none() {
            plan.use_strip();
            return Err(NeedsStrip);
        }
        labeller.taken.extend(legend.map(|(_, area)| area));
        for tag in after.iter() {
            place(&mut labeller, tag);
        }
        let mut failed = Vec::new();
        for name in names {
            if !place(&mut labeller, name) {
                failed.push(name.0);
            }
        }
        if failed.is_empty() || held.is_some() {
            break (legend, placed);
        }
        for &series in failed.iter() {
            plan.is_in_legend[series] = true;
        }
        labels.retain(|(series, _)| !failed.contains(series));
    };
    for mut placed in placed {
        let before = layout_cache.filter(|_| page.interactive);
        placed.area = drawing.layout_cache.glide(before, &plan.series[placed.series].id, placed.area, em);
        let label = labels.iter().find(|(series, _)| *series == placed.series);
        if let Some((_, label)) = label {
            draw_label(drawing, &plan.series[placed.series], label, &placed, &occupancy);
        }
    }
    if let Some(legend) = legend {
        draw_boxed_legend(drawing, plan, legend, room);
    }
    drawing.layout_cache.in_legend.extend(plan.in_legend().iter().map(|series| series.id.clone()));
    Ok(())
}

fn draw_label(drawing: &mut Drawing, series: &Series<'_>, label: &Label, placed: &Placed, occupancy: &OccupancyGrid) {
    let em = drawing.page.type_size;
    let area = placed.area;
    let mark = series.mark;
    let under = occupancy.touching(area);
    let is_shade = label.kind == Kind::Region && (mark.ink != Ink::Alarm || occupancy.tints & label.owner != 0);
    let ink = if is_shade { Ink::Text } else { mark.ink.for_words() };
    let is_inside = label.kind == Kind::Region && under & label.owner != 0;
    if let Some([from, to]) = label.leader(area, placed.placement, em, occupancy).filter(|_| !is_inside) {
        drawing.brush().stroke(vec![from.lerp(to, 0.15 * em / from.distance(to)), to], ink, 0.5);
    }
    // Paper behind it keeps a grid or a hatching out of its letters.
    if under & !occupancy.tints != 0 || (drawing.page.interactive && under == 0) {
        drawing.shapes.push(Shape::Block(area, Ink::Paper, if under == 0 { 0.85 } else { 1.0 }));
    }
    let block = &label.blocks[placed.placement.map_or(0, |placement| placement.block)];
    let scale = drawing.page.label_scale();
    for (index, line) in block.lines.iter().enumerate() {
        let Point { x, y } = area.center();
        let down = (index as f64 - (block.lines.len() - 1) as f64 / 2.0) * LINE * scale * em;
        let text = drawing.page.text(line.clone(), Point::new(x, y + down), 0.5, scale, ink);
        drawing.write(if block.is_turned { text.turned() } else { text });
    }
    match label.kind {
        Kind::Tag => drawing.notes.extend((!mark.exact.is_empty()).then(|| (area, mark.exact.clone()))),
        Kind::Name | Kind::Region => record_name(drawing, series, area),
    }
    drawing.layout_cache.places.extend(placed.placement.map(|placement| (series.id.clone(), placement)));
    drawing.movables.push(Movable { id: series.id.clone(), area, frame: drawing.frames.len() });
}

/// `room` is what its shapes were made for.
fn draw_boxed_legend(drawing: &mut Drawing, plan: &LegendPlan<'_>, (shape, area): (usize, Rect), room: Rect) {
    if plan.in_legend().is_empty() {
        return;
    }
    let padding = PADDING * drawing.page.type_size;
    drawing.shapes.push(Shape::Block(area, Ink::Paper, 0.92));
    drawing.brush().stroke(area.outline(), Ink::Faint, 0.4);
    draw_legend(drawing, &plan.legends(drawing.page, room)[shape], Point::new(area.x0 + padding, area.y0 + padding));
    drawing.movables.push(Movable { id: plan.legend_id(), area, frame: drawing.frames.len() });
}

/// The legend above a frame, flush with its left edge if it is narrow enough.
fn draw_legend_strip(drawing: &mut Drawing, plan: &LegendPlan<'_>, frame: Rect, height: f64) {
    let Some(mut legend) = plan.strip(drawing.page) else { return };
    legend.cut_to(height);
    let width = legend.size.width;
    let flush = frame.x0.min(drawing.page.width - MARGIN * drawing.page.type_size - width);
    let corner = Point::new(plan.held.map_or(flush, |held| held.left), frame.y0 - height);
    drawing.layout_cache.entries.insert(plan.id.clone(), StripEntries { left: corner.x, slots: legend.slots.clone() });
    draw_legend(drawing, &legend, corner);

    let area = Rect::from_points(corner, (corner.x + width, frame.y0));
    drawing.movables.push(Movable { id: plan.legend_id(), area, frame: drawing.frames.len() });
}

/// Writes a mark's tag at its point, or inside each of its boxes that has room for it.
fn draw_lane_tags(drawing: &mut Drawing, frame: &Frame, mark: &Mark, footprint: &Footprint) {
    if let Geometry::Words(point, align) = mark.geometry
        && !mark.hidden
        && frame.x.contains(point[0])
    {
        let gap = Vec2::new((0.3 - 0.6 * align) * drawing.page.type_size, 0.0);
        drawing.write(drawing.page.text(mark.tag.clone(), frame.to_page(point) + gap, align, SMALL, mark.ink));
    }
    let ink = if matches!(mark.geometry, Geometry::Boxes(_, Fill::Solid)) { Ink::Paper } else { Ink::Text };
    for area in footprint.shades.iter().filter(|_| !mark.tag.is_empty()) {
        let text = drawing.page.text(mark.tag.clone(), area.center(), 0.5, SMALL, ink);
        if text.length + 0.5 * text.size < area.width() && text.size < area.height() {
            drawing.write(text);
        }
    }
}

/// Enters every series in `occupancy`, and returns the labels of those in view, each with its series.
fn labels_of(
    page: Page,
    plan: &LegendPlan<'_>,
    footprints: &[Footprint],
    occupancy: &mut OccupancyGrid,
    room: f64,
) -> Vec<(usize, Label)> {
    let mut labels = Vec::new();
    let mut number = 0;
    let mut last = None;
    for (index, (series, footprint)) in plan.series.iter().zip(footprints).enumerate() {
        // The dots and jumps that follow a curve are part of it.
        let is_part_of_last = series.id.is_empty() && last == Some(series.mark.id);
        number += usize::from(!is_part_of_last);
        last = Some(series.mark.id);
        let owner = occupancy.add(number, series.mark, footprint);
        let is_tag = !series.mark.tag.is_empty();
        let words = if is_tag { &series.mark.tag } else { &series.name };
        if !words.is_empty() && (is_tag || !plan.is_in_legend[index]) {
            let mut label = Label::new(page, words, is_tag, footprint, owner, room);
            // The tag of one piece of a path keeps to its middle half, or it could be the next piece's.
            if is_tag && matches!(series.mark.geometry, Geometry::Lines(..)) {
                label.anchors.truncate(label.anchors.len() / 2);
            }
            if !label.anchors.is_empty() {
                labels.push((index, label));
            }
        }
    }
    labels
}
