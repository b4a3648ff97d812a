//! The window while its workers are behind, or fail.

use lastbit_engine::model::scenario::Edit;
use lastbit_engine::testing::quantity;

use super::*;
use crate::app::session::Job;
use crate::app::tasks::Simulate;

impl Window {
    /// Until it is mended, all work panics with this message.
    fn break_work(&mut self, message: &'static str) {
        self.0.ctx.data_mut(|data| data.insert_temp(egui::Id::unique("break work"), message));
    }

    fn mend_work(&mut self) {
        self.0.ctx.data_mut(|data| data.remove::<&str>(egui::Id::unique("break work")));
    }
}

#[test]
fn work_that_panics_is_reported_and_the_document_stays() {
    let mut window = Window::on("cbs-top");
    window.fill("audio burst σ value", "2000 B");
    window.break_work("out of order");
    window.app().session.edit(Edit::Duration(Some(quantity("2 ms"))));
    let draft = window.app().session.document.draft.clone();
    window.settle();
    window.sees("✗ Simulating failed: a fault in Lastbit stopped it, and your work is unchanged (out of order).");
    window.sees("delay ≤ 400 µs");
    window.mend_work();
    window.click("Start again");
    assert!(!window.words().contains("failed") && !window.words().contains("Out of date"));

    window.break_work("lost its way");
    window.app().session.reserve("A".into());
    window.waits_for("your work is unchanged (lost its way)");
    assert_eq!(window.app().session.document.draft, draft);
    assert_eq!(window.take_caught_panics(), ["out of order", "lost its way"]);
}

#[test]
#[should_panic(expected = "unseen")]
fn a_panic_that_no_view_shows_fails_the_test() {
    let mut window = Window::on("cbs-top");
    window.break_work("unseen");
    let task = Simulate { analysis: window.app().session.analysis().clone() };
    let job = Job::spawn(&window.0.ctx, task);
    while job.poll().is_none() {
        std::thread::yield_now();
    }
}

#[test]
fn work_ends_after_its_view_is_left() {
    let mut window = Window::on_long("cbs-top", 2.5);
    window.hold_workers(true);
    window.click("Claims");
    window.sees("Checking claims…");
    window.click("Curves");
    window.hold_workers(false);
    window.settle();
    assert!(!window.words().contains("Checking claims"));
}

/// The middle of a packet in the lower of the timeline's two lanes.
fn in_lower_lane(window: &Window) -> Pos2 {
    window.frame("; link").lerp_inside(egui::vec2(0.5, 0.75))
}

#[test]
fn a_click_on_an_out_of_date_lane_means_the_queue_that_it_shows() {
    let mut window = Window::on_long("cbs-top", 2.5);
    window.hold_workers(true);
    window.clicks(&["Menu of queue best effort", "Move up"]);
    window.sees("Out of date");
    window.click_at(in_lower_lane(&window), egui::PointerButton::Primary);
    window.sees("Arrival and service curves of best effort");
    window.hold_workers(false);
    window.waits_for("files #");
}

#[test]
fn a_click_on_the_lane_of_a_removed_queue_chooses_nothing() {
    let mut window = Window::on_long("cbs-top", 2.5);
    window.hold_workers(true);
    window.clicks(&["Menu of queue best effort", "Remove"]);
    window.sees("Out of date");
    window.click_at(in_lower_lane(&window), egui::PointerButton::Primary);
    window.sees("A waits at most 480 µs");
    assert_eq!(window.app().session.focus.packet, None);
}

#[test]
fn a_selection_follows_its_flow_or_goes_with_it() {
    let mut window = Window::on("cbs-frozen");
    window.key(Key::K);
    window.clicks(&["Queue control", "Menu of flow control", "Remove"]);
    window.sees("audio #1 (125 B)");
    window.clicks(&["Menu of queue A", "Remove"]);
    assert_eq!(window.app().session.focus.packet, None);
}

#[test]
fn the_bounds_of_long_gate_lists_come_from_a_worker_that_can_be_cancelled() {
    let gates = r#"(open: ["x"], duration: "1 ms"),"#.repeat(250);
    let flow = lastbit_engine::testing::flow(
        "x",
        r#"max_packet: "125 B", contract: TokenBucket(burst: "250 B", rate: "1 Mbit/s")"#,
    );
    let scenario = lastbit_engine::testing::one_port(&format!(r#"queues: [(name: "x")], gates: [{gates}]"#), &[flow]);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("long.ron");
    crate::files::save_scenario(&Scenario { duration: Some(quantity("1 ms")), ..scenario }, &path).unwrap();
    let mut window = Window::on("link");
    window.hold_workers(true);
    window.drop_file(&path);
    window.sees("Working out the bounds…");
    window.click("Cancel");
    window.hold_workers(false);
    window.settle();
    window.sees("Working out the bounds was cancelled.");
    window.click("Start again");
    // 250 B at 100 Mbit/s, through a gate that never closes.
    window.sees("x waits at most 20 µs");

    window.hold_workers(true);
    window.app().session.edit(Edit::Duration(Some(quantity("2 ms"))));
    window.settle();
    window.click("Cancel");
    assert!(!window.words().contains("waits at most"), "{}", window.words());
}

#[test]
fn a_long_file_is_parsed_by_a_worker_that_can_be_cancelled() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("long.ron");
    let write = |text: &str| std::fs::write(&path, format!("{text}// {}", "-".repeat(1 << 20))).unwrap();
    let text = preset("cbs-top").unwrap().to_ron().unwrap();
    write(&text);
    let mut window = Window::on("link");
    window.hold_workers(true);
    window.drop_file(&path);
    window.sees("Reading…");
    window.click("Cancel");
    window.hold_workers(false);
    window.settle();
    window.sees("FIFO waits at most");
    window.drop_file(&path);
    window.sees("Class A waits at most 600 µs");

    write(&text.replace("40 Mbit/s", "400 Mbit/s"));
    window.drop_file(&path);
    window.sees("long.ron: line ");
    window.control("Open it to mend it");
}
