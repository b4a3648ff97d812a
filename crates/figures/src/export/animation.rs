//! A figure for each value of a parameter, or each place of the cursor, all on the same axes.

use std::collections::BTreeMap;
use std::sync::Arc;

use lastbit_engine::calculator::Calculation;
use lastbit_engine::calculus::algebra::Effort;
use lastbit_engine::model::scenario::Scenario;
use lastbit_engine::numbers::exact::{Exact, Rounding, ratio, round_float};
use lastbit_engine::numbers::quantity::{Quantity, Time, Worded};
use lastbit_engine::study::analysis::Analysis;
use lastbit_engine::study::sensitivity::Sensitivity;
use lastbit_engine::study::sweep::Span;
use lastbit_engine::support::parallel::in_parallel;
use lastbit_engine::support::progress::Progress;
use lastbit_engine::{Error, words};
use serde::{Deserialize, Serialize};

use super::finishing::figure_for;
use super::sheet::{Sheet, fitted};
use super::style::{Format, Style};
use super::{Written, cancelled, gif, pdf};
use crate::layout::{Drawing, LayoutCache, Page};
use crate::plot::{Axis, Figure, Plot, Range, Vertical, View, parameter_label, typeset};
use crate::plot::{PlotInputs, PlotResults};

pub const USUAL_STEPS: usize = 30;
pub const MOST_STEPS: usize = 500;
/// All the frames' runs are held at once, so that their axes can be made the same.
const MOST_PACKETS: f64 = 2e7;
/// So are their bounds. In units of `Network::effort`.
const MOST_EFFORT: usize = 1_000_000;
/// How often the frames are laid out before they agree on their margins.
const MOST_ROUNDS: usize = 4;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Motion {
    Parameter(Span),
    /// The number in the calculator's line of this index, from one value to another.
    Line(usize, [Exact; 2]),
    /// From one time to another. By default it crosses the view.
    Cursor([Option<Time>; 2]),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Animation {
    pub motion: Motion,
    /// One fewer than its frames.
    pub steps: usize,
}

/// One value of the parameter, in words, and what there is to draw at it.
type AnimationFrame = (String, Result<PlotInputs, Error>);

fn parameter_frames(
    base: &PlotInputs,
    span: &Span,
    steps: usize,
    progress: &Progress,
) -> Result<Vec<AnimationFrame>, Error> {
    let mut values = span.values(steps);
    if span.from > span.to {
        values.reverse();
    }
    if values.len() < 2 {
        return Err(Error::new("an animation's two ends must differ"));
    }
    let scenario = &base.analysis.scenario;
    let request = &base.request;
    let effort = match request.plot {
        Plot::Sensitivity => Sensitivity::effort(&base.analysis, request.bounded()),
        _ => base.analysis.network.effort(),
    };
    let most = (MOST_EFFORT / effort).saturating_sub(1).max(1);
    if values.len() - 1 > most {
        return Err(Error::new(format!("{steps} steps are too much work; the limit for this scenario is {most}")));
    }
    let analyse = |value: &Exact| {
        let number =
            Worded::of(|digits| digits.number(value, span.parameter.field.dimension(), Rounding::Nearest)).text;
        let mut changed = Scenario::clone(scenario);
        changed.set(span.parameter, value.clone());
        let analysis = base.analysis.after_edit_watched(Arc::new(changed), &progress.silent());
        let analysis = analysis.map_err(|error| error.within(format!("at {number}")))?;
        Ok((format!("{} = {number}", parameter_label(scenario, span.parameter)), analysis))
    };
    let analysis =
        in_parallel(values.len(), &progress.silent(), |index| analyse(&values[index])).ok_or_else(cancelled)?;
    let analysis = analysis.into_iter().collect::<Result<Vec<_>, Error>>()?;
    // The worst traffic is made of the flows' bursts.
    let of_frame = |Analysis { network, .. }: &Analysis| {
        if request.aim.is_some() { network.packet_forecast().bursts } else { network.expected_packets() }
    };
    let packets: f64 = analysis.iter().map(|(_, analysis)| of_frame(analysis)).sum();
    if request.needs_run() && packets > MOST_PACKETS {
        return Err(Error::new(format!(
            "these frames would simulate {:.0} million packets, and the limit is 20 million; take fewer steps or a shorter duration",
            packets / 1e6
        )));
    }
    let gather = |index: usize| {
        let (caption, analysis) = &analysis[index];
        (caption.clone(), request.gather(analysis.clone(), PlotResults::default(), &progress.silent()))
    };
    in_parallel(analysis.len(), progress, gather).ok_or_else(cancelled)
}

fn line_frames(
    base: &PlotInputs,
    line: usize,
    [from, to]: &[Exact; 2],
    steps: usize,
    progress: &Progress,
) -> Result<Vec<AnimationFrame>, Error> {
    let calculation = base.results.calculation.as_ref().filter(|calculation| calculation.knob(line).is_some());
    let calculation = calculation.ok_or_else(|| Error::new("only a named number of the calculator can be moved"))?;
    if from == to {
        return Err(Error::new("an animation's two ends must differ"));
    }
    let frame = |step: usize| {
        let value = from + (to - from) * ratio(step as i64, steps as u64);
        let lines = calculation.with_knob(line, &value).unwrap_or_default();
        let queue = base.request.queue;
        let moved =
            Calculation::of(&lines, Some((&base.analysis.bounds, queue)), &mut Effort::full(&progress.silent()));
        let number = moved.lines[line].number().map(|number| Worded::of(|digits| number.rounded(digits)).text);
        let caption = format!("{} = {}", typeset(moved.lines[line].label()), number.unwrap_or_default());
        let mistake = moved.mistakes().find(|(index, _)| calculation.lines[*index].outcome.is_ok());
        if let Some((index, mistake)) = mistake {
            return (caption, Err(Error::new(format!("line {}: {}", index + 1, mistake.message))));
        }
        let cached = PlotResults { calculation: Some(Arc::new(moved)), ..PlotResults::default() };
        (caption, base.request.gather(base.analysis.clone(), cached, progress))
    };
    in_parallel(steps + 1, progress, frame).ok_or_else(cancelled)
}

/// Gives each panel the y axis that holds that panel of every figure.
fn share_y_axes(figures: &mut [Result<Figure, Error>]) {
    let mut widest = BTreeMap::<String, Axis>::new();
    for (id, axis) in figures.iter().flatten().flat_map(Figure::scales) {
        let wide = widest.entry(id).or_insert_with(|| axis.clone());
        wide.range = wide.range.hull(axis.range);
        for (end, further) in [f64::min, f64::max].into_iter().enumerate() {
            wide.labelled[end] = wide.labelled[end].into_iter().chain(axis.labelled[end]).reduce(further);
        }
    }
    for figure in figures.iter_mut().flatten() {
        for (id, panel) in figure.panel_ids().into_iter().zip(&mut figure.panels) {
            if let Some(axis) = widest.get(&id) {
                panel.y = Vertical::Scale(axis.clone());
            }
        }
    }
}

/// A figure's axes, with nothing on them.
fn emptied(mut figure: Figure) -> Figure {
    for panel in &mut figure.panels {
        panel.marks.clear();
        match &mut panel.y {
            Vertical::Rows(rows) => rows.clear(),
            Vertical::Port(_) => panel.y = Vertical::Rows(Vec::new()),
            _ => {}
        }
    }
    figure
}

fn parameter_figures(
    frames: &[AnimationFrame],
    view: &View,
    style: Style,
    progress: &Progress,
) -> Result<Vec<Figure>, Error> {
    let all = |view: &View| {
        let figure = |index: usize| {
            let inputs = frames[index].1.as_ref().map_err(Error::clone)?;
            figure_for(&inputs.scene(), inputs.request.plot, view, style)
        };
        in_parallel(frames.len(), progress, figure).ok_or_else(cancelled)
    };
    // An overloaded queue grows without limit, so its frames do not set the axes unless all are so.
    let has_bound = |own: &PlotInputs| {
        own.request.plot == Plot::Calculator || own.analysis.bounds.queue(own.request.queue).delay().is_some()
    };
    let is_bounded = |frame: &AnimationFrame| frame.1.as_ref().is_ok_and(has_bound);
    let counts = |frame: &AnimationFrame| is_bounded(frame) || !frames.iter().any(is_bounded);
    let own: Vec<_> =
        all(view)?.into_iter().zip(frames).filter(|(_, frame)| counts(frame)).map(|(own, _)| own).collect();
    let x = own.iter().flatten().map(|figure| figure.x.range).reduce(Range::hull);
    let y = own.iter().flatten().filter_map(|figure| Some(figure.scales().next()?.1.range)).reduce(Range::hull);
    let mut figures = all(&View { x, y, ..view.clone() })?;
    share_y_axes(&mut figures);
    let blank = emptied(figures.iter().find(|figure| figure.is_ok()).unwrap_or(&figures[0]).clone()?);
    let captioned = |(figure, (value, inputs)): (Result<Figure, Error>, &AnimationFrame)| {
        let keeps_contracts = |own: &PlotInputs| own.scene().run.is_none_or(|run| run.trace.keeps_contracts());
        match figure {
            Err(reason) => Figure { caption: format!("{value}: {reason}"), ..blank.clone() },
            Ok(figure) if !inputs.as_ref().is_ok_and(has_bound) => {
                Figure { caption: format!("{value}: no bound"), ..figure }
            }
            Ok(figure) if !inputs.as_ref().is_ok_and(keeps_contracts) => {
                Figure { caption: format!("{value}: a contract is broken"), ..figure }
            }
            Ok(figure) => Figure { caption: value.clone(), ..figure },
        }
    };
    Ok(figures.into_iter().zip(frames).map(captioned).collect())
}

/// A figure for each time that says what the port is doing then, and the times at which to draw a line through it.
fn cursor_figures(
    base: &PlotInputs,
    ends: &[Option<Time>; 2],
    steps: usize,
    view: &View,
    style: Style,
) -> Result<(Vec<Figure>, Vec<Time>), Error> {
    let scene = base.scene();
    let Some(run) = scene.run.filter(|_| base.request.plot.has_cursor()) else {
        return Err(Error::new("only the timeline, the credit, a claim and the port have a cursor"));
    };
    let figure = figure_for(&scene, base.request.plot, view, style)?;
    let Range { low, high } = figure.x.range;
    let seen = [low.max(0.0), high.min(run.trace.end.to_f64())].map(|end| Time::new(round_float(end, 12)));
    let [from, to] = [0, 1].map(|end| ends[end].clone().unwrap_or_else(|| seen[end].clone()));
    if from == to || from.clone().min(to.clone()) < Time::ZERO {
        return Err(Error::new("the cursor's two ends must differ, and neither be before 0"));
    }
    if from.to_f64().max(to.to_f64()) < low || from.to_f64().min(to.to_f64()) > high {
        return Err(Error::new("the cursor would never be in view; choose other ends, or another range of x"));
    }
    let times: Vec<Time> =
        (0..=steps).map(|step| &from + (&to - &from).times(ratio(step as i64, steps as u64))).collect();
    if base.request.plot == Plot::Port {
        let at = |time: Time| figure_for(&scene, Plot::Port, &View { cursor: Some(time), ..view.clone() }, style);
        return Ok((times.into_iter().map(at).collect::<Result<_, _>>()?, Vec::new()));
    }
    let at = |time: &Time| {
        let caption = Worded::of(|digits| {
            let state = words::port_at(&run.trace, scene.queue.port, time, digits);
            format!("At {}: {state}", digits.moment(time, Rounding::Nearest))
        });
        Figure { caption: caption.text, ..figure.clone() }
    };
    Ok((times.iter().map(at).collect(), times))
}

/// Lays the figures out so that their frames stand still, and their labels move as little as they can.
fn lay_out_frames(figures: &[Figure], style: Style, progress: &Progress) -> Result<Vec<Drawing>, Error> {
    let alone = in_parallel(figures.len(), progress, |index| fitted(&figures[index], style)).ok_or_else(cancelled)?;
    let mut page = Page { height: 0.0, ..style.page()? };
    let mut layout_cache = LayoutCache::default();
    let mut drawings = alone.into_iter().collect::<Result<Vec<_>, Error>>()?;
    for own in drawings.iter().map(|drawing| drawing.page) {
        page.height = page.height.max(own.height);
        page.type_size = page.type_size.min(own.type_size);
    }
    for round in 0..MOST_ROUNDS {
        let before = layout_cache.clone();
        for drawing in drawings.iter() {
            layout_cache.widen(&drawing.layout_cache);
        }
        if round > 0 && layout_cache == before {
            break;
        }
        let mut last = layout_cache.clone();
        for (figure, drawing) in figures.iter().zip(&mut drawings) {
            if progress.is_cancelled() {
                return Err(cancelled());
            }
            *drawing = Drawing::keeping(figure, page, &last);
            last.places.extend(drawing.layout_cache.places.clone());
        }
    }
    Ok(drawings)
}

impl Animation {
    /// Refuses what cannot be written, before any work is done.
    pub fn check(&self, style: Style) -> Result<(), Error> {
        if !matches!(style.format, Format::Gif | Format::Pdf) || style.table {
            return Err(Error::new("an animation is written as gif or pdf"));
        }
        if !(1..=MOST_STEPS).contains(&self.steps) {
            return Err(Error::new(format!("an animation takes 1 to {MOST_STEPS} steps, and not {}", self.steps)));
        }
        Ok(())
    }

    pub(super) fn sheets(
        &self,
        base: &PlotInputs,
        view: &View,
        style: Style,
        progress: &Progress,
    ) -> Result<Vec<Sheet>, Error> {
        let (figures, cursors) = match &self.motion {
            Motion::Cursor(ends) => cursor_figures(base, ends, self.steps, view, style)?,
            Motion::Parameter(span) => {
                let frames = parameter_frames(base, span, self.steps, &progress.stage(0.0, 0.3))?;
                (parameter_figures(&frames, view, style, &progress.silent())?, Vec::new())
            }
            Motion::Line(line, ends) => {
                let frames = line_frames(base, *line, ends, self.steps, &progress.stage(0.0, 0.3))?;
                (parameter_figures(&frames, view, style, &progress.silent())?, Vec::new())
            }
        };
        let mut drawings = lay_out_frames(&figures, style, &progress.stage(0.3, 0.4))?;
        for (drawing, time) in drawings.iter_mut().zip(&cursors) {
            drawing.add_cursor(time.to_f64());
        }
        Ok(drawings.into_iter().zip(figures).map(|(drawing, figure)| Sheet::new(drawing, figure, style)).collect())
    }

    pub fn export(&self, base: &PlotInputs, view: &View, style: Style, progress: &Progress) -> Result<Written, Error> {
        self.check(style)?;
        let sheets = self.sheets(base, view, style, progress)?;
        let progress = progress.stage(0.4, 1.0);
        let bytes = match style.format {
            Format::Gif => gif::document(&sheets, style.dpi, &progress)?,
            _ => pdf::document(&sheets, &progress)?,
        };
        Ok(Written { bytes, warning: sheets.iter().find_map(Sheet::warning) })
    }
}
