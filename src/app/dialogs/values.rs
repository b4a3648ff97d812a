//! A plot's values as a table.

use eframe::egui::{self, RichText, Ui, vec2};
use lastbit_figures::export::cells;
use lastbit_figures::plot::{Table, plain};

use super::buttons::{CLOSE, buttons};
use crate::app::widgets::{Explained, one_line};

pub(super) fn table(ui: &mut Ui, table: &Table, height: f32) {
    let rows = cells(table, plain);
    let width = ui.available_width() / table.header.len() as f32 - 8.0;
    let row = |ui: &mut Ui, cells: &[String]| {
        ui.horizontal(|ui| {
            for cell in cells {
                ui.allocate_ui_with_layout(vec2(width, 19.0), egui::Layout::left_to_right(egui::Align::Center), |ui| {
                    ui.set_width(width);
                    one_line(ui, cell).explained(if cell.chars().count() as f32 * 7.0 > width { cell } else { "" });
                });
            }
        });
    };
    row(ui, &rows[0]);
    ui.separator();
    let list = egui::ScrollArea::vertical().id_salt("values").max_height(height - 40.0).auto_shrink([false, true]);
    list.show_rows(ui, 19.0, rows.len() - 1, |ui, shown| {
        for index in shown {
            row(ui, &rows[index + 1]);
        }
    });
}

pub(super) fn show(ui: &mut Ui, title: &str, values: &Table) -> bool {
    one_line(ui, RichText::new(title).heading());
    table(ui, values, (ui.ctx().content_rect().height() - 150.0).clamp(120.0, 460.0));
    buttons(ui, &[CLOSE]).is_some()
}
