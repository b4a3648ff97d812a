//! The flags that answer the questions of an import.

use lastbit_import::ImportQuestion;

/// How `lastbit import` is told the answer.
pub(super) fn flag(question: &ImportQuestion) -> String {
    match question {
        ImportQuestion::Rate => "--rate".into(),
        ImportQuestion::Overhead => "--overhead".into(),
        ImportQuestion::Latency => "--latency".into(),
        ImportQuestion::ClassOrder => "--class-0 highest or --class-0 lowest".into(),
        ImportQuestion::Device(_) => "--device".into(),
        ImportQuestion::Variable(name) if name.chars().all(|letter| letter.is_alphanumeric() || letter == '_') => {
            format!("--var {name}=VALUE")
        }
        ImportQuestion::Variable(name) => format!("--var '{name}=VALUE'"),
        ImportQuestion::Success(command) => format!("--var '{command}=yes', or =no"),
        ImportQuestion::Direction => "--direction".into(),
        ImportQuestion::Sheet(_) => "--sheet".into(),
        ImportQuestion::Encoding => "--encoding".into(),
        ImportQuestion::TimeColumn(_) => "--time-column".into(),
        ImportQuestion::TimeUnit => "--time-unit".into(),
        ImportQuestion::DateOrder => "--dates day-first or --dates month-first".into(),
        ImportQuestion::LengthColumn(_) => "--length-column".into(),
        ImportQuestion::SizeUnit => "--size-unit".into(),
        ImportQuestion::PriorityColumn(_) => "--priority-column".into(),
        ImportQuestion::PathSeparator => "--path-separator".into(),
        ImportQuestion::Decimal => "--decimal point or --decimal comma".into(),
        ImportQuestion::FitRate => "--fit-rate".into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_command_is_quoted_where_a_variable_is_not() {
        assert_eq!(flag(&ImportQuestion::Variable("S_1".into())), "--var S_1=VALUE");
        assert_eq!(flag(&ImportQuestion::Variable("cat speed".into())), "--var 'cat speed=VALUE'");
        assert_eq!(flag(&ImportQuestion::Success("test -e x".into())), "--var 'test -e x=yes', or =no");
    }
}
