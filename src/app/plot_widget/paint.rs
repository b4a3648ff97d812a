//! Paints a drawing with egui.

use eframe::egui::{self, Color32, FontId, Painter, Pos2, Rect, Stroke, Vec2};
use lastbit_figures::layout::{self, Drawing, Palette, Pen, Point, Shape, Text, TextRun, Typeface};
use lastbit_figures::plot::Ink;

use crate::app::theme::{self, rgb};

/// Where a drawing lies on the screen, and in which colours.
#[derive(Clone, Copy)]
pub(in crate::app) struct ScreenTransform {
    pub origin: Pos2,
    pub scale: f32,
    pub palette: Palette,
}

impl ScreenTransform {
    pub fn to_screen(self, point: Point) -> Pos2 {
        self.origin + self.scale * Vec2::new(point.x as f32, point.y as f32)
    }

    pub fn to_page(self, position: Pos2) -> Point {
        let offset = (position - self.origin) / self.scale;
        Point::new(offset.x.into(), offset.y.into())
    }

    pub fn rect(self, area: layout::Rect) -> Rect {
        Rect::from_min_max(self.to_screen(area.origin()), self.to_screen(Point::new(area.x1, area.y1)))
    }

    fn length(self, length: f64) -> f32 {
        length as f32 * self.scale
    }

    fn colour(self, ink: Ink, opacity: f64) -> Color32 {
        rgb(self.palette, ink).gamma_multiply(opacity as f32)
    }

    fn stroke(self, pen: Pen) -> Stroke {
        Stroke::new(self.length(pen.width), self.colour(pen.ink, 1.0))
    }
}

fn text_shapes(painter: &Painter, text: &Text, typeface: Typeface, transform: ScreenTransform) -> Vec<egui::Shape> {
    let runs = TextRun::all(&text.words, typeface);
    let size = transform.length(text.size);
    let colour = transform.colour(text.ink, 1.0);
    let lay_out = |run: &TextRun| {
        painter.layout_no_wrap(
            run.glyphs.clone(),
            FontId::new(size * run.scale() as f32, theme::family(typeface)),
            colour,
        )
    };
    let galleys: Vec<_> = runs.iter().map(lay_out).collect();
    let starts = TextRun::starts(&runs, galleys.iter().map(|galley| f64::from(galley.size().x / size)), text.align);
    let origin = transform.to_screen(text.origin());
    let angle = if text.is_turned { -std::f32::consts::FRAC_PI_2 } else { 0.0 };
    let mut shapes = Vec::new();
    for ((run, galley), start) in runs.iter().zip(galleys).zip(starts) {
        let baseline = galley.rows.first().and_then(|row| row.glyphs.first()).map_or(0.0, |glyph| glyph.pos.y);
        let corner =
            egui::emath::Rot2::from_angle(angle) * Vec2::new(start as f32 * size, -run.rise() as f32 * size - baseline);
        shapes.push(egui::epaint::TextShape::new(origin + corner, galley, colour).with_angle(angle).into());
    }
    shapes
}

pub(in crate::app) fn paint(painter: &Painter, drawing: &Drawing, transform: ScreenTransform) {
    let positions = |points: &[Point]| points.iter().map(|&point| transform.to_screen(point)).collect::<Vec<_>>();
    let mut shapes: Vec<egui::Shape> = Vec::with_capacity(drawing.shapes.len());
    for shape in &drawing.shapes {
        match shape {
            Shape::Stroke(points, pen) | Shape::Series(_, points, pen) => {
                let lengths = |start: usize| {
                    pen.dash
                        .lengths()
                        .iter()
                        .skip(start)
                        .step_by(2)
                        .map(|length| transform.length(length * drawing.page.stroke_unit()))
                        .collect::<Vec<_>>()
                };
                match (&points[..], pen.dash.lengths()) {
                    (&[from, to], []) => shapes.push(egui::Shape::line_segment(
                        [transform.to_screen(from), transform.to_screen(to)],
                        transform.stroke(*pen),
                    )),
                    (_, []) => shapes.push(egui::Shape::line(positions(points), transform.stroke(*pen))),
                    _ => egui::Shape::dashed_line_many_with_offset(
                        &positions(points),
                        transform.stroke(*pen),
                        &lengths(0),
                        &lengths(1),
                        0.0,
                        &mut shapes,
                    ),
                }
            }
            Shape::Block(area, ink, opacity) => {
                let block =
                    egui::epaint::RectShape::filled(transform.rect(*area), 0.0, transform.colour(*ink, *opacity));
                // Rounding to pixels would make the thinnest packets come and go.
                shapes.push(block.with_round_to_pixels(area.width() > 2.0).into());
            }
            Shape::Polygon(points, ink, opacity) => shapes.push(egui::Shape::convex_polygon(
                positions(points),
                transform.colour(*ink, *opacity),
                Stroke::NONE,
            )),
            Shape::Circle { centre, radius, fill, outline } => {
                shapes.push(egui::Shape::Circle(egui::epaint::CircleShape {
                    center: transform.to_screen(*centre),
                    radius: transform.length(*radius),
                    fill: fill.map_or(Color32::TRANSPARENT, |ink| transform.colour(ink, 1.0)),
                    stroke: outline.map_or(Stroke::NONE, |pen| transform.stroke(pen)),
                }))
            }
            Shape::Text(text) => shapes.extend(text_shapes(painter, text, drawing.page.typeface, transform)),
        }
    }
    painter.extend(shapes);
}
