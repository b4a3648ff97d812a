//! The scenarios that are compiled into the program.

use lastbit_engine::Error;
use lastbit_engine::model::scenario::{Presets, Scenario};

macro_rules! presets {
    ($($name:literal),* $(,)?) => {
        /// Name and RON text, in the order of the menu.
        pub(crate) const PRESETS: Presets<'static> = &[$(($name, include_str!(concat!("../presets/", $name, ".ron")))),*];
    };
}

presets![
    "link",
    "strict-priority",
    "cbs-alone",
    "cbs-top",
    "cbs-frozen",
    "tc-cbs",
    "periodic",
    "theorem-6-map",
    "two-classes",
    "gates",
    "preemption",
    "round-robin",
    "overhead",
    "ats",
    "path",
    "automotive",
    "aligned",
    "ring",
    "factory",
];

pub(crate) fn preset(name: &str) -> Result<Scenario, Error> {
    Scenario::from_presets(PRESETS, name)
}
