//! Stacks a figure's panels on a page, with one gutter, a heading and legend over each, and the x axis below.

use super::labels::Labeller;
use super::marks::Brush;
use super::ticks::{Ticks, ticks};
use super::{Area, Drawing, Frame, LINE, LegendEntry, Page, Shape};
use crate::figure::{Figure, Fill, Geometry, Ink, Mark, Panel, Point, Range, Row, Vertical, plain};
use crate::quantity::Worded;

// Lengths in type sizes.
const MARGIN: f32 = 0.3;
const SWATCH: f32 = 1.7;
const BAR: f32 = 0.95;
const PANEL_GAP: f32 = 0.25;
const X_AXIS: f32 = 2.0 * LINE + 0.35;
/// The least height of a panel of weight 1.
const LEAST_PANEL: f32 = 2.9;
/// The greatest height of a lane.
const TALLEST_LANE: f32 = 3.4;
/// The size of ticks, legends and formulas.
const SMALL: f32 = 0.9;

/// A panel's heading and legend, flowed into lines. Each item has its line and its left edge.
struct Header<'a> {
    heading: String,
    entries: Vec<(usize, f32, &'a Mark, String)>,
    lines: usize,
}

impl<'a> Header<'a> {
    fn of(panel: &'a Panel, heading: &str, page: Page) -> Self {
        let (em, left) = (page.type_size, MARGIN * page.type_size);
        let room = page.width - 2.0 * left;
        let heading = page.elided(heading, em, room);
        let (mut line, mut x) =
            (0, left + page.measure(&heading, em) + if heading.is_empty() { 0.0 } else { 0.9 * em });
        let mut entries: Vec<(usize, f32, &Mark, String)> = Vec::new();
        for mark in panel.marks.iter().filter(|mark| !mark.name.is_empty() && (page.interactive || !mark.hidden)) {
            if entries.iter().any(|entry| entry.2.name == mark.name) {
                continue;
            }
            let name = page.elided(&mark.name, SMALL * em, room - (SWATCH + 0.35) * em);
            let width = (SWATCH + 0.35) * em + page.measure(&name, SMALL * em);
            if x + width > left + room && x > left {
                (line, x) = (line + 1, left);
            }
            entries.push((line, x, mark, name));
            x += width + 0.7 * em;
        }
        Self { lines: if heading.is_empty() && entries.is_empty() { 0 } else { line + 1 }, heading, entries }
    }

    fn height(&self, page: Page) -> f32 {
        (self.lines as f32 * LINE + 0.15) * page.type_size
    }
}

/// The heading of a panel's y axis. It does not depend on the panel's height.
fn heading_of(panel: &Panel) -> String {
    match &panel.y {
        Vertical::Scale(axis) => ticks(axis, 1.0, |_| 1.0).heading,
        _ => panel.name().to_owned(),
    }
}

/// A row's lines of small print, and whether its right-hand words need a line of their own.
fn row_lines(row: &Row, page: Page) -> (Vec<String>, bool) {
    let (em, room) = (page.type_size, page.width - 4.0 * MARGIN * page.type_size);
    (
        page.wrapped(&row.below.text, SMALL * em, room),
        page.measure(&row.left, em) + page.measure(&row.right.text, em) + 0.7 * em > room,
    )
}

fn row_height(lines: usize, two_headings: bool, page: Page) -> f32 {
    (LINE * (1.0 + f32::from(two_headings)) + BAR + lines as f32 * SMALL * 1.16 + 0.12) * page.type_size
}

/// The height that gives a panel of weight 1 a frame of at least `frame_height`, and each row all its words.
pub(crate) fn natural_height(figure: &Figure, page: Page, frame_height: f32) -> f32 {
    let panel_height = |panel: &Panel| {
        let scaled = panel.weight * frame_height.max(LEAST_PANEL * page.type_size);
        let frame = match &panel.y {
            Vertical::Rows(rows) => {
                rows.iter().map(|row| row_lines(row, page)).map(|(lines, two)| row_height(lines.len(), two, page)).sum()
            }
            // Alone on a page, lanes have no other panel to take what they do not need.
            Vertical::Lanes(names) if figure.panels.len() == 1 => {
                scaled.min(names.len() as f32 * TALLEST_LANE * page.type_size)
            }
            _ => scaled,
        };
        Header::of(panel, &heading_of(panel), page).height(page) + frame + PANEL_GAP * page.type_size
    };
    figure.panels.iter().map(panel_height).sum::<f32>() + (X_AXIS + MARGIN) * page.type_size + 0.01
}

