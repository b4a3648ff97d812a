//! A spreadsheet with a row for each link, which goes with a list of streams.

use super::Role;
use super::columns::{Columns, Meaning, has, no_unit};
use super::draft::Draft;
use super::sheet::Sheet;
use super::topology::Topology;
use crate::Error;
use crate::import::Options;
use crate::import::cells::{Row, name_in};
use crate::import::table::has_times;
use crate::quantity::Time;

const NAME: Meaning = ("name", "name|link|id|link name|link id");
const FROM: Meaning = ("first node", "from|source|src|node a|node 1|a");
const TO: Meaning = ("second node", "to|destination|dst|target|node b|node 2|b");
const RATE: Meaning = ("rate", "rate|speed|link rate|link speed|bandwidth|capacity|bit rate|data rate");
const LATENCY: Meaning = ("latency", "latency|delay|propagation|propagation delay");
const PROCESSING: Meaning = ("processing delay", "processing|processing delay|switch delay|forwarding delay");
/// A table with these has packets or streams.
const TRAFFIC: Meaning = ("", "size|bytes|period");

fn headings(sample: &[Row]) -> Option<Row> {
    let is_headings = |(cells, _): &&Row| {
        has(cells, FROM) && has(cells, TO) && !has(cells, TRAFFIC) && !has_times(cells) && cells.len() <= 7
    };
    sample.first().filter(is_headings).cloned()
}

pub(super) fn role_of(sample: &[Row]) -> Option<Role> {
    headings(sample).map(|_| Role::LinkList)
}

/// A link goes both ways, unless the way back has a row of its own.
pub(super) fn topology(text: &str, options: &Options, draft: &mut Draft) -> Result<Topology, Error> {
    let (sheet, mut topology) = (Sheet::of(text, headings)?, Topology::default());
    let columns = Columns::of(&sheet, [&[NAME, FROM, TO], &[RATE, LATENCY, PROCESSING]], options, draft)?;
    for (ends, is_written) in [([FROM, TO], true), ([TO, FROM], false)] {
        sheet.each(|cells, _| {
            let [Some(from), Some(to)] = ends.map(|end| columns.text(cells, end).and_then(name_in)) else {
                return Err(Error::new("a link needs both its nodes"));
            };
            [&from, &to].into_iter().for_each(|node| _ = topology.add_node(node, true));
            let rate = columns.number(cells, RATE, no_unit)?;
            let delays =
                [columns.number::<Time>(cells, LATENCY, no_unit)?, columns.number(cells, PROCESSING, no_unit)?];
            if !topology.add_link([&from, &to], rate, delays.into_iter().flatten().sum())? && is_written {
                return Err(Error::new(format!("the link from \"{from}\" to \"{to}\" is listed twice")));
            }
            Ok(())
        })?;
    }
    Ok(topology)
}
