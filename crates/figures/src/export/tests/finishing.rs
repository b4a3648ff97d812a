use lastbit_engine::model::scenario::{Finish, SweepPlan, SweepRange};
use lastbit_engine::study::sweep::SweepRequest;
use lastbit_engine::testing::{PRESETS, preset};

use super::*;
use crate::layout::{Drawing, Page, Shape};
use crate::plot::Vertical;

fn inputs(scenario: Scenario, request: PlotRequest) -> PlotInputs {
    request.gather(Analysis::of(scenario).unwrap(), PlotResults::default(), &Progress::default()).unwrap()
}

fn of_preset(name: &str, plot: Plot) -> PlotInputs {
    inputs(preset(name), PlotRequest::new(plot, preset(name).main_queue()))
}

fn sheet(inputs: &PlotInputs, finish: Finish, size: Size) -> Sheet {
    let view = View { finish, ..View::default() };
    let style = Style { size, typeface: crate::layout::Typeface::Serif, ..Style::default() };
    Sheet::of(&inputs.scene(), inputs.request.plot, &view, style).unwrap()
}

fn words(sheet: &Sheet) -> String {
    sheet.drawing.texts().map(|text| plain(&text.words) + "|").collect()
}

fn range(parameter: &str, from: &str, to: &str) -> SweepRange {
    SweepRange { parameter: parameter.into(), from: from.into(), to: to.into() }
}

fn swept(vary: SweepRange, against: Option<SweepRange>) -> PlotInputs {
    let plan = SweepPlan { vary, against, method: None, minus: None };
    let request = SweepRequest { steps: Some(8), ..SweepRequest::of(&preset("cbs-top"), queue(0), &plan).unwrap() };
    inputs(preset("cbs-top"), PlotRequest::of_sweep(request))
}

#[test]
fn a_paper_has_none_of_the_windows_words() {
    let sweep = swept(range("idle_slope", "25mbit", "100mbit"), None);
    let others = [Plot::Bounds, Plot::Claim, Plot::Path].map(|plot| of_preset("automotive", plot));
    let of_window = ["present", "✓", "✗", "The same by", " = Ma", "promise", "fails at", "worst simulated"];
    let all =
        |size| others.iter().chain([&sweep]).map(|own| words(&sheet(own, Finish::default(), size))).collect::<String>();
    let [on_slide, on_paper] = [Size::Slide, Size::Column].map(all);
    assert!(["present", "✓", "promise", " = Ma"].iter().all(|words| on_slide.contains(words)), "{on_slide}");
    assert!(!of_window.iter().any(|words| on_paper.contains(words)), "{on_paper}");

    assert!(!words(&sheet(&sweep, Finish::default(), Size::Column)).contains("RFC"));
    let finish = Finish { series: [("rfc9320".into(), true)].into(), ..Finish::default() };
    assert!(words(&sheet(&sweep, finish, Size::Column)).contains("RFC 9320 as published"));
    let table =
        export(&sweep.scene(), Plot::Sweep, &View::default(), Style { format: Format::Csv, ..Style::default() });
    assert!(String::from_utf8(table.unwrap().bytes).unwrap().contains("rfc9320-corrected"));
}

#[test]
fn every_label_of_every_plot_can_be_renamed_and_left_out() {
    for plot in [Plot::Curves, Plot::Bounds, Plot::Timeline, Plot::Claim, Plot::Path, Plot::Network, Plot::Sensitivity]
    {
        let inputs = of_preset("automotive", plot);
        let usual = sheet(&inputs, Finish::default(), Size::TwoColumns).figure.usual_labels;
        let with = |own: &dyn Fn(usize) -> String| {
            let labels = usual.iter().enumerate().map(|(index, label)| (label.id.clone(), own(index))).collect();
            words(&sheet(&inputs, Finish { labels, ..Finish::default() }, Size::TwoColumns))
        };
        let [renamed, bare] = [with(&|index| format!("$x_{{{index}}}$")), with(&|_| String::new())];
        assert!(renamed.contains("x0") && !bare.contains("x0"), "{plot:?}: {renamed}");
        for words in usual.iter().map(|label| format!("|{}|", plain(&label.words))) {
            assert!(!renamed.contains(&words) && !bare.contains(&words), "{plot:?}: {words} in {renamed}");
        }
    }
}

