//! No work is lost: neither the window's, nor what is in a file.

use std::path::PathBuf;

use super::*;
use crate::presets::preset;

const BURST: &str = "data burst σ value";

/// A folder with the preset `link` as a file. Its burst is 4500 B.
struct Desk {
    folder: tempfile::TempDir,
    file: PathBuf,
    text: String,
}

impl Desk {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("mine.ron");
        let text = preset("link").unwrap().to_ron().unwrap();
        std::fs::write(&file, &text).unwrap();
        Self { folder, file, text }
    }

    fn home(&self) -> PathBuf {
        self.folder.path().join("home")
    }

    fn start(&self) -> Window {
        Window::with_home(preset("link").unwrap(), Some(&self.home()))
    }

    fn open(&self) -> Window {
        let mut window = self.start();
        window.drop_file(&self.file);
        window
    }

    /// As another program would. Returns the new text.
    fn change(&self, burst: &str) -> String {
        let text = self.text.replace("4500 B", burst);
        std::fs::write(&self.file, &text).unwrap();
        text
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.folder.path().join(name)).unwrap()
    }

    /// The window has been asked to save a burst of 3000 B over this text.
    #[track_caller]
    fn keeps_both(&self, window: &mut Window, newer: &str) {
        window.sees("saving would replace those changes");
        assert_eq!(self.read("mine.ron"), newer);
        window.click("Save and keep a copy");
        assert_eq!(self.read("mine.ron.bak"), newer);
        assert!(self.read("mine.ron").contains("3000 B"));
    }
}

#[test]
fn saving_asks_after_a_reload_that_failed() {
    let desk = Desk::new();
    let mut window = desk.open();
    let newer = desk.change("9000 parsecs");
    window.waits_for("was not reloaded");
    window.fill(BURST, "3000 B");
    window.press(Modifiers::COMMAND, Key::S);
    desk.keeps_both(&mut window, &newer);
    window.fill(BURST, "2000 B");
    window.press(Modifiers::COMMAND, Key::S);
    assert!(desk.read("mine.ron").contains("2000 B"), "its own file needs no question");
}

#[test]
fn saving_asks_about_a_change_behind_the_question_on_quitting() {
    let desk = Desk::new();
    let mut window = desk.open();
    window.fill(BURST, "3000 B");
    window.press(Modifiers::COMMAND, Key::Q);
    let newer = desk.change("9000 B");
    window.click("Save");
    assert!(!window.app().closing);
    desk.keeps_both(&mut window, &newer);
    assert!(window.app().closing);
}

#[test]
fn restored_work_is_saved_with_a_question_only_if_the_file_has_changed() {
    for is_changed in [false, true] {
        let desk = Desk::new();
        let mut first = desk.open();
        first.fill(BURST, "3000 B");
        eframe::App::on_exit(first.app(), None);
        drop(first);
        let newer = is_changed.then(|| desk.change("9000 B"));
        let mut second = desk.start();
        second.click("Restore");
        second.press(Modifiers::COMMAND, Key::S);
        match newer {
            Some(newer) => desk.keeps_both(&mut second, &newer),
            None => assert!(desk.read("mine.ron").contains("3000 B")),
        }
    }
}

#[test]
fn nothing_is_written_over_an_imported_file_and_no_export_over_the_scenario() {
    let desk = Desk::new();
    let table = desk.folder.path().join("packets.csv");
    let rows = "time (us),length\n0,500\n100,500\n1000,500\n";
    std::fs::write(&table, rows).unwrap();
    let mut window = desk.open();
    window.drop_file(&table);
    window.waits_for("Read 3 packets");
    window.click("Cancel");
    let attempts: [(&[&str], _, _, _); 4] = [
        (&["File", "Export…"], "Export path", &table, "Replace the file"),
        (&["Lessons", "Handout…"], "Handout path", &table, "Replace the file"),
        (&["File", "Save as…"], "File path", &table, "Replace"),
        (&["File", "Export as WOPANet XML…"], "File path", &desk.file, "Replace"),
    ];
    for (entries, text_box, path, button) in attempts {
        window.clicks(entries);
        window.fill(text_box, &path.to_string_lossy());
        window.click(button);
        window.sees("would destroy the input");
        window.key(Key::Escape);
    }
    assert_eq!(desk.read("packets.csv"), rows);
    assert_eq!(desk.read("mine.ron"), desk.text);
}

#[test]
fn a_value_that_is_being_typed_is_saved_and_exported() {
    let desk = Desk::new();
    let mut window = desk.open();
    window.type_in(BURST, "3000 B");
    window.press(Modifiers::COMMAND, Key::S);
    assert!(desk.read("mine.ron").contains("3000 B"));
    window.type_in(BURST, "2000 B");
    window.press(Modifiers::COMMAND, Key::E);
    window.fill("Export path", &desk.folder.path().join("curves.csv").to_string_lossy());
    assert!(desk.read("curves.csv").contains("\narrival,0,2000\n"));
}

#[test]
fn a_name_that_is_being_typed_is_saved() {
    let desk = Desk::new();
    let mut window = desk.open();
    window.clicks(&["Menu of flow data", "Rename"]);
    window.type_in("Name", "camera");
    window.press(Modifiers::COMMAND, Key::S);
    assert!(desk.read("mine.ron").contains("camera"));
}

#[test]
fn every_way_of_leaving_counts_a_value_that_is_being_typed_as_work() {
    let desk = Desk::new();
    let close = |window: &mut Window| {
        window.0.step();
        let viewport = window.0.input_mut().viewports.entry(egui::ViewportId::ROOT).or_default();
        viewport.events.push(egui::ViewportEvent::Close);
        window.settle();
    };
    let ways: [&dyn Fn(&mut Window); 4] = [
        &|window| window.press(Modifiers::COMMAND, Key::Q),
        &|window| window.press(Modifiers::COMMAND, Key::N),
        &|window| {
            window.0.step();
            window.drop_file(&desk.file);
        },
        &close,
    ];
    for close_document in ways {
        let mut window = Window::on("link");
        window.type_in(BURST, "3000 B");
        close_document(&mut window);
        window.sees("Save your work?");
        window.sees("FIFO waits at most 240 µs");
    }
}

#[test]
fn a_value_that_does_not_read_is_not_passed_over_in_silence() {
    let desk = Desk::new();
    let mut window = desk.open();
    window.type_in(BURST, "3000 parsecs");
    window.press(Modifiers::COMMAND, Key::S);
    window.click("Go back");
    assert!(!window.words().contains("Saved"));
    window.press(Modifiers::COMMAND, Key::Q);
    window.click("Go on without it");
    assert!(window.app().closing);
}

#[test]
fn an_autosave_that_fails_says_so_until_one_succeeds_or_the_work_is_saved() {
    let desk = Desk::new();
    let edit = |window: &mut Window, burst: &str| {
        window.fill(BURST, burst);
        window.0.run_steps(8);
        window.app().storage.autosave.settle();
        window.settle();
        window.words().contains("The autosave failed")
    };
    std::fs::write(desk.home(), "a file in the folder's place").unwrap();
    let mut window = desk.open();
    assert!(edit(&mut window, "3000 B"));
    std::fs::remove_file(desk.home()).unwrap();
    assert!(!edit(&mut window, "2000 B"));
    std::fs::rename(desk.home(), desk.folder.path().join("moved")).unwrap();
    assert!(edit(&mut window, "2500 B"));
    window.press(Modifiers::COMMAND, Key::S);
    assert!(!window.words().contains("The autosave failed"));
}
