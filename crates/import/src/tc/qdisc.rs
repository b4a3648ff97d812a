//! One qdisc, from the words of a command or of `tc qdisc show`.

use super::command::{Verb, abbreviates};
use super::words::{Words, hexadecimal, queue_range, whole};
use crate::Error;
use crate::shell::Word;

const MODELLED: [&str; 5] = ["mqprio", "taprio", "prio", "ets", "cbs"];
/// Options that take one value and do not bear on delay.
const IGNORED: [&str; 6] = ["refcnt", "clockid", "mode", "shaper", "index", "estimator"];
const SIZE_TABLE: [&str; 5] = ["mtu", "mpu", "overhead", "tsize", "linklayer"];
/// In the order in which `tc` tries them on an abbreviation.
const CBS_OPTIONS: [&str; 5] = ["offload", "hicredit", "locredit", "sendslope", "idleslope"];

/// The major number of a handle in hexadecimal, or else the unknown that stands for it.
pub(super) type Handle = String;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Parent {
    Root,
    /// A queue or a band of another qdisc, counted from 1.
    Class(Handle, u32),
}

/// A `sched-entry`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Entry {
    /// Whether it begins a hold or ends one. `None` leaves that as it is.
    pub hold: Option<bool>,
    pub mask: u32,
    pub nanoseconds: i64,
}

/// Times are in nanoseconds.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Schedule {
    pub entries: Vec<Entry>,
    pub cycle: Option<i64>,
    /// `None` if the text does not give it.
    pub base_time: Option<i64>,
    /// If it is shown as pending, the entries whose place it will take.
    pub running: Option<Vec<Entry>>,
}

/// What runs a taprio's schedule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    Software,
    /// Each packet gets its launch time as it arrives.
    TxtimeAssist,
    Offload,
}

/// Slopes are in kbit/s and credits in bytes. `tc` takes what is left out as 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Cbs {
    pub idle_slope: Option<i64>,
    pub send_slope: Option<i64>,
    pub low_credit: Option<i64>,
    pub high_credit: Option<i64>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Qdisc {
    pub line: usize,
    /// Whether `tc` printed it.
    pub is_shown: bool,
    pub kind: String,
    pub parent: Option<Parent>,
    pub handle: Option<Handle>,
    /// Whether the hardware does its work, where `offload`, `hw` or `offloaded` says.
    pub offload: Option<bool>,
    /// Of a FIFO, as it is written.
    pub limit: Option<String>,
    /// In bytes.
    pub overhead: Option<i64>,
    /// Its traffic classes or bands.
    pub classes: Option<i64>,
    /// For each priority that is listed, its class.
    pub map: Vec<i64>,
    /// For each traffic class, its first hardware queue and their count.
    pub queues: Vec<(i64, i64)>,
    pub schedule: Schedule,
    /// They matter only to some schedules, so an error in them waits until then.
    pub flags: Option<Result<u32, Error>>,
    /// In nanoseconds.
    pub txtime_delay: Option<i64>,
    /// For each traffic class, whether it is preemptable.
    pub preemptable: Vec<bool>,
    /// For each traffic class, its largest payload in bytes, or 0.
    pub max_sdu: Vec<i64>,
    /// Of `ets`: how many bands come before those that share, and their quanta in bytes.
    pub strict: i64,
    pub quanta: Vec<i64>,
    pub cbs: Cbs,
    /// Options that matter and are not modelled.
    pub unmodelled: Vec<&'static str>,
}

fn major(word: &Word, text: &str) -> Option<Handle> {
    let known = if text.is_empty() { Some(0) } else { hexadecimal(text) };
    known.map(|number| format!("{number:x}")).or_else(|| word.missing.as_ref().map(|_| text.replace(['{', '}'], "")))
}

/// `40:`, `40`, `$H:` or `none`.
fn handle(words: &mut Words<'_>) -> Result<Option<Handle>, Error> {
    let word = words.any("handle")?;
    let text = word.text.strip_suffix(":0").unwrap_or(word.text.trim_end_matches(':'));
    match major(word, text) {
        None if text != "none" => {
            Err(Error::new(format!("line {}: a handle is such as 100:, and not \"{text:.40}\"", word.line)))
        }
        major => Ok(major.filter(|major| major != "0")),
    }
}

