//! Resolves a step's task, and checks that it can be done.

use lastbit_engine::Error;
use lastbit_engine::model::scenario::Source;
use lastbit_engine::numbers::exact::to_float;
use lastbit_engine::numbers::quantity::Dimension;

use super::{Located, at, paragraphs, parts, refused};
use crate::lesson::asked::Asked;
use crate::lesson::challenge::Challenge;
use crate::lesson::exercise::Exercise;
use crate::lesson::format::{ChallengeFile, ExerciseFile, PointFile, PredictionFile, SketchFile, Sketched, StepFile};
use crate::lesson::grade::Tolerance;
use crate::lesson::live_numbers::{Facts, Names, Value};
use crate::lesson::prediction::{Point, Prediction, Sketch, Surface};
use crate::lesson::results::StepResults;
use crate::lesson::step::Step;
use crate::lesson::task::Task;
use crate::plot::{Panel, Part, Plot, Vertical, plain};

/// `step` has all but its task.
pub(super) fn resolved(file: &StepFile, step: &Step, names: &Names<'_>) -> Located<Option<Task>> {
    let tasks = [
        file.predict.as_ref().map(|task| task.resolved(names)),
        file.point.as_ref().map(|task| task.resolved(step, names)),
        file.sketch.as_ref().map(|task| task.resolved(step, names)),
        file.exercise.as_ref().map(|task| task.resolved(step, names)),
        file.challenge.as_ref().map(|task| task.resolved(step, names)),
    ];
    let mut tasks = tasks.into_iter().flatten();
    match (tasks.next(), tasks.next()) {
        (task, None) => task.transpose(),
        _ => refused("title", "a step has at most one of predict, point, sketch, exercise and challenge"),
    }
}

/// The words of a task, whose own field is `kind`. The question and the solution come with the names of theirs.
fn asked(
    names: &Names<'_>,
    kind: &str,
    (question_field, question): (&str, &str),
    hint: &str,
    conceal: &[String],
    (solution_field, solution): (&str, &[String]),
) -> Located<Asked> {
    Ok(Asked {
        question: at(&format!("{kind}.{question_field}"), names.paragraph(question))?,
        hint: Some(at(&format!("{kind}.hint"), names.paragraph(hint))?).filter(|hint| !hint.is_empty()),
        conceal: parts(&format!("{kind}.conceal"), conceal)?,
        solution: paragraphs(names, &format!("{kind}.{solution_field}"), solution)?,
    })
}

/// A number that must have a value in the step's scenario.
fn answer(field: &str, name: &str, names: &Names<'_>, facts: &Facts<'_>) -> Located<(Value, Dimension)> {
    let value = at(field, names.value(name))?;
    let Some((_, dimension, _)) = facts.number(&value) else {
        return refused(field, "the answer has no value in this scenario");
    };
    Ok((value, dimension))
}

/// The first panel of the step's plots over time that suits.
fn surface(results: &StepResults<'_>, suits: impl Fn(Plot, &Panel) -> bool) -> Option<Surface> {
    let figures = results.figures(true, |_| {}).into_iter();
    let mut over_time = figures.filter(|(plot, _)| plot.is_timed() || *plot == Plot::Curves);
    over_time.find_map(|(plot, figure)| {
        Some(Surface { plot, panel: figure.panels.iter().position(|panel| suits(plot, panel))? })
    })
}

impl PredictionFile {
    fn resolved(&self, names: &Names<'_>) -> Located<Task> {
        Ok(Task::YesOrNo(Prediction {
            asked: asked(names, "predict", ("question", &self.question), "", &self.conceal, ("reveal", &self.reveal))?,
            yes_if: at("predict.yes_if", names.condition(&self.yes_if))?,
        }))
    }
}

impl PointFile {
    fn resolved(&self, step: &Step, names: &Names<'_>) -> Located<Task> {
        let results = at("point", StepResults::quickly(step, &step.scenario, step.sources))?;
        let coordinate =
            |field: &str, name: &str, wanted: Dimension| match answer(field, name, names, &results.facts())? {
                (value, dimension) if dimension == wanted => Ok(value),
                _ => refused(field, &format!("{name} is not {}", wanted.noun())),
            };
        let time = coordinate("point.time", &self.time, Dimension::Time)?;
        let data = (!self.data.trim().is_empty())
            .then(|| coordinate("point.data", &self.data, Dimension::Data))
            .transpose()?;
        let tolerance = at("point.tolerance", Tolerance::of(&self.tolerance, Point::USUAL_TOLERANCE))?;
        at("point.tolerance", tolerance.suits(Dimension::Time))?;
        let suits = |_, panel: &Panel| match &panel.y {
            Vertical::Scale(axis) => data.is_none() || axis.dimension == Dimension::Data,
            _ => data.is_none() && panel.id == Part::Lanes,
        };
        let Some(surface) = surface(&results, suits) else {
            return refused("point", "no plot has a place for the point; show the curves, a claim or the timeline");
        };
        let asked = asked(names, "point", ("question", &self.question), "", &self.conceal, ("reveal", &self.reveal))?;
        Ok(Task::Point(Box::new(Point { asked, time, data, tolerance, surface })))
    }
}

