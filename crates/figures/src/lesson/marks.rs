//! A class's marks, from its hand-ins.

use std::collections::BTreeMap;

use lastbit_engine::Error;
use lastbit_engine::support::parallel::in_parallel;
use lastbit_engine::support::progress::Progress;
use lastbit_engine::words::counted;
use serde::{Deserialize, Serialize};

use super::file::Lesson;
use super::hand_in::{HandIn, Outcome};
use super::variation::same_student;
use crate::plot::{Cell, Table};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Marks {
    pub lesson: String,
    /// The keys of the steps that have one.
    pub tasks: Vec<String>,
    /// A student, and how each task went.
    pub rows: Vec<(String, Vec<Outcome>)>,
    /// Each names a file that was left out, or that the lecturer should look at.
    pub remarks: Vec<String>,
}

/// A student's or a lecturer's words, fit for one line of a terminal.
fn one_line(words: &str) -> String {
    words.replace(char::is_control, " ").trim().to_owned()
}

fn read(lesson: &Lesson, text: &str) -> Result<HandIn, Error> {
    if !HandIn::is_hand_in(text) {
        return Err(Error::new("it is no hand-in"));
    }
    let hand_in = HandIn::from_ron(text).map_err(|error| error.within("it is damaged"))?;
    if hand_in.lesson.trim() != lesson.title.trim() {
        return Err(Error::new(format!("it answers another lesson, \"{:.80}\"", hand_in.lesson)));
    }
    if hand_in.student.trim().is_empty() {
        return Err(Error::new("it names no student"));
    }
    Ok(hand_in)
}

/// Its outcomes, and what is odd about it.
fn judged(lesson: &Lesson, hand_in: &HandIn) -> (Vec<Outcome>, Vec<String>) {
    let own = lesson.for_student(&hand_in.student);
    let mut oddities = Vec::new();
    if hand_in.edition.is_some_and(|edition| edition != lesson.edition()) {
        oddities
            .push("the lesson had other tasks or numbers when it was answered, and is marked as it is now".to_owned());
    }
    for (key, answer) in &hand_in.answers {
        match lesson.step_named(key).map(|index| own.steps[index].grade(answer)) {
            None => oddities.push(format!("the lesson has no step \"{key:.80}\"")),
            Some(Err(error)) => oddities.push(format!("the answer to \"{key:.80}\" counts as wrong: {error}")),
            Some(Ok(_)) => {}
        }
    }
    (lesson.tasks().map(|index| hand_in.outcome(&own, index)).collect(), oddities)
}

impl Marks {
    /// Each file comes with its name, and its text or why it has none.
    pub fn of(lesson: &Lesson, files: &[(String, Result<String, Error>)], progress: &Progress) -> Result<Self, Error> {
        let tasks: Vec<String> = lesson.tasks().map(|index| lesson.step_key(index)).collect();
        if tasks.is_empty() {
            return Err(Error::new(format!("the lesson \"{}\" has no task to mark", one_line(&lesson.title))));
        }
        let mark = |index: usize| {
            let hand_in = read(lesson, files[index].1.as_ref().map_err(Error::clone)?)?;
            Ok::<_, Error>((one_line(&hand_in.student), judged(lesson, &hand_in)))
        };
        let marked = in_parallel(files.len(), progress, mark).ok_or_else(|| Error::new("the marking was cancelled"))?;
        let mut marks = Self { lesson: lesson.title.clone(), tasks, ..Self::default() };
        let mut first_files = BTreeMap::<String, &String>::new();
        for ((file, _), marked) in files.iter().zip(marked) {
            match marked {
                Ok((student, (outcomes, mut oddities))) => {
                    let earlier = first_files.insert(same_student(&student), file);
                    oddities.extend(
                        earlier
                            .map(|earlier| format!("{student} has also handed in {earlier}, and has a row for each")),
                    );
                    marks.remarks.extend(oddities.iter().map(|oddity| one_line(&format!("{file}: {oddity}"))));
                    marks.rows.push((student, outcomes));
                }
                Err(error) => {
                    let cause = error.to_string();
                    let cause = cause.strip_prefix(&format!("{file}: ")).unwrap_or(&cause);
                    marks.remarks.push(one_line(&format!("{file} is left out: {cause}")));
                }
            }
        }
        Ok(marks)
    }

    /// `solved` counts the tasks that were right at the first try, without a look at the solution.
    pub fn table(&self) -> Table {
        let row = |(student, outcomes): &(String, Vec<Outcome>)| {
            let solved = outcomes.iter().filter(|outcome| **outcome == Outcome::Solved).count();
            let cells = outcomes.iter().map(|outcome| Cell::Text(outcome.in_words()));
            [Cell::Text(student.clone()), Cell::Number(solved as f64)].into_iter().chain(cells).collect()
        };
        let header =
            ["student", "solved"].map(String::from).into_iter().chain(self.tasks.iter().map(|task| one_line(task)));
        Table { header: header.collect(), rows: self.rows.iter().map(row).collect() }
    }

    /// A line on each task, the hardest first.
    pub fn difficulty(&self) -> Vec<String> {
        let line = |(index, task): (usize, &String)| {
            let count = |is_meant: fn(Outcome) -> bool| {
                self.rows.iter().filter(|(_, outcomes)| is_meant(outcomes[index])).count()
            };
            let solved = count(|outcome| outcome == Outcome::Solved);
            let retried = count(|outcome| matches!(outcome, Outcome::Retried(_)));
            let others = [
                (retried, "right at a later try"),
                (count(|outcome| outcome == Outcome::SawSolution), "saw the solution"),
                (count(|outcome| outcome == Outcome::Wrong), "wrong"),
                (count(|outcome| outcome == Outcome::Unanswered), "no answer"),
            ];
            let others: String = others
                .iter()
                .filter(|(count, _)| *count > 0)
                .map(|(count, words)| format!(", {count} {words}"))
                .collect();
            ((solved, retried), format!("{}: {solved} of {} solved{others}", one_line(task), self.rows.len()))
        };
        let mut lines: Vec<_> = self.tasks.iter().enumerate().map(line).collect();
        lines.sort_by_key(|(ease, _)| *ease);
        lines.into_iter().map(|(_, line)| line).collect()
    }

    pub fn summary(&self) -> String {
        format!("Marked {} of \"{}\".", counted(self.rows.len(), "hand-in"), one_line(&self.lesson))
    }
}
