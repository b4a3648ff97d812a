//! The ranges that a plot shows. One rule holds for all: what matters stays in view, an axis grows smoothly when it
//! must, and it shrinks only at rest, once its subject has become small.

use lastbit_engine::numbers::quantity::{Dimension, Unit};
use lastbit_figures::plot::{Axis, Figure, Range, Vertical};

/// How quickly a range closes on its goal, per second.
const EASING: f32 = 7.0;
/// An axis that must grow during a drag makes room for so many times its subject, which can then be seen to grow.
const HEADROOM: f64 = 1.5;
/// At rest, an axis shrinks once its subject has less than this share of it.
const LEAST_SHARE: f64 = 0.45;
/// At rest, an axis gives up its unit once it counts so many.
const MOST_UNITS: f64 = 1e5;
/// How many times its subject a view may be.
const WIDEST: f64 = 1000.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Motion {
    Resting,
    Dragging,
    Locked,
}

/// One axis, as it follows its subject.
#[derive(Clone, Copy, Debug)]
struct Follower {
    shown: Range,
    goal: Option<Range>,
    dimension: Dimension,
    unit: Unit,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Camera {
    /// What the user has panned or zoomed to. Such an axis no longer follows its subject.
    steered_x: Option<Range>,
    steered_y: Option<Range>,
    x: Option<Follower>,
    /// By the id of the panel, from the top.
    ys: Vec<(String, Follower)>,
}

fn covers(outer: Range, inner: Range) -> bool {
    outer.hull(inner) == outer
}

impl Follower {
    fn on(axis: &Axis) -> Self {
        let unit = axis.dimension.unit_for(axis.fit.magnitude());
        Self { shown: axis.fit, goal: None, dimension: axis.dimension, unit }
    }

    fn ease(&mut self, share: f64) {
        let Some(goal) = self.goal else { return };
        let towards = |from: f64, to: f64| from + share * (to - from);
        self.shown = Range::new(towards(self.shown.low, goal.low), towards(self.shown.high, goal.high));
        if goal.share(self.shown.low).abs() < 0.002 && (goal.share(self.shown.high) - 1.0).abs() < 0.002 {
            self.shown = goal;
            self.goal = None;
        }
    }

    /// Returns whether it had to change at once.
    fn follow(&mut self, axis: &Axis, motion: Motion) -> bool {
        if self.dimension != axis.dimension {
            *self = Self::on(axis);
            return true;
        }
        let before = self.shown;
        let aimed_at = self.goal.unwrap_or(before);
        let needed = axis.needed.unwrap_or(if motion == Motion::Dragging { before } else { axis.fit });
        match motion {
            Motion::Locked => self.goal = None,
            Motion::Dragging => {
                let pivot = if needed.contains(0.0) { 0.0 } else { needed.at(0.5) };
                let roomy = |end: f64| pivot + HEADROOM * (end - pivot);
                let mut goal = aimed_at.hull(before);
                if !covers(goal, needed) {
                    goal = goal.hull(axis.fit).hull(Range::new(roomy(needed.low), roomy(needed.high)));
                }
                self.shown = before.hull(needed);
                self.goal = Some(goal).filter(|goal| *goal != self.shown);
            }
            Motion::Resting => {
                let is_lost = !covers(aimed_at, needed) || axis.fit.length() < LEAST_SHARE * aimed_at.length();
                if is_lost {
                    self.goal = Some(axis.fit);
                }
                if is_lost || aimed_at.magnitude() > MOST_UNITS * self.unit.size() {
                    self.unit = self.dimension.unit_for(self.goal.unwrap_or(before).magnitude());
                }
            }
        }
        self.shown != before
    }

    fn apply(&self, axis: &mut Axis) {
        // The room for a label is a share of the range, or the range would seem to move with the label's level.
        axis.labelled = axis.labelled.map(|level| Some(self.shown.at(axis.fit.share(level?))));
        axis.range = self.shown;
        axis.kept_unit = Some(self.unit);
    }
}

impl Camera {
    pub fn x(&self) -> Option<Range> {
        self.steered_x.or(self.x.map(|x| x.shown))
    }

    /// Of the first panel.
    pub fn y(&self) -> Option<Range> {
        self.steered_y.or(self.ys.first().map(|(_, y)| y.shown))
    }

    pub fn is_steered(&self) -> bool {
        self.steered_x.is_some()
    }

    /// Stops short of the finest range, where a further zoom would only push the view sideways. Without a `y`, the
    /// panels fit what is then in view.
    pub fn look_at(&mut self, x: Range, y: Option<Range>) {
        if !x.is_finest() {
            *self = Self { steered_x: Some(x), steered_y: y, ..Self::default() };
        }
    }

    /// Takes a pan or a zoom, unless it would lose the subject altogether.
    pub fn steer(&mut self, figure: &Figure, x: Range, y: Option<Range>) {
        let is_sane = |range: Range, fit: Range| {
            !range.is_finest() && range.length() <= WIDEST * fit.length() && fit.share(range.low).abs() <= WIDEST
        };
        let y_fit = figure.scales().next().map(|(_, axis)| axis.fit);
        if is_sane(x, figure.x.fit) && y.zip(y_fit).is_none_or(|(y, fit)| is_sane(y, fit)) {
            self.look_at(x, y);
        }
    }

    /// Moves on by so many seconds. Call it before the figure is made.
    pub fn advance(&mut self, elapsed: f32) {
        let share = f64::from(1.0 - (-EASING * elapsed.clamp(0.005, 0.25)).exp());
        for follower in self.x.iter_mut().chain(self.ys.iter_mut().map(|(_, y)| y)) {
            follower.ease(share);
        }
    }

    pub fn is_moving(&self) -> bool {
        self.x.iter().chain(self.ys.iter().map(|(_, y)| y)).any(|follower| follower.goal.is_some())
    }

    /// Returns whether x, and whether the first y, had to change at once.
    pub fn follow(&mut self, figure: &Figure, [across, up]: [Motion; 2]) -> [bool; 2] {
        let goal_of_x = |camera: &Self| camera.x.and_then(|x| x.goal);
        let goal_before = goal_of_x(self);
        let is_x_new =
            self.steered_x.is_none() && self.x.get_or_insert(Follower::on(&figure.x)).follow(&figure.x, across);
        let is_refitted = across == Motion::Resting && goal_of_x(self) != goal_before;
        let known = std::mem::take(&mut self.ys);
        let mut is_y_new = false;
        for (id, axis) in figure.scales().filter(|_| self.steered_y.is_none()) {
            let mut follower = known.iter().find(|(own, _)| *own == id).map_or(Follower::on(axis), |(_, own)| *own);
            if is_refitted {
                follower.goal = Some(axis.fit);
            }
            is_y_new |= follower.follow(axis, up) && self.ys.is_empty();
            self.ys.push((id, follower));
        }
        [is_x_new, is_y_new]
    }

    /// Gives a figure's axes their ranges and units.
    pub fn apply(&self, figure: &mut Figure) {
        if let Some(x) = &self.x {
            x.apply(&mut figure.x);
        }
        for (id, panel) in figure.panel_ids().into_iter().zip(&mut figure.panels) {
            if let (Vertical::Scale(axis), Some((_, y))) = (&mut panel.y, self.ys.iter().find(|(own, _)| *own == id)) {
                y.apply(axis);
            }
        }
    }
}
