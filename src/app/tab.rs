//! The views of a scenario.

use lastbit_engine::model::scenario::Scenario;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tab {
    Network,
    Curves,
    Bounds,
    Timeline,
    Port,
    Claims,
    Sensitivity,
    Sweep,
    Path,
    Fit,
    Calculator,
}

impl Tab {
    pub const ALL: [Self; 11] = {
        use Tab::*;
        [Network, Curves, Bounds, Timeline, Port, Claims, Sensitivity, Sweep, Path, Fit, Calculator]
    };

    /// The one that a scenario opens on.
    pub fn first_for(scenario: &Scenario) -> Self {
        match (&scenario.sweep, scenario.ports.len()) {
            _ if !scenario.calculator.is_empty() => Self::Calculator,
            (Some(_), 1) => Self::Sweep,
            (None, 1) => Self::Curves,
            _ => Self::Network,
        }
    }

    /// Whether it is about the packets of the run, so that the timeline belongs below it.
    pub fn has_timeline(self) -> bool {
        matches!(self, Self::Curves | Self::Timeline | Self::Port | Self::Claims)
    }

    /// Its name in links and commands.
    pub fn id(self) -> &'static str {
        match self {
            Self::Network => "network",
            Self::Curves => "curves",
            Self::Bounds => "bounds",
            Self::Timeline => "timeline",
            Self::Port => "port",
            Self::Claims => "claims",
            Self::Sensitivity => "sensitivity",
            Self::Sweep => "sweep",
            Self::Path => "path",
            Self::Fit => "fit",
            Self::Calculator => "calculator",
        }
    }

    pub fn from_id(id: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|tab| tab.id() == id)
    }
}
