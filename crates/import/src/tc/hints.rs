//! The comment in which written commands keep what `tc` cannot say.

use lastbit_engine::model::scenario::Regulator;
use lastbit_engine::numbers::quantity::{Data, Rate, Time};
use serde::{Deserialize, Serialize};

use crate::Error;

const OPENING: &str = "# lastbit:";

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Hints {
    pub name: String,
    pub rate: Option<Rate>,
    pub latency: Time,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub min_latency: Option<Time>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub min_fragment: Option<Data>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub hold_advance: Option<Time>,
    #[serde(default, skip_serializing_if = "Time::is_zero")]
    pub gate_offset: Time,
    pub class_0_is_highest: Option<bool>,
    /// For each queue, by traffic class and then by band: its name, whether it freezes, and its regulator.
    pub classes: Vec<(String, bool, Option<Regulator>)>,
    /// In the same order, each queue's largest packet. It is left out if the commands say them all.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub max_packets: Vec<Option<Data>>,
    /// The clauses of the open ones.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub assumptions: Vec<String>,
}

impl Hints {
    /// With their lines.
    pub fn all_in(text: &str) -> Result<Vec<(usize, Self)>, Error> {
        let comments = text.lines().zip(1..).filter_map(|(line, number)| {
            Some((number, line.trim().strip_prefix(OPENING).filter(|rest| rest.trim_start().starts_with('('))?))
        });
        let read = |(number, comment)| match ron::from_str(comment) {
            Ok(hints) => Ok((number, hints)),
            Err(_) => Err(Error::new(format!(
                "line {number}: the comment with the port's latency and assumptions is damaged; restore it on one line, or remove it"
            ))),
        };
        comments.map(read).collect()
    }

    pub fn comment(&self) -> Result<String, Error> {
        Ok(format!("{OPENING} {}", ron::to_string(self).map_err(|error| Error::new(error.to_string()))?))
    }
}
