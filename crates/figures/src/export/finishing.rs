//! A plot as an author has finished it: stacked, in their words, and over their ranges.

use lastbit_engine::Error;
use lastbit_engine::bound::Method;

use super::style::Style;
use super::subject::name_subject;
use crate::plot::{Axis, Figure, Part, Plot, Scene, Vertical, View, Wording};

/// What a sweep in a paper has only when it is asked for.
const NOT_IN_A_PAPER: [Part; 3] =
    [Part::Present, Part::Method(Method::Rfc9320), Part::Method(Method::Rfc9320Corrected)];
/// In a stack, the height of a claim beside that of other panels.
const CLAIM_WEIGHT: f64 = 1.4;

/// The view with the series and the wording that its finish and the style ask for.
fn styled(plot: Plot, view: &View, style: Style) -> Result<View, Error> {
    let wording = match style.is_for_a_paper() {
        _ if view.finish.symbols => Wording::Symbols,
        true => Wording::Paper,
        false => Wording::Screen,
    };
    let mut view = View { columns: style.page()?.columns(), wording, ..view.clone() };
    if plot == Plot::Sweep && style.is_for_a_paper() {
        view.hidden.extend(NOT_IN_A_PAPER);
    }
    for (part, &is_shown) in view.finish.series.iter().filter_map(|(id, is_shown)| Some((Part::from_id(id)?, is_shown)))
    {
        if is_shown {
            view.hidden.remove(&part);
            view.extras.insert(part);
        } else {
            view.hidden.insert(part);
        }
    }
    Ok(view)
}

/// The plot over those that its finish puts below it. A panel that two of them have is drawn once.
fn stacked(scene: &Scene<'_>, plot: Plot, view: &View) -> Result<Figure, Error> {
    let plots = [&[plot], &view.finish.below[..]].concat();
    if plots.len() == 1 {
        return scene.figure(plot, view);
    }
    plot.check_stack(&view.finish.below)?;
    // A claim knows where to look.
    let leading = if plots.contains(&Plot::Claim) { Plot::Claim } else { plot };
    let mut figure = scene.figure(leading, view)?;
    let view = View { x: Some(figure.x.range), ..view.clone() };
    figure.panels.clear();
    for plot in plots {
        let mut panels = scene.figure(plot, &view)?.panels;
        panels.retain(|panel| figure.panels.iter().all(|known| known.id != panel.id));
        figure.panels.append(&mut panels);
    }
    if figure.panels.iter().any(|panel| !view.hidden.contains(&panel.id)) {
        figure.panels.retain(|panel| !view.hidden.contains(&panel.id));
    }
    for panel in figure.panels.iter_mut().filter(|panel| panel.id == Part::Trace) {
        panel.weight = CLAIM_WEIGHT;
    }
    Ok(figure)
}

impl Figure {
    /// The y axes whose ranges can be chosen, each with its panel's id. A map's is like its x axis.
    pub fn y_axes(&self) -> impl Iterator<Item = (String, &Axis)> {
        let of_map = matches!(self.panels[0].y, Vertical::Map(_)).then(|| (Part::Map.id().to_owned(), &self.x));
        self.scales().chain(of_map)
    }
}

/// A stored range that no longer suits its axis has no effect.
fn over_its_ranges(scene: &Scene<'_>, plot: Plot, mut view: View) -> Result<Figure, Error> {
    let whole = stacked(scene, plot, &view)?;
    if view.finish.x_range.is_none() && view.finish.y_ranges.is_empty() {
        return Ok(whole);
    }
    let y_ranges = view.finish.y_ranges.clone();
    let chosen = |id: &str, axis: &Axis| axis.read_range(y_ranges.get(id)?).ok();
    view.x = view.finish.x_range.as_ref().and_then(|ends| whole.x.read_range(ends).ok()).or(view.x);
    view.y = whole.y_axes().next().and_then(|(id, axis)| chosen(&id, axis)).or(view.y);
    let mut figure = stacked(scene, plot, &view)?;
    for (id, panel) in figure.panel_ids().into_iter().zip(&mut figure.panels) {
        if let Vertical::Scale(axis) = &mut panel.y
            && let Some(range) = chosen(&id, axis)
        {
            axis.range = range;
            axis.labelled = [None; 2];
        }
    }
    Ok(figure)
}

/// With as much detail as the page has room for.
pub fn figure_for(scene: &Scene<'_>, plot: Plot, view: &View, style: Style) -> Result<Figure, Error> {
    let view = styled(plot, view, style)?;
    let mut figure = over_its_ranges(scene, plot, view.clone())?;
    if view.finish.symbols && plot.is_timed() {
        scene.name_instants(&mut figure, &view);
    }
    name_subject(&mut figure, scene, plot);
    if style.grey {
        for panel in &mut figure.panels {
            panel.tell_apart();
        }
    }
    figure.reword();
    Ok(figure)
}
