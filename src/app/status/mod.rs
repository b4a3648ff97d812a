//! The bottom line: the buttons to start with, the work under way, and whatever must be said.

use eframe::egui::text::LayoutJob;
use eframe::egui::{self, Align, Color32, Label, Layout, TextFormat, Ui, Visuals};
use lastbit_engine::numbers::quantity::{Digits, Worded};
use lastbit_engine::{Error, words};
use lastbit_figures::layout::missing_letters;

use super::host::{Action, Command, Host, Modes};
use super::session::{BackgroundTask, Session};
use super::summary;
use super::widgets::{Explained, elided_text};

const MOST_WARNINGS: usize = 5;
const ROOM_FOR_BOTH: f32 = 1100.0;

fn lines(session: &Session, visuals: &Visuals, modes: Modes, digits: &Digits) -> Vec<(String, Color32)> {
    let document = &session.document;
    let run = session.results.fresh_run();
    let mut lines = Vec::new();
    if let Some(problem) = document.problems.first().map(|problem| problem.in_full(&document.draft)) {
        lines.push((format!("✗ {problem}. The plots show the last valid scenario."), visuals.error_fg_color));
    }
    let fault = session.results.solver.fault.as_ref();
    lines.extend(fault.map(|fault| (format!("✗ Working out the bounds failed: {fault}"), visuals.error_fg_color)));
    lines.extend(session.notice.clone().map(|notice| (notice, visuals.text_color())));
    let scenario = &session.analysis().scenario;
    let queues = scenario.ports.iter().flat_map(|port| port.queues.iter().map(|queue| &queue.name).chain([&port.name]));
    let names = queues.chain(scenario.flows.iter().map(|flow| &flow.name)).chain([&scenario.title]);
    let unwritable = missing_letters(names.map(String::as_str));
    lines.extend(unwritable.map(|warning| (format!("⚠ {warning}"), visuals.warn_fg_color)));
    // A lesson has its own words for these.
    let warnings =
        run.into_iter().filter(|_| !modes.in_lesson).flat_map(|run| run.warnings(digits)).take(MOST_WARNINGS);
    lines.extend(warnings.map(|warning| (format!("⚠ {warning}"), visuals.warn_fg_color)));
    // The editor has it at its top.
    if !modes.in_lesson && !modes.shows_editor && !modes.on_network {
        let headline = words::headline(&session.analysis().bounds, session.focus.queue, digits);
        let headline =
            headline + &summary::pin::was(session, digits).map(|was| format!(", and {was}")).unwrap_or_default();
        lines.extend(
            [headline].into_iter().chain(summary::slowest(session, digits)).map(|line| (line, visuals.text_color())),
        );
    }
    lines
}

fn start_buttons(ui: &mut Ui, host: &mut Host<'_>) {
    ui.scope(|ui| {
        ui.spacing_mut().button_padding = egui::vec2(9.0, 4.0);
        host.tool(ui, Command::Lessons, None);
        host.tool(ui, Command::Gallery, None);
        let own =
            ui.menu_button("Bring your own configuration", |ui| host.entries(ui, &[&[Command::Open, Command::Paste]]));
        own.response
            .explained("Linux tc lines, a packet capture, a spreadsheet, another tool's network or a scenario file.");
    });
    ui.add_space(6.0);
}

fn tasks(ui: &mut Ui, host: &mut Host<'_>) {
    let Session { search, results, .. } = host.session;
    let clicks = [
        results.solver.show(ui).then_some(BackgroundTask::Bounds),
        search.as_ref().is_some_and(|search| search.job.show(ui, search.label)).then_some(BackgroundTask::Search),
        results
            .run
            .show(ui, if host.is_on(&Command::WorstCase) { "Searching for worse" } else { "Simulating" })
            .then_some(BackgroundTask::Run),
        results.claims.show(ui, "Checking claims").then_some(BackgroundTask::Claims),
        results.calculation.show(ui, "Calculating").then_some(BackgroundTask::Calculation),
    ];
    host.actions.extend(clicks.into_iter().flatten().map(Action::Toggle));
}

/// `autosave_error` is why the autosave failed, if it did.
pub(super) fn show(ui: &mut Ui, host: &mut Host<'_>, autosave_error: Option<&Error>) {
    let mut job = LayoutJob::default();
    let worded = Worded::of(|digits| {
        let autosave_error = autosave_error
            .map(|error| (format!("✗ The autosave failed, so save your work: {error}"), ui.visuals().error_fg_color));
        for (words, colour) in autosave_error.into_iter().chain(lines(host.session, ui.visuals(), host.modes, digits)) {
            let words = format!("{}.  ", words.trim_end_matches('.'));
            job.append(&words, 0.0, TextFormat::simple(egui::FontId::proportional(13.5), colour));
        }
        job.text.clone()
    });
    ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
        // In a narrow window, what must be said comes first.
        if !host.modes.in_lesson
            && !host.modes.presenting
            && (job.text.is_empty() || ui.available_width() > ROOM_FOR_BOTH)
        {
            start_buttons(ui, host);
        }
        tasks(ui, host);
        // It is cut between words, and so never inside a number.
        job.wrap.max_rows = 1;
        job.wrap.max_width = ui.available_width();
        let galley = ui.painter().layout_job(job);
        let hint = worded.hint(&elided_text(&galley));
        ui.add(Label::new(galley).show_tooltip_when_elided(false)).explained(&hint);
    });
}
