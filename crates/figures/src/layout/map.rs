//! A map on a page: links as arrows, switches as boxes, and stations as dots with their names beside them.

use std::collections::HashMap;

use lastbit_engine::model::id::{NodeId, PortId};

use super::axes::colour_bar_width;
use super::{Area, Drawing, Frame, LINE, MARGIN, Page, Pen, SMALL, Shape, Spot, between, distance};
use crate::plot::{Chart, Figure, Ink, Link, Part, Range, Site, clipped_segment};

// Lengths in type sizes.
/// Around the nodes, for their names.
const INSET: [f32; 2] = [3.2, 1.9];
const STATION_RADIUS: f32 = 0.36;
/// From the middle of a link to each of its directions.
const LANE: f32 = 0.24;
const KEY_HEIGHT: f32 = 9.0;
/// If the usual link is shorter than this, only the chosen path has names, and everything shrinks.
const ROOMY_LINK: f32 = 3.2;
/// A map of few nodes is not blown up until its usual link is longer than this.
const LONGEST_LINK: f32 = 13.0;

/// What is drawn so far, for the names to keep clear of.
struct Taken {
    room: Area,
    areas: Vec<Area>,
    lines: Vec<[Spot; 2]>,
}

fn part_within(line: [Spot; 2], area: Area) -> Option<[Spot; 2]> {
    let range = |low: f32, high: f32| Range { low: low.into(), high: high.into() };
    let points = line.map(|spot| spot.map(f64::from));
    let part = clipped_segment(points, [range(area.left, area.right), range(area.top, area.bottom)])?;
    Some(part.map(|point| point.map(|side| side as f32)))
}

fn moved([x, y]: Spot, [right, down]: Spot, by: f32) -> Spot {
    [x + by * right, y + by * down]
}

fn direction([from, to]: [Spot; 2]) -> Spot {
    let length = distance(from, to).max(1e-3);
    [(to[0] - from[0]) / length, (to[1] - from[1]) / length]
}

/// A box of this size that stands `gap` from a spot in a direction.
fn beside(spot: Spot, [right, down]: Spot, gap: f32, [width, height]: [f32; 2]) -> Area {
    let reach = right.abs().max(down.abs());
    let [x, y] = moved(spot, [right, down], gap);
    Area::around([x + right / reach * width / 2.0, y + down / reach * height / 2.0], [width, height])
}

impl Taken {
    /// The first of these places that covers the fewest links, and no node or name.
    fn claim(&mut self, places: impl Iterator<Item = Area>) -> Option<Area> {
        let is_free = |place: &Area| self.areas.iter().all(|area| !area.overlaps(*place));
        let crosses = |line: &&[Spot; 2], place: Area| {
            Area::between(line[0], line[1]).grown(0.5).overlaps(place) && part_within(**line, place).is_some()
        };
        let free = places.map(|place| place.within(self.room)).filter(is_free);
        let best = free.min_by_key(|place| self.lines.iter().filter(|line| crosses(line, *place)).count())?;
        self.areas.push(best);
        Some(best)
    }
}

/// The median length of a link, in the map's own units.
fn usual_link(chart: &Chart) -> f64 {
    let length = |link: &Link| {
        let [from, to] = link.ends.map(|node| chart.sites[node].at);
        (to[0] - from[0]).hypot(to[1] - from[1])
    };
    let mut lengths: Vec<f64> = chart.links.iter().map(length).filter(|length| *length > 0.0).collect();
    lengths.sort_by(f64::total_cmp);
    lengths.get(lengths.len() / 2).copied().unwrap_or(100.0)
}

/// The height that suits a map on a page of this width.
pub(super) fn height(figure: &Figure, chart: &Chart, page: Page) -> f32 {
    let shape = (chart.y.length() / figure.x.range.length()) as f32;
    (0.75 * page.width * shape)
        .clamp((KEY_HEIGHT - 1.0) * page.type_size, (0.5 * page.width).max(22.0 * page.type_size))
}

/// What is left of a frame's side for the nodes.
fn inner(side: f32, axis: usize, em: f32) -> f32 {
    (side - 2.0 * INSET[axis] * em).max(em)
}

