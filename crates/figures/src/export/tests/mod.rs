mod animations;
mod finishing;
mod labels;
mod lettering;

use std::collections::BTreeSet;

use lastbit_engine::model::scenario::{Edit, Owner, Scenario};
use lastbit_engine::study::analysis::Analysis;
use lastbit_engine::support::progress::Progress;
use lastbit_engine::testing::{case, quantity, queue};
use resvg::usvg::roxmltree;

use super::*;
use crate::plot::{Geometry, Part, PlotInputs, PlotRequest, PlotResults, Range, Run, plain};

fn run(scenario: Scenario) -> std::sync::Arc<Run> {
    Run::of(Analysis::of(scenario).unwrap(), &Progress::default()).unwrap()
}

fn bytes(run: &Run, index: usize, plot: Plot, view: &View, style: Style) -> Vec<u8> {
    export(&Scene::new(&run.analysis, Some(run), queue(index)), plot, view, style).unwrap().bytes
}

fn text(run: &Run, index: usize, plot: Plot, view: &View, format: Format) -> String {
    String::from_utf8(bytes(run, index, plot, view, Style { format, ..Style::default() })).unwrap()
}

#[test]
fn the_svg_arrow_measures_the_bound_against_its_own_axis() {
    let svg = text(
        &run(case("cbs-frozen")),
        1,
        Plot::Curves,
        &View { hidden: [Part::Backlog].into(), ..View::default() },
        Format::Svg,
    );
    let document = roxmltree::Document::parse(&svg).unwrap();
    let number = |node: roxmltree::Node<'_, '_>, name: &str| node.attribute(name).unwrap().parse::<f64>().unwrap();
    let tick = |label: &str| {
        document
            .descendants()
            .rfind(|node| node.has_tag_name("text") && node.text() == Some(label))
            .map(|node| number(node, "x") + number(node, "textLength") / 2.0)
            .unwrap()
    };
    let tips = document
        .descendants()
        .filter(|node| node.has_tag_name("polygon"))
        .map(|node| node.attribute("points").unwrap().split(',').next().unwrap().parse::<f64>().unwrap());
    let microseconds: Vec<f64> =
        tips.map(|x| ((x - tick("0")) / (tick("500") - tick("0")) * 500.0).round().abs()).collect();
    assert_eq!(microseconds, [0.0, 430.0]);
    assert_eq!(document.root_element().attribute("width"), Some("515.52pt"));
}

#[test]
fn tikz_and_csv_carry_the_engines_values() {
    let run = run(case("link"));
    let view = View { x: Some(Range::new(0.0, 400e-6)), hidden: [Part::OwnCurve].into(), ..View::default() };
    let tex = text(&run, 0, Plot::Curves, &view, Format::Tex);
    // α is 4500 B + 20 Mbit/s × t, and β is 100 Mbit/s × (t − 120 µs).
    assert!(
        tex.contains("coordinates {(0,4500) (400,5500)}") && tex.contains("coordinates {(0,0) (120,0) (400,3500)}"),
        "{tex}"
    );
    assert!(tex.contains("{arrival curve $\\alpha $}") && tex.contains("delay $\\leq$ 360 $\\mu$s") && tex.is_ascii());
    let csv = text(&run, 0, Plot::Curves, &view, Format::Csv);
    assert!(csv.starts_with("series,interval t (us),data (bytes)\narrival,0,4500\narrival,400,5500\n"), "{csv}");
    assert!(csv.contains("\ndelay,0,4500\ndelay,360,4500\n") && !csv.contains("method"));
    assert!(
        text(&run, 0, Plot::Bounds, &view, Format::Markdown).contains("| max-plus | Max-plus | proven | 474.88 | no |")
    );
}

