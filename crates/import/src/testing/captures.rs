//! Writes captures, and packs files.

use std::io::Write;

/// The low `width` bytes of each number.
pub fn numbers(big_endian: bool, fields: &[(u64, usize)]) -> Vec<u8> {
    let bytes = |&(value, width): &(u64, usize)| {
        if big_endian { value.to_be_bytes()[8 - width..].to_vec() } else { value.to_le_bytes()[..width].to_vec() }
    };
    fields.iter().flat_map(bytes).collect()
}

/// Packets are seconds, fraction, kept bytes and original length.
pub fn pcap(big_endian: bool, nanoseconds: bool, link_type: u64, packets: &[(u64, u64, Vec<u8>, u64)]) -> Vec<u8> {
    let magic = if nanoseconds { 0xa1b2_3c4d } else { 0xa1b2_c3d4 };
    let header = numbers(big_endian, &[(magic, 4), (2, 2), (4, 2), (0, 8), (65535, 4), (link_type, 4)]);
    let records = packets.iter().map(|(seconds, fraction, frame, length)| {
        [numbers(big_endian, &[(*seconds, 4), (*fraction, 4), (frame.len() as u64, 4), (*length, 4)]), frame.clone()]
            .concat()
    });
    [header].into_iter().chain(records).flatten().collect()
}

pub fn block(big_endian: bool, kind: u64, fields: &[(u64, usize)], data: &[u8]) -> Vec<u8> {
    let mut body = [numbers(big_endian, fields), data.to_vec()].concat();
    body.resize(body.len().next_multiple_of(4), 0);
    let length = body.len() as u64 + 12;
    [numbers(big_endian, &[(kind, 4), (length, 4)]), body, numbers(big_endian, &[(length, 4)])].concat()
}

pub fn section(big_endian: bool) -> Vec<u8> {
    block(big_endian, 0x0a0d_0d0a, &[(0x1a2b_3c4d, 4), (1, 2), (0, 2), (u64::MAX, 8)], &[])
}

pub fn interface(big_endian: bool, link_type: u64, resolution: u64, offset: u64) -> Vec<u8> {
    block(
        big_endian,
        1,
        &[
            (link_type, 2),
            (0, 2),
            (0, 4),
            (9, 2),
            (1, 2),
            (resolution, 1),
            (0, 3),
            (14, 2),
            (8, 2),
            (offset, 8),
            (0, 4),
        ],
        &[],
    )
}

pub fn packet(big_endian: bool, interface: u64, stamp: u64, frame: &[u8], length: u64) -> Vec<u8> {
    block(big_endian, 6, &[(interface, 4), (stamp >> 32, 4), (stamp, 4), (frame.len() as u64, 4), (length, 4)], frame)
}

/// From station `source`, with these tags' types and priorities.
pub fn frame(source: u8, tags: &[(u16, u8)]) -> Vec<u8> {
    let tags = tags.iter().flat_map(|(kind, priority)| [kind.to_be_bytes(), [priority << 5, 2]]).flatten();
    [2, 0, 0, 0, 0, 9, 2, 0, 0, 0, 0, source].into_iter().chain(tags).chain([8, 0, 0]).collect()
}

/// Two sections of opposite byte order, three interfaces with three clocks, and tags.
pub fn pcapng_sample(big: bool) -> Vec<u8> {
    let tagged = frame(1, &[(0x8100, 3)]);
    let double = frame(1, &[(0x88a8, 6), (0x8100, 1)]);
    [
        section(big),
        interface(big, 1, 9, 0),
        interface(big, 101, 0x80 + 10, 1_700_000_000),
        packet(big, 0, 1_700_000_000_000_000_007, &tagged, 200),
        packet(big, 1, 512, &[0x45, 0], 40),
        packet(big, 0, 1_700_000_000_000_000_000, &double, 1500),
        section(!big),
        interface(!big, 1, 3, 1_699_999_999),
        packet(!big, 0, 1002, &tagged, 300),
    ]
    .concat()
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn zstd(bytes: &[u8]) -> Vec<u8> {
    ruzstd::encoding::compress_to_vec(bytes, ruzstd::encoding::CompressionLevel::Fastest)
}
