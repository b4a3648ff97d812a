use lastbit_engine::testing::{flow, one_port, quantity, stride, under_a_freezer, us};
use lastbit_figures::plot::{Part, Plot, View};

use super::*;
use crate::presets::preset;

#[test]
fn the_port_is_there_when_asked_for_follows_the_cursor_and_selects_a_packet() {
    let mut window = Window::on("link");
    assert!(!window.words().contains("The port"));
    window.key(Key::V);
    [Key::Period, Key::Period].into_iter().for_each(|key| window.key(key));
    window.sees("t = 120 µs; FIFO; link, 100 Mbit/s; Sending data #2 from FIFO: 0 B of its 1500 B are across");
    let port = window.frame("Port egress");
    // The head of the queue.
    window.click_at(egui::pos2(port.left() + 0.42 * port.width(), port.center().y), egui::PointerButton::Primary);
    assert_eq!(window.app().session.focus.packet.map(|packet| packet.number), Some(2));
    window.key(Key::Z);
    window.key(Key::Space);
    assert!(!window.words().contains("t = 120 µs;"));
}

#[test]
fn a_selected_packet_is_explained_and_marked_everywhere() {
    let mut window = Window::on("cbs-frozen");
    let lanes = window.frame("; link");
    window.click_at(lanes.lerp_inside(egui::vec2(0.972, 0.5)), egui::PointerButton::Primary);
    window.sees("audio #2 (125 B) took 424 µs: it waited 10 µs for its own queue, 270 µs for a higher queue, 122 µs for a lower packet, 12 µs for its credit");
    window.click("Compare methods");
    window.sees("Theorem 6 as printed: ✗ EXCEEDED  320 µs");
    window.sees("audio #2: 424 µs");
    window.key(Key::M);
    window.sees("Max-plus curves of A");
    window.clicks(&["Method", "Theorem 6 as printed"]);
    window.sees("320 µs, unsafe");
}

#[test]
fn playback_says_what_the_port_does() {
    let mut window = Window::on("cbs-alone");
    window.clicks(&["Next event", "Next event"]);
    window.sees("At 80 µs: The link is idle. A: 2 waiting for its credit; credit −600 B, rising.");
    window.click("Play or pause");
    assert!(window.app().panes.timeline.cursor > Some(us(80)));
}

#[test]
fn an_own_claim_turns_true() {
    let mut window = Window::on("link");
    window.click("Claims");
    window.sees("the fluid β* is a service curve: fails at 0 µs: A* falls up to 1500 B short");
    window.clicks(&["Kind of claim", "a rate-latency service curve"]);
    let handle = window.control("Drag the claim's latency").rect().center();
    window.drag(handle, handle + egui::vec2(150.0, 0.0));
    window.sees("✓ Holds on this trace");
    window.click("Least latency that holds");
    window.sees("100 Mbit/s after 120 µs is a service curve: holds on this trace");
    window.fill("the claim's latency value", "119.999 us");
    window.sees("✗ Fails");
}

#[test]
fn the_worst_case_follows_the_sliders_in_the_same_frame_and_leaves_the_document_alone() {
    let mut window = Window::on("cbs-top");
    window.hold_workers(true);
    window.click("Traffic: worst case");
    window.sees("The slowest packet takes just under 600 µs.");
    assert!(!window.app().session.document.can_undo());
    // 1000 B at 40 Mbit/s, a lower packet of 120 µs, and 80 µs on the wire.
    window.fill("audio burst σ value", "2000 B");
    window.sees("The slowest packet takes just under 400 µs.");
    let slider = window.control("A idleSlope I").rect();
    window.button(slider.right_center() - egui::vec2(1.0, 0.0), egui::PointerButton::Primary, true);
    window.sees("bound 280 µs");
    window.sees("80 µs for its own queue");
    window.button(slider.right_center(), egui::PointerButton::Primary, false);
    assert!(!window.words().contains("contract broken") && !window.words().contains("Out of date"));
    assert_eq!(window.app().session.document.draft.flows.raw[1].source, Default::default());
}

