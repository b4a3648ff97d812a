//! The programs whose output follows from their arguments: `echo`, `printf`, `seq`, `expr`, `bc`, `cat` and `tee`.

use super::bc;
use super::expansion::{sequence, unescaped};
use super::interpreter::{Machine, Shell, Step};
use super::unknown::first_mark;

const WIDEST_FIELD: usize = 1000;
const LONGEST_OUTPUT: usize = 1 << 20;

/// A number as C reads it: hexadecimal after `0x`, and octal after `0`.
fn whole(text: &str) -> Option<i64> {
    match text.trim().to_lowercase().as_str() {
        "" => Some(0),
        text if text.starts_with("0x") => i64::from_str_radix(&text[2..], 16).ok(),
        text if text.starts_with('0') => i64::from_str_radix(text, 8).ok(),
        text => text.parse().ok(),
    }
}

/// One conversion of `printf`. `modifiers` are what stands between the `%` and the letter.
fn converted(modifiers: &str, letter: char, value: &str) -> Option<String> {
    let sizes = modifiers.trim_end_matches('l').trim_start_matches(['-', '#', '0']);
    let flags = &modifiers[..modifiers.find(|flag| !"-#0".contains(flag)).unwrap_or(modifiers.len())];
    let size = |digits: &str| {
        if digits.is_empty() { Some(0) } else { digits.parse().ok().filter(|size| *size < WIDEST_FIELD) }
    };
    let (width, precision) = match sizes.split_once('.') {
        Some((width, precision)) => (size(width)?, Some(size(precision)?)),
        None => (size(sizes)?, None),
    };
    let (prefix, digits) = (if flags.contains('#') { "0x" } else { "" }, precision.unwrap_or(0));
    let (sign, body) = match letter {
        's' if precision.is_none() => ("", value.to_owned()),
        's' if digits == 0 || first_mark(value).is_none() => ("", value.chars().take(digits).collect()),
        'd' | 'i' | 'u' => whole(value)
            .map(|number| (if number < 0 { "-" } else { "" }, format!("{:0digits$}", number.unsigned_abs())))?,
        'x' => (prefix, format!("{:0digits$x}", whole(value)?)),
        'X' => (prefix, format!("{:0digits$X}", whole(value)?)),
        'f' => {
            let number: f64 = value.trim().parse().ok()?;
            (if number < 0.0 { "-" } else { "" }, format!("{:.*}", precision.unwrap_or(6), number.abs()))
        }
        _ => return None,
    };
    let (text, rest) = (format!("{sign}{body}"), width.saturating_sub(sign.len()));
    Some(match flags {
        _ if flags.contains('-') => format!("{text:<width$}"),
        _ if flags.contains('0') && letter != 's' => format!("{sign}{body:0>rest$}"),
        _ => format!("{text:>width$}"),
    })
}

/// What `printf` prints. The format is used again while values are left. `None` if that cannot be worked out.
pub(super) fn formatted(format: &str, values: &[&str]) -> Option<String> {
    let (format, mut values, mut text) = (unescaped(format), values.iter(), String::new());
    loop {
        let (values_left, mut rest) = (values.len(), &format[..]);
        while let Some((plain, conversion)) = rest.split_once('%') {
            let end =
                conversion.find(|letter: char| letter == '%' || (letter.is_ascii_alphabetic() && letter != 'l'))?;
            let field = match char::from(conversion.as_bytes()[end]) {
                '%' => "%".to_owned(),
                letter => converted(&conversion[..end], letter, values.next().unwrap_or(&""))?,
            };
            text.extend([plain, &field]);
            rest = conversion.get(end + 1..).filter(|_| text.len() < LONGEST_OUTPUT)?;
        }
        text.push_str(rest);
        if values.len() == 0 || values.len() == values_left {
            return Some(text);
        }
    }
}

