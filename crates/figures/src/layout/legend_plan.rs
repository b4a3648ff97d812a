//! Which of a panel's names go to its legend, and where that stands.

use std::collections::BTreeMap;

use kurbo::{Size, Vec2};
use lastbit_engine::model::scenario::Place;

use super::labels::Labeller;
use super::legend::{Legend, Slot};
use super::occupancy::INKED;
use super::rect::RectExt;
use super::series::{self, Series};
use super::{Frame, LayoutCache, MARGIN, Page, Rect};
use crate::plot::{Figure, Geometry, Mark, Panel, Vertical};

/// Within a legend's outline, in type sizes.
pub(super) const PADDING: f64 = 0.25;

/// What is settled about a panel's names.
pub(super) struct LegendPlan<'a> {
    pub panel: &'a Panel,
    pub id: String,
    pub series: Vec<Series<'a>>,
    /// For each series, whether its name is in the legend.
    pub is_in_legend: Vec<bool>,
    /// Whether the legend is above the frame, as on the screen or for lack of room inside.
    has_strip: bool,
    /// Whether the user wants no legend.
    is_left_out: bool,
    /// Where the entries of its strip are to stay.
    pub held: Option<&'a StripEntries>,
    /// Where the user has put labels.
    pub places: &'a BTreeMap<String, Place>,
}

/// A legend above its frame: where it begins, and its entries in order.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct StripEntries {
    pub left: f64,
    pub slots: Vec<Slot>,
}

