//! The figure as it will be written, with labels that can be dragged.

use eframe::egui::accesskit::Role;
use eframe::egui::{self, Color32, CursorIcon, Sense, Stroke, StrokeKind, Ui, Vec2, WidgetInfo, vec2};
use lastbit_engine::model::scenario::Finish;
use lastbit_figures::export::Sheet;
use lastbit_figures::layout::Movable;
use lastbit_figures::plot::Ink;

use crate::app::plot_widget;
use crate::app::plot_widget::{arrow_keys, paint};
use crate::app::theme::rgb;
use crate::app::widgets::Explained;

const MOST_MAGNIFIED: f32 = 2.2;
/// How far an arrow key moves a label, in points.
const NUDGE: f32 = 2.0;

#[derive(Default)]
pub(super) struct Preview {
    /// From the pointer to the centre of the label that it holds.
    grab_offset: Vec2,
    /// The id of a label that was clicked, to be renamed.
    pub clicked: Option<String>,
}

impl Preview {
    pub fn show(&mut self, ui: &mut Ui, sheet: &Sheet, room: Vec2, finish: &mut Finish) {
        let page = vec2(sheet.drawing.page.width as f32, sheet.drawing.page.height as f32);
        let scale = (room / page).min_elem().min(MOST_MAGNIFIED);
        let (place, response) = ui.allocate_exact_size(page * scale, Sense::hover());
        let name = format!("Preview, {:.2} by {:.2} in", page.x / 72.0, page.y / 72.0);
        response.widget_info(|| WidgetInfo::labeled(Role::Image, true, &name));
        let transform = plot_widget::ScreenTransform { origin: place.min, scale, palette: sheet.palette };
        ui.painter().rect(place, 0.0, Color32::WHITE, ui.visuals().window_stroke, StrokeKind::Outside);
        paint(ui.painter(), &sheet.drawing, transform);
        for label in &sheet.drawing.movables {
            self.label(ui, sheet, transform, label, finish);
        }
    }

    fn label(
        &mut self,
        ui: &Ui,
        sheet: &Sheet,
        transform: plot_widget::ScreenTransform,
        label: &Movable,
        finish: &mut Finish,
    ) {
        let outline = transform.rect(label.area);
        let response = ui.interact(outline, egui::Id::unique(("exported label", &label.id)), Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Move {}", label.id)));
        if response.hovered() || response.dragged() || response.has_focus() {
            let stroke = Stroke::new(1.0, rgb(sheet.palette, Ink::Accent));
            ui.painter().rect_stroke(outline.expand(1.0), 2.0, stroke, StrokeKind::Outside);
        }
        if let Some(pressed_at) = ui.input(|input| input.pointer.press_origin()).filter(|_| response.drag_started()) {
            self.grab_offset = outline.center() - pressed_at;
        }
        let [right, up] = if response.has_focus() { arrow_keys(ui, &response) } else { [0.0; 2] };
        let dragged =
            response.interact_pointer_pos().filter(|_| response.dragged()).map(|pointer| pointer + self.grab_offset);
        let nudged = (right != 0.0 || up != 0.0).then(|| outline.center() + NUDGE * transform.scale * vec2(right, -up));
        if let Some(centre) = dragged.or(nudged) {
            finish
                .places
                .insert(label.id.clone(), sheet.drawing.frames[label.frame].place_of(transform.to_page(centre)));
            ui.request_repaint();
        } else if response.double_clicked() {
            finish.places.remove(&label.id);
            ui.request_repaint();
        } else if response.clicked() {
            self.clicked = Some(label.id.clone());
            ui.request_repaint();
        }
        response
            .on_hover_cursor(CursorIcon::Grab)
            .explained("Drag to move it, and click to rename it. Double-click to put it back.");
    }
}
