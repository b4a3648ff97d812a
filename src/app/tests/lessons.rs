use super::*;
use crate::lesson::LESSONS;

/// For each lesson and step: the right answer to its question, if it asks one, and what it must then show.
/// The numbers are worked by hand from the lessons' scenarios.
const EXPECTED: [&[(Option<&str>, &[&str])]; 9] = [
    &[
        (None, &[r"4500\,\mathrm{B} + 40\,\mathrm{Mbit/s}"]),
        (None, &[r"(t - 120\,\mu\mathrm{s})"]),
        (None, &[r"= 480\,\mu", "backlog: 5100 B"]),
        (Some("No"), &["It takes 360 µs"]),
    ],
    &[
        (Some("No"), &["The claim fails at 20 µs: A* falls up to 1500 B short"]),
        (None, &[r"= 120\,\mu", "The claim fails at 20 µs"]),
        (None, &["Your claim fails at 50 µs: A* falls up to 1125 B short", "on this trace is 120 µs"]),
        (Some("No"), &["The claim fails at 140 µs: 1500 B too much", "That claim holds on this trace"]),
        (Some("No"), &["fails at 125.1 µs: a packet is 114.9 µs early"]),
    ],
    &[
        (Some("No"), &["The claim fails at 130 µs: A* falls up to 875 B short"]),
        (None, &[r"= 80\,\mathrm{Mbit/s}", r"= 250\,\mu", r"= 540\,\mu"]),
        (None, &["gave 670 µs", "gave 700 µs", "such a bound validated", "takes 479 µs: 88.7%"]),
    ],
    &[
        (None, &["down to −600 B", "e*(1) = e(2)"]),
        (Some("No"), &["The claim fails at 20 µs: A* falls up to 400 B short"]),
        (None, &[r"= 480\,\mu", "here takes 480 µs"]),
        (None, &["This claim holds on this trace", "distance is 680 µs"]),
    ],
    &[
        (None, &["here 360 µs"]),
        (None, &["The same 480 µs", "Max-plus curves of FIFO; α↓; β↑; delay ≤ 480 µs"]),
        (None, &["440 µs in place of 480 µs"]),
        (None, &["gives 80 µs where Theorem 1 gives 230 µs", "that claim holds on this trace"]),
        (Some("Yes"), &["The claim holds on this trace", "works here is 0 µs"]),
    ],
    &[
        (None, &[r"= 480\,\mu", r"= 440\,\mu", r"= 360\,\mu"]),
        (None, &["delay ≤ 360 µs"]),
        (Some("Yes"), &["takes 360 µs, or 100% of the bound", "so it is validated"]),
    ],
    &[
        (None, &[r"= 600\,\mathrm{B}", "reaches 550 B"]),
        (Some("No"), &["It takes 240 µs", "66.66% of the bound"]),
        (None, &[r"= 360\,\mu", "takes 359 µs"]),
    ],
    &[
        (None, &[r"= 32\,\mathrm{Mbit/s}", "frozen"]),
        (
            Some("No"),
            &["class A keeps its contract", "takes 424 µs. The claim fails at 437 µs: a packet is 104 µs late"],
        ),
        (None, &["takes 424 µs"]),
        (
            None,
            &[
                r"= 370\,\mu",
                "becomes 430 µs",
                "gives 420 µs as published, and 440 µs with a plus",
                "✗ EXCEEDED  320 µs",
            ],
        ),
    ],
    &[
        (None, &["have become 2920 B", "is 817.6 µs"]),
        (Some("No"), &["the sum is 600 µs"]),
        (None, &["same bound of 200 µs", r"= 600\,\mu"]),
    ],
];