#[test]
fn the_claim_stands_above_the_credit_with_the_papers_symbols() {
    // One packet of 1000 B: a(1) = 0, d(1) = l/c = 80 µs, and e*(1) = l/I = 200 µs.
    let mut scenario = preset("cbs-alone");
    scenario.flows.raw[0].source =
        lastbit_engine::model::scenario::Source::Packets([(quantity("0 s"), quantity("1000 B"))].into_iter().collect());
    let inputs = inputs(scenario, PlotRequest::new(Plot::Claim, queue(0)));
    let x_range = Some(("-10 us".into(), "250 us".into()));
    let finish = Finish { symbols: true, below: vec![Plot::Credit], x_range, ..Finish::default() };
    let sheet = sheet(&inputs, finish, Size::Column);
    assert_eq!(sheet.figure.panel_ids(), ["trace", "credit"]);
    let instants = sheet.figure.x.symbols.iter().flatten().map(|(time, symbol)| ((time * 1e6).round(), plain(symbol)));
    assert_eq!(instants.collect::<Vec<_>>(), [(0.0, "a(1)".into()), (80.0, "d(1)".into()), (200.0, "e*(1)".into())]);
    let words = words(&sheet);
    assert!(["|l/c|", "|l|", "|idleSlope|"].iter().all(|symbol| words.contains(symbol)), "{words}");
    assert!(!words.contains("µs") && !words.contains("00"), "{words}");
}

#[test]
fn table_one_has_its_formulas_only_where_they_give_the_bound() {
    let table = |name: &str| {
        let view = View { finish: Finish { symbols: true, ..Finish::default() }, ..View::default() };
        let style = Style { format: Format::Tex, table: true, ..Style::default() };
        String::from_utf8(export(&of_preset(name, Plot::Bounds).scene(), Plot::Bounds, &view, style).unwrap().bytes)
            .unwrap()
    };
    // σ = 4500 B, lᴹ = 1500 B and lᵐ = 500 B, at 0.08 µs a byte.
    let link = table("link");
    assert!(link.contains(r"$D^{(\alpha, \beta)}$ & $\frac{\sigma}{c} + \frac{l^{M}}{c}$ & 480 \\"), "{link}");
    assert!(link.contains(r"\frac{l^{M} - l^{m}}{c}$ & 440 \\") && link.contains(r"$\frac{\sigma}{c}$ & 360 \\"));
    assert!(!table("cbs-top").contains("frac"));
}

#[test]
fn a_colour_bar_ends_at_the_least_value_and_the_greatest() {
    // (σ − 1000 B)/I + 200 µs.
    let inputs = swept(range("idle_slope", "20mbit", "100mbit"), Some(range("audio.burst", "2000 B", "9000 B")));
    let words = words(&sheet(&inputs, Finish::default(), Size::Column));
    assert!(words.contains("|280|") && words.contains("|3400|"), "{words}");
}

#[test]
fn the_factory_keeps_its_names_in_a_column() {
    let inputs = of_preset("factory", Plot::Network);
    let sheet = sheet(&inputs, Finish::default(), Size::Column);
    let Vertical::Map(map) = &sheet.figure.panels[0].y else { panic!() };
    assert!(map.nodes.iter().all(|node| words(&sheet).contains(&format!("{}|", node.name))), "{}", words(&sheet));
}