fn echoed(arguments: &[&str]) -> String {
    let is_option = |word: &&&str| {
        word.strip_prefix('-')
            .is_some_and(|letters| !letters.is_empty() && letters.chars().all(|letter| "neE".contains(letter)))
    };
    let (options, words) = arguments.split_at(arguments.iter().take_while(is_option).count());
    let (options, text) = (options.concat(), words.join(" "));
    (if options.contains('e') { unescaped(&text) } else { text }) + if options.contains('n') { "" } else { "\n" }
}

/// The words of `expr` as a sum for the shell. `expr` has no octal.
fn as_sum(words: &[&str]) -> Option<String> {
    let spelt = |word: &&str| match word.parse::<i64>() {
        Ok(number) => Some(format!("({number})")),
        Err(_) => {
            ["+", "-", "*", "/", "%", "(", ")", "<", "<=", ">", ">=", "!="].contains(word).then(|| (*word).to_owned())
        }
    };
    words.iter().map(spelt).collect::<Option<Vec<_>>>().map(|words| words.join(" "))
}

impl<M: Machine> Shell<'_, M> {
    /// `None` if the program is another, or is used in a way that is not worked out.
    pub fn printed_by(&mut self, program: &str, arguments: &[&str]) -> Step<Option<String>> {
        let input = self.state.input.clone().filter(|_| ["bc", "cat", "tee"].contains(&program));
        let text = match (program, arguments, &input) {
            ("echo", ..) => Some(echoed(arguments)),
            ("printf", ["--", format, values @ ..] | [format, values @ ..], _) => formatted(format, values),
            ("seq", ..) => self.counted_out(arguments)?,
            ("expr", ..) => {
                as_sum(arguments).map(|sum| self.expanded_sum(&sum)).transpose()?.map(|number| number + "\n")
            }
            ("bc", _, Some(input)) if arguments.iter().all(|option| ["-l", "-q", "-lq", "-ql"].contains(option)) => {
                self.spend(input.len())?;
                bc::output(input, arguments.concat().contains('l'))
            }
            ("cat", [] | ["-"], Some(input)) => Some(input.clone()),
            ("cat", [file], _) => self.written(file),
            ("tee", [file] | ["-a", file], Some(input)) => {
                self.write_file(file, input.clone(), arguments.len() == 2)?;
                Some(input.clone())
            }
            _ => return Ok(None),
        };
        let (words, input) = (arguments.join(" "), input.unwrap_or_default());
        match (text, first_mark(&words).or(first_mark(&input))) {
            (None, Some(mark)) => {
                let shown = format!("$({program} {words} {})", input.trim());
                Ok(Some(self.unknown(&shown, &mark.to_string())? + "\n"))
            }
            (text, _) => Ok(text),
        }
    }

    /// `seq [-s SEPARATOR] [FIRST [STEP]] LAST`.
    fn counted_out(&mut self, arguments: &[&str]) -> Step<Option<String>> {
        let (separator, numbers) = match arguments {
            ["-s", separator, numbers @ ..] => (*separator, numbers),
            [option, numbers @ ..] if option.starts_with("-s") => (&option[2..], numbers),
            ["-w", numbers @ ..] | numbers => ("\n", numbers),
        };
        let width =
            numbers.iter().map(|number| number.len()).max().filter(|_| arguments[0] == "-w").unwrap_or(0).min(20);
        let numbers: Option<Vec<i64>> = numbers.iter().map(|number| number.parse().ok()).collect();
        let (first, step, last) = match numbers.as_deref() {
            Some(&[last]) => (1, 1, last),
            Some(&[first, last]) => (first, 1, last),
            Some(&[first, step, last]) if step != 0 => (first, step, last),
            _ => return Ok(None),
        };
        if first != last && (first < last) != (step > 0) {
            return Ok(Some(String::new()));
        }
        let numbers =
            sequence(first, last, step).ok_or_else(|| self.refusal("seq counts beyond the limit of 100000 numbers"))?;
        self.spend_on(numbers.len().saturating_mul(separator.len() + 4))?;
        Ok(Some(numbers.iter().map(|number| format!("{number:0width$}")).collect::<Vec<_>>().join(separator) + "\n"))
    }
}
