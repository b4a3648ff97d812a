//! The presets, each with a picture.

use std::sync::{LazyLock, OnceLock};

use eframe::egui::accesskit::Role;
use eframe::egui::{self, Context, FontId, Rect, Sense, Ui, Vec2, WidgetInfo, vec2};
use lastbit_engine::Error;
use lastbit_engine::model::scenario::Scenario;
use lastbit_engine::study::analysis::Analysis;
use lastbit_engine::study::sweep::SweepRequest;
use lastbit_figures::layout::{Drawing, Page, Shape};
use lastbit_figures::plot::{Ink, Part, Plot, PlotInputs, PlotRequest, PlotResults, View};

use super::Answer;
use super::buttons::{CLOSE, buttons};
use crate::app::host::Command;
use crate::app::plot_widget::{ScreenTransform, paint};
use crate::app::session::Job;
use crate::app::tasks::Gather;
use crate::app::theme;
use crate::app::widgets::Explained;
use crate::presets::{PRESETS, preset};

const CARD: Vec2 = vec2(172.0, 140.0);
const PICTURE_HEIGHT: f32 = 96.0;
/// A picture is laid out with room for words, and cut to its frames.
const PAGE: Page = Page::screen(215.0, 116.0, 7.0);

pub(in crate::app) struct Example {
    pub name: &'static str,
    pub scenario: Scenario,
    picture: OnceLock<Option<Drawing>>,
}

pub(in crate::app) static EXAMPLES: LazyLock<Vec<Example>> = LazyLock::new(|| {
    let example = |name| Some(Example { name, scenario: preset(name).ok()?, picture: OnceLock::new() });
    PRESETS.iter().filter_map(|(name, _)| example(name)).collect()
});

#[derive(Default)]
pub(in crate::app) struct Gallery {
    /// For the first example that has no picture yet.
    gathering: Option<(&'static Example, Job<Result<PlotInputs, Error>>)>,
}

/// The plot that the scenario is about.
fn subject(scenario: &Scenario) -> Result<Gather, Error> {
    let analysis = Analysis::of(scenario.clone())?;
    let queue = scenario.main_queue();
    let sweep = scenario.sweep.as_ref().map(|plan| SweepRequest::of(scenario, queue, plan)).transpose()?;
    let sweep = sweep.map(|sweep| SweepRequest { steps: Some(16), ..sweep });
    let plot = match (&sweep, scenario.ports.len()) {
        (Some(_), _) => Plot::Sweep,
        (None, 1) => Plot::Timeline,
        (None, _) => Plot::Network,
    };
    let request = PlotRequest { sweep, ..PlotRequest::new(plot, queue) };
    Ok(Gather { request, analysis, cached: PlotResults::default() })
}

/// A plot without its words.
fn picture(inputs: PlotInputs) -> Result<Drawing, Error> {
    let PlotRequest { plot, queue, .. } = inputs.request;
    let scenario = &inputs.analysis.scenario;
    let has_level = scenario.queue(queue).shaper.is_some() || scenario.queue(queue).quantum.is_some();
    let hidden = [Part::DelayPanel].into_iter().chain(has_level.then_some(Part::Data)).collect();

    let mut figure = inputs.scene().figure(plot, &View { columns: PAGE.columns(), hidden, ..View::default() })?;
    for mark in figure.panels.iter_mut().flat_map(|panel| &mut panel.marks) {
        mark.name.clear();
    }
    figure.colour_bar = None;
    let mut drawing = Drawing::of(&figure, PAGE);
    drawing.shapes.retain(|shape| !matches!(shape, Shape::Text(_)));
    Ok(drawing)
}

fn card(ui: &mut Ui, Example { scenario, picture, .. }: &Example) -> bool {
    let (place, response) = ui.allocate_exact_size(CARD, Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, &scenario.title));
    let is_lit = response.hovered() || response.has_focus();
    let outline = if is_lit { ui.visuals().selection.stroke } else { ui.visuals().window_stroke };
    ui.painter().rect(place, 5.0, theme::colour(ui, Ink::Paper), outline, egui::StrokeKind::Inside);
    let frame = Rect::from_min_size(place.min, vec2(CARD.x, PICTURE_HEIGHT + 6.0)).shrink(6.0);
    if let Some(Some(drawing)) = picture.get() {
        let area = drawing.frames[0].area.union(drawing.frames[drawing.frames.len() - 1].area);
        let scale = (frame.size() / vec2(area.width() as f32, area.height() as f32)).min_elem();
        let centre = vec2(area.center().x as f32, area.center().y as f32);
        let transform = ScreenTransform { origin: frame.center() - scale * centre, scale, palette: theme::palette(ui) };
        paint(&ui.painter_at(frame.expand(1.0)), drawing, transform);
    }
    let colour = ui.visuals().text_color();
    let title = ui.painter().layout(scenario.title.clone(), FontId::proportional(12.0), colour, frame.width());
    ui.painter_at(place).galley(frame.left_bottom() + vec2(0.0, 6.0), title, colour);
    response.explained(&scenario.notes).clicked()
}

impl Gallery {
    /// The pictures come one by one, and are kept for the next time.
    fn fill_in(&mut self, context: &Context) {
        if let Some((example, job)) = &self.gathering {
            let Some(inputs) = job.poll() else { return };
            example.picture.get_or_init(|| inputs.flatten().and_then(picture).ok());
        }
        let next = EXAMPLES.iter().find(|example| example.picture.get().is_none());
        self.gathering = next.and_then(|next| Some((next, Job::spawn(context, subject(&next.scenario).ok()?))));
    }

    pub(super) fn show(&mut self, ui: &mut Ui) -> Option<Answer> {
        self.fill_in(ui.ctx());
        ui.heading("Examples");
        ui.add_space(4.0);
        let mut chosen = None;
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = Vec2::splat(8.0);
            for example in EXAMPLES.iter() {
                if card(ui, example) {
                    chosen = Some(Answer::Run(Command::Preset(example.name)));
                }
            }
        });
        chosen.or(buttons(ui, &[CLOSE]).map(|_| Answer::Close))
    }
}
