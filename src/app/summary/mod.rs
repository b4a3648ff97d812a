//! The answer at the top of the window: the bound in words, the traffic that is run, and how near that comes.

pub(super) mod conditions;
pub(super) mod pin;

use eframe::egui::{Label, RichText, Ui};
use lastbit_engine::numbers::quantity::{Digits, Worded};
use lastbit_engine::study::worst_case::Aim;
use lastbit_engine::words;
use lastbit_figures::layout::text_width;

use super::host::{Command, Host};
use super::session::Session;
use super::widgets::{Explained, choice, steady};

const MEANING: &str = "From a packet's arrival until its last bit has left, for any traffic within the contracts.";
const SHORT: &str = "Worse traffic may exist, or the bound may be loose, as when whole packets cannot fill the burst.";
const HEADLINE_HEIGHT: f32 = 22.0;
/// Two lines, so that the sliders below stay put while the sentence changes.
const SLOWEST_HEIGHT: f32 = 30.0;
const CONDITIONS_HEIGHT: f32 = 130.0;

pub(super) fn slowest(session: &Session, digits: &Digits) -> Option<String> {
    let (run, queue) = session.results.latest_run(session.focus.queue)?;
    words::slowest(&run.analysis.bounds, run.aim.unwrap_or(Aim::at(queue)), &run.trace, digits)
}

/// Whether the worst traffic found is more than a thousandth below its bound.
fn falls_short(session: &Session) -> bool {
    let Some((run, aim)) = session.worst_run().and_then(|run| Some((run, run.aim?))) else { return false };
    aim.delay(&run.trace)
        .zip(aim.bound(&run.analysis.bounds))
        .is_some_and(|(delay, bound)| delay.times(1000) < bound.times(999))
}

/// Where a missing bound is no cause for alarm.
fn nothing_to_bound(session: &Session) -> Option<&'static str> {
    let analysis = session.analysis();
    let is_empty = analysis.network.queue(session.focus.queue).visits.is_empty();
    is_empty.then_some("This queue has no flows").or(analysis.bounds.is_pending().then_some("Working out the bound…"))
}

/// Returns the remark that goes with it.
fn show_headline(ui: &mut Ui, session: &Session) -> Worded {
    let bounds = &session.analysis().bounds;
    let headline = Worded::of(|digits| words::headline(bounds, session.focus.queue, digits));
    ui.set_min_height(HEADLINE_HEIGHT);
    if let Some(words) = conditions::no_verdict(session).filter(|_| !session.document.problems.is_empty()) {
        ui.add_space(3.0);
        ui.label(RichText::new(words).size(16.0).color(ui.visuals().warn_fg_color));
        Worded::default()
    } else if bounds.queue(session.focus.queue).guarantee.is_ok() {
        let room = ui.available_width();
        let width = text_width(&headline.text, 1.0);
        let words = RichText::new(&headline.text).size((room / width - 0.5).clamp(12.5, 19.0).floor()).strong();
        ui.add(Label::new(words).wrap()).explained(&headline.hint(MEANING));
        Worded::of(|digits| slowest(session, digits).unwrap_or_default())
    } else if let Some(words) = nothing_to_bound(session) {
        ui.label(RichText::new(words).size(19.0).weak());
        Worded::default()
    } else {
        ui.label(RichText::new("There is no bound").size(19.0).color(ui.visuals().warn_fg_color));
        Worded { text: format!("{}.", headline.text), ..headline }
    }
}

fn show_remark(ui: &mut Ui, session: &Session, remark: &Worded) {
    ui.set_min_height(SLOWEST_HEIGHT);
    let has_bound = session.analysis().bounds.queue(session.focus.queue).guarantee.is_ok();
    let is_stale = session.results.fresh_run().is_none() && has_bound;
    let colour = if is_stale { ui.visuals().weak_text_color() } else { ui.visuals().text_color() };
    ui.add(Label::new(RichText::new(&remark.text).color(colour)).wrap())
        .explained(&remark.hint(if falls_short(session) { SHORT } else { "" }));
}

pub(super) fn show(ui: &mut Ui, host: &mut Host<'_>) {
    let session = host.session;
    let mut remark = Worded::default();
    ui.add_space(6.0);
    steady(ui, ui.make_persistent_id("headline"), |ui| remark = show_headline(ui, session));
    pin::show(ui, host);
    steady(ui, ui.make_persistent_id("remark"), |ui| show_remark(ui, session, &remark));
    steady(ui, ui.make_persistent_id("conditions"), |ui| conditions::show(ui, host, CONDITIONS_HEIGHT));
    ui.horizontal(|ui| {
        host.traffic_switch(ui);
        if host.is_on(&Command::WorstCase) {
            flow_choice(ui, host);
        }
    });
    ui.separator();
}

/// Offered only where a flow's worst case may differ from its queue's.
fn flow_choice(ui: &mut Ui, host: &mut Host<'_>) {
    let analysis = host.session.analysis();
    let focus = &host.session.focus;
    let network = &analysis.network;
    let flows = analysis.network.flows_in(focus.queue);
    if flows.clone().map(|flow| network.flows[flow].hops.len()).sum::<usize>() < 2 {
        return;
    }
    let flows = flows.map(|flow| (Some(flow), format!("for {}", network.flows[flow].name)));
    let entries = [(None, "for the queue".to_owned())].into_iter().chain(flows);
    let names = ["What to delay", "Any packet of this queue, or one flow along its whole path."];
    if let Some(flow) = choice(ui, names, &focus.aim(network).and_then(|aim| aim.flow), entries) {
        host.choose_flow(flow);
    }
}
