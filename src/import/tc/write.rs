//! The `tc` commands that set up a port.

use dashu_int::IBig;

use super::classes::HEADER;
use super::hints::Hints;
use crate::Error;
use crate::bound::Bounds;
use crate::exact::{Exact, power_of_ten};
use crate::id::{PortId, QueueId, Rank};
use crate::import::ClassOrder;
use crate::network::Network;
use crate::quantity::{Data, Quantity, Rate};
use crate::scenario::{Field, Owner, Port, Queue, Scenario};

const KILOBIT: u32 = 1000;
/// Between the lines of one command.
const CONTINUED: &str = " \\\n    ";

fn whole(value: Exact, what: &str, unit: &str) -> Result<IBig, Error> {
    if value.denominator().is_one() {
        Ok(value.floor())
    } else {
        Err(Error::new(format!("tc takes {what} only in whole {unit}")))
    }
}

fn kilobits(rate: &Rate) -> Exact {
    rate.exact() / Exact::from(KILOBIT)
}

fn in_bytes(data: &Data) -> Exact {
    data.over(&Data::bytes(1))
}

fn joined(words: impl IntoIterator<Item = impl ToString>) -> String {
    words.into_iter().map(|word| word.to_string()).collect::<Vec<_>>().join(" ")
}

/// A port's queues as traffic classes.
struct Classes<'a> {
    port: &'a Port,
    /// The queues of each class, from class 0 on. A round robin is one class, unless it is in the root qdisc.
    ranks: Vec<Vec<Rank>>,
    class_0_first: bool,
    /// Whether `ets` can be the root: its bands are strict ones and then those that share, and it has nothing else.
    is_ets: bool,
}

impl<'a> Classes<'a> {
    /// Without an order, class 0 is the highest, or with gates the lowest.
    fn of(port: &'a Port, order: Option<ClassOrder>) -> Result<Self, Error> {
        let shares = |rank: &Rank| port.queues[*rank].quantum.is_some();
        let is_plain = port.gates.is_empty() && port.queues.iter().all(|queue| !queue.preemptable);
        let is_ets = is_plain && port.queues.last_key().as_ref().is_some_and(shares);
        let class_0_first = is_ets || order.map_or(port.gates.is_empty(), |order| order == ClassOrder::Highest);
        let all: Vec<Rank> = port.queues.keys().collect();
        let mut ranks: Vec<Vec<Rank>> =
            all.chunk_by(|left, right| !is_ets && shares(left) && shares(right)).map(<[Rank]>::to_vec).collect();
        let differ = |pair: &&[Rank]| !port.openings(pair[0]).eq(port.openings(pair[1]));
        if let Some(pair) = ranks.iter().flat_map(|class| class.windows(2)).find(differ) {
            let [first, second] = [0, 1].map(|place| &port.queues[pair[place]].name);
            return Err(Error::new(format!(
                "tc has one gate for a whole round robin, but {first} and {second} have different windows"
            )));
        }
        if !class_0_first {
            ranks.reverse();
        }
        Ok(Self { port, ranks, class_0_first, is_ets })
    }

    /// The first queue of each class.
    fn firsts(&self) -> impl Iterator<Item = &Queue> {
        self.ranks.iter().map(|class| &self.port.queues[class[0]])
    }

    /// For each of the 16 priorities, a number that follows from its queue.
    fn map(&self, number: impl Fn(Rank) -> usize) -> String {
        let (queues, lowest) = (&self.port.queues, self.port.queues.len() - 1);
        let is_mapped = queues.iter().any(|queue| !queue.priorities.is_empty());
        let queue_of = |priority: u8| match is_mapped {
            true => queues.iter().position(|queue| queue.priorities.contains(&priority)),
            false => lowest.checked_sub(priority.into()),
        };
        joined((0..16).map(|priority| number(queue_of(priority).unwrap_or(lowest).into())))
    }

    /// The `ets` qdisc that has these queues as its bands.
    fn ets(&self, bands: &[Rank]) -> Result<Vec<String>, Error> {
        let quanta = bands.iter().filter_map(|&rank| self.port.queues[rank].quantum.as_ref());
        let quanta =
            quanta.map(|quantum| whole(in_bytes(quantum), "a quantum", "bytes")).collect::<Result<Vec<_>, _>>()?;
        let band_of = |rank: Rank| bands.iter().position(|band| *band == rank).unwrap_or(bands.len() - 1);
        let strict =
            Some(bands.len() - quanta.len()).filter(|count| *count > 0).map(|count| format!(" strict {count}"));
        Ok(vec![
            format!("ets bands {}{} quanta {}", bands.len(), strict.unwrap_or_default(), joined(quanta)),
            format!("priomap {}", self.map(band_of)),
        ])
    }

