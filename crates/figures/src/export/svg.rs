//! A drawing as SVG.

use super::outline::{Step, UNITS, outline};
use super::{Sheet, length};
use crate::layout::{Font, Pen, Point, Shape, Text, TextRun, Typeface};
use crate::plot::{Ink, plain};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum TextMode {
    /// Glyphs as paths, which need no font. Transparent text on top keeps the words searchable.
    Outlines,
    /// Each run of letters at its place and in its very font, for a converter that has the fonts.
    Exact,
    /// Each label as one text, in the nearest font that an editor finds.
    Editable,
}

struct Writer<'a> {
    sheet: &'a Sheet,
    text_mode: TextMode,
    stem: &'a str,
    /// In the order of their ids.
    glyphs: Vec<(&'static Font, char)>,
}

pub fn escaped(text: &str) -> String {
    let printable = plain(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    printable
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&apos;")
}

fn point_list(points: &[Point]) -> String {
    points.iter().map(|point| format!("{},{}", length(point.x), length(point.y))).collect::<Vec<_>>().join(" ")
}

pub(super) fn document(sheet: &Sheet, text_mode: TextMode) -> String {
    format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{}", element(sheet, text_mode, "g"))
}

fn families(typeface: Typeface) -> &'static str {
    match typeface {
        Typeface::Sans => "DejaVu Sans, Verdana, sans-serif",
        Typeface::Serif => "STIX Two Text, Times New Roman, Liberation Serif, Nimbus Roman, Times, serif",
    }
}

/// For a page of several figures, each of which needs ids of its own.
pub(crate) fn inline(sheet: &Sheet, number: usize) -> String {
    element(sheet, TextMode::Outlines, &format!("figure{number}-"))
}

/// `stem` begins the id of each glyph.
fn element(sheet: &Sheet, text_mode: TextMode, stem: &str) -> String {
    let mut writer = Writer { sheet, text_mode, stem, glyphs: Vec::new() };
    let page = sheet.drawing.page;
    let body: Vec<String> = sheet.drawing.shapes.iter().map(|shape| writer.shape(shape)).collect();
    let define = |(id, &(font, letter)): (usize, &(&Font, char))| {
        format!("<path id=\"{stem}{id}\" d=\"{}\"/>\n", path(font, letter))
    };
    let glyphs: String = writer.glyphs.iter().enumerate().map(define).collect();
    let families = families(page.typeface);
    let width = length(page.width);
    let height = length(page.height);
    let title = escaped(&sheet.figure.title);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" width=\"{width}pt\" height=\"{height}pt\" \
         viewBox=\"0 0 {width} {height}\" stroke-linejoin=\"round\" font-family=\"{families}\" xml:space=\"preserve\">\n\
         <title>{title}</title>\n<defs>\n{glyphs}</defs>\n<rect width=\"{width}\" height=\"{height}\" fill=\"{}\"/>\n{}\n</svg>\n",
        writer.colour(Ink::Paper),
        body.join("\n"),
    )
}