#[test]
fn every_step_of_every_lesson_shows_its_verdicts_and_numbers() {
    let mut window = Window::on("link");
    window.fill("data burst σ value", "3000 B");
    window.clicks(&["Lessons", "1. Curves and the horizontal distance"]);
    for (lesson, steps) in EXPECTED.iter().enumerate() {
        for (index, (answer, shown)) in steps.iter().enumerate() {
            window.sees(&format!("Step {} of {}", index + 1, steps.len()));
            assert_eq!(window.words().contains("\nYes\n"), answer.is_some());
            if let Some(answer) = answer {
                assert!(!window.words().contains(shown[shown.len() - 1]), "the answer shows too soon");
                window.click(answer);
                window.sees("✓ Right.");
            }
            shown.iter().for_each(|words| window.sees(words));
            assert!(!window.words().contains("(none)"));
            match (index + 1 == steps.len(), lesson + 1 == LESSONS.len()) {
                (false, _) => window.click("Next"),
                (true, false) => window.click("Next lesson"),
                (true, true) => window.click("Close lesson"),
            }
        }
    }
    window.sees("FIFO waits at most 240 µs");
}

#[test]
fn a_verdict_follows_its_slider() {
    let mut window = Window::on("link");
    window.clicks(&["Lessons", "3. Strict priority", "Yes"]);
    window.sees("✗ Not so.");
    window.fill("urgent packet 1 time value", "80 us");
    window.sees("The claim holds on this trace");
}

#[test]
fn a_teachers_file_opens_and_a_broken_one_gets_its_line() {
    let (folder, mut window) = (tempfile::tempdir().unwrap(), Window::on("link"));
    let (path, text) = (folder.path().join("mine.ron"), include_str!("../../../tests/formats/lesson-version-1.ron"));
    for (right, wrong, message) in [
        ("[[bound]]", "[[buond]]", "line 25: step 1, text: [[buond]] is not a known name; did you mean \"bound\"?"),
        ("\"f.burst\"]", "\"f.brust\"]", "line 22: step 1, sliders: there is no parameter"),
        ("\\frac{", "\\frac{{", "line 26: step 1, text: the formula cannot be typeset"),
        ("\"100 Mbit/s\", queues", "\"0 Mbit/s\", queues", "line 6: port \"p\", rate: must be more than zero"),
        ("show:", "shwo:", "line 15: unknown field \"shwo\"; did you mean \"show\"?"),
    ] {
        std::fs::write(&path, text.replace(right, wrong)).unwrap();
        window.drop_file(&path);
        window.sees(message);
        window.click("Close");
        window.sees("FIFO waits at most 360 µs");
    }
    std::fs::write(&path, text).unwrap();
    window.drop_file(&path);
    window.click("Yes");
    window.sees("At most 160 µs, and my claim holds on this trace.");
    window.sees("It is proven.");
}

#[test]
fn a_lesson_rounds_its_limits_outward() {
    let (mut window, scenario) = (Window::on("link"), include_str!("../../../tests/cases/credit-floor.ron"));
    let step = r#"title: "s", scenario: "A credit floor between two round numbers", show: [Credit],
        set: {"idle_slope": "200/3 Mbit/s"}, text: ["Down to [[floor]], at [[R]]."]"#;
    window.0.event(Event::Paste(format!("(version: 1, title: \"t\", scenarios: [{scenario}], steps: [({step})])")));
    window.settle();
    // 1498 B × (90 − 200/3)/90 is 388.370 B.
    window.sees("Down to −388.4 B, at 66.66 Mbit/s.");
}

#[test]
fn a_step_says_when_its_sliders_have_left_the_theory() {
    let mut window = Window::on("link");
    window.clicks(&["Lessons", "8. Frozen credit"]);
    [Key::PageDown; 3].into_iter().for_each(|key| window.key(key));
    window.fill("files largest lᴹ value", "770 B");
    window.sees("packet 1 is 1500 B, outside 770 B to 770 B. No bound covers such traffic.");
    assert!(!window.words().contains("EXCEEDED"));
    window.fill("control rate ρ value", "100 Mbit/s");
    window.sees("The formulas above do not apply.");
}
