//! What `ethtool` sets and shows of a device: its speed, and the MAC Merge layer that cuts frames.

use super::command::place_of;
use super::words::{Words, whole};
use crate::Error;
use crate::shell::Word;

/// The least fragments that 802.3 allows, in bytes.
pub(super) const FRAGMENTS: [i64; 4] = [60, 124, 188, 252];
/// Stands for a line that `ethtool` printed, in place of an option.
const SHOWN: &str = "--shown";
/// How the output names its device, in plain text and in JSON.
const HEADINGS: [&str; 3] = ["MAC Merge layer state for ", "Settings for ", "\"ifname\":"];
/// The labels of the output, and their keys. JSON has the keys themselves.
const LABELS: [(&str, &str); 7] = [
    ("pMAC enabled", "pmac-enabled"),
    ("TX enabled", "tx-enabled"),
    ("TX active", "tx-active"),
    ("TX minimum fragment size", "tx-min-frag-size"),
    ("Verify enabled", "verify-enabled"),
    ("Speed", "speed"),
    ("Duplex", "duplex"),
];

/// `None` where the text does not say.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Link {
    /// In Mbit/s. The user may give the rate, so an error in it waits.
    pub speed: Option<Result<i64, Error>>,
    is_enabled: Option<bool>,
    is_active: Option<bool>,
    verifies: bool,
    /// In bytes.
    pub fragment: Option<i64>,
    pub is_half_duplex: bool,
    /// Whether the link partner may pause it, and whether it may sleep.
    pub takes_pauses: bool,
    pub sleeps: bool,
    /// Whether it was last told which speeds to negotiate.
    pub negotiates: bool,
    /// Whether its number of hardware queues was set.
    pub has_set_channels: bool,
    /// The first unknown that may stand for more settings.
    pub unknown: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Action {
    /// The speed or the MAC Merge layer.
    Set,
    Pause,
    Sleep,
    Channels,
    Ask,
    Shown,
}

pub(super) struct Ethtool<'a> {
    /// As for `tc`.
    pub place: String,
    pub action: Action,
    pub device: &'a Word,
    settings: &'a [Word],
}

impl<'a> Ethtool<'a> {
    pub fn of(command: &'a [Word]) -> Option<Self> {
        let is_program = |word: &Word| {
            let name = word.text.rsplit(['/', '@', '$', '#']).next().unwrap_or_default();
            name.trim_matches(['{', '}']).eq_ignore_ascii_case("ethtool")
        };
        let is_own_option = |word: &Word| word.text == "--set-mm";
        let after_program = |(at, word): (usize, &Word)| {
            is_program(word).then_some(at + 1).or_else(|| (at > 0 && is_own_option(word)).then_some(at))
        };
        let start = command.iter().enumerate().take(40).find_map(after_program)?;
        let is_format = |word: &&Word| ["--json", "-j", "-I", "--include-statistics"].contains(&&word.text[..]);
        let words = &command[start + command[start..].iter().take_while(is_format).count()..];
        let place = place_of(&command[..start - 1]).join(" ");
        // In `apt install ethtool iproute2`, it is not.
        let is_run = command[..start - 1].iter().all(|word| word.text == "sudo") || !place.is_empty();
        let (action, words) = match &words.first()?.text[..] {
            "--set-mm" | "-s" | "--change" => (Action::Set, &words[1..]),
            "-A" | "--pause" => (Action::Pause, &words[1..]),
            "--set-eee" => (Action::Sleep, &words[1..]),
            "-L" | "--set-channels" => (Action::Channels, &words[1..]),
            "--show-mm" => (Action::Ask, &words[1..]),
            SHOWN => (Action::Shown, &words[1..]),
            device if !device.starts_with('-') && words.len() == 1 && is_run => (Action::Ask, words),
            _ => return None,
        };
        let (device, settings) = words.split_first()?;
        Some(Self { place, action, device, settings })
    }
}

