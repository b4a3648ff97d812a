//! From the packets that a capture lists to the frames that the port sent.

use std::collections::{BTreeMap, BTreeSet};

use lastbit_engine::words::counted;

use super::frame::{COOKED_2, Fragment, Frame, MPACKET, OUTGOING, Sender};
use crate::recording::recorder::Recorder;
use crate::recording::{CAPTURE_OVERHEAD, LONGEST_PLAIN, Recording, SHORTEST_FRAME};
use crate::{Direction, Error, ImportQuestion, Report};

/// Without the checksum. Offloaded data is sent in frames of this size.
const FULL_FRAME: u32 = 1514;
const LONGEST_JUMBO: u32 = 9216;

/// A packet as its block describes it.
pub(super) struct Packet<'a> {
    /// Counted across all the sections.
    pub interface: usize,
    pub link_type: u16,
    pub ticks: i128,
    pub bytes: &'a [u8],
    pub length: u32,
    /// Bytes of checksum that the length includes.
    pub checksum: u32,
    pub is_inbound: Option<bool>,
    pub is_offloaded: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    sender: Sender,
    is_inbound: bool,
}

/// How many packets there were of each kind that the user is told of.
#[derive(Default)]
struct Counts {
    inbound: usize,
    outbound: usize,
    empty: usize,
    padded: usize,
    split: usize,
    /// Too long for plain Ethernet, and not split.
    long: usize,
    continuations: usize,
    /// Continuations of no frame.
    stray: usize,
    foreign: usize,
}

pub(super) struct FrameAssembler {
    recorder: Recorder<Key>,
    direction: Option<Direction>,
    /// For each interface and direction, the preemptable frame that may still go on: its time and its number.
    unfinished: BTreeMap<(usize, Option<bool>), (i128, usize, Frame)>,
    /// The interfaces that a cooked capture names in its packets.
    cooked_interfaces: BTreeSet<[u8; 4]>,
    counts: Counts,
}

fn name_of(sender: Sender) -> String {
    let address = |bytes: [u8; 6]| bytes.map(|byte| format!("{byte:02x}")).join(":");
    match sender {
        Sender::Station { source, destination, priority } => {
            let destination = destination.map(|destination| format!(" > {}", address(destination)));
            let tag = priority.map(|priority| format!(" p{priority}"));
            [Some(address(source)), destination, tag].into_iter().flatten().collect()
        }
        Sender::Snapped => "snapped frames".into(),
        Sender::Unread(link_type) => format!("link type {link_type}"),
    }
}

impl FrameAssembler {
    pub fn new(direction: Option<Direction>) -> Self {
        Self {
            recorder: Recorder::new(),
            direction,
            unfinished: BTreeMap::new(),
            cooked_interfaces: BTreeSet::new(),
            counts: Counts::default(),
        }
    }

    pub fn add(&mut self, packet: &Packet<'_>) -> Result<(), Error> {
        let marked = |frame: Frame| Frame { is_inbound: packet.is_inbound.or(frame.is_inbound), ..frame };
        if packet.link_type == COOKED_2 && packet.bytes.get(10) == Some(&OUTGOING) {
            self.cooked_interfaces.extend(packet.bytes[4..].first_chunk());
        }
        if packet.link_type != MPACKET {
            let frame = Frame::read(packet.link_type, packet.bytes, packet.length.saturating_sub(packet.checksum));
            return self.send(packet.ticks, marked(frame), packet.is_offloaded);
        }
        let link = (packet.interface, packet.is_inbound);
        match (Fragment::read(packet.bytes, packet.length), self.unfinished.get_mut(&link)) {
            (Fragment::Express(frame), _) => self.send(packet.ticks, marked(frame), false)?,
            (Fragment::Start(number, frame), _) => {
                if let Some((ticks, _, finished)) = self.unfinished.insert(link, (packet.ticks, number, marked(frame)))
                {
                    self.send(ticks, finished, false)?;
                }
            }
            (Fragment::Continuation(own, more), Some((_, number, frame)))
                if own == *number && frame.length + more <= LONGEST_JUMBO =>
            {
                frame.length += more;
                self.counts.continuations += 1;
            }
            (Fragment::Handshake, _) => {}
            _ => self.counts.stray += 1,
        }
        Ok(())
    }

