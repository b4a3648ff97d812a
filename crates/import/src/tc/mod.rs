//! Linux `tc`: mqprio, taprio, prio, ets and cbs, in both directions. The text is followed, never run.

mod assumptions;
mod bands;
mod classes;
mod command;
mod continuation;
mod devices;
mod ethtool;
mod gates;
mod hints;
mod json;
mod limits;
mod placeholder;
mod port;
mod qdisc;
mod read;
mod transcript;
mod words;
mod write;

pub(super) use self::read::read;
pub(super) use self::transcript::has_prompt;
pub use self::write::{tc_commands, tc_warnings};

/// Whether this is a script, or has a `tc qdisc` command or its output near its start.
pub(super) fn is_tc(text: &str) -> bool {
    let has_command =
        |line: &str| command::verb_in(transcript::without_colour(line).trim_start_matches(['#', ' '])).is_some();
    text.starts_with("#!") || json::is_listing(text) || text.lines().take(5000).any(has_command)
}
