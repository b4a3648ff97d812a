//! A map on a page: links as arrows, switches as boxes, and stations as dots with their names beside them.

use std::collections::HashMap;

use kurbo::{Size, Vec2};
use lastbit_engine::model::id::{NodeId, PortId};

use super::axes::{colour_bar_width, draw_colour_bar};
use super::rect::RectExt;
use super::{Drawing, Frame, LINE, MARGIN, Page, Pen, Point, Rect, SMALL, Shape};
use crate::plot::{Figure, Ink, Link, MapNode, NetworkMap, Part, Range, clipped_segment};

// Lengths in type sizes.
/// Around the nodes, for their names.
const INSET: [f64; 2] = [3.2, 1.9];
const STATION_RADIUS: f64 = 0.36;
/// From the middle of a link to each of its directions.
const LANE: f64 = 0.24;
const KEY_HEIGHT: f64 = 9.0;
/// If the usual link is shorter than this, everything shrinks, and switches have their names beside them.
const LEAST_LABELLED_LINK: f64 = 3.2;
/// On such a map with more nodes than this, only the chosen path has names.
const MOST_CROWDED_NAMES: usize = 40;
/// A page that is narrower has smaller names.
const NARROW_PAGE: f64 = 32.0;
/// A map of few nodes is not blown up until its usual link is longer than this.
const LONGEST_LINK: f64 = 13.0;

/// What is drawn so far, for the names to keep clear of.
struct Obstacles {
    room: Rect,
    areas: Vec<Rect>,
    lines: Vec<[Point; 2]>,
}

fn part_within(line: [Point; 2], area: Rect) -> Option<[Point; 2]> {
    let ranges = [Range { low: area.x0, high: area.x1 }, Range { low: area.y0, high: area.y1 }];
    let part = clipped_segment(line.map(|end| [end.x, end.y]), ranges)?;
    Some(part.map(|[x, y]| Point::new(x, y)))
}

fn direction([from, to]: [Point; 2]) -> Vec2 {
    (to - from) / from.distance(to).max(1e-3)
}

/// A box of this size that stands `gap` from a point in a direction.
fn beside(point: Point, direction: Vec2, gap: f64, size: Size) -> Rect {
    let reach = direction.x.abs().max(direction.y.abs());
    let to_centre = Vec2::new(direction.x * size.width, direction.y * size.height) / (2.0 * reach);
    Rect::from_center_size(point + gap * direction + to_centre, size)
}

impl Obstacles {
    /// The first of these places that covers the fewest links, and no node or name.
    fn claim(&mut self, places: impl Iterator<Item = Rect>) -> Option<Rect> {
        let is_free = |place: &Rect| self.areas.iter().all(|area| !area.overlaps(*place));
        let crosses = |line: &&[Point; 2], place: Rect| {
            Rect::from_points(line[0], line[1]).inflate(0.5, 0.5).overlaps(place)
                && part_within(**line, place).is_some()
        };
        let free = places.map(|place| place.within(self.room)).filter(is_free);
        let best = free.min_by_key(|place| self.lines.iter().filter(|line| crosses(line, *place)).count())?;
        self.areas.push(best);
        Some(best)
    }
}

/// The median length of a link, in the map's own units.
fn usual_link(map: &NetworkMap) -> f64 {
    let length = |link: &Link| {
        let [from, to] = link.ends.map(|node| map.nodes[node].at);
        (to[0] - from[0]).hypot(to[1] - from[1])
    };
    let mut lengths: Vec<f64> = map.links.iter().map(length).filter(|length| *length > 0.0).collect();
    lengths.sort_by(f64::total_cmp);
    lengths.get(lengths.len() / 2).copied().unwrap_or(100.0)
}

/// The height that suits a map on a page of this width.
pub(super) fn height(figure: &Figure, map: &NetworkMap, page: Page) -> f64 {
    let shape = map.y.length() / figure.x.range.length();
    (0.75 * page.width * shape)
        .clamp((KEY_HEIGHT - 1.0) * page.type_size, (0.5 * page.width).max(22.0 * page.type_size))
}

/// What is left of a frame's side for the nodes.
fn inner(side: f64, axis: usize, em: f64) -> f64 {
    (side - 2.0 * (INSET[axis] * em).min(0.1 * side + 0.4 * em)).max(em)
}

/// The frame that shows all that must be in view, at one scale for both axes.
fn frame(figure: &Figure, map: &NetworkMap, area: Rect, em: f64) -> Frame {
    let sides = [area.width(), area.height()];
    let ranges = [figure.x.range, map.y];
    let scales = [0, 1].map(|axis| inner(sides[axis], axis, em) / ranges[axis].length());
    let largest = if figure.x.range == figure.x.fit { LONGEST_LINK * em / usual_link(map) } else { f64::INFINITY };
    let scale = scales[0].min(scales[1]).min(largest);
    let [x, y] = [0, 1].map(|axis| {
        let middle = ranges[axis].at(0.5);
        let half = sides[axis] / scale / 2.0;
        Range::new(middle - half, middle + half)
    });
    Frame { id: Part::Map, area, x, y, bands: Vec::new(), grid: Default::default(), units: [1.0; 2], outlined: false }
}

