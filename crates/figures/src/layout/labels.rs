//! Finds a label its place: beside its own mark, nearer to that than to any other, and on nothing.

use super::crowding::{Crowding, INKED, Owners};
use super::marks::Footprint;
use super::{Area, LINE, Page, Spot, between, distance};

// Lengths in type sizes.
/// From a label to its mark.
const GAP: f32 = 0.3;
/// The least room around a label, for the width of a line.
const CLEARANCE: f32 = 0.09;
/// How much further out a label may stand. A name keeps to the first two.
const RINGS: [f32; 10] = [0.0, 0.2, 0.5, 1.2, 2.0, 3.0, 4.5, 6.5, 9.0, 12.0];
const RINGS_OF_A_NAME: usize = 2;
/// A tag that had a place in the last frame keeps to so many rings, and to the eight sides, so that a drag stays quick.
const RINGS_IN_MOTION: usize = 8;
/// A label that is further from its mark gets a line to it.
const NEEDS_LEADER: f32 = 0.85;
/// Another mark within this distance of a label costs so much. A name cannot bear the first.
const NEIGHBOURS: [(f32, f32); 3] = [(0.55, 2.5), (0.95, 0.8), (1.5, 0.3)];
/// Above, below, right, left, and the four corners.
const SIDES: [Spot; 8] =
    [[0.0, -1.0], [0.0, 1.0], [1.0, 0.0], [-1.0, 0.0], [-1.0, -1.0], [1.0, 1.0], [1.0, -1.0], [-1.0, 1.0]];
/// The directions between those. They lead a tag out of a wedge, so they are tried only from this ring on.
const BETWEEN_SIDES: [Spot; 8] =
    [[1.0, -0.4], [0.4, -1.0], [-0.4, -1.0], [-1.0, -0.4], [1.0, 0.4], [0.4, 1.0], [-0.4, 1.0], [-1.0, 0.4]];
const FIRST_FAR_RING: usize = 5;
/// How many places along a curve are tried.
const ANCHORS: usize = 31;
/// How many places within an area are tried, across and down.
const LATTICE: usize = 13;
/// The cost of each step down the lists of anchors and of sides.
const RANK: f32 = 0.04;
/// The cost of a tag on top of a mark, which is still better than no tag.
const COVERING: f32 = 25.0;
/// A label within this distance of another's arrow seems to be that one's, which costs so much.
const BY_AN_ARROW: f32 = 0.8;
const MISLEADING: f32 = 5.0;
/// The costs of standing by another label, and on a shaded area.
const BY_A_LABEL: f32 = 3.0;
const ON_A_SHADE: f32 = 0.9;
/// The cost of another mark between a label and its own.
const ACROSS_A_MARK: f32 = 2.0;
/// How much worse than the best a label's last place may be, and be kept.
const LOYALTY: f32 = 1.0;

/// One way to set a label's words.
pub(super) struct Form {
    pub lines: Vec<String>,
    pub is_turned: bool,
    pub size: [f32; 2],
    cost: f32,
}

/// How a label stands to its mark, as places in the lists of each.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spotting {
    ring: usize,
    anchor: usize,
    side: usize,
    pub(super) form: usize,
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

pub(super) struct Label {
    pub kind: Kind,
    /// The first is one level line.
    pub forms: Vec<Form>,
    /// The spots of its mark that it may stand by, best first.
    pub anchors: Vec<Spot>,
    pub owner: Owners,
}

impl Form {
    fn new(page: Page, lines: Vec<String>, is_turned: bool, cost: f32) -> Self {
        let size = page.label_scale() * page.type_size;
        let length = lines.iter().map(|line| page.measure(line, size)).fold(0.0, f32::max);
        let depth = ((lines.len() as f32 - 1.0) * LINE + 1.13) * size;
        Self { lines, is_turned, size: if is_turned { [depth, length] } else { [length, depth] }, cost }
    }
}

