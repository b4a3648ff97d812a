//! Arrival against service: which way round, and by which method.

use eframe::egui::{Button, Color32, FontId, RichText, Sense, Ui};
use lastbit_engine::bound::{Method, Term};
use lastbit_engine::numbers::quantity::Worded;
use lastbit_engine::words;
use lastbit_figures::plot::{Highlight, Ink, Plot};

use super::host::{Command, Host};
use super::session::Choice;
use super::theme;
use super::widgets::{Explained, choice, held, one_line};

const SUM_SIZE: f32 = 14.0;

#[derive(Default)]
pub(super) struct Curves {
    pub mirrored: bool,
}

impl Curves {
    pub fn plot(&self) -> Plot {
        if self.mirrored { Plot::MaxPlus } else { Plot::Curves }
    }
}

pub(super) fn toolbar(ui: &mut Ui, host: &mut Host<'_>, plot: Plot, offers_methods: bool) {
    if host.modes.in_lesson {
        let caption = if plot == Plot::Curves { "Data against time" } else { "Time against data" };
        one_line(ui, caption);
    } else if offers_methods || plot == Plot::MaxPlus {
        host.tool(ui, Command::Mirror, None);
        method_choice(ui, host);
    }
}

/// The bound as a sum. A term under the pointer is marked in the plots.
pub(super) fn sum(ui: &mut Ui, host: &mut Host<'_>) {
    let analysis = host.session.analysis();
    let id = host.session.focus.queue;
    let queue = analysis.bounds.queue(id);
    let Some((bound, terms)) = queue.delay().zip(queue.terms()) else { return };
    // During a drag each part keeps the greatest width that it has had, so that the next stays put.
    let spare = |ui: &Ui, part: &str, words: &str| {
        let width = ui
            .painter()
            .layout_no_wrap(words.to_owned(), FontId::proportional(SUM_SIZE), Color32::PLACEHOLDER)
            .size()
            .x;
        held(ui, ui.make_persistent_id(part), width, f32::max) - width
    };
    ui.horizontal_wrapped(|ui| {
        let total = Worded::of(|digits| digits.up(bound));
        ui.label(RichText::new(&total.text).size(SUM_SIZE).strong()).explained(&total.exact);
        ui.add_space(spare(ui, "total", &total.text));
        let shown = Term::ALL.into_iter().filter(|term| !terms.of(*term).is_zero());
        for (term, sign) in shown.zip(["=", "+", "+"]) {
            ui.label(RichText::new(sign).size(SUM_SIZE));
            let words = Worded::of(|digits| words::term(&analysis.network, id, &terms, term, digits));
            let reason = Worded::of(|digits| words::term_reason(&analysis.bounds, id, &terms, term, digits));
            let highlights: &[Highlight] = match term {
                Term::Burst => &[Highlight::Term(Term::Burst)],
                Term::Latency => &[Highlight::Term(Term::Latency)],
                Term::Send => &[Highlight::Term(Term::Send)],
            };
            let fill = if host.modes.highlights == highlights {
                theme::colour(ui, Ink::Glow)
            } else {
                ui.visuals().panel_fill
            };
            let button = Button::new(RichText::new(&words.text).size(SUM_SIZE))
                .fill(fill)
                .sense(Sense::focusable_noninteractive());
            let response = ui.add(button).explained(&words.hint(&reason.hint(&reason.text)));
            host.point(&response, highlights);
            ui.add_space(spare(ui, &format!("{term:?}"), &words.text));
        }
    });
}

pub(super) fn method_choice(ui: &mut Ui, host: &mut Host<'_>) {
    let focus = &host.session.focus;
    let bounds = host.session.analysis().bounds.queue(focus.queue);
    let current = focus.method.filter(|&method| bounds.method(method).is_some());
    let entry = |method: Method| (Some(method), method.name_at(bounds.takes_turns()).to_owned());
    let methods = bounds.methods().iter().map(|bound| entry(bound.method));
    let entries = [(None, "Least proven".to_owned())].into_iter().chain(methods);
    if let Some(method) = choice(ui, ["Method", "The bound whose curves are drawn."], &current, entries) {
        host.choose(Choice::Method(method));
    }
}
