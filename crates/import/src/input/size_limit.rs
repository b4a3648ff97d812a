//! How large a file that is read whole may be.

use std::io::Read;

use lastbit_engine::model::scenario::MOST_FILE_BYTES;

#[derive(Clone, Copy)]
pub enum SizeLimit {
    /// A script, a lesson, a workbook or a network's file.
    Usual,
    /// A scenario or a table, which may list 20 million packets.
    Packets,
}

impl SizeLimit {
    pub fn bytes(self) -> u64 {
        match self {
            Self::Usual => 128 << 20,
            Self::Packets => MOST_FILE_BYTES,
        }
    }

    fn exceeded(self) -> std::io::Error {
        let limit = match self {
            Self::Usual => "128 MiB",
            Self::Packets => "2 GiB",
        };
        std::io::Error::new(std::io::ErrorKind::FileTooLarge, format!("it is larger than the limit of {limit}"))
    }

    /// All of a stream, which is likely to have this length. A lack of memory is an error.
    pub fn read(self, source: impl Read, length: u64) -> std::io::Result<Vec<u8>> {
        if length > self.bytes() {
            return Err(self.exceeded());
        }
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(length as usize)?;
        let mut source = source.take(self.bytes());
        source.read_to_end(&mut bytes)?;
        if source.into_inner().read(&mut [0])? > 0 { Err(self.exceeded()) } else { Ok(bytes) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stream_may_reach_its_limit_but_not_pass_it() {
        let limit = SizeLimit::Usual.bytes();
        assert_eq!(SizeLimit::Usual.read(std::io::repeat(b' ').take(limit), 0).unwrap().len() as u64, limit);
        assert!(SizeLimit::Usual.read(std::io::repeat(b' '), 0).is_err());
    }
}