    /// For each class, its largest payload in bytes, or 0. `None` if taprio is not used, or cannot say them all.
    fn max_sdu(&self) -> Option<Vec<IBig>> {
        let payload = |class: &Vec<Rank>| {
            let mut limits = class.iter().map(|&rank| &self.port.queues[rank].max_packet);
            let limit = limits.next().filter(|first| limits.all(|other| other == *first))?;
            let Some(limit) = limit else { return Some(IBig::ZERO) };
            Some(whole(in_bytes(limit), "", "").ok()? - HEADER).filter(|payload| *payload > IBig::ZERO)
        };
        self.ranks.iter().map(payload).collect::<Option<_>>().filter(|_| !self.port.gates.is_empty())
    }

    fn schedule(&self) -> Result<Vec<String>, Error> {
        let (gates, mut lines) = (&self.port.gates, Vec::new());
        for (entry, before) in gates.iter().zip(gates.iter().cycle().skip(gates.len().saturating_sub(1))) {
            let open = self.firsts().enumerate().filter(|(_, queue)| entry.open.contains(&queue.name));
            let mask = open.fold(0, |mask, (class, _)| mask | 1 << class);
            let command = match (before.hold, entry.hold) {
                (_, true) => 'H',
                (true, false) => 'R',
                (false, false) => 'S',
            };
            let length = whole(entry.duration.exact() * power_of_ten(9), "gate entries", "nanoseconds")?;
            lines.push(format!("sched-entry {command} {mask:02x} {length}"));
        }
        Ok(lines)
    }

    /// The root qdisc from its kind on, line by line. Preemption needs the hardware to do the scheduling.
    fn root(&self) -> Result<Vec<String>, Error> {
        if self.is_ets {
            return self.ets(&self.ranks.concat());
        }
        let (port, count) = (self.port, self.ranks.len());
        let class_of = |rank: Rank| self.ranks.iter().position(|class| class.contains(&rank)).unwrap_or_default();
        let mut lines = vec![
            format!("{} num_tc {count}", if port.gates.is_empty() { "mqprio" } else { "taprio" }),
            format!("map {}", self.map(class_of)),
            format!("queues {}", joined((0..count).map(|class| format!("1@{class}")))),
        ];
        let preempts = self.firsts().any(|queue| queue.preemptable);
        let letters = self.firsts().map(|queue| if queue.preemptable { 'P' } else { 'E' });
        lines.extend(preempts.then(|| format!("fp {}", joined(letters))));
        let limits = self.max_sdu().filter(|limits| limits.iter().any(|limit| !limit.is_zero()));
        lines.extend(limits.map(|limits| format!("max-sdu {}", joined(limits))));
        lines.extend(self.schedule()?);
        lines.push(if port.gates.is_empty() {
            format!("hw {}", u8::from(preempts))
        } else {
            let offset = whole(port.gate_offset.exact() * power_of_ten(9), "the gate offset", "nanoseconds")?;
            format!("base-time {offset} {}", if preempts { "flags 0x2" } else { "clockid CLOCK_TAI" })
        });
        Ok(lines)
    }

    /// What a reader must know before running the commands.
    fn remarks(&self, device: &str) -> Vec<String> {
        let (port, side) = (self.port, if self.class_0_first { "first" } else { "last" });
        let any = |test: fn(&Queue) -> bool| port.queues.iter().any(test);
        let remarks = [
            (self.is_ets, format!("For a link of {}.", port.rate)),
            (!self.is_ets, format!("For hardware that serves class 0 {side}, on a link of {}.", port.rate)),
            (
                any(|queue| queue.freezes() || queue.regulator.is_some()),
                "tc has no setting for freeze or ATS, so bounds that rest on them may not hold on the device.".into(),
            ),
            (
                any(|queue| queue.preemptable),
                format!(
                    "Preemption also needs: ethtool --set-mm {device} pmac-enabled on tx-enabled on tx-min-frag-size 60"
                ),
            ),
            (
                port.gates.iter().any(|entry| entry.hold),
                "H begins a hold and R ends it. Only some builds of tc, and some drivers, take those two.".into(),
            ),
        ];
        remarks.into_iter().filter(|(applies, _)| *applies).map(|(_, remark)| format!("# {remark}")).collect()
    }
}

