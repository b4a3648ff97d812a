use lastbit_figures::plot::Plot;

use super::*;

/// Exports from the open dialog, runs the command that it showed, and returns that command.
#[track_caller]
fn export_both_ways(window: &mut Window, path: &Path) -> String {
    window.type_in("Export path", &path.to_string_lossy());
    window.settle();
    let command = window.words().lines().find(|line| line.starts_with("lastbit ")).unwrap().to_owned();
    assert!(!window.words().contains("First "), "{}", window.words());
    window.click("Export");
    let from_the_window = std::fs::read(path).unwrap();
    std::fs::remove_file(path).unwrap();
    assert_eq!(crate::cli::succeeds(&shlex::split(&command).unwrap()), Ok(()), "{command}");
    assert!(std::fs::read(path).unwrap() == from_the_window, "{command}");
    command
}

fn open_dialog(window: &mut Window, plot: Plot) {
    window.clicks(&[&format!("{plot:?} menu"), "Export…"]);
}

#[test]
fn a_moved_label_and_a_title_are_saved_and_the_command_makes_the_same_file() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::on("cbs-frozen");
    window.press(Modifiers::COMMAND, Key::E);
    let before = window.control("Move curves.delay").rect();
    window.drag(before.center(), before.center() + egui::vec2(-60.0, -90.0));
    let moved = window.control("Move curves.delay").rect().center() - before.center();
    assert!((moved - egui::vec2(-60.0, -90.0)).length() < 1.5, "{moved:?}");
    window.fill("Title of the figure", "-Jiang's $\\beta$");
    window.fill("Title of y axis 1", "amount");
    let command = export_both_ways(&mut window, &folder.path().join("first.pdf"));
    assert!(command.starts_with("lastbit export cbs-frozen --plot curves") && command.contains("--font serif"));

    let path = folder.path().join("my paper.ron");
    window.press(Modifiers::COMMAND, Key::S);
    window.fill("File path", &path.to_string_lossy());
    let mut reopened = Window::on("link");
    reopened.drop_file(&path);
    reopened.press(Modifiers::COMMAND, Key::E);
    assert!(!export_both_ways(&mut reopened, &folder.path().join("second.pdf")).contains("--place"));
    let [first, second] = ["first.pdf", "second.pdf"].map(|name| std::fs::read(folder.path().join(name)).unwrap());
    assert!(first == second);

    reopened.press(Modifiers::COMMAND, Key::E);
    reopened.click("Put the labels back");
    reopened.sees("first keep these changes and save the scenario.");
    reopened.click("Cancel");
    assert!(!reopened.app().session.document.is_modified());
}

#[test]
fn the_command_follows_the_zoom_the_selection_the_worst_case_a_claim_and_a_sweep() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::on("two-classes");
    let file = |name: &str| folder.path().join(name);
    [Key::Q, Key::W, Key::K, Key::I].into_iter().for_each(|key| window.key(key));
    open_dialog(&mut window, Plot::Timeline);
    let command = export_both_ways(&mut window, &file("timeline.svg"));
    assert!(
        ["--queue B", "--traffic worst", "--packet", "--x-range", "--hide"].iter().all(|flag| command.contains(flag)),
        "{command}"
    );
    window.clicks(&["Claims", "Kind of claim", "a GR server"]);
    window.press(Modifiers::COMMAND, Key::E);
    assert!(export_both_ways(&mut window, &file("claim.tex")).contains("--own"));
    window.clicks(&["What matters", "Sweep"]);
    window.press(Modifiers::COMMAND, Key::E);
    assert!(export_both_ways(&mut window, &file("sweep.csv")).starts_with("lastbit sweep two-classes"));
    window.fill("A idleSlope I value", "21 Mbit/s");
    window.press(Modifiers::COMMAND, Key::E);
    window.sees("Values as CSV");
    assert!(export_both_ways(&mut window, &file("set.csv")).contains("--set queue.A.idle_slope=21Mbit/s"));
    window.click("A ATS");
    window.press(Modifiers::COMMAND, Key::E);
    window.sees("first save the scenario");
}

