use lastbit_engine::testing::{LESSONS, PRESETS};

use super::*;
use crate::plot::{Part, View};

fn lessons() -> impl Iterator<Item = Lesson> {
    LESSONS
        .iter()
        .map(|(name, text)| Lesson::from_ron(text, &PRESETS).unwrap_or_else(|error| panic!("{name}: {error}")))
}

#[test]
fn every_symbol_of_every_step_is_explained_and_marks_a_plot() {
    let mut faults = Vec::new();
    for lesson in lessons() {
        for step in &lesson.steps {
            let mut fault = |words: String| faults.push(format!("{}, {}: {words}", lesson.title, step.title));
            let results =
                StepResults::of(step, step.challenge().map_or(&step.scenario, |challenge| &challenge.example)).unwrap();
            let figures = |highlights| -> Vec<_> {
                let figure = |&plot| {
                    results.scene().figure(plot, &View { columns: 800, highlights, ..results.view(plot, true) })
                };
                step.show.iter().map(figure).map(Result::unwrap).collect()
            };
            let plain = figures(&[]);
            let labels: Vec<&str> = plain.iter().flat_map(|figure| figure.labels()).collect();
            let in_words = step.paragraphs(true).into_iter().flat_map(Paragraph::symbols);
            for unknown in
                in_words.chain(labels.iter().flat_map(|label| glossary::scan(label, false))).filter_map(Result::err)
            {
                fault(format!("{unknown} is not in the glossary"));
            }
            for (symbol, value) in step.explained(labels.into_iter(), &results.facts(), true) {
                let is_lit = figures(symbol.highlights).iter().any(|figure| {
                    let mut marks = figure.panels.iter().flat_map(|panel| &panel.marks).filter(|mark| !mark.hidden);
                    figure.x.is_highlighted || marks.any(|mark| mark.is_highlighted || mark.id == Part::Pointed)
                });
                if !is_lit && !symbol.highlights.is_empty() && !symbol.is_word() {
                    fault(format!("{} marks nothing", symbol.name()));
                }
                if value.text.is_empty() != symbol.value.is_empty() {
                    fault(format!("{} has no value", symbol.name()));
                }
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn symbols_are_told_from_words() {
    let names = |text: &str, is_formula| -> Vec<String> {
        let name = |found: Result<&Symbol, char>| {
            found.map_or_else(|letter| format!("?{letter}"), |symbol| symbol.name().into())
        };
        glossary::scan(text, is_formula).into_iter().map(name).collect()
    };
    assert_eq!(names("A packet of class A isn't sent at c, 5 µs after σᵤ; q is.", false), ["c", "σᵤ", "?q"]);
    assert_eq!(names(r"\frac{\sigma_u + l^{L}}{c} \leq Iz\,\mathrm{bit}", true), ["σᵤ", "lᴸ", "c", "I", "?z"]);
}

#[test]
fn no_challenge_is_met_before_it_is_begun() {
    for step in lessons().flat_map(|lesson| lesson.steps) {
        let Some(challenge) = step.challenge() else { continue };
        let goals = challenge.judge(&step, &StepResults::of(&step, &step.scenario).unwrap().facts());
        assert!(goals.iter().any(|goal| !goal.is_met), "{}", step.title);
    }
}

const VERSION_2: &str = include_str!("../../../../tests/formats/lesson-version-2.ron");

#[test]
fn an_answer_may_have_any_unit_and_must_be_exact() {
    let step = &Lesson::from_ron(VERSION_2, &PRESETS).unwrap().steps[0];
    let (Some(Task::Exercise(exercise)), results) = (&step.task, StepResults::of(step, &step.scenario).unwrap()) else {
        panic!()
    };
    let grade = |typed| exercise.grade(typed, &results.facts()).map_err(|error| error.to_string());
    // 1000 B at 30 Mbit/s, and 1000 B at 100 Mbit/s.
    for right in ["1040/3 us", "1.04/3 ms", " 1040000/3ns "] {
        assert_eq!(grade(right), Ok(Grade::Right));
    }
    assert_eq!([grade("346.6666667 us"), grade("346 ms")], [Ok(Grade::Near), Ok(Grade::Wrong)]);
    assert!(grade("346").unwrap_err().contains("has no unit"));
    assert!(grade("346 B").unwrap_err().contains("not that of a time"));
}

#[test]
fn a_challenge_is_not_met_by_changing_something_else() {
    let step = &Lesson::from_ron(VERSION_2, &PRESETS).unwrap().steps[1];
    let challenge = step.challenge().unwrap();
    let missed = |name: &str, value: &str| -> Vec<String> {
        let mut scenario = challenge.example.clone();
        scenario.set_by_name(name, value).unwrap();
        let goals = challenge.judge(step, &StepResults::of(step, &scenario).unwrap().facts());
        goals.into_iter().filter(|goal| !goal.is_met).map(|goal| goal.words.text).collect()
    };
    assert!(missed("packet.f.1.time", "3 us").is_empty());
    assert_eq!(missed("f.rate", "1 Mbit/s"), ["Only this step's own controls are used."]);
    assert_eq!(missed("packet.f.1.size", "1001 B"), ["The traffic keeps its contracts."]);
}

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
        ("version: 2", "version: 3", "format version 3 is newer"),
    ] {
        let error = Lesson::from_ron(&VERSION_2.replace(right, wrong), &PRESETS).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn a_step_can_ask_for_a_number_of_its_calculator_whose_lines_are_checked() {
    let text = include_str!("../../../../tests/formats/lesson-version-2-calculator.ron");
    let step = &Lesson::from_ron(text, &PRESETS).unwrap().steps[0];
    let Some(Task::Exercise(exercise)) = &step.task else { panic!() };
    assert_eq!(exercise.grade("8/2", &StepResults::of(step, &step.scenario).unwrap().facts()), Ok(Grade::Right));
    for (right, wrong, message) in [
        ("hdev(f,", "hdev(g,", "line 8: step 1, calculator: no line defines g"),
        (
            "answer: \"calc:d",
            "answer: \"calc:f",
            "line 10: step 1, exercise: no line of the calculator names a number f",
        ),
    ] {
        assert_eq!(Lesson::from_ron(&text.replace(right, wrong), &PRESETS).unwrap_err().to_string(), message);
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
    Lesson::from_ron(&text, &PRESETS).map_err(|error| error.to_string())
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
