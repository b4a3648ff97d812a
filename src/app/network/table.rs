//! The table of flows. Only the rows in view are laid out, and the chosen one can be edited in place.

use std::collections::BTreeSet;

use eframe::egui::accesskit::Role;
use eframe::egui::{
    Align, Align2, Button, Frame, Id, Layout, Panel, Rect, RichText, ScrollArea, Sense, TextEdit, TextStyle,
    TextWrapMode, Ui, UiBuilder, WidgetInfo, vec2,
};
use lastbit_engine::bound::Verdict;
use lastbit_engine::model::id::FlowId;
use lastbit_engine::model::scenario::{Edit, Flow, Owner};
use lastbit_engine::numbers::quantity::{Digits, Time, Worded};
use lastbit_engine::words;
use lastbit_figures::export;
use lastbit_figures::layout::text_width;
use lastbit_figures::plot::{Plot, Scene, flow_table};

use super::rows::{Column, Filter, Query};
use crate::app::host::{Action, Command, Host};
use crate::app::summary::conditions;
use crate::app::widgets::{Explained, choice, error_label, one_line, text_box, typing_error};

const ROW_HEIGHT: f32 = 22.0;
/// Kept free for the scroll bar.
const BAR_WIDTH: f32 = 12.0;
/// Each with its heading, its explanation and the width that it needs. The names get what is left over.
const COLUMNS: [(Column, &str, &str, f32); 6] = [
    (Column::Flow, "flow", "The flow's name.", 90.0),
    (Column::Class, "class", "The queue that it joins at every port.", 106.0),
    (Column::Bound, "bound", "The most that a packet can take, end to end.", 72.0),
    (Column::Deadline, "deadline", "The most that it may take.", 82.0),
    (
        Column::Slack,
        "slack",
        "The deadline less the bound. Below 0, the deadline may be missed. A ? marks one that rests on an open assumption.",
        94.0,
    ),
    (
        Column::Worst,
        "simulated",
        "The longest that a packet took in this one run. Other timing can take up to the bound.",
        92.0,
    ),
];
/// A narrow table leaves columns out, in this order.
const OPTIONAL_COLUMNS: [Column; 4] = [Column::Worst, Column::Class, Column::Bound, Column::Deadline];

#[derive(Default)]
pub(in crate::app) struct FlowTable {
    query: Query,
    rows: Vec<FlowId>,
    /// What the rows are of: the version of the bounds, whether they have their run, and the query.
    listed: Option<(u64, bool, Query)>,
    /// The flow that was last scrolled to.
    revealed: Option<FlowId>,
    in_view: std::ops::Range<usize>,
    /// The flow whose deadline was clicked. Its box takes the keyboard in the next frame, when it is there.
    clicked_deadline: Option<FlowId>,
}

/// `None` for a column that has no room.
fn cells(row: Rect) -> [Option<Rect>; 6] {
    let spare_without = |absent: &[Column]| {
        let present = COLUMNS.iter().filter(|(column, ..)| !absent.contains(column));
        row.width() - BAR_WIDTH - present.map(|(.., width)| width).sum::<f32>()
    };
    let count = (0..OPTIONAL_COLUMNS.len()).find(|&count| spare_without(&OPTIONAL_COLUMNS[..count]) >= 0.0);
    let absent = &OPTIONAL_COLUMNS[..count.unwrap_or(OPTIONAL_COLUMNS.len())];
    let mut left = row.left();
    COLUMNS.map(|(column, .., width)| {
        if absent.contains(&column) {
            return None;
        }
        let start = left;
        left += if column == Column::Flow { (width + spare_without(absent)).max(width / 2.0) } else { width };
        Some(Rect::from_x_y_ranges(start..=left, row.y_range()).shrink2(vec2(3.0, 0.0)))
    })
}

/// Numbers are flush right.
fn in_cell(ui: &mut Ui, cell: Rect, column: Column) -> Ui {
    let is_number = !matches!(column, Column::Flow | Column::Class);
    let layout = if is_number { Layout::right_to_left(Align::Center) } else { Layout::left_to_right(Align::Center) };
    ui.new_child(UiBuilder::new().id_salt(column as u8).max_rect(cell).layout(layout))
}

