//! The limits on work. They count pieces and digits, never time, so every machine refuses the same things.

use crate::numbers::exact::{Exact, bit_length};
use crate::support::progress::Progress;

/// The most pieces of one function, and of its tail as far as that is unrolled.
pub(super) const MOST_PIECES: usize = 200_000;
/// Of a numerator or a denominator: 270 digits, so that every value is within the range of a float.
const MOST_BITS: usize = 900;
/// A step is one piece with short numbers, handled once. These take a few seconds.
const FULL_STEPS: usize = 30_000_000;
/// These fit into a frame.
const QUICK_STEPS: usize = 20_000;

/// Why an operator gives no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error(
        "this needs {} pieces before the curves repeat, and the limit is {MOST_PIECES}; \
         try periods with a smaller common multiple, such as 1/30 s for 33.333 ms, or fewer steps before the curves cross",
        roughly(*.0)
    )]
    TooManyPieces(u64),
    #[error(
        "this sets {0} pieces against {1}, which is too much work; \
         try periods with a smaller common multiple, or rates that are further apart"
    )]
    TooManyPairs(usize, usize),
    #[error("the curves have so many pieces that the work in all is too much; try fewer or simpler curves")]
    TooMuchWork,
    #[error("the exact numbers grow beyond 270 digits")]
    TooManyDigits,
    #[error("∞ − ∞ has no value")]
    InfinitiesCancel,
    #[error("0 · ∞ has no value")]
    ZeroTimesInfinity,
    #[error("only a finite stretch of a curve can be repeated")]
    InfiniteCycle,
}

fn roughly(count: u64) -> String {
    match count {
        u64::MAX => "more than 1e19".into(),
        10_000_000.. => format!("about {count:.1e}"),
        _ => count.to_string(),
    }
}

pub(crate) fn check_digits(value: &Exact) -> Result<(), Refusal> {
    if bit_length(value) > MOST_BITS { Err(Refusal::TooManyDigits) } else { Ok(()) }
}

/// What is left of the steps for one calculation.
#[derive(Debug)]
pub struct Effort {
    steps: usize,
    progress: Progress,
    /// Whether more steps would have given an answer that was refused.
    pub ran_short: bool,
}

impl Effort {
    /// It also ends if it is cancelled.
    pub fn full(progress: &Progress) -> Self {
        Self { steps: FULL_STEPS, progress: progress.clone(), ran_short: false }
    }

    pub fn quick() -> Self {
        Self { steps: QUICK_STEPS, ..Self::full(&Progress::default()) }
    }

    /// Whether so many steps are left. It takes none.
    pub(super) fn affords(&mut self, steps: usize) -> bool {
        let is_affordable = steps <= self.steps && !self.progress.is_cancelled();
        self.ran_short |= !is_affordable;
        is_affordable
    }

    pub(super) fn spend(&mut self, steps: usize) -> Result<(), Refusal> {
        if !self.affords(steps) {
            return Err(Refusal::TooMuchWork);
        }
        self.steps -= steps;
        self.progress.report(FULL_STEPS - self.steps, FULL_STEPS);
        Ok(())
    }
}
