//! The programs whose output follows from their arguments: `echo`, `printf`, `seq`, `expr`, `bc` and `cat`.

use super::arithmetic::{self, decimal, integer};
use super::interpreter::{Machine, Shell, Status, Step};
use super::programs::program_name;
use super::unknown::{Origin, first_mark};

const LONGEST_OUTPUT: usize = 1 << 20;

/// With `\n` and `\t` as what they stand for. `None` if it has any other escape.
fn unescaped(text: &str) -> Option<String> {
    Some(text.replace("\\n", "\n").replace("\\t", "\t")).filter(|plain| !plain.contains('\\'))
}

/// `%s`, or `%d` or `%x` with a width of up to 99 that is filled with zeros.
fn converted(width: &str, conversion: char, value: &str) -> Option<String> {
    let width: usize =
        if width.is_empty() { 0 } else { width.strip_prefix('0')?.parse().ok().filter(|width| *width < 100)? };
    match conversion {
        's' if width == 0 => Some(value.to_owned()),
        'd' => Some(format!("{:0width$}", integer(value)?)),
        'x' => Some(format!("{:0width$x}", integer(value)?)),
        _ => None,
    }
}

/// What `printf` prints. The format is used again while values are left.
fn formatted(format: &str, values: &[&str]) -> Option<String> {
    let format = unescaped(format)?;
    let mut values = values.iter();
    let mut text = String::new();
    loop {
        let values_left = values.len();
        let mut rest = &format[..];
        while let Some((plain, specification)) = rest.split_once('%') {
            let (width, after) = specification.split_at(specification.find(|next: char| !next.is_ascii_digit())?);
            let field = match after.chars().next()? {
                '%' if width.is_empty() => "%".to_owned(),
                conversion => converted(width, conversion, values.next().unwrap_or(&""))?,
            };
            text.extend([plain, &field]);
            rest = after.get(1..).filter(|_| text.len() < LONGEST_OUTPUT)?;
        }
        text.push_str(rest);
        if values.len() == 0 || values.len() == values_left {
            return Some(text);
        }
    }
}

fn echoed(arguments: &[&str]) -> Option<String> {
    let has_option = |words: &[&str]| {
        words.first().is_some_and(|first| ["-n", "-e", "-E"].iter().any(|option| first.starts_with(option)))
    };
    match arguments {
        ["-n", words @ ..] if !has_option(words) => Some(words.join(" ")),
        ["-e", words @ ..] if !has_option(words) => unescaped(&(words.join(" ") + "\n")),
        words if has_option(words) => None,
        words => Some(words.join(" ") + "\n"),
    }
}

/// Whether `expr` and `bc` work this out as the shell does. They have no octal.
fn is_plain_arithmetic(text: &str) -> bool {
    let mut numbers = text.split([' ', '+', '-', '*', '/', '(', ')']).filter(|number| !number.is_empty()).peekable();
    let has_odd_signs = text.contains("--") || text.replace(' ', "").contains("++");
    numbers.peek().is_some() && numbers.all(|number| decimal(number).is_some()) && !has_odd_signs
}

/// A share such as `1000 * 12.5 / 100` without its decimal point. `bc` keeps the product exact, and cuts the quotient.
fn without_point(expression: &str) -> Option<String> {
    let (product, divisor) = expression.split_once('/')?;
    let (amount, share) = product.split_once('*')?;
    let (whole, fraction) = share.trim().split_once('.')?;
    let [amount, digits, divisor] =
        [amount, &[whole, fraction].concat(), divisor].map(|text| text.trim().parse::<u64>());
    Some(format!("{} * {} / {}{}", amount.ok()?, digits.ok()?, divisor.ok()?, "0".repeat(fraction.len())))
}

/// Returns false for any other program.
pub(super) fn run(shell: &mut Shell<'_, impl Machine>, name: &str, arguments: &[&str]) -> Step<bool> {
    let program = program_name(name);
    let input = shell.state.input.as_ref().filter(|_| ["bc", "cat"].contains(&program)).cloned();
    let text = match (program, arguments, &input) {
        ("echo", ..) => echoed(arguments),
        ("printf", ["--", format, values @ ..] | [format, values @ ..], _) => formatted(format, values),
        ("seq", ..) => seq(shell, arguments)?,
        ("expr", ..) if arguments.iter().all(|word| word.len() == 1 || decimal(word).is_some()) => {
            calculated(shell, &arguments.join(" "))?
        }
        ("bc", [], Some(input)) => {
            let expression = input.strip_prefix("scale=0;").unwrap_or(input).trim();
            calculated(shell, &without_point(expression).unwrap_or_else(|| expression.to_owned()))?
        }
        ("expr", ..) | ("bc", _, Some(_)) => None,
        ("cat", [] | ["-"], Some(input)) => Some(input.clone()),
        ("cat", [file], _) if shell.written(file).is_some() => shell.written(file).cloned(),
        _ => return Ok(false),
    };
    let input = input.unwrap_or_default();
    shell.spend_on(input.len())?;
    let shown = format!("$({program} {} {})", arguments.join(" "), input.trim());
    match &text {
        Some(text) => shell.print(text)?,
        None => shell.print_unsupported(&shown)?,
    }
    shell.state.status = match &text {
        _ if program == "echo" || (program == "printf" && (text.is_some() || shell.state.output.is_none())) => {
            Status::SUCCESS
        }
        Some(text) if first_mark(text).is_none() => Status::of(program != "expr" || text != "0\n"),
        _ => shell.open_status(&shown, &shown, Origin::UnsupportedTest)?,
    };
    Ok(true)
}

fn calculated(shell: &mut Shell<'_, impl Machine>, expression: &str) -> Step<Option<String>> {
    let number = is_plain_arithmetic(expression).then(|| arithmetic::number(shell, expression)).transpose()?;
    Ok(number.and_then(Result::ok).map(|number| format!("{number}\n")))
}

/// `seq [FIRST [STEP]] LAST`.
fn seq(shell: &mut Shell<'_, impl Machine>, arguments: &[&str]) -> Step<Option<String>> {
    let numbers = match arguments.iter().map(|number| decimal(number)).collect::<Option<Vec<_>>>().as_deref() {
        Some(&[last]) => shell.sequence(1, 1, last)?,
        Some(&[first, last]) => shell.sequence(first, 1, last)?,
        Some(&[first, step, last]) if step != 0 => shell.sequence(first, step, last)?,
        _ => return Ok(None),
    };
    Ok(Some(numbers.iter().map(|number| format!("{number}\n")).collect()))
}
