//! A sweep: lines against one parameter, or a heat map over two.

use lastbit_engine::bound::Method;
use lastbit_engine::model::scenario::{Identity, Parameter, Scenario};
use lastbit_engine::numbers::exact::{Exact, Rounding, snap, to_float};
use lastbit_engine::numbers::quantity::{Dimension, Quantity, Time, Unit};
use lastbit_engine::study::sweep;
use lastbit_engine::study::sweep::Sweep;
use lastbit_engine::study::worst_case::Sources;

use crate::plot::trace::reduce::Spans;
use crate::plot::{
    Axis, Cell, ColourBar, Dash, DataPoint, Dot, Figure, Fill, Geometry, Handle, Ink, Mark, Measure, Panel, Part,
    Range, Scene, Table, Target, Vertical, View, ending_in_symbol, heading, plain, with_symbols,
};

/// The most colours in a heat map.
const MOST_BINS: f64 = 7.0;

/// One swept parameter, in floats.
struct Steps {
    axis: Axis,
    parameter: Parameter,
    values: Vec<f64>,
    /// The value in the scene's scenario, which may be newer than the sweep. With one, `parameter` is that scenario's.
    present: Option<f64>,
}

impl Steps {
    fn new(scene: &Scene<'_>, sweep: &Sweep, swept: Parameter, values: &[Exact], chosen: Option<Range>) -> Self {
        let scenario = &scene.analysis.scenario;
        let values = values.iter().map(to_float).collect::<Vec<_>>();
        let parameter = swept.carried(&sweep.scenario, scenario);
        let present = parameter.and_then(|parameter| scenario.value(parameter)).map(|value| to_float(&value));
        let label = parameter_label(&sweep.scenario, swept);
        let parameter = parameter.unwrap_or(swept);
        Self {
            axis: Axis::new(
                label,
                parameter.field.dimension(),
                Range::new(values[0], values[values.len() - 1]),
                chosen,
            ),
            parameter,
            values,
            present,
        }
    }

    /// The stretch that is nearer to this step than to its neighbours.
    fn cell(&self, index: usize) -> [f64; 2] {
        [index.saturating_sub(1), (index + 1).min(self.values.len() - 1)]
            .map(|other| self.values[index].midpoint(self.values[other]))
    }

    fn heading(&self) -> String {
        heading(&self.axis.label, self.axis.unit())
    }

    fn number(&self, index: usize) -> Cell {
        Cell::Number(self.values[index] / self.axis.unit().size())
    }

    /// The stretches of the steps that meet a condition.
    fn stretches(&self, meets: impl Fn(usize) -> bool) -> Vec<[f64; 2]> {
        let mut spans = Spans::default();
        for index in (0..self.values.len()).filter(|&index| meets(index)) {
            let [from, to] = self.cell(index);
            spans.add(from, to);
        }
        spans.all().to_vec()
    }
}

/// A parameter's name in a figure, with its symbol as mathematics.
pub fn parameter_label(scenario: &Scenario, parameter: Parameter) -> String {
    let label = scenario.parameter_label(parameter);
    let own = parameter.words().0;
    format!("{}{}", label.strip_suffix(own).unwrap_or_default(), ending_in_symbol(own))
}

fn is_unstable(point: &sweep::Point) -> bool {
    point.valid && point.guarantee.is_none()
}

fn cell(time: Option<&Time>, unit: Unit, rounding: Rounding) -> Cell {
    time.map_or(Cell::Empty, |time| Cell::rounded(&unit.count(time.exact()), rounding))
}

pub(super) fn figure(scene: &Scene<'_>, sweep: &Sweep, view: &View) -> Figure {
    let across = Steps::new(scene, sweep, sweep.request.across.parameter, &sweep.across, view.x);
    let PanelContents { title, y, mut marks, handle, table, colour_bar } = match &sweep.request.up {
        None => lines(sweep, &across, view),
        Some(up) => heat_map(sweep, &across, Steps::new(scene, sweep, up.parameter, &sweep.up, view.y)),
    };
    marks.retain(|mark| !mark.is_empty());
    let panel = Panel { id: Part::Sweep, y: Vertical::Scale(y), weight: 1.0, marks };
    Figure {
        handles: handle.into_iter().collect(),
        table: Some(table),
        colour_bar: colour_bar.filter(|_| !view.hidden.contains(&Part::Heat)),
        ..Figure::new(plain(&title), across.axis, vec![panel])
    }
}

struct PanelContents {
    title: String,
    y: Axis,
    marks: Vec<Mark>,
    handle: Option<Handle>,
    table: Table,
    colour_bar: Option<ColourBar>,
}

