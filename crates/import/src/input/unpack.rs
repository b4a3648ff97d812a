//! gzip and zstd, read as a stream with a limit on what they unpack to.

use std::io::{BufRead, Error, ErrorKind, Read, Result};

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

/// A file may unpack to so many times its size, or else to `ALWAYS_ALLOWED` bytes.
const MOST_GROWTH: u64 = 500;
const ALWAYS_ALLOWED: u64 = 1 << 28;

/// An empty block that ends a zstd frame, and room for its checksum.
const LAST_BLOCK: [u8; 7] = [1, 0, 0, 0, 0, 0, 0];

/// The frames of a zstd file, one after another.
struct ZstdReader<R> {
    packed: R,
    frame: Option<FrameDecoder>,
    is_truncated: bool,
}

impl<R: BufRead> ZstdReader<R> {
    /// `None` for a frame that only carries a tool's own data.
    fn next_frame(&mut self) -> Result<Option<FrameDecoder>> {
        let mut frame = FrameDecoder::new();
        match frame.init(&mut self.packed) {
            Ok(()) => Ok(Some(frame)),
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame { length, .. })) => {
                std::io::copy(&mut (&mut self.packed).take(length.into()), &mut std::io::sink())?;
                Ok(None)
            }
            Err(cause) => Err(Error::other(cause)),
        }
    }
}

impl<R: BufRead> Read for ZstdReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
        loop {
            match &mut self.frame {
                Some(frame) if frame.can_collect() > 0 => return frame.read(buffer),
                _ if self.is_truncated => return Err(ErrorKind::UnexpectedEof.into()),
                Some(frame) if !frame.is_finished() => {
                    if let Err(cause) = frame.decode_blocks(&mut self.packed, BlockDecodingStrategy::UptoBlocks(1)) {
                        self.is_truncated = self.packed.fill_buf()?.is_empty();
                        if !self.is_truncated {
                            return Err(Error::other(cause));
                        }
                        // The decoder holds back its last megabytes until the frame ends. If even this fails, they are lost.
                        let _ = frame.decode_blocks(&LAST_BLOCK[..], BlockDecodingStrategy::All);
                    }
                }
                Some(frame)
                    if frame
                        .get_checksum_from_data()
                        .is_some_and(|sum| Some(sum) != frame.get_calculated_checksum()) =>
                {
                    return Err(Error::other("the checksum is wrong"));
                }
                _ if self.packed.fill_buf()?.is_empty() => return Ok(0),
                _ => self.frame = self.next_frame()?,
            }
        }
    }
}

/// Fails once the limit is passed, and with `UnexpectedEof` if the file is only cut short.
struct LimitedReader<R> {
    unpacked: R,
    count: u64,
    limit: u64,
}

impl<R: Read> Read for LimitedReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
        let count = self.unpacked.read(buffer).map_err(|cause| match cause.kind() {
            ErrorKind::UnexpectedEof => Error::new(ErrorKind::UnexpectedEof, "the packed file is cut short"),
            _ => Error::other("the packed file is damaged, or needs a window above 128 MiB; try to unpack it first"),
        })?;
        self.count += count as u64;
        if self.count > self.limit {
            let cause = format!(
                "it unpacks to more than the limit of {} MiB for a file of its size; unpack it first",
                self.limit >> 20
            );
            return Err(Error::other(cause));
        }
        Ok(count)
    }
}

pub(crate) fn is_packed(start: &[u8]) -> bool {
    matches!(start, [0x1f, 0x8b, ..] | [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..])
}

/// The most that a packed file of this length may hold.
pub(crate) fn limit(length: u64) -> u64 {
    length.saturating_mul(MOST_GROWTH).max(ALWAYS_ALLOWED)
}

/// The contents of a file of this length, whether it is packed or not.
pub(crate) fn unpacked<'a>(mut file: impl BufRead + Send + 'a, length: u64) -> Result<Box<dyn Read + Send + 'a>> {
    let start = file.fill_buf()?;
    let count = 0;
    let limit = limit(length);
    Ok(match start {
        _ if !is_packed(start) => Box::new(file),
        [0x1f, ..] => Box::new(LimitedReader { unpacked: flate2::bufread::MultiGzDecoder::new(file), count, limit }),
        _ => Box::new(LimitedReader {
            unpacked: ZstdReader { packed: file, frame: None, is_truncated: false },
            count,
            limit,
        }),
    })
}
