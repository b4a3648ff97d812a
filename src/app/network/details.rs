//! What is said of the chosen flow or the chosen node.

use eframe::egui::{Button, Grid, Id, Label, RichText, ScrollArea, Ui};
use lastbit_engine::bound::{HopShare, Verdict};
use lastbit_engine::model::id::{FlowId, NodeId, PortId};
use lastbit_engine::model::scenario::{Edit, MapEdit};
use lastbit_engine::numbers::quantity::Worded;
use lastbit_engine::words;

use super::advice::Advice;
use crate::app::host::Host;
use crate::app::summary::conditions;
use crate::app::theme;
use crate::app::widgets::{Explained, show_typing_error, text_box, with_unbroken_units};

pub(super) const HEADING_SIZE: f32 = 15.0;

pub(super) fn column(ui: &mut Ui, name: &str, fill: impl FnOnce(&mut Ui)) {
    ScrollArea::vertical().id_salt(name).auto_shrink(false).show(ui, |ui| ui.vertical(fill));
}

fn hops(ui: &mut Ui, host: &mut Host<'_>, flow: FlowId) {
    let bounds = &host.session.analysis().bounds;
    let own = &bounds.flows[flow];
    let hops = match &own.hops {
        Ok(hops) => hops,
        Err(missing) => {
            ui.add(Label::new(Worded::of(|digits| words::no_bound(bounds, missing, digits)).text + ".").wrap());
            let words = format!("Open {}", bounds.network.queue_label(missing.queue));
            if ui.button(words).explained("Go to the queue at which the bound fails.").clicked() {
                host.open_queue(missing.queue);
            }
            return;
        }
    };
    let whole = own.delay().unwrap_or_default().to_f64();
    let stands_out = |costliest: &&HopShare| hops.iter().any(|hop| hop.total() < costliest.total());
    let costliest = own.costliest().filter(stands_out).map(|hop| hop.queue);
    Grid::new("hops").min_row_height(16.0).spacing([10.0, 1.0]).show(ui, |ui| {
        for hop in hops {
            let port = &bounds.network.ports[hop.queue.port].name;
            if ui.link(port).named(format!("Open hop {port}"), "See this port's curves and timeline.").clicked() {
                host.open_queue(hop.queue);
            }
            let share = Worded::of(|digits| digits.up(&hop.total()));
            ui.label(&share.text)
                .explained(&share.hint("This hop's share of the bound. It can be less than its queue's own bound."));
            let percent = format!("{:.0}%", 100.0 * hop.total().to_f64() / whole);
            if costliest == Some(hop.queue) {
                ui.strong(format!("{percent}, the costliest hop"));
            } else {
                ui.weak(percent);
            }
            ui.end_row();
        }
    });
}

pub(super) fn flow(ui: &mut Ui, host: &mut Host<'_>, flow: FlowId, advice: &Advice) {
    let bounds = &host.session.analysis().bounds;
    if bounds.is_pending() {
        return;
    }
    let colour = match bounds.verdict(flow) {
        _ if host.session.analysed_draft().is_none() => ui.visuals().weak_text_color(),
        Some(Verdict::Guaranteed) => theme::good(ui),
        Some(Verdict::Conditional) => ui.visuals().warn_fg_color,
        Some(Verdict::MayMiss) => ui.visuals().error_fg_color,
        None => ui.visuals().text_color(),
    };
    let mistake = conditions::no_verdict(host.session).filter(|_| !host.session.document.problems.is_empty());
    let standing = Worded::of(|digits| mistake.map_or_else(|| words::standing(bounds, flow, digits), str::to_owned));
    ui.add(Label::new(RichText::new(with_unbroken_units(&standing.text)).size(HEADING_SIZE).color(colour)).wrap())
        .explained(&standing.exact);
    hops(ui, host, flow);
    let Some(interferers) = advice.interferers(host.session).filter(|interferers| !interferers.is_empty()) else {
        return;
    };
    ui.spacing_mut().item_spacing.y = 1.0;
    ui.add_space(3.0);
    ui.strong("The flows that delay it most");
    for interferer in interferers {
        let words = Worded::of(|digits| words::interferer(bounds, flow, interferer, digits));
        if ui.link(&words.text).explained("The bound is so much less without that flow. Click to choose it.").clicked()
        {
            host.choose_flow(Some(interferer.flow));
        }
    }
}

/// `chosen` is its name, which follows a change.
pub(super) fn node(ui: &mut Ui, host: &mut Host<'_>, id: NodeId, chosen: &mut Option<String>) {
    let analysis = host.session.analysis();
    let map = &analysis.layout().map;
    let node = &map.nodes[id];
    let name_id = Id::unique("node name");
    ui.horizontal(|ui| {
        ui.label(RichText::new(if node.is_switch() { "Switch" } else { "Station" }).size(HEADING_SIZE));
        let read = |text: &str| match text.trim() {
            "" => Err("a name must not be empty".to_owned()),
            text if map.find(text).is_some_and(|other| other != id) => Err(format!("\"{text}\" is used already")),
            text => Ok(text.to_owned()),
        };
        let (name_box, typed) = text_box(ui, name_id, &node.name, 160.0, read);
        name_box.named("Name of the node", "Type a name, and press Enter.");
        if let Some(name) = typed {
            host.edit(Edit::Map(MapEdit::Rename(node.name.clone(), name.clone())));
            *chosen = Some(name);
        }
        let is_needed = map.links.iter().all(|ends| ends.contains(&id));
        let remove = ui.add_enabled(!is_needed, Button::new("Remove the node"));
        if remove
            .explained("Remove it, with its links and its own flows. Other flows take other ways, if there are any.")
            .clicked()
        {
            host.edit(Edit::Map(MapEdit::Remove(node.name.clone())));
        }
    });
    show_typing_error(ui, name_id);
    for (side, words) in ["It sends through", "It receives from"].into_iter().enumerate() {
        let ports: Vec<PortId> = map.links.keys().filter(|&port| map.links[port][side] == id).collect();
        if ports.is_empty() {
            continue;
        }
        ui.horizontal_wrapped(|ui| {
            ui.label(words);
            for port in ports {
                if ui
                    .link(&analysis.network.ports[port].name)
                    .explained("See this port's curves and timeline.")
                    .clicked()
                {
                    host.open_port(port);
                }
            }
        });
    }
}
