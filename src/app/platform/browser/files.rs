//! The files that the user has handed to the page, which go by their names alone, and downloads.

use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};

use eframe::egui::Context;
use lastbit_engine::Error;
use lastbit_import::Source;

use super::scripts;

/// Each read of a worker is a message to the browser, so it takes much at a time.
const READ_BYTES: usize = 1 << 20;

pub(in crate::app) struct UserFile<'a>(pub &'a Path);

struct Stream {
    name: String,
    offset: f64,
}

impl Source for UserFile<'_> {
    fn name(&self) -> String {
        self.0.display().to_string()
    }

    fn open(&self) -> io::Result<(Box<dyn Read + Send + '_>, u64)> {
        let length = scripts::file_length(&self.name()).map_err(scripts::thrown).map_err(io::Error::other)?;
        let stream = Stream { name: self.name(), offset: 0.0 };
        Ok((Box::new(BufReader::with_capacity(READ_BYTES, stream)), length as u64))
    }
}

impl Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = scripts::read_file(&self.name, self.offset, buffer);
        let count = read.map_err(scripts::thrown).map_err(io::Error::other)?;
        self.offset += count as f64;
        Ok(count)
    }
}

pub(in crate::app) fn write(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    let name = path.file_name().ok_or_else(|| Error::new("the file needs a name"))?;
    scripts::download(&name.to_string_lossy(), bytes);
    Ok(())
}

/// Where a written file has gone, in words.
pub(in crate::app) fn place_of(path: &Path) -> String {
    format!("{} as a download", path.file_name().unwrap_or_default().display())
}

/// A page is not told when a file changes.
#[derive(Default)]
pub(in crate::app) struct Watch {}

impl Watch {
    pub fn follow(&mut self, _: &Context, _: Option<&Path>) {}

    pub fn take_change(&self) -> Option<PathBuf> {
        None
    }
}
