use lastbit_engine::model::scenario::{Finish, SweepPlan, SweepRange};
use lastbit_engine::study::claim;
use lastbit_engine::study::sweep::{Sweep, SweepRequest};
use lastbit_engine::support::parallel::in_parallel;
use lastbit_engine::testing::{PRESETS, preset, stride};

use super::*;
use crate::layout::{Drawing, Point, Rect, Shape, Typeface};
use crate::plot::CheckedClaim;

fn paper(size: Size) -> Style {
    Style { size, typeface: Typeface::Serif, ..Style::default() }
}

fn words(drawing: &Drawing) -> Vec<String> {
    drawing.texts().map(|text| plain(&text.words)).collect()
}

fn label(sheet: &Sheet, id: &str) -> Rect {
    sheet.drawing.movables.iter().find(|label| label.id == id).unwrap_or_else(|| panic!("there is no {id}")).area
}

fn distance(area: Rect, Point { x, y }: Point) -> f64 {
    (area.x0 - x).max(x - area.x1).max(0.0).hypot((area.y0 - y).max(y - area.y1).max(0.0))
}

/// Points along a line, a third of a point apart.
fn along(points: &[Point]) -> impl Iterator<Item = Point> {
    points.windows(2).flat_map(|pair| {
        let steps = (3.0 * pair[0].distance(pair[1])) as usize + 1;
        (0..=steps).map(move |step| pair[0].lerp(pair[1], step as f64 / steps as f64))
    })
}

fn faults(sheet: &Sheet, size: Size) -> Vec<String> {
    let drawing = &sheet.drawing;
    let mut faults = Vec::new();
    let labels: Vec<(String, Rect)> = drawing.texts().map(|text| (plain(&text.words), text.area())).collect();
    let page = Rect::new(0.0, 0.0, drawing.page.width, drawing.page.height);
    for (index, (words, area)) in labels.iter().enumerate() {
        if !page.contains_rect(*area) {
            faults.push(format!("\"{words}\" leaves the page"));
        }
        if drawing
            .frames
            .iter()
            .any(|frame| frame.area.overlaps(*area) && !frame.area.inflate(0.01, 0.01).contains_rect(*area))
        {
            faults.push(format!("\"{words}\" crosses a frame"));
        }
        let overlapped = labels[..index].iter().filter(|other| other.1.overlaps(*area));
        faults.extend(overlapped.map(|other| format!("\"{words}\" overlaps \"{}\"", other.0)));
    }
    for shape in &drawing.shapes {
        let Shape::Series(_, points, _) = shape else { continue };
        let extent = points.iter().fold(Rect::from_points(points[0], points[0]), |area, &point| area.union_pt(point));
        for label in drawing.movables.iter().filter(|label| extent.overlaps(label.area)) {
            if along(points).any(|point| label.area.inflate(-0.5, -0.5).contains_rect(Rect::from_points(point, point)))
            {
                faults.push(format!("{} covers a curve", label.id));
            }
        }
    }
    let everything = words(drawing).join(" ");
    let marks = sheet.figure.panels.iter().flat_map(|panel| &panel.marks);
    for mark in marks.filter(|mark| [Part::Delay, Part::Backlog, Part::First].contains(&mark.id)) {
        if !everything.contains(&plain(&mark.tag)) {
            faults.push(format!("\"{}\" is missing", mark.tag));
        }
    }
    let panels = drawing.frames.iter().map(|frame| frame.area).chain(drawing.colour_bar);
    let data: f64 = panels.map(|area| area.width() * area.height()).sum();
    if size == Size::Column && data < 0.6 * page.width() * page.height() {
        faults.push(format!("the data have {}%", 100.0 * data / page.width() / page.height()));
    }
    faults
}

fn sweep_of(run: &Run, parameter: &str, [from, to]: [&str; 2]) -> Sweep {
    let scenario = &run.analysis.scenario;
    let vary = SweepRange { parameter: parameter.into(), from: from.into(), to: to.into() };
    let plan = scenario.sweep.clone().unwrap_or(SweepPlan { vary, against: None, method: None, minus: None });
    let request = SweepRequest { steps: Some(10), ..SweepRequest::of(scenario, scenario.main_queue(), &plan).unwrap() };
    request.run(scenario, &Progress::default()).unwrap()
}