fn lines(sweep: &Sweep, across: &Steps, view: &View) -> PanelContents {
    let points = &sweep.points;
    let mut methods: Vec<Method> =
        Method::ALL.into_iter().filter(|&method| points.iter().any(|point| point.bound(method).is_some())).collect();
    methods.sort_by_key(|method| *method != Method::Gx);
    let mut marks = vec![
        Mark::bands(Part::Unstable, Ink::Alarm, across.stretches(|index| is_unstable(&points[index])), Fill::Hatched)
            .named("unstable: no bound"),
        Mark::bands(Part::Invalid, Ink::Faint, across.stretches(|index| !points[index].valid), Fill::Light)
            .named("not valid"),
    ];
    let series = |value: &dyn Fn(&sweep::Point) -> Option<f64>| -> Vec<Vec<DataPoint>> {
        let dots: Vec<Option<DataPoint>> =
            across.values.iter().zip(points).map(|(&x, point)| Some([x, value(point)?])).collect();
        dots.split(Option::is_none).map(|run| run.iter().flatten().copied().collect()).collect()
    };
    for (index, &method) in methods.iter().enumerate() {
        let runs = series(&|point| point.bound(method).map(Time::to_f64));
        let (ink, width) = if method == Method::GxPrinted {
            (Ink::Alarm, 1.5)
        } else {
            (Ink::Series(index), if index == 0 { 2.3 } else { 1.5 })
        };
        marks.push(
            Mark::new(Part::Method(method), ink, Geometry::Lines(runs, Dash(index), width))
                .named(with_symbols(sweep.name_of(method))),
        );
    }
    let simulated = series(&|point| point.simulated.as_ref().map(Time::to_f64)).concat();
    // A bound climbs without limit towards overload, so the view stops at a few times the middle value.
    let mut delays: Vec<f64> = points
        .iter()
        .filter_map(|point| point.bounds.iter().map(|bound| &bound.2).max().or(point.simulated.as_ref()))
        .map(Time::to_f64)
        .collect();
    delays.sort_by(f64::total_cmp);
    let top = delays.last().map_or(1e-3, |most| most.min(3.0 * delays[delays.len() / 2]));
    let delay = format!("delay of {}", sweep.subject());
    let y = Axis::new(&delay, Dimension::Time, Range::padded(0.0, top, 0.0, 0.08), view.y);
    let stride = (simulated.len() * 6).div_ceil(view.columns.max(1)).max(1);
    marks.push(
        Mark::new(
            Part::Simulated,
            Ink::Text,
            Geometry::Dots(simulated.into_iter().step_by(stride).collect(), Dot::Open),
        )
        .named(match sweep.request.sources {
            Sources::Written => "worst simulated",
            Sources::Worst => "worst traffic found",
        }),
    );
    marks.extend(across.present.map(|x| {
        Mark::new(
            Part::Present,
            Ink::Faint,
            Geometry::Lines(vec![vec![[x, y.range.low], [x, y.range.high]]], Dash::SOLID, 0.7),
        )
        .named("present value")
    }));
    let handle = across.present.map(|x| {
        Handle::new(
            plain(&across.axis.label),
            [x, y.range.at(0.06)],
            [0.0; 2],
            Target::Parameter(across.parameter),
            Measure::Across,
        )
    });
    methods.retain(|&method| !view.hidden.contains(&Part::Method(method)));
    let unit = y.unit();
    let of_bounds = methods.iter().map(|method| heading(method.id(), unit));
    let header = [across.heading()].into_iter().chain(of_bounds).chain([heading(&format!("simulated {delay}"), unit)]);
    let row = |(index, point): (usize, &sweep::Point)| {
        let bounds = methods.iter().map(|&method| cell(point.bound(method), unit, Rounding::Up));
        let simulated = cell(point.simulated.as_ref(), unit, Rounding::Nearest);
        [across.number(index)].into_iter().chain(bounds).chain([simulated]).collect()
    };
    let table = Table { header: header.collect(), rows: points.iter().enumerate().map(row).collect() };
    let title = format!("Delay bounds of {} against {}", sweep.subject(), across.axis.label);
    PanelContents { title, y, marks, handle, table, colour_bar: None }
}

