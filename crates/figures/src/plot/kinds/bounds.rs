//! A queue's bound by each method, as bars.

use lastbit_engine::Error;
use lastbit_engine::bound::{Bound, Formula, Method, QueueBounds, Server, Status};
use lastbit_engine::numbers::quantity::{Digits, Dimension, Time, Worded};

use super::bars::{bar_height, bound_cell, of_rows, simulated, strokes};
use crate::plot::{
    Cell, Dash, Dot, Figure, Fill, Geometry, Highlight, Ink, Mark, Part, Row, Scene, Table, View, Wording, heading,
    math, typed, with_symbols,
};

fn shown<'a>(scene: &Scene<'a>, view: &View) -> Result<Vec<&'a Bound>, Error> {
    let bounds = scene.analysis.bounds.queue(scene.queue);
    bounds.guarantee.as_ref().map_err(|missing| scene.no_bound(missing))?;
    Ok(bounds.methods().iter().filter(|bound| !view.hidden.contains(&Part::Method(bound.method))).collect())
}

/// Whether the run shows a bound to be wrong if it goes over it.
fn is_fair(scene: &Scene<'_>) -> bool {
    scene.fresh_run().is_none_or(|run| run.trace.keeps_contracts())
}

/// A row for each method of the queue.
fn bounds_table(scene: &Scene<'_>, view: &View) -> Result<Table, Error> {
    let bounds = shown(scene, view)?;
    let server = scene.analysis.bounds.queue(scene.queue).server.as_ref();
    let unit = Dimension::Time.unit_for(bounds.iter().map(|bound| bound.gap.delay.to_f64()).fold(0.0, f64::max));
    let worst = scene.fresh_run().and_then(|run| run.worst_delay(scene.queue));
    let yes = if is_fair(scene) { "yes" } else { "contract broken" };
    let row = |bound: &&Bound| {
        let text = |text: &str| Cell::Text(text.to_owned());
        let exceeded = worst.map_or(Cell::Empty, |worst| text(if *worst > bound.gap.delay { yes } else { "no" }));
        let title = server.map(|server| with_symbols(&server.title(bound.method))).unwrap_or_default();
        vec![
            text(bound.method.id()),
            text(&title),
            text(bound.status.id()),
            bound_cell(&bound.gap.delay, unit),
            exceeded,
        ]
    };
    let header = ["id".into(), "method".into(), "status".into(), heading("delay", unit), "exceeded".into()].into();
    Ok(Table { header, rows: bounds.iter().map(row).collect() })
}

/// The paper's name for a method's bound, or else the method's.
fn symbol_of(method: Method, server: &Server) -> (String, Option<String>) {
    let Some(Formula { text, latex }) = method.superscript() else {
        return (with_symbols(&server.title(method)), None);
    };
    (typed(&format!("$D^{{{text}}}$")), latex.map(|latex| format!("D^{{{latex}}}")))
}

fn formula_of(queue: &QueueBounds, bound: &Bound) -> (String, Option<String>) {
    let Formula { text, latex } = queue.formula(bound);
    (if latex.is_some() { math(text) } else { text.to_owned() }, latex.map(str::to_owned))
}

/// As the paper's Table I, with each formula's value beside it.
fn formulas_table(scene: &Scene<'_>, view: &View) -> Result<Table, Error> {
    let bounds = shown(scene, view)?;
    let queue = scene.analysis.bounds.queue(scene.queue);
    let unit = Dimension::Time.unit_for(bounds.iter().map(|bound| bound.gap.delay.to_f64()).fold(0.0, f64::max));
    let cell = |(label, latex): (String, Option<String>)| match latex {
        Some(latex) => Cell::Formula(label, latex),
        None => Cell::Text(label),
    };
    let row = |(bound, server): (&&Bound, &Server)| {
        let (name, latex) = symbol_of(bound.method, server);
        let name = name + if bound.status == Status::Unsafe { " (not a bound)" } else { "" };
        vec![cell((name, latex)), cell(formula_of(queue, bound)), bound_cell(&bound.gap.delay, unit)]
    };
    let header = vec!["Bound".into(), "Formula".into(), heading("Value", unit)];
    Ok(Table { header, rows: bounds.iter().zip(queue.server.iter().cycle()).map(row).collect() })
}