fn texts(scene: &Scene<'_>, id: FlowId) -> [String; 6] {
    let flow = &scene.analysis.scenario.flows[id];
    let bounds = &scene.analysis.bounds;
    let missing = match bounds.network.flows[id].gap {
        _ if bounds.is_pending() => "…",
        Some(_) => "broken",
        None => "no bound",
    };
    let mark = match bounds.verdict(id).filter(|_| !bounds.is_pending()) {
        Some(Verdict::MayMiss) => "✗ ",
        Some(Verdict::Conditional) => "? ",
        Some(Verdict::Guaranteed) | None => "",
    };
    let short = |write: &dyn Fn(&Digits) -> Option<String>| Worded::of(|digits| write(digits).unwrap_or_default()).text;
    [
        flow.name.clone(),
        flow.queue.clone(),
        short(&|digits| Some(bounds.flows[id].delay().map_or(missing.into(), |bound| digits.up(&bound)))),
        short(&|digits| Some(digits.near(flow.deadline.as_ref()?))),
        mark.to_owned() + &short(&|digits| Some(words::slack(&bounds.slack(id)?, digits))),
        short(&|digits| Some(digits.near(scene.worst_of_flow(id)?))),
    ]
}

fn box_id(flow: FlowId, column: Column) -> Id {
    Id::unique(("cell", flow, column as u8))
}

/// Shows the control of a cell that can be edited, and returns whether it is one.
fn edit_cell(ui: &mut Ui, host: &mut Host<'_>, listed: FlowId, column: Column) -> bool {
    let Some(id) = host.session.in_draft(listed) else { return false };
    let draft = &host.session.document.draft;
    let width = ui.available_width() - 8.0;
    let flow = &draft.flows[id];
    let replace = |flow: Flow| Edit::ReplaceFlow(id, Box::new(flow));
    let edit = match column {
        Column::Flow => {
            let read = |text: &str| draft.fit_name(Owner::Flow(id), text);
            let (response, typed) = text_box(ui, box_id(listed, column), &flow.name, width, read);
            response.named("Name of the chosen flow", "Type a name, and press Enter.");
            typed.map(|name| Edit::Rename(Owner::Flow(id), name))
        }
        Column::Class => {
            let queues = draft.first_hop(flow).into_iter().flat_map(|first| &draft.ports[first.port].queues);
            let entries = queues.map(|queue| (&queue.name, queue.name.clone()));
            let chosen = choice(
                ui,
                ["Class of the chosen flow", "The queue that it joins at every port."],
                &&flow.queue,
                entries,
            );
            chosen.map(|queue| replace(Flow { queue: queue.clone(), ..flow.clone() }))
        }
        Column::Deadline => {
            let shown = flow.deadline.as_ref().map_or("none".into(), |deadline| format!("{deadline:?}"));
            let read = |text: &str| match text.trim() {
                "" | "none" => Ok(None),
                text => text.parse::<Time>().map(Some).map_err(|error| error.to_string()),
            };
            let (response, typed) = text_box(ui, box_id(listed, column), &shown, width, read);
            response.named("Deadline of the chosen flow", "Such as 500 us, or none.");
            typed.map(|deadline| replace(Flow { deadline, ..flow.clone() }))
        }
        _ => return false,
    };
    if let Some(edit) = edit {
        host.edit(edit);
    }
    true
}

