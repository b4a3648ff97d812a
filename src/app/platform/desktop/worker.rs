//! A task on a thread of its own.

use std::sync::mpsc::{Receiver, TryRecvError, channel};

use eframe::egui::Context;
use lastbit_engine::Error;
use lastbit_engine::support::progress::Progress;

use crate::app::platform::task::{Task, fault, guarded};
use crate::cores;

/// Seconds that work waits to start when it replaces cancelled work. A thread is cheap to start and to cancel.
pub(in crate::app) const PAUSE: f64 = 0.0;

pub(in crate::app) struct Worker<T> {
    progress: Progress,
    outcome: Receiver<Result<T, Error>>,
}

#[cfg(not(test))]
fn run<W: Task>(_: &Context, task: W, progress: &Progress) -> W::Output {
    task.run(progress)
}

/// A test can hold its window's workers back.
#[cfg(test)]
fn run<W: Task>(context: &Context, task: W, progress: &Progress) -> W::Output {
    let is_held = || context.data(|data| data.get_temp(eframe::egui::Id::unique("hold workers")) == Some(true));
    while is_held() && !progress.is_cancelled() {
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
    crate::app::platform::message::round_trip(task, progress)
}

impl<T: Send + 'static> Worker<T> {
    /// It has the window drawn again when it ends.
    pub fn start<W: Task<Output = T>>(context: &Context, task: W) -> Self {
        let progress = Progress::default();
        let (sender, outcome) = channel();
        let watched = progress.clone();
        let context = context.clone();
        let refusal = sender.clone();
        let work = move || {
            let outcome = cores::on_all(|| guarded(&context, || run(&context, task, &watched)));
            if sender.send(outcome).is_ok() {
                context.request_repaint();
            }
        };
        if let Err(cause) = std::thread::Builder::new().name(W::NAME.into()).spawn(work) {
            let _ = refusal.send(Err(fault(&cause.to_string())));
        }
        Self { progress, outcome }
    }

    /// The outcome, once.
    pub fn poll(&self) -> Option<Result<T, Error>> {
        self.outcome.try_recv().ok()
    }
}

impl<T> Worker<T> {
    /// The share that is done, from 0 to 1.
    pub fn share(&self) -> f32 {
        self.progress.share()
    }

    /// Asks it to end, and returns whether it has.
    pub fn cancel(&self) -> bool {
        self.progress.cancel();
        !matches!(self.outcome.try_recv(), Err(TryRecvError::Empty))
    }
}
