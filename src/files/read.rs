//! Reads files, within the limits on their size.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use lastbit_engine::support::progress::Progress;
use lastbit_engine::{Error, ErrorKind};
use lastbit_import::{Kind, Options, Reading, SizeLimit, Source, decode};

pub(crate) struct OnDisk<'a>(pub &'a Path);

impl Source for OnDisk<'_> {
    fn name(&self) -> String {
        self.0.display().to_string()
    }

    fn open(&self) -> std::io::Result<(Box<dyn Read + Send + '_>, u64)> {
        match std::fs::metadata(self.0)? {
            metadata if metadata.is_dir() => Err(std::io::Error::other("it is a folder")),
            metadata => Ok((Box::new(File::open(self.0)?), metadata.len())),
        }
    }
}

pub(crate) fn kind_of(path: &Path) -> Result<Kind, Error> {
    Ok(Kind::of_file(&OnDisk(path))?)
}

/// One file of any kind, or the several files of one network.
pub(crate) fn import(
    paths: &[PathBuf],
    options: &Options,
    progress: &Progress,
) -> Result<Reading, lastbit_import::Error> {
    let files: Vec<_> = paths.iter().map(|path| OnDisk(path)).collect();
    lastbit_import::read_files(&files, options, progress)
}

pub(crate) fn read_text(path: &Path) -> Result<String, Error> {
    text_of(&OnDisk(path), SizeLimit::Usual)
}

/// For a file that may be a scenario.
pub(crate) fn read_long_text(path: &Path) -> Result<String, Error> {
    text_of(&OnDisk(path), SizeLimit::Packets)
}

pub(crate) fn text_of(file: &dyn Source, limit: SizeLimit) -> Result<String, Error> {
    let (text, _) = decode(read_bytes(file, limit)?, None).map_err(|error| error.within(file.name()))?;
    Ok(text)
}

fn read_bytes(file: &dyn Source, limit: SizeLimit) -> Result<Vec<u8>, Error> {
    let read = file.open().and_then(|(stream, length)| limit.read(stream, length));
    read.map_err(|cause| {
        let kind = match cause.kind() {
            std::io::ErrorKind::FileTooLarge | std::io::ErrorKind::OutOfMemory => ErrorKind::TooLarge,
            _ => ErrorKind::File,
        };
        Error::new(format!("cannot read {}: {cause}", file.name())).of_kind(kind)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_beyond_its_limit_is_refused_unread() {
        let file = tempfile::NamedTempFile::new().unwrap();
        for (limit, words) in [(SizeLimit::Usual, "limit of 128 MiB"), (SizeLimit::Packets, "limit of 2 GiB")] {
            file.as_file().set_len(limit.bytes() + 1).unwrap();
            let error = read_bytes(&OnDisk(file.path()), limit).unwrap_err();
            assert!(error.kind() == ErrorKind::TooLarge && error.to_string().contains(words), "{error}");
        }
    }
}
