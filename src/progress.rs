//! How a long computation reports progress and learns that it is no longer wanted.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize};

/// Shared between a computation and whoever watches it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Progress {
    /// The bits of an `f32`.
    share: Arc<AtomicU32>,
    cancelled: Arc<AtomicBool>,
    /// For one stage of a computation: the shares of the whole at which it begins and ends.
    stage: Option<[f32; 2]>,
}

impl Progress {
    pub fn report(&self, done: usize, total: usize) {
        let ([from, to], share) = (self.stage.unwrap_or([0.0, 1.0]), (done as f32 / total.max(1) as f32).min(1.0));
        self.share.store((from + share * (to - from)).to_bits(), Relaxed);
    }

    /// The share that is done, from 0 to 1.
    pub fn share(&self) -> f32 {
        f32::from_bits(self.share.load(Relaxed))
    }

    /// For one step of a computation: it is cancelled along with the whole, but its reports go nowhere.
    pub fn silent(&self) -> Self {
        Self { share: Arc::default(), cancelled: self.cancelled.clone(), stage: None }
    }

    /// For the stage that takes the whole from one share to another.
    pub fn stage(&self, from: f32, to: f32) -> Self {
        Self { stage: Some([from, to]), ..self.clone() }
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }
}

/// The results of so many independent steps, in order. `None` if it is cancelled.
pub(crate) fn on_every_core<T: Send>(
    total: usize,
    progress: &Progress,
    step: impl Fn(usize) -> T + Sync,
) -> Option<Vec<T>> {
    let next = AtomicUsize::new(0);
    let work = || -> Vec<(usize, T)> {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
        let indices = indices.take_while(|index| *index < total && !progress.is_cancelled());
        indices.inspect(|index| progress.report(*index, total)).map(|index| (index, step(index))).collect()
    };
    let mut done: Vec<(usize, T)> = std::thread::scope(|scope| {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let workers: Vec<_> = (0..cores).map(|_| scope.spawn(work)).collect();
        let ended = workers.into_iter().map(|worker| worker.join());
        ended.flat_map(|outcome| outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))).collect()
    });
    done.sort_by_key(|(index, _)| *index);
    (!progress.is_cancelled()).then(|| done.into_iter().map(|(_, result)| result).collect())
}