/// Evenly along strokes, from their middle outwards.
fn along(strokes: &[[Spot; 2]]) -> Vec<Spot> {
    let step = strokes.iter().map(|&[from, to]| distance(from, to)).sum::<f32>() / ANCHORS as f32;
    let mut spots = Vec::new();
    let mut next = step / 2.0;
    for &[from, to] in strokes {
        let length = distance(from, to);
        while next <= length && spots.len() < ANCHORS {
            spots.push((spots.len(), between(from, to, next / length.max(f32::MIN_POSITIVE))));
            next += step;
        }
        next -= length;
    }
    spots.sort_by_key(|(index, _)| index.abs_diff(ANCHORS / 2));
    spots.into_iter().map(|(_, spot)| spot).collect()
}

/// Spots in and among some areas, those nearest to their centre of mass first.
fn inside(shades: &[Area]) -> Vec<Spot> {
    let whole = shades.iter().copied().fold(shades[0], Area::hull);
    let mass = |area: &Area| (area.width() * area.height()).max(f32::MIN_POSITIVE);
    let total: f32 = shades.iter().map(mass).sum();
    let centre = [0, 1].map(|axis| shades.iter().map(|area| mass(area) / total * area.centre()[axis]).sum());
    let share = |step: usize| (step as f32 + 0.5) / LATTICE as f32;
    let down = |x: f32| (0..LATTICE).map(move |row| [x, whole.top + share(row) * whole.height()]);
    let columns = (0..LATTICE).map(|column| whole.left + share(column) * whole.width());
    // A narrow band could fall between the columns.
    let bands = shades.iter().filter(|area| area.height() == whole.height()).take(LATTICE).map(|area| area.centre()[0]);
    let mut spots: Vec<Spot> = columns.chain(bands).flat_map(down).collect();
    spots.sort_by(|left, right| distance(*left, centre).total_cmp(&distance(*right, centre)));
    spots
}

impl Label {
    /// `room` is the width of its frame.
    pub fn new(page: Page, words: &str, is_tag: bool, footprint: &Footprint, owner: Owners, room: f32) -> Self {
        let (kind, anchors) = match footprint {
            Footprint { shades, .. } if !shades.is_empty() => (Kind::Region, inside(shades)),
            Footprint { dots, .. } if !dots.is_empty() => (Kind::Name, vec![dots[dots.len() - 1].centre()]),
            Footprint { strokes, .. } => (Kind::Name, along(strokes)),
        };
        let size = page.label_scale() * page.type_size;
        let mut forms = vec![Form::new(page, page.wrapped(words, size, room - page.type_size), false, 0.0)];
        let narrower = page.wrapped(words, size, 0.72 * forms[0].size[0]);
        if narrower.len() == forms[0].lines.len() + 1 && !narrower.iter().any(|line| line.ends_with('…')) {
            forms.push(Form::new(page, narrower, false, 0.7));
        }
        let is_upright = footprint.dots.is_empty() && footprint.strokes.iter().all(|[from, to]| from[0] == to[0]);
        if is_upright && forms[0].size[0] > 2.0 * size {
            // Along an upright line a name reads best turned. In an area that is the last resort.
            let cost = match kind {
                Kind::Region => COVERING,
                _ if is_tag => 0.9,
                _ => -0.1,
            };
            forms.push(Form::new(page, vec![words.to_owned()], true, cost));
        }
        Self { kind: if is_tag { Kind::Tag } else { kind }, forms, anchors, owner }
    }

    /// The marks that it must not seem to belong to. A tag cannot help being near a curve that its own mark lies on.
    fn others(&self, anchor: Spot, crowding: &Crowding) -> Owners {
        let beneath = crowding.touching(Area::around(anchor, [0.0; 2])) & !crowding.arrows;
        // An arrow only ends on curves, and its label should keep away from those ends.
        let is_excused = self.kind == Kind::Tag && self.owner & crowding.arrows == 0;
        INKED & !self.owner & if is_excused { !beneath } else { Owners::MAX }
    }

