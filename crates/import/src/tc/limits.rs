//! What Linux takes. The figures are those of Linux 6.12 and of iproute2.

use lastbit_engine::numbers::quantity::{Rate, Time};

use super::classes::bytes;
use super::gates::nanoseconds;
use crate::recording::SHORTEST_FRAME;

/// So many packets fit a queue that nobody has given a length.
pub(super) const USUAL_QUEUE_LENGTH: i64 = 1000;

/// `tc` builds its request to the kernel in so many bytes, and the other figures are what the parts take of them.
const REQUEST: usize = 1024;
const FIXED_PARTS: usize = 152;
const BASE_TIME: usize = 12;
const CLASS: usize = 12;
const VALUE_OF_CLASS: usize = 8;
const ENTRY: usize = 28;

/// What decides whether a `taprio` command is accepted.
pub(super) struct Taprio<'a> {
    pub entries: Vec<Time>,
    pub rate: &'a Rate,
    /// Other than 0.
    pub has_base_time: bool,
    /// The lengths of the lists `fp` and `max-sdu`.
    pub lists: [usize; 2],
}

impl Taprio<'_> {
    fn most_entries(&self) -> usize {
        let [preemption, sizes] = self.lists;
        let classes = CLASS * preemption.max(sizes) + VALUE_OF_CLASS * (preemption + sizes);
        REQUEST.saturating_sub(FIXED_PARTS + BASE_TIME * usize::from(self.has_base_time) + classes) / ENTRY
    }

    /// Why it is not.
    pub fn fault(&self) -> Option<String> {
        let count = self.entries.len();
        if count > self.most_entries() {
            let most = self.most_entries();
            return Some(format!("tc has room for at most {most} gate entries in this command, and there are {count}"));
        }
        let shortest = bytes(SHORTEST_FRAME.into()) / self.rate;
        if let Some((entry, number)) = self.entries.iter().zip(1..).find(|(entry, _)| **entry < shortest) {
            return Some(format!(
                "taprio takes no gate entry shorter than {SHORTEST_FRAME} B on the link, or {shortest}, and entry {number} lasts {entry}"
            ));
        }
        let cycle: Time = self.entries.iter().cloned().sum();
        (cycle > nanoseconds(i32::MAX.into()))
            .then(|| format!("taprio takes no cycle longer than 2.147 s, and this one lasts {cycle}"))
    }
}
