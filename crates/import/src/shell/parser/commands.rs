//! Lists, pipelines and commands.

use std::cell::OnceCell;
use std::rc::Rc;

use super::words::Context;
use super::{HereDocument, METACHARACTERS, ParseError, Parsed, Parser, is_name};
use crate::shell::ast::{AndOr, Assignment, Command, DECLARATIONS, Kind, List, Loop, Pipeline, Redirection};

const OPENERS: [&str; 8] = ["{", "if", "case", "for", "select", "while", "until", "[["];
const CLOSERS: [&str; 8] = ["then", "elif", "else", "fi", "do", "done", "esac", "}"];
const REDIRECTIONS: [&str; 12] = ["<<<", "<<-", "<<", "<&", "<>", "<", "&>>", "&>", ">>", ">&", ">|", ">"];

impl Parser<'_> {
    /// Up to the first token that begins no command.
    pub(super) fn list(&mut self) -> Parsed<List> {
        let mut list = List::new();
        loop {
            self.skip_newlines()?;
            let is_closed = CLOSERS.iter().any(|closer| self.is_at_keyword(closer));
            if is_closed || self.rest.is_empty() || self.rest.starts_with([')', ';']) {
                return Ok(list);
            }
            let and_or = self.and_or()?;
            let ends_case_item = self.rest.starts_with(";;") || self.rest.starts_with(";&");
            let goes_on = and_or.is_background || self.rest.starts_with('\n') || (!ends_case_item && self.take(";"));
            list.push(and_or);
            if !goes_on {
                return Ok(list);
            }
        }
    }

    fn list_until(&mut self, closer: &str) -> Parsed<List> {
        let list = self.list()?;
        self.expect(closer)?;
        Ok(list)
    }

    fn and_or(&mut self) -> Parsed<AndOr> {
        let first = self.pipeline()?;
        let mut rest = Vec::new();
        while let Some(operator) = self.take_any(&["&&", "||"]) {
            self.skip_newlines()?;
            rest.push((operator == "&&", self.pipeline()?));
        }
        Ok(AndOr { first, rest, is_background: self.take("&") })
    }

    fn pipeline(&mut self) -> Parsed<Pipeline> {
        let mut is_negated = false;
        while let Some(keyword) = ["!", "time -p", "time"].into_iter().find(|keyword| self.take_keyword(keyword)) {
            is_negated ^= keyword == "!";
        }
        let mut commands = vec![self.nested(Self::command)?];
        while !self.rest.starts_with("||") && self.take_any(&["|&", "|"]).is_some() {
            self.skip_newlines()?;
            commands.push(self.nested(Self::command)?);
        }
        Ok(Pipeline { is_negated, commands })
    }

    /// With the blanks after it.
    fn command(&mut self) -> Parsed<Command> {
        self.skip_blanks();
        let line = self.line;
        let mut redirections = Vec::new();
        let opener = self.take_any(&["((", "("]).or_else(|| OPENERS.into_iter().find(|word| self.take_keyword(word)));
        let kind = match opener {
            Some(opener) => self.compound(opener),
            None => match self.attempt(Self::function_name) {
                Some(name) => self.function(name),
                None => self.simple(&mut redirections),
            },
        }?;
        while self.redirection(&mut redirections)? {}
        Ok(Command { line, kind, redirections })
    }

    fn compound(&mut self, opener: &str) -> Parsed<Kind> {
        match opener {
            "((" => self.arithmetic().map(Kind::Arithmetic),
            "(" => self.list_until(")").map(Kind::Subshell),
            "{" => self.list_until("}").map(Kind::Group),
            "if" => self.if_clause(),
            "case" => self.case_clause(),
            "for" if self.take_operator("((") => self.arithmetic_for(),
            "for" => self.for_clause(),
            "select" => self.for_clause().and(Err(ParseError::Unsupported(self.line, "select"))),
            "[[" => self.tests_until("]]"),
            _ => {
                let condition = self.list_until("do")?;
                let body = self.list_until("done")?;
                Ok(Kind::Loop(Loop { condition, is_until: opener == "until", body, step: None }))
            }
        }
    }

    fn function_name(&mut self) -> Option<String> {
        let has_keyword = self.take_keyword("function");
        self.skip_blanks();
        let name = self.take_while(|character| !METACHARACTERS.contains(character) && !"$`'\"\\=".contains(character));
        let has_parentheses = self.take_operator("(") && self.take_operator(")");
        (!name.is_empty() && (has_keyword || has_parentheses)).then(|| name.to_owned())
    }

    fn function(&mut self, name: String) -> Parsed<Kind> {
        self.skip_newlines()?;
        if !self.rest.starts_with('(') && !OPENERS.iter().any(|opener| self.is_at_keyword(opener)) {
            return Err(self.error());
        }
        Ok(Kind::Function(name, Rc::new(self.nested(Self::command)?)))
    }

    fn if_clause(&mut self) -> Parsed<Kind> {
        let mut branches = Vec::new();
        while branches.is_empty() || self.take_keyword("elif") {
            let condition = self.list_until("then")?;
            branches.push((condition, self.list()?));
        }
        self.take_keyword("else");
        Ok(Kind::If(branches, self.list_until("fi")?))
    }

    fn case_clause(&mut self) -> Parsed<Kind> {
        let word = self.required_word()?;
        self.skip_newlines()?;
        self.expect("in")?;
        self.skip_newlines()?;
        let mut items = Vec::new();
        while !self.take_keyword("esac") {
            self.take("(");
            let mut patterns = vec![self.required_word()?];
            while self.take_operator("|") {
                patterns.push(self.required_word()?);
            }
            self.expect(")")?;
            let body = Rc::new(self.list()?);
            items.extend(patterns.into_iter().map(|pattern| (pattern, body.clone())));
            if self.take_any(&[";;&", ";&"]).is_some() {
                return Err(ParseError::Unsupported(self.line, "a case that falls through"));
            }
            if !self.take(";;") && !self.is_at_keyword("esac") {
                return Err(self.error());
            }
            self.skip_newlines()?;
        }
        Ok(Kind::Case(word, items))
    }

    fn for_clause(&mut self) -> Parsed<Kind> {
        self.skip_blanks();
        let name = self.name();
        self.skip_newlines()?;
        let mut words = Vec::new();
        if self.take_keyword("in") {
            while let Some(word) = self.word(Context::Command)? {
                words.push(word);
            }
        } else {
            words.push(Parser::new("\"$@\"", self.line, self.depth).required_word()?);
        }
        Ok(Kind::For(name, words, self.loop_body()?))
    }

    fn arithmetic_for(&mut self) -> Parsed<Kind> {
        let line = self.line;
        let start = self.enclosed(Context::Arithmetic, ";")?;
        let mut test = self.enclosed(Context::Arithmetic, ";")?;
        if test.parts.is_empty() || test.literal().is_some_and(|text| text.trim().is_empty()) {
            test.push('1', false);
        }
        let step = Some(self.arithmetic()?);
        let condition = vec![AndOr::of(line, Kind::Arithmetic(test))];
        let repeat = Kind::Loop(Loop { condition, is_until: false, body: self.loop_body()?, step });
        Ok(Kind::Group(vec![AndOr::of(line, Kind::Arithmetic(start)), AndOr::of(line, repeat)]))
    }

    fn loop_body(&mut self) -> Parsed<List> {
        self.take_operator(";");
        self.skip_newlines()?;
        if self.is_at_keyword("{") {
            return Err(ParseError::Unsupported(self.line, "a loop in braces"));
        }
        self.expect("do")?;
        self.list_until("done")
    }

    /// Within `[[ … ]]`, `&&` binds more tightly than `||`.
    fn tests_until(&mut self, closer: &str) -> Parsed<Kind> {
        let any = self.tests("||", |parser| Ok(AndOr::of(parser.line, parser.tests("&&", Self::test)?).first))?;
        self.expect(closer)?;
        Ok(any)
    }

    fn tests(&mut self, operator: &str, operand: fn(&mut Self) -> Parsed<Pipeline>) -> Parsed<Kind> {
        let first = operand(self)?;
        let source = self.rest;
        let mut rest = Vec::new();
        while self.skip_newlines().map(|()| self.take(operator))? {
            rest.push((operator == "&&", operand(self)?));
        }
        // It would be the status of the test before it.
        if self.taken_since(source).contains("$?") {
            return Err(ParseError::Unsupported(self.line, "$? after the first test within [[ … ]]"));
        }
        Ok(Kind::Group(vec![AndOr { first, rest, is_background: false }]))
    }

    fn test(&mut self) -> Parsed<Pipeline> {
        self.skip_newlines()?;
        let is_negated = self.take_keyword("!");
        let line = self.line;
        let kind =
            if self.take_operator("(") { self.nested(|parser| parser.tests_until(")")) } else { self.operands() };
        Ok(Pipeline { is_negated, ..AndOr::of(line, kind?).first })
    }

    fn operands(&mut self) -> Parsed<Kind> {
        let mut words = vec![self.required_word()?];
        self.skip_blanks();
        while !self.is_at_keyword("]]")
            && !self.rest.starts_with("||")
            && let Some(word) = self.word(Context::Test)?
        {
            words.push(word);
            self.skip_blanks();
        }
        Ok(Kind::Test(words))
    }

    fn simple(&mut self, redirections: &mut Vec<Redirection>) -> Parsed<Kind> {
        let mut assignments = Vec::new();
        let mut words = Vec::new();
        let mut is_declaration = false;
        loop {
            while self.redirection(redirections)? {}
            if (words.is_empty() || is_declaration)
                && let Some(assignment) = self.assignment()?
            {
                assignments.push(assignment);
                continue;
            }
            let Some(word) = self.word(Context::Command)? else { break };
            if words.is_empty() && word.literal().is_some_and(|name| DECLARATIONS.contains(&name)) {
                is_declaration = true;
                assignments.clear();
            }
            words.push(word);
        }
        if assignments.is_empty() && words.is_empty() && redirections.is_empty() {
            return Err(self.error());
        }
        Ok(Kind::Simple(assignments, words))
    }

    fn assignment(&mut self) -> Parsed<Option<Assignment>> {
        let found = self.attempt(|parser| {
            let name = Some(parser.name()).filter(|name| is_name(name))?;
            let ahead = parser.rest[..parser.rest.floor_char_boundary(200)].lines().next()?;
            let sets_element = ahead.starts_with('[') && ["]=", "]+="].iter().any(|end| ahead.contains(end));
            Some((name, if sets_element { "[" } else { parser.take_any(&["=", "+="])? }))
        });
        let Some((name, operator)) = found else { return Ok(None) };
        if operator == "[" {
            return Err(ParseError::Unsupported(self.line, "an assignment to one element"));
        }
        let is_array = self.take("(");
        let mut values = if is_array { Vec::new() } else { vec![(self.parts(Context::Command, "")?, false)] };
        while is_array && !self.skip_newlines().map(|()| self.take(")"))? {
            let has_subscript = operator == "=" && self.take(&format!("[{}]=", values.len()));
            if self.rest.starts_with('[') || (has_subscript && values.last().is_some_and(|(_, is_split)| *is_split)) {
                return Err(ParseError::Unsupported(self.line, "an array whose subscripts do not count from 0"));
            }
            let word = if has_subscript { self.parts(Context::Command, "") } else { self.required_word() };
            values.push((word?, !has_subscript));
        }
        Ok(Some(Assignment { name, appends: operator == "+=", is_array, values }))
    }

    /// Returns whether there was one.
    fn redirection(&mut self, redirections: &mut Vec<Redirection>) -> Parsed<bool> {
        self.skip_blanks();
        let found = self.attempt(|parser| {
            let digits = parser.take_while(|character| character.is_ascii_digit());
            let operator = parser.take_any(&REDIRECTIONS)?;
            let descriptor =
                if digits.is_empty() { (!operator.starts_with('<')).into() } else { digits.parse().ok()? };
            (digits.is_empty() || !operator.starts_with('&')).then_some((descriptor, operator))
        });
        let Some((descriptor, operator)) = found else { return Ok(false) };
        if self.rest.starts_with('(') || ["<(", ">("].iter().any(|opener| self.rest.trim_start().starts_with(opener)) {
            return Err(ParseError::Unsupported(self.line, "a process substitution"));
        }
        let source = self.rest;
        let word = self.required_word()?;
        let target = Rc::new(OnceCell::new());
        if ["<<", "<<-"].contains(&operator) {
            let source = self.taken_since(source).trim_start();
            let delimiter = source.replace(['\'', '"', '\\'], "");
            let is_quoted = delimiter != source;
            let strips_tabs = operator == "<<-";
            self.pending.push(HereDocument { delimiter, is_quoted, strips_tabs, body: target.clone() });
        } else {
            target.get_or_init(|| word);
        }
        redirections.push(Redirection { descriptor, operator, target });
        Ok(true)
    }
}