    /// Whether another mark lies on the way to its own. Its own may end on another, so the last of the way does not count.
    fn is_cut_off(&self, [from, to]: [Spot; 2], type_size: f32, crowding: &Crowding) -> bool {
        let away = distance(from, to) / type_size;
        away > 1.5 * GAP
            && crowding.crossing([from, between(from, to, 1.0 - GAP / away)]) & self.others(to, crowding) != 0
    }

    /// The line from a label to its mark, if it needs one.
    pub fn leader(
        &self,
        area: Area,
        spotting: Option<Spotting>,
        type_size: f32,
        crowding: &Crowding,
    ) -> Option<[Spot; 2]> {
        let is_on_it =
            |spot: &&Spot| self.kind != Kind::Region || crowding.fills(self.owner, Area::around(**spot, [0.0; 2]));
        let lines = self.anchors.iter().filter(is_on_it).map(|&anchor| [area.nearest(anchor), anchor]);
        let shortest = lines.min_by(|left, right| distance(left[0], left[1]).total_cmp(&distance(right[0], right[1])));
        let is_needed = |line: &[Spot; 2]| {
            distance(line[0], line[1]) > NEEDS_LEADER * type_size || self.is_cut_off(*line, type_size, crowding)
        };
        let shortest = shortest.filter(is_needed)?;
        let chosen = spotting.map(|spotting| self.anchors[spotting.anchor]);
        Some(chosen.map_or(shortest, |anchor| [area.nearest(anchor), anchor]))
    }
}

pub(super) struct Labeller<'a> {
    pub crowding: &'a Crowding,
    /// Where labels may be.
    pub room: Area,
    pub type_size: f32,
    /// The labels and the legend so far.
    pub taken: Vec<Area>,
}

