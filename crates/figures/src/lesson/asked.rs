//! What every kind of task has.

use super::template::Paragraph;
use crate::plot::Part;

#[derive(Clone, Debug)]
pub struct Asked {
    pub question: Paragraph,
    pub hint: Option<Paragraph>,
    /// What would give the answer away.
    pub conceal: Vec<Part>,
    pub solution: Vec<Paragraph>,
}
