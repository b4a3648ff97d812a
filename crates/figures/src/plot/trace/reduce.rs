//! Long series cut down to what a view has room for, at a cost that grows with its width and not with their length.
//! Each column keeps its least and greatest value, as an average would hide the worst case.

use serde::{Deserialize, Serialize};

use crate::plot::{DataPoint, Range};

/// How many values one entry of the next level sums up.
const FAN: usize = 8;
/// A series of more points than this has a coarse copy, with one column for so many of them.
const LONG: usize = 10_000;
const COARSER_BY: usize = 16;

/// A range of x, in so many columns.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    pub range: Range,
    pub columns: usize,
}

impl Window {
    pub fn new(range: Range, columns: usize) -> Self {
        Self { range, columns: columns.clamp(8, 20_000) }
    }

    pub fn column_width(self) -> f64 {
        self.range.length() / self.columns as f64
    }

    /// The indices of the sorted values in view.
    pub fn seen(self, sorted: &[f64]) -> std::ops::Range<usize> {
        sorted.partition_point(|x| *x < self.range.low)..sorted.partition_point(|x| *x <= self.range.high)
    }

    /// The same, column by column, without the empty ones. Columns sit on a fixed grid, so a pan does not shimmer.
    fn by_column(self, sorted: &[f64]) -> impl Iterator<Item = std::ops::Range<usize>> {
        let mut rest = self.seen(sorted);
        let width = self.column_width();
        let mut guess = 1;
        std::iter::from_fn(move || {
            let first = rest.next()?;
            let edge = ((sorted[first] / width).floor() + 1.0) * width;
            let count = gallop(&sorted[rest.clone()], guess, |x| *x < edge);
            rest.start += count;
            guess = count;
            Some(first..rest.start)
        })
    }
}

/// `partition_point` that looks near `guess` first. Neighbouring columns hold about as many values, and a search
/// that stays close touches little memory.
fn gallop<T>(values: &[T], guess: usize, holds: impl Fn(&T) -> bool) -> usize {
    let mut low = guess.min(values.len());
    let mut high = guess.min(values.len());
    let mut step = 2;
    while low > 0 && !holds(&values[low - 1]) {
        high = low;
        low = low.saturating_sub(step);
        step *= 4;
    }
    while high < values.len() && holds(&values[high]) {
        low = high;
        high = (high + step).min(values.len());
        step *= 4;
    }
    low + values[low..high].partition_point(holds)
}

/// Points in order of x.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Samples {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    /// For blocks of 8, 64, … points: the least and the greatest y, each with its index.
    levels: Vec<Vec<Extremes>>,
    /// For a long series: a width, and the points that columns of that width keep. Wide views read this copy, which
    /// stays in the processor's cache.
    coarse: Option<(f64, Box<Self>)>,
}

type Extremes = [(f64, usize); 2];

fn merged(left: Extremes, right: Extremes) -> Extremes {
    [if right[0].0 < left[0].0 { right[0] } else { left[0] }, if right[1].0 > left[1].0 { right[1] } else { left[1] }]
}

impl Samples {
    pub fn new(x: Vec<f64>, y: Vec<f64>) -> Self {
        let mut samples = Self { x, y, ..Self::default() };
        let mut count = samples.y.len();
        while count >= FAN {
            count /= FAN;
            let below = samples.levels.len();
            let level = (0..count).filter_map(|block| {
                (block * FAN..(block + 1) * FAN).map(|index| samples.block(below, index)).reduce(merged)
            });
            samples.levels.push(level.collect());
        }
        if samples.x.len() > LONG
            && let [low, .., high] = &samples.x[..]
            && low < high
        {
            let whole = Window { range: Range::new(*low, *high), columns: samples.x.len() / COARSER_BY };
            let (x, y) = samples.line(whole).into_iter().map(|[x, y]| (x, y)).unzip();
            samples.coarse = Some((whole.column_width(), Box::new(Self::new(x, y))));
        }
        samples
    }

    fn coarse_for(&self, window: Window) -> Option<&Self> {
        self.coarse.as_ref().filter(|(width, _)| 2.0 * width <= window.column_width()).map(|(_, coarse)| &**coarse)
    }

    fn block(&self, level: usize, index: usize) -> Extremes {
        if level == 0 { [(self.y[index], index); 2] } else { self.levels[level - 1][index] }
    }

