//! What the readers of CSV files share: rows, headings, and units and numbers as people write them.

mod headings;
mod numbers;
pub(crate) mod remarks;
mod rows;
mod units;

pub(crate) use self::headings::{Field, Heading, ambiguity, chosen_column, columns_named_like, with_units};
pub(crate) use self::numbers::{
    DecimalDetector, is_number, may_be_thousands, measure, plain_multiple, priority, quantity,
};
pub(crate) use self::rows::{Row, check_quotes, fenced, for_each_row, is_fence, name_in, samples};
pub(crate) use self::units::{heading_unit, is_bare, is_unit, split_unit, unit_named, unknown_time_unit};
