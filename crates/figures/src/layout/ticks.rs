//! Round values along an axis, and its heading.

use lastbit_engine::numbers::exact::snap;
use lastbit_engine::numbers::quantity::{Dimension, Unit};

use crate::plot::{Axis, heading, typed};

/// A view this narrow for its distance from 0 counts from a nearby origin, so that labels stay short.
const NARROW: f64 = 1e-4;

pub(super) struct Ticks {
    pub heading: String,
    pub unit: Unit,
    /// In base units, with their labels.
    pub values: Vec<(f64, String)>,
}

/// The finest ticks on an axis of this `length`, where `room` gives the length that a label needs.
/// A `title` that is not empty takes the place of the axis's own.
pub(super) fn ticks(axis: &Axis, title: &str, length: f64, room: impl Fn(&str) -> f64) -> Ticks {
    let range = axis.range;
    let title = if title.trim().is_empty() { axis.label.clone() } else { typed(title) };
    if let Some(symbols) = &axis.symbols {
        let values = symbols.iter().filter(|(value, _)| range.contains(*value)).cloned().collect();
        return Ticks { heading: title, unit: axis.unit(), values };
    }
    let (origin, unit, label) = if range.length() < NARROW * range.low.abs() && axis.dimension != Dimension::Count {
        let exponent = range.length().log10().ceil() as i32 + 1;
        let origin = snap((range.low / 10_f64.powi(exponent)).floor() * 10_f64.powi(exponent), exponent);
        let label = format!("{title} after {}", axis.dimension.in_full(&origin));
        (lastbit_engine::numbers::exact::to_float(&origin), axis.dimension.unit_for(range.length()), label)
    } else {
        (0.0, axis.unit(), title)
    };
    let [low, high] = [range.low, range.high].map(|end| (end - origin) / unit.size());
    let rough = ((high - low) / (length.max(1.0) / room("0"))).max(if axis.dimension == Dimension::Count {
        1.0
    } else {
        1e-300
    });
    let steps = (0..4).flat_map(|decade| [1.0, 2.0, 5.0].map(|digit| (digit, rough.log10().floor() as i32 + decade)));
    let values =
        steps.filter(|(digit, exponent)| digit * 10_f64.powi(*exponent) >= rough).find_map(|(digit, exponent)| {
            let step = digit * 10_f64.powi(exponent);
            let label =
                |count: i64| format!("{:.*}", (-exponent).max(0) as usize, count as f64 * step).replace('-', "−");
            let first = (low / step - 1e-9).ceil() as i64;
            let last = (high / step + 1e-9).floor() as i64;
            let fits = room(&label(first)).max(room(&label(last))) <= step / (high - low) * length;
            fits.then(|| {
                (first..=last)
                    .take(1000)
                    .map(|count| (origin + count as f64 * step * unit.size(), label(count)))
                    .collect()
            })
        });
    Ticks { heading: heading(&label, unit), unit, values: values.unwrap_or_default() }
}