/// The frame that shows all that must be in view, at one scale for both axes.
fn frame(figure: &Figure, chart: &Chart, area: Area, em: f32) -> Frame {
    let sides = [area.width(), area.height()];
    let ranges = [figure.x.range, chart.y];
    let scales = [0, 1].map(|axis| f64::from(inner(sides[axis], axis, em)) / ranges[axis].length());
    let largest =
        if figure.x.range == figure.x.fit { f64::from(LONGEST_LINK * em) / usual_link(chart) } else { f64::INFINITY };
    let scale = scales[0].min(scales[1]).min(largest);
    let [x, y] = [0, 1].map(|axis| {
        let middle = ranges[axis].at(0.5);
        let half = f64::from(sides[axis]) / scale / 2.0;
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
        let half = f64::from(inner(sides[axis], axis, drawing.page.type_size) / sides[axis]) / 2.0;
        Range::new(ranges[axis].at(0.5 - half), ranges[axis].at(0.5 + half))
    })
}

impl Drawing {
    pub(super) fn map(&mut self, figure: &Figure, chart: &Chart, room: Area) {
        let page = self.page;
        let em = self.page.type_size;
        let key_height = (KEY_HEIGHT * em).min(room.height() - em).max(em);
        let key_width = figure.colour_bar.as_ref().map_or(0.0, |bar| colour_bar_width(bar, page, key_height));
        let area = Area { right: (room.right - key_width).max(room.left + em), ..room }.grown(-MARGIN * em);
        let frame = frame(figure, chart, area, em);
        let link_length = (usual_link(chart) / frame.x.length()) as f32 * area.width();
        let size = (link_length / (ROOMY_LINK * em)).clamp(0.35, 1.0);
        self.links(&frame, chart, size);
        for (id, site) in chart
            .sites
            .iter_enumerated()
            .filter(|(_, site)| frame.x.contains(site.at[0]) && frame.y.contains(site.at[1]))
        {
            self.site(id, site, frame.spot(site.at), size, 0.75 * link_length);
        }
        self.map_labels(&frame, chart, size >= 1.0);
        let key = Area { top: area.bottom - key_height, ..area };
        figure.colour_bar.iter().for_each(|bar| self.colour_bar(bar, key));
        self.frames.push(frame);
    }

    /// Each direction keeps to its right. Several between the same nodes lie side by side.
    fn links(&mut self, frame: &Frame, chart: &Chart, size: f32) {
        let em = size * self.page.type_size;
        let mut lanes = HashMap::<[NodeId; 2], f32>::new();
        for (port, link) in chart.links.iter_enumerated() {
            let mut line = link.ends.map(|node| frame.spot(chart.sites[node].at));
            let lane = *lanes.entry(link.ends).and_modify(|lane| *lane += 2.0).or_insert(1.0);
            if link.ends[0] == link.ends[1] {
                // A port that leads back to its own node is a stub beside it.
                line = [-1.2, 1.2].map(|side| moved(line[0], [side, -1.5], em));
            }
            let [right, down] = direction(line);
            let line = line.map(|spot| moved(spot, [-down, right], lane * LANE * em));
            self.links.extend(part_within(line, frame.area).map(|line| (port, line)));
        }
        let mut in_order: Vec<(PortId, [Spot; 2])> = self.links.clone();
        in_order.sort_by_key(|(port, _)| chart.links[*port].is_on_path);
        in_order.into_iter().for_each(|(port, line)| self.link(&chart.links[port], line, size));
    }

    fn link(&mut self, link: &Link, line: [Spot; 2], size: f32) {
        let (ink, width) =
            if link.is_on_path { (Ink::Accent, 4.0) } else { (link.ink, size * (0.7 + 2.6 * link.weight)) };
        self.brush().stroke(line.into(), ink, width);
        // Half a head, on the outer side, so that it does not cover the way back.
        let along = direction(line);
        let head = (size * 7.0 + width) * self.page.stroke_unit();
        let tip = moved(between(line[0], line[1], 0.5), along, head / 2.0);
        let foot = moved(tip, along, -head);
        self.shapes.push(Shape::Polygon(vec![foot, tip, moved(foot, [-along[1], along[0]], 0.6 * head)], ink, 1.0));
    }

