//! Whole frames at 1280 × 720, from pointer events to triangles.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use eframe::egui::accesskit::Role;
use eframe::egui::{
    Context, Event, Key, Modifiers, MouseWheelSource, MouseWheelUnit, PointerButton, Pos2, RawInput, Rect, TouchPhase,
    pos2, vec2,
};
use lastbit::Scenario;
use lastbit::internals::{Window, preset_names};

use crate::engine::three_flows;
use crate::network::tree;
use crate::{report, side_by_side, time};

struct Screen {
    context: Context,
    window: Window,
    frames: u32,
    /// Each control's role, name and place.
    controls: Vec<(Role, String, Rect)>,
}

impl Screen {
    /// On the views of one port.
    fn new(scenario: &Scenario, is_worst: bool) -> Self {
        Self::prepared(scenario, |window| {
            window.show_curves();
            if is_worst {
                window.switch_traffic();
            }
        })
    }

    fn prepared(scenario: &Scenario, prepare: impl FnOnce(&mut Window)) -> Self {
        let context = Context::default();
        let mut screen = Self { window: Window::new(&context, scenario), context, frames: 0, controls: Vec::new() };
        prepare(&mut screen.window);
        screen.settle();
        screen
    }

    /// Waits for the workers, and notes the controls.
    fn settle(&mut self) {
        self.context.enable_accesskit();
        let mut quiet = 0;
        while quiet < 30 {
            self.frame(Vec::new());
            quiet = if self.window.is_working() { 0 } else { quiet + 1 };
        }
        self.context.disable_accesskit();
    }

    fn click(&mut self, name: &str) {
        let pos = self.controls.iter().find(|control| control.1 == name).unwrap().2.center();
        self.hold(pos);
        let button = PointerButton::Primary;
        let modifiers = Modifiers::NONE;
        self.frame(vec![Event::PointerButton { pos, button, pressed: false, modifiers }]);
        self.settle();
    }

    /// Seconds for one frame.
    fn frame(&mut self, events: Vec<Event>) -> f64 {
        self.frames += 1;
        let screen_rect = Some(Rect::from_min_size(Pos2::ZERO, vec2(1280.0, 720.0)));
        let input = RawInput { screen_rect, events, time: Some(f64::from(self.frames) / 60.0), ..RawInput::default() };
        time(|| {
            let mut output = self.context.run_ui(input, |ui| self.window.show(ui));
            if let Some(tree) = output.platform_output.accesskit_update.take() {
                let place = |bounds: eframe::egui::accesskit::Rect| {
                    Rect::from_min_max(
                        pos2(bounds.x0 as f32, bounds.y0 as f32),
                        pos2(bounds.x1 as f32, bounds.y1 as f32),
                    )
                };
                self.controls = tree
                    .nodes
                    .iter()
                    .filter_map(|(_, node)| Some((node.role(), node.label()?.to_owned(), place(node.bounds()?))))
                    .collect();
            }
            output.textures_delta.clear();
            self.context.tessellate(output.shapes, output.pixels_per_point)
        })
    }

    fn hold(&mut self, at: Pos2) {
        self.frame(vec![Event::PointerMoved(at)]);
        self.frame(vec![Event::PointerButton {
            pos: at,
            button: PointerButton::Primary,
            pressed: true,
            modifiers: Modifiers::NONE,
        }]);
    }

    /// To and fro around a point, by a step at every frame.
    fn wiggle(&mut self, around: Pos2, step: f32) -> f64 {
        self.frame(vec![Event::PointerMoved(
            around + vec2(step * ((self.frames % 16) as f32 - 8.0).abs() - 4.0 * step, 0.0),
        )])
    }
}

/// The slowest of the sliders in view, dragged around its middle.
fn report_drag(name: &str, scenario: &Scenario, is_worst: bool) {
    report_drag_on(name, || Screen::new(scenario, is_worst));
}

fn report_drag_on(name: &str, open: impl Fn() -> Screen) {
    let mut still = open();
    let in_view = |(role, _, place): &&(Role, String, Rect)| *role == Role::Slider && place.bottom() < 690.0;
    let sliders: Vec<_> = still.controls.iter().filter(in_view).cloned().collect();
    let drags = sliders.into_iter().map(|(_, slider, place)| {
        let mut dragged = open();
        // A burst's slider stops near its middle, at the largest packet.
        let around = place.lerp_inside(vec2(if slider.contains("burst") { 0.75 } else { 0.5 }, 0.5));
        dragged.hold(around);
        (slider, side_by_side(101, || dragged.wiggle(around, 4.0), || still.frame(Vec::new())))
    });
    let (slider, times) =
        drags.max_by(|(_, left), (_, right)| (left[0] / left[1]).total_cmp(&(right[0] / right[1]))).unwrap();
    report(&format!("drag over repaint, {name} ({slider})"), times, "at most 3");
}

pub fn drag() {
    preset_names().for_each(|name| report_drag(name, &Scenario::preset(name).unwrap(), false));
}

/// With What matters open, whose trials run on a worker.
pub fn matters() {
    for name in preset_names() {
        report_drag_on(&format!("what matters on {name}"), || {
            let mut screen = Screen::new(&Scenario::preset(name).unwrap(), false);
            screen.click("What matters");
            screen
        });
    }
}

