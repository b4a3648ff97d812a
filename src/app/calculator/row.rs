//! One line: its text with the mistake underlined, and below that its value, its slider or what is wrong.

use eframe::egui::accesskit::Role;
use eframe::egui::text::{CCursor, CCursorRange, LayoutJob};
use eframe::egui::{self, Button, Key, Modifiers, RichText, Sense, Stroke, TextEdit, TextFormat, Ui, WidgetInfo};
use lastbit_engine::calculator::{Calculation, Fix, Line, Mistake, Span, Units, Value};
use lastbit_engine::numbers::quantity::Worded;
use lastbit_figures::plot::{Ink, Part, Plot, Plotted};

use super::slider;
use crate::app::host::{Command, Host};
use crate::app::plot_widget::PlotStates;
use crate::app::theme;
use crate::app::widgets::{Explained, error_label};

const GUTTER: f32 = 22.0;

pub(super) enum Request {
    Type(String),
    /// Moves the keyboard to this line.
    Go(usize),
    /// Goes on in an empty line below.
    Next,
    Remove {
        keeps_keyboard: bool,
    },
    /// Adds this line below.
    Define(String),
}

pub(super) struct Row<'a> {
    pub index: usize,
    pub text: &'a str,
    /// It may be of older lines, while a long one is worked out.
    pub calculation: Option<&'a Calculation>,
    pub plotted: &'a [Plotted<'a>],
    pub is_open: bool,
    /// If it is to get the keyboard: the letters to select, counted back from its end.
    pub takes_focus: Option<[usize; 2]>,
}

pub(super) fn line_id(index: usize) -> egui::Id {
    egui::Id::unique(("calculator line", index))
}

/// What is missing at the end is marked on the last letter.
fn underlined(ui: &Ui, text: &str, span: Option<&Span>, width: f32) -> LayoutJob {
    let plain = TextFormat::simple(egui::TextStyle::Body.resolve(ui.style()), ui.visuals().text_color());
    let alarm = ui.visuals().error_fg_color;
    let marked = TextFormat { underline: Stroke::new(1.5, alarm), color: alarm, ..plain.clone() };
    let last_letter = |end: usize| text[..end].trim_end().char_indices().last().map_or(0, |(start, _)| start)..end;
    let span = span.map_or(0..0, |span| if span.is_empty() { last_letter(span.end) } else { span.clone() });
    let mut job = LayoutJob::default();
    job.wrap.max_width = width;
    job.append(&text[..span.start], 0.0, plain.clone());
    job.append(&text[span.clone()], 0.0, marked);
    job.append(&text[span.end..], 0.0, plain);
    job
}

fn note(ui: &mut Ui, words: &str) {
    ui.add(egui::Label::new(RichText::new(words).small().weak()).wrap());
}

