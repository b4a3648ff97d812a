//! Predicting on the plot: a point that is placed, or a line that is drawn.

use eframe::egui::{CursorIcon, Pos2, Ui};
use lastbit_engine::numbers::exact::{round_float, to_float};
use lastbit_engine::numbers::quantity::Dimension;
use lastbit_figures::lesson::{Answer, Step, Surface, Task};
use lastbit_figures::plot::{DataPoint, Guess, GuessKind};

use crate::app::host::Host;
use crate::app::plot_widget::Drawn;
use crate::app::session::Choice;

/// The significant digits of a placed point, which are as many as a pointer can give.
const DIGITS: i32 = 3;

/// Nothing drawn yet, if the step asks for a drawing.
pub(super) fn blank(step: &Step) -> Option<Guess> {
    let (Surface { plot, panel }, kind) = match step.task.as_ref()? {
        Task::Point(point) if point.has_height() => (point.surface, GuessKind::Point),
        Task::Point(point) => (point.surface, GuessKind::Instant),
        Task::Sketch(sketch) => (sketch.surface, GuessKind::Line),
        _ => return None,
    };
    Some(Guess { plot, panel, kind, points: Vec::new(), truth: None })
}

/// `None` until enough has been drawn.
pub(super) fn as_answer(task: &Task, guess: &Guess) -> Option<Answer> {
    let written = |value: f64, dimension: Dimension| dimension.in_full(&round_float(value, DIGITS));
    let bytes = |bits: f64| format!("{} B", (bits / 8.0).round());
    match (task, &guess.points[..]) {
        (Task::Point(point), [[x, y]]) => Some(Answer::Point(
            written(*x, Dimension::Time),
            if point.has_height() { bytes(*y) } else { String::new() },
        )),
        (Task::Sketch(sketch), points @ [_, _, ..]) => Some(Answer::Sketch(sketch.stored(points))),
        _ => None,
    }
}

pub(super) fn points_of(task: &Task, answer: &Answer) -> Vec<DataPoint> {
    let read = |text: &str, dimension: Dimension| dimension.parse(text).map_or(0.0, |value| to_float(&value));
    match (task, answer) {
        (Task::Point(_), Answer::Point(time, data)) => vec![[read(time, Dimension::Time), read(data, Dimension::Data)]],
        (Task::Sketch(sketch), Answer::Sketch(stored)) => sketch.restored(stored),
        _ => Vec::new(),
    }
}

/// Takes the pointer on the guess's panel. An instant can be placed on any.
pub(in crate::app) fn draw_guess(ui: &Ui, host: &mut Host<'_>, drawn: Drawn<'_>, guess: &Guess) {
    let panels = drawn.drawing.frames.iter().zip(drawn.responses).enumerate();
    for (_, (frame, response)) in panels.filter(|(index, _)| *index == guess.panel || guess.kind == GuessKind::Instant)
    {
        if response.hovered() {
            ui.set_cursor_icon(CursorIcon::Crosshair);
        }
        let Some(pointer) = response.interact_pointer_pos() else { continue };
        let point =
            |position: Pos2| frame.to_data(drawn.transform.to_page(drawn.transform.rect(frame.area).clamp(position)));
        let mut drawing = guess.clone();
        if response.drag_started() {
            let origin = point(ui.input(|input| input.pointer.press_origin()).unwrap_or(pointer));
            drawing.draw(None, origin);
            drawing.draw(Some(origin), point(pointer));
        } else if response.dragged() && response.drag_delta().length() > 0.0 {
            drawing.draw(Some(point(pointer - response.drag_delta())), point(pointer));
        } else if response.clicked() {
            drawing.draw(None, point(pointer));
        } else {
            continue;
        }
        host.choose(Choice::Guess(drawing));
    }
}
