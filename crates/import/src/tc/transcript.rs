//! Makes a shell script of a pasted terminal or a guide. Every line keeps its number.

use std::borrow::Cow;
use std::collections::HashSet;
use std::sync::LazyLock;

use regex_lite::{Captures, Regex};

use super::command::{Verb, verb_in};
use super::continuation::mend;
use super::{ethtool, json};
use crate::Error;
use crate::cells::is_fence;
use crate::shell::{Gap, MOST_GAPS, ParseError, syntax_error};

const LONGEST_TEXT: usize = 8 << 20;
/// How much text may be parsed in the search for where commands end.
const MOST_PARSED: usize = 16 << 20;
/// Beyond so many lines, a command can end only on a line that is indented no further than its first.
const SHORT_COMMAND: usize = 30;

fn pattern(expression: &str) -> Regex {
    Regex::new(expression).expect("the pattern is fixed, and tested")
}

/// `user@host:~$`, `[root@host ~]#`, `bash-5.1$`, `/ #`, `$`, or the `>` of a quotation or a continued line.
static PROMPT: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(?x) ^ \s* (?: \[ [\d:.\ -]+ \] \s )? (?: \([\w.-]+\) \s )?
        (?: \[? [A-Za-z][\w.-]* @ (?<host> [\w.-]+ ) (?: [:\s] [^\s$\#]* )? \]? \s? [$\#%>]
          | ➜ \s+ \S+ \s git:\(\S+\) (?: \s ✗ )?
          | (?: [\w.:~/-]+ [$\#>] | [\w:-]* [~/] \S* \s [$\#] | [$%❯➜] ) (?: \s | $ )
          | (?: > \s* )+ (?: \$ \s )? )",
    )
});
static PLACEHOLDER: LazyLock<Regex> =
    LazyLock::new(|| pattern(r#"(<[^<>"`$|;&(/=\s\d](?:[^<>"`$|;&]*[^<>"`$|;&\s])?>)([\s:@\\"`*]|$)"#));
static COLOUR: LazyLock<Regex> = LazyLock::new(|| pattern(r"\x1b\[[\d;?]*[A-Za-z]"));
static MARKUP: LazyLock<Regex> = LazyLock::new(|| pattern(r"</?(?:pre|code)>"));
/// What `tc`, `ethtool` and a shell print when a command fails.
static FAILURE: LazyLock<Regex> = LazyLock::new(|| {
    pattern(concat!(
        r"^\s*(?:RTNETLINK answers:|Error:|Usage:|Unknown (?:argument|qdisc)|Illegal |What is |Cannot (?:find|set|open) ",
        r"|Garbage instead|Command line is not|addattr_l ERROR|netlink error:|ethtool(?: \(\S+\))?: |.*: command not found$)"
    ))
});
/// Such as "(class A)" after a command.
static ASIDE: LazyLock<Regex> = LazyLock::new(|| pattern(r"\s\([A-Za-z][\w ,.-]*\)\.?$"));
static STEP: LazyLock<Regex> = LazyLock::new(|| pattern(r"^\s*(?:\(?\d+[.)]|[-*+•]|[Ss]tep \d+[.:)]?)\s+"));
/// The start of a compound command. Its words alone could begin a sentence.
static COMPOUND: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(?xs) ^ \s* (?: (?:if|while|until|for|select) \s .* (?: [;\n] \s* (?:then|do) \b | (?:&&|\|\|) \s* \n )
          | (?:if|while|until) \s [\[!]
          | case \s [^\n]* \$ [^\n]* \s in \b
          | (?: function \s+ [\w:.-]+ \s* (?:\(\))? | [\w:.-]+ \s* \(\s*\) ) \s* [{(]
          | (?:then|else|fi|esac|do) [\ \t]* [;\n] | elif \s )",
    )
});
/// Other commands that may go on over several lines.
static LONG_COMMAND: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(?x) ^ \s* (?: (?: [a-z]+ \s+ (?: -\w+ \s+ )? )? \w+ \+? = | (?:echo|printf|eval|ssh|sudo|sh|bash) \s | [{(] \s* $ )
        | << -? \s* \S | (?: && | \| | \{ ) \s* $",
    )
});

pub(super) fn without_colour(line: &str) -> Cow<'_, str> {
    if line.contains('\x1b') { COLOUR.replace_all(line, "") } else { Cow::Borrowed(line) }
}

/// Without what a word processor, a web page or a terminal does to text.
fn retyped(line: &str) -> String {
    let plain = |letter: char| match letter {
        '\u{2212}' | '\u{2010}'..='\u{2013}' => Some('-'),
        '“' | '”' => Some('"'),
        '‘' | '’' => Some('\''),
        '\u{200b}' | '\u{feff}' | '\u{ad}' => None,
        _ if letter.is_whitespace() && letter != '\t' => Some(' '),
        _ => Some(letter),
    };
    without_colour(line).trim_end().chars().filter_map(plain).collect()
}

/// Each JSON listing becomes plain lines in its place.
fn without_json(text: &str) -> Result<Vec<String>, Error> {
    let mut lines = Vec::new();
    let mut rest = text;
    while !rest.is_empty() {
        let (line, after) = rest.split_once('\n').unwrap_or((rest, ""));
        match line.trim_start().starts_with(['[', '{']).then(|| json::listing(rest)).flatten() {
            None => {
                lines.push(retyped(line));
                rest = after;
            }
            Some(Err(cause)) => {
                return Err(Error::new(format!("the JSON from line {} on is damaged: {cause}", lines.len() + 1)));
            }
            Some(Ok((qdiscs, length))) => {
                let end = lines.len() + rest[..length].matches('\n').count();
                lines.extend(qdiscs);
                lines.resize(lines.len().max(end + 1), String::new());
                rest = rest[length..].split_once('\n').map_or("", |(_, after)| after);
            }
        }
    }
    Ok(lines)
}

pub(crate) fn has_prompt(line: &str) -> bool {
    PROMPT.is_match(line)
}

fn without_prompt(line: &str) -> &str {
    match PROMPT.find(line).map(|prompt| (prompt.as_str().trim(), &line[prompt.end()..])) {
        Some((">", file)) if file.starts_with("/dev/") => line,
        // That leaves one shell, and the transcript goes on.
        Some((_, command)) if command.trim() == "exit" => "",
        Some((_, command)) => command,
        None => line,
    }
}

/// The command in a sentence or a numbered step. A sentence may well advise against a `delete`, so that is left out.
fn without_prose(line: &str, number: usize, gaps: &mut Vec<Gap>) -> String {
    let line = STEP.replace(line, "");
    let is_sentence = line.starts_with(char::is_uppercase)
        && line.split(' ').next().is_some_and(|word| word.ends_with(char::is_lowercase));
    if verb_in(&line).is_none() || (LONG_COMMAND.is_match(&line) && !line.starts_with("sudo")) {
        return line.into_owned();
    }
    let marks = ["`", "**"].into_iter().chain(is_sentence.then_some("\""));
    let spans = marks
        .map(|mark| line.split(mark).skip(1).step_by(2).filter(|span| verb_in(span).is_some()).collect::<Vec<_>>());
    if let Some(mut spans) = spans.into_iter().find(|spans| !spans.is_empty()) {
        if is_sentence && spans.extract_if(.., |span| verb_in(span) == Some(Verb::Delete)).count() > 0 {
            gaps.push(Gap {
                cause: format!("line {number}: the command to delete stands in a sentence, and is left out"),
                clause: format!("the command to delete on line {number} is not run"),
            });
        }
        return spans.into_iter().map(without_prompt).collect::<Vec<_>>().join("; ");
    }
    let after_colon =
        line.split_once(": ").filter(|(prose, _)| verb_in(prose).is_none() && !prose.contains(['"', '\'']));
    let command =
        after_colon.filter(|(_, command)| verb_in(command).is_some()).map_or(&line[..], |(_, command)| command);
    ASIDE.replace(command, "").into_owned()
}

/// The last line of the command that begins at `first`. `None` if a shell would find none there.
fn end_of_command(lines: &[String], first: usize, may_be_long: bool, parsed: &mut usize) -> Option<usize> {
    let indent = |line: &str| line.len() - line.trim_start().len();
    let mut text = String::new();
    for (last, line) in lines.iter().enumerate().skip(first) {
        text.extend([line, "\n"]);
        let may_end = last - first < SHORT_COMMAND || !may_be_long || indent(line) <= indent(&lines[first]);
        if line.ends_with('\\') || ((line.is_empty() || !may_end) && last + 1 < lines.len() && may_be_long) {
            continue;
        }
        *parsed += text.len();
        match syntax_error(&text) {
            // What is not supported stays, for the shell to refuse by name.
            None | Some(ParseError::Unsupported(..)) => return Some(last),
            Some(ParseError::Unfinished) if may_be_long && *parsed < MOST_PARSED => {}
            Some(_) => return None,
        }
    }
    None
}

/// Empties each line that is no command. It stops at a command with a mistake, for the shell's parser to name.
fn drop_prose(lines: &mut [String], is_script: bool, gaps: &mut Vec<Gap>) -> Result<(), Error> {
    let mut first = 0;
    let mut parsed = 0;
    while first < lines.len() {
        if lines[first].trim().is_empty() || lines[first].trim_start().starts_with('#') {
            first += 1;
            continue;
        }
        let joined = lines[first..].iter().take_while(|line| line.ends_with('\\')).count();
        let is_compound = COMPOUND.is_match(&(lines[first..lines.len().min(first + joined + 2)].join("\n") + "\n"));
        if !is_compound {
            lines[first] = without_prose(&lines[first], first + 1, gaps);
        }
        let is_sentence = lines[first].starts_with(char::is_uppercase) && !LONG_COMMAND.is_match(&lines[first]);
        let is_code = is_compound || verb_in(&lines[first]).is_some() || (is_script && !is_sentence);
        match end_of_command(lines, first, is_code || LONG_COMMAND.is_match(&lines[first]), &mut parsed) {
            _ if parsed >= MOST_PARSED => {
                return Err(Error::new(format!(
                    "line {}: the end of this command is not found within the limit",
                    first + 1
                )));
            }
            Some(last) => first = last + 1,
            None if is_code => return Ok(()),
            None => lines[first].clear(),
        }
    }
    Ok(())
}

/// Takes the prompts off a terminal's lines. Where they name several hosts, each command of `tc` says where it ran.
fn drop_prompts(lines: &mut [String], gaps: &mut Vec<Gap>) {
    let host_of = |line: &str| Some(PROMPT.captures(line)?.name("host")?.as_str().to_owned());
    let hosts: HashSet<String> = lines.iter().filter_map(|line| host_of(line)).collect();
    let has_prompts = lines.iter().any(|line| has_prompt(line));
    let has_fences = lines.iter().any(|line| is_fence(line));
    let mut last_verb = None;
    for (line, number) in lines.iter_mut().zip(1..) {
        let own = MARKUP.replace_all(without_prompt(line), "");
        let comment = own.strip_prefix('#');
        let verb = verb_in(own.trim_start_matches('#')).or(ethtool::sets_link(&own).then_some(Verb::Change));
        let sets_up = |verb| [Some(Verb::Add), Some(Verb::Replace), Some(Verb::Change)].contains(&verb);
        if comment.is_some() && has_prompts && sets_up(verb) {
            gaps.push(Gap {
                cause: format!("line {number} is taken as a comment; if its # is a prompt, remove that"),
                clause: format!("line {number} is a comment, and its # no prompt"),
            });
        }
        if FAILURE.is_match(&own) && sets_up(last_verb) {
            gaps.push(Gap {
                cause: format!("line {number} shows that a command failed"),
                clause: format!("the command that failed on line {number} has since taken effect"),
            });
        }
        last_verb = verb.or(last_verb.filter(|_| !has_prompt(line) || line.trim_start().starts_with('>')));
        let is_direct = (verb.is_some() || own.contains("ethtool "))
            && ["tc ", "ethtool ", "sudo "].iter().any(|start| own.trim_start().starts_with(start));
        *line = match (comment, host_of(line)) {
            // It does no harm, and names the device of the lines below it.
            (Some(query), _) if verb == Some(Verb::Show) && query.trim_start().starts_with("tc ") => query.to_owned(),
            // The first leaves one shell of a guide, and the second runs only when a service stops.
            _ if (has_fences && own.trim() == "exit") || own.starts_with("ExecStop") => String::new(),
            (_, Some(host)) if hosts.len() > 1 && is_direct => format!("ssh {host} {own}"),
            _ => own.into_owned(),
        };
    }
}

/// The script, and what the text leaves open beside it. With `reads_comments`, a `#` at the start of a line is
/// taken for a root prompt.
pub(super) fn script(text: &str, reads_comments: bool) -> Result<(String, Vec<Gap>), Error> {
    if text.len() > LONGEST_TEXT {
        return Err(Error::new("the text is longer than the limit of 8 MiB for tc commands"));
    }
    let is_script = text.trim_start().starts_with("#!") && !reads_comments;
    let mut lines = without_json(text)?;
    let mut gaps = Vec::new();
    for line in lines.iter_mut().filter(|line| reads_comments && !line.starts_with("#!")) {
        *line = line.trim_start().trim_start_matches('#').to_owned();
    }
    if !is_script {
        drop_prompts(&mut lines, &mut gaps);
    }
    ethtool::follow_output(&mut lines);
    // The shell takes a placeholder for a program that it cannot run, and so for an unknown.
    let as_program = |found: &Captures<'_>| format!("$('{}'){}", found[1].replace('\'', ""), &found[2]);
    for line in lines.iter_mut().filter(|line| line.contains('<') && !line.contains("<<")) {
        *line = PLACEHOLDER.replace_all(line, as_program).into_owned();
    }
    mend(&mut lines);
    if !is_script || syntax_error(&(lines.join("\n") + "\n")).is_some() {
        drop_prose(&mut lines, is_script, &mut gaps)?;
    }
    gaps.truncate(MOST_GAPS);
    Ok((lines.join("\n") + "\n", gaps))
}
