//! Links: making them, and opening them.

use lastbit_figures::plot::Plot;

use super::*;
use crate::app::link::{Link, LinkedPlot, LinkedView};

const PAGE: &str = "https://example.org/course/lastbit.html";

impl Window {
    /// What the last button puts on the clipboard.
    fn copied_by(&mut self, names: &[&str]) -> String {
        let (last, earlier) = names.split_last().unwrap();
        self.clicks(earlier);
        self.control(last).click_accesskit();
        let mut copied = None;
        for _ in 0..4 {
            self.0.step();
            for command in &self.0.output().platform_output.commands {
                if let egui::OutputCommand::CopyText(text) = command {
                    copied = Some(text.clone());
                }
            }
        }
        self.key(Key::Escape);
        copied.unwrap_or_else(|| panic!("nothing was copied in:\n{}", self.words()))
    }

    fn copy_link(&mut self) -> String {
        self.app().storage.settings.page_address = Some(PAGE.into());
        self.copied_by(&["File", "Copy link"])
    }

    fn paste(&mut self, text: &str) {
        self.0.event(Event::Paste(text.into()));
        self.settle();
    }
}

#[test]
fn the_address_is_asked_for_once_and_never_made_up() {
    let home = tempfile::tempdir().unwrap();
    let open = || Window::with_home(preset("link").unwrap(), Some(home.path()));
    let mut window = open();
    window.clicks(&["File", "Copy link"]);
    window.fill("Address of the page", "example.org");
    window.sees("a page's address begins with https://");
    window.type_in("Address of the page", PAGE);
    window.settle();
    let link = window.copied_by(&["Copy link"]);
    assert!(link.starts_with(&format!("{PAGE}#lastbit1.")), "{link}");
    assert_eq!(open().copied_by(&["File", "Copy link"]), link);
}

#[test]
fn a_link_brings_the_scenario_and_its_view() {
    let mut sender = Window::on("cbs-top");
    sender.fill("audio burst σ value", "2000 B");
    for key in [Key::W, Key::Q, Key::K, Key::I, Key::M, Key::Num4, Key::B] {
        sender.key(key);
    }
    let link = sender.copy_link();

    let mut receiver = Window::on("link");
    receiver.fill("data burst σ value", "3000 B");
    receiver.paste(&link);
    receiver.click("Discard");
    assert_eq!(receiver.app().session.document.draft, sender.app().session.document.draft);
    let view = receiver.app().linked_view();
    assert_eq!(view, sender.app().linked_view());
    assert_eq!((view.tab.unwrap(), view.queue.unwrap().1), ("claims".into(), "best effort".into()));
    assert!(view.worst && view.mirrored && view.hides_editor && view.plots["timeline"].x.is_some());
    assert!(!receiver.app().session.document.is_modified());
}

#[test]
fn a_link_to_a_step_leaves_the_answer_out() {
    let mut sender = Window::on("link");
    sender.app().run(crate::app::host::Command::Lesson("2-last-bit", 9));
    sender.settle();
    sender.clicks(&["Hint", "Show the solution"]);
    sender.sees("This meets the goals.");
    let mut receiver = Window::on("link");
    receiver.clicks(&["File", "Import pasted text…"]);
    receiver.type_in("Text to import", &sender.copy_link());
    receiver.settle();
    receiver.sees("Step 10 of 10: The last bit");
    receiver.sees("○ ct fails as a service curve.");
    assert_eq!(receiver.app().title, "The last bit – Lastbit");
}

/// These were packed by Python's zlib and base64, from text that was typed.
#[test]
fn the_frozen_links_open() {
    let [scenario, built_in, own] =
        include_str!("../../../tests/formats/links-version-1.txt").lines().collect::<Vec<_>>()[..]
    else {
        panic!("there are three links");
    };
    let mut window = Window::on("link");
    window.paste(scenario);
    // 3000 B of its own and a lower packet of 1500 B, at 100 Mbit/s.
    window.sees("<b>high</b> waits at most 360 µs");
    window.sees("Your own claim");
    let view = Link::read(scenario).unwrap().view.unwrap();
    assert_eq!(window.app().linked_view(), view);
    assert_eq!(window.app().panes.plots.range(Plot::Timeline).map(|range| range.high), Some(5e-4));
    window.paste(built_in);
    window.sees("Repair it yourself");
    window.paste(own);
    window.sees("Step 2 of 2: Own lesson");
}

#[test]
fn a_damaged_link_says_so_and_changes_nothing() {
    let mut window = Window::on("cbs-top");
    let link = window.copy_link();
    let invalid = Link { scenario: Some("(version: 1, ports: [])".into()), ..Link::default() };
    for (text, words) in [
        (link[..link.len() - 30].to_owned(), "this link is damaged: its end is missing"),
        (link.replace("lastbit1", "lastbit7"), "this link has version 7"),
        (invalid.fragment().unwrap(), "its scenario: line 1"),
        (Link::default().fragment().unwrap(), "no scenario and no lesson"),
    ] {
        window.paste(&text);
        window.sees(words);
        window.click("Close");
        window.sees("Class A waits at most 600 µs");
    }
}

#[test]
fn a_view_that_makes_no_sense_does_no_harm() {
    let ends = [[f64::NAN, 1.0], [1.0, 0.0], [-1e18, 1e18], [1e17, 1e18], [0.0, 1e-300], [-5.0, -4.0]];
    let mut window = Window::on("link");
    for (ends, tab) in ends.into_iter().flat_map(|ends| ["curves", "claims", "path", "network"].map(|tab| (ends, tab)))
    {
        let zoomed = |plot: Plot| (plot.id().into(), LinkedPlot { x: Some(ends), y: Some(ends), ..Default::default() });
        let view = LinkedView {
            tab: Some(tab.into()),
            queue: Some(("nowhere".into(), "A".into())),
            method: Some("rfc9320".into()),
            packet: Some(("audio".into(), 4_000_000_000)),
            plots: Plot::ALL.map(zoomed).into(),
            ..LinkedView::default()
        };
        window.paste(&Link::to_scenario(&preset("gates").unwrap(), view).unwrap().fragment().unwrap());
        assert_eq!(*window.app().session.document.draft, preset("gates").unwrap());
        window.key(Key::K);
    }
}
