//! The list of claims with their verdicts, and the user's own claim.

use eframe::egui::{self, Color32, Label, RichText, Ui};
use lastbit_engine::model::scenario::Field;
use lastbit_engine::numbers::quantity::{Data, Dimension, Quantity, Rate, Time, Worded};
use lastbit_engine::study::claim::{ClaimId, OwnClaim, Verdict};
use lastbit_engine::words;
use lastbit_figures::lesson::Step;

use super::host::Host;
use super::session::{Choice, Session};
use super::theme;
use super::widgets::{Explained, Number, Scale, UNLIMITED, choice, error_label, one_line};

fn verdict_mark(ui: &Ui, verdict: &Verdict) -> (&'static str, Color32) {
    if verdict.holds() { ("✓", theme::good(ui)) } else { ("✗", ui.visuals().error_fg_color) }
}

pub(super) fn toolbar(ui: &mut Ui, host: &Host<'_>) {
    let Some(chosen) = host.session.results.claims.latest().map(|claims| &claims.chosen) else { return };
    if chosen.run.trace.ports[chosen.claim.port].labels.is_empty() {
        ui.weak("No packets yet.");
    } else if host.session.focus.concealed.is_none() {
        let (mark, colour) = verdict_mark(ui, &chosen.verdict);
        let verdict = if chosen.verdict.holds() { "Holds on this trace" } else { "Fails" };
        one_line(ui, RichText::new(format!("{mark} {verdict}")).color(colour));
    }
    if host.modes.in_lesson {
        let says = Worded::of(|digits| format!("Claim: {}", Step::says(&chosen.claim, digits)));
        one_line(ui, says.text).explained(&says.exact);
    }
}

pub(super) fn list(ui: &mut Ui, host: &mut Host<'_>) {
    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        own_claim_choice(ui, host);
        own_claim_controls(ui, host);
        ui.separator();
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.label(RichText::new("On this trace, which proves nothing about the next:").small().weak());
        let Some(claims) = host.session.results.claims.latest() else { return };
        let network = &claims.chosen.run.analysis.network;
        // The user's own comes first, beside its controls.
        let (own, others): (Vec<_>, Vec<_>) = claims.verdicts.iter().partition(|(claim, _)| claim.id == ClaimId::Own);
        for (claim, verdict) in own.into_iter().chain(others) {
            let (mark, colour) = verdict_mark(ui, verdict);
            let is_chosen = claims.chosen.claim.id == claim.id;
            let says = Worded::of(|digits| words::claim(claim, digits));
            let fared = Worded::of(|digits| words::verdict(network, verdict, digits));
            let button =
                egui::Button::selectable(is_chosen, (RichText::new(mark).color(colour), &says.text[..])).wrap();
            let name = format!("{}: {}", says.text, fared.text);
            if ui.add(button).named(name, &says.hint("Click to draw it over the trace.")).clicked() {
                host.choose(Choice::Claim(claim.id));
            }
            if is_chosen {
                ui.indent("verdict", |ui| {
                    ui.add(Label::new(RichText::new(fared.text).small().color(colour)).wrap()).explained(&fared.exact)
                });
            }
        }
    });
}

fn own_claim_choice(ui: &mut Ui, host: &mut Host<'_>) {
    let analysis = host.session.analysis();
    let queue = host.session.focus.queue;
    let bounds = analysis.bounds.queue(queue);
    let rate =
        bounds.server.as_ref().map_or(&analysis.scenario.ports[queue.port].rate, |server| &server.service.rate).clone();
    let (burst, offered) = bounds
        .traffic()
        .map_or((Data::bytes(1500), rate.clone()), |traffic| (traffic.burst.clone(), traffic.rate.clone()));
    let kinds = [
        ("none", None),
        ("a rate-latency service curve", Some(OwnClaim::RateLatency { rate: rate.clone(), latency: Time::ZERO })),
        ("a token bucket", Some(OwnClaim::TokenBucket { burst, rate: offered })),
        ("a GR server", Some(OwnClaim::Gr { rate: rate.clone(), error: Time::ZERO })),
        ("an LRQ shaper", Some(OwnClaim::LrqShaper { rate, latency: Time::ZERO })),
    ];
    let kind = |claim: &Option<OwnClaim>| claim.as_ref().map(std::mem::discriminant);
    let current = kinds.iter().position(|entry| kind(&entry.1) == kind(&host.session.focus.own_claim)).unwrap_or(0);
    ui.horizontal(|ui| {
        ui.label("Your own claim");
        let entries = kinds.iter().enumerate().map(|(index, entry)| (index, entry.0.to_owned()));
        if let Some(index) =
            choice(ui, ["Kind of claim", "State a model of your own, and test it on this trace."], &current, entries)
        {
            host.choose(Choice::OwnClaim(kinds[index].1.clone()));
        }
    });
}

pub(super) fn own_claim_controls(ui: &mut Ui, host: &mut Host<'_>) {
    let Session { focus, results, .. } = host.session;
    let Some(mut claim) = focus.own_claim.clone() else { return };
    let analysis = &results.analysis;
    let queue = focus.queue;
    let link = analysis.scenario.ports[queue.port].rate.to_f64();
    let delay = analysis
        .bounds
        .queue(queue)
        .delay()
        .or(results.latest_run(queue).and_then(|(run, queue)| run.worst_delay(queue)))
        .map_or(1e-3, Time::to_f64);
    let field = claim.offset().0;
    let offset = claim.offset().1.clone();
    let (label, explanation, range) = match (&claim, field) {
        (_, Field::Burst) => ("burst", "The most that may arrive at once.", (8.0, (2.0 * delay * link).max(16.0))),
        (OwnClaim::Gr { .. }, _) => {
            ("error E", "How much later than its guaranteed-rate clock a packet may leave.", (0.0, delay))
        }
        _ => ("latency", "How long the claim lets the port do nothing.", (0.0, delay)),
    };
    let mut number = |label, explanation, dimension, range, value| {
        let number = Number {
            id: ui.make_persistent_id(label),
            label,
            name: format!("the claim's {label}"),
            explanation,
            scale: Scale { dimension, range },
            value,
            limits: UNLIMITED,
            is_sought: false,
        };
        number.show(ui, |_, _| {})
    };
    let rate = claim.rate().exact().clone();
    let rate = number("rate", "The claim's long-run rate.", Dimension::Rate, (link / 100.0, link), &rate)
        .unwrap_or(rate.clone());
    let offset = number(label, explanation, field.dimension(), range, &offset).unwrap_or(offset.clone());
    claim = claim.with(Rate::new(rate), offset);
    let verdicts =
        results.fresh_claims().filter(|_| Some(&claim) == focus.own_claim.as_ref()).map(|claims| &claims.verdicts);
    let verdict =
        verdicts.into_iter().flatten().find(|(claim, _)| claim.id == ClaimId::Own).map(|(_, verdict)| verdict);
    let least = ui.add_enabled(verdict.is_some(), egui::Button::new(format!("Least {label} that holds")));
    if let Some(verdict) =
        verdict.filter(|_| least.explained("The tightest claim of this rate that this trace does not break.").clicked())
    {
        claim = claim.tightened(verdict);
    }
    if let Err(error) = claim.about(queue) {
        error_label(ui, &error.to_string());
    }
    if Some(&claim) != focus.own_claim.as_ref() {
        host.choose(Choice::OwnClaim(Some(claim)));
    }
}
