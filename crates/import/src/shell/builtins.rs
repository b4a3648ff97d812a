//! The commands that change the shell itself.

use brush_parser::ast::{AssignmentName, CommandPrefixOrSuffixItem as Item};

use super::interpreter::{Flow, Machine, Shell, Status, Step};
use super::printing::formatted;
use super::unknown::{first_mark, only_mark};
use super::variables::{Key, Variable};

/// The options of `read` whose value does not bear on what it reads.
const READ_OPTIONS: [char; 4] = ['p', 't', 'u', 'i'];

impl<M: Machine> Shell<'_, M> {
    /// `None` if there is no such builtin.
    pub fn builtin(&mut self, name: &str, arguments: &[&str]) -> Step<Option<Flow>> {
        let owned = || arguments.iter().map(|word| (*word).to_owned());
        let count = || arguments.first().map_or(Some(1), |count| count.parse::<usize>().ok());
        self.state.status = match (name, arguments) {
            ("true" | ":" | "trap" | "wait", _) => Status::SUCCESS,
            ("false", _) => Status::of(false),
            ("test", words) | ("[", [words @ .., "]"]) => self.test(words)?,
            ("break" | "continue", _) => {
                self.state.status = Status::SUCCESS;
                let flow = if name == "break" { Flow::Break } else { Flow::Continue };
                return Ok(count().map(|loops| flow(loops.max(1))));
            }
            ("return", [] | [_]) => return self.leave(Flow::Return, arguments.first().copied()),
            ("exit", [] | [_]) => return self.leave(Flow::Exit, arguments.first().copied()),
            ("eval", _) => {
                let text = arguments.join(" ");
                self.settle(&text)?;
                if let Some(unknown) = only_mark(text.trim()) {
                    self.leave_open(
                        &format!("what eval makes of {unknown} is not known, and is left out"),
                        &format!("what eval makes of {unknown} changes no setting"),
                    );
                }
                return self.follow_text(&text).map(Some);
            }
            ("source" | ".", [file, ..]) => match self.written(file) {
                Some(text) => return self.follow_text(&text).map(Some),
                None => {
                    self.leave_open(
                        &format!("{file} is not read; if it changes the settings, paste it in here"),
                        &format!("{file} changes no setting"),
                    );
                    Status::SUCCESS
                }
            },
            ("alias", [definition]) => {
                let (name, text) = definition.split_once('=').unwrap_or((definition, ":"));
                return self.follow_text(&format!("{name}() {{ command {text} \"$@\"; }}")).map(Some);
            }
            ("shopt", [.., "nocasematch"]) => return Err(self.refusal("nocasematch is not followed")),
            ("getopts", [letters, name, ..]) => self.next_option(letters, name)?,
            ("shift", _) => {
                let (variables, count) = (&mut self.state.variables, count().unwrap_or(0));
                let is_possible = count <= variables.arguments.len() || variables.rest_from.is_some();
                variables.shift(if is_possible { count } else { 0 });
                Status::of(is_possible)
            }
            ("set", [first, ..]) => {
                let after_dashes = arguments.iter().position(|word| *word == "--").map(|place| place + 1);
                if let Some(start) = after_dashes.or((!first.starts_with(['-', '+'])).then_some(0)) {
                    self.set_arguments(&owned().skip(start).collect::<Vec<_>>())?;
                }
                Status::SUCCESS
            }
            ("unset", _) => self.unset_all(arguments)?,
            ("let", _) => {
                let mut last = String::new();
                for sum in arguments {
                    last = self.expanded_sum(sum)?;
                }
                self.compare(&last, "!=", "0")?
            }
            ("printf", ["-v", variable, format, values @ ..]) => {
                let text = formatted(format, values).map_or_else(|| self.unknown(format, &values.concat()), Ok)?;
                self.set(variable, text)?;
                Status::SUCCESS
            }
            ("read", _) => self.read(arguments)?,
            ("mapfile" | "readarray", [options @ .., variable]) => {
                let input = self.state.input.take().filter(|_| options.iter().all(|option| *option == "-t"));
                let input = input.map_or_else(|| self.unknown(name, ""), Ok)?;
                self.set_array(variable, input.lines())?;
                Status::SUCCESS
            }
            _ => return Ok(None),
        };
        Ok(Some(Flow::Next))
    }

    /// `None` for a sentence that only begins with the word.
    fn leave(&mut self, flow: Flow, code: Option<&str>) -> Step<Option<Flow>> {
        self.state.status = match code.map(|code| (code, code.parse())) {
            None => self.state.status,
            Some((_, Ok(code))) => Status::Code(code),
            Some((code, _)) if first_mark(code).is_some() => self.compare(code, "-eq", "0")?,
            Some(_) => return Ok(None),
        };
        Ok(Some(flow))
    }

    fn unset_all(&mut self, words: &[&str]) -> Step<Status> {
        for word in words.iter().filter(|word| !word.starts_with('-')) {
            match word.strip_suffix(']').and_then(|open| open.split_once('[')) {
                _ if words[0] == "-f" => _ = self.state.functions.remove(*word),
                Some((name, index)) => match self.key(name, index)? {
                    Ok(key) => _ = self.state.variables.get_mut(name).elements.remove(&key),
                    unknown => self.set_element(name, unknown, String::new())?,
                },
                None => *self.state.variables.get_mut(word) = Variable::default(),
            }
        }
        Ok(Status::SUCCESS)
    }

    fn set_array<'v>(&mut self, name: &str, values: impl Iterator<Item = &'v str>) -> Step<()> {
        *self.state.variables.get_mut(name) = Variable::default();
        values.zip(0..).try_for_each(|(value, index)| self.set_element(name, Ok(Key::Index(index)), value.to_owned()))
    }

    /// `local`, `export` and their like.
    pub fn declare<'i>(&mut self, keyword: &str, items: impl Iterator<Item = &'i Item>) -> Step<Flow> {
        let mut options = String::new();
        for item in items {
            let (word, assignment) = match item {
                Item::AssignmentWord(assignment, _) => {
                    let (AssignmentName::VariableName(name) | AssignmentName::ArrayElementName(name, _)) =
                        &assignment.name;
                    (name.clone(), Some(assignment))
                }
                Item::Word(word) => (self.text(&word.value)?, None),
                _ => continue,
            };
            if word.starts_with('-') {
                options.push_str(&word);
                continue;
            }
            let (name, value) = word.split_once('=').map_or((&word[..], None), |(name, value)| (name, Some(value)));
            let is_local = !["export", "readonly"].contains(&keyword) && !options.contains('g');
            // An assignment makes its variable local itself, after its value has been read.
            if is_local && (assignment.is_none() || options.contains(['A', 'i'])) {
                self.state.variables.make_local(name);
            }
            if options.contains(['A', 'i']) {
                let variable = self.state.variables.get_mut(name);
                (variable.is_associative, variable.is_integer) = (options.contains('A'), options.contains('i'));
            }
            match (assignment, value) {
                _ if options.contains(['n', 'l', 'u']) => {
                    return Err(self.refusal("a variable that is declared with -n, -l or -u is not followed"));
                }
                (Some(assignment), _) => self.assign(assignment, is_local)?,
                (None, Some(value)) => self.set(name, value.to_owned())?,
                (None, None) => {}
            }
        }
        self.nothing()
    }

    fn read(&mut self, arguments: &[&str]) -> Step<Status> {
        let (mut names, mut words, mut is_array) = (Vec::new(), arguments.iter(), false);
        // `None` if it reads a number of letters.
        let mut delimiter = Some('\n');
        while let Some(word) = words.next() {
            match word.strip_prefix('-') {
                Some(options) if options.ends_with('d') => {
                    delimiter = words.next().map(|text| text.chars().next().unwrap_or('\0'))
                }
                Some(options) if options.contains(['n', 'N', 'd']) => delimiter = None,
                Some(options) if options.ends_with(READ_OPTIONS) => _ = words.next(),
                Some(options) => is_array |= options.contains('a'),
                None => names.push(*word),
            }
        }
        if names.is_empty() {
            names.push("REPLY");
        }
        let is_known = |input: &String| !input.lines().any(|line| only_mark(line).is_some());
        let Some((input, delimiter)) = self.state.input.clone().filter(is_known).zip(delimiter) else {
            let asked = format!("read on line {}", self.line);
            for name in names {
                let value = self.unknown(&format!("the {asked} into {name}"), "")?;
                self.set(name, value)?;
            }
            return self.open_status(&asked, "");
        };
        self.spend_on(input.len())?;
        let (line, rest) = input.split_once(delimiter).unwrap_or((&input, ""));
        self.state.input = Some(rest.to_owned());
        let separators = self.separators();
        let is_separator = |letter: char| separators.contains(letter);
        let is_blank = |letter: char| is_separator(letter) && letter.is_whitespace();
        let mut left = line.trim_matches(is_blank);
        if is_array {
            self.set_array(names[0], self.split_fields(left).iter().map(String::as_str))?;
            return Ok(Status::of(!input.is_empty()));
        }
        // The last variable takes all that is left.
        for (place, name) in names.iter().enumerate() {
            let (value, rest) = left.split_once(is_separator).filter(|_| place + 1 < names.len()).unwrap_or((left, ""));
            self.set(name, value.to_owned())?;
            left = rest.trim_start_matches(is_blank);
        }
        Ok(Status::of(input.contains(delimiter)))
    }
}