/// `root`, `40:1`, `:1` or `$H:1`.
pub(super) fn parent(key: &str, words: &mut Words<'_>) -> Result<Parent, Error> {
    let word = words.any(key)?;
    let class = || {
        // An unknown handle may have its colon in it.
        let after_unknown = word
            .text
            .rfind([')', '}'])
            .map(|end| word.text.split_at(end + 1))
            .filter(|(_, minor)| hexadecimal(minor).is_some());
        let parts = after_unknown.or(word.text.rsplit_once(':'));
        let (text, minor) = parts.or(word.missing.is_none().then_some((&word.text, "")))?;
        Some(Parent::Class(major(word, text)?, if minor.is_empty() { 0 } else { hexadecimal(minor)? }))
    };
    let read = |text: &str| if text == "root" { Some(Parent::Root) } else { class() };
    Words::new(std::slice::from_ref(word)).value(key, "root or a class such as 100:1", read)
}

impl Qdisc {
    pub fn of(verb: Verb, words: &[Word]) -> Result<Self, Error> {
        let mut words = Words::new(words);
        let is_shown = verb == Verb::Shown;
        let mut qdisc = Self { line: words.line, is_shown, ..Self::default() };
        if is_shown {
            qdisc.kind.clone_from(&words.any("qdisc")?.text);
            qdisc.handle = handle(&mut words)?;
        }
        let mut has_size_table = false;
        while let Some(word) = words.take() {
            let is_own = !qdisc.kind.is_empty() && !qdisc.is_modelled();
            let of_size_table = SIZE_TABLE.into_iter().find(|key| match has_size_table && qdisc.kind.is_empty() {
                true => abbreviates(&word.text, key),
                // The output has the size table last. cake has an overhead of its own.
                false => word.text == *key && (!is_own || (is_shown && qdisc.kind != "cake")),
            });
            match (&word.text[..], &word.missing, of_size_table) {
                ("dev", ..) => words.skip_value("dev")?,
                ("root", ..) => qdisc.parent = Some(Parent::Root),
                ("stab", ..) => has_size_table = true,
                ("parent", ..) => qdisc.parent = Some(parent("parent", &mut words)?),
                ("handle", ..) => qdisc.handle = handle(&mut words)?,
                (.., Some(key)) => qdisc.size_table(key, &mut words)?,
                ("limit", ..) if qdisc.kind.ends_with("fifo") => qdisc.limit = Some(words.any("limit")?.text.clone()),
                _ if is_own || verb == Verb::Delete => {}
                (_, Some(missing), _) => return Err(missing.refusal(word.line, "the command")),
                (key, ..) if IGNORED.contains(&key) => words.skip_value(key)?,
                (kind, ..) if qdisc.kind.is_empty() => kind.clone_into(&mut qdisc.kind),
                (key, ..) => qdisc.option(key, &mut words)?,
            }
        }
        Ok(qdisc)
    }

    pub fn is_modelled(&self) -> bool {
        MODELLED.contains(&&self.kind[..])
    }

    /// Flags that are not known promise no offload.
    pub fn mode(&self) -> Mode {
        match self.flags {
            Some(Ok(2)) => Mode::Offload,
            Some(Ok(1)) => Mode::TxtimeAssist,
            _ if self.txtime_delay.is_some_and(|delay| delay > 0) => Mode::TxtimeAssist,
            _ => Mode::Software,
        }
    }

    pub fn refusal(&self, cause: impl std::fmt::Display) -> Error {
        Error::new(format!("line {}: {cause}", self.line))
    }

    /// Takes over what a change of `old` need not say again. A `stab` must be.
    pub fn inherit(&mut self, old: &Self) {
        self.handle = self.handle.take().or(old.handle.clone());
        if self.kind != "taprio" {
            return;
        }
        if self.classes.is_none() {
            self.classes = old.classes;
            self.map = old.map.clone();
            self.queues = old.queues.clone();
        }
        if self.schedule.entries.is_empty() {
            self.schedule = Schedule { base_time: self.schedule.base_time, ..old.schedule.clone() };
        }
        self.flags = self.flags.take().or(old.flags.clone());
        self.txtime_delay = self.txtime_delay.or(old.txtime_delay);
        if self.preemptable.is_empty() {
            self.preemptable.clone_from(&old.preemptable);
        }
        if self.max_sdu.is_empty() {
            self.max_sdu.clone_from(&old.max_sdu);
        }
    }

    fn size_table(&mut self, key: &str, words: &mut Words<'_>) -> Result<(), Error> {
        match key {
            "overhead" => self.overhead = Some(words.number(key)?),
            "mpu" => self.unmodelled.extend((words.any(key)?.text != "0").then_some("mpu")),
            "linklayer" => {
                self.unmodelled.extend((!abbreviates(&words.any(key)?.text, "ethernet")).then_some("linklayer"))
            }
            _ => words.skip_value(key)?,
        }
        Ok(())
    }