#[test]
fn the_worst_case_is_kept_as_packets_by_one_edit() {
    let mut window = Window::on("cbs-top");
    window.clicks(&["Traffic: worst case", "Keep these packets"]);
    window.sees("takes just under 600 µs");
    assert_eq!(window.app().session.document.draft.flows.raw[0].source.packets().len(), 3);
    assert!(window.app().panes.timeline.edits_packets);
    window.press(Modifiers::COMMAND, Key::Z);
    window.sees("takes 590 µs");
}

#[test]
fn the_search_improves_on_the_construction() {
    let mut window = Window::at_a_port_of("ats");
    window.hold_workers(true);
    window.click("Traffic: worst case");

    let delay = |window: &mut Window| {
        window.settle();
        let run = window.app().session.worst_run().unwrap();
        run.aim.unwrap().delay(&run.trace).cloned()
    };
    let constructed = delay(&mut window);
    window.sees("Searching for worse…");
    window.hold_workers(false);
    assert!(delay(&mut window) > constructed);
}

#[test]
fn the_worst_case_can_be_that_of_a_flow_along_its_path() {
    let mut window = Window::at_a_port_of("path");
    window.key(Key::W);
    let flow = window.app().session.document.draft.flows.raw[1].name.clone();
    window.clicks(&["What to delay", &format!("for {flow}")]);
    window.sees(&format!("The slowest packet of {flow} takes "));
    window.sees("end to end: ");
}

#[test]
fn the_first_screen_has_one_bound_as_a_sum_and_a_term_marks_both_plots() {
    let mut window = Window::on("cbs-frozen");
    window.sees("Class A waits at most 430 µs");
    ["50 µs for its burst", "370 µs latency", "10 µs to send"].into_iter().for_each(|term| window.sees(term));
    assert!(!window.words().contains("Min-plus"));
    window.control("10 µs to send").hover();
    window.settle();
    let app = window.app();
    for plot in [Plot::Curves, Plot::Timeline] {
        let (inputs, view) = app.panes.printable(&app.session, plot).unwrap();
        let figure = inputs.scene().figure(plot, &View { highlights: app.modes().highlights, ..view }).unwrap();
        let marked =
            figure.panels[0].marks.iter().find(|mark| mark.is_highlighted || mark.id == Part::Pointed).unwrap();
        let ends = marked.points_within(figure.x.range);
        assert!((ends[1][0] - ends[0][0] - 10e-6).abs() < 1e-12, "{plot:?}");
    }
}

#[test]
fn equal_bounds_share_a_row() {
    let mut window = Window::on("link");
    window.click("Compare methods");
    window.sees("Max-plus: proven  440 µs");
    window.sees("The same by: Mapped, Theorem 1");
    window.sees("The same by: Fluid curve (validated)");
}

#[test]
fn a_round_robins_fluid_bound_is_called_its_share() {
    let mut window = Window::on("round-robin");
    window.sees("and above Fluid share");
    window.click("Claims");
    assert!(!window.words().contains("Fluid curve"));
}

#[test]
fn a_latency_names_the_lower_queue_that_freezes_the_credit() {
    let queues = &under_a_freezer(95);
    let bucket = r#"max_packet: "500 B", contract: TokenBucket(burst: "1000 B", rate: "10 Mbit/s")"#;
    let window = Window::with_home(one_port(queues, &["low", "A"].map(|queue| flow(queue, bucket))), None);
    window.sees("latency (frozen credit, lower fragment)");
}

#[test]
fn an_example_is_opened_from_the_gallery() {
    let mut window = Window::on("link");
    window.clicks(&["Open an example", "Frozen credit"]);
    window.sees("Class A waits at most 430 µs");
}

