//! The commands that change the shell itself.

use super::arithmetic::assigns;
use super::ast::{Assignment, DECLARATIONS, Word};
use super::conditions;
use super::expansion::has_brace_expansion;
use super::interpreter::{Flow, Machine, Shell, Status, Step};
use super::parser::is_name;
use super::unknown::{Origin, first_mark, only_mark};
use super::variables::Arguments;

/// They change the shell in ways that are not followed.
const UNSUPPORTED: [&str; 10] =
    ["break", "continue", "eval", "source", ".", "getopts", "unset", "mapfile", "readarray", "builtin"];
/// The options of `read` that take a value.
const READ_OPTIONS: [char; 7] = ['p', 't', 'u', 'i', 'd', 'n', 'N'];

fn is_unsupported(name: &str, arguments: &[&str]) -> bool {
    match (name, arguments) {
        // A sentence may begin with these.
        ("let" | "alias", _) => arguments.iter().any(|word| assigns(word) || first_mark(word).is_some()),
        ("set", [_, ..]) | ("printf", ["-v", ..]) | ("shopt", [.., "nocasematch" | "lastpipe"]) => true,
        _ => UNSUPPORTED.contains(&name) || DECLARATIONS.contains(&name),
    }
}

/// `None` if there is no such builtin, or this is a sentence that only begins with its name.
pub(super) fn run(shell: &mut Shell<'_, impl Machine>, name: &str, arguments: &[&str]) -> Step<Option<Flow>> {
    let may_be_option = |word: &String| word.starts_with('-') || first_mark(word).is_some();
    let mut flow = Flow::Next;
    shell.state.status = match (name, arguments) {
        ("true" | ":" | "trap" | "wait", _) => Status::SUCCESS,
        ("false", _) => Status::of(false),
        ("test", words) | ("[", [words @ .., "]"]) => conditions::test(shell, words)?,
        ("break" | "continue", _) if shell.loops == 0 => Status::SUCCESS,
        ("break" | "continue", [] | ["1"]) => {
            flow = if name == "break" { Flow::Break } else { Flow::Continue };
            Status::SUCCESS
        }
        ("return" | "exit", [] | [_]) => {
            flow = if name == "exit" { Flow::Exit } else { Flow::Return };
            match arguments.first().map(|code| (code, code.parse::<i64>())) {
                None => shell.state.status,
                Some((_, Ok(code))) => Status::Code(code & 255),
                Some((code, _)) if first_mark(code).is_some() => conditions::compare(shell, code, "-eq", "0")?,
                Some(_) => return Ok(None),
            }
        }
        ("source" | ".", [file, ..]) if shell.written(file).is_none() => {
            shell.leave_open(
                &format!("{file} is not read; if it changes the settings, paste it in here"),
                &format!("{file} changes no setting"),
            );
            Status::SUCCESS
        }
        ("getopts", [_, _]) if !shell.state.variables.arguments.known.first().is_some_and(may_be_option) => {
            if shell.has_open_arguments() {
                shell.skip_options();
            }
            shell.set("OPTIND", "1".into())?;
            Status::of(false)
        }
        ("shift", [] | [_]) => match arguments.first().map_or(Ok(1), |count| count.parse()) {
            Ok(count) => Status::of(shell.state.variables.arguments.shift(count)),
            Err(_) => return Err(shell.unsupported("a shift by an unknown count")),
        },
        ("set", [first, ..]) if first.starts_with(['-', '+']) && !arguments.contains(&"--") => Status::SUCCESS,
        // Most likely it is a sentence, which must not be refused.
        ("set", [first, ..]) if first.chars().all(char::is_alphabetic) && first_mark(&arguments.concat()).is_none() => {
            let known = arguments.iter().map(|word| (*word).to_owned()).collect();
            shell.state.variables.arguments = Arguments { known, rest_from: None };
            Status::SUCCESS
        }
        ("read", _) => read(shell, arguments)?,
        _ if is_unsupported(name, arguments) => {
            return Err(shell.unsupported(&format!("\"{}\"", [&[name], arguments].concat().join(" "))));
        }
        _ => return Ok(None),
    };
    Ok(Some(flow))
}

/// `local`, `export` and their like. All the values are expanded before any is assigned.
pub(super) fn declare(shell: &mut Shell<'_, impl Machine>, assignments: &[Assignment], words: &[Word]) -> Step<Flow> {
    let words = words.iter().map(|word| shell.text(word)).collect::<Step<Vec<_>>>()?;
    let values = assignments.iter().map(|assignment| shell.assigned_values(assignment)).collect::<Step<Vec<_>>>()?;
    if assignments.iter().any(|assignment| !assignment.is_array && has_brace_expansion(&assignment.values[0].0)) {
        return Err(shell.unsupported(&format!("a brace expansion after {}", words[0])));
    }
    let is_local = !["export", "readonly"].contains(&&words[0][..]);
    for word in &words[1..] {
        let is_plain_option =
            word.strip_prefix('-').is_some_and(|flags| flags.chars().all(|flag| "arxfF".contains(flag)));
        if !is_plain_option && (word.starts_with(['-', '+']) || word.contains('=')) {
            return Err(shell.unsupported(&format!("\"{} {word}\"", words[0])));
        }
        shell.require_followed(word)?;
        if is_local && is_name(word) {
            shell.state.variables.make_local(word);
        }
    }
    for (assignment, values) in assignments.iter().zip(values) {
        if is_local {
            shell.state.variables.make_local(&assignment.name);
        }
        shell.assign_values(assignment, values)?;
    }
    shell.succeed()
}

/// The input, unless it has lines from a file or another program.
pub(super) fn own_input<'a>(shell: &'a Shell<'_, impl Machine>) -> Option<&'a String> {
    let is_known = |input: &str| input.lines().all(|line| only_mark(line).is_none());
    shell.state.input.as_ref().filter(|input| is_known(input) || shell.unsupported_in(input).is_some())
}

/// What the script itself supplies is followed if its line has one word for each variable.
fn read(shell: &mut Shell<'_, impl Machine>, arguments: &[&str]) -> Step<Status> {
    let is_value = |index: usize| {
        index > 0 && arguments[index - 1].starts_with('-') && arguments[index - 1].ends_with(READ_OPTIONS)
    };
    let names = arguments.iter().enumerate().filter(|(index, word)| !word.starts_with('-') && !is_value(*index));
    let mut names: Vec<&str> = names.map(|(_, name)| *name).collect();
    let is_plain = arguments.strip_prefix(&["-r"]).unwrap_or(arguments) == names;
    if names.is_empty() {
        names.push("REPLY");
    }
    let Some(input) = own_input(shell).cloned() else {
        let asked = format!("read on line {}", shell.line);
        for name in names {
            let value = shell.unknown(&format!("the {asked} into {name}"), "", Origin::Output)?;
            shell.state.variables.get_mut(name).clear();
            shell.set(name, value)?;
        }
        return shell.open_status(&asked, "", Origin::Success);
    };
    shell.spend_on(input.len())?;
    shell.require_followed(&input)?;
    let (line, rest) = input.split_once('\n').unwrap_or((&input, ""));
    let values: Vec<&str> = line.split_ascii_whitespace().collect();
    if !is_plain || line.contains('\\') || ![0, names.len()].contains(&values.len()) {
        return Err(shell.unsupported("this form of read"));
    }
    for (index, name) in names.iter().enumerate() {
        shell.set(name, (*values.get(index).unwrap_or(&"")).to_owned())?;
    }
    shell.state.input = Some(rest.to_owned());
    Ok(Status::of(input.contains('\n')))
}
