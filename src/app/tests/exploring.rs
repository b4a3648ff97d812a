//! What matters, the pin, and the keyboard.

use super::*;

impl Window {
    fn goes_on_typing(&mut self, text: &str) {
        self.0.event(Event::Text(text.into()));
        self.settle();
    }

    fn waits_for_sections(&mut self) {
        self.0.run_steps(20);
    }
}

#[test]
fn what_matters_follows_the_sliders_and_leads_to_one_or_to_its_sweep() {
    let mut window = Window::on("cbs-top");
    window.click("What matters");
    // D = (σ − l)/I + lᴸ/c + l/c.
    window.sees("audio burst σ: a tenth more +60 µs, a tenth less −60 µs");
    window.fill("A idleSlope I value", "80");
    window.sees("audio burst σ: a tenth more +30 µs, a tenth less −30 µs");
    window.click("files largest lᴹ: a tenth more +12 µs, a tenth less −12 µs");
    window.waits_for_sections();
    assert!(window.control("files largest lᴹ").is_focused());
    window.click("Sweep files largest lᴹ");
    window.sees("Delay bounds of A against files largest");
}

#[test]
fn a_sweep_from_the_chart_keeps_to_the_queue_that_the_chart_was_about() {
    let mut window = Window::on("two-classes");
    window.key(Key::Q);
    window.clicks(&["What matters", "Sweep A idleSlope I"]);
    window.sees("Delay bounds of B against A idleSlope");
}

#[test]
fn end_to_end_a_bar_leads_to_a_slider_at_another_port() {
    let mut window = Window::at_a_port_of("path");
    window.clicks(&["Queue stream at talker", "What matters", "Whose bound", "video, end to end"]);
    window.click("bridge 2 latency: a tenth more +1 µs, a tenth less −1 µs");
    window.waits_for_sections();
    assert!(window.control("bridge 2 latency").is_focused());
    window.sees("What matters to the bound of video, end to end");
    window.control("Sweep bridge 2 latency").click_accesskit();
    window.settle();
    window.sees("Delay bounds of video, end to end against bridge 2 latency");
}

#[test]
fn a_pin_says_what_the_bound_was_and_what_has_changed_and_goes_back() {
    let mut window = Window::on("cbs-top");
    window.key(Key::P);
    window.sees("was 600 µs\n");
    window.sees("Nothing has changed");
    window.fill("audio burst σ value", "4000");
    window.click("A ATS");
    for words in ["was 600 µs (+200 µs)", "audio burst σ 3000 B → 4000 B", "settings of queue A"] {
        window.sees(words);
    }
    window.click("Go back to the pin");
    assert_eq!(*window.app().session.document.draft, preset("cbs-top").unwrap());
    window.press(Modifiers::COMMAND, Key::Z);
    window.sees("Class A waits at most 800 µs");
}

#[test]
fn a_few_keys_reach_a_slider_that_is_folded_away() {
    let mut window = Window::on("cbs-frozen");
    window.key(Key::Slash);
    window.goes_on_typing("fi sm");
    window.key(Key::Enter);
    window.waits_for_sections();
    assert!(window.control("files smallest lᵐ").is_focused());
    window.key(Key::ArrowLeft);
    window.sees("1490 B");
}

#[test]
fn after_a_mistake_the_next_keys_are_still_typing() {
    for (mistake, key) in [("3 foo", Key::Enter), ("3 foo", Key::Tab), ("30", Key::Enter)] {
        let mut window = Window::on("cbs-top");
        window.type_in("audio burst σ value", mistake);
        window.key(key);
        assert!(window.control("audio burst σ value").is_focused(), "{mistake}");
        window.key(Key::B);
        window.goes_on_typing("2000 B");
        window.key(Key::Enter);
        window.sees("Class A waits at most 400 µs");
        assert!(window.app().shows_editor && !window.control("audio burst σ value").is_focused());
    }
}

#[test]
fn a_slope_is_scaled_for_its_gate_once() {
    let mut window = Window::on("gates");
    window.click("Scale to 62.5 Mbit/s");
    window.sees("Scaled from 50 Mbit/s");
    assert!(!window.words().contains("Scale to"));
    window.press(Modifiers::COMMAND, Key::Z);
    window.sees("Scale to 62.5 Mbit/s");
}

#[test]
fn claims_open_on_one_that_fails_until_the_user_chooses() {
    let mut window = Window::on("cbs-frozen");
    window.click("Claims");
    window.sees("Claim: Theorem 6 as printed: no delay above 320 µs. It fails");
    window.clicks(&["β is a service curve: holds on this trace", "Curves", "Claims"]);
    window.sees("Claim: β is a service curve");
}

#[test]
fn escape_or_the_pointer_leaves_a_mistake_and_escape_takes_nothing_that_was_typed() {
    let mut window = Window::on("cbs-top");
    window.fill("A idleSlope I value", "5o");
    window.key(Key::Escape);
    assert!(!window.control("A idleSlope I value").is_focused() && !window.words().contains("5o"));
    window.type_in("A idleSlope I value", "50");
    window.settle();
    window.key(Key::Escape);
    window.sees("Class A waits at most 600 µs");
    window.fill("A idleSlope I value", "5o");
    window.click_at(egui::pos2(150.0, 900.0), egui::PointerButton::Primary);
    assert!(!window.control("A idleSlope I value").is_focused());
}

#[test]
fn a_slider_keeps_the_focus_through_a_pin() {
    let mut window = Window::on("cbs-top");
    window.control("A idleSlope I").focus();
    window.settle();
    window.key(Key::P);
    window.key(Key::ArrowRight);
    window.sees("A idleSlope I 40 Mbit/s → 41 Mbit/s");
}

#[test]
fn the_second_end_of_a_range_is_typed_over() {
    let mut window = Window::on("gates");
    window.press(Modifiers::COMMAND, Key::E);
    window.type_in("x axis from", "0");
    window.key(Key::Tab);
    window.goes_on_typing("800");
    window.key(Key::Tab);
    window.sees("--x-range 0us 800us");
}
