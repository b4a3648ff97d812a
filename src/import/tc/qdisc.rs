//! One qdisc, from the words of a command or of `tc qdisc show`.

use std::iter::Peekable;
use std::slice::Iter;

use super::shell::Word;
use crate::Error;
use crate::scenario::MOST_QUEUES;

/// A band of `ets` without a quantum has the size of a full frame, in bytes.
const USUAL_QUANTUM: i64 = 1514;
const VERBS: [&str; 4] = ["add", "replace", "change", "link"];
/// Options that take one value and do not bear on delay.
const IGNORED: &str =
    "refcnt hw offload clockid flags txtime-delay base-time cycle-time-extension mode linklayer mtu tsize index";

/// A `sched-entry`.
#[derive(Clone, Debug)]
pub(super) struct Entry {
    /// Whether it begins a hold or ends one. `None` leaves that as it is.
    pub hold: Option<bool>,
    pub mask: u32,
    pub nanoseconds: i64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Qdisc {
    pub line: usize,
    pub deletes: bool,
    pub kind: String,
    pub device: Option<String>,
    /// `None` for the root. The minor number is the hardware queue, counted from 1.
    pub parent: Option<(u32, u32)>,
    pub handle: Option<u32>,
    /// In bytes.
    pub overhead: Option<i64>,
    pub classes: Option<i64>,
    /// For each priority, its traffic class.
    pub map: Vec<i64>,
    /// For each traffic class, its first hardware queue and their count.
    pub queues: Vec<(i64, i64)>,
    pub entries: Vec<Entry>,
    /// For each traffic class, whether it is preemptable.
    pub preemptable: Vec<bool>,
    /// Of `ets`: how many bands come before those that share, and their quanta in bytes. Its bands are its classes.
    pub strict: i64,
    pub quanta: Vec<i64>,
    pub cycle: Option<i64>,
    /// idleslope and sendslope in kbit/s, then locredit and hicredit in bytes.
    pub cbs: [Option<i64>; 4],
    /// Options that matter and are not modelled.
    pub unmodelled: Vec<&'static str>,
}

struct Words<'a> {
    rest: Peekable<Iter<'a, Word>>,
    line: usize,
}

/// Decimal, or hexadecimal after `0x`. `tc` would read a leading 0 as octal, which no one means.
fn whole(text: &str) -> Option<i64> {
    match text.strip_prefix("0x") {
        Some(digits) => i64::from_str_radix(digits, 16).ok(),
        None => text.parse().ok().filter(|value| *value == 0 || !text.trim_start_matches('-').starts_with('0')),
    }
    .filter(|value| value.unsigned_abs() < 1 << 53)
}

fn hexadecimal(text: &str) -> Option<u32> {
    u32::from_str_radix(text.trim_start_matches("0x"), 16).ok()
}

/// `40:1`, `40:`, `40` or `:1`.
fn class_id(text: &str) -> Option<(u32, u32)> {
    let (major, minor) = text.split_once(':').unwrap_or((text, ""));
    let part = |digits: &str| if digits.is_empty() { Some(0) } else { hexadecimal(digits) };
    part(major).zip(part(minor))
}

/// `count@offset`, or `(first:last)` as shown.
fn queue_range(text: &str) -> Option<(i64, i64)> {
    if let Some((count, offset)) = text.split_once('@') {
        return whole(offset).zip(whole(count));
    }
    let (first, last) = text.strip_prefix('(')?.strip_suffix(')')?.split_once(':')?;
    whole(first).zip(whole(last)).map(|(first, last)| (first, last - first + 1))
}

impl<'a> Words<'a> {
    fn next(&mut self) -> Option<&'a str> {
        self.rest.next().inspect(|word| self.line = word.line).map(|word| &word.text[..])
    }

    fn value<T>(&mut self, key: &str, what: &str, read: impl Fn(&'a str) -> Option<T>) -> Result<T, Error> {
        let text = self.next();
        let hint = if text.is_some_and(|text| text.contains(['$', '`'])) {
            "; the text is not run, so put in the value"
        } else {
            ""
        };
        let found = text.map_or("nothing".to_owned(), |text| format!("\"{text:.40}\""));
        text.and_then(read)
            .ok_or_else(|| Error::new(format!("line {}: {key} needs {what}, but has {found}{hint}", self.line)))
    }

    fn number(&mut self, key: &str) -> Result<i64, Error> {
        self.value(key, "a whole number without leading zeros", whole)
    }

    /// As many words as read.
    fn list<T>(&mut self, read: impl Fn(&str) -> Option<T>) -> Vec<T> {
        std::iter::from_fn(|| read(&self.rest.peek()?.text).inspect(|_| _ = self.next())).collect()
    }

    fn mask(&mut self, key: &str) -> Result<u32, Error> {
        self.value(key, "a hexadecimal gate mask", hexadecimal)
    }
}

