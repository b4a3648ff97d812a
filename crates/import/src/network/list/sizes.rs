//! The packets of a row in a list of streams, as Ethernet sends them.

use csv::StringRecord;
use lastbit_engine::numbers::exact::Exact;
use lastbit_engine::numbers::quantity::{Data, Dimension};

use super::columns::Columns;
use crate::cells::{Field, may_be_thousands, unit_named};
use crate::network::draft::Draft;
use crate::network::sheet::Sheet;
use crate::{Error, ImportQuestion, Options};

pub(super) const SIZE: Field = Field::loose(
    "size|frame size|packet size|length|len|frame length|packet length|bytes|max size|maximum size|max length|maximum length|\
    max frame size|maximum frame size|max frame length|maximum frame length|max frame|largest frame|max packet|max packet size|\
    maximum packet size|max packet length|smax|lmax",
);
pub(super) const PAYLOAD: Field = Field::loose(
    "payload|payload size|payload length|payload bytes|max payload|maximum payload|max payload size|maximum payload size|\
    max payload length|data size|data length|message size|message length|max message size|sdu|sdu size|max sdu|max sdu size",
);
const SMALLEST: Field = Field::loose("min size|minimum size|min length|min frame size|minimum frame size|min frame length|min frame|smallest frame|min packet|\
    min packet size|minimum packet size|smin|lmin").called("least size");
const LEAST_PAYLOAD: Field =
    Field::loose("min payload|minimum payload|min payload size|min message size").called("least payload");
pub(super) const COLUMNS: [Field; 4] = [SIZE, PAYLOAD, SMALLEST, LEAST_PAYLOAD];

/// These headings together are 802.1Q's traffic specification, whose "frame size" leaves out the header and the checksum.
const TSPEC: [Field; 2] = [Field::loose("max frame size"), Field::loose("max frames per interval|max interval frames")];

/// The preamble, and the gap between frames.
const GAP_BYTES: u64 = 20;
/// The addresses, a VLAN tag, the type and the checksum.
const HEADER_BYTES: u64 = 22;
/// What a frame has even without a tag or a payload.
const EMPTY_FRAME_BYTES: u64 = 18;
const SMALLEST_FRAME_BYTES: u64 = 64;
const LARGEST_PAYLOAD_BYTES: u64 = 1500;
const LARGEST_JUMBO_FRAME_BYTES: u64 = 9216;

const OTHER_UNITS: [&str; 9] = ["bit", "bits", "kb", "kib", "kbit", "kbits", "kbyte", "kbytes", "kilobytes"];

/// The sizes of one row.
pub(super) struct PacketSizes {
    /// As the scenario counts them: padded, and without the ports' overhead.
    pub smallest: Data,
    pub largest: Data,
    /// The largest as the row counts it, and so as its burst and its rate do.
    pub written: Data,
    /// The most by which the scenario's count of some packets exceeds the row's.
    pub growth: Exact,
}

/// How a list counts sizes. The ports have one overhead, so a list with frames counts its payloads as frames too.
pub(super) struct Sizes<'a> {
    columns: &'a Columns<'a>,
    options: &'a Options,
    /// What the scenario's count of a frame leaves out.
    uncounted: Data,
    /// What a frame adds to its payload.
    header: Data,
    /// Whether its column of frames counts only their payloads.
    is_tspec: bool,
    /// The size to which a packet is padded.
    least: Data,
    /// A unit other than bytes that a title or a comment names.
    remarked_unit: Option<&'a str>,
}

impl<'a> Sizes<'a> {
    pub fn of(sheet: &Sheet<'a>, columns: &'a Columns<'a>, options: &'a Options, draft: &mut Draft) -> Self {
        let header = Data::bytes(HEADER_BYTES);
        let uncounted = if columns.has(SIZE) { Data::ZERO } else { header.clone() };
        draft.overhead = Data::bytes(GAP_BYTES) + &uncounted;
        let is_tspec = TSPEC.into_iter().all(|field| field.is_in(&sheet.headings.cells));
        if is_tspec {
            draft.note("The headings are those of 802.1Q's traffic specification, so a frame's size is its payload.");
        }
        let overhead = options.overhead.as_ref().unwrap_or(&draft.overhead);
        let mut words =
            sheet.remarks().flat_map(|line| line.split(|letter: char| !letter.is_alphabetic() && letter != '/'));
        let remarked_unit = words.find(|word| OTHER_UNITS.contains(&&word.to_lowercase()[..]));
        let least = Data::bytes(SMALLEST_FRAME_BYTES + GAP_BYTES) - overhead;
        let ethernet = Self { columns, options, uncounted, header, is_tspec, least, remarked_unit };
        match overhead.is_zero() {
            true => Self { uncounted: Data::ZERO, header: Data::ZERO, least: Data::ZERO, ..ethernet },
            false => ethernet,
        }
    }

