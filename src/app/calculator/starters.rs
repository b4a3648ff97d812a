//! What there is to type: the menu of functions and names, and examples for an empty list.

use eframe::egui::{self, Button, RichText, Ui};
use lastbit_engine::calculator::{BUILTINS, GIVENS};

use crate::app::widgets::Explained;

const EXAMPLES: [(&str, &str); 3] = [
    ("This queue's α and β", "α; β; hdev(α, β); vdev(α, β)"),
    ("A convolution", "f = bucket(3, 1); g = rate_latency(R, T); R = 2; T = 2; h = conv(f, g); h(t); t = 7"),
    (
        "What a staircase leaves",
        "cross = stair(h, 4); h = 3; left = leftover(rate_latency(2, 1), cross); hdev(bucket(6, 1/2), left)",
    ),
];

/// Returns the text of a new line.
pub(super) fn menu(ui: &mut Ui) -> Option<String> {
    let functions = BUILTINS.iter().map(|(_, usage, meaning)| (*usage, *usage, *meaning));
    let givens = GIVENS.iter().map(|(_, [symbol, spelled], meaning)| (*symbol, *spelled, *meaning));
    let room = ui.content_rect().height() - 90.0;
    let list = egui::ScrollArea::vertical().max_height(room).min_scrolled_height(room);
    let entries = |ui: &mut Ui| {
        let mut chosen = None;
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        for (text, spelled, meaning) in functions.chain(givens) {
            let words = if text == spelled { text.to_owned() } else { format!("{text} or {spelled}") };
            if ui.add(Button::new(&words).shortcut_text(meaning)).named(words, "Add it as a line.").clicked() {
                chosen = Some(text.replace(", …", ""));
            }
        }
        chosen
    };
    let menu = ui.menu_button("Functions", |ui| list.show(ui, entries).inner);
    menu.response.explained("All that a line can use.");
    menu.inner.flatten()
}

/// Returns the script of the one that was clicked.
pub(super) fn examples(ui: &mut Ui) -> Option<&'static str> {
    ui.add_space(8.0);
    ui.label(RichText::new("Or start from").weak());
    let mut chosen = None;
    for (name, script) in EXAMPLES {
        if ui.button(name).explained(script).clicked() {
            chosen = Some(script);
        }
    }
    chosen
}