    fn option(&mut self, word: &str, words: &mut Words<'_>) -> Result<(), Error> {
        // mqprio prints some options as `key:value`.
        let (key, first) = word.split_once(':').unwrap_or((word, ""));
        let cbs_option = CBS_OPTIONS.into_iter().find(|option| abbreviates(word, option));
        match (&self.kind[..], cbs_option.filter(|_| self.kind == "cbs").unwrap_or(key)) {
            (_, "offloaded") => self.offload = Some(true),
            ("mqprio", "mode" | "shaper") | ("prio", "multiqueue" | "on" | "off") => {}
            (_, key @ ("offload" | "hw")) => self.offload = Some(whole(&words.any(key)?.text).is_some_and(|on| on > 0)),
            ("cbs", key @ "idleslope") => self.cbs.idle_slope = Some(words.number(key)?),
            ("cbs", key @ "sendslope") => self.cbs.send_slope = Some(words.number(key)?),
            ("cbs", key @ "locredit") => self.cbs.low_credit = Some(words.number(key)?),
            ("cbs", key @ "hicredit") => self.cbs.high_credit = Some(words.number(key)?),
            ("ets", "strict") => self.strict = words.number(key)?,
            ("ets", "quanta") => self.quanta = words.list(key, whole)?,
            ("ets" | "prio", "bands") | ("mqprio" | "taprio", "num_tc" | "tc") => {
                self.classes = Some(words.number(key)?)
            }
            ("ets" | "prio", "priomap") | ("mqprio" | "taprio", "map") => self.map = words.list(key, whole)?,
            ("mqprio" | "taprio", "queues") => {
                self.queues = queue_range(first).into_iter().chain(words.list(key, queue_range)?).collect();
            }
            ("taprio", "offset") => {
                let offset = words.number(key)?;
                words.skip("count");
                self.queues.push((offset, words.number("count")?));
            }
            ("mqprio" | "taprio", "fp") => {
                let letter = |text: &str| ["E", "P"].contains(&text).then_some(text == "P");
                self.preemptable = letter(first).into_iter().chain(words.list(key, letter)?).collect();
            }
            ("mqprio", "min_rate" | "max_rate") => {
                let is_limit = |text: &str| {
                    text.starts_with(|digit: char| digit.is_ascii_digit())
                        .then(|| text.trim_start_matches('0').contains(|digit: char| digit.is_ascii_digit()))
                };
                let limits = [is_limit(first).into_iter().collect(), words.list(key, is_limit)?].concat();
                self.unmodelled.extend(limits.contains(&true).then_some("rate limit"));
            }
            ("taprio", _) => self.taprio_option(word, words)?,
            _ => return Err(self.no_option(word, words)),
        }
        Ok(())
    }

    fn no_option(&self, word: &str, words: &Words<'_>) -> Error {
        Error::new(format!("line {}: {} has no option \"{word:.40}\"", words.line, self.kind))
    }

    fn taprio_option(&mut self, key: &str, words: &mut Words<'_>) -> Result<(), Error> {
        match key {
            "sched-entry" | "cmd" => self.schedule.entries.push(entry(words)?),
            "base-time" => {
                // A pending schedule is shown after the running one.
                if self.is_shown && self.schedule != Schedule::default() {
                    self.schedule = Schedule { running: Some(self.schedule.entries.clone()), ..Schedule::default() };
                }
                self.schedule.base_time = words.any(key)?.text.parse().ok();
            }
            "cycle-time" => self.schedule.cycle = Some(words.value(key, "nanoseconds", |text| text.parse().ok())?),
            // It only bears on the change to another schedule.
            "cycle-time-extension" => words.skip_value(key)?,
            "flags" => {
                let word = std::slice::from_ref(words.any(key)?);
                self.flags = Some(Words::new(word).value(key, "a number", hexadecimal));
            }
            "txtime-delay" => self.txtime_delay = Some(words.number(key)?),
            "txtime" if words.skip("delay") => self.txtime_delay = Some(words.number("txtime delay")?),
            "max-sdu" => self.max_sdu = words.list(key, whole)?,
            _ => return Err(self.no_option(key, words)),
        }
        Ok(())
    }
}

/// `S 01 300000`, or as it is shown, `S gatemask 0x1 interval 300000`.
fn entry(words: &mut Words<'_>) -> Result<Entry, Error> {
    let key = "sched-entry";
    let command = words.value(key, "S, H or R", |text| ["S", "H", "R"].into_iter().find(|known| *known == text))?;
    words.skip("gatemask");
    let mask = words.value(key, "a hexadecimal gate mask", hexadecimal)?;
    words.skip("interval");
    let nanoseconds =
        words.value(key, "an interval in nanoseconds", |text| whole(text).filter(|interval| *interval > 0))?;
    Ok(Entry { hold: (command != "S").then_some(command == "H"), mask, nanoseconds })
}
