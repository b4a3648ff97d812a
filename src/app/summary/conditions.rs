//! What the verdicts rest on that nobody has confirmed, each with the click that settles it. Nothing, if nothing is open.

use eframe::egui::{Button, Label, RichText, ScrollArea, Ui};
use lastbit_engine::bound::Condition;
use lastbit_engine::model::scenario::{Edit, Flow, Scenario, Source};
use lastbit_engine::words;

use crate::app::host::{Action, Host};
use crate::app::session::Session;
use crate::app::widgets::Explained;

const MOST_LISTED: usize = 20;

/// What a headline says in place of a verdict that is of an earlier draft. A drag keeps the last one in view.
pub(in crate::app) fn no_verdict(session: &Session) -> Option<&'static str> {
    if !session.document.problems.is_empty() {
        return Some("No verdict: the scenario has a mistake");
    }
    (session.analysed_draft().is_none() && !session.is_gesturing()).then_some("No verdict yet")
}

/// The words of the button that settles it, their explanation, and the edit.
fn remedy(scenario: &Scenario, condition: Condition) -> ([&'static str; 2], Edit) {
    match condition {
        Condition::Assumed(index) => {
            (["Confirm", "This is true of the real system. Undo opens it again."], Edit::Confirm(index))
        }
        Condition::Placeholder(flow) => {
            let real = Flow { placeholder: false, ..scenario.flows[flow].clone() };
            let explanation = "The real traffic keeps this flow's contract. If it does not, edit the flow first.";
            (["Confirm", explanation], Edit::ReplaceFlow(flow, Box::new(real)))
        }
        Condition::BrokenContract(flow) => {
            let generated = Flow { source: Source::default(), ..scenario.flows[flow].clone() };
            let explanation =
                "Generate traffic in place of the listed packets. If those are real, widen the contract instead.";
            (["Drop packets", explanation], Edit::ReplaceFlow(flow, Box::new(generated)))
        }
        Condition::BrokenPath(flow) => (
            ["Reroute", "Send the flow round the gap by the fewest hops. That needs links that lead there."],
            Edit::Reroute(flow),
        ),
    }
}

/// The list scrolls beyond `height`.
pub(in crate::app) fn show(ui: &mut Ui, host: &mut Host<'_>, height: f32) {
    let analysis = host.session.analysis();
    let open = &analysis.bounds.conditions.all;
    if open.is_empty() {
        return;
    }
    ui.label(RichText::new("Open assumptions").strong().color(ui.visuals().warn_fg_color))
        .explained("A deadline is not guaranteed while its bound rests on one of these.");
    ScrollArea::vertical().id_salt("open assumptions").max_height(height).show(ui, |ui| {
        for &condition in open.iter().take(MOST_LISTED) {
            let clause = match condition {
                Condition::BrokenPath(flow) => {
                    format!("the path of \"{}\" is broken", analysis.network.flows[flow].name)
                }
                _ => words::condition(&analysis.network, condition),
            };
            let ([verb, explanation], edit) = remedy(&analysis.scenario, condition);
            let can_be_made = || Scenario::clone(&analysis.scenario).apply(edit.clone()).is_some();
            ui.horizontal_top(|ui| {
                let button = ui.add_enabled(host.session.analysed_draft().is_some(), Button::new(verb));
                match button.named(format!("{verb}: {clause}"), explanation).clicked() {
                    true if can_be_made() => host.edit(edit.clone()),
                    true => host.ask(Action::Tell("No way leads round the gap. Add a link first.".into())),
                    false => {}
                }
                ui.add(Label::new(clause).wrap());
            });
        }
        if open.len() > MOST_LISTED {
            ui.weak(format!("and {} more", open.len() - MOST_LISTED));
        }
    });
    ui.add_space(4.0);
}
