use super::*;
use crate::presets::{PRESETS, preset};

fn preset_text(name: &str) -> &'static str {
    PRESETS.iter().find(|preset| preset.0 == name).unwrap().1
}

#[test]
fn unsaved_work_is_asked_about_and_then_saved() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::on("link");
    let path = folder.path().join("mine.ron");
    window.fill("data burst σ value", "3000 B");
    window.clicks(&["Presets", "CBS alone"]);
    window.sees("One link has changes that are not saved.");
    window.click("Cancel");
    window.sees("FIFO waits at most 240 µs");
    window.press(Modifiers::COMMAND, Key::N);
    window.click("Save");
    window.fill("File path", &path.to_string_lossy());
    window.sees("FIFO waits at most 80 µs");
    window.clicks(&["File", "mine.ron"]);
    window.sees("FIFO waits at most 240 µs");
}

#[test]
fn a_bad_file_is_named_with_its_line_and_can_be_mended() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::on("cbs-top");
    let path = folder.path().join("bad.ron");
    std::fs::write(&path, preset_text("link").replace("queue: \"FIFO\"", "queue: \"FIFA\"")).unwrap();
    window.drop_file(&path);
    window.sees("line 8: flow \"data\", queue: port \"egress\" has no queue \"FIFA\"");
    window.sees("delay ≤ 600 µs");
    window.clicks(&["Open it to mend it", "data queue", "FIFO"]);
    window.sees("FIFO waits at most 360 µs");
}

#[test]
fn comments_are_not_lost_silently_and_a_changed_file_is_reloaded() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::on("cbs-top");
    let path = folder.path().join("kept.ron");
    let commented = format!("// my reasons\n{}", preset_text("link"));
    std::fs::write(&path, &commented).unwrap();
    window.drop_file(&path);
    window.press(Modifiers::COMMAND, Key::S);
    window.click("Save and keep a copy");
    assert_eq!(std::fs::read_to_string(folder.path().join("kept.ron.bak")).unwrap(), commented);
    std::fs::write(&path, preset_text("link").replace("4500 B", "2000 B")).unwrap();
    window.waits_for("FIFO waits at most 160 µs");
    window.fill("data burst σ value", "3000 B");
    std::fs::write(&path, preset_text("link").replace("4500 B", "10000 B")).unwrap();
    window.waits_for("has changed on disk, and you have changes here too");
    window.click("Reload");
    window.sees("FIFO waits at most 800 µs");
}

#[test]
fn work_and_settings_survive_a_kill() {
    let home = tempfile::tempdir().unwrap();
    let link = preset("link").unwrap();
    let mut first = Window::with_home(link.clone(), Some(home.path()));
    first.clicks(&["View", "Dark theme"]);
    first.fill("data burst σ value", "3000 B");
    first.0.run_steps(8);
    first.app().storage.autosave.settle();
    assert!(
        !Window::with_home(link.clone(), Some(home.path())).words().contains("Restore"),
        "the first window is alive"
    );
    drop(first);
    let mut second = Window::with_home(link, Some(home.path()));
    second.click("Restore");
    second.sees("FIFO waits at most 240 µs");
    assert_eq!((second.0.ctx.theme(), second.app().storage.settings.size), (egui::Theme::Dark, [1400.0, 1000.0]));
}

#[test]
fn the_frozen_settings_and_autosave_open_and_work_can_be_restored_later() {
    let home = tempfile::tempdir().unwrap();
    std::fs::write(home.path().join("settings.ron"), include_str!("../../../tests/formats/settings.ron")).unwrap();
    std::fs::write(home.path().join("work-1.autosave"), include_str!("../../../tests/formats/work.autosave")).unwrap();
    let mut window = Window::with_home(preset("link").unwrap(), Some(home.path()));
    window.clicks(&["Later", "Take a lesson"]);
    window.sees("2 of 10 done");
    window.click("Close");
    assert_eq!(window.0.ctx.theme(), egui::Theme::Dark);
    assert_eq!(window.app().storage.settings.recent, [Path::new("/data/port.ron")]);

    window.fill("data burst σ value", "2000 B");
    window.clicks(&["File", "Restore unsaved work…", "Restore"]);
    window.sees("Save your work?");
    window.click("Discard");
    // 3000 B at 100 Mbit/s.
    window.sees("FIFO waits at most 240 µs");
    assert_eq!(window.app().session.document.name(), "port.ron");
    window.clicks(&["File", "Restore unsaved work…"]);
    window.sees("No unsaved work has been left behind.");
}

