use super::*;
use crate::lessons::LESSONS;
use crate::presets::preset;

/// What a student does to get a step right, and what it must then show. "name = text" types, and a name clicks.
type Walk = (&'static [&'static str], &'static [&'static str]);

/// The numbers are worked by hand from the lessons' scenarios.
const EXPECTED: [&[Walk]; 14] = [
    &[
        (&[], &[r"4500\,\mathrm{B} + 40\,\mathrm{Mbit/s}"]),
        (&[], &[r"(t - 120\,\mu\mathrm{s})"]),
        (&[], &[r"= 480\,\mu", "backlog: 5100 B"]),
        (&["No"], &["It takes 360 µs"]),
        (&["Your answer = 0.7 ms"], &["delay ≤ 700 µs"]),
    ],
    &[
        (&["No"], &["The claim fails at 20 µs: A* falls up to 1500 B short"]),
        (&[], &[r"= 120\,\mu", "The claim fails at 20 µs"]),
        (&[], &["Your claim fails at 50 µs: A* falls up to 1125 B short", "That pause is called latency"]),
        (&["No"], &["The claim fails at 140 µs: 1500 B too much", "that claim holds on this trace"]),
        (&["No"], &["fails at 125.1 µs: a packet is 114.9 µs early"]),
        (&["Your answer = 10us"], &["never removes it"]),
        (&["Add a packet to data", "data packet 1 size = 1000 B"], &["Any packet breaks both claims"]),
    ],
    &[
        (&["No"], &["The claim fails at 130 µs: A* falls up to 875 B short"]),
        (&[], &[r"= 80\,\mathrm{Mbit/s}", r"= 250\,\mu", r"= 540\,\mu"]),
        (&[], &["gave 670 µs", "gave 700 µs", "such a bound validated", "takes 479 µs: 88.7%"]),
        (&["Your answer = 400 µs"], &["latency 400 µs"]),
        (
            &["Add a packet to files", "Add a packet to urgent", "urgent packet 1 time = 10 us"],
            &["uses up the allowance"],
        ),
    ],
    &[
        (&[], &["down to −600 B", "e*(1) = e(2)"]),
        (&["No"], &["The claim fails at 20 µs: A* falls up to 400 B short"]),
        (&[], &[r"= 480\,\mu", "here takes 480 µs"]),
        (&[], &["This claim holds on this trace", "follows from it is 680 µs"]),
        (&["Your answer = 840 us"], &["delay ≤ 840 µs"]),
        (&["A idleSlope I value = 64 Mbit/s"], &[r"= 64\,\mathrm{Mbit/s}"]),
        (
            &["Add a packet to audio", "audio packet 1 size = 500 B", "A idleSlope I value = 5 Mbit/s"],
            &["does not depend on I"],
        ),
    ],
    &[
        (&[], &["here 360 µs"]),
        (&[], &["The same 480 µs", "arrival α↓", "service β↑", "Max-plus curves of FIFO; delay ≤ 480 µs"]),
        (&[], &["440 µs in place of 480 µs"]),
        (&[], &["gives 80 µs where Theorem 1 gives 230 µs", "that claim holds on this trace"]),
        (&["Yes"], &["The claim holds on this trace", "works here is 0 µs"]),
    ],
    &[
        (&[], &[r"= 480\,\mu", r"= 440\,\mu", r"= 360\,\mu"]),
        (&[], &["delay ≤ 360 µs"]),
        (&["Yes"], &["takes 360 µs, or 100% of the bound", "so it is validated"]),
    ],
    &[
        (&[], &[r"= 600\,\mathrm{B}", "reaches 550 B"]),
        (&["No"], &["It takes 240 µs", "66.7% of the bound"]),
        (&[], &[r"= 360\,\mu", "takes 359 µs"]),
    ],
    &[
        (&[], &[r"= 32\,\mathrm{Mbit/s}", "frozen"]),
        (&["No"], &["class A keeps its contract", "takes 424 µs. The claim fails at 437 µs: a packet is 104 µs late"]),
        (&[], &["takes 424 µs"]),
        (
            &[],
            &[
                r"= 370\,\mu",
                "becomes 430 µs",
                "gives 420 µs as published, and 440 µs with a plus",
                "✗ EXCEEDED  320 µs",
            ],
        ),
    ],
    &[
        (&[], &["have become 2400 B", "a bound of 312 µs"]),
        (&["No"], &["the sum is 520 µs"]),
        (&[], &["no hop takes more than 200 µs", r"= 520\,\mu"]),
    ],
    &[
        (&["Your answer = 320 us"], &[r"= 320\,\mu"]),
        (&["No"], &["takes 480 µs, which is 160 µs more"]),
        (&[], &[r"= 480\,\mu", "now gives 320 µs"]),
        (&[], &["gives 440 µs as published and 600 µs with the plus", "takes 590 µs", "is such a number"]),
        (
            &[
                "Add a packet to audio",
                "Add a packet to audio",
                "Add a packet to audio",
                "audio packet 3 time = 150 us",
            ],
            &["slowest packet takes 330 µs"],
        ),
    ],
    &[
        (&["No"], &["3200 B may reach", "a bound of 256 µs", "The slowest takes 80 µs"]),
        (&["Your answer = 80 us"], &["this bound does not move"]),
        // 160 µs at once, and then the queue grows at the link's rate for 2200 B / 90 Mbit/s.
        (&[], &["at that corner: 355.6 µs", "own curves give 512 µs"]),
        (&["No"], &["That gives 284.5 µs", "The slowest takes 320 µs"]),
        (&[], &["the bound is 355.6 µs"]),
    ],
    &[
        (&[], &[r"= 130\,\mu", "Here it takes 110 µs"]),
        (&["No"], &["It takes 11.28 µs"]),
        (
            &["files packet 1 time = 19.9 us", "files packet 1 size = 143 B"],
            &["A packet of 143 B cannot be cut, and the brake takes 21.34 µs"],
        ),
        (&["Your answer = 167.68 us"], &["take 167.7 µs"]),
        (&[], &["The brake now takes 10 µs"]),
    ],
    &[
        (&[], &[r"= 50\,\mathrm{Mbit"]),
        (&["No"], &["The claim fails at"]),
        (&["No"], &["gone in 320 µs", "The slowest takes 390 µs"]),
        (&["Your answer = 520 us"], &["6500 B take 520 µs"]),
        (&[], &["the share promises 320 µs"]),
    ],
    &[
        (&[], &["The latencies add up"]),
        // 150 µs at 50 Mbit/s.
        (&[], &["extreme at s = 100 µs; β(450 µs) = 937.5 B"]),
        // 3000 B, and 400 µs at 20 Mbit/s.
        (&[], &["α₂(0 µs) = 4000 B"]),
        // 100 + 300 µs, 200 + 520 µs, and 300 + 480 µs.
        (&["No"], &["400 µs and 720 µs make 1120 µs", "The convolution gives 780 µs"]),
        (&["Your answer = 1.3 ms"], &["That makes 1300 µs"]),
    ],
];

