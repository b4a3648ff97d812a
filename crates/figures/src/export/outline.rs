//! A glyph's outline, for the formats that draw letters as shapes.

use ttf_parser::OutlineBuilder;

use crate::layout::Font;

/// In thousandths of the type size, with y upwards.
type Corner = [f32; 2];

pub(super) enum Step {
    Move(Corner),
    Line(Corner),
    /// Two control points, and the end.
    Curve([Corner; 3]),
    Close,
}

pub(super) const UNITS: f64 = 1000.0;

struct Tracer {
    steps: Vec<Step>,
    scale: f32,
    /// In the font's units.
    pen: Corner,
}

impl Tracer {
    fn reach(&mut self, corner: Corner) -> Corner {
        self.pen = corner;
        corner.map(|value| (value * self.scale * 10.0).round() / 10.0)
    }
}

impl OutlineBuilder for Tracer {
    fn move_to(&mut self, x: f32, y: f32) {
        let corner = self.reach([x, y]);
        self.steps.push(Step::Move(corner));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        let corner = self.reach([x, y]);
        self.steps.push(Step::Line(corner));
    }

    fn quad_to(&mut self, control_x: f32, control_y: f32, x: f32, y: f32) {
        let towards = |[x, y]: Corner| [(x + 2.0 * control_x) / 3.0, (y + 2.0 * control_y) / 3.0];
        let [x1, y1] = towards(self.pen);
        let [x2, y2] = towards([x, y]);
        self.curve_to(x1, y1, x2, y2, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        let corners = [[x1, y1], [x2, y2], [x, y]].map(|corner| self.reach(corner));
        self.steps.push(Step::Curve(corners));
    }

    fn close(&mut self) {
        self.steps.push(Step::Close);
    }
}

pub(super) fn outline(font: &Font, letter: char) -> Vec<Step> {
    let mut tracer =
        Tracer { steps: Vec::new(), scale: UNITS as f32 / f32::from(font.face.units_per_em()), pen: [0.0; 2] };
    font.face.outline_glyph(font.glyph(letter), &mut tracer);
    tracer.steps
}
