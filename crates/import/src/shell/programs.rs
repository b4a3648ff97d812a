//! Commands that are no part of the shell: those of the machine, those that run others, and the unknown rest.

use super::interpreter::{Flow, Machine, Shell, Status, Step, Word};
use super::unknown::{first_mark, only_mark};

/// Programs that run the commands in an argument, or in their input.
const SHELLS: [&str; 7] = ["sh", "bash", "dash", "zsh", "su", "ssh", "adb"];
/// Programs that set something up. Outside a condition they are taken to succeed, unless a word makes them ask.
const ACTIONS: &str =
    "sleep cd mkdir rm touch modprobe insmod ip ifconfig ethtool sysctl systemctl killall pkill phc_ctl";
/// Parts of the name of a helper that runs its argument, where the text does not define it.
const RUNNERS: [&str; 3] = ["run", "exec", "cmd"];
const QUERIES: [&str; 6] = ["show", "list", "ls", "get", "status", "is-active"];
/// Programs other than `tc` and `ethtool` that set up a device's queues or its link.
const QUEUE_TOOLS: [&str; 8] =
    ["mii-tool", "tsntool", "dcb", "mlnx_qos", "lldptool", "tcset", "wondershaper", "sja1105-tool"];
/// Programs that do so if an argument ends in one of the words.
const LINK_TOOLS: [&str; 3] = ["ip", "nmcli", "ifconfig"];
const LINK_WORDS: [&str; 5] = ["speed", "media", "macsec", "rate", "xdp"];

/// The script or the tool that a command runs, if that may set up queues.
fn configuring_program(words: &[String]) -> Option<&String> {
    let is_launcher = |word: &&String| *word == "sudo" || word.starts_with('-') || SHELLS.contains(&program_name(word));
    let program = words.iter().find(|word| !is_launcher(word))?;
    let names_a_setting =
        || words.iter().any(|word| LINK_WORDS.contains(&word.rsplit(['.', '_']).next().unwrap_or_default()));
    let sets_the_link = LINK_TOOLS.contains(&program_name(program)) && names_a_setting();
    (program.ends_with(".sh") || sets_the_link || QUEUE_TOOLS.contains(&program_name(program))).then_some(program)
}

/// Without its folder.
pub(super) fn program_name(word: &str) -> &str {
    word.rsplit('/').next().unwrap_or(word)
}

