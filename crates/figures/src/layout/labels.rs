//! Finds a label its place: beside its own mark, nearer to that than to any other, and on nothing.

use kurbo::{Size, Vec2};

use super::marks::Footprint;
use super::occupancy::{INKED, OccupancyGrid, SeriesMask};
use super::rect::RectExt;
use super::{LINE, Page, Point, Rect};

// Lengths in type sizes.
/// From a label to its mark.
const GAP: f64 = 0.3;
/// The least room around a label, for the width of a line.
const CLEARANCE: f64 = 0.09;
/// How much further out a label may stand. A name keeps to the first two.
const RINGS: [f64; 10] = [0.0, 0.2, 0.5, 1.2, 2.0, 3.0, 4.5, 6.5, 9.0, 12.0];
const RINGS_OF_A_NAME: usize = 2;
/// A tag that had a place in the last frame keeps to so many rings, and to the eight sides, so that a drag stays quick.
const RINGS_IN_MOTION: usize = 8;
/// A label that is further from its mark gets a line to it.
const NEEDS_LEADER: f64 = 0.85;
/// Another mark within this distance of a label costs so much. A name cannot bear the first.
const NEIGHBOURS: [(f64, f64); 3] = [(0.55, 2.5), (0.95, 0.8), (1.5, 0.3)];
/// Above, below, right, left, and the four corners.
const SIDES: [Vec2; 8] = [
    Vec2::new(0.0, -1.0),
    Vec2::new(0.0, 1.0),
    Vec2::new(1.0, 0.0),
    Vec2::new(-1.0, 0.0),
    Vec2::new(-1.0, -1.0),
    Vec2::new(1.0, 1.0),
    Vec2::new(1.0, -1.0),
    Vec2::new(-1.0, 1.0),
];
/// The directions between those. They lead a tag out of a wedge, so they are tried only from this ring on.
const BETWEEN_SIDES: [Vec2; 8] = [
    Vec2::new(1.0, -0.4),
    Vec2::new(0.4, -1.0),
    Vec2::new(-0.4, -1.0),
    Vec2::new(-1.0, -0.4),
    Vec2::new(1.0, 0.4),
    Vec2::new(0.4, 1.0),
    Vec2::new(-0.4, 1.0),
    Vec2::new(-1.0, 0.4),
];
const FIRST_FAR_RING: usize = 5;
/// How many places along a curve are tried.
const ANCHORS: usize = 31;
/// How many places within an area are tried, across and down.
const LATTICE: usize = 13;
/// The cost of each step down the lists of anchors and of sides.
const RANK: f64 = 0.04;
/// The cost of a tag on top of a mark, which is still better than no tag.
const COVERING: f64 = 25.0;
/// A label within this distance of another's arrow seems to be that one's, which costs so much.
const BY_AN_ARROW: f64 = 0.8;
const MISLEADING: f64 = 5.0;
/// The costs of standing by another label, and on a shaded area.
const BY_A_LABEL: f64 = 3.0;
const ON_A_SHADE: f64 = 0.9;
/// The cost of another mark between a label and its own.
const ACROSS_A_MARK: f64 = 2.0;
/// How much worse than the best a label's last place may be, and be kept.
const HYSTERESIS: f64 = 1.0;

/// One way to set a label's words.
#[derive(Clone)]
pub(super) struct TextBlock {
    pub lines: Vec<String>,
    pub is_turned: bool,
    pub size: Size,
    cost: f64,
}

/// How a label stands to its mark, as places in the lists of each.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placement {
    ring: usize,
    anchor: usize,
    side: usize,
    pub(super) block: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// A measure, which must be placed.
    Tag,
    /// A name, which goes to the legend unless it has a clear place.
    Name,
    /// The name of an area, inside it.
    Region,
}

#[derive(Clone)]
pub(super) struct Label {
    pub kind: Kind,
    /// The first is one level line.
    pub blocks: Vec<TextBlock>,
    /// The points of its mark that it may stand by, best first.
    pub anchors: Vec<Point>,
    pub owner: SeriesMask,
}

impl TextBlock {
    fn new(page: Page, lines: Vec<String>, is_turned: bool, cost: f64) -> Self {
        let size = page.label_scale() * page.type_size;
        let length = lines.iter().map(|line| page.measure(line, size)).fold(0.0, f64::max);
        let depth = ((lines.len() as f64 - 1.0) * LINE + 1.13) * size;
        Self {
            lines,
            is_turned,
            size: if is_turned { Size::new(depth, length) } else { Size::new(length, depth) },
            cost,
        }
    }
}

