//! How a long computation reports progress and learns that it is no longer wanted.

use std::cell::Cell;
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

thread_local! {
    /// Whether this thread is one of several that share out steps.
    static IS_SHARING: Cell<bool> = const { Cell::new(false) };
}

/// Marks this thread as sharing, until it is dropped.
struct Sharing {
    was_before: bool,
}

impl Drop for Sharing {
    fn drop(&mut self) {
        IS_SHARING.set(self.was_before);
    }
}

/// How many threads work that begins here may use. Within a step of other such work, the cores are all taken.
pub(crate) fn free_cores() -> usize {
    if IS_SHARING.get() { 1 } else { std::thread::available_parallelism().map_or(1, usize::from) }
}

/// The results of so many independent steps, in order. `None` if it is cancelled.
pub(crate) fn on_every_core<T: Send>(
    total: usize,
    progress: &Progress,
    step: impl Fn(usize) -> T + Sync,
) -> Option<Vec<T>> {
    on_threads(free_cores(), total, progress, step)
}

/// The same on at most so many threads, of which this is one.
pub(crate) fn on_threads<T: Send>(
    threads: usize,
    total: usize,
    progress: &Progress,
    step: impl Fn(usize) -> T + Sync,
) -> Option<Vec<T>> {
    let (threads, next) = (threads.min(total), AtomicUsize::new(0));
    let work = || -> Vec<(usize, T)> {
        let _sharing = (threads > 1).then(|| Sharing { was_before: IS_SHARING.replace(true) });
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
        let indices = indices.take_while(|index| *index < total && !progress.is_cancelled());
        indices.inspect(|index| progress.report(*index, total)).map(|index| (index, step(index))).collect()
    };
    let mut done: Vec<(usize, T)> = std::thread::scope(|scope| {
        let others: Vec<_> = (1..threads).map(|_| scope.spawn(work)).collect();
        let mut done = work();
        for other in others {
            done.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        done
    });
    done.sort_by_key(|(index, _)| *index);
    (!progress.is_cancelled()).then(|| done.into_iter().map(|(_, result)| result).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_of_shared_work_starts_no_threads_of_its_own() {
        let (progress, cores) = (Progress::default(), free_cores());
        assert_eq!(on_threads(3, 5, &progress, |index| (index, free_cores())), Some((0..5).zip([1; 5]).collect()));
        assert_eq!(free_cores(), cores);
    }
}
