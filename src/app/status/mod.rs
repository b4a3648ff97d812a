//! The status line: the work under way, and the guarantee in one sentence or whatever must be said before it.

use eframe::egui::{self, Align, Color32, Layout, RichText, Ui, Visuals};

use super::host::{Action, Host};
use super::session::{Session, Task};
use super::widgets::{Explained, one_line};
use crate::words;

const MOST_WARNINGS: usize = 5;

fn lines(session: &Session, visuals: &Visuals, has_headline: bool) -> Vec<(String, Color32)> {
    let (document, run, mut lines) = (&session.document, session.results.fresh_run(), Vec::new());
    if let Some(problem) = document.problems.first().map(|problem| problem.in_full(&document.draft)) {
        lines.push((format!("✗ {problem}. The plots show the last valid scenario."), visuals.error_fg_color));
    }
    lines.extend(session.notice.clone().map(|notice| (notice, visuals.text_color())));
    let warnings = run.into_iter().flat_map(|run| run.warnings()).take(MOST_WARNINGS);
    lines.extend(warnings.map(|warning| (format!("⚠ {warning}"), visuals.warn_fg_color)));
    if has_headline && session.focus.concealed.is_none() {
        let headline = words::headline(&session.solved().bounds, session.focus.queue, run.map(|run| &run.trace));
        lines.push((headline, visuals.text_color()));
    }
    lines
}

fn tasks(ui: &mut Ui, host: &mut Host<'_>) {
    let Session { search, results, .. } = host.session;
    let clicks = [
        search.as_ref().is_some_and(|search| search.job.show(ui, search.label)).then_some(Task::Search),
        results.run.show(ui, "Simulating").then_some(Task::Run),
        results.claims.show(ui, "Checking claims").then_some(Task::Claims),
    ];
    host.actions.extend(clicks.into_iter().flatten().map(Action::Toggle));
}

pub(super) fn show(ui: &mut Ui, host: &mut Host<'_>, has_headline: bool) {
    let lines = lines(host.session, ui.visuals(), has_headline);
    let whole = lines.iter().map(|line| &line.0[..]).collect::<Vec<_>>().join("\n");
    ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
        tasks(ui, host);
        let font = egui::FontId::proportional(13.5);
        for (index, (words, colour)) in lines.into_iter().enumerate() {
            let fits = |words: &&str| {
                ui.painter().layout_no_wrap((*words).to_owned(), font.clone(), colour).size().x <= ui.available_width()
            };
            // A later sentence is cut at a clause and never inside a number. Hovering shows everything.
            let forms = [&words[..], words.split("; ").next().unwrap_or_default()];
            let shown = forms.into_iter().find(|form| index == 0 || fits(form)).unwrap_or("…");
            if ui.available_width() > 20.0 {
                one_line(ui, RichText::new(shown).font(font.clone()).color(colour)).explained(&whole);
                ui.add_space(10.0);
            }
        }
    });
}
