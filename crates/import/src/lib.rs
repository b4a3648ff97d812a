//! Scenarios from what people already have: `tc` lines, packet captures, spreadsheets, and other tools' networks.
//!
//! It takes bytes and gives values, and opens no file. Its items may change in any release.

mod account;
mod capture;
mod cells;
mod error;
mod fit;
mod network;
mod options;
mod question;
mod recording;
mod remarks;
mod saved;
mod shell;
mod size_limit;
mod source;
mod table;
mod tc;
#[cfg(any(test, feature = "testing"))]
pub mod testing;
#[cfg(test)]
mod tests;
mod text;
mod traffic;
mod unpack;
mod workbook;

use std::io::Read;

use lastbit_engine::model::scenario::{Assumption, Scenario};
use lastbit_engine::support::progress::Progress;

pub use self::account::{Account, Choice};
pub use self::error::Error;
pub use self::network::{Role, Wopanet, to_wopanet};
pub use self::options::{ClassOrder, DateOrder, Decimal, Direction, Options, PathSeparator};
pub use self::question::ImportQuestion;
pub use self::recording::Recording;
use self::saved::Text;
pub use self::size_limit::SizeLimit;
pub use self::source::{InMemory, Source};
pub use self::tc::{tc_commands, tc_warnings};
pub use self::text::decode;
pub use self::traffic::Selection;

#[derive(Clone, Debug)]
pub struct Imported {
    pub scenario: Scenario,
    pub account: Account,
}

#[derive(Clone, Debug)]
pub enum Reading {
    Whole(Box<Imported>),
    /// Flows, from which the user may still pick.
    Traffic(Recording),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A scenario or a lesson.
    Ron,
    Tc,
    Table,
    Capture,
    Workbook,
    Network(Role),
}

impl Kind {
    pub fn of_text(text: &str) -> Self {
        let first = text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with("//")).unwrap_or("(");
        let is_ron = ["(", "Scenario(", "Lesson(", "/*", "#![enable"].iter().any(|start| first.starts_with(start));
        // A title or a prompt may begin with a bracket, as a scenario does.
        let is_remark =
            first.starts_with('(') && first.contains(' ') && first.contains(')') && !first.contains([':', '/']);
        match Role::of(text) {
            Some(Role::Challenge) => Self::Network(Role::Challenge),
            _ if is_ron && !is_remark && !tc::has_prompt(first) => Self::Ron,
            Some(Role::Wopanet) if !text.contains("<pre>") => Self::Network(Role::Wopanet),
            _ if tc::is_tc(text) => Self::Tc,
            role => role.map_or(Self::Table, Self::Network),
        }
    }

    /// A table of packets may look like a network's file. Choosing its column of times settles that.
    fn under(self, options: &Options, text: &str) -> Self {
        match (self, &options.time_column) {
            (Self::Network(Role::StreamList), Some(column)) if network::is_duration(text, column) => self,
            (Self::Network(Role::Wopanet | Role::Saihu | Role::Challenge), _) => self,
            (Self::Network(_), Some(_)) => Self::Table,
            _ => self,
        }
    }

    /// By its first bytes. Only `.ron` is taken on trust, so that a broken scenario gets a scenario's message.
    pub fn of_file(file: &dyn Source) -> Result<Self, Error> {
        let mut start = Vec::new();
        let read =
            source::stream(file, &Progress::default()).and_then(|stream| stream.take(1 << 16).read_to_end(&mut start));
        if let Err(cause) = read
            && start.is_empty()
        {
            return Err(source::cannot_read(file, &cause));
        }
        let refuse = |cause: &str| Err(Error::new(cause).within(file.name()));
        match &start[..] {
            [] => refuse("the file is empty"),
            [0xd0, 0xcf, 0x11, 0xe0, ..] => {
                refuse("this is an old or an encrypted workbook; save it as .xlsx, .ods or CSV")
            }
            [0xfd, b'7', b'z', b'X', b'Z', ..] | [b'B', b'Z', b'h', b'1'..=b'9', ..] | [0x04, 0x22, 0x4d, 0x18, ..] => {
                refuse("only gzip and zstd are unpacked; unpack this file first")
            }
            start if start.starts_with(workbook::MAGIC) => Ok(Self::Workbook),
            start if capture::is_capture(start) => Ok(Self::Capture),
            _ if file.name().to_ascii_lowercase().ends_with(".ron") => Ok(Self::Ron),
            // The cut may fall inside a character.
            start => {
                match (0..4).find_map(|less| decode(start[..start.len().saturating_sub(less)].to_vec(), None).ok()) {
                    Some((text, _)) => Ok(Self::of_text(&text)),
                    None => refuse("this is not tc lines, a pcap or pcapng capture, a table or a network's file"),
                }
            }
        }
    }
}