#[test]
fn no_tooltip_covers_a_control_or_repeats_its_label() {
    let mut window = Window::on("cbs-top");

    window.0.ctx.all_styles_mut(|style| style.interaction.tooltip_delay = 0.0);
    let mut tooltips = 0;
    for way_on in [&["Claims"][..], &["Lessons", "4. Credit"], &[]] {
        window.settle();
        let is_control =
            |role| matches!(role, Role::Button | Role::Slider | Role::TextInput | Role::CheckBox | Role::ComboBox);
        let nodes = window.0.root().children_recursive().filter(|node| node.accesskit_node().bounding_box().is_some());
        let nodes: Vec<_> = nodes
            .map(|node| {
                (
                    is_control(node.accesskit_node().role()),
                    node.rect(),
                    node.accesskit_node().label().or(node.accesskit_node().value()),
                )
            })
            .collect();
        let controls: Vec<Rect> =
            nodes.iter().filter(|node| node.0 && node.1.height() > 11.0).map(|node| node.1).collect();
        for (_, place, label) in
            nodes.iter().filter(|node| node.2.is_some() && node.1.height() < 60.0).step_by(stride(5))
        {
            let before = window.words();
            window.0.hover_at(place.center());
            window.0.run_steps(4);
            let layers = window.0.ctx.memory(|memory| memory.areas().visible_layer_ids());
            for layer in layers.into_iter().filter(|layer| layer.order == egui::Order::Tooltip) {
                let tooltip = window.0.ctx.memory(|memory| memory.area_rect(layer.id)).unwrap();
                assert_eq!(
                    controls.iter().find(|control| control.intersects(tooltip)),
                    None,
                    "{label:?} at {tooltip:?}"
                );
                let repeats = |words: &str| {
                    words.lines().filter(|line| Some(line.trim_end_matches('.')) == label.as_deref()).count()
                };
                assert!(repeats(&window.words()) <= repeats(&before), "{label:?}");
                tooltips += 1;
            }
            window.0.hover_at(Pos2::new(900.0, 2.0));
            window.0.run_steps(2);
        }
        window.clicks(way_on);
    }
    assert!(tooltips > 100 / stride(5), "{tooltips}");
}

#[test]
fn packets_are_dragged_resized_added_and_deleted() {
    let mut window = Window::on("cbs-alone");
    window.click("Edit packets");
    let lanes = window.frame("; link");
    let range = window.app().panes.plots.range(Plot::Timeline).unwrap();
    let at = |microseconds: f64| {
        egui::pos2(lanes.left() + lanes.width() * range.share(microseconds * 1e-6) as f32, lanes.center().y)
    };
    let packets = |window: &mut Window| {
        window.app().session.document.draft.flows.raw[0]
            .source
            .packets()
            .iter()
            .map(|(time, size)| [time.to_f64() * 1e6, size.to_f64() / 8.0])
            .collect::<Vec<_>>()
    };
    // The sixth packet arrives at 1200 µs and is sent at once.
    window.drag(at(1230.0), at(1330.0));
    assert!((packets(&mut window)[5][0] - 1300.0).abs() < 2.0);
    window.drag(at(1377.0), at(1337.0));
    assert!((packets(&mut window)[5][1] - 500.0).abs() < 20.0);
    window.click_at(at(1500.0), egui::PointerButton::Primary);
    assert!((packets(&mut window)[6][0] - 1500.0).abs() < 2.0);
    window.click_at(at(1540.0), egui::PointerButton::Secondary);
    assert_eq!(packets(&mut window)[6..], [[1600.0, 1000.0]]);
}

#[test]
fn a_pinned_state_shows_each_difference() {
    let mut window = Window::on("cbs-top");
    window.clicks(&["Compare methods", "Pin"]);
    window.fill("audio burst σ value", "2000 B");
    window.sees("least proven  400 µs (−200 µs)");
    window.sees("pinned");
}

