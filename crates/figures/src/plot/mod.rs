//! Plots as plain data for a given view. The window and every export draw these, and floats begin here.

mod bars;
mod calculator;
mod chart;
mod claim;
mod cue;
mod curves;
mod fit;
mod graph;
mod grey;
mod handle;
mod levels;
mod map;
mod mark;
mod markup;
mod part;
mod range;
mod reduce;
mod request;
mod run;
mod series;
mod slack;
mod slowest;
mod sweep;
mod table;
#[cfg(test)]
mod tests;
mod timeline;

use std::collections::{BTreeMap, BTreeSet};

use lastbit_engine::bound::{Method, NoBound};
use lastbit_engine::calculator::Calculation;
use lastbit_engine::model::id::{FlowId, QueueId};
use lastbit_engine::model::scenario::Finish;
pub use lastbit_engine::model::scenario::Plot;
use lastbit_engine::numbers::quantity::{Dimension, Time, Unit, Worded};
use lastbit_engine::sim::PacketId;
use lastbit_engine::study::analysis::Analysis;
use lastbit_engine::study::sweep::Sweep;
use lastbit_engine::{Error, words};

pub use self::calculator::{Plotted, plotted, typeset};
pub use self::chart::Link;
pub(crate) use self::chart::{Chart, Site};
pub use self::claim::Checked;
pub use self::cue::Cue;
pub use self::handle::{Handle, Measure, Target};
pub(crate) use self::mark::{Dash, Dot, Fill, Geometry, clipped, clipped_polygon, clipped_segment};
pub use self::mark::{Ink, Mark};
pub(crate) use self::markup::{Letter, Level, MATH, as_script, command_of};
use self::markup::{ending_in_symbol, math, with_symbols};
pub use self::markup::{letters, plain, typed};
pub use self::part::{EXTRAS, Part};
pub use self::range::Range;
pub use self::request::{PlotInputs, PlotRequest, PlotResults};
pub use self::run::Run;
pub use self::slack::flow_table;
pub use self::sweep::parameter_label;
pub use self::table::{Cell, Table};

/// x and y, in base units.
pub type DataPoint = [f64; 2];

#[derive(Clone, Debug)]
pub struct Axis {
    pub label: String,
    pub dimension: Dimension,
    pub range: Range,
    /// The range that shows the subject best.
    pub fit: Range,
    /// Values that want room for a label below the first, and above the second.
    pub labelled: [Option<f64>; 2],
    pub glows: bool,
}

impl Axis {
    pub fn new(label: impl Into<String>, dimension: Dimension, fit: Range, chosen: Option<Range>) -> Self {
        Self { label: label.into(), dimension, range: chosen.unwrap_or(fit), fit, labelled: [None; 2], glows: false }
    }

    pub fn unit(&self) -> Unit {
        self.dimension.unit_for(self.range.low.abs().max(self.range.high.abs()))
    }
}

/// The words that go with one bar.
#[derive(Clone, Debug, Default)]
pub struct Row {
    pub left: String,
    pub right: Worded,
    pub below: Worded,
    /// A longer explanation, for the pointer to bring up.
    pub detail: String,
    pub alarm: bool,
}

/// What a panel's y means. In lanes and rows, number i runs from y = i at its top to y = i + 1.
#[derive(Clone, Debug)]
pub enum Vertical {
    Scale(Axis),
    Lanes(Vec<String>),
    Rows(Vec<Row>),
    /// A network, which has its figure to itself.
    Map(Chart),
}

#[derive(Clone, Debug)]
pub struct Panel {
    /// By which it is hidden.
    pub id: Part,
    pub y: Vertical,
    /// Its height, relative to the others.
    pub weight: f64,
    pub marks: Vec<Mark>,
}

impl Panel {
    /// What its y means, without a unit.
    pub fn name(&self) -> &str {
        match &self.y {
            Vertical::Scale(axis) => &axis.label,
            Vertical::Lanes(_) if self.id == Part::Lanes => "link",
            Vertical::Lanes(_) | Vertical::Rows(_) | Vertical::Map(_) => "",
        }
    }
}

/// Panels, stacked on one x axis.
#[derive(Clone, Debug)]
pub struct Figure {
    pub title: String,
    pub x: Axis,
    pub panels: Vec<Panel>,
    pub handles: Vec<Handle>,
    /// Its values, where a list of its marks' points would not do.
    pub table: Option<Table>,
    pub colour_bar: Option<ColourBar>,
    pub finish: Finish,
    /// A line above it that says what this frame of an animation shows.
    pub caption: String,
}

