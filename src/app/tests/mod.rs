//! The window without a display. Controls are found by their accessible names, and what is displayed is read back
//! the same way. The harness also fails on a control without a name, and on a glyph that the font lacks.

mod authoring;
mod calculator;
mod dragging;
mod editing;
mod exploring;
mod exporting;
mod homework;
mod lessons;
mod links;
mod monkey;
mod networks;
mod saving;
mod storage;
mod touch;
mod views;
mod workers;

use std::path::Path;

use eframe::egui::accesskit::Role;
use eframe::egui::{self, Event, Key, Modifiers, Pos2, Rect};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};
use lastbit_engine::model::scenario::Scenario;
use lastbit_engine::sim::QUICK_PACKETS;

use super::App;
use super::platform::{CaughtPanics, Home};
use super::theme::{self, Theme};
use crate::presets::preset;

struct Window(Harness<'static, Option<App>>);

/// A job catches its panic, so that the window lives on. No test may end with one that it has not expected.
impl Drop for Window {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            assert_eq!(self.take_caught_panics(), [""; 0]);
        }
    }
}

impl Window {
    fn take_caught_panics(&self) -> Vec<String> {
        self.0.ctx.data_mut(|data| data.remove_temp::<CaughtPanics>(egui::Id::NULL)).unwrap_or_default().0
    }

    fn with_home(scenario: Scenario, home: Option<&Path>) -> Self {
        let home = home.map(|folder| Home(folder.to_owned()));
        let show = move |ui: &mut egui::Ui, app: &mut Option<App>| {
            app.get_or_insert_with(|| App::new(ui.ctx(), scenario.clone(), home.clone())).show(ui)
        };
        let builder = Harness::builder()
            .with_size([1400.0, 1000.0])
            .with_max_steps(100)
            .with_context_setup(|context| theme::install(context, Theme::Light));
        let mut window = Self(builder.build_ui_state(show, None));
        window.settle();
        window
    }

    fn on(name: &str) -> Self {
        Self::with_home(preset(name).unwrap(), None)
    }

    /// A preset with several ports, past its network view.
    fn at_a_port_of(name: &str) -> Self {
        let mut window = Self::on(name);
        window.key(Key::Num1);
        window
    }

    /// A preset with so many times the packets that fit in a frame, so that its run goes to a worker.
    fn on_long(name: &str, times: f64) -> Self {
        let mut scenario = preset(name).unwrap();
        scenario.flows.iter_mut().for_each(|flow| flow.source = Default::default());
        let per_second = lastbit_engine::testing::network(&scenario).packet_forecast().per_second;
        scenario.duration = Some(lastbit_engine::testing::us((times * 1e6 * QUICK_PACKETS / per_second).ceil()));
        Self::with_home(scenario, None)
    }

    /// While workers are held, whatever waits for one stays out of date.
    fn hold_workers(&mut self, holds: bool) {
        self.0.ctx.data_mut(|data| data.insert_temp(egui::Id::unique("hold workers"), holds));
    }

    fn is_held(&self) -> bool {
        self.0.ctx.data(|data| data.get_temp(egui::Id::unique("hold workers")) == Some(true))
    }

    fn app(&mut self) -> &mut App {
        self.0.state_mut().as_mut().unwrap()
    }

    /// Runs frames until the workers are done and the view is still.
    fn settle(&mut self) {
        self.0.run_steps(2);
        let start = std::time::Instant::now();
        let mut quiet_steps = 0;
        // One worker's result may start the next a frame later.
        while quiet_steps < 3 {
            quiet_steps += 1;
            if self.app().is_working() && !self.is_held() {
                assert!(start.elapsed().as_secs() < 600, "a worker never ends");
                std::thread::sleep(std::time::Duration::from_millis(5));
                quiet_steps = 0;
            }
            self.0.step();
        }
    }

    /// Every name and text, one a line.
    fn words(&self) -> String {
        let nodes = self
            .0
            .root()
            .children_recursive()
            .map(|node| node.accesskit_node())
            .filter(|node| node.role() != Role::TextRun);
        nodes
            .flat_map(|node| [node.label(), node.value()])
            .flatten()
            .collect::<Vec<_>>()
            .join("\n")
            .replace('\u{a0}', " ")
    }

    #[track_caller]
    fn sees(&self, words: &str) {
        assert!(self.words().contains(words), "\"{words}\" is not in:\n{}", self.words());
    }

    /// Runs frames until a worker's words appear.
    #[track_caller]
    fn waits_for(&mut self, words: &str) {
        for _ in 0..6000 {
            self.0.step();
            if self.words().contains(words) {
                return self.settle();
            }
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
        self.sees(words);
    }

    #[track_caller]
    fn control<'a>(&'a self, name: &'a str) -> egui_kittest::Node<'a> {
        let found = self.0.query_all_by_label(name).rfind(|node| node.accesskit_node().role() != Role::Label);
        found.unwrap_or_else(|| panic!("there is no \"{name}\" in:\n{}", self.words()))
    }

    #[track_caller]
    fn click(&mut self, name: &str) {
        self.control(name).click();
        self.settle();
    }

    #[track_caller]
    fn clicks(&mut self, names: &[&str]) {
        names.iter().for_each(|name| self.click(name));
    }

    fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.0.key_press_modifiers(modifiers, key);
        self.settle();
    }

    fn key(&mut self, key: Key) {
        self.press(Modifiers::NONE, key);
    }

    /// It reaches the window with the next key.
    #[track_caller]
    fn type_in(&mut self, name: &str, text: &str) {
        self.control(name).focus();
        self.0.run_steps(2);
        self.0.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.0.event(Event::Text(text.into()));
    }

    #[track_caller]
    fn fill(&mut self, name: &str, text: &str) {
        self.type_in(name, text);
        self.key(Key::Enter);
    }

    fn button(&mut self, at: Pos2, button: egui::PointerButton, pressed: bool) {
        self.0.hover_at(at);
        self.0.event(Event::PointerButton { pos: at, button, pressed, modifiers: Modifiers::NONE });
        self.0.step();
    }

    fn click_at(&mut self, at: Pos2, button: egui::PointerButton) {
        [true, false].into_iter().for_each(|pressed| self.button(at, button, pressed));
        self.settle();
    }

    fn drag(&mut self, from: Pos2, to: Pos2) {
        self.button(from, egui::PointerButton::Primary, true);
        for step in 1..=3 {
            self.0.hover_at(from.lerp(to, step as f32 / 3.0));
            self.0.step();
        }
        self.button(to, egui::PointerButton::Primary, false);
        self.settle();
    }

    /// The frame whose name has these words.
    fn frame(&self, words: &str) -> Rect {
        self.0
            .get_by(|node| node.role() == Role::Image && node.label().is_some_and(|label| label.contains(words)))
            .rect()
    }

    fn drop_file(&mut self, path: &Path) {
        self.drop_files(&[path]);
    }

    fn drop_files(&mut self, paths: &[&Path]) {
        #[derive(Debug)]
        struct Dropped(std::path::PathBuf);
        impl egui::DroppedFile for Dropped {
            fn path(&self) -> &Path {
                &self.0
            }
            fn bytes(&self) -> Result<Vec<u8>, String> {
                std::fs::read(&self.0).map_err(|error| error.to_string())
            }
        }
        for path in paths {
            self.0.input_mut().dropped_files.push(std::sync::Arc::new(Dropped(path.to_path_buf())));
        }
        self.settle();
    }
}
