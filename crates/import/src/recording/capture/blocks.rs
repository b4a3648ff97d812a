//! What a capture's blocks say of its interfaces and its packets.

use lastbit_engine::numbers::quantity::{Quantity, Rate};
use lastbit_engine::words::counted;
use pcap_parser::traits::PcapNGPacketBlock;
use pcap_parser::{Block, InterfaceDescriptionBlock, PcapBlockOwned, PcapHeader, PcapNGOption};

use super::assembler::{FrameAssembler, Packet};
use crate::recording::{LARGEST_BITS, LATEST, Recording, TICKS_PER_SECOND};
use crate::{Direction, Error};

const OBSOLETE_PACKET_BLOCK: u32 = 2;

/// An option's code, and the length of its value.
type Code = (u16, usize);
const EPB_FLAGS: Code = (2, 4);
const EPB_DROPCOUNT: Code = (4, 8);
const ISB_IFDROP: Code = (5, 8);
const ISB_OSDROP: Code = (7, 8);
const IF_SPEED: Code = (8, 8);
const IF_TSRESOL: Code = (9, 1);
const IF_FCSLEN: Code = (13, 1);
const IF_TSOFFSET: Code = (14, 8);
const IF_TXSPEED: Code = (16, 8);

#[derive(Clone, Copy)]
struct Interface {
    link_type: u16,
    /// The units of its timestamps in a second.
    per_second: i128,
    offset_seconds: i128,
    /// Bytes of checksum that its lengths include.
    checksum: u32,
    /// In bit/s.
    speed: Option<u64>,
}

pub(super) struct BlockReader {
    frames: FrameAssembler,
    big_endian: bool,
    /// Of the present section.
    interfaces: Vec<Interface>,
    interfaces_seen: usize,
    /// The least of the interfaces that have packets, in bit/s.
    speed: Option<u64>,
    untimed: usize,
    snapped: usize,
    rounded: bool,
    /// Whether the file says that packets were lost before they were recorded.
    has_drops: bool,
}

impl BlockReader {
    pub fn new(direction: Option<Direction>) -> Self {
        let frames = FrameAssembler::new(direction);
        let interfaces = Vec::new();
        Self {
            frames,
            big_endian: false,
            interfaces,
            interfaces_seen: 0,
            speed: None,
            untimed: 0,
            snapped: 0,
            rounded: false,
            has_drops: false,
        }
    }

