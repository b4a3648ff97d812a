//! A step of a lesson: its scenario, its view and its words.

use std::collections::BTreeMap;

use lastbit_engine::bound::Method;
use lastbit_engine::model::id::{FlowPacket, QueueId};
use lastbit_engine::model::scenario::{Parameter, Scenario};
use lastbit_engine::numbers::quantity::Time;
use lastbit_engine::study::claim::{ClaimId, OwnClaim};
use lastbit_engine::study::worst_case::{Aim, Sources};

use super::challenge::Challenge;
use super::format::Tool;
use super::glossary::Symbol;
use super::task::Task;
use super::template::Paragraph;
use super::variation::Variation;
use crate::plot::{Part, Plot, PlotRequest, Range, View};

/// The share of its time that a step leaves free before it.
const LEAD: f64 = 0.02;

#[derive(Clone, Debug)]
pub struct Step {
    pub title: String,
    pub scenario: Scenario,
    pub(super) variations: Vec<Variation>,
    pub sources: Sources,
    pub queue: QueueId,
    pub show: Vec<Plot>,
    pub method: Option<Method>,
    pub claim: ClaimId,
    pub own_claim: Option<OwnClaim>,
    pub hide: Vec<Part>,
    pub extras: Vec<Part>,
    /// The part of the trace to show.
    pub time: Option<Range>,
    /// For its other plots: x, and perhaps y.
    pub zoom: BTreeMap<Plot, (Range, Option<Range>)>,
    pub cursor: Option<Time>,
    pub packet: Option<FlowPacket>,
    pub sliders: Vec<Parameter>,
    pub tools: Vec<Tool>,
    pub text: Vec<Paragraph>,
    /// To be explained though its words and plots do not have them, or though an earlier step has.
    pub symbols: Vec<&'static Symbol>,
    pub task: Option<Task>,
}

impl Step {
    /// What is seen of a stated time.
    pub(super) fn seen_of(from: &Time, to: &Time) -> Range {
        Range::padded(from.to_f64(), to.to_f64(), LEAD, 0.0)
    }

    /// The time to state, for this to be seen.
    pub fn time_for(seen: Range) -> Range {
        Range::new(seen.at(LEAD / (1.0 + LEAD)), seen.high)
    }

    /// Whether a step can show it.
    pub fn can_show(plot: Plot) -> bool {
        !matches!(plot, Plot::Sweep | Plot::Fit | Plot::Network | Plot::Sensitivity)
    }

    /// What its first plot is of. Its other plots have the same subject.
    pub(super) fn request(&self, sources: Sources) -> PlotRequest {
        PlotRequest {
            aim: (sources == Sources::Worst).then(|| Aim::at(self.queue)),
            method: self.method,
            claim: Some(self.claim.to_string()),
            own_claim: self.own_claim.clone(),
            selected: self.packet,
            ..PlotRequest::new(self.show[0], self.queue)
        }
    }

    /// The ranges that a plot opens on.
    pub fn zoom_of(&self, plot: Plot) -> Option<(Range, Option<Range>)> {
        self.time.filter(|_| plot.has_cursor()).map(|time| (time, None)).or(self.zoom.get(&plot).copied())
    }

    pub fn view(&self, plot: Plot, is_answered: bool) -> View {
        let concealed = self.concealed().filter(|_| !is_answered);
        let (x, y) = self.zoom_of(plot).unzip();
        View {
            x,
            y: y.flatten(),
            cursor: self.cursor.clone().or(concealed.as_ref().map(|_| Time::ZERO)),
            hidden: self.hide.iter().chain(concealed.iter().flatten()).copied().collect(),
            extras: self.extras.iter().copied().collect(),
            concealed,
            ..View::default()
        }
    }

    pub fn challenge(&self) -> Option<&Challenge> {
        if let Some(Task::Challenge(challenge)) = &self.task { Some(challenge) } else { None }
    }

    /// What the plots hold back until its question is answered.
    pub fn concealed(&self) -> Option<Vec<Part>> {
        self.task.as_ref().filter(|_| self.challenge().is_none()).map(|task| task.conceal().to_vec())
    }

    /// All its words, with or without those that follow an answer.
    pub(super) fn paragraphs(&self, is_answered: bool) -> Vec<&Paragraph> {
        let goals = self.challenge().into_iter().flat_map(|challenge| &challenge.goals).map(|goal| &goal.0);
        let asked = self.task.iter().flat_map(|task| [task.question()].into_iter().chain(task.hint()));
        let told = self.task.iter().flat_map(Task::solution).filter(|_| is_answered);
        self.text.iter().chain(goals).chain(asked).chain(told).collect()
    }
}
