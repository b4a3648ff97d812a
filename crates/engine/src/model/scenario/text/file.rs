//! A scenario as RON text.

use ron::extensions::Extensions;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::error::suggestion;
use crate::model::scenario::{Outline, Owner, Problem, Scenario, VERSION};
use crate::{Error, ErrorKind};

/// Room for 20 million listed packets, which take about 1 GB.
pub const MOST_FILE_BYTES: u64 = 2 << 30;

/// Each one's name and RON text.
pub type Presets<'a> = &'a [(&'a str, &'a str)];

fn options() -> ron::Options {
    ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME).with_recursion_limit(64)
}

/// Parses a document with a `version` field. A newer version is refused before its unknown fields are.
pub fn read_ron<T: DeserializeOwned>(text: &str, newest: u32, version_of: fn(&T) -> u32) -> Result<T, Error> {
    #[derive(Deserialize)]
    struct Header {
        version: u32,
    }
    if text.trim().is_empty() {
        return Err(Error::new("the file is empty"));
    }
    let document = options().from_str::<T>(text);
    let version = match &document {
        Ok(document) => Some(version_of(document)),
        Err(_) => options().from_str::<Header>(text).ok().map(|header| header.version),
    };
    let cause = match version {
        Some(0) => "there is no format version 0; the first is 1".to_owned(),
        Some(newer) if newer > newest => {
            format!(
                "format version {newer} is newer than this Lastbit, which reads up to version {newest}; please upgrade"
            )
        }
        _ => return document.map_err(|error| syntax_error(text, &error)),
    };
    Err(Error::new(format!("line {}: version: {cause}", Outline(text).line_of("", "version").unwrap_or(1))))
}

/// What lies deeper than `depth` stays on one line.
pub fn write_ron(document: &impl Serialize, depth: usize) -> Result<String, Error> {
    let style = ron::ser::PrettyConfig::new().new_line("\n").depth_limit(depth);
    let text = options().to_string_pretty(document, style);
    Ok(text.map_err(|error| Error::new(format!("cannot write the file: {error}")))? + "\n")
}

fn syntax_error(text: &str, error: &ron::error::SpannedError) -> Error {
    let end = error.span.end;
    let field = || Outline(text).field_before((end.line, end.col)).map(|key| format!("{key}: ")).unwrap_or_default();
    let cause = match &error.code {
        ron::Error::NoSuchStructField { expected, found, .. } => {
            format!("unknown field \"{found}\"; {}", suggestion(found, *expected))
        }
        ron::Error::NoSuchEnumVariant { expected, found, .. } => {
            format!("{}unknown kind \"{found}\"; {}", field(), suggestion(found, *expected))
        }
        ron::Error::MissingStructField { field, outer } => {
            format!("the field \"{field}\" is missing from the {} that ends here", outer.as_deref().unwrap_or("entry"))
        }
        ron::Error::ExceededRecursionLimit => "brackets are nested too deeply".to_owned(),
        other => match text.lines().nth(end.line - 1).and_then(|line| line.chars().nth(end.col - 1)) {
            // Word processors and web pages put these in.
            Some(found) if found.is_whitespace() && !found.is_ascii() => {
                format!(
                    "{}a special space, U+{:04X}, stands outside quotes; type a plain one",
                    field(),
                    u32::from(found)
                )
            }
            Some(found @ ('“' | '”' | '„')) => {
                format!("{}the quotation mark {found} must be a straight one", field())
            }
            _ => format!("{}{other}", field()),
        },
    };
    Error::new(format!("line {}: {cause}", end.line))
}

impl Problem {
    /// The message with its line in `text`, in which the scenario stands at path `within` (empty, or ending in a dot).
    pub fn located(&self, scenario: &Scenario, text: &str, within: &str) -> String {
        let owner = match self.owner {
            Owner::Scenario => String::new(),
            Owner::Port(port) => format!("ports.{}", usize::from(port)),
            Owner::Queue(id) | Owner::Class(id) => {
                format!("ports.{}.queues.{}", usize::from(id.port), usize::from(id.rank))
            }
            Owner::Gate(port, entry) => format!("ports.{}.gates.{entry}", usize::from(port)),
            Owner::Flow(flow) => format!("flows.{}", usize::from(flow)),
            Owner::Packet(flow, index) => format!("flows.{}.source.{index}", usize::from(flow)),
        };
        match Outline(text).line_of(&format!("{within}{owner}"), self.key) {
            Some(line) => format!("line {line}: {}", self.in_full(scenario)),
            None => self.in_full(scenario),
        }
    }
}

impl Scenario {
    /// Parses without validating.
    pub fn draft_from_ron(text: &str) -> Result<Self, Error> {
        read_ron(text, VERSION, |scenario: &Self| scenario.version).map_err(|error| error.of_kind(ErrorKind::Malformed))
    }

    /// Parses and validates.
    pub fn from_ron(text: &str) -> Result<Self, Error> {
        let scenario = Self::draft_from_ron(text)?;
        let problems: Vec<String> =
            scenario.problems().iter().take(5).map(|problem| problem.located(&scenario, text, "")).collect();
        if problems.is_empty() { Ok(scenario) } else { Err(Error::new(problems.join("\n"))) }
    }

    /// Fails with its first mistake.
    pub fn validate(&self) -> Result<(), Error> {
        self.problems().first().map_or(Ok(()), |problem| Err(Error::new(problem.in_full(self))))
    }

    pub fn validated(self) -> Result<Self, Error> {
        self.validate().map(|()| self)
    }

    /// Fails if the text would be too long to be opened again.
    pub fn to_ron(&self) -> Result<String, Error> {
        let text = write_ron(self, 4)?;
        if text.len() as u64 > MOST_FILE_BYTES {
            let cause = "the scenario is larger than the 2 GiB that a file may have; list fewer packets";
            return Err(Error::new(cause).of_kind(ErrorKind::TooLarge));
        }
        Ok(text)
    }

    pub fn from_presets(presets: Presets<'_>, name: &str) -> Result<Self, Error> {
        match presets.iter().find(|(known, _)| *known == name) {
            Some((_, text)) => Self::from_ron(text),
            None => {
                let advice = suggestion(name, presets.iter().map(|preset| preset.0));
                Err(Error::new(format!("there is no preset \"{name}\"; {advice}")).of_kind(ErrorKind::UnknownName))
            }
        }
    }
}
