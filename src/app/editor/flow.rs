//! A flow in the editor: its contract, its source, and its packets.

use std::mem::discriminant;

use eframe::egui::{Button, RichText, Ui};
use lastbit_engine::bound::Verdict;
use lastbit_engine::model::id::FlowId;
use lastbit_engine::model::scenario::{Contract, Field, Flow, Owner, Source};
use lastbit_engine::numbers::exact::{ratio, round_float};
use lastbit_engine::numbers::quantity::{Digits, Quantity, Rate, Time, Worded};
use lastbit_engine::words;

use super::form::Form;
use super::route::show_route;
use super::section::{Heading, show_section};
use crate::app::theme;
use crate::app::widgets::{Explained, steady, warn};

pub(super) fn show_flow(form: &mut Form<'_, '_>, ui: &mut Ui, index: FlowId, starts_open: bool) {
    let owner = Owner::Flow(index);
    let flow = &form.scenario.flows[index];
    let verdict = form
        .bounds_for(index)
        .and_then(|(bounds, id)| bounds.verdict(id).zip(words::deadline(bounds, id, &Digits::usual())));
    let remark = verdict.map(|(verdict, words)| match verdict {
        Verdict::Guaranteed => (RichText::new("✓ deadline").color(theme::good(ui)), words),
        Verdict::Conditional => (RichText::new("? deadline").color(ui.visuals().warn_fg_color), words),
        Verdict::MayMiss => (RichText::new("✗ deadline").color(ui.visuals().error_fg_color), words),
    });
    let placeholder_remark = || {
        (
            RichText::new("placeholder").color(ui.visuals().warn_fg_color),
            "Made up by an import. Put in your own traffic.".to_owned(),
        )
    };
    let heading = Heading {
        owner,
        name: &flow.name,
        starts_open,
        remark: remark.or_else(|| flow.placeholder.then(placeholder_remark)),
    };
    let title = |_: &mut Form<'_, '_>, ui: &mut Ui| {
        ui.add(Button::new(&flow.name[..]).frame(false).truncate())
            .named(format!("Flow {}", flow.name), "A flow of this queue.")
            .clicked()
    };
    show_section(form, ui, heading, title, |form, ui| {
        show_contract(form, ui, index);
        for field in [Field::Burst, Field::Rate, Field::Period, Field::Packets, Field::Jitter, Field::MaxPacket] {
            form.slider(ui, owner, field);
        }
        // A smallest packet that the flow came with stands by its largest. One that is stated later stays in the fold.
        let first_seen = ui.make_persistent_id((owner, "states its smallest"));
        let states_smallest = ui.data_mut(|data| *data.get_temp_mut_or(first_seen, flow.min_packet.is_some()));
        if states_smallest {
            form.slider(ui, owner, Field::MinPacket);
        }
        steady(ui, ui.make_persistent_id((owner, "breach")), |ui| {
            if let Some(run) = form.host.session.run_of_draft()
                && let Some(breach) = &run.trace.flows[index].breach
            {
                let breach = Worded::of(|digits| words::breach(&run.trace.network, breach, digits));
                warn(ui, RichText::new(format!("⚠ {}", breach.text)).small()).explained(&breach.exact);
            }
        });
        let in_packets =
            form.problems.iter().any(|problem| matches!(problem.owner, Owner::Packet(own, _) if own == index));
        let must_open = in_packets
            || (!states_smallest && form.must_show(owner, &["min_packet"]))
            || form.must_show(owner, &["start", "seed", "deadline", "queue", "path", "paths", "phase"]);
        form.collapsing(
            ui,
            owner,
            [
                if states_smallest { "Source, deadline and more" } else { "Smallest packet, source and more" },
                "The packets' sizes, the phase, what is simulated, the deadline, the queue and the path.",
            ],
            must_open,
            |form, ui| {
                if !states_smallest {
                    form.slider(ui, owner, Field::MinPacket);
                }
                show_phase(form, ui, index);
                show_source(form, ui, index);
                show_route(form, ui, index);
                if let Some(has_deadline) = form.checkbox(
                    ui,
                    owner,
                    flow.deadline.is_some(),
                    "has a deadline",
                    "Say whether a delay is guaranteed, end to end.",
                ) {
                    let delay = form
                        .bounds_for(index)
                        .and_then(|(bounds, id)| bounds.flows[id].delay())
                        .map_or(1e-3, |delay| delay.to_f64() * 1.2);
                    form.replace(
                        index,
                        Flow { deadline: has_deadline.then(|| Time::new(round_float(delay, 2))), ..flow.clone() },
                    );
                }
                form.slider(ui, owner, Field::Deadline);
                if flow.placeholder
                    && form
                        .checkbox(
                            ui,
                            owner,
                            true,
                            "is a placeholder",
                            "Clear this once the flow describes real traffic.",
                        )
                        .is_some()
                {
                    form.replace(index, Flow { placeholder: false, ..flow.clone() });
                }
            },
        );
    });
}