impl Row<'_> {
    fn line(&self) -> Option<&Line> {
        self.calculation?.lines.get(self.index).filter(|line| line.text == self.text)
    }

    fn mistake(&self) -> Option<&Mistake> {
        self.line()?.outcome.as_ref().err()
    }

    pub fn show(&self, ui: &mut Ui, host: &mut Host<'_>, plots: &mut PlotStates) -> Option<Request> {
        let top = ui.horizontal_top(|ui| {
            self.gutter(ui, host, plots);
            let typed = self.text_box(ui, host);
            let is_removable = self.is_open && self.index < host.session.document.draft.calculator.len();
            let cross = ui.add_visible(is_removable, Button::new(RichText::new("✕").small().weak()).frame(false));
            let is_removed = cross.named(format!("Remove line {}", self.index + 1), "Remove this line.").clicked();
            typed.or(is_removed.then_some(Request::Remove { keeps_keyboard: false }))
        });
        let margin = egui::Margin { left: (GUTTER + ui.spacing().item_spacing.x) as i8, ..Default::default() };
        let below = egui::Frame::new().inner_margin(margin).show(ui, |ui| self.outcome(ui, host));
        ui.add_space(3.0);
        top.inner.or(below.inner)
    }

    /// The line's number, on its curve's colour. A click hides or shows what the line draws.
    fn gutter(&self, ui: &mut Ui, host: &Host<'_>, plots: &mut PlotStates) {
        let ink = self.plotted.iter().rfind(|plotted| plotted.line == self.index).map(|plotted| plotted.ink);
        let ink = match self.line() {
            Some(line) if !line.illustrations.is_empty() && line.curve().is_none() => Some(Ink::Faint),
            line => line.and(ink),
        };
        let sense = if ink.is_some() { Sense::click() } else { Sense::hover() };
        let (place, response) = ui.allocate_exact_size(egui::Vec2::splat(GUTTER), sense);
        let part = Part::Line(self.index);
        let mut text_ink = Ink::Faint;
        if let Some(colour) = ink.map(|ink| theme::colour(ui, ink)) {
            let is_shown = !plots.view(Plot::Calculator, host.session, 0).hidden.contains(&part);
            let fill = if is_shown { colour } else { egui::Color32::TRANSPARENT };
            ui.painter().circle(place.center(), 9.5, fill, Stroke::new(1.5, colour));
            text_ink = if is_shown { Ink::Paper } else { Ink::Faint };
            let name = format!("Show line {}", self.index + 1);
            response.widget_info(|| WidgetInfo::selected(Role::CheckBox, true, is_shown, &name));
            if response.explained("Hide or show what this line draws.").clicked() {
                plots.set_shown(Plot::Calculator, part, !is_shown);
            }
        }
        let font = egui::FontId::proportional(11.0);
        let colour = theme::colour(ui, text_ink);
        ui.painter().text(place.center(), egui::Align2::CENTER_CENTER, self.index + 1, font, colour);
    }

    fn text_box(&self, ui: &mut Ui, host: &mut Host<'_>) -> Option<Request> {
        let id = line_id(self.index);
        let mut text = self.text.to_owned();
        if let Some(selected) = self.takes_focus {
            let [from, to] = selected.map(|back| CCursor::new(text.chars().count().saturating_sub(back)));
            let mut state = TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
            state.cursor.set_char_range(Some(CCursorRange::two(from, to)));
            state.store(ui.ctx(), id);
            ui.memory_mut(|memory| memory.request_focus(id));
        }
        let had_focus = ui.memory(|memory| memory.has_focus(id));
        let take = |key| had_focus && ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let is_entered = take(Key::Enter);
        let is_erased = text.is_empty() && take(Key::Backspace);
        // A text box's own history belongs to its place in the list, so the document's is used.
        for command in [Command::Redo, Command::Undo] {
            let shortcut = command.describe().2.filter(|_| had_focus);
            if shortcut.is_some_and(|shortcut| ui.input_mut(|input| input.consume_shortcut(&shortcut))) {
                host.run(command);
            }
        }
        let mut layouter = |ui: &Ui, text: &dyn egui::TextBuffer, width: f32| {
            let mistake = self.mistake().filter(|mistake| text.as_str() == self.text && mistake.fix != Fix::Elsewhere);
            let span = mistake.map(|mistake| &mistake.span);
            ui.painter().layout_job(underlined(ui, text.as_str(), span, width))
        };
        let hint = if self.index == 0 { "Type a curve, such as bucket(4, 3)" } else { "" };
        let editor = TextEdit::multiline(&mut text).id(id).desired_rows(1).interactive(self.is_open).hint_text(hint);
        let mut output = editor.desired_width(ui.available_width() - 26.0).layouter(&mut layouter).show(ui);
        let response = (*output.response).clone().named(format!("Line {}", self.index + 1), "");
        let end = CCursor::new(text.chars().count());
        if self.takes_focus.is_some() {
            response.scroll_to_me(None);
        }
        output.state.clear_undoer();
        output.state.store(ui.ctx(), id);
        // An arrow key that has nowhere to go in this line leaves the cursor at one of its ends.
        let leaves_by = |key, edge: CCursor| {
            let is_at_edge = output.cursor_range.is_some_and(|range| range.is_empty() && range.primary == edge);
            had_focus && is_at_edge && ui.input(|input| input.key_pressed(key))
        };
        if text != self.text {
            // Quick fingers bring a letter and Enter in one frame.
            Some(Request::Type(if is_entered { text + "\n\n" } else { text }))
        } else if is_entered {
            Some(Request::Next)
        } else if is_erased {
            Some(Request::Remove { keeps_keyboard: true })
        } else if leaves_by(Key::ArrowUp, CCursor::new(0)) {
            self.index.checked_sub(1).map(Request::Go)
        } else {
            leaves_by(Key::ArrowDown, end).then_some(Request::Go(self.index + 1))
        }
    }

    fn outcome(&self, ui: &mut Ui, host: &mut Host<'_>) -> Option<Request> {
        let (calculation, line) = self.calculation.zip(self.line())?;
        let is_concealed = host.session.focus.concealed.iter().flatten().any(|part| *part == Part::Line(self.index));
        match (&line.outcome, calculation.knob(self.index)) {
            (Err(mistake), _) => return self.show_mistake(ui, mistake),
            (_, Some(_)) if self.is_open => slider::show(ui, host, calculation, self.index, line_id(self.index)),
            (Ok(None), _) | (_, Some(_)) => {}
            (Ok(Some(Value::Number(_))), _) if is_concealed => note(ui, "= ?"),
            (Ok(Some(Value::Number(number))), _) => {
                let rounded = Worded::of(|digits| number.rounded(digits));
                let words = match &number.in_full().replace('-', "−") {
                    full if *full == rounded.text => format!("= {full}"),
                    full if full.len() < 24 => format!("= {full} {} {}", number.sign_of_rounding(), rounded.text),
                    _ => format!("{} {}", number.sign_of_rounding(), rounded.text),
                };
                ui.label(RichText::new(words).strong()).explained(&rounded.exact);
            }
            (Ok(Some(Value::Curve(curve))), _) => match self.plotted.first().map(|plotted| plotted.curve) {
                Some(drawn) if drawn.axes != curve.axes => {
                    note(ui, &format!("Not drawn, as the last curve is {}.", drawn.measures()));
                }
                _ if curve.slide.is_some() && calculation.reader_of(curve).is_none() && !host.modes.in_lesson => {
                    note(ui, "Drag the ring on this curve to see how it is made.");
                }
                _ => {}
            },
        }
        None
    }

    fn show_mistake(&self, ui: &mut Ui, mistake: &Mistake) -> Option<Request> {
        let sentence = format!("{}.", mistake.message).replace("?.", "?");
        match mistake.fix {
            Fix::Elsewhere => note(ui, &sentence),
            _ => error_label(ui, &format!("✗ {sentence}")),
        }
        let Fix::Define(name, units) = &mistake.fix else { return None };
        let value = units.and_then(Units::dimension)?.example();
        let button =
            ui.small_button(format!("Add a slider for {name}")).explained("Add a line that gives it a number.");
        button.clicked().then(|| Request::Define(format!("{name} = {value}")))
    }
}
