//! Goes to any slider by a few letters of its name.

use eframe::egui::{Button, Key, Modifiers, TextEdit, Ui};
use lastbit_engine::model::scenario::{Owner, Parameter};

use super::Answer;
use super::buttons::{CANCEL, buttons};
use crate::app::host::Command;
use crate::app::session::Session;
use crate::app::widgets::Explained;

const LISTED: usize = 9;

struct Entry {
    parameter: Parameter,
    label: String,
    value: String,
    /// Its own name, and then its owner's and that in commands, in small letters.
    words: [String; 2],
}

pub(in crate::app) struct SliderFinder {
    /// Those of the chosen queue come first, and then those of its port.
    entries: Vec<Entry>,
    typed: String,
    /// Among those that are listed.
    chosen: usize,
}

impl SliderFinder {
    /// A lesson has only the sliders of its step.
    pub fn new(session: &Session, of_lesson: Option<Vec<Parameter>>) -> Self {
        let draft = &session.document.draft;
        let queue = session.in_draft(session.focus.queue).unwrap_or_default();
        let own_flows: Vec<_> = draft.flows_in(queue).collect();
        let mut parameters = of_lesson.unwrap_or_else(|| draft.parameters().collect());
        parameters.sort_by_key(|parameter| match parameter.owner {
            Owner::Queue(id) if id == queue => 0,
            Owner::Flow(flow) if own_flows.binary_search(&flow).is_ok() => 0,
            Owner::Queue(id) if id.port == queue.port => 1,
            Owner::Port(port) | Owner::Gate(port, _) if port == queue.port => 1,
            _ => 2,
        });
        let entry = |parameter: Parameter| {
            let value = parameter.field.dimension().in_full(&draft.value(parameter)?);
            let label = draft.parameter_label(parameter);
            let others = format!("{label} {}", draft.parameter_name(parameter));
            let words = [parameter.words().0.to_lowercase(), others.to_lowercase()];
            Some(Entry { parameter, label, value, words })
        };
        Self { entries: parameters.into_iter().filter_map(entry).collect(), typed: String::new(), chosen: 0 }
    }

    /// Those that have every typed word. One whose own name begins so comes first.
    fn matches(&self) -> Vec<&Entry> {
        let typed = self.typed.to_lowercase();
        let has_all = |entry: &&Entry| typed.split_whitespace().all(|word| entry.words[1].contains(word));
        let mut matches: Vec<&Entry> = self.entries.iter().filter(has_all).collect();
        matches.sort_by_key(|entry| !typed.split_whitespace().any(|word| entry.words[0].starts_with(word)));
        matches.truncate(LISTED);
        matches
    }

    pub(super) fn show(&mut self, ui: &mut Ui) -> Option<Answer> {
        ui.heading("Go to a slider");
        let pressed = |key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let [up, down] = [Key::ArrowUp, Key::ArrowDown].map(pressed);
        let text_box = TextEdit::singleline(&mut self.typed).hint_text("a few letters, such as bur");
        let text_box = ui.add(text_box.desired_width(f32::INFINITY)).named("Slider's name", "");
        let is_entered = text_box.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if ui.memory(|memory| memory.focused().is_none()) {
            text_box.request_focus();
        }
        // The key that opened the dialog is no part of a name.
        if self.typed == "/" {
            self.typed.clear();
        }
        let last = self.matches().len().saturating_sub(1);
        let moved = (self.chosen + usize::from(down)).saturating_sub(usize::from(up)).min(last);
        self.chosen = if text_box.changed() { 0 } else { moved };

        let mut found = None;
        ui.vertical(|ui| {
            ui.set_min_height(LISTED as f32 * (ui.spacing().interact_size.y + ui.spacing().item_spacing.y));
            for (index, entry) in self.matches().into_iter().enumerate() {
                let button = Button::selectable(index == self.chosen, &entry.label[..]).right_text(&entry.value[..]);
                let button = ui.add(button.min_size([ui.available_width(), 0.0].into()).truncate());
                if button.named(format!("Go to {}", entry.label), "").clicked() || (is_entered && index == self.chosen)
                {
                    found = Some(Answer::Run(Command::GoToSlider(entry.parameter)));
                }
            }
        });
        ui.weak("On the slider, the arrows nudge it, and Tab goes to its value.");
        found.or(buttons(ui, &[CANCEL]).map(|_| Answer::Close))
    }
}
