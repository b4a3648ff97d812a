//! Editing packets on the link's lanes.

use eframe::egui::{CursorIcon, Response, Ui};
use lastbit_engine::model::id::{FlowId, FlowPacket};
use lastbit_engine::model::scenario::{Bookmark, Edit, Field, Owner};
use lastbit_engine::numbers::exact::Exact;
use lastbit_engine::numbers::quantity::{Data, Quantity};
use lastbit_engine::sim::Sent;
use lastbit_figures::plot::DataPoint;

use super::Drag;
use super::hit_test::HitTest;
use crate::app::host::Host;
use crate::app::session::Choice;

/// A packet being dragged.
pub(super) struct HeldPacket {
    packet: Bookmark<FlowPacket>,
    /// Its time at its source, or if it is held by its right edge its size, when the drag began.
    value: Exact,
    field: Field,
    /// The pointer's time then.
    from: f64,
}

pub(super) struct PacketEditor<'a> {
    pub hit_test: HitTest<'a>,
    /// Where the button went down, and where the pointer is.
    pub pressed_at: DataPoint,
    pub pointer: DataPoint,
}

fn edit(host: &mut Host<'_>, flow: FlowId, edit: Edit) {
    if let Some(edit) = host.session.with_listed_packets(flow, edit) {
        host.edit(edit);
    }
}

impl PacketEditor<'_> {
    /// An edit begins only on a run of the draft, so that the ids of both are the same.
    pub fn act(&self, ui: &Ui, host: &mut Host<'_>, response: &Response, drag: &mut Option<Drag>) {
        let run = self.hit_test.run;
        let is_fresh = host.session.run_of_draft().is_some();
        let under = self.hit_test.packet_at(self.pressed_at).filter(|_| is_fresh);
        ui.set_cursor_icon(match under {
            Some((_, true)) => CursorIcon::ResizeHorizontal,
            Some((_, false)) => CursorIcon::Grab,
            None => CursorIcon::Copy,
        });
        let is_pressed = response.is_pointer_button_down_on() && ui.input(|input| input.pointer.primary_down());
        match (under.map(|(id, is_on_edge)| (run.trace.packet(id), is_on_edge)), &drag) {
            (_, Some(Drag::Packet(held))) if response.dragged() && response.drag_delta().x != 0.0 => {
                self.drag(host, held)
            }
            (Some((packet, is_on_edge)), None) if is_pressed => {
                let held = self.take_hold(packet, is_on_edge);
                host.choose(Choice::Packet(Some(held.packet.clone())));
                *drag = Some(Drag::Packet(held));
            }
            (Some((Sent { identity: FlowPacket { flow, number }, .. }, _)), _) if response.secondary_clicked() => {
                edit(host, flow, Edit::Remove(Owner::Packet(flow, number)));
                host.choose(Choice::Packet(None));
            }
            (None, None) if response.clicked() && is_fresh => self.add(host),
            _ => {}
        }
    }

    fn take_hold(&self, packet: Sent, is_on_edge: bool) -> HeldPacket {
        let trace = &self.hit_test.run.trace;
        let origin = trace.find(trace.network.flows[packet.identity.flow].first_queue().port, packet.identity);
        let time = origin.map_or(packet.reached, |origin| trace.packet(origin).reached);
        let (field, value) = if is_on_edge { (Field::Size, packet.size.exact()) } else { (Field::Time, time.exact()) };
        let packet = Bookmark::new(&self.hit_test.run.analysis.scenario, packet.identity);
        HeldPacket { packet, value: value.clone(), field, from: self.pressed_at[0] }
    }

    fn drag(&self, host: &mut Host<'_>, held: &HeldPacket) {
        let draft = &host.session.document.draft;
        let Some(FlowPacket { flow, number }) = held.packet.within(draft) else { return };
        let moved = self.hit_test.round_time(self.pointer[0] - held.from);
        let value = if held.field == Field::Time {
            (&held.value + moved.exact()).max(Exact::ZERO)
        } else {
            let bytes =
                (&self.hit_test.run.trace.network.ports[self.hit_test.queue.port].rate * moved).over(&Data::bytes(1));
            let size = Data::new(held.value.clone()) + Data::bytes(1).times(bytes.round());
            let least = draft.flows[flow].smallest().clone().min(Data::bytes(64));
            size.max(least).min(draft.flows[flow].max_packet.clone()).exact().clone()
        };
        edit(host, flow, Edit::Set(Owner::Packet(flow, number).with(held.field), value));
    }

    /// A packet goes to the selected flow if that is of this lane, and else to the lane's first.
    fn add(&self, host: &mut Host<'_>) {
        let network = &self.hit_test.run.trace.network;
        let flows = || self.hit_test.lane(self.pointer[1]).into_iter().flat_map(|lane| network.flows_in(lane));
        let selected = host.session.focus.packet.map(|packet| packet.flow);
        if let Some(flow) = flows().find(|flow| Some(*flow) == selected).or_else(|| flows().next()) {
            let time = self.hit_test.round_time(self.pointer[0].max(0.0));
            edit(host, flow, Edit::AddPacket(flow, time, network.flows[flow].largest.clone()));
            host.choose(Choice::Packet(None));
        }
    }
}
