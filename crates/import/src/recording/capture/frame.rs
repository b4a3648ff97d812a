//! The Ethernet frame behind each link type's header.

pub(super) const ETHERNET: u16 = 1;
const COOKED: u16 = 113;
pub(super) const MPACKET: u16 = 274;
pub(super) const COOKED_2: u16 = 276;
const DSA: u16 = 284;
const EDSA: u16 = 285;

/// 802.1Q, 802.1ad, and the older type for an outer tag.
const TAG_TYPES: [u16; 3] = [0x8100, 0x88a8, 0x9100];
const IPV4: u16 = 0x0800;
const IPV6: u16 = 0x86dd;
const TCP: u8 = 6;
/// Hop-by-hop options, routing, and destination options.
const IPV6_EXTENSIONS: [u8; 3] = [0, 43, 60];
/// Linux's hardware types that have Ethernet's header: Ethernet and loopback.
const ETHERNET_HARDWARE: [u16; 2] = [1, 772];
/// The cooked packet type of what the host sent.
pub(super) const OUTGOING: u8 = 4;
/// The mode, in the top bits of a Marvell switch tag, of what the host sent.
const FROM_CPU: u8 = 1;
/// The bytes of an mPacket's CRC.
const CRC: usize = 4;

type Address = [u8; 6];

/// What tells one flow from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Sender {
    Station {
        source: Address,
        /// Cooked captures leave it out.
        destination: Option<Address>,
        /// That of the outer tag.
        priority: Option<u8>,
    },
    /// An Ethernet frame that is cut too short to show its addresses.
    Snapped,
    /// Another link type.
    Unread(u16),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    pub sender: Sender,
    /// As Ethernet, with any checksum that the capture counts.
    pub length: u32,
    pub is_inbound: Option<bool>,
    /// If it is TCP, the bytes before its data.
    pub tcp_headers: Option<u32>,
}

/// What an mPacket carries (802.3br).
pub(super) enum Fragment {
    Express(Frame),
    /// A preemptable frame or its first part, with its number from 0 to 3.
    Start(usize, Frame),
    /// So many more bytes of the frame with this number.
    Continuation(usize, u32),
    /// A verify or a respond mPacket.
    Handshake,
}

fn word(bytes: &[u8], at: usize) -> Option<u16> {
    Some(u16::from_be_bytes(*bytes.get(at..)?.first_chunk()?))
}

fn address(bytes: &[u8], at: usize) -> Option<Address> {
    bytes.get(at..)?.first_chunk().copied()
}

/// The bytes from the type field to the data of TCP, past any tags. A snapped TCP header is taken to have no options.
fn tcp_headers(mut kind: u16, mut payload: &[u8]) -> Option<usize> {
    let mut tags = 0;
    while TAG_TYPES.contains(&kind) {
        kind = word(payload, 2)?;
        payload = payload.get(4..)?;
        tags += 4;
    }
    let (mut protocol, mut start) = match kind {
        IPV4 => (*payload.get(9)?, 4 * usize::from(payload[0] & 0xf)),
        IPV6 => (*payload.get(6)?, 40),
        _ => return None,
    };
    // Packets beyond 64 kB have their length in a hop-by-hop header, which the segments do not keep.
    let dropped = if kind == IPV6 && protocol == 0 && word(payload, 4) == Some(0) { 8 } else { 0 };
    while kind == IPV6 && IPV6_EXTENSIONS.contains(&protocol) {
        protocol = *payload.get(start)?;
        start += 8 + 8 * usize::from(*payload.get(start + 1)?);
    }
    let tcp = payload.get(start + 12).map_or(20, |offset| 4 * usize::from(offset >> 4));
    (protocol == TCP).then(|| tags + start - dropped + tcp)
}

