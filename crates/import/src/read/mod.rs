//! Hands each file or pasted text to the reader of its kind.

mod kind;
mod texts;

use lastbit_engine::model::scenario::Assumption;
use lastbit_engine::support::progress::Progress;
use serde::{Deserialize, Serialize};

pub use self::kind::Kind;
use self::texts::Text;
use crate::input::source;
use crate::recording::{capture, table};
use crate::{Error, Imported, Options, Recording, Report, SizeLimit, Source, decode, network, tc};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Reading {
    Whole(Box<Imported>),
    /// Flows, from which the user may still pick.
    Traffic(Recording),
}

pub fn read_text(text: &str, options: &Options, progress: &Progress) -> Result<Reading, Error> {
    let whole = |imported| Reading::Whole(Box::new(imported));
    match Kind::of_text(text).overridden_by(options, text) {
        _ if text.trim().is_empty() => Err(Error::new("there is nothing to read")),
        Kind::Ron => Err(Error::new("this is a scenario already; open it as it is")),
        Kind::Tc => tc::read(text, options).map(whole),
        Kind::Network(role) => network::read(&[network::File { name: "", text, role }], options).map(whole),
        Kind::Table | Kind::Capture | Kind::Workbook => table::read(text, options, progress).map(Reading::Traffic),
    }
}

/// One text of any kind, or the several of one network. `report` tells how they were got.
fn read_texts<'a>(
    texts: &'a [Text],
    mut report: Report,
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
    let open = std::mem::take(&mut report.open);
    match &mut reading {
        Reading::Traffic(recording) => {
            recording.open.extend(open);
            recording.report.absorb(report, None);
        }
        Reading::Whole(imported) => {
            imported.scenario.assumptions.extend(open.into_iter().map(Assumption::about_all));
            imported.report.absorb(report, None);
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
    let mut report = Report::default();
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
            _ => texts.extend(texts::texts(file, options, &mut report)?),
        }
    }
    read_texts(&texts, report, options, progress)
}
