//! A flow's listed packets, as rows to type in.

use eframe::egui::{self, Button, Ui};
use lastbit_engine::model::id::{FlowId, FlowPacket};
use lastbit_engine::model::scenario::{Bookmark, Edit, Field, Identity, Owner};
use lastbit_engine::numbers::quantity::{Quantity, Time};

use super::Host;
use crate::app::session::Choice;
use crate::app::widgets::{Explained, error_label, number_box, show_typing_error};

const LIST_HEIGHT: f32 = 160.0;

impl Host<'_> {
    pub fn packet_list(&mut self, ui: &mut Ui, id: FlowId) {
        let document = &self.session.document;
        let mut boxes = Vec::new();
        let Some(flow) = document.draft.flows.get(id) else { return };
        let packets = flow.source.packets();
        let list = egui::ScrollArea::vertical().id_salt((id, "packets")).max_height(LIST_HEIGHT);
        list.min_scrolled_height(LIST_HEIGHT).auto_shrink([false, true]).show_rows(
            ui,
            19.0,
            packets.len(),
            |ui, rows| {
                for number in rows {
                    ui.horizontal(|ui| boxes.extend(self.packet_row(ui, FlowPacket { flow: id, number })));
                }
            },
        );
        for id in boxes {
            show_typing_error(ui, id);
        }
        let own =
            document.problems.iter().filter(|problem| matches!(problem.owner, Owner::Packet(own, _) if own == id));
        for problem in own {
            error_label(ui, &problem.in_full(&document.draft));
        }
        let words = if self.modes.in_lesson { format!("+ packet of {}", flow.name) } else { "+ packet".to_owned() };
        if ui
            .button(words)
            .named(format!("Add a packet to {}", flow.name), "One of the largest size, after the last.")
            .clicked()
        {
            let time = packets.iter().map(|packet| &packet.0 + Time::microseconds(100)).max().unwrap_or_default();
            self.edit(Edit::AddPacket(id, time, flow.max_packet.clone()));
        }
    }

    /// Returns the ids of its text boxes.
    fn packet_row(&mut self, ui: &mut Ui, packet: FlowPacket) -> [egui::Id; 2] {
        let session = self.session;
        let draft = &self.session.document.draft;
        let owner = Owner::Packet(packet.flow, packet.number);
        let (time, size) = &draft.flows[packet.flow].source.packets()[packet.number];
        let selected = session.focus.packet.and_then(|selected| selected.carried(&session.analysis().scenario, draft));
        let is_selected = selected == Some(packet);
        let label = draft.owner_label(owner);
        let select = Button::selectable(is_selected, format!("#{}", packet.number + 1)).min_size(egui::vec2(40.0, 0.0));
        if ui.add(select).named(format!("Select {label}"), "Mark this packet in every view.").clicked() {
            self.choose(Choice::Packet((!is_selected).then(|| Bookmark::new(draft, packet))));
        }
        let boxes = [(Field::Time, time.exact()), (Field::Size, size.exact())].map(|(field, value)| {
            let parameter = owner.with(field);
            let id = ui.make_persistent_id(owner.with(field));
            if self.modes.in_lesson {
                ui.label(parameter.words().0);
            }
            let (text_box, typed) = number_box(ui, id, field.dimension(), value);
            text_box.named(draft.parameter_label(parameter), parameter.words().1);
            if let Some(value) = typed {
                self.edit(Edit::Set(parameter, value));
            }
            id
        });
        if ui.button("✕").named(format!("Remove {label}"), "Remove this packet.").clicked() {
            self.edit(Edit::Remove(owner));
        }
        boxes
    }
}