/// The ranges with which a map is drawn just as it is here.
pub fn ranges_of_map(drawing: &Drawing) -> [Range; 2] {
    let frame = &drawing.frames[0];
    let sides = [frame.area.width(), frame.area.height()];
    let ranges = [frame.x, frame.y];
    [0, 1].map(|axis| {
        let half = inner(sides[axis], axis, drawing.page.type_size) / sides[axis] / 2.0;
        Range::new(ranges[axis].at(0.5 - half), ranges[axis].at(0.5 + half))
    })
}

pub(super) fn draw_map(drawing: &mut Drawing, figure: &Figure, map: &NetworkMap, room: Rect) {
    let page = drawing.page;
    let em = drawing.page.type_size;
    let key_height = (KEY_HEIGHT * em).min(room.height() - em).max(em);
    let key_width = figure.colour_bar.as_ref().map_or(0.0, |bar| colour_bar_width(bar, page, key_height));
    let area = Rect { x1: (room.x1 - key_width).max(room.x0 + em), ..room }.inflate(-MARGIN * em, -MARGIN * em);
    let frame = frame(figure, map, area, em);
    let link_length = usual_link(map) / frame.x.length() * area.width();
    let size = (link_length / (LEAST_LABELLED_LINK * em)).clamp(0.35, 1.0);
    draw_links(drawing, &frame, map, size);
    for (id, node) in
        map.nodes.iter_enumerated().filter(|(_, node)| frame.x.contains(node.at[0]) && frame.y.contains(node.at[1]))
    {
        draw_node(drawing, id, node, frame.to_page(node.at), size, 0.75 * link_length);
    }
    draw_map_labels(drawing, &frame, map, size >= 1.0);
    let key = Rect { y0: area.y1 - key_height, ..area };
    if let Some(bar) = &figure.colour_bar {
        draw_colour_bar(drawing, bar, key);
    }
    drawing.frames.push(frame);
}

/// Each direction keeps to its right. Several between the same nodes lie side by side.
fn draw_links(drawing: &mut Drawing, frame: &Frame, map: &NetworkMap, size: f64) {
    let em = size * drawing.page.type_size;
    let mut lanes = HashMap::<[NodeId; 2], f64>::new();
    for (port, link) in map.links.iter_enumerated() {
        let mut line = link.ends.map(|node| frame.to_page(map.nodes[node].at));
        let lane = *lanes.entry(link.ends).and_modify(|lane| *lane += 2.0).or_insert(1.0);
        if link.ends[0] == link.ends[1] {
            // A port that leads back to its own node is a stub beside it.
            line = [-1.2, 1.2].map(|side| line[0] + em * Vec2::new(side, -1.5));
        }
        let to_the_right = direction(line).turn_90();
        let line = line.map(|end| end + lane * LANE * em * to_the_right);
        drawing.links.extend(part_within(line, frame.area).map(|line| (port, line)));
    }
    let mut in_order: Vec<(PortId, [Point; 2])> = drawing.links.clone();
    in_order.sort_by_key(|(port, _)| map.links[*port].is_on_path);
    for (port, line) in in_order {
        draw_link(drawing, &map.links[port], line, size);
    }
}

fn draw_link(drawing: &mut Drawing, link: &Link, line: [Point; 2], size: f64) {
    let (ink, width) = if link.is_on_path { (Ink::Accent, 4.0) } else { (link.ink, size * (0.7 + 2.6 * link.weight)) };
    drawing.brush().stroke(line.into(), ink, width);
    // Half a head, on the outer side, so that it does not cover the way back.
    let along = direction(line);
    let head = (size * 7.0 + width) * drawing.page.stroke_unit();
    let tip = line[0].midpoint(line[1]) + head / 2.0 * along;
    let foot = tip - head * along;
    drawing.shapes.push(Shape::Polygon(vec![foot, tip, foot + 0.6 * head * along.turn_90()], ink, 1.0));
}

