//! The commands on lessons.

use std::io::Write;
use std::path::{Path, PathBuf};

use lastbit_engine::Error;
use lastbit_figures::export::csv;
use lastbit_figures::handout::{Kind, handout};
use lastbit_figures::lesson::{Lesson, Marks};

use crate::cli::Failure;
use crate::cli::terminal::{warn, watched};
use crate::files::OnDisk;
use crate::lessons::LESSONS;
use crate::{files, lessons};

pub(super) fn print(out: &mut impl Write, name: Option<&Path>) -> Result<(), Failure> {
    match name {
        Some(name) => {
            lessons::open(name)?;
            write!(out, "{}", lessons::text_of(name)?)?;
        }
        None => {
            for (name, text) in LESSONS {
                writeln!(out, "{name:20} {}", lessons::parse(text)?.title)?;
            }
        }
    }
    Ok(())
}

/// It refuses an output that is one of the lesson's scenario files.
fn open_for(lesson: &Path, output: &Path) -> Result<Lesson, Error> {
    let (lesson, named) = lessons::open_with_files(lesson)?;
    files::spare(named, output).map(|()| lesson)
}

pub(super) fn write_handout(lesson: &Path, has_solutions: bool, output: &Path) -> Result<(), Error> {
    let kind = Kind::of(output)?;
    let lesson = open_for(lesson, output)?;
    let text = watched("Drawing", |progress| handout(&lesson, has_solutions, kind, progress))?;
    files::write_atomically(output, text.as_bytes())
}

pub(super) fn grade(out: &mut impl Write, lesson: &Path, hand_ins: &[PathBuf], output: &Path) -> Result<(), Failure> {
    let lesson = open_for(lesson, output)?;
    let read = |path: &PathBuf| (path.display().to_string(), lessons::hand_in_text(&OnDisk(path)));
    let texts: Vec<_> = hand_ins.iter().map(read).collect();
    let marks = watched("Marking", |progress| Marks::of(&lesson, &texts, progress))?;
    warn(&marks.remarks);
    if marks.rows.is_empty() {
        return Err(Error::new("none of the files is a hand-in for this lesson").into());
    }
    files::write_atomically(output, &csv(&marks.table())?)?;
    writeln!(out, "{} The hardest task comes first:", marks.summary())?;
    for line in marks.difficulty() {
        writeln!(out, "  {line}")?;
    }
    Ok(())
}