#[test]
fn an_animation_shows_progress_and_can_be_cancelled() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::on("cbs-top");
    let path = folder.path().join("slope.pdf");
    window.press(Modifiers::COMMAND, Key::E);
    window.clicks(&["Format", "Animation as PDF pages"]);
    window.fill("Steps", "3");
    window.hold_workers(true);
    window.fill("Export path", &path.to_string_lossy());
    window.sees("Drawing…");
    window.click("Cancel");
    window.hold_workers(false);
    window.settle();
    assert!(!path.exists());
    assert!(export_both_ways(&mut window, &path).contains("--animate queue.A.idle_slope"));
}

#[test]
fn a_sweep_and_an_animation_go_to_the_queue_that_is_varied() {
    let folder = tempfile::tempdir().unwrap();
    let scenario = Scenario::from_ron(include_str!("../../../tests/verdicts/two-shaped-ports.ron")).unwrap();
    let path = folder.path().join("two.ron");
    crate::files::save_scenario(&scenario, &path).unwrap();
    let mut window = Window::on("link");
    window.drop_file(&path);
    window.key(Key::Num1);
    window.press(Modifiers::COMMAND, Key::E);
    window.clicks(&["Format", "Animation as PDF pages"]);
    window.fill("Steps", "1");
    window.click("Move");
    window.control("A at second idleSlope I").click_accesskit();
    window.settle();
    window.sees("Export: Arrival and service curves of A at second");
    assert!(export_both_ways(&mut window, &folder.path().join("slope.pdf")).contains("--queue A --port second"));

    window.clicks(&["What matters", "Sweep", "Simulate: written", "Vary"]);
    window.control("A at second idleSlope I").click_accesskit();
    window.settle();
    window.sees("Delay bounds of A at second against");
    window.key(Key::Escape);
    window.app().run(crate::app::Command::NextQueue);
    window.settle();
    window.sees("Delay bounds of B at second against");
    window.clicks(&["Curves", "Sweep"]);
    window.sees("Delay bounds of A at second against");
}

#[test]
fn words_ranges_series_and_a_stack_are_saved_and_are_in_the_command() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::on("cbs-alone");
    window.click("Claims");
    window.press(Modifiers::COMMAND, Key::E);
    window.clicks(&["Stack the credit below", "Symbols in place of numbers"]);
    window.fill("x axis to", "500");
    window.fill("y axis 2 from", "-1 kB");
    window.click("Move trace.arrived");
    window.0.event(Event::Text("$R_1(t)$ = in".into()));
    window.settle();
    for name in ["Show trace.departed", "Series", "Draw floor"] {
        window.control(name).click_accesskit();
        window.settle();
    }
    let command = export_both_ways(&mut window, &folder.path().join("first.svg"));
    let flags = [
        "--plot claim,credit",
        "--symbols",
        " 500us",
        "--y-range '' '' --y-range -1000B",
        "--label trace.departed= ",
        "--hide floor",
    ];
    assert!(flags.iter().all(|flag| command.contains(flag)), "{command}");
    let first = std::fs::read_to_string(folder.path().join("first.svg")).unwrap();
    assert!(first.contains(">R1(t) = in<") && !first.contains(">A*(t)<") && !first.contains(">floor<"));

    let path = folder.path().join("saved.ron");
    window.press(Modifiers::COMMAND, Key::S);
    window.fill("File path", &path.to_string_lossy());
    let second = folder.path().join("second.svg");
    let words = [
        "lastbit",
        "export",
        path.to_str().unwrap(),
        "--plot",
        "claim",
        "--font",
        "serif",
        "-o",
        second.to_str().unwrap(),
    ];
    assert_eq!(crate::cli::succeeds(&words.map(String::from)), Ok(()));
    assert!(std::fs::read_to_string(second).unwrap() == first);
}

#[test]
fn a_comparison_and_a_tornado_chart_need_no_saved_file() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::on("cbs-top");
    window.key(Key::P);
    window.fill("audio burst σ value", "4000");
    window.press(Modifiers::COMMAND, Key::E);
    let command = export_both_ways(&mut window, &folder.path().join("curves.pdf"));
    assert!(command.contains("--set flow.audio.burst=4000B") && command.contains("--pin cbs-top"), "{command}");
    window.click("What matters");
    window.press(Modifiers::COMMAND, Key::E);
    assert!(export_both_ways(&mut window, &folder.path().join("tornado.pdf")).contains("--plot sensitivity"));
}
