//! Presentation mode: the whole screen, in type that a hall can read.

use crate::app::App;

/// The type grows with the screen, as long as this height in points is left for the plots and their axes.
const HEIGHT: f32 = 580.0;
const MOST_ZOOM: f32 = 2.5;

pub(in crate::app) struct Presentation {
    /// To go back to.
    own_zoom: f32,
    /// The height, without any zoom, that the zoom was chosen for.
    fitted_to: f32,
    has_filled_the_screen: bool,
}

impl App {
    pub(in crate::app) fn switch_presentation(&mut self) {
        match self.presentation.take() {
            Some(presentation) => self.context.set_zoom_factor(presentation.own_zoom),
            None => {
                let own_zoom = self.context.zoom_factor();
                self.presentation = Some(Presentation { own_zoom, fitted_to: 0.0, has_filled_the_screen: false });
            }
        }
        self.system.fill_the_screen(&self.context, self.presentation.is_some());
    }

    /// It ends if the system takes the whole screen away, as a browser does on Escape.
    pub(in crate::app) fn follow_presentation(&mut self) {
        let Some(presentation) = &mut self.presentation else { return };
        let fills = self.system.fills_the_screen(&self.context);
        if presentation.has_filled_the_screen && !fills {
            return self.switch_presentation();
        }
        presentation.has_filled_the_screen = fills;
        let height = self.context.content_rect().height() * self.context.zoom_factor();
        if (height - presentation.fitted_to).abs() > 0.02 * height {
            presentation.fitted_to = height;
            self.context.set_zoom_factor((10.0 * height / HEIGHT).floor().clamp(10.0, 10.0 * MOST_ZOOM) / 10.0);
        }
    }
}
