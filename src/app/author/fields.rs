//! The boxes of a lesson's form: words with live numbers and mathematics, a number, and a condition.

use eframe::egui::text::{CCursor, CCursorRange};
use eframe::egui::{self, Id, RichText, TextEdit, Ui};
use lastbit_engine::numbers::quantity::{Digits, Dimension};
use lastbit_figures::lesson::{Facts, LiveNumber, Step};

use crate::app::widgets::{Explained, choice, row_label};

/// Each as it is offered, and as it is written.
const MATHEMATICS: [(&str, &str); 12] = [
    ("burst σ", r"$\sigma$"),
    ("rate ρ", r"$\rho$"),
    ("largest packet lᴹ", "$l^{M}$"),
    ("smallest packet lᵐ", "$l^{m}$"),
    ("arrival curve α(t)", r"$\alpha(t)$"),
    ("service curve β(t)", r"$\beta(t)$"),
    ("departures A*(t)", "$A^{*}(t)$"),
    ("a fraction", r"$\frac{\sigma}{c}$"),
    ("a bound", r"$D \leq \frac{\sigma}{c}$"),
    ("a convolution", r"$\alpha \otimes \beta$"),
    ("a fraction of live numbers", r"$\frac{[[burst]]}{[[c]]}$"),
    ("a dollar sign", r"\$"),
];
/// Each as it is written, offered and said.
const SIGNS: [[&str; 3]; 5] =
    [["<=", "≤", "at most"], [">=", "≥", "at least"], ["<", "<", "below"], ["=", "=", "exactly"], [">", ">", "above"]];
const MENU_HEIGHT: f32 = 340.0;

/// A menu of entries, each with its words. Returns the one that was picked.
pub(super) fn picker<T>(
    ui: &mut Ui,
    [words, name, explanation]: [&str; 3],
    entries: impl FnOnce() -> Vec<(T, String)>,
) -> Option<T> {
    let menu = ui.menu_button(words, |ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        let list = egui::ScrollArea::vertical().max_height(MENU_HEIGHT).min_scrolled_height(MENU_HEIGHT);
        let clicked = |ui: &mut Ui| entries().into_iter().filter(|(_, words)| ui.button(words).clicked()).last();
        list.show(ui, clicked).inner.map(|(entry, _)| entry)
    });
    menu.response.named(name, explanation);
    menu.inner.flatten()
}

fn offered(facts: &Facts<'_>, dimension: Option<Dimension>) -> Vec<(String, String)> {
    let numbers =
        facts.live_numbers().into_iter().filter(|number| dimension.is_none_or(|wanted| wanted == number.dimension));
    numbers.map(|LiveNumber { name, meaning, now, .. }| (name, format!("{meaning}: {now}"))).collect()
}

/// At the cursor of a box, or else at the end of its text.
fn insert(ui: &Ui, id: Id, text: &mut String, insertion: &str) {
    let mut state = TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
    let letters = state.cursor.char_range().map_or(usize::MAX, |range| range.primary.index.into());
    let at = text.char_indices().nth(letters).map_or(text.len(), |(at, _)| at);
    text.insert_str(at, insertion);
    let after = CCursor::new(text[..at + insertion.len()].chars().count());
    state.cursor.set_char_range(Some(CCursorRange::one(after)));
    state.store(ui.ctx(), id);
}

/// A box under its label, and the menus that put things into it. Returns whether it has changed.
pub(super) fn words(ui: &mut Ui, [label, hint]: [&str; 2], text: &mut String, rows: usize, facts: &Facts<'_>) -> bool {
    let id = ui.make_persistent_id(label);
    let mut insertion = None;
    ui.horizontal(|ui| {
        ui.label(label);
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            let name = format!("Mathematics for {label}");
            let formulas = || MATHEMATICS.map(|(words, latex)| (latex.to_owned(), words.to_owned())).into();
            let formula = picker(ui, ["+ mathematics", &name, "LaTeX goes between dollar signs."], formulas);
            let name = format!("A live number for {label}");
            let number =
                picker(ui, ["+ live number", &name, "It follows the sliders, and each student's numbers."], || {
                    offered(facts, None)
                });
            insertion = formula.or(number.map(|name| format!("[[{name}]]")));
        });
    });
    if let Some(insertion) = &insertion {
        insert(ui, id, text, insertion);
    }
    let text_box = TextEdit::multiline(text).id(id).hint_text(hint).desired_rows(rows).desired_width(f32::INFINITY);
    let text_box = ui.add(text_box).accessible_name(label);
    // The box has just taken the click on the menu for one elsewhere, and let go of the keys.
    if insertion.is_some() {
        text_box.request_focus();
    }
    text_box.changed() || insertion.is_some()
}

