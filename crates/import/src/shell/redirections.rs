//! Where a command's input comes from and its output goes. Files that the script writes are kept in memory.

use brush_parser::ast::{IoFileRedirectKind as Kind, IoFileRedirectTarget as Target, IoRedirect};

use super::interpreter::{Flow, Machine, Shell, Step};

fn key(path: &str) -> &str {
    path.trim_start_matches("./")
}

impl<M: Machine> Shell<'_, M> {
    /// What the script has written to a file.
    pub fn written(&self, path: &str) -> Option<String> {
        self.state.files.get(key(path)).cloned()
    }

    pub fn write_file(&mut self, path: &str, text: String, appends: bool) -> Step<()> {
        let whole = self.written(path).filter(|_| appends).unwrap_or_default() + &text;
        self.spend_on(whole.len())?;
        self.state.files.insert(key(path).to_owned(), whole);
        Ok(())
    }

    /// The input that a redirection gives, if it gives one.
    fn input_of(&mut self, redirection: &IoRedirect) -> Step<Option<String>> {
        Ok(Some(match redirection {
            IoRedirect::File(_, Kind::Read, Target::ProcessSubstitution(_, commands)) => {
                self.captured(|shell| shell.list(&commands.list))?
            }
            IoRedirect::File(_, Kind::Read | Kind::DuplicateInput, file) => {
                let file = self.text(&file.to_string())?;
                self.written(&file).map_or_else(|| self.unknown(&format!("$(< {file})"), ""), Ok)?
            }
            IoRedirect::HereDocument(_, here) if here.requires_expansion => self.document(&here.doc.value)?,
            IoRedirect::HereDocument(_, here) => here.doc.value.clone(),
            IoRedirect::HereString(_, word) => self.text(&word.value)? + "\n",
            IoRedirect::File(..) | IoRedirect::OutputAndError(..) => return Ok(None),
        }))
    }

    /// If a redirection takes the output: the file, unless that is a device, and whether it appends.
    fn output_of(&mut self, redirection: &IoRedirect) -> Step<Option<(Option<String>, bool)>> {
        let (word, appends) = match redirection {
            IoRedirect::File(None | Some(1), Kind::Write | Kind::Clobber, Target::Filename(word)) => (word, false),
            IoRedirect::File(None | Some(1), Kind::Append, Target::Filename(word)) => (word, true),
            IoRedirect::File(None | Some(1), Kind::Write | Kind::DuplicateOutput, _) => return Ok(Some((None, false))),
            IoRedirect::OutputAndError(word, appends) => (word, *appends),
            _ => return Ok(None),
        };
        let is_device = |path: &String| ["/dev/", "/sys/", "/proc/"].iter().any(|folder| path.starts_with(folder));
        let path = self.text(&word.value)?;
        if path.starts_with("/sys/") && path.ends_with("tx_maxrate") {
            self.leave_open("a rate limit is written to a queue, and is left out", "no queue has a tx_maxrate");
        }
        Ok(Some((Some(path).filter(|path| !is_device(path)), appends)))
    }

    pub fn redirected(
        &mut self,
        redirections: Vec<&IoRedirect>,
        work: impl FnOnce(&mut Self) -> Step<Flow>,
    ) -> Step<Flow> {
        let (mut input, mut output) = (None, None);
        for redirection in redirections {
            input = self.input_of(redirection)?.or(input);
            output = self.output_of(redirection)?.or(output);
        }
        let outer_input = input.map(|input| self.state.input.replace(input));
        let outer_output = output
            .as_ref()
            .map(|(file, _)| std::mem::replace(&mut self.state.output, file.as_ref().map(|_| String::new())));
        let flow = work(self)?;
        if let Some(input) = outer_input {
            self.state.input = input;
        }
        let printed = outer_output.and_then(|outer| std::mem::replace(&mut self.state.output, outer));
        if let Some(((Some(file), appends), text)) = output.zip(printed) {
            self.write_file(&file, text, appends)?;
        }
        Ok(flow)
    }
}
