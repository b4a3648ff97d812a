//! Lessons that are being written and have not been saved. Each stays until it is saved or discarded.

use lastbit_engine::Error;
use lastbit_engine::model::scenario::{read_ron, write_ron};
use serde::{Deserialize, Serialize};

use crate::app::platform::Home;

const NAME: &str = "drafts.ron";
const VERSION: u32 = 1;

#[derive(Clone, Serialize, Deserialize)]
pub(in crate::app) struct StoredDraft {
    pub id: u64,
    pub title: String,
    /// Of a lesson's file, which has a version of its own and may have mistakes.
    pub text: String,
}

#[derive(Serialize, Deserialize)]
struct DraftsFile {
    version: u32,
    /// No id is given twice, as another window may still hold one that was removed.
    last_id: u64,
    drafts: Vec<StoredDraft>,
}

pub(in crate::app) struct Drafts {
    home: Option<Home>,
    known: DraftsFile,
    /// Why the last change will not outlive the window.
    pub failure: Option<Error>,
}

fn read(home: &Home) -> Option<Result<DraftsFile, Error>> {
    home.read(NAME)
        .map(|text| read_ron(&text, VERSION, |file: &DraftsFile| file.version).map_err(|error| error.within(NAME)))
}

impl Drafts {
    pub fn new(home: Option<Home>) -> Self {
        let stored = home.as_ref().and_then(read).and_then(Result::ok);
        Self {
            home,
            known: stored.unwrap_or(DraftsFile { version: VERSION, last_id: 0, drafts: Vec::new() }),
            failure: None,
        }
    }

    pub fn all(&self) -> &[StoredDraft] {
        &self.known.drafts
    }

    /// Changes them as they are stored now, so that other windows' drafts stay. What cannot be read is not written over.
    fn change(&mut self, change: impl FnOnce(&mut DraftsFile)) {
        let Some(home) = &self.home else {
            self.failure = Some(Error::new("there is no folder for settings"));
            return change(&mut self.known);
        };
        let written = home.replace(NAME, || {
            let is_readable = read(home).transpose().map(|stored| {
                if let Some(stored) = stored.filter(|_| self.failure.is_none()) {
                    self.known = stored;
                }
            });
            change(&mut self.known);
            is_readable.and_then(|()| write_ron(&self.known, 3))
        });
        self.failure = written.err();
    }

    /// Returns its id, which is a new one if it had none.
    pub fn keep(&mut self, id: Option<u64>, title: &str, text: String) -> u64 {
        let mut given = 0;
        self.change(|file| {
            given = id.unwrap_or(file.last_id + 1);
            file.last_id = file.last_id.max(given);
            file.drafts.retain(|draft| draft.id != given);
            file.drafts.insert(0, StoredDraft { id: given, title: title.to_owned(), text });
        });
        given
    }

    pub fn remove(&mut self, id: u64) {
        self.change(|file| file.drafts.retain(|draft| draft.id != id));
    }
}