/// The first slider of some presets, in the page that `web/build` has written.
pub fn page() {
    if !["dist/lastbit.html", "web/node_modules"].iter().all(|path| Path::new(path).exists()) {
        return println!("page: skipped; run `bash .ci/page target/debug/lastbit` first");
    }
    for name in ["link", "cbs-top", "cbs-frozen", "two-classes", "gates", "preemption"] {
        let mut screen = Screen::new(&Scenario::preset(name).unwrap(), false);
        let sliders = screen.controls.iter().filter(|(role, ..)| *role == Role::Slider);
        let (_, slider, place) = sliders.min_by(|left, right| left.2.top().total_cmp(&right.2.top())).unwrap().clone();
        screen.hold(place.center());
        let mut node = Command::new("node");
        node.args(["benches/page.mjs", &format!("presets/{name}.ron"), &slider]);
        let mut node = node.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("it needs Node.js");
        let mut answers = BufReader::new(node.stdout.take().unwrap()).lines();
        let in_page = || {
            writeln!(node.stdin.as_ref().unwrap()).unwrap();
            answers.next().expect("it needs Chromium").unwrap().parse().unwrap()
        };
        let on_desktop = || (0..16).map(|_| screen.wiggle(place.center(), 4.0)).sum::<f64>() / 16.0;
        let times = side_by_side(41, in_page, on_desktop);
        node.wait().unwrap();
        report(&format!("drag in the page over the desktop, {name}"), times, "at most 2");
    }
}

/// At one of the plant's ports, and on its network view with the worst miss chosen.
pub fn plant() {
    let plant = Scenario::from_ron(include_str!("../../tests/networks/plant.ron")).unwrap();
    report_drag("plant, at a port", &plant, false);
    report_drag_on("plant, network view", || {
        let mut screen = Screen::prepared(&plant, |_| {});
        screen.click("Show the worst miss");
        screen
    });
}

/// Scrolling the table of flows, beside the same map.
pub fn table() {
    let open = |flows: usize| Screen::prepared(&Scenario::from_ron(&tree(4, flows / 4, "periodic")).unwrap(), |_| {});
    let [mut many, mut few] = [10_000, 100].map(open);
    let frame = |screen: &mut Screen| {
        let delta = vec2(0.0, if screen.frames % 20 < 10 { -60.0 } else { 60.0 });
        let wheel = Event::MouseWheel {
            unit: MouseWheelUnit::Point,
            delta,
            phase: TouchPhase::Move,
            source: MouseWheelSource::Trackpad,
            modifiers: Modifiers::NONE,
        };
        screen.frame(vec![Event::PointerMoved(pos2(1000.0, 300.0)), wheel])
    };
    report("scrolling 10,000 flows over 100", side_by_side(201, || frame(&mut many), || frame(&mut few)), "at most 3");
}

/// With the worst case on, against a plain repaint of the same screen.
pub fn worst() {
    for name in preset_names() {
        report_drag(&format!("worst case of {name}"), &Scenario::preset(name).unwrap(), true);
    }
}

/// The run is too long for a frame, so it goes to a worker.
pub fn liveness() {
    report_drag("a million packets", &three_flows("shaped", 33.2), false);
}

/// A million packets against a thousand, with the whole of each trace in view to begin with.
pub fn drawing() {
    for gesture in ["pan", "zoom"] {
        let [mut many, mut few] = [33.2, 0.0332].map(|seconds| Screen::new(&three_flows("shaped", seconds), false));
        let at = many.controls.iter().find(|(_, name, _)| name.ends_with("; link")).unwrap().2.center();
        let frame = |screen: &mut Screen| match gesture {
            "pan" => screen.wiggle(at, 10.0),
            _ => screen.frame(vec![
                Event::PointerMoved(at),
                Event::Zoom(if screen.frames % 20 < 10 { 1.1 } else { 1.0 / 1.1 }),
            ]),
        };
        if gesture == "pan" {
            [&mut many, &mut few].into_iter().for_each(|screen| screen.hold(at));
        }
        report(
            &format!("{gesture}, a million packets over a thousand"),
            side_by_side(201, || frame(&mut many), || frame(&mut few)),
            "at most 2",
        );
    }
}

/// In each step of the lesson on convolution, a digit of a factor on the second line comes and goes. Every key
/// changes a curve that others are made from.
pub fn typing() {
    for step in 0..5 {
        let open = || {
            Screen::prepared(&Scenario::preset("link").unwrap(), |window| {
                window.show_revealed_step("14-convolution", step)
            })
        };
        let mut typed = open();
        let mut still = open();
        typed.click("Line 2");
        let key =
            |key| Event::Key { key, physical_key: None, pressed: true, repeat: false, modifiers: Modifiers::NONE };
        typed.frame(vec![key(Key::End), Event::Text(" * 1.1".into())]);
        let mut keys = [true, false].into_iter().cycle();
        let mut type_one = || match keys.next() {
            Some(true) => typed.frame(vec![Event::Text("2".into())]),
            _ => typed.frame(vec![key(Key::Backspace)]),
        };
        let times = side_by_side(201, &mut type_one, || still.frame(Vec::new()));
        report(&format!("typing over repaint, step {}", step + 1), times, "at most 3");
    }
}
