//! The export dialog's choices: format, size, font, and what moves in an animation.

use std::path::Path;

use eframe::egui::{self, Context, TextEdit, Ui};
use lastbit_engine::Error;
use lastbit_engine::calculator::Calculation;
use lastbit_engine::model::scenario::Parameter;
use lastbit_engine::numbers::exact::Exact;
use lastbit_engine::numbers::quantity::Dimension;
use lastbit_engine::study::sweep::{Span, bears_on};
use lastbit_figures::export::{Animation, Format, MOST_STEPS, Motion, Style, USUAL_STEPS};
use lastbit_figures::layout::Typeface;
use lastbit_figures::plot::{Plot, PlotInputs};

use crate::app::sweep::{likely_span, span_controls, stored_request};
use crate::app::widgets::{Explained, choice, number_box, row_label, show_typing_error};

#[derive(Clone, Copy, PartialEq)]
enum Contents {
    Figure,
    EditableFigure,
    Animation,
    Values,
}

const KINDS: [(Format, Contents, &str); 10] = [
    (Format::Pdf, Contents::Figure, "PDF"),
    (Format::Svg, Contents::Figure, "SVG"),
    (Format::Svg, Contents::EditableFigure, "SVG, text as text"),
    (Format::Png, Contents::Figure, "PNG"),
    (Format::Tex, Contents::Figure, "TikZ"),
    (Format::Gif, Contents::Animation, "Animation as GIF"),
    (Format::Pdf, Contents::Animation, "Animation as PDF pages"),
    (Format::Csv, Contents::Values, "Values as CSV"),
    (Format::Markdown, Contents::Values, "Values as Markdown"),
    (Format::Tex, Contents::Values, "Values as LaTeX"),
];

/// Each as a command names it, as the dialog does, and with the font that suits it.
const SIZES: [(&str, &str, Typeface); 4] = [
    ("column", "One column, 3.5 in", Typeface::Serif),
    ("two-columns", "Two columns, 7.16 in", Typeface::Serif),
    ("slide", "Slide, 16:9", Typeface::Sans),
    ("", "Custom", Typeface::Sans),
];

#[derive(Clone)]
pub(super) struct Settings {
    /// Places in [`KINDS`] and [`SIZES`].
    kind: usize,
    size: usize,
    custom: String,
    /// These two follow the size and the format until they are chosen.
    typeface: Option<Typeface>,
    dpi: Option<u32>,
    grey: bool,
    /// `None` for the cursor.
    moved: Option<Span>,
    /// A line of the calculator that moves in its place, and its ends.
    line: Option<(usize, [Exact; 2])>,
    steps: usize,
}

fn memory() -> egui::Id {
    egui::Id::unique("export settings")
}

/// A sweep shows a parameter's whole range at once, so it is not animated.
fn suits(contents: Contents, plot: Plot) -> bool {
    contents != Contents::Animation || plot != Plot::Sweep
}

fn list<T: PartialEq>(
    ui: &mut Ui,
    words: [&str; 2],
    current: &T,
    entries: impl IntoIterator<Item = (T, String)>,
) -> Option<T> {
    let row = ui.horizontal(|ui| {
        row_label(ui, words[0], words[1]);
        choice(ui, words, current, entries)
    });
    row.inner
}

impl Settings {
    /// Those of the last export, as the figures of one paper are alike.
    pub fn recalled(context: &Context, plot: Plot) -> Self {
        let first = || Self {
            kind: 0,
            size: 1,
            custom: "5x3in".into(),
            typeface: None,
            dpi: None,
            grey: false,
            moved: None,
            line: None,
            steps: USUAL_STEPS,
        };
        let last: Self = context.data(|data| data.get_temp(memory())).unwrap_or_else(first);
        Self { kind: if suits(KINDS[last.kind].1, plot) { last.kind } else { 0 }, moved: None, line: None, ..last }
    }

    pub fn remember(&self, context: &Context) {
        context.data_mut(|data| data.insert_temp(memory(), self.clone()));
    }

    pub fn format(&self) -> Format {
        KINDS[self.kind].0
    }

    /// Follows the extension of a path that was typed.
    pub fn follow(&mut self, path: &Path) {
        let typed = Format::of(path).ok().filter(|typed| *typed != self.format());
        self.kind = typed.and_then(|typed| KINDS.iter().position(|kind| kind.0 == typed)).unwrap_or(self.kind);
    }

    /// As a command names it.
    pub fn size(&self) -> &str {
        if SIZES[self.size].0.is_empty() { &self.custom } else { SIZES[self.size].0 }
    }

    pub fn style(&self) -> Result<Style, Error> {
        let (format, contents, _) = KINDS[self.kind];
        Ok(Style {
            format,
            size: self.size().parse()?,
            grey: self.grey,
            typeface: self.typeface.unwrap_or(SIZES[self.size].2),
            keeps_text: contents == Contents::EditableFigure,
            dpi: self.dpi.filter(|_| matches!(format, Format::Png | Format::Gif)).unwrap_or(format.usual_dpi()),
            table: contents == Contents::Values,
        })
    }