/// The key to a heat map.
#[derive(Clone, Debug)]
pub struct ColourBar {
    pub title: String,
    /// From the least values up.
    pub steps: Vec<(Ink, Fill)>,
    /// The greatest value of each step. The last may have none.
    pub edges: Vec<String>,
}

/// All that a plot can draw on.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub analysis: &'a Analysis,
    /// It may be of an older scenario, while a newer run is under way.
    pub run: Option<&'a Run>,
    pub queue: QueueId,
    /// The flow whose path a map shows.
    pub flow: Option<FlowId>,
    /// `None` for the least proven bound.
    pub method: Option<Method>,
    pub selected: Option<PacketId>,
    pub claim: Option<&'a Checked>,
    pub sweep: Option<&'a Sweep>,
    pub ghost: Option<&'a Analysis>,
    pub fit: Option<&'a lastbit_engine::study::fit::Fit>,
    pub calculation: Option<&'a Calculation>,
}

/// What part of a plot to show, and how finely.
#[derive(Clone, Debug, Default)]
pub struct View {
    pub x: Option<Range>,
    pub y: Option<Range>,
    /// How many columns of detail there is room for.
    pub columns: usize,
    pub hidden: BTreeSet<Part>,
    /// From [`EXTRAS`].
    pub extras: BTreeSet<Part>,
    pub cues: &'static [Cue],
    /// What a lesson holds back. It leaves no trace, not even in the legend or the title.
    pub concealed: Option<Vec<Part>>,
    pub finish: Finish,
}

impl View {
    fn points_at(&self, cue: Cue) -> bool {
        self.cues.contains(&cue)
    }
}

impl<'a> Scene<'a> {
    pub fn new(analysis: &'a Analysis, run: Option<&'a Run>, queue: QueueId) -> Self {
        Self {
            analysis,
            run,
            queue,
            flow: None,
            method: None,
            selected: None,
            claim: None,
            sweep: None,
            ghost: None,
            fit: None,
            calculation: None,
        }
    }

    /// The run, if it is of this very scenario.
    fn fresh_run(&self) -> Option<&'a Run> {
        self.run.filter(|run| std::ptr::eq(&*run.analysis, self.analysis))
    }

    /// A flow's longest delay in the run, end to end.
    pub fn worst_of_flow(&self, flow: FlowId) -> Option<&'a Time> {
        self.fresh_run()?.trace.flows[flow].worst_delay.as_ref()
    }

    /// The selected packet's name and delay, if it belongs to the queue.
    fn selection(&self) -> Option<(String, Time)> {
        let run = self.fresh_run()?;
        let packet = run.trace.packet(self.selected.filter(|&id| run.trace.queue_of(id) == self.queue)?);
        Some((words::packet_name(&self.analysis.network, packet.identity), packet.departure - packet.arrival))
    }

    /// Why a plot has nothing to show.
    fn no_bound(&self, missing: &NoBound) -> Error {
        Error::new(Worded::of(|digits| words::no_bound(&self.analysis.bounds, missing, digits)).text)
    }

    /// The pinned state's queue of the same name.
    fn ghost_queue(&self) -> Option<&'a lastbit_engine::bound::QueueBounds> {
        let ghost = self.ghost?;
        let scenario = &self.analysis.scenario;
        let name = &scenario.queue(self.queue).name;
        let same_port = ghost.scenario.find_queue(Some(&scenario.ports[self.queue.port].name), name);
        Some(ghost.bounds.queue(same_port.or_else(|_| ghost.scenario.find_queue(None, name)).ok()?))
    }

    /// The ids by which a plot's parts can be hidden, as a whole or in this view.
    pub fn ids(&self, plot: Plot, view: &View) -> Result<BTreeSet<&'static str>, Error> {
        let in_range =
            |x| self.figure(plot, &View { x, columns: 2000, extras: view.extras.clone(), ..View::default() });
        Ok(&in_range(None)?.ids() | &in_range(view.x)?.ids())
    }

    /// The figure, or in words why there is none.
    pub fn figure(&self, plot: Plot, view: &View) -> Result<Figure, Error> {
        let mut figure = match plot {
            Plot::Curves | Plot::MaxPlus => curves::figure(self, view, plot == Plot::MaxPlus)?,
            Plot::Bounds => bars::bounds(self, view)?,
            Plot::Path => bars::paths(self, view)?,
            Plot::Network => map::figure(self, view),
            Plot::Slack => slack::figure(self, view)?,
            Plot::Timeline | Plot::Credit => {
                let run = self.run.and_then(|run| Some((run, run.queue_for(self.analysis, self.queue)?)));
                let (run, queue) = run.ok_or_else(|| Error::new("there is no simulation yet"))?;
                timeline::figure(self, run, queue, view, plot == Plot::Credit)?
            }
            Plot::Claim => claim::figure(self, self.claim.ok_or_else(|| Error::new("no claim is chosen"))?, view),
            Plot::Fit => fit::figure(
                self,
                self.fit.ok_or_else(|| Error::new("this queue has no flow with listed packets"))?,
                view,
            ),
            Plot::Calculator => {
                calculator::figure(self.calculation.ok_or_else(|| Error::new("the lines are being worked out"))?, view)?
            }
            Plot::Sweep => sweep::figure(self, self.sweep.ok_or_else(|| Error::new("there is no sweep yet"))?, view),
        };
        if let Some(concealed) = &view.concealed {
            figure.panels.iter_mut().for_each(|panel| panel.marks.retain(|mark| !concealed.contains(&mark.id)));
            figure.title = format!("{plot:?}");
            figure.handles = Vec::new();
        }
        if figure.panels.iter().any(|panel| !view.hidden.contains(&panel.id)) {
            figure.panels.retain(|panel| !view.hidden.contains(&panel.id));
        }
        for mark in figure.panels.iter_mut().flat_map(|panel| &mut panel.marks) {
            mark.hidden = view.hidden.contains(&mark.id);
            mark.glows |= view.points_at(Cue::Series(mark.id));
        }
        figure.finish.clone_from(&view.finish);
        figure.x.glows = view.points_at(Cue::Across(figure.x.dimension));
        Ok(figure)
    }
}

