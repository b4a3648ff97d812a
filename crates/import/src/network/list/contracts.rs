//! What a row in a list of streams may send, and by when. Where its columns differ, it may send the most that any says.

use csv::StringRecord;
use lastbit_engine::model::scenario::{Contract, Flow};
use lastbit_engine::numbers::exact::{Exact, ratio};
use lastbit_engine::numbers::quantity::{Data, Dimension, Rate, Time};

use super::columns::{Columns, no_unit};
use super::sizes::{PacketSizes, Sizes};
use crate::cells::{Field, split_unit, unit_named, unknown_time_unit};
use crate::network::draft::Draft;
use crate::{Error, ImportQuestion, Options};

pub(super) const PERIOD: Field = Field::loose(
    "period|periodicity|interval|cycle|cycle time|send interval|sending interval|transmission interval|bag|min interval|\
    minimum interval|min inter arrival time|minimum inter arrival time",
);
pub(super) const FREQUENCY: Field =
    Field::loose("frequency|freq|update frequency|send frequency|update rate|message rate");
pub(super) const PACKETS: Field = Field::loose("packets|frames|number of packets|number of frames|frame count|packet count|packets cycle|frames cycle|packets per cycle|frames per cycle|\
    frames per period|packets per period|frames period|packets period|frames per interval|frames interval|max frames per interval|\
    max interval frames|max frames|frames per burst|packets per burst").called("number of packets");
const JITTER: Field = Field::loose("jitter|source jitter|release jitter|max jitter|maximum jitter");
const PHASE: Field = Field::loose("phase|offset");
const BURST: Field = Field::loose("burst|burst size|burst length|max burst|max burst size|committed burst size");
pub(super) const RATE: Field = Field::loose("rate|bandwidth|bit rate|data rate|cir|committed information rate");
pub(super) const DEADLINE: Field = Field::loose(
    "deadline|max latency|maximum latency|latency|max delay|maximum delay|latency bound|delay bound|latency requirement|latency budget|e2e deadline|end to end deadline|\
    response time|max response time|response time limit|latency limit|delay limit",
);
pub(super) const NUMBERS: [Field; 7] = [PERIOD, FREQUENCY, JITTER, PHASE, BURST, RATE, DEADLINE];

/// One stream's cells.
pub(super) struct StreamRow<'a> {
    pub name: &'a str,
    pub cells: &'a StringRecord,
    pub columns: &'a Columns<'a>,
    pub sizes: &'a Sizes<'a>,
    pub options: &'a Options,
}

fn count(text: &str, field: Field) -> Result<u64, Error> {
    text.parse().map_err(|_| Error::new(format!("{}: \"{text:.40}\" is not a count", field.noun())))
}

/// How many packets it takes to carry so much.
fn packets_for(data: &Data, packets: &PacketSizes) -> u64 {
    data.over(&packets.written.clone().max(Data::bits(1))).ceil().try_into().unwrap_or(u64::MAX)
}