#[test]
fn an_animation_is_one_undo_step() {
    let mut window = Window::on("cbs-top");
    window.clicks(&["Animate audio burst σ", "Animate audio burst σ"]);
    assert!(!window.words().contains("A waits at most 600 µs"));
    window.press(Modifiers::COMMAND, Key::Z);
    window.sees("A waits at most 600 µs");
}

#[test]
fn the_sweeps_present_value_is_dragged() {
    let mut window = Window::on("cbs-top");
    window.key(Key::Num5);
    window.sees("unstable: no bound");
    let handle = window.control("Drag A idleSlope I").rect().center();
    let frame = window.frame("against");
    window.drag(handle, egui::pos2(frame.right(), handle.y));
    window.sees("A waits at most 360 µs");
    window.clicks(&["And for a heat map", "audio burst σ"]);
    window.sees("least proven bound");
    window.sees("Drag the present values");
}

#[test]
fn bounds_follow_at_once_while_a_long_run_is_marked_stale() {
    let mut scenario = preset("cbs-top").unwrap();
    scenario.duration = Some(quantity("20 s"));
    let mut window = Window::with_home(scenario, None);
    let slider = window.control("A idleSlope I").rect();
    window.button(slider.right_center() - egui::vec2(1.0, 0.0), egui::PointerButton::Primary, true);
    window.sees("delay ≤ 360 µs");
    window.sees("Out of date");
    window.button(slider.right_center(), egui::PointerButton::Primary, false);
    window.settle();
    assert!(!window.words().contains("Out of date"));
}

#[test]
fn the_export_follows_the_visible_series() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::on("link");
    window.click("service β, a looser promise");
    window.press(Modifiers::COMMAND, Key::E);
    window.sees("Preview, 7.16 by");
    window.fill("Export path", &folder.path().join("missing/a.csv").to_string_lossy());
    window.sees("does not exist");
    window.fill("Export path", &folder.path().join("a.csv").to_string_lossy());
    let csv = std::fs::read_to_string(folder.path().join("a.csv")).unwrap();
    assert!(csv.contains("delay,360,4500") && !csv.contains("service"));
}

#[test]
fn a_plot_is_called_copied_only_if_it_was() {
    let mut window = Window::on("link");
    window.key(Key::C);
    window.sees("Not copied");
    assert!(!window.words().contains("Copied"));
    window.click("Close");
    let (sender, copies) = std::sync::mpsc::channel();
    window.app().system.copy_image = Box::new(move |pixels| {
        sender.send(pixels.size[0]).unwrap();
        Ok(())
    });
    window.key(Key::C);
    window.sees("Copied the plot to the clipboard.");
    // 7.16 in at 200 dpi.
    assert_eq!(copies.try_recv(), Ok(1432));
}

#[test]
fn the_keys_are_listed_and_the_theme_changes() {
    let mut window = Window::on("link");
    window.press(Modifiers::SHIFT, Key::Questionmark);
    window.sees("Presentation mode");
    window.key(Key::Escape);
    window.clicks(&["View", "Dark theme"]);
    assert_eq!(window.0.ctx.theme(), egui::Theme::Dark);
}

#[test]
fn the_keys_zoom_in_on_the_selected_packet_and_stay_there() {
    let source =
        r#"max_packet: "125 B", contract: BestEffort, source: Packets([("0 s", "125 B"), ("3600 s", "125 B")])"#;
    let scenario =
        lastbit_engine::testing::one_port(r#"queues: [(name: "q")]"#, &[lastbit_engine::testing::flow("q", source)]);
    let mut window = Window::with_home(scenario, None);
    [Key::K, Key::K].into_iter().chain([Key::I; 60]).for_each(|key| window.key(key));
    let view = window.app().panes.plots.range(Plot::Timeline).unwrap();
    assert!(view.contains(3600.0) && view.length() < 1e-9, "{view:?}");
}
