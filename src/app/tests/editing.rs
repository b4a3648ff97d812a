use lastbit_engine::testing::stride;

use super::*;
use crate::presets::PRESETS;

#[test]
fn a_typed_value_changes_every_view() {
    let mut window = Window::on("cbs-top");
    window.sees("Class A waits at most 600 µs");
    window.sees("The slowest packet takes 590 µs");
    window.click("Compare methods");
    window.fill("A idleSlope I value", "25mbit");
    // 16000 bit / 25 Mbit/s + 120 µs + 80 µs.
    window.sees("A waits at most 840 µs");
    window.sees("delay ≤ 840 µs");
    window.sees("gˣ, Theorem 5: ✓ least proven  840 µs; (3000 B − 1000 B) / 25 Mbit/s + 120 µs + 1000 B / 100 Mbit/s");
    window.click("Curves");
    window.sees("ceiling 375 B");
}

#[test]
fn bad_input_shows_beside_its_field_and_the_plots_stay() {
    let mut window = Window::on("cbs-top");
    window.fill("audio burst σ value", "3000 us");
    window.sees("\"3000 us\" has a unit that is not that of an amount of data");
    window.fill("audio burst σ value", "500 B");
    window.sees("\n500 B is smaller than the largest packet, 1000 B");
    window.sees("delay ≤ 600 µs");
    window.fill("audio largest lᴹ value", "250 B");
    window.sees("A waits at most 190 µs");
    window.fill("audio rate ρ value", "50 Mbit/s");
    window.sees("A offers 50 Mbit/s but is guaranteed only 40 Mbit/s");
}

#[test]
fn a_drag_shows_on_its_own_frame_and_is_one_undo_step() {
    let mut window = Window::on("cbs-top");
    let slider = window.control("A idleSlope I").rect();
    window.button(slider.center(), egui::PointerButton::Primary, true);
    window.0.hover_at(slider.right_center());
    window.0.step();
    window.sees("delay ≤ 360 µs");
    window.button(slider.right_center(), egui::PointerButton::Primary, false);
    window.press(Modifiers::COMMAND, Key::Z);
    window.sees("A waits at most 600 µs");
    assert!(!window.app().session.document.can_undo());
    window.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    window.sees("A waits at most 360 µs");
}

#[test]
fn arrows_nudge_a_slider() {
    let mut window = Window::on("cbs-top");
    window.control("A idleSlope I").focus();
    window.settle();
    window.key(Key::ArrowRight);
    window.sees("41 Mbit/s");
}

#[test]
fn the_curve_can_be_dragged() {
    let mut window = Window::on("link");
    let handle = window.control("Drag data burst σ").rect().center();
    let frame = window.frame("curves");
    window.drag(handle, egui::pos2(handle.x, frame.bottom()));
    // The burst stops at one largest packet.
    window.sees("FIFO waits at most 120 µs");
    let handle = window.control("Drag data rate ρ").rect().center();
    window.drag(handle, egui::pos2(frame.left() + 40.0, frame.top()));
    assert_eq!(
        window.app().session.document.draft.flows.raw[0].contract.rate(&Default::default()),
        Some(lastbit_engine::testing::quantity("100 Mbit/s"))
    );
}

#[test]
fn queues_and_flows_are_added_renamed_copied_moved_and_removed() {
    let mut window = Window::on("cbs-top");
    window.clicks(&["Menu of flow audio", "Duplicate"]);
    window.sees("A waits at most 1200 µs");
    window.clicks(&["Menu of flow audio 2", "Remove", "Menu of queue A", "Rename"]);
    window.fill("Name", "best effort");
    window.sees("\"best effort\" is used already");
    window.fill("Name", "sound");
    window.clicks(&["Menu of queue sound", "Move down"]);
    // 400 µs for its burst, 240 µs for two higher packets, and 80 µs to send.
    window.sees("sound waits at most 720 µs");
    window.clicks(&["Add a queue to egress", "Queue queue", "Add a flow to queue"]);
    window.sees("Flow flow");
    assert_eq!(window.app().session.document.draft.flows.raw[2].queue, "queue");
}

#[test]
fn listed_packets_are_a_table() {
    let mut window = Window::on("cbs-alone");
    window.clicks(&["audio: Smallest packet, source and more", "audio source", "listed packets"]);
    window.fill("audio packet 4 time", "0 us");
    window.sees("audio breaks its contract: packet 4 arrives at 0 µs but is not allowed before 400 µs");
    window.click("Compare methods");
    window.sees("⚠ contract broken");
    assert!(!window.words().contains("EXCEEDED"));
    window.click("Remove audio packet 4");
    assert!(!window.words().contains("breaks its contract"));
}

