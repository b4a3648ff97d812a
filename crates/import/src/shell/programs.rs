//! Commands that are no part of the shell: those of the machine, those that run others, and the unknown rest.

use super::interpreter::{Flow, Machine, Shell, Status, Step, Word, file_key};
use super::unknown::{ADVICE, Origin, first_mark, only_mark};

/// Programs that run the commands in an argument, or in their input.
const SHELLS: [&str; 7] = ["sh", "bash", "dash", "zsh", "su", "ssh", "adb"];
/// Programs that set something up. Outside a condition they are taken to succeed, unless a word makes them ask.
const ACTIONS: &str =
    "sleep cd mkdir rm touch modprobe insmod ip ifconfig ethtool sysctl systemctl killall pkill phc_ctl";
const QUERIES: [&str; 6] = ["show", "list", "ls", "get", "status", "is-active"];
/// Programs other than `tc` and `ethtool` that set up a device's queues or its link.
const QUEUE_TOOLS: [&str; 8] =
    ["mii-tool", "tsntool", "dcb", "mlnx_qos", "lldptool", "tcset", "wondershaper", "sja1105-tool"];
/// Programs that do so if an argument ends in one of the words.
const LINK_TOOLS: [&str; 3] = ["ip", "nmcli", "ifconfig"];
const LINK_WORDS: [&str; 5] = ["speed", "media", "macsec", "rate", "xdp"];

/// The program that a command runs, behind `sudo` or a shell.
fn launched(words: &[String]) -> Option<&String> {
    words.iter().find(|word| *word != "sudo" && !word.starts_with('-') && !SHELLS.contains(&program_name(word)))
}

/// The script or the tool that a command runs, if that may set up queues.
fn configuring_program(words: &[String]) -> Option<&String> {
    let program = launched(words)?;
    let names_a_setting =
        || words.iter().any(|word| LINK_WORDS.contains(&word.rsplit(['.', '_']).next().unwrap_or_default()));
    let sets_the_link = LINK_TOOLS.contains(&program_name(program)) && names_a_setting();
    (program.ends_with(".sh") || sets_the_link || QUEUE_TOOLS.contains(&program_name(program))).then_some(program)
}

/// Without its folder.
pub(super) fn program_name(word: &str) -> &str {
    word.rsplit('/').next().unwrap_or(word)
}

/// The whole command as the machine gets it. `lines` has the line of each word.
fn for_machine(shell: &Shell<'_, impl Machine>, words: &[String], lines: &[usize]) -> Vec<Word> {
    let unknowns = &shell.findings.unknowns;
    let word = |(place, text): (usize, &String)| Word {
        text: unknowns.shown(text),
        line: lines.get(place).copied().unwrap_or(shell.line),
        missing: first_mark(text).map(|mark| unknowns.missing(mark)),
    };
    words.iter().enumerate().map(word).collect()
}

/// Whether a text has a line that the machine would know.
fn mentions_machine<M: Machine>(shell: &Shell<'_, M>, text: &str) -> bool {
    let words = |line: &str| line.split_whitespace().take(50).map(str::to_owned).collect::<Vec<_>>();
    let mut lines = text.split(['\n', ';', '&', '|', '(']).take(200);
    lines.any(|line| line.trim().contains(' ') && M::knows(&for_machine(shell, &words(line), &[])))
}

pub(super) fn run<M: Machine>(shell: &mut Shell<'_, M>, words: &[String], lines: &[usize]) -> Step<Flow> {
    let has = |names: &[&str]| words.iter().any(|word| names.contains(&program_name(word)));
    let command = for_machine(shell, words, lines);
    let is_known = M::knows(&command);
    let may_set_up = is_known || has(&["tc", "ethtool", "netns"]);
    if may_set_up && has(&["xargs"]) {
        return Err(shell.unsupported("xargs"));
    }
    for word in words.iter().filter(|word| may_set_up || Some(*word) == launched(words)) {
        shell.require_followed(word)?;
    }
    if is_known {
        let is_query = shell.state.machine.execute(&command)?;
        let flow = if is_query { unknown_command(shell, words)? } else { shell.succeed()? };
        return Ok(if words[0] == "exec" { Flow::Exit } else { flow });
    }
    let is_tc = |word: &String| program_name(word) == "tc" || only_mark(word).is_some();
    match words.iter().position(|word| ["-b", "-batch"].contains(&&word[..])) {
        Some(index) if index + 1 < words.len() && words[..index].iter().any(is_tc) => batch(shell, words, index),
        _ => other_program(shell, words),
    }
}

