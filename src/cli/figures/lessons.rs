//! The commands on lessons.

use std::io::Write;
use std::path::Path;

use lastbit_engine::Error;
use lastbit_figures::handout::{Kind, handout};

use crate::cli::Failure;
use crate::cli::terminal::watched;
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

pub(super) fn write_handout(lesson: &Path, has_solutions: bool, output: &Path) -> Result<(), Error> {
    let kind = Kind::of(output)?;
    let lesson = lessons::open(lesson)?;
    let text = watched("Drawing", |progress| handout(&lesson, has_solutions, kind, progress))?;
    files::write_atomically(output, text.as_bytes())
}