impl SketchFile {
    fn resolved(&self, step: &Step, names: &Names<'_>) -> Located<Task> {
        let results = at("sketch", StepResults::quickly(step, &step.scenario, step.sources))?;
        let Some(time) = step.time else {
            return refused("sketch", "a sketch needs the step's time, over which it is judged");
        };
        let Tolerance::Share(share) = at("sketch.tolerance", Tolerance::of(&self.tolerance, Sketch::USUAL_TOLERANCE))?
        else {
            return refused("sketch.tolerance", "a sketch's tolerance is a share of the plot, such as \"12%\"");
        };
        let credit = format!("credit of {}", step.scenario.queue(step.queue).name);
        let suits = |plot: Plot, panel: &Panel| match (self.of, &panel.y) {
            (Sketched::Credit, _) => panel.id == Part::Credit && panel.name() == credit,
            (Sketched::Departures, Vertical::Scale(axis)) => {
                let has_departures = panel.marks.iter().any(|mark| mark.id == Part::Departed && !mark.hidden);
                plot.is_timed() && has_departures && axis.dimension == Dimension::Data
            }
            (Sketched::Departures, _) => false,
        };
        let Some(surface) = surface(&results, suits) else {
            return refused(
                "sketch.of",
                match self.of {
                    Sketched::Departures => {
                        "no plot draws the departures; show the timeline with its panel of data, or a service claim"
                    }
                    Sketched::Credit => {
                        "no plot draws this queue's credit; show the credit or the timeline of a shaped queue"
                    }
                },
            );
        };
        let mut asked =
            asked(names, "sketch", ("question", &self.question), "", &self.conceal, ("reveal", &self.reveal))?;
        asked.conceal.extend(self.of.concealed());
        Ok(Task::Sketch(Sketch { asked, of: self.of, tolerance: to_float(&share), time, surface }))
    }
}

impl ExerciseFile {
    fn resolved(&self, step: &Step, names: &Names<'_>) -> Located<Task> {
        let results = at("exercise", StepResults::quickly(step, &step.scenario, step.sources))?;
        let (answer, dimension) = answer("exercise.answer", &self.answer, names, &results.facts())?;
        let tolerance = at("exercise.tolerance", Tolerance::of(&self.tolerance, Exercise::USUAL_TOLERANCE))?;
        at("exercise.tolerance", tolerance.suits(dimension))?;
        let asked = asked(
            names,
            "exercise",
            ("question", &self.question),
            &self.hint,
            &self.conceal,
            ("solution", &self.solution),
        )?;
        Ok(Task::Exercise(Box::new(Exercise { asked, answer, tolerance })))
    }
}

impl ChallengeFile {
    fn resolved(&self, step: &Step, names: &Names<'_>) -> Located<Task> {
        if self.goals.is_empty() {
            return refused("challenge.goals", "a challenge needs at least one goal");
        }
        let listed = |name: &String| {
            let flow = names.scenario.find_flow(name)?;
            let is_listed = matches!(names.scenario.flows[flow].source, Source::Packets(_));
            is_listed
                .then_some(flow)
                .ok_or_else(|| Error::new(format!("the source of \"{name}\" must be Packets([…])")))
        };
        let goal = |(index, (words, condition)): (usize, &(String, String))| {
            let field = format!("challenge.goals.{index}");
            Ok((at(&field, names.paragraph(words))?, at(&field, names.condition(condition))?))
        };
        let challenge = Challenge {
            asked: asked(names, "challenge", ("task", &self.task), &self.hint, &[], ("solution", &self.solution))?,
            place: at("challenge.place", self.place.iter().map(listed).collect())?,
            goals: self.goals.iter().enumerate().map(goal).collect::<Located<_>>()?,
            example: at("challenge.example", self.example.applied_to(names.scenario))?,
        };
        let example = at("challenge.example", StepResults::quickly(step, &challenge.example, step.sources))?;
        match challenge.judge(step, &example.facts()).into_iter().find(|goal| !goal.is_met) {
            Some(goal) => {
                refused("challenge.example", &format!("the example misses the goal \"{}\"", plain(&goal.words.text)))
            }
            None => Ok(Task::Challenge(Box::new(challenge))),
        }
    }
}