impl StreamRow<'_> {
    /// A bare time is in the unit that the user states. Otherwise it is left open that it has the period's, or else µs.
    fn time(&self, field: Field, draft: &mut Draft) -> Result<Option<Time>, Error> {
        let of_period = self.columns.unit_in(self.cells, PERIOD);
        let stated = self.options.time_unit.as_deref().or(of_period).unwrap_or("us");
        let unit = || unit_named(stated, Dimension::Time).ok_or_else(|| unknown_time_unit(format!("{stated:.40}")));
        let time: Option<Time> = self.columns.number(self.cells, field, unit)?;
        let is_guess = |time: &&Time| !time.is_zero() && self.columns.lacks_unit(self.cells, field);
        let Some(guess) = time.as_ref().filter(is_guess) else { return Ok(time) };
        let unit = unit()?;
        if self.options.time_unit.is_none() {
            if of_period.is_some() && self.time(PERIOD, draft)?.is_some_and(|period| *guess > period) {
                let question =
                    format!("the {} has no unit, and in {unit} it would be longer than the period", field.noun());
                return Err(Error::new(question).asking(ImportQuestion::TimeUnit));
            }
            draft.leave_open_for(self.name, format!("the times without a unit are in {}", unit.replace("us", "µs")));
        }
        draft.report.assume(ImportQuestion::TimeUnit, &unit, format!("Bare times are in {unit}."));
        Ok(time)
    }

    fn period(&self, draft: &mut Draft) -> Result<Option<Time>, Error> {
        let of_frequency = self
            .columns
            .frequency(self.cells, FREQUENCY)?
            .map(|hertz| Time::microseconds(1_000_000).times(Exact::ONE / hertz));
        Ok(self.time(PERIOD, draft)?.into_iter().chain(of_frequency).min())
    }

    fn burst(&self, packets: &PacketSizes) -> Result<Option<Data>, Error> {
        let Some(text) = self.columns.text(self.cells, BURST) else { return Ok(None) };
        let unit = self.columns.unit_in(self.cells, BURST).unwrap_or_default().to_lowercase();
        if ["frame", "packet", "pkt"].contains(&unit.trim_end_matches('s')) {
            let (number, _) = split_unit(text);
            return Ok(Some(packets.written.times(count(number, BURST)?)));
        }
        match self.sizes.read(self.cells, BURST)? {
            Some(burst) if unit.is_empty() && !burst.is_zero() && burst < packets.written => Err(Error::new(format!(
                "the burst, {text:.40}, is less than a packet; write \"burst (frames)\" or \"burst (B)\" in the heading"
            ))),
            burst => Ok(burst),
        }
    }

    fn contract(&self, packets: &PacketSizes, draft: &mut Draft) -> Result<Contract, Error> {
        let batch = self.columns.text(self.cells, PACKETS).map(|text| count(text, PACKETS)).transpose()?;
        let burst = self.burst(packets)?;
        let rate: Option<Rate> = self.columns.number(self.cells, RATE, no_unit)?;
        let jitter = self.time(JITTER, draft)?.unwrap_or_default();
        if jitter < Time::ZERO {
            return Err(Error::new("jitter: must not be negative"));
        } else if !jitter.is_zero() {
            draft.note("The jitter is taken as the source's. If it is a demand on the network, remove that column.");
        }
        match (self.period(draft)?, rate) {
            (Some(period), rate) => {
                let stated = batch.unwrap_or(1);
                // A rate beside a period is often that of the same packets on the wire, and rounded.
                let implied = (&packets.written + Sizes::most_overhead()).times(stated).times(ratio(101, 100));
                let by_rate = rate.map(|rate| rate * &period).filter(|data| *data > implied);
                let most = burst.iter().chain(&by_rate).map(|data| packets_for(data, packets)).fold(stated, Ord::max);
                if most > stated {
                    draft.warn(self.name, "its burst or its rate needs more packets in each period, so it gets those");
                }
                Ok(Contract::Periodic { period, packets: most, jitter, phase: self.time(PHASE, draft)? })
            }
            (None, Some(rate)) => {
                let rate = rate.times(packets.growth.clone());
                let of_batch = batch.map(|count| packets.largest.times(count));
                let burst = burst.map(|burst| burst.times(packets.growth.clone())).max(of_batch);
                if burst.is_none() {
                    draft.leave_open_for(self.name, "a stream with a rate but no burst sends one packet at a time");
                }
                let burst = burst.unwrap_or_default().max(packets.largest.clone()) + &rate * jitter;
                Ok(Contract::TokenBucket { burst, rate })
            }
            (None, None) => {
                draft.warn(self.name, "there is no period and no rate, so it is best effort and has no bound");
                Ok(Contract::BestEffort)
            }
        }
    }

    /// In a queue for all, and without its paths.
    pub fn flow(&self, draft: &mut Draft) -> Result<Flow, Error> {
        let packets = self.sizes.packets(self.cells, self.name, draft)?;
        let contract = self.contract(&packets, draft)?;
        let flow = Flow::new(self.name, "FIFO", packets.largest, contract);
        Ok(Flow { min_packet: Some(packets.smallest), deadline: self.time(DEADLINE, draft)?, ..flow })
    }
}
