mod course;
mod files;
mod homework;
mod tasks;

use lastbit_engine::testing::PRESETS;

use super::*;

const VERSION_2: &str = include_str!("../../../../../tests/formats/lesson-version-2.ron");
const VERSION_3: &str = include_str!("../../../../../tests/formats/lesson-version-3.ron");

fn read(text: &str) -> Result<Lesson, String> {
    Lesson::from_ron(text, &PRESETS, &mut no_files).map_err(|error| error.to_string())
}

/// A step on the preset `link`, with these fields.
fn step_with(fields: &str) -> Result<Step, String> {
    let text = format!(r#"(version: 3, title: "t", steps: [(title: "s", scenario: "link", {fields})])"#);
    Ok(read(&text)?.steps.remove(0))
}

fn number(typed: &str) -> Answer {
    Answer::Number(typed.into())
}