impl Writer<'_> {
    fn colour(&self, ink: Ink) -> String {
        let [red, green, blue] = self.sheet.palette.rgb(ink);
        format!("#{red:02x}{green:02x}{blue:02x}")
    }

    fn fill(&self, ink: Ink, opacity: f64) -> String {
        format!(
            "fill=\"{}\"{}",
            self.colour(ink),
            if opacity < 1.0 { format!(" fill-opacity=\"{opacity}\"") } else { String::new() }
        )
    }

    fn pen(&self, pen: Pen) -> String {
        let dashes: Vec<String> =
            pen.dash.lengths().iter().map(|dash| length(dash * self.sheet.drawing.page.stroke_unit())).collect();
        let dashes =
            if dashes.is_empty() { String::new() } else { format!(" stroke-dasharray=\"{}\"", dashes.join(" ")) };
        format!("stroke=\"{}\" stroke-width=\"{}\"{dashes}", self.colour(pen.ink), length(pen.width))
    }

    fn shape(&mut self, shape: &Shape) -> String {
        match shape {
            Shape::Stroke(points, pen) | Shape::Series(_, points, pen) => {
                format!("<polyline points=\"{}\" fill=\"none\" {}/>", point_list(points), self.pen(*pen))
            }
            Shape::Polygon(points, ink, opacity) => {
                format!("<polygon points=\"{}\" {}/>", point_list(points), self.fill(*ink, *opacity))
            }
            Shape::Block(area, ink, opacity) => {
                let [x, y, width, height] = [area.x0, area.y0, area.width(), area.height()].map(length);
                format!(
                    "<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" {}/>",
                    self.fill(*ink, *opacity)
                )
            }
            Shape::Circle { centre, radius, fill, outline } => {
                let [x, y] = [centre.x, centre.y].map(length);
                let radius = length(*radius);
                let fill = fill.map_or("fill=\"none\"".into(), |ink| self.fill(ink, 1.0));
                let pen = outline.map(|pen| self.pen(pen));
                format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"{radius}\" {fill} {}/>", pen.unwrap_or_default())
            }
            Shape::Text(text) => self.text(text),
        }
    }

    fn text(&mut self, text: &Text) -> String {
        let runs = TextRun::all(&text.words, self.sheet.drawing.page.typeface);
        let starts = TextRun::starts(&runs, runs.iter().map(TextRun::width), text.align);
        let Point { x, y } = text.origin();
        let fill = self.fill(text.ink, 1.0);
        let turn = if text.is_turned {
            format!(" transform=\"rotate(-90 {} {})\"", length(x), length(y))
        } else {
            String::new()
        };
        let place = |run: &TextRun, start: f64| [x + start * text.size, y - run.rise() * text.size].map(length);
        let baseline = length(y);
        let size = length(text.size);
        let mut parts = String::new();
        match self.text_mode {
            TextMode::Editable => {
                let x = length(x);
                let anchor = ["start", "middle", "end"][(text.align * 2.0) as usize];
                let words = spans(&runs, text.size, self.sheet.drawing.page.typeface);
                return format!(
                    "<text x=\"{x}\" y=\"{baseline}\" font-size=\"{size}\" text-anchor=\"{anchor}\" {fill}{turn}>{words}</text>"
                );
            }
            TextMode::Exact => {
                for (run, &start) in runs.iter().zip(&starts) {
                    let [x, y] = place(run, start);
                    let size = length(text.size * run.scale());
                    let family = escaped(&run.font.family);
                    let words = escaped(&run.glyphs);
                    parts += &format!(
                        "<text x=\"{x}\" y=\"{y}\" font-size=\"{size}\" font-family=\"'{family}'\" kerning=\"0\">{words}</text>"
                    );
                }
            }
            TextMode::Outlines => {
                for (run, &start) in runs.iter().zip(&starts) {
                    let [x, y] = place(run, start);
                    // Single precision keeps it short.
                    let scale = (text.size * run.scale() / UNITS) as f32;
                    parts += &format!("<g transform=\"matrix({scale} 0 0 -{scale} {x} {y})\">{}</g>", self.uses(run));
                }
                let left = length(x - text.align * text.length);
                let width = length(text.length);
                let words = escaped(&text.words);
                parts += &format!(
                    "<text x=\"{left}\" y=\"{baseline}\" font-size=\"{size}\" textLength=\"{width}\" fill-opacity=\"0\">{words}</text>"
                );
            }
        }
        format!("<g {fill}{turn}>{parts}</g>")
    }

    /// A run's glyphs, each a use of an outline that is defined once.
    fn uses(&mut self, run: &TextRun) -> String {
        let mut uses = String::new();
        let mut pen = 0.0;
        for letter in run.glyphs.chars() {
            if letter != ' ' {
                let known = self.glyphs.iter().position(|own| std::ptr::eq(own.0, run.font) && own.1 == letter);
                let id = known.unwrap_or_else(|| {
                    self.glyphs.push((run.font, letter));
                    self.glyphs.len() - 1
                });
                uses += &format!("<use xlink:href=\"#{}{id}\" x=\"{}\"/>", self.stem, f64::round(pen));
            }
            pen += run.font.advance(letter) * UNITS;
        }
        uses
    }
}

/// A label's runs as the contents of one text element.
fn spans(runs: &[TextRun], size: f64, typeface: Typeface) -> String {
    let mut spans = String::new();
    let mut rise = 0.0;
    for run in runs {
        let mut style = String::new();
        if run.rise() != rise {
            style += &format!(" dy=\"{}\"", length((rise - run.rise()) * size));
        }
        if run.scale() != 1.0 {
            style += &format!(" font-size=\"{}\"", length(run.scale() * size));
        }
        if run.is_italic {
            style += " font-style=\"italic\"";
        }
        if !std::ptr::eq(run.font, typeface.bundled()) {
            style += &format!(" font-family=\"'{}', {}\"", escaped(&run.font.family), families(typeface));
        }
        let words = escaped(&run.text);
        spans += &if style.is_empty() { words } else { format!("<tspan{style}>{words}</tspan>") };
        rise = run.rise();
    }
    spans
}

/// A glyph as path data.
fn path(font: &Font, letter: char) -> String {
    let step = |step: Step| match step {
        Step::Move([x, y]) => format!("M{x} {y}"),
        Step::Line([x, y]) => format!("L{x} {y}"),
        Step::Curve([[x1, y1], [x2, y2], [x, y]]) => format!("C{x1} {y1} {x2} {y2} {x} {y}"),
        Step::Close => "Z".to_owned(),
    };
    outline(font, letter).into_iter().map(step).collect()
}
