//! Decides a claim exactly.

use dashu_int::IBig;

use super::scan::{Finding, Promises, Scan, Subject};
use super::verdict::{Excess, Verdict, Violation};
use super::{Claim, Model, backlog};
use crate::model::id::QueueId;
use crate::numbers::quantity::{Data, Rate, Time};
use crate::sim::{PacketId, Trace};

/// How far A ⊗ β is above A* just before packet `index` departs, `late` after its promise.
fn shortfall(subject: Subject<'_>, trace: &Trace, first: &Finding, rate: &Rate, latency: &Time) -> Data {
    let until = trace.time(subject.port.departure(subject.place(first.index))) - latency;
    let mut free_at = &until - &first.excess;
    let mut owed = Data::ZERO;
    for index in first.index..subject.len() {
        free_at = free_at.max(trace.time(subject.entry(index)));
        if free_at >= until {
            break;
        }
        let size = Data::bits(subject.port.wire_bits(subject.place(index)));
        owed = owed + size.clone().min(rate * (&until - &free_at));
        free_at = free_at + size / rate;
    }
    owed
}

impl Claim {
    pub fn check(&self, trace: &Trace) -> Verdict {
        if self.model == Model::Contract {
            return self.contracts(trace);
        }
        let subject = Subject::of(self, trace);
        if let Model::Backlog(limit) = &self.model {
            return backlog::verdict(subject, trace, self.port, limit);
        }
        let narrow = Scan::<i128>::of(self, trace).map(|scan| scan.findings());
        let [first, most] = narrow.or_else(|| Some(Scan::<IBig>::of(self, trace)?.findings())).unwrap_or_default();
        let violation = first.map(|first| {
            let place = subject.place(first.index);
            let excess = &first.excess;
            let size = match &self.model {
                Model::Service { rate, latency } => Excess::Short(shortfall(subject, trace, &first, rate, latency)),
                Model::Bucket { rate, .. } => Excess::TooMuch(rate * excess),
                Model::Spacing { .. } => Excess::Early(excess.clone()),
                _ => Excess::Late(excess.clone()),
            };
            let time = if self.model.is_about_a_server() {
                trace.time(subject.port.departure(place)) - excess
            } else {
                trace.time(subject.entry(first.index))
            };
            Violation {
                time,
                packet: Some(PacketId { port: self.port, place }),
                window_start: first.window_start,

                excess: size,
            }
        });
        let tightest_window = most.as_ref().map_or(0, |most| most.window_start);
        Verdict { violation, most_excess: most.map(|most| most.excess), tightest_window }
    }

    pub fn promises(&self, trace: &Trace) -> Promises {
        let narrow = Scan::<i128>::of(self, trace).map(|scan| scan.promises());
        let wide = || Some(Scan::<IBig>::of(self, trace)?.promises());
        let mut promises = narrow.or_else(wide).expect("big integers hold any time");
        if let Model::Backlog(limit) = &self.model {
            promises.is_broken = backlog::overflows(&Subject::of(self, trace).backlogs(), limit);
        }
        promises
    }

    fn contracts(&self, trace: &Trace) -> Verdict {
        let flows = trace.network.flows_in(QueueId { port: self.port, rank: self.queue.unwrap_or_default() });
        let first = flows.filter_map(|flow| trace.flows[flow].breach.as_ref()).min_by_key(|breach| &breach.time);
        let violation = first.map(|breach| Violation {
            time: breach.time.clone(),
            packet: trace.find(self.port, breach.packet),
            window_start: 0,

            excess: Excess::Breach(breach.clone()),
        });
        Verdict { violation, ..Verdict::default() }
    }
}
