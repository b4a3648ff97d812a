//! From text to a scenario with a port for each device.

use std::collections::HashMap;

use lastbit_engine::error::suggestion;
use lastbit_engine::model::network::Network;
use lastbit_engine::model::scenario::{Assumption, Flow, Port, Scenario, unused_name};
use lastbit_engine::numbers::quantity::{Data, Time};
use lastbit_engine::words::counted;

use super::assumptions::above_the_device;
use super::devices::{Device, Devices};
use super::hints::Hints;
use super::placeholder::{FULL_SIZE, placeholder, shaper_warnings};
use super::port::{Setup, setup};
use super::transcript;
use crate::shell::{Exploration, Outcome, explore};
use crate::{Error, ImportQuestion, Imported, Options, Report};

/// A script's defaults beyond these are not listed.
const MOST_DEFAULTS: usize = 12;

/// Each device with a name that no other has.
fn named(devices: &Devices) -> Vec<(String, &Device)> {
    let all = devices.configured();
    let mut named = Vec::<(String, &Device)>::new();
    for device in &all {
        let has_twin = all.iter().any(|other| other.name == device.name && other.place() != device.place());
        let name = if has_twin {
            format!("{:.60} {}", device.place(), device.name).trim().to_owned()
        } else {
            device.name.clone()
        };
        named.push((unused_name(&name, named.iter().map(|(name, _)| name)), device));
    }
    named
}

/// The ports that one way through the script sets up, or that of the chosen device. There may be none.
fn ports(devices: &Devices, hints: &[(usize, Hints)], options: &Options) -> Result<(Vec<Setup>, Report), Error> {
    let all = named(devices);
    let mut report = Report::default();
    let mut ports = Vec::<Setup>::new();
    let first_line = |device: &Device| device.qdiscs.iter().map(|qdisc| qdisc.line).min().unwrap_or(0);
    let is_chosen = |(name, device): &&(String, &Device)| {
        options.device.as_ref().is_none_or(|chosen| chosen == name || device.is_called(chosen))
    };
    let chosen: Vec<_> = all.iter().filter(is_chosen).collect();
    for (name, device) in &chosen {
        let next_device =
            all.iter().map(|(_, other)| first_line(other)).filter(|line| *line > first_line(device)).min();
        let is_own =
            |line: usize| all.len() == 1 || (first_line(device)..next_device.unwrap_or(usize::MAX)).contains(&line);
        let hints = hints.iter().find(|(line, _)| is_own(*line)).map(|(_, hints)| hints);
        let mut own = Report::default();
        let setup = setup(device, hints, options, &mut own);
        let mut setup = setup.map_err(|error| if chosen.len() > 1 { error.within(name) } else { error })?;
        setup.open.extend(above_the_device(devices, device));
        let port = &mut setup.port;
        let taken = ports.iter().map(|setup| &setup.port.name);
        port.name = unused_name(if port.name == device.name { name } else { &port.name }, taken);
        let shaped = port.queues.iter().filter(|queue| queue.shaper.is_some()).count();
        let summary =
            format!("Read {} of {name}, {shaped} with a credit-based shaper.", counted(port.queues.len(), "queue"));
        report.notes.push(summary);
        report.absorb(own, (chosen.len() > 1).then_some(name));
        ports.push(setup);
    }
    if all.len() > 1 {
        let names: Vec<String> = all.iter().map(|(name, _)| name.clone()).collect();
        let fate =
            options.device.as_ref().map_or("Each is a port.".to_owned(), |name| format!("Only {name} is taken."));
        report.assume(ImportQuestion::Device(names), "all", format!("The text sets up {} devices. {fate}", all.len()));
    }
    Ok((ports, report))
}

/// Without what may be unknown: the device's name, and when its gate list starts.
fn essence(ports: &Result<(Vec<Setup>, Report), Error>) -> Option<Vec<Port>> {
    let bare = |Setup { port, .. }: &Setup| Port { name: String::new(), gate_offset: Time::ZERO, ..port.clone() };
    Some(ports.as_ref().ok()?.0.iter().map(bare).collect())
}

