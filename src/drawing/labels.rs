//! Finds a label its place: beside its own mark, nearer to that than to any other, and on nothing.

use super::crowding::{Crowding, INKED, Owners};
use super::marks::Footprint;
use super::{Area, LINE, Page, SMALL, Spot, between, distance};

// Lengths in type sizes.
/// From a label to its mark.
const GAP: f32 = 0.3;
/// How much further out a label may stand. A name keeps to the first two.
const RINGS: [f32; 8] = [0.0, 0.2, 0.5, 1.2, 2.0, 3.0, 4.5, 6.5];
const RINGS_OF_A_NAME: usize = 2;
/// A label that is further from its mark gets a line to it.
pub(super) const NEEDS_LEADER: f32 = 1.0;
/// Another mark within this distance of a label costs so much. A name cannot bear the first.
const NEIGHBOURS: [(f32, f32); 3] = [(0.55, 2.5), (0.95, 0.8), (1.5, 0.3)];
/// Above, below, right, left, and the four corners.
const SIDES: [Spot; 8] =
    [[0.0, -1.0], [0.0, 1.0], [1.0, 0.0], [-1.0, 0.0], [-1.0, -1.0], [1.0, 1.0], [1.0, -1.0], [-1.0, 1.0]];
/// How many places along a curve are tried.
const ANCHORS: usize = 31;
/// The cost of a tag on top of a mark, which is still better than no tag.
const COVERING: f32 = 12.0;
/// A label within this distance of another's arrow seems to be that one's, which costs so much.
const BY_AN_ARROW: f32 = 0.8;
const MISLEADING: f32 = 5.0;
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
pub(crate) struct Spotting {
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
        let size = SMALL * page.type_size;
        let length = lines.iter().map(|line| page.measure(line, size)).fold(0.0, f32::max);
        let depth = ((lines.len() as f32 - 1.0) * LINE + 1.13) * size;
        Self { lines, is_turned, size: if is_turned { [depth, length] } else { [length, depth] }, cost }
    }
}

