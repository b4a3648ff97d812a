//! The long work that the window hands to a worker.

mod figures;
mod imports;
mod marking;
mod opening;
mod results;
mod studies;

pub(super) use self::figures::{DrawHandout, Export, Gather};
pub(super) use self::imports::{BuildImport, Input, ReadImport};
pub(super) use self::marking::MarkHandIns;
pub(super) use self::opening::{ParseFile, Parsed};
pub(super) use self::results::{Calculate, CheckClaims, Claims, SearchWorst, Simulate, Solve};
pub(super) use self::studies::{FindInterferers, FindRemedies, FitContract, Found, Reserve, RunSweep, TryParameters};
use super::platform::Listed;

macro_rules! tasks {
    ($($task:ident),* $(,)?) => {
        $(impl Listed for $task {
            const NAME: &'static str = stringify!($task);
        })*

        /// A page's worker's end: from the request for a task to its reply.
        #[cfg(target_family = "wasm")]
        pub(super) fn serve(
            name: &str,
            request: &[u8],
            progress: &lastbit_engine::support::progress::Progress,
        ) -> Option<Vec<u8>> {
            match name {
                $($task::NAME => Some(super::platform::message::serve::<$task>(request, progress)),)*
                _ => None,
            }
        }
    };
}

tasks![
    BuildImport,
    Calculate,
    CheckClaims,
    DrawHandout,
    Export,
    FindInterferers,
    FindRemedies,
    FitContract,
    Gather,
    MarkHandIns,
    ParseFile,
    ReadImport,
    Reserve,
    RunSweep,
    SearchWorst,
    Simulate,
    Solve,
    TryParameters,
];