fn nothing_found(outcomes: &[Outcome<Devices>], options: &Options) -> Error {
    let names: Vec<String> =
        outcomes.iter().flat_map(|outcome| named(&outcome.machine)).map(|(name, _)| name).collect();
    match (&options.device, outcomes.iter().find_map(|outcome| outcome.machine.removed_on)) {
        (Some(wanted), _) if !names.is_empty() => {
            Error::new(format!("there is no device \"{wanted}\"; {}", suggestion(wanted, &names)))
                .asking(ImportQuestion::Device(names))
        }
        (_, Some(line)) => {
            Error::new(format!("line {line} takes the qdiscs away again; remove it to read the port as it was before"))
        }
        _ => Error::new("these lines set up no mqprio, taprio, prio, ets or cbs"),
    }
}

/// The ports on which all the ways through the script agree. A way that sets up none does not count.
fn agreed(outcomes: &[Outcome<Devices>], text: &str, options: &Options) -> Result<(Vec<Setup>, Report), Error> {
    let hints = Hints::all_in(text)?;
    let mut readings: Vec<_> =
        outcomes.iter().map(|outcome| (outcome, ports(&outcome.machine, &hints, options))).collect();
    readings.retain(|(_, reading)| reading.as_ref().map_or(true, |(ports, _)| !ports.is_empty()));
    // Neighbours share their first answers. Of those that differ, the ones that part last show what decides.
    let differing = readings.windows(2).filter(|pair| essence(&pair[0].1) != essence(&pair[1].1));
    let partings = differing.filter_map(|pair| {
        pair[0].0.answers.iter().zip(&pair[1].0.answers).enumerate().find(|(_, (own, other))| own != other)
    });
    if let Some((_, ((line, missing, _), _))) = partings.max_by_key(|(depth, _)| *depth) {
        return Err(missing.refusal(*line, "the branches give different ports, and the choice"));
    }
    let has_empty_ways = readings.len() < outcomes.len();
    let mut others = readings.into_iter();
    let (outcome, first) = others.next().ok_or_else(|| nothing_found(outcomes, options))?;
    let (mut ports, mut report) = first?;
    // The same port may be set up in ways that leave different things open.
    for (others, _) in others.flat_map(|(_, reading)| reading) {
        for (own, other) in ports.iter_mut().zip(others) {
            own.open.extend(other.open);
            own.lacks_base_time |= other.lacks_base_time;
            if own.port.gate_offset != other.port.gate_offset && !own.lacks_base_time {
                own.lacks_base_time = true;
                let name = &own.port.name;
                report.notes.push(format!(
                    "The script's branches give {name} different base-times, so its gate list starts at time 0."
                ));
            }
            if own.lacks_base_time {
                own.port.gate_offset = Time::ZERO;
            }
        }
    }
    if let Some((line, missing, _)) = outcome.answers.first().filter(|_| has_empty_ways) {
        let description = &missing.description;
        report.notes.push(format!("Line {line} rests on {description}. The way that sets up the port is taken."));
    }
    Ok((ports, report))
}

/// Follows the script. If it sets nothing up, its comments are tried as commands; the flag tells whether they were taken.
fn follow(text: &str, options: &Options) -> Result<(Exploration<Devices>, bool), Error> {
    let attempt = |reads_comments| {
        let (script, gaps) = transcript::script(text, reads_comments)?;
        let mut found = explore::<Devices>(&script, &options.variables)?;
        found.gaps.extend(gaps);
        Ok::<_, Error>(found)
    };
    let sets_up = |found: &Exploration<Devices>| {
        found.outcomes.iter().any(|way| !way.machine.configured().is_empty() || way.machine.removed_on.is_some())
    };
    let is_commented_out = |line: &str| line.trim_start().strip_prefix('#').is_some_and(super::is_tc);
    let plain = attempt(false)?;
    if sets_up(&plain) || !text.lines().any(is_commented_out) {
        return Ok((plain, false));
    }
    // A script that calls on files which are not at hand has its commands there, and not in its comments.
    let has_gaps = text.starts_with("#!") && !plain.gaps.is_empty();
    Ok(if has_gaps { (plain, false) } else { (attempt(true)?, true) })
}