    pub fn animation(&self) -> Option<Animation> {
        let motion = self.moved.clone().map_or(Motion::Cursor([None, None]), Motion::Parameter);
        let motion = self.line.clone().map_or(motion, |(line, ends)| Motion::Line(line, ends));
        (KINDS[self.kind].1 == Contents::Animation).then_some(Animation { motion, steps: self.steps })
    }

    /// The scenario's parameter that an animation moves.
    pub fn animated(&self) -> Option<Parameter> {
        if let Motion::Parameter(span) = self.animation()?.motion { Some(span.parameter) } else { None }
    }

    pub fn show(&mut self, ui: &mut Ui, plot: Plot) {
        let kinds = KINDS.iter().enumerate().filter(|(_, kind)| suits(kind.1, plot));
        let kinds = kinds.map(|(index, kind)| (index, kind.2.to_owned()));
        self.kind = list(ui, ["Format", "The kind of file."], &self.kind, kinds).unwrap_or(self.kind);
        if KINDS[self.kind].1 == Contents::Values {
            return;
        }
        let sizes = SIZES.iter().map(|size| size.1.to_owned()).enumerate();
        self.size = list(ui, ["Size", "At a column size, the type is 9 pt."], &self.size, sizes).unwrap_or(self.size);
        if SIZES[self.size].0.is_empty() {
            ui.add(TextEdit::singleline(&mut self.custom)).named("Custom size", "Such as 5x3in, 12x8cm or 1600x900px.");
        }
        let fonts = [(Typeface::Serif, "Serif, as in a paper".to_owned()), (Typeface::Sans, "Sans".to_owned())];
        let typeface = self.typeface.unwrap_or(SIZES[self.size].2);
        self.typeface = list(ui, ["Font", "The serif has italic symbols."], &typeface, fonts).or(self.typeface);
        if matches!(self.format(), Format::Png | Format::Gif) {
            ui.horizontal(|ui| {
                row_label(ui, "Resolution", "Pixels per inch.");
                let mut dpi = self.dpi.unwrap_or(self.format().usual_dpi());
                let number = egui::DragValue::new(&mut dpi).range(20..=2400).suffix(" dpi");
                if ui.add(number).named("Resolution", "Pixels per inch.").changed() {
                    self.dpi = Some(dpi);
                }
            });
        }
        ui.checkbox(&mut self.grey, "Greyscale").explained("Series are told apart by dashes and hatching.");
    }

    /// The choice of a number of the calculator, if it has any. To begin with, its last moves from 0 to twice its value.
    fn show_line(&mut self, ui: &mut Ui, calculation: &Calculation) {
        let usual = |line: usize| Some((line, [Exact::ZERO, calculation.knob(line)?.0 * Exact::from(2)]));
        let Some((last, _)) = calculation.knobs().last() else { return };
        if self.moved.is_none() && self.line.is_none() {
            self.line = usual(last);
        }
        let entries = calculation.knobs().map(|(line, name)| (Some(line), name.to_owned()));
        let entries = entries.chain([(None, "the scenario's".to_owned())]);
        let words = ["Number", "The number that moves."];
        if let Some(line) = list(ui, words, &self.line.as_ref().map(|(line, _)| *line), entries) {
            self.line = line.and_then(usual);
        }
        let Some((line, ends)) = &mut self.line else { return };
        let dimension = calculation.knob(*line).map_or(Dimension::Plain, |(_, dimension)| dimension);
        for (label, end) in ["From", "To"].into_iter().zip(ends) {
            let id = ui.make_persistent_id(label);
            ui.horizontal(|ui| {
                row_label(ui, label, "An end of its way.");
                let (text_box, typed) = number_box(ui, id, dimension, end);
                text_box.named(label, "An end of its way.");
                if let Some(typed) = typed {
                    *end = typed;
                }
            });
            show_typing_error(ui, id);
        }
    }

    pub fn show_motion(&mut self, ui: &mut Ui, inputs @ PlotInputs { request, analysis, .. }: &PlotInputs) {
        if KINDS[self.kind].1 != Contents::Animation {
            return;
        }
        ui.separator();
        if let Some(calculation) = inputs.scene().calculation {
            self.show_line(ui, calculation);
        }
        if self.moved.is_none() && !request.plot.has_cursor() {
            let stored = stored_request(&analysis.scenario, request.queue).map(|sweep_request| sweep_request.across);
            let stored = stored.filter(|span| bears_on(&analysis.network, span.parameter, request.queue));
            self.moved = stored.or_else(|| likely_span(&analysis.scenario, request.queue));
        }
        let cursor = request.plot.has_cursor().then_some("the cursor");
        if self.line.is_none() {
            ui.horizontal_wrapped(|ui| {
                self.moved = span_controls(ui, &analysis.scenario, "Move", self.moved.as_ref(), cursor)
            });
        }
        ui.horizontal(|ui| {
            let explanation = "There is one frame more than there are steps.";
            row_label(ui, "Steps", explanation);
            ui.add(egui::DragValue::new(&mut self.steps).range(1..=MOST_STEPS)).named("Steps", explanation);
        });
    }
}
