//! What the text of an import may leave open, and a user can settle: by a flag, or by a control in the window.

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Doubt {
    Rate,
    Overhead,
    /// The most that a switch takes.
    Latency,
    ClassOrder,
    /// Which of these devices to read.
    Device(Vec<String>),
    /// The value of a script's variable, or what a command of it prints.
    Variable(String),
    /// Whether a command of a script succeeds.
    Success(String),
    /// Which packets of a capture load the port.
    Direction,
    /// Which of these sheets of a workbook to read.
    Sheet(Vec<String>),
    Encoding,
    /// Which of these columns has the times.
    TimeColumn(Vec<String>),
    TimeUnit,
    DateOrder,
    LengthColumn(Vec<String>),
    SizeUnit,
    /// Which of these columns gives the streams their queues.
    PriorityColumn(Vec<String>),
    /// What stands between the nodes of a path.
    PathSeparator,
    Decimal,
    FitRate,
}

impl Doubt {
    /// How `lastbit import` is told.
    pub fn flag(&self) -> String {
        match self {
            Self::Rate => "--rate".into(),
            Self::Overhead => "--overhead".into(),
            Self::Latency => "--latency".into(),
            Self::ClassOrder => "--class-0 highest or --class-0 lowest".into(),
            Self::Device(_) => "--device".into(),
            Self::Variable(name) if name.chars().all(|letter| letter.is_alphanumeric() || letter == '_') => {
                format!("--var {name}=VALUE")
            }
            Self::Variable(name) => format!("--var '{name}=VALUE'"),
            Self::Success(command) => format!("--var '{command}=yes', or =no"),
            Self::Direction => "--direction".into(),
            Self::Sheet(_) => "--sheet".into(),
            Self::Encoding => "--encoding".into(),
            Self::TimeColumn(_) => "--time-column".into(),
            Self::TimeUnit => "--time-unit".into(),
            Self::DateOrder => "--dates day-first or --dates month-first".into(),
            Self::LengthColumn(_) => "--length-column".into(),
            Self::SizeUnit => "--size-unit".into(),
            Self::PriorityColumn(_) => "--priority-column".into(),
            Self::PathSeparator => "--path-separator".into(),
            Self::Decimal => "--decimal point or --decimal comma".into(),
            Self::FitRate => "--fit-rate".into(),
        }
    }
}
