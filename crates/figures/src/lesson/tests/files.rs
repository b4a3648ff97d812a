use lastbit_engine::Error;
use lastbit_engine::numbers::quantity::Digits;

use super::*;
use crate::plot::{Part, Plot};

#[test]
fn a_task_that_cannot_be_done_is_refused_with_its_line() {
    for (right, wrong, message) in [
        ("answer: \"bound\"", "answer: \"5 apples\"", "line 19: step 1, exercise: \"5 apples\" is not a time"),
        ("answer: \"bound\"", "answer: \"least\"", "line 19: step 1, exercise: the answer has no value"),
        (
            "\"50 Mbit/s\"}",
            "\"51 Mbit/s\"}",
            "line 35: step 2, challenge: the example misses the goal \"The least slope. Now: 51",
        ),
        ("[\"σ\"]", "[\"zeta\"]", "line 16: step 1, symbols: the glossary has no \"zeta\""),
        ("version: 2", "version: 4", "format version 4 is newer"),
    ] {
        let error = read(&VERSION_2.replace(right, wrong)).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn a_step_can_ask_for_a_number_of_its_calculator_whose_lines_are_checked() {
    let text = include_str!("../../../../../tests/formats/lesson-version-2-calculator.ron");
    let step = &read(text).unwrap().steps[0];
    assert_eq!(step.grade(&number("8/2")), Ok(Grade::Right));
    for (right, wrong, message) in [
        ("hdev(f,", "hdev(g,", "line 8: step 1, calculator: no line defines g"),
        (
            "answer: \"calc:d",
            "answer: \"calc:f",
            "line 10: step 1, exercise: no line of the calculator names a number f",
        ),
    ] {
        assert_eq!(read(&text.replace(right, wrong)).unwrap_err(), message);
    }
}

/// A lesson whose three lists of series, on lines 3 to 5, each end in one more name.
fn lesson_naming(version: u32, [hide, extra, conceal]: [&str; 3]) -> Result<Lesson, String> {
    let text = format!(
        r#"(version: {version}, title: "t", steps: [(
            title: "s", scenario: "link", show: [Curves], text: ["t"],
            hide: ["backlog", "{hide}"],
            extras: ["output", "{extra}"],
            predict: (question: "q", yes_if: "worst = bound", conceal: ["delay", "{conceal}"], reveal: ["r"]),
        )])"#
    );
    read(&text)
}

#[test]
fn an_unknown_series_is_refused_with_its_line_and_a_suggestion() {
    assert!(lesson_naming(2, ["service", "terms", "arrival"]).is_ok());
    for (names, message) in [
        (
            ["servise", "terms", "arrival"],
            r#"line 3: step 1, hide: there is no series "servise"; did you mean "service"?"#,
        ),
        (["service", "term", "arrival"], r#"line 4: step 1, extras: there is no series "term"; did you mean "terms"?"#),
        (
            ["service", "terms", "arival"],
            r#"line 5: step 1, predict: there is no series "arival"; did you mean "arrival"?"#,
        ),
    ] {
        assert_eq!(lesson_naming(2, names).unwrap_err(), message);
    }
}

#[test]
fn version_1_opens_without_the_series_that_do_not_exist() {
    let step = &lesson_naming(1, ["servise", "term", "arival"]).unwrap().steps[0];
    assert_eq!(step.hide, [Part::Backlog]);
    assert_eq!(step.extras, [Part::Output]);
    assert_eq!(step.concealed().unwrap(), [Part::Delay]);
}

/// Each piece of a step's first paragraph, with mathematics in brackets.
fn first_words(step: &Step) -> String {
    let filled = step.text[0].filled(&StepResults::of(step, &step.scenario).unwrap().facts(), &Digits::usual());
    spans(&filled).map(|(span, is_math)| if is_math { format!("<{span}>") } else { span.to_owned() }).collect()
}

#[test]
fn dollar_signs_mark_mathematics_from_version_3_on_and_stay_text_before() {
    let words = |version: u32, text: &str| {
        let step = format!(r#"(title: "s", scenario: "link", show: [Curves], text: [r"{text}"])"#);
        read(&format!(r#"(version: {version}, title: "t", steps: [{step}])"#))
            .map(|lesson| first_words(&lesson.steps[0]))
    };
    assert_eq!(words(3, r"So $x = [[burst]]$ costs \$5.").unwrap(), r"So <x = 4500\,\mathrm{B}> costs $5.");
    assert_eq!(words(3, "$a$ and $b$").unwrap(), "<a> and <b>");
    assert!(words(3, "It costs $5.").unwrap_err().contains("no $ ends"));
    assert!(words(3, r"So $\frac{$.").unwrap_err().contains("cannot be typeset"));
    for old in ["From $5 to $6, or $7.", r"A \$ stays."] {
        assert_eq!(words(2, old).unwrap(), old);
    }
}

#[test]
fn every_version_is_written_as_a_lesson_that_reads_the_same() {
    for text in [include_str!("../../../../../tests/formats/lesson-version-1.ron"), VERSION_2, VERSION_3] {
        let lesson = read(text).unwrap();
        assert_eq!(read(&lesson.file.to_ron().unwrap()).unwrap().file, lesson.file);
    }
    let view = &read(VERSION_3).unwrap().steps[0];
    assert_eq!(view.zoom[&Plot::Curves].1.map(|y| y.high), Some(48_000.0));
    assert_eq!(view.packet.map(|packet| packet.number), Some(1));
    assert_eq!(view.cursor, Some(lastbit_engine::testing::us(50)));
}

#[test]
fn a_step_can_name_a_scenario_file_which_then_travels_with_the_lesson() {
    let text = "(version: 3, title: \"t\", steps: [(title: \"s\",\nscenario: \"ports/mine.ron\", show: [Curves], text: [\"[[bound]]\"])])";
    let link = PRESETS.iter().find(|preset| preset.0 == "link").unwrap().1;
    let mut files = |name: &str| {
        if name == "ports/mine.ron" { Ok(link.replace("4500 B", "3000 B")) } else { Err(Error::new(name)) }
    };
    let lesson = Lesson::from_ron(text, &PRESETS, &mut files).unwrap();
    assert_eq!(first_words(&read(&lesson.text).unwrap().steps[0]), "240\u{a0}µs");
    assert!(read(text).unwrap_err().starts_with("line 2: step 1, scenario: ports/mine.ron is a file"));
}
