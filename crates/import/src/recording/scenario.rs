//! How recorded flows become flows of a scenario.

use std::collections::HashSet;

use lastbit_engine::model::id::PortId;
use lastbit_engine::model::scenario::{
    Assumption, Contract, Flow, MOST_QUEUES, Port, Queue, Scenario, Source, unused_name,
};
use lastbit_engine::numbers::exact::Exact;
use lastbit_engine::numbers::quantity::{Data, Quantity, Rate, Time};
use lastbit_engine::study::fit::{assume_fit, with_own_sizes};
use lastbit_engine::support::progress::Progress;
use lastbit_engine::words::counted;
use serde::{Deserialize, Serialize};

use super::fit::first_contract;
use super::{Packet, RecordedFlow, Recording, TICKS_PER_SECOND, seconds};
use crate::{ClassOrder, Error, ImportQuestion, Imported, Options, Report};

/// Which part of a recording to take.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Selection {
    /// Flows by position, each with its queue if the user chose one.
    pub flows: Vec<(usize, Option<String>)>,
    pub from: Option<Time>,
    pub to: Option<Time>,
}

/// A flow that is taken, with its queue and its packets in the time range.
struct SelectedFlow<'a> {
    flow: &'a RecordedFlow,
    queue: String,
    /// Whether the user chose the queue.
    is_chosen: bool,
    packets: &'a [Packet],
}

impl Selection {
    fn packets_of<'a>(&self, flow: &'a RecordedFlow) -> &'a [Packet] {
        let ticks = |time: &Time| {
            let beyond = if *time < Time::ZERO { -1 } else { i128::MAX };
            (time.exact() * Exact::from(TICKS_PER_SECOND)).floor().try_into().unwrap_or(beyond)
        };
        let from = self.from.as_ref().map_or(0, ticks);
        let to = self.to.as_ref().map_or(i128::MAX, ticks);
        let [start, end] =
            [from, to.saturating_add(1)].map(|time| flow.packets.partition_point(|packet| packet.ticks < time));
        flow.packets.get(start..end).unwrap_or_default()
    }
}