impl Labeller<'_> {
    pub fn is_free(&self, area: Area) -> bool {
        !self.taken.iter().any(|taken| taken.grown(0.15 * self.type_size).overlaps(area))
    }

    fn area(&self, label: &Label, spotting: Spotting) -> Option<Area> {
        let size = label.forms.get(spotting.form)?.size;
        let anchor = *label.anchors.get(spotting.anchor)?;
        if size[0] > self.room.width() || size[1] > self.room.height() {
            return None;
        }
        let reach = (GAP * self.type_size).max(1.5 * self.crowding.cell) + RINGS[spotting.ring] * self.type_size;
        // The lone anchor of a dot is at its middle.
        let reach = if label.anchors.len() == 1 { reach + GAP * self.type_size } else { reach };
        let side = match label.kind {
            Kind::Region => [0.0; 2],
            _ => *SIDES.iter().chain(&BETWEEN_SIDES).nth(spotting.side)?,
        };
        let reach = if side[0] * side[1] == 0.0 { reach } else { 0.75 * reach };
        Some(
            Area::around([0, 1].map(|axis| anchor[axis] + side[axis] * (size[axis] / 2.0 + reach)), size)
                .within(self.room),
        )
    }

    /// What is wrong with a place apart from its distance, or `None` if it will not do or would cost `limit`.
    fn trouble(&self, label: &Label, area: Area, anchor: Spot, limit: f32) -> Option<f32> {
        let others = label.others(anchor, self.crowding);
        let crowding = self.crowding;
        let is_near = |owners: Owners, reach: f32| crowding.meets(owners, area.grown(reach * self.type_size));
        let may_cover = label.kind == Kind::Tag && limit > COVERING;
        if label.kind == Kind::Region {
            let is_clear = crowding.fills(label.owner, area.grown(0.1 * self.type_size)) && !is_near(INKED, 0.15);
            return (is_clear && self.is_free(area)).then_some(0.0);
        }
        if !self.is_free(area) || (!may_cover && is_near(INKED, CLEARANCE)) {
            return None;
        }
        let nearest = NEIGHBOURS.iter().position(|&(reach, _)| is_near(others, reach));
        let crowded = nearest.map_or(0.0, |index| NEIGHBOURS[index].1);
        let is_by_an_arrow = is_near(others & crowding.arrows, BY_AN_ARROW);
        if crowded >= limit || (label.kind == Kind::Name && (nearest == Some(0) || is_by_an_arrow)) {
            return None;
        }
        // Without a line to its mark, a label is taken for that of whatever is nearest.
        let away = distance(area.nearest(anchor), anchor) / self.type_size;
        let is_nearer_to_another = nearest == Some(0) && away <= NEEDS_LEADER && is_near(others, away - GAP / 2.0);
        let covered = if may_cover {
            (crowding.touching(area.grown(CLEARANCE * self.type_size)) & INKED).count_ones()
        } else {
            0
        };
        let costs = [
            (is_by_an_arrow || is_nearer_to_another, MISLEADING),
            (!self.is_free(area.grown(0.8 * self.type_size)), BY_A_LABEL),
            (is_near(!INKED, 0.0), ON_A_SHADE),
        ];
        let lesser: f32 = costs.into_iter().filter(|(applies, _)| *applies).map(|(_, cost)| cost).sum();
        Some(crowded + lesser + COVERING * covered as f32)
    }

    /// A place and its cost, if that is below `limit`.
    fn judged(&self, label: &Label, spotting: Spotting, limit: f32) -> Option<(f32, Spotting, Area)> {
        let rank = RANK * (spotting.anchor + spotting.side) as f32 + label.forms.get(spotting.form)?.cost;
        let area = (rank + RINGS[spotting.ring] < limit).then(|| self.area(label, spotting))??;
        let leader = [area.nearest(label.anchors[spotting.anchor]), label.anchors[spotting.anchor]];
        let away = distance(leader[0], leader[1]) / self.type_size;
        let mut cost = rank + away;
        if cost >= limit || (away > NEEDS_LEADER && label.kind != Kind::Tag) {
            return None;
        }
        cost += self.trouble(label, area, leader[1], limit - cost)?;
        let is_cut_off = label.is_cut_off(leader, self.type_size, self.crowding);
        if is_cut_off {
            cost += ACROSS_A_MARK;
        }
        // A line to the end of a mark, or to where it meets another, could mean that other.
        if is_cut_off || away > NEEDS_LEADER {
            let target = Area::around(leader[1], [self.type_size; 2]);
            let is_at_a_crossing = self.crowding.meets(label.others(leader[1], self.crowding), target);
            cost += RANK * spotting.anchor as f32 + if is_at_a_crossing { ACROSS_A_MARK } else { 0.0 };
        }
        if away > NEEDS_LEADER && !self.is_free(Area::between(leader[0], leader[1])) {
            cost += MISLEADING;
        }
        (cost < limit).then_some((cost, spotting, area))
    }

    /// Takes the best place, which is the `usual` one unless another is much better.
    pub fn place(&mut self, label: &Label, usual: Option<Spotting>) -> Option<(Spotting, Area)> {
        let (rings, sides) = match label.kind {
            Kind::Tag if usual.is_some() => (RINGS_IN_MOTION, SIDES.len()),
            Kind::Tag => (RINGS.len(), SIDES.len() + BETWEEN_SIDES.len()),
            Kind::Name => (RINGS_OF_A_NAME, SIDES.len()),
            Kind::Region => (1, 1),
        };
        let mut best = usual.and_then(|usual| self.judged(label, usual, f32::MAX));
        let mut limit = best.map_or(f32::MAX, |(cost, ..)| cost - LOYALTY);
        for (ring, &reach) in RINGS.iter().enumerate().take(rings) {
            if reach >= limit {
                break;
            }
            let sides = if ring < FIRST_FAR_RING { sides.min(SIDES.len()) } else { sides };
            for anchor in 0..label.anchors.len() {
                for (side, form) in (0..sides).flat_map(|side| (0..label.forms.len()).map(move |form| (side, form))) {
                    if let Some(better) = self.judged(label, Spotting { ring, anchor, side, form }, limit) {
                        limit = better.0;
                        best = Some(better);
                    }
                }
            }
        }
        let (_, spotting, area) = best?;
        self.taken.push(area);
        Some((spotting, area))
    }
}