/// Evenly along strokes, from their middle outwards.
fn along(strokes: &[[Point; 2]]) -> Vec<Point> {
    let step = strokes.iter().map(|&[from, to]| from.distance(to)).sum::<f64>() / ANCHORS as f64;
    let mut points = Vec::new();
    let mut next = step / 2.0;
    for &[from, to] in strokes {
        let length = from.distance(to);
        while next <= length && points.len() < ANCHORS {
            points.push((points.len(), from.lerp(to, next / length.max(f64::MIN_POSITIVE))));
            next += step;
        }
        next -= length;
    }
    points.sort_by_key(|(index, _)| index.abs_diff(ANCHORS / 2));
    points.into_iter().map(|(_, point)| point).collect()
}

/// Points in and among some areas, those nearest to their centre of mass first.
fn inside(shades: &[Rect]) -> Vec<Point> {
    let whole = shades.iter().fold(shades[0], |whole, shade| whole.union(*shade));
    let mass = |area: &Rect| area.area().max(f64::MIN_POSITIVE);
    let total: f64 = shades.iter().map(mass).sum();
    let centre = shades.iter().map(|area| mass(area) / total * area.center().to_vec2()).sum::<Vec2>().to_point();
    let share = |step: usize| (step as f64 + 0.5) / LATTICE as f64;
    let down = |x: f64| (0..LATTICE).map(move |row| Point::new(x, whole.y0 + share(row) * whole.height()));
    let columns = (0..LATTICE).map(|column| whole.x0 + share(column) * whole.width());
    // A narrow band could fall between the columns.
    let bands = shades.iter().filter(|area| area.height() == whole.height()).take(LATTICE).map(|area| area.center().x);
    let mut points: Vec<Point> = columns.chain(bands).flat_map(down).collect();
    points.sort_by(|left, right| left.distance(centre).total_cmp(&right.distance(centre)));
    points
}

impl Label {
    /// `room` is the width of its frame.
    pub fn new(page: Page, words: &str, is_tag: bool, footprint: &Footprint, owner: SeriesMask, room: f64) -> Self {
        let (kind, anchors) = match footprint {
            Footprint { shades, .. } if !shades.is_empty() => (Kind::Region, inside(shades)),
            Footprint { dots, .. } if !dots.is_empty() => (Kind::Name, vec![dots[dots.len() - 1].center()]),
            Footprint { strokes, .. } => (Kind::Name, along(strokes)),
        };
        let size = page.label_scale() * page.type_size;
        let mut blocks = vec![TextBlock::new(page, page.wrapped(words, size, room - page.type_size), false, 0.0)];
        let narrower = page.wrapped(words, size, 0.72 * blocks[0].size.width);
        if narrower.len() == blocks[0].lines.len() + 1 && !narrower.iter().any(|line| line.ends_with('…')) {
            blocks.push(TextBlock::new(page, narrower, false, 0.7));
        }
        let is_upright = footprint.dots.is_empty() && footprint.strokes.iter().all(|[from, to]| from.x == to.x);
        if is_upright && blocks[0].size.width > 2.0 * size {
            // Along an upright line a name reads best turned. In an area that is the last resort.
            let cost = match kind {
                Kind::Region => COVERING,
                _ if is_tag => 0.9,
                _ => -0.1,
            };
            blocks.push(TextBlock::new(page, vec![words.to_owned()], true, cost));
        }
        Self { kind: if is_tag { Kind::Tag } else { kind }, blocks, anchors, owner }
    }

    /// The marks that it must not seem to belong to. A tag cannot help being near a curve that its own mark lies on.
    fn others(&self, anchor: Point, occupancy: &OccupancyGrid) -> SeriesMask {
        let beneath = occupancy.touching(Rect::from_center_size(anchor, Size::ZERO)) & !occupancy.arrows;
        // An arrow only ends on curves, and its label should keep away from those ends.
        let is_excused = self.kind == Kind::Tag && self.owner & occupancy.arrows == 0;
        INKED & !self.owner & if is_excused { !beneath } else { SeriesMask::MAX }
    }

    /// Whether another mark lies on the way to its own. Its own may end on another, so the last of the way does not count.
    fn is_cut_off(&self, [from, to]: [Point; 2], type_size: f64, occupancy: &OccupancyGrid) -> bool {
        let away = from.distance(to) / type_size;
        away > 1.5 * GAP
            && occupancy.crossing([from, from.lerp(to, 1.0 - GAP / away)]) & self.others(to, occupancy) != 0
    }

