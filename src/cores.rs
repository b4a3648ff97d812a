//! How many threads the engine is allowed.

use lastbit_engine::support::parallel::with_threads;

pub(crate) fn count() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

pub(crate) fn on_all<T>(work: impl FnOnce() -> T) -> T {
    with_threads(count(), work)
}