/// A prime, so that every size and kind of figure gets its turn.
const STRIDE: usize = 23;

/// The faults of each figure of a preset.
fn survey(name: &str) -> Vec<Vec<String>> {
    let run = run(preset(name));
    let mut surveyed = Vec::new();
    let mut count = name.len();
    let Analysis { scenario, bounds, .. } = &*run.analysis;
    let sweep = sweep_of(&run, &format!("port.{}.rate", scenario.ports.raw[0].name), ["10 Mbit/s", "1 Gbit/s"]);
    for id in scenario.queue_ids() {
        let checked: Vec<CheckedClaim> =
            claim::around(bounds, id).into_iter().map(|claim| CheckedClaim::of(claim, &run)).collect();
        let flow = lastbit_engine::study::fit::Fit::candidates(scenario, id).next();
        let fit = flow.and_then(|flow| lastbit_engine::study::fit::Fit::of(scenario, flow, None, &Progress::default()));
        let scene = Scene { sweep: Some(&sweep), fit: fit.as_ref(), ..Scene::new(&run.analysis, Some(&run), id) };
        let mut plots = [Plot::Bounds, Plot::Timeline, Plot::Credit, Plot::Sweep, Plot::Path, Plot::Fit]
            .map(|plot| (plot, scene))
            .to_vec();
        for bound in bounds.queue(id).methods() {
            plots.extend(
                [Plot::Curves, Plot::MaxPlus].map(|plot| (plot, Scene { method: Some(bound.method), ..scene })),
            );
        }
        plots.extend(checked.iter().map(|claim| (Plot::Claim, Scene { claim: Some(claim), ..scene })));
        if scenario.ports.len() > 1 {
            let flow = scenario.flows_in(id).next();
            plots.extend([(Plot::Network, Scene { flow, ..scene }), (Plot::Slack, scene)]);
        }
        let extras = View { extras: [Part::Terms, Part::Slowest].into(), ..View::default() };
        let plots = plots.into_iter().map(|(plot, scene)| (plot, scene, View::default()));
        for (plot, scene, view) in plots.chain([Plot::Curves, Plot::Timeline].map(|plot| (plot, scene, extras.clone())))
        {
            let sizes = [Size::Column, Size::TwoColumns, Size::Slide, Size::Inches(4.0, 2.5)];
            for style in sizes
                .map(|size| Style { size, ..Style::default() })
                .into_iter()
                .chain([Size::Column, Size::TwoColumns].map(paper))
            {
                count += 1;
                if !count.is_multiple_of(stride(STRIDE)) {
                    continue;
                }
                let Ok(sheet) = Sheet::of(&scene, plot, &view, style) else { continue };
                let what = format!(
                    "{name} {id:?} {plot:?} {:?} {:?} {:?} {:?}",
                    scene.method, style.size, style.typeface, view.extras
                );
                surveyed.push(faults(&sheet, style.size).iter().map(|fault| format!("{what}: {fault}")).collect());
            }
        }
    }
    surveyed
}

#[test]
fn labels_cover_nothing_and_the_data_fill_the_figure_for_every_preset_plot_and_size() {
    let sheets = in_parallel(PRESETS.len(), &Progress::default(), |index| survey(PRESETS[index].0)).unwrap().concat();
    let faults = sheets.concat();
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
    assert!(sheets.len() > 7500 / stride(STRIDE), "{}", sheets.len());
}

#[test]
fn a_heat_map_in_a_column_is_wider_than_tall() {
    let run = run(preset("theorem-6-map"));
    let sweep = sweep_of(&run, "", ["", ""]);
    let scene = Scene { sweep: Some(&sweep), ..Scene::new(&run.analysis, None, run.analysis.scenario.main_queue()) };
    for style in [Style { size: Size::Column, ..Style::default() }, paper(Size::Column)] {
        let sheet = Sheet::of(&scene, Plot::Sweep, &View::default(), style).unwrap();
        assert!(sheet.drawing.page.height < sheet.drawing.page.width);
        assert_eq!(faults(&sheet, Size::Column), [""; 0]);
    }
}

