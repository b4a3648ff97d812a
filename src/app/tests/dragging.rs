//! Long drags, frame by frame.

use std::collections::BTreeMap;

use lastbit_engine::testing::stride;
use lastbit_figures::plot::{Plot, Range};

use super::*;

/// The type's size, which is as far as a label glides in a frame, and as much again for the mark that it is on.
const LONGEST_STEP: f32 = 2.2 * 15.0;

/// What must hold still, or move smoothly.
struct Look {
    /// Those of the curves, and the timeline's x.
    ranges: [Range; 3],
    frames: Vec<Rect>,
    /// The other sliders: where each is, and its knob.
    sliders: BTreeMap<String, (Rect, Option<f64>)>,
    /// The names on the plots, by their words without numbers.
    names: BTreeMap<String, Pos2>,
}

impl Window {
    fn look(&mut self, dragged: &str) -> Look {
        let app = self.app();
        let [curves, timeline] = [Plot::Curves, Plot::Timeline].map(|plot| app.panes.plots.view(plot, &app.session, 0));
        let ranges = [curves.x, curves.y, timeline.x].map(Option::unwrap);
        let with_role =
            |role| self.0.query_all_by_role(role).map(|node| (node.accesskit_node().label().unwrap_or_default(), node));
        let others = with_role(Role::Slider).filter(|(name, _)| name != dragged);
        let sliders = others.map(|(name, node)| (name, (node.rect(), node.accesskit_node().numeric_value()))).collect();
        let on_plots = with_role(Role::CheckBox).filter(|(_, node)| node.rect().left() > 350.0);
        let names = on_plots
            .map(|(name, node)| (name.replace(|letter: char| !letter.is_alphabetic(), ""), node.rect().center()));
        Look {
            ranges,
            frames: with_role(Role::Image).map(|(_, node)| node.rect()).collect(),
            sliders,
            names: names.collect(),
        }
    }

    #[track_caller]
    fn has_the_delay_in_view(&mut self, [time, data, timeline]: [Range; 3], context: &str) {
        let session = &self.app().session;
        let bounds = session.analysis().bounds.queue(session.focus.queue);
        if let Ok(bound) = &bounds.guarantee {
            assert!(time.contains((&bound.gap.from + &bound.gap.delay).to_f64()), "{context}: the delay");
            assert!(data.contains(bounds.traffic().unwrap().burst.to_f64()), "{context}: the burst");
        }
        if let Some(run) = session.results.fresh_run().filter(|_| bounds.guarantee.is_ok()) {
            assert!(timeline.contains(run.trace.end.to_f64()), "{context}: the run");
        }
    }

    fn holds_still(&mut self, [before, now]: [&Look; 2], context: &str) {
        self.has_the_delay_in_view(now.ranges, context);
        for (before, now) in before.ranges.into_iter().zip(now.ranges) {
            assert_eq!(now.hull(before), now, "{context}: an axis shrank");
        }
        assert_eq!(now.frames, before.frames, "{context}: a frame moved");
        assert_eq!(now.sliders, before.sliders, "{context}: another slider moved");
        for (name, at) in now.names.iter().filter(|(name, _)| before.names.contains_key(*name)) {
            assert!(at.distance(before.names[name]) < LONGEST_STEP, "{context}: {name} hopped");
        }
    }

    /// The rows of the methods: each one's name and place.
    fn rows(&mut self) -> Vec<(String, Rect)> {
        let labels = self.0.query_all_by_role(Role::Label).filter(|node| node.rect().left() > 850.0);
        let row = |node: egui_kittest::Node<'_>| {
            let words = node.accesskit_node().value().or(node.accesskit_node().label())?;
            Some((words.split_once(": ")?.0.to_owned(), node.rect()))
        };
        labels.filter_map(row).collect()
    }

    fn has_series(&mut self, name: &str) -> bool {
        self.0
            .query_all_by_role(Role::CheckBox)
            .any(|node| node.accesskit_node().label().is_some_and(|own| own == name))
    }

    /// To its right end and then to its left, by a point at each frame. `check` gets each look and the one before it.
    fn drag_to_and_fro<T>(
        &mut self,
        slider: &str,
        look: impl Fn(&mut Self) -> T,
        check: impl Fn(&mut Self, [&T; 2], &str),
    ) {
        let place = self.control(slider).rect();
        let knob = self.control(slider).accesskit_node().numeric_value().unwrap() as f32;
        let track = place.shrink2(egui::vec2(place.height() / 2.5, 0.0));
        let start = track.left() + knob * track.width();
        let up = (start as i32..track.right() as i32).chain((track.left() as i32..track.right() as i32).rev());
        self.button(Pos2::new(start, place.center().y), egui::PointerButton::Primary, true);
        let mut before = look(self);
        for x in up {
            self.0.hover_at(Pos2::new(x as f32, place.center().y));
            self.0.step();
            let now = look(self);
            check(self, [&before, &now], &format!("{slider} at {x}"));
            before = now;
        }
        self.button(track.left_center(), egui::PointerButton::Primary, false);
        self.press(Modifiers::COMMAND, Key::Z);
        self.key(Key::F);
    }
}

