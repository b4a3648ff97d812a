use super::*;

const LESSON: &str = include_str!("../../../tests/formats/lesson-version-3.ron");

impl Window {
    /// The burst that the step states, at the link's 100 Mbit/s.
    pub(super) fn own_bound(&self) -> String {
        let words = self.words();
        let bytes: f64 = words.split("The burst is ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap();
        format!("{} ns", bytes * 80.0)
    }

    pub(super) fn hand_in(&mut self, path: &Path) {
        self.clicks(&["Hand in…", "Save the file…"]);
        self.fill("File path", &path.to_string_lossy());
        self.sees("Exported");
    }
}

#[test]
fn two_students_share_a_computer_and_their_files_are_marked_in_the_window_as_by_the_command() {
    let folder = tempfile::tempdir().unwrap();
    let [lesson, first, second, junk, marks, again] =
        ["lesson.ron", "first.ron", "second.ron", "junk.ron", "marks.csv", "again.csv"]
            .map(|name| folder.path().join(name));
    std::fs::write(&lesson, LESSON).unwrap();
    std::fs::write(&junk, b"\0\x9f\xff").unwrap();
    let open = || {
        let mut window = Window::with_home(preset("link").unwrap(), Some(&folder.path().join("home")));
        window.drop_file(&lesson);
        window
    };
    let mut window = open();
    assert!(!window.words().contains("Curves of"));
    window.fill("Your name", "First");
    window.click("Next");
    window.fill("Your answer", &window.own_bound());
    window.sees("✓ Right.");
    assert!(!window.words().contains("Divide by") && !window.words().contains("Show the solution"));
    window.clicks(&["Next", "No", "Yes"]);
    window.sees("Step 3, answered");
    assert!(!window.words().contains("Right.") && !window.words().contains("It is proven"));
    window.clicks(&["Step 6, to do", "Add a packet to f"]);

    // The window ends, and the work goes on in another.
    let mut window = open();
    window.clicks(&["Begin", "Step 6, begun"]);
    window.fill("q idleSlope I value", "10 Mbit/s");
    window.sees("Step 6, solved");
    window.hand_in(&first);

    window.clicks(&["Lesson menu", "Another student…"]);
    window.fill("Your name", "Second");
    window.click("Step 2, to do");
    window.fill("Your answer", "1 s");
    window.fill("Your answer", &window.own_bound());
    window.click("Step 4, to do");
    window.guess("100:1250");
    window.hand_in(&second);

    window.drop_files(&[&first, &junk, &second]);
    ["Marked 2 hand-ins", "junk.ron is left out", "A sketch: 0 of 2 solved, 2 no answer"]
        .into_iter()
        .for_each(|words| window.sees(words));
    window.click("Save as CSV…");
    window.fill("File path", &marks.to_string_lossy());
    let expected = "student,solved,The bound,Yes or no,A point,A sketch,A challenge\n\
        First,3,solved,solved,no answer,no answer,solved\n\
        Second,1,right at try 2,no answer,solved,no answer,no answer\n";
    assert_eq!(std::fs::read_to_string(&marks).unwrap(), expected);
    let paths =
        [&lesson, &first, &junk, &second, Path::new("-o"), &again].map(|path| path.to_string_lossy().into_owned());
    crate::cli::succeeds(&[&["lastbit".to_owned(), "grade".to_owned()], &paths[..]].concat()).unwrap();
    assert_eq!(std::fs::read_to_string(&again).unwrap(), expected);

    let mut stranger = Window::on("link");
    stranger.drop_files(&[&first, &second]);
    stranger.sees("these are answers to \"Homework\"; open that lesson first");
    stranger.click("Close");
    stranger.drop_files(&[&first, &lesson]);
    stranger.sees("Marked 1 hand-in of");
}

#[test]
fn a_students_copy_shows_its_solutions_nowhere() {
    let mut window = Window::on("link");
    window.0.event(Event::Paste(LESSON.into()));
    window.settle();
    window.fill("Your name", "x");
    window.clicks(&["Next", "Lesson menu"]);
    assert!(window.control("Edit this lesson").accesskit_node().is_disabled());
    assert!(window.control("Mark hand-ins…").accesskit_node().is_disabled());
    window.click("Handout…");
    assert!(window.control("With solutions").accesskit_node().is_disabled());
}

#[test]
fn a_homework_that_was_closed_or_left_for_another_lesson_is_in_the_menu() {
    let mut window = Window::on("link");
    window.0.event(Event::Paste(LESSON.into()));
    window.settle();
    window.fill("Your name", "x");
    window.click("Next");
    window.fill("Your answer", &window.own_bound());
    for way_out in [&["Close lesson"][..], &["Lessons", "2. The last bit"]] {
        window.clicks(way_out);
        window.clicks(&["Lessons", "Back to “Homework”"]);
        ["Step 2 of 6", "The work of x", "✓ Right."].into_iter().for_each(|words| window.sees(words));
    }
}

#[test]
fn the_desktop_saves_a_page_from_a_copy_of_the_page() {
    let folder = tempfile::tempdir().unwrap();
    let [page, saved] = ["lastbit.html", "saved.html"].map(|name| folder.path().join(name));
    std::fs::write(&page, include_str!("../../../web/page/page.html")).unwrap();
    let mut window = Window::on("link");
    window.0.event(Event::Paste(LESSON.replace("\"Homework\"", "\"</title><b>\"")));
    window.settle();
    window.clicks(&["File", "Save as a page…"]);
    window.fill("File path", &page.to_string_lossy());
    window.fill("File path", &saved.to_string_lossy());
    let saved = std::fs::read_to_string(saved).unwrap();
    assert!(saved.contains("<title>&lt;/title&gt;&lt;b&gt; – Lastbit</title>"));
    let fragment = saved.split("data-own>#").nth(1).unwrap().split('<').next().unwrap();
    let (lesson, _) = crate::app::link::Link::read(&format!("#{fragment}")).unwrap().lesson.unwrap().open().unwrap();
    assert!(lesson.steps.len() == 6 && !lesson.text.contains("Divide by"));
}