/// Returns whether its deadline was clicked. `width` is that of the headings, so that both have the same columns.
fn row(ui: &mut Ui, host: &mut Host<'_>, scene: &Scene<'_>, id: FlowId, width: f32) -> bool {
    let (place, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::click());
    let texts = texts(scene, id);
    let is_chosen = scene.flow == Some(id);
    let visuals = ui.visuals().clone();
    response.widget_info(|| WidgetInfo::selected(Role::Row, true, is_chosen, texts.join(" | ")));
    if is_chosen || response.hovered() || response.has_focus() {
        ui.painter().rect_filled(
            place,
            2.0,
            visuals.selection.bg_fill.gamma_multiply(if is_chosen { 0.5 } else { 0.2 }),
        );
    }
    if response.clicked() {
        host.choose_flow(Some(id));
    }
    let click = response.interact_pointer_pos().filter(|_| response.clicked());
    let mut is_deadline_clicked = false;
    let verdict = scene.analysis.bounds.verdict(id);
    let cells = cells(place.with_max_x(place.left() + width));
    for (((column, ..), cell), text) in COLUMNS.into_iter().zip(cells).zip(texts) {
        let Some(cell) = cell else { continue };
        is_deadline_clicked |= column == Column::Deadline && click.is_some_and(|click| cell.contains(click));
        if is_chosen && edit_cell(&mut in_cell(ui, cell, column), host, id, column) {
            continue;
        }
        let (anchor, colour) = match column {
            Column::Flow | Column::Class => (Align2::LEFT_CENTER, visuals.text_color()),
            _ if host.session.analysed_draft().is_none() => (Align2::RIGHT_CENTER, visuals.weak_text_color()),
            Column::Slack if verdict == Some(Verdict::MayMiss) => (Align2::RIGHT_CENTER, visuals.error_fg_color),
            Column::Slack if verdict == Some(Verdict::Conditional) => (Align2::RIGHT_CENTER, visuals.warn_fg_color),
            _ => (Align2::RIGHT_CENTER, visuals.text_color()),
        };
        // A number is made smaller, and never cut.
        let is_long = 7.4 * text.chars().count() as f32 > cell.width();
        let font = if is_long { TextStyle::Small } else { TextStyle::Body }.resolve(ui.style());
        let painter = if anchor == Align2::LEFT_CENTER { ui.painter_at(cell) } else { ui.painter().clone() };
        painter.text(anchor.pos_in_rect(&cell), anchor, text, font, colour);
    }
    is_deadline_clicked
}

impl FlowTable {
    fn menu(&self, ui: &mut Ui, host: &mut Host<'_>, scene: &Scene<'_>) {
        let menu = ui.menu_button("Export", |ui| {
            let is_ready = host.session.analysed_draft().is_some();
            let button = ui.add_enabled(is_ready, Button::new("These rows as CSV…"));
            if button.explained("Write the table as it is sorted and filtered.").clicked() {
                let table = flow_table(scene, self.rows.iter().copied());
                host.actions.extend(export::csv(&table).map(|contents| Action::Write("flows.csv", contents)));
            }
            if ui.button("A figure of the slack…").explained("Each flow's bound against its deadline.").clicked() {
                host.run(Command::Export(Some(Plot::Slack)));
            }
        });
        menu.response.named("Export the flows", "Write the table as CSV, or as a figure.");
    }

    fn controls(&mut self, ui: &mut Ui, host: &mut Host<'_>, scene: &Scene<'_>) {
        self.menu(ui, host, scene);
        let kinds = [(Filter::All, "all flows"), (Filter::MayMiss, "may miss"), (Filter::NoBound, "no bound")];
        let classes: BTreeSet<&String> = scene.analysis.scenario.flows.iter().map(|flow| &flow.queue).collect();
        if matches!(&self.query.filter, Filter::Class(class) if !classes.contains(class)) {
            self.query.filter = Filter::All;
        }
        let classes = classes.into_iter().map(|class| (Filter::Class(class.clone()), format!("class {class}")));
        let entries = kinds.into_iter().map(|(filter, words)| (filter, words.to_owned())).chain(classes);
        if let Some(filter) = choice(ui, ["Flows listed", "List only some of the flows."], &self.query.filter, entries)
        {
            self.query.filter = filter;
        }
        let search = TextEdit::singleline(&mut self.query.search).hint_text("Search by flow, class or port");
        ui.add(search.desired_width(ui.available_width()))
            .named("Search the flows", "Every word must be in one of those names.");
    }