/// `tc -batch FILE`, where `index` is that of the option.
fn batch(shell: &mut Shell<'_, impl Machine>, words: &[String], index: usize) -> Step<Flow> {
    let file = &words[index + 1];
    let text = if file == "-" { shell.state.input.as_ref() } else { shell.written(file) }.cloned();
    text.iter().try_for_each(|text| shell.require_followed(text))?;
    let Some(text) = text.filter(|text| !text.lines().any(|line| only_mark(line).is_some())) else {
        shell.leave_open(
            &format!("the batch {file} is not read; paste its commands in here"),
            &format!("the batch {file} changes no queue"),
        );
        return unknown_command(shell, words);
    };
    let program = [&words[..index], &words[index + 2..]].concat();
    for line in text.replace("\\\n", "").lines() {
        let own = line.split('#').next().unwrap_or_default().split_whitespace();
        let own = own.map(|word| word.trim_matches(['"', '\'']).to_owned());
        let command: Vec<String> = program.iter().cloned().chain(own).collect();
        shell.spend(command.len())?;
        shell.deeper(|shell| run(shell, &command, &[]))?;
    }
    shell.succeed()
}

/// Says what it may set up. The commands that it is given as text are not followed.
fn other_program(shell: &mut Shell<'_, impl Machine>, words: &[String]) -> Step<Flow> {
    let inner_shell = words.iter().find(|word| SHELLS.contains(&program_name(word)));
    let is_shell = inner_shell.is_some();
    let name = inner_shell.unwrap_or(&words[0]);
    let texts: Vec<&String> = words.iter().chain(shell.state.input.as_ref().filter(|_| is_shell)).collect();
    let is_given_commands =
        is_shell && texts.iter().any(|text| text.contains([' ', '\n']) || shell.unsupported_in(text).is_some());
    match texts.iter().any(|text| mentions_machine(shell, text)) {
        true if is_shell => return Err(shell.unsupported(&format!("a command that {name} is given as text"))),
        false if !is_given_commands => {}
        _ => shell.leave_open(
            &format!("it is not known what {name} does with the command that it is given; {ADVICE}"),
            &format!("the command that {name} is given changes no setting"),
        ),
    }
    if let Some(program) = configuring_program(words).or(launched(words).filter(|file| shell.written(file).is_some())) {
        shell.leave_open(
            &format!("what {program} sets up is not known"),
            &format!("{program} changes no queue and no link"),
        );
    }
    // A program such as `tee` or `sed` may change a file.
    shell.state.files.retain(|path, _| name == "chmod" || !words.iter().any(|word| file_key(word) == path));
    unknown_command(shell, words)
}

/// Its output is unknown, and so is its success unless it only sets something up.
pub(super) fn unknown_command(shell: &mut Shell<'_, impl Machine>, words: &[String]) -> Step<Flow> {
    let mut text = words.join(" ");
    if let Some(input) = shell.state.input.as_ref().filter(|input| !input.is_empty()) {
        let shown = shell.findings.unknowns.shown(&input[..input.floor_char_boundary(200)]);
        let feeder = shown.trim().strip_prefix("$(").and_then(|inner| inner.strip_suffix(')'));
        text = format!("{} | {text}", feeder.map_or_else(|| format!("echo {}", shown.trim()), str::to_owned));
    }
    if shell.state.output.is_some() {
        let is_placeholder = text.starts_with('<') && text.ends_with('>');
        let output =
            shell.unknown(&if is_placeholder { text.clone() } else { format!("$({text})") }, "", Origin::Output)?;
        shell.print(&(output + "\n"))?;
    }
    let program = words.iter().find(|word| *word != "sudo").map_or("", |word| program_name(word));
    let is_action =
        ACTIONS.split(' ').any(|action| action == program) && !words.iter().any(|word| QUERIES.contains(&&word[..]));
    shell.state.status = if is_action && !shell.is_in_condition {
        Status::SUCCESS
    } else {
        shell.open_status(&text, "", Origin::Success)?
    };
    Ok(Flow::Next)
}
