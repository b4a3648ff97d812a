//! The commands that draw. A build without the feature `export` has `no_figures.rs` in their place.

mod animate;
mod calc;
mod finish;
mod lessons;
mod output;
mod plots;

use std::io::Write;
use std::path::PathBuf;

use clap::Subcommand;

pub(super) use self::calc::CalcFigure;
use super::Failure;
pub(super) use crate::files::fonts::use_installed_fonts;

#[derive(Subcommand)]
pub(super) enum Command {
    /// Writes a figure or its values, or a network as WOPANet XML
    Export(Box<plots::ExportArguments>),
    /// Writes a figure of the bounds against one parameter, or a heat map over two
    Sweep(Box<plots::SweepArguments>),
    /// Lists the lessons, or prints one as a file to change
    Lessons {
        /// The number or name of the lesson to print
        name: Option<PathBuf>,
    },
    /// Writes a lesson as a worksheet with figures
    Handout {
        /// A lesson file, or the number or name of a lesson
        lesson: PathBuf,
        /// Adds the answers, worked out
        #[arg(long)]
        solutions: bool,
        /// The file to write: .html, which needs no other file, or .tex
        #[arg(short, long, value_name = "OUT")]
        output: PathBuf,
    },
    /// Marks the files that students have handed in, and says which tasks the class found hard
    Grade {
        /// A lesson file, or the number or name of a lesson
        lesson: PathBuf,
        /// The students' files. One that is damaged or of another lesson is named and left out
        #[arg(required = true, value_name = "HAND-IN")]
        hand_ins: Vec<PathBuf>,
        /// The CSV file to write, with a row for each hand-in
        #[arg(short, long, value_name = "OUT")]
        output: PathBuf,
    },
}

impl Command {
    pub fn run(self, out: &mut impl Write) -> Result<(), Failure> {
        match self {
            Self::Export(arguments) => plots::export_plot(&arguments)?,
            Self::Sweep(arguments) => plots::sweep(&arguments)?,
            Self::Lessons { name } => lessons::print(out, name.as_deref())?,
            Self::Handout { lesson, solutions, output } => lessons::write_handout(&lesson, solutions, &output)?,
            Self::Grade { lesson, hand_ins, output } => lessons::grade(out, &lesson, &hand_ins, &output)?,
        }
        Ok(())
    }
}
