//! What a step asks of the student.

use super::asked::Asked;
use super::challenge::Challenge;
use super::exercise::Exercise;
use super::prediction::{Point, Prediction, Sketch};
use super::template::Paragraph;
use crate::plot::Part;

#[derive(Clone, Debug)]
pub enum Task {
    YesOrNo(Prediction),
    Point(Box<Point>),
    Sketch(Sketch),
    Exercise(Box<Exercise>),
    Challenge(Box<Challenge>),
}

impl Task {
    fn asked(&self) -> &Asked {
        match self {
            Self::YesOrNo(task) => &task.asked,
            Self::Point(task) => &task.asked,
            Self::Sketch(task) => &task.asked,
            Self::Exercise(task) => &task.asked,
            Self::Challenge(task) => &task.asked,
        }
    }

    pub fn question(&self) -> &Paragraph {
        &self.asked().question
    }

    pub fn hint(&self) -> Option<&Paragraph> {
        self.asked().hint.as_ref()
    }

    pub fn conceal(&self) -> &[Part] {
        &self.asked().conceal
    }

    pub fn solution(&self) -> &[Paragraph] {
        &self.asked().solution
    }

    /// Whether the first answer shows the truth, right or wrong.
    pub fn is_prediction(&self) -> bool {
        matches!(self, Self::YesOrNo(_) | Self::Point(_) | Self::Sketch(_))
    }
}