fn switch(key: &str, words: &mut Words<'_>) -> Result<bool, Error> {
    words.value(key, "on or off", |text| match text {
        "on" | "true" => Some(true),
        "off" | "false" => Some(false),
        _ => None,
    })
}

impl Link {
    pub fn apply(&mut self, call: &Ethtool<'_>) -> Result<(), Error> {
        let mut words = Words::new(call.settings);
        while let Some(word) = words.take() {
            let key = &word.text[..];
            match (call.action, key) {
                (Action::Pause, "rx") => self.takes_pauses = !words.skip("off"),
                (Action::Sleep, "eee") => self.sleeps = !words.skip("off"),
                (Action::Pause | Action::Sleep, _) => {}
                (Action::Channels, _) => self.has_set_channels = true,
                (_, "advertise") => self.negotiates = true,
                (_, "speed") => {
                    let speed = |text: &str| whole(text).filter(|speed| *speed > 0);
                    self.negotiates = false;
                    self.speed = Some(words.value(key, "a number of Mbit/s", speed));
                }
                (_, "duplex") => self.is_half_duplex = !words.skip("full"),
                (_, "pmac-enabled") => {
                    // Nothing is cut without it.
                    if !switch(key, &mut words)? {
                        self.is_enabled = Some(false);
                        self.is_active = None;
                    }
                }
                (_, "tx-enabled") => {
                    self.is_enabled = Some(switch(key, &mut words)?);
                    self.is_active = None;
                }
                (_, "tx-active") => self.is_active = Some(switch(key, &mut words)?),
                (_, "verify-enabled") => self.verifies = switch(key, &mut words)?,
                (_, "tx-min-frag-size") => {
                    let size = |text: &str| whole(text).filter(|size| (FRAGMENTS[0]..=FRAGMENTS[3]).contains(size));
                    self.fragment = Some(words.value(key, "60 to 252 bytes", size)?);
                }
                (_, "verify-time") => words.skip_value(key)?,
                _ => {
                    if let Some(missing) = &word.missing {
                        self.unknown.get_or_insert(format!("{:.60}", missing.name));
                    }
                }
            }
        }
        Ok(())
    }

    /// Whether frames are cut. `None` if the text does not say, or if that is up to the link partner.
    pub fn preempts(&self) -> Option<bool> {
        self.is_active.or(self.is_enabled.filter(|is_enabled| !is_enabled || !self.verifies))
    }
}

/// Whether a line that has not been through the shell sets something by `ethtool`.
pub(super) fn sets_link(line: &str) -> bool {
    line.contains("ethtool ") && line.split(' ').any(|word| ["--set-mm", "-s", "--change"].contains(&word))
}

/// Turns each line of the output that matters into a command, so that it takes effect in its turn.
pub(super) fn follow_output(lines: &mut [String]) {
    let bare = |text: &str| text.trim_matches([' ', '\t', '"', ',', ':']).to_owned();
    let is_name = |name: &String| name.chars().all(|letter| letter.is_ascii_alphanumeric() || "._-".contains(letter));
    let mut device = None;
    for line in lines {
        if let Some(name) = HEADINGS.iter().find_map(|heading| line.trim_start().strip_prefix(heading)) {
            device = Some(bare(name)).filter(|name| !name.is_empty() && is_name(name));
        }
        let Some((device, (label, value))) = device.as_ref().zip(line.split_once(':')) else { continue };
        let label = label.trim_matches([' ', '\t', '"']);
        let value = bare(value).replace("Mb/s", "").to_lowercase();
        let is_value = whole(&value).is_some() || ["on", "off", "true", "false", "full", "half"].contains(&&value[..]);
        if let Some((_, key)) = LABELS.iter().find(|(own, key)| is_value && [*own, *key].contains(&label)) {
            *line = format!("ethtool {SHOWN} {device} {key} {value}");
        }
    }
}
