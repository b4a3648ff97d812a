//! The words by which flags name a choice, each with its help.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use lastbit_engine::study::worst_case::Sources;
use lastbit_import::{ClassOrder, DateOrder, Decimal, Direction, PathSeparator};

/// Each choice is a value, its name and its help.
pub(super) fn one_of<T: Copy + Send + Sync + 'static>(
    choices: Vec<(T, &'static str, &'static str)>,
) -> impl TypedValueParser<Value = T> {
    let described = |&(_, name, help): &(T, &'static str, &'static str)| PossibleValue::new(name).help(help);
    PossibleValuesParser::new(choices.iter().map(described)).try_map(move |given| {
        let choice = choices.iter().find(|(_, name, _)| *name == given);
        choice.map(|(value, ..)| *value).ok_or("it is none of the possible values")
    })
}

pub(super) fn sources() -> impl TypedValueParser<Value = Sources> {
    one_of(vec![
        (Sources::Written, "written", "The sources that the scenario states"),
        (Sources::Worst, "worst", "The worst traffic found within the contracts"),
    ])
}

pub(super) fn class_order() -> impl TypedValueParser<Value = ClassOrder> {
    one_of(vec![
        (ClassOrder::Highest, "highest", "Class 0 goes first, as on the Intel i210"),
        (ClassOrder::Lowest, "lowest", "Class 0 goes last, as in 802.1Q"),
    ])
}

pub(super) fn decimal() -> impl TypedValueParser<Value = Decimal> {
    one_of(vec![
        (Decimal::Point, "point", "1.5 is one and a half, and 1,500 is fifteen hundred"),
        (Decimal::Comma, "comma", "1,5 is one and a half, and 1.500 is fifteen hundred"),
    ])
}

pub(super) fn date_order() -> impl TypedValueParser<Value = DateOrder> {
    one_of(vec![
        (DateOrder::DayFirst, "day-first", "02/03/2024 is in March"),
        (DateOrder::MonthFirst, "month-first", "02/03/2024 is in February"),
    ])
}

pub(super) fn path_separator() -> impl TypedValueParser<Value = PathSeparator> {
    one_of(vec![
        (PathSeparator::Space, "space", "As in \"ES-1 SW-1 ES-2\""),
        (PathSeparator::Hyphen, "hyphen", "As in \"Front ECU-Switch 1-Rear ECU\""),
        (PathSeparator::Slash, "slash", "As in \"ES-1/SW-1/ES-2\""),
        (PathSeparator::None, "none", "They are all part of one name, as in \"SW-1\""),
    ])
}

pub(super) fn direction() -> impl TypedValueParser<Value = Direction> {
    one_of(vec![
        (Direction::Outbound, "outbound", "What the host sent"),
        (Direction::Inbound, "inbound", "What the host received"),
        (Direction::Both, "both", "What it sent and what it received"),
    ])
}
