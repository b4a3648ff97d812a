//! A file as the caller hands it in.

use std::io::{BufReader, Read, Result};

use lastbit_engine::support::progress::Progress;

use super::unpack;
use crate::{Error, SizeLimit};

/// Named bytes. A capture may be larger than the memory, so they come as a stream.
pub trait Source {
    /// For messages. Its ending may tell what the file is.
    fn name(&self) -> String;

    /// The bytes from the first on, and how many there are.
    fn open(&self) -> Result<(Box<dyn Read + Send + '_>, u64)>;
}

pub struct InMemory<'a> {
    pub name: &'a str,
    pub bytes: &'a [u8],
}

impl Source for InMemory<'_> {
    fn name(&self) -> String {
        self.name.to_owned()
    }

    fn open(&self) -> Result<(Box<dyn Read + Send + '_>, u64)> {
        Ok((Box::new(self.bytes), self.bytes.len() as u64))
    }
}

/// Reports how far a file has been read.
struct ProgressReader<'a> {
    stream: Box<dyn Read + Send + 'a>,
    count: u64,
    length: u64,
    progress: &'a Progress,
}

impl Read for ProgressReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
        let count = self.stream.read(buffer)?;
        self.count += count as u64;
        // In KiB, which fit in 32 bits.
        self.progress.report((self.count >> 10) as usize, (self.length >> 10) as usize);
        Ok(count)
    }
}

pub(crate) fn cannot_read(source: &dyn Source, cause: &std::io::Error) -> Error {
    Error::new(format!("cannot read {}: {cause}", source.name()))
}

/// The contents as a stream, unpacked if need be.
pub(crate) fn stream<'a>(source: &'a dyn Source, progress: &'a Progress) -> Result<Box<dyn Read + Send + 'a>> {
    let (stream, length) = source.open()?;
    let reader = ProgressReader { stream, count: 0, length, progress };
    unpack::unpacked(BufReader::with_capacity(1 << 16, reader), length)
}

/// All of the contents, unpacked if need be.
pub(crate) fn contents(source: &dyn Source, limit: SizeLimit) -> Result<Vec<u8>> {
    let (stream, length) = source.open()?;
    let bytes = limit.read(stream, length)?;
    if !unpack::is_packed(&bytes) {
        return Ok(bytes);
    }
    limit.read(unpack::unpacked(&bytes[..], bytes.len() as u64)?, 0)
}
