//! A script's own options. The text does not give them, so the script is read as if it were run without any.

use brush_parser::ast::WhileOrUntilClauseCommand;

use super::interpreter::{Machine, Shell, Status, Step};
use super::unknown::{Mark, Origin, first_mark};
use super::variables::{Key, Variable};

impl<M: Machine> Shell<'_, M> {
    pub fn skip_options(&mut self) {
        self.findings.has_skipped_options = true;
        self.leave_open("the script is read as if it were run without options", "the script is run without options");
    }

    /// Whether a loop on this question goes through the script's options, and does not count up to one of them.
    pub fn is_over_options(&self, question: Mark) -> bool {
        let unknowns = &self.findings.unknowns;
        let asked = unknowns.shown(&question.to_string());
        let counts_up = ["<", ">", "-lt", "-gt"].iter().any(|less| asked.contains(less)) && !asked.contains("$#");
        let is_own = unknowns.missing(question).is_argument() && self.state.variables.rest_from.is_some();
        is_own && !counts_up && unknowns.origin(unknowns.root(question)) == Origin::Unset
    }

    /// Makes each variable unknown that is empty, and that this loop would set from an option.
    pub fn forget_required_options(&mut self, clause: &WhileOrUntilClauseCommand) -> Step<()> {
        let body = clause.1.to_string().replace(['"', '{'], "");
        self.spend(body.len() / 16)?;
        let is_set = |name: &str| ["$OPTARG", "$1", "$2"].iter().any(|value| body.contains(&format!("{name}={value}")));
        let is_empty = |variable: &Variable| variable.elements.values().all(String::is_empty);
        self.state.variables.scopes[0].retain(|name, variable| !(is_empty(variable) && is_set(name)));
        Ok(())
    }

    /// `getopts`, on the arguments that are known. Each option must be a word of its own.
    pub fn next_option(&mut self, letters: &str, name: &str) -> Step<Status> {
        let index =
            self.state.variables.get("OPTIND").and_then(|index| index.elements.get(&Key::Index(0))?.parse().ok());
        let (index, arguments) = (index.unwrap_or(1_usize).max(1), self.state.variables.arguments.clone());
        let word = arguments.get(index - 1).filter(|word| first_mark(word).is_none() && *word != "--");
        let mut option = word.and_then(|word| word.strip_prefix('-')).unwrap_or_default().chars();
        let Some(letter) = option.next() else {
            if index > arguments.len() && self.state.variables.rest_from.is_some() && !self.given.contains_key("1") {
                self.skip_options();
            }
            self.set("OPTIND", index.to_string())?;
            return Ok(Status::of(false));
        };
        let (value, words) = match (letters.contains(&format!("{letter}:")), option.as_str()) {
            (true, "") => (arguments.get(index).cloned().unwrap_or_default(), 2),
            (true, attached) => (attached.to_owned(), 1),
            (false, "") => (String::new(), 1),
            (false, _) => return Err(self.refusal("options that share one dash are not followed")),
        };
        self.set(name, if letters.contains(letter) { letter } else { '?' }.into())?;
        self.set("OPTARG", value)?;
        self.set("OPTIND", (index + words).to_string())?;
        Ok(Status::SUCCESS)
    }
}