    /// The line from a label to its mark, if it needs one.
    pub fn leader(
        &self,
        area: Rect,
        placement: Option<Placement>,
        type_size: f64,
        occupancy: &OccupancyGrid,
    ) -> Option<[Point; 2]> {
        let is_on_it = |point: &&Point| {
            self.kind != Kind::Region || occupancy.fills(self.owner, Rect::from_center_size(**point, Size::ZERO))
        };
        let lines = self.anchors.iter().filter(is_on_it).map(|&anchor| [area.nearest(anchor), anchor]);
        let shortest = lines.min_by(|left, right| left[0].distance(left[1]).total_cmp(&right[0].distance(right[1])));
        let is_needed = |line: &[Point; 2]| {
            line[0].distance(line[1]) > NEEDS_LEADER * type_size || self.is_cut_off(*line, type_size, occupancy)
        };
        let shortest = shortest.filter(is_needed)?;
        let chosen = placement.map(|placement| self.anchors[placement.anchor]);
        Some(chosen.map_or(shortest, |anchor| [area.nearest(anchor), anchor]))
    }
}

pub(super) struct Labeller<'a> {
    pub occupancy: &'a OccupancyGrid,
    /// Where labels may be.
    pub room: Rect,
    pub type_size: f64,
    /// The labels and the legend so far.
    pub taken: Vec<Rect>,
}

