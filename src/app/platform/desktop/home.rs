//! The folder for settings and autosaves, which several windows may share.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread::JoinHandle;

use lastbit_engine::Error;
use lastbit_engine::model::scenario::Scenario;

use crate::files;

#[derive(Clone)]
pub(crate) struct Home(pub PathBuf);

/// This window's copy of its work, and the lock that tells other windows that it is alive.
pub(in crate::app) struct OwnCopy {
    file: PathBuf,
    lock: File,
}

/// The copy of a window that has ended.
#[derive(Clone)]
pub(in crate::app) struct LeftCopy(PathBuf);

pub(in crate::app) struct Writing(JoinHandle<Result<(), Error>>);

fn remove_copy(file: &Path) {
    let _ = std::fs::remove_file(file).and(std::fs::remove_file(file.with_extension("lock")));
}

impl Home {
    /// `LASTBIT_HOME`, or else the system's place for an application's settings.
    pub(crate) fn usual() -> Option<Self> {
        let usual = || directories::ProjectDirs::from("", "", "lastbit").map(|folders| folders.config_dir().to_owned());
        std::env::var_os("LASTBIT_HOME").map(PathBuf::from).or_else(usual).map(Self)
    }

    pub(in crate::app) fn read(&self, name: &str) -> Option<String> {
        files::read_text(&self.0.join(name)).ok()
    }

    /// Writes what `text` gives. No other window writes there from the start of that call.
    pub(in crate::app) fn replace(
        &self,
        name: &str,
        text: impl FnOnce() -> Result<String, Error>,
    ) -> Result<(), Error> {
        let path = self.0.join(name);
        let locked = std::fs::create_dir_all(&self.0).and_then(|()| File::create(path.with_extension("lock")));
        let _lock = locked.and_then(|file| file.lock().map(|()| file));
        files::write_atomically(&path, text()?.as_bytes())
    }

    pub(in crate::app) fn new_copy(&self) -> Result<OwnCopy, Error> {
        let create = || {
            std::fs::create_dir_all(&self.0)?;
            let (lock, name) = tempfile::Builder::new().prefix("work-").suffix(".lock").tempfile_in(&self.0)?.keep()?;
            lock.try_lock()?;
            Ok(OwnCopy { file: name.with_extension("autosave"), lock })
        };
        create().map_err(|cause: std::io::Error| Error::new(format!("cannot write to {}: {cause}", self.0.display())))
    }

    /// Those whose windows no longer hold their locks, each with its text.
    pub(in crate::app) fn left_copies(&self) -> impl Iterator<Item = (LeftCopy, String)> {
        let files = std::fs::read_dir(&self.0).into_iter().flatten().flatten().map(|entry| entry.path());
        files.filter(|file| file.extension().is_some_and(|extension| extension == "autosave")).filter_map(|file| {
            File::open(file.with_extension("lock")).map_or(Ok(()), |lock| lock.try_lock()).ok()?;
            let text = files::read_long_text(&file).ok()?;
            Some((LeftCopy(file), text))
        })
    }
}

impl OwnCopy {
    /// On another thread, as a long packet list takes a while.
    pub fn write(&self, header: String, scenario: Arc<Scenario>) -> Writing {
        let file = self.file.clone();
        Writing(std::thread::spawn(move || files::write_atomically(&file, (header + &scenario.to_ron()?).as_bytes())))
    }

    pub fn remove(self) {
        drop(self.lock);
        remove_copy(&self.file);
    }
}

impl LeftCopy {
    pub fn remove(&self) {
        remove_copy(&self.0);
    }
}

impl Writing {
    pub fn has_ended(&self) -> bool {
        self.0.is_finished()
    }

    pub fn wait(self) -> Result<(), Error> {
        self.0.join().unwrap_or_else(|_| Err(Error::new("a fault in Lastbit stopped it")))
    }
}
