//! The form of a step's task.

use eframe::egui::{TextEdit, Ui};
use lastbit_engine::model::scenario::{Edit, Flow, Source};
use lastbit_engine::numbers::quantity::Dimension;
use lastbit_engine::study::worst_case::Sources;
use lastbit_figures::lesson::format::{ChallengeFile, ExerciseFile, PointFile, PredictionFile, SketchFile, StepFile};
use lastbit_figures::lesson::{Exercise, Facts, Point, Sketch, Sketched};
use lastbit_figures::plot::{Part, Plot, Range};

use super::fields::{as_a_goal, condition, number, paragraphs, remark, set_membership, words};
use super::shown::stated_time;
use crate::app::host::Host;
use crate::app::session::Choice;
use crate::app::widgets::{Explained, choice, row_label};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    None,
    YesOrNo,
    Exercise,
    Point,
    Sketch(Sketched),
    Challenge,
}

const KINDS: [(Kind, &str); 7] = [
    (Kind::None, "none"),
    (Kind::YesOrNo, "answer yes or no"),
    (Kind::Exercise, "work out a number"),
    (Kind::Point, "place a point"),
    (Kind::Sketch(Sketched::Departures), "sketch the departures"),
    (Kind::Sketch(Sketched::Credit), "sketch the credit"),
    (Kind::Challenge, "meet goals with sliders or packets"),
];
/// So many flows are offered for the student to place the packets of.
const MOST_FLOWS: usize = 12;

fn kind_of(step: &StepFile) -> Kind {
    match step {
        StepFile { predict: Some(_), .. } => Kind::YesOrNo,
        StepFile { exercise: Some(_), .. } => Kind::Exercise,
        StepFile { point: Some(_), .. } => Kind::Point,
        StepFile { sketch: Some(sketch), .. } => Kind::Sketch(sketch.of),
        StepFile { challenge: Some(_), .. } => Kind::Challenge,
        _ => Kind::None,
    }
}

fn question_mut(step: &mut StepFile) -> Option<&mut String> {
    let StepFile { predict, point, sketch, exercise, challenge, .. } = step;
    let of_prediction = predict.as_mut().map(|task| &mut task.question);
    let of_point = point.as_mut().map(|task| &mut task.question);
    let of_sketch = sketch.as_mut().map(|task| &mut task.question);
    let of_exercise = exercise.as_mut().map(|task| &mut task.question);
    of_prediction.or(of_point).or(of_sketch).or(of_exercise).or(challenge.as_mut().map(|task| &mut task.task))
}

/// Makes sure that the timeline has this panel, and that the step has a time.
fn make_room_to_draw(step: &mut StepFile, panel: Part, facts: &Facts<'_>) {
    if !step.show.contains(&Plot::Timeline) {
        step.show.truncate(2);
        step.show.push(Plot::Timeline);
    }
    step.hide.retain(|id| ![panel, Part::Departed, Part::Level].iter().any(|part| part.id() == id));
    step.extras.retain(|id| id != Part::Slowest.id());
    let end = facts.run.map_or(1e-3, |run| run.trace.end.to_f64());
    step.time.get_or_insert_with(|| stated_time(Range::padded(0.0, 1.1 * end, 0.02, 0.0)));
}

fn goal_of(condition: String, facts: &Facts<'_>) -> (String, String) {
    (as_a_goal(&condition, facts), condition)
}

/// A task that works as it is. The words of the one before are kept.
fn change_kind(step: &mut StepFile, kind: Kind, facts: &Facts<'_>) {
    let question = question_mut(step).map(std::mem::take).unwrap_or_default();
    let solution = step.solution_mut().map(std::mem::take).unwrap_or_default();
    *step = step.without_task();
    let numbers = facts.live_numbers();
    match kind {
        Kind::None => step.text.extend([question].into_iter().chain(solution).filter(|words| !words.is_empty())),
        Kind::YesOrNo => {
            let yes_if = step.claim.as_ref().map_or("worst = bound".to_owned(), |claim| format!("holds:{claim}"));
            step.predict = Some(PredictionFile { question, yes_if, reveal: solution, ..PredictionFile::default() });
        }
        Kind::Exercise => {
            step.exercise =
                Some(ExerciseFile { question, answer: "bound".into(), solution, ..ExerciseFile::default() });
        }
        Kind::Point => {
            let departure = numbers.into_iter().map(|number| number.name).find(|name| name.starts_with("departure:"));
            make_room_to_draw(step, Part::Lanes, facts);
            step.point = Some(PointFile {
                question,
                time: departure.unwrap_or_default(),
                reveal: solution,
                ..PointFile::default()
            });
        }
        Kind::Sketch(of) => {
            make_room_to_draw(step, if of == Sketched::Credit { Part::Credit } else { Part::Data }, facts);
            step.sketch = Some(SketchFile { question, of, reveal: solution, ..SketchFile::default() });
        }
        Kind::Challenge => {
            let now = numbers
                .into_iter()
                .find(|number| number.name == "bound")
                .map_or("1 ms".to_owned(), |number| number.now);
            let goals = vec![goal_of(format!("bound < {now}"), facts)];
            step.challenge = Some(ChallengeFile { task: question, goals, solution, ..ChallengeFile::default() });
        }
    }
}

