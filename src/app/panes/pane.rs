//! One pane: a toolbar with the plot's menu, and the plot below it.

use eframe::egui::{Align, Layout, Ui};
use lastbit_figures::plot::{EXTRAS, Part, Plot};

use super::Panes;
use crate::app::host::{Command, Host};
use crate::app::plot_widget::Canvas;
use crate::app::tab::Tab;
use crate::app::widgets::{Explained, steady};
use crate::app::{bounds, claims, curves, lesson, sensitivity, timeline};

/// The timeline's panels, which the menu can hide.
const TIMELINE_PANELS: [(Part, &str); 6] = [
    (Part::Data, "Arrived and departed"),
    (Part::Lanes, "The link"),
    (Part::Credit, "Credit"),
    (Part::Deficit, "Deficit"),
    (Part::Tokens, "Regulator tokens"),
    (Part::DelayPanel, "Delay"),
];

impl Panes {
    /// The toolbar begins with `first`.
    pub(super) fn pane(
        &mut self,
        ui: &mut Ui,
        plot: Plot,
        host: &mut Host<'_>,
        first: impl FnOnce(&mut Ui, &mut Host<'_>),
    ) {
        ui.horizontal(|ui| {
            ui.set_height(if matches!(plot, Plot::Timeline | Plot::Credit) { 27.0 } else { 20.0 });
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                self.plot_menu(ui, plot, host);
                if host.modes.locks_axes {
                    host.tool(ui, Command::LockAxes, Some("Axes locked"));
                }
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    first(ui, host);
                    self.toolbar(ui, plot, host);
                });
            });
        });
        let has_terms = self.plots.extras.contains(&Part::Terms) && host.session.focus.method.is_none();
        if has_terms && matches!(plot, Plot::Curves | Plot::MaxPlus) && host.session.focus.concealed.is_none() {
            steady(ui, ui.make_persistent_id("sum"), |ui| curves::sum(ui, host));
        }
        match plot {
            Plot::Sensitivity => self.studies.sensitivity.controls(ui, host),
            Plot::Sweep => self.studies.sweep.controls(ui, host, &mut self.plots),
            _ => {}
        }
        let latest = self.studies.latest_inputs(host.session, plot);
        let timeline = &mut self.timeline;
        let guess = host.session.focus.drawing_on(plot);
        let is_edited = guess.is_some() || (timeline.edits_packets && plot.is_timed());
        let is_dragging = guess.is_some() || (timeline.is_dragging() && plot.is_timed());
        let margin = if plot == Plot::Sensitivity { sensitivity::MARGIN } else { 0.0 };
        let cursor = timeline.port_instant(host.session);
        Canvas { plots: &mut self.plots, plot, cursor, is_edited, is_dragging, margin }.show(
            ui,
            host,
            latest,
            |ui, host, drawn| {
                if let Some(guess) = guess {
                    lesson::draw_guess(ui, host, drawn, guess);
                } else if plot.is_timed() {
                    timeline.overlay(ui, host, drawn);
                } else if plot == Plot::Port {
                    timeline::pick_in_port(ui, host, drawn);
                } else if plot == Plot::Sensitivity {
                    self.studies.sensitivity.overlay(ui, host, drawn);
                }
            },
        );
    }

    fn toolbar(&mut self, ui: &mut Ui, plot: Plot, host: &mut Host<'_>) {
        match plot {
            Plot::Timeline | Plot::Credit => self.timeline.toolbar(ui, host),
            Plot::Port => self.timeline.port_toolbar(ui, host, &self.plots),
            Plot::Curves | Plot::MaxPlus => {
                curves::toolbar(ui, host, plot, !self.plots.extras.contains(&Part::Terms) || self.is_single)
            }
            Plot::Bounds => bounds::toolbar(ui, host),
            Plot::Path => bounds::path_toolbar(ui, host),
            Plot::Claim => claims::toolbar(ui, host),
            Plot::Sweep => self.studies.sweep.sweep.show_and_obey(ui, "Sweeping"),
            Plot::Sensitivity | Plot::Fit | Plot::Network | Plot::Slack | Plot::Calculator => {}
        }
    }

    fn plot_menu(&mut self, ui: &mut Ui, plot: Plot, host: &mut Host<'_>) {
        let menu = ui.menu_button("⋯", |ui| {
            host.entries(
                ui,
                &[
                    &[Command::Export(Some(plot)), Command::Copy(Some(plot)), Command::Values(plot)],
                    &[Command::Fit, Command::LockAxes, Command::Pin, Command::SinglePane],
                ],
            );

            if plot == Plot::Timeline && !host.modes.in_lesson {
                host.entries(ui, &[&[], &[Command::Show(Tab::Port)]]);
            }
            for (id, words) in TIMELINE_PANELS.into_iter().filter(|_| plot == Plot::Timeline && !host.modes.in_lesson) {
                let mut is_shown = !self.plots.view(plot, host.session, 0).hidden.contains(&id);
                if ui.checkbox(&mut is_shown, words).explained("Show this panel, where the port has it.").changed() {
                    self.plots.set_shown(plot, id, is_shown);
                }
            }

            for (id, words) in EXTRAS.into_iter().filter(|(id, _)| id.is_extra_of(plot)) {
                let mut is_shown = self.plots.extras.contains(&id);
                if ui.checkbox(&mut is_shown, words).explained("Draw this as well.").changed() {
                    self.plots.set_extra(id, is_shown);
                }
            }
        });
        menu.response.named(format!("{plot:?} menu"), "Export, copy, list the values, or choose what is drawn.");
    }
}
