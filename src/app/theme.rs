//! The look of the window, from the same palettes as the plots.

use std::sync::{Arc, LazyLock};

use eframe::egui::{
    self, Color32, Context, FontData, FontDefinitions, FontFamily, FontId, Frame, TextStyle, ThemePreference, Ui,
};
use lastbit_figures::layout::{Palette, Typeface};
use lastbit_figures::plot::Ink;
use serde::{Deserialize, Serialize};

/// The type size in plots.
pub(super) const PLOT_TYPE: f32 = 11.5;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Theme {
    #[default]
    System,
    Light,
    Dark,
}

impl Theme {
    pub fn apply(self, context: &Context) {
        context.set_theme(match self {
            Self::System => ThemePreference::System,
            Self::Light => ThemePreference::Light,
            Self::Dark => ThemePreference::Dark,
        });
    }
}

pub(super) fn palette(ui: &Ui) -> Palette {
    if ui.visuals().dark_mode { Palette::Dark } else { Palette::Light }
}

pub(super) fn rgb(palette: Palette, ink: Ink) -> Color32 {
    let [red, green, blue] = palette.rgb(ink);
    Color32::from_rgb(red, green, blue)
}

pub(super) fn colour(ui: &Ui, ink: Ink) -> Color32 {
    rgb(palette(ui), ink)
}

/// For what holds or is guaranteed. A tick always goes with it.
pub(super) fn good(ui: &Ui) -> Color32 {
    if ui.visuals().dark_mode { Color32::from_rgb(0x4c, 0xd6, 0xa6) } else { Color32::from_rgb(0x00, 0x74, 0x54) }
}

/// The background of a pane.
pub(super) fn paper(ui: &Ui) -> Frame {
    Frame::new().fill(colour(ui, Ink::Paper))
}

pub(super) fn family(typeface: Typeface) -> FontFamily {
    static SERIF: LazyLock<Arc<str>> = LazyLock::new(|| "serif".into());
    match typeface {
        Typeface::Sans => FontFamily::Proportional,
        Typeface::Serif => FontFamily::Name(SERIF.clone()),
    }
}

/// The window takes each letter from the same font as the exports do.
fn install_fonts(context: &Context) {
    let mut fonts = FontDefinitions::empty();
    for (family, typeface) in [
        (FontFamily::Proportional, Typeface::Sans),
        (FontFamily::Monospace, Typeface::Sans),
        (family(Typeface::Serif), Typeface::Serif),
    ] {
        let font = typeface.bundled();
        fonts.font_data.insert(font.family.clone(), Arc::new(FontData::from_static(font.data)));
        fonts.families.insert(family, vec![font.family.clone()]);
    }
    context.set_fonts(fonts);
    let fallback = |request: &egui::epaint::text::FallbackRequest<'_>| {
        let typeface = if *request.family == family(Typeface::Serif) { Typeface::Serif } else { Typeface::Sans };
        let font = typeface.font_for(request.cluster.chars().next()?)?;
        let data = FontData { index: font.index, ..FontData::from_static(font.data) };
        Some(egui::epaint::text::FontInsert::new(&font.family, data, Vec::new()))
    };
    context.set_font_providers(vec![Arc::new(fallback)]);
}

pub(super) fn install(context: &Context, theme: Theme) {
    install_fonts(context);
    context.options_mut(|options| options.fallback_theme = egui::Theme::Light);
    for (mode, palette, panel) in [
        (egui::Theme::Light, Palette::Light, [0xf3, 0xf4, 0xf6]),
        (egui::Theme::Dark, Palette::Dark, [0x20, 0x24, 0x29]),
    ] {
        context.style_mut_of(mode, |style| {
            let sizes = [
                (TextStyle::Small, 11.0),
                (TextStyle::Body, 12.5),
                (TextStyle::Button, 12.5),
                (TextStyle::Monospace, 12.0),
                (TextStyle::Heading, 18.0),
            ];
            style.text_styles = sizes.map(|(kind, size)| (kind, FontId::proportional(size))).into();
            style.spacing.item_spacing = egui::vec2(6.0, 4.0);
            style.spacing.button_padding = egui::vec2(6.0, 2.0);
            style.spacing.interact_size.y = 19.0;
            style.spacing.indent = 13.0;
            style.spacing.slider_rail_height = 5.0;
            style.spacing.scroll = egui::style::ScrollStyle::thin();
            style.interaction.selectable_labels = false;
            let visuals = &mut style.visuals;
            visuals.hyperlink_color = rgb(palette, Ink::Series(0));
            visuals.panel_fill = Color32::from_rgb(panel[0], panel[1], panel[2]);
            visuals.extreme_bg_color = rgb(palette, Ink::Paper);
            visuals.window_fill = visuals.panel_fill;
            visuals.error_fg_color = rgb(palette, Ink::Alarm);
            visuals.weak_text_color = Some(rgb(palette, Ink::Faint));
            visuals.warn_fg_color = if palette == Palette::Light {
                Color32::from_rgb(0x9a, 0x52, 0x00)
            } else {
                rgb(palette, Ink::Series(1))
            };
            visuals.slider_trailing_fill = true;
            visuals.handle_shape = egui::style::HandleShape::Circle;
            for widgets in [&mut visuals.widgets.noninteractive, &mut visuals.widgets.inactive] {
                widgets.fg_stroke.color = rgb(palette, Ink::Text);
            }
            if palette == Palette::Light {
                visuals.widgets.inactive.bg_fill = Color32::from_rgb(0xd9, 0xdd, 0xe2);
                visuals.widgets.inactive.weak_bg_fill = Color32::from_rgb(0xe2, 0xe5, 0xe9);
            }
        });
    }
    theme.apply(context);
}
