//! Where each field of a RON text stands, so that a mistake can be given its line and its field's name.

/// A step from a value into one of its parts.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Step<'a> {
    Key(&'a str),
    Index(usize),
}

/// A scan of RON text that is lenient, as it must also work on text that does not parse.
pub struct Outline<'a>(pub &'a str);

enum Event<'p, 'a> {
    /// A field, or an element of a list, begins at this line and column.
    Begins(&'p [Step<'a>], (usize, usize)),
    Comment,
}

impl<'a> Outline<'a> {
    /// The line of field `key` anywhere inside `owner` (a path such as `flows.2`), or else of the owner.
    pub fn line_of(&self, owner: &str, key: &str) -> Option<usize> {
        let owner: Vec<Step<'_>> =
            owner.split_terminator('.').map(|step| step.parse().map_or(Step::Key(step), Step::Index)).collect();
        let mut own_line = None;
        let mut field_line = None::<(usize, usize)>;
        self.scan(|event| match event {
            Event::Begins(path, (line, _)) if path == owner => own_line = Some(line),
            // The shallowest match wins: a port's name, not that of its first queue.
            Event::Begins(path, (line, _))
                if path.starts_with(&owner)
                    && path.last() == Some(&Step::Key(key))
                    && field_line.is_none_or(|(depth, _)| path.len() < depth) =>
            {
                field_line = Some((path.len(), line));
            }
            _ => {}
        });
        field_line.map(|(_, line)| line).or(own_line)
    }

    /// The name of the last field that begins before this line and column.
    pub fn field_before(&self, position: (usize, usize)) -> Option<&'a str> {
        let mut found = None;
        self.scan(|event| {
            if let Event::Begins(path, start) = event
                && start <= position
            {
                found = path.iter().rev().find_map(|step| if let Step::Key(key) = step { Some(*key) } else { None });
            }
        });
        found
    }

    pub fn has_comments(&self) -> bool {
        let mut found = false;
        self.scan(|event| found |= matches!(event, Event::Comment));
        found
    }

    fn scan(&self, mut visit: impl FnMut(Event<'_, 'a>)) {
        let mut path: Vec<Step<'a>> = Vec::new();
        // For each open bracket: the length of the path outside it and, in a list, the next index.
        let mut brackets: Vec<(usize, Option<usize>)> = Vec::new();
        let mut rest = self.0;
        let mut position = (1, 1);
        let mut expecting = true;
        while let Some(first) = rest.chars().next() {
            let token = &rest[..token_length(rest, first)];
            rest = &rest[token.len()..];
            match (token, brackets.last_mut()) {
                _ if first.is_whitespace() => {}
                _ if token.starts_with("//") || token.starts_with("/*") => visit(Event::Comment),
                (",", Some((outside, _))) => {
                    path.truncate(*outside);
                    expecting = true;
                }
                (")" | "]" | "}", _) => {
                    path.truncate(brackets.pop().map_or(0, |(outside, _)| outside));
                    expecting = false;
                }
                (_, bracket) => {
                    let step = match bracket {
                        Some((_, Some(next))) if expecting => Some(Step::Index(std::mem::replace(next, *next + 1))),
                        Some(_) if expecting && rest.trim_start().starts_with(':') => Some(Step::Key(token)),
                        _ => None,
                    };
                    if let Some(step) = step {
                        path.push(step);
                        visit(Event::Begins(&path, position));
                    }
                    expecting = matches!(token, "(" | "[" | "{");
                    if expecting {
                        brackets.push((path.len(), (token == "[").then_some(0)));
                    }
                }
            }
            for letter in token.chars() {
                position = if letter == '\n' { (position.0 + 1, 1) } else { (position.0, position.1 + 1) };
            }
        }
    }
}

fn token_length(text: &str, first: char) -> usize {
    let through = |from: usize, end: &str| text[from..].find(end).map_or(text.len(), |at| from + at + end.len());
    let hashes = text.strip_prefix('r').map_or(0, |after| after.len() - after.trim_start_matches('#').len());
    let is_word = |letter: char| letter.is_alphanumeric() || letter == '_';
    match first {
        '/' if text.starts_with("//") => through(2, "\n"),
        '/' if text.starts_with("/*") => through(2, "*/"),
        'r' if text[1 + hashes..].starts_with('"') => through(2 + hashes, &format!("\"{}", "#".repeat(hashes))),
        '"' => {
            let mut escaped = false;
            let ends = |letter: char| {
                let closes = letter == '"' && !escaped;
                escaped = letter == '\\' && !escaped;
                closes
            };
            text[1..].find(ends).map_or(text.len(), |at| at + 2)
        }
        _ if is_word(first) => text.find(|letter| !is_word(letter)).unwrap_or(text.len()),
        _ => first.len_utf8(),
    }
}
