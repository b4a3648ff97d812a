//! The commands and their flags.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};

use super::subject::Subject;
use super::traffic::AimedTraffic;
use crate::claim::OwnClaim;
use crate::import::{ClassOrder, DateOrder, Decimal, Direction};
use crate::quantity::{Data, Rate, Time};
use crate::witness::DEFAULT_TRIALS;

/// Exact worst-case delay in Time-Sensitive Networking, drawn live.
///
/// With no command, opens the window. A SCENARIO is a file or the name of a preset.
#[derive(Parser)]
#[command(name = "lastbit", version, args_conflicts_with_subcommands = true, max_term_width = 100)]
#[command(
    after_help = "Exit status: 0 success; 1 `check` found a broken contract or a deadline that is not guaranteed; 2 bad input or usage."
)]
pub(super) struct Arguments {
    /// A preset, or a scenario, lesson, capture, CSV or tc file to open in the window
    pub scenario: Option<PathBuf>,
    /// Opens the window on a lesson: a number, a name or a file
    #[arg(long, conflicts_with = "scenario")]
    pub lesson: Option<PathBuf>,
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
        /// A scenario file, or the name of a preset
        scenario: PathBuf,
        /// Exact values as JSON
        #[arg(long)]
        json: bool,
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
    Check {
        #[command(flatten)]
        subject: Subject,
        #[command(flatten)]
        traffic: AimedTraffic,
        /// Exact values as JSON
        #[arg(long)]
        json: bool,
        /// A claim of your own, such as 'RateLatency(rate: "40 Mbit/s", latency: "10 us")'
        #[arg(long, value_name = "CLAIM")]
        own: Option<OwnClaim>,
    },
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
        /// How many changes the search tries
        #[arg(long, default_value_t = DEFAULT_TRIALS)]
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
    /// Writes a figure or its values, or a network as WOPANet XML
    #[cfg(feature = "export")]
    Export(Box<super::figures::ExportArguments>),
    /// Writes a figure of the bounds against one parameter, or a heat map over two
    #[cfg(feature = "export")]
    Sweep(Box<super::figures::SweepArguments>),
    /// Lists the lessons, or prints one as a file to change
    #[cfg(feature = "export")]
    Lessons {
        /// The number or name of the lesson to print
        name: Option<PathBuf>,
    },
    /// Writes a lesson as a worksheet with figures
    #[cfg(feature = "export")]
    Handout {
        /// A lesson file, or the number or name of a lesson
        lesson: PathBuf,
        /// Adds the answers, worked out
        #[arg(long)]
        solutions: bool,
        /// The file to write: .html, which needs no other file, or .tex
        #[arg(short, long, value_name = "OUT")]
        output: PathBuf,
    },
    /// Works out lines of the curve calculator, and draws them
    Calc(Box<super::calc::CalcArguments>),
    /// Makes a scenario from tc lines, a capture, a CSV file, or another tool's network
    Import(Box<ImportArguments>),
    /// Prints the Linux tc commands that set up a port
    Tc {
        /// A scenario file, or the name of a preset
        scenario: PathBuf,
        /// The port [default: the first]
        #[arg(long, value_name = "NAME")]
        port: Option<String>,
        /// The network interface [default: the port's name]
        #[arg(long, value_name = "NAME")]
        device: Option<String>,
        /// Whether the hardware serves traffic class 0 first or last [default: highest, or lowest with gates]
        #[arg(long, value_name = "RANK")]
        class_0: Option<ClassOrder>,
    },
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

#[derive(Args)]
pub(super) struct ImportArguments {
    /// A tc script or its output, a capture, a table or workbook of packets or streams, or the files of one network
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// The link rate, where the file does not give it [default for traffic and networks: 1 Gbit/s]
    #[arg(long)]
    pub rate: Option<Rate>,
    /// Wire bytes to add to each packet [default: 24 B for an Ethernet capture, else what the file says]
    #[arg(long, value_name = "SIZE")]
    pub overhead: Option<Data>,
    /// Adds the traffic to this scenario, in place of a new port
    #[arg(long, value_name = "SCENARIO")]
    pub into: Option<PathBuf>,
    /// The port of that scenario [default: the first]
    #[arg(long, value_name = "NAME", requires = "into")]
    pub port: Option<String>,
    /// Takes only this flow, by the number or name that the account gives, and puts it in QUEUE; may be repeated
    #[arg(long, value_name = "FLOW[=QUEUE]")]
    pub flow: Vec<String>,
    /// Leaves out packets before this time, counted from the first packet
    #[arg(long, value_name = "TIME")]
    pub from: Option<Time>,
    /// Leaves out packets after this time, counted from the first packet
    #[arg(long, value_name = "TIME")]
    pub to: Option<Time>,
    /// Whether traffic class 0, or priority 0, is served first or last
    #[arg(long, value_name = "RANK")]
    pub class_0: Option<ClassOrder>,
    /// tc: the one interface to read [default: each becomes a port]
    #[arg(long, value_name = "NAME")]
    pub device: Option<String>,
    /// tc: gives a script's variable this value, whatever the script assigns; 1=VALUE is its first argument; may be repeated
    #[arg(long = "var", value_name = "NAME=VALUE", value_parser = name_and_value)]
    pub variables: Vec<(String, String)>,
    /// Captures: which packets load the port [default: the outbound ones, if both directions are marked]
    #[arg(long)]
    pub direction: Option<Direction>,
    /// Gives each flow of packets a token bucket of this rate [default: its period, or a rate above its mean]
    #[arg(long, value_name = "RATE")]
    pub fit_rate: Option<Rate>,
    /// Workbooks: the sheet to read
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
    /// The encoding of text, such as windows-1251 [default: detected]
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
    /// CSV: the order in dates such as 02/03/2024
    #[arg(long, value_name = "ORDER")]
    pub dates: Option<DateOrder>,
    /// CSV: the decimal mark
    #[arg(long, value_name = "MARK")]
    pub decimal: Option<Decimal>,
    /// CSV: the column of times, by its heading or its number from 1
    #[arg(long, value_name = "COLUMN")]
    pub time_column: Option<String>,
    /// CSV: the column of lengths, by its heading or its number from 1
    #[arg(long, value_name = "COLUMN")]
    pub length_column: Option<String>,
    /// CSV: the unit of the times, such as us [default: the heading's, else s for packets and us for streams]
    #[arg(long, value_name = "UNIT")]
    pub time_unit: Option<String>,
    /// The scenario file to write
    #[arg(short, long, value_name = "OUT.ron")]
    pub output: PathBuf,
}

/// The name may also be the text of a command, which can have an `=` of its own.
fn name_and_value(text: &str) -> Result<(String, String), String> {
    let of_variable = text.split_once('=').filter(|(name, _)| !name.contains(' '));
    let (name, value) = of_variable.or(text.rsplit_once('=')).ok_or("write NAME=VALUE")?;
    Ok((name.to_owned(), value.to_owned()))
}
