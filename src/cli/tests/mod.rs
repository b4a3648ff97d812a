//! Command lines, run in this process on the files of a folder of their own.

mod check;
mod exploring;
mod inputs;
mod limits;
mod sweeps;

use std::path::PathBuf;

use lastbit_engine::model::scenario::Scenario;

use super::*;
use crate::presets::preset;

struct Folder(tempfile::TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| std::fs::write(folder.path(name), text).unwrap());
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// In `line`, `@name` is a file of this folder.
    fn run_into(&self, line: &str, out: &mut impl Write) -> Result<ExitCode, String> {
        let word = |word: &str| word.strip_prefix('@').map_or_else(|| word.into(), |name| self.path(name));
        let words = ["lastbit"].into_iter().chain(line.split(' ')).map(word);
        let matches = Arguments::command().try_get_matches_from(words).map_err(|error| error.to_string())?;
        execute(&matches, out).map_err(|failure| match failure {
            Failure::Input(error) => error.to_string(),
            Failure::Output(error) => error.to_string(),
        })
    }

    /// The exit status and the output.
    #[track_caller]
    fn run(&self, line: &str) -> (ExitCode, String) {
        let mut out = Vec::new();
        let status = self.run_into(line, &mut out).unwrap();
        (status, String::from_utf8(out).unwrap())
    }

    #[track_caller]
    fn refusal(&self, line: &str) -> String {
        self.run_into(line, &mut io::sink()).expect_err(line)
    }
}

/// The preset `cbs-top`, in which the bound of audio is 16000 bit / I + 200 µs, with a deadline for that flow.
fn with_deadline(deadline: &str) -> String {
    let mut scenario = preset("cbs-top").unwrap();
    scenario.set_by_name("audio.deadline", deadline).unwrap();
    scenario.to_ron().unwrap()
}
