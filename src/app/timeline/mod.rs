//! The timeline: its cursor, its playback, and the line that says what the port is doing.

mod hit_test;
mod packets;
mod pointer;
mod port;

use eframe::egui::{Align, Label, RichText, Ui, WidgetText};
use lastbit_engine::model::id::FlowPacket;
use lastbit_engine::model::scenario::{Bookmark, Edit, Owner};
use lastbit_engine::numbers::exact::{Rounding, snap};
use lastbit_engine::numbers::quantity::{Quantity, Time, Worded};
use lastbit_engine::words;
use lastbit_figures::plot::{Plot, Range};

use self::packets::HeldPacket;
pub(super) use self::port::pick_in_port;
use super::host::{Command, Host};
use super::plot_widget::PlotStates;
use super::session::{Choice, Session};
use super::widgets::{Explained, elided_text};

/// Seconds for the cursor to cross the view.
const CROSSING: f64 = 12.0;
/// Seconds that the keys zoom out to.
const LONGEST_VIEW: f64 = 1e7;

/// What a drag on the timeline holds.
enum Drag {
    Packet(HeldPacket),
    Ruler,
}

pub(super) struct Timeline {
    /// The plot whose range the cursor crosses, and that has its buttons. Where no timeline is shown, that is another.
    pub runs_on: Plot,
    pub cursor: Option<Time>,
    /// The instant that a lesson's step begins with.
    pub first_instant: Option<Time>,
    playing: bool,
    pub edits_packets: bool,
    /// Two times, in seconds.
    pub measure: Option<[f64; 2]>,
    drag: Option<Drag>,
}

impl Default for Timeline {
    fn default() -> Self {
        Self {
            runs_on: Plot::Timeline,
            cursor: None,
            first_instant: None,
            playing: false,
            edits_packets: false,
            measure: None,
            drag: None,
        }
    }
}

impl Timeline {
    pub fn is_playing(&self) -> bool {
        self.playing
    }

    pub fn is_dragging(&self) -> bool {
        self.drag.is_some()
    }

    /// Carries out a command, if it is one of the timeline's.
    pub fn run(&mut self, command: &Command, plots: &mut PlotStates, host: &mut Host<'_>) {
        match *command {
            Command::Play => self.playing = !self.playing,
            Command::Step(forward) => self.step_event(plots, host.session, forward),
            Command::SelectPacket(forward) => self.step_packet(plots, host, forward),
            Command::Zoom(inwards) => self.zoom(plots, host.session, inwards),
            Command::DeletePacket => delete_packet(host),
            // Without a cursor or a selection, the timeline's line says how to edit.
            Command::EditPackets => {
                self.edits_packets = !self.edits_packets;
                self.cursor = None;
                host.choose(Choice::Packet(None));
            }
            Command::Deselect => {
                self.cursor = None;
                self.measure = None;
                self.playing = false;
            }
            _ => {}
        }
    }

    /// Moves the view to a time that is out of it.
    fn bring_into_view(&self, plots: &mut PlotStates, time: &Time) {
        let at = time.to_f64();
        if let Some(range) = plots.range(self.runs_on).filter(|range| !range.contains(at)) {
            plots.look_at(self.runs_on, Range::new(at - 0.2 * range.length(), at + 0.8 * range.length()));
        }
    }

    /// Plays for so many seconds. Returns whether the cursor moved.
    pub fn play(&mut self, plots: &mut PlotStates, session: &Session, elapsed: f64) -> bool {
        let shown = plots.range(self.runs_on).zip(session.results.latest_run(session.focus.queue));
        let Some((range, (run, _))) = shown.filter(|_| self.playing) else {
            self.playing = false;
            return false;
        };
        let end = &run.trace.end;
        let restart = range.low.max(0.0).min(end.to_f64() * 0.999);
        let from = self.cursor.as_ref().filter(|cursor| *cursor < end).map_or(restart, Time::to_f64);
        let next = snap(from + range.length() * elapsed / CROSSING, range.length().log10().floor() as i32 - 4);
        let next = Time::new(next).min(end.clone());
        self.bring_into_view(plots, &next);
        self.playing = next < *end;
        self.cursor = Some(next);
        true
    }

    fn step_event(&mut self, plots: &mut PlotStates, session: &Session, forward: bool) {
        let Some((run, queue)) = session.results.latest_run(session.focus.queue) else { return };
        let outside = if forward { -Time::microseconds(1) } else { &run.trace.end + Time::microseconds(1) };
        self.playing = false;
        if let Some(time) = run.trace.next_event(queue.port, self.cursor.as_ref().unwrap_or(&outside), forward) {
            self.bring_into_view(plots, &time);
            self.cursor = Some(time);
        }
    }

