//! A port on a page, from left to right: flows, queues, gauges, gates, the link and its far end. All packets have one scale.

use super::rect::RectExt;
use super::{Drawing, Frame, LINE, MARGIN, Page, Pen, Point, Rect, SMALL, Shape};
use crate::plot::{Dash, Figure, Fill, Gauge, Ink, Part, PicturedPacket, PicturedQueue, PortPicture};

// Lengths in type sizes.
/// A queue's row has a line of words above its packets and one below.
const LEAST_ROW: f64 = WORDS_OF_A_ROW + 1.6;
const USUAL_ROW: f64 = 5.1;
const TALLEST_ROW: f64 = 6.6;
const WORDS_OF_A_ROW: f64 = 2.0 * SMALL * LINE + 1.0;
/// Above the rows, for the instant.
const TOP: f64 = 1.4;
/// The link has more lines below it than a row has.
const ACTIVITY_LINES: usize = 3;
/// A narrower page does not name the flows.
const NARROW_PAGE: f64 = 44.0;
const GAUGE_COLUMN: f64 = 4.8;
const GATE_COLUMN: f64 = 3.2;
const JUNCTION: f64 = 1.6;

/// Where the columns run.
struct Columns {
    flows: [f64; 2],
    queues: [f64; 2],
    gauges: [f64; 2],
    gates: [f64; 2],
    link: [f64; 2],
    far_end: [f64; 2],
    /// The width of one bit.
    scale: f64,
}

struct Painter<'a> {
    drawing: &'a mut Drawing,
    columns: Columns,
    /// Of a packet.
    thickness: f64,
}

fn length([from, to]: [f64; 2]) -> f64 {
    to - from
}

/// Around rows of this height, what the link's words need beyond them.
fn overhang(rows: usize, row: f64) -> f64 {
    let below = (row - WORDS_OF_A_ROW) / 2.0 + 0.4 + ACTIVITY_LINES as f64 * SMALL * LINE;
    (below - rows as f64 * row / 2.0).max(0.0)
}

/// The least, or else that which suits it.
pub(super) fn height(picture: &PortPicture, page: Page, is_roomy: bool) -> f64 {
    let rows = picture.queues.len();
    let row = if is_roomy { USUAL_ROW } else { LEAST_ROW };
    (TOP + rows as f64 * row + overhang(rows, row) + 2.0 * MARGIN) * page.type_size
}

impl Columns {
    fn of(picture: &PortPicture, page: Page, room: Rect) -> Self {
        let em = page.type_size;
        let has = |part: fn(&PicturedQueue) -> bool| f64::from(picture.queues.iter().any(part));
        let longest = picture.queues.iter().map(|queue| page.measure(&queue.flows, SMALL * em)).fold(0.0, f64::max);
        let flows = if page.width < NARROW_PAGE * em { 0.0 } else { longest.min(0.12 * room.width()) + 1.8 * em };
        let gauges = has(|queue| queue.gauge.is_some()) * GAUGE_COLUMN * em;
        let gates = has(|queue| queue.is_open.is_some()) * GATE_COLUMN * em;
        let rest = (room.width() - flows - gauges - gates - JUNCTION * em).max(3.0 * em);
        let mut end = room.x0;
        let [flows, queues, gauges, gates, _, link, far_end] =
            [flows, 0.46 * rest, gauges, gates, JUNCTION * em, 0.24 * rest, 0.3 * rest].map(|width| {
                end += width;
                [end - width, end]
            });
        let scale = (0.96 * length(queues) / picture.capacity).min(0.96 * length(link) / picture.largest);
        Self { flows, queues, gauges, gates, link, far_end, scale }
    }
}

