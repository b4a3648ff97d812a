//! The kinds of figure, and what a scenario keeps of how its own are finished.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::model::scenario::is_left_out;

/// A label's centre, in thousandths of its panel from the lower left corner.
pub type Place = (i16, i16);

/// The two ends of an axis, with their units.
pub type Ends = (String, String);

pub const LONGEST_TITLE: usize = 200;

/// A user's own words, places and ranges for one figure. What is empty or absent is left to Lastbit.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Finish {
    #[serde(skip_serializing_if = "is_left_out")]
    pub title: String,
    /// An axis title has no unit, as that changes with the zoom.
    #[serde(skip_serializing_if = "is_left_out")]
    pub x_title: String,
    /// By the id of the panel.
    #[serde(skip_serializing_if = "is_left_out")]
    pub y_titles: BTreeMap<String, String>,
    /// By the id of the label, such as `curves.delay` or `sweep.legend`.
    #[serde(skip_serializing_if = "is_left_out")]
    pub places: BTreeMap<String, Place>,
    /// By the same ids. An empty one is left out.
    #[serde(skip_serializing_if = "is_left_out")]
    pub labels: BTreeMap<String, String>,
    /// Whether a series or a panel is drawn, by its id.
    #[serde(skip_serializing_if = "is_left_out")]
    pub series: BTreeMap<String, bool>,
    #[serde(skip_serializing_if = "is_left_out")]
    pub x_range: Option<Ends>,
    /// By the id of the panel.
    #[serde(skip_serializing_if = "is_left_out")]
    pub y_ranges: BTreeMap<String, Ends>,
    /// Whether symbols stand in place of numbers.
    #[serde(skip_serializing_if = "is_left_out")]
    pub symbols: bool,
    /// The plots that are stacked below it.
    #[serde(skip_serializing_if = "is_left_out")]
    pub below: Vec<Plot>,
}

impl Finish {
    /// What is wrong with it, if anything.
    pub fn fault(&self) -> Option<String> {
        let mut titles =
            [&self.title, &self.x_title].into_iter().chain(self.y_titles.values()).chain(self.labels.values());
        let is_bad = titles.any(|title| title.chars().count() > LONGEST_TITLE || title.contains(char::is_control));
        is_bad.then(|| format!("a title or a label must be one line of at most {LONGEST_TITLE} characters"))
    }

    /// With all that `other` states in place of its own.
    pub fn overlaid(mut self, other: &Self) -> Self {
        for (own, stated) in [(&mut self.title, &other.title), (&mut self.x_title, &other.x_title)] {
            if !stated.is_empty() {
                own.clone_from(stated);
            }
        }
        self.y_titles.extend(other.y_titles.clone());
        self.places.extend(other.places.clone());
        self.labels.extend(other.labels.clone());
        self.series.extend(other.series.clone());
        self.x_range = other.x_range.clone().or(self.x_range);
        self.y_ranges.extend(other.y_ranges.clone());
        self.symbols |= other.symbols;
        if !other.below.is_empty() {
            self.below.clone_from(&other.below);
        }
        self
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Plot {
    Curves,
    MaxPlus,
    Bounds,
    Timeline,
    Credit,
    Claim,
    Sweep,
    Path,
    Fit,
    Network,
    Slack,
    Calculator,
    Sensitivity,
    Port,
}

impl Plot {
    pub const ALL: [Self; 14] = [
        Self::Curves,
        Self::MaxPlus,
        Self::Bounds,
        Self::Timeline,
        Self::Credit,
        Self::Claim,
        Self::Sweep,
        Self::Path,
        Self::Fit,
        Self::Network,
        Self::Slack,
        Self::Calculator,
        Self::Sensitivity,
        Self::Port,
    ];

    /// Its name in text, such as `max-plus`.
    pub fn id(self) -> &'static str {
        match self {
            Self::Curves => "curves",
            Self::MaxPlus => "max-plus",
            Self::Bounds => "bounds",
            Self::Timeline => "timeline",
            Self::Credit => "credit",
            Self::Claim => "claim",
            Self::Sweep => "sweep",
            Self::Path => "path",
            Self::Fit => "fit",
            Self::Network => "network",
            Self::Slack => "slack",
            Self::Calculator => "calculator",
            Self::Sensitivity => "sensitivity",
            Self::Port => "port",
        }
    }

    pub fn description(self) -> &'static str {
        match self {
            Self::Curves => "Arrival against service, with the delay as a horizontal distance",
            Self::MaxPlus => "The same as time against data, with the delay vertical",
            Self::Bounds => "A bar for each method",
            Self::Timeline => "Arrivals and departures, the link, the credits and each packet's delay",
            Self::Credit => "The credit of the shapers alone",
            Self::Claim => "A claim against the trace",
            Self::Sweep => "The bounds across the sweep that the scenario states",
            Self::Path => "Each flow's end-to-end bound, hop by hop",
            Self::Fit => "A listed flow's measured arrival curve, and the token bucket that fits it",
            Self::Network => "The map of stations and switches, with links shaded by load",
            Self::Slack => "Each flow's bound against its deadline",
            Self::Calculator => "The curves of the calculator's lines",
            Self::Sensitivity => "What a tenth more or less of each parameter does to the bound",
            Self::Port => "The port at one instant: its queues, credits and gates, and the packet on the link",
        }
    }

    /// Whether it has the time of a run across it.
    pub fn is_timed(self) -> bool {
        matches!(self, Self::Timeline | Self::Credit | Self::Claim)
    }

    /// Whether it shows a run's packets, be it over time or at the cursor.
    pub fn has_cursor(self) -> bool {
        self.is_timed() || self == Self::Port
    }

    /// Refuses plots to go below it that have no time axis in common.
    pub fn check_stack(self, below: &[Self]) -> Result<(), Error> {
        let other = [self].into_iter().chain(below.iter().copied()).find(|plot| !plot.is_timed() && !below.is_empty());
        let refusal = |other: Self| {
            format!("{} cannot be stacked; only claim, timeline and credit share a time axis", other.id())
        };
        other.map_or(Ok(()), |other| Err(Error::new(refusal(other))))
    }

    /// Whether its y axis can be zoomed. The others fit theirs to what is in view.
    pub fn zooms_y(self) -> bool {
        matches!(self, Self::Curves | Self::MaxPlus | Self::Sweep | Self::Fit | Self::Network | Self::Calculator)
    }
}