/// The clauses of all the ports, each once.
fn assumptions(setups: &[Setup]) -> Vec<Assumption> {
    let mut all: Vec<Assumption> = Vec::new();
    let mut places = HashMap::new();
    for Setup { port, open, .. } in setups {
        for clause in open {
            let place = *places.entry(clause).or_insert(all.len());
            match all.get_mut(place) {
                None => all.push(Assumption::about_ports(clause, [&port.name])),
                Some(known) if known.ports.last() != Some(&port.name) => known.ports.push(port.name.clone()),
                Some(_) => {}
            }
        }
    }
    // A single gate list may as well define time 0.
    let gated = setups.iter().filter(|setup| !setup.port.gates.is_empty());
    let untimed: Vec<&String> =
        gated.clone().filter(|setup| setup.lacks_base_time).map(|setup| &setup.port.name).collect();
    if gated.count() > 1 && !untimed.is_empty() {
        all.push(Assumption::about_ports("the gate lists without a known base-time start at time 0", untimed));
    }
    all
}

/// Whether a variable's value only says where the commands run, or by which program.
fn is_place(value: &str, outcomes: &[Outcome<Devices>]) -> bool {
    let is_program = ["tc", "ethtool", "ip", "sudo"].contains(&value.rsplit(['/', ' ']).next().unwrap_or_default());
    let mut devices = outcomes.iter().flat_map(|outcome| outcome.machine.configured());
    is_program || devices.any(|device| device.is_called(value) || device.place() == value)
}

pub fn read(text: &str, options: &Options) -> Result<Imported, Error> {
    let (Exploration { outcomes, defaults, gaps }, has_read_comments) = follow(text, options)?;
    let is_empty = outcomes.iter().all(|outcome| outcome.machine.configured().is_empty());
    let (setups, mut report) = agreed(&outcomes, text, options).map_err(|error| match gaps.first() {
        Some(gap) if is_empty => Error::new(format!("{error}; {}", gap.cause)),
        _ => error,
    })?;
    let mut open: Vec<Assumption> = gaps.into_iter().map(|gap| Assumption::about_all(gap.clause)).collect();
    let settings = defaults.iter().filter(|(_, value)| !is_place(value, &outcomes));
    let settings: Vec<String> = settings.map(|(name, value)| format!("${name} is \"{value:.60}\"")).collect();
    if !settings.is_empty() {
        let listed = settings[..settings.len().min(MOST_DEFAULTS)].join(", ");
        open.push(Assumption::about_all(format!("the script runs with its defaults: {listed}")));
    }
    open.extend(assumptions(&setups));
    let ports: Vec<Port> = setups.iter().map(|setup| setup.port.clone()).collect();
    report.notes.extend(
        has_read_comments
            .then(|| "Only comments set up a qdisc, so a leading # was taken for a root prompt.".to_owned()),
    );
    for (name, value) in defaults.into_iter().take(MOST_DEFAULTS) {
        let sentence = format!("The text does not set ${name}, so its default is taken: {value:.60}.");
        report.assume(ImportQuestion::Variable(name), value, sentence);
    }
    for port in ports.iter().filter(|port| !port.gate_offset.is_zero() && !port.gates.is_empty()) {
        report.notes.push(format!("The base-time gives {} a gate offset of {:?}.", port.name, port.gate_offset));
    }
    let title = format!("{} from tc", if let [only] = &ports[..] { &only.name } else { "Ports" });
    let mut scenario = Scenario { assumptions: open, ..Scenario::new(title, ports, Vec::new()) }.validated()?;
    for id in scenario.queue_ids().collect::<Vec<_>>() {
        // The text's credit limits are meant for a full frame as the text counts it.
        let full = Data::bytes(FULL_SIZE) - &setups[usize::from(id.port)].uncounted;
        let flow = placeholder(&scenario.ports[id.port], id.rank, &full, &scenario.queue_label(id), &mut report);
        let path = scenario.path_through(id.port);
        scenario.flows.extend(flow.map(|flow| Flow { path, ..flow }));
    }
    report.notes.push(
        "tc says nothing of the traffic, so the queues have placeholder flows. Put in your own to get a verdict."
            .into(),
    );
    report.warnings.extend(shaper_warnings(&*Network::of(&scenario)?));
    Ok(Imported { scenario, report })
}
