//! What a user can settle.

use std::collections::BTreeMap;

use lastbit_engine::numbers::quantity::{Data, Rate, Time};
use serde::{Deserialize, Serialize};

/// Which end of the traffic classes the hardware serves first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ClassOrder {
    /// Class 0 goes first, as on the Intel i210
    Highest,
    /// Class 0 goes last, as in 802.1Q
    Lowest,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Decimal {
    /// 1.5 is one and a half, and 1,500 is fifteen hundred
    Point,
    /// 1,5 is one and a half, and 1.500 is fifteen hundred
    Comma,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum DateOrder {
    /// 02/03/2024 is in March
    DayFirst,
    /// 02/03/2024 is in February
    MonthFirst,
}

/// Which of the marks that a name may have too stands between the nodes of a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum PathSeparator {
    /// As in "ES-1 SW-1 ES-2"
    Space,
    /// As in "Front ECU-Switch 1-Rear ECU"
    Hyphen,
    /// As in "ES-1/SW-1/ES-2"
    Slash,
    /// They are all part of one name, as in "SW-1"
    None,
}

/// Which packets of a capture load the port. Those with no mark count as outbound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Direction {
    /// What the host sent
    Outbound,
    /// What the host received
    Inbound,
    Both,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Options {
    pub rate: Option<Rate>,
    pub overhead: Option<Data>,
    pub latency: Option<Time>,
    pub class_0: Option<ClassOrder>,
    pub device: Option<String>,
    /// By the name of a script's variable, or by the text of one of its commands.
    pub variables: BTreeMap<String, String>,
    pub direction: Option<Direction>,
    pub sheet: Option<String>,
    pub encoding: Option<String>,
    pub decimal: Option<Decimal>,
    pub dates: Option<DateOrder>,
    pub time_column: Option<String>,
    pub length_column: Option<String>,
    pub time_unit: Option<String>,
    pub size_unit: Option<String>,
    pub priority_column: Option<String>,
    pub path_separator: Option<PathSeparator>,
    pub fit_rate: Option<Rate>,
}
