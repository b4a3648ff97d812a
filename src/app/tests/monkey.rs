//! Thousands of random clicks, drags, keys and typed values. A panic in a job fails the test when its window is dropped.

use lastbit_engine::model::scenario::{Edit, Owner};
use lastbit_engine::support::rng::Rng;
use lastbit_engine::testing::{sampled, stride};

use super::*;
use crate::app::host::Command;
use crate::app::tab::Tab;
use crate::presets::preset;

/// Controls that would leave the document or touch a file. Other tests cover them.
const AVOIDED: [&str; 13] = [
    "Export the flows",
    "Export as WOPANet",
    "Handout…",
    "Close lesson",
    "All lessons",
    "File",
    "Presets",
    "Lessons",
    "Export…",
    "Least idleSlope",
    "Take a lesson",
    "Open an example",
    "Bring your",
];
const TEXTS: [&str; 14] = [
    "0 us",
    "1/3 ms",
    "1e9 s",
    "-4 B",
    "64 B",
    "3 kB",
    "1 MB",
    "7.31 Mbit/s",
    "1 bit/s",
    "400 Gbit/s",
    "2",
    "",
    "A",
    "<&%>",
];
const KEYS: [Key; 31] = {
    use Key::*;
    [
        Tab, Escape, ArrowLeft, ArrowRight, ArrowUp, Delete, W, E, P, M, Q, F, I, O, Z, J, K, Comma, Period, Space,
        Num0, Num1, Num2, Num3, Num4, Num5, Num6, Num7, Num8, Num9, L,
    ]
};

fn act(window: &mut Window, rng: &mut Rng) {
    let is_control = |role| {
        matches!(
            role,
            Role::Button
                | Role::Slider
                | Role::TextInput
                | Role::CheckBox
                | Role::ComboBox
                | Role::Image
                | Role::Splitter
        )
    };
    let controls = window.0.root().children_recursive().filter(|node| is_control(node.accesskit_node().role()));
    let (avoided, controls): (Vec<_>, Vec<_>) = controls
        .map(|node| {
            (
                node.accesskit_node().label().unwrap_or_default(),
                node.accesskit_node().role(),
                node.rect(),
                node.is_focused(),
            )
        })
        .partition(|(name, ..)| AVOIDED.iter().any(|avoided| name.starts_with(avoided)));
    // The last controls are those of an open menu.
    let index = if egui::Popup::is_any_open(&window.0.ctx) {
        controls.len() - 1 - rng.index(4)
    } else {
        rng.index(controls.len())
    };
    let (_, role, place, _) = controls[index];
    let mut share = || rng.below(100) as f32 / 100.0;
    let at = place.lerp_inside(egui::vec2(share(), share()));
    let to = place.expand(60.0).lerp_inside(egui::vec2(share(), share()));
    if avoided.iter().any(|(_, _, place, is_focused)| *is_focused || place.expand(8.0).contains(at)) {
        return window.0.key_press(Key::Escape);
    }
    let button = if rng.one_in(10) { egui::PointerButton::Secondary } else { egui::PointerButton::Primary };
    match rng.below(10) {
        0 | 1 => window.0.key_press(KEYS[rng.index(KEYS.len())]),
        2 if rng.one_in(3) => window.0.key_press_modifiers(
            if rng.one_in(2) { Modifiers::COMMAND } else { Modifiers::COMMAND | Modifiers::SHIFT },
            Key::Z,
        ),
        2 => {
            window.0.hover_at(at);
            window.0.event(Event::Zoom([0.01, 0.5, 2.0, 1e4][rng.index(4)]));
        }
        choice => {
            window.button(at, button, true);
            window.button(if choice < 5 { to } else { at }, button, false);
            if role == Role::TextInput && window.0.ctx.text_edit_focused() {
                window.0.key_press_modifiers(Modifiers::COMMAND, Key::A);
                window.0.event(Event::Text(TEXTS[rng.index(TEXTS.len())].into()));
                window.0.key_press(Key::Enter);
            }
        }
    }
}

#[test]
fn random_actions_never_panic_and_can_all_be_undone() {
    let mut undone = 0;
    for (seed, name) in
        ["cbs-frozen", "automotive", "gates", "periodic", "ats"].into_iter().enumerate().step_by(stride(4))
    {
        let mut window = Window::on(name);
        let mut rng = Rng::new(seed as u64);

        for round in 1..=sampled(600) {
            act(&mut window, &mut rng);
            window.0.step();
            // A mistake freezes the plots, so it does not get to stand for long.
            while round % 10 == 0 && !window.app().session.document.problems.is_empty() {
                window.app().run(Command::Undo);
            }
        }
        while window.app().session.document.can_undo() {
            window.app().run(Command::Undo);
            undone += 1;
        }
        window.settle();
        assert_eq!(*window.app().session.document.draft, preset(name).unwrap());
    }
    assert!(undone > sampled(40) / stride(2), "{undone}");
}

#[test]
fn random_actions_never_panic_while_the_workers_are_behind() {
    for (seed, preset) in ["cbs-top", "automotive", "ats"].into_iter().enumerate() {
        let mut window = Window::on_long(preset, 1.5);
        let mut rng = Rng::new(seed as u64);
        let mut behind = 0;
        for _ in 0..sampled(12) {
            window.hold_workers(true);
            for round in 0..30 {
                if round % 10 == 0 {
                    // The worst case needs no long run, so it would leave the workers idle.
                    window.app().session.focus.sources = Default::default();
                    restructure(&mut window, &mut rng);
                }
                act(&mut window, &mut rng);
                window.0.step();
                behind += usize::from(window.app().session.results.run.is_working());
            }
            while window.app().session.document.can_undo() {
                window.app().run(Command::Undo);
            }
            window.app().session.focus.sources = Default::default();
            window.app().run(Command::Show(Tab::Claims));
            window.hold_workers(false);
            window.settle();
        }
        assert!(behind > sampled(150), "{preset}: {behind}");
    }
}

#[test]
fn random_actions_in_lessons_never_panic_and_leave_the_scenario_alone() {
    let mut window = Window::on("cbs-top");
    let mut rng = Rng::new(11);
    for (lesson, step) in
        [("2-last-bit", 6), ("3-strict-priority", 4), ("4-credit", 5), ("8-frozen-credit", 3), ("10-rfc-9320", 4)]
    {
        window.app().run(Command::Lesson(lesson, step));
        window.settle();
        for _ in 0..sampled(150) {
            act(&mut window, &mut rng);
            window.0.step();
        }
    }
    window.app().run(Command::CloseLesson);
    window.settle();
    assert_eq!(*window.app().session.document.draft, preset("cbs-top").unwrap());
}

/// Removes, copies or moves a port, a queue or a flow, so that ids change their meaning.
fn restructure(window: &mut Window, rng: &mut Rng) {
    let draft = window.app().session.document.draft.clone();
    let ports = draft.ports.keys().map(Owner::Port);
    let flows = draft.flows.keys().map(Owner::Flow);
    let owners: Vec<Owner> = ports.chain(flows).chain(draft.queue_ids().map(Owner::Queue)).collect();
    let owner = owners[rng.index(owners.len())];
    window.app().session.edit(match rng.below(3) {
        0 => Edit::Remove(owner),
        1 => Edit::Duplicate(owner),
        _ => Edit::Move(owner, rng.one_in(2)),
    });
}
