//! A tornado chart: for each parameter, what a tenth more and a tenth less do to the bound.

use lastbit_engine::model::scenario::{Owner, Parameter};
use lastbit_engine::numbers::quantity::{Dimension, Worded};
use lastbit_engine::study::sensitivity::{Effect, Outcome, Sensitivity};
use lastbit_engine::{Error, words};

use super::bars::bound_cell;
use super::sweep::parameter_label;
use crate::plot::{
    Axis, Cell, Dash, Figure, Fill, Geometry, Ink, Mark, Panel, Part, Range, Scene, Table, Vertical, View, heading,
};

/// The table of values has the rest.
const MOST_LANES: usize = 20;
/// The room for the number at the end of a bar, in columns.
const NUMBER_COLUMNS: f64 = 60.0;

/// A queue's parameters and those of its flows have its colour.
fn ink_of(sensitivity: &Sensitivity, parameter: Parameter) -> Ink {
    match parameter.owner {
        Owner::Queue(id) | Owner::Class(id) => Ink::of(id.rank),
        Owner::Flow(flow) | Owner::Packet(flow, _) => {
            Ink::of(sensitivity.analysis.network.flows[flow].first_queue().rank)
        }
        Owner::Scenario | Owner::Port(_) | Owner::Gate(..) => Ink::Faint,
    }
}

fn values(Sensitivity { analysis, bound, effects, .. }: &Sensitivity) -> Table {
    let unit = Dimension::Time.unit_for(bound.as_ref().map_or(0.0, |bound| bound.to_f64()));
    let cell = |outcome: &Outcome| outcome.bound().map_or(Cell::Empty, |bound| bound_cell(bound, unit));
    let row = |Effect { parameter, up, down }: &Effect| {
        let value = analysis.scenario.value(*parameter).map(|value| parameter.field.dimension().in_full(&value));
        let name = analysis.scenario.parameter_name(*parameter);
        vec![Cell::Text(name), value.map_or(Cell::Empty, Cell::Text), cell(up), cell(down)]
    };
    let of_bounds = ["bound with a tenth more", "bound with a tenth less"].map(|words| heading(words, unit));
    let header = ["parameter".into(), "value".into()].into_iter().chain(of_bounds).collect();
    Table { header, rows: effects.iter().map(row).collect() }
}

pub(super) fn figure(scene: &Scene<'_>, sensitivity: &Sensitivity, view: &View) -> Result<Figure, Error> {
    let Sensitivity { analysis, aim, .. } = sensitivity;
    let Some(bound) = &sensitivity.bound else {
        let missing = aim.missing(&analysis.bounds);
        let scene = Scene { analysis, ..*scene };
        return Err(missing.map_or(Error::new("there is no bound"), |missing| scene.no_bound(missing)));
    };
    let effects = &sensitivity.effects[..sensitivity.effective.min(MOST_LANES)];
    if effects.is_empty() {
        return Err(Error::new("a tenth more or less of any parameter leaves this bound as it is"));
    }
    let change = |outcome: &Outcome| outcome.bound().map(|after| (after - bound).to_f64());
    let changes = effects.iter().flat_map(|effect| [&effect.up, &effect.down]).filter_map(change);
    let longest = changes.map(f64::abs).fold(1e-3 * bound.to_f64(), f64::max);
    let number_share = (NUMBER_COLUMNS / view.columns.max(1) as f64).min(0.25);
    let reach = longest / (1.0 - 2.0 * number_share);
    let subject = aim.label(&analysis.scenario);
    let x = Axis::new(format!("change in the bound of {subject}"), Dimension::Time, Range::new(-reach, reach), view.x);

    let sides = [
        (Part::Up, Fill::Solid, view.words("a tenth more", "+10%")),
        (Part::Down, Fill::Hatched, view.words("a tenth less", "−10%")),
    ];
    let key = |&(id, fill, name): &(Part, Fill, &str)| {
        Mark::new(id, Ink::Faint, Geometry::Boxes(Vec::new(), fill)).named(name)
    };
    let mut marks: Vec<Mark> = sides.iter().map(key).collect();
    for (lane, effect) in effects.iter().enumerate() {
        let outcomes = [&effect.up, &effect.down];
        let ends = outcomes.map(|outcome| change(outcome).or((*outcome == Outcome::NoBound).then_some(x.range.high)));
        // Two bars on one side share their lane's height.
        let is_split = ends[0].zip(ends[1]).is_some_and(|(up, down)| up * down > 0.0);
        let heights = if is_split { [[0.08, 0.48], [0.52, 0.92]] } else { [[0.2, 0.8]; 2] };
        for side in 0..2 {
            // A tenth that is not valid says so on the side that is free.
            if *outcomes[side] == Outcome::Invalid {
                let at =
                    Geometry::Words([0.0, lane as f64 + 0.5], f64::from(ends[1 - side].is_some_and(|end| end > 0.0)));
                marks.push(Mark::new(Part::Invalid, Ink::Faint, at).tagged(format!(
                    "{} {}",
                    ["+10%", "−10%"][side],
                    view.words("not valid", "infeasible")
                )));
            }
            let Some(end) = ends[side].filter(|end| *end != 0.0) else { continue };
            let (id, fill, _) = sides[side];
            let height = heights[side].map(|share| lane as f64 + share);
            let bar = |ink| Mark::strips(id, ink, [[end.min(0.0), end.max(0.0)]], height, fill);
            let tag = Worded::of(|digits| words::outcome(sensitivity, outcomes[side], digits));
            if *outcomes[side] == Outcome::NoBound {
                marks.push(bar(Ink::Alarm).tagged(tag));
                continue;
            }
            let at = Geometry::Words([end, height[0].midpoint(height[1])], f64::from(end < 0.0));
            marks.extend([bar(ink_of(sensitivity, effect.parameter)), Mark::new(id, Ink::Text, at).tagged(tag)]);
        }
    }
    let middle = Geometry::Lines(vec![vec![[0.0, 0.0], [0.0, effects.len() as f64]]], Dash::SOLID, 1.0);
    marks.push(
        Mark::new(Part::Bound, Ink::Text, middle).named(Worded::of(|digits| format!("bound {}", digits.up(bound)))),
    );

    let names = effects.iter().map(|effect| parameter_label(&analysis.scenario, effect.parameter)).collect();
    let panel = Panel { id: Part::Effects, y: Vertical::Lanes(names), weight: 0.5 * effects.len() as f64, marks };
    let title = format!("What matters to the bound of {subject}");
    Ok(Figure { table: Some(values(sensitivity)), ..Figure::new(title, x, vec![panel]) })
}
