//! Work that is done off the UI thread when it would miss a frame.

use std::time::Duration;

use eframe::egui::{Context, ProgressBar, RichText, Ui};
use lastbit_engine::Error;
use lastbit_engine::support::progress::Progress;
use serde::de::DeserializeOwned;

use crate::app::platform::{PAUSE, Task, Worker, guarded};
use crate::app::widgets::{Explained, one_line};

/// A task under way. Dropping it cancels it.
pub(in crate::app) struct Job<T>(Worker<T>);

impl<T: DeserializeOwned + Send + 'static> Job<T> {
    pub fn spawn(context: &Context, task: impl Task<Output = T>) -> Self {
        Self(Worker::start(context, task))
    }

    /// `None` until it has ended, and an error if it panicked.
    pub fn poll(&self) -> Option<Result<T, Error>> {
        self.0.poll()
    }

    /// A progress bar. Returns whether its Cancel was clicked.
    pub fn show(&self, ui: &mut Ui, label: &str) -> bool {
        progress_bar(ui, label, self.0.share())
    }
}

fn progress_bar(ui: &mut Ui, label: &str, share: f32) -> bool {
    ui.ctx().request_repaint_after(Duration::from_millis(80));
    ui.label(format!("{label}…"));
    ui.add(ProgressBar::new(share).desired_width(90.0).desired_height(8.0))
        .named(label, "How much of the work is done.");
    ui.button("Cancel").explained("Stop this work. Nothing changes.").clicked()
}

pub(super) fn start_again(ui: &mut Ui) -> bool {
    ui.button("Start again").explained("Do the work after all.").clicked()
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

type Start<T> = Box<dyn FnOnce(&Context) -> Job<T>>;

/// A result that follows a key. While a newer one is being worked out, the last one stays.
pub(in crate::app) struct Derived<K, T> {
    wanted: Option<K>,
    value: Option<T>,
    fresh: bool,
    /// The panic that ended the work for the wanted key.
    fault: Option<Error>,
    job: Option<Job<T>>,
    /// A cancelled job may take a while to notice. The next waits for it, or a drag would start one at every frame.
    cancelled: Option<Job<T>>,
    waiting: Option<Start<T>>,
    /// When that may start, on the window's clock.
    due: f64,
}

impl<K, T> Default for Derived<K, T> {
    fn default() -> Self {
        Self {
            wanted: None,
            value: None,
            fresh: false,
            fault: None,
            job: None,
            cancelled: None,
            waiting: None,
            due: 0.0,
        }
    }
}

impl<K: PartialEq, T: DeserializeOwned + Send + 'static> Derived<K, T> {
    /// For a new key, `prepare` says whether the task is quick enough to do at once, and what it is.
    pub fn want<W: Task<Output = T>>(&mut self, context: &Context, key: K, prepare: impl FnOnce() -> (bool, W)) {
        self.want_in_stages(context, key, || match prepare() {
            (true, task) => (Some(task.run(&Progress::default())), None),
            (false, task) => (None, Some(task)),
        });
    }

    /// For a new key, `begin` may give a result at once, and a task for a result that takes its place.
    pub fn want_in_stages<W: Task<Output = T>>(
        &mut self,
        context: &Context,
        key: K,
        begin: impl FnOnce() -> (Option<T>, Option<W>),
    ) {
        if self.wanted.as_ref() != Some(&key) {
            if self.is_working() {
                self.due = context.time() + PAUSE;
            }
            self.cancel();
            self.wanted = Some(key);
            self.fresh = false;
            self.fault = None;
            match guarded(context, begin) {
                Ok((first, task)) => {
                    if let Some(first) = first {
                        self.finish(Ok(first));
                    }
                    self.waiting = task.map(|task| Box::new(|context: &Context| Job::spawn(context, task)) as Start<T>);
                }
                Err(fault) => self.finish(Err(fault)),
            }
        }
        self.advance(context);
    }

    /// Starts the work that waits, and takes in what has ended. Call it at every frame, shown or not.
    pub fn advance(&mut self, context: &Context) {
        self.cancelled.take_if(|job| job.0.cancel());
        if self.waiting.is_some() && context.time() < self.due {
            context.request_repaint_after(Duration::from_secs_f64(PAUSE));
        } else if let Some(start) = self.waiting.take_if(|_| self.cancelled.is_none()) {
            self.job = Some(start(context));
        }
        if let Some(outcome) = self.job.as_ref().and_then(Job::poll) {
            self.job = None;
            self.finish(outcome);
        }
    }
}