impl Frame {
    /// From what follows the addresses. `kind` is the type field.
    fn of(
        source: Option<Address>,
        destination: Option<Address>,
        kind: Option<u16>,
        payload: &[u8],
        length: u32,
    ) -> Self {
        let station = || {
            let priority = if TAG_TYPES.contains(&kind?) { Some(payload.first()? >> 5) } else { None };
            Some(Sender::Station { source: source?, destination, priority })
        };
        let tcp_headers = kind.and_then(|kind| tcp_headers(kind, payload)).map(|headers| 14 + headers as u32);
        Self { sender: station().unwrap_or(Sender::Snapped), length, is_inbound: None, tcp_headers }
    }

    /// With `skipped` bytes of another header between the addresses and the type field.
    fn ethernet(bytes: &[u8], skipped: usize, length: u32) -> Self {
        let payload = bytes.get(14 + skipped..).unwrap_or_default();
        Self::of(
            address(bytes, 6),
            address(bytes, 0),
            word(bytes, 12 + skipped),
            payload,
            length.saturating_sub(skipped as u32),
        )
    }

    /// The places in the header of the packet type, the source and the protocol.
    fn cooked(bytes: &[u8], header: usize, [direction, source, protocol]: [usize; 3], length: u32) -> Self {
        let payload = bytes.get(header..).unwrap_or_default();
        let length = length.saturating_sub(header as u32 - 14);
        let frame = Self::of(address(bytes, source), None, word(bytes, protocol), payload, length);
        Self { is_inbound: bytes.get(direction).map(|kind| *kind != OUTGOING), ..frame }
    }

    /// The tag is the last four of the `added` bytes. On the wire a VLAN tag may take its place.
    fn switch_tagged(bytes: &[u8], added: usize, length: u32) -> Self {
        let mut frame = Self::ethernet(bytes, added, length);
        let Some(&[flags, _, control]) = bytes.get(8 + added..).and_then(<[u8]>::first_chunk) else { return frame };
        frame.is_inbound = Some(flags >> 6 != FROM_CPU);
        if flags & 0x20 != 0 {
            frame.length += 4;
            frame.tcp_headers = frame.tcp_headers.map(|headers| headers + 4);
            if let Sender::Station { priority, .. } = &mut frame.sender {
                *priority = Some(control >> 5);
            }
        }
        frame
    }

    /// `bytes` are as far as they were captured, and `length` is the original one.
    pub fn read(link_type: u16, bytes: &[u8], length: u32) -> Self {
        let is_ethernet = |at: usize| word(bytes, at).is_none_or(|hardware| ETHERNET_HARDWARE.contains(&hardware));
        match link_type {
            ETHERNET => Self::ethernet(bytes, 0, length),
            COOKED if is_ethernet(2) => Self::cooked(bytes, 16, [1, 6, 14], length),
            COOKED_2 if is_ethernet(8) => Self::cooked(bytes, 20, [10, 12, 0], length),
            DSA => Self::switch_tagged(bytes, 4, length),
            EDSA => Self::switch_tagged(bytes, 8, length),
            _ => Self { sender: Sender::Unread(link_type), length, is_inbound: None, tcp_headers: None },
        }
    }
}

impl Fragment {
    /// The delimiter after the preamble tells the kind. The lengths leave out both, and the CRC.
    pub fn read(bytes: &[u8], length: u32) -> Self {
        let preamble = bytes.iter().take(7).take_while(|byte| **byte == 0x55).count();
        let carried = |header: usize| length.saturating_sub((header + CRC) as u32);
        let frame = || Frame::ethernet(bytes.get(preamble + 1..).unwrap_or_default(), 0, carried(preamble + 1));
        let number =
            |delimiters: [u8; 4]| delimiters.iter().position(|delimiter| bytes.get(preamble) == Some(delimiter));
        match (number([0xe6, 0x4c, 0x7f, 0xb3]), number([0x61, 0x52, 0x9e, 0x2a])) {
            (Some(number), _) => Self::Start(number, frame()),
            // A count of fragments follows the delimiter.
            (_, Some(number)) => Self::Continuation(number, carried(preamble + 2)),
            _ if matches!(bytes.get(preamble), Some(0x07 | 0x19)) => Self::Handshake,
            _ => Self::Express(frame()),
        }
    }
}
