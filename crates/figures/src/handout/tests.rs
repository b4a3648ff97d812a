use lastbit_engine::testing::{LESSONS, PRESETS};

use super::*;

fn written(lesson: &str, has_solutions: bool, kind: Kind) -> String {
    handout(
        &Lesson::from_ron(lesson, &PRESETS, &mut crate::lesson::no_files).unwrap(),
        has_solutions,
        kind,
        &Progress::default(),
    )
    .unwrap()
    .replace('\u{a0}', " ")
}

#[test]
fn answers_are_only_in_the_solutions() {
    // A verdict of lesson 2, and 1250 B at 1 Gbit/s. Lesson 4's 5000 B at 50 Mbit/s and 500 B at 100 Mbit/s.
    for (lesson, answers) in [
        (1, &["1500 B too much", "Solution.</b> 10 µs", "data sends 1000 B at 20 µs"][..]),
        (3, &["delay ≤ 840 µs", "64 Mbit/s"]),
    ] {
        let [without, with] = [false, true].map(|has_solutions| written(LESSONS[lesson].1, has_solutions, Kind::Html));
        for answer in answers {
            assert!(with.contains(answer), "{answer}");
            assert!(!without.contains(answer), "{answer}");
        }
        assert!(!without.contains("Solution"));
    }
}

#[test]
fn every_lesson_has_its_figures_and_loads_nothing() {
    for (name, text) in *LESSONS {
        let plots: usize = Lesson::from_ron(text, &PRESETS, &mut crate::lesson::no_files)
            .unwrap()
            .steps
            .iter()
            .map(|step| step.show.len())
            .sum();
        let html = written(text, true, Kind::Html);
        let latex = written(text, true, Kind::Latex);
        assert_eq!(
            [html.matches("<figure><svg").count(), latex.matches("\\begin{tikzpicture}").count()],
            [plots; 2],
            "{name}"
        );
        assert_eq!(html.matches("href=").count(), html.matches("href=\"#").count());
        assert!(!html.contains("src=") && !html.contains("(none)"));
        assert!(latex.is_ascii() && !latex.contains("U+") && !latex.contains("textbackslash"), "{name}");
    }
}

#[test]
fn a_lessons_words_stay_text() {
    let words = r#"<script>x</script> \\input{secret} \u{1}\\write18{x}\u{2} 5% & $"#;
    let lesson = format!(
        r#"(version: 2, title: "{words}", summary: "{words}", steps: [(title: "{words}", scenario: "link", show: [Curves],
            text: ["{words}", "$a [[bound < bound|b|\\input{{secret}}]]$", "$a [[bound < bound|b|^^5cinput x]]$", "$\\text{{<b>}}$"])])"#
    );
    let html = written(&lesson, true, Kind::Html);
    assert!(
        html.contains("&lt;script&gt;x")
            && !html.contains("<script")
            && !html.contains("\"><b>")
            && !html.contains("{<b>}")
    );
    let latex = written(&lesson, true, Kind::Latex);
    assert!(latex.contains(r"\textbackslash{}input") && latex.contains(r"5\% \&"));
    assert!(!latex.contains(r"\input") && !latex.contains(r"\write") && !latex.contains("^^"));
}
