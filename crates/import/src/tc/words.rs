//! The values in a `tc` command.

use crate::Error;
use crate::shell::Word;

pub(super) struct Words<'a> {
    rest: &'a [Word],
    /// Of the word that was taken last.
    pub line: usize,
}

/// Decimal, or hexadecimal after `0x`. `tc` would read a leading 0 as octal, which no one means.
pub(super) fn whole(text: &str) -> Option<i64> {
    match text.strip_prefix("0x") {
        Some(digits) => i64::from_str_radix(digits, 16).ok(),
        None => text.parse().ok().filter(|value| *value == 0 || !text.trim_start_matches('-').starts_with('0')),
    }
    .filter(|value| value.unsigned_abs() < 1 << 53)
}

pub(super) fn hexadecimal(text: &str) -> Option<u32> {
    u32::from_str_radix(text.trim_start_matches("0x").trim_start_matches("0X"), 16).ok()
}

/// `count@offset`, or `(first:last)` as shown. It gives the first queue and the count.
pub(super) fn queue_range(text: &str) -> Option<(i64, i64)> {
    if let Some((count, offset)) = text.split_once('@') {
        return whole(offset).zip(whole(count));
    }
    let (first, last) = text.strip_prefix('(')?.strip_suffix(')')?.split_once(':')?;
    whole(first).zip(whole(last)).map(|(first, last)| (first, last - first + 1))
}

impl<'a> Words<'a> {
    pub fn new(rest: &'a [Word]) -> Self {
        Self { rest, line: rest.first().map_or(0, |word| word.line) }
    }

    pub fn take(&mut self) -> Option<&'a Word> {
        let word = self.rest.split_off_first()?;
        self.line = word.line;
        Some(word)
    }

    /// Takes the next word if it is this one.
    pub fn skip(&mut self, text: &str) -> bool {
        self.rest.first().is_some_and(|word| word.text == text) && self.take().is_some()
    }

    /// The value of `key`, which may be unknown.
    pub fn any(&mut self, key: &str) -> Result<&'a Word, Error> {
        self.take().ok_or_else(|| Error::new(format!("line {}: {key} needs a value, but has nothing", self.line)))
    }

    /// `what` says what `read` takes.
    pub fn value<T>(&mut self, key: &str, what: &str, read: impl Fn(&'a str) -> Option<T>) -> Result<T, Error> {
        let word = self.any(key)?;
        read(&word.text).ok_or_else(|| match &word.missing {
            Some(missing) => missing.refusal(word.line, key),
            None => Error::new(format!("line {}: {key} needs {what}, but has \"{:.40}\"", word.line, word.text)),
        })
    }

    /// Passes over the value of a key that has no bearing on delay.
    pub fn skip_value(&mut self, key: &str) -> Result<(), Error> {
        self.any(key)?;
        Ok(())
    }

    pub fn number(&mut self, key: &str) -> Result<i64, Error> {
        self.value(key, "a whole number without leading zeros", whole)
    }

    /// As many words as read. An unknown after them could be more of the list.
    pub fn list<T>(&mut self, key: &str, read: impl Fn(&str) -> Option<T>) -> Result<Vec<T>, Error> {
        let mut values = Vec::new();
        while let Some(value) = self.rest.first().and_then(|word| read(&word.text)) {
            values.push(value);
            self.take();
        }
        match self.rest.first() {
            Some(Word { missing: Some(missing), line, .. }) => Err(missing.refusal(*line, key)),
            _ => Ok(values),
        }
    }
}