#[test]
fn during_a_long_drag_nothing_leaves_the_view_or_hops() {
    let presets = ["preemption", "cbs-top", "cbs-frozen", "gates", "link"];
    let cases = presets.into_iter().flat_map(|name| [(name, false), (name, true)]);
    for (index, (name, is_worst)) in cases.enumerate() {
        let mut window = Window::on(name);
        if is_worst {
            window.key(Key::W);
        }
        window.hold_workers(true);
        let sliders: Vec<String> = window.look("").sliders.into_keys().collect();
        // The quick tier drags one slider in every third case.
        for slider in sliders.iter().skip(index % stride(5)).step_by(stride(9)).filter(|_| index % stride(3) == 0) {
            window.drag_to_and_fro(
                slider,
                |window| window.look(slider),
                |window, looks, at| window.holds_still(looks, &format!("{name}, worst {is_worst}, {at}")),
            );
        }
    }
}

#[test]
fn the_rows_of_the_methods_stay_put_during_a_drag() {
    let cases = [("link", "data largest lᴹ"), ("cbs-frozen", "audio largest lᴹ"), ("gates", "audio burst σ")];
    for (name, slider) in cases {
        let mut window = Window::on(name);
        window.click("Compare methods");
        assert!(window.rows().len() > 1);
        window.drag_to_and_fro(slider, Window::rows, |_, [before, now], at| assert_eq!(now, before, "{name}, {at}"));
    }
}

#[test]
fn bounds_that_part_during_a_drag_show_their_own_values_and_then_get_their_own_rows() {
    let mut window = Window::on("link");
    window.click("Compare methods");
    // With packets of one size, every bound but the min-plus one is σ/c.
    window.fill("data largest lᴹ value", "500 B");
    assert_eq!(window.rows().len(), 2);
    let end = window.control("data largest lᴹ").rect().right_center();
    window.button(end, egui::PointerButton::Primary, true);
    window.0.run_steps(3);
    assert_eq!(window.rows().len(), 2);
    // (4500 B − 500 B + 2000 B) / 100 Mbit/s
    window.sees("least proven  360 µs; Max-plus; Mapped, Theorem 1: 480 µs");
    window.button(end, egui::PointerButton::Primary, false);
    window.0.run_steps(3);
    window.sees("Max-plus: proven  480 µs");
}

#[test]
fn a_claims_curves_keep_their_names_during_a_drag() {
    let mut window = Window::on("cbs-top");
    window.click("Claims");
    let names = ["arrived A(t)", "departed A*(t)", "promised by the fluid curve"];
    let look = |window: &mut Window| names.map(|name| window.has_series(name));
    window.drag_to_and_fro("audio rate ρ", look, |_, [_, now], at| assert_eq!(*now, [true; 3], "{at}"));
}

#[test]
fn the_axes_stay_when_a_slider_is_let_go_and_a_lock_holds_them() {
    let mut window = Window::on("preemption");
    let first = window.look("").ranges;
    let slider = window.control("video burst σ").rect();
    window.button(slider.right_center(), egui::PointerButton::Primary, true);
    window.0.run_steps(40);
    let grown = window.look("").ranges;
    assert!(grown[1].contains(8.0 * 16_000.0) && grown[0].high > 3.0 * first[0].high);
    window.button(slider.right_center(), egui::PointerButton::Primary, false);
    window.0.run_steps(40);
    assert_eq!(window.look("").ranges, grown);

    window.key(Key::L);
    window.fill("video burst σ value", "2000 B");
    window.0.run_steps(40);
    assert_eq!(window.look("").ranges, grown);
    window.click("Lock the axes");
    window.0.run_steps(40);
    assert_eq!(window.look("").ranges, first);
}

#[test]
fn an_overload_on_the_way_leaves_the_axes_as_they_were() {
    let mut window = Window::on("cbs-top");
    let first = window.look("").ranges;
    let slider = window.control("A idleSlope I").rect();
    window.button(slider.left_center(), egui::PointerButton::Primary, true);
    window.0.run_steps(20);
    window.sees("There is no bound");
    assert_eq!(window.look("").ranges, first);
}