    fn step_packet(&mut self, plots: &mut PlotStates, host: &mut Host<'_>, forward: bool) {
        let results = &host.session.results;
        let queue = host.session.focus.queue;
        let Some(run) = results.fresh_run() else { return };
        let places = &run.trace.queue(queue).places;
        let now = results.selection().map(|(id, _)| id.place as u32);
        let next = if forward {
            Some(places.partition_point(|&place| Some(place) <= now)).filter(|next| *next < places.len())
        } else {
            places.partition_point(|&place| now.is_none_or(|now| place < now)).checked_sub(1)
        };
        if let Some(packet) = next.map(|index| run.trace.packet(run.trace.nth_of(queue, index))) {
            host.choose(Choice::Packet(Some(Bookmark::new(&run.analysis.scenario, packet.identity))));
            self.bring_into_view(plots, &packet.arrival);
            self.cursor = None;
        }
    }

    fn zoom(&self, plots: &mut PlotStates, Session { results, .. }: &Session, inwards: bool) {
        let Some(range) = plots.range(self.runs_on).filter(|range| inwards || range.length() < LONGEST_VIEW) else {
            return;
        };
        let selected = results.selection().zip(results.fresh_run()).map(|((id, _), run)| run.trace.packet(*id).arrival);
        let marked = self.cursor.clone().or(selected);
        let centre = marked.as_ref().map(Time::to_f64).filter(|at| range.contains(*at)).unwrap_or(range.at(0.5));
        let end = |end: f64| centre + (end - centre) * if inwards { 0.5 } else { 2.0 };
        plots.look_at(self.runs_on, Range::new(end(range.low), end(range.high)));
    }

    fn buttons(&self, ui: &mut Ui, host: &mut Host<'_>) {
        ui.spacing_mut().item_spacing.x = 3.0;
        host.tool(ui, Command::Step(false), Some("◂❙"));
        host.tool(ui, Command::Play, Some(if self.playing { "❚❚" } else { "▶" }));
        host.tool(ui, Command::Step(true), Some("❙▸"));
    }

    /// Its buttons, and its line on the cursor or the selected packet.
    pub fn toolbar(&self, ui: &mut Ui, host: &mut Host<'_>) {
        self.buttons(ui, host);
        if !host.modes.in_lesson {
            let is_worst = host.is_on(&Command::WorstCase);
            host.tool(ui, if is_worst { Command::KeepWorst } else { Command::EditPackets }, None);
        }
        ui.add_space(5.0);
        let Session { results, focus, .. } = host.session;
        let narration = self.cursor.as_ref().zip(results.latest_run(focus.queue)).map(|(time, (run, queue))| {
            Worded::of(|digits| {
                let state = words::port_at(&run.trace, queue.port, time, digits);
                format!("At {}: {state}", digits.moment(time, Rounding::Nearest))
            })
        });
        let told = narration.or_else(|| results.selection().map(|selection| selection.1.clone()));
        let told = told.filter(|_| focus.concealed.is_none());
        let line = match &told {
            Some(words) => RichText::new(&words.text),
            _ if focus.drawing_on(self.runs_on).is_some() => RichText::new("Draw your answer on the plot.").weak(),
            _ if focus.concealed.is_some() => RichText::new("It does not play while an answer is hidden.").weak(),
            _ if self.runs_on == Plot::Credit => RichText::new("Click anywhere to see what the port is doing.").weak(),
            _ if self.edits_packets => RichText::new(Command::EditPackets.describe().1).weak(),
            _ => RichText::new("Click a packet to see what it waited for, or anywhere to see what the port is doing.")
                .weak(),
        };
        let mut job = WidgetText::from(line.small())
            .into_layout_job(ui.style(), Default::default(), Align::Center)
            .as_ref()
            .clone();
        job.wrap.max_rows = 2;
        job.wrap.max_width = ui.available_width();
        let galley = ui.painter().layout_job(job);
        // What does not fit is on hover.
        let told = told.unwrap_or_default();
        let hint = told.hint(&elided_text(&galley));
        ui.add(Label::new(galley).show_tooltip_when_elided(false)).explained(&hint);
    }
}

fn delete_packet(host: &mut Host<'_>) {
    let session = host.session;
    let Some(FlowPacket { flow, number }) = session.run_of_draft().and(session.focus.packet) else { return };
    host.choose(Choice::Packet(None));
    if let Some(edit) = session.with_listed_packets(flow, Edit::Remove(Owner::Packet(flow, number))) {
        host.edit(edit);
    }
}
