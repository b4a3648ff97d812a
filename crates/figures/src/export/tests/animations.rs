use lastbit_engine::model::scenario::SweepRange;
use lastbit_engine::study::sweep::Span;

use super::*;
use crate::layout::Shape;
use crate::plot::Ink;

fn inputs(name: &str, plot: Plot) -> PlotInputs {
    let analysis = Analysis::of(case(name)).unwrap();
    PlotRequest::new(plot, analysis.scenario.main_queue())
        .gather(analysis, PlotResults::default(), &Progress::default())
        .unwrap()
}

fn moving(base: &PlotInputs, [parameter, from, to]: [&str; 3], steps: usize) -> Animation {
    let range = SweepRange { parameter: parameter.into(), from: from.into(), to: to.into() };
    Animation { motion: Motion::Parameter(Span::of(&base.analysis.scenario, &range).unwrap()), steps }
}

fn sheets(base: &PlotInputs, animation: &Animation) -> Vec<Sheet> {
    let style = Style { size: Size::Column, ..Style::default() };
    animation.sheets(base, &View::default(), style, &Progress::default()).unwrap()
}

fn words(sheet: &Sheet) -> String {
    sheet.drawing.texts().map(|text| plain(&text.words)).collect::<Vec<_>>().join(" ")
}

#[test]
fn each_frame_has_its_own_value_and_bound() {
    let base = inputs("link", Plot::Curves);
    let frames = sheets(&base, &moving(&base, ["data.burst", "4500 B", "1500 B"], 2));
    // σ/c, at 100 Mbit/s.
    let expected = [["σ = 4500 B", "≤ 360 µs"], ["σ = 3000 B", "≤ 240 µs"], ["σ = 1500 B", "≤ 120 µs"]];
    assert_eq!(frames.len(), expected.len());
    for (frame, expected) in frames.iter().zip(expected) {
        assert!(expected.iter().all(|part| words(frame).contains(part)), "{}", words(frame));
    }
}

#[test]
fn the_axes_stand_still_even_where_there_is_no_bound() {
    for plot in [Plot::Curves, Plot::MaxPlus, Plot::Timeline, Plot::Credit, Plot::Claim, Plot::Bounds, Plot::Path] {
        let base = inputs("cbs-top", plot);
        let frames = sheets(&base, &moving(&base, ["idle_slope", "10 Mbit/s", "90 Mbit/s"], 8));
        let axes = |sheet: &Sheet| {
            let frames = sheet.drawing.frames.iter();
            let places = frames.map(|frame| ([frame.area.x0, frame.area.x1, frame.area.y1].map(f64::round), frame.x));
            let scales = sheet.drawing.frames.iter().filter(|frame| frame.bands.is_empty() && frame.outlined);
            (
                sheet.drawing.page,
                places.collect::<Vec<_>>(),
                scales.map(|frame| (frame.area.y0, frame.y)).collect::<Vec<_>>(),
            )
        };
        frames.iter().for_each(|frame| assert_eq!(axes(frame), axes(&frames[0]), "{plot:?}"));
        let said = if plot == Plot::Bounds { "is guaranteed only 10 Mbit/s" } else { "10 Mbit/s: no bound" };
        assert!(words(&frames[0]).contains(said), "{}", words(&frames[0]));
    }
}

#[test]
fn the_cursor_crosses_every_panel_at_its_time() {
    let base = inputs("cbs-frozen", Plot::Timeline);
    let animation =
        Animation { motion: Motion::Cursor([Some(quantity("100 us")), Some(quantity("300 us"))]), steps: 2 };
    for (sheet, microseconds) in sheets(&base, &animation).iter().zip([100.0, 200.0, 300.0]) {
        let time_of = |shape: &Shape| match shape {
            Shape::Stroke(points, pen) if pen.ink == Ink::Accent => {
                Some((sheet.drawing.frames[0].to_data(points[0])[0] * 1e6).round())
            }
            _ => None,
        };
        assert_eq!(sheet.drawing.shapes.iter().filter_map(time_of).collect::<Vec<_>>(), [microseconds; 4]);
        assert!(words(sheet).starts_with(&format!("At {microseconds} µs")));
    }
}

#[test]
fn a_gif_has_a_frame_for_each_value_on_white() {
    let base = inputs("link", Plot::Curves);
    let style = Style { format: Format::Gif, size: Size::Pixels(400.0, 300.0), dpi: 100, ..Style::default() };
    let animation = moving(&base, ["data.burst", "1500 B", "4500 B"], 3);
    let bytes = animation.export(&base, &View::default(), style, &Progress::default()).unwrap().bytes;
    let mut options = ::gif::DecodeOptions::new();
    options.set_color_output(::gif::ColorOutput::RGBA);
    let frames: Vec<_> = options.read_info(&bytes[..]).unwrap().into_iter().map(Result::unwrap).collect();
    assert_eq!(frames.iter().map(|frame| &frame.buffer).collect::<BTreeSet<_>>().len(), 4);
    for frame in &frames {
        assert_eq!((frame.width, frame.height, &frame.buffer[..4]), (400, 300, &[255; 4][..]));
        assert!(frame.buffer.chunks(4).any(|pixel| pixel == [0x00, 0x72, 0xb2, 255]), "the queue's colour is exact");
    }
}

#[test]
fn an_animation_that_cannot_be_made_says_why() {
    let base = inputs("link", Plot::Curves);
    let gif = Style { format: Format::Gif, ..Style::default() };
    let burst = |from, to, steps| moving(&base, ["data.burst", from, to], steps);
    let cancelled = Progress::default();
    cancelled.cancel();
    for (animation, style, progress, cause) in [
        (burst("2 kB", "3 kB", 100_000), gif, Progress::default(), "1 to 500 steps"),
        (burst("2 kB", "3 kB", 0), gif, Progress::default(), "1 to 500 steps"),
        (burst("2 kB", "2 kB", 5), gif, Progress::default(), "must differ"),
        (burst("1 B", "2 kB", 5), gif, Progress::default(), "at 1 B"),
        (burst("2 kB", "3 kB", 30), Style { dpi: 2400, ..gif }, Progress::default(), "too much for a GIF"),
        (burst("2 kB", "3 kB", 5), Style { format: Format::Png, ..gif }, Progress::default(), "gif or pdf"),
        (burst("2 kB", "3 kB", 5), gif, cancelled, "cancelled"),
        (Animation { motion: Motion::Cursor([None, None]), steps: 5 }, gif, Progress::default(), "have a cursor"),
    ] {
        let error = animation.export(&base, &View::default(), style, &progress).err().unwrap().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
