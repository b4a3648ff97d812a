//! The glossary, the list of keys, and the words about the program.

use eframe::egui::{self, RichText, Ui};
use lastbit_figures::lesson::GLOSSARY;

use super::buttons::{CLOSE, ask, buttons};
use crate::app::host::{self, WITH_KEYS};
use crate::app::lesson::symbol_row;

const GESTURES: [(&str, &str); 8] = [
    ("Tab, Shift+Tab", "Move between controls"),
    ("Arrows", "Nudge a slider or a handle; pan a plot"),
    ("+, −", "Zoom the plot with the focus"),
    ("Ctrl+V", "Import pasted text"),
    ("Drag", "Pan"),
    ("Ctrl+wheel", "Zoom"),
    ("Shift+drag", "Measure a time"),
    ("Double-click", "Fit the plot"),
];

pub(super) fn keys(ui: &mut Ui) -> bool {
    ui.heading("Keys and mouse");
    let commands = WITH_KEYS
        .iter()
        .map(|command| command.describe())
        .filter_map(|(name, _, shortcut)| Some((host::keys(ui, &shortcut?), name)));
    let rows: Vec<(String, &str)> = commands.chain(GESTURES.map(|(keys, name)| (keys.to_owned(), name))).collect();
    let columns = if ui.available_width() > 600.0 { 2 } else { 1 };
    ui.columns(columns, |uis| {
        for (index, (ui, rows)) in uis.iter_mut().zip(rows.chunks(rows.len().div_ceil(columns))).enumerate() {
            egui::Grid::new(index).spacing([14.0, 1.0]).striped(true).show(ui, |ui| {
                for (keys, name) in rows {
                    ui.label(RichText::new(keys).strong());
                    ui.label(*name);
                    ui.end_row();
                }
            });
        }
    });
    buttons(ui, &[CLOSE]).is_some()
}

pub(super) fn glossary(ui: &mut Ui) -> bool {
    ui.heading("Glossary");
    let columns = if ui.available_width() > 700.0 { 2 } else { 1 };
    let list = egui::ScrollArea::vertical().max_height((ui.content_rect().height() - 150.0).max(100.0));
    list.min_scrolled_height(ui.content_rect().height() - 150.0).show(ui, |ui| {
        ui.columns(columns, |uis| {
            for (ui, symbols) in uis.iter_mut().zip(GLOSSARY.chunks(GLOSSARY.len().div_ceil(columns))) {
                ui.spacing_mut().item_spacing.y = 0.0;
                for symbol in symbols.iter() {
                    symbol_row(ui, symbol, "");
                }
            }
        });
    });
    buttons(ui, &[CLOSE]).is_some()
}

pub(super) fn about(ui: &mut Ui) -> bool {
    let words = "Exact worst-case delay in Time-Sensitive Networking.\n\n\
        The bounds follow Y. Jiang, “Network Calculus Bounds for Time-Sensitive Networks: A Revisit” (arXiv 2403.13656), \
        with its Theorem 6 corrected.\n\n\
        Lastbit is under the MIT or the Apache 2.0 licence. Its fonts are DejaVu Sans and STIX Two Math, under their own.";
    ask(ui, concat!("Lastbit ", env!("CARGO_PKG_VERSION")), words, &[CLOSE]).is_some()
}