    /// The indices of the least and the greatest y among some points, in order.
    fn extremes(&self, indices: std::ops::Range<usize>) -> [usize; 2] {
        let mut low = indices.start;
        let mut high = indices.end;
        let mut level = 0;
        let mut found = self.block(0, low);
        while low < high {
            while low < high && !low.is_multiple_of(FAN) {
                found = merged(found, self.block(level, low));
                low += 1;
            }
            while low < high && !high.is_multiple_of(FAN) {
                found = merged(found, self.block(level, high - 1));
                high -= 1;
            }
            low /= FAN;
            high /= FAN;
            level += 1;
        }
        [found[0].1.min(found[1].1), found[0].1.max(found[1].1)]
    }

    /// The points in view, or each column's extremes if they are too many.
    pub fn dots(&self, window: Window) -> Vec<DataPoint> {
        if let Some(coarse) = self.coarse_for(window) {
            return coarse.dots(window);
        }
        let seen = window.seen(&self.x);
        let mut indices: Vec<usize> = if seen.len() <= 2 * window.columns {
            seen.collect()
        } else {
            window.by_column(&self.x).flat_map(|column| self.extremes(column)).collect()
        };
        indices.dedup();
        indices.into_iter().map(|index| [self.x[index], self.y[index]]).collect()
    }

    /// As `dots`, with the neighbours that carry a line to the edges. A column also keeps its ends where it is
    /// followed by a gap, so that a long segment stays where it is.
    pub fn line(&self, window: Window) -> Vec<DataPoint> {
        if let Some(coarse) = self.coarse_for(window) {
            return coarse.line(window);
        }
        let seen = window.seen(&self.x);
        let mut indices: Vec<usize> = seen.start.checked_sub(1).into_iter().collect();
        if seen.len() <= 2 * window.columns {
            indices.extend(seen.clone());
        } else {
            let is_gap = |after: usize| {
                after == 0 || self.x.get(after).is_none_or(|x| x - self.x[after - 1] > window.column_width())
            };
            for column in window.by_column(&self.x) {
                if is_gap(column.start) {
                    indices.push(column.start);
                }
                indices.extend(self.extremes(column.clone()));
                if is_gap(column.end) {
                    indices.push(column.end - 1);
                }
            }
        }
        if seen.end < self.x.len() {
            indices.push(seen.end);
        }
        indices.dedup();
        indices.into_iter().map(|index| [self.x[index], self.y[index]]).collect()
    }
}

/// The staircase that is at `before[n]` up to `times[n]`. There is one more level than there are times.
pub fn staircase(times: &[f64], before: &[f64], window: Window) -> Vec<DataPoint> {
    let seen = window.seen(times);
    let mut points = vec![[window.range.low.max(0.0), before[seen.start]]];
    let mut step = |steps: std::ops::Range<usize>| {
        points.extend([[times[steps.start], before[steps.start]], [times[steps.end - 1], before[steps.end]]])
    };
    if seen.len() <= window.columns {
        for index in seen.clone() {
            step(index..index + 1);
        }
    } else {
        for column in window.by_column(times) {
            step(column);
        }
    }
    points.push([window.range.high, before[seen.end]]);
    points
}

/// Spans whose starts and ends are both in order.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Spans(Vec<[f64; 2]>);

impl Spans {
    /// Joins it to the last one if they touch, and drops it if it is empty.
    pub fn add(&mut self, from: f64, to: f64) {
        match self.0.last_mut() {
            _ if to <= from => {}
            Some(last) if from <= last[1] => last[1] = last[1].max(to),
            _ => self.0.push([from, to]),
        }
    }

    /// Keeps it apart from the last one.
    pub fn push(&mut self, from: f64, to: f64) {
        self.0.push([from, to]);
    }

    pub fn all(&self) -> &[[f64; 2]] {
        &self.0
    }

    /// The spans in view. Those narrower than a column and closer than one become one.
    pub fn within(&self, window: Window) -> Vec<[f64; 2]> {
        let width = window.column_width();
        let mut rest = &self.0[self.0.partition_point(|span| span[1] < window.range.low)..];
        let mut shown: Vec<[f64; 2]> = Vec::new();
        let mut guess = 1;
        let mut joinable = false;
        while let Some(&[from, to]) = rest.first().filter(|span| span[0] <= window.range.high) {
            let narrow = to - from < width;
            guess = if narrow { gallop(rest, guess, |span| span[1] <= from + width).max(1) } else { 1 };
            let to = rest[guess - 1][1];
            match shown.last_mut() {
                Some(last) if narrow && joinable && from - last[1] < width => last[1] = to,
                _ => shown.push([from, to]),
            }
            rest = &rest[guess..];
            joinable = narrow;
        }
        shown
    }
}
