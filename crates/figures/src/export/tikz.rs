//! A drawing as TikZ, with each curve as a pgfplots plot in the units of its axes.

use std::collections::BTreeSet;

use lastbit_engine::words::short_float;

use super::outline::{Step, UNITS, outline};
use super::{Sheet, length, tex};
use crate::layout::{Frame, Pen, Point, Shape, Text, Typeface};
use crate::plot::{Ink, Range};

/// IEEEtran's columns are a point narrower than they are said to be, so in a document a figure gives up its margins.
const TRIM: &str = "\\leavevmode\\kern-0.75bp\\relax";

struct Writer<'a> {
    sheet: &'a Sheet,
    colours: BTreeSet<String>,
}

fn coordinates(point: impl Into<Point>) -> String {
    let Point { x, y } = point.into();
    format!("({},{})", length(x), length(-y))
}

/// A few to a line, as TeX reads only so much at once.
fn listed(items: Vec<String>, separator: &str) -> String {
    items.chunks(8).map(|line| line.join(separator)).collect::<Vec<_>>().join(&format!("{}\n  ", separator.trim_end()))
}

fn path(points: &[Point]) -> String {
    listed(points.iter().copied().map(coordinates).collect(), " -- ")
}

pub(super) fn document(sheet: &Sheet) -> String {
    tex::standalone_or_input("\\usepackage{pgfplots}\\pgfplotsset{compat=1.16}", TRIM, &picture(sheet))
}

/// It needs pgfplots.
pub fn picture(sheet: &Sheet) -> String {
    let mut writer = Writer { sheet, colours: BTreeSet::new() };
    let drawing = &sheet.drawing;

    let mut lines =
        vec![format!("\\useasboundingbox (0,0) rectangle {};", coordinates((drawing.page.width, drawing.page.height)))];

    let frame_of = |shape: &Shape| if let Shape::Series(frame, ..) = shape { Some(*frame) } else { None };

    // Neighbouring series share an axis. The order of all shapes stays as it is on the screen.
    for run in drawing.shapes.chunk_by(|left, right| frame_of(left) == frame_of(right)) {
        let frame = frame_of(&run[0]).map(|index| &drawing.frames[index]);
        lines.extend(frame.map(axis));
        lines.extend(run.iter().map(|shape| writer.shape(shape)));
        lines.extend(frame.map(|_| "\\end{axis}".to_owned()));
    }
    let colours: String =
        writer.colours.iter().map(|code| format!("\\definecolor{{lastbit{code}}}{{HTML}}{{{code}}}\n")).collect();
    format!(
        "\\begin{{tikzpicture}}[x=1bp, y=1bp, line join=round, inner sep=0pt]\n{colours}{}\n\\end{{tikzpicture}}",
        lines.join("\n")
    )
}

/// What is subtracted from an axis's values: its start, if TeX's arithmetic could not tell its ends apart.
fn origin(range: Range) -> f64 {
    if range.length() < 1e-2 * range.low.abs() { range.low } else { 0.0 }
}

/// A value in the unit of its axis, rounded to a hundred-thousandth of the axis.
fn value(frame: &Frame, axis: usize, value: f64) -> String {
    let range = [frame.x, frame.y][axis];
    let step = 10_f64.powf((range.length() / frame.units[axis]).log10().floor() - 4.0);
    short_float(((value - origin(range)) / frame.units[axis] / step).round() * step)
}

/// A letter that pdflatex lacks, as a picture of its outline.
fn drawn_letter(letter: char, typeface: Typeface, size: f64, colour: &str) -> String {
    let font = typeface.font_for(letter).unwrap_or(typeface.bundled());
    let scaled = |x: f64, y: f64| coordinates((x * size / UNITS, -y * size / UNITS));
    let at = |[x, y]: [f32; 2]| scaled(x.into(), y.into());
    let step = |step: Step| match step {
        Step::Move(corner) => at(corner),
        Step::Line(corner) => format!("-- {}", at(corner)),
        Step::Curve([first, second, end]) => format!(".. controls {} and {} .. {}", at(first), at(second), at(end)),
        Step::Close => "-- cycle".to_owned(),
    };
    let steps = listed(outline(font, letter).into_iter().map(step).collect(), " ");
    let corner = scaled(font.advance(letter) * UNITS, 0.7 * UNITS);
    format!(
        "\\tikz[baseline=0pt, x=1bp, y=1bp]{{\\useasboundingbox (0,0) rectangle {corner}; \\fill[{colour}] {steps};}}"
    )
}