fn row(ui: &mut Ui, [label, explanation]: [&str; 2], contents: impl FnOnce(&mut Ui)) {
    ui.horizontal_wrapped(|ui| {
        row_label(ui, label, explanation);
        contents(ui);
    });
}

fn tolerance(ui: &mut Ui, text: &mut String, usual: &str, explanation: &str) {
    row(ui, ["Tolerance", explanation], |ui| {
        ui.add(TextEdit::singleline(text).hint_text(usual).desired_width(120.0)).named("Tolerance", explanation);
    });
}

/// A flow whose packets are placed starts with none, and with the traffic that is written.
fn placed_flows(ui: &mut Ui, host: &mut Host<'_>, task: &mut ChallengeFile) {
    for (id, flow) in host.session.document.draft.flows.iter_enumerated().take(MOST_FLOWS) {
        let mut is_placed = task.place.contains(&flow.name);
        let words = format!("The student places the packets of {}", flow.name);
        if !ui.checkbox(&mut is_placed, words).changed() {
            continue;
        }
        set_membership(&mut task.place, flow.name.clone(), is_placed);
        task.example.packets.remove(&flow.name);
        if is_placed && !matches!(flow.source, Source::Packets(_)) {
            let source = Source::Packets(Default::default());
            host.edit(Edit::ReplaceFlow(id, Box::new(Flow { source, ..flow.clone() })));
        }
        host.choose(Choice::Sources(Sources::Written));
    }
}

fn goals(ui: &mut Ui, task: &mut ChallengeFile, facts: &Facts<'_>) {
    let mut removed = None;
    for (index, (goal, test)) in task.goals.iter_mut().enumerate() {
        let label = format!("Goal {}", index + 1);
        words(ui, [&label, "as the student reads it"], goal, 1, facts);
        let before = test.clone();
        row(ui, ["is met if", ""], |ui| {
            condition(ui, &format!("Condition {}", index + 1), test, facts);
            if ui.button("✕").named(format!("Remove goal {}", index + 1), "Remove this goal.").clicked() {
                removed = Some(index);
            }
        });
        // Its words follow the condition until the author writes others.
        if *test != before && *goal == as_a_goal(&before, facts) {
            *goal = as_a_goal(test, facts);
        }
    }
    removed.into_iter().for_each(|index| _ = task.goals.remove(index));
    if ui.button("+ goal").clicked() {
        task.goals.push(goal_of("worst <= bound".into(), facts));
    }
}

/// `may_place` is false while the plots have the example, whose scenario is not the step's own.
pub(super) fn show(ui: &mut Ui, host: &mut Host<'_>, step: &mut StepFile, may_place: bool) {
    let facts = &host.session.facts();
    row(ui, ["Task", "What the student is to do."], |ui| {
        let kinds = KINDS.map(|(kind, words)| (kind, words.to_owned()));
        if let Some(kind) = choice(ui, ["Kind of task", "What the student is to do."], &kind_of(step), kinds) {
            change_kind(step, kind, facts);
        }
    });
    let Some(question) = question_mut(step) else { return };
    words(ui, ["Question", "what the student is asked"], question, 1, facts);
    if let Some(task) = &mut step.predict {
        row(ui, ["Yes, if", "The engine works out whether this is so."], |ui| {
            condition(ui, "Condition", &mut task.yes_if, facts)
        });
    }
    if let Some(task) = &mut step.exercise {
        row(ui, ["Answer", ""], |ui| number(ui, "The answer", &mut task.answer, None, facts));
        tolerance(
            ui,
            &mut task.tolerance,
            Exercise::USUAL_TOLERANCE,
            "How far off an answer may be, such as 2% or 5 us.",
        );
        words(ui, ["Hint", "may be left empty"], &mut task.hint, 1, facts);
    }
    if let Some(task) = &mut step.point {
        row(ui, ["Its time", ""], |ui| number(ui, "The time", &mut task.time, Some(Dimension::Time), facts));
        row(ui, ["Its height", "If it is empty, only the time counts."], |ui| {
            number(ui, "The height", &mut task.data, Some(Dimension::Data), facts)
        });
        tolerance(
            ui,
            &mut task.tolerance,
            Point::USUAL_TOLERANCE,
            "How far off the point may be, such as 5% or 10 us.",
        );
    }
    if let Some(task) = &mut step.sketch {
        tolerance(
            ui,
            &mut task.tolerance,
            Sketch::USUAL_TOLERANCE,
            "How far the sketch may stray, as a share of the plot.",
        );
        remark(ui, "It is judged over the time that the plot shows. Zoom in on two or three packets.");
    }
    if let Some(task) = &mut step.challenge {
        goals(ui, task, facts);
        ui.add_enabled_ui(may_place, |ui| placed_flows(ui, host, task));
        words(ui, ["Hint", "may be left empty"], &mut task.hint, 1, facts);
    }
    if let Some(solution) = step.solution_mut() {
        paragraphs(ui, ["Solution", "shown after the answer"], solution, 2, facts);
    }
}
