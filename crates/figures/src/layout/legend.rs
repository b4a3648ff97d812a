//! A legend: swatches and names, in a column or flowed into lines.

use kurbo::Size;
use lastbit_engine::numbers::quantity::Worded;

use super::marks::is_upright;
use super::series::Series;
use super::{Drawing, LINE, Name, Page, Point, Rect, SMALL};
use crate::plot::{Geometry, Ink, Mark, plain};

// Lengths in type sizes.
const LONG_SWATCH: f64 = 1.8;
const SHORT_SWATCH: f64 = 0.85;
const AFTER_SWATCH: f64 = 0.3;
const BETWEEN_ENTRIES: f64 = 0.7;
const ROW: f64 = SMALL * LINE;

struct Entry<'a> {
    series: &'a Series<'a>,
    lines: Vec<String>,
    /// From the legend's top left corner.
    area: Rect,
    swatch: f64,
}

/// An entry's words without their numbers, and the most room that it has needed.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Slot {
    words: String,
    width: f64,
}

pub(super) struct Legend<'a> {
    entries: Vec<Entry<'a>>,
    pub size: Size,
    pub slots: Vec<Slot>,
}

fn without_numbers(name: &str) -> String {
    name.chars().filter(|letter| letter.is_alphabetic()).collect()
}

/// What a name's number could gain in width, so that a slider does not push the next entry along.
fn spare_room(name: &str, page: Page) -> f64 {
    let size = SMALL * page.type_size;
    let number = name.split(' ').find(|word| word.parse::<f64>().is_ok());
    number.map_or(0.0, |number| (page.measure("000.0", size) - page.measure(number, size)).max(0.0))
}

/// The series in the order of their slots, of which some may be empty, and then those that have none.
fn in_slots<'a>(named: &[&'a Series<'a>], slots: &[Slot]) -> Vec<(Slot, Option<&'a Series<'a>>)> {
    let mut filled: Vec<(Slot, Option<&Series<'_>>)> = slots.iter().map(|slot| (slot.clone(), None)).collect();
    for &series in named {
        let words = without_numbers(&series.name);
        match filled.iter_mut().find(|(slot, taken)| taken.is_none() && slot.words == words) {
            Some((_, taken)) => *taken = Some(series),
            None => filled.push((Slot { words, width: 0.0 }, Some(series))),
        }
    }
    filled
}

/// In type sizes, with the gap after it.
fn swatch_width(mark: &Mark) -> f64 {
    match mark.geometry {
        Geometry::Caption => 0.0,
        Geometry::Lines(..) | Geometry::Arrow(..) if !is_upright(mark) => LONG_SWATCH + AFTER_SWATCH,
        _ => SHORT_SWATCH + AFTER_SWATCH,
    }
}

impl<'a> Legend<'a> {
    /// No wider than `room`. In a column each entry begins a line.
    pub fn of(named: &[&'a Series<'a>], slots: &[Slot], page: Page, room: f64, is_column: bool) -> Self {
        let em = page.type_size;
        let size = SMALL * page.type_size;
        let widest = named.iter().map(|series| swatch_width(series.mark)).fold(0.0, f64::max);
        let mut legend = Self { entries: Vec::new(), size: Size::ZERO, slots: Vec::new() };
        let mut x = 0.0;
        let mut y = 0.0;
        for (mut slot, series) in in_slots(named, slots) {
            let swatch = em * if is_column { widest } else { series.map_or(0.0, |series| swatch_width(series.mark)) };
            let lines = series.map(|series| page.wrapped(&series.name, size, room - swatch)).unwrap_or_default();
            let spare =
                series.filter(|_| page.interactive && !is_column).map_or(0.0, |series| spare_room(&series.name, page));
            slot.width = lines.iter().map(|line| swatch + page.measure(line, size) + spare).fold(slot.width, f64::max);
            if x > 0.0 && (is_column || x + slot.width > room) {
                x = 0.0;
                y = legend.size.height;
            }
            let area = Rect::from_origin_size((x, y), (slot.width, lines.len().max(1) as f64 * ROW * em));
            legend.size = legend.size.max(Size::new(area.x1, area.y1));
            legend.entries.extend(series.map(|series| Entry { series, lines, area, swatch }));
            legend.slots.push(slot);
            x = area.x1 + BETWEEN_ENTRIES * em;
        }
        legend
    }

    /// Leaves out the entries that reach below this height.
    pub fn cut_to(&mut self, height: f64) {
        self.entries.retain(|entry| entry.area.y1 <= height);
    }
}

pub(super) fn draw_legend(drawing: &mut Drawing, legend: &Legend<'_>, origin: Point) {
    let em = drawing.page.type_size;
    for Entry { series, lines, area, swatch } in &legend.entries {
        let area = *area + origin.to_vec2();
        let middle = |line: usize| area.y0 + (line as f64 + 0.5) * ROW * em;
        let size = Size::new((swatch_width(series.mark) - AFTER_SWATCH) * em, 0.7 * em);
        let centre = Point::new(area.x0 + (swatch - AFTER_SWATCH * em) / 2.0, middle(0));
        drawing.brush().swatch(Rect::from_center_size(centre, size), series.mark);
        let ink = if series.mark.hidden { Ink::Faint } else { Ink::Text };
        for (index, line) in lines.iter().enumerate() {
            drawing.write(drawing.page.text(
                line.clone(),
                Point::new(area.x0 + swatch, middle(index)),
                0.0,
                SMALL,
                ink,
            ));
        }
        record_name(drawing, series, area);
    }
}

/// Records where a series is named.
pub(super) fn record_name(drawing: &mut Drawing, series: &Series<'_>, area: Rect) {
    let name = Worded { text: plain(&series.name), exact: series.mark.exact.clone() };
    drawing.names.push(Name { area, id: series.mark.id, name });
}
