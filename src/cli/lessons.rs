//! The commands on lessons.

use std::io::Write;
use std::path::Path;

use super::Failure;
use super::terminal::watched;
use crate::handout::{Kind, handout};
use crate::lesson::{LESSONS, Lesson};
use crate::{Error, files};

pub(super) fn print(out: &mut impl Write, name: Option<&Path>) -> Result<(), Failure> {
    match name {
        Some(name) => {
            Lesson::open(name)?;
            write!(out, "{}", Lesson::text_of(name)?)?;
        }
        None => {
            for (name, text) in LESSONS {
                writeln!(out, "{name:20} {}", Lesson::from_ron(text)?.title)?;
            }
        }
    }
    Ok(())
}

pub(super) fn write_handout(lesson: &Path, has_solutions: bool, output: &Path) -> Result<(), Error> {
    let (kind, lesson) = (Kind::of(output)?, Lesson::open(lesson)?);
    let text = watched("Drawing", |progress| handout(&lesson, has_solutions, kind, progress))?;
    files::write_atomically(output, text.as_bytes())
}
