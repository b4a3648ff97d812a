//! How a run reports its progress, and why it may end early.

use crate::support::progress::Progress;

/// Why a run ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::sim) enum Stop {
    Overflow,
    Cancelled,
    Crawling,
}

/// Whoever waits for a run.
pub(in crate::sim) struct Watch<'a> {
    pub progress: &'a Progress,
    pub expected_packets: usize,
}

impl Watch<'_> {
    /// Steps, or packets, between two reports of progress.
    pub const EVERY: u64 = 8192;

    #[cold]
    pub fn look_up(&self, packets: u64) -> Result<(), Stop> {
        self.progress.report(packets as usize, self.expected_packets);
        if self.progress.is_cancelled() { Err(Stop::Cancelled) } else { Ok(()) }
    }
}
