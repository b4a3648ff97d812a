//! The command line.

mod args;
mod calc;
mod changes;
mod check;
#[cfg_attr(not(feature = "export"), path = "no_figures.rs")]
mod figures;
mod import;
mod inputs;
#[cfg(feature = "window")]
mod link;
mod questions;
mod scenario_file;
mod sensitivity;
mod subject;
mod tc;
mod terminal;
#[cfg(all(test, feature = "export"))]
mod tests;
mod traffic;
mod values;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use clap::{ArgMatches, CommandFactory, FromArgMatches};
use lastbit_engine::model::network::Network;
use lastbit_engine::numbers::quantity::Digits;
use lastbit_engine::sim::{Detail, EarlyStop, MOST_STUDIED};
use lastbit_engine::study::reserve::Reservation;
use lastbit_engine::study::worst_case::Aim;
use lastbit_engine::{Error, report, words};

use self::args::{Arguments, Command};
use self::terminal::{remark, warn, watched};
use self::traffic::bounds_of;
use crate::presets::{PRESETS, preset};
use crate::{cores, files};

/// Why a command ended early.
enum Failure {
    Input(Error),
    Output(io::Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Input(error)
    }
}

impl From<lastbit_import::Error> for Failure {
    fn from(error: lastbit_import::Error) -> Self {
        let advice = error.question().map(|question| format!("; settle it with {}", questions::flag(question)));
        Self::Input(Error::new(format!("{error}{}", advice.unwrap_or_default())))
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

/// Runs the `lastbit` program on this process's arguments.
pub fn run() -> ExitCode {
    figures::use_installed_fonts();
    let mut out = BufWriter::new(io::stdout());
    match cores::on_all(|| execute(&Arguments::command().get_matches(), &mut out)) {
        Ok(status) => return status,
        Err(Failure::Output(error)) => remark(&format!("error: cannot write the output: {error}")),
        Err(Failure::Input(error)) => remark(&format!("error: {error}")),
    }
    ExitCode::from(2)
}

/// Runs a command line in this process, for the tests of what else claims to do the same.
#[cfg(all(test, feature = "window"))]
pub(crate) fn succeeds(words: &[String]) -> Result<(), String> {
    let matches = Arguments::command().try_get_matches_from(words).map_err(|error| error.to_string())?;
    match execute(&matches, &mut io::sink()) {
        Ok(_) => Ok(()),
        Err(Failure::Input(error)) => Err(error.to_string()),
        Err(Failure::Output(error)) => Err(error.to_string()),
    }
}

/// Runs a command to its end, or until its reader has seen enough.
fn execute(matches: &ArgMatches, out: &mut impl Write) -> Result<ExitCode, Failure> {
    inputs::spare(matches)?;
    let arguments = Arguments::from_arg_matches(matches).unwrap_or_else(|error| error.exit());
    let mut status = ExitCode::SUCCESS;
    match dispatch(arguments, out, &mut status).and_then(|()| Ok(out.flush()?)) {
        // As with `| head`.
        Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => Ok(status),
        outcome => outcome.map(|()| status),
    }
}

/// A command sets its `status` before it prints.
fn dispatch(arguments: Arguments, out: &mut impl Write, status: &mut ExitCode) -> Result<(), Failure> {
    let Some(command) = arguments.command else {
        return Ok(open_window(&arguments)?);
    };
    match command {
        Command::Presets { name: Some(name) } => {
            preset(&name)?;
            PRESETS.iter().filter(|preset| preset.0 == name).try_for_each(|(_, text)| write!(out, "{text}"))?;
        }
        Command::Presets { name: None } => {
            for (name, _) in PRESETS {
                let preset = preset(name)?;
                writeln!(out, "{name:16} {}. {}", preset.title, preset.notes)?;
            }
        }
        Command::Bounds { source, json, confirm } => {
            let mut scenario = source.open()?;
            if confirm {
                scenario.assumptions.clear();
            }
            let bounds = bounds_of(&Network::of(&scenario)?);
            if json {
                report::json::bounds(out, &bounds)?;
            } else {
                report::text::bounds(out, &bounds)?;
                check::suggest_confirming(out, &bounds)?;
            }
        }
        Command::Simulate { subject, traffic, json, csv, summary } => {
            let (scenario, queue) = subject.open()?;
            let network = traffic.network(&scenario, queue)?;
            let detail = if summary { Detail::Summary } else { Detail::Packets };
            let most = match detail {
                // A duration that the scenario states is kept, or refused.
                _ if scenario.duration.is_some() => f64::INFINITY,
                Detail::Summary => detail.most_packets(),
                Detail::Packets => MOST_STUDIED,
            };
            let trace = traffic::simulate(&network, detail, &EarlyStop::beyond(most, &network))?;
            warn(words::breaches(&trace, &Digits::usual()));
            match (json, csv) {
                (true, _) => report::json::trace(out, &trace, !summary)?,
                (_, true) => report::csv::trace(out, &trace, !summary)?,
                _ => report::text::trace(out, &trace)?,
            }
        }
        Command::Check(arguments) => arguments.run(out, status)?,
        Command::Sensitivity(arguments) => arguments.run(out)?,
        Command::Worst { subject, flow, seed, trials, output } => {
            let (scenario, queue) = subject.open()?;
            let aim = Aim { seed, trials, ..traffic::aim(&scenario, queue, flow.as_deref())? };
            let worst_case = traffic::search(&bounds_of(&Network::of(&scenario)?), aim)?;
            scenario_file::save_changed(&worst_case.applied_to(&scenario), &subject.source.scenario, &output)?;
            writeln!(out, "{}", worst_case.summary())?;
        }
        Command::Reserve { subject, output } => {
            let (scenario, queue) = subject.open()?;
            let class = &scenario.queue(queue).name;
            let reservation = watched("Searching", |progress| Reservation::least(&scenario, class, progress))?;
            if let Some(output) = output {
                scenario_file::save_changed(&reservation.scenario, &subject.source.scenario, &output)?;
            }
            writeln!(out, "{}", words::reservation(&reservation))?;
        }
        Command::Figures(command) => command.run(out)?,
        Command::Calc(arguments) => arguments.run(out)??,
        Command::Import(arguments) => import::import(out, &arguments)?,
        Command::Tc(arguments) => arguments.run(out)?,
        #[cfg(feature = "window")]
        Command::Link(arguments) => writeln!(out, "{}", arguments.link()?)?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "lastbit", &mut script);
            out.write_all(&script)?;
        }
        Command::Desktop { folder } => {
            let entry = ("applications", "lastbit.desktop", include_str!("../../assets/lastbit.desktop"));
            for (place, name, text) in [entry, ("icons/hicolor/scalable/apps", "lastbit.svg", crate::ICON)] {
                let place = folder.join(place);
                std::fs::create_dir_all(&place)
                    .map_err(|cause| Error::new(format!("cannot create {}: {cause}", place.display())))?;
                files::write_atomically(&place.join(name), text.as_bytes())?;
                writeln!(out, "Wrote {}", place.join(name).display())?;
            }
        }
    }
    Ok(())
}

#[cfg(feature = "window")]
fn open_window(Arguments { scenario, lesson, changes, .. }: &Arguments) -> Result<(), Error> {
    let changed = match scenario {
        _ if !changes.are_given() => None,
        Some(scenario) => Some(changes.applied_to(scenario_file::open(scenario)?)?),
        None => return Err(Error::new("--set needs a scenario file or a preset")),
    };
    crate::app::launch::desktop::launch(scenario.as_deref(), lesson.as_deref(), changed)
}

#[cfg(not(feature = "window"))]
fn open_window(_: &Arguments) -> Result<(), Error> {
    Err(Error::new(
        "this build has no window; build it with the default features, or see `lastbit --help` for the commands",
    ))
}
