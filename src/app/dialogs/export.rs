//! The export dialog with its live preview, and the table of a plot's values.

use std::path::PathBuf;

use eframe::egui::{self, Color32, Label, RichText, TextEdit, Ui, vec2};

use super::buttons::{CANCEL, CLOSE, buttons};
use super::path::{browse, typed_path};
use super::{Answer, Behind};
use crate::app::plot::{self, paint};
use crate::app::widgets::{Explained, choice, complain, one_line, row_label};
use crate::export::{Format, Sheet, Size, Style, cells, export};
use crate::figure::{Plot, Table, plain};
use crate::{Error, files};

const SIZES: [(&str, &str); 4] = [
    ("column", "One column, 3.5 in"),
    ("two-columns", "Two columns, 7.16 in"),
    ("slide", "Slide, 16:9"),
    ("", "Custom"),
];
const FORMATS: [(Format, bool, &str); 7] = [
    (Format::Pdf, false, "PDF"),
    (Format::Svg, false, "SVG"),
    (Format::Png, false, "PNG"),
    (Format::Tex, false, "TikZ"),
    (Format::Csv, true, "Values as CSV"),
    (Format::Markdown, true, "Values as Markdown"),
    (Format::Tex, true, "Values as LaTeX"),
];

pub(in crate::app) struct Exporter {
    plot: Plot,
    /// Places in [`FORMATS`] and [`SIZES`].
    format: usize,
    size: usize,
    custom: String,
    grey: bool,
    dpi: u32,
    /// Where to suggest a file.
    folder: PathBuf,
    /// Empty until the first frame suggests one.
    path: String,
    failure: Option<Error>,
}

impl Exporter {
    pub fn new(plot: Plot, folder: PathBuf) -> Self {
        Self {
            plot,
            format: 0,
            size: 1,
            custom: "5x3in".into(),
            grey: false,
            dpi: Style::default().dpi,
            folder,
            path: String::new(),
            failure: None,
        }
    }

    fn style(&self) -> Result<Style, Error> {
        let size: Size = if SIZES[self.size].0.is_empty() { &self.custom } else { SIZES[self.size].0 }.parse()?;
        Ok(Style { size, grey: self.grey, dpi: self.dpi, table: FORMATS[self.format].1, ..Style::default() })
    }

    fn extension(&self) -> &'static str {
        Format::ALL.into_iter().find(|known| known.0 == FORMATS[self.format].0).map_or("", |known| known.1)
    }

    fn controls(&mut self, ui: &mut Ui) {
        let list = |ui: &mut Ui, [label, explanation]: [&str; 2], current: usize, names: &[&str]| {
            let row = ui.horizontal(|ui| {
                row_label(ui, label, explanation);
                choice(
                    ui,
                    [label, explanation],
                    &current,
                    names.iter().enumerate().map(|(index, name)| (index, (*name).to_owned())),
                )
            });
            row.inner
        };
        if let Some(format) = list(ui, ["Format", "The kind of file."], self.format, &FORMATS.map(|format| format.2)) {
            self.format = format;
            self.path =
                std::path::Path::new(&self.path).with_extension(self.extension()).to_string_lossy().into_owned();
        }
        self.size = list(ui, ["Size", "At a column size, the type is 9 pt."], self.size, &SIZES.map(|size| size.1))
            .unwrap_or(self.size);
        if SIZES[self.size].0.is_empty() {
            ui.add(TextEdit::singleline(&mut self.custom)).named("Custom size", "Such as 5x3in, 12x8cm or 1600x900px.");
        }
        if FORMATS[self.format].0 == Format::Png {
            ui.horizontal(|ui| {
                row_label(ui, "Resolution", "Pixels per inch.");
                ui.add(egui::DragValue::new(&mut self.dpi).range(20..=2400).suffix(" dpi"))
                    .named("Resolution", "Pixels per inch.");
            });
        }
        ui.checkbox(&mut self.grey, "Greyscale").explained("Series are told apart by dashes and hatching.");
        ui.add(
            Label::new(RichText::new("The figure follows the plot's zoom and its visible series.").small().weak())
                .wrap(),
        );
    }
}

fn preview(ui: &mut Ui, sheet: &Sheet, room: egui::Vec2) {
    let page = vec2(sheet.drawing.page.width, sheet.drawing.page.height);
    let scale = (room / page).min_elem().min(2.0);
    let (place, response) = ui.allocate_exact_size(page * scale, egui::Sense::hover());
    response.widget_info(|| {
        egui::WidgetInfo::labeled(
            egui::accesskit::Role::Image,
            true,
            format!("Preview, {:.2} by {:.2} in", page.x / 72.0, page.y / 72.0),
        )
    });
    let placed = plot::Sheet { origin: place.min, scale, palette: sheet.palette };
    ui.painter().rect(place, 0.0, Color32::WHITE, ui.visuals().window_stroke, egui::StrokeKind::Outside);

    paint(ui.painter(), &sheet.drawing, placed);
}

