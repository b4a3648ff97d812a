//! The scenarios that are compiled into the program.

macro_rules! presets {
    ($($name:literal),* $(,)?) => {
        /// Name and RON text, in the order of the menu.
        pub(crate) const PRESETS: &[(&str, &str)] = &[$(($name, include_str!(concat!("../../presets/", $name, ".ron")))),*];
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
