//! pcap and pcapng files, streamed.

mod assembler;
mod blocks;
mod frame;

use std::io::{ErrorKind, Read};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use lastbit_engine::support::progress::Progress;
use pcap_parser::PcapError;

use self::blocks::BlockReader;
use super::Recording;
use crate::{Error, Options};

const BUFFER: usize = 1 << 18;
const LARGEST_BLOCK: usize = 1 << 26;

pub(crate) fn is_capture(start: &[u8]) -> bool {
    let magic = start.first_chunk().map(|bytes| u32::from_le_bytes(*bytes)).unwrap_or(0);
    [0x0a0d_0d0a, 0xa1b2_c3d4, 0xa1b2_3c4d, 0xa1b2_cd34]
        .iter()
        .any(|known: &u32| magic == *known || magic == known.swap_bytes())
}

/// The parser wants full buffers, and drops the cause of a failed read. This ends the file there, and keeps the cause.
struct FillingReader<'a, R> {
    file: R,
    count: &'a AtomicUsize,
    failure: &'a OnceLock<std::io::Error>,
}

impl<R: Read> Read for FillingReader<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let mut filled = 0;
        while filled < buffer.len() && self.failure.get().is_none() {
            match self.file.read(&mut buffer[filled..]) {
                Ok(0) => break,
                Ok(count) => filled += count,
                Err(cause) if cause.kind() == ErrorKind::Interrupted => {}
                Err(cause) => {
                    self.failure.get_or_init(|| cause);
                }
            }
        }
        self.count.fetch_add(filled, Ordering::Relaxed);
        Ok(filled)
    }
}

pub(crate) fn read(file: impl Read + Send, options: &Options, progress: &Progress) -> Result<Recording, Error> {
    let count = AtomicUsize::new(0);
    let failure = OnceLock::new();
    let mut reader = pcap_parser::create_reader(BUFFER, FillingReader { file, count: &count, failure: &failure })
        .map_err(|_| Error::new("the capture's header is truncated or damaged"))?;
    let mut blocks = BlockReader::new(options.direction);
    let mut position = 0_usize;
    let mut capacity = BUFFER;
    let mut refills = 0;
    let damage = loop {
        let needs_room = match reader.next() {
            Ok((size, block)) => {
                blocks.block(&block).map_err(|error| error.within(format!("at byte {position}")))?;
                reader.consume_noshift(size);
                position += size;
                refills = 0;
                continue;
            }
            Err(PcapError::Eof) => break None,
            Err(PcapError::UnexpectedEof) if position >= count.load(Ordering::Relaxed) => break None,
            Err(PcapError::UnexpectedEof) => break Some(format!("the capture is truncated after byte {position}")),
            Err(PcapError::Incomplete(_)) if refills < 1000 => false,
            Err(PcapError::BufferTooSmall) if capacity < LARGEST_BLOCK => true,
            Err(_) => break Some(format!("the capture is damaged after byte {position}")),
        };
        if needs_room {
            capacity *= 4;
            reader.grow(capacity);
        }
        refills += 1;
        if progress.is_cancelled() {
            return Err(Error::cancelled());
        }
        reader.refill().map_err(|_| Error::new(format!("cannot read on after byte {position}")))?;
    };
    match failure.get() {
        Some(cause) if cause.kind() != ErrorKind::UnexpectedEof => Err(Error::new(cause.to_string())),
        Some(cause) => blocks.finish(Some(format!("the capture is truncated after byte {position}, as {cause}"))),
        None => blocks.finish(damage),
    }
}
