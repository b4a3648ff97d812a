use std::collections::BTreeSet;

use lastbit_engine::Error;
use lastbit_engine::numbers::quantity::{Data, Quantity};

use super::*;

const HAND_IN: &str = include_str!("../../../../../tests/formats/hand-in-version-1.ron");

fn burst_of(lesson: &Lesson, student: &str) -> u64 {
    let scenario = &lesson.for_student(student).steps[1].scenario;
    let burst = scenario.value(scenario.find_parameter("data.burst").unwrap()).unwrap();
    Data::new(burst).whole_bits() / 8
}

fn marks(lesson: &Lesson, files: &[(&str, &str)]) -> Marks {
    let files: Vec<_> = files.iter().map(|(name, text)| (name.to_string(), Ok::<_, Error>(text.to_string()))).collect();
    Marks::of(lesson, &files, &Default::default()).unwrap()
}

#[test]
fn numbers_follow_from_the_name_however_it_is_capitalised() {
    let lesson = read(VERSION_3).unwrap();
    let bursts: BTreeSet<u64> = (0..100).map(|number| burst_of(&lesson, &format!("student {number}"))).collect();
    assert_eq!(bursts, (3000..=9000).step_by(500).collect());
    assert_eq!(burst_of(&lesson, " student  ONE "), burst_of(&lesson, "Student One"));
}

#[test]
fn no_student_gets_numbers_without_an_answer() {
    // Above the link's 100 Mbit/s there is no bound.
    let lesson = read(&VERSION_3.replace(
        r#""data.burst": ("3000 B", "9000 B", "500 B")"#,
        r#""data.rate": ("50 Mbit/s", "250 Mbit/s", "10 Mbit/s")"#,
    ));
    let lesson = lesson.unwrap();
    for number in 0..20 {
        assert_eq!(lesson.for_student(&number.to_string()).steps[1].grade(&super::number("360 us")), Ok(Grade::Right));
    }
    assert!(
        read(&VERSION_3.replace(r#""500 B")}"#, r#""0 B")}"#))
            .unwrap_err()
            .contains("step 2, vary: data.burst: give from")
    );
}

#[test]
fn the_frozen_hand_in_is_marked_anew() {
    let lesson = read(VERSION_3).unwrap();
    let marks = marks(&lesson, &[("one.ron", HAND_IN)]);
    assert_eq!(marks.remarks, [""; 0]);
    let csv = String::from_utf8(crate::export::csv(&marks.table()).unwrap()).unwrap();
    assert_eq!(
        csv,
        "student,solved,The bound,Yes or no,A point,A sketch,A challenge\n\
         Student One,2,right at try 2,right at try 2,saw the solution,solved,solved\n"
    );
    let hand_in = HandIn::from_ron(HAND_IN).unwrap();
    assert_eq!(HandIn::from_ron(&hand_in.to_ron().unwrap()), Ok(hand_in));
}

#[test]
fn a_bad_file_is_named_and_the_rest_are_marked() {
    let lesson = read(VERSION_3).unwrap();
    // 8 bits at 100 Mbit/s take 0.08 µs.
    let own = |student: &str, of: &str| {
        let milliseconds = format!("{:.2}", burst_of(&lesson, of) as f64 * 0.00008).replace('.', ",");
        format!(
            r#"(version: 1, lesson: "Homework", student: "{student}", answers: {{"The bound": Number("{milliseconds} ms")}})"#
        )
    };
    let other = (0..)
        .map(|number: u32| number.to_string())
        .find(|name| burst_of(&lesson, name) != burst_of(&lesson, "=1+1"))
        .unwrap();
    let good = own("=1+1", "=1+1");
    let marks = marks(
        &lesson,
        &[
            ("cut.ron", &good[..good.len() - 9]),
            ("good.ron", &good),
            ("copied.ron", &own(&other, "=1+1")),
            ("foreign.ron", &good.replace("Homework", "Credit")),
            ("lesson.ron", VERSION_3),
            ("again.ron", &good.replace("The bound", "Gone\u{1b}")),
        ],
    );
    let starts = [
        "cut.ron is left out: it is damaged",
        "foreign.ron is left out: it answers another lesson, \"Credit\"",
        "lesson.ron is left out: it is no hand-in",
        "again.ron: the lesson has no step \"Gone \"",
        "again.ron: =1+1 has also handed in good.ron",
    ];
    assert_eq!(marks.remarks.len(), starts.len(), "{:?}", marks.remarks);
    marks.remarks.iter().zip(starts).for_each(|(remark, start)| assert!(remark.starts_with(start), "{remark}"));
    let firsts: Vec<Outcome> = marks.rows.iter().map(|(_, outcomes)| outcomes[0]).collect();
    assert_eq!(firsts, [Outcome::Solved, Outcome::Wrong, Outcome::Unanswered]);
    assert_eq!(marks.difficulty().last().unwrap(), "The bound: 1 of 3 solved, 1 wrong, 1 no answer");
    assert!(String::from_utf8(crate::export::csv(&marks.table()).unwrap()).unwrap().contains("\n'=1+1,1,solved,"));
}

#[test]
fn a_hand_in_cannot_change_more_than_its_challenge_allows() {
    let lesson = read(VERSION_3).unwrap();
    for (fair, unfair) in [
        (r#""queue.q.idle_slope": "20 Mbit/s""#, r#""p.rate": "60 Mbit/s", "idle_slope": "20 Mbit/s""#),
        (r#"("5 us", "1250 B")"#, r#"("5 us", "1250 B"), ("6 us", "1250 B")"#),
    ] {
        assert_eq!(marks(&lesson, &[("x", &HAND_IN.replace(fair, unfair))]).rows[0].1[4], Outcome::Wrong);
    }
}

#[test]
fn students_get_no_solution_that_is_withheld_and_the_same_numbers() {
    let lesson = read(&format!("// The trick is to divide.\n{VERSION_3}")).unwrap();
    let theirs = lesson.text_for_students().unwrap();
    assert!(["trick", "Divide by", "It is proven", "Two at once"].iter().all(|words| !theirs.contains(words)));
    let theirs = read(&theirs).unwrap();
    assert_eq!((theirs.edition(), burst_of(&theirs, "x")), (lesson.edition(), burst_of(&lesson, "x")));
    for (old, new) in [("9000 B", "9500 B"), (">= 400 us", ">= 390 us"), ("\"1%\"", "\"2%\"")] {
        let changed = read(&VERSION_3.replace(old, new)).unwrap();
        assert!(marks(&changed, &[("x", HAND_IN)]).remarks[0].contains("had other tasks or numbers"), "{new}");
    }
}
