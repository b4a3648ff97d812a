//! The series and panels of a figure, by which they are hidden, shown and explained.

use std::sync::LazyLock;

use lastbit_engine::Error;
use lastbit_engine::bound::Method;
use lastbit_engine::error::suggestion;
use lastbit_engine::model::scenario::{MOST_LINES, Plot};
use serde::{Deserialize, Serialize};

static LINE_IDS: LazyLock<Vec<String>> =
    LazyLock::new(|| (1..=MOST_LINES).map(|line| format!("line-{line}")).collect());

macro_rules! parts {
    ($($variant:ident $id:literal $($meaning:literal)?,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub enum Part {
            $($variant,)*
            /// One method's bar or line.
            Method(Method),
            /// All that the calculator's line of this index draws.
            Line(usize),
        }

        impl Part {
            /// Its name in commands, lessons and tables.
            pub fn id(self) -> &'static str {
                match self {
                    $(Self::$variant => $id,)*
                    Self::Method(method) => method.id(),
                    Self::Line(index) => LINE_IDS.get(index).map_or("line", String::as_str),
                }
            }

            pub fn from_id(id: &str) -> Option<Self> {
                match id {
                    $($id => Some(Self::$variant),)*
                    _ if id.starts_with("line-") && Method::from_id(id).is_err() => {
                        LINE_IDS.iter().position(|line| line == id).map(Self::Line)
                    }
                    _ => Method::from_id(id).ok().map(Self::Method),
                }
            }

            /// As [`Self::from_id`], with a suggestion for an id that is unknown.
            pub(crate) fn find(id: &str) -> Result<Self, Error> {
                let known = [$($id,)* "line-1"].into_iter().chain(Method::ALL.map(Method::id));
                let unknown = || Error::new(format!("there is no series \"{id}\"; {}", suggestion(id, known)));
                Self::from_id(id).ok_or_else(unknown)
            }

            /// Whether it is one of the [`EXTRAS`] that this plot can have.
            pub fn is_extra_of(self, plot: Plot) -> bool {
                match self {
                    Self::Events => matches!(plot, Plot::Timeline | Plot::Credit),
                    Self::Slowest => plot == Plot::Timeline,
                    Self::Corrected | Self::Lag => plot == Plot::Claim,
                    Self::LinkDelay => plot == Plot::Network,
                    Self::Terms | Self::Convolution | Self::Output => matches!(plot, Plot::Curves | Plot::MaxPlus),
                    _ => false,
                }
            }

            /// One line on what a series shows.
            pub fn meaning(self) -> &'static str {
                match self {
                    $(Self::$variant => concat!($($meaning)?),)*
                    Self::Method(method) => method.formula(),
                    Self::Line(_) => "A line of the calculator draws this.",
                }
            }
        }
    };
}