impl<K: PartialEq, T> Derived<K, T> {
    fn finish(&mut self, outcome: Result<T, Error>) {
        match outcome {
            Ok(value) => (self.value, self.fresh) = (Some(value), true),
            Err(fault) => self.fault = Some(fault),
        }
    }

    fn cancel(&mut self) {
        self.waiting = None;
        if let Some(job) = self.job.take().filter(|job| !job.0.cancel()) {
            self.cancelled = Some(job);
        }
    }

    /// The last result, which may be for an older key.
    pub fn latest(&self) -> Option<&T> {
        self.value.as_ref()
    }

    /// The last result, if it is for this key.
    pub fn of(&self, key: &K) -> Option<&T> {
        self.fresh().filter(|_| self.wanted.as_ref() == Some(key))
    }

    pub fn fresh(&self) -> Option<&T> {
        self.value.as_ref().filter(|_| self.fresh)
    }

    pub fn is_working(&self) -> bool {
        self.job.is_some() || self.waiting.is_some()
    }

    /// Progress and Cancel while it works, and a way to start again after that or a fault.
    /// Returns whether either was clicked.
    pub fn show(&self, ui: &mut Ui, label: &str) -> bool {
        if self.is_working() {
            return progress_bar(ui, label, self.job.as_ref().map_or(0.0, |job| job.0.share()));
        }
        if (self.fresh && self.fault.is_none()) || self.wanted.is_none() {
            return false;
        }
        let Some(fault) = &self.fault else {
            ui.label(format!("{label} was cancelled."));
            return start_again(ui);
        };
        // The button comes first, as the words may fill the line.
        let is_clicked = start_again(ui);
        one_line(ui, RichText::new(format!("✗ {label} failed: {fault}.")).color(ui.visuals().error_fg_color));
        is_clicked
    }

    /// Cancels the work, or starts it again.
    pub fn toggle(&mut self) {
        if self.is_working() { self.cancel() } else { self.wanted = None }
    }

    /// As [`Self::show`], for the view that owns it.
    pub fn show_and_obey(&mut self, ui: &mut Ui, label: &str) {
        if self.show(ui, label) {
            self.toggle();
            ui.request_repaint();
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use serde::{Deserialize, Serialize};

    use super::*;
    use crate::app::platform::Listed;

    static GATE: Mutex<()> = Mutex::new(());
    static STARTED: Mutex<Vec<u32>> = Mutex::new(Vec::new());

    #[derive(Serialize, Deserialize)]
    struct PassGate(u32);

    impl Listed for PassGate {
        const NAME: &'static str = "PassGate";
    }

    impl Task for PassGate {
        type Output = u32;

        fn run(self, _: &Progress) -> u32 {
            STARTED.lock().unwrap().push(self.0);
            drop(GATE.lock());
            self.0
        }
    }

    #[test]
    fn edits_during_a_slow_job_start_only_the_last_one() {
        let context = Context::default();
        let mut derived = Derived::<u32, u32>::default();
        let mut want = |key: u32| {
            derived.want(&context, key, || (false, PassGate(key)));
            derived.latest().copied()
        };
        let shut = GATE.lock();
        assert!((1..=50).all(|key| want(key).is_none()));
        drop(shut);
        assert_eq!(std::iter::repeat_with(|| want(50)).flatten().next(), Some(50));
        assert_eq!(*STARTED.lock().unwrap(), [1, 50]);
    }
}