    fn headings(&mut self, ui: &mut Ui) {
        let (_, place) = ui.allocate_space(vec2(ui.available_width(), ROW_HEIGHT));
        for ((column, heading, explanation, _), cell) in COLUMNS.into_iter().zip(cells(place)) {
            let Some(cell) = cell else { continue };
            let is_sorted = self.query.column == column;
            let arrow = match (is_sorted, self.query.is_descending) {
                (false, _) => "",
                (true, true) => " ▼",
                (true, false) => " ▲",
            };
            let button = Button::new(RichText::new(format!("{heading}{arrow}")).strong())
                .frame(false)
                .wrap_mode(TextWrapMode::Extend);
            if in_cell(ui, cell, column).add(button).named(format!("Sort by {heading}"), explanation).clicked() {
                self.query.column = column;
                self.query.is_descending = is_sorted && !self.query.is_descending;
            }
        }
        ui.painter().hline(place.x_range(), place.bottom(), ui.visuals().window_stroke);
    }

    /// It stands below the rows, so that they stay where they are when it comes.
    fn foot(&self, ui: &mut Ui, scene: &Scene<'_>) {
        let flows = scene.analysis.network.flows.len();
        let mistake = [Column::Flow, Column::Deadline]
            .into_iter()
            .find_map(|column| typing_error(ui, box_id(scene.flow?, column)));
        if mistake.is_none() && self.rows.len() == flows {
            return;
        }
        Panel::bottom("foot of the flows").resizable(false).frame(Frame::NONE).show(ui, |ui| {
            if let Some(mistake) = &mistake {
                error_label(ui, mistake);
            }
            if self.rows.len() < flows {
                ui.weak(format!("The search and the filter leave {} of {flows} flows.", self.rows.len()));
            }
        });
    }

    pub fn show(&mut self, ui: &mut Ui, host: &mut Host<'_>) {
        let session = host.session;
        let inputs = session.results.inputs(&session.focus, Plot::Slack);
        let scene = inputs.scene();
        ui.take_available_width();
        let headline = conditions::no_verdict(session).unwrap_or(&session.results.summary);
        let size = (ui.available_width() / text_width(headline, 1.0) - 0.5).clamp(12.5, 18.0).floor();
        one_line(ui, RichText::new(headline).size(size).strong());
        ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), |ui| self.controls(ui, host, &scene)));

        let width = ui.available_width();
        self.headings(ui);
        let listed = Some((session.results.version, session.results.fresh_run().is_some(), self.query.clone()));
        if self.listed != listed {
            let was_in_view = self.in_view.clone().any(|place| self.rows.get(place).copied() == scene.flow);
            // An edit may sort the chosen flow elsewhere, and then the table follows it.
            let is_same_query = self.listed.as_ref().is_some_and(|(.., query)| *query == self.query);
            if was_in_view && is_same_query {
                self.revealed = None;
            }
            self.rows = self.query.rows(&scene);
            self.listed = listed;
        }
        self.foot(ui, &scene);
        if self.rows.is_empty() {
            ui.weak(if scene.analysis.network.flows.is_empty() {
                "There are no flows yet."
            } else {
                "No flow matches."
            });
        }
        ui.spacing_mut().item_spacing.y = 0.0;
        let mut area = ScrollArea::vertical().id_salt("flow rows").auto_shrink(false);
        if self.revealed != scene.flow {
            self.revealed = scene.flow;
            let place = self
                .rows
                .iter()
                .position(|flow| Some(*flow) == scene.flow)
                .filter(|place| !self.in_view.contains(place));
            if let Some(place) = place {
                area = area.vertical_scroll_offset(place.saturating_sub(2) as f32 * ROW_HEIGHT);
            }
        }
        if let Some(flow) = self.clicked_deadline.take().filter(|flow| scene.flow == Some(*flow)) {
            ui.memory_mut(|memory| memory.request_focus(box_id(flow, Column::Deadline)));
        }
        area.show_rows(ui, ROW_HEIGHT, self.rows.len(), |ui, places| {
            self.in_view = places.clone();
            for &flow in &self.rows[places] {
                if ui.push_id(flow, |ui| row(ui, host, &scene, flow, width)).inner {
                    self.clicked_deadline = Some(flow);
                }
            }
        });
    }
}