impl Labeller<'_> {
    pub fn is_free(&self, area: Rect) -> bool {
        !self.taken.iter().any(|taken| taken.inflate(0.15 * self.type_size, 0.15 * self.type_size).overlaps(area))
    }

    fn area(&self, label: &Label, placement: Placement) -> Option<Rect> {
        let size = label.blocks.get(placement.block)?.size;
        let anchor = *label.anchors.get(placement.anchor)?;
        if size.width > self.room.width() || size.height > self.room.height() {
            return None;
        }
        let reach = (GAP * self.type_size).max(1.5 * self.occupancy.cell) + RINGS[placement.ring] * self.type_size;
        // The lone anchor of a dot is at its middle.
        let reach = if label.anchors.len() == 1 { reach + GAP * self.type_size } else { reach };
        let side = match label.kind {
            Kind::Region => Vec2::ZERO,
            _ => *SIDES.iter().chain(&BETWEEN_SIDES).nth(placement.side)?,
        };
        let reach = if side.x * side.y == 0.0 { reach } else { 0.75 * reach };
        let offset = Vec2::new(side.x * (size.width / 2.0 + reach), side.y * (size.height / 2.0 + reach));
        Some(Rect::from_center_size(anchor + offset, size).within(self.room))
    }

    /// What is wrong with a place apart from its or `None` if it will not do or would cost `limit`.
    fn penalty(&self, label: &Label, area: Rect, anchor: Point, limit: f64) -> Option<f64> {
        let others = label.others(anchor, self.occupancy);
        let occupancy = self.occupancy;
        let is_near = |owners: SeriesMask, reach: f64| {
            occupancy.meets(owners, area.inflate(reach * self.type_size, reach * self.type_size))
        };
        let may_cover = label.kind == Kind::Tag && limit > COVERING;
        if label.kind == Kind::Region {
            let is_clear = occupancy.fills(label.owner, area.inflate(0.1 * self.type_size, 0.1 * self.type_size))
                && !is_near(INKED, 0.15);
            return (is_clear && self.is_free(area)).then_some(0.0);
        }
        if !self.is_free(area) || (!may_cover && is_near(INKED, CLEARANCE)) {
            return None;
        }
        let nearest = NEIGHBOURS.iter().position(|&(reach, _)| is_near(others, reach));
        let crowded = nearest.map_or(0.0, |index| NEIGHBOURS[index].1);
        let is_by_an_arrow = is_near(others & occupancy.arrows, BY_AN_ARROW);
        if crowded >= limit || (label.kind == Kind::Name && (nearest == Some(0) || is_by_an_arrow)) {
            return None;
        }
        // Without a line to its mark, a label is taken for that of whatever is nearest.
        let away = area.nearest(anchor).distance(anchor) / self.type_size;
        let is_nearer_to_another = nearest == Some(0) && away <= NEEDS_LEADER && is_near(others, away - GAP / 2.0);
        let covered = if may_cover {
            (occupancy.touching(area.inflate(CLEARANCE * self.type_size, CLEARANCE * self.type_size)) & INKED)
                .count_ones()
        } else {
            0
        };
        let costs = [
            (is_by_an_arrow || is_nearer_to_another, MISLEADING),
            (!self.is_free(area.inflate(0.8 * self.type_size, 0.8 * self.type_size)), BY_A_LABEL),
            (is_near(!INKED, 0.0), ON_A_SHADE),
        ];
        let lesser: f64 = costs.into_iter().filter(|(applies, _)| *applies).map(|(_, cost)| cost).sum();
        Some(crowded + lesser + COVERING * covered as f64)
    }

    /// A place and its cost, if that is below `limit`.
    fn evaluate(&self, label: &Label, placement: Placement, limit: f64) -> Option<(f64, Placement, Rect)> {
        let rank = RANK * (placement.anchor + placement.side) as f64 + label.blocks.get(placement.block)?.cost;
        let area = (rank + RINGS[placement.ring] < limit).then(|| self.area(label, placement))??;
        let leader = [area.nearest(label.anchors[placement.anchor]), label.anchors[placement.anchor]];
        let away = leader[0].distance(leader[1]) / self.type_size;
        let mut cost = rank + away;
        if cost >= limit || (away > NEEDS_LEADER && label.kind != Kind::Tag) {
            return None;
        }
        cost += self.penalty(label, area, leader[1], limit - cost)?;
        let is_cut_off = label.is_cut_off(leader, self.type_size, self.occupancy);
        if is_cut_off {
            cost += ACROSS_A_MARK;
        }
        // A line to the end of a mark, or to where it meets another, could mean that other.
        if is_cut_off || away > NEEDS_LEADER {
            let target = Rect::from_center_size(leader[1], (self.type_size, self.type_size));
            let is_at_a_crossing = self.occupancy.meets(label.others(leader[1], self.occupancy), target);
            cost += RANK * placement.anchor as f64 + if is_at_a_crossing { ACROSS_A_MARK } else { 0.0 };
        }
        if away > NEEDS_LEADER && !self.is_free(Rect::from_points(leader[0], leader[1])) {
            cost += MISLEADING;
        }
        (cost < limit).then_some((cost, placement, area))
    }

    /// While the layout is held, a label stays where it was if it can. The legend cannot grow then, so a name with no
    /// clear place stands as a tag does: further off, with a line to its mark.
    pub fn hold(&mut self, label: &Label, previous: Option<Placement>) -> Option<(Placement, Rect)> {
        let kept = previous.and_then(|previous| self.keep(label, previous));
        let near = kept.or_else(|| self.place(label, previous.filter(|_| label.kind != Kind::Region)));
        near.or_else(|| self.place(&Label { kind: Kind::Tag, ..label.clone() }, previous))
    }

    /// Takes the same place as before, unless another label or a distance is there.
    fn keep(&mut self, label: &Label, placement: Placement) -> Option<(Placement, Rect)> {
        let is_clear = |area: &Rect| self.is_free(*area) && !self.occupancy.meets(self.occupancy.arrows, *area);
        let area = self.area(label, placement).filter(|area| label.kind != Kind::Region && is_clear(area))?;
        self.taken.push(area);
        Some((placement, area))
    }

    /// Takes the best place, which is the `previous` one unless another is much better.
    pub fn place(&mut self, label: &Label, previous: Option<Placement>) -> Option<(Placement, Rect)> {
        let (rings, sides) = match label.kind {
            Kind::Tag if previous.is_some() => (RINGS_IN_MOTION, SIDES.len()),
            Kind::Tag => (RINGS.len(), SIDES.len() + BETWEEN_SIDES.len()),
            Kind::Name => (RINGS_OF_A_NAME, SIDES.len()),
            Kind::Region => (1, 1),
        };
        let mut best = previous.and_then(|previous| self.evaluate(label, previous, f64::MAX));
        let mut limit = best.map_or(f64::MAX, |(cost, ..)| cost - HYSTERESIS);
        for (ring, &reach) in RINGS.iter().enumerate().take(rings) {
            if reach >= limit {
                break;
            }
            let sides = if ring < FIRST_FAR_RING { sides.min(SIDES.len()) } else { sides };
            for anchor in 0..label.anchors.len() {
                for (side, block) in (0..sides).flat_map(|side| (0..label.blocks.len()).map(move |block| (side, block)))
                {
                    if let Some(better) = self.evaluate(label, Placement { ring, anchor, side, block }, limit) {
                        limit = better.0;
                        best = Some(better);
                    }
                }
            }
        }
        let (_, placement, area) = best?;
        self.taken.push(area);
        Some((placement, area))
    }
}