parts! {
    Arrival "arrival" "The most that may arrive in any interval. On the link: when a packet arrives.",
    Service "service" "The least that the port serves, in whole packets. It allows for a largest packet at every height, so its distance from α can be more than the bound.",
    OwnCurve "method" "The chosen method's own curve. Its bound is the distance between the traffic and the server.",
    Convolution "convolution" "The least that leaves if the source is greedy.",
    Output "output" "An arrival curve for the queue's output.",
    Pinned "pinned" "The state that was pinned.",
    Arrived "arrived" "All the data whose last bit has arrived.",
    Departed "departed" "All the data whose last bit has left.",
    Waiting "waiting" "The queue has a packet that is not being sent.",
    Sending "sending" "A packet is on the wire.",
    Closed "closed" "The queue may not send, and its credit holds.",
    Lost "lost" "The gate is open, but the head packet would not end before it closes.",
    CutCost "cut" "The bytes that a cut adds: 16 to close a fragment, and 8 to open the next.",
    Hold "hold" "No preemptable fragment starts, and one on the wire is cut.",
    Quantum "quantum" "What the queue gains for each turn.",
    Held "held" "The regulator holds a packet back.",
    Eligible "eligible" "When the regulator lets a packet join its queue.",
    Bucket "bucket" "A token bucket.",
    Frozen "frozen" "The credit holds while a higher unshaped queue sends.",
    Ceiling "ceiling" "No traffic within the contracts takes the credit above this.",
    Floor "floor" "The debt that one largest packet leaves.",
    Bound "bound" "The least proven bound.",
    Unsafe "unsafe" "A published bound that is no guarantee.",
    Packets "packets" "Each packet's delay, at the time that it leaves.",
    Exceeding "exceeding" "Delay beyond what a bound promised.",
    Exceeded "exceeded" "Delay beyond what a bound promised.",
    Worst "worst" "The longest delay in the simulation.",
    Simulated "simulated" "The longest delay in the simulation.",
    Selected "selected" "The selected packet.",
    Claim "claim" "What the claim says. A service curve β promises A ⊗ β.",
    Violation "violation" "Where the trace breaks the claim.",
    Sojourn "stay" "From a packet's arrival to its departure.",
    Hops "hops" "One port's share of the bound.",
    Latency "latency" "A port's fixed delay.",
    Deadline "deadline" "The longest delay that the flow can bear.",
    Unstable "unstable" "More may arrive than is guaranteed, or there is no proof.",
    Invalid "invalid" "The scenario cannot have these values.",
    Present "present" "The scenario as it is now.",
    Heat "heat" "The values in this range.",
    Negative "negative" "The values in this range.",
    Measured "measured" "The empirical arrival curve.",
    Delay "delay" "The delay bound, as a distance.",
    Backlog "backlog" "The backlog bound, as a distance.",
    First "first" "Where the claim first fails.",
    Zero "zero" "A credit of 0.",
    Level "level" "The credit, or the deficit.",
    Events "events" "A packet's arrival, start and departure, and when the credit is regained.",
    Terms "terms" "The worst that can happen to one packet, term by term. Its delay is how far this lies from α.",
    Wait "wait" "A part of the slowest packet's delay.",
    CreditWait "credit-wait" "After each packet the shaper pauses, until its credit is back at 0. That holds the queue to its idleSlope.",
    Formulas "formulas" "How a bound is made up.",
    Pointed "pointed" "What the pointer is on.",
    Met "met" "The bound is within the deadline.",
    Conditional "conditional" "The bound is within the deadline, but rests on an open assumption.",
    Missed "missed" "The deadline is not guaranteed.",
    LinkDelay "link-delay" "Each link is shaded by the longest bound of its queues.",
    Corrected "corrected" "What holds for packets, in place of the fluid's claim.",
    Queued "queued" "The data that has arrived and not left with its last bit.",
    Lag "lag" "The most by which the output is later than promised.",
    Guess "guess" "What you predicted.",
    Answer "answer" "The point that was asked for.",
    Up "up" "The bound with a tenth more of this parameter.",
    Down "down" "The bound with a tenth less of this parameter.",
    Slopes "slopes" "How fast the credit falls and grows.",
    Durations "durations" "A packet's time on the wire, and the claim's latency.",
    Guides "guides" "The instants that the time axis names.",
    // The panels.
    Effects "effects",
    Map "map",
    Port "port",
    Slack "slack",
    Slowest "slowest" "The packet that took longest, from its arrival to its last bit, by what it waited for.",
    Curves "curves",
    Bars "bars",
    Data "data",
    Lanes "lanes" "Which queue has a packet on the wire, and which ones wait. Higher queues go first.",
    Credit "credit" "A shaped queue may start a packet only while its credit is at least 0. Sending spends it, and it grows back at the idleSlope.",
    Deficit "deficit" "In its turn, a queue sends the packets that its deficit pays for. It then gains its quantum and goes to the end of the round.",
    Tokens "tokens",
    DelayPanel "delay-panel",
    Trace "trace",
    Sweep "sweep",
    Fit "fit",
}

/// Series that are drawn only when asked for, with their descriptions.
pub const EXTRAS: [(Part, &str); 8] = [
    (Part::Terms, "The terms of the bound"),
    (Part::Slowest, "What the slowest packet waited for"),
    (Part::Convolution, "α ⊗ β, the least output of a greedy source"),
    (Part::Output, "α ⊘ β, an arrival curve of the output"),
    (Part::Events, "a(n), e(n), d(n) and e*(n) on the credit"),
    (Part::Corrected, "The claim as corrected for packets"),
    (Part::Lag, "How far the output lags a service curve"),
    (Part::LinkDelay, "Shade the links by delay"),
];