#[test]
fn with_nothing_changed_the_ghost_lies_under_the_live_picture() {
    for (name, _) in PRESETS.iter() {
        let mut inputs = of_preset(name, Plot::Curves);
        inputs.request.ghost = Some(Analysis::of(preset(name)).unwrap());
        for (plot, extras) in
            [(Plot::Curves, vec![Part::Terms]), (Plot::Curves, vec![]), (Plot::MaxPlus, vec![Part::Terms])]
        {
            let figure =
                inputs.scene().figure(plot, &View { extras: extras.into_iter().collect(), ..View::default() }).unwrap();
            let lines = |is_ghost: bool| -> Vec<_> {
                let marks = figure.panels[0].marks.iter().filter(|mark| (mark.id == Part::Pinned) == is_ghost);
                marks
                    .filter_map(|mark| if let Geometry::Lines(runs, ..) = &mark.geometry { Some(runs) } else { None })
                    .collect()
            };
            assert_eq!(lines(true), lines(false), "{name}");
        }
    }
}

#[test]
fn a_queue_that_sends_nothing_has_no_credit_panel() {
    let mut scenario = preset("two-classes");
    let panels = |scenario: &Scenario| {
        let inputs = inputs(scenario.clone(), PlotRequest::new(Plot::Credit, queue(0)));
        inputs.scene().figure(Plot::Credit, &View::default()).unwrap().panels.len()
    };
    assert_eq!(panels(&scenario), 2);
    scenario.flows.retain(|flow| flow.queue != "B");
    assert_eq!(panels(&scenario), 1);
}

#[test]
fn on_the_screen_no_legend_covers_a_line_and_packets_in_a_row_are_a_pixel_apart() {
    for (name, _) in PRESETS.iter() {
        let inputs = of_preset(name, Plot::Timeline);
        let page = Page::screen(900.0, 520.0, 12.0);
        let figure =
            inputs.scene().figure(Plot::Timeline, &View { columns: page.columns(), ..View::default() }).unwrap();
        let drawing = Drawing::keeping(&figure, page, &Default::default());
        for legend in drawing.movables.iter().filter(|label| label.id.ends_with("legend")) {
            let lines = drawing
                .shapes
                .iter()
                .filter_map(|shape| if let Shape::Series(_, points, _) = shape { Some(points) } else { None });
            let mut along = lines
                .flat_map(|points| points.windows(2))
                .flat_map(|pair| (0..=50).map(|step| pair[0].lerp(pair[1], f64::from(step) / 50.0)));
            assert!(!along.any(|point| legend.area.contains(point)), "{name}: {}", legend.id);
        }
        let lanes = drawing.frames.iter().find(|frame| frame.id == Part::Lanes).unwrap().area;
        let packet = |shape: &Shape| match shape {
            Shape::Block(area, crate::plot::Ink::Series(_), 1.0)
                if lanes.contains(area.center()) && area.width() > 2.0 =>
            {
                Some(*area)
            }
            _ => None,
        };
        let packets: Vec<_> = drawing.shapes.iter().filter_map(packet).collect();
        assert!(packets.windows(2).all(|pair| pair[0].y0 != pair[1].y0 || pair[1].x0 - pair[0].x1 >= 1.0), "{name}");
    }
}

#[test]
fn a_symbol_or_a_number_is_true_of_what_it_stands_by() {
    let figure = |name: &str, symbols: bool| {
        let finish = Finish { symbols, series: [("terms".into(), true)].into(), ..Finish::default() };
        sheet(&of_preset(name, Plot::Curves), finish, Size::TwoColumns)
    };
    // β begins at lᴸ/c + lᴹ/c, and α at 3000 B.
    let ticks = |axis: &crate::plot::Axis| {
        axis.symbols.iter().flatten().map(|tick| (tick.0, plain(&tick.1))).next_back().unwrap()
    };
    let top = figure("cbs-top", true).figure;
    assert_eq!([ticks(&top.x), ticks(top.scales().next().unwrap().1)], [(200e-6, "Tβ".into()), (24_000.0, "σ".into())]);
    // A staircase does not begin at the burst of the bucket around it. Its worst packet comes 50 µs into the service.
    assert!(!words(&figure("periodic", true)).contains('σ'));
    assert!(words(&figure("periodic", false)).contains("burst 200 µs − 50 µs"));
}
