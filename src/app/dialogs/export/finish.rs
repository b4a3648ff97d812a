//! The export dialog's controls for a figure's finish: its titles, ranges, labels and series.

use std::collections::BTreeMap;

use eframe::egui::{CollapsingHeader, Id, TextEdit, Ui};
use lastbit_engine::model::scenario::{Ends, Finish, LONGEST_TITLE};
use lastbit_engine::numbers::exact::{round_float, snap, to_float};
use lastbit_engine::words::short_float;
use lastbit_figures::plot::{Axis, EXTRAS, Figure, Mark, Part, Plot, UsualLabel, View, plain};

use crate::app::widgets::{Explained, hinted_text_box, row_label, show_typing_error};

const OF_WORDS: &str = "Mathematics goes between dollar signs, as in $\\alpha_1(t)$.";
const END_WIDTH: f32 = 68.0;
/// A large map has thousands. The rest can be renamed by a flag.
const MOST_LABELS: usize = 150;

/// The text box of a label's words.
pub(super) fn label_box(id: &str) -> Id {
    Id::unique(("words of a label", id))
}

fn words_box(ui: &mut Ui, id: Id, [name, explanation]: [&str; 2], words: &mut String, usual: &str) {
    let text_box = TextEdit::singleline(words).id(id).hint_text(plain(usual)).char_limit(LONGEST_TITLE);
    let response = ui.add(text_box.desired_width(ui.available_width())).named(name, explanation);
    if response.gained_focus() {
        response.scroll_to_me(None);
    }
    // What is pasted may have tabs in it.
    words.retain(|letter| !letter.is_control());
}

fn title_row(ui: &mut Ui, [label, name]: [&str; 2], title: &mut String, usual: &str) {
    let explanation = if label == "Title" { OF_WORDS.to_owned() } else { format!("The unit is added. {OF_WORDS}") };
    ui.horizontal(|ui| {
        row_label(ui, label, &explanation);
        words_box(ui, Id::unique(name), [name, &explanation], title, usual);
    });
}

/// A bare number is in the unit of the axis. An end that is not typed stays where it is, and an empty box frees both.
fn range_row(ui: &mut Ui, name: &str, axis: &Axis, ends: &mut Option<Ends>) {
    let unit = axis.unit();
    let precision = axis.range.length().log10().floor() as i32 - 2;
    let chosen = ends.as_ref().and_then(|ends| axis.read_range(ends).ok());
    let rounded = [axis.range.low, axis.range.high]
        .map(|end| to_float(&snap(end / unit.size(), precision - unit.size().log10().round() as i32)));
    let counts = chosen.map_or(rounded, |range| [range.low, range.high].map(|end| end / unit.size()));
    let texts = counts.map(|count| format!("{} {}", short_float(count), unit.symbol).trim().to_owned());
    let ids = ["from", "to"].map(|end| Id::unique((name, end)));
    ui.horizontal(|ui| {
        row_label(ui, "   from, to", "Its range. Empty a box to leave that to Lastbit.");
        for (end, word) in ["from", "to"].into_iter().enumerate() {
            let read = |text: &str| {
                if text.trim().is_empty() {
                    return Ok(None);
                }
                let typed = axis.dimension.parse_over(text, &round_float(axis.range.magnitude(), 13));
                let mut both = texts.clone();
                both[end] = axis.dimension.in_full(&typed.map_err(|error| error.to_string())?);
                let both: Ends = both.map(|text| text.replace('µ', "u")).into();
                axis.read_range(&both).map(|_| Some(both)).map_err(|error| error.to_string())
            };
            let shown = if chosen.is_some() { &texts[end] } else { "" };
            let (text_box, typed) = hinted_text_box(ui, ids[end], [shown, &texts[end]], END_WIDTH, read);
            text_box.named(format!("{name} {word}"), "One end of the range.");
            if let Some(typed) = typed {
                *ends = typed;
                ui.request_repaint();
            }
        }
    });
    ids.into_iter().for_each(|id| show_typing_error(ui, id));
}

fn axes(ui: &mut Ui, figure: &Figure, finish: &mut Finish) {
    title_row(ui, ["Title", "Title of the figure"], &mut finish.title, "none");
    if figure.panels[0].id == Part::Port {
        return;
    }
    title_row(ui, ["x axis", "Title of the x axis"], &mut finish.x_title, &figure.x.label);
    range_row(ui, "x axis", &figure.x, &mut finish.x_range);
    for (number, (id, axis)) in (1..).zip(figure.scales()) {
        let name = format!("Title of y axis {number}");
        title_row(ui, ["y axis", &name], finish.y_titles.entry(id.clone()).or_default(), &axis.label);
        let mut ends = finish.y_ranges.remove(&id);
        range_row(ui, &format!("y axis {number}"), axis, &mut ends);
        finish.y_ranges.extend(ends.map(|ends| (id, ends)));
    }
    finish.y_titles.retain(|_, title| !title.is_empty());
}

