//! Notices that the open file has changed on disk.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, SystemTime};

use eframe::egui::Context;

const INTERVAL: Duration = Duration::from_millis(500);

/// Its thread wakes the window only when there is a change, and ends when the flag is dropped.
#[derive(Default)]
pub(in crate::app) struct Watch {
    path: Option<PathBuf>,
    changed: Arc<AtomicBool>,
}

fn stamp(path: &Path) -> Option<(SystemTime, u64)> {
    std::fs::metadata(path).ok().and_then(|file| Some((file.modified().ok()?, file.len())))
}

impl Watch {
    pub fn follow(&mut self, context: &Context, path: Option<&Path>) {
        if self.path.as_deref() == path {
            return;
        }
        *self = Self { path: path.map(Path::to_owned), changed: Arc::default() };
        let Some(path) = self.path.clone() else { return };
        let changed = Arc::downgrade(&self.changed);
        let mut last = stamp(&path);
        let context = context.clone();
        std::thread::spawn(move || {
            loop {
                std::thread::sleep(INTERVAL);
                let Some(changed) = changed.upgrade() else { return };
                let now = stamp(&path);
                if now != last {
                    last = now;
                    changed.store(true, Relaxed);
                    context.request_repaint();
                }
            }
        });
    }

    /// The file, if it has changed since this was last asked.
    pub fn take_change(&self) -> Option<PathBuf> {
        self.path.clone().filter(|_| self.changed.swap(false, Relaxed))
    }
}
