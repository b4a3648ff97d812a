//! A text box that keeps what was typed until it reads.

use eframe::egui::{self, Context, Id, Key, Response, TextEdit, Ui};
use lastbit_engine::numbers::exact::Exact;
use lastbit_engine::numbers::quantity::Dimension;

use super::error_label;

pub(super) const VALUE_WIDTH: f32 = 80.0;

/// Text that has been typed and not taken: it is still being typed, or it did not read.
#[derive(Clone)]
struct Typed {
    text: String,
    /// The value that the box showed. If that changes, the text is out of date.
    over: String,
    error: Option<String>,
    /// Whether a key has just failed to enter it, so that the box takes the focus back.
    is_refused: bool,
    /// When the box was last shown. The text goes with its box.
    pass: u64,
}

/// What the boxes on the screen hold that has not been taken.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::app) enum PendingText {
    /// Text that did not read, and why.
    Unreadable(String),
    /// Text that has not been entered. It counts first, as it may yet read.
    Typing,
}

impl PendingText {
    fn note(self, context: &Context) {
        let noted = Self::take(context).max(Some(self));
        context.data_mut(|data| data.insert_temp(Id::unique("pending text"), noted));
    }

    /// That of the boxes which have been shown since this was last asked.
    pub fn take(context: &Context) -> Option<Self> {
        context.data_mut(|data| data.remove_temp::<Option<Self>>(Id::unique("pending text"))).flatten()
    }

    /// In the next pass, the boxes act as if Enter were pressed.
    pub fn enter(context: &Context) {
        let pass = context.cumulative_pass_nr() + 1;
        context.data_mut(|data| data.insert_temp(Id::unique("enter text"), pass));
        context.request_repaint();
    }
}

fn recall(ui: &Ui, id: Id) -> Option<Typed> {
    ui.data(|data| data.get_temp::<Typed>(id)).filter(|typed| typed.pass + 1 >= ui.ctx().cumulative_pass_nr())
}

/// A text box whose text is read on Enter or on leaving it. After a mistake only the pointer or Escape leaves it,
/// and Escape puts the value back.
/// `shown` is empty for a setting that is left to Lastbit.
pub(in crate::app) fn text_box<T>(
    ui: &mut Ui,
    id: Id,
    shown: &str,
    width: f32,
    read: impl FnOnce(&str) -> Result<T, String>,
) -> (Response, Option<T>) {
    hinted_text_box(ui, id, [shown, if shown.is_empty() { "automatic" } else { "" }], width, read)
}

/// As [`text_box`], with other words for when it is empty.
pub(in crate::app) fn hinted_text_box<T>(
    ui: &mut Ui,
    id: Id,
    [shown, hint]: [&str; 2],
    width: f32,
    read: impl FnOnce(&str) -> Result<T, String>,
) -> (Response, Option<T>) {
    let typed = recall(ui, id).filter(|typed| typed.over == shown);
    let pass = ui.ctx().cumulative_pass_nr();
    ui.data_mut(|data| data.remove::<Typed>(id));
    let was_refused = typed.as_ref().is_some_and(|typed| typed.is_refused);
    if was_refused {
        ui.memory_mut(|memory| memory.request_focus(id));
    }
    let (mut text, mut error) = typed.map_or_else(|| (shown.to_owned(), None), |typed| (typed.text, typed.error));
    let colour = error.as_ref().map(|_| ui.visuals().error_fg_color);
    // A long value keeps its unit in view.
    let font = if 7.2 * shown.chars().count() as f32 > width { egui::TextStyle::Small } else { egui::TextStyle::Body };
    let mut output = TextEdit::singleline(&mut text)
        .id(id)
        .font(font)
        .hint_text(hint)
        .desired_width(width)
        .text_color_opt(colour)
        .show(ui);
    let response: Response = (*output.response).clone();
    let mut value = None;
    // A value that arrives while the box has the focus is there to be typed over too.
    let last_shown = response
        .has_focus()
        .then(|| ui.data_mut(|data| std::mem::replace(data.get_temp_mut_or_default::<String>(id), shown.to_owned())));
    let is_new = text == shown && last_shown.is_some_and(|last| last != shown);
    if response.gained_focus() || was_refused || is_new {
        let everything = egui::text::CCursorRange::select_all(&output.galley);
        output.state.cursor.set_char_range(Some(everything));
        output.state.store(ui.ctx(), id);
    }
    if response.lost_focus() && ui.input(|input| input.key_pressed(Key::Escape)) {
        return (response, None);
    }
    let is_entered = ui.data(|data| data.get_temp(Id::unique("enter text"))) == Some(pass);
    if is_entered {
        response.surrender_focus();
    }
    let mut is_refused = false;
    if (is_entered || response.lost_focus()) && text != shown && !was_refused {
        match read(&text) {
            Ok(read) => {
                value = Some(read);
                error = None;
            }
            Err(message) => {
                error = Some(message);
                is_refused =
                    !is_entered && ui.input(|input| input.key_pressed(Key::Enter) || input.key_pressed(Key::Tab));
            }
        }
    }
    // Otherwise the next keys would be shortcuts.
    if is_refused {
        response.request_focus();
        ui.request_repaint();
    }
    if value.is_none() && text != shown {
        let is_left = !ui.memory(|memory| memory.has_focus(id));
        error.clone().filter(|_| is_left).map_or(PendingText::Typing, PendingText::Unreadable).note(ui.ctx());
        ui.data_mut(|data| data.insert_temp(id, Typed { text, over: shown.to_owned(), error, is_refused, pass }));
    }
    (response, value)
}

pub(in crate::app) fn number_box(
    ui: &mut Ui,
    id: Id,
    dimension: Dimension,
    value: &Exact,
) -> (Response, Option<Exact>) {
    text_box(ui, id, &dimension.in_full(value), VALUE_WIDTH, |text| {
        dimension.parse_over(text, value).map_err(|error| error.to_string())
    })
}

/// Why a box's text did not read.
pub(in crate::app) fn typing_error(ui: &Ui, id: Id) -> Option<String> {
    recall(ui, id)?.error
}

pub(in crate::app) fn show_typing_error(ui: &mut Ui, id: Id) {
    if let Some(error) = typing_error(ui, id) {
        error_label(ui, &error);
    }
}
