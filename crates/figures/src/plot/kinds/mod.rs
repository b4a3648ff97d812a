//! A module for each kind of plot, which makes a figure of a scene and a view.

mod bars;
mod bounds;
pub(super) mod calculator;
mod claim;
mod curves;
mod fit;
mod network;
mod path;
mod port;
mod sensitivity;
pub(super) mod slack;
pub(super) mod sweep;
mod timeline;

use std::collections::BTreeSet;

use lastbit_engine::Error;
use lastbit_engine::bound::Cause;

use super::{Figure, Highlight, Panel, Plot, Scene, View, Wording};

impl Scene<'_> {
    /// The figure, or in words why there is none.
    pub fn figure(&self, plot: Plot, view: &View) -> Result<Figure, Error> {
        let mut figure = match plot {
            Plot::Curves | Plot::MaxPlus => curves::figure(self, view, plot == Plot::MaxPlus)?,
            Plot::Bounds => bounds::figure(self, view)?,
            Plot::Path => path::figure(self, view)?,
            Plot::Network => network::figure(self, view),
            Plot::Slack => slack::figure(self, view)?,
            Plot::Port => {
                let (run, queue) = self.run_and_queue()?;
                port::figure(self, run, queue, view)
            }
            Plot::Timeline | Plot::Credit => {
                let (run, queue) = self.run_and_queue()?;
                timeline::figure(self, run, queue, view, plot == Plot::Credit)?
            }
            Plot::Claim => claim::figure(self, self.claim.ok_or_else(|| Error::new("no claim is chosen"))?, view),
            Plot::Fit => fit::figure(
                self,
                self.fit.ok_or_else(|| Error::new("this queue has no flow with listed packets"))?,
                view,
            ),
            Plot::Calculator => {
                calculator::figure(self.calculation.ok_or_else(|| Error::new("the lines are being worked out"))?, view)?
            }
            Plot::Sensitivity => {
                let sensitivity = self.sensitivity.ok_or_else(|| Error::new("The parameters are being tried"))?;
                sensitivity::figure(self, sensitivity, view)?
            }
            Plot::Sweep => sweep::figure(self, self.sweep.ok_or_else(|| Error::new("there is no sweep yet"))?, view),
        };
        // An overloaded queue's run grows without limit.
        if plot.is_timed() && self.analysis.bounds.queue(self.queue).cause() == Some(Cause::Overloaded) {
            figure.x.needed = None;
        }
        if let Some(concealed) = &view.concealed {
            for panel in figure.panels.iter_mut() {
                panel.marks.retain(|mark| !concealed.contains(&mark.id));
            }
            figure.title = format!("{plot:?}");
            figure.handles = Vec::new();
        }
        if figure.panels.iter().any(|panel| !view.hidden.contains(&panel.id)) {
            figure.panels.retain(|panel| !view.hidden.contains(&panel.id));
        }
        if let Some(guess) = view.guess.as_ref().filter(|guess| guess.plot == plot) {
            guess.add_to(&mut figure);
        }
        for mark in figure.panels.iter_mut().flat_map(|panel| &mut panel.marks) {
            mark.hidden = view.hidden.contains(&mark.id);
            mark.is_highlighted |= view.is_highlighting(Highlight::Series(mark.id));
        }
        figure.panels.iter_mut().for_each(Panel::identify_labels);
        figure.is_terse = view.wording != Wording::Screen && plot != Plot::Calculator;
        figure.finish.clone_from(&view.finish);
        figure.x.is_highlighted = view.is_highlighting(Highlight::Across(figure.x.dimension));
        Ok(figure)
    }

    /// The ids by which a plot's parts can be hidden, as a whole or in this view.
    pub fn ids(&self, plot: Plot, view: &View) -> Result<BTreeSet<&'static str>, Error> {
        let in_range =
            |x| self.figure(plot, &View { x, columns: 2000, extras: view.extras.clone(), ..View::default() });
        Ok(&in_range(None)?.ids() | &in_range(view.x)?.ids())
    }
}
