//! What the text of an import may leave open, and a user can settle.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ImportQuestion {
    Rate,
    Overhead,
    /// The most that a switch takes.
    Latency,
    ClassOrder,
    /// Which of these devices to read.
    Device(Vec<String>),
    /// The value of a script's variable, or what a command of it prints.
    Variable(String),
    /// Whether a command of a script succeeds.
    Success(String),
    /// Which packets of a capture load the port.
    Direction,
    /// Which of these sheets of a workbook to read.
    Sheet(Vec<String>),
    Encoding,
    /// Which of these columns has the times.
    TimeColumn(Vec<String>),
    TimeUnit,
    DateOrder,
    LengthColumn(Vec<String>),
    SizeUnit,
    /// Which of these columns gives the streams their queues.
    PriorityColumn(Vec<String>),
    /// What stands between the nodes of a path.
    PathSeparator,
    Decimal,
    FitRate,
}