fn label_row(ui: &mut Ui, UsualLabel { id, words: usual, .. }: &UsualLabel, labels: &mut BTreeMap<String, String>) {
    let own = labels.remove(id);
    let mut is_shown = own.as_ref().is_none_or(|own| !own.is_empty());
    let mut words = own.unwrap_or_default();
    ui.horizontal(|ui| {
        ui.checkbox(&mut is_shown, "").named(format!("Show {id}"), "Write this label, or leave it out.");
        let explanation = format!("Your words for {id}. {OF_WORDS}");
        ui.add_enabled_ui(is_shown, |ui| {
            words_box(ui, label_box(id), [&format!("Words of {id}"), &explanation], &mut words, usual)
        });
    });
    if !is_shown {
        labels.insert(id.clone(), String::new());
    } else if !words.is_empty() {
        labels.insert(id.clone(), words);
    }
}

/// Each series or panel that could be drawn, with its words and whether it is.
fn series_of(figure: &Figure, plot: Plot, view: &View) -> Vec<(Part, String, bool)> {
    let marks: Vec<&Mark> = figure.panels.iter().flat_map(|panel| &panel.marks).collect();
    let panels = figure.panels.iter().map(|panel| panel.id).filter(|_| figure.panels.len() > 1);
    let chosen = figure.finish.series.keys().filter_map(|id| Part::from_id(id));
    let is_offered = |part: &Part| [plot].iter().chain(&figure.finish.below).any(|&plot| part.is_extra_of(plot));
    let extras = EXTRAS.iter().map(|(part, _)| *part).filter(is_offered);
    let mut parts: Vec<Part> = panels
        .chain(marks.iter().map(|mark| mark.id))
        .chain(view.hidden.iter().copied())
        .chain(chosen)
        .chain(extras)
        .collect();
    // Their order must not depend on what is ticked.
    parts.sort();
    parts.dedup();
    let entry = |part: Part| {
        let is_drawn = marks.iter().any(|mark| mark.id == part && !mark.hidden)
            || figure.panels.iter().any(|panel| panel.id == part);
        let is_asked_for = figure
            .finish
            .series
            .get(part.id())
            .copied()
            .unwrap_or(view.extras.contains(&part) && !view.hidden.contains(&part));
        let names = marks.iter().filter(|mark| mark.id == part).flat_map(|mark| [&mark.name, &mark.tag]);
        let name = names.filter(|name| !name.is_empty()).map(|name| plain(name)).next();
        let words = match part {
            Part::Method(method) => method.name().to_owned(),
            _ => name.map_or(part.id().to_owned(), |name| format!("{}: {name:.24}", part.id())),
        };
        (part, words, is_drawn || is_asked_for)
    };
    parts.into_iter().map(entry).collect()
}

fn options(ui: &mut Ui, plot: Plot, finish: &mut Finish) {
    if plot.is_timed() || matches!(plot, Plot::Curves | Plot::MaxPlus | Plot::Bounds) {
        symbols(ui, finish);
    }
    if plot != Plot::Claim {
        return;
    }
    ui.horizontal(|ui| {
        row_label(ui, "Below it", "Stack another plot on the same time axis.");
        for other in [Plot::Credit, Plot::Timeline] {
            let mut is_below = finish.below.contains(&other);
            let name = format!("Stack the {} below", other.id());
            if ui.checkbox(&mut is_below, other.id()).named(name, other.description()).changed() {
                finish.below.retain(|own| *own != other);
                finish.below.extend(is_below.then_some(other));
            }
        }
    });
}

pub(super) fn symbols(ui: &mut Ui, finish: &mut Finish) {
    ui.checkbox(&mut finish.symbols, "Symbols in place of numbers")
        .explained("Such as a(n), d(n), l/c and σ, as in the paper.");
}

/// `figure` is `None` if the finish gives none. `opens_labels` unfolds the list of labels.
pub(super) fn show(
    ui: &mut Ui,
    figure: Option<&Figure>,
    plot: Plot,
    view: &View,
    finish: &mut Finish,
    opens_labels: bool,
) {
    options(ui, plot, finish);
    let Some(figure) = figure else { return };
    axes(ui, figure, finish);
    let labels = CollapsingHeader::new("Labels").open(opens_labels.then_some(true)).show_unindented(ui, |ui| {
        for label in figure.usual_labels.iter().filter(|label| !label.is_hidden).take(MOST_LABELS) {
            label_row(ui, label, &mut finish.labels);
        }
    });
    labels.header_response.explained("Rename any label, or leave it out.");
    let series = CollapsingHeader::new("Series").show_unindented(ui, |ui| {
        for (part, words, mut is_shown) in series_of(figure, plot, view) {
            if ui.checkbox(&mut is_shown, words).named(format!("Draw {}", part.id()), part.meaning()).changed() {
                // A second click leaves it to the plot again.
                if finish.series.remove(part.id()).is_none() {
                    finish.series.insert(part.id().to_owned(), is_shown);
                }
            }
        }
    });
    series.header_response.explained("Choose what is drawn.");
}
