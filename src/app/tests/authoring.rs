use lastbit_figures::lesson::format::LessonFile;
use lastbit_figures::plot::Plot;

use super::*;
use crate::lessons;

impl Window {
    fn write(&mut self, name: &str, text: &str) {
        self.type_in(name, text);
        self.settle();
    }

    fn drafted(&mut self) -> LessonFile {
        self.app().draft.as_ref().unwrap().file.clone()
    }
}

#[test]
fn a_homework_is_written_without_a_file_and_then_solved_and_marked() {
    let folder = tempfile::tempdir().unwrap();
    let [path, answers] = ["homework.ron", "answers.ron"].map(|name| folder.path().join(name));
    let mut window = Window::on("link");
    window.fill("data burst σ value", "6000 B");
    window.clicks(&["Lessons", "Add this view as a step", "Homework: withhold the solutions"]);
    window.write("Title of the lesson", "Week 1");
    window.write("Title of the step", "The bound");
    window.write("Text", "The burst is ");
    window.clicks(&["A live number for Text", "its burst σ: 6000 B"]);
    window.0.event(Event::Text(" now.".into()));
    window.settle();
    window.clicks(&["Kind of task", "work out a number"]);
    window.write("Question", r"What is $\sigma / c$?");
    ["The right answer: 480 µs", "⚠ A plot shows 480 µs", "The burst is 6000 B now."]
        .into_iter()
        .for_each(|words| window.sees(words));
    window.click("Hide that until the answer");
    assert!(!window.words().contains('⚠'), "{}", window.words());
    window.clicks(&["Each student's own numbers", "Vary a number", "data burst σ"]);
    window.sees("For some students, the answer is:");

    window.clicks(&["Set up the next step", "Claims", "Add this view as a step", "Kind of task", "answer yes or no"]);
    window.write("Question", "Does it hold?");
    window.clicks(&["Hide that until the answer", "Move up", "Preview"]);
    window.fill("Your name", "The lecturer");
    window.sees("Step 1 of 2: Week 1");
    window.clicks(&["Back to writing", "Save the lesson"]);
    window.fill("File path", &path.to_string_lossy());
    let lesson = lessons::open(&path).unwrap();
    assert_eq!(
        lesson.steps.iter().map(|step| step.show.clone()).collect::<Vec<_>>(),
        [[Plot::Claim, Plot::Timeline], [Plot::Curves, Plot::Timeline]]
    );
    window.click("Set up the next step");
    window.sees("FIFO waits at most 480 µs");

    let mut student = Window::on("cbs-top");
    student.drop_file(&path);
    student.fill("Your name", "A student");
    student.clicks(&["No", "Next"]);
    student.fill("Your answer", &student.own_bound());
    student.hand_in(&answers);
    window.drop_file(&answers);
    window.sees("The bound: 1 of 1 solved");
    window.sees("Step 2: 1 of 1 solved");
}

#[test]
fn a_step_takes_the_zoom_and_follows_its_sliders() {
    let mut window = Window::on("cbs-top");
    window.key(Key::I);
    window.key(Key::W);
    window.key(Key::I);
    let seen = window.app().panes.plots.range(Plot::Timeline).unwrap();
    window.clicks(&["Lessons", "Add this view as a step"]);
    let kept = window.app().panes.plots.range(Plot::Timeline).unwrap();
    assert!(seen.share(kept.low).abs() < 0.01 && (seen.share(kept.high) - 1.0).abs() < 0.01, "{seen:?} {kept:?}");
    window.fill("audio burst σ value", "2000 B");
    window.click("Preview");
    // 1000 B at 40 Mbit/s, a lower packet and its own.
    window.sees("delay ≤ 400 µs");
    assert!(window.app().session.worst_run().is_some());
    assert_eq!(window.drafted().scenarios.len(), 1);
}

#[test]
fn a_challenge_gets_its_example_from_its_author() {
    let mut window = Window::on("link");
    window.clicks(&["Lessons", "Add this view as a step", "Kind of task", "meet goals with sliders or packets"]);
    window.write("Question", "Shrink it.");
    window.click("Preview");
    window.sees("step 1 has a mistake. Tick “Set up the example”, and solve the task yourself.");
    window.clicks(&["Close", "Set up the example"]);
    window.fill("data burst σ value", "3000 B");
    window.sees("The right answer: burst σ = 3000 B");
    window.write("Condition 1, right", "300 µs");
    window.click("Preview");
    window.sees("○ Make sure that the queue's delay bound is below 300 µs. Now: 360 µs.");
}

#[test]
fn every_kind_of_task_works_as_it_is_picked() {
    let mut window = Window::on("cbs-top");
    window.clicks(&["Lessons", "Add this view as a step"]);
    for kind in
        ["answer yes or no", "work out a number", "place a point", "sketch the departures", "sketch the credit", "none"]
    {
        window.clicks(&["Kind of task", kind, "Preview", "Back to writing"]);
    }
}

#[test]
fn a_draft_outlives_the_window_and_a_removed_step_comes_back() {
    let home = tempfile::tempdir().unwrap();
    let open = || Window::with_home(preset("link").unwrap(), Some(home.path()));
    let mut window = open();
    window.clicks(&["Lessons", "Add this view as a step"]);
    window.write("Text", "Half a [[thought");
    window.sees("In text: a [[ has no ]]");
    let written = window.drafted();
    window.clicks(&["Remove", "Bring it back"]);
    assert_eq!(window.drafted(), written);
    let mut window = open();
    window.clicks(&["Lessons", "Go on writing “My lesson”"]);
    assert_eq!(window.drafted(), written);
    window.clicks(&["Draft menu", "Discard the lesson…", "Discard"]);
    assert!(open().app().storage.drafts.all().is_empty());

    std::fs::write(home.path().join("drafts.ron"), include_str!("../../../tests/formats/drafts-version-1.ron"))
        .unwrap();
    let mut window = open();
    window.clicks(&["Lessons", "Go on writing “Left behind”", "Preview"]);
    window.sees("At most 360 µs.");
}

#[test]
fn saving_an_edited_lesson_loses_no_comment_and_no_change_from_elsewhere() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.ron");
    let text = include_str!("../../../tests/formats/lesson-version-2.ron");
    for (stored, meanwhile) in
        [(format!("// Why.\n{text}"), None), (text.to_owned(), Some(text.replace("Try it", "Do it")))]
    {
        std::fs::write(&path, &stored).unwrap();
        let mut window = Window::on("link");
        window.drop_file(&path);
        window.clicks(&["Lesson menu", "Edit this lesson"]);
        window.write("Title of the step", "Changed");
        meanwhile.iter().for_each(|text| std::fs::write(&path, text).unwrap());
        window.click("Save the lesson");
        window.sees("File path");
        assert_eq!(std::fs::read_to_string(&path).unwrap(), meanwhile.unwrap_or(stored));
    }
    let mut window = Window::on("link");
    window.drop_file(&path);
    window.clicks(&["Lesson menu", "Edit this lesson"]);
    window.write("Title of the step", "Changed");
    window.press(Modifiers::COMMAND, Key::S);
    assert_eq!(lessons::open(&path).unwrap().steps[0].title, "Changed");
}
