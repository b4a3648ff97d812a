//! A legend: swatches and names, in a column or flowed into lines.

use lastbit_engine::numbers::quantity::Worded;

use super::marks::is_upright;
use super::series::Series;
use super::{Area, Drawing, LINE, Name, Page, SMALL, Spot};
use crate::plot::{Geometry, Ink, Mark, plain};

// Lengths in type sizes.
const LONG_SWATCH: f32 = 1.8;
const SHORT_SWATCH: f32 = 0.85;
const AFTER_SWATCH: f32 = 0.3;
const BETWEEN_ENTRIES: f32 = 0.7;
const ROW: f32 = SMALL * LINE;

struct Entry<'a> {
    series: &'a Series<'a>,
    lines: Vec<String>,
    /// From the legend's top left corner.
    area: Area,
    swatch: f32,
}

pub(super) struct Legend<'a> {
    entries: Vec<Entry<'a>>,
    pub size: [f32; 2],
}

/// In type sizes, with the gap after it.
fn swatch_width(mark: &Mark) -> f32 {
    match mark.geometry {
        Geometry::Caption => 0.0,
        Geometry::Lines(..) | Geometry::Arrow(..) if !is_upright(mark) => LONG_SWATCH + AFTER_SWATCH,
        _ => SHORT_SWATCH + AFTER_SWATCH,
    }
}

impl<'a> Legend<'a> {
    /// No wider than `room`. In a column each entry begins a line.
    pub fn of(named: &[&'a Series<'a>], page: Page, room: f32, is_column: bool) -> Self {
        let em = page.type_size;
        let size = SMALL * page.type_size;
        let widest = named.iter().map(|series| swatch_width(series.mark)).fold(0.0, f32::max);
        let mut legend = Self { entries: Vec::new(), size: [0.0; 2] };
        let [mut x, mut y] = [0.0; 2];
        for &series in named {
            let swatch = em * if is_column { widest } else { swatch_width(series.mark) };
            let lines = page.wrapped(&series.name, size, room - swatch);
            let width = swatch + lines.iter().map(|line| page.measure(line, size)).fold(0.0, f32::max);
            if x > 0.0 && (is_column || x + width > room) {
                x = 0.0;
                y = legend.size[1];
            }
            let area = Area::between([x, y], [x + width, y + lines.len() as f32 * ROW * em]);
            legend.size = [legend.size[0].max(area.right), legend.size[1].max(area.bottom)];
            legend.entries.push(Entry { series, lines, area, swatch });
            x = area.right + BETWEEN_ENTRIES * em;
        }
        legend
    }
}

impl Drawing {
    pub(super) fn legend(&mut self, legend: &Legend<'_>, [left, top]: Spot) {
        let em = self.page.type_size;
        for Entry { series, lines, area, swatch } in &legend.entries {
            let area = Area::between([left + area.left, top + area.top], [left + area.right, top + area.bottom]);
            let middle = |line: usize| area.top + (line as f32 + 0.5) * ROW * em;
            let size = [(swatch_width(series.mark) - AFTER_SWATCH) * em, 0.7 * em];
            let centre = [area.left + (swatch - AFTER_SWATCH * em) / 2.0, middle(0)];
            self.brush().swatch(Area::around(centre, size), series.mark);
            let ink = if series.mark.hidden { Ink::Faint } else { Ink::Text };
            for (index, line) in lines.iter().enumerate() {
                self.write(self.page.text(line.clone(), [area.left + swatch, middle(index)], 0.0, SMALL, ink));
            }
            self.name(series, area);
        }
    }

    /// Records where a series is named.
    pub(super) fn name(&mut self, series: &Series<'_>, area: Area) {
        let name = Worded { text: plain(&series.name), exact: series.mark.exact.clone() };
        self.names.push(Name { area, id: series.mark.id, name });
    }
}