/// Each line is one.
pub(super) fn paragraphs(ui: &mut Ui, names: [&str; 2], paragraphs: &mut Vec<String>, rows: usize, facts: &Facts<'_>) {
    let mut text = paragraphs.join("\n");
    if words(ui, names, &mut text, rows, facts) {
        *paragraphs = text.split('\n').map(str::to_owned).collect();
    }
}

pub(super) fn line(ui: &mut Ui, [label, name, hint]: [&str; 3], text: &mut String) {
    ui.horizontal(|ui| {
        row_label(ui, label, "");
        ui.add(TextEdit::singleline(text).hint_text(hint).desired_width(f32::INFINITY)).accessible_name(name);
    });
}

/// One that is typed with its unit, or picked from the live ones.
pub(super) fn number(ui: &mut Ui, name: &str, text: &mut String, dimension: Option<Dimension>, facts: &Facts<'_>) {
    let text_box = TextEdit::singleline(text).hint_text("such as 200 us").desired_width(120.0);
    ui.add(text_box).named(name, "A number with its unit, or the name of a live one.");
    let names = ["▾", &format!("Pick {}", name.to_lowercase()), "Pick a live number."];
    if let Some(picked) = picker(ui, names, || offered(facts, dimension)) {
        *text = picked;
    }
}

/// "holds" or "fails", and the claim's id.
fn about_a_claim(condition: &str) -> Option<(&str, &str)> {
    condition.trim().split_once(':').filter(|(verb, _)| ["holds", "fails"].contains(verb))
}

/// Its sign and its sides.
fn comparison(condition: &str) -> ([&'static str; 3], (&str, &str)) {
    let split = SIGNS.into_iter().find_map(|sign| Some((sign, condition.split_once(sign[0])?)));
    split.unwrap_or((SIGNS[3], (condition, "")))
}

/// A condition as a goal that a student can read.
pub(super) fn as_a_goal(condition: &str, facts: &Facts<'_>) -> String {
    if let Some((verb, _)) = about_a_claim(condition) {
        return format!("The claim {verb}.");
    }
    let numbers = facts.live_numbers();
    let meaning = |side: &str| {
        let live = numbers.iter().find(|number| number.name == side.trim());
        live.map_or(side.trim().to_owned(), |number| number.meaning.to_string())
    };
    let ([.., relation], (left, right)) = comparison(condition);
    format!("Make sure that {} is {relation} {}.", meaning(left), meaning(right))
}

/// That a claim holds or fails, or two numbers and how they compare.
pub(super) fn condition(ui: &mut Ui, name: &str, text: &mut String, facts: &Facts<'_>) {
    let claim = about_a_claim(text).map(|(verb, id)| (verb.to_owned(), id.to_owned()));
    let kinds = [("", "two numbers compare"), ("holds", "a claim holds"), ("fails", "a claim fails")];
    let kinds = kinds.map(|(verb, words)| (verb.to_owned(), words.to_owned()));
    let (verb, id) = claim.clone().unwrap_or((String::new(), "fluid-service".to_owned()));
    if let Some(verb) = choice(ui, [&format!("Kind of {}", name.to_lowercase()), ""], &verb, kinds) {
        *text = if verb.is_empty() { "worst = bound".to_owned() } else { format!("{verb}:{id}") };
        return;
    }
    ui.end_row();
    if claim.is_some() {
        let claims =
            facts.verdicts.iter().map(|(claim, _)| (claim.id.to_string(), Step::says(claim, &Digits::usual())));
        if let Some(id) = choice(ui, [&format!("Claim of {}", name.to_lowercase()), ""], &id, claims) {
            *text = format!("{verb}:{id}");
        }
        return;
    }
    let ([sign, ..], (left, right)) = comparison(text);
    let before = [left.strip_suffix(' ').unwrap_or(left), right.strip_prefix(' ').unwrap_or(right)].map(str::to_owned);
    let [mut left, mut right] = before.clone();
    number(ui, &format!("{name}, left"), &mut left, None, facts);
    let signs = SIGNS.map(|[sign, words, _]| (sign, words.to_owned()));
    let chosen = choice(ui, [&format!("Sign of {}", name.to_lowercase()), ""], &sign, signs);
    number(ui, &format!("{name}, right"), &mut right, None, facts);
    if chosen.is_some() || [&left, &right] != before.each_ref() {
        *text = format!("{left} {} {right}", chosen.unwrap_or(sign));
    }
}

pub(super) fn remark(ui: &mut Ui, words: &str) {
    ui.add(egui::Label::new(RichText::new(words).small().weak()).wrap());
}

/// Puts a value into a list or takes it out.
pub(super) fn set_membership<T: PartialEq>(list: &mut Vec<T>, value: T, is_member: bool) {
    list.retain(|own| *own != value);
    list.extend(is_member.then_some(value));
}