/// A queue for each priority, the highest first.
fn queues_for(picks: &[SelectedFlow<'_>], order: Option<ClassOrder>, report: &mut Report) -> Result<Vec<Queue>, Error> {
    let mut by_rank: Vec<_> = picks.iter().collect();
    let is_rising = order == Some(ClassOrder::Highest);
    by_rank.sort_by_key(
        |SelectedFlow { flow, .. }| if is_rising { flow.priority.map_or(i16::MAX, i16::from) } else { -flow.rank },
    );
    let mut queues: Vec<Queue> = Vec::new();
    for SelectedFlow { flow, queue: name, .. } in by_rank {
        if queues.iter().all(|queue| queue.name != *name) {
            queues.push(Queue { priorities: flow.priority.into_iter().collect(), ..Queue::unshaped(name) });
        }
        if queues.len() > MOST_QUEUES {
            return Err(Error::new(format!("the flows need more than {MOST_QUEUES} queues; pick fewer of them")));
        }
    }
    if queues.len() > 1 {
        let names: Vec<&str> = queues.iter().map(|queue| &queue.name[..]).collect();
        let sentence = format!("Assumed unshaped queues in this order, highest first: {}.", names.join(", "));
        match picks.iter().any(|pick| pick.flow.priority.is_some()) {
            true => report.assume(ImportQuestion::ClassOrder, if is_rising { "highest" } else { "lowest" }, sentence),
            false => report.notes.push(sentence),
        }
    }
    Ok(queues)
}

fn describe_contracts(flows: &[Flow], options: &Options, report: &mut Report) {
    let periodic = flows.iter().filter(|flow| matches!(flow.contract, Contract::Periodic { .. })).count();
    let buckets = counted(flows.len() - periodic, "flow");
    let sentence = match (&options.fit_rate, periodic) {
        (Some(rate), _) => format!("Each flow got the least burst for {rate}."),
        (None, 0) => "Each flow got the least burst for a rate above its mean.".to_owned(),
        (None, _) if periodic == flows.len() => "Each flow is periodic, and got its period and jitter.".to_owned(),
        (None, _) => format!(
            "{} got a period and a jitter, and {buckets} the least burst for a rate above the mean.",
            counted(periodic, "periodic flow")
        ),
    };
    report.assume(ImportQuestion::FitRate, "by flow", sentence);
}

impl Recording {
    pub fn everything(&self) -> Selection {
        Selection { flows: (0..self.flows.len()).map(|flow| (flow, None)).collect(), ..Selection::default() }
    }

    /// What each taken flow, by its position, has become in the scenario that was built from this selection.
    pub fn flows_in<'s>(&self, selection: &Selection, built: &'s Scenario) -> Vec<(usize, &'s Flow)> {
        let has_packets =
            |place: &usize| self.flows.get(*place).is_some_and(|flow| !selection.packets_of(flow).is_empty());
        let places = selection.flows.iter().map(|(place, _)| *place).filter(has_packets);
        places.rev().zip(built.flows.iter().rev()).collect()
    }

    /// Gives the port the rate and the overhead that the user states, or else those that suit this recording.
    fn set_rate_and_overhead(&self, port: &mut Port, is_new: bool, options: &Options, report: &mut Report) {
        let source = match (&options.rate, &self.rate) {
            (None, Some(_)) if is_new => "The file gives a link rate of",
            (None, None) if is_new => "Assumed a link rate of",
            _ => "The link rate is",
        };
        let own = self.rate.as_ref().filter(|_| is_new);
        port.rate = options.rate.as_ref().or(own).unwrap_or(&port.rate).clone();
        report.assume(ImportQuestion::Rate, &port.rate, format!("{source} {}.", port.rate));
        let lacking = Data::bytes(self.overhead.unwrap_or(0));
        let sentence = if options.overhead.is_none() && port.overhead < lacking {
            port.overhead = lacking;
            format!("Assumed {} of overhead for what the lengths leave out of Ethernet.", port.overhead)
        } else {
            port.overhead = options.overhead.as_ref().unwrap_or(&port.overhead).clone();
            format!("The port adds {} of overhead to each length.", port.overhead)
        };
        report.assume(ImportQuestion::Overhead, &port.overhead, sentence);
    }

    /// The clauses of what neither the file nor the user says of the port and of the flows' queues.
    fn open_clauses(&self, port: &Port, is_new: bool, picks: &[SelectedFlow<'_>], options: &Options) -> Vec<String> {
        let names: Vec<&str> = port.queues.iter().map(|queue| &queue.name[..]).collect();
        let is_placed = |pick: &SelectedFlow<'_>| pick.is_chosen || pick.flow.names_queue_of(port);
        let is_ordered = options.class_0.is_some() && picks.iter().all(|pick| pick.flow.priority.is_some());
        let clauses = [
            (is_new && options.rate.is_none() && self.rate.is_none(), format!("the link runs at {}", port.rate)),
            (
                options.overhead.is_none() && self.overhead.is_none() && port.overhead.is_zero(),
                "the recorded lengths include all the overhead on the wire".into(),
            ),
            (
                is_new && names.len() > 1 && !is_ordered,
                format!("the port serves {} by strict priority, in that order", names.join(", ")),
            ),
            (
                !is_new && names.len() > 1 && !picks.iter().all(is_placed),
                "each recorded flow goes to the queue that it got by its priority, or for want of one".into(),
            ),
        ];
        let own = clauses.into_iter().filter(|(applies, _)| *applies).map(|(_, clause)| clause);
        own.chain(self.open.iter().cloned()).collect()
    }

    /// The picked flows with fitted contracts, in a new scenario or added to a port of an existing one. They come last
    /// among its flows.
    pub fn build(
        &self,
        selection: &Selection,
        into: Option<(&Scenario, PortId)>,
        options: &Options,
        progress: &Progress,
    ) -> Result<Imported, Error> {
        let mut report = self.report.clone();
        let pick = |(place, chosen): &(usize, Option<String>)| {
            let flow = &self.flows[*place];
            let usual =
                || into.map_or_else(|| flow.own_queue(), |(scenario, port)| flow.queue_in(&scenario.ports[port]));
            SelectedFlow {
                flow,
                queue: chosen.clone().unwrap_or_else(usual),
                is_chosen: chosen.is_some(),
                packets: selection.packets_of(flow),
            }
        };
        let picks: Vec<SelectedFlow<'_>> =
            selection.flows.iter().map(pick).filter(|pick| !pick.packets.is_empty()).collect();
        let Some(first) = picks.iter().map(|pick| pick.packets[0].ticks).min() else {
            return Err(Error::new(format!(
                "no packet of the picked flows is in the time range; the file spans {}",
                self.span()
            )));
        };
        let (mut scenario, index) = match into {
            Some((scenario, port)) => (scenario.clone(), port),
            None => {
                let port = Port::new(
                    "egress",
                    Rate::megabits_per_second(1000),
                    queues_for(&picks, options.class_0, &mut report)?,
                );
                (Scenario::new("Imported traffic", vec![port], Vec::new()), PortId::default())
            }
        };
        self.set_rate_and_overhead(&mut scenario.ports[index], into.is_none(), options, &mut report);
        let port = scenario.ports[index].clone();
        let path = scenario.path_through(index);
        scenario.flows.retain(|flow| {
            !(flow.placeholder && flow.path == path && picks.iter().any(|pick| pick.queue == flow.queue))
        });
        let mut names: HashSet<String> = scenario.flows.iter().map(|flow| flow.name.clone()).collect();
        let own = scenario.flows.len();
        for (number, SelectedFlow { flow, queue, packets, .. }) in picks.iter().enumerate() {
            progress.report(number, picks.len());
            let name =
                if names.contains(&flow.name) { unused_name(&flow.name, names.iter()) } else { flow.name.clone() };
            names.insert(name.clone());
            let listed =
                packets.iter().map(|&Packet { ticks, bits }| (seconds(ticks - first), Data::bits(bits.into())));
            let listed = Flow {
                path: path.clone(),
                source: Source::Packets(listed.collect()),
                ..Flow::new(name, queue, Data::ZERO, Contract::BestEffort)
            };
            let slope = port.queues.iter().find(|other| other.name == *queue).and_then(Queue::idle_slope);
            let share = slope.unwrap_or(&port.rate).to_f64() / picks.len() as f64;
            let contract = first_contract(&listed, packets, options.fit_rate.as_ref(), share, progress);
            scenario.flows.push(Flow { contract: contract.ok_or_else(Error::cancelled)?, ..with_own_sizes(listed) });
        }
        describe_contracts(&scenario.flows.raw[own..], options, &mut report);
        let fitted: Vec<String> = scenario.flows.raw[own..].iter().map(|flow| flow.name.clone()).collect();
        assume_fit(&mut scenario, fitted);
        for clause in self.open_clauses(&port, into.is_none(), &picks, options) {
            let assumption = Assumption::about_ports(clause, [&port.name]);
            if !scenario.assumptions.contains(&assumption) {
                scenario.assumptions.push(assumption);
            }
        }
        scenario.validate()?;
        Ok(Imported { scenario, report })
    }
}
