//! Asks where the page is that links are to lead to.

use eframe::egui::{Key, Label, TextEdit, Ui};
use lastbit_engine::Error;

use super::Answer;
use super::buttons::{CANCEL, buttons};
use crate::app::link::PageAddress;
use crate::app::platform::IN_BROWSER;
use crate::app::widgets::{Explained, error_label};

const WHY: &str = "A link opens in a page that holds all of Lastbit, such as lastbit.html. Put that file on any web site, \
    and give its address here, once. What a link holds is never sent to the site.";
const WITHOUT_A_SITE: &str = "Without a web site, use File → Save as a page, and send that file.";

pub(in crate::app) struct AddressPrompt {
    text: String,
    failure: Option<Error>,
    is_new: bool,
}

impl AddressPrompt {
    pub fn new(known: Option<PageAddress>) -> Self {
        Self { text: known.map(|address| address.to_string()).unwrap_or_default(), failure: None, is_new: true }
    }

    pub(super) fn show(&mut self, ui: &mut Ui) -> Option<Answer> {
        ui.heading("Where is your page?");
        ui.add(Label::new(WHY).wrap());
        if IN_BROWSER {
            ui.add(Label::new(WITHOUT_A_SITE).wrap());
        }
        let text_box = TextEdit::singleline(&mut self.text).hint_text("https://…").desired_width(f32::INFINITY);
        let text_box = ui.add(text_box).named("Address of the page", "As a browser shows it.");
        let is_entered = text_box.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if std::mem::take(&mut self.is_new) {
            text_box.request_focus();
        }
        if let Some(error) = &self.failure {
            error_label(ui, &error.to_string());
        }
        let entries = [["Copy link", "Keep this address, and copy a link to what is shown."], CANCEL];
        if buttons(ui, &entries).or(is_entered.then_some(0))? != 0 {
            return Some(Answer::Close);
        }
        let address = self.text.parse();
        self.failure = address.as_ref().err().cloned();
        self.is_new = true;
        address.ok().map(Answer::Address)
    }
}