impl Painter<'_> {
    fn em(&self) -> f64 {
        self.drawing.page.type_size
    }

    /// A column's part of the row whose middle is at `y`.
    fn cell(&self, [from, to]: [f64; 2], y: f64) -> Rect {
        Rect::new(from, y - self.thickness / 2.0, to, y + self.thickness / 2.0)
    }

    /// The middle of a line of words: −1 is just above the packets at `y`, and 1 just below.
    fn line_at(&self, y: f64, line: f64) -> f64 {
        y + line.signum() * (self.thickness / 2.0 + 0.25 * self.em())
            + (line - line.signum() / 2.0) * SMALL * LINE * self.em()
    }

    fn write(&mut self, words: &str, span: [f64; 2], y: f64, align: f64, ink: Ink) {
        let page = self.drawing.page;
        if length(span) < page.type_size {
            return;
        }
        let words = page.elided(words, SMALL * page.type_size, length(span));
        self.drawing.write(page.text(words, Point::new(span[0] + align * length(span), y), align, SMALL, ink));
    }

    fn stroke(&mut self, points: &[(f64, f64)], ink: Ink, width: f64) {
        self.drawing.brush().stroke(points.iter().map(|&point| point.into()).collect(), ink, width);
    }

    fn glow(&mut self, area: Rect) {
        let reach = 0.3 * self.em();
        self.drawing.shapes.push(Shape::Block(area.inflate(reach, reach), Ink::Glow, 0.8));
    }

    /// Returns whether its whole name is on it.
    fn packet(&mut self, packet: &PicturedPacket, place: Rect) -> bool {
        let page = self.drawing.page;
        let unit = page.stroke_unit();
        let mut area = place.inflate(-(0.7 * unit).min(0.2 * place.width()), -2.0 * unit);
        area.x1 = area.x1.max(area.x0 + 0.7 * unit);
        if packet.is_highlighted {
            self.drawing.shapes.push(Shape::Block(area.inflate(0.0, 5.0 * unit), Ink::Glow, 1.0));
        }
        let fill = if packet.counts { Fill::Solid } else { Fill::Hatched };
        self.drawing.brush().block(area, fill, packet.ink, 1.0, true);
        let names = [format!("{} #{}", packet.flow, packet.number), format!("#{}", packet.number)];
        let fits = |name: &String| page.measure(name, SMALL * page.type_size) + 3.0 * unit < area.width();
        let is_named = fits(&names[0]) && packet.counts;
        if let Some(name) = names.into_iter().find(fits).filter(|_| packet.counts) {
            self.drawing.write(page.text(name, area.center(), 0.5, SMALL, Ink::Paper));
        }
        if packet.is_selected {
            self.drawing.brush().stroke(area.inflate(0.0, 2.5 * unit).outline(), Ink::Accent, 3.6);
        }
        self.drawing.packets.push((packet.id, area));
        is_named
    }

    fn flows(&mut self, queue: &PicturedQueue, y: f64) {
        let [from, to] = self.columns.flows;
        let em = self.em();
        if from == to {
            return;
        }
        self.write(&queue.flows, [from, to - 1.7 * em], y, 1.0, Ink::Text);
        let tip = to - 0.2 * em;
        self.stroke(&[(to - 1.4 * em, y), (tip - 0.3 * em, y)], Ink::Faint, 1.2);
        let head = [(tip, y), (tip - 0.5 * em, y - 0.25 * em), (tip - 0.5 * em, y + 0.25 * em)];
        self.drawing.shapes.push(Shape::Polygon(head.map(Point::from).into(), Ink::Faint, 1.0));
    }

    /// Open at its tail, with its head towards the link.
    fn queue(&mut self, queue: &PicturedQueue, y: f64) {
        let span = self.columns.queues;
        let Rect { x0, y0, x1, y1 } = self.cell(span, y);
        self.stroke(&[(x0, y0), (x1, y0), (x1, y1), (x0, y1)], Ink::Text, 1.1);
        let mut head = x1 - self.drawing.page.stroke_unit();
        let mut left_out = queue.packets.len() + queue.further;
        for packet in &queue.packets {
            let tail = head - packet.bits * self.columns.scale;
            if tail < x0 {
                break;
            }
            let is_named = self.packet(packet, self.cell([tail, head], y));
            if packet.is_selected && !is_named {
                let free = [x0 + self.drawing.page.measure(&queue.name, self.em()), head];
                self.write(
                    &format!("{} #{}", packet.flow, packet.number),
                    free,
                    self.line_at(y, -1.0),
                    1.0,
                    Ink::Accent,
                );
            }
            head = tail;
            left_out -= 1;
        }
        let name =
            if left_out > 0 { format!("{}, and {left_out} more behind", queue.name) } else { queue.name.clone() };
        self.write(&name, span, self.line_at(y, -1.0), 0.0, queue.ink.for_words());
        // Where no gauge follows, there is room for more.
        let end = if queue.gauge.is_some() { span[1] } else { self.columns.gauges[1] };
        self.write(&queue.status, [span[0], end], self.line_at(y, 1.0), 0.0, Ink::Text);
    }

    /// A bar that grows up or down from 0.
    fn gauge(&mut self, gauge: &Gauge, ink: Ink, y: f64) {
        let span = self.columns.gauges;
        let middle = span[0].midpoint(span[1]);
        let half = 0.6 * self.em();
        let area = self.cell([middle - half, middle + half], y).inflate(0.0, 0.15 * self.em());
        let [zero, level] = [0.0, gauge.level].map(|level| area.y1 - gauge.range.share(level) * area.height());
        if gauge.is_highlighted {
            self.glow(area);
        }
        self.drawing.shapes.push(Shape::Block(area, Ink::Paper, 1.0));
        if gauge.level != 0.0 {
            let bar = Rect::new(area.x0, zero.min(level), area.x1, zero.max(level));
            self.drawing.shapes.push(Shape::Block(bar, ink, if gauge.level < 0.0 { 0.45 } else { 1.0 }));
        }
        self.drawing.brush().stroke(area.outline(), Ink::Faint, 0.9);
        self.stroke(&[(area.x0 - 0.3 * half, zero), (area.x1 + 0.3 * half, zero)], Ink::Text, 1.4);
        self.write(&gauge.name, span, self.line_at(y, -1.0), 0.5, Ink::Faint);
        self.write(&gauge.reading, span, self.line_at(y, 1.0), 0.5, Ink::Text);
    }

    /// Two leaves, which meet if it is closed.
    fn gate(&mut self, is_open: bool, y: f64) {
        let span = self.columns.gates;
        let x = span[0].midpoint(span[1]);
        let reach = self.thickness / 2.0;
        let (gap, ink, words) = if is_open { (0.6 * reach, Ink::Text, "open") } else { (0.0, Ink::Alarm, "closed") };
        for side in [-1.0, 1.0] {
            self.stroke(&[(x, y + side * gap), (x, y + side * reach)], ink, 4.0);
        }
        self.write("gate", span, self.line_at(y, -1.0), 0.5, Ink::Faint);
        self.write(words, span, self.line_at(y, 1.0), 0.5, ink);
    }

    /// From a queue's head to the link.
    fn way(&mut self, queue: &PicturedQueue, y: f64, link: f64) {
        let (ink, width) = if queue.is_served { (queue.ink, 3.0) } else { (Ink::Faint, 0.9) };
        let Columns { queues, gates, link: [entry, _], .. } = self.columns;
        self.stroke(&[(queues[1], y), (gates[1] + 0.3 * self.em(), y), (entry, link)], ink, width);
    }

    /// A packet slides over the line at its end.
    fn link(&mut self, picture: &PortPicture, y: f64) {
        let Columns { link, far_end, scale, .. } = self.columns;
        let pipe = self.cell(link, y);
        if picture.is_link_highlighted {
            self.glow(pipe);
        }
        self.drawing.shapes.push(Shape::Block(pipe, Ink::Grid, 1.0));
        for side in [pipe.y0, pipe.y1] {
            self.stroke(&[(pipe.x0, side), (pipe.x1, side)], Ink::Text, 1.1);
        }
        if let Some(packet) = &picture.on_the_wire {
            self.packet(packet, self.cell([link[1] - packet.bits * scale, link[1]], y));
        }
        let mut from = far_end[0];
        for packet in &picture.received {
            let to = (from + packet.bits * scale).min(far_end[1]);
            if to > from {
                self.packet(packet, self.cell([from, to], y));
            }
            from = to;
        }
        let ends = vec![Point::new(link[1], pipe.y0 - 1.3 * self.em()), Point::new(link[1], pipe.y1 + 0.2 * self.em())];
        let pen = Pen { ink: Ink::Text, width: 1.4 * self.drawing.page.stroke_unit(), dash: Dash::DASHED };
        self.drawing.shapes.push(Shape::Stroke(ends, pen));
        let gap = 0.4 * self.em();
        // Where it is short, the link goes by its rate alone.
        let is_short = self.drawing.page.measure(&picture.link, SMALL * self.em()) > length(link) - gap;
        let name = picture.link.rsplit(", ").next().filter(|_| is_short).unwrap_or(&picture.link);
        self.write(name, [link[0], link[1] - gap], self.line_at(y, -1.0), 0.0, Ink::Faint);
        self.write(&picture.delivered, [far_end[0] + gap, far_end[1]], self.line_at(y, -1.0), 0.0, Ink::Text);
        let span = [link[0], far_end[1]];
        let mut lines = self.drawing.page.wrapped(&picture.activity, SMALL * self.em(), length(span));
        let last = lines.split_off(lines.len().min(ACTIVITY_LINES - 1)).join(" ");
        for (line, words) in (1..).zip(lines.iter().chain([&last])) {
            self.write(words, span, self.line_at(y, f64::from(line)) + 0.1 * self.em(), 0.0, Ink::Text);
        }
    }
}

