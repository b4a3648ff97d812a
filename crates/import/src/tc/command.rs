//! Finds the call of `tc` among a command's words, behind `sudo`, `ssh` or `ip netns exec`.

use crate::shell::Word;

/// In the order in which `tc` tries them on an abbreviation.
const VERBS: [(&str, Verb); 8] = [
    ("add", Verb::Add),
    ("change", Verb::Change),
    ("replace", Verb::Replace),
    ("link", Verb::Replace),
    ("delete", Verb::Delete),
    ("list", Verb::Show),
    ("show", Verb::Show),
    ("lst", Verb::Show),
];
/// Programs that run a command on another host or in another namespace.
const ELSEWHERE: [&str; 7] = ["netns", "ssh", "docker", "podman", "nsenter", "lxc", "adb"];
/// Words before `tc` that do not tell one such place from another.
const BOILERPLATE: [&str; 7] = ["sudo", "ip", "exec", "sh", "bash", "shell", "env"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Object {
    Qdisc,
    Class,
    Filter,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verb {
    Add,
    Change,
    Replace,
    Delete,
    Show,
    /// No command, but a line that `tc qdisc show` printed.
    Shown,
    /// A mistake, or a value that the text does not give.
    Unknown,
}

pub(super) struct Call<'a> {
    /// The namespace or the host. It is empty for the script's own.
    pub place: String,
    pub object: Object,
    pub verb: Verb,
    /// Those after the verb; or from its place on, if there is none.
    pub words: &'a [Word],
}

pub(super) fn abbreviates(word: &str, whole: &str) -> bool {
    !word.is_empty() && whole.starts_with(word)
}

/// The words before `tc` that say where it runs. A helper such as `in_ns` counts as a program that runs it elsewhere.
pub(super) fn place_of(before: &[Word]) -> Vec<&str> {
    let is_program = |word: &str| {
        ELSEWHERE.contains(&word)
            || (word.contains('_') && word.split('_').any(|part| ["ns", "netns", "ssh"].contains(&part)))
    };
    let from_there: Vec<&str> = before.iter().map(|word| &word.text[..]).skip_while(|word| !is_program(word)).collect();
    let is_name = |pair: &&[&str]| {
        let is_value = ["-p", "-i", "-o", "-l", "-J", "-F"].contains(&pair[0]);
        !is_value && !pair[1].starts_with('-') && !is_program(pair[1]) && !BOILERPLATE.contains(&pair[1])
    };
    from_there.windows(2).filter(is_name).filter_map(|pair| pair[1].rsplit('@').next()).collect()
}

impl<'a> Call<'a> {
    pub fn of(command: &'a [Word]) -> Option<Self> {
        let is_tc = |word: &Word| {
            word.text.rsplit(['/', '@', '$', '#']).next().is_some_and(|name| name.eq_ignore_ascii_case("tc"))
        };
        // A batch file, and what `tc` prints, have no program before them.
        let bare = || Self::after_program(Vec::new(), command, true).filter(|call| call.words.len() > 1);
        bare().or_else(|| {
            let mut programs =
                command.iter().enumerate().take(40).filter(|(_, word)| is_tc(word) || word.missing.is_some());
            programs
                .find_map(|(at, word)| Self::after_program(place_of(&command[..at]), &command[at + 1..], !is_tc(word)))
        })
    }

    /// Where the program may be another, nothing may be abbreviated.
    fn after_program(mut place: Vec<&'a str>, mut words: &'a [Word], is_in_doubt: bool) -> Option<Self> {
        while let [option, rest @ ..] = words
            && let Some(name) = option.text.strip_prefix('-')
        {
            let name = name.trim_start_matches('-');
            let is_namespace = abbreviates(name, "netns");
            let has_value = is_namespace || abbreviates(name, "batch") || ["cf", "conf"].contains(&name);
            place.extend(rest.first().filter(|_| is_namespace).map(|namespace| &namespace.text[..]));
            words = rest.get(usize::from(has_value)..)?;
        }
        let (object, words) = words.split_first()?;
        let has_device = words.iter().any(|word| word.text == "dev");
        let objects = [("qdisc", Object::Qdisc), ("class", Object::Class), ("filter", Object::Filter)];
        let is_meant =
            |name: &str| object.text == name || (!is_in_doubt && has_device && abbreviates(&object.text, name));
        let (_, object) = objects.into_iter().find(|(name, _)| is_meant(name))?;
        let first = words.first().map_or("show", |word| &word.text);
        let is_handle =
            |word: &Word| word.text.strip_suffix(':').is_some_and(|major| u16::from_str_radix(major, 16).is_ok());
        let (verb, words) = match VERBS.into_iter().find(|(name, _)| abbreviates(first, name)) {
            _ if object == Object::Qdisc && is_in_doubt && words.get(1).is_some_and(is_handle) => (Verb::Shown, words),
            Some((_, verb)) => (verb, words.get(1..).unwrap_or_default()),
            None if first == "ls" || first == "dev" => (Verb::Show, words),
            None if has_device => (Verb::Unknown, words),
            None => return None,
        };
        (object == Object::Qdisc || has_device).then(|| Self { place: place.join(" "), object, verb, words })
    }

    /// The word after `dev`.
    pub fn device(&self) -> Option<&'a Word> {
        self.words.iter().skip_while(|word| word.text != "dev").nth(1)
    }
}

/// The verb, if a line that has not been through the shell has a `tc qdisc` command or a line of its output.
pub(super) fn verb_in(line: &str) -> Option<Verb> {
    if !line.contains('q') {
        return None;
    }
    let parts = line.split(|letter: char| letter.is_whitespace() || "\"'`;&|>=*".contains(letter));
    // Any variable may hold the program's name.
    let word = |text: &str| {
        let is_program = text.starts_with('$') && text.to_lowercase().contains("tc");
        let text = if is_program { "tc" } else { text.trim_matches(['(', ')']) };
        Word { text: text.to_owned(), line: 0, missing: None }
    };
    let words: Vec<Word> = parts.filter(|part| !part.is_empty()).take(100).map(word).collect();
    Call::of(&words).filter(|call| call.object == Object::Qdisc).map(|call| call.verb)
}
