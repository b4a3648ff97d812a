//! Scenarios from what people already have: `tc` lines, packet captures and spreadsheets.

mod capture;
mod cells;
mod fit;
mod network;
mod table;
mod tc;
#[cfg(test)]
pub(crate) mod tests;
mod traffic;

use std::io::Read;
use std::path::Path;

#[cfg(any(test, feature = "internals"))]
pub(crate) use self::capture::read as read_capture;
pub(crate) use self::fit::{CAVEAT, Fit};
pub(crate) use self::tc::tc_commands;
pub(crate) use self::traffic::{Recording, Selection};
use crate::progress::Progress;
use crate::quantity::{Data, Rate};
use crate::scenario::Scenario;
use crate::{Error, files};

/// Which end of the traffic classes the hardware serves first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum ClassOrder {
    /// Class 0 goes first, as on the Intel i210
    Highest,
    /// Class 0 goes last, as in 802.1Q
    Lowest,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Decimal {
    /// 1.5 is one and a half, and 1,500 is fifteen hundred
    Point,
    /// 1,5 is one and a half, and 1.500 is fifteen hundred
    Comma,
}

/// What the user can settle. The flags of `lastbit import` have the same names.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Options {
    pub rate: Option<Rate>,
    pub overhead: Option<Data>,
    pub class_0: Option<ClassOrder>,
    pub device: Option<String>,
    pub decimal: Option<Decimal>,
    pub time_column: Option<String>,
    pub length_column: Option<String>,
    pub time_unit: Option<String>,
}

/// What was read and what was assumed, in sentences.
#[derive(Clone, Debug, Default)]
pub(crate) struct Account {
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct Imported {
    pub scenario: Scenario,
    pub account: Account,
}

#[derive(Clone, Debug)]
pub(crate) enum Reading {
    Port(Box<Imported>),
    /// Flows, from which the user may still pick.
    Traffic(Recording),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A scenario or a lesson.
    Ron,
    Tc,
    Table,
    Capture,
}

impl Kind {
    pub fn of_text(text: &str) -> Self {
        let first = text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with("//")).unwrap_or("(");
        if ["(", "Scenario(", "Lesson(", "/*", "#![enable"].iter().any(|start| first.starts_with(start)) {
            Self::Ron
        } else if tc::is_tc(text) {
            Self::Tc
        } else {
            Self::Table
        }
    }

    /// By its first bytes. Only `.ron` is taken on trust, so that a broken scenario gets a scenario's message.
    pub fn of_file(path: &Path) -> Result<Self, Error> {
        let mut start = Vec::new();
        let read = std::fs::File::open(path).and_then(|file| file.take(1 << 16).read_to_end(&mut start));
        read.map_err(|cause| Error::new(format!("cannot read {}: {cause}", path.display())))?;
        let refuse = |cause: &str| Err(Error::new(format!("{}: {cause}", path.display())));
        match &start[..] {
            [] => refuse("the file is empty"),
            [0x1f, 0x8b, ..] | [0x28, 0xb5, 0x2f, 0xfd, ..] => refuse("the file is compressed; unpack it first"),
            [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
                refuse("this is a workbook or an archive; save the sheet as CSV first")
            }
            start if capture::is_capture(start) => Ok(Self::Capture),
            _ if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ron")) => Ok(Self::Ron),
            // The cut may fall inside a character.
            start => match (0..4).find_map(|less| files::decode(&start[..start.len().saturating_sub(less)]).ok()) {
                Some(text) => Ok(Self::of_text(&text)),
                None => refuse("this is not tc lines, a pcap or pcapng capture, or a CSV file"),
            },
        }
    }
}

pub(crate) fn read_text(text: &str, options: &Options, progress: &Progress) -> Result<Reading, Error> {
    match Kind::of_text(text) {
        _ if text.trim().is_empty() => Err(Error::new("there is nothing to read")),
        Kind::Ron => Err(Error::new("this is a scenario already; open it as it is")),
        Kind::Tc => tc::read(text, options).map(Box::new).map(Reading::Port),
        Kind::Table | Kind::Capture => table::read(text, options, progress).map(Reading::Traffic),
    }
}

fn read_saved_text(bytes: Vec<u8>, options: &Options, progress: &Progress) -> Result<Reading, Error> {
    let (text, is_guessed) = (files::decode(&bytes)?, files::is_encoding_guessed(&bytes));
    drop(bytes);
    let mut reading = read_text(&text, options, progress)?;
    if let Reading::Traffic(recording) = &mut reading
        && let Some(flow) = recording.flows.iter().find(|flow| is_guessed && !flow.name.is_ascii())
    {
        recording.account.warnings.push(format!(
            "the file was read as Windows-1252, which gives \"{}\"; if that is wrong, save it as UTF-8",
            flow.name
        ));
    }
    Ok(reading)
}

pub(crate) fn read_file(path: &Path, options: &Options, progress: &Progress) -> Result<Reading, Error> {
    let reading = if Kind::of_file(path)? == Kind::Capture {
        let opened = std::fs::File::open(path).and_then(|file| Ok((file.metadata()?.len(), file)));
        let (length, file) = opened.map_err(|cause| Error::new(format!("cannot read {}: {cause}", path.display())))?;
        capture::read(file, length, progress).map(Reading::Traffic)
    } else {
        read_saved_text(files::read_bytes(path)?, options, progress)
    };
    reading.map_err(|error| error.within(path.display()))
}

fn cancelled() -> Error {
    Error::new("the import was cancelled")
}

/// "1 packet", "2 packets".
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
