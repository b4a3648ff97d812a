//! A finger cannot hover. So what it last tapped counts as pointed at, until the next touch or key.

use eframe::egui::{Context, Event, Id, Response};

/// How near a control a press must be to reach it, in points, once there is known to be a touch screen.
const REACH: f32 = 12.0;

#[derive(Clone, Default)]
struct Tap {
    /// Whether the pointer is a finger.
    is_touch: bool,
    /// All that was under it.
    touched: Vec<Id>,
    /// The one of those that explains itself.
    explained: Option<Id>,
}

fn with_tap<T>(context: &Context, act: impl FnOnce(&mut Tap) -> T) -> T {
    context.data_mut(|data| act(data.get_temp_mut_or_default(Id::NULL)))
}

/// Call it at the start of each frame.
pub(in crate::app) fn follow_touches(context: &Context) {
    let (is_touch, is_next_gesture) = context.input(|input| {
        let has = |is_it: fn(&Event) -> bool| input.events.iter().any(is_it);
        let is_touch = input.any_touches() || has(|event| matches!(event, Event::Touch { .. }));
        let has_mouse_moved = !is_touch && has(|event| matches!(event, Event::PointerMoved(_)));
        (is_touch, input.pointer.any_pressed() || has_mouse_moved || has(|event| matches!(event, Event::Key { .. })))
    });
    if is_next_gesture {
        with_tap(context, |tap| *tap = Tap { is_touch, ..Tap::default() });
    }
    if is_touch && context.global_style().interaction.interact_radius != REACH {
        context.all_styles_mut(|style| style.interaction.interact_radius = REACH);
    }
}

/// A tap on what does nothing asks what it is. On a control, that takes a long press, which does not work it.
fn note_tap_on(response: &Response) {
    let is_tapped = response.contains_pointer() && response.ctx.input(|input| input.pointer.primary_clicked());
    let is_held = response.long_touched();
    if !is_tapped && !is_held {
        return;
    }
    let is_inert = !response.enabled() || !response.sense.interactive();
    with_tap(&response.ctx, |tap| {
        if tap.is_touch {
            tap.touched.push(response.id);
            tap.explained = tap.explained.or((is_inert || is_held).then_some(response.id));
        }
    });
}

/// Whether the mouse is over it, the keyboard is on it, or a finger has tapped it.
pub(in crate::app) fn is_pointed_at(response: &Response) -> bool {
    note_tap_on(response);
    response.hovered() || response.has_focus() || with_tap(&response.ctx, |tap| tap.touched.contains(&response.id))
}

/// Whether a finger has asked what it is.
pub(super) fn is_asked_about(response: &Response) -> bool {
    note_tap_on(response);
    with_tap(&response.ctx, |tap| tap.explained == Some(response.id))
}