    fn send(&mut self, ticks: i128, frame: Frame, is_offloaded: bool) -> Result<(), Error> {
        let counts = &mut self.counts;
        let Frame { sender, length, is_inbound, tcp_headers } = frame;
        if length == 0 {
            counts.empty += 1;
            return Ok(());
        }
        counts.inbound += usize::from(is_inbound == Some(true));
        counts.outbound += usize::from(is_inbound == Some(false));
        let key = Key { sender, is_inbound: is_inbound == Some(true) && self.direction != Some(Direction::Both) };
        let priority = if let Sender::Station { priority, .. } = sender { priority } else { None };
        let mut record = |length: u32| self.recorder.add(&key, ticks, 8 * length, || (name_of(sender), priority, None));
        if matches!(sender, Sender::Unread(_)) {
            counts.foreign += 1;
            return record(length);
        }
        let is_split = length > LONGEST_JUMBO || (is_offloaded && length > FULL_FRAME);
        let Some(headers) = tcp_headers.filter(|headers| is_split && *headers < FULL_FRAME / 2) else {
            counts.long += usize::from(length > LONGEST_PLAIN);
            counts.padded += usize::from(length < SHORTEST_FRAME);
            return record(length.max(SHORTEST_FRAME));
        };
        counts.split += 1;
        let data = length - headers;
        let segment = FULL_FRAME - headers;
        for sent in (0..data).step_by(segment as usize) {
            record((headers + segment.min(data - sent)).max(SHORTEST_FRAME))?;
        }
        Ok(())
    }

    /// Leaves out the packets of the other direction, and says so.
    fn keep_one_direction(&mut self, report: &mut Report) -> Result<(), Error> {
        let Counts { inbound, outbound, .. } = self.counts;
        let usual = if outbound == 0 && inbound > 0 { Direction::Both } else { Direction::Outbound };
        let (kept, other) = match self.direction.unwrap_or(usual) {
            Direction::Outbound if inbound == 0 => return Ok(()),
            Direction::Outbound => ("outbound", "inbound packet"),
            Direction::Inbound => ("inbound", "other packet"),
            Direction::Both => {
                let sentence = format!("All packets load the port, also the {}.", counted(inbound, "inbound packet"));
                report.assume(ImportQuestion::Direction, "both", sentence);
                return Ok(());
            }
        };
        let left_out = self.recorder.retain(|key| key.is_inbound == (kept == "inbound"));
        if self.recorder.is_empty() {
            return Err(Error::new(format!("the capture has no {kept} packets")).asking(ImportQuestion::Direction));
        }
        let verb = if left_out == 1 { "is" } else { "are" };
        let sentence = format!("Only {kept} packets load the port, so {} {verb} left out.", counted(left_out, other));
        report.assume(ImportQuestion::Direction, kept, sentence);
        Ok(())
    }

    /// `None` if there were no packets.
    pub fn finish(mut self) -> Result<Option<Recording>, Error> {
        for (ticks, _, frame) in std::mem::take(&mut self.unfinished).into_values() {
            self.send(ticks, frame, false)?;
        }
        if self.recorder.is_empty() {
            return Ok(None);
        }
        let mut report = Report::default();
        self.keep_one_direction(&mut report)?;
        let has_ethernet = self.recorder.keys().any(|key| !matches!(key.sender, Sender::Unread(_)));
        let Counts { empty, padded, split, long, continuations, stray, foreign, .. } = self.counts;
        let sentence_for =
            |(count, noun, words): (usize, &str, &str)| (count > 0).then(|| words.replace("{}", &counted(count, noun)));
        let notes = [
            (padded, "shorter frame", "Ethernet pads {} to 60 B."),
            (continuations, "fragment", "Preempted frames are put together again from {} more."),
        ];
        let senders = Some(self.cooked_interfaces.len()).filter(|count| *count > 1).unwrap_or(0);
        let warning = (
            senders,
            "interface",
            "packets left by {}, all taken as one port; a frame that passes a VLAN or a bridge counts on each",
        );
        let open = [
            (split, "TCP packet", "segmentation offload sent the data of {} in frames of 1514 B"),
            (long, "packet", "offload made none of the jumbo frames, of which the capture has {}"),
            (foreign, "packet", "the port's overhead also suits the capture's {} of another link type than Ethernet"),
            (stray, "mPacket", "no traffic is missed in the capture's {} outside any frame"),
            (empty, "packet", "no traffic is missed in the capture's {} of no length"),
        ];
        report.notes.push("Flows are told apart by addresses and by the priority of the outer VLAN tag.".into());
        report.notes.extend(notes.into_iter().filter_map(sentence_for));
        report.warnings.extend(sentence_for(warning));
        let mut recording = self.recorder.finish("the capture");
        recording.report.absorb(report, None);
        recording.rank_as_vlan_priorities();
        recording.overhead = has_ethernet.then_some(CAPTURE_OVERHEAD);
        recording.open.extend(open.into_iter().filter_map(sentence_for));
        Ok(Some(recording))
    }
}
