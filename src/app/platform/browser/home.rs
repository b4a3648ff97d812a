//! Settings and autosaves in the browser's storage, which the tabs of one site share.

use std::sync::Arc;

use lastbit_engine::Error;
use lastbit_engine::model::scenario::Scenario;

use super::scripts;

/// The storage takes about 5 MB, and writing that would hold up a frame.
const MOST_STORED_PACKETS: usize = 50_000;

#[derive(Clone)]
pub(crate) struct Home;

/// The name of this tab's copy of its work.
pub(in crate::app) struct OwnCopy(String);

/// That of a tab that has ended.
#[derive(Clone)]
pub(in crate::app) struct LeftCopy(String);

/// The storage is written at once.
pub(in crate::app) struct Writing(Result<(), Error>);

/// A scenario's text, unless that is sure to be too long for the storage.
pub(in crate::app) fn storable(scenario: &Scenario) -> Result<String, Error> {
    if scenario.flows.iter().map(|flow| flow.source.packets().len()).sum::<usize>() > MOST_STORED_PACKETS {
        return Err(Error::new("a browser has no room for more than 50,000 listed packets"));
    }
    scenario.to_ron()
}

impl Home {
    pub(in crate::app) fn read(&self, name: &str) -> Option<String> {
        scripts::read_stored(name)
    }

    pub(in crate::app) fn replace(
        &self,
        name: &str,
        text: impl FnOnce() -> Result<String, Error>,
    ) -> Result<(), Error> {
        scripts::store(name, &text()?).map_err(scripts::thrown)
    }

    pub(in crate::app) fn new_copy(&self) -> Result<OwnCopy, Error> {
        Ok(OwnCopy(scripts::own_copy()))
    }

    /// Each with its text, and the newest first.
    pub(in crate::app) fn left_copies(&self) -> impl Iterator<Item = (LeftCopy, String)> {
        scripts::left_copies().into_iter().filter_map(|name| self.read(&name).map(|text| (LeftCopy(name), text)))
    }
}

impl OwnCopy {
    pub fn write(&self, header: String, scenario: Arc<Scenario>) -> Writing {
        Writing(Home.replace(&self.0, || Ok(header + &storable(&scenario)?)))
    }

    pub fn remove(self) {
        scripts::remove_stored(&self.0);
    }
}

impl LeftCopy {
    pub fn remove(&self) {
        scripts::remove_stored(&self.0);
    }
}

impl Writing {
    pub fn has_ended(&self) -> bool {
        true
    }

    pub fn wait(self) -> Result<(), Error> {
        self.0
    }
}
