//! Where a device may not be the port that was read from it. Each clause completes "holds if …".

use std::rc::Rc;

use lastbit_engine::model::scenario::{Port, Queue};

use super::bands::{PRIO_MAP, priority_map};
use super::classes::{Class, bytes, kilobits};
use super::devices::{Device, Devices};
use super::ethtool::FRAGMENTS;
use super::gates::nanoseconds;
use super::limits::{Taprio, USUAL_QUEUE_LENGTH};
use super::qdisc::{Mode, Qdisc};

/// Qdiscs that hold no packets on the way out.
const EMPTY: [&str; 4] = ["noqueue", "mq", "clsact", "ingress"];

struct Review<'a> {
    device: &'a Device,
    classes: &'a [Class],
    port: &'a Port,
    clauses: Vec<String>,
}

pub(super) fn assumptions(device: &Device, classes: &[Class], port: &Port) -> Vec<String> {
    let mut review = Review { device, classes, port, clauses: Vec::new() };
    review.root();
    review.queues();
    for qdisc in device.qdiscs.iter().filter(|qdisc| qdisc.is_modelled()) {
        review.modelled(qdisc);
    }
    review.left_out();
    review.link();
    review.clauses
}

fn names<'a>(queues: impl IntoIterator<Item = &'a Queue>) -> String {
    queues.into_iter().map(|queue| &queue.name[..]).collect::<Vec<_>>().join(", ")
}

/// What a scenario may have, and no command sets up.
pub(super) fn beyond_tc(port: &Port) -> Vec<String> {
    let regulated = names(port.queues.iter().filter(|queue| queue.regulator.is_some()));
    let frozen = names(port.queues.iter().filter(|queue| queue.freezes()));
    let clauses = [
        (!regulated.is_empty()).then(|| format!("the device has ATS for {regulated}, which tc cannot set up")),
        (!frozen.is_empty()).then(|| format!("the device freezes the credit of {frozen}, which tc cannot set up")),
    ];
    clauses.into_iter().flatten().collect()
}

/// What packets meet before they reach the device's own qdiscs.
pub(super) fn above_the_device<'d>(devices: &'d Devices, device: &'d Device) -> impl Iterator<Item = String> {
    let holding = devices.stacked_on(device).filter(|(_, qdisc)| !EMPTY.contains(&&qdisc.kind[..]));
    holding.map(|(vlan, qdisc)| {
        format!("the {:.40} on {}, of line {}, delays no packet", qdisc.kind, vlan.name, qdisc.line)
    })
}

/// Whether two queues can be ready at once, with nothing but their order to choose between them.
pub(super) fn order_matters(port: &Port) -> bool {
    port.queues.iter_enumerated().any(|(rank, queue)| {
        port.queues.iter_enumerated().take(rank.into()).any(|(higher_rank, higher)| {
            let take_turns = queue.quantum.is_some() && higher.quantum.is_some();
            let mut together = port.openings(rank).zip(port.openings(higher_rank));
            let meet = port.gates.is_empty() || together.any(|(own, other)| own && other);
            meet && !take_turns && queue.preemptable == higher.preemptable
        })
    })
}