impl Figure {
    fn new(title: String, x: Axis, panels: Vec<Panel>) -> Self {
        Self {
            title,
            x,
            panels,
            handles: Vec::new(),
            table: None,
            colour_bar: None,
            finish: Finish::default(),
            caption: String::new(),
        }
    }

    /// The labels in view that may have symbols in them.
    pub fn labels(&self) -> Vec<&str> {
        let mut labels = vec![&self.x.label[..]];
        for panel in &self.panels {
            let marks = panel.marks.iter().filter(|mark| !mark.hidden);
            labels.extend(marks.flat_map(|mark| [&mark.name[..], &mark.tag]).chain([panel.name()]));
            match &panel.y {
                Vertical::Rows(rows) => labels.extend(rows.iter().flat_map(|row| [&row.left[..], &row.below.text])),
                Vertical::Lanes(names) => labels.extend(names.iter().map(String::as_str)),
                Vertical::Scale(_) | Vertical::Map(_) => {}
            }
        }
        labels
    }

    /// The panels that have a y axis, each with its id.
    pub fn scales(&self) -> impl Iterator<Item = (String, &Axis)> {
        self.panel_ids().into_iter().zip(&self.panels).filter_map(|(id, panel)| match &panel.y {
            Vertical::Scale(axis) => Some((id, axis)),
            _ => None,
        })
    }

    /// An id for each panel. The second credit is `credit-2`.
    pub fn panel_ids(&self) -> Vec<String> {
        numbered(self.panels.iter().map(|panel| panel.id))
    }

    /// The ids by which its parts can be hidden.
    fn ids(&self) -> BTreeSet<&'static str> {
        let panels = self.panels.iter().filter(|_| self.panels.len() > 1).map(|panel| panel.id);
        panels.chain(self.panels.iter().flat_map(|panel| &panel.marks).map(|mark| mark.id)).map(Part::id).collect()
    }
}

/// The ids of these parts, with a number from the second of a kind on.
pub fn numbered(parts: impl Iterator<Item = Part>) -> Vec<String> {
    let mut counts = BTreeMap::<Part, usize>::new();
    let id = |part: Part| match *counts.entry(part).and_modify(|count| *count += 1).or_insert(1) {
        1 => part.id().to_owned(),
        count => format!("{}-{count}", part.id()),
    };
    parts.map(id).collect()
}

/// "time (µs)".
pub fn heading(label: &str, unit: Unit) -> String {
    match unit.symbol {
        "" => label.to_owned(),
        // A queue is often called B.
        "B" => format!("{label} (bytes)"),
        symbol => format!("{label} ({symbol})"),
    }
}
