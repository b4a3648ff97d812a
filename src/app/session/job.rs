//! Work that is done off the UI thread when it would miss a frame.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, TryRecvError, channel};
use std::time::Duration;

use eframe::egui::{Context, Id, ProgressBar, RichText, Ui};
use lastbit_engine::Error;
use lastbit_engine::support::progress::Progress;

use crate::app::widgets::{Explained, one_line};
use crate::cores;

/// A running computation. Dropping it cancels it.
pub(in crate::app) struct Job<T> {
    progress: Progress,
    outcome: Receiver<Result<T, Error>>,
}

/// The messages of all the panics of a window's jobs, also of those whose results nobody waited for. Tests read them.
#[derive(Clone, Default)]
pub(in crate::app) struct CaughtPanics(pub Vec<String>);

/// A panic becomes an error. A computation works on copies, so it leaves nothing half changed.
fn guarded<T>(context: &Context, compute: impl FnOnce(&Progress) -> T, progress: &Progress) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(|| compute(progress))).map_err(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        let message = message.unwrap_or("no details");
        context.data_mut(|data| data.get_temp_mut_or_default::<CaughtPanics>(Id::NULL).0.push(message.to_owned()));
        Error::new(format!("a fault in Lastbit stopped it, and your work is unchanged ({message})"))
    })
}

impl<T: Send + 'static> Job<T> {
    pub fn spawn(context: &Context, compute: impl FnOnce(&Progress) -> T + Send + 'static) -> Self {
        let progress = Progress::default();
        let (sender, outcome) = channel();
        let watched = progress.clone();
        let context = context.clone();
        std::thread::spawn(move || {
            // A test can hold its window's workers back.
            #[cfg(test)]
            while context.data(|data| data.get_temp(Id::unique("hold workers")) == Some(true))
                && !watched.is_cancelled()
            {
                std::thread::sleep(Duration::from_millis(2));
            }
            let outcome = cores::on_all(|| guarded(&context, compute, &watched));
            if sender.send(outcome).is_ok() {
                context.request_repaint();
            }
        });
        Self { progress, outcome }
    }

    /// `None` until it has ended, and an error if it panicked.
    pub fn poll(&self) -> Option<Result<T, Error>> {
        self.outcome.try_recv().ok()
    }

    /// Cancels it, and returns whether its thread has ended.
    fn wind_down(&self) -> bool {
        self.progress.cancel();
        !matches!(self.outcome.try_recv(), Err(TryRecvError::Empty))
    }

    /// A progress bar. Returns whether its Cancel was clicked.
    pub fn show(&self, ui: &mut Ui, label: &str) -> bool {
        progress_bar(ui, label, self.progress.share())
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
        self.progress.cancel();
    }
}

type Work<T> = Box<dyn FnOnce(&Progress) -> T + Send>;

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
    waiting: Option<Work<T>>,
}

impl<K, T> Default for Derived<K, T> {
    fn default() -> Self {
        Self { wanted: None, value: None, fresh: false, fault: None, job: None, cancelled: None, waiting: None }
    }
}

impl<K: PartialEq, T: Send + 'static> Derived<K, T> {
    /// For a new key, `prepare` says whether the work is quick enough to do at once, and what it is.
    pub fn want<F: FnOnce(&Progress) -> T + Send + 'static>(
        &mut self,
        context: &Context,
        key: K,
        prepare: impl FnOnce() -> (bool, F),
    ) {
        self.want_in_stages(context, key, || match prepare() {
            (true, compute) => (Some(compute(&Progress::default())), None),
            (false, compute) => (None, Some(compute)),
        });
    }

    /// For a new key, `begin` may give a result at once, and work for a result that takes its place.
    pub fn want_in_stages<F: FnOnce(&Progress) -> T + Send + 'static>(
        &mut self,
        context: &Context,
        key: K,
        begin: impl FnOnce() -> (Option<T>, Option<F>),
    ) {
        if self.wanted.as_ref() != Some(&key) {
            self.cancel();
            self.wanted = Some(key);
            self.fresh = false;
            self.fault = None;
            match guarded(context, |_| begin(), &Progress::default()) {
                Ok((first, work)) => {
                    if let Some(first) = first {
                        self.finish(Ok(first));
                    }
                    self.waiting = work.map(|work| Box::new(work) as Work<T>);
                }
                Err(fault) => self.finish(Err(fault)),
            }
        }
        self.advance(context);
    }

    /// Starts the work that waits, and takes in what has ended. Call it at every frame, shown or not.
    pub fn advance(&mut self, context: &Context) {
        self.cancelled.take_if(|job| job.wind_down());
        if let Some(compute) = self.waiting.take_if(|_| self.cancelled.is_none()) {
            self.job = Some(Job::spawn(context, compute));
        }
        if let Some(outcome) = self.job.as_ref().and_then(Job::poll) {
            self.job = None;
            self.finish(outcome);
        }
    }

    fn finish(&mut self, outcome: Result<T, Error>) {
        match outcome {
            Ok(value) => (self.value, self.fresh) = (Some(value), true),
            Err(fault) => self.fault = Some(fault),
        }
    }

    fn cancel(&mut self) {
        self.waiting = None;
        if let Some(job) = self.job.take().filter(|job| !job.wind_down()) {
            self.cancelled = Some(job);
        }
    }

    /// The last result, which may be for an older key.
    pub fn latest(&self) -> Option<&T> {
        self.value.as_ref()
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
            return progress_bar(ui, label, self.job.as_ref().map_or(0.0, |job| job.progress.share()));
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
    use std::sync::{Arc, Mutex};

    use super::*;

    #[test]
    fn edits_during_a_slow_job_start_only_the_last_one() {
        let context = Context::default();
        let mut derived = Derived::<u32, u32>::default();
        let gate = Arc::new(Mutex::new(()));
        let started = Arc::new(Mutex::new(Vec::new()));
        let mut want = |key: u32| {
            let gate = gate.clone();
            let started = started.clone();
            derived.want(&context, key, || {
                (false, move |_: &Progress| {
                    started.lock().unwrap().push(key);
                    drop(gate.lock());
                    key
                })
            });
            derived.latest().copied()
        };
        let shut = gate.lock();
        assert!((1..=50).all(|key| want(key).is_none()));
        drop(shut);
        assert_eq!(std::iter::repeat_with(|| want(50)).flatten().next(), Some(50));
        assert_eq!(*started.lock().unwrap(), [1, 50]);
    }
}