    fn site(&mut self, id: NodeId, site: &Site, spot: Spot, size: f32, widest: f32) {
        let page = self.page;
        let em = self.page.type_size;
        let (ink, width) = if site.is_on_path { (Ink::Accent, 1.8) } else { (Ink::Text, size) };
        let mut area = Area::around(spot, [2.0 * STATION_RADIUS * size * em; 2]);
        if site.is_switch {
            let name = (size >= 1.0).then(|| page.elided(&site.name, SMALL * em, widest.max(2.5 * em)));
            let text = name.map(|name| page.text(name, spot, 0.5, SMALL, Ink::Text));
            area = text
                .as_ref()
                .map_or(area.grown(0.1 * em), |text| Area::around(spot, [text.length + 0.6 * em, 1.45 * em]));
            self.shapes.push(Shape::Block(area, Ink::Grid, 1.0));
            self.brush().stroke(area.outline(), ink, width);
            text.into_iter().for_each(|text| self.write(text));
        } else {
            let outline = Some(Pen::solid(ink, width * page.stroke_unit()));
            self.shapes.push(Shape::Circle {
                centre: spot,
                radius: area.width() / 2.0,
                fill: Some(Ink::Paper),
                outline,
            });
        }
        self.sites.push((id, area));
    }

    /// The chosen path's words choose their places first. A name that finds none is left out.
    fn map_labels(&mut self, frame: &Frame, chart: &Chart, is_roomy: bool) {
        let em = self.page.type_size;
        let areas = self.sites.iter().map(|(_, area)| *area).collect();
        let mut taken = Taken { room: frame.area, areas, lines: self.links.iter().map(|(_, line)| *line).collect() };
        if !chart.caption.is_empty() {
            let Area { left, top, right, bottom } = frame.area;
            let corners = [[left, top], [right, top], [left, bottom], [right, bottom]];
            let places = corners.into_iter().map(|corner| (corner, [1.0, 0.0], 0.0));
            let words = self.page.elided(&chart.caption, SMALL * em, frame.area.width() - em);
            self.map_label(&mut taken, &words, Ink::Accent, places);
        }
        for (port, line) in self.links.clone().into_iter().filter(|(port, _)| !chart.links[*port].tag.is_empty()) {
            let [right, down] = direction(line);
            let sides = [([-down, right], 0.6), ([down, -right], 0.9)];
            let places = sides.into_iter().flat_map(|(side, gap)| {
                [0.5, 0.35, 0.65].map(|share| (between(line[0], line[1], share), side, gap * em))
            });
            self.map_label(&mut taken, &chart.links[port].tag, Ink::Accent, places);
        }
        let mut sites = self.sites.clone();
        sites.sort_by_key(|(id, _)| !chart.sites[*id].is_on_path);
        for (id, area) in sites {
            let site = &chart.sites[id];
            let spot = area.centre();
            let wants_name = if is_roomy { !site.is_switch } else { site.is_on_path };
            if !wants_name {
                continue;
            }
            // Away from its link first, and then further and further round.
            let neighbour = chart
                .links
                .iter()
                .find(|link| link.ends.contains(&id))
                .map(|link| link.ends[usize::from(link.ends[0] == id)]);
            let away = neighbour.map_or([0.0, 1.0], |other| direction([frame.spot(chart.sites[other].at), spot]));
            let first = (away[1].atan2(away[0]) / std::f32::consts::FRAC_PI_4).round();
            let turns = [0.0, 1.0, -1.0, 2.0, -2.0, 3.0, -3.0, 4.0]
                .map(|turn| ((first + turn) * std::f32::consts::FRAC_PI_4).sin_cos());
            let places = turns.into_iter().map(|(down, right)| (spot, [right, down], 0.75 * area.width()));
            self.map_label(&mut taken, &self.page.elided(&site.name, SMALL * em, 10.0 * em), Ink::Text, places);
        }
    }

    /// Each place is a spot, a direction from it, and a gap.
    fn map_label(&mut self, taken: &mut Taken, words: &str, ink: Ink, places: impl Iterator<Item = (Spot, Spot, f32)>) {
        let type_size = SMALL * self.page.type_size;
        let size = [self.page.measure(words, type_size) + 0.2 * type_size, LINE * type_size];
        if let Some(area) = taken.claim(places.map(|(spot, side, gap)| beside(spot, side, gap, size))) {
            self.shapes.push(Shape::Block(area, Ink::Paper, 0.85));
            self.write(self.page.text(words.to_owned(), area.centre(), 0.5, SMALL, ink));
        }
    }
}