    /// What a frame of Ethernet adds at most to what a row counts.
    pub fn most_overhead() -> Data {
        Data::bytes(GAP_BYTES + HEADER_BYTES)
    }

    fn usual_unit(&self) -> Result<String, Error> {
        let stated = self.options.size_unit.as_deref().unwrap_or("B");
        let unknown = || Error::new(format!("\"{stated:.40}\" is not a unit of size")).asking(ImportQuestion::SizeUnit);
        unit_named(stated, Dimension::Data).ok_or_else(unknown)
    }

    /// Any amount of data in a row. A bare one is in bytes, unless that cannot be so or the user says otherwise.
    pub fn read(&self, cells: &StringRecord, field: Field) -> Result<Option<Data>, Error> {
        let Some(text) = self.columns.text(cells, field) else { return Ok(None) };
        let ask = |cause: String, question| Err(Error::new(format!("{}: {cause}", field.noun())).asking(question));
        let is_settled = self.options.size_unit.is_some();
        let size: Data = match text.strip_suffix(')').and_then(|open| open.split_once(" (")) {
            Some((number, _)) if is_settled => self.columns.read(number, &self.usual_unit()?)?,
            Some((number, unit)) => {
                return ask(
                    format!("the cell holds {number:.40}, and only its format says {unit:.20}"),
                    ImportQuestion::SizeUnit,
                );
            }
            None => self.columns.number(cells, field, || self.usual_unit())?.unwrap_or_default(),
        };
        let is_bare = !is_settled && self.columns.lacks_unit(cells, field);
        let is_fraction = size.to_f64() % 8.0 != 0.0;
        let is_too_small =
            field == SIZE && size < Data::bytes(EMPTY_FRAME_BYTES) && !self.is_tspec && !self.header.is_zero();
        if size < Data::ZERO || (size.is_zero() && field == SIZE) {
            Err(Error::new(format!("{}: must be more than zero", field.noun())))
        } else if is_fraction && may_be_thousands(text) {
            ask(
                format!("\"{text}\" is no whole number of bytes; its point may be for thousands"),
                ImportQuestion::Decimal,
            )
        } else if let Some(unit) = self.remarked_unit.filter(|_| is_bare) {
            ask(format!("it has no unit, and a remark speaks of {unit}"), ImportQuestion::SizeUnit)
        } else if (is_fraction || is_too_small) && is_bare {
            ask(format!("no frame has {text:.40} B, so its unit is unclear"), ImportQuestion::SizeUnit)
        } else {
            Ok(Some(size))
        }
    }

    /// The frame that a row states, or else the one around its payload.
    fn frame(&self, cells: &StringRecord, [frame, payload]: [Field; 2]) -> Result<Option<Data>, Error> {
        let whole = self.read(cells, frame)?.map(|size| if self.is_tspec { size + &self.header } else { size });
        match (whole, self.read(cells, payload)?) {
            (Some(frame), Some(payload)) if payload > frame => {
                Err(Error::new(format!("a payload of {payload} does not fit a frame of {frame}")))
            }
            (frame, payload) => Ok(frame.or(payload.map(|payload| payload + &self.header))),
        }
    }

    pub fn packets(&self, cells: &StringRecord, name: &str, draft: &mut Draft) -> Result<PacketSizes, Error> {
        let largest = self.frame(cells, [SIZE, PAYLOAD])?.ok_or_else(|| Error::new("the size is missing"))?;
        let is_payload = self.is_tspec || self.columns.text(cells, SIZE).is_none();
        let unwritten = if is_payload { self.header.clone() } else { Data::ZERO };
        let written = &largest - &unwritten;
        if written > Data::bytes(if is_payload { LARGEST_PAYLOAD_BYTES } else { LARGEST_JUMBO_FRAME_BYTES }) {
            draft.leave_open_for(name, "what is too large for a usual frame is sent as one frame all the same");
        }
        let is_limit = |field: Field| {
            let heading = self.columns.heading(field).to_lowercase();
            heading.contains("max") || heading.contains("largest")
        };
        let varies =
            is_limit(SIZE) || is_limit(PAYLOAD) || self.columns.has(SMALLEST) || self.columns.has(LEAST_PAYLOAD);
        let smallest = match self.frame(cells, [SMALLEST, LEAST_PAYLOAD])? {
            Some(smallest) if smallest > largest => return Err(Error::new("the least size is above the largest")),
            Some(smallest) => smallest,
            None if varies => Data::bytes(SMALLEST_FRAME_BYTES).min(largest.clone()),
            None => largest.clone(),
        };
        let counted = |frame: &Data| (frame - &self.uncounted).max(self.least.clone());
        if counted(&largest) > &largest - &self.uncounted {
            draft.note("Short packets are padded, so that each takes at least 84 B on the wire.");
        }
        let growth = counted(&smallest).over(&(&smallest - &unwritten).max(Data::bits(1))).max(Exact::ONE);
        Ok(PacketSizes { smallest: counted(&smallest), largest: counted(&largest), written, growth })
    }
}
