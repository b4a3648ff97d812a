//! The views' places: curves or claims above the timeline, or one at a time where room is short.

mod layout;
mod pane;

use eframe::egui::Context;
use lastbit_engine::Error;
use lastbit_engine::model::scenario::Scenario;
use lastbit_figures::lesson::Step;
use lastbit_figures::plot::{Part, Plot, PlotInputs, View};

use super::calculator::CalculatorView;
use super::curves::Curves;
use super::fit::FitView;
use super::host::{Command, Host};
use super::link::LinkedView;
use super::network::NetworkView;
use super::plot_widget::PlotStates;
use super::sensitivity::SensitivityView;
use super::session::{Choice, LatestInputs, Session};
use super::sweep::SweepView;
use super::tab::Tab;
use super::timeline::Timeline;

/// The views that work out results of their own.
#[derive(Default)]
pub(super) struct Studies {
    pub sensitivity: SensitivityView,
    pub sweep: SweepView,
    pub fit: FitView,
}

pub(super) struct Panes {
    tab: Tab,
    /// One pane at a time, though there is room for all.
    pub single_pane: bool,
    /// Whether that is so now, by choice or for lack of room.
    is_single: bool,
    /// The tabs that have been come by. A first look has no port, and only What matters, which leads to a sweep.
    offered: Vec<Tab>,
    /// What a lesson's step shows, in place of the tabs.
    lesson_plots: Option<Vec<Plot>>,
    pub plots: PlotStates,
    pub curves: Curves,
    pub timeline: Timeline,
    pub studies: Studies,
    pub network: NetworkView,
    pub calculator: CalculatorView,
}

impl Studies {
    /// Collects what is ready, and starts the work of the view that is shown.
    fn follow(&mut self, context: &Context, session: &Session, shown: Tab) {
        let Self { sensitivity, sweep, fit } = self;
        sensitivity.trials.advance(context);
        sweep.sweep.advance(context);
        fit.fit.advance(context);
        match shown {
            Tab::Sensitivity => sensitivity.follow(context, session),
            Tab::Sweep => sweep.follow(context, session),
            Tab::Fit => fit.follow(context, session),
            _ => {}
        }
    }

    #[cfg(any(test, feature = "internals"))]
    pub fn is_working(&self) -> bool {
        let Self { sensitivity, sweep, fit } = self;
        sensitivity.trials.is_working() || sweep.sweep.is_working() || fit.fit.is_working()
    }

    fn latest_inputs(&self, session: &Session, plot: Plot) -> LatestInputs {
        match plot {
            Plot::Sensitivity => self.sensitivity.latest_inputs(session),
            Plot::Sweep => self.sweep.latest_inputs(session),
            Plot::Fit => self.fit.latest_inputs(session),
            _ => session.results.latest_inputs(&session.focus, plot),
        }
    }
}

impl Panes {
    pub fn new(scenario: &Scenario) -> Self {
        Self {
            tab: Tab::first_for(scenario),
            single_pane: false,
            is_single: false,
            offered: Vec::new(),
            lesson_plots: None,
            plots: PlotStates::simplified(),
            curves: Curves::default(),
            timeline: Timeline::default(),
            studies: Studies::default(),
            network: NetworkView::default(),
            calculator: CalculatorView::default(),
        }
    }

    /// It keeps to the linked queue, whatever is swept.
    pub fn of_link(view: &LinkedView, session: &Session) -> Self {
        let mut panes = Self::new(&session.analysis().scenario);
        panes.tab = view.tab.as_deref().and_then(Tab::from_id).unwrap_or(panes.tab);
        panes.single_pane = view.single_pane;
        panes.curves.mirrored = view.mirrored;
        panes.plots = PlotStates::of_link(view);
        if view.queue.is_some() {
            panes.studies.sweep.newly_followed(panes.tab == Tab::Sweep, session);
        }
        panes
    }

    pub fn write_into(&self, view: &mut LinkedView, scenario: &Scenario) {
        view.choose_tab(scenario, self.tab);
        view.single_pane = self.single_pane;
        view.mirrored = self.curves.mirrored;
        self.plots.write_into(view);
    }

    pub fn of_step(step: &Step) -> Self {
        let mut panes = Self {
            tab: Tab::Curves,
            lesson_plots: Some(step.show.clone()),
            plots: PlotStates::default(),
            ..Self::new(&step.scenario)
        };
        let with_cursor = [Plot::Timeline, Plot::Credit, Plot::Port].into_iter().find(|plot| step.show.contains(plot));
        panes.timeline.runs_on = with_cursor.unwrap_or(Plot::Timeline);
        panes.timeline.edits_packets = step.challenge().is_some_and(|challenge| !challenge.place.is_empty());
        panes.plots.stacked = step.show.iter().copied().filter(|plot| plot.has_cursor()).collect();
        panes.plots.omitted.clone_from(&step.hide);
        panes.plots.extras.extend(&step.extras);
        panes.timeline.cursor.clone_from(&step.cursor);
        panes.timeline.first_instant.clone_from(&step.cursor);
        for &plot in &step.show {
            match step.zoom_of(plot) {
                Some((x, Some(y))) => panes.plots.look_at_both(plot, [x, y]),
                Some((x, None)) => panes.plots.look_at(plot, x),
                None => {}
            }
        }
        panes
    }

