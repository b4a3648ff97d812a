use lastbit_engine::model::scenario::Scenario;
use lastbit_engine::sim::PacketId;
use lastbit_engine::study::analysis::Analysis;
use lastbit_engine::support::progress::Progress;
use lastbit_engine::support::rng::Rng;
use lastbit_engine::testing::{case, listed, one_port, preset, quantity, queue};

use super::trace::reduce::{Samples, Spans, Window};
use super::*;

fn run(scenario: Scenario) -> std::sync::Arc<Run> {
    Run::of(Analysis::of(scenario).unwrap(), &Progress::default()).unwrap()
}

fn figure(run: &Run, index: usize, plot: Plot, x: Option<Range>) -> Figure {
    Scene::new(&run.analysis, Some(run), queue(index))
        .figure(plot, &View { x, columns: 500, ..View::default() })
        .unwrap()
}

/// The points in view of every mark with this id, in microseconds and to a millionth of y.
fn points(figure: &Figure, id: &str) -> Vec<DataPoint> {
    let marks = figure.panels.iter().flat_map(|panel| &panel.marks).filter(|mark| mark.id.id() == id);
    marks
        .flat_map(|mark| mark.points_within(figure.x.range))
        .map(|[x, y]| [(x * 1e12).round() / 1e6, (y * 1e6).round() / 1e6])
        .collect()
}

#[test]
fn the_arrows_are_the_distances() {
    let run = run(case("cbs-frozen"));
    let curves = figure(&run, 1, Plot::Curves, None);
    assert_eq!(points(&curves, "delay"), [[0.0, 2000.0], [430.0, 2000.0]]);
    assert_eq!(points(&curves, "backlog"), [[380.0, 0.0], [380.0, 3900.0]]);
    assert_eq!(points(&figure(&run, 1, Plot::MaxPlus, None), "delay"), [[2e9, 0.0], [2e9, 430e-6]]);
}

#[test]
fn a_jump_has_an_open_and_a_closed_end() {
    let curves = figure(&run(preset("periodic")), 0, Plot::Curves, Some(Range::new(-1e-6, 60e-6)));
    let dots = |kind: Dot| {
        curves.panels[0].marks.iter().find_map(|mark| {
            matches!(mark.geometry, Geometry::Dots(_, dot) if dot == kind).then(|| mark.points_within(curves.x.range))
        })
    };
    assert_eq!(dots(Dot::Closed).unwrap(), [[0.0, 0.0], [50e-6, 20_000.0]]);
    assert_eq!(dots(Dot::Open).unwrap(), [[0.0, 20_000.0], [50e-6, 28_000.0]]);
}