impl<M: Machine> Shell<'_, M> {
    /// The whole command as the machine gets it. `lines` has the line of each word.
    fn for_machine(&self, words: &[String], lines: &[usize]) -> Vec<Word> {
        let unknowns = &self.findings.unknowns;
        let word = |(place, text): (usize, &String)| Word {
            text: unknowns.shown(text),
            line: lines.get(place).copied().unwrap_or(self.line),
            missing: first_mark(text).map(|mark| unknowns.missing(mark)),
        };
        self.wrappers.iter().cloned().chain(words.iter().enumerate().map(word)).collect()
    }

    /// Whether a text has a line that the machine would know.
    fn mentions_machine(&self, text: &str) -> bool {
        let words = |line: &str| line.split_whitespace().take(50).map(str::to_owned).collect::<Vec<_>>();
        text.lines().take(20).any(|line| M::knows(&self.for_machine(&words(line), &[])))
    }

    pub fn program(&mut self, words: &[String], lines: &[usize]) -> Step<Flow> {
        let mut words = words.to_vec();
        if words[0] == "xargs" {
            let input = self.state.input.take().map_or_else(|| self.unknown("the input of xargs", ""), Ok)?;
            words.extend(input.split_whitespace().map(str::to_owned));
        }
        let command = self.for_machine(&words, lines);
        if !M::knows(&command) {
            return self.other_program(&words, command);
        }
        words.iter().try_for_each(|word| self.settle(word))?;
        let is_query = self.state.machine.execute(&command)?;
        let flow = if is_query { self.unknown_command(&words)? } else { self.nothing()? };
        Ok(if words[0] == "exec" { Flow::Exit } else { flow })
    }

    /// The commands that a shell or a batch is given, and how many words stand before them.
    fn script_in(&mut self, words: &[String]) -> Option<(String, usize)> {
        let is_tc = |word: &String| program_name(word) == "tc" || only_mark(word).is_some();
        let batch = words
            .iter()
            .position(|word| ["-b", "-batch"].contains(&&word[..]))
            .filter(|at| words[..*at].iter().any(is_tc));
        if let Some(file) = batch.and_then(|at| words.get(at + 1)) {
            let script = if file == "-" { self.state.input.clone() } else { self.written(file) };
            let is_whole = |script: &String| !script.lines().any(|line| only_mark(line).is_some());
            let script =
                script.filter(|script| is_whole(script) || self.findings.unknowns.question_in(script).is_some());
            if script.is_none() {
                self.leave_open(
                    &format!("the batch {file} is not read; paste its commands in here"),
                    &format!("the batch {file} changes no queue"),
                );
            }
            return Some((script?, words.len()));
        }
        if let Some(script) = words.iter().find_map(|word| self.written(word)).filter(|script| script.starts_with("#!"))
        {
            return Some((script, 0)).filter(|_| words.len() == 1 || SHELLS.contains(&program_name(&words[0])));
        }
        let argument = words.iter().position(|word| word.contains([' ', '\n']));
        let is_runner = RUNNERS.iter().any(|part| words[0].to_lowercase().contains(part));
        match argument {
            _ if !is_runner && !words.iter().any(|word| SHELLS.contains(&program_name(word))) => None,
            Some(place) if place > 0 && words[place - 1] == "-c" => Some((words[place].clone(), place)),
            Some(place) => Some((words[place..].join(" "), place)),
            None => Some((self.state.input.clone().filter(|_| !is_runner)?, words.len())),
        }
    }

    /// Follows the commands that it is given to run, if it is a shell or takes a batch.
    fn other_program(&mut self, words: &[String], mut command: Vec<Word>) -> Step<Flow> {
        // `sudo $COMMAND` may be any command.
        words.iter().take(2).filter(|_| words[0] == "sudo").try_for_each(|word| self.settle(word))?;
        let Some((script, place)) = self.script_in(words).filter(|(script, _)| only_mark(script).is_none()) else {
            if words.iter().any(|word| word.contains(" dev ") && self.mentions_machine(word)) {
                let program = &words[0];
                self.leave_open(
                    &format!(
                        "it is not known whether {program} runs the command that it is given, so that is left out"
                    ),
                    &format!("{program} does not run the command that it is given"),
                );
            }
            if let Some(program) = configuring_program(words) {
                self.leave_open(
                    &format!("what {program} sets up is not known"),
                    &format!("{program} changes no queue and no link"),
                );
            }
            return self.unknown_command(words);
        };
        self.settle(&script)?;
        // After `sh -c SCRIPT` come `$0` and the arguments.
        let arguments = words.get(place + 2..).filter(|_| place > 0 && words[place - 1] == "-c");
        command.truncate(self.wrappers.len() + place);
        let (outer, input) = (std::mem::replace(&mut self.wrappers, command), self.state.input.take());
        let flow = self.subshell(|shell| {
            shell.set_arguments(arguments.unwrap_or_default())?;
            shell.follow_text(&script)
        });
        (self.wrappers, self.state.input) = (outer, input);
        flow
    }

    /// Its output is unknown, and so is its success unless it only sets something up.
    pub fn unknown_command(&mut self, words: &[String]) -> Step<Flow> {
        let mut text = words.join(" ");
        if let Some(input) = self.state.input.as_ref().filter(|input| !input.is_empty()) {
            let shown = self.findings.unknowns.shown(&input[..input.floor_char_boundary(200)]);
            let feeder = shown.trim().strip_prefix("$(").and_then(|inner| inner.strip_suffix(')'));
            text = format!("{} | {text}", feeder.map_or_else(|| format!("echo {}", shown.trim()), str::to_owned));
        }
        if self.state.output.is_some() {
            let is_placeholder = text.starts_with('<') && text.ends_with('>');
            let output = self.unknown(&if is_placeholder { text.clone() } else { format!("$({text})") }, "")?;
            self.print(&output)?;
        }
        let program = words.iter().find(|word| *word != "sudo").map_or("", |word| program_name(word));
        let is_action = ACTIONS.split(' ').any(|action| action == program)
            && !words.iter().any(|word| QUERIES.contains(&&word[..]));
        self.state.status =
            if is_action && !self.is_in_condition { Status::SUCCESS } else { self.open_status(&text, "")? };
        Ok(Flow::Next)
    }
}