/// Evenly along strokes, from their middle outwards.
fn along(strokes: &[[Spot; 2]]) -> Vec<Spot> {
    let step = strokes.iter().map(|&[from, to]| distance(from, to)).sum::<f32>() / ANCHORS as f32;
    let (mut spots, mut next) = (Vec::new(), step / 2.0);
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

/// Spots inside the widest of some areas, the most central first.
fn inside(shades: &[Area]) -> Vec<Spot> {
    let middle = shades[shades.len() / 2].centre()[1];
    let mut shades = shades.to_vec();
    let rank = |area: &Area| 0.01 * (area.centre()[1] - middle).abs() - area.width();
    shades.sort_by(|left, right| rank(left).total_cmp(&rank(right)));
    let spots = |area: &Area| {
        let spot = |across: f32, down: f32| [area.left + across * area.width(), area.top + down * area.height()];
        [0.5, 0.3, 0.7]
            .into_iter()
            .flat_map(move |across| [0.5, 0.35, 0.65, 0.2, 0.8].map(|down| spot(across, down)))
            .collect::<Vec<_>>()
    };
    shades.iter().take(8).flat_map(spots).collect()
}

impl Label {
    /// `room` is the width of its frame.
    pub fn new(page: Page, words: &str, is_tag: bool, footprint: &Footprint, owner: Owners, room: f32) -> Self {
        let (kind, anchors) = match footprint {
            Footprint { shades, .. } if !shades.is_empty() => (Kind::Region, inside(shades)),
            Footprint { dots, .. } if !dots.is_empty() => (Kind::Name, vec![dots[dots.len() - 1].centre()]),
            Footprint { strokes, .. } => (Kind::Name, along(strokes)),
        };
        let size = SMALL * page.type_size;
        let mut forms = vec![Form::new(page, page.wrapped(words, size, room - page.type_size), false, 0.0)];
        let narrower = page.wrapped(words, size, 0.72 * forms[0].size[0]);
        if narrower.len() == forms[0].lines.len() + 1 && !narrower.iter().any(|line| line.ends_with('…')) {
            forms.push(Form::new(page, narrower, false, 0.7));
        }
        let is_upright = footprint.dots.is_empty() && footprint.strokes.iter().all(|[from, to]| from[0] == to[0]);
        if is_upright && forms[0].size[0] > 2.0 * size {
            forms.push(Form::new(
                page,
                vec![words.to_owned()],
                true,
                if is_tag || kind == Kind::Region { 0.9 } else { -0.1 },
            ));
        }
        Self { kind: if is_tag { Kind::Tag } else { kind }, forms, anchors, owner }
    }

    /// The line from a label to its mark, if it needs one.
    pub fn leader(&self, area: Area, type_size: f32) -> Option<[Spot; 2]> {
        let lines = self.anchors.iter().map(|&anchor| [area.nearest(anchor), anchor]);
        let shortest = lines.min_by(|left, right| distance(left[0], left[1]).total_cmp(&distance(right[0], right[1])));
        shortest.filter(|&[from, to]| distance(from, to) > NEEDS_LEADER * type_size)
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
        let (size, anchor) = (label.forms.get(spotting.form)?.size, *label.anchors.get(spotting.anchor)?);
        if size[0] > self.room.width() || size[1] > self.room.height() {
            return None;
        }
        let reach = (GAP * self.type_size).max(1.5 * self.crowding.cell) + RINGS[spotting.ring] * self.type_size;
        // The lone anchor of a dot is at its middle.
        let reach = if label.anchors.len() == 1 { reach + GAP * self.type_size } else { reach };
        let side = if label.kind == Kind::Region { [0.0; 2] } else { SIDES[spotting.side] };
        let reach = if side[0] * side[1] == 0.0 { reach } else { 0.75 * reach };
        Some(
            Area::around([0, 1].map(|axis| anchor[axis] + side[axis] * (size[axis] / 2.0 + reach)), size)
                .within(self.room),
        )
    }

    /// What is wrong with a place apart from its distance, or `None` if it will not do.
    fn trouble(&self, label: &Label, area: Area) -> Option<f32> {
        let under = self.crowding.touching(area);
        if !self.is_free(area) || (under & INKED != 0 && label.kind != Kind::Tag) {
            return None;
        }
        if label.kind == Kind::Region {
            return self.crowding.fills(label.owner, area.grown(0.1 * self.type_size)).then_some(0.0);
        }
        let others = INKED & !label.owner;
        let is_near = |reach: f32| self.crowding.touching(area.grown(reach * self.type_size)) & others != 0;
        let nearest = NEIGHBOURS.iter().position(|&(reach, _)| is_near(reach));
        if nearest == Some(0) && label.kind == Kind::Name {
            return None;
        }
        let is_by_a_label = !self.is_free(area.grown(0.5 * self.type_size));
        let crowded = nearest.map_or(0.0, |index| NEIGHBOURS[index].1) + if is_by_a_label { 0.6 } else { 0.0 };
        let shaded = if under & !INKED == 0 { 0.0 } else { 0.4 };
        let is_by_an_arrow = nearest.is_some()
            && self.crowding.touching(area.grown(BY_AN_ARROW * self.type_size)) & others & self.crowding.arrows != 0;
        let misleading = if is_by_an_arrow { MISLEADING } else { 0.0 };
        Some(crowded + shaded + misleading + COVERING * (under & INKED).count_ones() as f32)
    }

    /// A place and its cost, if that is below `limit`.
    fn judged(&self, label: &Label, spotting: Spotting, limit: f32) -> Option<(f32, Spotting, Area)> {
        let area = self.area(label, spotting)?;
        let leader = [area.nearest(label.anchors[spotting.anchor]), label.anchors[spotting.anchor]];
        let away = distance(leader[0], leader[1]) / self.type_size;
        let mut cost = 0.04 * (spotting.anchor + spotting.side) as f32 + label.forms[spotting.form].cost + away;
        if cost >= limit || (away > NEEDS_LEADER && label.kind != Kind::Tag) {
            return None;
        }
        cost += self.trouble(label, area)?;
        if away > NEEDS_LEADER {
            let is_astray = self.crowding.crossing(leader) & INKED & !label.owner != 0;
            let meets_a_label = !self.is_free(Area::between(leader[0], leader[1]));
            cost += 0.5 + if is_astray { 1.5 } else { 0.0 } + if meets_a_label { 4.0 } else { 0.0 };
        }
        (cost < limit).then_some((cost, spotting, area))
    }

    /// Takes the best place, which is the `usual` one unless another is much better.
    pub fn place(&mut self, label: &Label, usual: Option<Spotting>) -> Option<(Spotting, Area)> {
        let (rings, sides) = match label.kind {
            Kind::Tag => (RINGS.len(), SIDES.len()),
            Kind::Name => (RINGS_OF_A_NAME, SIDES.len()),
            Kind::Region => (1, 1),
        };
        let mut best = usual.and_then(|usual| self.judged(label, usual, f32::MAX));
        let mut limit = best.map_or(f32::MAX, |(cost, ..)| cost - LOYALTY);
        for (ring, &reach) in RINGS.iter().enumerate().take(rings) {
            if reach >= limit {
                break;
            }
            for anchor in 0..label.anchors.len() {
                for (side, form) in (0..sides).flat_map(|side| (0..label.forms.len()).map(move |form| (side, form))) {
                    if let Some(better) = self.judged(label, Spotting { ring, anchor, side, form }, limit) {
                        (limit, best) = (better.0, Some(better));
                    }
                }
            }
        }
        let (_, spotting, area) = best?;
        self.taken.push(area);
        Some((spotting, area))
    }
}
