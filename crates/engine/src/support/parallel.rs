//! Shares out independent steps among the threads that the caller allows. Unless it allows some, none is started.

use std::cell::Cell;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use crate::support::progress::Progress;

thread_local! {
    /// How many threads the work on this one may use, this one included.
    static ALLOWED: Cell<usize> = const { Cell::new(1) };
}

/// Puts an earlier allowance back when it is dropped, also after a panic.
struct Restore(usize);

impl Drop for Restore {
    fn drop(&mut self) {
        ALLOWED.set(self.0);
    }
}

/// Lets `work` use so many threads, this one included. Their number changes no result.
pub fn with_threads<T>(threads: usize, work: impl FnOnce() -> T) -> T {
    let _restore = Restore(ALLOWED.replace(threads.max(1)));
    work()
}

/// The results of so many independent steps, in order. `None` if it is cancelled.
pub fn in_parallel<T: Send>(total: usize, progress: &Progress, step: impl Fn(usize) -> T + Sync) -> Option<Vec<T>> {
    let threads = ALLOWED.get().min(total);
    // Where several threads share the steps, a step has none to spare.
    let threads_per_step = if threads > 1 { 1 } else { ALLOWED.get() };
    let next = AtomicUsize::new(0);
    let work = || {
        let mut done = Vec::new();
        loop {
            let index = next.fetch_add(1, Relaxed);
            if index >= total || progress.is_cancelled() {
                return done;
            }
            progress.report(index, total);
            done.push((index, with_threads(threads_per_step, || step(index))));
        }
    };
    #[allow(clippy::disallowed_methods, reason = "the one place that starts threads")]
    let mut done = std::thread::scope(|scope| {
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
    fn no_thread_is_started_unless_the_caller_allows_it() {
        let threads = in_parallel(50, &Progress::default(), |_| std::thread::current().id());
        assert_eq!(threads, Some(vec![std::thread::current().id(); 50]));
    }

    #[test]
    fn a_step_of_shared_work_starts_no_threads_of_its_own() {
        let allowances =
            |steps| with_threads(3, || in_parallel(steps, &Progress::default(), |step| (step, ALLOWED.get())));
        assert_eq!(allowances(5), Some((0..5).zip([1; 5]).collect()));
        assert_eq!(allowances(1), Some(vec![(0, 3)]));
        assert_eq!(ALLOWED.get(), 1);
    }
}
