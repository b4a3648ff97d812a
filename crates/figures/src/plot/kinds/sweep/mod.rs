//! A sweep: lines against one parameter, or a heat map over two.

mod heat_map;

use lastbit_engine::bound::Method;
use lastbit_engine::model::scenario::{Field, Identity, Owner, Parameter, Scenario};
use lastbit_engine::numbers::exact::{Exact, Rounding, to_float};
use lastbit_engine::numbers::quantity::{Dimension, Quantity, Time, Unit};
use lastbit_engine::study::sweep;
use lastbit_engine::study::sweep::Sweep;
use lastbit_engine::study::worst_case::Sources;

use self::heat_map::heat_map;
use super::bars;
use crate::plot::trace::reduce::Spans;
use crate::plot::{
    Axis, Cell, ColourBar, Dash, DataPoint, Dot, Figure, Fill, Geometry, Handle, Ink, Mark, Measure, Panel, Part,
    Range, Scene, Table, Target, Vertical, View, ending_in_symbol, heading, plain, with_symbols,
};

/// One swept parameter, in floats.
struct Steps {
    axis: Axis,
    parameter: Parameter,
    values: Vec<f64>,
    /// The value in the scene's scenario, which may be newer than the sweep. With one, `parameter` is that scenario's.
    present: Option<f64>,
}

impl Steps {
    fn new(
        scene: &Scene<'_>,
        sweep: &Sweep,
        swept: Parameter,
        values: &[Exact],
        view: &View,
        chosen: Option<Range>,
    ) -> Self {
        let scenario = &scene.analysis.scenario;
        let values = values.iter().map(to_float).collect::<Vec<_>>();
        let parameter = swept.carried(&sweep.scenario, scenario);
        let present = parameter.and_then(|parameter| scenario.value(parameter)).map(|value| to_float(&value));
        let in_a_paper = match swept.owner {
            Owner::Scenario => ending_in_symbol(swept.words().0),
            owner => format!("{} of {}", ending_in_symbol(swept.words().0), sweep.scenario.owner_label(owner)),
        };
        let label = view.words(parameter_label(&sweep.scenario, swept), in_a_paper);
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
    let across = Steps::new(scene, sweep, sweep.request.across.parameter, &sweep.across, view, view.x);
    let PanelContents { title, y, mut marks, handle, table, colour_bar } = match &sweep.request.up {
        None => lines(sweep, &across, view),
        Some(up) => heat_map(sweep, &across, Steps::new(scene, sweep, up.parameter, &sweep.up, view, view.y), view),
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
            .named(view.words("unstable: no bound", "no bound")),
        Mark::bands(Part::Invalid, Ink::Faint, across.stretches(|index| !points[index].valid), Fill::Light)
            .named(view.words("not valid", "infeasible")),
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
    let flow = sweep.request.flow.map(|flow| &sweep.scenario.flows[flow]);
    if let Some(flow) = flow {
        let bounds = Geometry::Lines(series(&|point| point.guarantee.as_ref().map(Time::to_f64)), Dash::SOLID, 2.3);
        marks.push(Mark::new(Part::Bound, Ink::Series(0), bounds).named("end-to-end bound"));
        let deadline = flow.deadline.as_ref().filter(|_| across.parameter.field != Field::Deadline);
        let level = |deadline: &Time| {
            Mark::level(Part::Deadline, Ink::Text, across.axis.range, deadline.to_f64(), Dash::DASHED)
        };
        marks.extend(deadline.map(|deadline| level(deadline).named("deadline")));
    }
    let simulated = series(&|point| point.simulated.as_ref().map(Time::to_f64)).concat();
    // A bound climbs without limit towards overload, so the view stops at a few times the middle value.
    let mut delays: Vec<f64> = points
        .iter()
        .filter_map(|point| {
            point.bounds.iter().map(|bound| &bound.2).max().or(point.guarantee.as_ref()).or(point.simulated.as_ref())
        })
        .map(Time::to_f64)
        .collect();
    delays.sort_by(f64::total_cmp);
    let top = delays.last().map_or(1e-3, |most| most.min(3.0 * delays[delays.len() / 2]));
    let deadline = flow.and_then(|flow| flow.deadline.as_ref()).map(Time::to_f64);
    let top = deadline.filter(|deadline| *deadline < 2.0 * top).map_or(top, |deadline| deadline.max(top));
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
            Sources::Written => bars::simulated(view),
            Sources::Worst => view.words("worst traffic found", "worst case found"),
        }),
    );
    marks.extend(across.present.map(|x| {
        Mark::new(
            Part::Present,
            Ink::Faint,
            Geometry::Lines(vec![vec![[x, y.range.low], [x, y.range.high]]], Dash::SOLID, 0.7),
        )
        .named(view.words("present value", "nominal"))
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
    let names = flow.map(|_| "bound").into_iter().chain(methods.iter().map(|method| method.id()));
    let of_bounds = names.map(|name| heading(name, unit));
    let header = [across.heading()].into_iter().chain(of_bounds).chain([heading(&format!("simulated {delay}"), unit)]);
    let row = |(index, point): (usize, &sweep::Point)| {
        let bounds =
            flow.map(|_| point.guarantee.as_ref()).into_iter().chain(methods.iter().map(|&method| point.bound(method)));
        let bounds = bounds.map(|bound| cell(bound, unit, Rounding::Up));
        let simulated = cell(point.simulated.as_ref(), unit, Rounding::Nearest);
        [across.number(index)].into_iter().chain(bounds).chain([simulated]).collect()
    };
    let table = Table { header: header.collect(), rows: points.iter().enumerate().map(row).collect() };
    let title = format!("Delay bounds of {} against {}", sweep.subject(), across.axis.label);
    PanelContents { title, y, marks, handle, table, colour_bar: None }
}
