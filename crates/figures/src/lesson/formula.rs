//! Typesets a LaTeX formula.

use lastbit_engine::Error;
use latex_rust::{Color, MathFont, SvgOptions, latex_to_svg};

/// Deep nesting takes long to lay out, and no lesson needs this much.
const LONGEST: usize = 2000;

thread_local! {
    static FONT: Result<MathFont, latex_rust::Error> = MathFont::stix_two_math();
}

/// The formula as SVG in a colour, at a type size of 16 units.
pub fn typeset(formula: &str, [red, green, blue]: [u8; 3]) -> Result<String, Error> {
    if formula.len() > LONGEST {
        return Err(Error::new(format!("a formula may have at most {LONGEST} characters")));
    }
    let mut options = SvgOptions::new();
    options.color = Color::rgb(red, green, blue);
    options.display = true;
    let svg = FONT.with(|font| {
        latex_to_svg(formula, font.as_ref().map_err(ToString::to_string)?, &options).map_err(|error| error.to_string())
    });
    svg.map_err(|cause| Error::new(format!("the formula cannot be typeset: {cause}")))
}

/// A value such as "430 µs", for use inside a formula.
pub(super) fn in_formula(value: &str) -> String {
    let (number, unit) =
        value.split_once(' ').unwrap_or((value.trim_end_matches('%'), if value.ends_with('%') { "\\%" } else { "" }));
    if !number.starts_with(|first: char| first.is_ascii_digit() || first == '−') {
        return format!(
            "\\text{{{}}}",
            value.replace(|letter: char| !letter.is_ascii_alphanumeric() && letter != ' ', "")
        );
    }
    let (prefix, unit) = unit.strip_prefix('µ').map_or(("", unit), |rest| ("\\mu", rest));
    format!("{}\\,{prefix}\\mathrm{{{unit}}}", number.replace('−', "-"))
}
