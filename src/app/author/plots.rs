//! The form of a step's plots: which there are, and what they draw.

use eframe::egui::{Checkbox, Ui};
use lastbit_engine::numbers::quantity::Digits;
use lastbit_figures::lesson::format::StepFile;
use lastbit_figures::lesson::{Facts, Series, Step};
use lastbit_figures::plot::Plot;

use super::fields::{remark, set_membership};
use crate::app::widgets::{Explained, choice, one_line, row_label};

const PLOTS: [(Plot, &str); 9] = [
    (Plot::Port, "the port"),
    (Plot::Curves, "curves"),
    (Plot::MaxPlus, "max-plus"),
    (Plot::Bounds, "bounds"),
    (Plot::Claim, "a claim"),
    (Plot::Timeline, "timeline"),
    (Plot::Credit, "credit"),
    (Plot::Path, "paths"),
    (Plot::Calculator, "calculator"),
];

#[derive(Clone, Copy, PartialEq)]
enum Visibility {
    Shown,
    AfterTheAnswer,
    Hidden,
}

fn series_row(ui: &mut Ui, step: &mut StepFile, Series { part, name, is_extra, is_panel }: &Series) {
    let id = part.id().to_owned();
    let may_wait = !is_panel && step.concealed_mut().is_some();
    let now = if step.hide.contains(&id) || (*is_extra && !step.extras.contains(&id)) {
        Visibility::Hidden
    } else if step.concealed_mut().is_some_and(|concealed| concealed.contains(&id)) {
        Visibility::AfterTheAnswer
    } else {
        Visibility::Shown
    };
    let entries = [
        (Visibility::Shown, "shown"),
        (Visibility::AfterTheAnswer, "after the answer"),
        (Visibility::Hidden, "hidden"),
    ];
    let entries = entries.into_iter().filter(|(entry, _)| may_wait || *entry != Visibility::AfterTheAnswer);
    let chosen =
        choice(ui, [&format!("Series {id}"), ""], &now, entries.map(|(entry, words)| (entry, words.to_owned())));
    one_line(ui, name).explained(part.meaning());
    let Some(chosen) = chosen else { return };
    set_membership(&mut step.hide, id.clone(), chosen == Visibility::Hidden && !is_extra);
    set_membership(&mut step.extras, id.clone(), chosen != Visibility::Hidden && *is_extra);
    if let Some(concealed) = step.concealed_mut() {
        set_membership(concealed, id, chosen == Visibility::AfterTheAnswer);
    }
}

pub(super) fn show(ui: &mut Ui, step: &mut StepFile, series: &[Series], facts: &Facts<'_>) {
    ui.horizontal_wrapped(|ui| {
        for (plot, words) in PLOTS {
            let mut is_shown = step.show.contains(&plot);
            let may_change = if is_shown { step.show.len() > 1 } else { step.show.len() < 3 };
            let tick = ui.add_enabled(may_change, Checkbox::new(&mut is_shown, words));
            if tick.named(format!("Show {words}"), plot.description()).changed() {
                set_membership(&mut step.show, plot, is_shown);
                step.show.sort_by_key(|plot| PLOTS.iter().position(|(own, _)| own == plot));
            }
        }
    });
    if step.show.contains(&Plot::Claim) {
        ui.horizontal(|ui| {
            row_label(ui, "Claim", "");
            let claims = facts
                .verdicts
                .iter()
                .map(|(claim, _)| (Some(claim.id.to_string()), Step::says(claim, &Digits::usual())));
            let now = step.claim.clone().or(Some(if step.own_claim.is_some() { "own" } else { "contract" }.to_owned()));
            step.claim = choice(ui, ["The claim that is drawn", ""], &now, claims).unwrap_or(step.claim.take());
        });
    }
    remark(ui, "A step has one to three plots. It keeps the zoom and the cursor that you leave in them.");
    for series in series {
        ui.horizontal(|ui| series_row(ui, step, series));
    }
}