#[test]
fn names_stay_text() {
    let mut scenario = case("cbs-top");
    let name = "=<a>&%_\\\"'$#{~^";
    scenario.apply(Edit::Rename(Owner::Queue(queue(0)), name.into()));
    let run = run(scenario);
    let svg = text(&run, 0, Plot::Timeline, &View::default(), Format::Svg);
    assert!(
        roxmltree::Document::parse(&svg)
            .unwrap()
            .descendants()
            .any(|node| node.text().is_some_and(|text| text.ends_with(name)))
    );
    assert_eq!(
        tex::label(name),
        "=$<$a$>$\\&\\%\\_\\textbackslash{}\\texttt{\\char34}{'}{\\char36}\\#$\\{${}$\\sim$\\^{}"
    );
    let csv = text(&run, 0, Plot::Timeline, &View::default(), Format::Csv);
    let cells: Vec<String> = csv::Reader::from_reader(csv.as_bytes())
        .records()
        .flat_map(|row| row.unwrap().iter().map(String::from).collect::<Vec<_>>())
        .collect();
    assert!(cells.contains(&format!("'{name}")) && !cells.iter().any(|cell| cell.starts_with('=')));
}

#[test]
fn the_same_input_gives_the_same_bytes() {
    for (format, _) in Format::ALL.into_iter().filter(|(format, _)| *format != Format::Gif) {
        let style = Style { format, dpi: 50, ..Style::default() };
        let written = || bytes(&run(case("gates")), 1, Plot::Timeline, &View::default(), style);
        assert!(written() == written(), "{format:?}");
    }
}

#[test]
fn a_png_has_the_chosen_size_and_resolution() {
    let run = run(case("link"));
    let style = Style { format: Format::Png, size: "640x360px".parse().unwrap(), dpi: 127, ..Style::default() };
    let bytes = bytes(&run, 0, Plot::Curves, &View::default(), style);
    let reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
    assert_eq!((reader.info().size(), reader.info().pixel_dims.unwrap().xppu), ((640, 360), 5000));
}

#[test]
fn a_million_packets_export_by_width_and_keep_their_extremes() {
    let sizes = ["3.3 s", "33 s"].map(|duration| {
        let run = run(Scenario { duration: Some(quantity(duration)), ..case("three-periodic-flows") });
        assert!(
            text(&run, 1, Plot::Timeline, &View::default(), Format::Csv)
                .lines()
                .any(|row| row.starts_with("packets,") && row.contains(",189.99"))
        );
        text(&run, 1, Plot::Timeline, &View::default(), Format::Svg).len()
    });
    assert!(sizes[1] < 200_000 && sizes[1] < sizes[0] * 5 / 4, "{sizes:?}");
}

#[test]
fn in_grey_no_two_curves_of_a_panel_share_their_dashes() {
    let run = run(case("cbs-frozen"));
    for plot in [Plot::Curves, Plot::MaxPlus, Plot::Timeline] {
        let style = Style { grey: true, ..Style::default() };
        let sheet = Sheet::of(&Scene::new(&run.analysis, Some(&run), queue(1)), plot, &View::default(), style).unwrap();
        let named = sheet.figure.panels[0].marks.iter().filter(|mark| !mark.name.is_empty());
        let dashes: Vec<_> = named
            .filter_map(|mark| if let Geometry::Lines(_, dash, _) = mark.geometry { Some(dash.0) } else { None })
            .collect();
        assert!(dashes.len() > 1 && dashes.iter().collect::<BTreeSet<_>>().len() == dashes.len(), "{dashes:?}");
    }
}

#[test]
fn in_grey_no_two_waits_share_their_fill() {
    let run = run(case("cbs-frozen"));
    let view = View { extras: [Part::Slowest].into(), ..View::default() };
    let style = Style { grey: true, ..Style::default() };
    let sheet = Sheet::of(&Scene::new(&run.analysis, Some(&run), queue(1)), Plot::Timeline, &view, style).unwrap();
    let fill =
        |mark: &crate::plot::Mark| if let Geometry::Boxes(_, fill) = mark.geometry { Some(fill as u8) } else { None };
    // A lower packet, a higher queue, its own queue, its credit, and sending.
    assert_eq!(sheet.figure.panels[0].marks.iter().filter_map(fill).collect::<BTreeSet<_>>().len(), 5);
}