#[test]
fn quitting_asks_first_and_an_end_without_a_question_keeps_the_work() {
    let home = tempfile::tempdir().unwrap();
    let link = preset("link").unwrap();
    let mut window = Window::with_home(link.clone(), Some(home.path()));
    window.fill("data burst σ value", "3000 B");
    window.press(Modifiers::MAC_CMD | Modifiers::COMMAND, Key::Q);
    window.sees("Save your work?");
    window.click("Cancel");
    window.app().session.edit(lastbit_engine::model::scenario::Edit::Duration(Some(lastbit_engine::testing::us(77))));
    eframe::App::on_exit(window.app(), None);
    drop(window);
    let mut next = Window::with_home(link, Some(home.path()));
    next.click("Restore");
    assert_eq!(next.app().session.document.draft.duration, Some(lastbit_engine::testing::us(77)));
}

#[test]
fn two_windows_share_their_recent_files_and_settings() {
    let home = tempfile::tempdir().unwrap();
    let link = preset("link").unwrap();
    let [mut first, mut second] = [(); 2].map(|()| Window::with_home(link.clone(), Some(home.path())));
    let [one, two] = ["one.ron", "two.ron"].map(|name| home.path().join(name));
    for path in [&one, &two] {
        crate::files::save_scenario(&link, path).unwrap();
    }
    first.drop_file(&one);
    second.drop_file(&two);
    first.clicks(&["View", "Dark theme"]);
    second.drop_file(&one);
    let stored = crate::app::storage::Settings::read(Some(&Home(home.path().to_owned())));
    assert_eq!((stored.recent, stored.theme), (vec![one.clone(), two.clone()], Theme::Dark));
    first.0.event(Event::WindowFocused(true));
    first.settle();
    assert_eq!(first.app().storage.settings.recent, [one, two]);
}

#[test]
fn pasted_tc_lines_and_a_dropped_table_make_one_scenario() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::on("link");
    window.0.event(Event::Paste(include_str!("../../../tests/tc/qdisc-show.txt").into()));
    window.waits_for("Assumed class 0 as the highest priority");
    window.click("Import");
    window.sees("placeholder");
    let before = window.app().session.document.draft.clone();
    let path = folder.path().join("traffic.csv");
    std::fs::write(&path, "time,length\n0,oops\n").unwrap();
    window.drop_file(&path);
    window.waits_for("line 2: \"oops\" is not a length");
    window.click("Cancel");
    assert_eq!(window.app().session.document.draft, before);
    std::fs::write(&path, "time (us),length,priority\n0,500,3\n100,500,3\n1000,500,3\n").unwrap();
    window.drop_file(&path);
    window.waits_for("Read 3 packets in 1 flow");
    window.sees("into the open port egress");
    window.waits_for("burst 875 B at 10 Mbit/s");
    window.clicks(&["Import", "Fit"]);
    window.fill("fitted rate value", "20 Mbit/s");
    window.sees("The least burst at 20 Mbit/s is 750 B.");
    window.click("Use as its contract");
    // With 24 B of overhead: 2096 bit / 25 Mbit/s + 120 µs + 41.92 µs.
    window.sees("245.8 µs");
    window.clicks(&["File", "tc commands…"]);
    window.sees("cbs idleslope 25000 sendslope -75000 hicredit 375 locredit -1125");
}

#[test]
fn the_import_dialog_asks_and_keeps_each_answer_as_a_control() {
    let mut window = Window::on("link");
    window.0.event(Event::Paste(include_str!("../../../tests/faults/if-else-two-schedules.sh").into()));
    window.waits_for("does not give the link rate");
    window.fill("Link rate", "1 Gbit/s");
    window.waits_for("rests on TEMPO");
    window.fill("TEMPO", "fast");
    window.waits_for("gate cycle 250 µs");
    window.fill("TEMPO", "slow");
    window.waits_for("gate cycle 2000 µs");
    window.clicks(&["Class 0 is", "highest"]);
    window.waits_for("Took class 0 as the highest");
    window.click("Import");
    let port = &window.app().session.document.draft.ports.raw[0];
    assert_eq!((&port.queues.raw[0].name[..], port.cycle()), ("class 0", lastbit_engine::testing::us(2000)));
}

#[test]
fn a_queue_gets_a_size_limit_from_its_menu() {
    let mut window = Window::on("cbs-top");
    window.clicks(&["Menu of queue A", "A size limit"]);
    let scenario = window.app().session.document.draft.clone();
    let id = scenario.find_queue(None, "A").unwrap();
    let largest = scenario.flows_in(id).map(|flow| scenario.flows[flow].max_packet.clone()).max();
    assert!(largest.is_some() && scenario.queue(id).max_packet == largest);
}

#[test]
fn progress_in_a_lesson_that_has_been_renamed_is_kept() {
    let home = tempfile::tempdir().unwrap();
    let done = r#"(done: {"Curves and the horizontal distance": ["The most that can arrive", "A real trace"]})"#;
    std::fs::write(home.path().join("settings.ron"), done).unwrap();
    let mut window = Window::with_home(preset("link").unwrap(), Some(home.path()));
    window.clicks(&["Take a lesson", "Continue 1. Time-sensitive networks, and two curves"]);
    ["Step 1 of 8", "Step 4, done", "Step 7, done"].into_iter().for_each(|words| window.sees(words));
}
