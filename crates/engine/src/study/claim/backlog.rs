//! A queue's backlog, A − A*: its packets from their arrival until their last bit has left.

use dashu_int::IBig;

use super::scan::Subject;
use super::verdict::{Excess, Verdict, Violation};
use crate::model::id::{PortId, QueueId};
use crate::numbers::quantity::Data;
use crate::sim::{PacketId, Tick, Ticks, Trace};

impl Subject<'_> {
    /// In wire bits, as each packet has joined it. A packet that leaves at that very instant is gone.
    pub(super) fn backlogs(self) -> Vec<u64> {
        match self.port.starts {
            Ticks::Narrow(_) | Ticks::Wide(_) => self.backlogs_in::<i128>(),
            Ticks::Big(_) => self.backlogs_in::<IBig>(),
        }
    }

    fn backlogs_in<T: Tick>(self) -> Vec<u64> {
        let mut backlogs = Vec::with_capacity(self.len());
        let mut backlog = 0;
        let mut oldest = 0;
        for index in 0..self.len() {
            let now: T = self.entry(index);
            while oldest < index && self.port.departure::<T>(self.place(oldest)) <= now {
                backlog -= self.port.wire_bits(self.place(oldest));
                oldest += 1;
            }
            backlog += self.port.wire_bits(self.place(index));
            backlogs.push(backlog);
        }
        backlogs
    }
}

/// For each packet, whether it takes the backlog beyond a limit.
pub(super) fn overflows(backlogs: &[u64], limit: &Data) -> Vec<bool> {
    backlogs.iter().map(|&backlog| Data::bits(backlog) > *limit).collect()
}

pub(super) fn verdict(subject: Subject<'_>, trace: &Trace, port: PortId, limit: &Data) -> Verdict {
    let backlogs = subject.backlogs();
    let first = overflows(&backlogs, limit).into_iter().position(|overflows| overflows);
    let violation = first.map(|index| {
        let now = subject.entry(index);
        // Others may arrive at the same instant.
        let last = (index..subject.len()).take_while(|&later| subject.entry::<IBig>(later) == now).last();
        Violation {
            excess: Excess::TooMuch(Data::bits(backlogs[last.unwrap_or(index)]) - limit),
            time: trace.time(now),
            packet: Some(PacketId { port, place: subject.place(index) }),
            window_start: 0,
        }
    });
    Verdict { violation, ..Verdict::default() }
}

/// The greatest in a run.
pub fn peak_backlog(trace: &Trace, queue: QueueId) -> Data {
    Data::bits(Subject::of_queue(trace, queue).backlogs().into_iter().max().unwrap_or(0))
}
