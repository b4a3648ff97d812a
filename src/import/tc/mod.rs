//! Linux `tc`: mqprio, taprio, ets and cbs, in both directions. The text is parsed, never run.

mod port;
mod qdisc;
mod shell;
mod write;

pub(super) use self::port::read;
pub(super) use self::shell::is_tc;
pub(crate) use self::write::tc_commands;

/// Opens a comment in which written commands keep what `tc` cannot say: names, the link rate, the order of classes.
const HINT: &str = "# lastbit:";

/// The contents of that comment.
#[derive(Default, serde::Serialize, serde::Deserialize)]
struct Hints {
    name: String,
    rate: Option<crate::quantity::Rate>,
    latency: crate::quantity::Time,
    #[serde(default, skip_serializing_if = "crate::quantity::Time::is_zero")]
    gate_offset: crate::quantity::Time,
    class_0_is_highest: Option<bool>,
    /// For each queue, by traffic class and then by band: its name, whether it freezes, and its regulator.
    classes: Vec<(String, bool, Option<crate::scenario::Regulator>)>,
}