/// The comment and the `cbs` qdisc for a shaped queue.
fn cbs(bounds: &Bounds, id: QueueId, slope: &Rate) -> Result<[String; 2], Error> {
    let (limits, link) = (bounds.queue(id), &bounds.network.ports[id.port].rate);
    let (idle, link) = (whole(kilobits(slope), "slopes", "kbit/s")?, whole(kilobits(link), "the link rate", "kbit/s")?);
    let remark = if limits.credit_ceiling.is_none() {
        "; its credit has no proven ceiling, so hicredit is left wide open"
    } else {
        ""
    };
    let high = limits.credit_ceiling.as_ref().map_or(i32::MAX.into(), |ceiling| in_bytes(ceiling).ceil());
    let low = limits.credit_floor.as_ref().map(|floor| in_bytes(floor).floor()).unwrap_or_default();
    Ok([
        format!("# {}{remark}", bounds.network.queue(id).name),
        format!("cbs idleslope {idle} sendslope {} hicredit {high} locredit {low} offload 0", &idle - link),
    ])
}

pub(crate) fn tc_commands(
    scenario: &Scenario,
    index: PortId,
    device: Option<&str>,
    order: Option<ClassOrder>,
) -> Result<String, Error> {
    // Slopes are rounded up to whole kbit/s first, so that the credits suit what the device gets.
    let mut rounded = scenario.clone();
    let port = &scenario.ports[index];
    for (queue, slope) in port.queues.iter_enumerated().filter_map(|(queue, entry)| Some((queue, entry.idle_slope()?)))
    {
        let slope = Exact::from(kilobits(slope).ceil() * KILOBIT).min(port.rate.exact().clone());
        rounded.set(Owner::Queue(QueueId { port: index, rank: queue }).with(Field::IdleSlope), slope);
    }
    let (bounds, classes) = (Bounds::of(&Network::of(&rounded)?), Classes::of(port, order)?);
    // No name may break out of the command.
    let device = device
        .unwrap_or(&port.name)
        .replace(|letter: char| !letter.is_ascii_alphanumeric() && !"._-".contains(letter), "_");
    let overhead = whole(in_bytes(&port.overhead), "the overhead", "bytes")?;
    let stab = if overhead.is_zero() { String::new() } else { format!(" stab overhead {overhead}") };
    let mut lines = classes.remarks(&device);
    lines.push(format!(
        "tc qdisc replace dev {device} parent root handle 100:{stab} {}",
        classes.root()?.join(CONTINUED)
    ));
    for (class, ranks) in classes.ranks.iter().enumerate() {
        let id = QueueId { port: index, rank: ranks[0] };
        let [comment, qdisc] = match (rounded.queue(id).idle_slope(), &rounded.queue(id).quantum) {
            (Some(slope), _) => cbs(&bounds, id, slope)?,
            (_, Some(_)) if !classes.is_ets => {
                let names: Vec<&str> = ranks.iter().map(|&rank| &port.queues[rank].name[..]).collect();
                [format!("# {}", names.join(", ")), classes.ets(ranks)?.join(CONTINUED)]
            }
            _ => continue,
        };
        lines.extend([comment, format!("tc qdisc replace dev {device} parent 100:{:x} {qdisc}", class + 1)]);
    }
    let queues = classes.ranks.iter().flatten().map(|&rank| &port.queues[rank]);
    let has_unsaid_limits = classes.max_sdu().is_none() && queues.clone().any(|queue| queue.max_packet.is_some());
    let hints = Hints {
        max_packets: queues.clone().filter(|_| has_unsaid_limits).map(|queue| queue.max_packet.clone()).collect(),
        name: port.name.clone(),
        rate: Some(port.rate.clone()),
        latency: port.latency.clone(),
        gate_offset: port.gate_offset.clone(),
        class_0_is_highest: Some(classes.class_0_first),
        classes: queues.map(|queue| (queue.name.clone(), queue.freezes(), queue.regulator)).collect(),
        ..Hints::default()
    };
    lines.push(hints.comment()?);
    Ok(lines.join("\n") + "\n")
}