pub(super) fn draw(drawing: &mut Drawing, figure: &Figure, picture: &PortPicture, room: Rect) {
    let page = drawing.page;
    let em = page.type_size;
    let room = room.inflate(-MARGIN * em, -MARGIN * em);
    let count = picture.queues.len();
    let free = room.height() / em - TOP;
    let row = ((free - overhang(count, USUAL_ROW)) / count as f64).clamp(LEAST_ROW, TALLEST_ROW);
    let top = room.y0 + (TOP + (free - count as f64 * row - overhang(count, row)).max(0.0) / 2.0) * em;
    let middle_of = |index: usize| top + (index as f64 + 0.5) * row * em;
    let link = top + count as f64 * row * em / 2.0;
    let instant = page.elided(&picture.instant, em, room.width());
    drawing.write(page.text(instant, Point::new(room.x0, top - TOP * em / 2.0), 0.0, 1.0, Ink::Text));

    let thickness = (row - WORDS_OF_A_ROW).min(2.8) * em;
    let mut painter = Painter { drawing, columns: Columns::of(picture, page, room), thickness };
    for (index, queue) in picture.queues.iter().enumerate() {
        let y = middle_of(index);
        painter.flows(queue, y);
        painter.way(queue, y, link);
        painter.queue(queue, y);
        if let Some(gauge) = &queue.gauge {
            painter.gauge(gauge, queue.ink, y);
        }
        if let Some(is_open) = queue.is_open {
            painter.gate(is_open, y);
        }
    }
    painter.link(picture, link);
    let x = figure.x.range;
    let grid = Default::default();
    drawing.frames.push(Frame {
        id: Part::Port,
        area: room,
        x,
        y: x,
        bands: Vec::new(),
        grid,
        units: [1.0; 2],
        outlined: false,
    });
}
