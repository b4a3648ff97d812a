//! The ranges that a plot shows.

use lastbit_figures::plot::{Figure, Range, Vertical};

/// How quickly a range closes on a new fit, per second.
const EASING: f32 = 14.0;
/// How many times its subject a view may be.
const WIDEST: f64 = 1000.0;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Camera {
    pub x: Option<Range>,
    pub y: Option<Range>,
    /// Once the user has panned or zoomed, it no longer follows the subject.
    pub manual: bool,
    easing: bool,
}

fn y_fit(figure: &Figure) -> Option<Range> {
    if let Vertical::Scale(axis) = &figure.panels[0].y { Some(axis.fit) } else { None }
}

impl Camera {
    /// Stops short of the finest range, where a further zoom would only push the view sideways.
    pub fn look_at(&mut self, x: Range) {
        if !x.is_finest() {
            self.x = Some(x);
            self.manual = true;
        }
    }

    /// Takes a pan or a zoom, unless it would lose the subject altogether.
    pub fn steer(&mut self, figure: &Figure, x: Range, y: Option<Range>) {
        let is_sane = |range: Range, fit: Range| {
            !range.is_finest() && range.length() <= WIDEST * fit.length() && fit.share(range.low).abs() <= WIDEST
        };
        if is_sane(x, figure.x.fit) && y.zip(y_fit(figure)).is_none_or(|(y, fit)| is_sane(y, fit)) {
            self.look_at(x);
            self.y = y;
        }
    }

    /// Holds still during a drag, and afterwards eases to a new fit if the subject has left the view or shrunk in it.
    /// Returns whether it is moving.
    pub fn follow(&mut self, figure: &Figure, zooms_y: bool, is_held: bool, elapsed: f32) -> bool {
        let fits = [Some(figure.x.fit), y_fit(figure).filter(|_| zooms_y)];
        let mut axes: Vec<(&mut Range, Range)> = [&mut self.x, &mut self.y]
            .into_iter()
            .zip(fits)
            .filter_map(|(shown, fit)| Some((shown.get_or_insert(fit?), fit?)))
            .collect();
        if self.manual || is_held {
            return false;
        }
        let is_lost = |shown: Range, fit: Range| {
            !shown.contains(fit.at(0.04)) || !shown.contains(fit.at(0.95)) || fit.length() < 0.6 * shown.length()
        };
        self.easing |= axes.iter().any(|(shown, fit)| is_lost(**shown, *fit));
        let is_near = axes
            .iter()
            .all(|(shown, fit)| fit.share(shown.low).abs() < 0.004 && (fit.share(shown.high) - 1.0).abs() < 0.004);
        let share = if is_near { 1.0 } else { f64::from(1.0 - (-EASING * elapsed.clamp(0.005, 0.25)).exp()) };
        for (shown, fit) in axes.iter_mut().filter(|_| self.easing) {
            **shown = Range::new(
                fit.low + (shown.low - fit.low) * (1.0 - share),
                fit.high + (shown.high - fit.high) * (1.0 - share),
            );
        }
        let has_moved = self.easing;
        self.easing &= !is_near;
        has_moved
    }
}