/// A new kind of contract starts at the flow's present rate.
fn show_contract(form: &mut Form<'_, '_>, ui: &mut Ui, index: FlowId) {
    let flow = &form.scenario.flows[index];
    let kinds = |rate: Rate| {
        let period = Time::new(round_float(flow.max_packet.to_f64() / rate.to_f64(), 3));
        [
            (Contract::TokenBucket { burst: flow.max_packet.times(2), rate: rate.clone() }, "token bucket"),
            (Contract::Periodic { period, packets: 1, jitter: Time::ZERO, phase: None }, "periodic"),
            (Contract::Lrq { rate }, "LRQ"),
            (Contract::BestEffort, "best effort"),
        ]
    };
    let entries =
        kinds(Rate::megabits_per_second(1)).map(|(contract, name)| (discriminant(&contract), name.to_owned()));
    if let Some(kind) = form.pick(
        ui,
        index,
        ["contract", "What the flow promises. A token bucket allows a burst σ at once, and the rate ρ after that."],
        &discriminant(&flow.contract),
        entries,
    ) {
        let rate = form
            .analysis
            .and_then(|_| flow.contract.rate(&flow.max_packet))
            .unwrap_or_else(|| form.scenario.ports.raw[0].rate.times(ratio(1, 20)));
        let contracts =
            kinds(Rate::new(round_float(rate.to_f64(), 3))).into_iter().filter(|entry| discriminant(&entry.0) == kind);
        for (contract, _) in contracts {
            form.replace(index, Flow { contract, ..flow.clone() });
        }
    }
}

fn show_source(form: &mut Form<'_, '_>, ui: &mut Ui, index: FlowId) {
    let owner = Owner::Flow(index);
    let flow = &form.scenario.flows[index];
    let kinds = [
        (Source::default(), "greedy"),
        (Source::Random { seed: 1 }, "random"),
        (Source::Packets(Default::default()), "listed packets"),
    ];
    let entries = kinds.iter().map(|(source, name)| (discriminant(source), (*name).to_owned()));
    let chosen = form.pick(
        ui,
        index,
        ["source", "What the simulator sends. Greedy is as early as the contract allows."],
        &discriminant(&flow.source),
        entries,
    );
    if let Some((source, _)) = kinds.into_iter().find(|entry| Some(discriminant(&entry.0)) == chosen) {
        let sent = form.host.session.run_of_draft().filter(|_| matches!(source, Source::Packets(_)));
        let source = sent.map_or(source, |run| Source::Packets(run.trace.sent_by(index).collect()));
        form.replace(index, Flow { source, ..flow.clone() });
    }
    for field in [Field::Start, Field::Seed] {
        form.slider(ui, owner, field);
    }
    if matches!(flow.source, Source::Packets(_)) {
        form.host.packet_list(ui, index);
    }
}

/// A periodic flow may say when in its period it sends.
fn show_phase(form: &mut Form<'_, '_>, ui: &mut Ui, index: FlowId) {
    let owner = Owner::Flow(index);
    let flow = &form.scenario.flows[index];
    let Contract::Periodic { period, packets, jitter, phase } = flow.contract.clone() else { return };
    let explanation = "It sends at a fixed time in each period. Bounds use that if the clocks are synchronised.";
    if let Some(has_phase) = form.checkbox(ui, owner, phase.is_some(), "has a phase", explanation) {
        let contract = Contract::Periodic { period, packets, jitter, phase: has_phase.then_some(Time::ZERO) };
        form.replace(index, Flow { contract, ..flow.clone() });
    }
    form.slider(ui, owner, Field::Phase);
}
