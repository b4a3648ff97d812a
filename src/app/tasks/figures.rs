//! The work for figures and handouts.

use std::sync::Arc;

use lastbit_engine::Error;
use lastbit_engine::study::analysis::Analysis;
use lastbit_engine::support::progress::Progress;
use lastbit_engine::support::transfer::shared;
use lastbit_figures::export::{Animation, Style, Written, export};
use lastbit_figures::handout::{Kind, handout};
use lastbit_figures::plot::{PlotInputs, PlotRequest, PlotResults, View};
use serde::{Deserialize, Serialize};

use crate::app::platform::Task;
use crate::lessons;

/// All that a plot is drawn from.
#[derive(Serialize, Deserialize)]
pub(in crate::app) struct Gather {
    pub request: PlotRequest,
    #[serde(with = "shared")]
    pub analysis: Arc<Analysis>,
    pub cached: PlotResults,
}

impl Task for Gather {
    type Output = Result<PlotInputs, Error>;

    fn run(self, progress: &Progress) -> Self::Output {
        self.request.gather(self.analysis, self.cached, progress)
    }
}

#[derive(Serialize, Deserialize)]
pub(in crate::app) struct Export {
    pub inputs: PlotInputs,
    pub view: View,
    pub style: Style,
    pub animation: Option<Animation>,
}

impl Task for Export {
    type Output = Result<Written, Error>;

    fn run(self, progress: &Progress) -> Self::Output {
        let Self { inputs, view, style, animation } = self;
        match animation {
            Some(animation) => animation.export(&inputs, &view, style, progress),
            None => export(&inputs.scene(), inputs.request.plot, &view, style),
        }
    }
}

#[derive(Serialize, Deserialize)]
pub(in crate::app) struct DrawHandout {
    /// The text of the lesson's file.
    pub lesson: Arc<str>,
    /// Whose numbers it has, if not its author's.
    pub student: Option<String>,
    pub has_solutions: bool,
    pub kind: Kind,
}

impl Task for DrawHandout {
    type Output = Result<String, Error>;

    fn run(self, progress: &Progress) -> Self::Output {
        let lesson = lessons::parse(&self.lesson)?;
        let lesson = self.student.map(|student| lesson.for_student(&student)).unwrap_or(lesson);
        handout(&lesson, self.has_solutions, self.kind, progress)
    }
}
