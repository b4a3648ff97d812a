//! Long work as a value, so that it can go to a thread or be sent to a page's worker.

use std::panic::{AssertUnwindSafe, catch_unwind};

use eframe::egui::{Context, Id};
use lastbit_engine::Error;
use lastbit_engine::support::progress::Progress;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// It holds all that it needs, and changes nothing. Mark its `Arc`s as `shared`.
pub(in crate::app) trait Task: Listed + Serialize + DeserializeOwned + Send + 'static {
    type Output: Serialize + DeserializeOwned + Send + 'static;

    fn run(self, progress: &Progress) -> Self::Output;
}

/// A task that a worker can find by its name. The list in `app/tasks` gives it this.
pub(in crate::app) trait Listed {
    const NAME: &'static str;
}

/// The messages of all the panics of a window's jobs, also of those whose results nobody waited for. Tests read them.
#[derive(Clone, Default)]
pub(in crate::app) struct CaughtPanics(pub Vec<String>);

pub(super) fn fault(message: &str) -> Error {
    Error::new(format!("a fault in Lastbit stopped it, and your work is unchanged ({message})"))
}

/// A panic becomes an error. A computation works on copies, so it leaves nothing half changed.
pub(in crate::app) fn guarded<T>(context: &Context, compute: impl FnOnce() -> T) -> Result<T, Error> {
    let compute = || {
        // A test can break its window's work.
        #[cfg(test)]
        if let Some(message) = context.data(|data| data.get_temp::<&str>(Id::unique("break work"))) {
            panic!("{message}");
        }
        compute()
    };
    catch_unwind(AssertUnwindSafe(compute)).map_err(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        let message = message.unwrap_or("no details");
        context.data_mut(|data| data.get_temp_mut_or_default::<CaughtPanics>(Id::NULL).0.push(message.to_owned()));
        fault(message)
    })
}
