//! Random functions as tables of whole numbers, and each operator by its definition, tried at very many places.
//!
//! Corners lie at whole numbers. A limit is found by looking a hair to the side, so results are right to a few hairs.

use crate::calculus::algebra::{Extended, Function, Piece, Pieces};
use crate::numbers::exact::Exact;
use crate::support::rng::Rng;

/// The ticks in 1, on both axes.
pub const ONE: i64 = 84_000_000;
const HAIR: i64 = 4;
/// Two different results differ by far more than this.
pub(crate) const SLACK: i64 = 1000;
pub const INFINITY: i64 = i64::MAX / 4;
/// By here a slower tail has lost for good.
const FAR: i64 = 260;

#[derive(Clone, Debug)]
pub struct Table {
    /// The value at each whole number, the value just after it, and the slope, all as whole numbers.
    cells: Vec<[i64; 3]>,
    /// The last so many cells repeat.
    period: usize,
    rise: i64,
}

fn is_finite(value: i64) -> bool {
    value.abs() < INFINITY
}

/// +∞ outweighs −∞.
pub fn plus(left: i64, right: i64) -> i64 {
    match (left, right) {
        (INFINITY, _) | (_, INFINITY) => INFINITY,
        _ if is_finite(left) && is_finite(right) => left + right,
        _ => -INFINITY,
    }
}

/// These places and those a hair to each side, within 0 and `end`.
fn around(places: impl Iterator<Item = i64>, end: i64) -> impl Iterator<Item = i64> {
    places.flat_map(|x| [x - HAIR, x, x + HAIR]).filter(move |x| (0..=end).contains(x))
}

/// Every 1/`parts` up to the whole number `end`, and around them.
fn grid(parts: i64, end: i64) -> impl Iterator<Item = i64> {
    around((0..=parts * end).map(move |step| step * (ONE / parts)), end * ONE)
}

impl Table {
    /// A third of them never fall, as is usual. The rest have any values.
    pub fn random(rng: &mut Rng) -> Self {
        let period = 1 + rng.index(3);
        let rises = rng.one_in(3);
        let has_holes = rng.one_in(4);
        let transient = rng.index(4);
        let mut level = 0;
        let mut cells = Vec::new();
        let mut small = |low: i64, high: i64| low + rng.below((high - low + 1) as u64) as i64;
        for _ in 0..transient + period {
            let least = if rises { 0 } else { -2 };
            let at = level + small(0, 1) * small(least, 2);
            let after = at + small(0, 1) * small(least, 2);
            let slope = small(least, 2);
            cells.push([at, after, slope]);
            level = after + slope;
        }
        let rise = if rises { level - cells[transient][0] + small(0, 1) } else { small(-1, 3) };
        for value in cells[..transient].iter_mut().flat_map(|cell| &mut cell[..2]).filter(|_| has_holes && !rises) {
            *value = [INFINITY, INFINITY, -INFINITY].get(rng.index(10)).copied().unwrap_or(*value);
        }
        let kind = rng.below(12);
        let [_, after, slope] = cells[transient];
        let straight = match kind {
            0 | 1 => [INFINITY, INFINITY, 0],
            2 if !rises => [-INFINITY, -INFINITY, 0],
            3..6 => [after + slope, after + slope, slope],
            _ => return Self { cells, period, rise },
        };
        cells.truncate(transient + 1);
        cells[transient][1] = if kind < 3 { straight[1] } else { after };
        cells.push(straight);
        Self { cells, period: 1, rise: straight[2] }
    }

    pub fn negated(&self) -> Self {
        Self { cells: self.cells.iter().map(|cell| cell.map(|value| -value)).collect(), rise: -self.rise, ..*self }
    }

    fn cell(&self, index: i64) -> [i64; 3] {
        let index = index as usize;
        let first = self.cells.len() - self.period;
        let laps = index.saturating_sub(first) / self.period;
        let [at, after, slope] = self.cells[index - laps * self.period];
        let in_ticks = |value: i64| if is_finite(value) { (value + laps as i64 * self.rise) * ONE } else { value };
        [in_ticks(at), in_ticks(after), if is_finite(after) { slope } else { 0 }]
    }

    pub fn at(&self, x: i64) -> i64 {
        let [at, after, slope] = self.cell(x / ONE);
        if x % ONE == 0 { at } else { after + slope * (x % ONE) }
    }

    pub fn function(&self) -> Function {
        let extended = |value: i64| match value {
            INFINITY => Extended::Infinity,
            _ if is_finite(value) => Extended::Finite((value / ONE).into()),
            _ => Extended::MinusInfinity,
        };
        let pieces = (0..=self.cells.len() as i64).map(|index| {
            let [at, after, slope] = self.cell(index);
            Piece::new(index.into(), extended(at), extended(after), slope.into())
        });
        let start = Exact::from(self.cells.len() - self.period);
        Function::repeating(Pieces::new(Extended::ZERO, pieces), &start, Some(&self.period.into())).unwrap()
    }

    /// In sixths.
    fn rate(&self) -> i64 {
        let last = self.cells[self.cells.len() - 1][1];
        if is_finite(last) { 6 * self.rise / self.period as i64 } else { last }
    }

    pub fn convolution(&self, other: &Self, t: i64) -> i64 {
        let splits = around((0..=t / ONE).flat_map(|whole| [whole * ONE, t - whole * ONE]), t);
        splits.map(|s| plus(self.at(s), other.at(t - s))).min().unwrap()
    }

    pub fn deconvolution(&self, other: &Self, t: i64) -> i64 {
        let up_to = |far: i64| {
            let shifts = around((0..far).flat_map(|whole| [whole * ONE, whole * ONE - t % ONE]), INFINITY);
            shifts.map(|u| -plus(-self.at(t + u), other.at(u))).max().unwrap()
        };
        let near = up_to(FAR);
        let far = up_to(2 * FAR);
        if far > near + SLACK { INFINITY } else { near }
    }

    pub fn leftover(&self, other: &Self, t: i64) -> i64 {
        let places = around((0..=t / ONE).map(|whole| whole * ONE).chain([t]), t);
        places.map(|s| -plus(-self.at(s), other.at(s))).fold(0, i64::max)
    }

    /// For y in halves.
    pub fn lower_inverse(&self, y: i64) -> i64 {
        grid(4, FAR).find(|x| self.at(*x) >= y).unwrap_or(INFINITY)
    }

    pub fn upper_inverse(&self, y: i64) -> i64 {
        let last = grid(4, FAR).filter(|x| self.at(*x) <= y).last().unwrap_or(0);
        if last > (FAR - 10) * ONE { INFINITY } else { last }
    }

    /// How long after `t` it first has this height.
    fn wait(&self, t: i64, height: i64) -> i64 {
        for index in t / ONE..t / ONE + FAR {
            let from = t.max(index * ONE);
            let slope = self.cell(index)[2];
            let rise_to =
                (slope > 0 && is_finite(height)).then(|| index * ONE + (height - self.cell(index)[1]) / slope);
            let tried = [from, from + 1].into_iter().chain(rise_to.into_iter().flat_map(|x| [x, x + 1]));
            if let Some(x) = tried.filter(|x| (from..(index + 1) * ONE).contains(x)).find(|x| self.at(*x) >= height) {
                return x - t;
            }
        }
        INFINITY
    }

    pub fn horizontal_distance(&self, other: &Self) -> i64 {
        if self.rate() > other.rate() {
            return INFINITY;
        }
        grid(12, 20).map(|t| other.wait(t, self.at(t))).max().unwrap()
    }
}
