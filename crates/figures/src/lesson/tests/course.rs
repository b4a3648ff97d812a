use lastbit_engine::numbers::quantity::Digits;
use lastbit_engine::testing::LESSONS;

use super::*;
use crate::plot::{Part, Plot, Vertical, View, plain};

fn lessons() -> impl Iterator<Item = Lesson> {
    LESSONS.iter().map(|(name, text)| read(text).unwrap_or_else(|error| panic!("{name}: {error}")))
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
                let figure =
                    |&plot| results.scene().figure(plot, &View { columns: 800, highlights, ..step.view(plot, true) });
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
            for symbol in step.used_symbols(labels.into_iter(), &results.facts(), true) {
                let value = step.value_of(symbol, &results.facts(), true);
                let is_lit = figures(symbol.highlights).iter().any(|figure| {
                    let mut marks = figure.panels.iter().flat_map(|panel| &panel.marks).filter(|mark| !mark.hidden);
                    matches!(&figure.panels[0].y, Vertical::Port(picture) if picture.has_highlight())
                        || figure.x.is_highlighted
                        || marks.any(|mark| mark.is_highlighted || mark.id == Part::Pointed)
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

#[test]
fn no_step_gives_its_answer_away() {
    let mut faults = Vec::new();
    for step in lessons().flat_map(|lesson| lesson.steps) {
        let found = step.giveaways(&StepResults::of(&step, &step.scenario).unwrap());
        faults.extend(found.iter().map(|giveaway| format!("{}: {}", step.title, giveaway.words)));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn yes_and_no_are_about_as_likely() {
    let questions =
        lessons().flat_map(|lesson| lesson.steps).filter(|step| matches!(step.task, Some(Task::YesOrNo(_))));
    let answers: Vec<bool> = questions.map(|step| step.grade(&Answer::Yes).unwrap() == Grade::Right).collect();
    let yeses = answers.iter().filter(|is_yes| **is_yes).count();
    assert!((0.4..=0.6).contains(&(yeses as f64 / answers.len() as f64)), "{answers:?}");
    assert!(answers.chunk_by(|left, right| left == right).all(|run| run.len() <= 3), "{answers:?}");
}

#[test]
fn the_first_four_lessons_open_on_the_port_and_need_no_convolution_and_one_star() {
    let mut all = String::new();
    for lesson in lessons().take(4) {
        assert_eq!(lesson.steps[0].show[0], Plot::Port);
        for step in &lesson.steps {
            let results = StepResults::of(step, step.challenge().map_or(&step.scenario, |task| &task.example)).unwrap();
            all.extend(step.paragraphs(true).iter().map(|words| words.filled(&results.facts(), &Digits::usual())));
            all.extend(results.figures(true, |_| {}).iter().flat_map(|(_, figure)| figure.labels()).map(plain));
            assert!(step.scenario.queue_ids().all(|id| step.scenario.queue(id).name != "A"));
        }
    }
    assert!(all.contains("time-sensitive") && all.contains("sendSlope"));
    assert!(!all.contains('⊗') && !all.contains("otimes") && !all.replace("A*", "").contains('*'));
}

#[test]
fn what_the_words_say_the_plot_marks() {
    for (lesson, title, label) in [
        (0, "A real trace", "360 µs"),
        (1, "Is ct an arrival curve?", "ct + lᴹ"),
        (1, "Build the counterexample", "lag 80 µs"),
        (3, "Build the counterexample", "lag 40 µs"),
    ] {
        let lesson = lessons().nth(lesson).unwrap();
        let step = &lesson.steps[lesson.step_named(title).unwrap()];
        let results = StepResults::of(step, step.challenge().map_or(&step.scenario, |task| &task.example)).unwrap();
        let figures = results.figures(true, |_| {});
        assert!(figures.iter().flat_map(|(_, figure)| figure.labels()).any(|own| plain(own) == label), "{title}");
    }
}