#[test]
fn the_calculator_calls_only_equal_curves_equal() {
    let lines = lastbit_engine::calculator::split_lines(
        "f = stair(2, 3); l = lower_inverse(f); u = upper_inverse(f); g = f + 0",
    );
    let analysis = Analysis::of(Scenario { calculator: lines, ..Scenario::empty() }).unwrap();
    let calculation =
        lastbit_engine::calculator::Calculation::of_scenario(&analysis, Default::default(), &Progress::default());
    let scene = Scene { calculation: Some(&calculation), ..Scene::new(&analysis, None, Default::default()) };
    let sheet = Sheet::of(&scene, Plot::Calculator, &View::default(), Style::default()).unwrap();
    let mut names: Vec<String> = sheet.drawing.names.iter().map(|name| crate::plot::plain(&name.name.text)).collect();
    names.sort();
    assert_eq!(names, ["f = g", "l", "u"]);
}

#[test]
fn the_calculators_labels_cover_nothing() {
    let mut found = Vec::new();
    for step in crate::lesson::Lesson::from_ron(
        lastbit_engine::testing::LESSONS.iter().find(|lesson| lesson.0.ends_with("convolution")).unwrap().1,
        &PRESETS,
        &mut crate::lesson::no_files,
    )
    .unwrap()
    .steps
    {
        let results = crate::lesson::StepResults::of(&step, &step.scenario).unwrap();
        for style in [Size::Column, Size::TwoColumns, Size::Slide].map(paper) {
            let sheet = Sheet::of(&results.scene(), Plot::Calculator, &View::default(), style).unwrap();
            found.extend(
                faults(&sheet, style.size).iter().map(|fault| format!("{} {:?}: {fault}", step.title, style.size)),
            );
        }
    }
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn each_distance_is_labelled_by_its_own_arrow_and_each_curve_once() {
    let run = run(case("cbs-frozen"));
    for style in [Size::Column, Size::TwoColumns, Size::Slide]
        .map(paper)
        .into_iter()
        .chain([Size::Column, Size::TwoColumns].map(|size| Style { size, ..Style::default() }))
    {
        let sheet =
            Sheet::of(&Scene::new(&run.analysis, Some(&run), queue(1)), Plot::Curves, &View::default(), style).unwrap();
        // The delay runs from 0 to 430 µs at 250 B, and the backlog from 0 to 487.5 B at 380 µs.
        let arrows = [[[0.0, 2000.0], [430e-6, 2000.0]], [[380e-6, 0.0], [380e-6, 3900.0]]];
        let arrows = arrows.map(|ends| ends.map(|end| sheet.drawing.frames[0].to_page(end)));
        for (id, own) in [("curves.delay", 0), ("curves.backlog", 1)] {
            let away = arrows
                .map(|arrow| along(&arrow).map(|point| distance(label(&sheet, id), point)).fold(f64::MAX, f64::min));
            // The wider sans leaves no room beside the backlog, so there a short line leads to it.
            let reach = sheet.drawing.page.type_size * if style.typeface == Typeface::Sans { 2.5 } else { 1.0 };
            assert!(away[own] < reach && 2.0 * away[own] < away[1 - own], "{id} {away:?} {style:?}");
        }
        for symbol in ["α", "β", "g↓"] {
            assert_eq!(words(&sheet.drawing).iter().filter(|words| words.contains(symbol)).count(), 1, "{symbol}");
        }
    }
}

#[test]
fn curves_that_coincide_are_drawn_once_with_all_their_names_and_keep_their_values() {
    let run = run(case("link"));
    let sweep = sweep_of(&run, "data.burst", ["1500 B", "9000 B"]);
    let scene = Scene { sweep: Some(&sweep), ..Scene::new(&run.analysis, None, queue(0)) };
    let hidden =
        lastbit_engine::bound::Method::ALL[4..].iter().copied().map(Part::Method).chain([Part::Present]).collect();
    let sheet = Sheet::of(
        &scene,
        Plot::Sweep,
        &View { hidden, ..View::default() },
        Style { size: Size::Slide, ..Style::default() },
    )
    .unwrap();
    // Table I: of its four bounds, the max-plus and the mapped one are both (σ + lᴹ − lᵐ)/c.
    assert_eq!(sheet.drawing.shapes.iter().filter(|shape| matches!(shape, Shape::Series(..))).count(), 3);
    assert!(sheet.drawing.names.iter().any(|name| name.name.text == "Max-plus = Mapped, Theorem 1"));
    assert_eq!(sheet.figure.values().header.len(), 6);
}

#[test]
fn titles_and_places_are_the_users_own_and_an_axis_keeps_its_unit() {
    let run = run(case("cbs-frozen"));
    let finish = Finish {
        title: "Frozen credit".into(),
        x_title: "Zeit".into(),
        y_titles: [("credit".into(), "Guthaben".into())].into(),
        places: [("credit.ceiling".into(), (750, 250)), ("lanes.legend".into(), (500, 500))].into(),
        ..Finish::default()
    };
    let scene = Scene::new(&run.analysis, Some(&run), queue(1));
    let sheet =
        Sheet::of(&scene, Plot::Timeline, &View { finish, ..View::default() }, paper(Size::TwoColumns)).unwrap();
    let everything = words(&sheet.drawing).join(" ");
    assert!(["Frozen credit", "Zeit (µs)", "Guthaben (bytes)"].iter().all(|title| everything.contains(title)));
    assert!(!everything.contains("credit of A"));
    for (id, frame, [across, down]) in [("credit.ceiling", 2, [0.75, 0.75]), ("lanes.legend", 1, [0.5, 0.5])] {
        let frame = sheet.drawing.frames[frame].area;
        let Point { x, y } = label(&sheet, id).center();
        assert!((x - frame.x0 - across * frame.width()).hypot(y - frame.y0 - down * frame.height()) < 0.01, "{id}");
    }
}

#[test]
fn labels_give_way_to_a_legend_that_was_placed() {
    let run = run(case("cbs-frozen"));
    let finish = Finish { places: [("curves.legend".into(), (700, 150))].into(), ..Finish::default() };
    let view = View { finish, extras: [Part::Terms].into(), ..View::default() };
    let sheet =
        Sheet::of(&Scene::new(&run.analysis, Some(&run), queue(1)), Plot::Curves, &view, paper(Size::Column)).unwrap();
    let legend = label(&sheet, "curves.legend");
    assert_eq!(sheet.drawing.movables.iter().filter(|label| label.area.overlaps(legend)).count(), 1);
    assert!(words(&sheet.drawing).join(" ").contains("transmission 10 µs"));
}

#[test]
fn no_title_place_or_size_breaks_a_figure() {
    let run = run(case("gates"));
    let long = "a very long title, ".repeat(40);
    let places = ["curves.delay", "curves.legend", "lanes.legend", "credit.floor", "bars.legend"];
    let finish = Finish {
        title: format!("\u{1}$x_{{$ {long}"),
        x_title: long.replace(' ', ""),
        y_titles: ["curves", "credit", "lanes"].map(|id| (id.into(), long.clone())).into(),
        places: places.map(|id| (id.into(), (i16::MAX, i16::MIN))).into(),
        ..Finish::default()
    };
    let view = View { finish, ..View::default() };
    for size in [Size::Column, Size::Inches(0.5, 0.5), Size::Inches(0.5, 100.0), Size::Inches(100.0, 0.5)] {
        for plot in [Plot::Curves, Plot::Timeline, Plot::Bounds] {
            let sheet = Sheet::of(&Scene::new(&run.analysis, Some(&run), queue(1)), plot, &view, paper(size)).unwrap();
            let page = Rect::new(0.0, 0.0, sheet.drawing.page.width, sheet.drawing.page.height).inflate(0.01, 0.01);
            let outside = sheet.drawing.texts().find(|text| !page.contains_rect(text.area()));
            assert!(outside.is_none(), "{size:?} {plot:?} {outside:?}");
        }
    }
}
