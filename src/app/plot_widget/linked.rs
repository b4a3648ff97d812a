//! The plots' zoom and series, as a link holds them.

use lastbit_figures::plot::{EXTRAS, Part, Plot, Range};

use super::PlotStates;
use crate::app::link::{LinkedPlot, LinkedView};

/// No quantity of a scenario is greater.
const FARTHEST: f64 = 1e18;

/// A link may hold any two numbers.
fn range([low, high]: [f64; 2]) -> Option<Range> {
    let is_sane = -FARTHEST <= low && low < high && high <= FARTHEST;
    is_sane.then(|| Range::new(low, high)).filter(|range| !range.is_finest())
}

impl PlotStates {
    pub fn write_into(&self, view: &mut LinkedView) {
        for (plot, camera) in self.cameras.iter().filter(|(plot, _)| self.is_steered(**plot)) {
            let [x, y] = [camera.x(), camera.y().filter(|_| plot.zooms_y())]
                .map(|range| range.map(|range| [range.low, range.high]));
            view.plots.insert(plot.id().into(), LinkedPlot { x, y, ..LinkedPlot::default() });
        }
        for ((plot, part), &is_shown) in &self.shown {
            view.plots.entry(plot.id().into()).or_default().shown.insert(part.id().into(), is_shown);
        }
        let at_first = Self::simplified().extras;
        let changed = self.extras.symmetric_difference(&at_first);
        view.extras = changed.map(|part| (part.id().into(), self.extras.contains(part))).collect();
    }

    pub fn of_link(view: &LinkedView) -> Self {
        let mut states = Self::simplified();
        for plot in Plot::ALL {
            let Some(LinkedPlot { x, y, shown }) = view.plots.get(plot.id()) else { continue };
            match [x, y].map(|ends| ends.and_then(range)) {
                [Some(x), Some(y)] => states.look_at_both(plot, [x, y]),
                [Some(x), None] => states.look_at(plot, x),
                [None, _] => {}
            }
            states
                .shown
                .extend(shown.iter().filter_map(|(id, &is_shown)| Some(((plot, Part::from_id(id)?), is_shown))));
        }
        for (part, _) in EXTRAS {
            if let Some(&is_shown) = view.extras.get(part.id()) {
                states.set_extra(part, is_shown);
            }
        }
        states
    }
}