#[test]
fn gates_are_dragged_and_scaled() {
    let mut window = Window::on("gates");
    window.sees("the class really gets 40 Mbit/s");
    window.clicks(&["Scale to 62.5 Mbit/s", "egress: Gates: a cycle of 500 µs"]);
    window.sees("the class really gets 50 Mbit/s");
    let first = window.control("A is open in egress gate entry 1").rect();
    let edge = window.control("End of egress gate entry 1").rect().center();
    window.drag(edge, egui::pos2(first.center().x, edge.y));
    window.sees("the class really gets 25 Mbit/s");
    window.sees("a cycle of 500 µs");
    window.click("scheduled is open in egress gate entry 2");
    window.sees("the gate of scheduled never opens");
}

#[test]
fn the_least_idle_slope_is_one_action() {
    let mut window = Window::on("cbs-top");
    window.clicks(&["audio: Smallest packet, source and more", "audio has a deadline"]);
    window.fill("audio deadline value", "400 us");
    window.sees("✗ deadline");
    window.click("Least idleSlope for A");
    window.sees("deadlines of A is 80 Mbit/s");
    window.sees("✓ deadline");
}

#[test]
fn no_end_of_any_slider_panics() {
    use lastbit_engine::model::scenario::Edit;

    use crate::app::widgets::Scale;
    for (name, _) in PRESETS {
        let mut window = Window::on(name);
        let scenario = window.app().session.document.draft.clone();
        let ends = scenario.parameters().flat_map(|parameter| [(parameter, 0.0), (parameter, 1.0)]);
        for (parameter, share) in ends.step_by(stride(13)) {
            let value =
                Scale { dimension: parameter.field.dimension(), range: scenario.usual_range(parameter) }.value(share);
            window.app().session.edit(Edit::All(vec![
                Edit::Replace(Box::new(Scenario::clone(&scenario))),
                Edit::Set(parameter, value),
            ]));
            window.0.step();
            // Only a packet that no longer fits its window makes an end invalid.
            assert!(
                window.app().session.document.problems.iter().all(|problem| problem.message.contains("fits no window")),
                "{name} {parameter:?} {share}"
            );
        }
    }
}

#[test]
fn an_idle_window_asks_for_no_frame() {
    for (name, _) in PRESETS.iter().step_by(stride(3)) {
        assert_eq!(Window::on(name).0.run(), 1, "{name}");
    }
}

#[test]
fn the_clocks_decide_whether_a_window_is_missed() {
    let mut window = Window::at_a_port_of("aligned");
    window.sees("control at camera waits at most 10 µs");
    // Sent at 20 µs + ε, it needs 10 µs of a window that may close at 50 µs − ε.
    window.fill("clock error ε value", "11 us");
    // It then waits for 450 µs and 2ε, between the 10 µs that did not suffice and the 10 µs that it takes.
    window.sees("waits at most 492 µs");
    window.clicks(&["camera: Gates: a cycle of 500 µs"]);
    window.fill("camera offset value", "2 us");
    // Now it fits, but may come at 9 µs for a gate that opens at 13 µs.
    window.sees("waits at most 14 µs");
    window.fill("clock error ε value", "1 us");
    window.sees("waits at most 10 µs");
    window.click("source clocks are synchronised");
    window.sees("waits at most 470 µs");
}

#[test]
fn a_branch_makes_a_flow_a_tree_and_back() {
    let mut window = Window::at_a_port_of("ring");
    window.clicks(&["camera: Smallest packet, source and more", "Add a branch to camera", "Branch camera to west"]);
    assert_eq!(window.app().session.document.draft.flows.raw[0].paths, [["north", "east"], ["north", "west"]]);
    window.clicks(&["Take west off path 2 of camera", "Take north off path 2 of camera"]);
    assert_eq!(window.app().session.document.draft.flows.raw[0].path, ["north", "east"]);
}

#[test]
fn preemption_and_round_robin_are_switched_on_from_a_queues_menu() {
    let mut window = Window::on("cbs-top");
    assert!(!window.words().contains("preemptable"));
    window.clicks(&["Menu of queue best effort", "best effort preemptable"]);
    // 400 µs for its burst and 80 µs to send, with 143 B in place of 1500 B.
    window.sees("A waits at most 491.5 µs");
    window.sees("24 B for a cut");
    window.clicks(&["A ETS", "Fold queue best effort", "best effort ETS"]);
    window.sees("deficit of A");
    window.fill("A quantum Q value", "0 B");
    window.sees("must be more than zero");
}
