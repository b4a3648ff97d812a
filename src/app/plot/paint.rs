//! Paints a drawing with egui.

use eframe::egui::{self, Color32, FontId, Painter, Pos2, Rect, Stroke, Vec2};
use lastbit_figures::layout::{Area, Drawing, Palette, Pen, Run, Shape, Spot, Text, Typeface};
use lastbit_figures::plot::Ink;

use crate::app::theme::{self, rgb};

/// Where a drawing lies on the screen, and in which colours.
#[derive(Clone, Copy)]
pub(in crate::app) struct Sheet {
    pub origin: Pos2,
    pub scale: f32,
    pub palette: Palette,
}

impl Sheet {
    pub fn position(self, spot: Spot) -> Pos2 {
        self.origin + self.scale * Vec2::from(spot)
    }

    pub fn spot(self, position: Pos2) -> Spot {
        ((position - self.origin) / self.scale).into()
    }

    pub fn rect(self, area: Area) -> Rect {
        Rect::from_min_max(self.position([area.left, area.top]), self.position([area.right, area.bottom]))
    }

    fn colour(self, ink: Ink, opacity: f32) -> Color32 {
        rgb(self.palette, ink).gamma_multiply(opacity)
    }

    fn stroke(self, pen: Pen) -> Stroke {
        Stroke::new(pen.width * self.scale, self.colour(pen.ink, 1.0))
    }
}

fn lettering(painter: &Painter, text: &Text, typeface: Typeface, sheet: Sheet) -> Vec<egui::Shape> {
    let runs = Run::all(&text.words, typeface);
    let size = text.size * sheet.scale;
    let colour = sheet.colour(text.ink, 1.0);
    let lay_out = |run: &Run| {
        painter.layout_no_wrap(run.glyphs.clone(), FontId::new(size * run.scale(), theme::family(typeface)), colour)
    };
    let galleys: Vec<_> = runs.iter().map(lay_out).collect();
    let starts = Run::starts(&runs, galleys.iter().map(|galley| galley.size().x / size), text.align);
    let origin = sheet.position(text.origin());
    let angle = if text.is_turned { -std::f32::consts::FRAC_PI_2 } else { 0.0 };
    let mut shapes = Vec::new();
    for ((run, galley), start) in runs.iter().zip(galleys).zip(starts) {
        let baseline = galley.rows.first().and_then(|row| row.glyphs.first()).map_or(0.0, |glyph| glyph.pos.y);
        let corner = egui::emath::Rot2::from_angle(angle) * Vec2::new(start * size, -run.rise() * size - baseline);
        shapes.push(egui::epaint::TextShape::new(origin + corner, galley, colour).with_angle(angle).into());
    }
    shapes
}

pub(in crate::app) fn paint(painter: &Painter, drawing: &Drawing, sheet: Sheet) {
    let positions = |spots: &[Spot]| spots.iter().map(|&spot| sheet.position(spot)).collect::<Vec<_>>();
    let mut shapes: Vec<egui::Shape> = Vec::with_capacity(drawing.shapes.len());
    for shape in &drawing.shapes {
        match shape {
            Shape::Stroke(spots, pen) | Shape::Series(_, spots, pen) => {
                let lengths = |start: usize| {
                    pen.dash
                        .lengths()
                        .iter()
                        .skip(start)
                        .step_by(2)
                        .map(|length| length * drawing.page.stroke_unit() * sheet.scale)
                        .collect::<Vec<_>>()
                };
                match (&spots[..], pen.dash.lengths()) {
                    (&[from, to], []) => shapes.push(egui::Shape::line_segment(
                        [sheet.position(from), sheet.position(to)],
                        sheet.stroke(*pen),
                    )),
                    (_, []) => shapes.push(egui::Shape::line(positions(spots), sheet.stroke(*pen))),
                    _ => egui::Shape::dashed_line_many_with_offset(
                        &positions(spots),
                        sheet.stroke(*pen),
                        &lengths(0),
                        &lengths(1),
                        0.0,
                        &mut shapes,
                    ),
                }
            }
            Shape::Block(area, ink, opacity) => {
                let block = egui::epaint::RectShape::filled(sheet.rect(*area), 0.0, sheet.colour(*ink, *opacity));
                // Rounding to pixels would make the thinnest packets come and go.
                shapes.push(block.with_round_to_pixels(area.width() > 2.0).into());
            }
            Shape::Polygon(spots, ink, opacity) => {
                shapes.push(egui::Shape::convex_polygon(positions(spots), sheet.colour(*ink, *opacity), Stroke::NONE))
            }
            Shape::Circle { centre, radius, fill, outline } => {
                shapes.push(egui::Shape::Circle(egui::epaint::CircleShape {
                    center: sheet.position(*centre),
                    radius: radius * sheet.scale,
                    fill: fill.map_or(Color32::TRANSPARENT, |ink| sheet.colour(ink, 1.0)),
                    stroke: outline.map_or(Stroke::NONE, |pen| sheet.stroke(pen)),
                }))
            }
            Shape::Text(text) => shapes.extend(lettering(painter, text, drawing.page.typeface, sheet)),
        }
    }
    painter.extend(shapes);
}