/// Shares a height by weight. What lanes do not need goes to the other panels.
fn frame_heights(figure: &Figure, height: f32, em: f32) -> Vec<f32> {
    let whole: f32 = figure.panels.iter().map(|panel| panel.weight).sum();
    let of_lanes = |panel: &Panel| match &panel.y {
        Vertical::Lanes(names) => Some((height * panel.weight / whole).min(names.len() as f32 * TALLEST_LANE * em)),
        _ => None,
    };
    let left = height - figure.panels.iter().filter_map(of_lanes).sum::<f32>();
    let others: f32 = figure.panels.iter().filter(|panel| of_lanes(panel).is_none()).map(|panel| panel.weight).sum();
    figure.panels.iter().map(|panel| of_lanes(panel).unwrap_or(left * panel.weight / others)).collect()
}

impl Drawing {
    pub fn of(figure: &Figure, page: Page) -> Self {
        let em = page.type_size;
        let headers: Vec<Header<'_>> =
            figure.panels.iter().map(|panel| Header::of(panel, &heading_of(panel), page)).collect();
        let fixed =
            headers.iter().map(|header| header.height(page) + PANEL_GAP * em).sum::<f32>() + (X_AXIS + MARGIN) * em;
        let heights = frame_heights(figure, (page.height - fixed).max(1.0), em);
        let y_ticks = figure.panels.iter().zip(&heights).map(|(panel, &height)| {
            let Vertical::Scale(axis) = &panel.y else { return None };
            Some(ticks(axis, height, |_| (height / 7.0).clamp(1.24 * em, 3.2 * em)))
        });
        let y_ticks: Vec<Option<Ticks>> = y_ticks.collect();
        let labels = y_ticks.iter().flatten().flat_map(|ticks| &ticks.values).map(|tick| &tick.1);
        let names =
            figure.panels.iter().flat_map(|panel| if let Vertical::Lanes(names) = &panel.y { &names[..] } else { &[] });
        // In whole steps, so that the frames stay put while the labels change a little.
        let gutter = labels.chain(names).map(|words| page.measure(words, SMALL * em)).reduce(f32::max);
        let gutter =
            gutter.map_or(MARGIN * em, |widest| ((widest / em).max(2.4).ceil() * em).min(0.25 * page.width) + 0.4 * em);
        let (left, right) = (MARGIN * em + gutter, (page.width - 2.0 * MARGIN * em).max(MARGIN * em + gutter + 1.0));
        let x_ticks = ticks(&figure.x, right - left, |label| {
            (page.measure(label, SMALL * em) + 1.2 * em).max(4.0 * em).max((right - left) / 14.0)
        });
        let mut drawing = Self {
            page,
            frames: Vec::new(),
            shapes: Vec::new(),
            legend: Vec::new(),
            notes: Vec::new(),
            rows: Vec::new(),
        };
        let mut top = MARGIN * em;
        for (((panel, header), y_ticks), height) in figure.panels.iter().zip(&headers).zip(y_ticks).zip(heights) {
            drawing.header(header, top);
            let heading = Area::between([0.0, top], [page.measure(&header.heading, em), top + LINE * em]);
            drawing.notes.push((heading, panel.id.meaning().to_owned()));
            top += header.height(page);
            let area = Area { left, top, right, bottom: top + height };
            let grid = [x_ticks.values.iter().map(|tick| tick.0).collect(), Vec::new()];
            let mut frame = Frame {
                id: panel.id,
                area,
                x: figure.x.range,
                y: figure.x.range,
                bands: Vec::new(),
                grid,
                units: [x_ticks.unit.size(), 1.0],
                outlined: true,
            };
            match (&panel.y, y_ticks) {
                (Vertical::Scale(axis), Some(ticks)) => drawing.scale(&mut frame, axis.range, ticks),
                (Vertical::Lanes(names), _) => drawing.lanes(&mut frame, names),
                (Vertical::Rows(rows), _) => drawing.rows(&mut frame, rows),
                (Vertical::Scale(_), None) => {}
            }
            top = frame.area.bottom + PANEL_GAP * em;
            drawing.panel(frame, panel);
        }
        drawing.x_axis(x_ticks, top, figure.x.glows);
        drawing
    }

