//! A finger in place of the mouse.

use lastbit_engine::bound::Term;
use lastbit_figures::plot::Highlight;

use super::*;

impl Window {
    /// Holds a finger on a place for so many frames, of a quarter of a second each.
    fn touch(&mut self, pos: Pos2, frames: usize) {
        for (phase, pressed) in [(egui::TouchPhase::Start, true), (egui::TouchPhase::End, false)] {
            let events = &mut self.0.input_mut().events;
            events.push(Event::PointerButton {
                pos,
                button: egui::PointerButton::Primary,
                pressed,
                modifiers: Modifiers::NONE,
            });
            events.push(Event::Touch {
                device_id: egui::TouchDeviceId(0),
                id: egui::TouchId(0),
                phase,
                pos,
                force: None,
            });
            events.extend((!pressed).then_some(Event::PointerGone));
            self.0.run_steps(if pressed { frames } else { 3 });
        }
    }
}

#[test]
fn a_tap_explains_a_label_until_the_next_touch() {
    let mut window = Window::on("cbs-top");
    let explanation = "The most that the flow may send at once.";
    assert!(!window.words().contains(explanation));
    window.touch(window.0.get_by_value("burst σ").rect().center(), 1);
    window.sees(explanation);
    window.touch(window.control("Curves").rect().center(), 1);
    assert!(!window.words().contains(explanation));
}

#[test]
fn a_long_press_explains_a_button_and_does_not_work_it() {
    let mut window = Window::on("cbs-top");
    let tab = window.control("Claims").rect().center();
    window.touch(tab, 6);
    window.sees("Which models hold on this trace");
    assert!(!window.words().contains("Your own claim"));
    window.touch(tab, 1);
    window.sees("Your own claim");
    assert!(!window.words().contains("Which models hold on this trace"));
}

#[test]
fn a_tapped_term_stays_marked() {
    let mut window = Window::on("cbs-top");
    window.touch(window.control("400 µs for its burst").rect().center(), 1);
    assert_eq!(window.app().highlights, [Highlight::Term(Term::Burst)]);
}