#[test]
fn every_step_of_every_lesson_shows_its_verdicts_and_numbers() {
    let mut window = Window::on("link");
    window.fill("data burst σ value", "3000 B");
    window.clicks(&["Lessons", "1. Curves and the horizontal distance"]);
    for (lesson, steps) in EXPECTED.iter().enumerate() {
        for (index, (acts, shown)) in steps.iter().enumerate() {
            window.sees(&format!("Step {} of {}", index + 1, steps.len()));
            if !acts.is_empty() {
                assert!(!window.words().contains(shown[shown.len() - 1]), "the answer shows too soon");
                window.sees(&format!("Step {}, to do", index + 1));
                for act in *acts {
                    match act.split_once(" = ") {
                        Some((name, text)) => window.fill(name, text),
                        None => window.click(act),
                    }
                }
                let is_challenge = window.app().modes().in_challenge;
                window.sees(if is_challenge { "✓ Solved." } else { "✓ Right." });
            }
            window.sees(&format!("Step {}, done", index + 1));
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
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::on("link");
    let path = folder.path().join("mine.ron");
    let text = include_str!("../../../tests/formats/lesson-version-1.ron");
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
    let mut window = Window::on("link");
    let scenario = include_str!("../../../tests/cases/credit-floor.ron");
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
    // The sliders are of other queues, whose ρ and lᴹ are not this one's.
    assert!(!window.words().contains("\nρ = ") && !window.words().contains("\nlargest lᴹ\n"));
    window.fill("files largest lᴹ value", "770 B");
    window.sees("packet 1 is 1500 B, outside 770 B to 770 B. No bound covers such traffic.");
    assert!(!window.words().contains("EXCEEDED"));
    window.fill("control rate ρ value", "100 Mbit/s");
    window.sees("The formulas above do not apply.");
}

#[test]
fn an_exercise_gives_a_hint_and_then_its_solution() {
    let mut window = Window::on("link");
    window.clicks(&["Lessons", "4. Credit", "Step 5, to do"]);
    window.sees("σ = 5500 B: burst");
    window.fill("Your answer", "840");
    window.sees("has no unit");
    window.fill("Your answer", "720 us");
    window.sees("✗ Not yet.");
    window.sees("The data ahead of it");
    assert!(!window.words().contains("840"));
    window.click("Show the solution");
    window.sees(r"= 840\,\mu");
}

#[test]
fn a_challenge_wants_the_contract_kept_and_can_show_its_example() {
    let mut window = Window::on("link");
    window.clicks(&[
        "Lessons",
        "3. Strict priority",
        "Step 5, to do",
        "Add a packet to urgent",
        "Add a packet to urgent",
    ]);
    window.sees("○ The traffic keeps its contracts.");
    window.clicks(&["Hint", "Show the solution"]);
    window.sees("✓ Solved.");
}

#[test]
fn progress_outlives_the_window_and_can_be_forgotten() {
    let home = tempfile::tempdir().unwrap();
    let open = || Window::with_home(preset("link").unwrap(), Some(home.path()));
    open().clicks(&["Take a lesson", "Start 2. The last bit", "No", "Next"]);
    let mut window = open();
    window.click("Take a lesson");
    window.sees("2 of 7 done");
    window.click("Continue 2. The last bit");
    window.sees("Step 3 of 7");
    window.clicks(&["Close lesson", "Take a lesson", "Forget my progress"]);
    let mut window = open();
    window.click("Take a lesson");
    window.sees("Start 2. The last bit");
}

#[test]
fn help_has_the_glossary() {
    let mut window = Window::on("link");
    window.clicks(&["Help", "Glossary"]);
    window.sees("lᴸ: the largest packet of a lower queue");
}

#[test]
fn the_open_lesson_is_written_as_a_handout() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::on("link");
    window.clicks(&["Lessons", "4. Credit", "Handout…", "With solutions"]);
    window.fill("Handout path", &folder.path().join("credit.pdf").to_string_lossy());
    window.click("Write");
    window.waits_for("use html or tex");
    window.clicks(&["LaTeX", "Write"]);
    window.waits_for("Exported");
    assert!(std::fs::read_to_string(folder.path().join("credit.tex")).unwrap().contains("Credit, with solutions"));
}

#[test]
fn a_step_keeps_its_work_and_its_question_as_asked() {
    let mut window = Window::on("cbs-top");
    window.clicks(&["Traffic: worst case", "Lessons", "2. The last bit", "Step 5, to do", "No"]);
    window.fill("data packet 2 size value", "1500 B");
    window.clicks(&["Next", "Back"]);
    ["when 64 B follow 1500 B?", "✓ Right.", "The claim holds"].into_iter().for_each(|words| window.sees(words));
    window.clicks(&["Reset", "Yes"]);
    window.sees("114.9 µs early");
    window.click("Close lesson");
    window.sees("takes just under 600 µs");
}
