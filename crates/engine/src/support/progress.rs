//! How a long computation reports progress and learns that it is no longer wanted.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};

/// Shared between a computation and whoever watches it.
#[derive(Clone, Debug, Default)]
pub struct Progress {
    /// The bits of an `f32`.
    share: Arc<AtomicU32>,
    cancelled: Arc<AtomicBool>,
    /// For one stage of a computation: the shares of the whole at which it begins and ends.
    stage: Option<[f32; 2]>,
    listener: Option<fn(f32)>,
}

impl Progress {
    /// For a watcher that shares no memory with the computation. It is told each new hundredth.
    pub fn telling(listener: fn(f32)) -> Self {
        Self { listener: Some(listener), ..Self::default() }
    }

    pub fn report(&self, done: usize, total: usize) {
        let [from, to] = self.stage.unwrap_or([0.0, 1.0]);
        let share = (done as f32 / total.max(1) as f32).min(1.0);
        let share = from + share * (to - from);
        let hundredths = |share: f32| (100.0 * share) as u32;
        if let Some(tell) = self.listener.filter(|_| hundredths(share) != hundredths(self.share())) {
            tell(share);
        }
        self.share.store(share.to_bits(), Relaxed);
    }

    /// The share that is done, from 0 to 1.
    pub fn share(&self) -> f32 {
        f32::from_bits(self.share.load(Relaxed))
    }

    /// For one step of a computation: it is cancelled along with the whole, but its reports go nowhere.
    pub fn silent(&self) -> Self {
        Self { cancelled: self.cancelled.clone(), ..Self::default() }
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