    fn brush(&mut self) -> Brush<'_> {
        Brush { shapes: &mut self.shapes, unit: self.page.stroke_unit() }
    }

    /// `scale` is its size in type sizes.
    fn write(&mut self, words: String, at: [f32; 2], align: f32, scale: f32, ink: Ink) {
        if !words.is_empty() {
            self.shapes.push(Shape::Text(self.page.text(words, at, align, scale, ink)));
        }
    }

    fn header(&mut self, header: &Header<'_>, top: f32) {
        let em = self.page.type_size;
        let middle = |line: usize| top + (line as f32 + 0.5) * LINE * em;
        self.write(header.heading.clone(), [MARGIN * em, middle(0)], 0.0, 1.0, Ink::Text);
        for (line, left, mark, name) in &header.entries {
            let (y, words_at) = (middle(*line), left + (SWATCH + 0.35) * em);
            self.brush().swatch(Area::between([*left, y - 0.38 * em], [left + SWATCH * em, y + 0.38 * em]), mark);
            self.legend.push(LegendEntry {
                area: Area::between(
                    [*left, y - 0.6 * em],
                    [words_at + self.page.measure(name, SMALL * em), y + 0.6 * em],
                ),
                id: mark.id,
                name: Worded { text: plain(&mark.name), exact: mark.exact.clone() },
            });
            self.write(name.clone(), [words_at, y], 0.0, SMALL, if mark.hidden { Ink::Faint } else { Ink::Text });
        }
    }

    fn scale(&mut self, frame: &mut Frame, range: Range, ticks: Ticks) {
        let (em, area) = (self.page.type_size, frame.area);
        (frame.y, frame.units[1], frame.grid[1]) =
            (range, ticks.unit.size(), ticks.values.iter().map(|tick| tick.0).collect());
        for (value, label) in ticks.values {
            // A label may reach a little past its frame, but not into the heading or the x axis.
            let y = frame.spot([0.0, value])[1];
            if y > area.top + 0.3 * em && self.page.measure(&label, SMALL * em) < area.left - 0.4 * em {
                self.write(label, [area.left - 0.35 * em, y.min(area.bottom - 0.22 * em)], 1.0, SMALL, Ink::Faint);
            }
        }
    }

    fn lanes(&mut self, frame: &mut Frame, names: &[String]) {
        let (em, area) = (self.page.type_size, frame.area);
        let height = area.height() / names.len() as f32;
        frame.y = Range::new(0.0, names.len() as f64);
        frame.bands =
            (0..names.len()).map(|lane| [lane, lane + 1].map(|edge| area.top + edge as f32 * height)).collect();
        frame.grid[1] = (1..names.len()).map(|lane| lane as f64).collect();
        let scale = SMALL.min(height / em / 1.13);
        for (name, [top, bottom]) in names.iter().zip(&frame.bands) {
            self.write(
                self.page.elided(name, scale * em, area.left - (MARGIN + 0.35) * em),
                [area.left - 0.35 * em, top.midpoint(*bottom)],
                1.0,
                scale,
                Ink::Text,
            );
        }
    }

    fn rows(&mut self, frame: &mut Frame, rows: &[Row]) {
        let (page, em, area) = (self.page, self.page.type_size, frame.area);
        let mut words: Vec<(Vec<String>, bool)> = rows.iter().map(|row| row_lines(row, page)).collect();
        let needed = |words: &[(Vec<String>, bool)]| {
            words.iter().map(|(lines, two)| row_height(lines.len(), *two, page)).sum::<f32>()
        };
        if needed(&words) > area.height() {
            words.iter_mut().for_each(|(lines, _)| lines.clear());
        }
        let spare = ((area.height() - needed(&words)) / rows.len().max(1) as f32).clamp(0.0, 2.5 * em);
        (frame.y, frame.grid[0], frame.outlined) = (Range::new(0.0, rows.len() as f64), Vec::new(), false);
        let mut top = area.top;
        for (row, (lines, two_headings)) in rows.iter().zip(words) {
            let whole = Area { top, bottom: top + row_height(lines.len(), two_headings, page) + spare, ..area };
            if row.alarm {
                self.shapes.push(Shape::Block(
                    Area {
                        top: whole.top + 0.2 * spare,
                        bottom: whole.bottom - 0.2 * spare,
                        ..whole.grown(MARGIN * em)
                    },
                    Ink::Alarm,
                    0.11,
                ));
            }
            let (ink, mut y) = (if row.alarm { Ink::Alarm } else { Ink::Text }, top + 0.3 * spare);
            self.write(self.page.elided(&row.left, em, area.width()), [area.left, y + LINE * em / 2.0], 0.0, 1.0, ink);
            y += f32::from(two_headings) * LINE * em;
            self.write(
                self.page.elided(&row.right.text, em, area.width()),
                [area.right, y + LINE * em / 2.0],
                1.0,
                1.0,
                ink,
            );
            frame.bands.push([y + LINE * em, y + (LINE + BAR) * em + 0.4 * spare]);
            y += (LINE + BAR) * em + 0.4 * spare;
            for (index, line) in lines.into_iter().enumerate() {
                self.write(line, [area.left, y + (index as f32 + 0.5) * SMALL * 1.16 * em], 0.0, SMALL, Ink::Faint);
            }
            self.rows.push(whole);
            top = whole.bottom;
        }
        frame.area.bottom = top.max(area.top + 1.0);
    }

    fn panel(&mut self, frame: Frame, panel: &Panel) {
        let (index, Area { left, top, right, bottom }) = (self.frames.len(), frame.area);
        let shown: Vec<&Mark> = panel.marks.iter().filter(|mark| !mark.hidden).collect();
        let has_tags = shown.iter().any(|mark| !mark.tag.is_empty());
        let mut labeller = Labeller { frame: frame.area, strokes: Vec::new(), taken: Vec::new() };
        let mut tags = Vec::new();
        shown.iter().filter(|mark| mark.glows).for_each(|mark| self.brush().glow(&frame, mark));
        for mark in shown {
            let footprint = self.brush().mark(index, &frame, mark, has_tags);
            labeller.strokes.extend(footprint.strokes);
            match &mark.geometry {
                _ if mark.tag.is_empty() => {}
                Geometry::Boxes(boxes, _) => self.tag_boxes(&frame, mark, boxes),
                _ => tags.push((mark, footprint.anchors)),
            }
        }
        let outline = if frame.outlined {
            vec![[left, top], [right, top], [right, bottom], [left, bottom], [left, top]]
        } else {
            vec![[left, bottom], [right, bottom]]
        };
        self.brush().stroke(outline, Ink::Faint, 0.6);
        // Distances choose first: they are the point of the picture.
        tags.sort_by_key(|(mark, _)| !matches!(mark.geometry, Geometry::Arrow(..)));
        for (mark, anchors) in tags {
            let size = self.page.type_size;
            let text = self.page.text(
                self.page.elided(&mark.tag, size, frame.area.width() - size),
                [0.0; 2],
                0.5,
                1.0,
                mark.ink,
            );
            if let Some(text) = labeller.place(text, &anchors) {
                self.notes.extend((!mark.exact.is_empty()).then(|| (text.area(), mark.exact.clone())));
                self.shapes.extend([Shape::Block(text.area().grown(0.05 * size), Ink::Paper, 0.8), Shape::Text(text)]);
            }
        }
        self.frames.push(frame);
    }

    /// Writes a mark's tag inside each of its boxes that has room for it.
    fn tag_boxes(&mut self, frame: &Frame, mark: &Mark, boxes: &[[Point; 2]]) {
        let size = SMALL * self.page.type_size;
        let in_view = |[x, y]: Point| frame.spot([x.clamp(frame.x.low, frame.x.high), y]);
        for area in boxes.iter().map(|[from, to]| Area::between(in_view(*from), in_view(*to))) {
            if self.page.measure(&mark.tag, size) + 0.5 * size < area.width() && size < area.height() {
                let at = [area.left.midpoint(area.right), area.top.midpoint(area.bottom)];
                let is_solid = matches!(mark.geometry, Geometry::Boxes(_, Fill::Solid));
                self.write(mark.tag.clone(), at, 0.5, SMALL, if is_solid { Ink::Paper } else { Ink::Text });
            }
        }
    }

    fn x_axis(&mut self, ticks: Ticks, top: f32, glows: bool) {
        let (em, width) = (self.page.type_size, self.page.width);
        let Some(frame) = self.frames.last().cloned() else { return };
        if glows {
            self.shapes.push(Shape::Block(Area { top, bottom: top + 2.0 * LINE * em, ..frame.area }, Ink::Glow, 0.7));
        }
        for (value, label) in ticks.values {
            let (x, half) = (frame.spot([value, 0.0])[0], self.page.measure(&label, SMALL * em) / 2.0);
            self.brush().stroke(vec![[x, frame.area.bottom], [x, frame.area.bottom + 0.25 * em]], Ink::Faint, 0.6);
            if x - half >= 0.0 && x + half <= width {
                self.write(label, [x, top + 0.5 * LINE * em], 0.5, SMALL, Ink::Faint);
            }
        }
        let heading = self.page.elided(&ticks.heading, em, frame.area.width());
        self.write(heading, [frame.area.left.midpoint(frame.area.right), top + 1.45 * LINE * em], 0.5, 1.0, Ink::Text);
    }
}
