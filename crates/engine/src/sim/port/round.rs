//! Deficit round robin among the queues of a port that have a quantum, as in Linux's `sch_ets`.

use serde::{Deserialize, Serialize};

use crate::model::network::Port;
use crate::sim::tick::Tick;

/// A queue's deficit in bits, from each of these times on. Several may share a time. `C` is a column of times.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Deficits<C> {
    pub times: C,
    pub levels: Vec<u64>,
}

#[derive(Clone)]
pub(in crate::sim) struct Account<T> {
    quantum: u64,
    deficit: u64,
    /// `None` in a summary.
    pub log: Option<Deficits<Vec<T>>>,
}

#[derive(Clone)]
pub(in crate::sim) struct Round<T> {
    /// The queues with packets waiting. The first has the turn.
    order: Vec<usize>,
    /// One for each queue of the port.
    pub accounts: Vec<Account<T>>,
}

impl<T: Tick> Account<T> {
    fn set(&mut self, deficit: u64, now: &T) {
        self.deficit = deficit;
        if let Some(log) = &mut self.log {
            log.times.push(now.clone());
            log.levels.push(deficit);
        }
    }

    fn gain(&mut self, turns: u64, now: &T) {
        self.set(self.deficit + turns * self.quantum, now);
    }

    /// The turns that must end before it can pay for a packet.
    fn turns_short_of(&self, wire_bits: u64) -> u64 {
        wire_bits.saturating_sub(self.deficit).div_ceil(self.quantum)
    }
}

impl<T: Tick> Round<T> {
    pub fn new(port: &Port, keep: bool) -> Self {
        let accounts = port.queues.iter().map(|queue| Account {
            quantum: queue.quantum.as_ref().map_or(0, |quantum| quantum.whole_bits()),
            deficit: 0,
            log: (keep && queue.quantum.is_some()).then(Deficits::default),
        });
        Self { order: Vec::new(), accounts: accounts.collect() }
    }

    /// A queue gets a packet while none of its own is waiting.
    #[inline(never)]
    pub fn join(&mut self, queue: usize, now: &T) {
        self.order.push(queue);
        let account = &mut self.accounts[queue];
        account.set(account.quantum, now);
    }

    /// A queue's last waiting packet has started.
    pub fn leave(&mut self, queue: usize, now: &T) {
        self.order.retain(|other| *other != queue);
        self.accounts[queue].set(0, now);
    }

    /// The queue whose packet goes, which is charged for it. `head` gives the wire bits of a queue's first packet, or
    /// `None` if the queue is passed over.
    pub fn choose(&mut self, now: &T, head: impl Fn(usize) -> Option<u64>) -> Option<usize> {
        // The rounds in which none can pay go by in one step, however small the quanta are.
        let shortfalls = self.order.iter().filter_map(|&queue| Some(self.accounts[queue].turns_short_of(head(queue)?)));
        let idle_rounds = shortfalls.min()?;
        if idle_rounds > 0 {
            self.order.sort_by_key(|&queue| head(queue).is_some());
            for &queue in self.order.iter().filter(|&&queue| head(queue).is_some()) {
                self.accounts[queue].gain(idle_rounds, now);
            }
        }
        loop {
            let mut heads =
                self.order.iter().enumerate().filter_map(|(place, &queue)| Some((place, queue, head(queue)?)));
            let (place, queue, wire_bits) = heads.next()?;
            let account = &mut self.accounts[queue];
            if wire_bits <= account.deficit {
                account.set(account.deficit - wire_bits, now);
                return Some(queue);
            }
            account.gain(1, now);
            self.order[place..].rotate_left(1);
        }
    }
}