/// In the order of their first members.
fn grouped<'a, K: PartialEq>(bounds: &[&'a Bound], key: impl Fn(&'a Bound) -> K) -> Vec<Vec<&'a Bound>> {
    let mut groups: Vec<Vec<&Bound>> = Vec::new();
    for &bound in bounds {
        match groups.iter_mut().find(|group| key(group[0]) == key(bound)) {
            Some(group) => group.push(bound),
            None => groups.push(vec![bound]),
        }
    }
    groups
}

/// Bounds that are equal at rest, and were so when pinned. The one that counts most comes first in each group.
fn equal_bounds<'a>(scene: &Scene<'a>, shown: &[&'a Bound]) -> Vec<Vec<&'a Bound>> {
    let at_rest = scene.at_rest.unwrap_or(scene.analysis.bounds.queue(scene.queue));
    let least = at_rest.guarantee.as_ref().ok().map(|bound| bound.method);
    let mut groups = grouped(shown, |bound| {
        let pinned = scene.ghost_queue().and_then(|ghost| ghost.method(bound.method));
        (&at_rest.method(bound.method).unwrap_or(bound).gap.delay, pinned.map(|before| &before.gap.delay))
    });
    for group in &mut groups {
        group.sort_by_key(|bound| (Some(bound.method) != least, bound.status != Status::Proven));
    }
    groups
}

/// A bar for each value in a row. They are several only if a drag has parted its bounds.
fn bars(scene: &Scene<'_>, view: &View, row: usize, by_value: &[Vec<&Bound>], worst: Option<&Time>) -> Vec<Mark> {
    let mut marks = Vec::new();
    for (index, equal) in by_value.iter().enumerate() {
        let bound = equal[0];
        let delay = bound.gap.delay.to_f64();
        let height = bar_height(row, index, by_value.len());
        let (ink, fill) = match bound.status {
            Status::Proven => (Ink::of(scene.queue.rank), Fill::Solid),
            Status::Validated => (Ink::of(scene.queue.rank), Fill::Light),
            Status::Unsafe => (Ink::Faint, Fill::Hatched),
        };
        let has = |symbol: &str| equal.iter().any(|bound| bound.method.formula().contains(symbol));
        let is_highlighted =
            view.highlights.iter().any(|highlight| matches!(highlight, Highlight::Formula(symbol) if has(symbol)));
        let bar = Mark::strips(Part::Method(bound.method), ink, [[0.0, delay]], height, fill);
        marks.push(bar.highlighted(is_highlighted));
        // Each can still be hidden by its own id.
        marks.extend(equal[1..].iter().map(|other| Mark::new(Part::Method(other.method), ink, Geometry::Caption)));
        marks.extend(worst.filter(|worst| **worst > bound.gap.delay).map(|worst| {
            Mark::strips(Part::Exceeded, Ink::Alarm, [[delay, worst.to_f64()]], height, Fill::BackHatched)
                .named(view.words("over the bound", "excess"))
        }));
    }
    marks
}

/// The words below a row's bars: the bounds that have parted from its first, its formula, and those that are the same.
fn small_print(server: &Server, by_value: &[Vec<&Bound>], digits: &Digits) -> String {
    let first = by_value[0][0];
    let name = |other: &&Bound| {
        let title = with_symbols(&server.title(other.method));
        if other.status == first.status { title } else { format!("{title} ({})", other.status.id()) }
    };
    let names = |bounds: &[&Bound]| bounds.iter().map(name).collect::<Vec<_>>().join("; ");
    let parted = by_value[1..].iter().map(|equal| format!("{}: {}", names(equal), digits.up(&equal[0].gap.delay)));
    let same = (by_value[0].len() > 1).then(|| format!("The same by: {}", names(&by_value[0][1..])));
    parted.chain([server.worked_formula(first, digits)]).chain(same).collect::<Vec<_>>().join(". ")
}

pub(super) fn figure(scene: &Scene<'_>, view: &View) -> Result<Figure, Error> {
    let shown = shown(scene, view)?;
    let queue = scene.analysis.bounds.queue(scene.queue);
    let is_told = !view.concealed.iter().flatten().any(|part| *part == Part::Worst);
    let worst = scene.fresh_run().and_then(|run| run.worst_delay(scene.queue)).filter(|_| is_told);
    let is_fair = is_fair(scene);
    let mut rows = Vec::new();
    let mut marks = Vec::new();
    let mut pinned = Vec::new();
    let groups = view.words(equal_bounds(scene, &shown), shown.iter().map(|&bound| vec![bound]).collect());
    for (index, (group, server)) in groups.iter().zip(queue.server.iter().cycle()).enumerate() {
        let bound = group[0];
        let by_value = grouped(group, |bound| &bound.gap.delay);
        marks.extend(bars(scene, view, index, &by_value, worst));
        let exceeded = worst.filter(|worst| **worst > bound.gap.delay);
        let before = scene.ghost_queue().and_then(|ghost| ghost.method(bound.method)).map(|before| &before.gap.delay);
        pinned.extend(before.map(|before| [before.to_f64(), index as f64 + 0.5]));
        let change = |digits: &Digits| {
            let change = &bound.gap.delay - before?;
            Some(format!(" ({}{})", if change < Time::ZERO { "" } else { "+" }, digits.near(&change)))
        };
        let on_screen = match (exceeded, &queue.guarantee) {
            (Some(_), _) if is_fair => "✗ EXCEEDED",
            (Some(_), _) => "⚠ contract broken",
            (None, Ok(least)) if least.method == bound.method => "✓ least proven",
            _ => bound.status.id(),
        };
        let in_a_paper = match bound.status {
            _ if exceeded.is_some() && !is_fair => "contract broken:",
            Status::Unsafe => "not a bound:",
            Status::Proven | Status::Validated => "",
        };
        let standing = view.words(format!("{on_screen} "), in_a_paper.to_owned());
        let value = |digits: &Digits| digits.up(&bound.gap.delay) + &change(digits).unwrap_or_default();
        let row = Row {
            id: bound.method.id().to_owned(),
            left: with_symbols(&server.title(bound.method)),
            right: Worded::of(|digits| format!("{standing} {}", value(digits)).trim().to_owned()),
            below: Worded::of(|digits| small_print(server, &by_value, digits)),
            detail: format!("{}\n{}", bound.method.formula(), bound.status.meaning()),
            alarm: exceeded.is_some() && is_fair,
        };
        rows.push(match view.wording {
            Wording::Symbols => {
                let right = format!("{standing} {}", formula_of(queue, bound).0).trim().into();
                Row { left: symbol_of(bound.method, server).0, right, below: Worded::default(), ..row }
            }
            Wording::Screen | Wording::Paper => row,
        });
    }
    let every_row = |time: &Time| (0..rows.len()).map(|row| (row, time.to_f64())).collect::<Vec<_>>().into_iter();
    marks.extend(worst.map(|worst| {
        strokes(Part::Worst, Ink::Text, Dash::SOLID, every_row(worst)).named(if view.wording == Wording::Symbols {
            simulated(view).into()
        } else {
            Worded::of(|digits| format!("{} {}", simulated(view), digits.near(worst)))
        })
    }));
    marks.extend(scene.selection().map(|(name, delay)| {
        let rings = every_row(&delay).map(|(row, x)| [x, row as f64 + 0.5]).collect();
        Mark::new(Part::Selected, Ink::Accent, Geometry::Dots(rings, Dot::Ring)).named(name)
    }));
    let longest = shown
        .iter()
        .map(|bound| &bound.gap.delay)
        .chain(worst)
        .map(Time::to_f64)
        .chain(pinned.iter().map(|dot| dot[0]))
        .fold(0.0, f64::max);
    marks.push(
        Mark::new(Part::Pinned, Ink::Text, Geometry::Dots(pinned, Dot::Diamond))
            .named(view.words("pinned", "reference")),
    );
    let title = format!("Delay bounds of {}", scene.analysis.scenario.queue_label(scene.queue));
    let has_symbols = view.wording == Wording::Symbols;
    let table = if has_symbols { formulas_table(scene, view)? } else { bounds_table(scene, view)? };
    let mut figure = of_rows(title, "delay", longest, view, rows, marks, table);
    figure.x.symbols = has_symbols.then(|| vec![(0.0, "0".to_owned())]);
    Ok(figure)
}
