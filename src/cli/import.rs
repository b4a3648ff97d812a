//! `lastbit import`.

use std::collections::HashMap;
use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use lastbit_engine::Error;
use lastbit_engine::error::suggestion;
use lastbit_engine::model::id::PortId;
use lastbit_engine::numbers::quantity::{Data, Rate, Time};
use lastbit_engine::study::fit::contract_in_words;
use lastbit_import::{
    Choice, ClassOrder, DateOrder, Decimal, Direction, Imported, Options, PathSeparator, Reading, Recording, Selection,
};

use super::changes::Changes;
use super::terminal::warn;
use super::{Failure, questions, scenario_file, values, watched};
use crate::files;

#[derive(Args)]
pub(super) struct ImportArguments {
    /// A tc script or its output, a capture, a table or workbook of packets or streams, or the files of one network
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// The link rate, where the file does not give it [default for traffic and networks: 1 Gbit/s]
    #[arg(long)]
    pub rate: Option<Rate>,
    /// Wire bytes to add to each packet [default: 24 B for an Ethernet capture, 20 B for listed frames, 42 B for payloads, else what the file says]
    #[arg(long, value_name = "SIZE")]
    pub overhead: Option<Data>,
    /// Networks: the most that a switch takes to pass a packet on, where the file does not give it
    #[arg(long, value_name = "TIME")]
    pub latency: Option<Time>,
    /// Adds the traffic to this scenario, in place of a new port
    #[arg(long, value_name = "SCENARIO")]
    pub into: Option<PathBuf>,
    #[command(flatten)]
    changes: Changes,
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
    #[arg(long, value_name = "RANK", value_parser = values::class_order())]
    pub class_0: Option<ClassOrder>,
    /// tc: the one interface to read [default: each becomes a port]
    #[arg(long, value_name = "NAME")]
    pub device: Option<String>,
    /// tc: gives a script's variable this value, whatever the script assigns; 1=VALUE is its first argument; may be repeated
    #[arg(long = "var", value_name = "NAME=VALUE", value_parser = name_and_value)]
    pub variables: Vec<(String, String)>,
    /// Captures: which packets load the port [default: the outbound ones, if both directions are marked]
    #[arg(long, value_parser = values::direction())]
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
    #[arg(long, value_name = "ORDER", value_parser = values::date_order())]
    pub dates: Option<DateOrder>,
    /// CSV: the decimal mark
    #[arg(long, value_name = "MARK", value_parser = values::decimal())]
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
    /// Lists of streams: the unit of sizes that have none, such as kB [default: B]
    #[arg(long, value_name = "UNIT")]
    pub size_unit: Option<String>,
    /// Lists of streams: the heading of the column that gives the queues, if several disagree
    #[arg(long, value_name = "COLUMN")]
    pub priority_column: Option<String>,
    /// Lists of streams: what parts the nodes of a path that has no arrows or commas
    #[arg(long, value_name = "MARK", value_parser = values::path_separator())]
    pub path_separator: Option<PathSeparator>,
    /// Confirms what the import has to assume, so that no assumption stays open
    #[arg(long)]
    pub confirm: bool,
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

/// How many flows the account lists.
const FLOWS_LISTED: usize = 30;

/// `FLOW` or `FLOW=QUEUE`, the flow by its name or number.
fn pick(recording: &Recording, text: &str) -> Result<(usize, Option<String>), Error> {
    let names = || recording.flows.iter().map(|flow| &flow.name);
    let find = |flow: &str| {
        names()
            .position(|name| name == flow)
            .or_else(|| flow.parse::<usize>().ok()?.checked_sub(1).filter(|index| *index < names().len()))
    };
    let with_queue = || text.rsplit_once('=').and_then(|(flow, queue)| Some((find(flow)?, Some(queue.to_owned()))));
    let found = find(text).map(|flow| (flow, None)).or_else(with_queue);
    found.ok_or_else(|| {
        Error::new(format!("--flow: the file has no flow \"{text}\"; {}", suggestion(text, names().take(FLOWS_LISTED))))
    })
}

fn traffic(recording: &Recording, arguments: &ImportArguments, options: &Options) -> Result<Imported, Failure> {
    let picked: Vec<_> = arguments.flow.iter().map(|text| pick(recording, text)).collect::<Result<_, _>>()?;
    let flows = if picked.is_empty() { recording.everything().flows } else { picked };
    let selection = Selection { flows, from: arguments.from.clone(), to: arguments.to.clone() };
    let into = arguments.into.as_deref().map(scenario_file::open).transpose()?;
    let port = into
        .as_ref()
        .zip(arguments.port.as_deref())
        .map_or(Ok(PortId::default()), |(scenario, port)| scenario.find_port(port))?;
    let mut imported = watched("Fitting", |progress| {
        recording.build(&selection, into.as_ref().map(|scenario| (scenario, port)), options, progress)
    })?;
    let built: HashMap<_, _> = recording.flows_in(&selection, &imported.scenario).into_iter().collect();
    for (index, flow) in recording.flows.iter().enumerate().take(FLOWS_LISTED) {
        let taken =
            built.get(&index).map(|flow| format!("queue {}, {}", flow.queue, contract_in_words(&flow.contract)));
        let fate = taken.unwrap_or_else(|| "left out".to_owned());
        imported.report.notes.push(format!("  Flow {}: {}, {fate}", index + 1, flow.label()));
    }
    Ok(imported)
}

pub(super) fn import(out: &mut impl Write, arguments: &ImportArguments) -> Result<(), Failure> {
    let options = Options {
        rate: arguments.rate.clone(),
        overhead: arguments.overhead.clone(),
        latency: arguments.latency.clone(),
        class_0: arguments.class_0,
        device: arguments.device.clone(),
        variables: arguments.variables.iter().cloned().collect(),
        direction: arguments.direction,
        sheet: arguments.sheet.clone(),
        encoding: arguments.encoding.clone(),
        decimal: arguments.decimal,
        dates: arguments.dates,
        fit_rate: arguments.fit_rate.clone(),
        time_column: arguments.time_column.clone(),
        length_column: arguments.length_column.clone(),
        time_unit: arguments.time_unit.clone(),
        size_unit: arguments.size_unit.clone(),
        priority_column: arguments.priority_column.clone(),
        path_separator: arguments.path_separator,
    };
    let picks_traffic =
        arguments.into.is_some() || !arguments.flow.is_empty() || arguments.from.is_some() || arguments.to.is_some();
    let Imported { mut scenario, report } =
        match watched("Reading", |progress| files::import(&arguments.files, &options, progress))? {
            Reading::Whole(_) if picks_traffic => {
                return Err(Error::new("--into, --flow, --from and --to are for captures and tables of packets").into());
            }
            Reading::Whole(imported) => *imported,
            Reading::Traffic(recording) => traffic(&recording, arguments, &options)?,
        };
    let assumptions = scenario.assumptions.clone();
    if arguments.confirm {
        scenario.assumptions.clear();
    }
    let scenario = arguments.changes.applied_to(scenario)?;
    scenario_file::save(&scenario, &arguments.output)?;
    warn(&report.warnings);
    report.notes.iter().try_for_each(|note| writeln!(out, "{note}"))?;
    for Choice { question, sentence, .. } in &report.choices {
        writeln!(out, "{} ({}).", sentence.trim_end_matches('.'), questions::flag(question))?;
    }
    if !assumptions.is_empty() {
        let open = "No deadline that rests on these is guaranteed, until you confirm them (--confirm):";
        writeln!(out, "{}", if arguments.confirm { "You have confirmed that:" } else { open })?;
        assumptions.iter().try_for_each(|assumption| writeln!(out, "  - {}", assumption.that))?;
    }
    Ok(())
}