impl Exporter {
    pub(super) fn show(&mut self, ui: &mut Ui, behind: &Behind<'_>) -> Option<Answer> {
        let plot = self.plot;
        if self.path.is_empty() && !ui.ctx().text_edit_focused() {
            self.path = self
                .folder
                .join(format!("{plot:?}.{}", self.extension()).to_lowercase())
                .to_string_lossy()
                .into_owned();
        }
        let printable = self.style().and_then(|style| Ok((behind.panes.printable(behind.session, plot)?, style)));
        let sheet = printable.clone().and_then(|((scene, view), style)| Sheet::of(&scene, plot, &view, style));
        one_line(
            ui,
            RichText::new(sheet.as_ref().map_or("Export".into(), |sheet| format!("Export: {}", sheet.figure.title)))
                .heading(),
        );
        ui.add_space(4.0);
        let height = (ui.ctx().content_rect().height() - 190.0).clamp(120.0, 430.0);
        ui.horizontal_top(|ui| {
            ui.set_height(height);
            ui.allocate_ui_with_layout(vec2(235.0, height), egui::Layout::top_down(egui::Align::Min), |ui| {
                ui.set_width(235.0);
                self.controls(ui);
            });
            match &sheet {
                Ok(sheet) if FORMATS[self.format].1 => _ = ui.vertical(|ui| table(ui, &sheet.figure.values(), height)),
                Ok(sheet) => preview(ui, sheet, vec2(ui.available_width(), height)),
                Err(error) => complain(ui, &error.to_string()),
            }
        });
        let mut is_entered = false;
        ui.horizontal(|ui| {
            ui.label("File");
            let text_box = ui
                .add(TextEdit::singleline(&mut self.path).desired_width(ui.available_width() - 90.0))
                .named("Export path", "The file to write. Its extension sets the format.");
            is_entered = text_box.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
            self.failure.take_if(|_| text_box.changed());
            let typed = Format::of(&typed_path(&self.path))
                .ok()
                .filter(|typed| text_box.changed() && *typed != FORMATS[self.format].0);
            self.format =
                typed.and_then(|typed| FORMATS.iter().position(|known| known.0 == typed)).unwrap_or(self.format);
            self.failure = browse(ui, behind.desktop, &mut self.path).or(self.failure.take());
        });
        self.failure.iter().for_each(|error| complain(ui, &error.to_string()));
        let path = typed_path(&self.path);
        let write = if path.is_file() {
            ["Replace the file", "There is a file of this name already."]
        } else {
            ["Export", "Write the file."]
        };
        let answer = buttons(ui, &[write, ["Copy as image", "Put the figure on the clipboard."], CANCEL]);
        // To replace a file takes the button that says so.
        match (answer.or((is_entered && !path.is_file()).then_some(0))?, self.style()) {
            (0, Ok(style)) => {
                let bytes =
                    printable.and_then(|((scene, view), _)| export(&scene, plot, &view, style, Format::of(&path)?));
                self.failure = bytes.and_then(|bytes| files::write_atomically(&path, &bytes)).err();
                self.failure.is_none().then_some(Answer::Exported(path))
            }
            (1, Ok(style)) => Some(Answer::Copy(plot, style)),
            (answer, _) => (answer == 2).then_some(Answer::Close),
        }
    }
}

fn table(ui: &mut Ui, table: &Table, height: f32) {
    let rows = cells(table, plain);
    let width = ui.available_width() / table.header.len() as f32 - 8.0;
    let row = |ui: &mut Ui, cells: &[String]| {
        ui.horizontal(|ui| {
            for cell in cells {
                ui.allocate_ui_with_layout(vec2(width, 19.0), egui::Layout::left_to_right(egui::Align::Center), |ui| {
                    ui.set_width(width);
                    one_line(ui, cell);
                });
            }
        });
    };
    row(ui, &rows[0]);
    ui.separator();
    let list = egui::ScrollArea::vertical().id_salt("values").max_height(height - 40.0).auto_shrink([false, true]);
    list.show_rows(ui, 19.0, rows.len() - 1, |ui, shown| shown.for_each(|index| row(ui, &rows[index + 1])));
}

pub(super) fn values(ui: &mut Ui, title: &str, values: &Table) -> bool {
    one_line(ui, RichText::new(title).heading());
    table(ui, values, (ui.ctx().content_rect().height() - 150.0).clamp(120.0, 460.0));
    buttons(ui, &[CLOSE]).is_some()
}
