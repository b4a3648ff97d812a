//! Rows of words, each around the place for a bar.

use kurbo::Point;

use super::{Drawing, Frame, LINE, MARGIN, Page, Rect, SMALL, Shape};
use crate::plot::{Ink, Range, Row};

// Lengths in type sizes.
const BAR: f64 = 1.0;
const AFTER_ROW: f64 = 0.45;
const MOST_SPARE: f64 = 2.5;

/// A row's words, set for a width.
struct Words {
    /// The small print below its bar.
    lines: Vec<String>,
    /// Whether its right-hand words need a line of their own.
    has_two_headings: bool,
}

/// How many lines a row has of each kind.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct RowLines {
    small_print: usize,
    has_two_headings: bool,
}

impl Words {
    fn of(row: &Row, page: Page, room: f64) -> Self {
        let em = page.type_size;
        let headings = page.measure(&row.left, em) + page.measure(&row.right.text, em) + 0.7 * em;
        Self { lines: page.wrapped(&row.below.text, SMALL * em, room), has_two_headings: headings > room }
    }

    /// In just so many lines. What does not fit is cut off.
    fn keep_to(&mut self, held: RowLines, page: Page, room: f64) {
        if (1..self.lines.len()).contains(&held.small_print) {
            let rest = self.lines.split_off(held.small_print - 1).join(" ");
            self.lines.push(page.elided(&rest, SMALL * page.type_size, room));
        }
        self.lines.resize(held.small_print, String::new());
        self.has_two_headings = held.has_two_headings;
    }

    fn row_lines(&self) -> RowLines {
        RowLines { small_print: self.lines.len(), has_two_headings: self.has_two_headings }
    }

    /// In type sizes.
    fn height(&self) -> f64 {
        LINE * (1.0 + f64::from(self.has_two_headings) + self.lines.len() as f64 * SMALL) + BAR + AFTER_ROW
    }
}

/// The height that gives each row all its words.
pub(super) fn height(rows: &[Row], page: Page, room: f64) -> f64 {
    rows.iter().map(|row| Words::of(row, page, room).height()).sum::<f64>() * page.type_size
}

/// The first rows keep to the lines in `held`.
pub(super) fn draw_rows(drawing: &mut Drawing, frame: &mut Frame, rows: &[Row], held: &[RowLines]) {
    let page = drawing.page;
    let em = drawing.page.type_size;
    let area = frame.area;
    let mut words: Vec<Words> = rows.iter().map(|row| Words::of(row, page, area.width())).collect();
    for (words, &held) in words.iter_mut().zip(held) {
        words.keep_to(held, page, area.width());
    }
    let needed = |words: &[Words]| words.iter().map(Words::height).sum::<f64>() * em;
    if needed(&words) > area.height() + 0.01 {
        for words in words.iter_mut() {
            words.lines.clear();
        }
    }
    drawing.layout_cache.rows = words.iter().map(Words::row_lines).collect();
    let spare = ((area.height() - needed(&words)) / rows.len().max(1) as f64).max(0.0);
    let spare = if page.interactive { spare.min(MOST_SPARE * em) } else { spare };
    frame.y = Range::new(0.0, rows.len() as f64);
    frame.grid[0] = Vec::new();
    frame.outlined = false;
    let mut top = area.y0;
    for (row, words) in rows.iter().zip(words) {
        let whole = Rect { y0: top, y1: top + words.height() * em + spare, ..area };
        if row.alarm {
            let gap = 0.2 * spare + 0.08 * em;
            let tinted = Rect { y0: whole.y0 + gap, y1: whole.y1 - gap, ..whole.inflate(MARGIN * em, MARGIN * em) };
            drawing.shapes.push(Shape::Block(tinted, Ink::Alarm, 0.09));
        }
        let ink = if row.alarm { Ink::Alarm } else { Ink::Text };
        let mut y = top + AFTER_ROW * em / 2.0 + 0.3 * spare;
        let taken = if words.has_two_headings { 0.0 } else { page.measure(&row.right.text, em) + 0.5 * em };
        drawing.write(page.text(
            page.elided(&row.left, em, area.width() - taken),
            Point::new(area.x0, y + LINE * em / 2.0),
            0.0,
            1.0,
            ink,
        ));
        y += f64::from(words.has_two_headings) * LINE * em;
        let right = page.elided(&row.right.text, em, area.width());
        drawing.write(page.text(right, Point::new(area.x1, y + LINE * em / 2.0), 1.0, 1.0, ink));
        frame.bands.push([y + LINE * em, y + (LINE + BAR) * em + 0.4 * spare]);
        y += (LINE + BAR) * em + 0.4 * spare;
        for (index, line) in words.lines.into_iter().enumerate() {
            let at = Point::new(area.x0, y + (index as f64 + 0.5) * SMALL * LINE * em);
            drawing.write(page.text(line, at, 0.0, SMALL, Ink::Faint));
        }
        drawing.rows.push(whole);
        top = whole.y1;
    }
    if !rows.is_empty() {
        frame.area.y1 = top;
    }
}
