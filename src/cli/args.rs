//! The commands and their flags.

use std::path::PathBuf;

use clap::builder::RangedU64ValueParser;
use clap::{Parser, Subcommand};
use lastbit_engine::study::worst_case::DEFAULT_TRIALS;

use super::changes::Changes;
use super::subject::{ScenarioArgument, Subject};
use super::traffic::AimedTraffic;

/// On a small scenario these take a minute or two.
const MOST_TRIALS: u64 = 10_000_000;

/// Exact worst-case delay in Time-Sensitive Networking, drawn live.
///
/// With no command, opens the window. A SCENARIO is a file or the name of a preset.
#[derive(Parser)]
#[command(name = "lastbit", version, args_conflicts_with_subcommands = true, max_term_width = 100)]
#[command(
    after_help = "Exit status: 0 success; 1 `check` found a broken contract, an open assumption or a deadline that is not guaranteed; 2 bad input or usage."
)]
pub(super) struct Arguments {
    /// A preset, a link, or a scenario, lesson, capture, CSV or tc file to open in the window
    pub scenario: Option<PathBuf>,
    /// Opens the window on a lesson: a number, a name or a file
    #[arg(long, conflicts_with = "scenario")]
    pub lesson: Option<PathBuf>,
    #[command(flatten)]
    pub changes: Changes,
    #[command(subcommand)]
    pub command: Option<Command>,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Lists the presets, or prints one as a file to start from
    Presets {
        /// The preset to print
        name: Option<String>,
    },
    /// Every bound, for each queue and flow
    Bounds {
        #[command(flatten)]
        source: ScenarioArgument,
        /// Exact values as JSON
        #[arg(long)]
        json: bool,
        /// Confirms the scenario's open assumptions, for this run
        #[arg(long)]
        confirm: bool,
    },
    /// Sends the packets, and prints the trace
    Simulate {
        #[command(flatten)]
        subject: Subject,
        #[command(flatten)]
        traffic: AimedTraffic,
        /// Exact values as JSON
        #[arg(long, conflicts_with = "csv")]
        json: bool,
        /// One row for each packet, in seconds and bytes
        #[arg(long)]
        csv: bool,
        /// Leaves out the packets
        #[arg(long)]
        summary: bool,
    },
    /// Which claims hold on the trace, and which deadlines are guaranteed
    Check(Box<super::check::CheckArguments>),
    /// Ranks the parameters by what a tenth more or less does to a bound
    Sensitivity(super::sensitivity::SensitivityArguments),
    /// Writes the scenario with the worst traffic found for a queue
    Worst {
        #[command(flatten)]
        subject: Subject,
        /// Delays this flow end to end, in place of a queue
        #[arg(long, value_name = "NAME", conflicts_with_all = ["queue", "port"])]
        flow: Option<String>,
        /// The same seed gives the same traffic
        #[arg(long, default_value_t = 0)]
        seed: u64,
        /// How many changes the search tries; at most 10 million
        #[arg(long, default_value_t = DEFAULT_TRIALS, value_parser = RangedU64ValueParser::<usize>::new().range(..=MOST_TRIALS))]
        trials: usize,
        /// The scenario file to write
        #[arg(short, long, value_name = "OUT.ron")]
        output: PathBuf,
    },
    /// Finds the least idleSlope, the same at every port, that guarantees a class's deadlines
    Reserve {
        #[command(flatten)]
        subject: Subject,
        /// Writes the scenario with that slope
        #[arg(short, long, value_name = "OUT.ron")]
        output: Option<PathBuf>,
    },
    #[command(flatten)]
    Figures(super::figures::Command),
    /// Works out lines of the curve calculator, and draws them
    Calc(Box<super::calc::CalcArguments>),
    /// Makes a scenario from tc lines, a capture, a CSV file, or another tool's network
    Import(Box<super::import::ImportArguments>),
    /// Prints the Linux tc commands that set up a port
    Tc(super::tc::TcArguments),
    /// Prints a link that opens a scenario or a lesson in a browser
    #[cfg(feature = "window")]
    #[command(
        override_usage = "lastbit link [OPTIONS] <FILE>\n       lastbit -- link  (opens the preset of that name)"
    )]
    Link(super::link::LinkArguments),
    /// Prints a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Writes the desktop entry and the icon
    Desktop {
        /// A data folder, such as ~/.local/share
        folder: PathBuf,
    },
}
