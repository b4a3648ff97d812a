//! The two steps of an import: reading, and making a scenario of what was read.

use std::path::PathBuf;
use std::sync::Arc;

use lastbit_engine::model::id::PortId;
use lastbit_engine::model::scenario::Scenario;
use lastbit_engine::support::progress::Progress;
use lastbit_engine::support::transfer::{shared, shared_option};
use lastbit_import::{Error, Imported, Options, Reading, Selection, read_files, read_text};
use serde::{Deserialize, Serialize};

use crate::app::platform::{Task, UserFile};

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(in crate::app) enum Input {
    Files(Vec<PathBuf>),
    Text(String),
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(in crate::app) struct ReadImport {
    pub input: Input,
    pub options: Options,
}

impl Task for ReadImport {
    type Output = Result<Arc<Reading>, Error>;

    fn run(self, progress: &Progress) -> Self::Output {
        let reading = match &self.input {
            Input::Files(paths) => {
                let files: Vec<_> = paths.iter().map(|path| UserFile(path)).collect();
                read_files(&files, &self.options, progress)
            }
            Input::Text(text) => read_text(text, &self.options, progress),
        };
        reading.map(Arc::new)
    }
}

#[derive(Serialize, Deserialize)]
pub(in crate::app) struct BuildImport {
    #[serde(with = "shared")]
    pub reading: Arc<Reading>,
    pub selection: Selection,
    /// The scenario that recorded traffic is added to, at `port`.
    #[serde(with = "shared_option")]
    pub into: Option<Arc<Scenario>>,
    pub port: PortId,
    pub options: Options,
}

impl Task for BuildImport {
    type Output = Result<Imported, Error>;

    fn run(self, progress: &Progress) -> Self::Output {
        let into = self.into.as_deref().map(|scenario| (scenario, self.port));
        match &*self.reading {
            Reading::Whole(imported) => Ok(Imported::clone(imported)),
            Reading::Traffic(recording) => recording.build(&self.selection, into, &self.options, progress),
        }
    }
}
