use lastbit_engine::testing::stride;
use lastbit_figures::plot::Plot;

use super::*;
use crate::lessons::LESSONS;
use crate::presets::preset;

/// What a student does to get a step right, and what it must then show. "name = text" types, "draw µs:bytes …" draws, and a name clicks.
type Walk = (&'static [&'static str], &'static [&'static str]);

/// The numbers are worked by hand from the lessons' scenarios.
const EXPECTED: [&[Walk]; 15] = [
    &[
        (&[], &["Sending camera #1 from FIFO: 625 B of its 1500 B are across"]),
        (&["draw 385:0", "Check"], &["It has left at 380 µs. Its delay, from its arrival until then, is 280 µs"]),
        (&["Yes"], &["its packet takes 20 µs", "it takes 380 µs"]),
        (&[], &[r"4500\,\mathrm{B} + 40\,\mathrm{Mbit/s}"]),
        (&[], &[r"(t - 120\,\mu\mathrm{s})"]),
        (&[], &[r"= 480\,\mu", "in the port: 5100 B"]),
        (&["No"], &["It takes 360 µs"]),
        (&["Your answer = 0.7 ms"], &["delay ≤ 700 µs"]),
    ],
    &[
        (&[], &["875 B of its 1500 B are across"]),
        (&["draw 0:0 140:0 140:1500 220:1500 220:2500", "Check"], &["at 140 µs and at 220 µs"]),
        (&["No"], &["The claim fails at 20 µs: A* falls up to 1500 B short"]),
        (&[], &[r"= 120\,\mu", "The claim fails at 20 µs"]),
        (&[], &["Your claim fails at 50 µs: A* falls up to 1125 B short", "That pause is called latency"]),
        (&["Yes"], &["The claim holds on this trace"]),
        (&["No"], &["The claim fails at 140 µs: 1500 B too much", "that claim holds on this trace"]),
        (&["Yes"], &["fails at 125.1 µs: a packet is 114.9 µs early"]),
        (&["Your answer = 10us"], &["never removes it"]),
        (&["Add a packet to data", "data packet 1 size = 1000 B"], &["Any packet breaks both claims"]),
    ],
    &[
        (&["draw 196:0", "Check"], &["It starts at 120 µs, and has left at 200 µs"]),
        (&["No"], &["The claim fails at 130 µs: A* falls up to 875 B short"]),
        (&["Yes"], &["a pause of 200 µs", "The claim holds on this trace"]),
        (&[], &[r"= 80\,\mathrm{Mbit/s}", r"= 250\,\mu"]),
        (&[], &[r"= 540\,\mu"]),
        (&[], &["gave 670 µs", "gave 700 µs", "such a bound validated", "takes 479 µs: 88.7%"]),
        (&["Your answer = 400 µs"], &["latency 400 µs"]),
        (
            &["Add a packet to files", "Add a packet to urgent", "urgent packet 1 time = 10 us"],
            &["uses up the allowance"],
        ),
    ],
    &[
        (&[], &["down to −600 B", "Idle: shaped waits for its credit"]),
        (&["draw 50:0 150:-625 250:0 350:-625 450:0", "Check"], &["second packet starts at 250 µs"]),
        (&["No"], &["The claim fails at 20 µs: A* falls up to 400 B short"]),
        (&[], &[r"= 480\,\mu", "here takes 480 µs"]),
        (&["Yes"], &["The claim holds on this trace", "follows from it is 680 µs"]),
        (&["Your answer = 840 us"], &["delay ≤ 840 µs"]),
        (&["shaped idleSlope I value = 64 Mbit/s"], &[r"= 64\,\mathrm{Mbit/s}"]),
        (
            &["Add a packet to audio", "audio packet 1 size = 500 B", "shaped idleSlope I value = 5 Mbit/s"],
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
        (&["Your answer = 13 Mbit/s"], &[r"= 13\,\mathrm{Mbit/s}"]),
        (&["Yes"], &["class A keeps its contract", "takes 424 µs. The claim fails at 437 µs: a packet is 104 µs late"]),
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
        (&["Yes"], &["That gives 284.5 µs", "The slowest takes 320 µs"]),
        (&[], &["the bound is 355.6 µs"]),
    ],
    &[
        (&[], &[r"= 130\,\mu", "Here it takes 110 µs"]),
        (&["Yes"], &["It takes 11.28 µs"]),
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
        (&["Yes"], &["gone in 320 µs", "The slowest takes 390 µs"]),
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
        (&["Yes"], &["400 µs and 720 µs make 1120 µs", "The convolution gives 780 µs"]),
        (&["Your answer = 1.3 ms"], &["That makes 1300 µs"]),
    ],
    &[
        (&["Yes"], &["It reaches 1500 B"]),
        (&["Add a packet to data", "data packet 2 size = 500 B"], &[r"= 2100\,", "The contract refills"]),
        (&["Add a packet to data", "data packet 2 size = 500 B"], &["300 B too much", "leave closer together"]),
        (
            &["data packet 1 size = 1500 B"],
            &["It takes 240 µs, as each link sends it whole. With β for each link the bound is 360 µs"],
        ),
        // 80 and 160 µs, and 4000 B at 50 Mbit/s.
        (&["Your answer = 880 us"], &["make 880 µs"]),
    ],
];

impl Window {
    /// Points such as "140:1500", in µs and bytes.
    pub(super) fn guess(&mut self, points: &str) {
        let point = |text: &str| {
            text.split_once(':').map(|(x, y)| [x.parse::<f64>().unwrap() * 1e-6, y.parse::<f64>().unwrap() * 8.0])
        };
        self.app().session.focus.guess.as_mut().unwrap().points = points.split(' ').filter_map(point).collect();
        self.settle();
    }
}

#[test]
fn every_step_of_every_lesson_shows_its_verdicts_and_numbers() {
    let mut window = Window::on("link");
    window.fill("data burst σ value", "3000 B");
    window.clicks(&["Lessons", "1. Time-sensitive networks, and two curves"]);
    for (lesson, steps) in EXPECTED.iter().enumerate() {
        for (index, (acts, shown)) in steps.iter().enumerate() {
            window.sees(&format!("Step {} of {}", index + 1, steps.len()));
            if !acts.is_empty() {
                assert!(!window.words().contains(shown[shown.len() - 1]), "the answer shows too soon");
                window.sees(&format!("Step {}, to do", index + 1));
                for act in *acts {
                    match act.split_once(" = ") {
                        Some((name, text)) => window.fill(name, text),
                        None if act.starts_with("draw ") => window.guess(&act[5..]),
                        None => window.click(act),
                    }
                }
                let is_challenge = window.app().modes().in_challenge;
                window.sees(if is_challenge { "✓ Solved." } else { "✓ Right." });
            }
            window.sees(&format!("Step {}, {}", index + 1, if acts.is_empty() { "to do" } else { "solved" }));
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
    window.clicks(&["Lessons", "3. Strict priority", "Next", "Yes"]);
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
    [Key::PageDown; 4].into_iter().for_each(|key| window.key(key));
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
    window.clicks(&["Lessons", "4. Credit", "Step 6, to do"]);
    window.sees("σ = 5500 B: burst");
    window.fill("Your answer", "840");
    window.sees("has no unit");
    window.fill("Your answer", "720 us");
    window.sees("✗ Not yet.");
    window.sees("The data ahead of it");
    assert!(!window.words().contains("840"));
    window.click("Show the solution");
    window.sees(r"= 840\,\mu");
    window.click("Reset");
    window.fill("Your answer", "840 us");
    window.sees("Step 6, saw the solution");
}

#[test]
fn a_challenge_wants_the_contract_kept_and_can_show_its_example() {
    let mut window = Window::on("link");
    window.clicks(&[
        "Lessons",
        "3. Strict priority",
        "Step 8, to do",
        "Add a packet to urgent",
        "Add a packet to urgent",
    ]);
    window.sees("○ The traffic keeps its contracts.");
    window.clicks(&["Hint", "Show the solution"]);
    ["This meets the goals.", "Step 8, saw the solution"].into_iter().for_each(|words| window.sees(words));
}

#[test]
fn progress_outlives_the_window_and_can_be_forgotten() {
    let home = tempfile::tempdir().unwrap();
    let open = || Window::with_home(preset("link").unwrap(), Some(home.path()));
    open().clicks(&["Take a lesson", "Start 2. The last bit", "Next", "Show the solution", "Next", "Yes", "Next"]);
    let mut window = open();
    window.click("Take a lesson");
    window.sees("3 of 10 done");
    window.click("Continue 2. The last bit");
    ["Step 4 of 10", "Step 1, done", "Step 2, saw the solution", "Step 3, wrong"]
        .into_iter()
        .for_each(|words| window.sees(words));
    window.click("Back");
    window.sees("✗ Not so.");
    window.clicks(&["Reset", "No"]);
    window.sees("Step 3, right at try 2");
    window.clicks(&["Close lesson", "Take a lesson", "Forget my progress"]);
    let mut window = open();
    window.click("Take a lesson");
    window.click("Start 2. The last bit");
    window.sees("Step 3, to do");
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
    window.clicks(&["Lessons", "4. Credit", "Lesson menu", "Handout…", "With solutions"]);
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
    window.clicks(&["Traffic: worst case", "Lessons", "2. The last bit", "Step 8, to do", "Yes"]);
    window.fill("data packet 2 size value", "1500 B");
    window.clicks(&["Next", "Back"]);
    ["Here 64 B follow 1500 B.", "✓ Right, as it was asked.", "The claim holds"]
        .into_iter()
        .for_each(|words| window.sees(words));
    window.clicks(&["Reset", "No"]);
    window.sees("114.9 µs early");
    window.click("Close lesson");
    window.sees("takes just under 600 µs");
}

#[test]
fn a_line_and_a_point_are_drawn_with_the_pointer_while_the_port_stands_still() {
    let mut window = Window::on("link");
    window.clicks(&["Lessons", "2. The last bit", "Next"]);
    window.key(Key::Period);
    window.key(Key::Period);
    window.sees("t = 20 µs");
    // The plot runs from −6 to 300 µs, and from −150 to 2750 B.
    let frame = window.frame("Timeline");
    let at = |us: f32, bytes: f32| frame.lerp_inside([(us + 6.0) / 306.0, 1.0 - (bytes + 150.0) / 2900.0]);
    window.drag(at(10.0, 0.0), at(138.0, 0.0));
    window.drag(at(142.0, 1500.0), at(218.0, 1500.0));
    window.click_at(at(222.0, 2500.0), egui::PointerButton::Primary);
    window.click("Check");
    ["✓ Right.", "yours", "departed A*(t)"].into_iter().for_each(|words| window.sees(words));

    window.clicks(&["Lessons", "3. Strict priority"]);
    window.click_at(window.frame("Timeline").lerp_inside([0.9, 0.5]), egui::PointerButton::Primary);
    window.sees("Yours is at 32");
    window.click("Check");
    ["✗ Not quite.", "Step 1, wrong", "the answer"].into_iter().for_each(|words| window.sees(words));
}

#[test]
fn a_step_lists_only_its_new_symbols() {
    let mut window = Window::on("link");
    window.clicks(&["Lessons", "2. The last bit"]);
    window.sees("A*(t): the data whose last bit has left");
    window.click("Step 4, to do");
    window.sees("lᴹ = 1500 B");
    assert!(!window.words().contains("A*(t): the data"));
    window.click("Symbols from earlier steps");
    window.sees("A*(t): the data");
}

#[test]
fn stacked_plots_pan_together() {
    let mut window = Window::on("link");
    window.clicks(&["Lessons", "3. Strict priority", "Next", "No"]);
    let frame = window.frame("Timeline");
    window.drag(frame.center(), frame.left_center());
    let [claim, timeline] = [Plot::Claim, Plot::Timeline].map(|plot| window.app().panes.plots.range(plot).unwrap());
    assert!(claim == timeline && claim.low > 50e-6, "{claim:?} {timeline:?}");
}

#[test]
fn a_changed_lesson_is_reloaded_and_so_is_a_scenario_that_it_names() {
    let folder = tempfile::tempdir().unwrap();
    let [lesson, port] = ["lesson.ron", "port.ron"].map(|name| folder.path().join(name));
    let step = |title: &str| {
        format!(r#"(title: "{title}", scenario: "port.ron", show: [Curves], text: ["At most [[bound]]."])"#)
    };
    let write = |titles: &[&str]| {
        let steps: Vec<String> = titles.iter().map(|title| step(title)).collect();
        std::fs::write(&lesson, format!(r#"(version: 3, title: "t", steps: [{}])"#, steps.join(","))).unwrap();
    };
    let link = preset("link").unwrap().to_ron().unwrap();
    std::fs::write(&port, &link).unwrap();
    write(&["one", "two"]);
    let mut window = Window::on("cbs-top");
    window.drop_file(&lesson);
    window.click("Next");
    window.sees("At most 360 µs.");
    write(&["new", "one", "two"]);
    window.waits_for("Step 3 of 3");
    std::fs::write(&port, link.replace("4500 B", "3000.0 B")).unwrap();
    window.waits_for("At most 240 µs.");
    std::fs::write(&port, "(").unwrap();
    window.waits_for("was not reloaded");
    window.sees("At most 240 µs.");
}

#[test]
fn presenting_gives_the_plots_most_of_the_screen_and_cuts_no_axis_off() {
    let mut window = Window::on("link");
    window.0.set_size(egui::vec2(1024.0, 600.0));
    window.key(Key::F11);
    for entry in crate::app::lesson::BUILT_IN.iter().step_by(stride(4)) {
        for index in 0..entry.lesson.steps.len() {
            window.app().show_revealed_step(entry.name, index);
            window.settle();
            let screen = window.0.ctx.content_rect();
            let is_plot = |node: &egui_kittest::Node<'_>| {
                node.accesskit_node().role() == Role::Image && node.rect().left() > 0.25 * screen.width()
            };
            let frames: Vec<Rect> =
                window.0.root().children_recursive().filter(is_plot).map(|node| node.rect()).collect();
            assert!(
                !frames.is_empty() && frames.iter().all(|frame| frame.bottom() < screen.bottom()),
                "{} {index}",
                entry.name
            );
            assert!(
                !window
                    .0
                    .root()
                    .children_recursive()
                    .any(|node| node.accesskit_node().role() == Role::ScrollBar
                        && node.rect().left() > 0.9 * screen.width()),
                "{} {index}",
                entry.name
            );
        }
    }
    window.app().show_revealed_step("2-last-bit", 3);
    window.key(Key::T);
    assert!(
        window.frame("Claim").width() > 0.85 * window.0.ctx.content_rect().width()
            && !window.words().contains("Shrink the")
    );
    window.sees("data largest lᴹ value");
    assert_eq!(window.app().title, "The last bit – Lastbit");
    window.key(Key::F5);
    window.sees("Presets");
}