    /// Starts work only for what is shown.
    pub fn follow(&mut self, context: &Context, session: &Session) {
        self.studies.follow(context, session, self.tab);
        self.network.advice.advance(context);
        if let Some(calculation) = session.results.calculation.latest().filter(|_| self.needs_calculation()) {
            self.calculator.follow(calculation, &mut self.plots);
        }
        if self.shows_network() {
            self.network.advice.follow(context, session);
        }
    }

    pub fn shows_network(&self) -> bool {
        self.tab == Tab::Network
    }

    pub fn shows_calculator(&self) -> bool {
        self.tab == Tab::Calculator
    }

    pub fn needs_calculation(&self) -> bool {
        self.shows_calculator() || self.lesson_plots.is_some()
    }

    pub fn needs_claims(&self) -> bool {
        self.tab == Tab::Claims || self.lesson_plots.is_some()
    }

    /// Carries out a command, if it is about the views.
    pub fn run(&mut self, command: &Command, host: &mut Host<'_>) {
        match command {
            Command::Show(tab) => {
                // Beside the bars, the curves are each method's own.
                if (*tab == Tab::Bounds) != (self.tab == Tab::Bounds) {
                    self.plots.set_extra(Part::Terms, *tab != Tab::Bounds);
                }
                if *tab == Tab::Curves && self.tab == Tab::Bounds {
                    host.choose(Choice::Method(None));
                }
                if *tab == Tab::Claims {
                    host.choose(Choice::FailingClaim);
                }
                if *tab == Tab::Calculator {
                    self.calculator.open(&host.session.document.draft.calculator);
                }
                self.tab = *tab;
            }
            Command::Mirror => self.curves.mirrored = !self.curves.mirrored,
            Command::SinglePane => self.single_pane = !self.single_pane,
            Command::Fit => self.refit(),
            Command::LockAxes => self.plots.is_locked = !self.plots.is_locked,
            Command::SweepOf(parameter) => {
                self.studies.sweep.begin(*parameter, host);
                host.run(Command::Show(Tab::Sweep));
            }
            Command::Deselect if self.shows_network() => self.network.deselect(),
            Command::WorstCase => {
                if !self.plots.is_locked {
                    self.refit();
                }
                self.timeline.edits_packets = false;
                self.timeline.cursor = None;
            }
            Command::KeepWorst => self.timeline.edits_packets = true,
            _ => self.timeline.run(command, &mut self.plots, host),
        }
    }

    pub fn refit(&mut self) {
        self.plots.refit_all();
        self.timeline.measure = None;
    }

    fn plot_of(&self, tab: Tab) -> Plot {
        match tab {
            Tab::Network => Plot::Network,
            Tab::Curves => self.curves.plot(),
            Tab::Bounds => Plot::Bounds,
            Tab::Timeline => Plot::Timeline,
            Tab::Port => Plot::Port,
            Tab::Claims => Plot::Claim,
            Tab::Sensitivity => Plot::Sensitivity,
            Tab::Sweep => Plot::Sweep,
            Tab::Path => Plot::Path,
            Tab::Fit => Plot::Fit,
            Tab::Calculator => Plot::Calculator,
        }
    }

    /// From the top down.
    pub fn shown_plots(&self) -> Vec<Plot> {
        match self.tab {
            _ if let Some(plots) = &self.lesson_plots => plots.clone(),
            tab if self.is_single => vec![self.plot_of(tab)],
            Tab::Timeline => vec![self.curves.plot(), Plot::Timeline],
            Tab::Bounds => vec![self.curves.plot(), Plot::Bounds],
            tab if tab.has_timeline() => vec![self.plot_of(tab), Plot::Timeline],
            tab => vec![self.plot_of(tab)],
        }
    }

    pub fn main_plot(&self) -> Plot {
        self.lesson_plots.as_ref().map_or_else(|| self.plot_of(self.tab), |plots| plots[0])
    }

    /// A plot as it is on the screen, for an export.
    pub fn printable(&self, session: &Session, plot: Plot) -> Result<(PlotInputs, View), Error> {
        let LatestInputs { inputs, is_stale } = self.studies.latest_inputs(session, plot);
        if is_stale {
            return Err(Error::new("the plot is out of date; wait for the new result"));
        }
        let mut view = View { cursor: self.timeline.port_instant(session), ..self.plots.view(plot, session, 0) };
        if !self.plots.is_steered(plot) {
            view.x = None;
            view.y = None;
        }
        view.finish = session.analysis().scenario.finish(session.focus.queue, plot);
        Ok((inputs?, view))
    }
}