    /// An unsigned number in the section's byte order.
    fn number(&self, bytes: &[u8]) -> u64 {
        let push = |number: u64, byte: &u8| number << 8 | u64::from(*byte);
        if self.big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rev().fold(0, push) }
    }

    fn option(&self, options: &[PcapNGOption<'_>], (code, length): Code) -> Option<u64> {
        let option = options.iter().find(|option| option.code.0 == code && usize::from(option.len) == length)?;
        Some(self.number(option.value.get(..length)?))
    }

    fn note_drops(&mut self, options: &[PcapNGOption<'_>], code: Code) {
        self.has_drops |= self.option(options, code).is_some_and(|count| count > 0);
    }

    fn legacy_header(&mut self, header: &PcapHeader) {
        // The link type's upper bits may give the length of a checksum, in 16-bit words.
        let word = header.network.0 as u32;
        let checksum = if word & 1 << 26 != 0 { 2 * (word >> 28) } else { 0 };
        let per_second = if header.is_nanosecond_precision() { 1_000_000_000 } else { 1_000_000 };
        self.interfaces =
            vec![Interface { link_type: word as u16, per_second, offset_seconds: 0, checksum, speed: None }];
        self.interfaces_seen = 1;
    }

    fn interface(&mut self, block: &InterfaceDescriptionBlock<'_>) {
        let option = |code| self.option(&block.options, code);
        let resolution = option(IF_TSRESOL).unwrap_or(6) as u32;
        let per_second = if resolution & 0x80 == 0 {
            10_i128.checked_pow(resolution)
        } else {
            2_i128.checked_pow(resolution & 0x7f)
        };
        // The format counts the checksum in bits, but writers often give bytes.
        let checksum = option(IF_FCSLEN).map_or(0, |length| if length >= 8 { length / 8 } else { length }) as u32;
        let offset_seconds = (option(IF_TSOFFSET).unwrap_or(0) as i64).into();
        let mut speeds = [IF_TXSPEED, IF_SPEED].map(option).into_iter().flatten();
        let speed = speeds.find(|speed| (1..=1_000_000_000_000_000).contains(speed));
        self.interfaces.push(Interface {
            link_type: block.linktype.0 as u16,
            per_second: per_second.unwrap_or(i128::MAX),
            offset_seconds,
            checksum,
            speed,
        });
        self.interfaces_seen += 1;
    }

    /// `flags` are pcapng's `epb_flags`: the direction in bits 0 and 1, the bytes of checksum in 5 to 8, and
    /// segmentation offload in 11.
    fn packet(
        &mut self,
        interface: usize,
        timestamp: i128,
        length: u32,
        bytes: &[u8],
        flags: u64,
    ) -> Result<(), Error> {
        let Some(&Interface { link_type, per_second, offset_seconds, checksum, speed }) =
            self.interfaces.get(interface)
        else {
            return Err(Error::new(format!(
                "a packet names interface {interface}, which its section does not describe"
            )));
        };
        let whole = timestamp / per_second + offset_seconds;
        if whole.abs() > LATEST || 8 * u64::from(length) > LARGEST_BITS {
            return Err(Error::new(format!("a packet of {length} B at {whole} s is beyond all reason")));
        }
        self.speed = self.speed.into_iter().chain(speed).min();
        self.rounded |= TICKS_PER_SECOND % per_second != 0;
        self.snapped += usize::from(bytes.len() < length as usize);
        let fraction = match TICKS_PER_SECOND % per_second {
            0 => timestamp % per_second * (TICKS_PER_SECOND / per_second),
            _ => {
                (dashu_int::IBig::from(timestamp % per_second) * TICKS_PER_SECOND / per_second).try_into().unwrap_or(0)
            }
        };
        self.frames.add(&Packet {
            interface: self.interfaces_seen - self.interfaces.len() + interface,
            link_type,
            ticks: whole * TICKS_PER_SECOND + fraction,
            bytes,
            length,
            checksum: Some((flags >> 5 & 0xf) as u32).filter(|own| *own > 0).unwrap_or(checksum),
            is_inbound: [None, Some(true), Some(false), None][(flags & 3) as usize],
            is_offloaded: flags >> 11 & 1 == 1,
        })
    }

    pub fn block(&mut self, block: &PcapBlockOwned<'_>) -> Result<(), Error> {
        let timestamp = |high: u64, low: u64| i128::from(high << 32 | low);
        match block {
            PcapBlockOwned::LegacyHeader(header) => self.legacy_header(header),
            PcapBlockOwned::Legacy(packet) => {
                let per_second = self.interfaces.first().map_or(1, |interface| interface.per_second);
                let timestamp = i128::from(packet.ts_sec) * per_second + i128::from(packet.ts_usec);
                self.packet(0, timestamp, packet.origlen, packet.data, 0)?;
            }
            PcapBlockOwned::NG(Block::SectionHeader(header)) => {
                self.big_endian = header.big_endian();
                self.interfaces.clear();
            }
            PcapBlockOwned::NG(Block::InterfaceDescription(interface)) => self.interface(interface),
            PcapBlockOwned::NG(Block::EnhancedPacket(packet)) => {
                self.note_drops(&packet.options, EPB_DROPCOUNT);
                let timestamp = timestamp(packet.ts_high.into(), packet.ts_low.into());
                let flags = self.option(&packet.options, EPB_FLAGS);
                self.packet(
                    packet.if_id as usize,
                    timestamp,
                    packet.origlen,
                    packet.packet_data(),
                    flags.unwrap_or(0),
                )?;
            }
            PcapBlockOwned::NG(Block::InterfaceStatistics(statistics)) => {
                self.note_drops(&statistics.options, ISB_IFDROP);
                self.note_drops(&statistics.options, ISB_OSDROP);
            }
            PcapBlockOwned::NG(Block::SimplePacket(_)) => self.untimed += 1,
            PcapBlockOwned::NG(Block::Unknown(old))
                if [old.block_type, old.block_type.swap_bytes()].contains(&OBSOLETE_PACKET_BLOCK) =>
            {
                let (head, data) =
                    old.data.split_at_checked(20).ok_or_else(|| Error::new("a packet block is too short"))?;
                let [interface, high, low, kept, length] =
                    [0..2, 4..8, 8..12, 12..16, 16..20].map(|field| self.number(&head[field]));
                // All ones stand for no count.
                self.has_drops |= ![0, 0xffff].contains(&self.number(&head[2..4]));
                let bytes = data.get(..kept as usize).unwrap_or(data);
                self.packet(interface as usize, timestamp(high, low), length as u32, bytes, 0)?;
            }
            PcapBlockOwned::NG(_) => {}
        }
        Ok(())
    }

    pub fn finish(self, damage: Option<String>) -> Result<Recording, Error> {
        let untimed = counted(self.untimed, "packet");
        let Some(mut recording) = self.frames.finish()? else {
            return Err(Error::new(match damage {
                Some(damage) => format!("{damage}, and holds no whole packet before that"),
                None if self.untimed > 0 => {
                    format!("the capture's packets have no timestamps: it has only {untimed} in simple packet blocks")
                }
                None => "the capture holds no packets".into(),
            }));
        };
        let notes = [
            (
                self.interfaces_seen > 1,
                format!("The packets of {} interfaces are merged into one port.", self.interfaces_seen),
            ),
            (self.snapped > 0, format!("The original length is used for {}.", counted(self.snapped, "snapped packet"))),
            (self.rounded, "Timestamps finer than 1e-27 s are rounded.".to_owned()),
        ];
        let open = [
            (
                damage.is_some(),
                format!("the packets that were read show all the traffic, though {}", damage.unwrap_or_default()),
            ),
            (self.untimed > 0, format!("no traffic is missed in the capture's {untimed} with no timestamp")),
            (self.has_drops, "the packets that the capture dropped were no traffic of this port".to_owned()),
        ];
        let those_that_apply = |(applies, words): (bool, String)| applies.then_some(words);
        recording.report.notes.extend(notes.into_iter().filter_map(those_that_apply));
        recording.open.extend(open.into_iter().filter_map(those_that_apply));
        recording.rate = self.speed.map(|speed| Rate::new(speed.into()));
        Ok(recording)
    }
}