fn heat_map(sweep: &Sweep, across: &Steps, up: Steps) -> PanelContents {
    let request = &sweep.request;
    let name = request.method.map_or("least proven bound", |method| sweep.name_of(method));
    let name = request.minus.map_or(name.to_owned(), |minus| format!("{name} − {}", sweep.name_of(minus)));
    let of_queue = |name: &str| format!("{name} of {}", sweep.subject());
    let heats = &sweep.heats;
    let mut sorted: Vec<f64> = heats.iter().flatten().map(Time::to_f64).collect();
    sorted.sort_by(f64::total_cmp);
    // Round bins cover most of the values. The outer two are open, as bounds climb without limit towards overload.
    let [low, high] = [1, 9].map(|tenths| sorted.get(sorted.len() * tenths / 10).copied().unwrap_or(0.0));
    let rough = ((high - low) / (MOST_BINS - 1.0)).max(high.abs() * 1e-3).max(1e-12);
    let exponent = rough.log10().floor() as i32;
    let width = [1.0, 2.0, 5.0, 10.0]
        .into_iter()
        .map(|step| step * 10_f64.powi(exponent))
        .find(|width| *width >= rough)
        .unwrap_or(rough);
    // A bin holds its upper edge, so "above 0" is exactly where one bound is above the other.
    let bin_of = |value: f64| (value / width - 1e-9).ceil() as i64;
    let first = bin_of(low);
    let last = bin_of(high);
    let count = across.values.len();
    let boxes = |meets: &dyn Fn(usize) -> bool| -> Vec<[DataPoint; 2]> {
        let of_row = |row: usize| {
            let [bottom, top] = up.cell(row);
            across
                .stretches(|column| meets(row * count + column))
                .into_iter()
                .map(move |[from, to]| [[from, bottom], [to, top]])
        };
        (0..up.values.len()).flat_map(of_row).collect()
    };
    let bins: Vec<Option<i64>> =
        heats.iter().map(|heat| Some(bin_of(heat.as_ref()?.to_f64()).clamp(first, last))).collect();
    let unit = Dimension::Time.unit_for(low.abs().max(high.abs()));
    let edge = |bin: i64| {
        lastbit_engine::numbers::quantity::decimal_text(&unit.count(&snap(bin as f64 * width, exponent)))
            .unwrap_or_default()
            .replace('-', "−")
    };
    let mut colour_bar =
        ColourBar { title: heading(&of_queue(&with_symbols(&name)), unit), steps: Vec::new(), edges: Vec::new() };
    let mut marks = Vec::new();
    for bin in first..=last {
        let cells = boxes(&|index| bins[index] == Some(bin));
        let heat = if bin > 0 {
            (bin - (first - 1).max(0)) as f32 / (last - (first - 1).max(0)) as f32
        } else {
            (bin - 1) as f32 / (1 - first) as f32
        };
        // The hatching alone shows a first bin that ends at 0.
        let (ink, fill) =
            if (bin, first) == (0, 0) { (Ink::Faint, Fill::BackHatched) } else { (Ink::Heat(heat), Fill::Solid) };
        colour_bar.steps.push((ink, fill));
        if bin < last || bin == first {
            colour_bar.edges.push(edge(bin));
        }
        if fill == Fill::Solid {
            marks.push(Mark::new(Part::Heat, ink, Geometry::Boxes(cells, Fill::Solid)));
        }
    }
    let not_positive = boxes(&|index| heats[index].as_ref().is_some_and(|heat| *heat <= Time::ZERO));
    marks.push(
        Mark::new(Part::Negative, Ink::Faint, Geometry::Boxes(not_positive, Fill::BackHatched)).named("0 or less"),
    );
    marks.push(
        Mark::new(
            Part::Unstable,
            Ink::Alarm,
            Geometry::Boxes(boxes(&|index| is_unstable(&sweep.points[index])), Fill::Hatched),
        )
        .named("unstable: no bound"),
    );
    marks.push(
        Mark::new(Part::Invalid, Ink::Faint, Geometry::Boxes(boxes(&|index| !sweep.points[index].valid), Fill::Light))
            .named("not valid"),
    );
    let present = across.present.zip(up.present).map(DataPoint::from);
    marks.push(
        Mark::new(Part::Present, Ink::Text, Geometry::Dots(present.into_iter().collect(), Dot::Diamond))
            .named("present values"),
    );
    let handle = present.map(|at| {
        let sets = vec![
            (Target::Parameter(across.parameter), Measure::Across),
            (Target::Parameter(up.parameter), Measure::Up),
        ];
        Handle { name: "the present values".into(), at, origin: [0.0; 2], sets, rest: 0.0, growth: 1.0 }
    });
    let row = |(index, heat): (usize, &Option<Time>)| {
        vec![across.number(index % count), up.number(index / count), cell(heat.as_ref(), unit, Rounding::Up)]
    };
    let table = Table {
        header: vec![across.heading(), up.heading(), heading(&of_queue(&name), unit)],
        rows: heats.iter().enumerate().map(row).collect(),
    };

    PanelContents { title: of_queue(&name), y: up.axis, marks, handle, table, colour_bar: Some(colour_bar) }
}