#[test]
fn a_timeline_leaves_out_a_long_silence_before_its_first_packet() {
    let shown = |first: u64| {
        let scenario = one_port(r#"queues: [(name: "q")]"#, &[listed("q", &[(first, 1250)])]);
        figure(&run(scenario), 0, Plot::Timeline, None).x.range
    };
    // The packet takes 100 µs.
    assert!(shown(500).contains(0.0) && shown(500).contains(600e-6));
    let late = shown(800_000);
    assert!(late.contains(0.8) && late.contains(0.8001) && late.length() < 110e-6, "{late:?}");
}

#[test]
fn a_selected_packet_shows_when_it_is_due() {
    // It comes at 40 µs, may take 150 µs, and needs 20 µs after its last bit.
    let mut scenario = one_port(r#"latency: "20 us", queues: [(name: "q")]"#, &[listed("q", &[(0, 1250), (40, 1250)])]);
    scenario.flows.iter_mut().for_each(|flow| flow.deadline = Some(quantity("150 us")));
    let run = run(scenario);
    let selected = Some(run.trace.nth_of(queue(0), 1));
    let scene = Scene { selected, ..Scene::new(&run.analysis, Some(&run), queue(0)) };
    let timeline = scene.figure(Plot::Timeline, &View::default()).unwrap();
    assert_eq!(points(&timeline, "deadline"), [[170.0, 0.0], [170.0, 1.0]]);
}

#[test]
fn gates_show_their_closed_and_lost_time() {
    let timeline = figure(&run(case("gates")), 1, Plot::Timeline, Some(Range::new(0.0, 700e-6)));
    let in_lane = |id: &str, lane: f64| {
        points(&timeline, id).into_iter().filter(|point| point[1] == lane).map(|point| point[0]).collect::<Vec<_>>()
    };
    assert_eq!(in_lane("closed", 1.0), [260.0, 360.0]);
    // A regains its credit at 210 µs, too late for an 80 µs packet. Best effort's third is at the head from 220 µs.
    assert_eq!([in_lane("lost", 1.0), in_lane("lost", 2.0)], [[210.0, 260.0], [220.0, 260.0]]);
}

#[test]
fn the_worst_packet_and_the_credit_extremes_show_at_every_zoom() {
    let mut scenario = preset("cbs-top");
    scenario.duration = Some(quantity("10 s"));
    scenario
        .flows
        .iter_mut()
        .zip(1..)
        .for_each(|(flow, seed)| flow.source = lastbit_engine::model::scenario::Source::Random { seed });
    let run = run(scenario);
    let trace = run.trace.queue(queue(0));
    let series = &run.series[queue(0)];
    let worst = run.trace.packet(PacketId { port: 0.into(), place: trace.worst_place.unwrap() });
    for zoom in 0..8 {
        let range = Range::padded(
            worst.departure.to_f64() - 0.2_f64.powi(zoom) * 11.0,
            worst.departure.to_f64() + 0.2_f64.powi(zoom) * 11.0,
            0.0,
            0.0,
        );
        let timeline = figure(&run, 0, Plot::Timeline, Some(range));
        let top =
            |id: &str, sign: f64| points(&timeline, id).iter().map(|point| sign * point[1]).fold(f64::MIN, f64::max);
        assert!((top("packets", 1.0) - (&worst.departure - &worst.arrival).to_f64()).abs() < 1e-6);
        let credit = series.credit.as_ref().unwrap();
        for sign in [1.0, -1.0] {
            let seen = credit
                .x
                .iter()
                .zip(&credit.y)
                .filter(|(x, _)| range.contains(**x))
                .map(|(_, y)| sign * y)
                .fold(f64::MIN, f64::max);
            assert!(top("level", sign) >= seen - 1e-6);
        }
        assert!(timeline.values().rows.len() < 12_000);
    }
}

#[test]
fn reduction_keeps_each_columns_extremes() {
    let mut rng = Rng::new(4);
    let samples =
        Samples::new((0..5000).map(f64::from).collect(), (0..5000).map(|_| rng.below(1 << 30) as f64).collect());
    let dots = samples.dots(Window::new(Range::new(0.0, 5000.0), 50));
    for (column, values) in samples.y.chunks(100).enumerate() {
        let mut kept = [dots[2 * column][1], dots[2 * column + 1][1]];
        kept.sort_by(f64::total_cmp);
        assert_eq!(kept, [values.iter().copied().fold(f64::MAX, f64::min), values.iter().copied().fold(0.0, f64::max)]);
    }
    let mut spans = Spans::default();
    (0..1000).map(f64::from).chain([5000.0]).for_each(|start| spans.push(start, start + 0.5));
    assert_eq!(spans.within(Window::new(Range::new(0.0, 6000.0), 100)), [[0.0, 999.5], [5000.0, 5000.5]]);
}

#[test]
fn a_nanosecond_an_hour_in_is_steady() {
    use crate::layout::{Drawing, Page, Shape};
    let flow = lastbit_engine::testing::flow(
        "q",
        r#"max_packet: "125 B", contract: BestEffort, source: Packets([("3600.0000000005 s", "125 B")])"#,
    );
    let run = run(lastbit_engine::testing::one_port(r#"queues: [(name: "q")]"#, &[flow]));
    for step in 0..20 {
        let low = 3600.0 + f64::from(step) * 2e-11;
        let drawing = Drawing::of(
            &figure(&run, 0, Plot::Timeline, Some(Range::new(low, low + 1e-9))),
            Page::screen(900.0, 400.0, 12.0),
        );
        let frame = drawing.frames[0].area;
        let rise = drawing
            .shapes
            .iter()
            .find_map(|shape| if let Shape::Series(0, points, _) = shape { Some(points[1].x) } else { None })
            .unwrap();
        assert!((rise - frame.x0 - frame.width() * (0.5 - step as f64 * 0.02)).abs() < 1.0);
        assert!(
            drawing
                .shapes
                .iter()
                .any(|shape| matches!(shape, Shape::Text(text) if text.words == "time after 3600 s (ns)"))
        );
    }
}

/// Its words, and each place's packets with their bytes.
fn port_at(name: &str, microseconds: u64) -> (String, Vec<String>) {
    let analysis = lastbit_engine::study::analysis::Analysis::of(lastbit_engine::testing::preset(name)).unwrap();
    let request = PlotRequest::new(Plot::Port, analysis.scenario.main_queue());
    let inputs = request.gather(analysis, PlotResults::default(), &Default::default()).unwrap();
    let view = View { cursor: Some(lastbit_engine::testing::us(microseconds)), ..View::default() };
    let figure = inputs.scene().figure(Plot::Port, &view).unwrap();
    let rows = crate::export::cells(&figure.values(), str::to_owned).into_iter().skip(1);
    (plain(&figure.labels().join("; ")), rows.map(|row| row.join(" ")).collect())
}

#[test]
fn in_the_port_a_packet_arrives_with_its_last_bit() {
    // Three packets of 1500 B come at 0, and each takes 120 µs.
    let (words, packets) = port_at("link", 170);
    assert_eq!(packets, ["FIFO data #3 1500", "link data #2 875", "across data #2 625", "delivered data #1 1500"]);
    assert!(words.contains("625 B of its 1500 B are across") && words.ends_with("1 delivered"), "{words}");
    assert!(port_at("link", 239).0.ends_with("1 delivered"));
    assert!(port_at("link", 240).0.ends_with("2 delivered"));
}

#[test]
fn the_port_says_why_its_link_is_idle() {
    // 1000 B leave 600 B of debt at 80 µs, of which 40 Mbit/s have paid 100 B at 100 µs.
    let (words, _) = port_at("cbs-alone", 100);
    assert!(words.contains("credit ↑; −500 B") && words.contains("Idle: A waits for its credit."), "{words}");
}

#[test]
fn the_port_neither_loses_nor_doubles_a_bit() {
    use lastbit_engine::testing::{PRESETS, preset};
    for (name, _) in PRESETS.iter().filter(|(name, _)| preset(name).ports.len() <= 3) {
        let analysis = lastbit_engine::study::analysis::Analysis::of(preset(name)).unwrap();
        let run = Run::of(analysis.clone(), &Default::default()).unwrap();
        for queue in analysis.network.ports.keys().flat_map(|port| analysis.network.queues_at(port).take(1)) {
            let port = &run.trace.ports[queue.port];
            let sent: Vec<_> = (0..port.labels.len())
                .map(|place| run.trace.packet(lastbit_engine::sim::PacketId { port: queue.port, place }))
                .collect();
            for packet in sent.iter().take(20) {
                let time = (&packet.start + &packet.departure).times(lastbit_engine::numbers::exact::ratio(1, 2));
                let reached = sent.iter().enumerate().filter(|(_, other)| other.reached <= time);
                let expected: u64 = reached.map(|(place, _)| port.wire_bits(place)).sum();
                let view = View { cursor: Some(time), ..View::default() };
                let figure = Scene::new(&analysis, Some(&run), queue).figure(Plot::Port, &view).unwrap();
                let Vertical::Port(picture) = &figure.panels[0].y else { panic!() };
                let drawn: f64 = picture.packets().map(|packet| packet.bits).sum();
                assert!((drawn - expected as f64).abs() < 1e-6, "{name}: {drawn} of {expected}");
            }
        }
    }
}