impl Qdisc {
    /// `None` for a command that sets nothing up, such as `show`.
    pub fn of(command: &[Word]) -> Result<Option<Self>, Error> {
        let mut words = Words { rest: command.iter().peekable(), line: 0 };
        let Some(first) = words.next().filter(|first| !["show", "list", "ls"].contains(first)) else { return Ok(None) };
        let mut qdisc = Self { line: words.line, deletes: first.starts_with("del"), ..Self::default() };
        if !qdisc.deletes && !VERBS.contains(&first) {
            first.clone_into(&mut qdisc.kind);
            qdisc.handle = Some(words.value(first, "a handle such as 100:", class_id)?.0);
        }
        while let Some(word) = words.next() {
            match word {
                "dev" => qdisc.device = Some(words.value(word, "a name", Some)?.to_owned()),
                "root" | "stab" => {}
                "parent" => {
                    qdisc.parent = words.value(word, "root or a class such as 100:1", |text| {
                        if text == "root" { Some(None) } else { class_id(text).map(Some) }
                    })?
                }
                "handle" => qdisc.handle = Some(words.value(word, "a handle such as 100:", class_id)?.0),
                "overhead" => qdisc.overhead = Some(words.number(word)?),
                _ if IGNORED.split(' ').any(|ignored| ignored == word) => _ = words.value(word, "a value", Some)?,
                "mpu" => qdisc.unmodelled.push(words.number(word).map(|_| "mpu")?),
                _ if qdisc.kind.is_empty() => word.clone_into(&mut qdisc.kind),
                _ if qdisc.is_modelled() => qdisc.option(word, &mut words)?,
                _ => {}
            }
        }
        Ok(Some(qdisc))
    }

    pub fn is_modelled(&self) -> bool {
        ["mqprio", "taprio", "ets", "cbs"].contains(&&self.kind[..])
    }

    /// Of `ets`: each band's quantum in bytes, if it shares.
    pub fn bands(&self) -> Result<Vec<Option<i64>>, Error> {
        let listed = self.strict + self.quanta.len() as i64;
        let count = self.classes.unwrap_or(listed);
        let is_in_range = (1..=MOST_QUEUES as i64).contains(&count) && self.strict >= 0 && listed <= count;
        if !is_in_range
            || self.map.iter().any(|band| !(0..count).contains(band))
            || self.quanta.iter().any(|bytes| *bytes <= 0)
        {
            return Err(Error::new(format!(
                "line {}: ets needs 1 to {MOST_QUEUES} bands, which strict, quanta and priomap keep within, and quanta above 0",
                self.line
            )));
        }
        let quanta = self.quanta.iter().copied().chain(std::iter::repeat(USUAL_QUANTUM));
        Ok(std::iter::repeat_n(None, self.strict as usize).chain(quanta.map(Some)).take(count as usize).collect())
    }

    fn option(&mut self, word: &str, words: &mut Words<'_>) -> Result<(), Error> {
        if let Some(slot) = ["idleslope", "sendslope", "locredit", "hicredit"]
            .iter()
            .position(|key| *key == word)
            .filter(|_| self.kind == "cbs")
        {
            self.cbs[slot] = Some(words.number(word)?);
            return Ok(());
        }
        match word {
            "strict" if self.kind == "ets" => self.strict = words.number(word)?,
            "quanta" if self.kind == "ets" => self.quanta = words.list(whole),
            "num_tc" | "tc" | "bands" => self.classes = Some(words.number(word)?),
            "map" | "priomap" => self.map = words.list(whole),
            "offset" => {
                let offset = words.number(word)?;
                words.value(word, "a count after it", |text| (text == "count").then_some(()))?;
                self.queues.push((offset, words.number("count")?));
            }
            _ if word.starts_with("queues") => {
                self.queues = word
                    .strip_prefix("queues:")
                    .and_then(queue_range)
                    .into_iter()
                    .chain(words.list(queue_range))
                    .collect()
            }
            "sched-entry" | "cmd" => {
                let command =
                    words.value(word, "S, H or R", |text| ["S", "H", "R"].into_iter().find(|known| *known == text))?;

                words.list(|text| (text == "gatemask").then_some(()));
                let mask = words.mask(word)?;
                words.list(|text| (text == "interval").then_some(()));
                let positive = |text| whole(text).filter(|interval| *interval > 0);
                let nanoseconds = words.value(word, "an interval in nanoseconds", positive)?;
                self.entries.push(Entry { hold: (command != "S").then_some(command == "H"), mask, nanoseconds });
            }
            // `tc qdisc show` prints a pending schedule after the running one.
            "cycle-time" if self.cycle.is_some() => {
                return Err(Error::new(format!(
                    "line {}: there is a second schedule; keep only the one to read",
                    words.line
                )));
            }
            "cycle-time" => self.cycle = Some(words.number(word)?),
            "max-sdu" => self.unmodelled.extend(words.list(whole).iter().any(|limit| *limit != 0).then_some("max-sdu")),
            "fp" | "fp:" | "fp:E" | "fp:P" => {
                let letter = |text: &str| ["E", "P"].contains(&text).then_some(text == "P");
                self.preemptable =
                    word.strip_prefix("fp:").and_then(letter).into_iter().chain(words.list(letter)).collect();
            }
            "shaper" => _ = words.value(word, "a value", Some)?,
            _ if word.starts_with("min_rate") || word.starts_with("max_rate") => {
                words.list(|text| text.starts_with(|first: char| first.is_ascii_digit()).then_some(()));
                self.unmodelled.push("a rate limit");
            }
            _ if word.starts_with("mode:") || word.starts_with("shaper:") || word == "offloaded" => {}
            _ => return Err(Error::new(format!("line {}: {} has no option \"{word:.40}\"", words.line, self.kind))),
        }
        Ok(())
    }
}
