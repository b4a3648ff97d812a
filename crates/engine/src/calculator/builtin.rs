//! The calculator's functions: their names, their arguments and what they mean.

use crate::calculus::algebra::Sliding;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Builtin {
    Bucket,
    RateLatency,
    Stair,
    Delay,
    Points,
    Repeat,
    Minimum,
    Maximum,
    Slide(Sliding),
    Leftover,
    LowerInverse,
    UpperInverse,
    HorizontalDistance,
    VerticalDistance,
}

use Builtin::*;
use serde::{Deserialize, Serialize};

/// Each with how it is written, and its meaning.
pub const BUILTINS: [(Builtin, &str, &str); 17] = [
    (Bucket, "bucket(b, r)", "A token bucket: b + rt for t > 0."),
    (RateLatency, "rate_latency(R, T)", "0 up to T, and then rising at R."),
    (Stair, "stair(h, p)", "A step of h just after 0, and after each period p."),
    (Delay, "delay(T)", "0 up to T, and then ∞."),
    (Points, "points(t, y, …)", "Straight lines through these points, from t = 0. Two with one t make a jump."),
    (Repeat, "repeat(f, p)", "The stretch of f from 0 to p, again and again."),
    (Minimum, "min(f, g, …)", "The least of them at each place."),
    (Maximum, "max(f, g, …)", "The greatest of them at each place."),
    (Slide(Sliding::Convolution), "conv(f, g, …)", "Convolution ⊗: the least f(s) + g(t − s)."),
    (Slide(Sliding::Deconvolution), "deconv(f, g)", "Deconvolution ⊘: the greatest f(t + u) − g(u)."),
    (Slide(Sliding::MaxConvolution), "max_conv(f, g, …)", "Max-plus convolution: the greatest f(s) + g(t − s)."),
    (Slide(Sliding::MaxDeconvolution), "max_deconv(f, g)", "Max-plus deconvolution: the least f(t + u) − g(u)."),
    (Leftover, "leftover(f, g)", "What the service f has left after the traffic g."),
    (LowerInverse, "lower_inverse(f)", "For each height, the first place at which f has reached it."),
    (UpperInverse, "upper_inverse(f)", "For each height, the last place at which f is not above it."),
    (HorizontalDistance, "hdev(f, g)", "The widest horizontal gap from f to g: a bound on delay."),
    (VerticalDistance, "vdev(f, g)", "The most by which f is above g: a bound on backlog."),
];

impl Builtin {
    pub fn names() -> impl Iterator<Item = &'static str> {
        BUILTINS.iter().map(|(builtin, ..)| builtin.name())
    }

    pub(super) fn named(name: &str) -> Option<Self> {
        BUILTINS.iter().map(|(builtin, ..)| *builtin).find(|builtin| builtin.name() == name)
    }

    pub(super) fn usage(self) -> &'static str {
        BUILTINS.iter().find(|(builtin, ..)| *builtin == self).map_or("", |(_, usage, _)| usage)
    }

    pub fn name(self) -> &'static str {
        self.usage().split('(').next().unwrap_or_default()
    }

    /// Whether so many arguments will do.
    pub(super) fn takes(self, count: usize) -> bool {
        match self {
            Delay | LowerInverse | UpperInverse => count == 1,
            Points => count >= 2 && count.is_multiple_of(2),
            Minimum | Maximum => count >= 1,
            Slide(operator) if operator.is_convolution() => count >= 2,
            _ => count == 2,
        }
    }
}
