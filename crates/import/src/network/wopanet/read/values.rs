//! The numbers in WOPANet's attributes.

use lastbit_engine::numbers::exact::Exact;
use lastbit_engine::numbers::quantity::{Dimension, Quantity};

use crate::Error;
use crate::cells::{is_bare, measure};
use crate::network::draft::Draft;
use crate::network::wopanet::schema::NO_LATENCY;
use crate::network::wopanet::xml::Element;

/// The value of the first of these elements that has one.
pub(super) fn inherited<Q: Quantity>(elements: &[&Element], key: &str, draft: &mut Draft) -> Result<Option<Q>, Error> {
    let Some((element, text)) = elements.iter().find_map(|element| Some((element, element.get(key)?))) else {
        return Ok(None);
    };
    let text = if text == NO_LATENCY { "0 s" } else { text };
    let unit = match Q::DIMENSION {
        Dimension::Time if key == "tech-latency" => "us",
        Dimension::Time => "ms",
        Dimension::Data => "B",
        _ => "bit/s",
    };
    if is_bare(text) {
        draft.note(
            "Numbers with no unit are taken as bytes, bit/s and milliseconds, and a tech-latency as microseconds.",
        );
    }
    let at_key = |error: Error| error.within(format!("{key} on line {}", element.line));
    let value: Q = measure(text, unit).map_err(at_key)?;
    if *value.exact() < Exact::ZERO {
        return Err(at_key(Error::new("must not be negative")));
    }
    Ok(Some(value))
}

pub(super) fn required<Q: Quantity>(element: &Element, key: &str, draft: &mut Draft) -> Result<Q, Error> {
    inherited(&[element], key, draft)?.ok_or_else(|| Error::new(format!("it has no {key}")))
}