impl Review<'_> {
    fn assume(&mut self, applies: bool, clause: impl Into<String>) {
        self.clauses.extend(applies.then(|| clause.into()));
    }

    fn root(&mut self) {
        if let Some([new, old]) = self.device.replaced {
            self.clauses.push(format!("line {new} takes the place of the qdisc of line {old}"));
        }
        let Some(root) = self.device.root().filter(|root| root.is_modelled()) else {
            self.clauses.push("each child of the root is a traffic class, above one that is unshaped".into());
            return;
        };
        let accepts = format!("Linux accepts the {} of line {}", root.kind, root.line);
        let has_map = root.kind == "cbs" || priority_map(root, self.classes.len()).is_some();
        self.assume(!has_map, format!("{accepts}, though its default map names classes that are not there"));
        let is_software =
            if root.kind == "taprio" { root.mode() != Mode::Offload } else { root.offload == Some(false) };
        self.assume(is_software && root.preemptable.contains(&true), format!("{accepts}, though fp needs offload"));
        let has_stab = |child: &&Rc<Qdisc>| child.overhead.is_some() && child.parent != root.parent;
        let child = self.device.qdiscs.iter().find(has_stab).filter(|child| root.kind != "mqprio" && !child.is_shown);
        self.clauses.extend(child.map(|child| {
            format!("Linux accepts the stab of line {}, though it takes one only on a root or below mqprio", child.line)
        }));
        if root.kind == "taprio" {
            self.taprio(root, &accepts);
        }
        self.assume(
            ["prio", "ets"].contains(&&root.kind[..]) && root.offload != Some(true),
            format!("the driver takes a packet from the software {} only when the link is free", root.kind),
        );
    }

    fn taprio(&mut self, root: &Qdisc, accepts: &str) {
        let schedule = &root.schedule;
        let command = Taprio {
            entries: schedule.entries.iter().map(|entry| nanoseconds(entry.nanoseconds)).collect(),
            rate: &self.port.rate,
            has_base_time: schedule.base_time != Some(0),
            lists: [root.preemptable.len(), root.max_sdu.len()],
        };
        let fault = command.fault().filter(|_| !root.is_shown);
        self.clauses.extend(fault.map(|fault| format!("{accepts}, though {fault}")));
        self.assume(
            schedule.running.as_ref().is_some_and(|running| *running != schedule.entries),
            "the pending schedule has taken the place of the running one",
        );
        match root.mode() {
            Mode::Offload => {}
            Mode::Software => {
                self.clauses.push("the software taprio and its driver keep to the gates as hardware would".into());
                self.clauses.extend(self.device.late_child.map(|line| {
                    format!(
                        "taprio still runs after line {line}: a new child stops its timer until its command is repeated"
                    )
                }));
            }
            Mode::TxtimeAssist => {
                self.clauses.push("txtime-assist loses no time at the end of a gate entry, and etf is punctual".into());
                self.assume(
                    order_matters(self.port),
                    "classes that share a gate entry never wait in it together, as txtime-assist serves them in the order of arrival",
                );
            }
        }
    }

    /// Whether each class is one queue that keeps its packets in order.
    fn queues(&mut self) {
        let Some(root) = self.device.root().filter(|root| ["mqprio", "taprio"].contains(&&root.kind[..])) else {
            return;
        };
        if root.mode() == Mode::TxtimeAssist {
            return;
        }
        let has_child = |class: &Class| {
            self.device.qdiscs.iter().any(|qdisc| self.device.queue_of(qdisc).is_some_and(|queue| class.has(queue)))
        };
        let those = |test: &dyn Fn(&Class) -> bool| {
            names(self.classes.iter().filter(|class| test(class)).flat_map(|class| &class.queues))
        };
        let bare = those(&|class| root.kind == "mqprio" && !has_child(class));
        let spread = those(&|class| class.range.1 > 1);
        let sharing = those(&|class| self.classes.iter().filter(|other| other.overlaps(class)).count() > 1);
        self.assume(
            !bare.is_empty(),
            format!("the default qdisc of {bare} is first in, first out, which the usual fq_codel is not"),
        );
        self.assume(!spread.is_empty(), format!("the several hardware queues of {spread} act as one queue each"));
        self.assume(
            !sharing.is_empty(),
            format!("{sharing} do not delay each other in the hardware queue that they share"),
        );
    }

    fn class_of(&self, qdisc: &Qdisc) -> Option<&Class> {
        let queue = self.device.queue_of(qdisc)?;
        self.classes.iter().find(|class| class.has(queue))
    }

    /// The bytes that a qdisc adds to each length. Only the `stab` of the first qdisc that a packet meets counts, and
    /// no packet meets a root that merely stands for the hardware's queues.
    fn counted_overhead(&self, qdisc: &Qdisc) -> i64 {
        let is_met = |above: &&Qdisc| !["mq", "mqprio"].contains(&&above.kind[..]) && above.mode() != Mode::Offload;
        self.device.ancestry(qdisc).filter(is_met).last().and_then(|first| first.overhead).unwrap_or(0)
    }

    fn modelled(&mut self, qdisc: &Qdisc) {
        let kind = &qdisc.kind[..];
        let is_software = qdisc.offload != Some(true) && qdisc.mode() != Mode::Offload;
        let counted = bytes(self.counted_overhead(qdisc));
        let overhead = &self.port.overhead;
        self.assume(
            is_software && ["cbs", "ets", "taprio"].contains(&kind) && counted != *overhead,
            format!("the software {kind} counts {overhead} of overhead, though the stab that reaches it has {counted}"),
        );
        self.assume(
            kind == "ets" && qdisc.classes.is_some_and(|bands| bands > qdisc.strict + qdisc.quanta.len() as i64),
            "the MTU is 1500 B, from which ets takes the quanta that are not given",
        );
        let Some(idle_slope) = qdisc.cbs.idle_slope else { return };
        let needed = kilobits(idle_slope) - &self.port.rate;
        let stated = kilobits(qdisc.cbs.send_slope.unwrap_or(0));
        self.assume(
            stated != needed,
            format!("the cbs of line {} has a sendslope of {needed}, not {stated}", qdisc.line),
        );
        let is_gated = self.port.gates.iter().any(|entry| entry.open.len() < self.port.queues.len());
        let is_under_software =
            self.device.root().is_some_and(|root| root.kind == "taprio" && root.mode() != Mode::Offload);
        self.assume(
            is_gated && (is_software || is_under_software),
            "cbs earns no credit behind a closed gate, though Linux's does unless both it and taprio are offloaded",
        );
        self.assume(
            is_software && self.port.queues.len() > 1,
            "cbs earns credit while it waits for the link, though Linux's software cbs earns none from 0 up",
        );
    }

    /// `pfifo_fast` has three bands, which it picks by priority.
    fn keeps_order(&self, qdisc: &Qdisc) -> bool {
        let band = |priority: &u8| PRIO_MAP[usize::from(*priority)];
        let has_one_band = |queue: &Queue| queue.priorities.windows(2).all(|pair| band(&pair[0]) == band(&pair[1]));
        match &qdisc.kind[..] {
            "pfifo" | "bfifo" => true,
            "pfifo_fast" => self.class_of(qdisc).is_some_and(|class| class.queues.iter().all(has_one_band)),
            "etf" => self.device.root().is_some_and(|root| root.mode() == Mode::TxtimeAssist),
            kind => EMPTY.contains(&kind),
        }
    }

    fn left_out(&mut self) {
        let has_classes = self.device.root().is_some_and(Qdisc::is_modelled);
        let mut kinds = Vec::new();
        for qdisc in &self.device.qdiscs {
            // A listing also has the hardware queues that no class uses.
            let is_unused = has_classes && self.device.queue_of(qdisc).is_some() && self.class_of(qdisc).is_none();
            if is_unused {
                continue;
            }
            let kind = &qdisc.kind;
            let line = qdisc.line;
            self.clauses
                .extend(qdisc.unmodelled.iter().map(|what| format!("the {what} of line {line} delays no packet")));
            let is_ample = |limit: &str| {
                kind == "pfifo"
                    && limit.trim_end_matches('p').parse().is_ok_and(|count: i64| count >= USUAL_QUEUE_LENGTH)
            };
            if let Some(limit) = qdisc.limit.as_ref().filter(|limit| !is_ample(limit)) {
                self.clauses.push(format!("the {kind} of line {line} never reaches its limit of {limit:.20}"));
            }
            if !qdisc.is_modelled() && !self.keeps_order(qdisc) && !kinds.contains(&kind) {
                kinds.push(kind);
                self.clauses.push(format!("{kind:.40}, as on line {line}, neither delays, reorders nor drops packets"));
            }
        }
        let unread = [("class", self.device.class), ("filter", self.device.filter), ("filter", self.device.hook)];
        for (what, line) in unread.into_iter().filter_map(|(what, line)| Some((what, line?))) {
            self.clauses.push(format!("no tc {what}, as on line {line}, delays or drops packets"));
        }
    }

    fn link(&mut self) {
        let link = &self.device.link;
        if self.port.queues.iter().any(|queue| queue.preemptable) {
            self.assume(link.preempts().is_none(), "preemption is active, as ethtool --show-mm tells");
            let fragment = self.port.min_fragment.clone().unwrap_or(bytes(FRAGMENTS[0]));
            self.assume(
                link.fragment.map(bytes) != Some(fragment.clone()),
                format!("the least fragment is {fragment}"),
            );
        }
        self.clauses.extend(
            link.unknown.iter().map(|name| format!("{name} makes ethtool change neither speed nor preemption")),
        );
        let rate = &self.port.rate;
        let speed = link.speed.clone().and_then(Result::ok).map(|megabits| kilobits(megabits).times(1000));
        self.assume(
            link.negotiates || speed.is_some_and(|speed| speed < *rate),
            format!("the link runs at {rate}, whatever ethtool sets or shows"),
        );
        self.assume(
            link.has_set_channels,
            "the hardware queues are still there after ethtool has changed their number",
        );
        self.assume(link.is_half_duplex, "the link is full duplex");
        self.assume(link.takes_pauses, "the link partner sends no pause frames");
        self.assume(link.sleeps, "Energy-Efficient Ethernet never puts the link to sleep");
    }
}
