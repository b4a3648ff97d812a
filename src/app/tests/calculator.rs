use lastbit_engine::calculator::{Calculation, split_lines};
use lastbit_engine::calculus::algebra::Effort;
use lastbit_figures::plot::{Ink, plotted};

use super::*;

impl Window {
    /// Into whatever has the keyboard, a key at a time.
    fn types(&mut self, text: &str) {
        for letter in text.chars() {
            match letter {
                '\n' => self.0.key_press(Key::Enter),
                _ => self.0.event(Event::Text(letter.into())),
            }
            self.0.run_steps(3);
        }
        self.settle();
    }

    fn lines(&mut self) -> Vec<String> {
        self.app().session.document.draft.calculator.clone()
    }
}

fn calculator() -> Window {
    let mut window = Window::on("link");
    assert!(!window.words().contains("Calculator"), "the first screen has enough");
    window.clicks(&["View", "Calculator"]);
    window
}

#[test]
fn lines_are_drawn_as_they_are_typed_and_a_mistake_spoils_only_its_own() {
    let mut window = calculator();
    window.types("f = bucket(4, 3)\nhdev(f, rate_latency(4, 3))\nvdev(f, rate_latency(4, T");
    window.sees("Calculator; hdev = 4");
    window.sees("a ) is missing at the end");
    window.types("))");
    window.click("Add a slider for T");
    window.sees("Calculator; hdev = 4; vdev = 10");
    let slider = window.control("T").rect();
    window.drag(slider.center(), slider.right_center() + egui::vec2(30.0, 0.0));
    assert_eq!(window.lines()[3], "T = 10");
    window.sees("vdev = 34");
    window.click("Show line 2");
    window.sees("Calculator; vdev = 34");
}

#[test]
fn a_line_is_one_undo_step_and_a_pasted_script_becomes_lines() {
    let mut window = calculator();
    window.types("a = 1\nb = 2");
    window.key(Key::Escape);
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.lines(), ["a = 1"]);
    window.control("Line 2").focus();
    window.settle();
    window.0.event(Event::Paste("x = 2; y = 3\r\nx * y # six; or so\n".into()));
    window.settle();
    assert_eq!(window.lines(), ["a = 1", "x = 2", "y = 3", "x * y # six; or so"]);
    window.sees("= 6");
    window.click("Remove line 2");
    window.sees("no line defines x");
}

#[test]
fn dragging_t_shows_where_the_extreme_lies() {
    let mut window = calculator();
    window.types("h = conv(rate_latency(3, 1), rate_latency(1, 2))");
    let ring = window.control("Drag t in line 1").rect().center();
    window.drag(ring, ring + egui::vec2(40.0, 0.0));
    assert!(window.lines().len() == 2 && window.lines()[1].starts_with("h("), "{:?}", window.lines());
    // The faster server is given its latency and no more.
    window.sees("extreme at s = 1;");
}

#[test]
fn the_queues_curves_are_at_hand_and_follow_the_scenario() {
    let mut window = calculator();
    window.click("This queue's α and β");
    window.sees("hdev = 480 µs; vdev = 5100 B");
    window.click("Curves");
    window.fill("data burst σ value", "3000 B");
    window.click("Calculator");
    window.sees("hdev = 360 µs");
}

#[test]
fn a_long_calculation_goes_to_a_worker() {
    let mut window = calculator();
    window.types("stair(1, 1)\n");
    window.hold_workers(true);
    window.0.event(Event::Paste("(stair(1, 9973) + stair(1, 9967))(1e6)".into()));
    window.settle();
    window.sees("Out of date");
    window.hold_workers(false);
    window.waits_for("= 202");
}

#[test]
fn a_function_from_the_menu_goes_on_with_the_line_and_undo_follows_the_document() {
    let mut window = calculator();
    window.types("f = ");
    window.clicks(&["Functions", "stair(h, p)"]);
    window.types("2, 1\nf(3)");
    assert_eq!(window.lines(), ["f = stair(2, 1)", "f(3)"]);
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.lines(), ["f = stair(2, 1)"]);
}

#[test]
fn a_curve_keeps_its_colour_while_an_earlier_line_has_a_mistake() {
    let last_ink = |script: &str| {
        let calculation = Calculation::of(&split_lines(script), None, &mut Effort::quick());
        plotted(&calculation).last().unwrap().ink
    };
    for lines_with_two_curves in [
        "b = 4; f = bucket(b, 3); g = 2 * f; hdev(f, g); f(1)",
        "b = 4; f = bucket(b, ; g = 2 * f; hdev(f, g); f(1)",
        "b = 4 +; f = bucket(b, 3); g = 2 * f; hdev(f, g); f(1)",
        "b = 4; f = bucket(b, 3); g = 2 * f +; hdev(f, ; f(",
    ] {
        let script = format!("{lines_with_two_curves}; rate_latency(4, 3)");
        assert_eq!(last_ink(&script), Ink::Series(2), "{script}");
    }
}
