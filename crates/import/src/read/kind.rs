//! Tells a file's kind by its contents.

use std::io::Read;

use lastbit_engine::support::progress::Progress;

use crate::input::{source, workbook};
use crate::recording::capture;
use crate::{Error, Options, Role, Source, decode, network, tc};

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
        match network::role_of(text) {
            Some(Role::Thales) => Self::Network(Role::Thales),
            _ if is_ron && !is_remark && !tc::has_prompt(first) => Self::Ron,
            Some(Role::Wopanet) if !text.contains("<pre>") => Self::Network(Role::Wopanet),
            _ if tc::is_tc(text) => Self::Tc,
            role => role.map_or(Self::Table, Self::Network),
        }
    }

    /// A table of packets may look like a network's file. Choosing its column of times settles that.
    pub(super) fn overridden_by(self, options: &Options, text: &str) -> Self {
        match (self, &options.time_column) {
            (Self::Network(Role::StreamList), Some(column)) if network::is_duration(text, column) => self,
            (Self::Network(Role::Wopanet | Role::Saihu | Role::Thales), _) => self,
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
