//! A spreadsheet with a row for each link, which goes with a list of streams.

use lastbit_engine::numbers::quantity::Time;

use super::columns::{Columns, no_unit};
use crate::cells::{Field, Row, name_in};
use crate::network::Role;
use crate::network::draft::{Draft, Latency};
use crate::network::sheet::Sheet;
use crate::network::topology::Topology;
use crate::recording::table::has_times;
use crate::{Error, Options};

const NAME: Field = Field::loose("name|link|id|link name|link id");
const FROM: Field = Field::loose("from|source|src|node a|node 1|a").called("first node");
const TO: Field = Field::loose("to|destination|dst|target|node b|node 2|b").called("second node");
const RATE: Field = Field::loose("rate|speed|link rate|link speed|bandwidth|capacity|bit rate|data rate");
/// The cable's and the switch's together.
const LATENCY: Field = Field::loose("latency|delay|link latency|link delay|max latency|max delay");
const PROPAGATION: Field =
    Field::loose("propagation|propagation delay|prop delay|cable delay").called("propagation delay");
const PROCESSING: Field = Field::loose(
    "processing|processing delay|switch delay|switch latency|switching delay|switching latency|forwarding delay",
)
.called("processing delay");
/// A table with these has packets or streams.
const TRAFFIC: Field = Field::loose("size|bytes|period");
const MOST_COLUMNS_WITHOUT_RATE: usize = 7;

/// A title may stand above them.
fn headings(sample: &[Row]) -> Option<Row> {
    let filled = |row: &Row| row.cells.iter().filter(|cell| !cell.trim().is_empty()).count();
    let is_headings = |row: &&Row| {
        let cells = &row.cells;
        let is_of_links = RATE.is_in(cells) || filled(row) <= MOST_COLUMNS_WITHOUT_RATE;
        FROM.is_in(cells) && TO.is_in(cells) && !TRAFFIC.is_in(cells) && !has_times(cells) && is_of_links
    };
    sample.iter().find(|row| filled(row) > 1).filter(is_headings).cloned()
}

pub(crate) fn role_of(sample: &[Row]) -> Option<Role> {
    headings(sample).map(|_| Role::LinkList)
}

/// A link goes both ways, unless the way back has a row of its own.
pub(crate) fn topology(text: &str, options: &Options, draft: &mut Draft) -> Result<Topology, Error> {
    let sheet = Sheet::of(text, headings)?;
    let mut topology = Topology::default();
    let columns = Columns::of(&sheet, [&[NAME, FROM, TO], &[RATE, LATENCY, PROPAGATION, PROCESSING]], options, draft)?;
    for (ends, is_written) in [([FROM, TO], true), ([TO, FROM], false)] {
        sheet.for_each_row(|cells, _| {
            let [Some(from), Some(to)] = ends.map(|end| columns.text(cells, end).and_then(name_in)) else {
                return Err(Error::new("a link needs both its nodes"));
            };
            topology.add_node(&from, true);
            topology.add_node(&to, true);
            let rate = columns.number(cells, RATE, no_unit)?;
            let delay = |field: Field| match columns.number::<Time>(cells, field, no_unit)? {
                Some(delay) if delay < Time::ZERO => Err(Error::new(format!("{}: must not be negative", field.noun()))),
                delay => Ok(delay),
            };
            let least = delay(PROPAGATION)?.unwrap_or_default();
            let varying = [delay(LATENCY)?, delay(PROCESSING)?];
            let most = &least + varying.iter().flatten().cloned().sum::<Time>();
            // A link's latency may be only the cable's, which a user who states that of the switches implies.
            let lacks_switch_latency = varying[1].is_none() && (varying[0].is_none() || options.latency.is_some());
            match topology.add_link([&from, &to], rate, Latency { least, most })? {
                Some(added) => added.lacks_switch_latency = lacks_switch_latency,
                None if is_written => {
                    return Err(Error::new(format!("the link from \"{from}\" to \"{to}\" is listed twice")));
                }
                None => {}
            }
            Ok(())
        })?;
    }
    Ok(topology)
}
