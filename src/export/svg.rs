//! A drawing as SVG.

use std::collections::BTreeSet;

use ttf_parser::{GlyphId, OutlineBuilder};

use super::{Sheet, length};
use crate::drawing::{Pen, Shape, Spot, Text, face, text_width};
use crate::figure::{Dash, Ink, plain};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Lettering {
    /// Glyphs as paths, which need no font. Transparent text on top keeps the words searchable.
    Outlines,
    /// Text in the bundled font, for a converter that has it.
    Font,
}

struct Writer<'a> {
    sheet: &'a Sheet,
    lettering: Lettering,
    stem: &'a str,
    glyphs: BTreeSet<GlyphId>,
}

pub(crate) fn escaped(text: &str) -> String {
    let printable = plain(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    printable
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&apos;")
}

fn points(spots: &[Spot]) -> String {
    spots.iter().map(|[x, y]| format!("{},{}", length(*x), length(*y))).collect::<Vec<_>>().join(" ")
}

pub(super) fn document(sheet: &Sheet, lettering: Lettering) -> String {
    format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{}", element(sheet, lettering, "g"))
}

/// For a page of several figures, each of which needs ids of its own.
pub(crate) fn inline(sheet: &Sheet, number: usize) -> String {
    element(sheet, Lettering::Outlines, &format!("figure{number}-"))
}

/// `stem` begins the id of each glyph.
fn element(sheet: &Sheet, lettering: Lettering, stem: &str) -> String {
    let (mut writer, page) = (Writer { sheet, lettering, stem, glyphs: BTreeSet::new() }, sheet.drawing.page);
    let grid_pen = Pen { ink: Ink::Grid, width: 0.7 * page.stroke_unit(), dash: Dash::SOLID };
    let grid: Vec<Shape> = sheet
        .drawing
        .frames
        .iter()
        .flat_map(|frame| frame.grid_lines())
        .map(|line| Shape::Stroke(line.into(), grid_pen))
        .collect();
    let body: Vec<String> = grid.iter().chain(&sheet.drawing.shapes).map(|shape| writer.shape(shape)).collect();
    let glyphs: String = writer
        .glyphs
        .iter()
        .map(|&glyph| format!("<path id=\"{stem}{}\" d=\"{}\"/>\n", glyph.0, outline(glyph)))
        .collect();
    let (width, height, title) = (length(page.width), length(page.height), escaped(&sheet.figure.title));
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" width=\"{width}pt\" height=\"{height}pt\" \
         viewBox=\"0 0 {width} {height}\" stroke-linejoin=\"round\" font-family=\"DejaVu Sans, sans-serif\" xml:space=\"preserve\">\n\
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

    fn fill(&self, ink: Ink, opacity: f32) -> String {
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
            Shape::Stroke(spots, pen) | Shape::Series(_, spots, pen) => {
                format!("<polyline points=\"{}\" fill=\"none\" {}/>", points(spots), self.pen(*pen))
            }
            Shape::Polygon(spots, ink, opacity) => {
                format!("<polygon points=\"{}\" {}/>", points(spots), self.fill(*ink, *opacity))
            }
            Shape::Block(area, ink, opacity) => {
                let [x, y, width, height] = [area.left, area.top, area.width(), area.height()].map(length);
                format!(
                    "<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" {}/>",
                    self.fill(*ink, *opacity)
                )
            }
            Shape::Circle { centre, radius, fill, outline } => {
                let ([x, y], radius) = (centre.map(length), length(*radius));
                let (fill, pen) =
                    (fill.map_or("fill=\"none\"".into(), |ink| self.fill(ink, 1.0)), outline.map(|pen| self.pen(pen)));
                format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"{radius}\" {fill} {}/>", pen.unwrap_or_default())
            }
            Shape::Text(text) => self.text(text),
        }
    }

    fn text(&mut self, text: &Text) -> String {
        let (area, y, words) = (text.area(), length(text.baseline()), escaped(&text.words));
        let (size, fill) = (length(text.size), self.fill(text.ink, 1.0));
        if self.lettering == Lettering::Font {
            let anchor = ["start", "middle", "end"][(text.align * 2.0) as usize];
            return format!(
                "<text x=\"{}\" y=\"{y}\" font-size=\"{size}\" text-anchor=\"{anchor}\" {fill}>{words}</text>",
                length(text.at[0])
            );
        }
        let (units, left, mut pen) = (f32::from(face().units_per_em()), length(area.left), 0.0);
        let mut uses = String::new();
        for letter in plain(&text.words).chars() {
            let glyph = face().glyph_index(letter).unwrap_or_default();
            if letter != ' ' {
                self.glyphs.insert(glyph);
                uses += &format!("<use xlink:href=\"#{}{}\" x=\"{pen}\"/>", self.stem, glyph.0);
            }
            pen += text_width(letter.encode_utf8(&mut [0; 4]), units).round();
        }
        let (scale, width) = (text.size / units, length(area.width()));
        format!(
            "<g transform=\"matrix({scale} 0 0 -{scale} {left} {y})\" {fill}>{uses}</g>\
             <text x=\"{left}\" y=\"{y}\" font-size=\"{size}\" textLength=\"{width}\" fill-opacity=\"0\">{words}</text>"
        )
    }
}

/// A glyph as path data, in font units.
fn outline(glyph: GlyphId) -> String {
    struct Path(String);
    impl OutlineBuilder for Path {
        fn move_to(&mut self, x: f32, y: f32) {
            self.0 += &format!("M{x} {y}");
        }
        fn line_to(&mut self, x: f32, y: f32) {
            self.0 += &format!("L{x} {y}");
        }
        fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
            self.0 += &format!("Q{x1} {y1} {x} {y}");
        }
        fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
            self.0 += &format!("C{x1} {y1} {x2} {y2} {x} {y}");
        }
        fn close(&mut self) {
            self.0.push('Z');
        }
    }
    let mut path = Path(String::new());
    face().outline_glyph(glyph, &mut path);
    path.0
}