fn draw_node(drawing: &mut Drawing, id: NodeId, node: &MapNode, point: Point, size: f64, widest: f64) {
    let page = drawing.page;
    let em = drawing.page.type_size;
    let (ink, width) = if node.is_on_path { (Ink::Accent, 1.8) } else { (Ink::Text, size) };
    let diameter = 2.0 * STATION_RADIUS * size * em;
    let mut area = Rect::from_center_size(point, (diameter, diameter));
    if node.is_switch {
        let name = (size >= 1.0).then(|| page.elided(&node.name, SMALL * em, widest.max(3.6 * em)));
        let text = name.map(|name| page.text(name, point, 0.5, SMALL, Ink::Text));
        area = text.as_ref().map_or(area.inflate(0.1 * em, 0.1 * em), |text| {
            Rect::from_center_size(point, (text.length + 0.6 * em, 1.45 * em))
        });
        drawing.shapes.push(Shape::Block(area, Ink::Grid, 1.0));
        drawing.brush().stroke(area.outline(), ink, width);
        if let Some(text) = text {
            drawing.write(text);
        }
    } else {
        let outline = Some(Pen::solid(ink, width * page.stroke_unit()));
        drawing.shapes.push(Shape::Circle {
            centre: point,
            radius: area.width() / 2.0,
            fill: Some(Ink::Paper),
            outline,
        });
    }
    drawing.nodes.push((id, area));
}

/// The chosen path's words choose their places first. A name that finds none is left out.
fn draw_map_labels(drawing: &mut Drawing, frame: &Frame, map: &NetworkMap, is_roomy: bool) {
    let em = drawing.page.type_size;
    let areas = drawing.nodes.iter().map(|(_, area)| *area).collect();
    let mut taken = Obstacles { room: frame.area, areas, lines: drawing.links.iter().map(|(_, line)| *line).collect() };
    if !map.caption.is_empty() {
        let Rect { x0, y0, x1, y1 } = frame.area;
        let corners = [(x0, y0), (x1, y0), (x0, y1), (x1, y1)].map(Point::from);
        let places = corners.into_iter().map(|corner| (corner, Vec2::new(1.0, 0.0), 0.0));
        let words = drawing.page.elided(&map.caption, SMALL * em, frame.area.width() - em);
        draw_map_label(drawing, &mut taken, &words, Ink::Accent, places);
    }
    for (port, line) in drawing.links.clone().into_iter().filter(|(port, _)| !map.links[*port].tag.is_empty()) {
        let to_the_right = direction(line).turn_90();
        let sides = [(to_the_right, 0.6), (-to_the_right, 0.9)];
        let places = sides
            .into_iter()
            .flat_map(|(side, gap)| [0.5, 0.35, 0.65].map(|share| (line[0].lerp(line[1], share), side, gap * em)));
        draw_map_label(drawing, &mut taken, &map.links[port].tag, Ink::Accent, places);
    }
    let mut nodes = drawing.nodes.clone();
    nodes.sort_by_key(|(id, _)| !map.nodes[*id].is_on_path);
    for (id, area) in nodes {
        let node = &map.nodes[id];
        let point = area.center();
        let wants_name =
            if is_roomy { !node.is_switch } else { node.is_on_path || map.nodes.len() <= MOST_CROWDED_NAMES };
        if !wants_name {
            continue;
        }
        // Away from its link first, and then further and further round.
        let neighbour = map
            .links
            .iter()
            .find(|link| link.ends.contains(&id))
            .map(|link| link.ends[usize::from(link.ends[0] == id)]);
        let away =
            neighbour.map_or(Vec2::new(0.0, 1.0), |other| direction([frame.to_page(map.nodes[other].at), point]));
        let first = (away.atan2() / std::f64::consts::FRAC_PI_4).round();
        let turns = [0.0, 1.0, -1.0, 2.0, -2.0, 3.0, -3.0, 4.0]
            .map(|turn| Vec2::from_angle((first + turn) * std::f64::consts::FRAC_PI_4));
        let ring = |further: f64| turns.into_iter().map(move |side| (point, side, 0.75 * area.width() + further * em));
        let places = ring(0.0).chain(ring(0.6));
        draw_map_label(drawing, &mut taken, &drawing.page.elided(&node.name, SMALL * em, 10.0 * em), Ink::Text, places);
    }
}

/// Each place is a point, a direction from it, and a gap.
fn draw_map_label(
    drawing: &mut Drawing,
    taken: &mut Obstacles,
    words: &str,
    ink: Ink,
    places: impl Iterator<Item = (Point, Vec2, f64)>,
) {
    let scale = if drawing.page.width < NARROW_PAGE * drawing.page.type_size { 0.78 } else { SMALL };
    let type_size = scale * drawing.page.type_size;
    let size = Size::new(drawing.page.measure(words, type_size) + 0.2 * type_size, LINE * type_size);
    if let Some(area) = taken.claim(places.map(|(point, side, gap)| beside(point, side, gap, size))) {
        drawing.shapes.push(Shape::Block(area, Ink::Paper, 0.85));
        drawing.write(drawing.page.text(words.to_owned(), area.center(), 0.5, scale, ink));
    }
}
