//! A copy of unsaved work, which outlives a crash.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::thread::JoinHandle;

use lastbit_engine::Error;
use lastbit_engine::model::scenario::Scenario;

use crate::app::session::{Digest, Document};
use crate::files;

/// These open the first two lines of an autosave whose work has a file.
const PATH_COMMENT: &str = "// unsaved changes to ";
const DIGEST_COMMENT: &str = "// whose text had the digest ";

/// Unsaved work that a window left behind when it died.
#[derive(Clone)]
pub(in crate::app) struct RecoveredWork {
    file: PathBuf,
    pub scenario: Scenario,
    pub path: Option<PathBuf>,
    pub digest: Option<Digest>,
}

impl RecoveredWork {
    pub fn discard(&self) {
        let _ = std::fs::remove_file(&self.file).and_then(|()| std::fs::remove_file(self.file.with_extension("lock")));
    }
}

pub(in crate::app) struct Autosave {
    folder: Option<PathBuf>,
    /// This window's copy, and the lock that tells other windows that it is alive.
    copy: Option<(PathBuf, File)>,
    /// The revision that the copy holds.
    kept: Option<u64>,
    writer: Option<JoinHandle<Result<(), Error>>>,
    /// Why the last write failed. The next edit tries again.
    pub failure: Option<Error>,
}

fn new_copy(folder: &Path) -> std::io::Result<(PathBuf, File)> {
    std::fs::create_dir_all(folder)?;
    let (lock, name) = tempfile::Builder::new().prefix("work-").suffix(".lock").tempfile_in(folder)?.keep()?;
    lock.try_lock()?;
    Ok((name.with_extension("autosave"), lock))
}

impl Autosave {
    pub(super) fn new(folder: Option<PathBuf>) -> Self {
        Self { folder, copy: None, kept: None, writer: None, failure: None }
    }

    /// The first autosave whose window no longer holds its lock.
    pub fn find_recovered(&self) -> Option<RecoveredWork> {
        let files = std::fs::read_dir(self.folder.as_ref()?).ok()?.flatten().map(|entry| entry.path());
        files.filter(|file| file.extension().is_some_and(|extension| extension == "autosave")).find_map(|file| {
            File::open(file.with_extension("lock")).map_or(Ok(()), |lock| lock.try_lock()).ok()?;
            let text = files::read_long_text(&file).ok()?;
            let mut lines = text.lines();
            let path = lines.next()?.strip_prefix(PATH_COMMENT).map(PathBuf::from);
            let digest = lines.next().and_then(|line| line.strip_prefix(DIGEST_COMMENT)?.parse().ok()).map(Digest);
            Some(RecoveredWork { scenario: Scenario::draft_from_ron(&text).ok()?, file, path, digest })
        })
    }

    pub(super) fn is_out_of_date(&self, document: &Document) -> bool {
        self.folder.is_some() && document.is_modified() && self.kept != Some(document.revision)
    }

    /// Writes on another thread, as a long packet list takes a while. Does nothing until the last write is done.
    pub(super) fn keep(&mut self, document: &Document) {
        if !self.is_out_of_date(document) || self.is_writing() {
            return;
        }
        let Some(folder) = &self.folder else { return };
        self.kept = Some(document.revision);
        let file = match self.copy.take().map_or_else(|| new_copy(folder), Ok) {
            Ok(copy) => self.copy.insert(copy).0.clone(),
            Err(cause) => {
                self.failure = Some(Error::new(format!("cannot write to {}: {cause}", folder.display())));
                return;
            }
        };
        let path = document.path.as_deref().and_then(Path::to_str).filter(|path| !path.contains('\n'));
        let mut comment = path.map(|path| format!("{PATH_COMMENT}{path}\n")).unwrap_or_default();
        comment.extend(document.digest.map(|Digest(digest)| format!("{DIGEST_COMMENT}{digest}\n")));
        let scenario = document.draft.clone();
        let write = move || files::write_atomically(&file, (comment + &scenario.to_ron()?).as_bytes());
        self.writer = Some(std::thread::spawn(write));
    }

    /// As [`Self::keep`], and waits until it is on disk.
    pub fn keep_now(&mut self, document: &Document) -> Result<(), Error> {
        self.settle();
        self.kept = None;
        self.keep(document);
        self.settle();
        self.failure.clone().map_or(Ok(()), Err)
    }

    /// Takes in the outcome of a write that has ended.
    pub(super) fn is_writing(&mut self) -> bool {
        if self.writer.as_ref().is_some_and(JoinHandle::is_finished) {
            self.settle();
        }
        self.writer.is_some()
    }

    /// Waits for the write under way.
    pub fn settle(&mut self) {
        if let Some(writer) = self.writer.take() {
            self.failure = writer.join().unwrap_or_else(|_| Err(Error::new("a fault in Lastbit stopped it"))).err();
        }
    }

    /// Removes the copy, once the work is saved or given up.
    pub fn forget(&mut self) {
        self.settle();
        if let Some((file, lock)) = self.copy.take() {
            drop(lock);
            let _ = std::fs::remove_file(file.with_extension("lock")).and(std::fs::remove_file(file));
        }
        self.kept = None;
        self.failure = None;
    }
}
