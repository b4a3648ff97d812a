//! Keeps controls in their places during a drag, whatever their words do.

use eframe::egui::{Context, Id, Rect, Ui, UiBuilder, vec2};

fn flag() -> Id {
    Id::unique("layout is held")
}

/// Call it at the start of each frame. A drag lasts through the frame in which it is let go.
pub(in crate::app) fn hold_layout(context: &Context, is_dragging: bool) {
    let is_held = is_dragging || context.input(|input| input.pointer.primary_released());
    if is_held && !is_dragging {
        context.request_repaint();
    }
    context.data_mut(|data| data.insert_temp(flag(), is_held));
}

/// `value`, or while the layout is held what `keep` makes of the one before it.
pub(in crate::app) fn held<T>(ui: &Ui, id: Id, value: T, keep: impl FnOnce(T, T) -> T) -> T
where
    T: Copy + Send + Sync + 'static,
{
    ui.data_mut(|data| {
        let before = data.get_temp::<T>(id).filter(|_| data.get_temp(flag()) == Some(true));
        let value = before.map_or(value, |before| keep(before, value));
        data.insert_temp(id, value);
        value
    })
}

/// While the layout is held, the contents keep their height and are cut off below it.
pub(in crate::app) fn steady(ui: &mut Ui, id: Id, contents: impl FnOnce(&mut Ui)) {
    let room = ui.available_rect_before_wrap();
    let mut inner = ui.new_child(UiBuilder::new().id_salt(id).max_rect(room));
    let kept = ui.data(|data| data.get_temp::<f32>(id).filter(|_| data.get_temp(flag()) == Some(true)));
    if let Some(height) = kept {
        inner.shrink_clip_rect(ui.clip_rect().with_max_y(room.top() + height + 2.0));
    }
    contents(&mut inner);
    let height = held(ui, id, inner.min_rect().height(), |before, _| before);
    if height > 0.0 {
        ui.advance_cursor_after_rect(Rect::from_min_size(room.min, vec2(0.0, height)));
    }
}