pub fn read_text(text: &str, options: &Options, progress: &Progress) -> Result<Reading, Error> {
    let whole = |imported| Reading::Whole(Box::new(imported));
    match Kind::of_text(text).under(options, text) {
        _ if text.trim().is_empty() => Err(Error::new("there is nothing to read")),
        Kind::Ron => Err(Error::new("this is a scenario already; open it as it is")),
        Kind::Tc => tc::read(text, options).map(whole),
        Kind::Network(role) => network::read(&[network::File { name: "", text, role }], options).map(whole),
        Kind::Table | Kind::Capture | Kind::Workbook => table::read(text, options, progress).map(Reading::Traffic),
    }
}

/// One text of any kind, or the several of one network. `account` tells how they were got.
fn read_saved<'a>(
    texts: &'a [Text],
    mut account: Account,
    options: &Options,
    progress: &Progress,
) -> Result<Reading, Error> {
    let of_network = |Text { name, text }: &'a Text| match Kind::of_text(text) {
        Kind::Network(role) => Ok(network::File { name, text, role }),
        _ => Err(not_of_a_network().within(name)),
    };
    let mut reading = match texts {
        [Text { name, text }] => read_text(text, options, progress).map_err(|error| error.within(name))?,
        _ => {
            let files: Vec<_> = texts.iter().map(of_network).collect::<Result<_, _>>()?;
            Reading::Whole(Box::new(network::read(&files, options)?))
        }
    };
    let open = std::mem::take(&mut account.open);
    match &mut reading {
        Reading::Traffic(recording) => {
            recording.open.extend(open);
            recording.account.absorb(account, None);
        }
        Reading::Whole(imported) => {
            imported.scenario.assumptions.extend(open.into_iter().map(Assumption::about_all));
            imported.account.absorb(account, None);
        }
    }
    Ok(reading)
}

fn not_of_a_network() -> Error {
    Error::new("this is none of a network's files, and only those can be imported together")
}

/// One file of any kind, or the several files of one network, in any order.
pub fn read_files(files: &[impl Source], options: &Options, progress: &Progress) -> Result<Reading, Error> {
    let mut texts = Vec::new();
    let mut account = Account::default();
    for file in files {
        let name = file.name();
        // The DTU course's folders have one.
        if files.len() > 1 && name.rsplit(['/', '\\']).next() == Some("config.ini") {
            let bytes = source::contents(file, SizeLimit::Usual).map_err(|cause| source::cannot_read(file, &cause))?;
            let (config, _) = decode(bytes, None).map_err(|error| error.within(&name))?;
            network::check_units(&config).map_err(|error| error.within(&name))?;
            continue;
        }
        match Kind::of_file(file)? {
            Kind::Capture if files.len() > 1 => return Err(not_of_a_network().within(name)),
            Kind::Capture => {
                let stream = source::stream(file, progress).map_err(|cause| source::cannot_read(file, &cause))?;
                let recording = capture::read(stream, options, progress).map_err(|error| error.within(name))?;
                return Ok(Reading::Traffic(recording));
            }
            _ => texts.extend(saved::texts(file, options, &mut account)?),
        }
    }
    read_saved(&texts, account, options, progress)
}

fn cancelled() -> Error {
    Error::new("the import was cancelled")
}
