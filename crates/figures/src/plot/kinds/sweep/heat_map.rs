//! A sweep over two parameters, as bands of colour.

use lastbit_engine::numbers::exact::{Exact, Rounding, snap, to_float};
use lastbit_engine::numbers::quantity::{Dimension, Quantity, Time, decimal_text};
use lastbit_engine::study::sweep::Sweep;

use super::{PanelContents, Steps, cell, is_unstable};
use crate::plot::{
    ColourBar, DataPoint, Dot, Fill, Geometry, Handle, Ink, Mark, Measure, Part, Table, Target, View, heading,
    with_symbols,
};

/// The most colours in a heat map.
const MOST_BINS: f64 = 7.0;

pub(super) fn heat_map(sweep: &Sweep, across: &Steps, up: Steps, view: &View) -> PanelContents {
    let request = &sweep.request;
    let name = request.method.map_or(view.words("least proven bound", "delay bound"), |method| sweep.name_of(method));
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
    let edge =
        |bin: i64| decimal_text(&unit.count(&snap(bin as f64 * width, exponent))).unwrap_or_default().replace('-', "−");
    // The ends of the bar are the least value and the greatest.
    let extreme = |value: Option<&Time>, rounding: Rounding| {
        let count = value.map(|value| unit.count(value.exact()));
        let short = |count: Exact| {
            if to_float(&count).abs() >= 100.0 { rounding.to_places(&count, 0) } else { rounding.to_digits(&count, 3) }
        };
        let text = count.map(short).and_then(|count| decimal_text(&count));
        text.unwrap_or_default().replace('-', "−")
    };
    let foot = Some(extreme(heats.iter().flatten().min(), Rounding::Down)).filter(|foot| *foot != edge(first));
    let mut colour_bar = ColourBar {
        title: heading(&of_queue(&with_symbols(&name)), unit),
        steps: Vec::new(),
        foot: foot.unwrap_or_default(),
        edges: Vec::new(),
    };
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
        colour_bar.edges.push(if bin < last { edge(bin) } else { extreme(heats.iter().flatten().max(), Rounding::Up) });
        if fill == Fill::Solid {
            marks.push(Mark::new(Part::Heat, ink, Geometry::Boxes(cells, Fill::Solid)));
        }
    }
    let not_positive = boxes(&|index| heats[index].as_ref().is_some_and(|heat| *heat <= Time::ZERO));
    marks.push(
        Mark::new(Part::Negative, Ink::Faint, Geometry::Boxes(not_positive, Fill::BackHatched))
            .named(view.words("0 or less", "≤ 0")),
    );
    marks.push(
        Mark::new(
            Part::Unstable,
            Ink::Alarm,
            Geometry::Boxes(boxes(&|index| is_unstable(&sweep.points[index])), Fill::Hatched),
        )
        .named(view.words("unstable: no bound", "no bound")),
    );
    marks.push(
        Mark::new(Part::Invalid, Ink::Faint, Geometry::Boxes(boxes(&|index| !sweep.points[index].valid), Fill::Light))
            .named(view.words("not valid", "infeasible")),
    );
    let present = across.present.zip(up.present).map(DataPoint::from);
    marks.push(
        Mark::new(Part::Present, Ink::Text, Geometry::Dots(present.into_iter().collect(), Dot::Diamond))
            .named(view.words("present values", "nominal")),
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
