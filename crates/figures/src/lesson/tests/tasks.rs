use super::*;
use crate::plot::{Guess, GuessKind, Part, Plot};

#[test]
fn an_answer_may_have_any_unit_and_be_rounded_to_four_digits() {
    let step = &read(VERSION_2).unwrap().steps[0];
    let grade = |typed| step.grade(&number(typed)).map_err(|error| error.to_string());
    // 1000 B at 30 Mbit/s, and 1000 B at 100 Mbit/s.
    for right in ["1040/3 us", "1.04/3 ms", " 1040000/3ns ", "346.6666667 us", "346.7 µs", "0,3466 ms"] {
        assert_eq!(grade(right), Ok(Grade::Right), "{right}");
    }
    assert_eq!([grade("345 us"), grade("346 ms")], [Ok(Grade::Near), Ok(Grade::Wrong)]);
    assert!(grade("346").unwrap_err().contains("has no unit"));
    assert!(grade("346 B").unwrap_err().contains("not that of a time"));
}

#[test]
fn an_exercise_takes_what_its_solution_prints_and_what_its_tolerance_allows() {
    // 5750 B at 30 Mbit/s take 1533.3 µs, which as a bound is printed as 1534 µs.
    let with = |tolerance: &str| {
        step_with(&format!(
            r#"set: {{"data.burst": "5750 B", "egress.rate": "30 Mbit/s", "data.rate": "1 Mbit/s"}}, show: [Curves], text: [],
            exercise: (question: "q", answer: "bound", tolerance: "{tolerance}", solution: [])"#
        ))
    };
    for (tolerance, right, wrong) in [
        ("0%", "1534 µs", "1533 us"),
        ("", "1533 us", "1.53 ms"),
        ("3%", "1.5 ms", "1.48 ms"),
        ("20 us", "1514 us", "1513 us"),
    ] {
        let step = with(tolerance).unwrap();
        assert_eq!(step.grade(&number(right)), Ok(Grade::Right), "{right}");
        assert_ne!(step.grade(&number(wrong)), Ok(Grade::Right), "{wrong}");
    }
    assert!(with("5 B").unwrap_err().contains("the tolerance is an amount of data, but the answer is a time"));
    assert!(with("loose").unwrap_err().contains("is no tolerance"));
}

#[test]
fn a_challenge_is_not_met_by_changing_something_else() {
    let step = &read(VERSION_2).unwrap().steps[1];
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
fn a_sketch_must_have_the_steps_and_may_be_shaky() {
    // Three packets of 1500 B leave at 120, 240 and 360 µs. The plot runs from −8 to 400 µs.
    let step = step_with(
        r#"set: {"duration": "1 us"}, show: [Timeline], time: ("0 us", "400 us"), text: [], sketch: (question: "q", of: Departures, reveal: [])"#,
    );
    let step = step.unwrap();
    let Some(Task::Sketch(sketch)) = &step.task else { panic!() };
    let grade = |points: &[[f64; 2]]| {
        let points: Vec<_> = points.iter().map(|[us, bytes]| [us * 1e-6, bytes * 8.0]).collect();
        step.grade(&Answer::Sketch(sketch.stored(&points))).unwrap()
    };
    let shaky = [[10., 90.], [105., 0.], [135., 1400.], [250., 1650.], [255., 3100.], [345., 2900.], [370., 4400.]];
    assert_eq!(grade(&shaky), Grade::Right);
    let fluid = [[0., 0.], [360., 4500.]];
    let early = [[0., 1500.], [120., 1500.], [120., 3000.], [240., 3000.], [240., 4500.]];
    let scribble =
        [[0., 0.], [100., 4500.], [110., 0.], [120., 4500.], [240., 0.], [250., 4500.], [360., 0.], [400., 4500.]];
    for wrong in [&fluid[..], &early, &scribble, &shaky[..4], &[]] {
        assert_eq!(grade(wrong), Grade::Wrong, "{wrong:?}");
    }
    assert!(step.concealed().unwrap().contains(&Part::Departed));
}

#[test]
fn a_line_is_drawn_over_where_the_pointer_passes_again() {
    let mut guess = Guess { plot: Plot::Timeline, panel: 0, kind: GuessKind::Line, points: Vec::new(), truth: None };
    [[1., 0.], [5., 0.], [3., 0.], [3., 2.]].into_iter().for_each(|click| guess.draw(None, click));
    assert_eq!(guess.points, [[1., 0.], [3., 0.], [3., 2.], [5., 0.]]);
    guess.draw(Some([5., 0.]), [2., 7.]);
    assert_eq!(guess.points, [[1., 0.], [2., 7.], [5., 0.]]);
}

#[test]
fn a_point_must_be_near_in_time_and_in_height() {
    let step = step_with(
        r#"show: [Timeline], text: [], point: (question: "q", time: "departure:data#2", data: "3000 B", reveal: [])"#,
    )
    .unwrap();
    let grade = |time: &str, data: &str| step.grade(&Answer::Point(time.into(), data.into())).unwrap();
    assert_eq!(
        [grade("250 us", "2900 B"), grade("255 us", "3000 B"), grade("240 us", "1500 B")],
        [Grade::Right, Grade::Wrong, Grade::Wrong]
    );
}

#[test]
fn a_plot_or_a_text_that_has_the_answer_is_found_with_what_to_hide() {
    let found = |fields: &str| {
        let step = step_with(fields).unwrap();
        step.giveaways(&StepResults::of(&step, &step.scenario).unwrap())
    };
    let exercise = |text: &str, conceal: &str| {
        found(&format!(
            r#"show: [Curves], text: ["{text}"], exercise: (question: "q", answer: "bound", conceal: [{conceal}], solution: ["[[bound]]"])"#
        ))
    };
    assert_eq!(
        exercise("", ""),
        [Giveaway { words: "A plot shows 360 µs, which gives the answer away.".into(), parts: vec![Part::Delay] }]
    );
    assert_eq!(exercise("Not 1360 µs.", r#""delay""#), []);
    assert_eq!(exercise("It is [[bound:gx]].", r#""delay""#).len(), 1);
    let question = found(
        r#"show: [Claim], claim: "fluid-service", text: [], predict: (question: "q", yes_if: "holds:fluid-service", reveal: [])"#,
    );
    assert_eq!(question[0].parts, [Part::Violation, Part::First, Part::Departed]);
}