/// Where a legend may stand, as shares of the room that it leaves across and down, and what each place costs:
/// a corner, the middle of a side, or anywhere else.
fn legend_positions() -> impl Iterator<Item = ([f64; 2], f64)> {
    let corners = [[1.0, 0.0], [0.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    let sides = [[0.5, 0.0], [0.5, 1.0], [1.0, 0.5], [0.0, 0.5]];
    let elsewhere =
        (0..=8_u8).flat_map(|down| (0..=8_u8).map(move |across| [across, down].map(|step| f64::from(step) / 8.0)));
    let ranked = corners.into_iter().chain(sides).zip(0_u8..).map(|(position, rank)| (position, f64::from(rank)));
    ranked.chain(elsewhere.map(|position| (position, 9.0)))
}

/// Whether its name can stand beside it. Of many dots, a name beside one would seem to mean that one.
fn can_be_labelled(mark: &Mark) -> bool {
    let is_one_thing = match &mark.geometry {
        Geometry::Lines(..) | Geometry::Arrow(..) | Geometry::Boxes(..) | Geometry::Areas(_) => true,
        Geometry::Dots(points, _) => points.len() == 1,
        Geometry::Words(..) | Geometry::Caption => false,
    };
    is_one_thing && !mark.is_in_legend && !mark.hidden && mark.tag.is_empty()
}

impl<'a> LegendPlan<'a> {
    pub fn new(figure: &'a Figure, panel: &'a Panel, id: String, page: Page) -> Self {
        let series = series::of(figure, panel, &id, page.interactive);
        let is_left_out =
            figure.finish.labels.get(&format!("{id}.legend")).is_some_and(|words| words.trim().is_empty());
        let is_in_legend = series.iter().map(|series| !can_be_labelled(series.mark)).collect();
        let mut plan = Self {
            panel,
            id,
            series,
            is_in_legend,
            has_strip: false,
            is_left_out,
            held: None,
            places: &figure.finish.places,
        };
        if !matches!(panel.y, Vertical::Scale(_)) {
            plan.move_all_to_legend();
        } else if page.interactive {
            // Inside the frame, it would have to get out of the way of a curve that is dragged.
            plan.use_strip();
        }
        plan
    }

    /// Moves every name to a legend above the frame, unless the user has placed it.
    pub fn move_all_to_legend(&mut self) {
        for (series, is_in_legend) in self.series.iter().zip(&mut self.is_in_legend) {
            *is_in_legend |= !self.places.contains_key(&series.id);
        }
        self.use_strip();
    }

    /// Keeps the names and the entries of its legend where they were.
    pub fn hold(&mut self, before: &'a LayoutCache) {
        for (series, is_in_legend) in self.series.iter().zip(&mut self.is_in_legend) {
            *is_in_legend |= before.in_legend.contains(&series.id);
        }
        self.held = before.entries.get(&self.id);
    }

    pub fn use_strip(&mut self) {
        self.has_strip = !self.places.contains_key(&self.legend_id());
    }

    pub fn has_strip(&self) -> bool {
        self.has_strip
    }

    pub fn legend_id(&self) -> String {
        format!("{}.legend", self.id)
    }

    pub fn in_legend(&self) -> Vec<&Series<'a>> {
        let in_legend = self
            .series
            .iter()
            .zip(&self.is_in_legend)
            .filter(|(series, is_in_legend)| **is_in_legend && !series.name.is_empty() && !self.is_left_out);
        in_legend.map(|(series, _)| series).collect()
    }

    pub fn strip(&self, page: Page) -> Option<Legend<'_>> {
        let margin = MARGIN * page.type_size;
        let room = page.width - margin - self.held.map_or(margin, |held| held.left - 0.01);
        let slots = self.held.map_or(&[][..], |held| &held.slots);
        self.has_strip
            .then(|| Legend::of(&self.in_legend(), slots, page, room, false))
            .filter(|legend| legend.size.height > 0.0)
    }

    pub fn strip_height(&self, page: Page) -> f64 {
        self.strip(page).map_or(0.0, |legend| legend.size.height + 0.15 * page.type_size)
    }

    /// The shapes that its legend may take inside a frame, best first.
    pub fn legends(&self, page: Page, room: Rect) -> Vec<Legend<'_>> {
        let in_legend = self.in_legend();
        let padding = 2.0 * PADDING * page.type_size;
        let mut shapes = [(1.0, true), (0.62, true), (1.0, false), (0.62, false)];
        if room.height() < 9.0 * page.type_size {
            shapes.rotate_left(2);
        }
        let legend = |(share, is_column): (f64, bool)| {
            Legend::of(&in_legend, &[], page, share * room.width() - padding, is_column)
        };
        shapes.into_iter().map(legend).collect()
    }

    /// The shape and the outline of its legend inside the frame, where it covers nothing.
    pub fn inner_legend(&self, page: Page, frame: &Frame, labeller: &Labeller<'_>) -> Option<(usize, Rect)> {
        let room = labeller.room;
        let em = page.type_size;
        let padding = 2.0 * PADDING * em;
        let sizes: Vec<Size> =
            self.legends(page, room).iter().map(|legend| legend.size + Size::new(padding, padding)).collect();
        let mut fitting = sizes.iter().enumerate().filter(|(_, size)| size.height <= room.height());
        if let Some(&place) = self.places.get(&self.legend_id()) {
            let (shape, size) = fitting.next().unwrap_or((0, &sizes[0]));
            return Some((shape, Rect::from_center_size(frame.point_of(place), *size).within(page.rect())));
        }
        let mut best: Option<(f64, usize, Rect)> = None;
        for ((shape, size), (position, rank)) in
            fitting.flat_map(|shape| legend_positions().map(move |position| (shape, position)))
        {
            let spare = room.size() - *size;
            let area = Rect::from_origin_size(
                room.origin() + Vec2::new(position[0] * spare.width, position[1] * spare.height),
                *size,
            );
            if best.is_some_and(|best| best.0 <= rank + shape as f64) {
                continue;
            }
            let under = labeller.occupancy.touching(area.inflate(0.15 * em, 0.15 * em));
            if under & INKED != 0 || !labeller.is_free(area) {
                continue;
            }
            let is_cramped = under != 0 || labeller.occupancy.meets(INKED, area.inflate(0.8 * em, 0.8 * em));
            let cost = if is_cramped { 3.5 } else { 0.0 } + rank + shape as f64;
            if best.is_none_or(|best| cost < best.0) {
                best = Some((cost, shape, area));
            }
        }
        best.map(|(_, shape, area)| (shape, area))
    }
}