fn axis(frame: &Frame) -> String {
    let [width, height, left, bottom] =
        [frame.area.width(), frame.area.height(), frame.area.x0, -frame.area.y1].map(length);
    let [x_low, x_high, y_low, y_high] = [(0, frame.x.low), (0, frame.x.high), (1, frame.y.low), (1, frame.y.high)]
        .map(|(axis, end)| value(frame, axis, end));
    format!(
        "\\begin{{axis}}[at={{({left}bp,{bottom}bp)}}, anchor=south west, scale only axis, width={width}bp, height={height}bp,\n  \
         hide axis, clip=false, xmin={x_low}, xmax={x_high}, ymin={y_low}, ymax={y_high}]"
    )
}

impl Writer<'_> {
    fn colour(&mut self, ink: Ink) -> String {
        let [red, green, blue] = self.sheet.palette.rgb(ink);
        let code = format!("{red:02X}{green:02X}{blue:02X}");
        self.colours.insert(code.clone());
        format!("lastbit{code}")
    }

    fn fill(&mut self, ink: Ink, opacity: f64) -> String {
        format!(
            "fill={}{}",
            self.colour(ink),
            if opacity < 1.0 { format!(", fill opacity={opacity}") } else { String::new() }
        )
    }

    fn pen(&mut self, pen: Pen) -> String {
        let unit = self.sheet.drawing.page.stroke_unit();
        let dashes: String = pen
            .dash
            .lengths()
            .chunks(2)
            .map(|pair| format!(" on {}bp off {}bp", length(pair[0] * unit), length(pair[1] * unit)))
            .collect();
        format!(
            "draw={}, line width={}bp{}{dashes}",
            self.colour(pen.ink),
            length(pen.width),
            if dashes.is_empty() { "" } else { ", dash pattern=" }
        )
    }

    fn shape(&mut self, shape: &Shape) -> String {
        match shape {
            Shape::Series(index, points, pen) => {
                let frame = &self.sheet.drawing.frames[*index];
                let points = points
                    .iter()
                    .map(|&point| frame.to_data(point))
                    .map(|[x, y]| format!("({},{})", value(frame, 0, x), value(frame, 1, y)));
                format!("\\addplot[{}] coordinates {{{}}};", self.pen(*pen), listed(points.collect(), " "))
            }
            Shape::Stroke(points, pen) => format!("\\path[{}] {};", self.pen(*pen), path(points)),
            Shape::Polygon(points, ink, opacity) => {
                format!("\\path[{}] {} -- cycle;", self.fill(*ink, *opacity), path(points))
            }
            Shape::Block(area, ink, opacity) => format!(
                "\\path[{}] {} rectangle {};",
                self.fill(*ink, *opacity),
                coordinates((area.x0, area.y0)),
                coordinates((area.x1, area.y1))
            ),
            Shape::Circle { centre, radius, fill, outline } => {
                let options: Vec<String> =
                    fill.map(|ink| self.fill(ink, 1.0)).into_iter().chain(outline.map(|pen| self.pen(pen))).collect();
                format!("\\path[{}] {} circle[radius={}bp];", options.join(", "), coordinates(*centre), length(*radius))
            }
            Shape::Text(text) => self.text(text),
        }
    }

    fn text(&mut self, text: &Text) -> String {
        let anchor = ["base west", "base", "base east"][(text.align * 2.0) as usize];
        let size = length(text.size);
        let colour = self.colour(text.ink);
        let typeface = self.sheet.drawing.page.typeface;
        let family = if typeface == Typeface::Serif { "\\rmfamily" } else { "\\sffamily" };
        let turn = if text.is_turned { ", rotate=90" } else { "" };
        let words = tex::label_with(&text.words, |letter| drawn_letter(letter, typeface, text.size, &colour));
        format!(
            "\\node[anchor={anchor}{turn}, text={colour}, font={family}\\fontsize{{{size}}}{{{size}}}\\selectfont] at {} {{{words}}};",
            coordinates(text.origin())
        )
    }
}
