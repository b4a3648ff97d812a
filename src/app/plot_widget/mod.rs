//! What all plots have in common: a zoom, series that can be hidden, and handles to drag.

mod camera;
mod canvas;
mod handles;
mod linked;
mod paint;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use eframe::egui::Vec2;
use lastbit_engine::model::id::QueueId;
use lastbit_engine::study::analysis::Analysis;
use lastbit_engine::study::claim::ClaimId;
use lastbit_figures::layout::{Frame, LayoutCache, Page};
use lastbit_figures::plot::{Handle, Part, Plot, Range, View};

use self::camera::Camera;
pub(super) use self::canvas::{Canvas, Drawn};
pub(super) use self::handles::arrow_keys;
pub(super) use self::paint::{ScreenTransform, paint};
use super::session::{Focus, Session};

/// How a plot last lay in so much room.
struct LastLayout {
    room: Vec2,
    page: Page,
    cache: LayoutCache,
}

#[derive(Default)]
pub(super) struct PlotStates {
    cameras: HashMap<Plot, Camera>,
    /// The queue and the claim that the cameras were aimed at.
    aimed_at: Option<(QueueId, ClaimId)>,
    /// Whether what a first look can do without is hidden unless it is asked for.
    is_simplified: bool,
    /// What a lesson's step leaves out, even of the legend.
    pub omitted: Vec<Part>,
    /// The plots of a lesson's step that stand above each other on one time axis.
    pub stacked: Vec<Plot>,
    /// What has been shown or hidden on purpose.
    shown: HashMap<(Plot, Part), bool>,
    pub extras: BTreeSet<Part>,
    /// The labels of each plot as it was last drawn in a lesson, whose symbols the lesson explains.
    pub labels: BTreeMap<Plot, String>,
    /// Whether the axes stay as they are, whatever is edited.
    pub is_locked: bool,
    /// What each plot's layout keeps to, so that nothing hops about.
    layouts: HashMap<Plot, LastLayout>,
    /// The analysis and the queue that were last drawn outside a drag.
    at_rest: Option<(Arc<Analysis>, QueueId)>,
    /// The handle being dragged and its frame, as they were when the drag began.
    held: Option<(Handle, Frame)>,
}

impl PlotStates {
    /// One bound and why, with the link and the credit.
    pub fn simplified() -> Self {
        Self { is_simplified: true, extras: [Part::Terms, Part::Slowest].into(), ..Self::default() }
    }

    fn usually_hidden(&self, plot: Plot, session: &Session) -> &'static [Part] {
        let queues = &session.analysis().network.ports[session.focus.queue.port].queues;
        let has_state =
            queues.iter().any(|queue| queue.idle_slope.is_some() || queue.quantum.is_some() || queue.is_regulated);
        match plot {
            _ if !self.is_simplified => &[],
            Plot::Curves | Plot::MaxPlus => &[Part::Backlog],
            Plot::Timeline if has_state => &[Part::Data, Part::DelayPanel],
            Plot::Timeline => &[Part::DelayPanel],
            _ => &[],
        }
    }

    /// The range of x that a plot last showed.
    pub fn range(&self, plot: Plot) -> Option<Range> {
        self.cameras.get(&plot)?.x()
    }

    /// Whether the user has panned, zoomed or locked it.
    pub fn is_steered(&self, plot: Plot) -> bool {
        self.cameras.get(&plot).is_some_and(|camera| self.is_locked || camera.is_steered())
    }

    pub fn look_at(&mut self, plot: Plot, range: Range) {
        self.cameras.entry(plot).or_default().look_at(range, None);
        self.align_with(plot);
    }

    /// Gives the plots that are stacked with this one its zoom.
    fn align_with(&mut self, plot: Plot) {
        let range = self.range(plot);
        for &other in self.stacked.iter().filter(|&&other| other != plot && self.stacked.contains(&plot)) {
            match range {
                Some(range) => self.cameras.entry(other).or_default().look_at(range, None),
                None => _ = self.cameras.remove(&other),
            }
        }
    }

    /// For a plot whose two axes move together.
    pub fn look_at_both(&mut self, plot: Plot, [x, y]: [Range; 2]) {
        self.cameras.entry(plot).or_default().look_at(x, Some(y));
    }

    pub fn refit(&mut self, plot: Plot) {
        self.cameras.remove(&plot);
        self.layouts.remove(&plot);
    }

    pub fn refit_all(&mut self) {
        self.cameras.clear();
        self.layouts.clear();
    }

    /// Starts afresh the plots whose subject has changed. The timeline keeps its zoom within a port.
    fn aim_at(&mut self, focus: &Focus) {
        let Some((queue, claim)) = self.aimed_at.replace((focus.queue, focus.claim)) else { return };
        if (queue, claim) != (focus.queue, focus.claim) {
            self.layouts.clear();
        }
        self.cameras.retain(|plot, _| match plot {
            Plot::Network => true,
            Plot::Timeline | Plot::Credit | Plot::Port => queue.port == focus.queue.port,
            _ => queue == focus.queue && (*plot != Plot::Claim || claim == focus.claim),
        });
    }

    /// The zoom and the visible series of a plot.
    pub fn view(&self, plot: Plot, session: &Session, columns: usize) -> View {
        let camera = self.cameras.get(&plot);
        let mut hidden: BTreeSet<Part> = self.usually_hidden(plot, session).iter().copied().collect();
        for ((_, part), is_shown) in self.shown.iter().filter(|((own, _), _)| *own == plot) {
            if *is_shown {
                hidden.remove(part);
            } else {
                hidden.insert(*part);
            }
        }
        hidden.extend(session.focus.concealed.iter().flatten().chain(&self.omitted));
        View {
            x: camera.and_then(Camera::x),
            y: camera.and_then(Camera::y).filter(|_| plot.zooms_y()),
            columns,
            hidden,
            extras: self.extras.clone(),
            // A guess was about the scenario as it was asked.
            guess: session.focus.guess.clone().filter(|_| !session.document.is_modified()),
            concealed: session.focus.concealed.clone(),
            ..View::default()
        }
    }

    /// Stacked plots share their left edge.
    fn shared_gutter(&self, plot: Plot) -> f64 {
        let stacked =
            self.layouts.iter().filter(|(other, _)| self.stacked.contains(&plot) && self.stacked.contains(other));
        stacked.map(|(_, layout)| layout.cache.gutter).fold(0.0, f64::max)
    }

    pub fn set_shown(&mut self, plot: Plot, part: Part, is_shown: bool) {
        self.shown.insert((plot, part), is_shown);
        self.layouts.remove(&plot);
    }

    pub fn set_extra(&mut self, part: Part, is_shown: bool) {
        self.layouts.clear();
        if is_shown {
            self.extras.insert(part);
        } else {
            self.extras.remove(&part);
        }
    }
}
