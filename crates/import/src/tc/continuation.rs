//! Where a `tc` command ends. Pasted text loses backslashes, and gains stray ones and empty lines.

use std::collections::HashSet;

use super::command::{Verb, verb_in};
use crate::cells::is_fence;

/// The words with which a line may carry on the command before it.
const OPTIONS: &str = "dev parent root handle stab overhead linklayer mpu mqprio taprio cbs etf ets prio num_tc map queues hw \
    mode shaper base-time cycle-time cycle-time-extension sched-entry clockid flags txtime-delay txtime max-sdu fp idleslope \
    sendslope hicredit locredit offload index offset count min_rate max_rate delta bands strict quanta priomap \
    sched-file deadline_mode skip_sock_check S";
/// Other words of such a line.
const VALUES: &str = "tc cmd gatemask interval delay dcb channel bw_rlimit ethernet invalid on off mtu tsize";

fn is_in(list: &str, word: &str) -> bool {
    // `tc` prints some with a colon and their value.
    list.split_whitespace().any(|known| word.split(':').next() == Some(known))
}

/// A number, a range of queues, a name in capitals, or something that the shell expands.
fn is_value(word: &str) -> bool {
    let digits = word.trim_end_matches("bit").trim_end_matches(['K', 'M', 'G']);
    let is_number = digits.chars().all(|letter| letter.is_ascii_hexdigit() || "x@:()-".contains(letter));
    (is_number && (word.contains(|letter: char| letter.is_ascii_digit()) || word.len() <= 2))
        || word.contains(['$', '`'])
        || word.chars().all(|letter| letter.is_ascii_uppercase() || "_+-*/)\"'".contains(letter))
}

/// Up to its comment, and without the backslash at its end.
fn bare(line: &str) -> &str {
    let is_outside_quotes =
        |before: &str| ['"', '\''].iter().all(|quote| before.matches(*quote).count().is_multiple_of(2));
    let comment =
        line.match_indices(" #").take(20).map(|(place, _)| &line[..place]).find(|before| is_outside_quotes(before));
    comment.unwrap_or(line).trim_end().trim_end_matches('\\').trim_end()
}

/// Whether a line reads as more of a command, whatever the line before it ends with.
fn carries_on(line: &str) -> bool {
    let words: Vec<&str> = bare(line).split_whitespace().take_while(|word| !word.contains(['|', '&', '>'])).collect();
    let Some(first) = words.first() else { return false };
    let fits = |place: &usize| {
        let word = words[*place].trim_end_matches(';');
        is_in(OPTIONS, word) || is_in(VALUES, word) || is_value(word) || words[place.saturating_sub(1)] == "dev"
    };
    let is_step = first.ends_with([')', '.']) && !first.starts_with('(');
    let is_number = first.trim_start_matches(['-', '(']).starts_with(|digit: char| digit.is_ascii_digit());
    let ends_well = words.last().is_some_and(|last| !is_in(OPTIONS, last) || line.ends_with('\\'));
    let begins_well = is_in(OPTIONS, first) || (is_number && is_value(first) && !is_step && ends_well);
    let is_plainly_one = *first == "sched-entry" && words.get(1).is_some_and(|command| command.len() == 1);
    is_plainly_one
        || (begins_well && !words.contains(&"=") && 3 * (0..words.len()).filter(fits).count() >= 2 * words.len())
}

/// Whether a line cannot be more of a command, even after a backslash.
fn is_apart(line: &str) -> bool {
    let words: Vec<&str> = line.split_whitespace().collect();
    let first = words.first().copied().unwrap_or_default();
    let is_step = first.strip_suffix([')', '.']).is_some_and(|number| number.parse::<u8>().is_ok());
    let is_capitalised = first.starts_with(char::is_uppercase) && first.contains(char::is_lowercase);
    let has_numbers = words.iter().any(|word| is_value(word) && word.len() > 1 || word.parse::<i64>().is_ok());
    let is_sentence =
        first.starts_with(char::is_alphabetic) && !has_numbers && !words.iter().any(|word| is_in(OPTIONS, word));
    is_step
        || is_capitalised
        || is_sentence
        || ["-", "*", "•"].contains(&first)
        || is_fence(line)
        || verb_in(line).is_some()
}

/// What `tc` prints is no shell: its brackets are plain letters.
fn escaped(line: &str) -> String {
    let mut plain = String::new();
    for letter in line.chars() {
        if "()<>;&|'\"`$\\{}".contains(letter) {
            plain.push('\\');
        }
        plain.push(letter);
    }
    plain
}

/// The line that carries on the command whose last line so far is `last`. `functions` are those that the text defines.
fn next_line(lines: &[String], last: usize, has_backslash: bool, functions: &HashSet<String>) -> Option<usize> {
    let is_blank = |line: &String| line.trim().is_empty() || line.trim_start().starts_with('#');
    let next = last + 1 + lines[last + 1..].iter().position(|line| !is_blank(line))?;
    let line = lines[next].trim_start();
    let is_continued = has_backslash && next == last + 1 && (line.starts_with(['&', '|', ';']) || !is_apart(line));
    let is_own_command =
        verb_in(line).is_some() || line.split(' ').next().is_some_and(|first| functions.contains(first));
    (is_continued || (carries_on(line) && !is_own_command)).then_some(next)
}

fn function_defined_by(line: &str) -> Option<String> {
    let line = line.trim_start();
    let head = line.strip_prefix("function ").or_else(|| Some(line.split_once("()")?.0))?;
    head.split([' ', '(', '{']).next().map(str::to_owned)
}

/// Gives each line of a `tc qdisc` command but its last a backslash, and empties the fences of Markdown.
pub(super) fn mend(lines: &mut [String]) {
    let functions = lines.iter().filter_map(|line| function_defined_by(line)).collect();
    let mut place = 0;
    while place < lines.len() {
        let verb = verb_in(&lines[place]).filter(|_| !lines[place].trim_start().starts_with('#'));
        while verb.is_some() {
            let own = bare(&lines[place]);
            let has_backslash = lines[place][own.len()..].trim_start().starts_with('\\');
            let has_ended = own.ends_with([';', '&', '|']) && !has_backslash;
            let next = next_line(lines, place, has_backslash, &functions).filter(|_| !has_ended);
            // Between two digits, the backslash joins the halves of a number.
            let is_digit = |letter: char| letter.is_ascii_digit();
            let is_within_number = lines[place].strip_suffix('\\').is_some_and(|rest| rest.ends_with(is_digit))
                && next.is_some_and(|next| lines[next].starts_with(is_digit));
            let own = own.replace(" \\ ", " ");
            lines[place] = if verb == Some(Verb::Shown) && !own.contains(" tc qdisc") { escaped(&own) } else { own };
            let Some(next) = next else { break };
            lines[place].push_str(if is_within_number { "\\" } else { " \\" });
            lines[place + 1..next].fill("\\".to_owned());
            place = next;
        }
        if is_fence(&lines[place]) {
            lines[place] = lines[place].trim().trim_matches(['`', '~']).to_owned();
            // What is left is the name of a language, unless the fence is all on one line.
            let is_command = verb_in(&lines[place]).is_some();
            lines[place].retain(|_| is_command);
        }
        place += 1;
    }
}
